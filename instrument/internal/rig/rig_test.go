package rig

import (
	"errors"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"pgregory.net/rapid"

	"example.com/xpscal/calc"
	"example.com/xpscal/instrument"
	"example.com/xpscal/instrument/instrumenttest"
	"example.com/xpscal/instrument/internal/double"
	dt "example.com/xpscal/instrument/internal/double/doubletest"
	"example.com/xpscal/instrument/internal/spec"
)

const keithley, fug = "keithley2400-sr400", "fug-53220a"

// station is a shipped pairing of doubles, with a profile that does not settle.
type station struct {
	tb              testing.TB
	bench           *double.Bench
	source, counter *dt.Cable
	profile, keys   string
}

func newStation(tb testing.TB, pairing string, speed float64) *station {
	s := &station{tb: tb, bench: dt.Bench(speed)}
	s.profile = strings.NewReplacer("\nsettle_s", "\n#", "\njump_settle_s", "\n#").Replace(shippedText(tb, pairing))
	if pairing == keithley {
		s.source, s.counter = dt.Serial(tb, double.Keithley2400(s.bench, 200)), dt.Serial(tb, double.SR400(s.bench))
		s.keys = ",src=" + s.source.Address
	} else {
		s.source, s.counter = dt.Serial(tb, double.FuG(s.bench)), dt.Socket(tb, func() double.Device { return double.Keysight53220A(s.bench) })
		s.keys = ",supply=" + s.source.Address
	}
	s.keys += ",ctr=" + s.counter.Address
	return s
}

func shippedText(tb testing.TB, name string) string {
	text, err := Shipped(name)
	if err != nil {
		tb.Fatal(err)
	}
	return text
}

func (s *station) dial() (*Rig, error) {
	path := filepath.Join(s.tb.TempDir(), "rig.toml")
	parsed, err := spec.Parse("rig:" + path + s.keys)
	if err = errors.Join(err, os.WriteFile(path, []byte(s.profile), 0o600)); err != nil {
		return nil, err
	}
	rig, err := Open(s.tb.Context(), parsed, instrument.Settings{Source: calc.MonoAl})
	if err == nil {
		s.tb.Cleanup(func() { rig.Close() })
	}
	return rig, err
}

func (s *station) open() *Rig {
	s.tb.Helper()
	rig, err := s.dial()
	if err != nil {
		s.tb.Fatal(err)
	}
	return rig
}

func acquire(tb testing.TB, r *Rig, scan instrument.Scan) instrument.Spectrum {
	tb.Helper()
	spectrum, err := r.Acquire(tb.Context(), scan, nil)
	if err != nil {
		tb.Fatal(err)
	}
	return spectrum
}

func TestShippedPairings(t *testing.T) {
	t.Parallel()
	// 85 eV is 7.00845 V or 1401.69 V, and neither source can make that.
	for pairing, want := range map[string]struct{ finest, dwell float64 }{keithley: {0.1, 1.2}, fug: {0.025, 1.1}} {
		t.Run(pairing, func(t *testing.T) {
			t.Parallel()
			s := newStation(t, pairing, 200)
			rig := s.open()
			spectrum := acquire(t, rig, dt.Gold(1.1))
			dt.OnRamp(t, spectrum, 21)
			if info := rig.Info(); spectrum.BE[0] != 84.99 || spectrum.Dwell != want.dwell || info.FinestStep != want.finest || !info.Simulated {
				t.Errorf("starts at %g with a dwell of %g on %+v", spectrum.BE[0], spectrum.Dwell, info)
			}
			if err := errors.Join(rig.Close(), rig.Close()); err != nil || s.bench.Live() {
				t.Errorf("Close: %v, output on: %v", err, s.bench.Live())
			}
		})
	}
}

func TestRealDevicesAreNotMarkedSimulated(t *testing.T) {
	t.Parallel()
	s := newStation(t, keithley, 0)
	s.source.Spoil("*IDN?", 0, dt.Instead("KEITHLEY INSTRUMENTS INC.,MODEL 2400,123,C32\r\n"))
	if s.open().Info().Simulated {
		t.Error("a real Keithley passes for simulated")
	}
}

func TestImpossibleScansSendNothing(t *testing.T) {
	t.Parallel()
	s := newStation(t, keithley, 0)
	s.profile = strings.Replace(s.profile, "[0.0, 10.0]", "[0.0, 7.01]", 1)
	rig := s.open()
	before := len(s.source.Requests(""))
	_, err := rig.Acquire(t.Context(), dt.Gold(1), nil)
	dt.Says(t, err, "set-point 7.0105, outside the profile's limits of 0 to 7.01")
	_, err = rig.Acquire(t.Context(), instrument.Scan{Window: calc.Window{Low: 367, High: 369, Step: 0.05, Dwell: 1}}, nil)
	dt.Says(t, err, "0.05 eV is finer than the 0.1 eV")
	if sent := s.source.Requests("")[before:]; len(sent) > 0 {
		t.Errorf("sent %q", sent)
	}
}

func TestACounterThatShortensTheGateCountsAgain(t *testing.T) {
	t.Parallel()
	s := newStation(t, keithley, 0)
	s.profile = strings.Replace(s.profile, "significant_digits = 1", "", 1)
	spectrum := acquire(t, s.open(), dt.Gold(0.25))
	if dt.OnRamp(t, spectrum, 21); spectrum.Dwell != 0.4 {
		t.Errorf("dwell %g, want two gates of 0.2", spectrum.Dwell)
	}
}

