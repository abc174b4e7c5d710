package compare

import (
	"fmt"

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
	// Fresh says that it was measured soon after the calibration, before any drift.
	Fresh bool
}

// Corrected applies the correction. Its uncertainty is half the 95 % uncertainty
// of ASTM E2108, X1, so that U(d) adds the two setups' U95 in quadrature.
func (e Energy) Corrected() (Value, error) {
	if !calc.InRange(e.Measured) {
		return Value{}, fmt.Errorf("%g eV is outside 0 to %g eV, where a calibration holds", e.Measured, calc.HighestEnergy)
	}
	u95 := e.Precision.BetweenU95(e.Delta, calc.NewPeak{})
	if e.Fresh {
		u95 = e.Precision.FreshU95(e.M, calc.NewPeak{})
	}
	return Value{e.Correction.Apply(e.Measured), u95 / coverage}, nil
}
