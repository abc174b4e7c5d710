//go:build unix

package serve_test

import (
	"errors"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"example.com/xpscal/instrument"
	"example.com/xpscal/instrument/gauge"
	"example.com/xpscal/instrument/serve"
)

func TestARehearsalsProfileReplacesNoOtherFile(t *testing.T) {
	path := filepath.Join(t.TempDir(), "rig.toml")
	first, err := serve.Rig("fug-53220a", path, serve.Options{})
	if err != nil {
		t.Fatal(err)
	}
	if _, err := serve.Rig("fug-53220a", path, serve.Options{}); !errors.Is(err, instrument.ErrBusy) {
		t.Errorf("a second rehearsal: %v", err)
	}
	if text, err := os.ReadFile(path); !strings.Contains(string(text), "\nsimulated = true\n") {
		t.Errorf("%s, %v", text, err)
	}
	first.Close()
	if _, err := os.Stat(path); !errors.Is(err, os.ErrNotExist) {
		t.Errorf("the profile outlives its ports: %v", err)
	}
	if err := os.WriteFile(path, []byte("mine"), 0o600); err != nil {
		t.Fatal(err)
	}
	_, err = serve.Rig("fug-53220a", path, serve.Options{})
	if text, _ := os.ReadFile(path); err == nil || string(text) != "mine" {
		t.Errorf("the lab's own file holds %q, %v", text, err)
	}
}

func TestEachGaugeAnswersItsOwnSpec(t *testing.T) {
	for _, kind := range []string{"tpg", "vgc", "xgs", "gp307", "gp350"} {
		server, err := serve.Gauge(kind, 4e-10, serve.Options{})
		if err != nil {
			t.Fatal(err)
		}
		defer server.Close()
		opened, err := gauge.Open(t.Context(), server.Spec)
		if err != nil {
			t.Fatal(err)
		}
		defer opened.Close()
		if reading, err := opened.Read(t.Context()); reading.String() != "4.0e-10 mbar" {
			t.Errorf("%s: %v, %v", server.Spec, reading, err)
		}
	}
}
