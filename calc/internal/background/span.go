// Package background draws the backgrounds under peaks, and describes what is
// left when one is taken away. Binding energy rises in all its arguments.
package background

import (
	"fmt"
	"math"
	"slices"
	"sort"

	"gonum.org/v1/gonum/floats"
)

// guard keeps a channel that lies exactly on a typed limit.
const guard = 1e-6

// Span is the channels from From up to, but not including, To.
type Span struct{ From, To int }

// Len counts the channels.
func (s Span) Len() int { return s.To - s.From }

// Of is the span's part of a slice.
func (s Span) Of(values []float64) []float64 { return values[s.From:s.To:s.To] }

// Mean is the mean of the span's part of a slice.
func (s Span) Mean(values []float64) float64 { return floats.Sum(s.Of(values)) / float64(s.Len()) }

// Clip finds the channels between two energies, which may lie off the axis.
func Clip(be []float64, low, high float64) Span {
	return Span{sort.SearchFloat64s(be, low-guard), sort.SearchFloat64s(be, high+guard)}
}

// Step is the mean distance between channels.
func Step(be []float64) float64 { return (be[len(be)-1] - be[0]) / float64(max(len(be)-1, 1)) }

// Between finds the channels between two energies, given in either order. They
// must lie within a step of the axis, and hold enough channels.
func Between(be []float64, low, high float64, fewest int) (Span, error) {
	low, high = min(low, high), max(low, high)
	first, last, slack := be[0], be[len(be)-1], Step(be)+guard
	if !(low >= first-slack && high <= last+slack) {
		return Span{}, fmt.Errorf(
			"%g to %g eV is not within the spectrum, which runs from %.2f to %.2f eV",
			low,
			high,
			first,
			last,
		)
	}
	span := Clip(be, low, high)
	if span.Len() < fewest {
		return Span{}, fmt.Errorf("%g to %g eV holds %d channels, and at least %d are needed", low, high, span.Len(), fewest)
	}
	return span, nil
}

// Correlation is the autocorrelation of residuals, whose mean is zero, at a lag.
func Correlation(residuals []float64, lag int) float64 {
	total := floats.Dot(residuals, residuals)
	if lag >= len(residuals) || total == 0 {
		return 0
	}
	return floats.Dot(residuals[lag:], residuals[:len(residuals)-lag]) / total
}

// Persistence is how much more a long sum of these residuals varies than if
// they were independent: √(1 + 2 Σρ), summed while ρ stays positive. It is 1
// unless neighbours are correlated beyond doubt.
func Persistence(residuals []float64) float64 {
	if Correlation(residuals, 1) < 3/math.Sqrt(float64(len(residuals))) {
		return 1
	}
	sum := 1.0
	for lag := 1; lag <= len(residuals)/4; lag++ {
		rho := Correlation(residuals, lag)
		if rho < 0.05 {
			break
		}
		sum += 2 * rho
	}
	return math.Sqrt(sum)
}

// Roughness estimates the noise of one channel from the median second difference,
// which peaks and slopes hardly change. It needs no unit.
func Roughness(signal []float64) float64 {
	const medianOfNormal = 0.6745
	return MedianCurvature(signal) / (medianOfNormal * math.Sqrt(6))
}

// MedianCurvature is the median size of the second differences, or 0 when there are none.
func MedianCurvature(signal []float64) float64 {
	var sizes []float64
	for i := 2; i < len(signal); i++ {
		sizes = append(sizes, math.Abs(signal[i]-2*signal[i-1]+signal[i-2]))
	}
	if len(sizes) == 0 {
		return 0
	}
	slices.Sort(sizes)
	return sizes[len(sizes)/2]
}
