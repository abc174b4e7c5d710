package prodigy

import (
	"context"
	"errors"
	"math"
	"strings"
	"testing"
	"time"

	"example.com/xpscal/calc"
	"example.com/xpscal/instrument"
	"example.com/xpscal/instrument/internal/double"
	dt "example.com/xpscal/instrument/internal/double/doubletest"
)

func TestRatesAreNoticedInTheFirstSweep(t *testing.T) {
	t.Parallel()
	s := newStation(t, 0, func(p *double.Prodigy) { p.Bench.Rates = true })
	a := s.open("")
	spectrum, remarks := dt.Remarks(t, a, dt.Gold(0.0012))
	dt.OnRamp(t, spectrum, 21)
	if !strings.Contains(remarks, "Prodigy sends rates") {
		t.Errorf("remarks: %q", remarks)
	}
	sweeps := len(s.Requests("Validate"))
	dt.OnRamp(t, acquire(t, a, dt.Gold(3)), 21)
	if len(s.Requests("Validate")) != sweeps+1 {
		t.Errorf("the two dwells were tried again: %q", s.Requests("Define"))
	}
}

func TestASpecThatIsWrongAboutTheSignalIsRefused(t *testing.T) {
	t.Parallel()
	for stated, rates := range map[string]bool{"counts": true, "rate": false} {
		s := newStation(t, 0, func(p *double.Prodigy) { p.Bench.Rates = rates })
		_, err := s.open(",signal="+stated).Acquire(t.Context(), dt.Gold(0.5), nil)
		dt.Says(t, err, "the connection says signal="+stated)
	}
}

func TestASlowAbortIsWaitedFor(t *testing.T) {
	t.Parallel()
	s := newStation(t, 3)
	a := s.open(",safe=end")
	s.Spoil("Abort", 0, dt.Late(time.Second))
	ctx, cancel := context.WithCancel(t.Context())
	if _, err := a.Acquire(ctx, dt.Gold(1), func(instrument.Progress) { cancel() }); !errors.Is(err, context.Canceled) {
		t.Fatal(err)
	}
	if err := a.Close(); err != nil || len(s.Requests(" SetSafeState")) != 2 { // Start's argument, and the command
		t.Errorf("%v after %q", err, s.Requests(""))
	}
}

func TestTheSafeStateIsAskedForThoughAbortIsNeverAnswered(t *testing.T) {
	t.Parallel()
	s := newStation(t, 0)
	a := s.open("")
	acquire(t, a, dt.Gold(1))
	a.timeout = time.Second
	s.Spoil("Abort", 0, dt.Silence)
	if err := a.Close(); err != nil || len(s.Requests("SetSafeState")) != 1 {
		t.Errorf("%v after %q", err, s.Requests(""))
	}
}

func TestALostLinkDoesNotPassForTheSafeState(t *testing.T) {
	t.Parallel()
	s := newStation(t, 0)
	a := s.open(",safe=end")
	acquire(t, a, dt.Gold(1))
	s.Unplug()
	if err := a.Close(); !errors.Is(err, instrument.ErrNotSafe) {
		t.Error(err)
	}
}

func TestAShortDwellIsLengthened(t *testing.T) {
	t.Parallel()
	for name, test := range map[string]struct {
		keys         string
		lacks        []string
		known, dwell float64
	}{
		"stated by the server": {known: 0.03, dwell: 0.03},
		"stated by the spec":   {keys: ",min-dwell=0.04", lacks: []string{"Min"}, known: 0.04, dwell: 0.04},
		"shown by refusals":    {lacks: []string{"GetSpectrumParameterInfo"}, dwell: 0.05},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			s := newStation(t, 0, func(p *double.Prodigy) {
				p.Bench.LeastDwell = 0.03
				p.Lacks = test.lacks
			})
			a := s.open(test.keys)
			known := a.Info().LeastDwell
			spectrum := acquire(t, a, dt.Gold(0.0012))
			dt.OnRamp(t, spectrum, 21)
			if known != test.known || spectrum.Dwell != test.dwell || a.Info().LeastDwell != test.dwell {
				t.Errorf("knew of %g s, counted for %g s, and then knew of %g s", known, spectrum.Dwell, a.Info().LeastDwell)
			}
		})
	}
}

