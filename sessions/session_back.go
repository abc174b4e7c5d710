package sessions

import (
	"errors"
	"fmt"
	"slices"

	"example.com/xpscal/instrument"
)

// EventBack takes back the operator's last decision. The decision stays in the log.
const EventBack EventType = "back"

// Discarded is the outcome of a session that was opened by mistake. It counts for nothing.
const Discarded Outcome = "discarded"

// Back names the first line of the decision that is taken back.
type Back struct {
	Seq int `json:"seq"`
}

// Retreat says where going back leads, and what it undoes besides an answer.
type Retreat struct {
	To Step
	// Reopens is true when the session has ended.
	Reopens bool
	// Correction is one that is then no longer adopted, or nil.
	Correction *Adoption
}

// remember keeps the state before each decision of a person, until something is
// measured or judged. Nothing that was measured can be stepped back over.
func (s *State) remember(event Event) {
	switch event.Type {
	case EventAnswer:
		if event.Answer == nil || event.Answer.Unattended || event.Answer.MovedBy != "" {
			s.earlier = nil
			return
		}
		s.keepEarlier()
	case EventInterval:
		s.keepEarlier()
	case EventCorrection:
		// Any other correction follows from the answer before it.
		if event.Correction != nil && event.Correction.TouchesInstrument() && !s.Unattended {
			s.keepEarlier()
		}
	case EventBack, EventDeviation, EventStudy, EventEnd,
		EventNote, EventFault, EventConnection, EventDrop, EventHandover:
		// These follow from a decision, or stand apart from the procedure.
	default:
		s.earlier = nil
	}
}

func (s *State) keepEarlier() {
	if s.Header.Run != nil {
		// The decision is in the logs of the other setups too.
		return
	}
	earlier := s.detached()
	s.earlier = &earlier
}

func (s *State) applyBack(back Back) error {
	if s.earlier == nil {
		return fmt.Errorf("the decision of event %d cannot be taken back", back.Seq)
	}
	present := *s
	*s = s.earlier.detached()
	// Copies of the state that was left still share these lists.
	s.Deviations = slices.Clip(s.Deviations)
	s.Corrections = slices.Clip(s.Corrections)

	s.Seq = present.Seq
	s.Updated = present.Updated
	s.Hash = present.Hash
	s.Link = present.Link
	s.Setup.Connection = present.Setup.Connection
	s.Notes = present.Notes
	s.Handovers = present.Handovers
	s.dropped = present.dropped
	s.placements = present.placements
	return nil
}

// Retreat is false when there is no decision to take back.
func (s State) Retreat() (Retreat, bool) {
	if s.earlier == nil {
		return Retreat{}, false
	}
	retreat := Retreat{To: s.earlier.Step(), Reopens: s.Outcome != ""}
	if len(s.Corrections) > len(s.earlier.Corrections) {
		retreat.Correction = s.LastCorrection()
	}
	return retreat, true
}

// GoBack takes back the last decision. If that was a change of work function,
// the caller must have made sure that the instrument is as it was before.
func (s *Session) GoBack() error {
	s.turn.Lock()
	defer s.turn.Unlock()
	retreat, ok := s.state.Retreat()
	if !ok {
		return errors.New("there is no step to go back to: what was measured stays")
	}
	correction := retreat.Correction
	// Energies may have been corrected by it since.
	if correction != nil && (s.isFollowed() || s.store.now().Sub(s.state.adoptedAt) > workingDay) {
		return errors.New(
			"this correction has been in force for some time; withdraw the session on the setup's page instead",
		)
	}
	if err := s.do(Event{Type: EventBack, Back: &Back{Seq: s.state.earlier.Seq + 1}}); err != nil {
		return err
	}
	if correction != nil {
		s.bench.practise(func(p instrument.Practice) { p.RaiseWorkFunction(-correction.Knob) })
	}
	return nil
}

// isFollowed reports whether the setup has a later session.
func (s *Session) isFollowed() bool { return s.history.nextNumber() > s.state.Header.Number+1 }

// CanBeDiscarded is true until the session has a verdict. After that it can only
// be withdrawn, with a reason.
func (s State) CanBeDiscarded() bool {
	return s.Outcome == "" && len(s.Checks) == 0 && len(s.Verdicts) == 0
}

// Discard ends a session that was opened by mistake. Its log stays, and says that
// it has withdrawn itself.
func (s *Session) Discard() error {
	s.turn.Lock()
	defer s.turn.Unlock()
	open := s.everyOpen()
	hasResult := func(session *Session) bool { return !session.state.CanBeDiscarded() }
	if hasResult(s) || slices.ContainsFunc(open, hasResult) {
		return errors.New("this session has a result, so it can only be withdrawn, on the setup's page")
	}
	for _, session := range open {
		withdrawal := Withdrawal{
			Session:   session.state.Header.Number,
			Reason:    "opened by mistake",
			Signature: session.signature(),
		}
		if err := session.do(
			Event{Type: EventWithdrawal, Withdrawal: &withdrawal},
			Event{Type: EventEnd, End: Discarded},
		); err != nil {
			return err
		}
	}
	return nil
}

// isDiscarded reports whether the setup itself was made by mistake: it has
// sessions, and all were discarded. It is then not listed, and its name is free.
func (h History) isDiscarded() bool {
	counts := func(session Summary) bool { return session.Outcome != Discarded || session.Damage != "" }
	return len(h.Sessions) > 0 && !slices.ContainsFunc(h.Sessions, counts)
}
