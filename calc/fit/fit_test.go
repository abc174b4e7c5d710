package fit_test

import (
	"context"
	"encoding/json"
	"errors"
	"math"
	"math/rand/v2"
	"runtime"
	"slices"
	"testing"

	"gonum.org/v1/gonum/integrate/quad"
	"gonum.org/v1/gonum/stat/distuv"

	"example.com/xpscal/calc/fit"
	"example.com/xpscal/calc/montecarlo"
)

func TestShapesGiveBackTheirTruePositionWidthAndArea(t *testing.T) {
	// Half and half, the product falls to half its height at t = 0.9560 (scipy's brentq).
	product := func(x float64) float64 {
		t := (x - 285) / 0.6
		return 4000 * math.Exp(-math.Ln2*0.5*t*t) / (1 + 0.5*t*t)
	}
	for shape, c := range map[fit.Shape]struct {
		curve      curve
		fwhm, area float64
	}{
		fit.Gaussian:   {gaussian(285, 1.2, 5000), 1.2, 5000},
		fit.Lorentzian: {lorentzian(285, 1.2, 5000), 1.2, 5000},
		fit.Sum:        {voigtSum(285, 1.2, 5000, 0.6), 1.2, 5000},
		fit.Product:    {product, 1.2 * 0.9560, quad.Fixed(product, 275, 295, 400, nil, 0)},
		fit.Asymmetric: {skewed(285, 1.2, 5000, 0.25), 1.2, 5000},
	} {
		peak := mustFit(t, sample(241, nil, flat(300), c.curve), modelOf(shape, fit.Constant, 285.6), quick).Peaks[0]
		near(t, string(shape)+" position", *peak.BE, 285, 1e-5)
		near(t, string(shape)+" width", *peak.FWHM, c.fwhm, 2e-4)
		near(t, string(shape)+" area", peak.Area, c.area, 0.05)
	}
}

func TestBackgroundsAreFittedWithThePeak(t *testing.T) {
	peak := gaussian(284, 1.2, 5000)
	step := func(x float64) float64 { return 400 * distuv.Normal{Mu: 284, Sigma: 1.2 / 2.3548}.CDF(x) }
	slope := func(x float64) float64 { return 20 * (x - 279) }
	losses := func(x float64) float64 {
		return quad.Fixed(func(e float64) float64 { return 2866 * (x - e) / (1643 + (x-e)*(x-e)) / (1643 + (x-e)*(x-e)) * peak(e) }, 278, x, 200, nil, 0)
	}
	for kind, under := range map[fit.Background]curve{
		fit.None: flat(0), fit.Linear: plus(flat(300), slope), fit.Shirley: plus(flat(300), step),
		fit.ShirleyLinear: plus(flat(300), step, slope), fit.Tougaard: plus(flat(300), losses),
	} {
		got := mustFit(t, sample(241, nil, under, peak), modelOf(fit.Gaussian, kind, 284.3), quick).Peaks[0]
		near(t, string(kind)+" position", *got.BE, 284, 2e-4)
		near(t, string(kind)+" area", got.Area, 5000, 5)
	}
}

// Without a background, N counts fix the area to √N and the position to σ/√N.
func TestUncertaintiesMeetCountingTheory(t *testing.T) {
	const counts, step = 1e6, 0.05
	options := fit.Options{Simulation: montecarlo.Options{Trials: 4000}}
	peak := mustFit(t, sample(241, nil, gaussian(285, 1.2, counts*step)), modelOf(fit.Gaussian, fit.None, 285), options).Peaks[0]
	near(t, "u(area)/theory", *peak.UArea/(math.Sqrt(counts)*step), 1, 0.04)
	near(t, "u(position)/theory", *peak.UBE/(1.2/2.3548/math.Sqrt(counts)), 1, 0.04)
}

func TestLinksHoldInEveryRefit(t *testing.T) {
	model := modelOf(fit.Sum, fit.Constant, 283.2, 287)
	second := &model.Peaks[1].Parameters
	second[fit.BE], second[fit.FWHM], second[fit.Area] = fit.Parameter{Link: "p1", Offset: 3.67}, fit.Parameter{Link: "p1"}, fit.Parameter{Link: "p1", Factor: 0.75}
	result := mustFit(t, sample(241, seeded(1), flat(500), voigtSum(283, 1, 8000, 0.3), voigtSum(286.67, 1, 6000, 0.3)), model, quick)
	one, two := result.Peaks[0], result.Peaks[1]
	near(t, "free parameters", float64(result.FreeParameters), 5, 0)
	near(t, "position", *one.BE, 283, 4**one.UBE)
	near(t, "spacing", *two.BE-*one.BE, 3.67, 1e-9)
	near(t, "ratio of u(area)", *two.UArea / *one.UArea, 0.75, 1e-9)
	near(t, "per cent", *one.Percent, 100/1.75, 1e-9)
	says(t, "set by a link", result.Spacings[0].Withheld)
}

