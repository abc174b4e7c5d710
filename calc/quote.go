package calc

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/stat/distuv"
)

// SameSpectrumU95 is the uncertainty of the gap between two separate peaks of
// over 40 000 counts in one spectrum (X1.4).
const SameSpectrumU95 = 0.02

// StudentT95 is the two-sided 95 % point of Student's t.
func StudentT95(degreesOfFreedom int) float64 { return studentT(degreesOfFreedom, 0.95) }

func studentT(degreesOfFreedom int, confidence float64) float64 {
	return distuv.StudentsT{Sigma: 1, Nu: float64(degreesOfFreedom)}.Quantile((1 + confidence) / 2)
}

// NewPeak is the repeatability of the peak to be quoted (X1.3): σRnew from
// Count measurements. The zero value takes it to be σR, measured once.
type NewPeak struct {
	Sigma float64
	Count int
}

// Check refuses a σRnew that is no measurement.
func (n NewPeak) Check() error {
	if n != (NewPeak{}) && (!(n.Sigma > 0) || !Finite(n.Sigma) || n.Count < 2) {
		return fmt.Errorf("σRnew needs a positive value and at least 2 measurements, not %g eV from %d", n.Sigma, n.Count)
	}
	return nil
}

func (n NewPeak) u95() float64 { return StudentT95(n.Count-1) * n.Sigma }

// SequenceU95 is the uncertainty of the gap between peaks in two spectra taken
// one after the other (Eq. X1.1 and X1.2). With a charge reference it is at
// least √2 times as large.
func (p Precision) SequenceU95(peak NewPeak, chargeReferenced bool) float64 {
	u95 := 3.5 * p.SigmaR
	if peak != (NewPeak{}) {
		u95 = math.Sqrt2 * peak.u95()
	}
	if chargeReferenced {
		return math.Sqrt2 * u95
	}
	return u95
}

// FreshU95 is the uncertainty of one peak measured soon after a calibration
// with m repeats (Eq. X1.3 to X1.5).
func (p Precision) FreshU95(m int, peak NewPeak) float64 {
	switch {
	case peak != (NewPeak{}):
		return math.Hypot(p.U95(m), peak.u95())
	case m == 1:
		return math.Hypot(4.4*p.SigmaR, 1.2*p.Epsilon)
	}
	return math.Hypot(3.6*p.SigmaR, 1.2*p.Epsilon)
}

// BetweenU95 is the uncertainty of one peak measured at any time while the
// scale is within δ (Eq. X1.6 and X1.7).
func (p Precision) BetweenU95(delta float64, peak NewPeak) float64 {
	if peak != (NewPeak{}) {
		return delta + peak.u95()
	}
	return delta + 2.5*p.SigmaR
}
