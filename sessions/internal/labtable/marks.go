package labtable

import (
	"fmt"
	"slices"
	"strings"

	"example.com/xpscal/instrument/table"
)

// What is struck out has been withdrawn, and is left out. What is hidden may
// only have been put out of sight, so that is a question.

const struckOut = "struck out"

func (t tally) isStruck() bool { return t.numbers > 0 && t.struck == t.numbers }
func (t tally) isHidden() bool { return t.numbers > 0 && t.hidden == t.numbers }

// doubtHiddenFields asks before it reads columns that the operator cannot see.
func (b *block) doubtHiddenFields() error {
	hidden := filter(b.fields, func(f *field) bool {
		return f.isHidden() && f.holdsPositions() && f.use == table.UsedAsValues && !isPicked(f)
	})
	if len(hidden) == 0 {
		return nil
	}
	ask := b.askField(fmt.Sprintf("The positions in %s are hidden in the workbook. Do they count?", b.describe(hidden[0])))
	skipped := table.Pick{Name: b.choice(hidden, "").Value, Skip: true}
	ask.Choices = []table.Choice{{Value: skipped.String(), Meaning: "leave them out"}, b.choice(b.values, "they count")}
	return ask
}

// doubtHiddenRows asks once about all the hidden rows of a block.
func (r *reader) doubtHiddenRows() error {
	var hidden round
	for _, rec := range r.records {
		isHidden := func(v *value) bool { return rec.row.IsHidden(v.field.Column) && !v.field.isHidden() }
		isOfBlock := len(hidden) == 0 || hidden[0].block == rec.block
		if rec.pick != use && isOfBlock && slices.ContainsFunc(rec.values, isHidden) {
			hidden = append(hidden, rec)
		}
	}
	if len(hidden) == 0 {
		return nil
	}
	return hidden.ask("Some positions are hidden in the workbook. Do they count?", "they count", "leave them out")
}

// readMarks gives the reason if a row is struck out, and asks about one that is
// so in part, or that a column such as "Valid" or "Exclude" speaks against.
func (r *reader) readMarks(rec *record) (why string, err error) {
	b := rec.block
	if rec.pick == use {
		return "", nil
	}
	filled := filter(b.values, func(f *field) bool { return !rec.row.Empty(f.Column) && !f.isStruck() })
	struck := filter(filled, func(f *field) bool { return rec.row.IsStruck(f.Column) })
	isFirstStruck := rec.row.IsStruck(rec.row.First()) && !b.field(rec.row.First()).isStruck()
	switch noun := b.recordAxis().noun; {
	case len(struck) > 0 && len(struck) == len(filled):
		return struckOut, nil
	case len(struck) > 0 || isFirstStruck && len(filled) > 0:
		return "", rec.ask("A part of this "+noun+" is struck out. Does it count as a measurement?", "it counts")
	}
	for column := range rec.row.Filled() {
		if f := b.field(column); f.speaksAgainst(rec.row) {
			question := fmt.Sprintf("This %s has %q under %q. Does it count as a measurement?",
				b.recordAxis().noun, clip(rec.row.Raw(column)), f.Heading)
			return "", rec.ask(question, "it counts")
		}
	}
	return "", nil
}

var keepingHeadings = []string{"use", "used", "valid", "include", "included", "keep", "gultig", "valide"}

func (f *field) speaksAgainst(row table.Row) bool {
	if f.use != table.LeftOut || f.pick == skip || !f.keeps && f.kind != kindRejected {
		return false
	}
	yes, err := parseYesNo(row.Raw(f.Column))
	return err == nil && yes != f.keeps
}

func isKeepingHeading(text string) bool {
	first, rest, _ := strings.Cut(fold(text), " ")
	isAlone := rest == "" || strings.ContainsAny(rest, "?/")
	return isAlone && slices.Contains(keepingHeadings, strings.TrimSuffix(first, "?"))
}
