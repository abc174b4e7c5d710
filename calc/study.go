package calc

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"
)

const (
	// WorkingDayHours is how long foils are trusted to stay clean (8.3.2), and
	// the length of a drift study's first day.
	WorkingDayHours = 12
	// HourlyPairs fills a working day (8.13.1).
	HourlyPairs = 8

	hoursPerMonth = 24 * DaysPerMonth
)

// StudyPoint is one pair of a drift study.
type StudyPoint struct {
	Hours float64 // since the first pair
	Drift Offsets
	// Temperature is that of the room in °C, or nil.
	Temperature *float64
	// Corrected is true when a correction was made since the pair before.
	Corrected bool
}

// Study is what a drift study shows (8.13).
type Study struct {
	// Trend is nil until the pairs after the warm-up span more than a working day (8.13.2).
	Trend *Trend `json:"trend"`
	// WarmUp is the time in hours before the scale settled, or 0.
	WarmUp float64 `json:"warm_up_hours"`
	// Unsettled is true when it was still moving at the end of the first day.
	Unsettled bool `json:"unsettled"`
	// PerDegree is the shift with room temperature in eV/°C, when there is one.
	PerDegree *float64 `json:"ev_per_degree"`
	// WarmUpTested and TemperatureTested are false when the first day has too
	// few pairs, or too few temperatures, to show either.
	WarmUpTested, TemperatureTested bool `json:"-"`
}

// NextGap is the time in hours from the last pair to the next: an hour through
// the first day, then a day, and from there as long again as the study has run.
func NextGap(points []StudyPoint) float64 {
	if len(points) == 0 {
		return 0
	}
	elapsed := points[len(points)-1].Hours
	if len(points) < HourlyPairs && elapsed < WorkingDayHours-1 {
		return 1
	}
	return min(24*max(math.Round(elapsed/24), 1), LongestInterval*hoursPerMonth)
}

// AnalyseStudy takes pairs in order of time, and the repeatability σR.
func AnalyseStudy(points []StudyPoint, sigma float64) Study {
	var study Study
	settled := study.findWarmUp(points, sigma)
	var stretches [][]DriftPoint
	for i, point := range points[settled:] {
		if i == 0 || point.Corrected {
			stretches = append(stretches, nil)
		}
		last := &stretches[len(stretches)-1]
		*last = append(*last, DriftPoint{point.Hours / hoursPerMonth, point.Drift})
	}
	if trend, ok := FitTrend(stretches, sigma); ok && trend.Span*hoursPerMonth > WorkingDayHours {
		study.Trend = &trend
	}
	study.findTemperatureLink(firstDay(points))
	return study
}

func firstDay(points []StudyPoint) []StudyPoint {
	endsFirstDay := func(p StudyPoint) bool { return p.Hours > WorkingDayHours || p.Corrected }
	if end := slices.IndexFunc(points, endsFirstDay); end >= 0 {
		return points[:end]
	}
	return points
}

// findWarmUp counts the opening pairs that lie off the level at which the first
// day ended, by more than 3.5 σR (as two spectra may, Eq. X1.2) and 0.01 eV.
func (s *Study) findWarmUp(points []StudyPoint, sigma float64) int {
	const tail = 3
	day := firstDay(points)
	if len(day) <= tail {
		return 0
	}
	s.WarmUpTested = true
	var level Offsets
	for _, point := range day[len(day)-tail:] {
		level.Gold += point.Drift.Gold / tail
		level.Copper += point.Drift.Copper / tail
	}
	apart := func(a, b Offsets) bool {
		return Offsets{a.Gold - b.Gold, a.Copper - b.Copper}.Largest() > max(3.5*sigma, trendChange)
	}
	settled := 0
	for settled < len(day)-tail && apart(day[settled].Drift, level) {
		settled++
	}
	s.WarmUp = day[settled].Hours
	s.Unsettled = settled > 0 && apart(day[len(day)-tail].Drift, day[len(day)-1].Drift)
	return settled
}

// findTemperatureLink regresses each line on room temperature, and takes the larger
// slope that is significant at 99 % and moves the line by over 0.01 eV.
func (s *Study) findTemperatureLink(day []StudyPoint) {
	var degrees, gold, copper []float64
	for _, point := range day {
		if point.Temperature != nil {
			degrees = append(degrees, *point.Temperature)
			gold = append(gold, point.Drift.Gold)
			copper = append(copper, point.Drift.Copper)
		}
	}
	s.TemperatureTested = len(degrees) >= 4 && stat.Variance(degrees, nil) > 0
	if !s.TemperatureTested {
		return
	}
	for _, drift := range [][]float64{gold, copper} {
		fit := fitLine(degrees, drift)
		size := math.Abs(fit.slope)
		if fit.t() > studentT(len(degrees)-2, 0.99) && size*(slices.Max(degrees)-slices.Min(degrees)) > trendChange &&
			(s.PerDegree == nil || size > math.Abs(*s.PerDegree)) {
			s.PerDegree = &fit.slope
		}
	}
}
