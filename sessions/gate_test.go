package sessions_test

import (
	"errors"
	"math"
	"slices"
	"strings"
	"testing"
	"time"

	"example.com/xpscal/calc"
	"example.com/xpscal/calc/peak"
	"example.com/xpscal/calc/plan"
	"example.com/xpscal/instrument"
	"example.com/xpscal/instrument/sim"
	"example.com/xpscal/sessions"
)

// export is a scan as a lab's own software would save it, with no mark of the simulator.
func export(tb testing.TB, config sim.Config, line calc.Line, window calc.Window) sessions.Item {
	simulator := sim.New(config, sim.Options{Now: time.Now})
	spectrum, err := simulator.Acquire(tb.Context(), instrument.Scan{Line: line, Window: window}, func(instrument.Progress) {})
	if err != nil {
		tb.Fatal(err)
	}
	spectrum.Warnings = nil
	spectrum.Acquired = time.Time{}
	spectrum.PassEnergy = 20
	spectrum.Origin = string(line) + ".vms"
	return sessions.Item{Line: line, Survey: window.High-window.Low > 400, Spectrum: &spectrum, Origin: spectrum.Origin}
}

// narrowScan has about 45 000 counts at the top for an exposure of 1.
func narrowScan(tb testing.TB, seed uint64, line calc.Line, offset, exposure float64) sessions.Item {
	window := plan.Advice(calc.MonoAl, line, true)
	window.Low += math.Round(offset*10) / 10
	window.High += math.Round(offset*10) / 10
	window.Dwell = 0.4 * exposure
	return export(tb, sim.Config{Seed: seed, Offset: offset}, line, window)
}

func survey(tb testing.TB, seed uint64, line calc.Line, dirty float64) sessions.Item {
	return export(tb, sim.Config{Seed: seed, Dirty: dirty}, line, calc.Window{High: 1100, Step: 1, Dwell: 0.5})
}

// burst raises three channels beside the top.
func burst(signal []float64) {
	for i := range 3 {
		signal[len(signal)/2+2+i] *= 1.25
	}
}

func foils(tb testing.TB) []sessions.Item {
	return []sessions.Item{narrowScan(tb, 1, calc.Au4f7, 0, 1), narrowScan(tb, 1, calc.Cu2p3, 0, 1)}
}

func TestGateRefusesWhatIsNotThisSetups(t *testing.T) {
	for words, change := range map[string]func(*instrument.Spectrum){
		"pass energy is 160 eV, but the setup's is 20 eV (as in au4f7.vms)": func(s *instrument.Spectrum) { s.PassEnergy = 160 },
		"photon energy is 1253.6 eV":                                        func(s *instrument.Spectrum) { s.PhotonEnergy = 1253.6 },
		"not monochromated":                                                 func(s *instrument.Spectrum) { s.Monochromated = new(false) },
		"retard ratio of 20":                                                func(s *instrument.Spectrum) { s.PassEnergy, s.RetardRatio = 0, 20 },
	} {
		l := newLab(t)
		items := foils(t)
		change(items[1].Spectrum)
		_, err := l.enter(sessions.KindCheck, on(0), items, founding)
		if l.refuses(err, words); !errors.Is(err, sessions.ErrOtherSetup) {
			t.Errorf("%v is not ErrOtherSetup", err)
		}
		if _, err := l.History("lab"); !errors.Is(err, sessions.ErrNoSetup) {
			t.Errorf("%s: something was stored", words)
		}
	}
}

func TestGateRefusesWhatIsOutOfScope(t *testing.T) {
	for _, stated := range []instrument.Settings{{PassEnergy: 200}, {RetardRatio: 4}} {
		l := newLab(t)
		items := offsets(0, 0)
		items[0].Stated = stated
		_, err := l.enter(sessions.KindCheck, on(0), items, founding)
		l.refuses(err, "out of scope")
	}
}

func TestGateLetsASurveyHaveItsOwnPassEnergy(t *testing.T) {
	l := newLab(t)
	wide := survey(t, 1, calc.Au4f7, 0)
	wide.Spectrum.PassEnergy = 200
	session, err := l.enter(sessions.KindCheck, on(0), append(foils(t), wide), founding)
	l.must(err)
	l.raises(session)
	near(t, "the setup's pass energy", l.history().Setup().PassEnergy, 20, 0)
}

