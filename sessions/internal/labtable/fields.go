package labtable

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"

	"example.com/xpscal/calc"
	"example.com/xpscal/instrument/table"
)

// field is a column of a block, with what its heading says and its cells show.
type field struct {
	table.Column
	label
	heading heading
	role    role
	pick    verdict
	tally
	// stated holds the settings that the heading itself gives, as in "Au 4f7/2 (PE 20)".
	stated settings
	// date is the text of a date in the heading.
	date string
	// keeps is true of a heading such as "Use?", under which "no" rejects a row.
	keeps bool
	// isUniform is known once isOnEveryRow has been asked.
	isUniform *bool
	// use and meaning go into the account.
	use     table.Use
	meaning string
}

// tally counts a column's cells.
type tally struct {
	filled, numbers, nonzero, dates, clocks, sources, figures int
	// names counts those that name a line whose position is in the same row.
	names int
	// fitting counts the numbers that could be the line's position, and
	// references those that are its reference energy.
	fitting, references, fractions int
	// hidden and struck count the numbers that a workbook marks so.
	hidden, struck int
	// guess is the line that the numbers suggest, when the heading names none.
	guess calc.Line
}

func (t tally) holdsPositions() bool  { return 2*t.fitting > t.numbers }
func (t tally) holdsReferences() bool { return t.fitting > 0 && t.references == t.fitting }

func (f *field) set(use table.Use, meaning string) {
	f.use = use
	f.meaning = meaning
}

// leaveOut gives a notice too, if the column looks like positions.
func (f *field) leaveOut(why string) {
	f.set(table.LeftOut, why)
	if f.holdsPositions() && f.fractions > 0 {
		f.use = table.SetAside
	}
}

// stampRoles are those that date a measurement or give its settings.
var stampRoles = []role{rolePass, roleRetard, roleSource, roleDate, roleTime, roleSimulated, roleAdjusted, roleSetup}

func (l label) isStamp() bool { return l.line == "" && slices.ContainsFunc(stampRoles, l.has) }

// readFields describes every column that has a heading or a cell.
func (r *reader) readFields(b *block) error {
	fields := map[int]*field{}
	for number, heading := range r.readHeadings(b) {
		fields[number] = r.newField(number, heading)
	}
	for _, row := range b.body {
		for column := range row.Filled() {
			if fields[column.Number] == nil {
				fields[column.Number] = r.newField(column.Number, nil)
			}
		}
	}
	for _, number := range slices.Sorted(maps.Keys(fields)) {
		b.fields = append(b.fields, fields[number])
		fields[number].pick = r.answers.onField(b, fields[number])
	}
	if b.isLong {
		r.findNames(b)
	}
	for _, row := range b.body {
		if err := r.ctx.Err(); err != nil {
			return err
		}
		r.count(b, row)
	}
	for _, f := range b.fields {
		if f != b.names {
			f.role = f.findRole()
		}
	}
	return nil
}

var quotedEnergyPattern = pattern(`(?:8[34]|[3-9]\d\d)[.,]\d`)

// rangeEndPattern is "Start BE" or "End BE", which Avantage's peak table has on each side of "Peak BE".
var rangeEndPattern = pattern(`(?i)^(?:start|end) (?:be|energy)\b`)

func (r *reader) newField(number int, heading heading) *field {
	text := strings.Join(heading, " ")
	f := &field{heading: heading, date: datePattern().FindString(text)}
	f.label = r.labels.of(strings.Replace(text, f.date, "", 1))
	if f.kind == kindReference && quotedEnergyPattern().MatchString(text) {
		// "Au 4f7/2 (ref. 83.96)" reminds the reader of the energy.
		f.kind = ""
	}
	if f.energy && f.kind == "" && rangeEndPattern().MatchString(text) {
		f.kind = kindQuantity
	}
	f.keeps = isKeepingHeading(text)
	f.Column = table.Column{Number: number, Heading: clip(heading.String())}
	f.stated, _ = settingsIn(heading.String())
	if strings.EqualFold(text, "mg") {
		f.stated.Source = calc.Mg
	}
	return f
}

// field is the block's field in a column.
func (b *block) field(column table.Column) *field {
	at, _ := slices.BinarySearchFunc(b.fields, column.Number, func(f *field, number int) int {
		return cmp.Compare(f.Number, number)
	})
	return b.fields[at]
}

// findNames finds the column that names the lines of a long block.
func (r *reader) findNames(b *block) {
	for _, row := range b.body {
		for column := range row.Filled() {
			if row.IsNumber(column) || row.IsDate(column) {
				continue
			}
			if f := b.field(column); r.nameIn(row, f).namesLine() && f.pick != skip {
				f.names++
			}
		}
	}
	// Of "Sample" and "Peak", which may both say Au, the second names the line.
	rank := func(f *field) int {
		if f.names > 0 && (f.pick == use || f.has(roleLine)) {
			return len(b.body) + f.names + r.countOrbitals(b, f)
		}
		return f.names
	}
	b.names = slices.MaxFunc(b.fields, func(x, y *field) int { return cmp.Compare(rank(x), rank(y)) })
	b.names.role = roleLine
	b.names.set(table.UsedAsFact, "the line")
}

