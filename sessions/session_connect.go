package sessions

import (
	"context"
	"errors"

	"example.com/xpscal/instrument"
)

// Connect changes where spectra come from, or with the same connection, opens it anew.
func (s *Session) Connect(ctx context.Context, connection Connection) error {
	s.turn.Lock()
	defer s.turn.Unlock()
	if s.group != nil && connection.Instrument == Manual {
		return errGroupNeedsInstrument
	}
	s.disconnect()
	for _, session := range s.everyOpen() {
		if err := session.connect(ctx, connection); err != nil {
			return err
		}
	}
	return nil
}

// Disconnect leaves the instrument safe and releases it, until the next scan.
func (s *Session) Disconnect() {
	s.turn.Lock()
	defer s.turn.Unlock()
	s.disconnect()
}

func (s *Session) connect(ctx context.Context, connection Connection) error {
	if s.group == nil {
		s.disconnect()
	}
	if err := s.openLink(ctx, connection); err != nil {
		s.disconnect()
		return err
	}
	// A simulator starts afresh, so its foils are cleaned as the log says.
	s.bench.practise(func(p instrument.Practice) {
		for metal := range s.state.sputtered {
			p.Sputter(metal)
		}
	})
	return nil
}

// openLink opens the instrument, and logs the link if it is a new one.
func (s *Session) openLink(ctx context.Context, connection Connection) error {
	header := s.state.Header
	setup := s.state.Setup
	setup.Connection = connection
	link, simulated, err := s.bench.open(ctx, setup, s.history.including(s.state, s.path), header.Time, s.store.Now)
	if err != nil {
		return err
	}
	if link.Feed == FeedLive && simulated != header.Simulated {
		return errors.New("simulated and real scans cannot share a session")
	}
	if link == s.state.Link {
		return nil
	}
	return s.do(Event{Type: EventConnection, Connection: &link})
}

func (s *Session) ensureConnected(ctx context.Context) error {
	if s.bench.device != nil {
		return nil
	}
	return s.connect(ctx, s.state.Link.Connection)
}
