package sessions

import (
	"errors"
	"fmt"
	"maps"
	"slices"

	"example.com/xpscal/calc"
	"example.com/xpscal/calc/peak"
	"example.com/xpscal/calc/plan"
	"example.com/xpscal/instrument"
)

// surveyAttempts is how often a noisy survey is repeated before the operator is asked.
const surveyAttempts = 3

// apply folds one event into the state. It takes the log's word for every
// figure, and never asks what step was due, so that old logs keep opening when
// the procedure or the mathematics is refined. Verify does the recomputing.
func (s *State) apply(event Event) error {
	if event.Seq != s.Seq+1 {
		return fmt.Errorf("event %d follows event %d", event.Seq, s.Seq)
	}
	s.remember(event)
	s.Seq, s.Updated = event.Seq, event.Time
	switch kind := event.Type; {
	case kind == EventAnswer && event.Answer != nil:
		return s.applyAnswer(*event.Answer)
	case kind == EventScan && event.Scan != nil:
		s.applyScan(*event.Scan)
	case kind == EventFound && event.Found != nil:
		s.applyFound(*event.Found)
	case kind == EventAside && event.Aside != nil:
		return s.applyAside(*event.Aside)
	case kind == EventConnection && event.Connection != nil:
		s.Link, s.Setup.Connection = *event.Connection, event.Connection.Connection
	case kind == EventDelta && event.Delta != nil:
		s.Setup.Delta, s.DeltaChanges = event.Delta.To, append(s.DeltaChanges, *event.Delta)
		s.withdrawRounds()
	case kind == EventDrop && event.Drop != nil:
		s.applyDrop(*event.Drop)
	case kind == EventBack && event.Back != nil:
		return s.applyBack(*event.Back)
	case kind == EventHandover && event.Handover != nil:
		s.applyHandover(*event.Handover)
	case kind == EventShared && event.Shared != nil:
		s.Shared = append(s.Shared, *event.Shared)
	case kind == EventMoved:
		s.placed = ""
	case kind == EventOvernight:
		s.overnight = true
	case kind == EventDeviation && event.Deviation != nil:
		s.Deviations = append(s.Deviations, *event.Deviation)
	case kind == EventNote || kind == EventFault:
		s.Notes = append(s.Notes, event.Text)
	default:
		return s.applyResult(event)
	}
	return nil
}

func (s *State) applyResult(event Event) error {
	switch kind := event.Type; {
	case kind == EventRounds && event.Rounds != nil:
		return s.applyRounds(*event.Rounds)
	case kind == EventCheck && event.Check != nil && len(event.Check.Gold) > 0 && len(event.Check.Copper) > 0:
		s.applyCheck(*event.Check)
	case kind == EventCorrection && event.Correction != nil:
		s.applyCorrection(*event.Correction)
	case kind == EventStudy && event.Study != nil:
		s.Study = event.Study
	case kind == EventInterval && event.Interval != nil:
		s.Interval = event.Interval
		s.answered[StepInterval] = true
	case kind == EventSecondary && event.Secondary != nil:
		s.Secondaries = append(s.Secondaries, *event.Secondary)
	case kind == EventRepair && event.Text != "":
		s.Repair = event.Text
	case kind == EventWithdrawal && event.Withdrawal != nil:
		s.Withdrawal = event.Withdrawal
	case kind == EventAcceptance && event.Acceptance != nil:
		s.applyAcceptance(*event.Acceptance)
	case kind == EventSetup && event.SetupChange != nil:
		s.SetupChange = event.SetupChange
	case kind == EventLoss && event.Loss != nil:
		s.Loss = event.Loss
	case kind == EventEnd && event.End != "":
		s.Outcome = event.End
	default:
		return fmt.Errorf("an event of type %q is unknown or incomplete", event.Type)
	}
	return nil
}

func (s *State) applyRounds(rounds Rounds) error {
	if len(rounds.Series) != len(s.Setup.Lines()) {
		return errors.New("a verdict on seven rounds lacks a line")
	}
	rounds.grounds = s.groundsNow()
	s.Rounds = &rounds
	s.Verdicts = append(s.Verdicts, rounds)
	return nil
}

