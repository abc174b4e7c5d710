package sessions

import (
	"slices"
	"time"

	"example.com/xpscal/calc"
)

// schedule works out the next due date (8.12), and revises it by the drift that
// the checks have shown (8.14.3).
func (s *Standing) schedule() {
	s.Months = s.chosenMonths()
	if s.Interval != nil {
		s.Rate = &s.Interval.Rate
	}
	if s.Check == nil {
		return
	}
	if trend, ok := s.basis.drift.trend(s.Precision.SigmaR); ok {
		s.Trend = &trend
	}
	s.Rate = s.bestRate()
	s.shorten()
	s.Forecast = s.forecast()
	s.Due = later(s.Check.Measured, s.Months)
	if end := s.endOfRoom(); end.Before(s.Due.Add(-time.Hour)) {
		s.Due = end
		s.RoomUsed = true
	}
}

func (s Standing) chosenMonths() float64 {
	if s.Interval == nil {
		return calc.ProvisionalInterval
	}
	return s.Interval.Months
}

// room is the drift that takes a corrected scale to the warning limit.
func (s Standing) room() float64 { return roomOf(*s.Check) }

func roomOf(check Check) float64 { return max(calc.WarningLimit(check.Delta)-check.U95, 0) }

// bestRate is the fastest drift that there is good reason to expect, or nil.
func (s Standing) bestRate() *float64 {
	var rates []float64
	if s.Interval != nil {
		rates = append(rates, s.Interval.Rate)
	}
	if s.isTrendTelling() {
		rates = append(rates, s.Trend.Rates.Largest())
	}
	if excursion := s.basis.drift.excursion; excursion > 0 {
		rates = append(rates, excursion)
	}
	if rates == nil {
		return nil
	}
	return new(slices.Max(rates))
}

// isTrendTelling is true for a trend that stands out from the noise, or that
// was watched for a whole interval.
func (s Standing) isTrendTelling() bool {
	return s.Trend != nil && (s.Trend.Significant() || s.Trend.Span >= s.chosenMonths())
}

// shorten holds the interval within Table 2, and within what a check at the
// warning limit has shown.
func (s *Standing) shorten() {
	if limits := s.Table2().Intervals; limits != nil && s.Months > limits.Longest+roundingOfMonths {
		s.Months = limits.Proposed
	}
	if excursion := s.basis.drift.excursion; excursion > 0 {
		s.Months = min(s.Months, s.room()/excursion)
	}
}

// roundingOfMonths keeps an interval that was set at its very limit from being cut.
const roundingOfMonths = 1e-9

// forecast is when the measured drift reaches the warning limit, or zero.
func (s Standing) forecast() time.Time {
	if s.basis.adjusted != nil && s.basis.adjusted != s.basis.correction {
		return time.Time{}
	}
	drift := s.basis.presentDrift()
	var left []float64
	if s.Trend != nil {
		if months, isClear := s.Trend.MonthsToWarning(drift, s.Check.U95, s.Setup.Delta); isClear {
			left = append(left, months)
		}
	}
	if excursion := s.basis.drift.excursion; excursion > 0 {
		left = append(left, max(s.room()-drift.Largest(), 0)/excursion)
	}
	if left == nil {
		return time.Time{}
	}
	return later(s.basis.latest.Time, slices.Min(left))
}

// endOfRoom is when the drift that was left uncorrected, with the drift to
// come, fills the room that the interval was sized for.
func (s Standing) endOfRoom() time.Time {
	used := s.basis.presentDrift().Largest()
	rate := s.assumedRate()
	left := (max(s.room(), s.Months*rate) - used) / rate
	if s.Rate == nil {
		// With the rate only assumed, Table 2's limit serves.
		left = calc.WarningLimit(s.Setup.Delta-s.Check.U95-used) / rate
	}
	end := later(s.basis.latest.Time, max(left, 0))
	if !s.basis.isCorrected() && !s.Forecast.IsZero() && s.Forecast.Before(end) {
		return s.Forecast
	}
	return end
}

// assumedRate is the best known rate, or else the one at which the interval
// ends at the warning limit. It is never zero.
func (s Standing) assumedRate() float64 {
	const slowest = 1e-9
	if s.Rate != nil {
		return max(*s.Rate, slowest)
	}
	return max(s.room()/s.Months, slowest)
}

// lapse is when a scale at the warning limit can no longer be taken to be within δ.
func (s Standing) lapse() time.Time {
	left := (s.Setup.Delta - s.basis.worstD(s.Check.U95)) / s.assumedRate()
	end := later(s.basis.latest.Time, min(left, s.chosenMonths()))
	// What is measured on the day of the check is covered by it.
	if sameDay := s.basis.latest.Time.Add(workingDay); end.Before(sameDay) {
		return sameDay
	}
	return end
}

// Table2 is the setup's own Table 2, with the best known rate. It needs Precision.
func (s Standing) Table2() calc.Budget {
	return s.Precision.Budget(s.Setup.Delta, s.repeats(), s.Rate)
}

func (s Standing) repeats() int {
	if s.Check != nil {
		return s.Check.M
	}
	return s.Precision.Repeats(s.Setup.Delta)
}

// Proposal is the interval that the checks so far support (8.14.3), or nil.
func (s Standing) Proposal() *calc.Intervals {
	if s.Trend == nil {
		return nil
	}
	return s.Advice(nil).Intervals
}

// Advice is Table 2 for choosing an interval, for a rate or else for the drift
// that the checks show. Unlike Table2 it may propose a longer one. It needs Precision.
func (s Standing) Advice(rate *float64) calc.Budget {
	if rate != nil {
		return s.Precision.Budget(s.Setup.Delta, s.repeats(), rate)
	}
	if s.Trend == nil || s.basis.drift.excursion > s.Trend.Rates.Largest() {
		return s.Watched(s.Table2())
	}
	observed := s.Trend.Interval(*s.Precision, s.Setup.Delta, s.repeats())
	// A short watch in the noise serves only where nothing better is known.
	isHarmless := s.Interval == nil && observed.Intervals.Longest >= s.Months
	if s.isTrendTelling() || isHarmless {
		return observed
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
