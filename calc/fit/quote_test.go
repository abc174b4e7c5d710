package fit_test

import (
	"testing"
	"time"

	"example.com/xpscal/calc"
	"example.com/xpscal/calc/fit"
)

func TestQuoteAddsFitAndCalibrationAt95PerCent(t *testing.T) {
	scale := fit.Calibration{
		Precision: calc.Precision{SigmaR: 0.02, Epsilon: 0.01}, Delta: 0.1, M: 2, Correction: calc.Correction{Slope: -1e-4, Intercept: -0.05},
	}
	peak := fit.Fitted{BE: new(285.0), UBE: new(0.05)}
	quote := func() fit.Quote { quote, _ := scale.Quote(peak); return quote }
	near(t, "position", quote().BE, 284.9215, 1e-9)
	near(t, "between calibrations, √(0.15² + 0.098²)", *quote().U95, 0.17918, 1e-5)
	scale.Age = new(13 * time.Hour)
	near(t, "the next day", *quote().U95, 0.17918, 1e-5)
	scale.Age = new(3 * time.Hour)
	near(t, "soon after one, √(0.072² + 0.012² + 0.098²)", *quote().U95, 0.12220, 1e-5)
	peak.UBE, peak.TopShift = new(0.03), new(-0.04)
	near(t, "with a shape that misses the top", *quote().U95, 0.12220, 1e-5)
	if _, ok := scale.Quote(fit.Fitted{}); ok {
		t.Error("a peak without a position was quoted")
	}
	if peak.UBE = nil; quote().U95 != nil {
		t.Error("the calibration's part was quoted as the whole")
	}
}
