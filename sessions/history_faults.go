package sessions

import (
	"fmt"
	"slices"
	"time"
)

// Fault is something that is wrong with one of a setup's logs.
type Fault struct {
	Code    DoubtCode
	Session int
	// Cure is empty when that of the code serves.
	Text, Cure string
	// From is the earliest moment that the log can bear on. It is zero when any can be.
	From time.Time
}

// Faults lists what is wrong with the logs, for the judge to weigh.
func (h History) Faults() []Fault {
	var faults []Fault
	for i := range h.Sessions {
		if session := &h.Sessions[i]; session.Damage != "" {
			faults = append(faults, Fault{
				Code:    DoubtDamagedLog,
				Session: session.Number,
				Text:    fmt.Sprintf("the log of session %d is damaged: %s", session.Number, session.Damage),
				From:    h.earliest(*session),
			})
		}
	}
	for _, number := range h.Missing() {
		faults = append(faults, Fault{
			Code:    DoubtMissingLog,
			Session: number,
			Text:    fmt.Sprintf("the log of session %d is missing, and may have held a correction or a repair", number),
		})
	}
	return faults
}

func (h History) damage() []string {
	var damage []string
	for i := range h.Sessions {
		if text := h.Sessions[i].Damage; text != "" {
			damage = append(damage, text)
		}
	}
	return damage
}

// earliest is the first time that the readable part of a log is about. It can
// lie long before the day on which the log was written.
func (h History) earliest(session Summary) time.Time {
	log, _ := ReadLog(h.Path(session))
	times := []time.Time{log.State.Header.dated()}
	for _, scan := range log.State.Scans {
		times = append(times, scan.Measured)
	}
	for _, entry := range session.Entries {
		times = append(times, entry.Time)
	}
	return slices.MinFunc(times, time.Time.Compare)
}
