package calc_test

import (
	"errors"
	"math"
	"strings"
	"testing"

	"example.com/xpscal/calc"
)

func TestTheLargerDriftCountsWhateverItsSign(t *testing.T) {
	for _, drift := range []calc.Offsets{{Gold: 0.01, Copper: -0.09}, {Gold: -0.09, Copper: 0.01}, {Gold: 0.09}, {Copper: 0.09}} {
		near(t, "the larger", drift.Largest(), 0.09, 0)
		found := assess(drift.Gold, drift.Copper, calc.Correction{})
		// U95 = √((3.7 × 0.005)² + (1.2 × 0.002)²)
		near(t, "D", found.D(), 0.09+0.018655, 1e-6)
		if found.State != calc.OutOfTolerance || found.Corrected() != calc.InCalibration {
			t.Errorf("%+v: %s, and %s once corrected", drift, found.State, found.Corrected())
		}
	}
}

func TestNote27SkipsACorrectionOnlyUnderAQuarterOfDelta(t *testing.T) {
	drifted := func(drift float64) calc.Assessment {
		return calc.Assessment{Delta: 0.2, U95: 0.03, Drift: calc.Offsets{Copper: drift}}
	}
	claims(t, map[string]bool{
		"0.049 eV may be skipped": drifted(-0.019).MaySkip(),
		"0.050 eV may not":        !drifted(-0.02).MaySkip(),
		"0.090 eV may not":        !drifted(0.06).MaySkip(),
	})
}

func TestPositionsThatCannotBeRight(t *testing.T) {
	// t(6) at 99 % is 3.707, so repeats with σR = 0.01 may be 0.0524 eV apart.
	scatter := calc.Precision{SigmaR: 0.01}
	claims(t, map[string]bool{
		"chance explains 0.052 eV":       scatter.Explains(0.052),
		"but not 0.053 eV":               !scatter.Explains(0.053),
		"0.01 eV is always explained":    calc.Precision{}.Explains(0.01) && !calc.Precision{}.Explains(0.011),
		"repeats may be 2 δ apart":       calc.CheckRepeats(-0.6, 0.3) == nil,
		"and no more":                    errors.Is(calc.CheckRepeats(-0.601, 0.3), calc.ErrContradiction),
		"a common offset is no slip":     !assess(0.9, 0.9, calc.Correction{}).Suspect(),
		"nor are ends 0.5 eV apart":      !assess(0.2, -0.3, calc.Correction{}).Suspect(),
		"but ends 0.51 eV apart are":     assess(0.2, -0.31, calc.Correction{}).Suspect(),
		"Au 4f5/2 is refused":            errors.Is(calc.CheckPair(calc.MonoAl, 88.63, 933.62), calc.ErrContradiction),
		"also 0.49 eV from its place":    calc.CheckPair(calc.MonoAl, 87.14, 932.62) != nil,
		"but not 0.51 eV from it":        calc.CheckPair(calc.MonoAl, 88.14, 932.62) == nil,
		"an offset of 3.67 eV is not it": calc.CheckPair(calc.MonoAl, 87.63, 936.29) == nil,
		"a line may be 5.99 eV off":      calc.CheckPosition(calc.Al, calc.Au4f7, 89.94) == nil,
		"either way":                     calc.CheckPosition(calc.Al, calc.Au4f7, 77.96) == nil,
		"but not 6.01 eV above":          calc.CheckPosition(calc.Al, calc.Au4f7, 89.96) != nil,
		"nor 6.01 eV below":              calc.CheckPosition(calc.Al, calc.Au4f7, 77.94) != nil,
		"nor be no number":               calc.CheckPosition(calc.Al, calc.Au4f7, math.NaN()) != nil,
		"δ may be 10 eV, and no more":    calc.CheckDelta(10) == nil && calc.CheckDelta(10.1) != nil,
		"the range is 0 to 1040 eV":      calc.InRange(0) && calc.InRange(1040) && !calc.InRange(-0.1) && !calc.InRange(1040.1),
	})
}

