package quant_test

import (
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"example.com/xpscal/calc"
	"example.com/xpscal/calc/fit"
	"example.com/xpscal/calc/intensity"
	"example.com/xpscal/calc/montecarlo"
	"example.com/xpscal/calc/quant"
)

func mustCompose(t *testing.T, plan quant.Plan, scans ...quant.Scan) quant.Result {
	t.Helper()
	result, err := quant.Quantify(t.Context(), scans, plan)
	if err != nil {
		t.Fatal(err)
	}
	return result
}

func warns(t *testing.T, result quant.Result, phrase string) {
	t.Helper()
	if !strings.Contains(strings.Join(result.Warnings, " "), phrase) {
		t.Errorf("no %q in %q", phrase, result.Warnings)
	}
}

// transmitted has a transmission of 2 at the C peak and 4 at the K peak, whose
// kinetic energies are 20 and 10 eV. Its axis falls, as most files' do.
func transmitted() quant.Scan {
	scan := quant.Scan{Trace: spectrum(278, 302, 0.1, nil, twoPeaks), Response: intensity.Response{PhotonEnergy: 305}}
	slices.Reverse(scan.BE)
	slices.Reverse(scan.Signal)
	for _, be := range scan.BE {
		scan.Response.Transmission = append(scan.Response.Transmission, 2+(be-285)/5)
	}
	return scan
}

// The areas over their factors are 6000 and 2000.
func TestPerCentAllowsForTransmissionAndEscapeDepth(t *testing.T) {
	for choice, ratio := range map[intensity.Choice]float64{
		{Transmission: intensity.None}:                    3,
		{Transmission: intensity.FromFile}:                3 * 2,
		{Transmission: intensity.None, Exponent: 0.5}:     3 / math.Sqrt2,
		{Transmission: intensity.FromFile, Exponent: 0.5}: 3 * 2 / math.Sqrt2,
	} {
		result := mustCompose(t, quant.Plan{Regions: twoRegions, Intensity: choice}, transmitted())
		near(t, "per cent", *result.Regions[0].Percent, 100*ratio/(1+ratio), 0.01)
		near(t, "area as measured", result.Regions[0].Area, 6000, 0.1)
		applied := result.Intensity
		if applied.Transmission != choice.Transmission || applied.Exponent != choice.Exponent || len(result.Warnings) > 0 {
			t.Errorf("%+v: applied %+v, warned %q", choice, applied, result.Warnings)
		}
	}
}

func TestTransmissionIsNeverGuessed(t *testing.T) {
	plan := quant.Plan{Regions: twoRegions, Ratios: []montecarlo.Combination{{Name: "C/K", Terms: []string{"C", "K"}}}}
	result := mustCompose(t, plan, transmitted())
	warns(t, result, "by a factor of 2, and you have not said")
	other := montecarlo.Report{Quantities: result.Intensity.WithTransmission}
	near(t, "ratio without", result.Ratios[0].Value, 3, 1e-3)
	near(t, "ratio with", other.Find("C/K").Value, 6, 2e-3)
	near(t, "u of the ratio with", *other.Find("C/K").U, 2**result.Ratios[0].U, 1e-4)

	level := transmitted()
	level.Response.Transmission = slices.Repeat([]float64{7}, len(level.BE))
	if result := mustCompose(t, plan, level); result.Intensity.Undecided || len(result.Warnings) > 0 {
		t.Errorf("an even transmission needs no choice: %q", result.Warnings)
	}
}

func TestCorrectionThatTheSpectrumCannotSupportIsRefused(t *testing.T) {
	for choice, want := range map[intensity.Choice]error{
		{Transmission: intensity.FromFile}: intensity.ErrNoTransmission,
		{Exponent: 0.7}:                    intensity.ErrNoPhotonEnergy,
	} {
		scans := []quant.Scan{{Trace: transmitted().Trace}}
		if _, err := quant.Quantify(
			t.Context(),
			scans,
			quant.Plan{Regions: twoRegions, Intensity: choice},
		); !errors.Is(
			err,
			want,
		) {
			t.Errorf("%+v: %v, want %v", choice, err, want)
		}
	}
}

func TestFinestScanThatCoversARegionIsTaken(t *testing.T) {
	survey := quant.Scan{Trace: spectrum(270, 310, 0.5, nil, twoPeaks), Dwell: 1}
	narrow := quant.Scan{Trace: spectrum(279, 293, 0.1, nil, twoPeaks), Dwell: 1}
	regions := mustCompose(t, quant.Plan{Regions: twoRegions}, survey, narrow, narrow).Regions
	if regions[0].Scan != 2 || regions[1].Scan != 1 {
		t.Errorf("C is on scan %d and K on %d, want 2 and 1", regions[0].Scan, regions[1].Scan)
	}
}

