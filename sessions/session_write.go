package sessions

import (
	"encoding/json"
	"errors"
	"fmt"

	"example.com/xpscal/sessions/internal/journal"
)

// ErrNotSaved means that the log could not be written, as on a full disk. The
// state is as it was, and the action can be tried again.
var ErrNotSaved = errors.New("the log cannot be written, so this step is not saved")

// commit puts a draft on disk in one piece.
func (s *Session) commit() (err error) {
	if s.lock, err = lock(s.history.Dir); err != nil {
		return err
	}
	current, err := readHistory(s.history.Dir, s.history.Simulated)
	if err != nil {
		return err
	}
	if current.nextNumber() != s.state.Header.Number {
		return errors.New("another xpscal has just added to this setup; try again")
	}
	if s.writer, err = journal.Create(s.path, s.held); err != nil {
		return fmt.Errorf("%w: %w", ErrNotSaved, err)
	}
	s.held, s.holding = nil, false
	s.publish()
	return nil
}

// atomically stores all that work writes, or none of it.
func (s *Session) atomically(work func() error) error {
	if s.holding {
		return work()
	}
	before := s.state
	s.holding = true
	err := work()
	lines := s.held
	s.held, s.holding = nil, false
	if err == nil {
		err = s.save(lines)
	}
	if err != nil {
		s.state = before
		return err
	}
	s.publish()
	return nil
}

func (s *Session) save(lines []journal.Line) error {
	if len(lines) == 0 {
		return nil
	}
	if s.writer == nil {
		return fmt.Errorf("%w: the session is closed", ErrNotSaved)
	}
	if err := s.writer.Append(lines); err != nil {
		return fmt.Errorf("%w: %w", ErrNotSaved, err)
	}
	return nil
}

// write folds events into the state and holds their lines for saving.
func (s *Session) write(events ...Event) error {
	s.state = s.state.detached()
	for _, event := range events {
		event.Seq, event.Time = s.state.Seq+1, s.store.now()
		object, err := json.Marshal(event)
		if err == nil {
			err = s.state.apply(event)
		}
		if err != nil {
			return err
		}
		line := journal.Seal(s.state.Hash, object)
		s.held, s.state.Hash = append(s.held, line), line.Hash
	}
	return nil
}

// do saves events together with the verdicts that follow from them.
func (s *Session) do(events ...Event) error {
	return s.atomically(func() error {
		for err := s.write(events...); ; err = s.write(events...) {
			if err == nil {
				events, err = s.consequence()
			}
			if err != nil || events == nil {
				return err
			}
		}
	})
}
