package quant_test

import (
	"encoding/json"
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"gonum.org/v1/gonum/integrate/quad"
	"gonum.org/v1/gonum/stat/distuv"

	"example.com/xpscal/calc"
	"example.com/xpscal/calc/montecarlo"
	"example.com/xpscal/calc/quant"
)

func mustQuantify(t *testing.T, trace calc.Trace, plan quant.Plan) quant.Result {
	t.Helper()
	result, err := quant.Quantify(t.Context(), []quant.Scan{{Trace: trace}}, plan)
	if err != nil {
		t.Fatal(err)
	}
	return result
}

func twoPeaks(be float64) float64 { return 1000 + bell(be, 285, 0.6, 6000) + bell(be, 295, 0.6, 4000) }

var twoRegions = []quant.Region{{Name: "C", Low: 280, High: 290, RSF: 1}, {Name: "K", Low: 290, High: 300, RSF: 2}}

func TestEachBackgroundRecoversThePeakOverItsOwnKind(t *testing.T) {
	peak := func(be float64) float64 { return bell(be, 283, 0.6, 5000) }
	slope := func(be float64) float64 { return 30 * (be - 270) }
	for kind, under := range map[quant.Background]func(float64) float64{
		quant.Linear: slope, quant.Regression: slope,
		quant.Shirley: func(be float64) float64 { return 900 * distuv.Normal{Mu: 283, Sigma: 0.6}.CDF(be) },
		quant.Tougaard: func(be float64) float64 {
			return quad.Fixed(func(e float64) float64 {
				return 2866 * (be - e) / (1643 + (be-e)*(be-e)) / (1643 + (be-e)*(be-e)) * peak(e)
			}, 270, be, 200, nil, 0)
		},
	} {
		trace := spectrum(275, 300, 0.1, nil, func(be float64) float64 { return 500 + under(be) + peak(be) })
		result := mustQuantify(t, trace, quant.Plan{Background: kind, Regions: []quant.Region{{Name: "C", Low: 277, High: 293}}})
		near(t, string(kind), result.Regions[0].Area, 5000, 8)
	}
}

// A flat region of 101 channels with single end points is a sum of 99 channels,
// less 49.5 times each end.
func TestSharedEndPointGivesItsCovariance(t *testing.T) {
	plan := quant.Plan{
		Regions: []quant.Region{{Name: "C", Low: 280, High: 290}, {Name: "K", Low: 290, High: 300}}, Average: 1,
		Sums: []montecarlo.Combination{{Name: "both", Terms: []string{"C", "K"}}}, Simulation: montecarlo.Options{Trials: 20000},
	}
	trace := spectrum(275, 305, 0.1, nil, func(float64) float64 { return 1000 })
	result := mustQuantify(t, trace, plan)
	shared := 0.01 * 1000 * 49.5 * 49.5
	variance := 0.01*1000*99 + 2*shared
	near(t, "u(area)", *result.Regions[0].UArea, math.Sqrt(variance), 4)
	near(t, "covariance", result.MonteCarlo.Ellipsoid.ErrorMatrix[0][1], shared, 1500)
	near(t, "u(sum)", *result.Sums[0].U, math.Sqrt(2*variance+2*shared), 8)

	plan.Regions[1].Low = 290.1
	near(t, "covariance apart", mustQuantify(t, trace, plan).MonteCarlo.Ellipsoid.ErrorMatrix[0][1], 0, 1500)
}

func TestIntervalsHoldTheTruthAsOftenAsTheySay(t *testing.T) {
	for _, kind := range []quant.Background{quant.Linear, quant.Shirley} {
		source, held := rand.NewPCG(1, 2), map[string]float64{}
		for range 1000 {
			plan := quant.Plan{Regions: twoRegions, Background: kind, Simulation: montecarlo.Options{Trials: 150}}
			report := mustQuantify(t, spectrum(278, 302, 0.2, source, twoPeaks), plan).MonteCarlo
			for name, truth := range map[string]float64{"C.area": 6000, "K.area": 4000, "C.percent": 75} {
				held[name] += 0
				if interval := report.Find(name).Interval; interval.Low <= truth && truth <= interval.High {
					held[name] += 0.1
				}
			}
		}
		t.Log(kind, held)
		for name, percent := range held {
			near(t, string(kind)+" "+name+" held, %", percent, 68.5, 4.5)
		}
	}
}

