package calc_test

import (
	"testing"

	"pgregory.net/rapid"

	"example.com/xpscal/calc"
	"example.com/xpscal/instrument/instrumenttest"
)

var steady = calc.Precision{SigmaR: 0.005, Epsilon: 0.002}

func assess(gold, copper float64, inForce calc.Correction) calc.Assessment {
	return calc.Assess(calc.MonoAl, 0.1, steady, 1, 83.96+gold, 932.62+copper, inForce)
}

func TestElementStrategyAgreesWithEquation16AtMidScale(t *testing.T) {
	found := assess(0.10, 0.20, calc.Correction{})
	near(t, "a", found.A, -1.178328e-4, 1e-10)
	near(t, "b", found.B, -0.0901068, 1e-7)
	for _, choice := range []calc.Choice{{Strategy: calc.WorkFunction}, {Strategy: calc.Element, Element: 508.29}} {
		near(t, string(choice.Strategy), found.Correct(calc.MonoAl, choice).WorkFunctionChange, 0.15, 1e-9)
	}
}

func TestEveryStrategyRestoresTheTrueScale(t *testing.T) {
	instrumenttest.Property(t, func(t *rapid.T) {
		offset, scale := rapid.Float64Range(-1, 1).Draw(t, "offset"), rapid.Float64Range(-5e-4, 5e-4).Draw(t, "scale")
		choice := calc.Choice{Strategy: rapid.SampledFrom([]calc.Strategy{calc.Post, calc.WorkFunction, calc.Element}).Draw(t, "strategy"), Element: 284.8}
		energy := rapid.Float64Range(0, 1040).Draw(t, "energy")
		correction := assess(offset+scale*83.96, offset+scale*932.62, calc.Correction{}).Correct(calc.MonoAl, choice)
		read := energy + offset + scale*energy - correction.WorkFunctionChange
		// Eq. 8 is first order, and leaves a × Δ.
		near(t, "corrected energy", correction.Apply(read), energy, 1e-3)
	})
}

func TestDriftIsJudgedAgainstTheCorrectionInForce(t *testing.T) {
	post := assess(0.3, 0.3, calc.Correction{}).Correct(calc.MonoAl, calc.Choice{Strategy: calc.Post})
	later := assess(0.303, 0.299, post)
	near(t, "ΔE1", later.Drift.Gold, 0.003, 1e-9)
	near(t, "Δ1", later.Offsets.Gold, 0.303, 1e-9)
	if later.State != calc.InCalibration || !later.MaySkip() {
		t.Errorf("%+v", later)
	}
	if back := assess(0, 0, post); back.State != calc.OutOfTolerance || back.MaySkip() {
		t.Errorf("a stale correction was kept: %+v", back)
	}
}

func TestRangeInWhichNoCorrectionIsNeeded(t *testing.T) {
	low, high, ok := calc.Correction{Slope: -2e-4, Intercept: 0.1}.Needless(0.06, 0.1)
	if !ok {
		t.Fatal("no range")
	}
	near(t, "low", low, 300, 1e-6)
	near(t, "high", high, 700, 1e-6)
	for _, none := range []calc.Correction{{Intercept: 0.05}, {Slope: 1e-5, Intercept: 0.05}} {
		if _, _, ok := none.Needless(0.06, 0.1); ok {
			t.Errorf("%+v is needed everywhere", none)
		}
	}
}

func TestConfirmingMeasurement(t *testing.T) {
	before := assess(0.10, 0.20, calc.Correction{})
	correction := before.Correct(calc.MonoAl, calc.Choice{Strategy: calc.WorkFunction})
	for moved, want := range map[float64]calc.Confirmation{
		-0.15: calc.Confirmed, -0.14: calc.Confirmed, 0.15: calc.Reversed, 0.004: calc.Unchanged, -1.5: calc.Astray,
	} {
		if got := correction.Confirm(before.Offsets, assess(0.10+moved, 0.20+moved, correction)); got != want {
			t.Errorf("peaks moved by %v: %s, want %s", moved, got, want)
		}
	}
}

func TestParseChoice(t *testing.T) {
	if got, err := calc.ParseChoice("Element:284.8"); err != nil || got != (calc.Choice{Strategy: calc.Element, Element: 284.8}) {
		t.Errorf("%+v, %v", got, err)
	}
	for _, bad := range []string{"", "element", "element:x", "element:NaN", "element:1100", "post:1", "wf"} {
		if _, err := calc.ParseChoice(bad); err == nil {
			t.Errorf("%q was accepted", bad)
		}
	}
}