func TestGateRefusesATableOfSeveralDates(t *testing.T) {
	for _, c := range []struct {
		days      []float64
		isRefused bool
	}{{[]float64{0, 3}, false}, {[]float64{0, 3.1}, true}, {[]float64{0, 0, 0.4, 0.4}, false}, {[]float64{0, 0, 1, 1}, true}} {
		l := newLab(t)
		items := slices.Repeat(offsets(0, 0), len(c.days)/2)
		for i := range items {
			items[i].Measured = on(c.days[i])
		}
		session, err := l.enter(sessions.KindCheck, time.Time{}, items, founding)
		if errors.Is(err, sessions.ErrOtherSetup) != c.isRefused {
			t.Errorf("%v: %v", c.days, err)
		}
		if err == nil {
			near(t, "the date", daysTo(session.State().LastCheck().Measured), c.days[len(c.days)-1], 1e-9)
		}
	}
}

func TestGateDoubtsWhatTheScansShow(t *testing.T) {
	dated := func(gold, copper float64) func([]sessions.Item) []sessions.Item {
		return func(items []sessions.Item) []sessions.Item {
			items[0].Spectrum.Acquired = on(gold)
			items[1].Spectrum.Acquired = on(copper)
			return items
		}
	}
	tilted := func(angle float64) func([]sessions.Item) []sessions.Item {
		return func(items []sessions.Item) []sessions.Item {
			items[0].Spectrum.EmissionAngle = &angle
			return items
		}
	}
	with := func(more ...sessions.Item) func([]sessions.Item) []sessions.Item {
		return func(items []sessions.Item) []sessions.Item { return append(items, more...) }
	}
	goldAt := func(exposure float64) func([]sessions.Item) []sessions.Item {
		return func(items []sessions.Item) []sessions.Item {
			return []sessions.Item{narrowScan(t, 1, calc.Au4f7, 0, exposure), items[1]}
		}
	}
	for name, c := range map[string]struct {
		change func([]sessions.Item) []sessions.Item
		code   sessions.DoubtCode
	}{
		"clean":              {with(survey(t, 1, calc.Cu2p3, 0)), ""},
		"dirty":              {with(survey(t, 1, calc.Cu2p3, 10)), sessions.DoubtDirtyFoil},
		"dirty at the end":   {with(survey(t, 1, calc.Au4f7, 0), survey(t, 2, calc.Au4f7, 10)), sessions.DoubtDirtyFoil},
		"somewhat low":       {goldAt(0.25), ""},
		"far too low":        {goldAt(0.03), sessions.DoubtUncertainPeak},
		"three days apart":   {dated(-3, 0), ""},
		"over three days":    {dated(0, -3.1), sessions.DoubtDatesApart},
		"tilted within 56°":  {tilted(56), ""},
		"tilted the far way": {tilted(-70), sessions.DoubtEmissionAngle},
		"a burst": {func(items []sessions.Item) []sessions.Item {
			burst(items[1].Spectrum.Signal)
			return items
		}, sessions.DoubtSuspectPeak},
	} {
		t.Run(name, func(t *testing.T) {
			l := newLab(t)
			session, err := l.enter(sessions.KindCheck, on(0), c.change(foils(t)), founding)
			l.must(err)
			if doubts, counts := session.Doubts(); counts != (c.code == "") || !counts && !doubts[0].Is(c.code) {
				t.Errorf("%+v", doubts)
			}
			l.verifies()
		})
	}
}

func TestGateHoldsAPositionsUncertaintyAgainstSigmaAndDelta(t *testing.T) {
	items := []sessions.Item{narrowScan(t, 1, calc.Au4f7, 0, 1), narrowScan(t, 1, calc.Cu2p3, 0, 0.02)}
	items = append(items, narrowScan(t, 2, calc.Au4f7, 0, 1), narrowScan(t, 2, calc.Cu2p3, 0, 1))
	// As a rate it is judged by its noise alone, not by its counts.
	items[1].Spectrum.Unit = instrument.Rate
	scan, err := items[1].Read(sessions.Setup{Source: calc.MonoAl})
	if err != nil {
		t.Fatal(err)
	}
	u := scan.Position.U
	for _, c := range []struct {
		sigma, delta float64
		isDoubted    bool
	}{
		{0.33 * u, 9.9 * u, true}, {0.34 * u, 9.9 * u, false}, {0.33 * u, 10.1 * u, false},
		{0.99 * u, 5.9 * u, true}, {1.01 * u, 5.9 * u, false}, {0.99 * u, 6.1 * u, false},
	} {
		l := newLab(t)
		session, err := l.enter(sessions.KindCheck, on(0), items, founding, withDelta(c.delta), withPrecision(calc.Precision{SigmaR: c.sigma}))
		l.must(err)
		if doubts, _ := session.Doubts(); slices.Contains(codesOf(doubts), sessions.DoubtUncertainPeak) != c.isDoubted {
			t.Errorf("%+v with u = %g: %+v", c, u, doubts)
		}
	}
}

