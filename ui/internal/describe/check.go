package describe

import (
	"fmt"
	"strings"

	"example.com/xpscal/calc"
	"example.com/xpscal/sessions"
	"example.com/xpscal/ui/internal/document"
	"example.com/xpscal/ui/internal/look"
)

// Drift is the verdict of 8.14.3 on a check.
func Drift(check sessions.Check) document.Verdict {
	what := "drift"
	if check.InForce == (calc.Correction{}) {
		what = "offset"
	}
	sum := fmt.Sprintf("the larger %s + U95 = %.3f eV", what, check.D())
	warning := fmt.Sprintf("the warning limit 0.7 δ = %.3f eV.", calc.WarningLimit(check.Delta))
	switch check.State {
	case calc.InCalibration:
		return document.Verdict{Tone: look.Good, Text: "In calibration: " + sum + ", under " + warning}
	case calc.Warning:
		return ordering(look.Caution, "Warning: "+sum+", at or over "+warning, "Correct the scale.")
	}
	finding := fmt.Sprintf("Out of tolerance: %s, over δ = %s eV.", sum, Delta(check.Delta))
	return ordering(look.Bad, finding, "Correct the scale.")
}

// ordering is a verdict that also tells the operator what to do.
func ordering(tone look.Tone, finding, order string) document.Verdict {
	return document.Verdict{Tone: tone, Text: finding + " " + order, Finding: finding}
}

// Offsets tabulates a check's positions, offsets and drift.
func Offsets(source calc.Source, check sessions.Check) document.Table {
	row := func(line calc.Line, positions []float64, offset, drift float64) []string {
		var measured []string
		for _, position := range positions {
			measured = append(measured, fmt.Sprintf("%.3f", position))
		}
		reference := fmt.Sprintf("%.2f", source.Expected(line))
		return []string{line.Name(), strings.Join(measured, ", "), reference, Signed(offset), Signed(drift)}
	}
	table := document.Table{
		Header: []string{"eV", "Measured", "Reference", "Offset Δ", "Drift ΔE (corrected)"},
		Rows: [][]string{
			row(calc.Au4f7, check.Gold, check.Offsets.Gold, check.Drift.Gold),
			row(calc.Cu2p3, check.Copper, check.Offsets.Copper, check.Drift.Copper),
		},
	}
	if check.InForce == (calc.Correction{}) {
		table.Header, table.Rows[0], table.Rows[1] = table.Header[:4], table.Rows[0][:4], table.Rows[1][:4]
	}
	return table
}

// Figures lists m, a, b and U95 (8.10), and the photon energy when it was measured.
func Figures(check sessions.Check) document.Facts {
	facts := document.Facts{
		{Label: "Scale error", Value: "a = " + signed(check.A, 6)},
		{Label: "Zero error", Value: "b = " + signed(check.B, 4) + " eV, so the true energy is (1 + a) × measured + b"},
		{
			Label: "Uncertainty",
			Value: fmt.Sprintf("U95 = %.3f eV with m = %d, at 95 %%, from 0 to 1040 eV", check.U95, check.M),
		},
	}
	if photon := check.Photon; photon != nil {
		facts = append(facts, document.Fact{
			Label: "Photon energy",
			Value: fmt.Sprintf("hν = %.3f ± %.3f eV at 95 %% (Δhν = %s eV)", photon.Energy, photon.U95, Signed(photon.Shift)),
		})
	}
	return facts
}

// Check describes a determination of the calibration error.
func Check(source calc.Source, check sessions.Check) []document.Block {
	var blocks []document.Block
	if check.Confirmation != "" {
		blocks = append(blocks, Confirmation(check))
	}
	blocks = append(blocks, Drift(check))
	if check.Corrected() != calc.InCalibration {
		blocks = append(blocks, NoRoom(check.Budget(check.Delta, check.M, nil)))
	}
	if check.Photon != nil && check.Photon.NeedsService() {
		blocks = append(blocks, ordering(look.Caution, "Δhν is outside 0.0 to 0.2 eV (X2.5).",
			"Have the monochromator's alignment looked at."))
	}
	blocks = append(blocks, Offsets(source, check))
	if check.Phase == sessions.PhaseConfirm {
		// Its a and b are not those in force, and could be copied by mistake.
		return blocks
	}
	return append(blocks, Figures(check))
}
