package wire

import (
	"slices"
	"testing"
	"testing/fstest"
)

func TestOnlyRealPortsAreListed(t *testing.T) {
	ports, err := portsIn(fstest.MapFS{
		"tty1/dev": {}, "ttyUSB0/device": {},
		"ttyS0/device": {}, "ttyS0/type": {Data: []byte("4\n")},
		"ttyS1/device": {}, "ttyS1/type": {Data: []byte("0\n")},
	})
	if err != nil || !slices.Equal(ports, []string{"/dev/ttyUSB0", "/dev/ttyS0"}) {
		t.Errorf("%q, %v", ports, err)
	}
}