// A limit 1 eV from these peaks costs a fifth of the area. A step or a slope costs nothing.
func TestLimitOnTheSideOfAPeakIsWarnedOf(t *testing.T) {
	source := rand.NewPCG(1, 2)
	for _, under := range []func(float64) float64{
		func(float64) float64 { return 0 }, func(be float64) float64 { return 200 * (be - 278) },
		func(be float64) float64 { return 1500 * distuv.Normal{Mu: 285, Sigma: 0.6}.CDF(be) },
	} {
		trace := spectrum(278, 302, 0.05, source, func(be float64) float64 { return twoPeaks(be) + under(be) })
		for limits, want := range map[[2]float64]string{{281, 289}: "", {284, 289}: "at 284 eV lies", {281, 294}: "at 294 eV lies"} {
			warnings := mustQuantify(t, trace, quant.Plan{Regions: []quant.Region{{Name: "C", Low: limits[0], High: limits[1]}}}).Warnings
			if said := strings.Join(warnings, " "); !strings.Contains(said, want) || want == "" && said != "" {
				t.Errorf("%v: %q", limits, warnings)
			}
		}
	}
}

func TestScansAreComparedByCountRate(t *testing.T) {
	long := spectrum(289, 301, 0.2, nil, func(be float64) float64 { return 5 * twoPeaks(be) })
	scans := []quant.Scan{{Trace: long, Dwell: 0.5}, {Trace: spectrum(279, 291, 0.05, nil, twoPeaks), Dwell: 0.1}}
	result, err := quant.Quantify(t.Context(), scans, quant.Plan{Regions: twoRegions})
	if err != nil || result.Regions[0].Scan != 2 || !result.Atomic {
		t.Fatalf("%+v, %v", result, err)
	}
	near(t, "per cent", *result.Regions[0].Percent, 75, 1e-3)
	scans[0].Dwell = 0
	if _, err := quant.Quantify(t.Context(), scans, quant.Plan{Regions: twoRegions}); err == nil {
		t.Error("scans of unknown dwell were compared")
	}
}

func TestNarrowWindowFindsWhatAWideRegionMisses(t *testing.T) {
	trace := spectrum(270, 300, 0.1, nil, func(be float64) float64 { return 1000 + bell(be, 285, 0.3, 80) })
	result := mustQuantify(t, trace, quant.Plan{Regions: twoRegions[:1], Windows: []quant.Window{{Name: "F", Low: 284.3, High: 285.7}}})
	if *result.Regions[0].Detected || !result.Windows[0].Detection.Detected || result.Regions[0].Percent != nil {
		t.Errorf("%+v\n%+v", result.Regions[0].Detection, result.Windows[0].Detection)
	}
}

func TestSignalThatIsNotCountsHasAreasAlone(t *testing.T) {
	trace := spectrum(278, 302, 0.1, nil, twoPeaks)
	trace.IsCounts = false
	result := mustQuantify(t, trace, quant.Plan{Regions: twoRegions})
	if c := result.Regions[0]; c.UArea != nil || c.UPercent != nil || c.Detected != nil || !strings.Contains(result.MonteCarlo.Withheld, "not counts") {
		t.Errorf("%+v", result)
	}
	near(t, "per cent", *result.Regions[0].Percent, 75, 1e-3)
}

func TestNearlyEmptySpectraGiveNumbers(t *testing.T) {
	source := rand.NewPCG(1, 2)
	for _, kind := range quant.Backgrounds() {
		for _, level := range []float64{1e-9, 0.01, 2} {
			trace := spectrum(280, 300, 0.5, source, func(float64) float64 { return level })
			result := mustQuantify(t, trace, quant.Plan{Regions: twoRegions, Background: kind})
			if _, err := json.Marshal(result); err != nil || *result.Regions[0].Detected {
				t.Errorf("%s at %g: %v, %+v", kind, level, err, result.Regions[0].Detection)
			}
		}
	}
}

func TestBadPlansAreRefusedWithTheirCause(t *testing.T) {
	for cause, plan := range map[string]quant.Plan{
		"at least one region":     {},
		"used twice":              {Regions: []quant.Region{twoRegions[0], twoRegions[0]}},
		"not within the spectrum": {Regions: []quant.Region{{Name: "O", Low: 528, High: 536}}},
		"sensitivity factor":      {Regions: []quant.Region{{Name: "C", Low: 280, High: 290, RSF: -2}}},
		"no background":           {Regions: twoRegions, Background: "spline"},
		"too few to average":      {Regions: twoRegions, Average: 500},
		"within a region":         {Regions: twoRegions, Windows: []quant.Window{{Low: 288, High: 292}}},
		"nothing is named":        {Regions: twoRegions, Ratios: []montecarlo.Combination{{Name: "r", Terms: []string{"C", "O"}}}},
		"number of trials":        {Regions: twoRegions, Simulation: montecarlo.Options{Trials: 3}},
	} {
		_, err := quant.Quantify(t.Context(), []quant.Scan{{Trace: spectrum(278, 302, 0.1, nil, twoPeaks)}}, plan)
		if err == nil || !strings.Contains(err.Error(), cause) {
			t.Errorf("%s: %v", cause, err)
		}
	}
}
