package calc_test

import (
	"math"
	"math/rand/v2"
	"testing"

	"example.com/xpscal/calc"
)

func TestTrendSeesThroughCorrections(t *testing.T) {
	point := func(months, since float64) calc.DriftPoint {
		return calc.DriftPoint{Months: months, Drift: calc.Offsets{Gold: 0.01 * since, Copper: -0.02 * since}}
	}
	trend, ok := calc.FitTrend([][]calc.DriftPoint{{point(0, 0), point(1, 1), point(2, 2)}, {point(2, 0), point(3, 1)}}, 0.002)
	if !ok {
		t.Fatal("no trend")
	}
	near(t, "gold", trend.Rates.Gold, 0.01, 1e-12)
	near(t, "copper", trend.Rates.Copper, -0.02, 1e-12)
	near(t, "u", trend.U.Gold, 0.002/math.Sqrt(2.5), 1e-12)
	months, evident := trend.MonthsToWarning(calc.Offsets{Gold: 0.01, Copper: -0.02}, 0.02, 0.1)
	if !evident {
		t.Fatal("no forecast")
	}
	near(t, "months to the warning limit", months, 1.5, 1e-9)
	near(t, "proposal, cut to the time watched", trend.Interval(calc.Precision{SigmaR: 0.002}, 0.1, 1).Intervals.Proposed, 2, 1e-9)
}

func TestNoiseGivesNoForecast(t *testing.T) {
	trend, _ := calc.FitTrend([][]calc.DriftPoint{{{}, {Months: 0.01, Drift: calc.Offsets{Gold: 0.008}}}}, 0.005)
	if _, evident := trend.MonthsToWarning(calc.Offsets{}, 0.02, 0.1); evident {
		t.Errorf("a forecast from %+v", trend)
	}
	if _, ok := calc.FitTrend([][]calc.DriftPoint{{{}}, {{Months: 1}}}, 0.005); ok {
		t.Error("a trend from single points")
	}
}

// study follows the schedule for 13 pairs on a scale that obeys drift.
func study(drift func(hours, degrees float64) float64) []calc.StudyPoint {
	random := rand.New(rand.NewPCG(1, 2))
	var points []calc.StudyPoint
	for hours := 0.0; len(points) < 13; hours += calc.NextGap(points) {
		degrees := 21 + 2*math.Sin(hours*1.3)
		at := drift(hours, degrees)
		points = append(points, calc.StudyPoint{
			Hours: hours, Temperature: &degrees,
			Drift: calc.Offsets{Gold: at + 0.003*random.NormFloat64(), Copper: at + 0.003*random.NormFloat64()},
		})
	}
	return points
}

func TestStudySchedule(t *testing.T) {
	want := []float64{0, 1, 2, 3, 4, 5, 6, 7, 31, 55, 103, 199, 391}
	for i, point := range study(func(_, _ float64) float64 { return 0 }) {
		near(t, "hours", point.Hours, want[i], 0)
	}
}

func TestStudyFindsWarmUpAndRate(t *testing.T) {
	got := calc.AnalyseStudy(study(func(hours, _ float64) float64 { return 0.1*hours/730.5 - 0.15*math.Exp(-hours) }), 0.003)
	// 0.15 exp(−t) is 20 meV after two hours and 7 meV after three.
	near(t, "warm-up", got.WarmUp, 3, 0)
	near(t, "rate", got.Trend.Rates.Gold, 0.1, 0.02)
	if got.Unsettled || got.PerDegree != nil {
		t.Errorf("%+v", got)
	}
}

func TestStudyFindsTemperature(t *testing.T) {
	got := calc.AnalyseStudy(study(func(_, degrees float64) float64 { return 0.015 * (degrees - 21) }), 0.003)
	if got.PerDegree == nil {
		t.Fatal("no link found")
	}
	near(t, "eV per degree", *got.PerDegree, 0.015, 0.003)
}

func TestStudyOfAScaleThatNeverSettles(t *testing.T) {
	if got := calc.AnalyseStudy(study(func(hours, _ float64) float64 { return 0.02 * hours })[:8], 0.003); !got.Unsettled {
		t.Errorf("%+v", got)
	}
}
