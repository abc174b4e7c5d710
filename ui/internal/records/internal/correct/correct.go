// Package correct applies a setup's calibration to measured energies and files.
package correct

import (
	"errors"
	"fmt"
	"slices"
	"time"

	"example.com/xpscal/calc"
	"example.com/xpscal/instrument"
	"example.com/xpscal/sessions"
	"example.com/xpscal/ui/internal/describe"
	"example.com/xpscal/ui/internal/document"
	"example.com/xpscal/ui/internal/look"
	"example.com/xpscal/ui/internal/records/internal/ledger"
	"example.com/xpscal/ui/internal/typed"
)

// clockSlack is how far ahead a file's date may be, as it is with a wrong time zone.
const clockSlack = 24 * time.Hour

var errNoDate = errors.New("the file does not say when it was measured")

// applied is the calibration that one spectrum or list of energies was given.
type applied struct {
	Measured time.Time  `json:"measured"`
	State    calc.State `json:"state"`
	Delta    float64    `json:"delta"`
	// U95 is null when the setup had no sound check.
	U95 *float64 `json:"u95"`
	// Correction and Session are null when no correction was in force.
	Correction *calc.Correction `json:"correction"`
	Session    *int             `json:"session"`
	Doubts     []sessions.Doubt `json:"doubts"`
}

func appliedBy(corrector sessions.Corrector, doubts []sessions.Doubt) applied {
	standing := corrector.Standing
	a := applied{Measured: standing.At, State: standing.State, Delta: standing.Setup.Delta, Doubts: doubts}
	if standing.Check != nil {
		a.U95 = &standing.Check.U95
	}
	if corrector.Session != 0 {
		a.Correction, a.Session = &corrector.Correction, &corrector.Session
	}
	return a
}

type energiesResult struct {
	Setup     string `json:"setup"`
	Simulated bool   `json:"simulated"`
	applied
	Energies []energy `json:"energies"`
}

type energy struct {
	Measured  float64 `json:"measured"`
	Corrected float64 `json:"corrected"`
	InRange   bool    `json:"in_range"`
}

func correctEnergies(
	history sessions.History, when typed.When, measured []float64,
) (energiesResult, document.Document, error) {
	doc := ledger.Page("Corrected energies", history)
	corrector, err := history.CorrectorAt(when.Time, when.WholeDay)
	if err != nil {
		return energiesResult{}, doc, err
	}
	r := energiesResult{
		Setup:     history.Name(),
		Simulated: history.Simulated,
		applied:   appliedBy(corrector, corrector.Doubts(measured)),
	}
	table := document.Table{Header: []string{"Measured, eV", "Add, eV", "Corrected, eV", ""}}
	for _, value := range measured {
		one := energy{Measured: value, Corrected: corrector.Correction.Apply(value), InRange: calc.InRange(value)}
		row := []string{
			fmt.Sprintf("%.3f", value),
			describe.Signed(one.Corrected - value),
			fmt.Sprintf("%.3f", one.Corrected),
			"extrapolated",
		}
		if one.InRange {
			row[3] = ""
		}
		r.Energies = append(r.Energies, one)
		table.Rows = append(table.Rows, row)
	}
	doc.Add(describe.Doubts(r.Doubts)...)
	doc.Add(table, document.Facts{
		{Label: "Taken as measured on", Value: when.String()},
		{Label: "The setup then", Value: r.standing()},
		{Label: "Correction", Value: r.formula()},
	})
	return r, doc, nil
}

func (a applied) standing() string {
	words, _ := describe.State(a.State)
	if sessions.Gravest(a.Doubts) == sessions.Refuse {
		return words + "; no uncertainty can be stated"
	}
	return fmt.Sprintf("%s; δ = %s eV, U95 = %.3f eV", words, describe.Delta(a.Delta), *a.U95)
}

func (a applied) formula() string {
	if a.Correction == nil {
		return "none in force"
	}
	return fmt.Sprintf("add %s (session %d)", describe.Formula(*a.Correction), *a.Session)
}

// dating says when spectra were measured.
type dating struct {
	now time.Time
	// given serves those that have no date, or all when overrides is true. It may be nil.
	given     *typed.When
	overrides bool
}

func (d dating) of(spectrum instrument.Spectrum) (when typed.When, isTyped bool, err error) {
	switch {
	case d.given != nil && (d.overrides || spectrum.Acquired.IsZero()):
		return *d.given, true, nil
	case spectrum.Acquired.IsZero():
		return when, false, errNoDate
	case spectrum.Acquired.Sub(d.now) > clockSlack:
		return when, false, fmt.Errorf("its date, %s, has not come yet", describe.Date(spectrum.Acquired))
	}
	taken, timed := spectrum.Taken()
	if !timed && taken.After(d.now) {
		taken = d.now
	}
	return typed.When{Time: taken, WholeDay: !timed}, false, nil
}

