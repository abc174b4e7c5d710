package sessions

import (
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
	summary, err := h.Session(number)
	if err != nil {
		return Record{}, err
	}
	audits, err := h.Verify()
	if err != nil {
		return Record{}, err
	}
	own := slices.IndexFunc(audits, func(a Audit) bool { return a.Path == h.Path(summary) })
	if own < 0 {
		return Record{}, fmt.Errorf("%s: %w", h.Path(summary), fs.ErrNotExist)
	}
	record := Record{Audit: audits[own], History: History{Dir: h.Dir, Simulated: h.Simulated}, Today: h}
	if problems := record.Audit.Problems; len(problems) > 0 {
		return Record{}, fmt.Errorf("session %d: %w:\n%s", number, ErrUnverified, strings.Join(problems, "\n"))
	}
	if record.Log, err = ReadLog(record.Audit.Path); err != nil {
		return Record{}, err
	}
	if own+1 < len(audits) && !follows(audits[own+1].Path, record.Log) {
		return Record{}, fmt.Errorf("session %d: %w:\nthe next session follows a line that %s no longer has", number, ErrUnverified, record.Log.Path)
	}
	record.gather(audits)
	return record, nil
}

// follows is false only for the very next session, begun after a line that log lacks.
func follows(nextPath string, log Log) bool {
	next, _ := ReadLog(nextPath)
	header := next.State.Header
	return header.Number != log.State.Header.Number+1 || header.Follows == "" ||
		slices.ContainsFunc(log.contents.Lines, func(line journal.Line) bool { return line.Hash == header.Follows })
}

func (r *Record) gather(audits []Audit) {
	state := r.Log.State
	for _, audit := range audits {
		log, _ := ReadLog(audit.Path)
		// A drift study may have outlasted sessions that were begun after it.
		if began := log.State.Header.Time; audit.Session > r.Audit.Session && (began.IsZero() || !began.Before(state.Updated)) {
			continue
		}
		if audit.Session != r.Audit.Session {
			log = log.until(state.Updated)
		}
		summary := summarise(log, nil)
		if len(audit.Problems) > 0 {
			summary.Damage, summary.Entries = audit.Problems[0], nil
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
