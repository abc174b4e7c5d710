package fit_test

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/floats"

	"example.com/xpscal/calc/fit"
	"example.com/xpscal/calc/noise"
)

func TestSignalThatIsNotCountsNeedsItsNoiseMeasured(t *testing.T) {
	trace, model := sample(481, seeded(1), flat(900), gaussian(288, 1, 5000)), modelOf(fit.Gaussian, fit.Constant, 288)
	counted := mustFit(t, trace, model, fit.Options{}).Peaks[0]
	floats.Scale(25, trace.Signal)
	trace.IsCounts = false

	result := mustFit(t, trace, model, quick)
	if peak := result.Peaks[0]; peak.UBE != nil || peak.UArea != nil || peak.Detected != nil || result.MonteCarlo.Unsound {
		t.Errorf("%+v", peak)
	}
	near(t, "position", *result.Peaks[0].BE, 288, 0.01)
	says(t, "not counts", result.MonteCarlo.Withheld)

	result = mustFit(t, trace, model, fit.Options{Noise: noise.Choice{Low: 279, High: 286}})
	near(t, "u(position) against that from the counts", *result.Peaks[0].UBE / *counted.UBE, 1, 0.15)
	says(t, "scaled", result.Noise.Reason)
}

func TestExcessNoiseIsNoticedUnasked(t *testing.T) {
	trace, model := sample(241, seeded(1), flat(900), gaussian(285, 1, 5000)), modelOf(fit.Gaussian, fit.Constant, 285)
	counted := mustFit(t, trace, model, fit.Options{}).Peaks[0]
	floats.Scale(9, trace.Signal)
	result := mustFit(t, trace, model, fit.Options{})
	near(t, "u(position) against that from the true counts", *result.Peaks[0].UBE / *counted.UBE, 1, 0.2)
	says(t, "scaled", result.Noise.Reason)
}

func TestWrongShapeWidensTheUncertainty(t *testing.T) {
	trace := sample(241, seeded(1), flat(900), voigtSum(285, 1, 1e5, 0.2))
	right, wrong := mustFit(t, trace, modelOf(fit.Sum, fit.Constant, 285), quick), mustFit(t, trace, modelOf(fit.Gaussian, fit.Constant, 285), quick)
	near(t, "reduced χ² of the right shape", *right.ReducedChi2, 1, 0.3)
	if right.Noise.Scaled || wrong.Noise.Basis != noise.Residuals || *wrong.Peaks[0].UArea < 10**right.Peaks[0].UArea {
		t.Errorf("right: %+v\nwrong: %+v, u(area) %v", right.Noise, wrong.Noise, *wrong.Peaks[0].UArea)
	}
}

func TestSymmetricShapeOnASkewedLineAdmitsItsMiss(t *testing.T) {
	result := mustFit(t, sample(241, seeded(1), flat(900), skewed(285, 1, 1e5, 0.3)), modelOf(fit.Sum, fit.Constant, 285), quick)
	peak := result.Peaks[0]
	if *peak.BE < 285.03 {
		t.Fatalf("the skew should pull the position up, but it is %v", *peak.BE)
	}
	near(t, "position of the top", *peak.BE+*peak.TopShift, 285, (*peak.BE-285)/4)
	says(t, "The top of p1 lies -0.0", result.Warnings...)
}

func TestUnsoundModelsGetNoUncertainty(t *testing.T) {
	missing := modelOf(fit.Gaussian, fit.Constant, 283)
	missing.Low, missing.High = 279, 291
	broad := modelOf(fit.Gaussian, fit.Constant, 285)
	broad.Low, broad.High = 283, 287
	twins := modelOf(fit.Gaussian, fit.Constant, 285, 285)
	twins.Peaks[1].Parameters[fit.BE], twins.Peaks[1].Parameters[fit.FWHM] = fit.Parameter{Link: "p1"}, fit.Parameter{Link: "p1"}
	for reason, c := range map[string]struct {
		model  fit.Model
		curves []curve
	}{
		"does not describe":    {missing, []curve{flat(500), gaussian(283, 1, 8000), gaussian(287, 1, 6000)}},
		"stopped at 284.90 eV": {modelOf(fit.Gaussian, fit.Constant, 282.9), []curve{flat(500), gaussian(285, 1.2, 8000)}},
		"it is a spike":        {modelOf(fit.Gaussian, fit.Constant, 285), []curve{flat(500), gaussian(285, 0.01, 30)}},
		"as wide as the range": {broad, []curve{gaussian(285, 6, 1e5)}},
		"cannot determine":     {twins, []curve{flat(500), gaussian(285, 1, 8000)}},
	} {
		result := mustFit(t, sample(241, seeded(1), c.curves...), c.model, quick)
		says(t, reason, result.MonteCarlo.Withheld)
		if result.Peaks[0].UArea != nil || !result.MonteCarlo.Unsound {
			t.Errorf("%s: %+v", reason, result.Peaks[0])
		}
	}
}

