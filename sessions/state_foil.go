package sessions

import (
	"maps"

	"example.com/xpscal/calc"
	"example.com/xpscal/calc/peak"
)

// foil is what is known of one foil's cleanliness.
type foil struct {
	before, after cleanliness
	// attempts counts the surveys in a row that were too noisy to judge.
	attempts int
}

type cleanliness int

const (
	unsurveyed cleanliness = iota
	unclean                // waits for the operator's decision
	accepted               // clean, or used as it is
	waived                 // its survey was skipped
)

func (f *foil) at(stage Stage) *cleanliness {
	if stage == After {
		return &f.after
	}
	return &f.before
}

// Foils are the metals that the session needs, in the order that they are used.
func (s State) Foils() []calc.Metal {
	if s.Header.Kind == KindCalibration && s.Setup.Middle == calc.Ag3d5 {
		return []calc.Metal{calc.Gold, calc.Copper, calc.Silver}
	}
	return []calc.Metal{calc.Gold, calc.Copper}
}

// surveyAttempts is how often a noisy survey is repeated before the operator is asked.
const surveyAttempts = 3

// noteSurvey takes in a survey's verdict. canRepeat is true when xpscal can count for longer by itself.
func (f *foil) noteSurvey(stage Stage, verdict peak.Verdict, canRepeat bool) {
	switch {
	case verdict == peak.Clean:
		*f.at(stage) = accepted
	case verdict == peak.CountLonger && canRepeat && f.attempts+1 < surveyAttempts:
		f.attempts++
	default:
		*f.at(stage) = unclean
	}
}

// forgetDirtyFoils asks for a new survey of each foil whose last one was dirty,
// since only that can end the doubt.
func (s *State) forgetDirtyFoils() {
	isDirty := map[calc.Metal]bool{}
	for _, scan := range s.Scans {
		if scan.Cleanliness != nil {
			isDirty[scan.Line.Metal()] = scan.Cleanliness.Verdict == peak.Dirty
		}
	}
	maps.DeleteFunc(s.foils, func(metal calc.Metal, _ foil) bool { return isDirty[metal] })
}

func (s *State) markFoil(metal calc.Metal, stage Stage, mark cleanliness) {
	known := s.foils[metal]
	*known.at(stage) = mark
	s.foils[metal] = known
}

func (s State) wasSurveyTooNoisy() bool {
	latest := s.LastScan()
	return latest != nil && latest.Cleanliness != nil && latest.Cleanliness.Verdict == peak.CountLonger
}
