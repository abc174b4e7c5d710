package plan_test

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"example.com/xpscal/calc"
	"example.com/xpscal/calc/peak"
	"example.com/xpscal/calc/plan"
	"example.com/xpscal/instrument"
	"example.com/xpscal/instrument/sim"
)

// bench is a simulator with the habits of real hardware.
type bench struct {
	*sim.Simulator
	source calc.Source
	limits plan.Limits
	// quirk changes a window as the hardware would.
	quirk func(calc.Window) calc.Window
	// foil, when not empty, is in place whatever line is asked for.
	foil    calc.Metal
	method  peak.Method
	seconds float64
}

func newBench(tb testing.TB, source calc.Source, passEnergy float64, keys string) *bench {
	tb.Helper()
	config, err := sim.ParseConfig("speed=0,drift=0," + keys)
	if err != nil {
		tb.Fatal(err)
	}
	return &bench{Simulator: sim.New(config, sim.Options{Settings: instrument.Settings{Source: source, PassEnergy: passEnergy}}), source: source}
}

func (b *bench) sweep(tb testing.TB, line calc.Line, window calc.Window, placement int) plan.Sweep {
	tb.Helper()
	if b.quirk != nil {
		window = b.quirk(window)
	}
	if b.foil != "" {
		line = b.foil.MainLine()
	}
	spectrum, err := b.Acquire(context.Background(), instrument.Scan{Window: window, Line: line, Placement: placement}, nil)
	if err != nil {
		tb.Fatal(err)
	}
	b.seconds += window.Seconds()
	return plan.Sweep{Trace: spectrum.Trace(), Dwell: spectrum.Dwell}
}

func (b *bench) search(tb testing.TB, line calc.Line, hint *float64) (plan.Peak, error) {
	tb.Helper()
	var done []plan.Sweep
	for range 12 {
		next, found, err := plan.Search(b.source, line, hint, done, b.limits)
		if err != nil {
			return plan.Peak{}, err
		}
		if found != nil {
			return *found, nil
		}
		done = append(done, b.sweep(tb, line, next, 0))
	}
	tb.Fatal("the search does not end")
	return plan.Peak{}, nil
}

// leastSeconds is what 8.7 demands for a line, from a long, fine scan of it
// that neither the planner nor the peak finder has a part in.
func (b *bench) leastSeconds(tb testing.TB, line calc.Line) float64 {
	tb.Helper()
	const dwell, step = 1e5, 0.01
	centre, rate, wide := b.Reading(b.source.Expected(line)), 0.0, 0.0
	b.Mount(line.Metal())
	for d := -0.2; d < 0.2; d += step {
		rate = max(rate, b.Count(centre+d, dwell)/dwell)
	}
	half := (rate + b.Count(centre-4, dwell)/dwell) / 2
	for d := -1.0; d < 1; d += step {
		if b.Count(centre+d, dwell)/dwell > half {
			wide += step
		}
	}
	channels := 21 + 6*11.0
	if b.source == calc.MonoAl && wide < 1 {
		channels = 41 + 6*21
	}
	return channels * 40000 / rate
}

// tally adds up calibrations.
type tally struct {
	scans, short   int
	squares        float64
	ratios         []float64
	deviations     map[string]int
	deviatingScans int
}

func (t *tally) rmsMilli() float64 { return 1000 * math.Sqrt(t.squares/float64(t.scans)) }

// sevenRounds searches for each line and measures it seven times.
func (t *tally) sevenRounds(tb testing.TB, b *bench) {
	tb.Helper()
	if t.deviations == nil {
		t.deviations = map[string]int{}
	}
	var hint *float64
	least := 0.0
	for _, line := range []calc.Line{calc.Au4f7, calc.Cu2p3, b.source.MiddleLine()} {
		known, err := b.search(tb, line, hint)
		if err != nil {
			tb.Fatalf("%s: %v", line, err)
		}
		hint = new(known.BE - b.source.Expected(line))
		for round := range 7 {
			known = t.measure(tb, b, line, known, round)
		}
		least += b.leastSeconds(tb, line)
	}
	t.ratios = append(t.ratios, b.seconds/least)
}

func (t *tally) measure(tb testing.TB, b *bench, line calc.Line, known plan.Peak, round int) plan.Peak {
	tb.Helper()
	reach, truth := plan.Reach(round == 0), b.Reading(b.source.Expected(line))
	window := plan.Measure(b.source, known, round == 0, b.limits)
	sweep := b.sweep(tb, line, window, round)
	position, err := peak.Locate(sweep.Trace, peak.Request{Source: b.source, Line: line, Seen: known.BE, Reach: reach, Method: b.method})
	if err != nil {
		tb.Fatalf("%s, round %d, %+v: %v", line, round+1, window, err)
	}
	t.scans++
	t.squares += (position.BE - truth) * (position.BE - truth)
	if window.Low > truth-reach || window.High < truth+reach {
		t.short++
	}
	for _, deviation := range position.Deviations {
		if deviation.Code != peak.LargeOffset {
			t.deviations[string(line)+" "+deviation.Code]++
			t.deviatingScans++
		}
	}
	return plan.Refine(known, sweep, position)
}

// fleet calibrates instruments whose offsets span ±5 eV and whose count rates
// span 1e3 to 1e6 a second.
func fleet(tb testing.TB, source calc.Source, size int, keys string) *tally {
	tb.Helper()
	random, result := rand.New(rand.NewPCG(1, 2)), &tally{}
	for seed := range size {
		spec := fmt.Sprintf("seed=%d,offset=%g,rate=%g,%s", seed, 10*random.Float64()-5, math.Pow(10, 3+3*random.Float64()), keys)
		result.sevenRounds(tb, newBench(tb, source, 20, spec))
	}
	return result
}