func TestARefusalForAnotherCauseTeachesNothing(t *testing.T) {
	t.Parallel()
	a := newStation(t, 0).open(",range=400V")
	_, err := a.Acquire(t.Context(), dt.Gold(0.0012), nil)
	dt.Says(t, err, "outside the scan range")
	if least := a.Info().LeastDwell; least != 0 {
		t.Errorf("a least dwell of %g s", least)
	}
}

// The double echoes six digits. The ramp has 10 000 counts for each eV and second.
func TestEnergiesSurviveAnEchoOfSixDigits(t *testing.T) {
	t.Parallel()
	scan := instrument.Scan{Window: calc.Window{Low: 83.175, High: 85.175, Step: 0.025, Dwell: 10}}
	spectrum := acquire(t, newStation(t, 0).open(""), scan)
	dt.OnRamp(t, spectrum, 81)
	if math.Abs(spectrum.BE[0]-85.175) > 0.0051 {
		t.Errorf("starts at %g eV", spectrum.BE[0])
	}
}

func TestAnAssumedPhotonEnergyIsSaid(t *testing.T) {
	t.Parallel()
	for keys, said := range map[string]bool{"": true, ",hv=1486.69": false} {
		_, remarks := dt.Remarks(t, newStation(t, 0).open(keys), dt.Gold(1))
		if strings.Contains(remarks, "1486.69 eV is assumed") != said {
			t.Errorf("%q: %q", keys, remarks)
		}
	}
}

func TestARefusedClear(t *testing.T) {
	t.Parallel()
	s := newStation(t, 0)
	a := s.open("")
	s.Spoil("ClearSpectrum", 0, answer("Error: 204 Nothing to clear."))
	dt.OnRamp(t, acquire(t, a, dt.Gold(1)), 21)

	// A server that keeps its old points, and takes a new definition all the same.
	old := dt.Socket(t, func() double.Device {
		return double.Device{Ends: "\n", Answer: func(request string) (string, time.Duration) {
			reply := "OK: StartEnergy:1401.69 EndEnergy:1401.79 StepWidth:0.1 DwellTime:1 " +
				"ControllerState:finished NumberOfAcquiredPoints:2 Data:[7]"
			if strings.Contains(request, "ClearSpectrum") {
				reply = "Error: 204 Failed to clear."
			}
			return "!" + request[1:6] + reply + "\n", 0
		}}
	})
	_, err := station{Cable: old, tb: t}.open("").Acquire(t.Context(), dt.Gold(1), nil)
	dt.Says(t, err, "still holds an earlier scan", "Failed to clear")
}

func TestAMessageOfSeveralLinesIsShown(t *testing.T) {
	t.Parallel()
	s := newStation(t, 0)
	s.Spoil("GetAcquisitionStatus", 0, answer("OK: ControllerState:error Message:\"Interlock \\\"A\\\" open.\r\n\nClose it.\""))
	_, err := s.open("").Acquire(t.Context(), dt.Gold(1), nil)
	dt.Says(t, err, `Prodigy reports a fault (Interlock "A" open. Close it.)`)
}

func TestRetuningKeepsTheVoltagesUp(t *testing.T) {
	t.Parallel()
	s := newStation(t, 0)
	a := s.open(",safe=end,pass=10")
	acquire(t, a, dt.Gold(1))
	dt.Says(t, a.Retune(instrument.Settings{Source: calc.Mg, PassEnergy: 50}), "source cannot be changed")
	dt.Says(t, a.Retune(monoAl), "either a pass energy or a retard ratio")
	for _, settings := range []instrument.Settings{
		{Source: calc.MonoAl, PassEnergy: 50}, {Source: calc.MonoAl, RetardRatio: 40},
	} {
		if err := a.Retune(settings); err != nil || !s.server.Live() {
			t.Fatalf("%v; live: %v", err, s.server.Live())
		}
		spectrum := acquire(t, a, dt.Gold(1))
		if spectrum.PassEnergy != settings.PassEnergy || spectrum.RetardRatio != settings.RetardRatio {
			t.Errorf("%+v gave %+v", settings, spectrum)
		}
	}
	if len(s.Requests("PassEnergy:50.0")) != 1 || len(s.Requests("RetardingRatio:40.0")) != 1 {
		t.Errorf("sent %q", s.Requests("Define"))
	}
}
