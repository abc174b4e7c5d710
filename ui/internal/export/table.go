package export

import (
	"math"
	"slices"

	"example.com/xpscal/ui/internal/document"
)

const cellPadding = 4

// fitTable takes smaller type sooner than split a table's columns.
func fitTable(face *typeface, table document.Table) (parts []document.Part, size float64) {
	for _, trial := range []float64{8.5, 7.75, 7} {
		fitted := table.Parts(document.Ruler{
			Width: int(math.Floor(bodyWidth)) - 2*cellPadding, Gap: 2 * cellPadding,
			Measure: func(text string, header bool) int {
				return int(face.width(face.clean(text), style{size: trial, bold: header})) + 1
			},
		})
		if parts == nil || len(fitted) < len(parts) {
			parts, size = fitted, trial
		}
		if len(parts) <= 1 {
			break
		}
	}
	return parts, size
}

// tableWidth spreads a table out, but not so far that the eye loses the row.
func tableWidth(part document.Part) float64 {
	width := float64(part.Span(2*cellPadding) + 2*cellPadding + 24*len(part.Columns))
	if width > 0.7*bodyWidth {
		return bodyWidth
	}
	return width
}

// tableColumns shares the spare width among the gaps.
func tableColumns(table document.Table, part document.Part, st style) []column {
	spare := tableWidth(part) - float64(part.Span(2*cellPadding)+2*cellPadding)
	columns, left := make([]column, len(part.Columns)), float64(cellPadding)
	for i, index := range part.Columns {
		columns[i] = column{left, float64(part.Widths[i]), st, start}
		if table.Numeric(index) {
			columns[i].anchor = end
		}
		left += columns[i].width + 2*cellPadding + spare/float64(max(len(columns)-1, 1))
	}
	return columns
}

func (s setter) table(table document.Table) (strips []strip) {
	parts, size := fitTable(s.face, table)
	for _, part := range parts {
		strips = append(strips, spaced(s.tablePart(table, part, size), 8)...)
	}
	return strips
}

func (s setter) tablePart(table document.Table, part document.Part, size float64) []strip {
	width := tableWidth(part)
	padded := func(lines []strip, under pen) []strip {
		above, below := strip{drawing: drawing{height: 1.5}, keep: true}, strip{drawing: drawing{height: 1.5}}
		below.line(under, point{0, 1.5}, point{width, 1.5})
		if len(lines) == 0 {
			lines = []strip{{drawing: drawing{height: size}}}
		}
		lines[len(lines)-1].keep = true
		return slices.Concat([]strip{above}, lines, []strip{below})
	}
	var header []strip
	if len(table.Header) > 0 {
		header = padded(s.row(tableColumns(table, part, style{size, true, ink}), part.Cells(table.Header)), pen{colour: grey, width: 0.6})
		for i := range header {
			header[i].underlay(width, shade)
		}
		header[len(header)-1].keep = len(table.Rows) > 0
	}
	strips, columns := slices.Clone(header), tableColumns(table, part, style{size, false, ink})
	for i, row := range table.Rows {
		text := s.row(columns, part.Cells(row))
		if slices.Contains(table.Struck, i) {
			strike(text, width)
		}
		lines := padded(text, pen{colour: hairline, width: 0.4})
		for n := range lines {
			lines[n].header = header
		}
		// No page holds a single row of a table.
		lines[len(lines)-1].keep = i < len(table.Rows)-1 && (i == 0 || i == len(table.Rows)-2)
		strips = append(strips, lines...)
	}
	if heightOf(strips) < shortRun {
		kept(strips[:max(len(strips)-1, 0)])
	}
	return strips
}

func strike(lines []strip, width float64) {
	for i := range lines {
		middle := lines[i].height / 2
		lines[i].line(pen{colour: grey, width: 0.5}, point{cellPadding, middle}, point{width - cellPadding, middle})
	}
}
