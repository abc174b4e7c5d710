package rig

import (
	"context"
	"errors"
	"io"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
	"time"

	"example.com/xpscal/instrument"
	"example.com/xpscal/instrument/internal/double"
	dt "example.com/xpscal/instrument/internal/double/doubletest"
)

func twice(reply string, cable io.Writer) { dt.Pass(reply+reply, cable) }

func TestEachFaultEndsTheScanSafelyAndItCanBeRepeated(t *testing.T) {
	t.Parallel()
	for name, test := range map[string]struct {
		pairing  string
		atSource bool
		trigger  string
		fault    dt.Fault
		says     string
	}{
		"silent counter":      {keithley, false, "QA", dt.Silence, "no answer from"},
		"silent source":       {keithley, true, "SYST:ERR", dt.Silence, "check the cable"},
		"late reply":          {keithley, true, "SYST:ERR", dt.Overdue, "no answer from"},
		"one reply too many":  {fug, false, "READ?", dt.Once(twice), "out of step"},
		"garbage":             {keithley, false, "QA", dt.Instead("\x1b[2J\xfe\x07\r"), `"\x1b[2J\xfe\a" is not a valid reading`},
		"wrong terminator":    {keithley, false, "QA", dt.Instead("123\n"), "no line end"},
		"not ready":           {keithley, false, "QA", dt.Instead("-1\r"), "not a valid reading"},
		"overflow value":      {fug, false, "READ?", dt.Instead("+9.91E+37\n"), "not a valid reading"},
		"overflow bit":        {keithley, false, "SS", dt.Instead("14\r"), "status bits 0x08"},
		"refused by counter":  {keithley, false, "SS", dt.Instead("128\r"), "status bits 0x80"},
		"refused by Keithley": {keithley, true, "SYST:ERR", dt.Instead("-222,\"Parameter data out of range\"\r"), "out of range"},
		"refused by FuG":      {fug, true, ">S0 14", dt.Instead("E5\n"), `the reply was "E5"`},
		"stopped at panel":    {keithley, false, "SS", dt.Instead("0\r"), "front panel"},
		"unplugged counter":   {fug, false, "READ?", dt.Pulled, "connection was lost"},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			s := newStation(t, test.pairing, 0)
			rig, cable := s.open(), s.counter
			if test.atSource {
				cable = s.source
			}
			cable.Spoil(test.trigger, 5, test.fault)
			spectrum, err := rig.Acquire(t.Context(), dt.Gold(0.1), nil)
			if dt.Says(t, err, test.says, "rig.toml:"); spectrum.Signal != nil {
				t.Errorf("part of a scan came back: %v", spectrum.Signal)
			}
			rig.Close()
			dt.Eventually(t, "the output goes off", func() bool { return !s.bench.Live() })
			cable.Spoil("", 0, nil)
			dt.OnRamp(t, acquire(t, s.open(), dt.Gold(0.1)), 21)
		})
	}
}

func TestRepliesThatSlipByOneChannelAreCaught(t *testing.T) {
	t.Parallel()
	s := newStation(t, fug, 0)
	slow := dt.Late(300 * time.Millisecond)
	first := true
	// The extra reply comes only after the next query has gone out.
	s.counter.Spoil("READ?", 18, func(reply string, cable io.Writer) {
		if first {
			first = false
			slow(reply, cable)
		}
		slow(reply, cable)
	})
	_, err := s.open().Acquire(t.Context(), dt.Gold(0.1), nil)
	dt.Says(t, err, "out of step")
}

func TestSplitReplies(t *testing.T) {
	t.Parallel()
	s := newStation(t, keithley, 0)
	s.source.Spoil("", 0, dt.Split)
	s.counter.Spoil("", 0, dt.Split)
	dt.OnRamp(t, acquire(t, s.open(), dt.Gold(0.1)), 21)
}

func TestOutputSwitchedOffAtThePanel(t *testing.T) {
	t.Parallel()
	s := newStation(t, keithley, 0)
	_, err := s.open().Acquire(t.Context(), dt.Gold(0.1), func(instrument.Progress) { s.bench.PressOutputOff() })
	dt.Says(t, err, ":OUTPUT:STATE?", `the reply was "0"`)
}

