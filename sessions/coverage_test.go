package sessions_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"sync"
	"testing"

	"example.com/xpscal/calc"
	"example.com/xpscal/calc/peak"
	"example.com/xpscal/sessions"
)

var strategies = []calc.Choice{{Strategy: calc.Post}, {Strategy: calc.WorkFunction}, {Strategy: calc.Element, Element: 284.8}}

// faults are what a simulator hides.
type faults struct{ offset, scale, bow, jitter, drift float64 }

func (f faults) spec(seed int) string {
	return fmt.Sprintf("sim:speed=0,seed=%d,offset=%g,scale=%g,bow=%g,jitter=%g,drift=%g", seed, f.offset, f.scale, f.bow, f.jitter, f.drift)
}

// reading is the manual's formula for the simulator, without the jitter.
func (f faults) reading(energy, months, workFunction float64) float64 {
	return energy + f.offset + f.scale*energy + f.bow*4*(energy-83.96)*(932.62-energy)/(848.66*848.66) + f.drift*months - workFunction
}

var probes = [3]float64{0, 500, 1040}

// covered calibrates one instrument, and says at which probes the corrected
// scale lies within U95 of the truth.
func covered(tb testing.TB, seed int, hidden faults) (inside [3]bool) {
	calibration := request(sessions.KindCalibration, hidden.spec(seed))
	calibration.Setup.Delta = 0.2
	calibration.Setup.Source, calibration.Setup.Method = calc.Sources()[seed%3], peak.Methods()[seed/3%3]
	state := newLab(tb).run(calibration, &strategies[seed/9%3])
	adopted := state.LastCorrection()
	if adopted == nil {
		tb.Fatalf("%+v gave no calibration: %+v", hidden, state.Rounds)
	}
	for i, energy := range probes {
		inside[i] = math.Abs(adopted.Apply(hidden.reading(energy, 0, adopted.WorkFunctionChange))-energy) <= adopted.U95
	}
	return inside
}

func randomFaults(seed int, largestBow float64) faults {
	random := rand.New(rand.NewPCG(uint64(seed), 2108))
	between := func(low, high float64) float64 { return low + (high-low)*random.Float64() }
	return faults{offset: between(-4.5, 4.5), scale: between(-3e-4, 3e-4), bow: between(-largestBow, largestBow), jitter: between(0.002, 0.018)}
}

func TestTheCorrectedScaleLiesWithinU95(t *testing.T) {
	t.Parallel()
	const instruments = 1000
	var mu sync.Mutex
	var inside [3]int
	t.Run("instruments", func(t *testing.T) {
		for seed := range instruments {
			t.Run(fmt.Sprint(seed), func(t *testing.T) {
				t.Parallel()
				found := covered(t, seed, randomFaults(seed, 0.02))
				mu.Lock()
				defer mu.Unlock()
				for i, ok := range found {
					if ok {
						inside[i]++
					}
				}
			})
		}
	})
	t.Logf("of %d instruments, %v lie within U95 at %v eV", instruments, inside, probes)
	for i, count := range inside {
		if count < instruments*95/100 {
			t.Errorf("at %g eV only %d of %d lie within U95", probes[i], count, instruments)
		}
	}
}

// BenchmarkCoverageOfABowedScale measures the standard's weak spot: a scale
// whose non-linearity is far larger than its scatter.
func BenchmarkCoverageOfABowedScale(b *testing.B) {
	inside, seed := 0.0, 0
	for ; b.Loop(); seed++ {
		hidden := randomFaults(seed, 0)
		hidden.bow, hidden.jitter = 0.03, 0.002
		if covered(b, seed, hidden)[1] {
			inside++
		}
	}
	b.ReportMetric(100*inside/float64(seed), "%-within-U95-at-500eV")
}
