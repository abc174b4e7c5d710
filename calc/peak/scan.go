package peak

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"sort"

	"example.com/xpscal/calc"
)

// fewestChannels is what the parabola of 8.8.1.1 needs.
const fewestChannels = 6

// quartile is the median of |z| for a normal z.
const quartile = 0.6745

// scan is a checked trace with rising energy, and what is known of its noise.
type scan struct {
	x, y     []float64
	isCounts bool
	// gain is the variance of a channel over its signal: 1 for pure counting.
	gain float64
	// isGainMeasured is false when pure counting had to be assumed.
	isGainMeasured bool
	// floor is the least signal that a variance is worked out from.
	floor float64
}

func newScan(trace calc.Trace) (scan, error) {
	trace, err := trace.Ascending()
	if err != nil {
		return scan{}, err
	}
	if len(trace.BE) < fewestChannels {
		return scan{}, fmt.Errorf("%w: the scan has %d, and at least %d are needed", ErrTooFew, len(trace.BE), fewestChannels)
	}
	const largest = 1e100 // so that sums of squares stay finite
	size := max(slices.Max(trace.Signal), -slices.Min(trace.Signal))
	if max(size, -trace.BE[0], trace.BE[len(trace.BE)-1]) > largest {
		return scan{}, errors.New("the spectrum holds a value too large to be a measurement")
	}
	s := scan{x: trace.BE, y: trace.Signal, isCounts: trace.IsCounts, gain: 1, floor: 1}
	if !s.isCounts {
		s.floor = max(0.01*size, 1/largest)
	}
	// Detectors with many channels, and exports that average sweeps, do not
	// follow Poisson's law, so a scan long enough to show its noise is believed.
	const enough = 200
	if !s.isCounts || (len(s.y) >= enough && median(slices.Clone(s.y)) >= 10) {
		s.gain, s.isGainMeasured = s.measuredGain(), true
	}
	return s, nil
}

// measuredGain compares fourth differences, which a smooth peak hardly shows
// in, with what counting noise would give.
func (s scan) measuredGain() float64 {
	scaled := make([]float64, 0, len(s.y))
	for i := 2; i < len(s.y)-2; i++ {
		difference := s.y[i-2] - 4*s.y[i-1] + 6*s.y[i] - 4*s.y[i+1] + s.y[i+2]
		level := (s.y[i-1] + s.y[i] + s.y[i+1]) / 3
		scaled = append(scaled, math.Abs(difference)/math.Sqrt(70*math.Max(level, s.floor)))
	}
	// A sparse signal is mostly zeros, and its median says nothing.
	sigma := cmp.Or(median(scaled), mean(scaled)) / quartile
	return sigma * sigma
}

// sigma is the noise of a channel that holds the given signal.
func (s scan) sigma(signal float64) float64 { return math.Sqrt(s.gain * math.Max(signal, s.floor)) }

func (s scan) first() float64 { return s.x[0] }
func (s scan) last() float64  { return s.x[len(s.x)-1] }

func (s scan) covers(low, high float64) bool { return s.first() <= low && high <= s.last() }

// between gives the channels from low to high as a half-open range.
func (s scan) between(low, high float64) (from, to int) {
	const guard = 1e-9
	return sort.SearchFloat64s(s.x, low-guard), sort.SearchFloat64s(s.x, high+guard)
}

// step is the mean spacing of the channels in a half-open range.
func (s scan) step(from, to int) float64 { return (s.x[to-1] - s.x[from]) / float64(to-1-from) }

// stepAt is the spacing of the channels about an energy.
func (s scan) stepAt(energy float64) float64 {
	i := sort.SearchFloat64s(s.x, energy)
	return s.step(max(i-3, 0), min(i+3, len(s.x)))
}

// isSpike reports whether a channel stands alone above its neighbours. A real
// peak bends its neighbours down with it; a spike leaves them bent up.
func (s scan) isSpike(i int) bool {
	if i < 2 || i > len(s.y)-3 {
		return false
	}
	bend := func(i int) float64 {
		share := (s.x[i] - s.x[i-1]) / (s.x[i+1] - s.x[i-1])
		return s.y[i-1] + share*(s.y[i+1]-s.y[i-1]) - s.y[i]
	}
	excess := -bend(i)
	return excess > 8*s.sigma(s.y[i]-excess)+4*s.gain && min(bend(i-1), bend(i+1)) > 0.3*excess
}

// withoutSpikes bridges every spike, and lists their channels.
func (s scan) withoutSpikes() (bridged scan, spikes []int) {
	bridged = s
	bridged.y = slices.Clone(s.y)
	for i := range s.y {
		if s.isSpike(i) {
			bridged.y[i] = (s.y[i-1] + s.y[i+1]) / 2
			spikes = append(spikes, i)
		}
	}
	return bridged, spikes
}

// averaged is the running mean over half channels on each side.
func (s scan) averaged(half int) []float64 {
	means := make([]float64, len(s.y))
	for i := range means {
		means[i] = mean(s.y[max(i-half, 0):min(i+half+1, len(s.y))])
	}
	return means
}

// crossing walks from channel top in a direction (±1) until y falls to level.
// It gives the interpolated energy there and the first channel beyond.
func crossing(x, y []float64, top, direction int, level float64) (energy float64, channel int, ok bool) {
	for i := top + direction; i >= 0 && i < len(y); i += direction {
		if inner := i - direction; y[i] <= level && y[inner] > level {
			return x[i] + (x[inner]-x[i])*(level-y[i])/(y[inner]-y[i]), i, true
		}
	}
	return 0, 0, false
}

// highest is the index of the first greatest value in a half-open range.
func highest(y []float64, from, to int) int {
	return from + slices.Index(y[from:to], slices.Max(y[from:to]))
}

func mean(values []float64) float64 {
	sum := 0.0
	for _, value := range values {
		sum += value
	}
	return sum / float64(len(values))
}

// median sorts values in place.
func median(values []float64) float64 {
	slices.Sort(values)
	return (values[(len(values)-1)/2] + values[len(values)/2]) / 2
}

// level is the median signal between two energies, and the number of channels there.
func (s scan) level(low, high float64) (signal, channels float64) {
	from, to := s.between(low, high)
	if from >= to {
		return 0, 0
	}
	return median(slices.Clone(s.y[from:to])), float64(to - from)
}
