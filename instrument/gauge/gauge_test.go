package gauge_test

import (
	"encoding/json"
	"errors"
	"io"
	"math"
	"regexp"
	"testing"
	"time"

	"example.com/xpscal/instrument"
	"example.com/xpscal/instrument/gauge"
	"example.com/xpscal/instrument/internal/double"
	dt "example.com/xpscal/instrument/internal/double/doubletest"
)

var uhv = double.Vacuum{Mbar: 2e-9}

const enq = "\x05"

func open(t *testing.T, kind string, cable *dt.Cable, keys string) gauge.Gauge {
	t.Helper()
	g, err := gauge.Open(t.Context(), kind+":"+cable.Address+keys)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { g.Close() })
	return g
}

func reads(t *testing.T, g gauge.Gauge, pascal float64) {
	t.Helper()
	reading, err := g.Read(t.Context())
	if err != nil || reading.Status != gauge.OK || math.Abs(*reading.Pascal/pascal-1) > 1e-5 {
		t.Fatalf("%v, %v; want %g Pa", reading, err, pascal)
	}
}

func granville(query string) func(double.Vacuum) double.Device {
	return func(v double.Vacuum) double.Device { return double.Granville(v, query) }
}

func TestEachController(t *testing.T) {
	t.Parallel()
	readOnly := regexp.MustCompile(`^(\x03|\x05|UNI|PR1|#0013|#0002I1|DS IG1?\r|(#|#01)?RD)$`)
	for _, test := range []struct {
		kind, keys string
		device     func(double.Vacuum) double.Device
		pascal     float64
	}{
		{"tpg", "", double.TPG, 2e-7},
		{"vgc", ",baud=19200", double.TPG, 2e-7},
		{"xgs", "", double.XGS600, 2e-7},
		{"gp307", ",unit=Torr", granville("DS IG1"), 2.66644e-7},
		{"gp350", ",unit=mbar", granville("DS IG"), 2e-7},
		{"gp350", ",unit=pa,module=digital", granville("#RD"), 2e-9},
		{"gp350", ",unit=pa,module=digital", granville("RD"), 2e-9},
		{"gp350", ",unit=pa,module=digital,address=01", granville("#01RD"), 2e-9},
	} {
		t.Run(test.kind+test.keys, func(t *testing.T) {
			t.Parallel()
			cable := dt.Serial(t, test.device(uhv))
			g := open(t, test.kind, cable, test.keys)
			reads(t, g, test.pascal)
			cable.Spoil("", 0, dt.Split)
			reads(t, g, test.pascal)
			for _, request := range cable.Requests("") {
				if !readOnly.MatchString(request) {
					t.Errorf("sent %q", request)
				}
			}
			off := open(t, test.kind, dt.Serial(t, test.device(double.Vacuum{Mbar: 2e-9, Off: true})), test.keys)
			if reading, err := off.Read(t.Context()); err != nil || reading != (gauge.Reading{Status: gauge.Off}) {
				t.Errorf("off: %v, %v", reading, err)
			}
		})
	}
}

type spoiled struct {
	kind, trigger string
	skip          int
	reply         string
}

func (s spoiled) open(t *testing.T) (gauge.Gauge, *dt.Cable) {
	device, keys := double.TPG(uhv), ""
	switch s.kind {
	case "xgs":
		device = double.XGS600(uhv)
	case "gp350":
		device, keys = double.Granville(uhv, "DS IG"), ",unit=mbar"
	}
	cable := dt.Serial(t, device)
	cable.Spoil(s.trigger, s.skip, dt.Once(dt.Instead(s.reply)))
	return open(t, s.kind, cable, keys), cable
}

func TestUnitsAndOddSpellings(t *testing.T) {
	t.Parallel()
	for reply, pascal := range map[spoiled]float64{
		{"tpg", enq, 0, "1\r\n"}: 2.66644e-7, {"tpg", enq, 0, "2\r\n"}: 2e-9, {"tpg", enq, 0, "3\r\n"}: 2.66644e-10, {"tpg", enq, 0, "4\r\n"}: 2e-7,
		{"xgs", "#0013", 0, ">00\r"}: 2.66644e-7, {"xgs", "#0013", 0, ">02\r"}: 2e-9,
		{"tpg", enq, 1, "0, 8.3E-3\r\n"}:                          0.83,
		{"tpg", "UNI", 0, "0,9.0000E-01,5,2.0000E-2\r\n\x06\r\n"}: 2e-7, // still streaming
		{"tpg", "UNI", 0, "\x15\r\n"}:                             2e-7, // refuses what follows ETX
	} {
		g, _ := reply.open(t)
		reads(t, g, pascal)
	}
}

