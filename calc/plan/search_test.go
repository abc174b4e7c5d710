package plan_test

import (
	"errors"
	"fmt"
	"math"
	"testing"

	"example.com/xpscal/calc"
	"example.com/xpscal/calc/plan"
)

func TestSearchFindsEveryLineAtAnyOffsetAndRate(t *testing.T) {
	seed := 0
	for _, source := range calc.Sources() {
		for _, passEnergy := range []float64{5, 20, 70} {
			for _, offset := range []float64{-5, -3.67, -2.7, 0, 2.4, 3.67, 5} {
				for _, rate := range []float64{1e2, 3e3, 1e5, 1e7} {
					seed++
					keys := fmt.Sprintf("seed=%d,offset=%g,rate=%g", seed, offset, rate*math.Pow(20/passEnergy, 1.3))
					checkSearch(t, newBench(t, source, passEnergy, keys), nil, fmt.Sprint(source, " ", passEnergy, " ", keys))
				}
			}
		}
	}
}

func checkSearch(t *testing.T, b *bench, hint *float64, label string) {
	t.Helper()
	for _, line := range calc.Lines() {
		found, err := b.search(t, line, hint)
		if err != nil {
			t.Errorf("%s, %s: %v", label, line, err)
			continue
		}
		truth := b.Reading(b.source.Expected(line))
		b.Mount(line.Metal())
		rate := b.Count(truth, 1e6) / 1e6
		if math.Abs(found.BE-truth) > 0.08*found.FWHM || math.Abs(found.Rate/rate-1) > 0.05 {
			t.Errorf("%s, %s: found %+v, want %.3f eV and %.4g a second", label, line, found, truth, rate)
		}
	}
}

func TestAWrongHintDoesNoHarm(t *testing.T) {
	for _, hint := range []float64{-5.5, 3.67, 5.5, 80, math.NaN()} {
		for _, offset := range []float64{-5, 0, 5} {
			checkSearch(t, newBench(t, calc.Al, 20, fmt.Sprint("offset=", offset)), &hint, fmt.Sprint("hint ", hint, ", offset ", offset))
		}
	}
}

func TestAHintReachesPastTheUsualRange(t *testing.T) {
	b := newBench(t, calc.MonoAl, 20, "offset=5,scale=0.0013,bow=0")
	if found, err := b.search(t, calc.Cu2p3, new(5.11)); err != nil || math.Abs(found.BE-938.83) > 0.05 {
		t.Errorf("found %+v, %v; want 932.62 + 5 + 1.21", found, err)
	}
}

func TestSearchRefusesTheWrongFoil(t *testing.T) {
	for _, source := range calc.Sources() {
		for _, keys := range []string{"offset=0", "offset=-5", "offset=3,rate=1e7", "offset=5,rate=1e3", "offset=-2,rate=100"} {
			for _, foil := range []calc.Metal{calc.Gold, calc.Silver, calc.Copper} {
				for _, line := range []calc.Line{calc.Au4f7, calc.Cu2p3, source.MiddleLine()} {
					b := newBench(t, source, 20, keys)
					b.foil = foil
					if found, err := b.search(t, line, new(b.Reading(0))); (err == nil) != (line.Metal() == foil) {
						t.Errorf("%s, %s, %s on %s: found %+v, %v", source, keys, line, foil, found, err)
					}
				}
			}
		}
	}
}

func TestSearchGivesUpQuicklyWithNoXRays(t *testing.T) {
	b := newBench(t, calc.MonoAl, 20, "x-rays=off")
	if _, err := b.search(t, calc.Au4f7, nil); !errors.Is(err, plan.ErrNoSignal) || b.seconds > 5 {
		t.Errorf("after %.1f s: %v", b.seconds, err)
	}
}

func TestSearchEndsWhenThePeakKeepsMoving(t *testing.T) {
	b := newBench(t, calc.MonoAl, 20, "")
	change := 2.0
	b.quirk = func(w calc.Window) calc.Window {
		b.RaiseWorkFunction(change)
		change = -change
		return w
	}
	if found, err := b.search(t, calc.Cu2p3, nil); err == nil {
		t.Errorf("found %+v", found)
	}
}

func TestSearchTakesRates(t *testing.T) {
	b := newBench(t, calc.MonoAl, 20, "rate=5e4")
	var done []plan.Sweep
	for {
		next, found, err := plan.Search(b.source, calc.Au4f7, nil, done, b.limits)
		if err != nil {
			t.Fatal(err)
		}
		if found != nil {
			if math.Abs(found.Rate/5e4-1) > 0.06 {
				t.Errorf("rate %g, want about 5e4", found.Rate)
			}
			return
		}
		sweep := b.sweep(t, calc.Au4f7, next, 0)
		sweep.Trace.IsCounts = false
		for i := range sweep.Trace.Signal {
			sweep.Trace.Signal[i] /= sweep.Dwell
		}
		done = append(done, sweep)
	}
}

func TestSearchRefusesBrokenSweeps(t *testing.T) {
	trace := calc.Trace{BE: []float64{1, 2}, Signal: []float64{1, 2}, IsCounts: true}
	for _, sweep := range []plan.Sweep{{Dwell: 1}, {Trace: trace}, {Trace: trace, Dwell: math.NaN()}} {
		if _, _, err := plan.Search(calc.Al, calc.Au4f7, nil, []plan.Sweep{sweep}, plan.Limits{}); err == nil {
			t.Errorf("no error for %+v", sweep)
		}
	}
}
