package labtable

import (
	"fmt"
	"math"
	"slices"
	"unicode/utf8"

	"example.com/xpscal/calc"
	"example.com/xpscal/instrument/table"
)

// round is one position of each line: a row of a wide block, or as many rows of
// a long one.
type round []*record

func (r *reader) rounds() (rounds []round) {
	type turn struct {
		block *block
		line  calc.Line
	}
	starts := map[*block]int{}
	taken := map[turn]int{}
	for _, rec := range r.records {
		if _, ok := starts[rec.block]; !ok {
			starts[rec.block] = len(rounds)
		}
		key := turn{block: rec.block}
		if rec.block.isLong {
			key.line = rec.values[0].line
		}
		at := starts[rec.block] + taken[key]
		taken[key]++
		if at == len(rounds) {
			rounds = append(rounds, nil)
		}
		rounds[at] = append(rounds[at], rec)
	}
	return rounds
}

func (ro round) values() (values []*value) {
	for _, rec := range ro {
		values = append(values, rec.values...)
	}
	return values
}

func (ro round) holdsReferences() bool {
	values := ro.values()
	isOther := func(v *value) bool { return !isReference(v.line, v.be) }
	return len(values) > 1 && !slices.ContainsFunc(values, isOther)
}

// isVouched reports whether a round has its own date, number or stage, or the operator's word.
func (ro round) isVouched() bool {
	return !slices.ContainsFunc(ro, func(rec *record) bool {
		return !rec.hasDate && !rec.isNumbered && rec.stage == "" && rec.values[0].stage != asLeft && rec.pick != use
	})
}

func (ro round) tellsOfAdjustment() bool {
	return slices.ContainsFunc(ro, func(rec *record) bool { return rec.mentionsAdjustment })
}

func (ro round) ask(question, ifUsed, ifSkipped string) *table.Ambiguity {
	rows := make([]table.Row, len(ro))
	for i, rec := range ro {
		rows[i] = rec.row
	}
	return askRows(ro[0].block.recordAxis(), rows, question, ifUsed, ifSkipped)
}

// doubtRows looks at the rows together, for those that pass for measurements one by one.
func (r *reader) doubtRows() error {
	rounds := r.rounds()
	if !slices.ContainsFunc(rounds, func(ro round) bool { return !ro.holdsReferences() }) {
		return r.doubtOnlyReferences(rounds[0])
	}
	firstDated := slices.IndexFunc(rounds, func(ro round) bool { return ro[0].hasDate })
	dropped := map[*record]bool{}
	for i, ro := range rounds {
		isAtAnEnd := i == 0 || i == len(rounds)-1 ||
			ro[0].block != rounds[i-1][0].block || ro[0].block != rounds[i+1][0].block
		switch {
		case !ro.holdsReferences():
		case ro.isVouched() && !hidesAmongItsDate(rounds, i) && !standsOut(rounds, i):
		case i < firstDated:
			// Above the first date it can be no measurement.
			for _, rec := range ro {
				dropped[rec] = true
			}
		case isAtAnEnd || ro[0].hasDate || !isAmong(ro, rounds[i-1]):
			return ro.ask("These values are exactly the reference energies, and the others are not. Were they measured?",
				"they were measured", "they are the reference energies")
		}
	}
	r.keep(func(v *value) bool { return !dropped[v.record] }, string(kindReference))
	return nil
}

// doubtOnlyReferences asks before it reads nothing but the reference energies,
// when another row shows that something else was found, or is still to be filled in.
func (r *reader) doubtOnlyReferences(first round) error {
	b := first[0].block
	if first[0].pick == use || first[0].hasDate || first[0].isNumbered {
		return nil
	}
	for _, row := range b.body {
		said := r.labels.of(row.Raw(row.First()))
		isOffset := said.kind == kindOffset && slices.ContainsFunc(b.values, func(f *field) bool {
			offset, isNumber := peek(row, f.Column)
			return isNumber && offset != 0
		})
		isOther := (said.kind == kindReference || said.kind == kindCorrected) && !b.holdsOnlyReferences(row)
		isUnfilled := row.Count() == 1 && said.isPlain() && (said.measured || said.stage != "")
		if (isOffset || isOther || isUnfilled) && r.answers.onRow(b.recordAxis(), row) != skip {
			question := fmt.Sprintf("These values are exactly the reference energies, and stand beside %q. Were they measured?",
				clip(row.String()))
			return first.ask(question, "they were measured", "they are the reference energies")
		}
	}
	return nil
}

// standsOut is true of a numbered round that is far from the next, at the top
// of a table or as one of two: "round 0" may be the reference energies.
func standsOut(rounds []round, at int) bool {
	own := rounds[at][0]
	if !own.isNumbered || own.hasDate || own.pick == use || own.values[0].stage != "" || at > 0 && len(rounds) > 2 {
		return false
	}
	other := rounds[1-at]
	adjusted, _, _ := own.block.says(roleAdjusted, rounds[0][0].row)
	return !adjusted && !isAmong(rounds[at], other)
}

