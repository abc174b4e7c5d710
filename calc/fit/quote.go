package fit

import (
	"math"
	"time"

	"example.com/xpscal/calc"
)

// coverage95 turns a standard deviation from many trials into a 95 % interval.
const coverage95 = 1.96

// Calibration is the state of the energy scale when a spectrum was taken.
type Calibration struct {
	calc.Precision
	Correction calc.Correction
	Delta      float64
	M          int
	// Age is the time from the measurements behind Correction to the spectrum,
	// or nil when that is not known.
	Age *time.Duration
}

// Quotable reports whether a scale in this state is known to be within δ, as X1.7 assumes.
func Quotable(state calc.State) bool { return state.WithinTolerance() }

// Fresh reports whether the spectrum followed the calibration within a working
// day, so that drift can be ignored (X1.6).
func (c Calibration) Fresh() bool {
	return c.Age != nil && *c.Age >= 0 && c.Age.Hours() <= calc.WorkingDayHours
}

// Quote is a position to publish. Its uncertainties are at 95 % confidence.
type Quote struct {
	// BE is the fitted position plus Correction.
	BE             float64  `json:"be"`
	Correction     float64  `json:"correction"`
	U95Fit         *float64 `json:"u95_fit"`
	U95Calibration *float64 `json:"u95_calibration"`
	// U95 is nil unless both of its parts are known.
	U95 *float64 `json:"u95"`
}

// Quote corrects a fitted position, and adds the fit's uncertainty in quadrature
// (ASTM E2108-16, X1.2) to that of the scale (X1.6 when fresh, otherwise X1.7).
// A shape that misses the top of the peak has that miss counted as uncertainty.
// It is false for a peak that has no position.
func (c Calibration) Quote(peak Fitted) (Quote, bool) {
	if peak.BE == nil {
		return Quote{}, false
	}
	scale := c.BetweenU95(c.Delta, calc.NewPeak{})
	if c.Fresh() {
		scale = c.FreshU95(c.M, calc.NewPeak{})
	}
	quote := Quote{BE: c.Correction.Apply(*peak.BE), Correction: c.Correction.At(*peak.BE), U95Calibration: &scale}
	if peak.UBE != nil {
		quote.U95Fit = new(coverage95 * math.Hypot(*peak.UBE, or(peak.TopShift, 0)))
		quote.U95 = new(math.Hypot(*quote.U95Fit, scale))
	}
	return quote, true
}
