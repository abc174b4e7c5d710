package epma

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"example.com/xpscal/calc/epma"
	"example.com/xpscal/ui/internal/kit"
)

// fields outlive their forms, so that what was typed for one task serves the next.
type fields struct {
	material, lines, standards, counting  *kit.Field
	beam, uBeam, takeOff, uTakeOff        *kit.Field
	roughness, standardRoughness, density *kit.Field
	coating, together, standardCoating    *kit.Field
	oxygen, valences, check, aim          *kit.Field
	sharedBeam, fluorescence, matrix      *kit.Field
}

const checkDraws = 2000

func newFields() *fields {
	typical := epma.Typical()
	number := func(label string, value float64, hint string) *kit.Field {
		return &kit.Field{Label: label, Value: fmt.Sprint(value), Hint: hint, Required: true}
	}
	f := &fields{
		material: &kit.Field{
			Label:    "Material",
			Required: true,
			Hint:     "A formula, such as Mg2SiO4, or mass fractions, such as Al=0.241,Fe=0.759.",
		},
		lines: &kit.Field{Label: "Lines", Hint: "Such as Al Ka, Fe La. Leave it empty for each element's usual line."},
		standards: &kit.Field{
			Label: "Standards",
			Hint:  "Formulas or names, with semicolons between: MgO; Si:SiO2. Leave it empty for pure elements.",
		},
		counting: number(
			"Counting noise, %",
			usualCounting,
			"The relative standard uncertainty of each k-ratio, at this beam energy.",
		),
		beam: &kit.Field{Label: "Beam energy, keV", Required: true, Hint: "Often 15 or 20."},
		takeOff: &kit.Field{
			Label:    "Take-off angle, °",
			Required: true,
			Hint:     "The detector's angle above the surface. Often 40.",
		},
		uBeam: number(
			"u(beam), keV",
			typical.UBeam,
			"The standard uncertainty on each specimen. Charging makes it larger.",
		),
		uTakeOff: number("u(take-off), °", typical.UTakeOff, "The standard uncertainty on each specimen, mostly from tilt."),
		roughness: number(
			"Roughness, nm",
			typical.Roughness,
			"The height of features near the beam. It adds uncertainty only.",
		),
		density: number("Density, g/cm³", typical.Density, "It turns roughness into mass thickness, and nothing else."),
		coating: &kit.Field{
			Label: "Coating",
			Hint:  "Such as C:20 for 20 nm of carbon. In full: FORMULA:NM:U_NM:DENSITY, with semicolons between layers.",
		},
		together: &kit.Field{
			Label:   "Coated together",
			Choices: []string{"no", "yes"},
			Hint:    "Yes, if the standards were coated along with the sample.",
		},
		oxygen: &kit.Field{
			Label:   "Oxygen",
			Choices: []string{"measured, or none", "by stoichiometry"},
			Hint:    "By stoichiometry, oxygen needs no k-ratio.",
		},
		valences: &kit.Field{Label: "Valences", Hint: "Those that differ from the usual, such as Fe=3,S=-2."},
		check: &kit.Field{
			Label:   "Monte Carlo check",
			Choices: []string{"no", "yes"},
			Hint:    fmt.Sprintf("Works out each uncertainty again, from %d random draws.", checkDraws),
		},
		aim: &kit.Field{
			Label: "Element that matters",
			Hint:  "Leave it empty to judge by all the elements, in quadrature.",
		},

		standardRoughness: number("Standards' roughness, nm", typical.StandardRoughness, "As for the sample."),
		standardCoating:   &kit.Field{Label: "Standards' coating", Hint: "As for the sample."},
		sharedBeam: number(
			"u(beam) shared, keV",
			0,
			"An error of the high voltage, which is the same on all specimens.",
		),
		fluorescence: &kit.Field{
			Label: "Fluorescence", Choices: []string{"corrected", "left out"},
			Hint: "One element's X-rays can excite another's, as those of Fe do Cr.",
		},
		matrix: &kit.Field{
			Label: "Inputs against results", Choices: []string{"no", "yes"},
			Hint: "Adds the correlation of each input with each result.",
		},
	}
	f.together.Hidden = func() bool { return f.coating.Text() == "" }
	f.standardCoating.Hidden = f.coatedTogether
	f.valences.Hidden = func() bool { return f.oxygen.Choice() == 0 }
	return f
}

func (f *fields) coatedTogether() bool { return f.coating.Text() != "" && f.together.Choice() == 1 }

// around puts a task's own fields among those of the conditions.
func (f *fields) around(first []*kit.Field, then ...*kit.Field) []*kit.Field {
	return slices.Concat(first, []*kit.Field{f.beam, f.takeOff}, then,
		[]*kit.Field{f.coating, f.together, f.standardCoating, f.uBeam, f.sharedBeam, f.uTakeOff},
		[]*kit.Field{f.roughness, f.standardRoughness, f.density, f.fluorescence})
}

func list(field *kit.Field, separators string) []string {
	var items []string
	for item := range strings.FieldsFuncSeq(field.Text(), func(r rune) bool { return strings.ContainsRune(separators, r) }) {
		if item = strings.TrimSpace(item); item != "" {
			items = append(items, item)
		}
	}
	return items
}

// fill completes r from the fields that a form shows.
func (f *fields) fill(r request, shown []*kit.Field) (request, error) {
	c := &r.conditions
	numbers := map[*kit.Field]*float64{
		f.beam: &c.Beam, f.uBeam: &c.UBeam, f.takeOff: &c.TakeOff, f.uTakeOff: &c.UTakeOff,
		f.roughness: &c.Roughness, f.standardRoughness: &c.StandardRoughness, f.density: &c.Density, f.counting: &r.counting,
		f.sharedBeam: &c.UBeamShared,
	}
	for _, field := range shown {
		if into := numbers[field]; into != nil {
			var err error
			if *into, err = field.Number(); err != nil {
				return r, err
			}
		}
	}
	if r.coatings, c.CoatedTogether = list(f.coating, ";"), f.coatedTogether(); !c.CoatedTogether {
		r.standardCoatings = list(f.standardCoating, ";")
	}
	if slices.Contains(shown, f.oxygen) && f.oxygen.Choice() == 1 {
		r.oxygen, r.valences = true, f.valences.Text()
	}
	if slices.Contains(shown, f.check) {
		c.Draws = checkDraws * f.check.Choice()
		r.matrix = f.matrix.Choice() == 1
	}
	c.NoFluorescence = f.fluorescence.Choice() == 1
	if r.ratios == nil {
		r.material, r.lines, r.standards = f.material.Text(), list(f.lines, ",;"), list(f.standards, ";")
	}
	return r, f.blame(r)
}

// blame finds the first field whose text cannot be read.
func (f *fields) blame(r request) error {
	var faults []error
	if r.ratios == nil {
		_, err := r.library.find(r.material)
		faults = append(faults, f.material.Fault(err))
	}
	_, lines := parseAll(r.lines, epma.ParseLine)
	_, coatings := parseAll(r.coatings, epma.ParseCoating)
	_, standardCoatings := parseAll(r.standardCoatings, epma.ParseCoating)
	_, valences := epma.ParseValences(r.valences)
	return cmp.Or(
		append(
			faults,
			f.lines.Fault(lines),
			f.coating.Fault(coatings),
			f.standardCoating.Fault(standardCoatings),
			f.valences.Fault(valences),
		)...)
}