func TestStatedFiguresAreChecked(t *testing.T) {
	claims(t, map[string]bool{
		"σR and ε at δ/4 pass":       calc.Precision{SigmaR: 0.025, Epsilon: -0.025}.Check(0.1) == nil,
		"σR is not negative":         calc.Precision{SigmaR: -0.001}.Check(0.1) != nil,
		"ε is a number":              calc.Precision{SigmaR: 0.01, Epsilon: math.NaN()}.Check(0.1) != nil,
		"σRnew may be left out":      calc.NewPeak{}.Check() == nil,
		"two measurements give one":  calc.NewPeak{Sigma: 0.01, Count: 2}.Check() == nil,
		"one measurement does not":   calc.NewPeak{Sigma: 0.01, Count: 1}.Check() != nil,
		"σRnew is not zero":          calc.NewPeak{Count: 3}.Check() != nil,
		"σRnew is not infinite":      calc.NewPeak{Sigma: math.Inf(1), Count: 3}.Check() != nil,
		"post leaves φ alone":        !calc.Correction{Choice: calc.Choice{Strategy: calc.Post}}.TouchesInstrument(),
		"work-function changes it":   calc.Correction{Choice: calc.Choice{Strategy: calc.WorkFunction}}.TouchesInstrument(),
		"and so does element":        calc.Correction{Choice: calc.Choice{Strategy: calc.Element}}.TouchesInstrument(),
		"post is a strategy":         calc.Choice{Strategy: calc.Post}.Check() == nil,
		"work-function is one, too":  calc.Choice{Strategy: calc.WorkFunction}.Check() == nil,
		"an unknown strategy is not": calc.Choice{Strategy: "guess"}.Check() != nil,
	})
	failing := calc.Precision{SigmaR: 0.03, Epsilon: 0.01}
	if err := failing.Check(0.1); err == nil || !strings.Contains(err.Error(), "would work is 0.120 eV") {
		t.Errorf("σR = 0.03 eV needs δ = 4 σR: %v", err)
	}
	// Table 2 has U95 = 0.0573 eV for these, and that must be under 0.7 δ.
	near(t, "the smallest δ where U95 rules", calc.Precision{SigmaR: 0.02, Epsilon: 0.02}.SmallestDelta(), 0.082, 1e-12)
	// (U95 + Ucl95)/0.7 = (0.0789 + 0.078)/0.7 = 0.224
	near(t, "a comfortable δ", failing.ComfortableDelta(), 0.23, 1e-12)
	near(t, "a comfortable δ where ε rules", calc.Precision{Epsilon: 0.035}.ComfortableDelta(), 0.14, 1e-12)
}

func TestATrendWithOrderNeedsTOver403(t *testing.T) {
	rising := func(line calc.Line, slope float64) calc.Series {
		var positions []float64
		for i, scatter := range []float64{0.01, -0.01, 0, 0, 0, -0.01, 0.01} {
			positions = append(positions, 84+scatter+slope*float64(i))
		}
		return calc.Summarise(line, positions)
	}
	// Expected values from numpy.polyfit.
	under, over := rising(calc.Au4f7, 0.0068), rising(calc.Au4f7, 0.00685)
	near(t, "t", under.T, 4.022934, 1e-6)
	near(t, "change", over.Change, 0.0411, 1e-9)
	claims(t, map[string]bool{
		"t = 4.02 is no trend":    !under.Trends(),
		"t = 4.05 is one":         over.Trends(),
		"so it is when falling":   rising(calc.Cu2p3, -0.00685).Trends(),
		"silver is not asked":     !rising(calc.Ag3d5, 0.02).Trends(),
		"t = 4.03 is not over it": !calc.Series{Line: calc.Au4f7, T: 4.03, Change: 1}.Trends(),
	})
}

func TestAShortSeriesGivesWhatItCan(t *testing.T) {
	for _, want := range []calc.Series{
		{},
		{Positions: []float64{84}, Mean: 84},
		{Positions: []float64{84, 84.02}, Mean: 84.01, Sigma: 0.0141421},
		{Positions: []float64{84, 84.02, 84.01}, Mean: 84.01, Sigma: 0.01, Change: 0.01, T: 0.5773503},
	} {
		got := calc.Summarise(calc.Au4f7, want.Positions)
		near(t, "mean", got.Mean, want.Mean, 1e-7)
		near(t, "σ", got.Sigma, want.Sigma, 1e-7)
		near(t, "change", got.Change, want.Change, 1e-7)
		near(t, "t", got.T, want.T, 1e-7)
	}
}

func TestThePhotonEnergyTakesTheSlopeOfEquationX23(t *testing.T) {
	// Gold is true and copper 0.2 eV high, so 568.13 eV reads 0.2 × 484.17/848.66 = 0.11410 eV high.
	photon := assess(0, 0.2, calc.Correction{}).Photon(568.13)
	near(t, "Δhν", photon.Shift, 0.08590, 1e-5)
	near(t, "hν", photon.Energy, 1486.69590, 1e-5)
}

