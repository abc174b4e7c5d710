// Package analysis is what the quantify and fit tools share: their settings,
// the plot with a cursor, and the display of Monte Carlo results.
package analysis

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"example.com/xpscal/calc/intensity"
	"example.com/xpscal/calc/montecarlo"
	"example.com/xpscal/calc/noise"
	"example.com/xpscal/ui/internal/kit"
	"example.com/xpscal/ui/internal/typed"
)

// Settings are the choices common to both tools, as the analyst wrote them.
type Settings struct {
	Sums, Ratios []string
	Intensity    intensity.Choice
	Noise        noise.Choice
	Simulation   montecarlo.Options
}

// AddFlags binds the settings to a command's flags.
func (s *Settings) AddFlags(cmd *cobra.Command) {
	flags := cmd.Flags()
	flags.StringArrayVar(&s.Sums, "sum", nil, "add areas: `[NAME=]A+B` (repeatable)")
	flags.StringArrayVar(&s.Ratios, "ratio", nil, "divide areas or sums: `[NAME=]A/B` (repeatable)")
	addIntensityFlags(cmd, &s.Intensity)
	flags.Var(
		RangeFlag{&s.Noise.Low, &s.Noise.High},
		"noise",
		"measure the noise on this flat stretch, and simulate noise of that size",
	)
	flags.Float64Var(&s.Noise.Factor, "noise-factor", 0, "simulate noise of `F` times the square root of the signal")
	flags.IntVar(&s.Simulation.Trials, "trials", montecarlo.DefaultTrials, "`number` of simulated spectra")
	flags.Uint64Var(&s.Simulation.Seed, "seed", 0, "`number` that chooses the simulated noise")
}

// Fields are the settings as lines of a form, with the function that reads them back.
func (s *Settings) Fields(names []string) ([]*kit.Field, func() error) {
	sums := &kit.Field{Label: "Sums", Value: strings.Join(s.Sums, "; "), Hint: "A+B, or NAME=A+B. Put ; between several."}
	ratios := &kit.Field{
		Label: "Ratios",
		Value: strings.Join(s.Ratios, "; "),
		Hint:  "A/B, or NAME=A/B. Put ; between several.",
	}
	stretch := &kit.Field{
		Label: "Noise stretch, eV",
		Value: Range(s.Noise.Low, s.Noise.High),
		Hint:  "LOW:HIGH, without any peak. Its noise sets the simulated noise.",
	}
	factor := &kit.Field{
		Label: "Noise factor",
		Value: Optional(s.Noise.Factor),
		Hint:  "In place of a stretch: the noise as a multiple of √signal. Empty: Poisson.",
	}
	trials := &kit.Field{
		Label: "Trials",
		Value: Optional(float64(s.Simulation.Trials)),
		Hint:  fmt.Sprintf("Simulated spectra. Empty: %d.", montecarlo.DefaultTrials),
	}
	seed := &kit.Field{Label: "Seed", Value: fmt.Sprint(s.Simulation.Seed), Hint: "The same seed gives the same result."}
	corrections, readCorrections := intensityFields(s.Intensity)
	return append(corrections, sums, ratios, stretch, factor, trials, seed), func() (err error) {
		read := Settings{Sums: list(sums.Text()), Ratios: list(ratios.Text())}
		if read.Intensity, err = readCorrections(); err != nil {
			return err
		}
		if _, _, err = (Settings{Sums: read.Sums}).Combinations(names); err != nil {
			return sums.Fault(err)
		}
		if _, _, err = read.Combinations(names); err != nil {
			return ratios.Fault(err)
		}
		if read.Noise.Low, read.Noise.High, err = RangeField(stretch); err != nil {
			return err
		}
		if read.Noise.Factor, err = factor.Number(); err != nil {
			return err
		}
		if read.Simulation.Trials, err = WholeField(trials); err != nil {
			return err
		}
		if read.Simulation.Seed, err = strconv.ParseUint("0"+seed.Text(), 10, 64); err != nil {
			return seed.Fault(fmt.Errorf("%q is not a whole number", seed.Text()))
		}
		*s = read
		return nil
	}
}

func list(text string) []string {
	return strings.FieldsFunc(text, func(r rune) bool { return r == ';' })
}

// Combinations reads the sums and ratios, whose terms are among names or are earlier sums.
func (s Settings) Combinations(names []string) (sums, ratios []montecarlo.Combination, err error) {
	names = slices.Clone(names)
	for _, text := range s.Sums {
		sum, err := combination(text, "+", names)
		if err != nil {
			return nil, nil, err
		}
		sums, names = append(sums, sum), append(names, sum.Name)
	}
	for _, text := range s.Ratios {
		ratio, err := combination(text, "/", names)
		if err != nil {
			return nil, nil, err
		}
		ratios = append(ratios, ratio)
	}
	return sums, ratios, nil
}

