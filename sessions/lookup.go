package sessions

import (
	"path/filepath"
	"slices"
	"time"

	"example.com/xpscal/calc"
)

// Listed is Histories without the simulated setups that have a real one's name.
func (st *Store) Listed() ([]History, error) {
	all, err := st.Histories()
	seen := map[string]bool{}
	return slices.DeleteFunc(all, func(h History) bool {
		folder := filepath.Base(h.Dir)
		twin := seen[folder]
		seen[folder] = true
		return twin
	}), err
}

// Reload reads the history again, with whatever was recorded meanwhile.
func (h History) Reload() (History, error) { return readHistory(h.Dir, h.Simulated) }

// Reportable is the number of the latest session that measured and reached a
// verdict, or may have. Without one it is that of the last session.
func (h History) Reportable() int {
	for _, session := range slices.Backward(h.Sessions) {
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
	return began, began.State != now.State || began.Correction != now.Correction
}

// Advice is Table 2 for choosing an interval. Without a rate it takes the drift
// that the checks show, unless that is lost in the noise of a shorter watch than
// the present interval's own rate covers. It needs Precision.
func (s Standing) Advice(rate *float64) calc.Budget {
	switch {
	case rate != nil:
		return s.Precision.Budget(s.Setup.Delta, s.repeats(), rate)
	case s.Trend != nil && (s.Trend.Significant() || s.Interval == nil || s.Trend.Span >= s.Interval.Months):
		return s.Trend.Interval(*s.Precision, s.Setup.Delta, s.repeats())
	}
	return s.Watched(s.Table2())
}

// Watched caps a budget's proposal at the stretch that was watched, when its
// drift rate is the setup's own (8.13.2). The rate behind the present interval
// vouches for that interval, since it may have come from a short study.
func (s Standing) Watched(budget calc.Budget) calc.Budget {
	if budget.Intervals == nil {
		return budget
	}
	limits, span := *budget.Intervals, 0.0
	if s.Trend != nil {
		span = s.Trend.Span
	}
	switch {
	case s.Interval != nil && limits.Rate == s.Interval.Rate:
		limits.Proposed = min(limits.Proposed, max(span, s.Interval.Months))
	case s.Trend != nil && limits.Rate == s.Trend.Rates.Largest():
		limits.Proposed = min(limits.Proposed, span)
	}
	budget.Intervals = &limits
	return budget
}

// Photons lists the checks that measured the photon energy, up to a moment and
// since the last repair before it.
func (h History) Photons(moment time.Time) []Check {
	var checks []Check
	for _, entry := range h.Entries() {
		switch {
		case entry.Time.After(moment):
			return checks
		case entry.Repair != "":
			checks = nil
		case entry.Check != nil && entry.Check.Photon != nil:
			checks = append(checks, *entry.Check)
		}
	}
	return checks
}

// PhotonBetween is the uncertainty of the photon energy between calibrations
// (X2.5.7), from the year up to its last measurement. It is nil until there are two.
func (h History) PhotonBetween(moment time.Time) *float64 {
	checks := h.Photons(moment)
	var points []calc.PhotonPoint
	for _, check := range checks {
		if age := months(last(checks).Measured.Sub(check.Measured)); age <= 12 {
			points = append(points, calc.PhotonPoint{Months: -age, Photon: *check.Photon})
		}
	}
	if u95, ok := calc.PhotonBetween(points, h.At(moment).Months); ok {
		return &u95
	}
	return nil
}
