package sessions

import (
	"errors"
	"os"
	"slices"

	"example.com/xpscal/instrument"
)

var errSimulatedScan = errors.New("this scan is simulated, and the session already has real ones")

// admit keeps a simulator's export from counting towards a real setup. A session
// that has measured nothing yet turns out to be a rehearsal, and moves among the
// simulated ones.
func (s *Session) admit(spectrum instrument.Spectrum) error {
	switch {
	case !spectrum.Simulated() || s.state.Header.Simulated:
		return nil
	case s.holding || slices.ContainsFunc(s.state.Scans, func(scan Scan) bool { return scan.Problem == "" }):
		return errSimulatedScan
	}
	twin, err := s.simulatedTwin()
	if err != nil {
		twin.Close()
		return err
	}
	twin.stopAnnouncing()
	err = os.Remove(s.path)
	s.lock.release()
	s.history = twin.history
	s.state = twin.state
	s.path = twin.path
	s.lock = twin.lock
	s.writer = twin.writer
	s.publish()
	return err
}

// simulatedTwin stores the session so far as a simulated one.
func (s *Session) simulatedTwin() (*Session, error) {
	// The clock was queried when this session began, and a scan must not wait for an answer.
	store := *s.store
	store.QueryClock = nil
	twin := newSession(&store)
	header := s.state.Header
	request := Request{
		Kind: header.Kind, Setup: header.Setup, Operator: header.Operator, Date: header.Date, Precision: header.Precision,
		run: header.Run,
	}
	if err := s.restoreLog(); err != nil {
		return twin, err
	}
	log, err := ReadLog(s.path)
	if err != nil {
		return twin, err
	}
	link := Link{Connection: header.Setup.Connection, Feed: header.Feed}
	if err := twin.start(request, link, true); err != nil {
		return twin, err
	}
	if err := twin.write(log.Events...); err != nil {
		return twin, err
	}
	return twin, twin.commit()
}

func anySimulated(items []Item) bool {
	return slices.ContainsFunc(items, func(item Item) bool { return item.Spectrum != nil && item.Spectrum.Simulated() })
}
