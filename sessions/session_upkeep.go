package sessions

import (
	"errors"
	"fmt"
	"strings"
	"time"
)

// record stores a session that measures nothing, whole or not at all.
func (st *Store) record(request Request, kind Kind, fill func(*Session) error) (*Session, error) {
	request.Kind = kind
	if kind != KindHistory {
		history, err := st.History(request.Setup.Name)
		if err != nil {
			return nil, err
		}
		request.Simulated = request.Simulated || history.Simulated
	}
	return st.storeWhole(request, func(s *Session) error {
		if err := fill(s); err != nil {
			return err
		}
		return s.do(Event{Type: EventEnd, End: Complete})
	})
}

// RecordRepair records a repair, move or modification, which sends every setup of
// the spectrometer back to 8.7 and ends its correction and its interval (8.6).
func (st *Store) RecordRepair(request Request, what string) (*Session, error) {
	if what = strings.TrimSpace(what); what == "" {
		return nil, errors.New("say what was repaired, moved or changed")
	}
	return st.record(request, KindRepair, func(s *Session) error {
		if err := s.history.checkRepairDate(s.state.Header.Date); err != nil {
			return err
		}
		for _, sibling := range s.history.Siblings() {
			if err := sibling.checkRepairDate(s.state.Header.Date); err != nil {
				return fmt.Errorf("%s: %w", sibling.Name(), err)
			}
		}
		return s.do(Event{Type: EventRepair, Text: what})
	})
}

func (h History) checkRepairDate(date time.Time) error {
	for _, fact := range h.Timeline() {
		// The judge would put the repair first, and leave that calibration standing.
		if fact.Weight == Sound && fact.isMeasurement() && fact.isLate && fact.Time.Equal(date) {
			return errSameDate(fact)
		}
	}
	return nil
}

// RecordInterval sets the time between calibrations, from request.Date or from
// now. Months of 0 takes the proposal for the rate.
func (st *Store) RecordInterval(request Request, interval Interval) (*Session, error) {
	return st.record(request, KindInterval, func(s *Session) error { return s.setInterval(interval) })
}
