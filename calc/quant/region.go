// Package quant measures peaks by regions: areas over a background, atomic per
// cent and limits of detection, each with its uncertainty. The methods are
// those of "Uncertainty Estimates in XPS", from the CasaXPS documentation.
package quant

import (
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
	// Scan, counted from 1, is the scan to measure on. At 0 it is the finest that covers the region.
	Scan int
}

// placed is a region laid on its scan.
type placed struct {
	Region
	scan      int
	ground    ground
	frame     background.Frame
	tougaardC float64
	// offset is where the scan begins when all are joined end to end.
	offset int
}

// draw writes the background into out. For Tougaard's it also gives the factor B.
func (p placed) draw(out, be, signal []float64) (b float64) {
	switch p.Background {
	case Shirley:
		p.frame.Shirley(out, be, signal)
	case Tougaard:
		return p.frame.Tougaard(out, be, signal, p.tougaardC)
	case Regression:
		p.frame.Regression(out, be, signal)
	default:
		p.frame.Linear(out, be, signal)
	}
	return 0
}

// Parameters describe a background as it was drawn. Those of another kind of background are nil.
type Parameters struct {
	// LowLevel and HighLevel are its heights at the region's low and high binding energy.
	LowLevel  float64 `json:"low_level"`
	HighLevel float64 `json:"high_level"`
	// Step is the rise of Shirley's background over the peak's area, per eV.
	Step *float64 `json:"step"`
	// B and C are the constants of Tougaard's cross-section, in eV².
	B *float64 `json:"b"`
	C *float64 `json:"c"`
}

func (p placed) parameters(curve []float64, area, b float64) Parameters {
	found := Parameters{LowLevel: curve[0], HighLevel: curve[len(curve)-1]}
	switch {
	case p.Background == Shirley && area > 0:
		found.Step = new((found.HighLevel - found.LowLevel) / area)
	case p.Background == Tougaard:
		found.B = &b
		found.C = &p.tougaardC
	}
	return found
}

// netArea is the integral of signal − curve over energy, by trapezoids.
func netArea(be, signal, curve []float64) float64 {
	sum := 0.0
	for i := 1; i < len(be); i++ {
		sum += (signal[i] - curve[i] + signal[i-1] - curve[i-1]) / 2 * (be[i] - be[i-1])
	}
	return sum
}