// hidesAmongItsDate is true of a round that has only a date to vouch for it, and
// shares that with a round unlike it, with which it would be averaged.
func hidesAmongItsDate(rounds []round, at int) bool {
	own := rounds[at][0]
	if own.isNumbered || own.pick == use || own.values[0].stage != "" {
		return false
	}
	for _, other := range rounds[max(at-1, 0):min(at+2, len(rounds))] {
		adjusted, _, _ := other[0].block.says(roleAdjusted, other[0].row)
		isRepeat := other[0].values[0].date.Equal(own.values[0].date) && other[0].values[0].stage == "" && !adjusted
		if isRepeat && !other.holdsReferences() && (len(rounds) == 2 || !isAmong(rounds[at], other)) {
			return true
		}
	}
	return false
}

// doubtLabels asks before two rows are averaged whose labels differ in words
// that are not understood: they may say "target" and "measured" in any language.
func (r *reader) doubtLabels(above, below round) error {
	first := above[0]
	second := below[0]
	if first.block != second.block || first.pick == use || second.pick == use || second.isNumbered {
		return nil
	}
	for _, f := range first.block.fields {
		if f.use == table.UsedAsValues {
			break
		}
		one := textAt(first.row, f.Column)
		other := textAt(second.row, f.Column)
		isWord := func(text string) bool {
			said := r.labels.of(text)
			isExplained := said.repeat != "" || said.line != "" || said.stage != ""
			return utf8.RuneCountInString(text) > 2 && !hasDigit(text) && !isExplained
		}
		differs := f.role == "" && table.Key(one) != table.Key(other) && (isWord(one) || isWord(other))
		if f == first.block.names {
			// "Au (as received)" and "Au (sputtered)".
			differs = r.labels.of(one).strange != r.labels.of(other).strange && r.labels.of(other).repeat == ""
		}
		if !differs || f.pick == skip {
			continue
		}
		question := fmt.Sprintf("One %s is labelled %q and the next %q. Which was measured?",
			first.block.recordAxis().noun, clip(one), clip(other))
		return askBetween(above, below, question, "both, as repeats")
	}
	return nil
}

func askBetween(first, second round, question, ifBoth string) error {
	ask := second.ask(question, ifBoth, "the first")
	other := first.ask(question, "", "the second")
	if other.Flag == ask.Flag {
		ask.Choices = slices.Insert(ask.Choices, 1, other.Choices...)
	}
	return ask
}

// isAmong reports whether a round is within an instrument's scatter of its
// neighbour, so that it may equal the reference energies by chance.
func isAmong(ro, neighbour round) bool {
	const scatter = 0.05
	return !slices.ContainsFunc(ro.values(), func(v *value) bool {
		return slices.ContainsFunc(neighbour.values(), func(other *value) bool {
			return other.line == v.line && math.Abs(other.be-v.be) > scatter
		})
	})
}

// doubtSeries asks about rows that would be averaged with others unlike them.
func (r *reader) doubtSeries() error {
	rounds := r.rounds()
	allVouched := true
	for i, ro := range rounds {
		first := ro[0]
		isCounted := first.isNumbered || first.hasDate
		switch {
		case first.pick == use:
		case i > 0 && allVouched && !isCounted && first.stage == "" && (i > 1 || rounds[0][0].isNumbered):
			return ro.ask("The rows above are numbered or dated, but this one is not. Was it measured?",
				"it was measured", "it is a mean, or something else")
		case i > 0 && first.block != rounds[i-1][0].block && !first.block.isLike(rounds[i-1][0].block):
			return r.askBlocks(rounds[i-1][0].block, first.block)
		case i > 0 && len(rounds) < calc.Rounds && (ro.tellsOfAdjustment() || rounds[i-1].tellsOfAdjustment()):
			const question = "A remark tells of an adjustment, so these two may be of different scales. Which counts?"
			return askBetween(rounds[i-1], ro, question, "both, as repeats")
		case i == calc.Rounds && !isCounted && isMeanOf(rounds[:i], ro):
			r.warn(first.row.Place() + ": this is taken as measured, but equals the mean of those above; " +
				"if it is their mean, leave it out")
		}
		allVouched = allVouched && isCounted
		// Seven rounds with seven labels are what a calibration looks like.
		if i > 0 && (len(rounds) < calc.Rounds || i >= calc.Rounds) {
			if err := r.doubtLabels(rounds[i-1], ro); err != nil {
				return err
			}
		}
	}
	return nil
}

// isLike reports whether a block goes on from another, under the same headings.
func (b *block) isLike(other *block) bool {
	isAlike := func(x, y *field) bool { return table.Key(x.Heading) == table.Key(y.Heading) }
	return slices.EqualFunc(b.values, other.values, isAlike)
}

func (r *reader) askBlocks(first, second *block) error {
	rowsOf := func(b *block) (rows round) {
		return slices.DeleteFunc(slices.Clone(r.records), func(rec *record) bool { return rec.block != b })
	}
	return askBetween(rowsOf(first), rowsOf(second), "The sheet has two tables of positions. Which counts?", "both")
}

func isMeanOf(above []round, last round) bool {
	// Half the last digit of a mean that is shown to 1 meV.
	const rounding = 0.00051
	positions := map[calc.Line][]float64{}
	for _, ro := range above {
		for _, v := range ro.values() {
			positions[v.line] = append(positions[v.line], v.be)
		}
	}
	return !slices.ContainsFunc(last.values(), func(v *value) bool {
		return !(math.Abs(calc.Summarise(v.line, positions[v.line]).Mean-v.be) < rounding)
	})
}
