package sessions

import (
	"errors"
	"maps"
	"slices"

	"example.com/xpscal/calc"
	"example.com/xpscal/calc/plan"
)

func (s *State) applyAnswer(answer Answer) error {
	s.answered[answer.Step] = true
	if answer.Unattended {
		s.Unattended = true
	}
	if answer.MovedBy != "" && !slices.Contains(s.Movers, answer.MovedBy) {
		s.Movers = append(slices.Clip(s.Movers), answer.MovedBy)
	}
	switch answer.Step {
	case StepOperate, StepPrepare, StepRepeats:
		s.applyConditions(answer)
	case StepPair:
		s.applyConditions(answer)
		s.applyPair(answer)
	case StepPlace, StepScan:
		s.applyPlacing(answer)
	case StepUnclean:
		s.applyCleaning(answer)
	case StepOvernight:
		s.applyOvernight(answer)
	case StepRepeatability, StepLinearity:
		s.applyRoundsReply(answer)
	case StepResult:
		if answer.Reply == Again {
			s.forgetDirtyFoils()
			s.repeatSeries()
		}
	case StepCorrect:
		return s.applyChoice(answer)
	case StepAdjust:
		// The operator will not change the work function after all.
		s.Pending = nil
		s.forget(StepCorrect)
	}
	return nil
}

func (s *State) applyRoundsReply(answer Answer) {
	switch {
	case answer.Reply == Again:
		s.forgetDirtyFoils()
		s.startSeries(PhaseRounds)
	case answer.Reply == Done && answer.Step == StepLinearity:
		s.startSeries(PhaseError)
	}
}

// applyChoice makes the chosen correction Pending, until a line of its own adopts it.
func (s *State) applyChoice(answer Answer) error {
	if answer.Choice == nil {
		return nil
	}
	check := s.LastCheck()
	if check == nil {
		return errors.New("a correction is chosen before any check")
	}
	if answer.Joint != nil {
		s.joint = answer.Joint.ID
		s.Pending = new(answer.Joint.correct(*check, s.Setup.Source, *answer.Choice))
		return nil
	}
	s.joint = ""
	s.Pending = new(check.Correct(s.Setup.Source, *answer.Choice))
	return nil
}

func (s *State) applyConditions(answer Answer) {
	if answer.Step != StepRepeats {
		s.Temperature = answer.Temperature
	}
	if answer.Pressure != "" {
		s.Pressure = answer.Pressure
	}
	if answer.Repeats > 0 {
		s.repeats = answer.Repeats
		s.Reused = answer.Reuse
		s.auger = answer.Auger
		s.closing = answer.Closing
	}
	if answer.Surveys {
		clear(s.foils)
	}
}

// applyPair begins the next pair of a drift study, or ends the study.
func (s *State) applyPair(answer Answer) {
	if answer.Reply != Done {
		s.answered[StepConclude] = true
		return
	}
	s.forgetDirtyFoils()
	s.startSeries(PhaseStudy)
}

func (s *State) applyPlacing(answer Answer) {
	switch {
	case answer.Reply == Done:
		s.placed = answer.Metal
		s.countPlacement()
	case answer.Reply == Again:
		s.repeatSeries()
	case answer.Stage != "":
		// A survey was skipped.
		s.markFoil(answer.Metal, answer.Stage, waived)
	default:
		// The confirming measurement was skipped.
		s.series++
		s.judged = true
	}
}

func (s *State) countPlacement() {
	s.placements++
	s.measuredHere = nil
}

// applyCleaning takes in the operator's decision about a foil that was not shown to be clean.
func (s *State) applyCleaning(answer Answer) {
	switch {
	case answer.Reply != Again:
		s.markFoil(answer.Metal, answer.Stage, accepted)
	case s.wasSurveyTooNoisy():
		known := s.foils[answer.Metal]
		*known.at(answer.Stage) = unsurveyed
		known.attempts++
		s.foils[answer.Metal] = known
	default:
		s.applySputtering(answer)
	}
}

func (s *State) applySputtering(answer Answer) {
	delete(s.foils, answer.Metal)
	s.sputtered[answer.Metal] = true
	// Sputtering changes the count rate, so the foil's peaks are sized again.
	maps.DeleteFunc(s.peaks, func(line calc.Line, _ plan.Peak) bool { return line.Metal() == answer.Metal })
	// The answer also says that the foil is back in place.
	s.countPlacement()
	if answer.Stage == After {
		s.startSeries(s.phase)
	}
}

func (s *State) applyOvernight(answer Answer) {
	s.overnight = false
	s.dayStart = s.Updated
	s.placed = ""
	clear(s.peaks)
	clear(s.searches)
	if answer.Reply == Done {
		clear(s.foils)
	}
	// Half a pair from another day says nothing about today's scale.
	if s.phase != PhaseRounds && !s.judged {
		s.startSeries(s.phase)
	}
}
