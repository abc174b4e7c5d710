package wire

import (
	"errors"
	"io"
	"net"
	"strings"
	"testing"
	"time"

	"pgregory.net/rapid"

	"example.com/xpscal/instrument/instrumenttest"
	"example.com/xpscal/instrument/internal/claim"
)

func TestLinesDoNotDependOnHowTheBytesArrive(t *testing.T) {
	instrumenttest.Property(t, func(t *rapid.T) {
		end := rapid.SampledFrom([]string{"\r\n", "\x00", "\n\r", "END"}).Draw(t, "end")
		lines := rapid.SliceOf(rapid.StringMatching(`[a-z0-9]{1,9}`)).Draw(t, "lines")
		size := rapid.IntRange(1, 7).Draw(t, "size")
		ours, theirs := net.Pipe()
		conn := newConn(Endpoint{}, ours, &claim.Claim{})
		defer conn.Close()
		go func() {
			defer theirs.Close()
			for text := strings.Join(append(lines[:len(lines):len(lines)], "torn"), end); text != ""; text = text[min(size, len(text)):] {
				_, _ = io.WriteString(theirs, text[:min(size, len(text))])
			}
		}()
		for _, want := range append(lines[:len(lines):len(lines)], "") {
			got, err := conn.Line(t.Context(), end, time.Now().Add(time.Minute))
			if got != want || errors.Is(err, ErrLost) != (want == "") {
				t.Fatalf("%q, %v; want %q", got, err, want)
			}
		}
	})
}

func TestADeviceThatDoesNotReadCannotBlockAWrite(t *testing.T) {
	ours, theirs := net.Pipe()
	defer theirs.Close()
	conn := newConn(Endpoint{}, ours, &claim.Claim{})
	defer conn.Close()
	if err := conn.Send("F0\n"); !errors.Is(err, ErrLost) {
		t.Error(err)
	}
}

func TestSerialNamesAreNotSockets(t *testing.T) {
	for address, want := range map[string]bool{
		"lab:5025": true, "[::1]:5025": true, "COM3": false, "COM3:": false, "/dev/serial/by-path/usb-0:1": false,
	} {
		if IsTCP(address) != want {
			t.Errorf("IsTCP(%q) = %v", address, !want)
		}
	}
}
