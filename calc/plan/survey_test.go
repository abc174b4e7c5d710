package plan_test

import (
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/interp"
	"gonum.org/v1/gonum/stat/distuv"

	"example.com/xpscal/calc"
	"example.com/xpscal/calc/peak"
	"example.com/xpscal/calc/plan"
	"example.com/xpscal/instrument/formats"
	"example.com/xpscal/instrument/instrumenttest"
)

var metals = []calc.Metal{calc.Gold, calc.Silver, calc.Copper}

// inspect takes sweeps until the plan asks for no more.
func inspect(tb testing.TB, n plan.Inspection, sweep func(calc.Window) plan.Sweep) (peak.Cleanliness, []plan.Sweep) {
	tb.Helper()
	var done []plan.Sweep
	for window, more := n.Next(nil); more; window, more = n.Next(done) {
		done = append(done, sweep(window))
	}
	found, err := n.Judge(done)
	if err != nil {
		tb.Fatalf("%+v: %v", n, err)
	}
	return found.Cleanliness, done
}

func (b *bench) inspection(tb testing.TB, metal calc.Metal, stage peak.Stage) plan.Inspection {
	tb.Helper()
	main, err := b.search(tb, metal.MainLine(), nil)
	if err != nil {
		tb.Fatal(err)
	}
	return plan.Inspection{Source: b.source, Metal: metal, Stage: stage, Main: main, Attempt: 1, Limits: b.limits}
}

// verdicts surveys foils of every metal, with every source, at pass energies
// from 5 to 70 eV and offsets to ±5 eV. It also gives the mean counting time,
// over that of plan.Survey.
func verdicts(tb testing.TB, foils int, stage peak.Stage, keys string) (counts map[peak.Verdict]int, share float64) {
	tb.Helper()
	const repeats = 10 // of one simulator, which is slow to set up
	counts = map[peak.Verdict]int{}
	random := rand.New(rand.NewPCG(1, 2))
	for seed := range foils / repeats {
		source, metal := calc.Sources()[seed%3], metals[seed/3%3]
		spec := fmt.Sprintf("seed=%d,offset=%g,rate=%g,%s", seed, 10*random.Float64()-5, math.Pow(10, 3+3*random.Float64()), keys)
		b := newBench(tb, source, []float64{5, 20, 40, 70}[seed%4], spec)
		n := b.inspection(tb, metal, stage)
		b.seconds = 0
		for range repeats {
			found, _ := inspect(tb, n, func(w calc.Window) plan.Sweep { return b.sweep(tb, metal.MainLine(), w, 0) })
			counts[found.Verdict]++
		}
		share += b.seconds / plan.Survey(source, metal, n.Main, 1, b.limits).Seconds() / float64(foils)
	}
	return counts, share
}

var knownFoils = []struct {
	stage peak.Stage
	keys  string
	want  peak.Verdict
}{
	{peak.Start, "dirty=0", peak.Clean},
	{peak.Start, "dirty=1%", peak.Clean},
	{peak.Start, "dirty=3%", peak.Dirty},
	{peak.End, "dirty=2%", peak.Clean},
	{peak.End, "dirty=4%", peak.Dirty},
}

func TestFoilsOnePercentFromTheLimitAreJudgedRight(t *testing.T) {
	const foils = 180
	for _, c := range knownFoils {
		if counts, _ := verdicts(t, foils, c.stage, c.keys); 100*counts[c.want] < 99*foils {
			t.Errorf("%+v: %v", c, counts)
		}
	}
}

// BenchmarkSurveyVerdicts reports how often a foil is judged right.
func BenchmarkSurveyVerdicts(b *testing.B) {
	const foils = 3600
	for _, c := range knownFoils {
		b.Run(fmt.Sprint(c.stage, ",", c.keys), func(b *testing.B) {
			for b.Loop() {
				counts, share := verdicts(b, foils, c.stage, c.keys)
				b.ReportMetric(100*float64(counts[c.want])/foils, "%right")
				b.ReportMetric(share, "time/single-survey")
			}
		})
	}
}

// replay is a measured survey as an instrument: counts are drawn about its
// signal, to which a line may be added.
type replay struct {
	rate   func(energy float64) float64
	random rand.Source
}

func (r replay) sweep(window calc.Window) plan.Sweep {
	trace := calc.Trace{IsCounts: true}
	for i := range window.Channels() {
		energy := window.Low + float64(i)*window.Step
		trace.BE = append(trace.BE, energy)
		trace.Signal = append(trace.Signal, distuv.Poisson{Lambda: r.rate(energy) * window.Dwell, Src: r.random}.Rand())
	}
	return plan.Sweep{Trace: trace, Dwell: window.Dwell}
}

// measuredFoil scales a real survey to 100 000 counts a second at its top.
func measuredFoil(tb testing.TB, metal calc.Metal) (plan.Inspection, func(float64) float64) {
	tb.Helper()
	region := map[calc.Metal]string{calc.Gold: "#27", calc.Silver: "#10", calc.Copper: "#14"}[metal]
	spectrum, err := formats.LoadOne(instrumenttest.Shared(tb, "spectra/vamas/specs_AuAgCu_N2.vms")+region, formats.Options{})
	if err != nil {
		tb.Fatal(err)
	}
	trace, _ := spectrum.Trace().Ascending()
	var curve interp.AkimaSpline
	if err := curve.Fit(trace.BE, trace.Signal); err != nil {
		tb.Fatal(err)
	}
	top := floats.MaxIdx(trace.Signal)
	n := plan.Inspection{Source: calc.MonoAl, Metal: metal, Stage: peak.Start, Main: plan.Peak{BE: trace.BE[top], Rate: 1e5}}
	return n, func(energy float64) float64 { return 1e5 * curve.Predict(energy) / trace.Signal[top] }
}

