package calc

import "math"

// warningShare is the part of δ at which recalibration is due (8.14.3).
const warningShare = 0.7

// WarningLimit is 0.7 δ.
func WarningLimit(delta float64) float64 { return warningShare * delta }

// Repeats is m, the least number of times that 8.10.2 measures each line.
func (p Precision) Repeats(delta float64) int {
	if atMost(p.SigmaR, delta/8) {
		return 1
	}
	return 2
}

// Ucl95 is the uncertainty of a calibration on a straight scale, for m of 1
// (Eq. 13) or 2 (Eq. 12).
func (p Precision) Ucl95(m int) float64 {
	if m == 1 {
		return 3.7 * p.SigmaR
	}
	return 2.6 * p.SigmaR
}

// U95 is the uncertainty of a calibration from 0 to 1040 eV (Eq. 11).
func (p Precision) U95(m int) float64 { return math.Hypot(p.Ucl95(m), 1.2*p.Epsilon) }

// Explains reports whether two repeats can lie so far apart by chance: within
// the 99 % limit that σR from seven rounds gives, or within 0.01 eV.
func (p Precision) Explains(apart float64) bool {
	return atMost(apart, max(studentT(Rounds-1, 0.99)*math.Sqrt2*p.SigmaR, trendChange))
}

// State is how a scale stands against its limits (8.14.3).
type State string

// The states, from best to worst.
const (
	InCalibration  State = "in_calibration"
	Warning        State = "warning"
	OutOfTolerance State = "out_of_tolerance"
)

// WithinTolerance reports whether a scale that was found in this state was within δ.
func (s State) WithinTolerance() bool { return s == InCalibration || s == Warning }

// Judge compares D, the larger drift plus U95, with 0.7 δ and δ.
func Judge(d, delta float64) State {
	switch {
	case below(d, WarningLimit(delta)):
		return InCalibration
	case atMost(d, delta):
		return Warning
	}
	return OutOfTolerance
}

// Assessment is one determination of the calibration error (8.10), judged
// against the correction that was in force (8.14).
type Assessment struct {
	Precision
	Delta   float64 `json:"delta"`
	M       int     `json:"m"`
	Offsets Offsets `json:"offsets"`
	Drift   Offsets `json:"drift"`
	A       float64 `json:"a"`
	B       float64 `json:"b"`
	U95     float64 `json:"u95"`
	State   State   `json:"state"`
}

// Assess takes the mean positions of m measurements of gold and copper. The
// zero Correction stands for none in force.
func Assess(source Source, delta float64, p Precision, m int, gold, copper float64, inForce Correction) Assessment {
	e1, e4 := source.Ends()
	offsets := source.Offsets(gold, copper)
	result := Assessment{
		Precision: p, Delta: delta, M: m, Offsets: offsets, U95: p.U95(m),
		Drift: source.Offsets(inForce.Apply(gold), inForce.Apply(copper)), // Eq. 20
		A:     (offsets.Gold - offsets.Copper) / (e4 - e1),                // Eq. 9
		B:     (offsets.Copper*e1 - offsets.Gold*e4) / (e4 - e1),          // Eq. 10
	}
	result.State = Judge(result.D(), delta)
	return result
}

// D is the larger drift plus U95 (8.14.3).
func (a Assessment) D() float64 { return a.Drift.Largest() + a.U95 }

// Corrected is the state once a correction from this assessment has taken the
// drift away. It is good unless U95 alone leaves no room.
func (a Assessment) Corrected() State { return Judge(a.U95, a.Delta) }

// Suspect reports whether gold and copper are off by such different amounts that
// a slip is likelier than drift. The limit is not the standard's.
func (a Assessment) Suspect() bool { return !atMost(math.Abs(a.Drift.Gold-a.Drift.Copper), 0.5) }

// MaySkip reports whether a new correction may be left out (Note 27). It looks
// at the drift, which is the offset unless a correction is in force, because
// skipping keeps that correction.
func (a Assessment) MaySkip() bool { return below(a.D(), a.Delta/4) }
