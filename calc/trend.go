package calc

import (
	"math"

	"gonum.org/v1/gonum/stat"
)

// DriftPoint is ΔE1 and ΔE4 at a time in months, counted from any origin.
type DriftPoint struct {
	Months float64
	Drift  Offsets
}

// Trend is the steady drift of both lines.
type Trend struct {
	// Rates are in eV per month, and U is the standard uncertainty of each.
	Rates Offsets `json:"rates"`
	U     Offsets `json:"u_rates"`
	// Span is the longest stretch watched without a correction, in months.
	Span float64 `json:"span"`
}

// FitTrend fits one slope for each line through stretches of points in order of
// time. Each stretch has a level of its own, because a correction lies between
// them. The scatter is taken to be at least sigma. It reports false when no
// stretch has two times.
func FitTrend(stretches [][]DriftPoint, sigma float64) (Trend, bool) {
	var trend Trend
	var months, gold, copper []float64
	freedom := -1
	for _, points := range stretches {
		if len(points) < 2 {
			continue
		}
		trend.Span = max(trend.Span, points[len(points)-1].Months-points[0].Months)
		freedom += len(points) - 1
		months = append(months, centred(points, func(p DriftPoint) float64 { return p.Months })...)
		gold = append(gold, centred(points, func(p DriftPoint) float64 { return p.Drift.Gold })...)
		copper = append(copper, centred(points, func(p DriftPoint) float64 { return p.Drift.Copper })...)
	}
	if trend.Span <= 0 {
		return Trend{}, false
	}
	least := sigma / math.Sqrt(stat.Variance(months, nil)*float64(len(months)-1))
	slope := func(drift []float64) (rate, u float64) {
		fit := fitLine(months, drift)
		if freedom < 1 {
			return fit.slope, least
		}
		// fitLine counts one level, but each stretch has used up its own.
		return fit.slope, max(least, fit.uSlope*math.Sqrt(float64(len(months)-2)/float64(freedom)))
	}
	trend.Rates.Gold, trend.U.Gold = slope(gold)
	trend.Rates.Copper, trend.U.Copper = slope(copper)
	return trend, true
}

func centred(points []DriftPoint, value func(DriftPoint) float64) []float64 {
	values := make([]float64, len(points))
	for i, point := range points {
		values[i] = value(point)
	}
	mean := stat.Mean(values, nil)
	for i := range values {
		values[i] -= mean
	}
	return values
}

// clear keeps the rates that stand out from noise, by three standard uncertainties.
func (t Trend) clear() Offsets {
	keep := func(rate, u float64) float64 {
		if atMost(math.Abs(rate), 3*u) {
			return 0
		}
		return rate
	}
	return Offsets{keep(t.Rates.Gold, t.U.Gold), keep(t.Rates.Copper, t.U.Copper)}
}

// Significant reports whether either line drifts by more than noise explains.
func (t Trend) Significant() bool { return t.clear().Largest() > 0 }

// MonthsToWarning forecasts how long it takes, from the drift now, until
// |ΔE| + U95 reaches 0.7 δ. It reports false when there is no clear trend.
func (t Trend) MonthsToWarning(now Offsets, u95, delta float64) (float64, bool) {
	room, rates := WarningLimit(delta)-u95, t.clear()
	until := func(drift, rate float64) float64 {
		if rate == 0 {
			return math.Inf(1)
		}
		return max((math.Copysign(room, rate)-drift)/rate, 0)
	}
	return min(until(now.Gold, rates.Gold), until(now.Copper, rates.Copper)), t.Significant()
}

// Interval gives Table 2 for the observed drift. Its proposal is never longer
// than the stretch that was really watched (8.13.2).
func (t Trend) Interval(p Precision, delta float64, m int) Budget {
	rate := t.Rates.Largest()
	budget := p.Budget(delta, m, &rate)
	budget.Intervals.Proposed = min(budget.Intervals.Proposed, t.Span)
	return budget
}