func (r *reader) countOrbitals(b *block, f *field) int {
	count := 0
	for _, row := range b.body {
		if hasDigit(row.Raw(f.Column)) {
			count++
		}
	}
	return count
}

// nameIn reads a line's name, which may go on in the next cell: "Cu", "LMM".
func (r *reader) nameIn(row table.Row, f *field) label {
	text := textAt(row, f.Column)
	next := row.Raw(table.Column{Number: f.Number + 1})
	isShort := len(next) <= len("L3M45M45") && !hasDigit(text)
	if isShort && r.labels.of(next).otherLine && r.labels.of(next).isPlain() {
		text += " " + next
	}
	return r.labels.of(text)
}

// textAt is a cell's text, or that of the merged range which covers it.
func textAt(row table.Row, column table.Column) string {
	if text := row.Raw(column); text != "" {
		return text
	}
	origin, first, _ := row.Merged(column)
	return origin.Raw(first)
}

// count adds a row's cells to the tallies of their columns.
func (r *reader) count(b *block, row table.Row) {
	if row.IsComment() {
		return
	}
	var name label
	if b.isLong {
		name = r.nameIn(row, b.names)
	}
	// The numbers of a row of means or widths say nothing of their columns.
	isAside := name.otherLine || r.isLabelledAside(row)
	for column := range row.Filled() {
		f := b.field(column)
		if row.Empty(column) {
			continue
		}
		f.filled++
		text := row.Raw(column)
		if hasDigit(text) {
			f.figures++
		}
		value, isNumber := peek(row, column)
		isHeadedTime := f.has(roleTime) && f.isPlain()
		switch {
		case (!isNumber || f.has(roleDate)) && row.IsDate(column):
			f.dates++
		case !isNumber && isClock(text), isHeadedTime && bareClockPattern().MatchString(text):
			f.clocks++
		case !isNumber && isAnode(text):
			f.sources++
		}
		if isNumber && !isAside {
			f.addNumber(cmp.Or(name.line, f.line), value, !isWhole(text))
			countIf(&f.hidden, row.IsHidden(column))
			countIf(&f.struck, row.IsStruck(column))
		}
	}
}

func (r *reader) isLabelledAside(row table.Row) bool {
	first := row.First()
	if row.IsNumber(first) || row.IsDate(first) {
		return false
	}
	said := r.labels.of(row.Raw(first))
	return said.kind != "" && said.isPlain() && said.kind != kindReference && said.kind != kindCorrected
}

func countIf(count *int, counts bool) {
	if counts {
		*count++
	}
}

func (t *tally) addNumber(line calc.Line, value float64, hasFraction bool) {
	if line == "" {
		line = lineAt(value)
		t.guess = cmp.Or(t.guess, line)
	}
	t.numbers++
	countIf(&t.nonzero, value != 0)
	countIf(&t.fractions, hasFraction)
	countIf(&t.fitting, fits(line, value))
	countIf(&t.references, isReference(line, value))
}

// findRole goes by the heading and the cells together: "Time" may be a dwell,
// "Measured" a date, and "Corrected" an energy.
func (f *field) findRole() role {
	holdsEnergies := f.holdsPositions() && (f.fractions > 0 || f.line != "" && !f.has(rolePass))
	switch {
	case holdsEnergies && !f.has(rolePass), holdsEnergies && f.stated != settings{}:
		return ""
	case f.has(roleOtherDate) && (f.dates > 0 || f.has(roleDate)):
		return roleOtherDate
	case f.has(roleOperator):
		return roleOperator
	case f.has(roleNote):
		return roleNote
	case 2*f.dates > f.filled, f.has(roleDate) && (f.dates > 0 || f.isHeadedDate()):
		return roleDate
	case f.has(roleTime) && f.clocks > 0, 2*f.clocks > f.filled:
		return roleTime
	case 2*f.sources > f.filled:
		return roleSource
	case f.has(roleAdjusted) && f.line == "" && f.isPlain() && !f.energy:
		return roleAdjusted
	case f.has(rolePass) && f.figures == 0 && strings.Contains(fold(f.Heading), "pass") && !f.isHeadedEnergy():
		// Pass or fail.
		return ""
	case f.kind != "", f.stated != settings{} && f.line != "":
		return ""
	}
	for _, role := range []role{rolePass, roleRetard, roleSource, roleSimulated} {
		if f.has(role) {
			return role
		}
	}
	switch {
	case f.line != "" || f.energy:
	case f.has(roleSetup) && f.isPlain():
		return roleSetup
	case f.has(roleRound) && f.repeat == "", f.Heading == "#":
		return roleRound
	}
	return ""
}

func (f *field) isHeadedEnergy() bool { return containsAny(fold(f.Heading), "energ", "hv", "hν") }

// isHeadedDate is false of "Day", which may count days or name them.
func (f *field) isHeadedDate() bool {
	return f.isPlain() && containsAny(fold(f.Heading), "dat", "when", "timestamp", "fecha") && f.line == ""
}

// where names a field as the file has it.
func (b *block) where(f *field) string {
	if b.turned != nil {
		return fmt.Sprintf("row %d", f.Number)
	}
	return "column " + f.Letter()
}

func (b *block) describe(f *field) string {
	return table.Part{Where: b.where(f), Text: f.Heading}.String()
}

func (b *block) place() string { return b.body[0].SheetPlace() }
