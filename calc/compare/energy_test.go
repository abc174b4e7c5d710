package compare

import (
	"testing"
	"time"

	"example.com/xpscal/calc"
)

// The setup is that of Table 2 of ASTM E2108.
func TestAnEnergyIsCorrectedAndGivenHalfItsU95(t *testing.T) {
	e := Energy{Measured: 285, Correction: calc.Correction{Slope: -1e-4, Intercept: -0.1}, Precision: calc.Precision{SigmaR: 0.02, Epsilon: 0.02}, M: 2, Delta: 0.2, State: calc.InCalibration, SinceCorrection: new(time.Hour)}
	for fresh, u95 := range map[bool]float64{false: 0.25, true: 0.076} {
		e.Fresh = fresh
		got, err := e.Corrected()
		if err != nil {
			t.Fatal(err)
		}
		near(t, "energy", got.Value, 284.8715, 1e-9)
		near(t, "U95", 2*got.U, u95, 0.0005)
	}
	for _, since := range []*time.Duration{nil, new(13 * time.Hour)} {
		e.Fresh, e.SinceCorrection = true, since
		if got, err := e.Corrected(); err == nil {
			t.Errorf("a stale calibration gave %v", got)
		}
	}
	for state, unconfirmed := range map[calc.State]bool{calc.Warning: false, calc.InCalibration: true} {
		e.SinceCorrection, e.State, e.Unconfirmed = new(time.Hour), state, unconfirmed
		if got, err := e.Corrected(); err == nil {
			t.Errorf("a doubtful correction gave %v", got)
		}
	}
	e.Fresh, e.Measured = false, 1100
	if got, err := e.Corrected(); err == nil {
		t.Errorf("1100 eV gave %v", got)
	}
}
