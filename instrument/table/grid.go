package table

import (
	"cmp"
	"iter"
	"slices"

	"example.com/xpscal/instrument/internal/xlsx"
)

// Letter is the column's name in a spreadsheet: A, B, and so on to AA.
func (c Column) Letter() string {
	letters := ""
	for number := c.Number; number > 0; number = (number - 1) / 26 {
		letters = string(rune('A'+(number-1)%26)) + letters
	}
	return letters
}

// Filled gives the columns in which the row has something, from the left.
func (r Row) Filled() iter.Seq[Column] {
	return func(yield func(Column) bool) {
		for _, cell := range r.cells {
			if !yield(Column{Number: int(cell.Column) + 1}) {
				return
			}
		}
	}
}

// IsHidden reports whether a filled cell lies in a hidden row or column of a workbook.
func (r Row) IsHidden(column Column) bool { return r.cell(column).IsHidden }

// IsStruck reports whether a filled cell of a workbook has a line through it.
func (r Row) IsStruck(column Column) bool { return r.cell(column).IsStruck }

// Count is the number of filled cells.
func (r Row) Count() int { return len(r.cells) }

// Span is Width, with any empty cells that end a line of text.
func (r Row) Span() int { return max(r.Width(), int(r.span)) }

// SheetPlace names the file, with the sheet of a workbook.
func (r Row) SheetPlace() string { return r.sheet.place }

// merges finds the merged range that covers a cell.
type merges struct {
	ranges []xlsx.Range
	// byColumn holds the ranges of each column that was asked about, from the top.
	byColumn map[int32][]xlsx.Range
}

func (m *merges) covering(row, column int32) (xlsx.Range, bool) {
	if len(m.ranges) == 0 {
		return xlsx.Range{}, false
	}
	ranges, known := m.byColumn[column]
	if !known {
		for _, merged := range m.ranges {
			if merged.FirstColumn <= column && column <= merged.LastColumn {
				ranges = append(ranges, merged)
			}
		}
		slices.SortFunc(ranges, func(a, b xlsx.Range) int { return cmp.Compare(a.FirstRow, b.FirstRow) })
		// A few columns at a time are enough, and keep wide ranges from filling the memory.
		if m.byColumn == nil || len(m.byColumn) > 64 {
			m.byColumn = map[int32][]xlsx.Range{}
		}
		m.byColumn[column] = ranges
	}
	byLastRow := func(r xlsx.Range, row int32) int { return cmp.Compare(r.LastRow, row) }
	at, _ := slices.BinarySearchFunc(ranges, row, byLastRow)
	if at == len(ranges) || ranges[at].FirstRow > row {
		return xlsx.Range{}, false
	}
	return ranges[at], true
}

// Merged gives the first cell of the merged range that covers a cell, since
// that holds the value. For any other cell it gives the cell itself, and false.
func (r Row) Merged(column Column) (Row, Column, bool) {
	merged, ok := r.sheet.merged.covering(int32(r.Line), int32(column.Number-1))
	if !ok {
		return r, column, false
	}
	byLine := func(row Row, line int) int { return cmp.Compare(row.Line, line) }
	at, ok := slices.BinarySearchFunc(r.sheet.data, int(merged.FirstRow), byLine)
	if !ok {
		return r, column, false
	}
	column.Number = int(merged.FirstColumn) + 1
	return r.sheet.data[at], column, true
}

// Turn makes a Row of each column of some rows of one sheet. Its Line is then
// the column's number, and a Column's Number is the line of the file.
func Turn(rows []Row) []Row {
	if len(rows) == 0 {
		return nil
	}
	from := rows[0].sheet
	turned := &source{place: from.place, options: from.options, separator: from.separator, assumed: from.assumed}
	turned.turned = true
	for _, merged := range from.merged.ranges {
		turned.merged.ranges = append(turned.merged.ranges, xlsx.Range{
			FirstRow: merged.FirstColumn + 1, LastRow: merged.LastColumn + 1,
			FirstColumn: merged.FirstRow - 1, LastColumn: merged.LastRow - 1,
		})
	}
	var cells []cell
	for _, row := range rows {
		for _, c := range row.cells {
			c.Row = c.Column + 1
			c.Column = int32(row.Line - 1)
			cells = append(cells, c)
		}
	}
	slices.SortStableFunc(cells, func(a, b cell) int { return cmp.Compare(a.Row, b.Row) })
	turned.fill(cells)
	return turned.data
}
