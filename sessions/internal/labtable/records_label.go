package labtable

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"example.com/xpscal/calc"
	"example.com/xpscal/instrument/table"
)

// readLabels reads the text beside a row's numbers. It gives the reason if that
// shows them to be no measurement.
func (r *reader) readLabels(rec *record) (why string, err error) {
	b := rec.block
	for column := range rec.row.Filled() {
		f := b.field(column)
		text := rec.row.Raw(column)
		isStamp := slices.Contains(stampRoles, f.role) && f.use == table.UsedAsFact
		switch {
		case f.use == table.UsedAsValues, f.role == roleOperator, f.pick == skip, rec.row.IsNumber(column):
			continue
		case isStamp && (f != b.fields[0] && f.role != roleDate || f.role == roleSetup || rec.hasDate):
			continue
		}
		said := r.labels.of(text)
		if said.stage != "" && (rec.stage == "" || rec.isLoose) {
			rec.stage = said.stage
			rec.isLoose = !said.isPlain()
			rec.computed = said.computed
		}
		if said.has(roleAdjusted) && !containsAny(" "+fold(text), " no ", " not ") {
			rec.mentionsAdjustment = true
			// A bare "corrected" may also say that the values were worked out.
			if len(strings.Fields(text)) > 1 && rec.hasDate && !said.energy && !containsAny(fold(text), "value") {
				continue
			}
		}
		if noted, err := r.settingsNoted(text); err == nil {
			rec.noted = rec.noted.over(noted)
		}
		if why, err := r.judgeLabel(rec, f, said); why != "" || err != nil {
			return why, err
		}
	}
	if b.isLong && r.nameIn(rec.row, b.names).otherLine && !b.isOnAReference(rec.row) {
		return "another line", nil
	}
	if title := r.facts.title; title != "" && len(r.blocks) > 1 && rec.pick != use {
		question := fmt.Sprintf("The title above says: %s. Was this %s measured?", title, b.recordAxis().noun)
		return "", rec.ask(question, "it was measured")
	}
	if r.subtitle != "" && !rec.hasDate && !rec.isNumbered && rec.pick != use && !b.holdsOnlyReferences(rec.row) {
		return "", rec.ask(fmt.Sprintf("The row above says: %s. Was this one measured?", r.subtitle), "it was measured")
	}
	return "", nil
}

// isOnAReference is true of a row whose line is more likely mistyped than
// another one, since its position is that of a reference line.
func (b *block) isOnAReference(row table.Row) bool {
	return slices.ContainsFunc(b.values, func(f *field) bool {
		be, _ := peek(row, f.Column)
		return math.Abs(be-calc.MonoAl.Expected(lineAt(be))) < 0.5
	})
}

func (r *reader) settingsNoted(text string) (settings, error) {
	noted, known := r.notes[text]
	if known {
		return noted, nil
	}
	noted, err := settingsIn(text)
	if err == nil {
		r.notes[text] = noted
	}
	return noted, err
}

// judgeLabel decides on a row that has a word such as "mean" or "reference" in it.
func (r *reader) judgeLabel(rec *record, f *field, said label) (why string, err error) {
	b := rec.block
	isLeading := f == b.fields[0] || f == b.names || f.role == roleRound || f.role == roleDate
	isOwn := rec.hasDate || rec.isNumbered && !isLeading
	switch {
	case said.kind == "" || rec.pick == use || r.isOnEveryRow(b, f):
		return "", nil
	case said.kind == kindRejected && (said.isPlain() || isLeading || r.rejects(rec.row.Raw(f.Column))):
	case !said.isPlain() && (!isLeading || isOwn):
		// A remark such as "new reference foil".
		return "", nil
	case said.kind == kindStatistic, !isOwn && isLeading, !hasPosition(rec.row):
		return string(said.kind), nil
	case said.kind == kindReference && b.holdsOnlyReferences(rec.row):
		return string(said.kind), nil
	case said.kind != kindReference && said.kind != kindCorrected:
		// A remark such as "drift" beside positions.
		return "", nil
	}
	question := fmt.Sprintf("This %s is marked %q. Does it count as a measurement?",
		b.recordAxis().noun, clip(rec.row.Raw(f.Column)))
	return "", rec.ask(question, "it counts")
}

// rejects is true of a remark that begins or ends with a verdict, such as "wrong, the foil was charging".
func (r *reader) rejects(remark string) bool {
	words := wordPattern().FindAllString(phrases().Replace(fold(remark)), -1)
	if len(words) == 0 || slices.Contains(words, "no") || slices.Contains(words, "not") {
		return false
	}
	return vocabulary()[words[0]].kind == kindRejected || vocabulary()[words[len(words)-1]].kind == kindRejected
}

// isOnEveryRow is true of a column that says "reference foil" all the way down.
func (r *reader) isOnEveryRow(b *block, f *field) bool {
	if f.isUniform == nil {
		isPlain := func(row table.Row) bool {
			said := r.labels.of(row.Raw(f.Column))
			return hasPosition(row) && (said.kind != kindReference || said.isPlain() && b.holdsOnlyReferences(row))
		}
		f.isUniform = new(!slices.ContainsFunc(b.body, isPlain))
	}
	return *f.isUniform
}

func (b *block) holdsOnlyReferences(row table.Row) bool {
	return all(b.values, func(f *field) bool {
		be, isNumber := peek(row, f.Column)
		return !isNumber || isReference(lineAt(be), be)
	})
}
