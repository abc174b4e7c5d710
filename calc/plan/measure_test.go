package plan_test

import (
	"fmt"
	"math"
	"strconv"
	"testing"

	"example.com/xpscal/calc"
	"example.com/xpscal/calc/peak"
	"example.com/xpscal/calc/plan"
)

func TestPlansSurviveTheHabitsOfHardware(t *testing.T) {
	const dacStep = 1500.0 / 65536
	habits := map[string]func(*bench){
		"dwell rounded to one digit": func(b *bench) {
			b.quirk = func(w calc.Window) calc.Window {
				w.Dwell, _ = strconv.ParseFloat(strconv.FormatFloat(w.Dwell, 'g', 1, 64), 64)
				return w
			}
		},
		"no dwell under 50 ms": func(b *bench) {
			b.quirk = func(w calc.Window) calc.Window { w.Dwell = max(w.Dwell, 0.05); return w }
		},
		"window shifted": func(b *bench) {
			b.quirk = func(w calc.Window) calc.Window { w.Low, w.High = w.Low+0.01, w.High+0.01; return w }
		},
		"16-bit axis": func(b *bench) {
			b.limits.FinestStep = dacStep
			b.quirk = func(w calc.Window) calc.Window {
				if math.Abs(math.Remainder(w.Low, dacStep)) > 1e-6 || math.Abs(math.Remainder(w.Step, dacStep)) > 1e-6 {
					t.Errorf("%+v is off the grid", w)
				}
				return w
			}
		},
	}
	for name, habit := range habits {
		var result tally
		for seed := range 30 {
			b := newBench(t, calc.Sources()[seed%3], 20, fmt.Sprintf("seed=%d,rate=%g", seed, 3e4*math.Pow(1.1, float64(seed))))
			habit(b)
			result.sevenRounds(t, b)
		}
		if result.deviatingScans > result.scans/200 {
			t.Errorf("%s: %v in %d scans", name, result.deviations, result.scans)
		}
	}
}

func TestPlansSuitEveryMethodAndResolution(t *testing.T) {
	for _, method := range peak.Methods() {
		var result tally
		for _, source := range calc.Sources() {
			for _, passEnergy := range []float64{2, 10, 40, 65, 80} {
				for seed := range 8 {
					b := newBench(t, source, passEnergy, fmt.Sprint("seed=", seed))
					b.method = method
					result.sevenRounds(t, b)
				}
			}
		}
		if result.deviatingScans > result.scans/500 {
			t.Errorf("%s: %v in %d scans", method, result.deviations, result.scans)
		}
	}
}

// An instrument that is going to fail 8.8 must still get through its rounds.
func TestPlansFollowAPoorInstrument(t *testing.T) {
	for _, source := range calc.Sources() {
		result := fleet(t, source, 30, "jitter=0.08")
		if short := result.short; short > result.scans/6 {
			t.Errorf("%s: %d of %d scans fall short", source, short, result.scans)
		}
	}
}

func TestRefineFollowsAChangedInstrumentAtOnce(t *testing.T) {
	b := newBench(t, calc.MonoAl, 20, "")
	known, err := b.search(t, calc.Au4f7, nil)
	if err != nil {
		t.Fatal(err)
	}
	result := tally{deviations: map[string]int{}}
	for round := range 4 {
		known = result.measure(t, b, calc.Au4f7, known, round)
	}
	b = newBench(t, calc.MonoAl, 20, "offset=0.31,rate=6e4")
	known = result.measure(t, b, calc.Au4f7, known, 4)
	if result.deviations["au4f7 low_counts"] != 1 {
		t.Fatalf("the change went unnoticed: %v", result.deviations)
	}
	clear(result.deviations)
	if result.measure(t, b, calc.Au4f7, known, 5); len(result.deviations) > 0 {
		t.Errorf("the next scan has %v", result.deviations)
	}
}

func TestMeasureNeedsOnlyPlaceWidthAndRate(t *testing.T) {
	for _, c := range []struct {
		source     calc.Source
		fwhm, step float64
	}{{calc.MonoAl, 0.7, 0.05}, {calc.MonoAl, 1.2, 0.1}, {calc.Mg, 1.2, 0.1}} {
		w := plan.Measure(c.source, plan.Peak{BE: 84, FWHM: c.fwhm, Rate: 1e5}, true, plan.Limits{})
		if w.Step != c.step || w.Low > 83 || w.High < 85 || w.Dwell <= 0.4 || w.Dwell > 0.44 {
			t.Errorf("%+v: %+v", c, w)
		}
	}
}

func TestTheFirstSurveyIsEnough(t *testing.T) {
	for _, source := range calc.Sources() {
		for _, metal := range []calc.Metal{calc.Gold, calc.Silver, calc.Copper} {
			for seed := range 24 {
				dirty, want := []int{0, 0, 4}[seed%3], []peak.Verdict{peak.Clean, peak.Clean, peak.Dirty}[seed%3]
				b := newBench(t, source, []float64{5, 20, 40, 70}[seed%4], fmt.Sprintf("seed=%d,offset=%g,dirty=%d", seed, float64(seed)/2.3-5, dirty))
				main, err := b.search(t, metal.MainLine(), nil)
				if err != nil {
					t.Fatal(err)
				}
				window := plan.Survey(source, metal, main, 1, b.limits)
				if window.Low < 0 || window.High < 1040 || window.High > source.PhotonEnergy()-100 {
					t.Errorf("%s: %+v", source, window)
				}
				got, err := peak.Survey(b.sweep(t, metal.MainLine(), window, 0).Trace, source, metal, peak.Start)
				if err != nil || got.Verdict != want {
					t.Errorf("%s, %s, seed %d: %+v, %v; want %s", source, metal, seed, got, err, want)
				}
			}
		}
	}
}

func TestEachSurveyCountsLonger(t *testing.T) {
	previous := 0.0
	for attempt := range 8 {
		dwell := plan.Survey(calc.Al, calc.Gold, plan.Peak{BE: 84, FWHM: 1, Rate: 1e5}, attempt, plan.Limits{}).Dwell
		if dwell <= previous {
			t.Errorf("attempt %d: dwell %g after %g", attempt, dwell, previous)
		}
		previous = dwell
	}
}

func TestAdviceMeetsTheStandard(t *testing.T) {
	for _, source := range calc.Sources() {
		for _, line := range calc.Lines() {
			for _, first := range []bool{true, false} {
				b := newBench(t, source, 30, "offset=0.4,rate=4e5")
				sweep := b.sweep(t, line, plan.Advice(source, line, first), 0)
				position, err := peak.Locate(sweep.Trace, peak.Request{Source: source, Line: line, Reach: plan.Reach(first)})
				if err != nil || len(position.Deviations) > 0 {
					t.Errorf("%s, %s: %v, %v", source, line, position.Deviations, err)
				}
			}
		}
	}
}
