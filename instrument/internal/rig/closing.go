package rig

import (
	"context"
	"errors"
	"fmt"
	"time"

	"example.com/xpscal/instrument"
	"example.com/xpscal/instrument/internal/wire"
)

// closingTime bounds the wait for a reply to a closing step that sets no
// timeout of its own.
const closingTime = 600 * time.Millisecond

// Close implements instrument.Instrument. It runs every closing step, whatever
// became of the ones before, and reports those that failed.
func (r *Rig) Close() error {
	if r.closed {
		return nil
	}
	r.closed = true
	defer r.release()
	var failures []error
	dead := map[string]bool{}
	for _, step := range r.profile.Steps.Close {
		var err error
		switch {
		case step.Sleep != "":
			time.Sleep(step.pause.fixed)
		case dead[step.Port]:
			// It may still hear, but its answer is not worth another wait.
			_ = r.links[step.Port].send(step.text.fill(0, 0))
		default:
			err = r.links[step.Port].closeWith(step)
		}
		if err != nil {
			dead[step.Port] = errors.Is(err, wire.ErrSilent) || errors.Is(err, wire.ErrLost)
			failures = append(failures, r.blame(step, &values{}, err))
		}
	}
	if len(failures) > 0 {
		return fmt.Errorf("%w, so check the rig by hand: %w", instrument.ErrNotSafe, errors.Join(failures...))
	}
	return nil
}

func (r *Rig) release() {
	for _, link := range r.links {
		link.conn.Close()
	}
}

// closeWith runs one closing step. A link that has dropped is opened once more,
// since the device behind it may still have its output on.
func (l *link) closeWith(s *step) error {
	err := l.tryClosing(s)
	if !errors.Is(err, wire.ErrLost) {
		return err
	}
	l.conn.Close()
	ctx, cancel := context.WithTimeout(context.Background(), closingTime)
	defer cancel()
	if l.open(ctx) != nil {
		return err
	}
	return l.tryClosing(s)
}

func (l *link) tryClosing(s *step) error {
	limit := closingTime
	if s.Timeout != "" {
		limit = s.limit.fixed
	}
	for began := time.Now(); ; time.Sleep(wire.Backoff(time.Since(began))) {
		if l.owed.IsZero() {
			l.conn.Discard()
		}
		if err := l.send(s.text.fill(0, 0)); err != nil || !s.reads() {
			return err
		}
		reply, err := l.conn.Line(context.Background(), l.RecvEnd, began.Add(limit))
		if err == nil && !l.owed.IsZero() {
			l.owed = time.Time{}
			reply, err = l.conn.Line(context.Background(), l.RecvEnd, began.Add(limit))
		}
		if err != nil {
			return err
		}
		if _, done, err := s.judge(reply); done || err != nil {
			return err
		}
		if time.Since(began) > limit {
			return fmt.Errorf("still not done after %s", limit)
		}
	}
}
