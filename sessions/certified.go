package sessions

import (
	"errors"
	"fmt"
	"io/fs"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"example.com/xpscal/sessions/internal/journal"
)

// ErrUnverified means that a log fails verification, so its figures are not to be quoted.
var ErrUnverified = errors.New("the log fails verification, so no record is made from it")

// shortestHash is 48 bits: no two lines of a lab's logs share as much by chance.
const shortestHash = 12

// Record is a verified session, with the setup as it stood at the session's
// last line. Nothing that is logged later changes it.
type Record struct {
	Log   Log
	Audit Audit
	// History leaves out the entries of logs that fail verification.
	History  History
	Standing Standing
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
	record := Record{Audit: audits[own], History: History{Dir: h.Dir, Simulated: h.Simulated}}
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

// Copies finds the setups whose logs lie in or under a folder, such as one that
// was handed to an auditor. It writes nothing there.
func Copies(dir string) ([]History, error) {
	var found []History
	// The separator makes the walk enter a folder that is named by a link.
	err := filepath.WalkDir(dir+string(filepath.Separator), func(path string, entry fs.DirEntry, err error) error {
		if err != nil || !entry.IsDir() {
			return err
		}
		history, err := Copy(path)
		if len(history.Sessions) > 0 {
			found = append(found, history)
		}
		return err
	})
	return found, err
}

// Copy is the history of the logs in one folder, read without an index.
func Copy(dir string) (History, error) {
	history := History{Dir: filepath.Clean(dir)}
	files, err := logFiles(dir)
	for _, file := range files {
		history.Sessions = append(history.Sessions, summarise(ReadLog(filepath.Join(dir, file))))
	}
	// One real log makes the folder a real setup's, in which a simulated log is a fault.
	history.Simulated = slices.ContainsFunc(history.Sessions, func(s Summary) bool { return s.Simulated }) &&
		!slices.ContainsFunc(history.Sessions, func(s Summary) bool { return !s.Simulated && s.Kind != "" })
	for i, summary := range history.Sessions {
		history.Sessions[i] = history.own(summary)
	}
	return history, err
}

// Sighting is the line of a log that has a given hash.
type Sighting struct {
	Path    string `json:"path"`
	Setup   string `json:"setup"`
	Session int    `json:"session"`
	// Line counts from 1. Later is the number of lines that came after it.
	Line  int `json:"line"`
	Later int `json:"later_lines"`
}

// ParseHash reads a hash, or its start, as it is copied from a report.
func ParseHash(text string) (string, error) {
	hash := strings.ToLower(strings.Join(strings.Fields(text), ""))
	if strings.Trim(hash, "0123456789abcdef") != "" || len(hash) < shortestHash || len(hash) > 64 {
		return "", fmt.Errorf("%q is not a log's hash: give its 64 characters (0 to 9 and a to f), or at least the first %d", text, shortestHash)
	}
	return hash, nil
}

// FindHash looks for a hash from ParseHash among the lines whose chain is
// whole. It returns nil when no log has it.
func (h History) FindHash(hash string) *Sighting {
	for _, session := range h.Sessions {
		// Lines before any damage still count.
		contents, _ := journal.Read(h.Path(session))
		if i := slices.IndexFunc(contents.Lines, func(line journal.Line) bool { return strings.HasPrefix(line.Hash, hash) }); i >= 0 {
			return &Sighting{Path: h.Path(session), Setup: h.Name(), Session: session.Number, Line: i + 1, Later: len(contents.Lines) - i - 1}
		}
	}
	return nil
}
