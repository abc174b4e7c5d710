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
	// Unfit means that its last seven rounds failed on σR or ε.
	Unfit calc.State = "failed"
	// Due means that its interval has run out.
	Due calc.State = "due"
	// InDoubt is for a past date: the next check found it out of tolerance.
	InDoubt calc.State = "in_doubt"
	// Damaged means that a log that its state may rest on cannot be read.
	Damaged calc.State = "damaged"
)

// Standing is a setup on one date.
type Standing struct {
	// Setup has the δ that applied then.
	Setup     Setup
	Simulated bool
	At        time.Time
	State     calc.State
	// Precision is σR and ε. It is nil when 8.7 has to be done.
	Precision *calc.Precision
	// Rounds is where Precision was measured. It is nil when Precision was declared.
	Rounds *Rounds
	// Check is the latest regular check, with its m and U95, or nil.
	Check *Check
	// Correction is the one in force, or nil.
	Correction *Adoption
	// Interval is the one chosen, or nil. Months is the one that Due follows:
	// provisional when none is chosen, and shorter when the drift demands it.
	Interval *Interval
	Months   float64
	// Due is zero when there is no check to count from.
	Due time.Time
	// Trend is nil until two checks lie apart in time.
	Trend *calc.Trend
	// Forecast is when the trend reaches the warning limit, or zero.
	Forecast time.Time
	// Repair is the latest repair or move, or nil.
	Repair *Entry
	// Reversed is true when a rise in this instrument's work-function field
	// has been seen to move the peaks up.
	Reversed bool
	// Damage lists the logs that cannot be read whole.
	Damage []string

	// latest is the last check of any phase, and corrected is true when a
	// correction came after it. fresh is true until that correction is checked.
	latest           *Check
	corrected, fresh bool
	// disproved is true when the correction in force failed its confirmation.
	disproved    bool
	checkSession int
	// proven holds, by TouchesInstrument, the ways of correcting that were confirmed.
	proven map[bool]bool
}

// At is the setup's standing at a moment.
func (h History) At(moment time.Time) Standing {
	standing := Standing{Setup: h.Setup(), Simulated: h.Simulated, At: moment, State: Uncalibrated, proven: map[bool]bool{}}
	standing.Setup.Name = h.Name()
	entries := h.Entries()
	past, _ := slices.BinarySearchFunc(entries, moment, func(e Entry, t time.Time) int { return cmp.Or(e.Time.Compare(t), -1) })
	for _, entry := range entries[:past] {
		standing.take(entry)
	}
	if standing.Check != nil {
		standing.schedule(entries[:past])
		if standing.State == calc.InCalibration && !moment.Before(standing.Due) {
			standing.State = Due
		}
		if (standing.State == calc.InCalibration || standing.State == calc.Warning) && nextIsOut(entries[past:]) {
			standing.State = InDoubt
		}
	}
	for _, session := range h.Sessions {
		if session.Damage != "" {
			standing.Damage = append(standing.Damage, session.Damage)
			if session.Number >= standing.checkSession && !h.earliest(session).After(moment) {
				standing.State = Damaged
			}
		}
	}
	return standing
}

func (s *Standing) take(entry Entry) {
	switch {
	case entry.Repair != "":
		*s = Standing{
			Setup: s.Setup, Simulated: s.Simulated, At: s.At, Reversed: s.Reversed, proven: s.proven,
			State: Uncalibrated, Repair: &entry,
		}
	case entry.Rounds != nil:
		// The old check was judged with another σR, ε or δ.
		s.Rounds, s.Setup.Delta, s.Precision, s.Check, s.State = entry.Rounds, entry.Rounds.Delta, nil, nil, Unfit
		if entry.Rounds.Passed() {
			s.Precision, s.State = &entry.Rounds.Precision, Uncalibrated
		}
	case entry.Check != nil:
		s.takeCheck(entry)
	case entry.Correction != nil:
		s.Correction, s.corrected, s.fresh, s.disproved = entry.Correction, true, true, false
		if s.Check != nil {
			s.State = s.Check.Corrected()
		}
	case entry.Interval != nil:
		s.Interval = entry.Interval
	}
}

func (s *Standing) takeCheck(entry Entry) {
	check := entry.Check
	s.latest, s.corrected, s.fresh = check, false, false
	if check.Confirmation != "" {
		s.proven[check.InForce.TouchesInstrument()] = !check.Botched()
		s.disproved = check.Botched()
		s.Reversed = s.Reversed != (check.Confirmation == calc.Reversed)
	}
	if check.Phase == PhaseStudy {
		// A single pair can show that the scale has left its limits, but renews nothing.
		if s.Check != nil && (s.State == calc.InCalibration || check.State == calc.OutOfTolerance) {
			s.State = check.State
		}
		return
	}
	if s.Rounds != nil && s.Rounds.Precision != check.Precision {
		s.Rounds = nil
	}
	s.Check, s.checkSession, s.State = check, entry.Session, check.State
	s.Precision, s.Setup.Delta = &check.Precision, check.Delta
}

// schedule works out the next due date (8.12) and revises it by the trend (8.14.3).
func (s *Standing) schedule(entries []Entry) {
	s.Months = calc.ProvisionalInterval
	if s.Interval != nil {
		s.Months = s.Interval.Months
	}
	if trend, ok := calc.FitTrend(stretches(entries), s.Precision.SigmaR); ok {
		s.Trend = &trend
		drift := s.latest.Drift
		if s.corrected {
			drift = calc.Offsets{}
		}
		if left, evident := trend.MonthsToWarning(drift, s.Check.U95, s.Setup.Delta); evident && !s.latest.Adjusted {
			s.Forecast = later(s.latest.Measured, left)
			if limits := s.Table2().Intervals; s.Months > limits.Longest {
				s.Months = limits.Proposed
			}
		}
	}
	s.Due = later(s.Check.Measured, s.Months)
	// Drift that was left uncorrected has used up part of the interval.
	restarted := s.corrected || s.Check.Phase == PhaseConfirm
	if !restarted && !s.Forecast.IsZero() && s.Forecast.Before(s.Due) {
		s.Due = s.Forecast
	}
}

func nextIsOut(future []Entry) bool {
	for _, entry := range future {
		if entry.Check != nil {
			return entry.Check.State == calc.OutOfTolerance
		}
		if entry.Correction != nil || entry.Repair != "" {
			break
		}
	}
	return false
}

// Table2 is the setup's own Table 2, with the drift that its checks clearly
// show, or else the rate that its interval rests on. It needs Precision.
func (s Standing) Table2() calc.Budget {
	var rate *float64
	if s.Trend != nil && s.Trend.Significant() {
		observed := s.Trend.Rates.Largest()
		rate = &observed
	} else if s.Interval != nil {
		rate = &s.Interval.Rate
	}
	return s.Precision.Budget(s.Setup.Delta, s.repeats(), rate)
}

// Proposal is the interval that the checks so far support (8.14.3), or nil.
func (s Standing) Proposal() *calc.Intervals {
	if s.Trend == nil {
		return nil
	}
	return s.Trend.Interval(*s.Precision, s.Setup.Delta, s.repeats()).Intervals
}

func (s Standing) repeats() int {
	if s.Check != nil {
		return s.Check.M
	}
	return s.Precision.Repeats(s.Setup.Delta)
}

// Unconfirmed reports whether the work function was changed in a way that no
// measurement has confirmed yet, or that one has disproved (8.11.3).
func (s Standing) Unconfirmed() bool {
	return s.Correction != nil && s.Correction.TouchesInstrument() && (s.disproved || s.fresh && s.Correction.Unproven)
}
