package fit_test

import (
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"gonum.org/v1/gonum/stat/distuv"

	"example.com/xpscal/calc"
	"example.com/xpscal/calc/fit"
	"example.com/xpscal/calc/montecarlo"
	"example.com/xpscal/instrument/formats"
	"example.com/xpscal/instrument/instrumenttest"
)

var fewest = fit.Options{Simulation: montecarlo.Options{Trials: montecarlo.FewestTrials}}

// startsThatReach fits from 47 seeded starts, each peak up to 1 eV from its
// place, and counts those that find every peak with a χ² of at most best.
func startsThatReach(t *testing.T, trace calc.Trace, low, high, best float64, positions ...float64) int {
	random := rand.New(seeded(47))
	reached := 0
	for range 47 {
		model := fit.Model{Low: low, High: high}
		for _, be := range positions {
			model.Add("", be+2*random.Float64()-1, "")
		}
		result := mustFit(t, trace, model, fewest)
		if *result.ReducedChi2 <= best {
			reached++
		}
	}
	t.Logf("%d of 47", reached)
	return reached
}

func TestNaturalStartsOnRealTantalumReachTheBestFit(t *testing.T) {
	path := instrumenttest.Shared(t, "spectra/vamas/kratos_escape_multiplex.vms")
	spectrum, err := formats.LoadOne(path+"#3", formats.Options{})
	if err != nil {
		t.Fatal(err)
	}
	if reached := startsThatReach(t, spectrum.Trace(), 19, 33, 22.7, 22.5, 24.5, 27, 28.9); reached < 46 {
		t.Errorf("only %d of 47 starts reached a reduced χ² of 22.6", reached)
	}
}

// The lines have the spacings of W 4f in a metal under its oxide.
func TestNaturalStartsOnTwoDoubletsReachTheBestFit(t *testing.T) {
	step := func(x float64) float64 { return 3000 * distuv.Normal{Mu: 286, Sigma: 1.6}.CDF(x) }
	trace := sample(121, seeded(1), flat(2000), step,
		voigtSum(281.4, 0.6, 6000, 0.3), voigtSum(283.58, 0.6, 4500, 0.3),
		voigtSum(285.8, 1.4, 60000, 0.3), voigtSum(287.98, 1.4, 45000, 0.3))
	if reached := startsThatReach(t, trace, 279, 291, 1.6, 281.4, 283.58, 285.8, 287.98); reached < 46 {
		t.Errorf("only %d of 47 starts fitted within the noise", reached)
	}
}

func TestPeakThatTheResidualsShowIsNeverCalledAbsent(t *testing.T) {
	trace := sample(241, seeded(1), flat(500), gaussian(282, 1.2, 80000), gaussian(288, 0.5, 600))
	model := modelOf(fit.Gaussian, fit.Constant, 282, 287)
	model.Low, model.High = 279, 291
	model.Peaks[1].Parameters[fit.BE].Fixed = true
	model.Peaks[1].Parameters[fit.FWHM] = fit.Parameter{Value: new(0.4), Fixed: true}
	result := mustFit(t, trace, model, quick)
	if result.Peaks[1].Detected != nil || strings.Contains(strings.Join(result.Warnings, " "), "not detected") {
		t.Errorf("%+v\n%q", result.Peaks[1], result.Warnings)
	}
	says(t, "the residuals show a peak at 28", result.Warnings...)
}

func TestMisfitIsGradedByItsSize(t *testing.T) {
	main := gaussian(283, 1, 1e5)
	for want, missing := range map[fit.Grade]float64{fit.WithinNoise: 0, fit.Slight: 0.02, fit.Marked: 0.1, fit.Gross: 0.3} {
		model := modelOf(fit.Gaussian, fit.Constant, 283)
		model.Low, model.High = 279, 291
		result := mustFit(t, sample(241, seeded(1), flat(50000), main, gaussian(288, 1, missing*1e5)), model, quick)
		// A missing line of the same width is that share of the peaks, less what the background takes up.
		if got := result.Misfit; got.Grade != want || math.Abs(got.Share-missing) > 0.1*missing {
			t.Errorf("with a line of %g missing: %+v, want %s", missing, got, want)
		}
		if want == fit.Marked || want == fit.Gross {
			says(t, "furthest above it at 288.0 eV", result.Noise.Reason, result.MonteCarlo.Withheld)
		}
	}
}
