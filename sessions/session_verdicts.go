package sessions

import (
	"fmt"

	"example.com/xpscal/calc/peak"
)

// consequence is what the program itself has to record next, if anything.
func (s *Session) consequence() ([]Event, error) {
	state := s.state
	switch step := state.Step(); {
	case (step.Kind == StepPlace || step.Kind == StepScan) && s.store.now().Sub(state.dayStart) > workingDay:
		return []Event{{Type: EventOvernight}}, nil
	case step.Kind != StepJudge:
		return nil, nil
	case state.phase == PhaseRounds:
		rounds, err := state.judgeRounds()
		return []Event{{Type: EventRounds, Rounds: &rounds}}, err
	case state.answered[StepConclude] && state.Study == nil:
		study := state.Findings()
		return []Event{{Type: EventStudy, Study: &study}}, nil
	case !state.judged && !state.answered[StepConclude]:
		return s.judge(state.gather()), nil
	case state.Pending != nil:
		return []Event{s.adoption(0)}, nil
	}
	return []Event{{Type: EventEnd, End: Complete}}, nil
}

// judge assesses positions against the correction in force when they were measured.
func (s *Session) judge(check Check) []Event {
	history, setup := s.history.with(s.state, s.path), s.state.Setup
	check = check.against(history.At(check.Measured), setup.Delta).assess(setup.Source, setup.Delta, s.state.Precision())
	events := []Event{{Type: EventCheck, Check: &check}}
	if check.Suspect() {
		events = append(events, Event{Type: EventDeviation, Deviation: &peak.Deviation{
			Code: "suspect_slope", Cure: "Look for a typing slip or a wrong peak.",
			Text: fmt.Sprintf("gold is off by %+.3f eV but copper by %+.3f eV", check.Drift.Gold, check.Drift.Copper),
		}})
	}
	if apart := check.spread(); !check.Explains(apart) {
		events = append(events, Event{Type: EventDeviation, Deviation: &peak.Deviation{
			Code: "repeats_disagree", Cure: "Check the positioning and the warm-up, and measure again.",
			Text: fmt.Sprintf("two repeats of a line are %.3f eV apart, far more than σR = %.4f eV allows, so U95 may be too small", apart, check.SigmaR),
		}})
	}
	return events
}

// adoption records the pending correction, and whether it has to be confirmed.
func (s *Session) adoption(knob float64) Event {
	now := s.store.now()
	adoption := s.state.adopt(now)
	proven := s.history.with(s.state, s.path).At(now).proven[adoption.TouchesInstrument()]
	adoption.Unproven, adoption.Knob = !proven || s.state.LastCheck().Suspect(), knob
	return Event{Type: EventCorrection, Correction: &adoption}
}