// foundOnMeasuredFoils is the share of surveys that call a real foil dirty once
// a line 1.7 eV wide is added to it.
func foundOnMeasuredFoils(tb testing.TB, percent float64, each int) float64 {
	tb.Helper()
	places := []float64{162, 199, 242, 686, 1022, 1071.5}
	dirty := 0.0
	for _, metal := range metals {
		n, clean := measuredFoil(tb, metal)
		for seed := range each {
			place := places[seed%len(places)] + 0.1*float64(seed%7)
			foil := replay{random: rand.NewPCG(uint64(seed), 2), rate: func(energy float64) float64 {
				u := (energy - place) / 0.85
				return clean(energy) + 1e3*percent*math.Exp(-math.Ln2*u*u)
			}}
			if found, _ := inspect(tb, n, foil.sweep); found.Verdict != peak.Clean {
				dirty++
			}
		}
	}
	return dirty / float64(each*len(metals))
}

func TestQuickSurveysOfMeasuredFoils(t *testing.T) {
	if share := foundOnMeasuredFoils(t, 0, 42); share > 0.01 {
		t.Errorf("%.1f %% of clean foils fail", 100*share)
	}
	if share := foundOnMeasuredFoils(t, 10, 42); share < 0.99 {
		t.Errorf("a foreign peak of 10 %% is found in only %.1f %%", 100*share)
	}
}

// BenchmarkForeignPeaks reports how often a foreign peak is found, by its height.
func BenchmarkForeignPeaks(b *testing.B) {
	for b.Loop() {
		for _, percent := range []float64{0, 4, 5, 7, 10} {
			b.ReportMetric(100*foundOnMeasuredFoils(b, percent, 600), fmt.Sprintf("%%dirty-at-%02g%%", percent))
		}
	}
}

func TestASpikeInTheQuickSweepIsLookedAtAgain(t *testing.T) {
	b := newBench(t, calc.MonoAl, 20, "")
	found, done := inspect(t, b.inspection(t, calc.Gold, peak.Start), func(window calc.Window) plan.Sweep {
		sweep := b.sweep(t, calc.Au4f7, window, 0)
		if peak.IsSurvey(sweep.Trace) {
			sweep.Trace.Signal[1000] += 700
		}
		return sweep
	})
	if found.Verdict != peak.Clean || len(done) < 4 {
		t.Errorf("%+v after %d sweeps", found, len(done))
	}
}

func TestASurveyOfTheWrongFoilStopsAtOnce(t *testing.T) {
	b := newBench(t, calc.Al, 20, "")
	n := b.inspection(t, calc.Gold, peak.Start)
	quick, _ := n.Next(nil)
	done := []plan.Sweep{b.sweep(t, calc.Cu2p3, quick, 0)}
	_, more := n.Next(done)
	if _, err := n.Judge(done); more || !errors.Is(err, peak.ErrWrongMetal) {
		t.Errorf("more: %v, %v", more, err)
	}
}

func TestSurveysInCountsPerSecondOnCoarseHardware(t *testing.T) {
	for keys, want := range map[string]peak.Verdict{"dirty=1%": peak.Clean, "dirty=3%": peak.Dirty} {
		b := newBench(t, calc.Mg, 20, keys)
		b.limits = plan.Limits{FinestStep: 0.04, LeastDwell: 0.05}
		b.quirk = func(window calc.Window) calc.Window {
			if window.Dwell < b.limits.LeastDwell {
				t.Errorf("%v is under the least dwell", window)
			}
			return window
		}
		n := b.inspection(t, calc.Copper, peak.Start)
		found, done := inspect(t, n, func(window calc.Window) plan.Sweep {
			sweep := b.sweep(t, calc.Cu2p3, window, 0)
			floats.Scale(1/sweep.Dwell, sweep.Trace.Signal)
			sweep.Trace.IsCounts = false
			return sweep
		})
		if whole := done[0].Trace.BE; found.Verdict != want || whole[0] > 1 || whole[len(whole)-1] < 1090 || n.Main.CoarseDwell {
			t.Errorf("%s: %+v, %+v", keys, found, n.Main)
		}
	}
}

func TestXRaysThatFadeDuringACloseupPassNoFoil(t *testing.T) {
	for _, fade := range []float64{0, 0.3} {
		b := newBench(t, calc.MonoAl, 20, "dirty=3%")
		n := b.inspection(t, calc.Gold, peak.Start)
		var done []plan.Sweep
		for window, more := n.Next(nil); more; window, more = n.Next(done) {
			sweep := b.sweep(t, calc.Au4f7, window, 0)
			if len(done) > 0 {
				floats.Scale(fade, sweep.Trace.Signal)
			}
			done = append(done, sweep)
		}
		if found, err := n.Judge(done); !errors.Is(err, peak.ErrUnsteady) {
			t.Errorf("at %g of the rate: %+v, %v", fade, found, err)
		}
	}
}
