package gauge_test

import (
	"io"
	"os"
	"testing"

	"golang.org/x/sys/unix"

	"example.com/xpscal/instrument/gauge"
	"example.com/xpscal/instrument/internal/double"
	dt "example.com/xpscal/instrument/internal/double/doubletest"
)

// listeningAt is a controller that makes nothing of any other rate. A
// pseudo-terminal keeps the rate that it is set to, though not the framing.
func listeningAt(t *testing.T, speed uint32, device double.Device) *dt.Cable {
	cable := dt.Serial(t, device)
	port, err := os.OpenFile(cable.Address, os.O_RDWR|unix.O_NOCTTY, 0)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { port.Close() })
	descriptor := int(port.Fd())
	cable.Spoil("", 0, func(reply string, w io.Writer) {
		if mode, err := unix.IoctlGetTermios(descriptor, unix.TCGETS); err == nil && mode.Cflag&unix.CBAUD == speed {
			dt.Pass(reply, w)
		}
	})
	return cable
}

func TestKnownLineSettingsAreTried(t *testing.T) {
	t.Parallel()
	for _, test := range []struct {
		kind, keys string
		speed      uint32
		device     double.Device
		line, spec string
	}{
		{"gp307", ",unit=mbar", unix.B300, double.Granville(uhv, "DS IG1"), "300 baud 7N2", ",baud=300,framing=7N2,unit=mbar"},
		{"gp307", ",unit=mbar", unix.B9600, double.Granville(uhv, "DS IG1"), "9600 baud 7E1", ",unit=mbar"},
		{"vgc", "", unix.B115200, double.TPG(uhv), "115200 baud 8N1", ",baud=115200,framing=8N1"},
	} {
		t.Run(test.line, func(t *testing.T) {
			t.Parallel()
			port := test.kind + ":" + listeningAt(t, test.speed, test.device).Address
			found, err := gauge.Find(t.Context(), port+test.keys)
			if err != nil || found.Reading.String() != "2.0e-09 mbar" || found.Line.String() != test.line || found.Spec != port+test.spec {
				t.Errorf("%+v, %v", found, err)
			}
		})
	}
}

func TestAWatchedGaugeWorksThroughItsSettings(t *testing.T) {
	t.Parallel()
	g := open(t, "vgc", listeningAt(t, unix.B115200, double.TPG(uhv)), "")
	_, err := g.Read(t.Context())
	dt.Says(t, err, "9600 baud 8N1")
	reads(t, g, 2e-7)
}

func TestAStatedSettingIsTheOnlyOneTried(t *testing.T) {
	t.Parallel()
	port := "tpg:" + listeningAt(t, unix.B115200, double.TPG(uhv)).Address + ",timeout=0.05"
	_, err := gauge.Find(t.Context(), port)
	dt.Says(t, err, "9600 baud 8N1. It was also tried at 19200 baud 8N1, 38400 baud 8N1")
	_, err = gauge.Find(t.Context(), "vgc:"+listeningAt(t, unix.B115200, double.TPG(uhv)).Address+",baud=9600,timeout=0.5")
	dt.Says(t, err, "no answer")
}