func TestOverlappingAreasAreAnticorrelated(t *testing.T) {
	options := fit.Options{Sums: []montecarlo.Combination{{Name: "all", Terms: []string{"p1", "p2"}}}}
	result := mustFit(t, sample(241, seeded(1), flat(1000), gaussian(284.5, 1.2, 9000), gaussian(285.5, 1.2, 6000)), modelOf(fit.Gaussian, fit.Constant, 284.4, 285.7), options)
	if sum := result.Sums[0]; *sum.U > *sum.UIndependent/3 {
		t.Errorf("u of the sum is %v, and %v without covariance", *sum.U, *sum.UIndependent)
	}
	// χ² with six degrees of freedom is below 7.04 in 68.3 % of cases.
	near(t, "radius of the ellipsoid", result.MonteCarlo.Ellipsoid.Radius, math.Sqrt(7.04), 0.15)
}

func TestResultIsTheSameOnAnyNumberOfCoresAndInEitherDirection(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(0))
	trace := sample(121, seeded(1), flat(50), voigtSum(284.5, 1.2, 900, 0.3), voigtSum(286, 1.2, 600, 0.3))
	run := func(cores int, seed uint64) string {
		runtime.GOMAXPROCS(cores)
		slices.Reverse(trace.BE)
		slices.Reverse(trace.Signal)
		result := mustFit(t, trace, modelOf("", "", 284.5, 286), fit.Options{Simulation: montecarlo.Options{Trials: 200, Seed: seed}})
		result.MonteCarlo.Seed = 0
		text, err := json.Marshal(result)
		if err != nil {
			t.Fatal(err)
		}
		return string(text)
	}
	if one := run(1, 5); one != run(2, 5) || one != run(7, 5) || one == run(1, 6) {
		t.Error("the result must follow the seed and nothing else")
	}
}

func TestRangeIsChosenForThePeaks(t *testing.T) {
	result := mustFit(t, sample(241, seeded(1), flat(500), gaussian(283, 1, 8000), gaussian(286.7, 1, 6000)), modelOf(fit.Gaussian, "", 283.3), quick)
	near(t, "high end", result.High, 285, 0.6)
	near(t, "area", result.Peaks[0].Area, 8000, 4**result.Peaks[0].UArea)
	says(t, "short of a peak", result.Warnings...)

	result = mustFit(t, sample(241, seeded(1), flat(500), gaussian(285, 3, 8000)), modelOf(fit.Gaussian, "", 285), quick)
	near(t, "channels for a broad peak", float64(result.Channels), 241, 0)
}

func TestCancelStopsAFit(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := fit.Fit(ctx, sample(81, seeded(1), flat(5), gaussian(285, 1, 80)), modelOf("", "", 285), quick); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}

func TestAnyModelOnAnySpectrumGivesNumbersOrAnError(t *testing.T) {
	random, fitted := rand.New(seeded(3)), 0
	for range 120 {
		size := func() float64 { return math.Pow(10, 7*random.Float64()-2) }
		trace := sample(8+random.IntN(80), random, flat(size()), gaussian(280+10*random.Float64(), 0.1+3*random.Float64(), size()))
		trace.IsCounts = random.IntN(5) > 0
		model := fit.Model{Background: fit.Backgrounds()[random.IntN(len(fit.Backgrounds()))]}
		for range 1 + random.IntN(3) {
			model.Add("", 279+12*random.Float64(), fit.Shapes()[random.IntN(len(fit.Shapes()))])
		}
		for i := range model.Peaks {
			// A free LA form on noise is too slow to try so often.
			if peak := &model.Peaks[i]; peak.Shape == fit.LA {
				peak.Parameters[fit.Mix] = fit.Parameter{Value: new(0.2 + 0.8*random.Float64()), Fixed: true}
				peak.Alpha = fit.Parameter{Value: new(0.6 + 19*random.Float64()), Fixed: true}
				peak.Beta = fit.Parameter{Value: new(0.6 + random.Float64()), Fixed: true}
			}
		}
		result, err := fit.Fit(t.Context(), trace, model, fewest)
		if err != nil {
			continue
		}
		fitted++
		if _, err := json.Marshal(result); err != nil || result.Model.Check() != nil {
			t.Fatalf("%v, %v: %+v", err, result.Model.Check(), model)
		}
		for _, quantity := range result.MonteCarlo.Quantities {
			if (quantity.U == nil) == (quantity.Withheld == "") {
				t.Fatalf("%s must have an uncertainty or a reason: %+v", quantity.Name, quantity)
			}
		}
	}
	if fitted < 80 {
		t.Errorf("only %d of 120 were fitted", fitted)
	}
}
