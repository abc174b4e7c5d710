package labtable

import (
	"fmt"
	"slices"

	"example.com/xpscal/instrument/table"
)

// askWhich asks which of a line's columns is meant. One answer serves the other
// lines too, where they are laid out alike.
func (b *block) askWhich(rivals []*field, groups [][]*field) error {
	what := "the positions"
	if line := rivals[0].line; line != "" {
		what = line.Name()
	}
	ask := b.askField(fmt.Sprintf("More than one %s could hold %s. Which was measured?", b.fieldAxis().noun, what))
	var every []*field
	for i, f := range rivals {
		alike := []*field{f}
		for _, group := range groups {
			if len(group) == len(rivals) && group[i].line != f.line && group[i].stage == f.stage {
				alike = append(alike, group[i])
			}
		}
		every = append(every, alike...)
		ask.Choices = append(ask.Choices, b.choice(alike, b.sample(f)))
	}
	numbered := filter(every, func(f *field) bool { return f.repeat != "" })
	if len(numbered) > 1 && len(numbered) < len(every) {
		ask.Choices = append(ask.Choices, b.choice(numbered, "the numbered ones, as repeats"))
	}
	if all(rivals, func(f *field) bool { return f.stage == rivals[0].stage && !f.holdsReferences() }) {
		ask.Choices = append(ask.Choices, b.choice(every, "all of them, as repeats"))
	}
	return ask
}

// sample describes a column by its heading and its first value.
func (b *block) sample(f *field) string {
	text := b.where(f)
	if f.Heading != "" {
		text = `"` + f.Heading + `"`
	}
	if at := slices.IndexFunc(b.body, func(row table.Row) bool { return hasDigit(row.Raw(f.Column)) }); at >= 0 {
		text += ": " + clip(b.body[at].Raw(f.Column))
	}
	if f.holdsReferences() {
		text += ", the reference energy"
	}
	return text
}

// doubtReferences asks before it reads the reference energies as measured,
// when other columns show that something else was found.
func (b *block) doubtReferences() error {
	if !all(b.values, func(f *field) bool { return f.holdsReferences() && !isPicked(f) && f.repeat == "" }) {
		return nil
	}
	others := filter(b.fields, func(f *field) bool {
		if f.use == table.UsedAsValues || f.role != "" || f.otherLine {
			return false
		}
		isOffset := f.kind == kindOffset || f.kind == kindKinetic
		// A form that has not been filled in has only its reference energies.
		isUnfilled := f.numbers == 0 && f.kind == "" && f.Heading != "" && (f.filled == 0 || f.measured || f.energy)
		return isUnfilled && f.pick != skip || isOffset && f.nonzero > 0 || f.use == table.SetAside && !f.holdsReferences()
	})
	if len(others) == 0 {
		return nil
	}
	contrast := "says something else"
	if others[0].numbers == 0 {
		contrast = "has no numbers"
	}
	ask := b.askField(fmt.Sprintf("The values in %s are exactly the reference energies, and %s %s. "+
		"Which holds the positions as measured?", b.describe(b.values[0]), b.describe(others[0]), contrast))
	ask.Choices = append(ask.Choices, b.choice(b.values, b.sample(b.values[0])))
	ask.Choices = append(ask.Choices, b.choicesByKind(filter(others, (*field).holdsPositions))...)
	return ask
}

// choicesByKind offers the columns that were left out for one reason together.
func (b *block) choicesByKind(fields []*field) (choices []table.Choice) {
	for len(fields) > 0 {
		first := fields[0]
		isAlike := func(f *field) bool { return f == first || f.kind == first.kind && f.line != first.line }
		choices = append(choices, b.choice(filter(fields, isAlike), b.sample(first)))
		fields = filter(fields, func(f *field) bool { return !isAlike(f) })
	}
	return choices
}

// whyNoValues explains a block that has no positions as measured.
func (b *block) whyNoValues() error {
	for _, f := range b.fields {
		switch {
		case f.numbers == 0 || f.role != "":
		case f.kind == kindOffset && !slices.ContainsFunc(b.fields, (*field).couldBeMeasured):
			return lacking("%s: %s holds offsets, and labs differ on their sign; give the peak positions as measured, in eV",
				b.place(), b.describe(f))
		case f.kind == kindKinetic:
			return lacking("%s: %s holds kinetic energies; give the peak positions as binding energies",
				b.place(), b.describe(f))
		}
	}
	setAside := filter(b.fields, func(f *field) bool { return f.use == table.SetAside && !f.otherLine })
	if !slices.ContainsFunc(setAside, (*field).couldBeMeasured) {
		return lacking("%s: no %s holds positions as measured", b.place(), b.fieldAxis().noun)
	}
	ask := b.askField("No heading says that its positions are as measured. Are these?")
	ask.Choices = b.choicesByKind(setAside)
	return ask
}

func (f *field) couldBeMeasured() bool {
	return f.use == table.SetAside && !f.otherLine && (f.kind != kindReference || !f.holdsReferences())
}
