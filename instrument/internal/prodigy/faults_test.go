package prodigy

import (
	"context"
	"errors"
	"io"
	"strings"
	"testing"
	"time"

	"example.com/xpscal/instrument"
	dt "example.com/xpscal/instrument/internal/double/doubletest"
)

func TestEachFaultEndsTheScanAndItCanBeRepeated(t *testing.T) {
	t.Parallel()
	const status, data = "GetAcquisitionStatus", "GetAcquisitionData"
	for name, test := range map[string]struct {
		trigger string
		skip    int
		fault   dt.Fault
		says    string
	}{
		"silence":           {data, 1, dt.Silence, "did not answer GetAcquisitionData"},
		"late reply":        {data, 1, dt.Overdue, "did not answer"},
		"garbage":           {data, 1, dt.Instead("\x1b]0;x\x07\xff\x9b\n"), `it sent "\x1b]0;x\a`},
		"no line end":       {data, 1, dt.Instead("!0"), "no line end"},
		"garbled reply":     {data, 1, answer("OK: Data:[1,2\x1b"), "makes no sense"},
		"not a count":       {data, 0, answer("OK: Data:[1,NaN,3]"), "where a count should be"},
		"short data":        {data, 1, answer("OK: Data:[" + strings.Repeat("1,", 19) + "1]"), "20 values for 20 points of 3 channels"},
		"unplugged":         {data, 1, dt.Pulled, "connection was lost"},
		"refused":           {" Start", 1, answer(`Error: 203 "Interlock ` + "\x1b[2J" + `open"`), "refused Start: Interlock ?[2Jopen (error 203)"},
		"error of lines":    {"Validate", 0, answer("Error: 202 Validation failed.\nNo lens mode.\r\nSelect one."), "failed. No lens mode. Select one. (error 202)"},
		"not understood":    {"Define", 0, dt.Instead("!FFFF Error: 4 Malformed\n"), "(error 4)"},
		"absurd axis":       {"Validate", 0, answer("OK: StartEnergy:1 EndEnergy:2 StepWidth:0.1 Samples:900 DwellTime:1"), "makes no sense"},
		"finished too soon": {status, 0, answer("OK: ControllerState:finished NumberOfAcquiredPoints:14"), "ended the scan early after 14 of 21 points"},
		"too many points":   {status, 0, answer("OK: ControllerState:running NumberOfAcquiredPoints:22"), "counts 22 points"},
		"never starts":      {status, 0, answer("OK: ControllerState:validated"), "not running the scan"},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			s := newStation(t, 0)
			a := s.open("")
			a.timeout = 2 * time.Second
			s.Spoil(test.trigger, test.skip, test.fault)
			spectrum, err := a.Acquire(t.Context(), dt.Gold(1), nil)
			if dt.Says(t, err, test.says); spectrum.Signal != nil {
				t.Errorf("part of a scan came back: %v", spectrum.Signal)
			}
			s.Spoil("", 0, nil)
			a.Close()
			dt.OnRamp(t, acquire(t, s.open(""), dt.Gold(1)), 21)
		})
	}
}

func TestOdditiesThatDoNoHarm(t *testing.T) {
	t.Parallel()
	for name, test := range map[string]struct {
		trigger string
		fault   dt.Fault
	}{
		"split replies":          {"", dt.Split},
		"points announced early": {"GetAcquisitionData", dt.Once(answer("Error: 208 Invalid range."))},
		"lower-case ids and CR": {"", func(reply string, cable io.Writer) {
			dt.Pass(strings.ToLower(reply[:5])+strings.Replace(reply[5:], "\n", "\r\n", 1), cable)
		}},
		"stale replies first": {"", func(reply string, cable io.Writer) { dt.Pass("!7777 OK: Data:[9]\nstray text\n"+reply, cable) }},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			s := newStation(t, 0)
			s.Spoil(test.trigger, 0, test.fault)
			dt.OnRamp(t, acquire(t, s.open(""), dt.Gold(1)), 21)
		})
	}
}

func TestTheOperatorAtProdigy(t *testing.T) {
	t.Parallel()
	for state, says := range map[string]string{"aborted": "aborted in Prodigy after", "error": "Detector overload", "finished": "ended the scan early"} {
		t.Run(state, func(t *testing.T) {
			t.Parallel()
			s := newStation(t, 3)
			_, err := s.open("").Acquire(t.Context(), dt.Gold(1), func(instrument.Progress) { s.server.Intervene(state) })
			dt.Says(t, err, says)
		})
	}
}

func TestAPauseIsWaitedOut(t *testing.T) {
	t.Parallel()
	s := newStation(t, 10)
	remarks, paused := "", false
	spectrum, err := s.open("").Acquire(t.Context(), dt.Gold(1), func(p instrument.Progress) {
		if remarks += p.Remark; !paused {
			paused = true
			s.server.Intervene("paused")
		} else if strings.Contains(p.Remark, "paused") {
			s.server.Intervene("running")
		}
	})
	if err != nil || !strings.Contains(remarks, "paused in Prodigy") {
		t.Fatalf("%v, remarks %q", err, remarks)
	}
	dt.OnRamp(t, spectrum, 21)
}

func TestCancellingAbortsAndClosingMakesSafe(t *testing.T) {
	t.Parallel()
	s := newStation(t, 3)
	a := s.open(",safe=end")
	ctx, cancel := context.WithCancel(t.Context())
	if _, err := a.Acquire(ctx, dt.Gold(1), func(instrument.Progress) { cancel() }); !errors.Is(err, context.Canceled) || len(s.Requests("Abort")) != 1 {
		t.Fatalf("%v after %q", err, s.Requests(""))
	}
	dt.OnRamp(t, acquire(t, a, dt.Gold(0.01)), 21)
	if !s.server.Live() {
		t.Error("safe=end let the voltages down between scans")
	}
	if err := errors.Join(a.Close(), a.Close()); err != nil || s.server.Live() || len(s.Requests("SetSafeState")) != len(s.Requests(" Start "))+1 || len(s.Requests("Disconnect")) != 1 {
		t.Errorf("%v after %q", err, s.Requests(""))
	}
}

func TestClosing(t *testing.T) {
	t.Parallel()
	s := newStation(t, 0)
	a := s.open(",safe=end")
	acquire(t, a, dt.Gold(1))
	s.Spoil("SetSafeState", 0, answer("Error: 215 Safe state not reached"))
	dt.Says(t, a.Close(), "safe state was not confirmed", "215")

	a = s.open(",safe=end")
	s.Spoil("", 0, nil)
	acquire(t, a, dt.Gold(1))
	s.Spoil("", 0, dt.Silence)
	a.timeout = 100 * time.Millisecond
	if err := a.Close(); !errors.Is(err, instrument.ErrNotSafe) {
		t.Errorf("a silent server: %v", err)
	}
	dt.Eventually(t, "hanging up on a silent server makes it safe", func() bool { return !s.server.Live() })
}

func TestNoServer(t *testing.T) {
	t.Parallel()
	s := newStation(t, 0)
	s.Close()
	_, err := s.dial("", monoAl)
	dt.Says(t, err, "nothing answers at "+s.Address, "Remote Control")
}