func (s *State) applyCheck(check Check) {
	check.grounds = s.groundsNow()
	s.Checks = append(s.Checks, check)
	s.judged = true
	s.forget(StepResult, StepCorrect, StepPair)
}

// applyAcceptance covers the latest seven rounds and the latest check.
func (s *State) applyAcceptance(acceptance Acceptance) {
	s.Acceptances = append(s.Acceptances, acceptance)
	// Copies of the state share its lists, so the acceptance is kept beside them.
	if rounds := last(s.Verdicts); rounds != nil {
		s.accepted[rounds.grounds.seq] = &acceptance
	}
	if check := s.LastCheck(); check != nil {
		s.accepted[check.grounds.seq] = &acceptance
	}
}

func (s *State) forget(steps ...StepKind) {
	for _, step := range steps {
		delete(s.answered, step)
	}
}

// startSeries begins a set of measurements, with the foils positioned afresh.
func (s *State) startSeries(phase Phase) {
	s.phase, s.series, s.judged, s.placed = phase, s.series+1, false, ""
	if phase == PhaseRounds {
		s.roundsSeries = s.series
		s.withdrawRounds()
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

func (s *State) withdrawRounds() {
	s.Rounds = nil
	s.forget(StepRepeatability, StepLinearity)
}

func (s *State) applyScan(scan Scan) {
	scan.Seq = s.Seq
	scan.Operator = s.Operator()
	s.Scans = append(s.Scans, scan)
	metal := scan.Line.Metal()
	known := s.foils[metal]
	switch {
	case scan.Problem != "":
		// The foil may be the wrong one, or the peak may have moved.
		s.placed = ""
		delete(s.peaks, scan.Line)
	case scan.Purpose == instrument.Search && scan.Spectrum != nil:
		s.searches[scan.Line] = append(slices.Clip(s.searches[scan.Line]), scan.sweep())
	case scan.Cleanliness != nil:
		known.judge(scan.Stage, scan.Cleanliness.Verdict, s.Link.Feed == FeedLive)
	case scan.Position != nil:
		s.measuredHere, known.after = append(slices.Clip(s.measuredHere), scan.Line), unsurveyed
		if estimate, ok := s.peaks[scan.Line]; ok && scan.Spectrum != nil {
			s.peaks[scan.Line] = plan.Refine(estimate, scan.sweep(), *scan.Position)
		}
	}
	s.foils[metal] = known
}

func (f *foil) judge(stage Stage, verdict peak.Verdict, canRepeat bool) {
	switch {
	case verdict == peak.Clean:
		*f.at(stage) = accepted
	case verdict == peak.CountLonger && canRepeat && f.attempts+1 < surveyAttempts:
		f.attempts++
	default:
		*f.at(stage) = unclean
	}
}

func (s *State) applyFound(found Found) {
	delete(s.searches, found.Line)
	if found.Peak == nil {
		s.placed = ""
		return
	}
	s.peaks[found.Line] = *found.Peak
}

func (s *State) applyAside(aside Aside) error {
	index := slices.IndexFunc(s.Scans, func(scan Scan) bool { return scan.Seq == aside.Seq })
	if index < 0 || aside.Reason == "" {
		return fmt.Errorf("scan %d cannot be set aside: there is no such scan, or no reason", aside.Seq)
	}
	s.Scans = slices.Clone(s.Scans)
	s.Scans[index].Aside, s.placed = aside.Reason, ""
	if s.phase == PhaseRounds {
		s.withdrawRounds()
	} else if s.judged && len(s.Checks) > 0 {
		s.Checks, s.judged = slices.Clone(s.Checks[:len(s.Checks)-1]), false
		s.answered[StepPair] = true
	}
	return nil
}

func (s *State) applyCorrection(adoption Adoption) {
	s.adoptedAt = s.Updated
	s.Corrections, s.Pending, s.answered[StepCorrect] = append(s.Corrections, adoption), nil, true
	if adoption.TouchesInstrument() {
		// The peaks have moved, and perhaps not the way that was meant.
		clear(s.peaks)
	}
	if adoption.Unproven {
		s.startSeries(PhaseConfirm)
	}
}

func (s *State) applyAnswer(answer Answer) error {
	s.Unattended = s.Unattended || answer.Unattended
	s.answered[answer.Step] = true
	if answer.MovedBy != "" && !slices.Contains(s.Movers, answer.MovedBy) {
		s.Movers = append(slices.Clip(s.Movers), answer.MovedBy)
	}
	switch answer.Step {
	case StepOperate, StepPrepare, StepRepeats, StepPair:
		s.applyConditions(answer)
	case StepPlace, StepScan:
		s.applyPlacing(answer)
	case StepUnclean:
		s.applyCleaning(answer)
	case StepOvernight:
		s.applyOvernight(answer)
	case StepRepeatability, StepLinearity:
		if answer.Reply == Again {
			s.forgetDirtyFoils()
			s.startSeries(PhaseRounds)
		} else if answer.Reply == Done && answer.Step == StepLinearity {
			s.startSeries(PhaseError)
		}
	case StepResult:
		if answer.Reply == Again {
			s.forgetDirtyFoils()
			s.Reused = 0
			s.startSeries(s.phase)
		}
	case StepCorrect:
		if answer.Choice != nil {
			if len(s.Checks) == 0 {
				return errors.New("a correction is chosen before any check")
			}
			pending := s.LastCheck().Correct(s.Setup.Source, *answer.Choice)
			s.joint = ""
			if answer.Joint != nil {
				pending = answer.Joint.correct(*s.LastCheck(), s.Setup.Source, *answer.Choice)
				s.joint = answer.Joint.ID
			}
			s.Pending = &pending
		}
	case StepAdjust:
		s.Pending = nil
		s.forget(StepCorrect)
	}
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
		s.repeats, s.Reused, s.auger, s.closing = answer.Repeats, answer.Reuse, answer.Auger, answer.Closing
	}
	if answer.Surveys {
		clear(s.foils)
	}
	if answer.Step == StepPair && answer.Reply == Done {
		s.forgetDirtyFoils()
		s.startSeries(PhaseStudy)
	} else if answer.Step == StepPair {
		s.answered[StepConclude] = true
	}
}

func (s *State) applyPlacing(answer Answer) {
	switch {
	case answer.Reply == Done:
		s.placed, s.placements, s.measuredHere = answer.Metal, s.placements+1, nil
	case answer.Reply == Again:
		s.Reused = 0
		s.startSeries(s.phase)
	case answer.Stage != "":
		known := s.foils[answer.Metal]
		*known.at(answer.Stage) = waived
		s.foils[answer.Metal] = known
	default:
		// The confirming measurement was skipped.
		s.series, s.judged = s.series+1, true
	}
}

func (s *State) applyCleaning(answer Answer) {
	known := s.foils[answer.Metal]
	if answer.Reply != Again {
		*known.at(answer.Stage) = accepted
		s.foils[answer.Metal] = known
		return
	}
	if latest := s.LastScan(); latest != nil && latest.Cleanliness != nil && latest.Cleanliness.Verdict == peak.CountLonger {
		*known.at(answer.Stage), known.attempts = unsurveyed, known.attempts+1
		s.foils[answer.Metal] = known
		return
	}
	// Sputtering changes the count rate. Pressing the key also says that the foil is back in place.
	delete(s.foils, answer.Metal)
	s.sputtered[answer.Metal] = true
	for _, line := range calc.Lines() {
		if line.Metal() == answer.Metal {
			delete(s.peaks, line)
		}
	}
	s.placements, s.measuredHere = s.placements+1, nil
	if answer.Stage == After {
		s.startSeries(s.phase)
	}
}

func (s *State) applyOvernight(answer Answer) {
	s.overnight, s.dayStart, s.placed = false, s.Updated, ""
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
