package background

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"
)

// UniversalC is the constant of Tougaard's universal cross-section, in eV².
const UniversalC = 1643.0

// CheckTougaardC checks a constant C, for which 0 stands for UniversalC.
func CheckTougaardC(c float64) error {
	if c != 0 && !(c >= 1 && c <= 1e5) {
		return fmt.Errorf("a Tougaard constant C of %g eV² is not possible: it lies between 1 and 100000, "+
			"and %g is usual", c, UniversalC)
	}
	return nil
}

// Frame is a region with the channels that anchor its background at each end.
type Frame struct{ Region, Low, High Span }

// Centred anchors each end on the channel at the limit and reach channels on
// either side of it, as far as the spectrum goes.
func Centred(region Span, reach, channels int) Frame {
	around := func(i int) Span { return Span{max(i-reach, 0), min(i+reach+1, channels)} }
	return Frame{region, around(region.From), around(region.To - 1)}
}

// Inside anchors each end on the region's own outermost channels.
func Inside(region Span, count int) Frame {
	return Frame{region, Span{region.From, region.From + count}, Span{region.To - count, region.To}}
}

// Linear writes into out the straight line through the means of the two ends.
func (f Frame) Linear(out, be, signal []float64) {
	x, y := f.Low.Mean(be), f.Low.Mean(signal)
	slope := (f.High.Mean(signal) - y) / (f.High.Mean(be) - x)
	for i, energy := range f.Region.Of(be) {
		out[i] = y + slope*(energy-x)
	}
}

// Regression writes into out the least-squares line through both ends' channels.
func (f Frame) Regression(out, be, signal []float64) {
	intercept, slope := stat.LinearRegression(
		slices.Concat(f.Low.Of(be), f.High.Of(be)), slices.Concat(f.Low.Of(signal), f.High.Of(signal)), nil, false)
	for i, energy := range f.Region.Of(be) {
		out[i] = intercept + slope*energy
	}
}

// Shirley writes into out the background that rises with the area of the peak
// at lower binding energy. Only signal above the background counts as peak, so
// that on noise alone the curve stays between its ends.
func (f Frame) Shirley(out, be, signal []float64) {
	low, high := f.Low.Mean(signal), f.High.Mean(signal)
	f.Linear(out, be, signal)
	x, y := f.Region.Of(be), f.Region.Of(signal)
	area := make([]float64, len(x))
	for pass := range 200 {
		for i := range area {
			area[i] = max(y[i]-out[i], 0)
		}
		Integrate(area, x)
		total := area[len(area)-1]
		if total <= 0 {
			return
		}
		// A step as tall as the peak makes the plain iteration swing.
		damping, largest := 1/(1+float64(pass/8)), 0.0
		for i := range out {
			change := low + (high-low)*area[i]/total - out[i]
			out[i] += damping * change
			largest = max(largest, math.Abs(change))
		}
		if largest <= 1e-6*math.Abs(high-low) {
			return
		}
	}
}

// Tougaard writes into out the background of the cross-section B·T/(C + T²)².
// It gives the B at which that meets the spectrum at the high end, or 0 when
// there is no peak and the background is the straight line.
func (f Frame) Tougaard(out, be, signal []float64, c float64) (b float64) {
	low, high := f.Low.Mean(signal), f.High.Mean(signal)
	Losses(out, f.Region.Of(be), f.Region.Of(signal), low, c)
	// The high end's channels may be centred beyond the limit, where the losses go on rising.
	last := len(out) - 1
	x := f.Region.Of(be)
	total := out[last] + (out[last]-out[last-1])/(x[last]-x[last-1])*(f.High.Mean(be)-x[last])
	if total <= 0 {
		f.Linear(out, be, signal)
		return 0
	}
	b = (high - low) / total
	for i := range out {
		out[i] = low + b*out[i]
	}
	return b
}

// Losses writes into out ∫ T/(C + T²)² (signal − level) dT, over the losses T
// from lower binding energies. Signal below the level adds nothing.
func Losses(out, be, signal []float64, level, c float64) {
	clear(out)
	for j := range len(be) - 1 {
		source := (signal[j] - level) * (be[j+1] - be[max(j-1, 0)]) / 2
		if source <= 0 {
			continue
		}
		for i := j + 1; i < len(be); i++ {
			loss := be[i] - be[j]
			root := c + loss*loss
			out[i] += source * loss / (root * root)
		}
	}
}

// Integrate replaces values with their running integral, by trapezoids.
func Integrate(values, be []float64) {
	previous, sum := values[0], 0.0
	values[0] = 0
	for i := 1; i < len(values); i++ {
		sum += (previous + values[i]) / 2 * (be[i] - be[i-1])
		previous, values[i] = values[i], sum
	}
}
