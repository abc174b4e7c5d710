package calc

import (
	"fmt"
	"math"
)

// CheckBudget refuses figures from which no Table 2 can be made. An m of 0
// stands for the least that 8.10.2 allows.
func (p Precision) CheckBudget(m int) error {
	isPlausible := p.SigmaR >= 0 && p.SigmaR < LargestOffset && math.Abs(p.Epsilon) < LargestOffset
	if !isPlausible {
		return fmt.Errorf("σR = %g and ε = %g cannot be: both are in eV, not meV, and σR is not negative",
			p.SigmaR, p.Epsilon)
	}
	if m < 0 || m > 2 {
		return fmt.Errorf("m is 1 or 2 (8.10.2), not %d", m)
	}
	return nil
}

// HasEnoughRepeats reports whether m is at least what σR asks for (8.10.2).
func (b Budget) HasEnoughRepeats() bool { return b.M >= b.Repeats(b.Delta) }

// CanCalibrate reports whether σR, ε and m allow a calibration to δ (8.8 to 8.10).
func (b Budget) CanCalibrate() bool { return b.Passes(b.Delta) && b.HasEnoughRepeats() }

// CanStayCalibrated reports whether that calibration also leaves room for drift.
func (b Budget) CanStayCalibrated() bool { return b.CanCalibrate() && b.HasRoom() }
