package fit_test

import (
	"math"
	"os"
	"slices"
	"strconv"
	"strings"
	"testing"

	"gonum.org/v1/gonum/integrate/quad"
	"gonum.org/v1/gonum/stat/distuv"

	"example.com/xpscal/calc"
	"example.com/xpscal/calc/fit"
	"example.com/xpscal/instrument/instrumenttest"
)

// blurred convolves a curve with a Gaussian, by quadrature.
func blurred(c curve, fwhm float64) curve {
	kernel := gaussian(0, fwhm, 1)
	return func(x float64) float64 {
		const slices = 600
		step := 8 * fwhm / slices
		sum := 0.0
		for i := -slices / 2; i <= slices/2; i++ {
			sum += c(x-float64(i)*step) * kernel(float64(i)*step) * step
		}
		return sum
	}
}

// topAndWidth scans a curve around 285 eV.
func topAndWidth(c curve) (top, fwhm float64) {
	var heights []float64
	for i := range 4000 {
		heights = append(heights, c(283+float64(i)/1000))
	}
	highest := slices.Max(heights)
	for _, height := range heights {
		if height > highest/2 {
			fwhm += 0.001
		}
	}
	return 283 + float64(slices.Index(heights, highest))/1000, fwhm
}

func TestVoigtGivesBackBothItsWidths(t *testing.T) {
	for _, widths := range [][2]float64{{0.05, 1.2}, {0.4, 0.8}, {1, 0.15}} {
		truth := blurred(lorentzian(285, widths[0], 5000), widths[1])
		peak := mustFit(t, sample(241, nil, flat(300), truth), modelOf(fit.Voigt, fit.Constant, 285.4), quick).Peaks[0]
		_, fwhm := topAndWidth(truth)
		near(t, "position", *peak.BE, 285, 1e-5)
		near(t, "FWHM", *peak.FWHM, fwhm, 2e-3)
		near(t, "area", peak.Area, 5000, 0.05)
		near(t, "Lorentzian FWHM", peak.LorentzianFWHM.Value, widths[0], 1e-4)
		near(t, "Gaussian FWHM", peak.GaussianFWHM.Value, widths[1], 1e-4)
	}
}

func asymmetricLorentzian(alpha, beta float64) (truth curve, area float64) {
	core := func(x float64) float64 {
		power := alpha
		if x < 285 {
			power = beta
		}
		return 4000 * math.Pow(1+4*(x-285)*(x-285), -power)
	}
	// Each half is a multiple of Student's t distribution.
	half := func(power float64) float64 {
		nu := 2*power - 1
		return 2000 / distuv.StudentsT{Sigma: 0.5 / math.Sqrt(nu), Nu: nu}.Prob(0)
	}
	return blurred(core, 0.5), half(alpha) + half(beta)
}

func TestLAGivesBackItsTopWidthAreaAndPowers(t *testing.T) {
	const alpha, beta = 1.2, 3.0
	truth, area := asymmetricLorentzian(alpha, beta)
	top, fwhm := topAndWidth(truth)
	peak := mustFit(t, sample(241, nil, flat(300), truth), modelOf(fit.LA, fit.Constant, 285.4), fewest).Peaks[0]
	near(t, "position", *peak.BE, top, 1e-3)
	near(t, "FWHM", *peak.FWHM, fwhm, 2e-3)
	near(t, "area", peak.Area, area, 2)
	near(t, "alpha", *peak.Alpha, alpha, 2e-3)
	near(t, "beta", *peak.Beta, beta, 1e-2)
}

// CasaXPS drew this component as LA(1.53,243), at 89.08 eV with a FWHM of 2.15 eV.
func TestLAReproducesAComponentDrawnByCasaXPS(t *testing.T) {
	text, err := os.ReadFile(instrumenttest.Shared(t, "spectra/casa_txt/casa_fit_Au4f.txt"))
	if err != nil {
		t.Fatal(err)
	}
	var trace calc.Trace
	for line := range strings.Lines(string(text)) {
		var row []float64
		for field := range strings.FieldsSeq(line) {
			if value, err := strconv.ParseFloat(field, 64); err == nil {
				row = append(row, value)
			}
		}
		if len(row) == 7 {
			trace.BE = append(trace.BE, row[0])
			trace.Signal = append(trace.Signal, row[4]-row[5])
		}
	}
	model := modelOf(fit.LA, fit.None, 89)
	model.Peaks[0].Alpha = fit.Parameter{Value: new(1.53), Fixed: true}
	model.Peaks[0].Beta = model.Peaks[0].Alpha
	result := mustFit(t, trace, model, quick)
	peak := result.Peaks[0]
	near(t, "position", *peak.BE, 89.08, 0.01)
	near(t, "FWHM", *peak.FWHM, 2.15, 0.01)
	near(t, "area", peak.Area, 6468.17, 2)
	near(t, "misfit", result.Misfit.Share, 0, 0.0005)
}

func TestBackgroundReportsItsParameters(t *testing.T) {
	const b, c = 700.0, 400.0
	peak := gaussian(284, 1.2, 5000)
	losses := func(x float64) float64 {
		lost := func(e float64) float64 {
			root := c + (x-e)*(x-e)
			return b * (x - e) / (root * root) * peak(e)
		}
		return quad.Fixed(lost, 278, x, 200, nil, 0)
	}
	model := modelOf(fit.Gaussian, fit.Tougaard, 284.3)
	model.TougaardC = c
	result := mustFit(t, sample(241, nil, flat(300), losses, peak), model, quick)
	near(t, "C", *result.TougaardC, c, 0)
	near(t, "area", result.Peaks[0].Area, 5000, 10)
	// The fit takes the losses of the whole signal, which is a tenth more than the peak.
	near(t, "B", result.MonteCarlo.Find("background.b").Value, b, 0.1*b)

	sloping := func(x float64) float64 {
		return 300 + 20*(x-279) + 400*distuv.Normal{Mu: 284, Sigma: 1.2 / 2.3548}.CDF(x)
	}
	model = modelOf(fit.Gaussian, fit.ShirleyLinear, 284.3)
	model.Low, model.High = 279, 291
	for i, q := range mustFit(t, sample(241, nil, sloping, peak), model, quick).BackgroundParameters {
		want := []float64{300, 20, 400.0 / 5000}[i]
		near(t, q.Name, q.Value, want, want/500)
		if q.U == nil || *q.U <= 0 {
			t.Errorf("%s has no uncertainty", q.Name)
		}
	}
}

func TestAreaThatLiesBeyondTheRangeIsWarnedOf(t *testing.T) {
	model := modelOf(fit.Lorentzian, fit.None, 285)
	model.Low, model.High = 283, 287
	// A Lorentzian has 2/π × arctan(1/2) of its area beyond two half widths.
	says(
		t,
		"30 % of the area of p1 lies beyond",
		mustFit(t, sample(241, nil, lorentzian(285, 2, 9000)), model, quick).Warnings...)
}
