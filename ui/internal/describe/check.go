package describe

import (
	"fmt"
	"math"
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
	sum := fmt.Sprintf("%s %.3f + U95 %.3f = %.3f eV", what, check.Drift.Largest(), check.U95, check.D())
	warning := fmt.Sprintf("the warning limit 0.7 δ = %.3f eV.", calc.WarningLimit(check.Delta))
	switch check.State {
	case calc.InCalibration:
		return document.Verdict{Tone: look.Good, Text: "In calibration: " + sum + ", under " + warning}
	case calc.Warning:
		return document.Verdict{Tone: look.Caution, Text: "Warning: " + sum + ", at or over " + warning + " Correct the scale."}
	}
	return document.Verdict{Tone: look.Bad, Text: fmt.Sprintf("Out of tolerance: %s, over δ = %s eV. Correct the scale.", sum, Delta(check.Delta))}
}

// Offsets tabulates a check's positions, offsets and drift.
func Offsets(source calc.Source, check sessions.Check) document.Table {
	row := func(line calc.Line, positions []float64, offset, drift float64) []string {
		var measured []string
		for _, position := range positions {
			measured = append(measured, fmt.Sprintf("%.3f", position))
		}
		return []string{line.Name(), strings.Join(measured, ", "), fmt.Sprintf("%.2f", source.Expected(line)), Signed(offset), Signed(drift)}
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
		{Label: "Uncertainty", Value: fmt.Sprintf("U95 = %.3f eV with m = %d, at 95 %%, from 0 to 1040 eV", check.U95, check.M)},
	}
	if photon := check.Photon; photon != nil {
		facts = append(facts, document.Fact{Label: "Photon energy", Value: fmt.Sprintf("hν = %.3f ± %.3f eV at 95 %% (Δhν = %s eV)", photon.Energy, photon.U95, Signed(photon.Shift))})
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
		blocks = append(blocks, document.Verdict{Tone: look.Caution, Text: "Δhν is outside 0.0 to 0.2 eV: have the monochromator's alignment looked at (X2.5)."})
	}
	return append(blocks, Offsets(source, check), Figures(check))
}

// Confirmation is the verdict of 8.11.3.
func Confirmation(check sessions.Check) document.Verdict {
	moved := fmt.Sprintf("the peaks had to %s, and moved by %s eV",
		Movement(check.InForce.WorkFunctionChange), Signed(check.Offsets.Mean()-check.Before.Mean()))
	switch check.Confirmation {
	case calc.Reversed:
		return document.Verdict{Tone: look.Bad, Text: "The work function was changed the wrong way round: " + moved + ". The error has doubled."}
	case calc.Unchanged:
		return document.Verdict{Tone: look.Bad, Text: "The change of work function did not take effect: " + moved + "."}
	case calc.Astray:
		return document.Verdict{Tone: look.Bad, Text: fmt.Sprintf("The correction is not confirmed: the corrected scale is %.3f eV off. Check what was entered, and the warm-up.", check.Drift.Largest())}
	}
	return document.Verdict{Tone: look.Good, Text: "The correction is confirmed (8.11.3)."}
}

// Movement is the effect of a rise in work function: "move down by 0.150 eV".
func Movement(change float64) string {
	if change <= -0.0005 {
		return fmt.Sprintf("move up by %.3f eV", -change)
	}
	return fmt.Sprintf("move down by %.3f eV", math.Abs(change))
}

// Strategy names a way to correct.
func Strategy(choice calc.Choice) string {
	switch choice.Strategy {
	case calc.WorkFunction:
		return "work function, exact at mid-scale (8.11.1.2)"
	case calc.Element:
		return fmt.Sprintf("work function, exact at %g eV (8.11.1.3)", choice.Element)
	}
	return "after acquisition, instrument unchanged (8.11.1.1)"
}

// Formula is what to add to each measured energy.
func Formula(correction calc.Correction) string {
	intercept := strings.NewReplacer("+", "+ ", "-", "− ").Replace(signed(correction.Intercept, 4))
	return signed(correction.Slope, 6) + " × E " + intercept + " eV"
}

// Adjustment tells the operator what to do to the instrument. reversed is true
// when its field has been seen to work the other way.
func Adjustment(change float64, reversed bool) string {
	verb, why := "raise", "Makers differ in the sign of that field, so go by the effect."
	if change < 0 != reversed {
		verb = "lower"
	}
	if math.Abs(change) < 0.0005 {
		return "The work function is already right to the nearest meV: leave it as it is."
	}
	if reversed {
		why = "On this instrument that field was found to work the other way round."
	}
	return fmt.Sprintf("Peaks must %s in binding energy: %s the work function by %.3f eV. %s", Movement(change), verb, math.Abs(change), why)
}

