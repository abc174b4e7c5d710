package sessions

import (
	"reflect"
	"slices"
	"time"

	"example.com/xpscal/calc"
)

// Reload reads the history again, with whatever was recorded meanwhile.
func (h History) Reload() (History, error) { return h.source().readHistory(h.Dir, h.Simulated) }

// Reportable is the number of the latest session that measured and reached a
// verdict, or may have. Without one it is that of the last session.
func (h History) Reportable() int {
	for _, session := range slices.Backward(h.standingSessions()) {
		if session.Damage != "" || session.Kind.measures() && len(session.Entries) > 0 {
			return session.Number
		}
	}
	return h.nextNumber() - 1
}

// Missing lists the sessions that have no log although a later one has. Of a
// long gap it gives the last few.
func (h History) Missing() []int {
	const most = 5
	var missing []int
	previous := 0
	for _, session := range h.Sessions {
		for number := max(previous+1, session.Number-most); number < session.Number; number++ {
			missing = append(missing, number)
		}
		previous = session.Number
	}
	return missing
}

// Around gives the checks on either side of a moment. Either is nil when there
// is none, or when a repair lies between.
func (h History) Around(moment time.Time) (before, after *Entry) {
	for _, entry := range h.Entries() {
		switch future := entry.Time.After(moment); {
		case future && entry.Repair != "":
			return before, nil
		case future && entry.Check != nil:
			return before, &entry
		case entry.Repair != "":
			before = nil
		case entry.Check != nil:
			before = &entry
		}
	}
	return before, nil
}

// DayBegan is the standing just before the local day of a moment began, and
// whether its state or its correction differs from the moment's own.
func (h History) DayBegan(moment time.Time) (Standing, bool) {
	year, month, date := moment.Local().Date()
	began, now := h.At(time.Date(year, month, date, 0, 0, 0, 0, time.Local)), h.At(moment)
	return began, began.State != now.State || !reflect.DeepEqual(began.Correction, now.Correction)
}

// adopts reports whether any log, withdrawn or not, adopted a correction by some moment.
func (h History) adopts(correction calc.Correction, by time.Time) bool {
	if correction == (calc.Correction{}) {
		return true
	}
	for i := range h.Sessions {
		for _, entry := range h.Sessions[i].Entries {
			if entry.Correction != nil && entry.Correction.Correction == correction && !entry.Correction.Since.After(by) {
				return true
			}
		}
	}
	return false
}

// RoundsOf finds the latest seven rounds that gave a σR and ε, withdrawn or not. It is nil when none did.
func (h History) RoundsOf(precision calc.Precision) *Entry {
	for i := len(h.Sessions) - 1; i >= 0; i-- {
		for _, entry := range slices.Backward(h.Sessions[i].Entries) {
			if rounds := entry.Rounds; rounds != nil && (rounds.Precision == precision || rounds.usable() == precision) {
				return &entry
			}
		}
	}
	return nil
}
