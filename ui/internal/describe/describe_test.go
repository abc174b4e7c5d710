package describe_test

import (
	"slices"
	"strings"
	"testing"
	"time"

	"example.com/xpscal/calc"
	"example.com/xpscal/calc/peak"
	"example.com/xpscal/instrument"
	"example.com/xpscal/sessions"
	"example.com/xpscal/ui/internal/describe"
	"example.com/xpscal/ui/internal/document"
	"example.com/xpscal/ui/internal/look"
)

func TestFiguresAndPhrases(t *testing.T) {
	for _, row := range []struct{ got, want string }{
		{describe.Signed(-0.0004), "+0.000"},
		{describe.Signed(-0.0006), "-0.001"},
		{describe.Delta(0.2), "0.20"},
		{describe.Delta(0.125), "0.125"},
		{describe.Months(0), "none"},
		{describe.Months(0.01), "7 hours"},
		{describe.Months(0.5), "0.50 months (15 days)"},
		{describe.Months(121), "over 10 years"},
		{describe.Sentence("σR is too large"), "σR is too large."},
		{describe.Sentence("is it clean?"), "Is it clean?"},
		{describe.List([]string{"gold", "copper", "silver"}), "gold, copper and silver"},
		{describe.Formula(calc.Correction{Slope: 0.0001, Intercept: -0.15}), "+0.000100 × E − 0.1500 eV"},
		{describe.Formula(calc.Correction{Slope: -1e-9, Intercept: -1e-9}), "+0.000000 × E + 0.0000 eV"},
	} {
		if row.got != row.want {
			t.Errorf("got %q, want %q", row.got, row.want)
		}
	}
}

// BE = hν − KE − φ, so a rise in work function moves the peaks down.
func TestAnAdjustmentFollowsTheInstrumentsOwnSign(t *testing.T) {
	for _, row := range []struct {
		change   float64
		reversed bool
		want     string
	}{
		{0.15, false, "move down by 0.150 eV in binding energy: raise"},
		{0.15, true, "move down by 0.150 eV in binding energy: lower"},
		{-0.15, false, "move up by 0.150 eV in binding energy: lower"},
		{-0.15, true, "move up by 0.150 eV in binding energy: raise"},
		{0.0004, false, "leave it as it is"},
	} {
		if got := describe.Adjustment(row.change, row.reversed); !strings.Contains(got, row.want) {
			t.Errorf("%+v: got %q", row, got)
		}
	}
}

func TestOnlyInCalibrationLooksGood(t *testing.T) {
	seen := map[string]bool{}
	for _, state := range []calc.State{
		calc.InCalibration, calc.Warning, calc.OutOfTolerance, sessions.Uncalibrated, sessions.Unfit,
		sessions.Due, sessions.Unconfirmed, sessions.InDoubt, sessions.Damaged, sessions.Retired,
	} {
		words, tone := describe.State(state)
		if (tone == look.Good) != (state == calc.InCalibration) || seen[words] {
			t.Errorf("%s is shown as %q in the tone %v", state, words, tone)
		}
		seen[words] = true
	}
}

func TestAStandingSaysWhatToDo(t *testing.T) {
	due := time.Date(2026, 5, 4, 12, 0, 0, 0, time.Local)
	setup := sessions.Setup{Delta: 0.2}
	dirty := []sessions.Doubt{{Text: "the gold foil was dirty", Cure: "Sputter it."}}
	for want, standing := range map[string]sessions.Standing{
		"In calibration to ±0.20 eV. Next check by 2026-05-04.": {State: calc.InCalibration, Setup: setup, Due: due},
		"Check due since 2026-05-04.":                           {State: sessions.Due, Due: due},
		"Unconfirmed: the gold foil was dirty. Sputter it.":     {State: sessions.Unconfirmed, Doubts: dirty},
		"Not calibrated. It needs a full calibration.":          {State: sessions.Uncalibrated},
	} {
		if got := describe.Standing(standing).Text; got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}

func TestARepeatedDeviationIsListedOnce(t *testing.T) {
	late := peak.Deviation{Code: "late", Text: "it ran overnight"}
	weak := peak.Position{Deviations: []peak.Deviation{{Code: peak.LowCounts, Text: "few counts"}}}
	scan := sessions.Scan{Line: calc.Au4f7, Round: 1, Position: &weak, Spectrum: &instrument.Spectrum{}}
	setAside := scan
	setAside.Aside = "a spike"
	state := sessions.State{Deviations: []peak.Deviation{late, late}, Scans: []sessions.Scan{setAside, scan, scan}}

	want := document.Bullets{"It ran overnight. (2 times)", "Au 4f7/2, measurement 1 and 1 more: Few counts."}
	if got := describe.Deviations(state); !slices.Equal(got, want) {
		t.Errorf("got %q", got)
	}
}

func TestSpectraSpeakOnlyForASetupWithNoPassEnergy(t *testing.T) {
	for stated, want := range map[float64]string{0: "not stated; the spectra give 50 eV", 20: "20 eV"} {
		facts := describe.SettingsWith(sessions.Setup{Source: calc.MonoAl, PassEnergy: stated}, []string{"50 eV"})
		if !slices.Contains(facts, document.Fact{Label: "Pass energy", Value: want}) {
			t.Errorf("no pass energy of %q in %q", want, facts)
		}
	}
}