func TestNoReadingNeverBecomesANumber(t *testing.T) {
	t.Parallel()
	for reply, want := range map[spoiled]gauge.Status{
		{"tpg", enq, 1, "1,1.0000E-11\r\n"}: gauge.UnderRange, {"tpg", enq, 1, "2,1.0000E+03\r\n"}: gauge.OverRange,
		{"tpg", enq, 1, "3,1.0000E+03\r\n"}: gauge.SensorError, {"tpg", enq, 1, "5,2.0000E-2\r\n"}: gauge.NoSensor,
		{"tpg", enq, 1, "7,1.0000E-09\r\n"}: gauge.SensorError, {"tpg", enq, 1, "0,-1.0000E-03\r\n"}: gauge.UnderRange,
		{"xgs", "02", 0, ">  NOCBL\r"}: gauge.NoSensor, {"xgs", "02", 0, ">NOFIL1\r"}: gauge.NoReading, {"xgs", "02", 0, ">INF\r"}: gauge.NoReading,
		{"xgs", "02", 0, ">0.000E+00\r"}: gauge.NoReading, {"gp350", "DS", 0, "9.99E+9\r\n"}: gauge.Off,
	} {
		g, _ := reply.open(t)
		if reading, err := g.Read(t.Context()); err != nil || reading != (gauge.Reading{Status: want}) {
			t.Errorf("%q: %v, %v", reply.reply, reading, err)
		}
	}
}

func TestAFaultIsPlainAndTheNextReadWorks(t *testing.T) {
	t.Parallel()
	for reply, says := range map[spoiled]string{
		{"tpg", enq, 1, ""}: "9600 baud 8N1", {"tpg", "UNI", 0, "\x1b[2J\xff\r\n"}: `"\x1b[2J\xff"`, {"tpg", enq, 0, "5\r\n"}: "shows volts",
		{"tpg", enq, 1, "0,8.3000\r\n"}: "makes no sense", {"tpg", enq, 1, "9,1.0000E-09\r\n"}: "makes no sense",
		{"xgs", "02", 0, "?FF\r"}: "refused", {"xgs", "02", 0, ">30E-09\r"}: "makes no sense",
		{"gp350", "DS", 0, "PARITY ERROR\r\n"}: "PARITY ERROR", {"gp350", "DS", 0, "20E-07\r\n"}: "makes no sense",
	} {
		t.Run(says, func(t *testing.T) {
			t.Parallel()
			g, _ := reply.open(t)
			_, err := g.Read(t.Context())
			dt.Says(t, err, says)
			reads(t, g, 2e-7)
		})
	}
}

func TestALateReplyIsNotTheNextReading(t *testing.T) {
	t.Parallel()
	g, cable := spoiled{kind: "gp350"}.open(t)
	gaveUp, sent := make(chan struct{}), make(chan struct{})
	cable.Spoil("DS", 0, dt.Once(func(_ string, w io.Writer) {
		<-gaveUp
		dt.Pass("5.00E-03\r\n", w)
		close(sent)
	}))
	_, err := g.Read(t.Context())
	close(gaveUp)
	dt.Says(t, err, "no answer")
	<-sent
	time.Sleep(time.Second)
	reads(t, g, 2e-7)
}

func TestALostLinkIsOpenedAgain(t *testing.T) {
	t.Parallel()
	cable := dt.Socket(t, func() double.Device { return double.TPG(uhv) })
	g := open(t, "tpg", cable, "")
	reads(t, g, 2e-7)
	if _, err := gauge.Open(t.Context(), "tpg:"+cable.Address); !errors.Is(err, instrument.ErrBusy) {
		t.Errorf("a second reader: %v", err)
	}
	cable.Unplug()
	_, err := g.Read(t.Context())
	dt.Says(t, err, "connection was lost")
	reads(t, g, 2e-7)
	g.Close()
	_, err = g.Read(t.Context())
	dt.Says(t, err, "closed")
}

func TestSpecs(t *testing.T) {
	for text, says := range map[string]string{
		"/dev/ttyS0": "kind of controller", "tpg": "give the port", "tpg:COM1,channel=9": "from 1 to 6", "tpg:COM1,unit=torr": `no setting "unit"`,
		"gp307:COM1": "unit=torr", "xgs:COM1,channel=I1\r#0006": "use I1", "xgs:COM1,address=0006": "two hexadecimal", "vgc:COM1,framing=9": "8N1",
	} {
		dt.Says(t, errors.New(instrument.Printable(gauge.Check(text).Error())), says)
	}
}

func TestReadingsAsShownAndStored(t *testing.T) {
	pressure := 2e-7
	for reading, want := range map[gauge.Reading][2]string{
		{Pascal: &pressure, Status: gauge.OK}: {"2.0e-09 mbar", `{"pressure_pa":2e-7,"status":"ok"}`},
		{Status: gauge.Off}:                   {"gauge off", `{"pressure_pa":null,"status":"off"}`},
		{Status: gauge.OverRange}:             {"gauge over range", `{"pressure_pa":null,"status":"over_range"}`},
	} {
		if stored, _ := json.Marshal(reading); [2]string{reading.String(), string(stored)} != want {
			t.Errorf("%v is stored as %s", reading, stored)
		}
	}
}
