package sessions

import (
	"errors"
	"fmt"

	"example.com/xpscal/calc"
	"example.com/xpscal/instrument"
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
	answer.Step = step.Kind
	answer.Stage = step.Stage
	if step.Line != "" {
		answer.Metal = step.Line.Metal()
	}
	if err := s.completeAnswer(&answer); err != nil {
		return err
	}
	events := []Event{{Type: EventAnswer, Answer: &answer}}
	if deviation, ok := s.state.departure(answer); ok {
		events = append(events, Event{Type: EventDeviation, Deviation: &deviation})
	}
	if outcome := answer.outcome(); outcome != "" {
		events = append(events, Event{Type: EventEnd, End: outcome})
	}
	if err := s.do(events...); err != nil {
		return err
	}
	if s.state.sputtered[answer.Metal] {
		s.bench.practise(func(p instrument.Practice) { p.Sputter(answer.Metal) })
	}
	return nil
}

// outcome is how an answer ends its session, or "" when the session goes on.
func (a Answer) outcome() Outcome {
	switch {
	case a.Reply != Stop:
		return ""
	case a.Step == StepPair:
		// A drift study still has its findings and its interval to come.
		return ""
	case a.Step == StepUnclean:
		return Unclean
	}
	return Failed
}

// completeAnswer checks what an answer carries, and fills in the defaults.
func (s *Session) completeAnswer(answer *Answer) error {
	if answer.Temperature != nil && !isRoomTemperature(*answer.Temperature) {
		return fmt.Errorf("%g is no room temperature in °C", *answer.Temperature)
	}
	if answer.Auger && s.state.Setup.Source != calc.MonoAl {
		return errors.New("the photon energy is measured only for a monochromator (X2.5)")
	}
	switch {
	case answer.Step == StepPrepare && s.state.Header.Kind == KindStudy:
		answer.Repeats = 1
	case answer.Step == StepPrepare || answer.Step == StepRepeats:
		return s.state.completeRepeats(answer)
	case answer.Step == StepCorrect && answer.Reply == Done:
		return s.checkChoice(answer.Choice)
	default:
		answer.Repeats = 0
		answer.Reuse = 0
		answer.Choice = nil
	}
	return nil
}

func isRoomTemperature(celsius float64) bool { return celsius > -20 && celsius < 60 }

// mostRepeats is the largest m of 8.10.2.
const mostRepeats = 2

// leastRepeats is the smallest m that σR allows (8.10.2).
func (s State) leastRepeats() int { return s.Precision().Repeats(s.Setup.Delta) }

func (s State) completeRepeats(answer *Answer) error {
	if answer.Repeats == 0 {
		answer.Repeats = s.leastRepeats()
	}
	if answer.Repeats < s.leastRepeats() || answer.Repeats > mostRepeats {
		return fmt.Errorf("m = %d will not do: it is 1 or 2, and 2 when σR is over δ/8 (8.10.2)", answer.Repeats)
	}
	mostReused := 0
	if s.Rounds != nil && s.Link.Feed == FeedManual {
		mostReused = answer.Repeats
	}
	if answer.Reuse < 0 || answer.Reuse > mostReused {
		return errors.New("the seven rounds can serve for 8.10 only when they came from files or a table")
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
			return fmt.Errorf("these measurements date from %s, before the check, correction or repair of %s, so %w",
				dayOf(measured), dayOf(fact.Time), ErrSuperseded)
		}
		if fact.Correction != nil && isLate && fact.Time.Equal(measured) {
			return errSameDate(fact)
		}
	}
	return choice.Check()
}

func errSameDate(other Fact) error {
	return fmt.Errorf("session %d has the very same date, %s, and nothing says which came first; "+
		"give the time of day too, or withdraw that session", other.Session, dayOf(other.Time))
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
		knob = s.state.Pending.WorkFunctionChange
		if wrongWay {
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

// SetInterval answers 8.12 or ends a drift study. Months of 0 takes the proposal.
func (s *Session) SetInterval(interval Interval) error {
	s.turn.Lock()
	defer s.turn.Unlock()
	if s.state.Step().Kind != StepInterval {
		return errors.New("no interval is asked for at this step")
	}
	return s.setInterval(interval)
}
