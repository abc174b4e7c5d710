package sessions

import (
	"fmt"

	"example.com/xpscal/calc"
)

// Table2 is the session's own Table 2, for a drift rate in eV per month or nil.
func (s State) Table2(rate *float64) calc.Budget {
	m := s.Precision().Repeats(s.Setup.Delta)
	if check := s.LastCheck(); check != nil {
		m = check.M
	}
	return s.Precision().Budget(s.Setup.Delta, m, rate)
}

// StudyLimits are the intervals that a drift study supports so far, or nil.
func (s State) StudyLimits() *calc.Intervals {
	trend := s.Findings().Trend
	if trend == nil {
		return nil
	}
	return trend.Interval(s.Precision(), s.Setup.Delta, s.Table2(nil).M).Intervals
}

func (s *Session) setInterval(interval Interval) error {
	if !(interval.Rate >= 0) || !calc.Finite(interval.Rate) {
		return fmt.Errorf("a drift rate of %g eV per month cannot be: give its size", interval.Rate)
	}
	budget := s.state.Table2(&interval.Rate)
	if standing := s.history.At(s.state.Header.dated()); s.state.Header.Kind == KindInterval && standing.Check != nil {
		budget = s.state.Precision().Budget(s.state.Setup.Delta, standing.Check.M, &interval.Rate)
	}
	limits := budget.Intervals
	if interval.Months == 0 {
		interval.Months = limits.Proposed
	}
	switch {
	case !budget.HasRoom():
		return fmt.Errorf("U95 = %.3f eV leaves no room for drift under 0.7 δ; raise δ or lower σR", budget.U95)
	case !(interval.Months > 0):
		return fmt.Errorf("an interval of %g months cannot be", interval.Months)
	case interval.Months > limits.Longest+0.005: // it is shown to two decimals
		return fmt.Errorf("%g months is too long: at %.4f eV per month the most allowed is %.2f "+
			"(70 %% of Table 2's limit, and never over four)",
			interval.Months, interval.Rate, limits.Longest)
	}
	interval.Months = min(interval.Months, limits.Longest)
	return s.do(Event{Type: EventInterval, Interval: &interval})
}
