package labtable

import (
	"slices"

	"example.com/xpscal/calc"
	"example.com/xpscal/instrument/table"
)

// block is one table on a sheet. A wide one has a column for each line, and a
// long one a column that names the line of each row.
type block struct {
	isLong bool
	// above holds the rows between the block before and this one's headings.
	above, headings, body []table.Row
	// turned holds the file's rows, when its columns stand as rows in this block.
	turned []table.Row

	fields []*field
	// names is the column of a long block that names the lines.
	names *field
	// values are the fields that are read as positions.
	values []*field
	// stamps are those that give dates and settings.
	stamps map[role][]*field
	// dateParts is set when the date is split over several columns.
	dateParts *dateParts
	// lack says why there are none.
	lack error
}

// kindOfRow is what a row shows at a glance.
type kindOfRow struct {
	hasPosition bool
	// lines is the number of different lines that its cells name.
	lines int
	// isEntry is true when it names a line and has a number.
	isEntry bool
	// headsNames is true when a cell is such as "Peak" or "Line".
	headsNames bool
	hasDate    bool
}

func (r *reader) glance(row table.Row) kindOfRow {
	var seen kindOfRow
	var lines []calc.Line
	hasNumber := false
	for column := range row.Filled() {
		if value, isNumber := peek(row, column); isNumber {
			hasNumber = true
			seen.hasPosition = seen.hasPosition || lineAt(value) != ""
			continue
		}
		if row.IsDate(column) {
			seen.hasDate = true
			continue
		}
		said := r.labels.of(row.Raw(column))
		if said.namesLine() && !slices.Contains(lines, said.line) {
			lines = append(lines, said.line)
		}
		seen.headsNames = seen.headsNames || said.has(roleLine) && said.isPlain() && said.line == ""
	}
	seen.lines = len(lines)
	seen.isEntry = hasNumber && seen.lines > 0
	return seen
}

// finder cuts a sheet into blocks.
type finder struct {
	*reader
	rows   []table.Row
	kinds  []kindOfRow
	blocks []*block
	// loose holds the rows since the last block ended.
	loose []table.Row
}

// findBlocks gives the tables among some rows, and the rows after the last.
func (r *reader) findBlocks(rows []table.Row) (blocks []*block, after []table.Row, err error) {
	f := &finder{reader: r, rows: rows, kinds: make([]kindOfRow, len(rows))}
	for i, row := range rows {
		if err := r.ctx.Err(); err != nil {
			return nil, nil, err
		}
		f.kinds[i] = r.glance(row)
	}
	for at := 0; at < len(rows); {
		at = f.take(at)
	}
	if len(f.blocks) == 0 {
		f.takeHeadless()
	}
	return f.blocks, f.loose, nil
}

// take reads the block whose header is at a row, if there is one, and gives the row to go on from.
func (f *finder) take(at int) int {
	isLong := !f.headsWide(at)
	if isLong && !f.headsLong(at) {
		f.loose = append(f.loose, f.rows[at])
		return at + 1
	}
	start := at + 1
	for start < min(at+3, len(f.rows)) && f.isSubheading(start) {
		start++
	}
	end := start
	for next := start; next < len(f.rows) && !f.endsBlock(next, isLong); next++ {
		if f.hasValues(next, isLong) {
			end = next + 1
		}
	}
	if end == start {
		f.loose = append(f.loose, f.rows[at])
		return at + 1
	}
	for end < len(f.rows) && f.continues(end, isLong) {
		end++
	}
	b := &block{isLong: isLong, headings: slices.Clone(f.rows[at:start]), body: f.rows[start:end]}
	f.add(b)
	return end
}

func (f *finder) add(b *block) {
	b.above = f.loose
	f.loose = nil
	for len(b.above) > 0 && len(b.headings) > 0 && len(b.headings) < 4 {
		upper := b.above[len(b.above)-1]
		if !f.isUpperHeading(upper, b.headings[0]) {
			break
		}
		b.headings = slices.Insert(b.headings, 0, upper)
		b.above = b.above[:len(b.above)-1]
	}
	if b.isLong {
		f.turnIfNeeded(b)
	}
	f.blocks = append(f.blocks, b)
}

