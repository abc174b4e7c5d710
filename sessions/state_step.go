package sessions

import (
	"slices"

	"example.com/xpscal/calc"
	"example.com/xpscal/instrument"
)

// Step says what comes next.
func (s State) Step() Step {
	step := s.nextStep()
	step.Phase = s.phase
	return step
}

func (s State) nextStep() Step {
	kind := s.Header.Kind
	switch {
	case s.Outcome != "":
		return Step{Kind: StepDone}
	case s.overnight:
		return Step{Kind: StepOvernight}
	case !kind.measures():
		return Step{Kind: StepDone}
	case kind == KindCalibration:
		return s.calibrationStep()
	case !s.answered[StepPrepare]:
		return Step{Kind: StepPrepare}
	case kind == KindStudy:
		return s.studyStep()
	}
	return s.errorStep()
}

// unanswered is the first of the steps that has had no answer.
func (s State) unanswered(kinds ...StepKind) (Step, bool) {
	for _, kind := range kinds {
		if !s.answered[kind] {
			return Step{Kind: kind}, true
		}
	}
	return Step{}, false
}

func (s State) calibrationStep() Step {
	if step, due := s.unanswered(StepSamples, StepMount, StepClean); due {
		return step
	}
	if step, due := s.unanswered(StepSettings, StepOperate, StepRoute); due {
		// The surveys belong to the cleaning, so they come first (8.3.1).
		for _, metal := range s.Foils() {
			if survey, due := s.surveyStep(metal, Before); due {
				return survey
			}
		}
		return step
	}
	switch {
	case s.phase != PhaseRounds && s.repeats == 0:
		return Step{Kind: StepRepeats}
	case s.phase != PhaseRounds:
		return s.errorStep()
	case s.Rounds == nil:
		return s.seriesStep()
	case !s.answered[StepRepeatability]:
		return Step{Kind: StepRepeatability}
	}
	return Step{Kind: StepLinearity}
}

// errorStep is the next step of finding the calibration error and correcting it (8.10 to 8.12).
func (s State) errorStep() Step {
	switch {
	case !s.judged:
		return s.seriesStep()
	case !s.answered[StepResult]:
		return Step{Kind: StepResult}
	case s.Pending != nil && s.Pending.TouchesInstrument():
		return Step{Kind: StepAdjust}
	case s.Pending != nil:
		return Step{Kind: StepJudge}
	case s.offersCorrection():
		return Step{Kind: StepCorrect}
	case s.asksInterval():
		return Step{Kind: StepInterval}
	}
	return Step{Kind: StepJudge}
}

// offersCorrection is true after each check, apart from one that has confirmed a correction.
func (s State) offersCorrection() bool {
	if s.answered[StepCorrect] {
		return false
	}
	return s.phase != PhaseConfirm || s.LastCheck().Botched()
}

func (s State) asksInterval() bool {
	return s.Header.Kind == KindCalibration && !s.Header.IntervalKnown && !s.answered[StepInterval]
}

func (s State) studyStep() Step {
	switch {
	case s.answered[StepConclude] && s.Study != nil && !s.answered[StepInterval]:
		return Step{Kind: StepInterval}
	case s.answered[StepConclude]:
		return Step{Kind: StepJudge}
	case !s.answered[StepPair]:
		return Step{Kind: StepPair}
	}
	return s.seriesStep()
}

// seriesStep is the first scan that the current series lacks.
func (s State) seriesStep() Step {
	lines := s.Lines()
	rounds := s.seriesLength()
	measured := make([]int, len(lines))
	for i, line := range lines {
		measured[i] = len(s.Positions(line))
	}
	for round := 1; round <= rounds; round++ {
		for i, line := range lines {
			if measured[i] < round {
				return s.measuringStep(line, round)
			}
			metal := line.Metal()
			leavesFoil := i == len(lines)-1 || lines[i+1].Metal() != metal
			if round < rounds || !leavesFoil || !s.endsWithSurvey(metal) {
				continue
			}
			if survey, due := s.surveyStep(metal, After); due {
				return survey
			}
		}
	}
	return Step{Kind: StepJudge}
}

// measuringStep is the scan of a line, or the survey that its foil needs first.
func (s State) measuringStep(line calc.Line, round int) Step {
	if survey, due := s.surveyStep(line.Metal(), Before); due {
		return survey
	}
	return s.approach(Step{Purpose: instrument.Measure, Line: line, Round: round, Of: s.seriesLength()})
}

// endsWithSurvey reports whether a foil's last scan in this series is followed
// by the 3 % test. Gold and copper have theirs after 8.10. A check with one
// scan of each foil has just surveyed it.
func (s State) endsWithSurvey(metal calc.Metal) bool {
	switch {
	case s.foils[metal].before == waived:
		return false
	case s.phase == PhaseRounds:
		return metal == calc.Silver
	case s.phase == PhaseError:
		return s.Header.Kind == KindCalibration || s.repeats > 1 || s.closing
	}
	return false
}

func (s State) surveyStep(metal calc.Metal, stage Stage) (Step, bool) {
	known := s.foils[metal]
	step := Step{Kind: StepUnclean, Purpose: instrument.Survey, Line: metal.MainLine(), Stage: stage}
	switch *known.at(stage) {
	case unsurveyed:
		return s.approach(step), true
	case unclean:
		return step, true
	}
	return Step{}, false
}

// approach puts before a live scan what it needs: the foil in place, and the peak found.
func (s State) approach(scan Step) Step {
	scan.Kind = StepScan
	if s.Link.Feed != FeedLive {
		return scan
	}
	_, isFound := s.peaks[scan.Line]
	// Each repeat needs the foil positioned afresh (8.7.1).
	isRepeat := scan.Purpose == instrument.Measure && slices.Contains(s.measuredHere, scan.Line)
	switch {
	case s.placed != scan.Line.Metal() || isRepeat:
		scan.Kind = StepPlace
	case !isFound:
		scan.Purpose = instrument.Search
	}
	return scan
}
