package sessions

import (
	"errors"
	"fmt"
)

// Loss records that logs are missing, cut short or damaged for good.
type Loss struct {
	// First and Last are the sessions. They differ only for a row of missing logs.
	First int `json:"first"`
	Last  int `json:"last"`
	// Remains is the hash of the last whole line that is left, or empty. The
	// record does not cover what happens to those lines later.
	Remains string `json:"remains,omitempty"`
	Reason  string `json:"reason"`
}

// String says what is lost, without the reason.
func (l Loss) String() string {
	text := theLogsAre(l.First, l.Last) + " lost for good"
	if l.Remains != "" {
		return "part of " + text
	}
	return text
}

// RecordLoss records that no copy of a session's log can be had. The logs then
// verify again, with the loss named. The dates that the log may have been about
// stay in doubt. A missing log is recorded together with its missing neighbours.
func (st *Store) RecordLoss(request Request, number int, reason string) (*Session, error) {
	reason, err := checkReason(reason)
	if err != nil {
		return nil, err
	}
	return st.record(request, KindLoss, func(s *Session) error {
		// The index may not know of damage that left a log's size and time as they were.
		history, err := s.history.reread()
		if err != nil {
			return err
		}
		loss, err := history.lossOf(number)
		if err != nil {
			return err
		}
		loss.Reason = reason
		return s.do(Event{Type: EventLoss, Loss: &loss})
	})
}

// Losable lists the faults that RecordLoss takes.
func (h History) Losable() []Fault {
	var faults []Fault
	for _, fault := range h.Faults() {
		if fault.Code == DoubtMissingLog || fault.Code == DoubtCutLog || fault.Code == DoubtDamagedLog {
			faults = append(faults, fault)
		}
	}
	return faults
}

func (h History) lossOf(number int) (Loss, error) {
	for _, fault := range h.Losable() {
		if fault.isAbout(number) {
			loss := Loss{First: fault.firstSession(), Last: fault.Session}
			if session, err := h.Session(number); err == nil {
				loss.Remains = session.Hash
			}
			return loss, nil
		}
	}
	for _, fault := range h.Faults() {
		if fault.Code == DoubtLostLog && fault.isAbout(number) {
			return Loss{}, errors.New("that is on the record already: " + fault.Text)
		}
	}
	if h.has(DoubtForkedLog, number) {
		return Loss{}, fmt.Errorf("session %d has two logs, and neither is lost; xpscal verify says what to do", number)
	}
	if _, err := h.Session(number); err != nil {
		return Loss{}, err
	}
	return Loss{}, fmt.Errorf("no line of session %d is lost; to take a session back, withdraw it", number)
}

// recordedLoss is a loss, with the session that recorded it.
type recordedLoss struct {
	Loss
	by *Summary
}

// excuse turns a fault into a loss that is on the record. It bears on the same dates as before.
func (l recordedLoss) excuse(fault Fault) Fault {
	fault.Code = DoubtLostLog
	fault.Text = fmt.Sprintf("%s, as %s recorded on %s: %s", l.Loss, l.by.Operator, dayOf(l.by.Started), l.Reason)
	fault.through = min(fault.through, l.by.Number)
	return fault
}
