package sessions

import (
	"errors"
	"fmt"
	"slices"

	"example.com/xpscal/calc/plan"
	"example.com/xpscal/instrument"
)

// apply folds one event into the state. It takes the log's word for every
// position and verdict, and never asks what step was due, so that old logs keep
// opening when the procedure or the mathematics is refined. Verify does the recomputing.
//
// It works out only two things that no line holds and no result rests on: the
// estimate of a peak that plans the next sweep, and the correction that is Pending.
func (s *State) apply(event Event) error {
	if event.Seq != s.Seq+1 {
		return fmt.Errorf("event %d follows event %d", event.Seq, s.Seq)
	}
	s.remember(event)
	s.Seq = event.Seq
	s.Updated = event.Time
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
		s.Link = *event.Connection
		s.Setup.Connection = s.Link.Connection
	case kind == EventDelta && event.Delta != nil:
		s.applyDelta(*event.Delta)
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

func (s *State) applyDelta(change DeltaChange) {
	s.Setup.Delta = change.To
	s.DeltaChanges = append(s.DeltaChanges, change)
	s.withdrawRounds()
}

func (s *State) applyResult(event Event) error {
	switch kind := event.Type; {
	case kind == EventRounds && event.Rounds != nil:
		return s.applyRounds(*event.Rounds)
	case kind == EventCheck && event.Check != nil && event.Check.hasBothLines():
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
		known.noteSurvey(scan.Stage, scan.Cleanliness.Verdict, s.Link.Feed == FeedLive)
	case scan.Position != nil:
		s.measuredHere = append(slices.Clip(s.measuredHere), scan.Line)
		known.after = unsurveyed
		if estimate, ok := s.peaks[scan.Line]; ok && scan.Spectrum != nil {
			s.peaks[scan.Line] = plan.Refine(estimate, scan.sweep(), *scan.Position)
		}
	}
	s.foils[metal] = known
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
	s.Scans[index].Aside = aside.Reason
	s.placed = ""
	if s.phase == PhaseRounds {
		s.withdrawRounds()
	} else if s.judged && len(s.Checks) > 0 {
		// The last check rested on that scan.
		s.Checks = slices.Clone(s.Checks[:len(s.Checks)-1])
		s.judged = false
		s.answered[StepPair] = true
	}
	return nil
}

func (s *State) applyCorrection(adoption Adoption) {
	s.adoptedAt = s.Updated
	s.Corrections = append(s.Corrections, adoption)
	s.Pending = nil
	s.answered[StepCorrect] = true
	if adoption.TouchesInstrument() {
		// The peaks have moved, and perhaps not the way that was meant.
		clear(s.peaks)
	}
	if adoption.Unproven {
		s.startSeries(PhaseConfirm)
	}
}
