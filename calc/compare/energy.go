package compare

import (
	"errors"
	"fmt"
	"time"

	"example.com/xpscal/calc"
)

// Energy is one binding energy, with the calibration of the setup that measured it.
type Energy struct {
	// Measured is the position as the instrument gave it, in eV.
	Measured   float64
	Correction calc.Correction
	Precision  calc.Precision
	M          int
	Delta      float64
	// State is the setup's when the energy was measured.
	State calc.State
	// Unconfirmed is true after a change of work function that no measurement has confirmed (8.11.3).
	Unconfirmed bool
	// Fresh asks for the smaller uncertainty that allows for no drift. It needs
	// SinceCorrection: the time since the calibration that Correction came from.
	Fresh           bool
	SinceCorrection *time.Duration
}

// WithinTolerance reports whether the scale was known to be within δ, on which
// the uncertainty rests.
func (e Energy) WithinTolerance() bool {
	return e.State.WithinTolerance()
}

// Corrected applies the correction. Its uncertainty is half the 95 % uncertainty
// of ASTM E2108, X1, so that U(d) adds the two setups' U95 in quadrature.
func (e Energy) Corrected() (Value, error) {
	if !calc.InRange(e.Measured) {
		return Value{}, fmt.Errorf("%g eV is outside 0 to %g eV, where a calibration holds", e.Measured, calc.HighestEnergy)
	}
	u95 := e.Precision.BetweenU95(e.Delta, calc.NewPeak{})
	if e.Fresh {
		// A working day is taken as the meaning of "soon after a calibration" (X1.6).
		switch {
		case e.SinceCorrection == nil || e.SinceCorrection.Hours() > calc.WorkingDayHours:
			return Value{}, fmt.Errorf("no correction was adopted in the %d hours before the measurement, so drift must be allowed for", calc.WorkingDayHours)
		case e.State != calc.InCalibration || e.Unconfirmed:
			return Value{}, errors.New("the scale was not known to be right after its correction, so the smaller uncertainty does not hold")
		}
		u95 = e.Precision.FreshU95(e.M, calc.NewPeak{})
	}
	return Value{e.Correction.Apply(e.Measured), u95 / coverage}, nil
}
