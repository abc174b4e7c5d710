package sessions

import (
	"errors"
	"fmt"
	"reflect"
	"slices"
	"strings"
)

// ErrNoReason means that something was to be withdrawn or accepted without a reason.
var ErrNoReason = errors.New("the record needs a reason")

func checkReason(reason string) (string, error) {
	reason = strings.TrimSpace(reason)
	if reason == "" {
		return "", ErrNoReason
	}
	return reason, nil
}

func (s *Session) signature() Signature {
	return Signature{By: s.state.Operator(), At: s.store.now(), In: s.state.Header.Number}
}

// Withdraw records that an earlier session no longer counts. Every state,
// correction and due date is then what it would have been without that session,
// except that a work function which was really changed needs a new check.
func (st *Store) Withdraw(request Request, withdrawal Withdrawal) (*Session, error) {
	reason, err := checkReason(withdrawal.Reason)
	if err != nil {
		return nil, err
	}
	return st.record(request, KindWithdrawal, func(s *Session) error {
		target, err := s.history.standingSession(withdrawal.Session)
		if err != nil {
			return err
		}
		if withdrawal.WorkFunctionUntouched && !target.ChangesWorkFunction() {
			return fmt.Errorf("session %d records no change of work function", target.Number)
		}
		withdrawal.Reason = reason
		withdrawal.Signature = s.signature()
		if err := s.do(Event{Type: EventWithdrawal, Withdrawal: &withdrawal}); err != nil {
			return err
		}
		return s.checkNameIsFree()
	})
}

// Accept records that a person takes the doubtful measurements of an earlier session to be sound.
func (st *Store) Accept(request Request, number int, reason string) (*Session, error) {
	reason, err := checkReason(reason)
	if err != nil {
		return nil, err
	}
	return st.record(request, KindAcceptance, func(s *Session) error {
		if _, err := s.history.standingSession(number); err != nil {
			return err
		}
		if !slices.Contains(s.history.Doubtful(), number) {
			return fmt.Errorf("session %d has no doubt that can be accepted", number)
		}
		acceptance := Acceptance{Session: number, Reason: reason, Signature: s.signature()}
		return s.do(Event{Type: EventAcceptance, Acceptance: &acceptance})
	})
}

// Accept records that the operator takes the session's latest verdicts to be sound.
func (s *Session) Accept(reason string) error {
	s.turn.Lock()
	defer s.turn.Unlock()
	reason, err := checkReason(reason)
	if err != nil {
		return err
	}
	if s.state.Outcome != "" || len(s.state.Checks)+len(s.state.Verdicts) == 0 {
		return errors.New("this session has no verdict that can be accepted now")
	}
	return s.do(s.acceptance(reason))
}

func (s *Session) acceptance(reason string) Event {
	return Event{Type: EventAcceptance, Acceptance: &Acceptance{Reason: reason, Signature: s.signature()}}
}

// EditSetup puts right what was left unstated or mistyped. The fields of changes
// that are not zero replace the setup's, its name among them. A new δ, and
// request.Precision, hold from request.Date or from now; the rest hold for all dates.
func (st *Store) EditSetup(request Request, changes Setup, reason string) (*Session, error) {
	changes.Name = strings.TrimSpace(changes.Name)
	request.edits = changes
	original, err := st.HistoryFor(request)
	if err != nil {
		return nil, err
	}
	return st.record(request, KindSetup, func(s *Session) error {
		before := s.history.At(s.state.Header.dated())
		isSamePrecision := request.Precision == nil || reflect.DeepEqual(request.Precision, before.Precision)
		if isSamePrecision && reflect.DeepEqual(before.Setup, s.state.Setup) {
			return fmt.Errorf("that changes nothing: the setup %q is like that already", before.Setup.Name)
		}
		if err := s.history.checkEdit(before, s.state); err != nil {
			return err
		}
		if err := original.checkParting(changes.Spectrometer, reason); err != nil {
			return err
		}
		change := SetupChange{Before: before.Setup, Reason: strings.TrimSpace(reason)}
		if err := s.do(Event{Type: EventSetup, SetupChange: &change}); err != nil {
			return err
		}
		return s.checkNameIsFree()
	})
}

// checkEdit refuses settings that the measurements on record contradict.
func (h History) checkEdit(before Standing, edit State) error {
	for _, fact := range h.Timeline() {
		if fact.Weight != Sound && fact.Weight != Doubtful {
			continue
		}
		if mismatch := fact.evidence().mismatch(edit.Setup); mismatch != nil {
			return fmt.Errorf("session %d would no longer be this setup's: %w; "+
				"withdraw that session first, or make a new setup", fact.Session, mismatch)
		}
	}
	known := before.basis.precision
	if known != nil && edit.Header.Precision == nil && edit.Setup.Delta != before.Setup.Delta {
		return known.Check(edit.Setup.Delta)
	}
	return nil
}

// checkNameIsFree refuses what would give the setup the name of another.
func (s *Session) checkNameIsFree() error {
	name := s.history.including(s.state, s.path).Name()
	other, err := s.store.HistoryOf(name, s.history.Simulated)
	if err != nil {
		return err
	}
	if len(other.Sessions) > 0 && other.Dir != s.history.Dir {
		return fmt.Errorf("another setup has the name %q; rename that one first", other.Name())
	}
	return nil
}

// RetireSetup takes a setup out of use from request.Date, or from now. Its
// records stay, and spectra from before then can still be corrected.
func (st *Store) RetireSetup(request Request, reason string) (*Session, error) {
	return st.record(request, KindSetup, func(s *Session) error {
		if err := s.history.At(s.store.now()).checkInUse(); err != nil {
			return err
		}
		change := SetupChange{Before: s.state.Setup, Retires: true, Reason: strings.TrimSpace(reason)}
		return s.do(Event{Type: EventSetup, SetupChange: &change})
	})
}

func (s Standing) checkInUse() error {
	if retired := s.basis.retired; retired != nil {
		return fmt.Errorf("the setup %q was retired on %s; to use it again, withdraw its session %d",
			s.Setup.Name, dayOf(retired.Time), retired.Session)
	}
	return nil
}
