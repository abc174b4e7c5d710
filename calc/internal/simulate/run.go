// Package simulate repeats a calculation on spectra with simulated noise, and
// sums up the outcomes.
package simulate

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"runtime"
	"slices"
	"sync"
	"sync/atomic"

	"gonum.org/v1/gonum/stat/distuv"

	"example.com/xpscal/calc"
	"example.com/xpscal/calc/montecarlo"
	"example.com/xpscal/calc/noise"
)

// mostFailed is the share of failed trials beyond which the rest are no fair sample.
const mostFailed = 0.05

// Trial works out every quantity from one signal, or reports that it cannot.
type Trial func(signal, out []float64) bool

// Study gathers the quantities of one measurement and what is known of them.
type Study struct {
	montecarlo.Report
	Warnings []string
	// unlisted quantities get their uncertainties too, but are no part of the report.
	unlisted []*montecarlo.Quantity
}

// New starts a study.
func New(options montecarlo.Options) (*Study, error) {
	trials := cmp.Or(options.Trials, montecarlo.DefaultTrials)
	if trials < montecarlo.FewestTrials || trials > montecarlo.MostTrials {
		return nil, fmt.Errorf(
			"the number of trials must be from %d to %d, not %d",
			montecarlo.FewestTrials,
			montecarlo.MostTrials,
			trials,
		)
	}
	return &Study{
		Report:   montecarlo.Report{Trials: trials, Seed: options.Seed, Clustered: []string{}},
		Warnings: []string{},
	}, nil
}

// Add lists a quantity.
func (s *Study) Add(name, unit string, value float64) *montecarlo.Quantity {
	quantity := &montecarlo.Quantity{Name: name, Unit: unit, Value: value}
	s.Quantities = append(s.Quantities, quantity)
	return quantity
}

// Warn adds a warning.
func (s *Study) Warn(format string, args ...any) {
	s.Warnings = append(s.Warnings, fmt.Sprintf(format, args...))
}

// Condemn withholds every uncertainty because of a fault in the model. The
// first reason stands.
func (s *Study) Condemn(format string, args ...any) {
	if !s.Unsound {
		s.Unsound, s.Withheld = true, fmt.Sprintf(format, args...)
	}
}

// Run adds noise to means, trial after trial, and records the outcomes of the
// quantities listed so far. Each core gets its own Trial, whose result must not
// depend on the trials that it ran before.
func (s *Study) Run(ctx context.Context, means []float64, model noise.Model, newTrial func() Trial) error {
	if !model.Known() {
		s.Trials, s.Withheld = 0, cmp.Or(s.Withheld, model.Reason)
		return ctx.Err()
	}
	width, stream := len(s.Quantities), streamOf(means)
	table, succeeded := make([]float64, s.Trials*width), make([]bool, s.Trials)
	var next atomic.Int64
	var workers sync.WaitGroup
	for range min(runtime.GOMAXPROCS(0), s.Trials) {
		workers.Go(func() {
			trial, source, signal := newTrial(), new(rand.PCG), make([]float64, len(means))
			for i := int(next.Add(1)) - 1; i < s.Trials && ctx.Err() == nil; i = int(next.Add(1)) - 1 {
				source.Seed(scramble(s.Seed)^stream, scramble(uint64(i)))
				draw(signal, means, model.Factor, source)
				row := table[i*width : (i+1)*width]
				succeeded[i] = trial(signal, row) && !slices.ContainsFunc(row, func(x float64) bool { return !calc.Finite(x) })
			}
		})
	}
	workers.Wait()
	s.record(table, succeeded)
	return ctx.Err()
}

func (s *Study) record(table []float64, succeeded []bool) {
	for i, ok := range succeeded {
		if !ok {
			s.Failed++
			continue
		}
		for j, quantity := range s.Quantities {
			quantity.Outcomes = append(quantity.Outcomes, table[i*len(s.Quantities)+j])
		}
	}
	switch {
	case float64(s.Failed) > mostFailed*float64(s.Trials):
		s.Condemn(
			"%d of %d refits failed, so the rest are no fair sample. Use fewer peaks, or more links and bounds.",
			s.Failed,
			s.Trials,
		)
	case s.Failed > 0:
		s.Warn("%d of %d refits failed and are left out, so the uncertainties may be a little too small.", s.Failed, s.Trials)
	}
}

// streamOf gives each spectrum noise of its own. With one noise for all, the
// sampling error of that noise would bias every uncertainty the same way.
func streamOf(means []float64) uint64 {
	var hash uint64
	for _, mean := range means {
		// The leading bits alone, so that rounding does not choose the stream.
		hash = scramble(hash ^ math.Float64bits(mean+1.0/3)>>44)
	}
	return hash
}

// scramble is the SplitMix64 step, which sends neighbouring seeds far apart.
func scramble(x uint64) uint64 {
	x += 0x9e3779b97f4a7c15
	x = (x ^ x>>30) * 0xbf58476d1ce4e5b9
	x = (x ^ x>>27) * 0x94d049bb133111eb
	return x ^ x>>31
}

// draw gives each channel a Poisson number of events, each worth factor², so
// that its standard deviation is factor × √mean.
func draw(signal, means []float64, factor float64, source rand.Source) {
	const manyEvents = 100 // from here a normal variate with Poisson's skew serves
	random, worth := rand.New(source), factor*factor
	for i, mean := range means {
		switch events := mean / worth; {
		case events >= manyEvents:
			z := random.NormFloat64()
			signal[i] = mean + worth*(math.Sqrt(events)*z+(z*z-1)/6)
		case events > 0:
			signal[i] = worth * distuv.Poisson{Lambda: events, Src: source}.Rand()
		default:
			signal[i] = mean
		}
	}
}
