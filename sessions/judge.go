package sessions

import (
	"cmp"
	"slices"
	"time"

	"example.com/xpscal/calc"
)

// The states that a setup can be in, besides those of a check.
const (
	// Uncalibrated means that it has no calibration yet, or none since a repair.
	Uncalibrated calc.State = "uncalibrated"
	// Unfit means that its σR or ε does not meet δ.
	Unfit calc.State = "failed"
	// Due means that its interval has run out.
	Due calc.State = "due"
	// Unconfirmed means that a doubtful measurement would have changed its state
	// or its correction, or that it was adjusted and has not been measured since.
	Unconfirmed calc.State = "unconfirmed"
	// InDoubt is for a past date: the next measurement found it out of tolerance.
	InDoubt calc.State = "in_doubt"
	// Damaged means that a log that its state may rest on cannot be relied on.
	Damaged calc.State = "damaged"
	// Retired means that it has been taken out of use.
	Retired calc.State = "retired"
)

// Standing is a setup on one date.
type Standing struct {
	// Setup has the δ that applied then.
	Setup     Setup
	Simulated bool
	At        time.Time
	State     calc.State
	// Doubts lists all that is in doubt, the gravest first.
	Doubts []Doubt
	// Precision is σR and ε. It is nil when 8.7 has to be done.
	Precision *calc.Precision
	// Rounds is where Precision was measured. It is nil when Precision was declared.
	Rounds *Rounds
	// Check is the latest sound regular check, with its m and U95, or nil.
	// Deviations is how many kinds of deviation from the standard it has.
	Check      *Check
	Deviations int
	// Correction is the one in force, or nil.
	Correction *Adoption
	// Interval is the one chosen, or nil. Months is the one that Due follows:
	// provisional when none is chosen, and shorter when the drift demands it.
	Interval *Interval
	Months   float64
	// Due is zero when there is no check to count from. RoomUsed is true when
	// drift that was left uncorrected has brought it forward.
	Due      time.Time
	RoomUsed bool
	// Rate is the best known drift in eV per month, or nil.
	Rate *float64
	// Trend is nil until two checks lie apart in time.
	Trend *calc.Trend
	// Forecast is when the measured drift reaches the warning limit, or zero.
	Forecast time.Time
	// Repair is the latest repair or move, or nil.
	Repair *Entry
	// Reversed is true when a rise in this instrument's work-function field
	// has been seen to move the peaks up.
	Reversed bool
	// Damage lists the logs that cannot be read whole.
	Damage []string

	basis basis
}

// At is the one judge of a setup. It says what its state is at a moment, which
// correction and uncertainty apply, and what is in doubt. The answer depends on
// the dated facts alone, not on the order in which they were entered.
func (h History) At(moment time.Time) Standing {
	facts, basis := h.weigh()
	past, future := splitAt(facts, moment)
	for i := range past {
		basis.take(&past[i])
	}
	standing := basis.standing(moment)
	standing.Simulated = h.Simulated
	standing.Damage = h.damage()
	standing.schedule()
	standing.rule(h, future)
	return standing
}

func splitAt(facts []Fact, moment time.Time) (past, future []Fact) {
	i, _ := slices.BinarySearchFunc(facts, moment, func(fact Fact, moment time.Time) int {
		return cmp.Or(fact.Time.Compare(moment), -1)
	})
	return facts[:i], facts[i:]
}

// rule gives the setup the state of the first row that has a grave doubt.
func (s *Standing) rule(h History, future []Fact) {
	measured := s.measuredState()
	faults := h.Faults()
	rows := []struct {
		state  calc.State
		doubts []Doubt
	}{
		{Retired, s.retirement()},
		{Damaged, s.logDoubts(h, faults)},
		{Unconfirmed, s.faultDoubts(faults, false)},
		{Unconfirmed, s.adjustmentDoubts()},
		{Unconfirmed, s.measurementDoubts(measured)},
		{Unconfirmed, s.siblingDoubts(h)},
		{InDoubt, s.hindsightDoubts(measured, future)},
		{measured, s.stateDoubts(measured)},
	}
	s.State = calc.InCalibration
	s.Doubts = []Doubt{}
	for _, row := range rows {
		if s.State == calc.InCalibration && Gravest(row.doubts) != Quote {
			s.State = row.state
		}
		s.Doubts = append(s.Doubts, row.doubts...)
	}
	slices.SortStableFunc(s.Doubts, gravestFirst)
}

func gravestFirst(a, b Doubt) int {
	order := []Treatment{Refuse, Warn, Quote}
	return slices.Index(order, a.Treatment) - slices.Index(order, b.Treatment)
}

// measuredState is the state by the sound measurements alone.
func (s Standing) measuredState() calc.State {
	if s.basis.isUnfit() {
		return Unfit
	}
	if s.Check == nil {
		return Uncalibrated
	}
	state := calc.Judge(s.basis.worstD(s.Check.U95), s.Setup.Delta)
	if state == calc.InCalibration && !s.At.Before(s.Due) {
		return Due
	}
	return state
}

// Treatment says whether an energy measured at this moment may be quoted.
func (s Standing) Treatment() Treatment { return Gravest(s.Doubts) }

// Unconfirmed reports whether the instrument was changed in a way that no
// measurement has confirmed yet, or that one has disproved (8.11.3).
func (s Standing) Unconfirmed() bool { return s.basis.adjusted != nil || s.basis.isDisproved }