// A 34972A: one port, and a totaliser that is read and reset, timed from here.
func TestAHostTimedTotaliser(t *testing.T) {
	t.Parallel()
	var read time.Time
	daq := dt.Socket(t, func() double.Device {
		return double.Device{Ends: "\n", Answer: func(request string) (string, time.Duration) {
			if request != "SENS:TOT:DATA? (@203)" {
				return "", 0
			}
			since := time.Since(read)
			read = time.Now()
			return fmt.Sprintf("%+.8E\n", 1000*since.Seconds()), 0
		}}
	})
	// Read at the same moments, a gate of twice the dwell must give half its counts.
	s := &station{tb: t, keys: ",daq=" + daq.Address, profile: `version = 1
port.daq.send_end = "\n"
energy = { ev_per_unit = 500, unit_step = 0.001, limits = [0, 3], offset_ev = -4.5 }
[steps]
set = [{ port = "daq", send = "SOURCE:VOLT {setpoint:%.3f}, (@205)" }]
count = [
  { port = "daq", query = "SENS:TOT:DATA? (@203)", start_clock = true },
  { sleep = "dwell+dwell" },
  { port = "daq", query = "SENS:TOT:DATA? (@203)", into = "counts", stop_clock = true },
]`}
	spectrum := acquire(t, s.open(), instrument.Scan{Window: calc.Window{Low: 84, High: 84.5, Step: 0.5, Dwell: 0.7}})
	if math.Abs(spectrum.Signal[1]-700) > 250 || spectrum.BE[0] != 84.69 || len(daq.Requests("SOURCE:VOLT 2.813, (@205)")) != 1 {
		t.Errorf("%+v after %q", spectrum, daq.Requests("VOLT"))
	}
}

func TestARateCapturedFromAReply(t *testing.T) {
	t.Parallel()
	s := newStation(t, fug, 0)
	s.profile = strings.Replace(s.profile, `into = "counts"`, `into = "rate", expect = '^F=(\S+) Hz$'`, 1)
	s.counter.Spoil("READ?", 0, dt.Instead("F=2.5E3 Hz\n"))
	if spectrum := acquire(t, s.open(), dt.Gold(0.2)); spectrum.Signal[0] != 500 {
		t.Errorf("2500 Hz for 0.2 s gave %g counts", spectrum.Signal[0])
	}
}

func TestSetpointsStayOnTheGridAndInsideTheLimits(t *testing.T) {
	instrumenttest.Property(t, func(t *rapid.T) {
		sign := rapid.SampledFrom([]float64{1, -1}).Draw(t, "sign")
		e := energy{PerUnit: sign * 150, UnitStep: 10.0 / 65535, Offset: rapid.Float64Range(-5, 5).Draw(t, "offset"), Limits: []float64{-9, 9}}
		low := rapid.Float64Range(0, 1000).Draw(t, "low")
		w := calc.Window{Low: low, High: low + rapid.Float64Range(1, 50).Draw(t, "span"), Step: rapid.Float64Range(0.025, 1).Draw(t, "step")}
		points, err := e.setpoints(w, 1486.69, []string{"%.6f"})
		if top := (1486.69 - low - e.Offset) / 150; err != nil {
			if top < 8.99 {
				t.Fatal(err)
			}
			return
		}
		for i, point := range points {
			if code := point / e.UnitStep; math.Abs(point) > 9 || math.Abs(code-math.Round(code)) > 1e-6 {
				t.Fatalf("set-point %g", point)
			}
			if step := e.kinetic(point) - e.kinetic(points[max(i-1, 0)]); i > 0 && (step <= 0 || step > w.Step+1e-6) {
				t.Fatalf("a step of %g for %g", step, w.Step)
			}
		}
		if miss := math.Abs(1486.69 - e.kinetic(points[len(points)-1]) - w.Low); miss > w.Step {
			t.Fatalf("ends %g eV from the window's end", miss)
		}
	})
}

func TestOneDigitGatesWasteLittle(t *testing.T) {
	sr400 := gating{UnitsPerSecond: 1e7, Digits: 1, UnitStep: 1}
	for dwell := 0.3; dwell < 60; dwell *= 1.01 {
		ticks, err := sr400.split(dwell)
		if digits := strings.TrimRight(fmt.Sprintf("%.0f", ticks), "0"); err != nil || len(digits) != 1 {
			t.Fatalf("%g s: %g ticks, %v", dwell, ticks, err)
		}
		if counted := math.Ceil(dwell/(ticks/1e7)) * ticks / 1e7; counted > 1.34*dwell || dwell > 2 && counted > 1.15*dwell {
			t.Errorf("%g s takes %g s", dwell, counted)
		}
	}
}

func BenchmarkSurveyOverPseudoTerminals(b *testing.B) {
	rig := newStation(b, keithley, 0).open()
	for b.Loop() {
		acquire(b, rig, instrument.Scan{Window: calc.Window{High: 1100, Step: 0.5, Dwell: 0.1}, Purpose: instrument.Survey})
	}
}