// Correction describes a correction, and where it need not be applied (8.11.2).
func Correction(correction calc.Correction, u95, delta float64) document.Facts {
	facts := document.Facts{{Label: "Strategy", Value: Strategy(correction.Choice)}}
	if correction.TouchesInstrument() {
		facts = append(facts, document.Fact{Label: "Work function", Value: fmt.Sprintf("%s eV; peaks %s", Signed(correction.WorkFunctionChange), Movement(correction.WorkFunctionChange))})
	}
	needless := "nowhere: always add it"
	if low, high, ok := correction.Needless(u95, delta); ok {
		needless = fmt.Sprintf("from %.0f to %.0f eV, where it and U95 stay under δ before any drift", math.Ceil(low), math.Floor(high))
	}
	return append(facts,
		document.Fact{Label: "Add to each energy E", Value: Formula(correction)},
		document.Fact{Label: "May be left out", Value: needless})
}

// Table2 sets budgets side by side, as the standard's Table 2 does.
func Table2(budgets ...calc.Budget) document.Table {
	table := document.Table{Header: []string{"Table 2"}}
	labels := []string{"Tolerance δ, eV", "Repeatability σR, eV", "Linearity error |ε|, eV", "Ucl95 (straight scale), eV", "U95, eV", "Room for drift δ − U95, eV"}
	if budgets[0].Intervals != nil {
		labels = append(labels, "Drift, eV per month", "Months until δ", "Months until 0.7 δ (8.13.2)", "Interval proposed, months", "Longest allowed, months")
	}
	for _, label := range labels {
		table.Rows = append(table.Rows, []string{label})
	}
	for _, b := range budgets {
		table.Header = append(table.Header, fmt.Sprintf("m = %d", b.M))
		cells := []string{fmt.Sprintf("%.3f", b.Delta)}
		for _, energy := range []float64{b.SigmaR, math.Abs(b.Epsilon), b.Ucl95, b.U95, b.Room} {
			cells = append(cells, fmt.Sprintf("%.3f", energy))
		}
		if limits := b.Intervals; limits != nil {
			cells = append(cells, fmt.Sprintf("%.4f", limits.Rate), monthsCell(limits.ToTolerance), monthsCell(limits.ToWarning), monthsCell(limits.Proposed), monthsCell(limits.Longest))
		}
		for i, cell := range cells[:min(len(cells), len(labels))] {
			table.Rows[i] = append(table.Rows[i], cell)
		}
	}
	return table
}

func monthsCell(months float64) string {
	switch {
	case months <= 0:
		return "none"
	case months > 120:
		return "> 120"
	}
	return fmt.Sprintf("%.2f", months)
}

// Study describes what a drift study shows so far.
func Study(state sessions.State) document.Facts {
	study, points := state.Findings(), state.StudyPoints()
	facts := document.Facts{{Label: "Pairs", Value: fmt.Sprint(len(points))}}
	add := func(label, value string) { facts = append(facts, document.Fact{Label: label, Value: value}) }
	if trend := study.Trend; trend != nil {
		add("Drift", Rates(*trend))
	} else {
		add("Drift", "not known until the study has run past its first day")
	}
	switch {
	case study.Unsettled:
		add("Warm-up", "the scale was still moving at the end of the first day: leave the electronics on")
	case study.WarmUp > 0:
		add("Warm-up", fmt.Sprintf("the scale settled %.1f hours after the first pair: wait that much longer before measuring", study.WarmUp))
	case study.WarmUpTested:
		add("Warm-up", "none seen")
	default:
		add("Warm-up", "not known: it takes four pairs on the first day")
	}
	switch {
	case study.PerDegree != nil:
		add("Temperature", fmt.Sprintf("the scale follows the room by %+.4f eV/°C: keep the room steady", *study.PerDegree))
	case study.TemperatureTested:
		add("Temperature", "no link seen")
	default:
		add("Temperature", "not known: it takes four on the first day, not all alike")
	}
	if limits := state.StudyLimits(); limits != nil {
		add("Proposed interval", Months(limits.Proposed)+", and never longer than the study has run")
	}
	return facts
}

// Rates gives a trend's two drift rates with their standard uncertainties.
func Rates(trend calc.Trend) string {
	text := fmt.Sprintf("Au %+.4f ± %.4f, Cu %+.4f ± %.4f eV per month", trend.Rates.Gold, trend.U.Gold, trend.Rates.Copper, trend.U.Copper)
	if !trend.Significant() {
		text += " (not clear of the noise)"
	}
	return text
}
