package fit_test

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/floats"

	"example.com/xpscal/calc/fit"
	"example.com/xpscal/calc/montecarlo"
)

func TestIntervalsHoldTheTruthAsOftenAsTheySay(t *testing.T) {
	const spectra = 500
	for _, c := range []struct {
		name   string
		curves []curve
		model  fit.Model
		truth  map[string]float64
	}{
		{"lone peak", []curve{flat(800), voigtSum(285, 1.2, 6000, 0.3)}, modelOf(fit.Sum, "", 284.8),
			map[string]float64{"p1.be": 285, "p1.area": 6000, "p1.fwhm": 1.2}},
		{"lone peaks, far apart", []curve{flat(20), gaussian(282.5, 1, 300), gaussian(287.5, 1, 100)}, modelOf(fit.Gaussian, fit.Constant, 282.4, 287.6),
			map[string]float64{"p1.be": 282.5, "p2.area": 100, "p1.percent": 75}},
		{"overlapping pair", []curve{flat(1000), gaussian(284.5, 1.2, 9000), gaussian(285.7, 1.2, 6000)}, modelOf(fit.Gaussian, fit.Constant, 284.3, 286),
			map[string]float64{"p1.be": 284.5, "p2.be": 285.7, "p1.area": 9000, "p2.area": 6000, "p1.percent": 60}},
	} {
		t.Run(c.name, func(t *testing.T) {
			source, bySD, byInterval := seeded(1), map[string]float64{}, map[string]float64{}
			for range spectra {
				report := mustFit(t, sample(81, source, c.curves...), c.model, fit.Options{Simulation: montecarlo.Options{Trials: 150}}).MonteCarlo
				for name, truth := range c.truth {
					q := report.Find(name)
					if q.U != nil && q.Value-*q.U <= truth && truth <= q.Value+*q.U {
						bySD[name] += 100.0 / spectra
					}
					if q.U != nil && q.Interval.Low <= truth && truth <= q.Interval.High {
						byInterval[name] += 100.0 / spectra
					}
				}
			}
			for name := range c.truth {
				t.Logf("%s: %.1f %% within u, %.1f %% within the interval", name, bySD[name], byInterval[name])
				near(t, name+" within u, %", bySD[name], 68.5, 4.5)
				near(t, name+" within the interval, %", byInterval[name], 68.5, 4.5)
			}
		})
	}
}

// LA's refits are slow, so this has few spectra, and tests the spread of the
// errors in units of u: it is 1 when the uncertainties are right.
func TestLAErrorsAreAsLargeAsTheirUncertainties(t *testing.T) {
	const spectra = 60
	const alpha, beta = 1.2, 3.0
	truth, area := asymmetricLorentzian(alpha, beta)
	top, fwhm := topAndWidth(truth)
	model := modelOf(fit.LA, fit.Constant, 285.2)
	model.Peaks[0].Alpha = fit.Parameter{Value: new(alpha), Fixed: true}
	model.Peaks[0].Beta = fit.Parameter{Value: new(beta), Fixed: true}
	source := seeded(1)
	deviations := map[string][]float64{}
	for range spectra {
		report := mustFit(t, sample(81, source, flat(300), truth), model, fewest).MonteCarlo
		for name, want := range map[string]float64{"p1.be": top, "p1.fwhm": fwhm, "p1.area": area} {
			if q := report.Find(name); q.U != nil {
				deviations[name] = append(deviations[name], (q.Value-want) / *q.U)
			}
		}
	}
	for _, name := range []string{"p1.be", "p1.fwhm", "p1.area"} {
		spread := floats.Norm(deviations[name], 2) / math.Sqrt(float64(len(deviations[name])))
		t.Logf("%s: errors of %.2f u in %d fits", name, spread, len(deviations[name]))
		near(t, name+" given an uncertainty", float64(len(deviations[name])), spectra, 3)
		near(t, name+" error over u", spread, 1, 0.25)
	}
}

// The whole of Fit is timed: the first fit, 400 refits and their statistics.
func BenchmarkRefit400(b *testing.B) {
	for name, c := range map[string]struct {
		shape fit.Shape
		mix   float64
	}{"gaussian": {fit.Gaussian, 0}, "sum": {fit.Sum, 0.3}} {
		b.Run(name, func(b *testing.B) {
			trace := sample(241, seeded(1), flat(1000), voigtSum(284.5, 1.2, 9000, c.mix), voigtSum(285.7, 1.2, 6000, c.mix))
			model := modelOf(c.shape, fit.Constant, 284.3, 286)
			model.Low, model.High = 279, 291
			if c.shape == fit.Sum {
				model.Peaks[0].Parameters[fit.Mix] = fit.Parameter{Value: &c.mix, Fixed: true}
			}
			for b.Loop() {
				result := mustFit(b, trace, model, fit.Options{Simulation: montecarlo.Options{Trials: 400}})
				if result.Channels != 241 || result.FreeParameters != 7 || result.MonteCarlo.Failed > 0 || result.Peaks[0].UBE == nil {
					b.Fatalf("not the model to time: %+v", result)
				}
			}
		})
	}
}