func (f *finder) hasValues(at int, isLong bool) bool {
	if isLong {
		return f.kinds[at].hasPosition || f.kinds[at].isEntry
	}
	return f.kinds[at].hasPosition || f.rows[at].Numbers() > 1
}

// continues is true of a row after the last values that may still be the
// table's own, and not the start of the next one's heading.
func (f *finder) continues(at int, isLong bool) bool {
	for next := at; next < min(at+3, len(f.rows)); next++ {
		if f.endsBlock(next, isLong) {
			return next > at && f.kinds[at].hasDate && f.rows[at].Count() > 1
		}
	}
	return true
}

func (f *finder) endsBlock(at int, isLong bool) bool {
	if f.rows[at].IsComment() {
		return false
	}
	if f.headsWide(at) {
		return true
	}
	return f.headsLong(at) && (f.kinds[at].headsNames || !isLong && f.rows[at].Numbers() == 0 && !f.kinds[at].hasDate)
}

func (f *finder) headsWide(at int) bool {
	seen := f.kinds[at]
	return seen.lines > 1 && !seen.hasPosition && !seen.hasDate
}

// headsLong is true of a row of headings over rows that name their lines.
func (f *finder) headsLong(at int) bool {
	row := f.rows[at]
	if seen := f.kinds[at]; seen.hasPosition || seen.lines > 0 {
		return false
	}
	if f.kinds[at].headsNames && row.Count() > 1 {
		return f.hasEntryBelow(at)
	}
	if at+1 == len(f.rows) || !f.kinds[at+1].isEntry || f.isFact(row) {
		return false
	}
	entry := f.rows[at+1]
	for column := range row.Filled() {
		if value, _ := peek(entry, column); lineAt(value) != "" {
			return true
		}
	}
	return false
}

// hasEntryBelow looks past other lines, and rows with no number, as far as the next headings.
func (f *finder) hasEntryBelow(at int) bool {
	for next := at + 1; next < len(f.rows) && !f.kinds[next].headsNames && !f.headsWide(next); next++ {
		if f.kinds[next].isEntry {
			return true
		}
	}
	return false
}

// takeHeadless reads rows such as "Au 4f7/2, 84.06" that have no heading at all.
func (f *finder) takeHeadless() {
	start := slices.IndexFunc(f.kinds, func(seen kindOfRow) bool { return seen.isEntry && seen.hasPosition })
	if start < 0 {
		return
	}
	f.loose = f.rows[:start]
	f.add(&block{isLong: true, body: f.rows[start:]})
}

// turnIfNeeded makes a wide block of one whose columns are the checks: it has
// dates for headings, or rows for the date and the settings among its lines.
func (f *finder) turnIfNeeded(b *block) {
	var names table.Column
	var firstEntry table.Row
	seen := map[string]bool{}
	for _, row := range b.body {
		if !hasPosition(row) {
			continue
		}
		if names.Number == 0 {
			names = row.First()
			firstEntry = row
		}
		if seen[row.Raw(names)] {
			return
		}
		seen[row.Raw(names)] = true
	}
	if names.Number == 0 || !f.labels.of(firstEntry.Raw(names)).namesLine() {
		return
	}
	isSeries := func(row table.Row) bool {
		return row.Count() > 2 && row.First() == names && f.labels.of(row.Raw(names)).isStamp()
	}
	isDated := func(row table.Row) bool { return f.glance(row).hasDate }
	start := len(b.above)
	for start > 0 && isSeries(b.above[start-1]) {
		start--
	}
	rows := slices.Concat(b.above[start:], b.headings, b.body)
	if !slices.ContainsFunc(rows, isSeries) && !slices.ContainsFunc(b.headings, isDated) {
		return
	}
	turned := table.Turn(rows)
	if turned[0].Line == names.Number {
		*b = block{above: b.above[:start], headings: turned[:1], body: turned[1:], turned: rows}
	}
}
