package describe

import (
	"fmt"
	"math"
	"slices"

	"example.com/xpscal/calc"
	"example.com/xpscal/sessions"
	"example.com/xpscal/ui/internal/document"
	"example.com/xpscal/ui/internal/look"
)

// Confirmation is the verdict of 8.11.3.
func Confirmation(check sessions.Check) document.Verdict {
	moved := fmt.Sprintf("the peaks had to %s, and moved by %s eV",
		Movement(check.InForce.WorkFunctionChange), Signed(check.Offsets.Mean()-check.Before.Mean()))
	switch check.Confirmation {
	case calc.Reversed:
		return document.Verdict{
			Tone: look.Bad,
			Text: "The work function was changed the wrong way round: " + moved + ". The error has doubled.",
		}
	case calc.Unchanged:
		return document.Verdict{Tone: look.Bad, Text: "The change of work function did not take effect: " + moved + "."}
	case calc.Astray:
		off := fmt.Sprintf("the corrected scale is %.3f eV off.", check.Drift.Largest())
		return ordering(look.Bad, "The correction is not confirmed: "+off, "Check what was entered, and the warm-up.")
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
	sign := "+"
	if isNegative(correction.Intercept, 4) {
		sign = "−"
	}
	return fmt.Sprintf("%s × E %s %.4f eV", signed(correction.Slope, 6), sign, math.Abs(correction.Intercept))
}

// Adjustment tells the operator what to do to the instrument. reversed is true
// when its field has been seen to work the other way.
func Adjustment(change float64, reversed bool) string {
	if math.Abs(change) < 0.0005 {
		return "The work function is already right to the nearest meV: leave it as it is."
	}
	verb := "raise"
	if (change < 0) != reversed {
		verb = "lower"
	}
	why := "Makers differ in the sign of that field, so go by the effect."
	if reversed {
		why = "On this instrument that field was found to work the other way round."
	}
	return fmt.Sprintf("Peaks must %s in binding energy: %s the work function by %.3f eV. %s",
		Movement(change), verb, math.Abs(change), why)
}

// Correction describes a correction, and where it need not be applied (8.11.2).
func Correction(correction calc.Correction, u95, delta float64) document.Facts {
	facts := CorrectionAlone(correction, u95, delta)
	if !correction.TouchesInstrument() {
		return facts
	}
	change := correction.WorkFunctionChange
	value := fmt.Sprintf("%s eV; peaks %s", Signed(change), Movement(change))
	return slices.Insert(facts, 1, document.Fact{Label: "Work function", Value: value})
}

// CorrectionAlone is Correction without the change of work function, for a page that gives the Adjustment.
func CorrectionAlone(correction calc.Correction, u95, delta float64) document.Facts {
	needless := "nowhere: always add it"
	if low, high, ok := correction.Negligible(u95, delta); ok {
		needless = fmt.Sprintf("from %.0f to %.0f eV, where it, U95 and the drift of a whole interval stay under δ",
			math.Ceil(low), math.Floor(high))
	}
	return document.Facts{
		{Label: "Strategy", Value: Strategy(correction.Choice)},
		{Label: "Add to each energy E", Value: Formula(correction)},
		{Label: "May be left out", Value: needless},
	}
}
