package sessions

import (
	"encoding/json"
	"errors"
	"fmt"
	"path/filepath"

	"example.com/xpscal/sessions/internal/journal"
)

// ErrNotSaved means that the log could not be written, as on a full disk. The
// state is as it was, and the action can be tried again.
var ErrNotSaved = errors.New("the log cannot be written, so this step is not saved")

func notSaved(cause error) error { return fmt.Errorf("%w: %w", ErrNotSaved, explainAccess(cause)) }

// do saves events together with the verdicts that follow from them.
func (s *Session) do(events ...Event) error {
	return s.atomically(func() error {
		for {
			if err := s.write(events...); err != nil {
				return err
			}
			following, err := s.consequence()
			if err != nil {
				return err
			}
			if len(following) == 0 {
				return nil
			}
			events = following
		}
	})
}

// write folds events into the state and holds their lines for saving.
func (s *Session) write(events ...Event) error {
	s.state = s.state.detached()
	for _, event := range events {
		event.Seq = s.state.Seq + 1
		event.Time = s.store.now()
		event.Vouches = nil
		if event.Seq == s.resumed.seq {
			event.Vouches = s.resumed.vouches
		}
		object, err := json.Marshal(event)
		if err != nil {
			return err
		}
		if err := s.state.apply(event); err != nil {
			return err
		}
		line := journal.Seal(s.state.Hash, object)
		s.held = append(s.held, line)
		s.state.Hash = line.Hash
	}
	return nil
}

// atomically stores all that work writes, or none of it.
func (s *Session) atomically(work func() error) error {
	if s.holding {
		// A draft or an outer transaction will store the lines.
		return work()
	}
	if err := s.restoreLog(); err != nil {
		return err
	}
	return s.transact(work)
}

func (s *Session) transact(work func() error) error {
	before := s.state
	s.holding = true
	err := work()
	lines := s.takeHeld()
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

// takeHeld ends a draft or a transaction, and returns its lines.
func (s *Session) takeHeld() []journal.Line {
	lines := s.held
	s.held = nil
	s.holding = false
	return lines
}

// save adds lines to the log.
func (s *Session) save(lines []journal.Line) error {
	if len(lines) == 0 {
		return nil
	}
	if s.writer == nil {
		return notSaved(errors.New("the session is closed"))
	}
	if err := s.lock.renew(); err != nil {
		return notSaved(err)
	}
	if err := s.writer.Append(lines); err != nil {
		return notSaved(err)
	}
	return nil
}

// restoreLog undoes what other programs have done to the lock and the log since
// the last step, and notes that in the log.
func (s *Session) restoreLog() error {
	if s.writer == nil {
		return nil
	}
	if err := s.lock.renew(); err != nil {
		return notSaved(err)
	}
	restored, err := s.writer.Restore()
	if errors.Is(err, journal.ErrForked) {
		return notSaved(fmt.Errorf("%w; quit, and run xpscal status", err))
	}
	if err != nil {
		return notSaved(err)
	}
	if restored.Harm == journal.Unharmed || s.state.Outcome != "" {
		return nil
	}
	note := fmt.Sprintf("Another program had %s this log while it was in use. It was written again, and nothing was lost.",
		restored.Harm)
	if restored.Kept != "" {
		note += " The changed file is kept as " + filepath.Base(restored.Kept) + "."
	}
	s.bench.say(note)
	return s.transact(func() error { return s.write(Event{Type: EventNote, Text: note}) })
}

// admitWriter refuses to add to logs that cannot all be read, and queries a
// clock that does not fit them. It returns any notes for the log.
func (st *Store) admitWriter(history History, kind Kind) ([]Event, error) {
	if err := history.checkReadable(); err != nil {
		return nil, err
	}
	return st.queryClock(history, kind)
}

// commit puts a draft on disk in one piece.
func (s *Session) commit() error {
	if err := s.lockDraft(); err != nil {
		return err
	}
	return s.storeDraft()
}

func (s *Session) lockDraft() error {
	if err := s.store.watch(Progress{Work: Saving}); err != nil {
		return err
	}
	held, err := lock(s.history.Dir)
	if err != nil {
		return err
	}
	s.lock = held
	current, err := s.history.Reload()
	if err != nil {
		return err
	}
	if current.nextNumber() != s.state.Header.Number {
		return errors.New("another xpscal has just added to this setup; try again")
	}
	return nil
}

func (s *Session) storeDraft() error {
	writer, err := journal.Create(s.path, s.held)
	if err != nil {
		return notSaved(err)
	}
	s.writer = writer
	s.takeHeld()
	s.publish()
	return nil
}

// releaseLog looks at the log a last time, and lets go of it.
func (s *Session) releaseLog() {
	writer := s.writer
	s.writer = nil
	s.holding = false
	if writer != nil && s.lock.renew() == nil {
		// Nobody is left to hear of a failure. The next reader of the folder names it.
		_, _ = writer.Restore()
		// This renews the index, and the faults that the session may have put right.
		if history, err := s.history.Reload(); err == nil {
			s.history = history
			s.publish()
		}
	}
	if s.lock != nil {
		s.lock.release()
		s.lock = nil
	}
}
