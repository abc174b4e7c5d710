package claim

import (
	"errors"
	"net"
	"os"
	"path/filepath"
	"testing"

	"example.com/xpscal/instrument"
)

func excludes(t *testing.T, first, second func() (*Claim, error)) {
	t.Helper()
	held, err := first()
	if err != nil {
		t.Fatal(err)
	}
	if _, err := second(); !errors.Is(err, instrument.ErrBusy) {
		t.Errorf("while held: %v", err)
	}
	held.Release()
	if held, err = second(); err != nil {
		t.Fatalf("once released: %v", err)
	}
	held.Release()
}

func TestALinkIsTheSameDevice(t *testing.T) {
	device, link := t.TempDir(), filepath.Join(t.TempDir(), "by-id")
	if err := os.Symlink(device, link); err != nil {
		t.Skip(err)
	}
	excludes(t, func() (*Claim, error) { return Path(device) }, func() (*Claim, error) { return Path(link) })
}

func TestLocalhostIsTheSameComputer(t *testing.T) {
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		t.Fatal(err)
	}
	defer listener.Close()
	host, port, _ := net.SplitHostPort(listener.Addr().String())
	excludes(t, func() (*Claim, error) { return Socket(t.Context(), host, port) },
		func() (*Claim, error) { return Socket(t.Context(), "localhost", "0"+port) })
}
