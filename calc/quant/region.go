// Package quant measures peaks by regions: areas over a background, atomic per
// cent and limits of detection, each with its uncertainty. The methods are
// those of "Uncertainty Estimates in XPS", from the CasaXPS documentation.
package quant

import (
	"fmt"
	"math"

	"example.com/xpscal/calc/internal/background"
)

// Background is the kind of curve under a region's peak.
type Background string

// The backgrounds.
const (
	Linear     Background = "linear"
	Shirley    Background = "shirley"
	Tougaard   Background = "tougaard"
	Regression Background = "regression" // least squares through the outer fifth at each end
)

// Backgrounds lists the backgrounds, the default first.
func Backgrounds() []Background { return []Background{Linear, Shirley, Tougaard, Regression} }

// Region is a range of binding energy that holds one peak.
type Region struct {
	Name      string
	Low, High float64
	// RSF is the relative sensitivity factor, or 0 when none is given.
	RSF float64
	// Background, when not empty, overrides the plan's.
	Background Background
	// Scan, counted from 1, is the scan to measure on. At 0 it is the first that covers the region.
	Scan int
}

const fewestChannels = 5

// frameOf finds a region's channels. Each end of its background is the mean of
// average channels, or by default of a tenth of the region, up to 1 eV, on
// either side of the limit.
func frameOf(be []float64, region Region, kind Background, average int) (background.Frame, error) {
	span, err := background.Between(be, region.Low, region.High, fewestChannels)
	switch {
	case err != nil:
		return background.Frame{}, err
	case kind == Regression && average == 0:
		return background.Inside(span, max(span.Len()/5, 2)), nil
	case kind == Regression && 2*average < span.Len():
		return background.Inside(span, average), nil
	case kind == Regression || average >= span.Len():
		return background.Frame{}, fmt.Errorf("its %d channels are too few to average %d at each end", span.Len(), average)
	case average > 0:
		return background.Centred(span, average/2, len(be)), nil
	}
	reach := min(float64(span.Len())/10, 1/background.Step(span.Of(be)))
	return background.Centred(span, max(int(math.Round(reach)), 1), len(be)), nil
}

func (b Background) draw(frame background.Frame, out, be, signal []float64) {
	switch b {
	case Shirley:
		frame.Shirley(out, be, signal)
	case Tougaard:
		frame.Tougaard(out, be, signal)
	case Regression:
		frame.Regression(out, be, signal)
	default:
		frame.Linear(out, be, signal)
	}
}

// netArea is the integral of signal − curve over energy, by trapezoids.
func netArea(be, signal, curve []float64) float64 {
	sum := 0.0
	for i := 1; i < len(be); i++ {
		sum += (signal[i] - curve[i] + signal[i-1] - curve[i-1]) / 2 * (be[i] - be[i-1])
	}
	return sum
}