// file is a corrected file, ready to be written.
type file struct {
	Out     string   `json:"out"`
	Regions []region `json:"regions"`
	// LeftOut names the regions that have no binding energy.
	LeftOut []string `json:"left_out"`
	sources

	spectra []instrument.Spectrum
}

type region struct {
	Origin    string `json:"origin"`
	Name      string `json:"name"`
	DateTyped bool   `json:"date_typed"`
	applied
}

// prepare corrects every region or none.
func prepare(history sessions.History, from sources, dates dating) (file, error) {
	f := file{LeftOut: []string{}, sources: from}
	spectra := from.measured()
	for _, spectrum := range spectra {
		if spectrum.BE == nil {
			f.LeftOut = append(f.LeftOut, spectrum.Origin)
		} else if err := f.add(history, spectrum, dates); err != nil {
			return f, fmt.Errorf("%s: %w", spectrum.Origin, err)
		}
	}
	if !slices.ContainsFunc(f.Regions, func(r region) bool { return r.Correction != nil }) {
		return f, nothingToApply(history, f, spectra[0].Origin)
	}
	return f, nil
}

func nothingToApply(history sessions.History, f file, origin string) error {
	cure := "a check adopts one with --correct"
	if len(f.Regions) > 0 && f.Regions[0].State == sessions.Unconfirmed {
		cure = "it was unconfirmed: " + f.Regions[0].Doubts[0].Text
	}
	return fmt.Errorf("the setup %q had no correction in force when %s was measured, so there is nothing to apply; %s",
		history.Name(), origin, cure)
}

func (f *file) add(history sessions.History, spectrum instrument.Spectrum, dates dating) error {
	if err := sessions.CheckUncorrected(spectrum); err != nil {
		return err
	}
	when, isTyped, err := dates.of(spectrum)
	if err != nil {
		return err
	}
	corrector, err := history.CorrectorAt(when.Time, when.WholeDay)
	if err != nil {
		return err
	}
	corrected, doubts, err := corrector.Spectrum(spectrum)
	if isTyped {
		corrected.Correction += "; the date was given by the operator"
	}
	f.spectra = append(f.spectra, corrected)
	f.Regions = append(f.Regions, region{spectrum.Origin, spectrum.Name, isTyped, appliedBy(corrector, doubts)})
	return err
}

// doubts has each one once, with the regions that it is about unless that is all of them.
func (f file) doubts() []sessions.Doubt {
	var doubts []sessions.Doubt
	numbers := f.numbers()
	about := map[sessions.Doubt][]string{}
	for i, region := range f.Regions {
		for _, doubt := range region.Doubts {
			if about[doubt] == nil {
				doubts = append(doubts, doubt)
			}
			about[doubt] = append(about[doubt], fmt.Sprintf("#%d", numbers[i]))
		}
	}
	for i, doubt := range doubts {
		if regions := about[doubt]; len(regions) < len(f.Regions) {
			doubts[i].Text = describe.List(regions) + ": " + doubt.Text
		}
	}
	return doubts
}

func (f file) blocks() []document.Block {
	table := document.Table{Header: []string{"#", "Region", "Measured", "Setup then", "Added at mid-region, eV"}}
	var formulas document.Bullets
	numbers := f.numbers()
	for i, region := range f.Regions {
		words, _ := describe.State(region.State)
		date, added := region.Measured.Local().Format("2006-01-02 15:04"), 0.0
		if region.DateTyped {
			date += " (given)"
		}
		if axis := f.spectra[i].BE; region.Correction != nil {
			added = region.Correction.At(axis[len(axis)/2])
		}
		table.Rows = append(table.Rows, []string{fmt.Sprint(numbers[i]), region.Name, date, words, describe.Signed(added)})
		if formula := "Correction: " + region.formula(); !slices.Contains(formulas, formula) {
			formulas = append(formulas, formula)
		}
	}
	blocks := []document.Block{
		document.Verdict{Tone: look.Good, Text: "Wrote " + describe.Count(len(f.Regions), "region") + " to " + f.Out},
	}
	blocks = append(blocks, describe.Doubts(f.doubts())...)
	blocks = append(blocks, f.differences()...)
	return append(blocks, table, formulas)
}
