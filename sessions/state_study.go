package sessions

import (
	"slices"
	"time"

	"example.com/xpscal/calc"
)

// StudyPoints are the sound pairs of a drift study.
func (s State) StudyPoints() []calc.StudyPoint {
	checks := s.SoundChecks()
	slices.SortStableFunc(checks, func(a, b Check) int { return a.Measured.Compare(b.Measured) })
	points := make([]calc.StudyPoint, len(checks))
	for i, check := range checks {
		points[i] = calc.StudyPoint{
			Hours:       check.Measured.Sub(checks[0].Measured).Hours(),
			Drift:       check.Drift,
			Temperature: check.Temperature,
		}
		if i > 0 {
			previous := checks[i-1]
			points[i].Corrected = check.InForce != previous.InForce || s.isChangedBetween(previous, check)
		}
	}
	return points
}

// Findings is what a drift study shows so far.
func (s State) Findings() calc.Study { return calc.AnalyseStudy(s.StudyPoints(), s.Precision().SigmaR) }

// NextPair is when a drift study's next pair is due. It is zero before the first.
func (s State) NextPair() time.Time {
	if last := s.LastCheck(); last != nil {
		return last.Measured.Add(time.Duration(calc.NextGap(s.StudyPoints()) * float64(time.Hour)))
	}
	return time.Time{}
}
