package sessions

import (
	"cmp"
	"fmt"
	"path/filepath"
	"slices"
	"time"

	"example.com/xpscal/calc"
)

// trendWindow is how far back a trend looks, so that it follows the seasons (8.14.3).
const trendWindow = 183 * day

// History is all of one setup's sessions, in the order that they were begun.
// A simulated setup has a History of its own, even under a real setup's name.
type History struct {
	Dir       string
	Simulated bool
	Sessions  []Summary
}

// Setup is the setup as it was last used.
func (h History) Setup() Setup {
	var setup Setup
	for _, session := range slices.Backward(h.Sessions) {
		if setup.Name == "" {
			setup = session.Setup
		}
		if session.Setup.Name != "" && !session.FromFiles {
			setup.Connection = session.Setup.Connection
			break
		}
	}
	return setup
}

// Name is the setup's name, or its folder's when no log can be read.
func (h History) Name() string { return cmp.Or(h.Setup().Name, filepath.Base(h.Dir)) }

// Path is where a session's log is.
func (h History) Path(session Summary) string { return filepath.Join(h.Dir, session.File) }

// Session finds a session by number.
func (h History) Session(number int) (Summary, error) {
	if i := slices.IndexFunc(h.Sessions, func(s Summary) bool { return s.Number == number }); i >= 0 {
		return h.Sessions[i], nil
	}
	return Summary{}, fmt.Errorf("the setup %q has no session %d; xpscal log lists them", h.Name(), number)
}

// Open lists the sessions that can be resumed, the latest first. A later
// calibration or a repair overtakes any; a later check overtakes all but a study.
func (h History) Open() []Summary {
	var open []Summary
	var checked, studied bool
	for _, session := range slices.Backward(h.Sessions) {
		overtaken := checked
		switch session.Kind {
		case KindRepair:
			return open
		case KindStudy:
			overtaken, studied = studied, true
		case KindCheck, KindCalibration:
			checked = true
		default:
			continue
		}
		if session.Outcome == "" && session.Damage == "" && !overtaken {
			open = append(open, session)
		}
		if session.Kind == KindCalibration && len(session.Entries) > 0 {
			return open
		}
	}
	return open
}

// Entries lists what happened to the setup, in order of time.
func (h History) Entries() []Entry {
	var entries []Entry
	for _, session := range h.Sessions {
		entries = append(entries, session.Entries...)
	}
	slices.SortStableFunc(entries, func(a, b Entry) int { return a.Time.Compare(b.Time) })
	return entries
}

// Before is the history without session number and those begun after it.
func (h History) Before(number int) History {
	h.Sessions = slices.DeleteFunc(slices.Clone(h.Sessions), func(s Summary) bool { return s.Number >= number })
	return h
}

// with puts in a session's present state, in place of what its log showed earlier.
func (h History) with(state State, path string) History {
	summary := summarise(Log{Path: path, State: state}, nil)
	summary.Number = state.Header.Number
	h.Sessions = slices.Clone(h.Sessions)
	if i := slices.IndexFunc(h.Sessions, func(s Summary) bool { return s.Number == summary.Number }); i >= 0 {
		h.Sessions[i] = summary
	} else {
		h.Sessions = append(h.Sessions, summary)
	}
	return h
}

func (h History) nextNumber() int {
	if latest := last(h.Sessions); latest != nil {
		return latest.Number + 1
	}
	return 1
}

// stretches splits the recent drift at each correction. Of points close in
// time it keeps the last, so that a day of hourly pairs counts once.
func stretches(entries []Entry) [][]calc.DriftPoint {
	if len(entries) == 0 {
		return nil
	}
	end := entries[len(entries)-1].Time
	all := [][]calc.DriftPoint{nil}
	add := func(at time.Time, drift calc.Offsets) {
		if end.Sub(at) > trendWindow {
			return
		}
		points, point := &all[len(all)-1], calc.DriftPoint{Months: months(at.Sub(end)), Drift: drift}
		if previous := last(*points); previous != nil && point.Months-previous.Months < months(workingDay) {
			*points = (*points)[:len(*points)-1]
		}
		*points = append(*points, point)
	}
	for _, entry := range entries {
		switch {
		case entry.Repair != "":
			all = [][]calc.DriftPoint{nil}
		case entry.Correction != nil:
			all = append(all, nil)
			add(entry.Correction.Measured, calc.Offsets{})
		case entry.Check != nil:
			if entry.Check.Botched() {
				all = append(all, nil)
			}
			add(entry.Time, entry.Check.Drift)
			if entry.Check.Adjusted {
				all = append(all, nil)
			}
		}
	}
	return all
}

func months(d time.Duration) float64 { return d.Hours() / 24 / calc.DaysPerMonth }

// later adds months, up to a century.
func later(t time.Time, months float64) time.Time {
	return t.Add(time.Duration(min(months, 1200) * calc.DaysPerMonth * float64(day)))
}
