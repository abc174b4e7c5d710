package document

import (
	"regexp"
	"slices"
	"strings"

	"example.com/xpscal/ui/internal/look"
)

const columnGap = 2

var number = regexp.MustCompile(`^[+\-−±<>≤≥]? ?[0-9][0-9.]*([eE][+\-−]?[0-9]+)?( ± [0-9.eE+\-]+)?( ?%)?$`)

// Numeric reports whether most of a column's filled cells are numbers.
func (t Table) Numeric(column int) bool {
	balance := 0
	for _, row := range t.Rows {
		switch {
		case column >= len(row) || row[column] == "":
		case number.MatchString(row[column]):
			balance++
		default:
			balance--
		}
	}
	return balance > 0
}

// Part is those of a table's columns that stand side by side.
type Part struct{ Columns, Widths []int }

// Ruler measures a table in some medium's units.
type Ruler struct {
	Width, Gap int
	Measure    func(text string, header bool) int
}

// Parts fits a table to a width without cutting a cell. Text wraps at spaces,
// and columns that still do not fit go on below, behind a repeat of the first.
func (t Table) Parts(r Ruler) []Part {
	natural, least := t.measure(r)
	var parts []Part
	for next := 1; next < len(least) || parts == nil && least != nil; {
		part, used := Part{[]int{0}, []int{natural[0]}}, least[0]
		for ; next < len(least) && (len(part.Columns) == 1 || used+r.Gap+least[next] <= r.Width); next++ {
			part.Columns, part.Widths = append(part.Columns, next), append(part.Widths, natural[next])
			used += r.Gap + least[next]
		}
		part.narrow(least, r)
		parts = append(parts, part)
	}
	return parts
}

// narrow takes from the widest column that can wrap, until the part fits.
func (p Part) narrow(least []int, r Ruler) {
	for excess := p.Span(r.Gap) - r.Width; excess > 0; excess-- {
		widest := -1
		for i, column := range p.Columns {
			if p.Widths[i] > least[column] && (widest < 0 || p.Widths[i] > p.Widths[widest]) {
				widest = i
			}
		}
		if widest < 0 {
			return
		}
		p.Widths[widest]--
	}
}

// Span is the part's whole width.
func (p Part) Span(gap int) int {
	total := -gap
	for _, width := range p.Widths {
		total += width + gap
	}
	return total
}

// Cells picks the part's cells from a row, which may be short.
func (p Part) Cells(row []string) []string {
	cells := make([]string, len(p.Columns))
	for i, column := range p.Columns {
		if column < len(row) {
			cells[i] = row[column]
		}
	}
	return cells
}

// measure gives each column's natural width, and the width of its longest word.
func (t Table) measure(r Ruler) (natural, least []int) {
	half := (r.Width - r.Gap) / 2
	for i, row := range slices.Concat([][]string{t.Header}, t.Rows) {
		for column, text := range row {
			if column == len(natural) {
				natural, least = append(natural, 0), append(least, 0)
			}
			natural[column] = max(natural[column], min(r.Measure(text, i == 0), r.Width))
			words := strings.Fields(text)
			if number.MatchString(text) || len(words) == 0 {
				words = []string{text}
			}
			for _, word := range words {
				least[column] = max(least[column], min(r.Measure(word, i == 0), half))
			}
		}
	}
	return natural, least
}

func (t Table) lines(l look.Look, width int) []string {
	var lines []string
	for i, part := range t.Parts(Ruler{width, columnGap, func(text string, _ bool) int { return look.Width(l.Text(text)) }}) {
		if i > 0 {
			lines = append(lines, "")
		}
		numeric := make([]bool, len(part.Columns))
		for i, column := range part.Columns {
			numeric[i] = t.Numeric(column)
		}
		if len(t.Header) > 0 {
			lines = append(lines, part.row(l, look.Faint, t.Header, numeric)...)
		}
		for n, row := range t.Rows {
			tone := look.Plain
			if slices.Contains(t.Struck, n) {
				tone = look.Struck
			}
			lines = append(lines, part.row(l, tone, row, numeric)...)
		}
	}
	return lines
}

func (p Part) row(l look.Look, tone look.Tone, row []string, numeric []bool) []string {
	drawn, left := []string{""}, 0
	for i, text := range p.Cells(row) {
		if text != "" {
			cell := l.Wrap(tone, text, p.Widths[i])
			for line := 0; numeric[i] && line < len(cell); line++ {
				cell[line] = look.PadLeft(cell[line], p.Widths[i])
			}
			drawn = look.Beside(drawn, left, cell)
		}
		left += p.Widths[i] + columnGap
	}
	return drawn
}

// WithoutEmptyColumns drops the columns that no row fills. It reuses the table's slices.
func (t Table) WithoutEmptyColumns() Table {
	for column := len(t.Header) - 1; column >= 0; column-- {
		if slices.ContainsFunc(t.Rows, func(row []string) bool { return row[column] != "" }) {
			continue
		}
		t.Header = slices.Delete(t.Header, column, column+1)
		for i, row := range t.Rows {
			t.Rows[i] = slices.Delete(row, column, column+1)
		}
	}
	return t
}
