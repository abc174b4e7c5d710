package analysis

import (
	"errors"
	"fmt"
	"slices"

	"github.com/spf13/cobra"

	"example.com/xpscal/calc/intensity"
	"example.com/xpscal/calc/montecarlo"
	"example.com/xpscal/instrument"
	"example.com/xpscal/instrument/formats"
	"example.com/xpscal/ui/internal/document"
	"example.com/xpscal/ui/internal/kit"
	"example.com/xpscal/ui/internal/look"
)

// transmissionFlag takes file or none, in any case.
type transmissionFlag struct{ choice *intensity.Transmission }

func (transmissionFlag) Type() string     { return "file|none" }
func (f transmissionFlag) String() string { return string(*f.choice) }

func (f transmissionFlag) Set(text string) error {
	*f.choice = Folded(intensity.Transmission(text))
	return intensity.Choice{Transmission: *f.choice}.Check()
}

func addIntensityFlags(cmd *cobra.Command, choice *intensity.Choice) {
	flags := cmd.Flags()
	flags.Var(transmissionFlag{choice: &choice.Transmission}, "transmission",
		"divide areas by the file's transmission, or by none when the sensitivity factors include it")
	flags.Float64Var(&choice.Exponent, "energy-exponent", 0,
		"allow for escape depth: divide areas by the kinetic energy to the power `N`, such as 0.7")
}

// intensityFields are the choice as lines of a form, with the function that reads them back.
func intensityFields(choice intensity.Choice) ([]*kit.Field, func() (intensity.Choice, error)) {
	const ask = "ask"
	transmission := &kit.Field{
		Label: "Transmission", Value: string(choice.Transmission),
		Choices: []string{ask, string(intensity.FromFile), string(intensity.None)},
		Hint:    "File divides areas by the file's transmission. Choose none if your sensitivity factors include it.",
	}
	exponent := &kit.Field{
		Label: "Energy exponent", Value: Optional(choice.Exponent),
		Hint: "For escape depth, such as 0.7. Leave it empty if your sensitivity factors include that.",
	}
	return []*kit.Field{transmission, exponent}, func() (read intensity.Choice, err error) {
		if transmission.Choice() > 0 {
			read.Transmission = intensity.Transmission(transmission.Value)
		}
		if read.Exponent, err = exponent.Number(); err != nil {
			return read, err
		}
		return read, exponent.Fault(read.Check())
	}
}

// Response is what a spectrum says about its instrument.
func Response(spectrum instrument.Spectrum) intensity.Response {
	return intensity.Response{Transmission: spectrum.Transmission, PhotonEnergy: spectrum.PhotonEnergy}
}

// WithCure adds what to do to an error about the correction of areas.
func WithCure(err error) error {
	switch {
	case errors.Is(err, intensity.ErrNoTransmission):
		return fmt.Errorf("%w: export it again with the transmission, or use --transmission none", err)
	case errors.Is(err, intensity.ErrNoPhotonEnergy):
		return fmt.Errorf("%w: give --%s", err, formats.FlagPhotonEnergy)
	}
	return err
}

// IntensityFacts say what the areas were divided by.
func IntensityFacts(applied intensity.Applied) document.Facts {
	hasTransmission := func(peak intensity.Peak) bool { return peak.Transmission != nil }
	transmission := "not applied; the file has none"
	switch {
	case applied.Transmission == intensity.FromFile:
		transmission = "areas are divided by the file's"
	case applied.Undecided:
		transmission = "not chosen, so both results are shown"
	case slices.ContainsFunc(applied.Peaks, hasTransmission):
		transmission = "not applied"
	}
	depth := "not applied"
	if applied.Exponent != 0 {
		depth = fmt.Sprintf("areas are divided by (kinetic energy / %g eV) to the power %g",
			intensity.ReferenceEnergy, applied.Exponent)
	}
	return document.Facts{{Label: "transmission", Value: transmission}, {Label: "escape depth", Value: depth}}
}

// Divisors is the table of what each area was divided by, or nothing when that is 1.
func Divisors(applied intensity.Applied) []document.Block {
	if applied.Transmission != intensity.FromFile && applied.Exponent == 0 {
		return nil
	}
	table := document.Table{Header: []string{"peak", "kinetic energy, eV", "transmission", "area divided by"}}
	for _, peak := range applied.Peaks {
		row := []string{peak.Name, "", "", fmt.Sprintf("%.4g", peak.Divisor)}
		if applied.Exponent != 0 {
			row[1] = fmt.Sprintf("%.1f", *peak.KineticEnergy)
		}
		if applied.Transmission == intensity.FromFile {
			row[2] = fmt.Sprintf("%.4g", *peak.Transmission)
		}
		table.Rows = append(table.Rows, row)
	}
	return []document.Block{table.WithoutEmptyColumns()}
}

// BothWays sets the results with and without the transmission side by side,
// when no choice was made.
func BothWays(applied intensity.Applied, report montecarlo.Report) []document.Block {
	if !applied.Undecided {
		return nil
	}
	table := document.Table{Header: []string{"result", "--transmission none", "--transmission file"}}
	for _, q := range applied.WithTransmission {
		table.Rows = append(table.Rows, []string{q.Name, Figure(report.Find(q.Name)), Figure(q)})
	}
	advice := "Give --transmission none if your sensitivity factors include the transmission, " +
		"and --transmission file if they do not. Until then, the other tables leave it out."
	return []document.Block{table, document.Verdict{Tone: look.Caution, Text: advice}}
}

// AskTransmission asks whether the sensitivity factors include the transmission,
// stores the answer, and goes on with next.
func AskTransmission(applied intensity.Applied, settings *Settings, next func() kit.Next) kit.Screen {
	answer := func(choice intensity.Transmission) func() kit.Next {
		return func() kit.Next {
			settings.Intensity.Transmission = choice
			return kit.Pop().Then(next())
		}
	}
	var known []float64
	for _, peak := range applied.Peaks {
		known = append(known, *peak.Transmission)
	}
	// Enter alone must not choose, since it was also the key that led here.
	menu := kit.NewMenu("Transmission",
		kit.Item{
			Label: "I do not know yet: go back", Do: kit.Pop,
			Hint: "The table of sensitivity factors, or the maker's manual, says what the factors include.",
		},
		kit.Item{
			Label: "No: divide the areas by the file's transmission", Do: answer(intensity.FromFile),
			Hint: "This is right for cross-sections such as Scofield's. Set the energy exponent in the options too.",
		},
		kit.Item{
			Label: "Yes: leave the areas as they are", Do: answer(intensity.None),
			Hint: "This is right for factors that were measured on this instrument, with these settings.",
		})
	menu.Numbered = true
	menu.Intro = fmt.Sprintf("The file's transmission differs between your peaks by a factor of %.3g. "+
		"Do your sensitivity factors already include the transmission?", slices.Max(known)/slices.Min(known))
	return menu
}