func TestTwoPeaksOnOneAreNeverBothQuotedAsSound(t *testing.T) {
	for seed := range uint64(12) {
		result := mustFit(t, sample(121, seeded(seed), flat(500), gaussian(285, 1.4, 8000)), modelOf(fit.Gaussian, fit.Constant, 284.8, 285.2), quick)
		if !result.MonteCarlo.Unsound && len(result.Warnings) == 0 {
			t.Errorf("seed %d: no doubt about areas %.0f ± %.0f and %.0f", seed, result.Peaks[0].Area, *result.Peaks[0].UArea, result.Peaks[1].Area)
		}
	}
}

func TestParameterAtABoundIsNotQuoted(t *testing.T) {
	model := modelOf(fit.Gaussian, fit.Constant, 285)
	model.Peaks[0].Parameters[fit.FWHM].Max = new(1.15)
	result := mustFit(t, sample(241, seeded(1), flat(500), gaussian(285, 1.2, 8000)), model, quick)
	if peak := result.Peaks[0]; *peak.FWHM != 1.15 || peak.UFWHM != nil || peak.UBE == nil {
		t.Errorf("%+v", peak)
	}
	says(t, "p1.fwhm is held at its bound of 1.15", result.Warnings...)

	model.Peaks[0].Parameters[fit.FWHM].Max = new(1.201)
	says(t, "meets a bound in", mustFit(t, sample(241, nil, flat(500), gaussian(285, 1.2, 8000)), model, quick).Warnings...)
}

func TestAbsentPeakHasNoPositionToQuote(t *testing.T) {
	for seed := range uint64(10) {
		result := mustFit(t, sample(121, seeded(seed), flat(500), gaussian(282, 1.2, 8000)), modelOf(fit.Gaussian, fit.Constant, 282, 288), quick)
		if absent := result.Peaks[1]; absent.BE != nil || absent.FWHM != nil || absent.UBE != nil || result.Spacings[0] != nil {
			t.Errorf("seed %d: %+v", seed, result.Peaks[1])
		}
	}
}

func TestNoiseAloneIsNoSoundFit(t *testing.T) {
	for seed := range uint64(10) {
		result := mustFit(t, sample(121, seeded(seed), flat(500)), modelOf("", "", 285), quick)
		if result.Sound() || result.Peaks[0].BE != nil {
			t.Errorf("seed %d: %+v", seed, result.Peaks[0])
		}
	}
}

func TestBadModelsAreRefusedWithTheirCause(t *testing.T) {
	set := func(peak int, role fit.Role, p fit.Parameter) func(*fit.Model) {
		return func(m *fit.Model) { m.Peaks[peak].Parameters[role] = p }
	}
	for cause, spoil := range map[string]func(*fit.Model){
		"from 1 to 30 peaks":      func(m *fit.Model) { m.Peaks = nil },
		"no shape":                func(m *fit.Model) { m.Peaks[0].Shape = "doniach" },
		"no background":           func(m *fit.Model) { m.Background = "spline" },
		"used twice":              func(m *fit.Model) { m.Peaks[1].Name = "p1" },
		"sensitivity factor":      func(m *fit.Model) { m.Peaks[1].RSF = -1 },
		"not within the spectrum": func(m *fit.Model) { m.Low, m.High = 200, 300 },
		"outside the range":       func(m *fit.Model) { m.Low, m.High = 279, 285 },
		"no such parameter":       set(0, fit.Asymmetry, fit.Parameter{Value: new(0.1)}),
		"outside the spectrum":    set(0, fit.BE, fit.Parameter{Value: new(84.0)}),
		"not a possible be":       set(0, fit.BE, fit.Parameter{Value: new(math.NaN())}),
		"not a possible fwhm":     set(0, fit.FWHM, fit.Parameter{Value: new(0.0), Fixed: true}),
		"needs a value":           set(0, fit.FWHM, fit.Parameter{Fixed: true}),
		"lower bound":             set(0, fit.FWHM, fit.Parameter{Min: new(2.0), Max: new(1.0)}),
		"outside its bounds":      set(0, fit.FWHM, fit.Parameter{Value: new(3.0), Max: new(1.0)}),
		"no peak has that name":   set(0, fit.FWHM, fit.Parameter{Link: "p9"}),
		"circle":                  set(0, fit.Mix, fit.Parameter{Link: "p2"}),
		"by an offset, not":       set(1, fit.BE, fit.Parameter{Link: "p1", Factor: 2}),
		"no value or bounds":      set(1, fit.Area, fit.Parameter{Link: "p1", Max: new(2.0)}),
	} {
		model := modelOf(fit.Sum, fit.Constant, 284, 286)
		spoil(&model)
		if _, err := fit.Fit(t.Context(), sample(81, nil, flat(9), gaussian(285, 1, 80)), model, quick); err == nil {
			t.Errorf("%s: no error", cause)
		} else {
			says(t, cause, err.Error())
		}
	}
}
