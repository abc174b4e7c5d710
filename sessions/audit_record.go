package sessions

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"slices"
	"strings"
	"time"

	"example.com/xpscal/sessions/internal/journal"
)

// ErrUnverified means that a log fails verification, so its figures are not to be quoted.
var ErrUnverified = errors.New("the log fails verification, so no record is made from it")

// Record is a verified session, with the setup as it stood at the session's
// last line. Nothing that is logged later changes it.
type Record struct {
	Log   Log
	Audit Audit
	// History leaves out the entries of logs that fail verification.
	History  History
	Standing Standing
	// Today is the whole history as it is now, which may have withdrawn or
	// accepted the session since, or have changed what it rests on.
	Today History
}

// Record verifies a session and gathers what its report shows. It does not use the index.
func (h History) Record(number int) (Record, error) {
	if _, err := h.Session(number); err != nil {
		return Record{}, err
	}
	fresh, audits, err := h.verify()
	if err != nil {
		return Record{}, err
	}
	own := slices.IndexFunc(audits, func(a Audit) bool { return a.Session == number })
	if own < 0 {
		return Record{}, fmt.Errorf("the log of session %d: %w", number, fs.ErrNotExist)
	}
	record := Record{Audit: audits[own], History: History{Dir: h.Dir, Simulated: h.Simulated}, Today: h}
	// A loss that is on the record is no problem for Verify, but its log is still not whole.
	if problems := cmp.Or(strings.Join(record.Audit.Problems, "\n"), fresh.Sessions[own].Damage); problems != "" {
		return Record{}, fmt.Errorf("session %d: %w:\n%s", number, ErrUnverified, problems)
	}
	record.Log, err = ReadLog(record.Audit.Path)
	if err != nil {
		return Record{}, err
	}
	for _, fault := range fresh.faults {
		if fault.Code == DoubtLostLog && fault.Session < number {
			record.History.faults = append(record.History.faults, fault)
		}
	}
	record.gather(audits)
	return record, nil
}

func (r *Record) gather(audits []Audit) {
	state := r.Log.State
	for _, audit := range audits {
		log, _ := ReadLog(audit.Path)
		// A drift study may have outlasted sessions that were begun after it.
		began := log.State.Header.Time
		hadBegun := !began.IsZero() && began.Before(state.Updated)
		if audit.Session > r.Audit.Session && !hadBegun {
			continue
		}
		if audit.Session != r.Audit.Session {
			log = log.until(state.Updated)
		}
		summary := summarise(log, nil)
		summary.links.Since = log.State.since()
		if len(audit.Problems) > 0 {
			summary.Damage = audit.Problems[0]
			summary.Entries = nil
		}
		r.History.Sessions = append(r.History.Sessions, summary)
	}
	moment := state.Updated
	for _, entry := range state.entries() {
		if entry.Time.After(moment) {
			moment = entry.Time
		}
	}
	r.Standing = r.History.At(moment)
}

// until is the log without the lines that were written after a moment.
func (l Log) until(moment time.Time) Log {
	end := slices.IndexFunc(l.Events, func(e Event) bool { return e.Time.After(moment) })
	if end < 0 {
		return l
	}
	earlier := Log{Path: l.Path, contents: journal.Contents{Lines: l.contents.Lines[:end+1]}}
	// These lines have been folded once without an error.
	_ = earlier.fold()
	return earlier
}

// AsLeft is the record with the setup as it stood after the session's own
// measurements. For a session that was entered late, that is long before its last line.
func (r Record) AsLeft() Record {
	entries := r.Log.State.entries()
	if len(entries) == 0 {
		return r
	}
	latest := slices.MaxFunc(entries, func(a, b Entry) int { return a.Time.Compare(b.Time) }).Time
	if latest.Before(r.Log.State.Header.Time) {
		r.Standing = r.History.At(latest)
	}
	return r
}