func TestRatesGiveValuesWithoutUncertainty(t *testing.T) {
	rate := quant.Scan{Trace: spectrum(279, 291, 0.1, nil, twoPeaks), IsRate: true}
	rate.IsCounts = false
	counts := quant.Scan{
		Trace: spectrum(289, 301, 0.1, nil, func(be float64) float64 { return 3 * twoPeaks(be) }),
		Dwell: 3,
	}
	for _, factor := range []float64{0, 2} {
		plan := quant.Plan{Regions: twoRegions}
		plan.Noise.Factor = factor
		c := mustCompose(t, plan, rate, counts).Regions[0]
		near(t, "per cent", *c.Percent, 75, 1e-3)
		if c.UPercent != nil || c.UArea != nil {
			t.Errorf("a rate has an uncertainty: %+v", c)
		}
	}
}

func pairModel() fit.Model {
	model := fit.Model{Background: fit.Constant}
	model.Add("metal", 24.3, fit.Gaussian)
	model.Add("oxide", 26, fit.Gaussian)
	model.Peaks[0].RSF = 3
	model.Peaks[1].RSF = 3
	return model
}

// mixedSample has, per second and over the factors, 6000 in C, 3000 in metal and 1000 in oxide.
func mixedSample(source rand.Source) []quant.Scan {
	pair := func(be float64) float64 { return 500 + bell(be, 24.5, 0.5, 4500) + bell(be, 25.9, 0.5, 1500) }
	return []quant.Scan{
		{Trace: spectrum(278, 292, 0.2, source, twoPeaks), Dwell: 1},
		{Trace: spectrum(20, 30, 0.2, source, pair), Dwell: 0.5},
	}
}

func TestRegionsAndFittedPeaksMakeOneCompositionWithItsUncertainty(t *testing.T) {
	const samples = 400
	plan := quant.Plan{
		Regions: twoRegions[:1], Models: []fit.Model{pairModel()}, Simulation: montecarlo.Options{Trials: 150},
		Sums: []montecarlo.Combination{{Name: "Ta", Terms: []string{"metal", "oxide"}}},
	}
	truths := map[string]float64{"C.percent": 60, "metal.percent": 30, "oxide.percent": 10, "Ta.percent": 40}
	source := rand.NewPCG(1, 2)
	held := map[string]float64{}
	for range samples {
		report := mustCompose(t, plan, mixedSample(source)...).MonteCarlo
		for name, truth := range truths {
			if q := report.Find(name); q.U != nil && math.Abs(q.Value-truth) <= *q.U {
				held[name] += 100.0 / samples
			}
		}
	}
	t.Log(held)
	for name := range truths {
		near(t, name+" within u, %", held[name], 68.3, 6)
	}
}

func TestCompositionCarriesTheDoubtsOfItsFits(t *testing.T) {
	scans := mixedSample(rand.NewPCG(1, 2))
	twice := quant.Plan{Regions: []quant.Region{{Name: "Ta", Low: 21, High: 29, RSF: 3}}, Models: []fit.Model{pairModel()}}
	warns(t, mustCompose(t, twice, scans...), "Ta and metal overlap")

	doublet := pairModel()
	doublet.Peaks[1].Parameters[fit.Area] = fit.Parameter{Link: "metal", Factor: 1.0 / 3}
	doublet.Peaks[1].RSF = 1
	warns(t, mustCompose(t, quant.Plan{Models: []fit.Model{doublet}}, scans...), "counted twice")

	wrong := pairModel()
	wrong.Peaks = wrong.Peaks[:1]
	wrong.Peaks[0].Parameters[fit.FWHM] = fit.Parameter{Value: new(0.5), Fixed: true}
	result := mustCompose(t, quant.Plan{Regions: twoRegions[:1], Models: []fit.Model{wrong}}, scans...)
	if !result.MonteCarlo.Unsound || result.Regions[0].UPercent != nil {
		t.Errorf("a model that does not fit left the per cents an uncertainty: %+v", result.Regions[0])
	}
}

func areaBetween(t *testing.T, trace calc.Trace, kind quant.Background, low, high float64) quant.Result {
	t.Helper()
	return mustQuantify(t, trace, quant.Plan{Background: kind, Regions: []quant.Region{{Name: "C", Low: low, High: high}}})
}

func TestLimitsAtTheFootOfAPeakCostNoArea(t *testing.T) {
	peaks := func(be float64) float64 { return 5000 + bell(be, 285, 0.5, 25000) + bell(be, 290, 0.5, 20000) }
	for name, trace := range map[string]calc.Trace{
		"room outside":             spectrum(270, 300, 0.1, rand.NewPCG(1, 2), peaks),
		"scan that stops at them":  spectrum(283.2, 291.8, 0.1, rand.NewPCG(1, 2), peaks),
		"coarse step":              spectrum(270.2, 300, 0.5, rand.NewPCG(1, 2), peaks),
		"neighbour beyond a limit": spectrum(270, 300, 0.1, rand.NewPCG(1, 2), func(be float64) float64 { return peaks(be) + bell(be, 293.8, 0.5, 40000) }),
	} {
		for _, kind := range []quant.Background{quant.Linear, quant.Shirley, quant.Tougaard} {
			m := areaBetween(t, trace, kind, 283.2, 291.8).Regions[0]
			near(t, name+", "+string(kind), m.Area, 45000, min(3**m.UArea, 0.025*45000))
		}
	}
}

