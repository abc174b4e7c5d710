package budget

import (
	"fmt"

	"example.com/xpscal/calc"
	"example.com/xpscal/sessions"
	"example.com/xpscal/ui/internal/describe"
	"example.com/xpscal/ui/internal/document"
)

// The cases whose sentences say that the scale was calibrated.
const (
	afterCalibration    = "after_calibration"
	betweenCalibrations = "between_calibrations"
)

// quote is one of the four cases of X1.
type quote struct {
	Case   string  `json:"case"`
	Clause string  `json:"clause"`
	U95    float64 `json:"u95"`
	// Referenced is the least that U95 becomes with a charge reference.
	Referenced *float64 `json:"u95_charge_referenced,omitempty"`
	Sentence   string   `json:"sentence"`

	title, condition string
}

// quotes has no sentence that claims a calibration which the figures rule out.
func (r result) quotes(peak calc.NewPeak) []quote {
	all := cases(r.Budget, peak)
	isTrusted := sessions.Gravest(r.Doubts) != sessions.Refuse
	holds := map[string]bool{
		afterCalibration:    isTrusted && r.CanCalibrate(),
		betweenCalibrations: isTrusted && r.CanStayCalibrated(),
	}
	for i, one := range all {
		if doesHold, isClaim := holds[one.Case]; isClaim && !doesHold {
			all[i].Sentence = ""
		}
	}
	return all
}

func cases(table calc.Budget, peak calc.NewPeak) []quote {
	const cited = "ASTM E2108-16"
	sequence, referenced := table.SequenceU95(peak, false), table.SequenceU95(peak, true)
	fresh, between := table.FreshU95(table.M, peak), table.BetweenU95(table.Delta, peak)
	return []quote{{
		Case: "same_spectrum", Clause: "X1.4", U95: calc.SameSpectrumU95,
		title:     "Two states in one spectrum",
		condition: "Only for peaks that do not overlap and have over 40 000 counts each.",
		Sentence: fmt.Sprintf("Separations of resolved peaks within one spectrum are uncertain by about ±%.2f eV "+
			"(%s, X1.4).", calc.SameSpectrumU95, cited),
	}, {
		Case: "two_spectra", Clause: "X1.5", U95: sequence, Referenced: &referenced,
		title:     "Two spectra in sequence",
		condition: fmt.Sprintf("With a charge reference it is at least ±%.3f eV.", referenced),
		Sentence: fmt.Sprintf("Shifts between spectra recorded one after the other are uncertain by ±%.3f eV "+
			"at 95 %% confidence (%s, X1.5).", sequence, cited),
	}, {
		Case: afterCalibration, Clause: "X1.6", U95: fresh,
		title:     "One peak, soon after a calibration",
		condition: "Only for corrected energies, measured before the scale can have drifted.",
		Sentence: fmt.Sprintf("The binding-energy scale was calibrated on Au 4f7/2 and Cu 2p3/2 to %s just before the "+
			"measurements; peak energies are uncertain by ±%.3f eV at 95 %% confidence.", cited, fresh),
	}, {
		Case: betweenCalibrations, Clause: "X1.7", U95: between,
		title:     "One peak, between calibrations",
		condition: "Only for corrected energies, measured while the setup was in calibration.",
		Sentence: fmt.Sprintf("The binding-energy scale was kept within ±%s eV by regular calibration to %s; "+
			"peak energies are uncertain by at most ±%.3f eV at 95 %% confidence.", describe.Delta(table.Delta), cited, between),
	}}
}

func quoteBlocks(quotes []quote, peak calc.NewPeak) []document.Block {
	assumed := "The figures take your peak to repeat as well as the foils do. A broad or weak one will not: " +
		"measure it several times, and give its σRnew."
	if peak != (calc.NewPeak{}) {
		assumed = fmt.Sprintf("The figures use σRnew = %g eV, from %d measurements of your peak.", peak.Sigma, peak.Count)
	}
	blocks := []document.Block{
		document.Note(assumed + " Add the uncertainty of any peak fitting in quadrature; it can be much larger."),
	}
	for _, quote := range quotes {
		sentence := "“" + quote.Sentence + "”"
		if quote.Sentence == "" {
			sentence = "None: the calibration does not support it."
		}
		blocks = append(blocks, document.Facts{
			{Label: "Case", Value: fmt.Sprintf("%s (%s): ±%.3f eV", quote.title, quote.Clause, quote.U95)},
			{Label: "Note", Value: quote.condition},
			{Label: "Quote", Value: sentence},
		})
	}
	return blocks
}
