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
	"example.com/xpscal/instrument/instrumenttest"
)

// The true spectra here are made from gonum's distributions, never by the code
// under test.

type curve func(be float64) float64

func gaussian(be, fwhm, area float64) curve {
	return func(x float64) float64 { return area * distuv.Normal{Mu: be, Sigma: fwhm / 2.354820045}.Prob(x) }
}

func lorentzian(be, fwhm, area float64) curve {
	return func(x float64) float64 { return area * distuv.StudentsT{Mu: be, Sigma: fwhm / 2, Nu: 1}.Prob(x) }
}

func voigtSum(be, fwhm, area, mix float64) curve {
	return plus(gaussian(be, fwhm, area*(1-mix)), lorentzian(be, fwhm, area*mix))
}

// skewed solves the manual's equation for the asymmetric shape by iteration.
func skewed(be, fwhm, area, asymmetry float64) curve {
	return func(x float64) float64 {
		t := 0.0
		for range 60 {
			t = 2*(x-be)/fwhm - asymmetry*(math.Hypot(1, t)-1)
		}
		return voigtSum(be, fwhm, area, 0.2)(be + t*fwhm/2)
	}
}

func flat(level float64) curve { return func(float64) float64 { return level } }

func plus(curves ...curve) curve {
	return func(x float64) (sum float64) {
		for _, c := range curves {
			sum += c(x)
		}
		return sum
	}
}

// sample takes channels from 279 to 291 eV. A nil source leaves out the noise.
func sample(channels int, source rand.Source, curves ...curve) calc.Trace {
	trace := calc.Trace{IsCounts: true}
	for i := range channels {
		be := 279 + 12*float64(i)/float64(channels-1)
		counts := plus(curves...)(be)
		if source != nil {
			counts = distuv.Poisson{Lambda: counts, Src: source}.Rand()
		}
		trace.BE, trace.Signal = append(trace.BE, be), append(trace.Signal, counts)
	}
	return trace
}

func seeded(seed uint64) rand.Source { return rand.NewPCG(seed, 2108) }

func modelOf(shape fit.Shape, background fit.Background, positions ...float64) fit.Model {
	model := fit.Model{Background: background}
	for _, be := range positions {
		model.Add("", be, shape)
	}
	return model
}

var quick = fit.Options{Simulation: montecarlo.Options{Trials: 200}}

func mustFit(t testing.TB, trace calc.Trace, model fit.Model, options fit.Options) fit.Result {
	t.Helper()
	result, err := fit.Fit(t.Context(), trace, model, options)
	if err != nil {
		t.Fatal(err)
	}
	return result
}

var near = instrumenttest.Near

func says(t *testing.T, phrase string, texts ...string) {
	t.Helper()
	if !strings.Contains(strings.Join(texts, "\n"), phrase) {
		t.Errorf("no %q in %q", phrase, texts)
	}
}
