package sessions

import (
	"fmt"
	"path/filepath"
	"slices"
)

// History is all of one setup's sessions, in the order that they were begun.
// A simulated setup has a History of its own, even under a real setup's name.
type History struct {
	Dir       string
	Simulated bool
	Sessions  []Summary

	// store is where it was read, and faults what was found wrong then.
	store  *Store
	faults []Fault
	// highest is the last session that is known to have had a log.
	highest int
	// vouchedUpTo is that session when only another setup knows of it, or else 0.
	vouchedUpTo int
	// copies are the folders beside Dir that hold the same setup.
	copies []string
	// kin is the other setups of its spectrometer.
	kin kin
}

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
	for _, session := range slices.Backward(h.standingSessions()) {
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
		if session.Outcome == "" && session.Damage == "" && !overtaken && !h.repairedAfter(session.Started) {
			open = append(open, session)
		}
		if session.Kind == KindCalibration && len(session.Entries) > 0 {
			return open
		}
	}
	return open
}

// Before is the history without session number and those begun after it.
func (h History) Before(number int) History {
	h.Sessions = slices.DeleteFunc(slices.Clone(h.Sessions), func(s Summary) bool { return s.Number >= number })
	return h
}

// including puts in a session's present state, in place of what its log showed earlier.
func (h History) including(state State, path string) History {
	summary := summarise(Log{Path: path, State: state}, nil)
	summary.Number = state.Header.Number
	h.Sessions = slices.Clone(h.Sessions)
	if i := slices.IndexFunc(h.Sessions, func(s Summary) bool { return s.Number == summary.Number }); i >= 0 {
		summary.links = h.Sessions[i].links
		h.Sessions[i] = summary
	} else {
		h.Sessions = append(h.Sessions, summary)
	}
	return h
}

func (h History) nextNumber() int {
	if latest := last(h.Sessions); latest != nil {
		return max(latest.Number, h.highest) + 1
	}
	return 1
}
