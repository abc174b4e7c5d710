package sessions

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"example.com/xpscal/calc"
	"example.com/xpscal/calc/peak"
	"example.com/xpscal/instrument"
)

const (
	notClean = "not_clean"
	noSurvey = "no_survey"
)

// Answer replies to the current step. Step, Metal and Stage are filled in.
func (s *Session) Answer(answer Answer) error {
	s.turn.Lock()
	defer s.turn.Unlock()
	return s.answer(answer)
}

func (s *Session) answer(answer Answer) error {
	answer.Joint = nil
	if s.group != nil {
		return s.group.answer(s, answer)
	}
	return s.answerAlone(answer)
}

func (s *Session) answerAlone(answer Answer) error {
	step := s.state.Step()
	if !s.state.allows(step, answer.Reply) {
		return fmt.Errorf("the step %s cannot be answered with %q", step, answer.Reply)
	}
	answer.Step, answer.Stage = step.Kind, step.Stage
	if step.Line != "" {
		answer.Metal = step.Line.Metal()
	}
	if err := s.complete(&answer); err != nil {
		return err
	}
	events := []Event{{Type: EventAnswer, Answer: &answer}}
	if deviation, ok := s.state.departure(answer); ok {
		events = append(events, Event{Type: EventDeviation, Deviation: &deviation})
	}
	if answer.Reply == Stop && answer.Step == StepUnclean {
		events = append(events, Event{Type: EventEnd, End: Unclean})
	} else if answer.Reply == Stop && answer.Step != StepPair {
		events = append(events, Event{Type: EventEnd, End: Failed})
	}
	if err := s.do(events...); err != nil {
		return err
	}
	if s.state.sputtered[answer.Metal] {
		s.bench.practise(func(p instrument.Practice) { p.Sputter(answer.Metal) })
	}
	return nil
}

// complete checks what an answer carries, and fills in the defaults.
func (s *Session) complete(answer *Answer) error {
	state := s.state
	if t := answer.Temperature; t != nil && !(*t > -20 && *t < 60) {
		return fmt.Errorf("%g is no room temperature in °C", *t)
	}
	if answer.Auger && state.Setup.Source != calc.MonoAl {
		return errors.New("the photon energy is measured only for a monochromator (X2.5)")
	}
	switch least := state.Precision().Repeats(state.Setup.Delta); {
	case answer.Step == StepPrepare && state.Header.Kind == KindStudy:
		answer.Repeats = 1
	case answer.Step == StepPrepare || answer.Step == StepRepeats:
		if answer.Repeats == 0 {
			answer.Repeats = least
		}
		if answer.Repeats < least || answer.Repeats > 2 {
			return fmt.Errorf("m = %d will not do: it is 1 or 2, and 2 when σR is over δ/8 (8.10.2)", answer.Repeats)
		}
		if answer.Reuse < 0 || answer.Reuse > answer.Repeats || answer.Reuse > 0 && (state.Rounds == nil || state.Link.Feed != FeedManual) {
			return errors.New("the seven rounds can serve for 8.10 only when they came from files or a table")
		}
	case answer.Step == StepCorrect && answer.Reply == Done:
		return s.checkChoice(answer.Choice)
	default:
		answer.Repeats, answer.Reuse, answer.Choice = 0, 0, nil
	}
	return nil
}

func (s *Session) checkChoice(choice *calc.Choice) error {
	if choice == nil {
		return errors.New("choose a way to correct")
	}
	// The instrument may have been changed under another setup since the check.
	if _, err := s.hearSiblings(); err != nil {
		return err
	}
	if s.state.LastCheck().Adjusted {
		return errors.New("the table shows that the instrument was adjusted after these measurements, " +
			"so a correction from them would not fit it; take the values as left, or measure again")
	}
	measured := s.state.LastCheck().Measured
	isLate := measured.Before(s.state.Header.Time)
	for _, fact := range s.history.Timeline() {
		if fact.Weight != Sound || fact.Session == s.state.Header.Number || fact.Interval != nil {
			continue
		}
		if fact.Time.After(measured) {
			return fmt.Errorf("these measurements date from %s, before the check, correction or repair of %s, so no new correction can rest on them; if the files' dates are wrong, give --date",
				dayOf(measured), dayOf(fact.Time))
		}
		if fact.Correction != nil && isLate && fact.Time.Equal(measured) {
			return errSameDate(fact)
		}
	}
	return choice.Check()
}