func TestThePhotonEnergyBetweenCalibrations(t *testing.T) {
	point := func(months, energy, u95 float64) calc.PhotonPoint {
		return calc.PhotonPoint{Months: months, Photon: calc.Photon{Energy: energy, U95: u95}}
	}
	points := []calc.PhotonPoint{point(10, 1486.70, 0.09), point(11, 1486.68, 0.08), point(12, 1486.65, 0.07), point(13, 1486.64, 0.05)}
	for interval, moved := range map[float64]float64{0.5: 0.03, 2: 0.05, 3: 0.06} {
		got, _ := calc.PhotonBetween(points, interval)
		near(t, "uncertainty", got, 0.05+moved, 1e-9)
	}
	_, fromOne := calc.PhotonBetween(points[:1], 2)
	_, fromTwo := calc.PhotonBetween(points[:2], 2)
	claims(t, map[string]bool{"one point shows no drift": !fromOne, "two do": fromTwo})
}

func TestAConstantCorrectionIsNeedlessEverywhereOrNowhere(t *testing.T) {
	if low, high, ok := (calc.Correction{Intercept: -0.03}).Needless(0.06, 0.1); !ok || low != 0 || high != 1040 {
		t.Errorf("%g to %g eV, %v", low, high, ok)
	}
	if low, high, ok := (calc.Correction{Slope: 1e-4, Intercept: -0.05}).Needless(0.12, 0.1); ok {
		t.Errorf("U95 is over δ, and yet %g to %g eV", low, high)
	}
}

func TestASlipWithTheWorkFunctionIsNamedOnlyWhenItFits(t *testing.T) {
	before := assess(0.3, 0.3, calc.Correction{})
	correction := before.Correct(calc.MonoAl, calc.Choice{Strategy: calc.WorkFunction})
	// The peaks should fall by 0.3 eV. A slip must match to a third of that.
	for moved, want := range map[float64]calc.Confirmation{
		0.21: calc.Reversed, 0.39: calc.Reversed, 0.41: calc.Astray, 0.19: calc.Astray,
		0.09: calc.Unchanged, -0.09: calc.Unchanged, -0.11: calc.Astray, -0.26: calc.Confirmed,
	} {
		if got := correction.Confirm(before.Offsets, assess(0.3+moved, 0.3+moved, correction)); got != want {
			t.Errorf("peaks moved by %v: %s, want %s", moved, got, want)
		}
	}
}

func TestACorrectionThatIsLeftOutLeavesRoomForDrift(t *testing.T) {
	// Drift may take 70 % of δ − U95 = 0.14 eV, which leaves 0.042 eV.
	low, high, ok := calc.Correction{Slope: -2e-4, Intercept: 0.1}.Negligible(0.06, 0.2)
	near(t, "low", low, 290, 1e-6)
	near(t, "high", high, 710, 1e-6)
	claims(t, map[string]bool{
		"there is such a range":     ok,
		"a good scale is within δ":  calc.InCalibration.WithinTolerance(),
		"so is one at the warning":  calc.Warning.WithinTolerance(),
		"but not one that is wrong": !calc.OutOfTolerance.WithinTolerance(),
	})
}

func TestEarlyWarningsLieAtTheirLimits(t *testing.T) {
	// χ² passes 13.82 once in a thousand with 2 degrees of freedom, so σ must pass 0.0125 × √6.91 = 0.03285.
	scattered := func(sigma float64) calc.Prospect {
		return calc.Series{Positions: make([]float64, 3), Sigma: sigma}.Prospect(0.1)
	}
	bowed := func(bow float64) calc.RunningLinearity {
		three := func(line calc.Line, mean float64) calc.Series {
			return calc.Summarise(line, []float64{mean - 0.01, mean, mean + 0.01})
		}
		gold, copper := three(calc.Au4f7, 83.96), three(calc.Cu2p3, 932.62)
		return calc.ForecastLinearity(calc.MonoAl, 0.1, gold, copper, three(calc.Ag3d5, 368.21+bow))
	}
	// u² = (3 × 0.0125² + 6 × 0.01²)/9 × (1 + 0.335² + 0.665²)/3, so δ/4 + 2u = 0.0407.
	near(t, "u of ε", bowed(0).U, 0.007844, 1e-6)
	claims(t, map[string]bool{
		"σ = 0.0328 may be chance": scattered(0.0328) == calc.TooEarly,
		"σ = 0.0329 is not":        scattered(0.0329) == calc.LikelyToFail,
		"ε = 0.024 is within δ/4":  bowed(0.024).Prospect == calc.WithinLimit,
		"ε = 0.040 may be chance":  bowed(-0.040).Prospect == calc.TooEarly,
		"ε = 0.041 is not":         bowed(-0.041).Prospect == calc.LikelyToFail,
	})
}