func TestGateTakesARaggedTopAtACoarseStepForTheShapeOfThePeak(t *testing.T) {
	ragged := 0
	for seed := range uint64(60) {
		window := calc.Window{Low: 82.46, High: 85.46, Step: 0.1 + 0.01*float64(seed%5), Dwell: 2}
		gold := export(t, sim.Config{Seed: seed + 1, Offset: 0.002 * float64(seed)}, calc.Au4f7, window)
		l := newLab(t)
		session, err := l.enter(sessions.KindCheck, on(0), []sessions.Item{gold, narrowScan(t, 1, calc.Cu2p3, 0, 1)}, founding)
		l.must(err)
		for _, deviation := range session.State().Measurements()[0].Deviations() {
			if deviation.Code == peak.RaggedTop {
				ragged++
			}
		}
		if doubts, _ := session.Doubts(); slices.Contains(codesOf(doubts), sessions.DoubtSuspectPeak) {
			t.Errorf("a healthy scan at a step of %g eV: %+v", window.Step, doubts)
		}
	}
	if ragged == 0 {
		t.Error("no top was ragged, so nothing was tested")
	}
}

func TestJudgeGivesASpectrumToItsEarliestUse(t *testing.T) {
	l := newLab(t)
	for _, days := range []float64{100, 0} {
		_, err := l.enter(sessions.KindCheck, on(days), foils(t), founding)
		l.must(err)
	}
	l.stands(1, green)
	if text := l.stands(101, unconfirmed, isUnconfirmed, isLapsed, sessions.DoubtUsedBefore).Doubts[2].Text; !strings.Contains(text, "session 2") {
		t.Error(text)
	}
	l.withdraw(2)
	l.stands(101, green)
}

func TestGateNamesRoundsThatWereMeasuredInBlocks(t *testing.T) {
	inTurn := sevenRounds(0, 0.01, 0)
	inBlocks := slices.Clone(inTurn)
	slices.SortStableFunc(inBlocks, func(a, b sessions.Item) int { return strings.Compare(string(a.Line), string(b.Line)) })
	for want, items := range map[bool][]sessions.Item{false: inTurn, true: inBlocks} {
		l := newLab(t)
		session, err := l.enter(sessions.KindCalibration, on(0), items, founding)
		l.must(err)
		if got := slices.ContainsFunc(session.State().Deviations, func(d peak.Deviation) bool { return strings.Contains(d.Text, "8.7.3") }); got != want {
			t.Errorf("%+v", session.State().Deviations)
		}
	}
}

func TestAPositionFarFromTheLastIsQueried(t *testing.T) {
	l := newLab(t)
	l.check(0, 0.5, 0.6, founding, workFunction)
	request := about(time.Time{})
	request.Kind = sessions.KindCheck
	session := l.begin(request)
	// The change of work function moves gold to 83.91 eV, and copper to 932.67 eV.
	for position, isQueried := range map[float64]bool{84.1: false, 84.12: true, 83.7: true, 284.8: false} {
		if query := session.Query(typed(calc.Au4f7, position)...); (query != "") != isQueried {
			t.Errorf("%g eV: %q", position, query)
		}
	}
	if query := session.Query(typed(calc.Cu2p3, 932.8, 932.59)...); !strings.Contains(query, "0.210 eV from the last position, 932.800 eV") {
		t.Error(query)
	}
}

func TestADriftStudyLeavesOutADoubtfulPair(t *testing.T) {
	l := newLab(t)
	l.check(0, 0, 0, founding)
	request := about(time.Time{})
	request.Kind = sessions.KindStudy
	study := l.begin(request)
	dirty := append(foils(t), survey(t, 1, calc.Au4f7, 10))
	for i, items := range [][]sessions.Item{offsets(0, 0), offsets(1.01, 0), offsets(0.02, 0.02), dirty} {
		l.must(study.RunItems(items, on(1+10*float64(i)), sessions.Choices{}))
	}
	l.raises(study, sessions.DoubtDirtyFoil)
	trend := study.State().Findings().Trend
	near(t, "the rate", trend.Rates.Gold, 0.02/20*daysPerMonth, 1e-9)
	near(t, "the span", trend.Span, 20/daysPerMonth, 1e-9)
	l.verifies()
}

func TestGateQuestionsADateThatCannotBeOrThatTheFileContradicts(t *testing.T) {
	l := newLab(t)
	_, err := l.enter(sessions.KindCheck, time.Date(26, 12, 10, 0, 0, 0, 0, time.UTC), offsets(0, 0), founding)
	l.refuses(err, "write the year with four digits")
	items := offsets(0, 0)
	items[0].Measured = on(0)
	session, err := l.enter(sessions.KindCheck, on(2), items, founding)
	l.must(err)
	if scans := session.State().Scans; len(scans[0].Doubts) != 1 || scans[0].Doubts[0].Code != "other_date" || scans[1].Doubts != nil {
		t.Errorf("%+v", scans)
	}
}
