package cli

import (
	"errors"
	"strings"
	"testing"

	"example.com/xpscal/calc"
	"example.com/xpscal/sessions"
)

func TestALibraryErrorNamesNoFlagUntilItIsGivenAdvice(t *testing.T) {
	known := sessions.Setup{Name: "A", Source: calc.MonoAl, Delta: 0.2}
	for flag, request := range map[string]sessions.Request{
		"--setup":      {Kind: sessions.KindCheck},
		"--source":     {Kind: sessions.KindCheck, Setup: sessions.Setup{Name: "A"}},
		"--sigma-r":    {Kind: sessions.KindCheck, Setup: known},
		"--instrument": {Kind: sessions.KindCalibration, Setup: known, Unattended: true},
	} {
		_, err := sessions.Open(t.TempDir()).Begin(t.Context(), request)
		if err == nil {
			t.Fatalf("a request without %s was taken", flag)
		}
		if strings.Contains(err.Error(), "--") {
			t.Errorf("the library names a flag: %v", err)
		}
		if message := withAdvice(err); !strings.Contains(message, flag) {
			t.Errorf("%q does not name %s", message, flag)
		}
	}
}

func TestAnyOtherErrorGetsNoAdvice(t *testing.T) {
	if message := withAdvice(errors.New("the disk is full")); message != "the disk is full" {
		t.Errorf("got %q", message)
	}
}
