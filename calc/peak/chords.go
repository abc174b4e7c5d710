package peak

import (
	"fmt"
	"slices"
	"sort"

	"gonum.org/v1/gonum/stat"
)

// chordLevels are the heights of the chords as shares of the maximum (8.8.1.3).
var chordLevels = [...]float64{0.84, 0.88, 0.92, 0.96}

// chordFit is the result of drawing chords.
type chordFit struct {
	top float64
	// from and to bound the channels that the lowest chord spans, half-open.
	from, to int
}

// drawChords cuts the line through the chords' midpoints with the top of the
// spectrum (8.8.1.3). The maximum is looked for about the given channel.
func drawChords(x, y []float64, near int) (chordFit, bool) {
	top := highest(y, max(near-2, 0), min(near+3, len(y)))
	var result chordFit
	var midpoints [len(chordLevels)]float64
	for i, share := range chordLevels {
		low, from, okLow := crossing(x, y, top, -1, share*y[top])
		high, last, okHigh := crossing(x, y, top, 1, share*y[top])
		if !okLow || !okHigh {
			return chordFit{}, false
		}
		if i == 0 {
			result.from, result.to = from, last+1
		}
		midpoints[i] = (low + high) / 2
	}
	intercept, slope := stat.LinearRegression(chordLevels[:], midpoints[:], nil, false)
	// The line is nearly upright and the top nearly level, so this settles fast.
	result.top = intercept + slope
	for range 20 {
		result.top = intercept + slope*interpolate(x, y, result.top)/y[top]
	}
	return result, x[result.from] < result.top && result.top < x[result.to-1]
}

func interpolate(x, y []float64, energy float64) float64 {
	i := min(max(sort.SearchFloat64s(x, energy), 1), len(x)-1)
	return y[i-1] + (y[i]-y[i-1])*(energy-x[i-1])/(x[i]-x[i-1])
}

// savitzkyGolay makes a filter that replaces each value by that of a quadratic
// through half channels on each side. Channels too near an end stay as they are.
func savitzkyGolay(x []float64, half int) func(y []float64) []float64 {
	weights := make([][]vector, len(x))
	for i := half; half >= 2 && i < len(x)-half; i++ {
		_, weights[i] = leastSquares(powers(x[i-half:i+half+1], x[i]), make([]float64, 2*half+1))
	}
	return func(y []float64) []float64 {
		smooth := slices.Clone(y)
		for i, row := range weights {
			for j, weight := range row {
				smooth[i] += weight[0] * (y[i-half+j] - y[i])
			}
		}
		return smooth
	}
}

// byChords locates a peak by 8.8.1.3, and gives the half-open range of channels
// that the lowest chord spans.
func (s scan) byChords(found summit, smooth bool, noise float64) (result fit, from, to int, err error) {
	half := 0
	if smooth { // Note 15: no wider than half the FWHM
		const widest = 12
		half = int(min((found.width()/2/s.stepAt(found.BE)-1)/2+0.01, widest))
	}
	start, end := s.between(found.BE-4*found.Crown, found.BE+4*found.Crown)
	start, end = max(min(start, found.channel-3)-half, 0), min(max(end, found.channel+4)+half, len(s.x))
	x, y := s.x[start:end], slices.Clone(s.y[start:end])
	filter := savitzkyGolay(x, half)
	drawnOn := filter(y)
	chords, ok := drawChords(x, drawnOn, found.channel-start)
	if !ok {
		return fit{}, 0, 0, fmt.Errorf("%w for chords: the signal must fall below 84 %% of its maximum on both sides of %.2f eV; widen the scan, or use the parabola",
			ErrEdge, found.BE)
	}
	result = fit{top: chords.top, at: func(energy float64) float64 { return interpolate(x, drawnOn, energy) }}
	// The method is not smooth in the data, so each channel is moved by its noise.
	for i := max(chords.from-half, 0); i < min(chords.to+half, len(y)) && noise > 0; i++ {
		pull := 0.0
		for _, change := range []float64{noise, -noise} {
			y[i] = s.y[start+i] + change
			if moved, ok := drawChords(x, filter(y), found.channel-start); ok {
				pull += (moved.top - chords.top) / (2 * change)
			}
		}
		y[i] = s.y[start+i]
		result.pull = append(result.pull, pull)
	}
	return result, start + chords.from, start + chords.to, nil
}
