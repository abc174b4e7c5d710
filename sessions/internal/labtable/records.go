package labtable

import (
	"cmp"
	"slices"
	"time"

	"example.com/xpscal/calc"
	"example.com/xpscal/instrument/table"
)

// record is a row with positions in it.
type record struct {
	row   table.Row
	block *block
	pick  verdict
	// stage is from a label such as "Before adjustment". A label such as "before
	// sputtering" gives one too, but is loose: it tells of no adjustment.
	stage             stage
	isLoose, computed bool
	// hasDate and isNumbered are true when the row has a date or a round's number of its own.
	hasDate, isNumbered bool
	// mentionsAdjustment is true of a remark such as "work function adjusted".
	mentionsAdjustment bool
	// noted holds the settings that its remarks give.
	noted  settings
	values []*value
}

// value is one position.
type value struct {
	*record
	field    *field
	line     calc.Line
	be       float64
	stage    stage
	date     time.Time
	settings settings
	// isAdjusted is true when values as left, which are not taken, show an adjustment after it.
	isAdjusted bool
}

func (rec *record) ask(question, ifUsed string) error {
	return askRows(rec.block.recordAxis(), []table.Row{rec.row}, question, ifUsed, "leave it out")
}

// readRow reads one row of a block's body as a measurement, or notes why it is none.
func (r *reader) readRow(b *block, row table.Row) error {
	on := b.recordAxis()
	rec := &record{row: row, block: b, pick: r.answers.onRow(on, row)}
	if b.dateParts != nil {
		b.dateParts.remember(row)
	}
	if !b.isLong && hasPosition(row) {
		// It speaks of one position of each line.
		defer func() { r.subtitle = "" }()
	}
	switch {
	case rec.pick == skip:
		r.note(on, row, table.LeftOut, asAsked)
		return nil
	case row.IsComment() && hasPosition(row):
		r.note(on, row, table.SetAside, "it begins with #")
		return nil
	case row.IsComment() || !r.hasValues(b, row):
		return r.readRemark(b, row)
	}
	rec.hasDate = b.isDated(row)
	rec.isNumbered = b.isNumbered(row)
	why, err := r.readMarks(rec)
	if why == "" && err == nil {
		why, err = r.readLabels(rec)
	}
	if why != "" || err != nil {
		r.note(on, row, table.SetAside, why)
		return err
	}
	if err := cmp.Or(row.Fits(b.width()), r.checkOneSetup(b, row), r.readValues(rec)); err != nil {
		return err
	}
	r.records = append(r.records, rec)
	r.lastRecord = row.Line
	if b.turned != nil {
		r.lastRecord = b.turned[len(b.turned)-1].Line
	}
	return nil
}

// width is the number of cells that a row of text may have.
func (b *block) width() int {
	if len(b.headings) == 0 {
		return b.body[0].Span()
	}
	width := 0
	for _, row := range b.headings {
		width = max(width, row.Span())
		if row.Separator() == ' ' {
			return row.Width()
		}
	}
	return width
}

func (b *block) isNumbered(row table.Row) bool {
	for i, f := range b.fields {
		isCounter := f.role == roleRound || i == 0 && f.role == "" && f.use == table.LeftOut
		if isCounter && hasDigit(textAt(row, f.Column)) {
			return true
		}
	}
	return false
}

// hasValues is false of a remark, of a date with nothing measured yet, and of a
// fact such as "Pass energy | 20" under the table.
func (r *reader) hasValues(b *block, row table.Row) bool {
	if first := row.First(); !row.IsNumber(first) && !row.IsDate(first) && r.isNamedValue(row) {
		said := r.labels.of(row.Raw(first))
		// A pass energy of 80 eV is no position of gold.
		isPassEnergy := said.has(rolePass) && said.isStamp() && row.Numbers() == 1
		if isPassEnergy || said.line == "" && said.kind == "" && !hasPosition(row) {
			return false
		}
	}
	return slices.ContainsFunc(b.values, func(f *field) bool {
		text := row.Raw(f.Column)
		return row.IsNumber(f.Column) || text != "" && !row.IsDate(f.Column) && isMistyped(text)
	})
}

// readRemark reads a row among the measurements that has no positions.
func (r *reader) readRemark(b *block, row table.Row) error {
	on := b.recordAxis()
	isDated := b.isDated(row)
	if adjusted, _, _ := b.says(roleAdjusted, row); adjusted && isDated {
		date, err := r.dateOf(b, row, b.values[0])
		r.adjustments = append(r.adjustments, adjustment{row: row, on: on, date: date})
		r.note(on, row, table.SetAside, "an adjustment with no positions")
		return err
	}
	if b.turned != nil {
		r.note(on, row, table.LeftOut, "no positions")
		return nil
	}
	if isDated && row.Count() == 1 {
		r.lastDate, _ = r.dateOf(b, row, b.values[0])
		r.isDateHeading = true
	}
	r.subtitle = ""
	if said := r.labels.of(row.String()); said.isPlain() && row.Count() == 1 && r.answers.onRow(on, row) != skip {
		r.subtitle = said.kind
	}
	title := r.facts.title
	err := r.readFact(row, nil)
	if isDated {
		r.facts.title = title
		r.facts.date = nil
	}
	if what := r.rows[row.Line]; what.use != table.UsedAsFact && (isDated || b.isNumbered(row)) {
		r.note(on, row, table.LeftOut, "no positions")
	}
	return err
}

func (r *reader) readValues(rec *record) error {
	b := rec.block
	line, err := r.lineOf(rec)
	if err != nil {
		return err
	}
	for _, f := range b.values {
		if rec.row.Empty(f.Column) {
			continue
		}
		v := &value{record: rec, field: f, line: cmp.Or(line, f.line), stage: cmp.Or(f.stage, rec.stage, r.facts.stage)}
		if v.be, err = position(rec.row, f.Column); err != nil {
			return err
		}
		if err := r.stamp(v); err != nil {
			return err
		}
		rec.values = append(rec.values, v)
	}
	r.isDateHeading = r.isDateHeading && !rec.hasDate
	return nil
}

// lineOf gives the line of a row in a long block.
func (r *reader) lineOf(rec *record) (calc.Line, error) {
	b := rec.block
	if !b.isLong {
		return "", nil
	}
	name := textAt(rec.row, b.names.Column)
	if said := r.nameIn(rec.row, b.names); said.namesLine() {
		return said.line, nil
	}
	if name != "" && !isDitto(name) || len(r.records) == 0 {
		_, err := calc.ParseLine(clip(name))
		return "", rec.row.Fault(b.names.Column, err)
	}
	above := r.records[len(r.records)-1].values[0].line
	if name == "" && !rec.isNumbered && !rec.hasDate && rec.stage == "" && rec.pick != use {
		return "", rec.ask("This row names no line. Is it one more measurement of "+above.Name()+"?", "it is")
	}
	return above, nil
}