func TestAnUnpluggedSourceIsReportedUnsafe(t *testing.T) {
	t.Parallel()
	s := newStation(t, keithley, 0)
	// The name of a pseudo-terminal is soon reused, so it is reached by a link
	// that goes with it, as a USB adapter's name does.
	link := filepath.Join(t.TempDir(), "ttyUSB0")
	if err := os.Symlink(s.source.Address, link); err != nil {
		t.Fatal(err)
	}
	s.keys = strings.Replace(s.keys, s.source.Address, link, 1)
	rig := s.open()
	_, err := rig.Acquire(t.Context(), dt.Gold(0.1), func(instrument.Progress) {
		os.Remove(link)
		s.source.Unplug()
	})
	dt.Says(t, err, "port src", "connection was lost")
	resets := len(s.counter.Requests("CR"))
	dt.Says(t, rig.Close(), "safe state was not confirmed", "port src")
	dt.Eventually(t, "the other port's closing step runs", func() bool { return len(s.counter.Requests("CR")) == resets+1 })
	_, err = s.dial()
	dt.Says(t, err, "no serial port "+link)
}

func TestTheReplyToACancelledQueryIsNotTakenForTheNext(t *testing.T) {
	t.Parallel()
	s := newStation(t, fug, 0)
	rig := s.open()
	ctx, cancel := context.WithCancel(t.Context())
	s.counter.Spoil("READ?", 2, dt.Once(func(reply string, cable io.Writer) {
		cancel()
		dt.Late(200*time.Millisecond)(reply, cable)
	}))
	if _, err := rig.Acquire(ctx, dt.Gold(0.1), nil); !errors.Is(err, context.Canceled) {
		t.Fatal(err)
	}
	dt.OnRamp(t, acquire(t, rig, dt.Gold(0.1)), 21)
}

func TestClosingStepsRunWhenOpeningFails(t *testing.T) {
	t.Parallel()
	s := newStation(t, fug, 0)
	s.counter.Spoil("*IDN?", 0, dt.Instead("SOMEONE,ELSE\n"))
	_, err := s.dial()
	if dt.Says(t, err, "SOMEONE,ELSE"); len(s.source.Requests("F0")) != 1 {
		t.Errorf("sent %q", s.source.Requests(""))
	}
}

func TestASecondCopySendsNothing(t *testing.T) {
	t.Parallel()
	s := newStation(t, keithley, 0)
	acquire(t, s.open(), dt.Gold(0.1))
	if _, err := s.dial(); !errors.Is(err, instrument.ErrBusy) || !s.bench.Live() {
		t.Errorf("%v; the first copy's output is on: %v", err, s.bench.Live())
	}
}

func TestPortsNeedAddresses(t *testing.T) {
	t.Parallel()
	for keys, says := range map[string]string{
		"": "port ctr has no address", ",src=a,ctr=a": "the same address", ",scr=a": `no setting "scr"; it has hv, ctr, src`,
	} {
		_, err := (&station{tb: t, profile: shippedText(t, keithley), keys: keys}).dial()
		dt.Says(t, err, says)
	}
}

func TestAFuGThatAcceptsItsSetpointButDoesNotHoldIt(t *testing.T) {
	t.Parallel()
	for says, fault := range map[string]func(*double.Bench){
		`">DON?"`: (*double.Bench).PressOutputOff,
		`">DVR?"`: (*double.Bench).Overload,
	} {
		s := newStation(t, fug, 0)
		_, err := s.open().Acquire(t.Context(), dt.Gold(0.1), func(instrument.Progress) { fault(s.bench) })
		dt.Says(t, err, says, `:0"`)
	}
}

// The doubles start as another user might have left them.
func TestEachSettingOfTheFuGProfileIsNeeded(t *testing.T) {
	t.Parallel()
	for _, command := range []string{">S0B 0", "SYST:TIM", "INP1:COUP", "INP1:IMP", "INP1:FILT"} {
		s := newStation(t, fug, 0)
		s.profile = regexp.MustCompile(`(?m)^.*"`+command+`.*$`).ReplaceAllString(s.profile, "")
		spectrum, err := s.open().Acquire(t.Context(), dt.Gold(1), nil)
		if err == nil && spectrum.Signal[0] == 849900 {
			t.Errorf("the scan is right without %s", command)
		}
	}
	if spectrum := acquire(t, newStation(t, fug, 0).open(), dt.Gold(1)); spectrum.Signal[0] != 849900 {
		t.Errorf("%g counts in a gate of 1 s at 84.99 eV", spectrum.Signal[0])
	}
}
