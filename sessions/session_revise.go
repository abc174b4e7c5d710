package sessions

import (
	"errors"
	"slices"
	"strings"

	"example.com/xpscal/calc"
)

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
	reason = strings.TrimSpace(reason)
	if reason == "" {
		return errors.New("a scan is set aside only with a reason")
	}
	return s.do(Event{Type: EventAside, Aside: &Aside{Seq: seq, Reason: reason}})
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
	return s.do(Event{Type: EventDelta, Delta: &DeltaChange{From: s.state.Setup.Delta, To: delta}})
}