func combination(text, sign string, names []string) (montecarlo.Combination, error) {
	// A name such as C=O may hold the sign that also introduces a label.
	label, terms := text, split(text, sign, names)
	if before, after, found := strings.Cut(text, "="); terms == nil && found && strings.TrimSpace(before) != "" {
		label, terms = before, split(after, sign, names)
	}
	if len(terms) < 2 || sign == "/" && len(terms) > 2 {
		return montecarlo.Combination{}, fmt.Errorf(
			"%q is not of the form A%sB, with A and B among: %s",
			text,
			sign,
			strings.Join(names, ", "),
		)
	}
	return montecarlo.Combination{Name: strings.TrimSpace(label), Terms: terms}, nil
}

// split cuts text into names at the sign, which may also stand within a name,
// as in "Zn 2p3/2". It gives nil when that cannot be done.
func split(text, sign string, names []string) []string {
	text = strings.TrimSpace(text)
	for _, name := range names {
		if rest, ok := strings.CutPrefix(text, name); ok {
			if rest, ok = strings.CutPrefix(strings.TrimSpace(rest), sign); ok {
				if others := split(rest, sign, names); others != nil {
					return append([]string{name}, others...)
				}
			}
		}
	}
	if slices.Contains(names, text) {
		return []string{text}
	}
	return nil
}

// RSF reads a sensitivity factor.
func RSF(text string) (float64, error) {
	value, err := typed.Number(text)
	if err == nil && value <= 0 {
		err = fmt.Errorf("a sensitivity factor must be above 0, not %g", value)
	}
	return value, err
}

// RSFField is a form's line for a sensitivity factor, with its reader. Empty is 0.
func RSFField(rsf float64) (*kit.Field, func() (float64, error)) {
	field := &kit.Field{
		Label: "Sensitivity factor",
		Value: Optional(rsf),
		Hint:  "The RSF for your instrument. Without one, the per cent is of area alone.",
	}
	return field, func() (float64, error) {
		if field.Text() == "" {
			return 0, nil
		}
		value, err := RSF(field.Text())
		return value, field.Fault(err)
	}
}

// TougaardHelp describes the constant of the Tougaard background.
const TougaardHelp = "the constant `C` of the Tougaard background, in eV² (default: 1643)"

// TougaardField is a form's line for that constant, shown while the background is Tougaard's.
func TougaardField(c float64, shown func() bool) *kit.Field {
	return &kit.Field{
		Label: "Tougaard's C, eV²", Value: Optional(c), Hint: "Empty: 1643, the universal cross-section.",
		Hidden: func() bool { return !shown() },
	}
}

// ParseRange reads LOW:HIGH, in either order.
func ParseRange(text string) (low, high float64, err error) {
	first, second, found := strings.Cut(text, ":")
	if !found {
		return 0, 0, fmt.Errorf("%q is not of the form LOW:HIGH", text)
	}
	if low, err = typed.Number(first); err != nil {
		return 0, 0, err
	}
	if high, err = typed.Number(second); err == nil && low == high {
		err = fmt.Errorf("%q is no range: its ends are the same", text)
	}
	return min(low, high), max(low, high), err
}

// Range writes what ParseRange reads, and nothing for no range.
func Range(low, high float64) string {
	if low == high {
		return ""
	}
	return fmt.Sprintf("%g:%g", low, high)
}

// Optional writes a number, and nothing for 0.
func Optional(value float64) string {
	if value == 0 {
		return ""
	}
	return strconv.FormatFloat(value, 'f', -1, 64)
}

// RangeField reads a field that holds LOW:HIGH or nothing.
func RangeField(field *kit.Field) (low, high float64, err error) {
	if field.Text() != "" {
		low, high, err = ParseRange(field.Text())
	}
	return low, high, field.Fault(err)
}

// WholeField reads a field that holds a count or nothing.
func WholeField(field *kit.Field) (int, error) {
	value, err := strconv.ParseUint("0"+field.Text(), 10, 31)
	if err != nil {
		return 0, field.Fault(fmt.Errorf("%q is not a whole number", field.Text()))
	}
	return int(value), nil
}

// RangeFlag is a flag that takes LOW:HIGH.
type RangeFlag struct{ Low, High *float64 }

// Type names the value in the help.
func (RangeFlag) Type() string     { return "LOW:HIGH" }
func (f RangeFlag) String() string { return Range(*f.Low, *f.High) }

// Set reads the value.
func (f RangeFlag) Set(text string) (err error) {
	*f.Low, *f.High, err = ParseRange(text)
	return err
}

// Choices lists named values as text.
func Choices[Name ~string](names []Name) []string {
	texts := make([]string, len(names))
	for i, name := range names {
		texts[i] = string(name)
	}
	return texts
}

// Folded lets a choice be written with capitals, as Shirley and Gaussian are.
func Folded[Name ~string](name Name) Name {
	return Name(strings.ToLower(strings.TrimSpace(string(name))))
}
