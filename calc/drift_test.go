package calc_test

import (
	"testing"

	"example.com/xpscal/calc"
)

func goldAt(months, drift float64) calc.DriftPoint {
	return calc.DriftPoint{Months: months, Drift: calc.Offsets{Gold: drift}}
}

func TestTheScatterOfATrendCountsEachStretchsLevel(t *testing.T) {
	stretches := [][]calc.DriftPoint{
		{goldAt(0, 0), goldAt(1, 0.02), goldAt(2, 0.02)},
		{goldAt(3, 0.001), goldAt(4, 0.02), goldAt(6, 0.03)},
	}
	trend, _ := calc.FitTrend(stretches, 0.001)
	// Expected values from numpy.linalg.lstsq, with one slope and two levels.
	near(t, "rate", trend.Rates.Gold, 0.0093, 1e-9)
	near(t, "u", trend.U.Gold, 0.00249065, 1e-8)
	near(t, "span", trend.Span, 3, 0)

	three, _ := calc.FitTrend(stretches[:1], 0.001)
	near(t, "u from three points", three.U.Gold, 0.00577350, 1e-8)
	two, _ := calc.FitTrend([][]calc.DriftPoint{{goldAt(1, 0), goldAt(3, 0.02)}}, 0.01)
	near(t, "u from two points, which is σR √2 over the span", two.U.Gold, 0.00707107, 1e-8)
}

func TestADriftIsSignificantBeyondThreeUncertainties(t *testing.T) {
	drifting := func(rate float64) calc.Trend {
		return calc.Trend{Rates: calc.Offsets{Copper: rate}, U: calc.Offsets{Gold: 0.002, Copper: 0.002}}
	}
	claims(t, map[string]bool{"3 u is not": !drifting(-0.006).Significant(), "3.05 u is": drifting(-0.0061).Significant()})
}

func TestAFasterDriftCutsTheInterval(t *testing.T) {
	precision := calc.Precision{SigmaR: 0.02, Epsilon: 0.02}
	// By 8.13.2, (0.7 × 0.2 − 0.05727)/r, but no longer than four months or the time watched.
	for _, c := range []struct{ rate, span, want float64 }{{0.01, 12, 4}, {0.025, 12, 3.309}, {-0.1, 12, 0.827}, {0.025, 0.5, 0.5}} {
		trend := calc.Trend{Rates: calc.Offsets{Gold: 0.001, Copper: c.rate}, Span: c.span}
		near(t, "proposal", trend.Interval(precision, 0.2, 2).Intervals.Proposed, c.want, 1e-3)
	}
	near(t, "a month in days", calc.DaysPerMonth, 30.4375, 0)
}

// hourly is a first day on which gold drifts as given, and copper by half as much.
func hourly(drifts ...float64) []calc.StudyPoint {
	var points []calc.StudyPoint
	for hour, drift := range drifts {
		points = append(points, calc.StudyPoint{Hours: float64(hour), Drift: calc.Offsets{Gold: 0.3 + drift, Copper: 0.2 + drift/2}})
	}
	return points
}

func TestTheGapsOfAStudyGrowToFourMonths(t *testing.T) {
	for hours, want := range map[float64]float64{10.9: 1, 11: 24, 100: 96, 9000: 4 * 730.5} {
		near(t, "gap", calc.NextGap([]calc.StudyPoint{{}, {Hours: hours}}), want, 1e-9)
	}
	near(t, "the first pair is due at once", calc.NextGap(nil), 0, 0)
}

func TestWarmUpEndsWithinThreeAndAHalfSigma(t *testing.T) {
	const sigma = 0.01
	for name, c := range map[string]struct {
		points    []calc.StudyPoint
		hours     float64
		unsettled bool
	}{
		"just over":           {points: hourly(0.1, 0.036, 0, 0, 0), hours: 2},
		"just under":          {points: hourly(0.1, 0.034, 0, 0, 0), hours: 1},
		"none":                {points: hourly(0, 0, 0, 0)},
		"still moving":        {points: hourly(0.2, 0.1, 0.06, 0.02, 0), hours: 2, unsettled: true},
		"only a late wobble":  {points: hourly(0, 0.02, 0, -0.02)},
		"never at rest":       {points: hourly(0.3, 0.2, 0.1, 0.05, 0), hours: 2, unsettled: true},
		"the last three rest": {points: hourly(0.2, 0.1, 0.01, 0.03, 0), hours: 2},
	} {
		got := calc.AnalyseStudy(c.points, sigma)
		if got.WarmUp != c.hours || got.Unsettled != c.unsettled || !got.WarmUpTested || got.Trend != nil {
			t.Errorf("%s: %+v", name, got)
		}
	}
	corrected := hourly(0.1, 0, 0, 0, 0)
	corrected[3].Corrected = true
	lastAtTwelve := hourly(0.1, 0, 0, 0)
	lastAtTwelve[3].Hours = 12
	claims(t, map[string]bool{
		"three pairs are too few":         !calc.AnalyseStudy(hourly(0.1, 0, 0), sigma).WarmUpTested,
		"a correction ends the first day": !calc.AnalyseStudy(corrected, sigma).WarmUpTested,
		"the first day has twelve hours":  calc.AnalyseStudy(lastAtTwelve, sigma).WarmUpTested,
	})
}

func TestAStudyGivesARateAfterMoreThanAWorkingDay(t *testing.T) {
	points := hourly(0, 0.01)
	points[1].Hours = 11.9
	if trend := calc.AnalyseStudy(points, 0.003).Trend; trend != nil {
		t.Errorf("within a day: %+v", trend)
	}
	points[1].Hours = 12.175 // a sixtieth of a month
	trend := calc.AnalyseStudy(points, 0.003).Trend
	if trend == nil {
		t.Fatal("no trend")
	}
	near(t, "eV a month", trend.Rates.Gold, 0.6, 1e-9)
}

func TestALinkWithTemperatureMustBeSignificantAndLarge(t *testing.T) {
	day := func(gold, copper, scatter float64, degrees ...float64) calc.Study {
		var points []calc.StudyPoint
		for i, temperature := range degrees {
			wobble := scatter * []float64{1, -1, -1, 1}[i]
			drift := calc.Offsets{Gold: gold*temperature + wobble, Copper: copper*temperature + wobble}
			points = append(points, calc.StudyPoint{Hours: float64(i), Temperature: &temperature, Drift: drift})
		}
		return calc.AnalyseStudy(points, 0.1)
	}
	shows := func(study calc.Study, want float64) bool {
		return study.PerDegree != nil && *study.PerDegree > want-1e-9 && *study.PerDegree < want+1e-9
	}
	// With these temperatures, t = slope √2.5 / scatter. For 2 degrees of freedom it must pass 9.925.
	claims(t, map[string]bool{
		"t = 10.1 shows a link":       shows(day(0.0064, 0, 0.001, 20, 21, 22, 23), 0.0064),
		"t = 9.8 does not":            day(0.0062, 0, 0.001, 20, 21, 22, 23).PerDegree == nil,
		"9 meV in all is too little":  day(0.003, 0.003, 0, 20, 21, 22, 23).PerDegree == nil,
		"the larger slope is given":   shows(day(0.01, -0.02, 0, 20, 21, 22, 23), -0.02),
		"whichever line has it":       shows(day(0.02, 0.01, 0, 20, 21, 22, 23), 0.02),
		"three readings test nothing": !day(0.02, 0.02, 0, 20, 21, 22).TemperatureTested,
		"nor does a steady room":      !day(0.02, 0.02, 0, 21, 21, 21, 21).TemperatureTested,
	})
}