func errSameDate(other Fact) error {
	return fmt.Errorf("session %d has the very same date, %s, and nothing says which came first; give the time of day too, or withdraw that session",
		other.Session, dayOf(other.Time))
}

// departure is the deviation from the standard that an answer makes, if any.
func (s State) departure(answer Answer) (peak.Deviation, bool) {
	metal, when := answer.Metal.Name(), string(answer.Stage)
	switch {
	case answer.Reuse > 0:
		return peak.Deviation{
			Code: "rounds_reused", Cure: "Measure gold and copper afresh after the seven rounds.",
			Text: fmt.Sprintf("the last %d of the seven rounds also served for the calibration error (8.10)", answer.Reuse),
		}, true
	case answer.Reply != Skip:
	case answer.Step == StepUnclean:
		return peak.Deviation{
			Code: notClean, Cure: "Sputter the foil and measure again.",
			Text: fmt.Sprintf("the %s foil was not shown to be clean %s the measurements (8.3.1)", metal, when),
		}, true
	case answer.Step == StepOvernight:
		return peak.Deviation{
			Code: "not_cleaned_again", Cure: "Sputter the foils on each day of the work.",
			Text: "the work ran past one working day, and the foils were not cleaned again (8.3.2)",
		}, true
	case answer.Stage != "":
		return peak.Deviation{
			Code: noSurvey, Cure: "Give a survey of each foil.",
			Text: fmt.Sprintf("no survey of %s was judged %s the measurements (8.3.1)", metal, when),
		}, true
	case answer.Step == StepPlace || answer.Step == StepScan:
		return peak.Deviation{
			Code: "not_confirmed", Cure: "Run a check soon.",
			Text: "the correction was not confirmed by measuring again (8.11.3)",
		}, true
	}
	return peak.Deviation{}, false
}

// Adjusted records that the work function has been changed as asked. On a
// simulator it turns the knob, the wrong way if so told.
func (s *Session) Adjusted(wrongWay bool) error {
	s.turn.Lock()
	defer s.turn.Unlock()
	return s.adjusted(wrongWay)
}

func (s *Session) adjusted(wrongWay bool) error {
	if s.state.Step().Kind != StepAdjust {
		return errors.New("no change of work function is due")
	}
	knob := 0.0
	if s.state.HasKnobs() {
		if knob = s.state.Pending.WorkFunctionChange; wrongWay {
			knob = -knob
		}
	}
	if s.group != nil {
		return s.group.adjusted(s, knob)
	}
	if err := s.do(s.adoption(knob)); err != nil {
		return err
	}
	s.bench.practise(func(p instrument.Practice) { p.RaiseWorkFunction(knob) })
	return nil
}

// Removable lists the scans that can be set aside now: those of the current
// series, until the operator has accepted its verdict.
func (s State) Removable() []Scan {
	switch s.Step().Kind {
	case StepPlace, StepScan, StepRepeatability, StepLinearity, StepResult, StepPair:
		return s.Measurements()
	}
	return nil
}

// SetAside takes a scan out of the results, so that it is measured again.
func (s *Session) SetAside(seq int, reason string) error {
	s.turn.Lock()
	defer s.turn.Unlock()
	if !slices.ContainsFunc(s.state.Removable(), func(scan Scan) bool { return scan.Seq == seq }) {
		return errors.New("only a scan of the current series can be set aside")
	}
	if reason = strings.TrimSpace(reason); reason == "" {
		return errors.New("a scan is set aside only with a reason")
	}
	return s.do(Event{Type: EventAside, Aside: &Aside{seq, reason}})
}

// ChangeDelta judges the seven rounds against another tolerance limit.
func (s *Session) ChangeDelta(delta float64) error {
	s.turn.Lock()
	defer s.turn.Unlock()
	if s.state.Step().Phase != PhaseRounds || s.state.Outcome != "" {
		return errors.New("δ can be changed only until the linearity is accepted")
	}
	if err := calc.CheckDelta(delta); err != nil {
		return err
	}
	return s.do(Event{Type: EventDelta, Delta: &DeltaChange{s.state.Setup.Delta, delta}})
}

// SetInterval answers 8.12 or ends a drift study. Months of 0 takes the proposal.
func (s *Session) SetInterval(interval Interval) error {
	s.turn.Lock()
	defer s.turn.Unlock()
	if s.state.Step().Kind != StepInterval {
		return errors.New("no interval is asked for at this step")
	}
	return s.setInterval(interval)
}
