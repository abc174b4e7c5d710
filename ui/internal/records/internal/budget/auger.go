package budget

import (
	"fmt"
	"time"

	"example.com/xpscal/calc"
	"example.com/xpscal/sessions"
	"example.com/xpscal/ui/internal/describe"
	"example.com/xpscal/ui/internal/document"
	"example.com/xpscal/ui/internal/look"
	"example.com/xpscal/ui/internal/records/internal/ledger"
	"example.com/xpscal/ui/internal/typed"
)

type photonResult struct {
	Setup     string `json:"setup"`
	Simulated bool   `json:"simulated"`
	sessions.Light
	Points []photonPoint `json:"points"`
}

type photonPoint struct {
	Measured time.Time `json:"measured"`
	calc.Photon
}

func photon(history sessions.History, moment time.Time) (photonResult, document.Document, error) {
	light, err := history.Light(moment)
	r := photonResult{Setup: history.Name(), Simulated: history.Simulated, Light: light, Points: []photonPoint{}}
	for _, check := range history.Photons(moment) {
		r.Points = append(r.Points, photonPoint{check.Measured, *check.Photon})
	}
	doc := ledger.Page("Effective photon energy", history)
	doc.Add(describe.Troubles(history.At(moment))...)
	if len(r.Points) == 0 {
		doc.Add(document.Paragraph(fmt.Sprintf("hν = %.2f eV. For %s without a monochromator it is fixed, "+
			"and is not measured (X2.3).", light.Energy, history.Setup().Source.Name())))
	}
	doc.Add(ledger.Photon(history, moment)...)
	return r, doc, err
}

// peaks are positions on the binding-energy scale.
type peaks struct {
	Auger         float64  `json:"auger"`
	Photoelectron *float64 `json:"photoelectron"`
}

type augerResult struct {
	Setup     *string `json:"setup"`
	Simulated bool    `json:"simulated"`
	sessions.Light
	Given     peaks            `json:"given"`
	Corrected peaks            `json:"corrected"`
	Kinetic   float64          `json:"kinetic_energy"`
	Parameter *float64         `json:"modified_auger_parameter"`
	Doubts    []sessions.Doubt `json:"doubts"`

	// treatment says whether and how the given energies were corrected.
	treatment string
}

const takenAsCorrected = "The energies are taken as already corrected, and nothing was added to them."

// auger takes energies that need no correction.
func auger(light sessions.Light, given peaks) (augerResult, error) {
	r := augerResult{Light: light, Given: given, Doubts: []sessions.Doubt{}, treatment: takenAsCorrected}
	for _, energy := range given.list() {
		if !(energy >= 0 && energy < light.Energy) {
			return r, fmt.Errorf("%g eV is not on the binding-energy scale, which runs from 0 to hν = %.2f eV",
				energy, light.Energy)
		}
	}
	r.apply(calc.Correction{})
	return r, nil
}

// augerFor uses what a setup had at a moment. A photonEnergy of 0 takes the setup's own.
func augerFor(
	history sessions.History, when typed.When, photonEnergy float64, given peaks, corrected bool,
) (augerResult, error) {
	corrector, err := history.CorrectorAt(when.Time, when.WholeDay)
	light := sessions.Light{Energy: photonEnergy}
	if err == nil && photonEnergy == 0 {
		light, err = history.Light(when.Time)
	}
	if err != nil {
		return augerResult{}, err
	}
	r, err := auger(light, given)
	r.Setup = new(history.Name())
	r.Simulated = history.Simulated
	r.Doubts = append(corrector.Doubts(given.list()), light.Doubts(corrector.Standing)...)
	switch {
	case corrected:
	case corrector.Session == 0:
		r.treatment = fmt.Sprintf("The energies are taken as measured on %s.", when)
	default:
		r.apply(corrector.Correction)
		r.treatment = fmt.Sprintf("The measured energies were corrected first, by adding %s: the correction in force on %s.",
			describe.Formula(corrector.Correction), when)
	}
	return r, err
}

func (p peaks) list() []float64 {
	if p.Photoelectron == nil {
		return []float64{p.Auger}
	}
	return []float64{p.Auger, *p.Photoelectron}
}

func (r *augerResult) apply(correction calc.Correction) {
	r.Corrected.Auger = correction.Apply(r.Given.Auger)
	r.Kinetic = calc.AugerKinetic(r.Energy, r.Corrected.Auger)
	if r.Given.Photoelectron != nil {
		r.Corrected.Photoelectron = new(correction.Apply(*r.Given.Photoelectron))
		r.Parameter = new(calc.ModifiedAugerParameter(r.Energy, *r.Corrected.Photoelectron, r.Corrected.Auger))
	}
}

func (r augerResult) document() document.Document {
	doc := document.Document{Title: "Auger energies", Banner: describe.Banner(r.Simulated)}
	if r.Setup != nil {
		doc.Title += " · " + describe.Marked(*r.Setup, r.Simulated)
	}
	doc.Add(describe.Doubts(r.Doubts)...)
	facts := document.Facts{{Label: "Auger kinetic energy", Value: fmt.Sprintf("%.3f eV (X2.7)", r.Kinetic)}}
	table := document.Table{
		Header: []string{"Binding energy, eV", "Given", "Used"},
		Rows:   [][]string{{"Auger peak", fmt.Sprintf("%.3f", r.Given.Auger), fmt.Sprintf("%.3f", r.Corrected.Auger)}},
	}
	if r.Parameter != nil {
		facts = append(facts, document.Fact{
			Label: "Modified Auger parameter",
			Value: fmt.Sprintf("%.3f eV (X2.6)", *r.Parameter),
		})
		table.Rows = append(table.Rows, []string{
			"Photoelectron peak",
			fmt.Sprintf("%.3f", *r.Given.Photoelectron),
			fmt.Sprintf("%.3f", *r.Corrected.Photoelectron),
		})
	}
	light := fmt.Sprintf("hν = %.3f eV", r.Energy)
	if r.U95 != nil {
		light += fmt.Sprintf(", measured on %s to ±%.3f eV", describe.Date(r.Measured), *r.U95)
	}
	if r.Between != nil {
		light += fmt.Sprintf("; ±%.3f eV between checks", *r.Between)
	}
	doc.Add(append(facts, document.Fact{Label: "Photon energy", Value: light}), table, document.Paragraph(r.treatment),
		document.Note("The results carry the uncertainty of hν as well as that of the peak positions."))
	if r.U95 != nil && (calc.Photon{Shift: r.Energy - calc.Al.PhotonEnergy()}).NeedsService() {
		doc.Add(document.Verdict{
			Tone: look.Caution,
			Text: "This hν is outside the usual range for a monochromator (Note X2.7).",
		})
	}
	return doc
}