func TestAreaThatDependsOnTheAveragingIsWarnedOf(t *testing.T) {
	trace := spectrum(
		275,
		295,
		0.1,
		rand.NewPCG(1, 2),
		func(be float64) float64 { return 5000 + bell(be, 285, 0.5, 25000) },
	)
	plan := quant.Plan{Regions: []quant.Region{{Name: "C", Low: 283.2, High: 286.8}}, Average: 21}
	warns(t, mustQuantify(t, trace, plan), "depends on the averaging")
	trace.IsCounts = false
	warns(t, mustQuantify(t, trace, plan), "depends on the averaging")
}

func TestClearEndsAreSeldomWarnedOf(t *testing.T) {
	source := rand.NewPCG(1, 2)
	warned := 0
	for i := range 400 {
		trace := spectrum(
			278,
			292,
			[]float64{0.05, 0.5}[i%2],
			source,
			func(be float64) float64 { return 1000 + bell(be, 285, 0.6, 1500) },
		)
		plan := quant.Plan{
			Regions:    []quant.Region{{Name: "C", Low: 282, High: 288}},
			Simulation: montecarlo.Options{Trials: 100},
		}
		if strings.Contains(strings.Join(mustQuantify(t, trace, plan).Warnings, " "), "Move the limit") {
			warned++
		}
	}
	if warned > 4 {
		t.Errorf("%d of 400 clear regions were warned of", warned)
	}
}

func TestDetectionLimitIsDrawnAboveTheBackground(t *testing.T) {
	m := areaBetween(t, spectrum(270, 300, 0.1, nil, func(float64) float64 { return 400 }), quant.Linear, 280, 290).Regions[0]
	near(t, "B + 3√B", m.LimitCurve[50], 460, 1e-9)
}

func TestScansThatDisagreeOnAPeakAreNotOnOneScale(t *testing.T) {
	survey := quant.Scan{Trace: spectrum(270, 310, 0.2, nil, twoPeaks), Dwell: 1}
	narrow := quant.Scan{Trace: spectrum(278, 291, 0.1, nil, twoPeaks), Dwell: 1}
	plan := quant.Plan{Regions: twoRegions}
	if result := mustCompose(t, plan, survey, narrow); result.Regions[0].Scan != 2 || len(result.Warnings) > 0 {
		t.Errorf("scan %d, with the warnings %q", result.Regions[0].Scan, result.Warnings)
	}
	narrow.Dwell = 1.5
	warns(t, mustCompose(t, plan, survey, narrow), "not on one scale: the corrected area of C is 1.5 times as large on spectrum 1")
}

func TestAClearlyNegativeAreaLeavesNoPerCents(t *testing.T) {
	// The limits of the valley are on the tops of the peaks.
	regions := []quant.Region{{Name: "C", Low: 280, High: 290, RSF: 1}, {Name: "valley", Low: 285, High: 295, RSF: 20}}
	result := mustCompose(t, quant.Plan{Regions: regions}, quant.Scan{Trace: spectrum(278, 302, 0.1, nil, twoPeaks)})
	warns(t, result, "No per cent is given: the negative area of valley")
	if percent := result.Regions[0].Percent; percent != nil {
		t.Errorf("C has %g %%", *percent)
	}
}

func TestALimitOnAPlateauOfAnotherPeakIsNamed(t *testing.T) {
	withStep := func(height float64) quant.Result {
		trace := spectrum(278, 302, 0.1, nil, twoPeaks)
		for i, be := range trace.BE {
			trace.Signal[i] += height * (1 + math.Erf(be-285)) / 2
		}
		regions := []quant.Region{{Name: "C", Low: 281, High: 289}}
		return mustCompose(t, quant.Plan{Regions: regions, Background: quant.Shirley}, quant.Scan{Trace: trace})
	}
	warns(t, withStep(2000), "rises too far")
	if usual := withStep(400); len(usual.Warnings) > 0 {
		t.Error(usual.Warnings)
	}
}

func TestAFlankIsSeenInACoarseScanOfUnknownNoise(t *testing.T) {
	trace := spectrum(250, 320, 1, rand.NewPCG(1, 2), func(be float64) float64 {
		return 1000 + 4000*math.Exp(-(be-285)*(be-285)/8) + 4000*math.Exp(-(be-291)*(be-291)/2) +
			4000*math.Exp(-(be-279)*(be-279)/2)
	})
	trace.IsCounts = false
	regions := []quant.Region{{Name: "C", Low: 282, High: 286}}
	warns(t, mustCompose(t, quant.Plan{Regions: regions}, quant.Scan{Trace: trace}), "on the side of a peak")
}
