package sessions

import (
	"context"
	"errors"
	"fmt"
	"time"

	"example.com/xpscal/calc"
)

// Mover is a sample changer. A log names it, but never supplies one, since
// other people can write to a log.
type Mover interface {
	// Name says in the log what moved the foil.
	Name() string
	// Move positions a foil afresh, and returns once it is in place.
	Move(ctx context.Context, foil calc.Metal) error
}

// UseMover has every positioning of a live session, or of its group, done by a
// sample changer. Acquire and Run then go on through StepPlace.
func (s *Session) UseMover(mover Mover) error {
	s.turn.Lock()
	defer s.turn.Unlock()
	for _, session := range s.everyOpen() {
		session.mover = mover
		// A session that is resumed cannot know what the changer has done meanwhile.
		if session.state.placed != "" {
			if err := session.do(Event{Type: EventMoved}); err != nil {
				return err
			}
		}
	}
	return nil
}

// move has the sample changer position the foil of a step. After a failure
// nothing is scanned, and the instrument is left safe.
func (s *Session) move(ctx context.Context, step Step, unattended bool) error {
	foil := step.Line.Metal()
	// The connection comes first: an instrument that another run is using must not lose its sample.
	if s.bench.device == nil {
		if err := s.connect(ctx, s.state.Link.Connection); err != nil {
			return err
		}
	}
	if s.group != nil {
		s.group.station.foil = ""
	}
	s.bench.say("moving to the " + foil.Name())
	s.bench.update(func(live *Live) { live.Moving = foil })
	err := s.mover.Move(ctx, foil)
	s.bench.update(func(live *Live) { live.Moving = "" })
	switch {
	case err != nil && ctx.Err() != nil:
		return ctx.Err()
	case err != nil:
		s.disconnect()
		err = fmt.Errorf("the sample changer did not position the %s: %w", foil.Name(), err)
		return errors.Join(err, s.do(Event{Type: EventFault, Text: err.Error()}))
	}
	return s.answer(Answer{Reply: Done, Unattended: unattended, MovedBy: s.mover.Name()})
}

// hasPairToAwait reports whether a drift study's next pair falls within the run's span.
func (p *autopilot) hasPairToAwait() bool {
	return p.choices.Span > 0 && p.queue == nil && !p.state.NextPair().After(p.began.Add(p.choices.Span))
}

// awaitPair begins the next pair when it is due. The instrument stays connected
// meanwhile, so that its source stays warm.
func (p *autopilot) awaitPair(ctx context.Context) error {
	if due := p.state.NextPair(); due.After(p.store.now()) {
		p.bench.say("waiting for the next pair, at " + minute(due))
		wait := p.choices.Wait
		if wait == nil {
			wait = p.store.waitUntil
		}
		if err := wait(ctx, due); err != nil {
			return err
		}
	}
	answer := Answer{Reply: Done, Unattended: true}
	if !p.paired {
		// The room's temperature was read once, when the run began.
		answer.Temperature = p.choices.Temperature
	}
	p.paired = true
	return p.answer(answer)
}

// waitUntil looks at the clock each minute, since a timer stands still while a computer sleeps.
func (st *Store) waitUntil(ctx context.Context, moment time.Time) error {
	for moment.After(st.now()) {
		select {
		case <-ctx.Done():
			return ctx.Err()
		case <-time.After(min(moment.Sub(st.now()), time.Minute)):
		}
	}
	return nil
}
