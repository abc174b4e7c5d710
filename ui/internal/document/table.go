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

// lines never cuts a cell. Text wraps at spaces, and columns that still do not
// fit go on below, behind a repeat of the first.
func (t Table) lines(l look.Look, width int) []string {
	if len(t.Header) == 0 {
		return nil
	}
	widths, least := t.measure(l, width)
	for span(widths) > width {
		widest := -1
		for column := range widths {
			if widths[column] > least[column] && (widest < 0 || widths[column] > widths[widest]) {
				widest = column
			}
		}
		if widest < 0 {
			break
		}
		widths[widest]--
	}
	var lines []string
	for next := 1; lines == nil || next < len(widths); {
		columns, used := []int{0}, widths[0]
		for ; next < len(widths) && (len(columns) == 1 || used+columnGap+widths[next] <= width); next++ {
			columns, used = append(columns, next), used+columnGap+widths[next]
		}
		if lines != nil {
			lines = append(lines, "")
		}
		lines = append(lines, t.part(l, columns, widths)...)
	}
	return lines
}

// measure gives each column's natural width, and the width of its longest word.
func (t Table) measure(l look.Look, width int) (natural, least []int) {
	natural, least = make([]int, len(t.Header)), make([]int, len(t.Header))
	for _, row := range slices.Concat([][]string{t.Header}, t.Rows) {
		for column, text := range row[:min(len(row), len(t.Header))] {
			whole := look.Width(l.Text(text))
			natural[column] = max(natural[column], whole)
			if number.MatchString(text) {
				least[column] = max(least[column], whole)
			}
			for word := range strings.FieldsSeq(l.Text(text)) {
				least[column] = max(least[column], min(look.Width(word), width/2-1))
			}
		}
	}
	return natural, least
}

func span(widths []int) int {
	total := -columnGap
	for _, width := range widths {
		total += width + columnGap
	}
	return total
}

func (t Table) part(l look.Look, columns, widths []int) []string {
	numeric := make([]bool, len(widths))
	for _, column := range columns {
		numeric[column] = t.Numeric(column)
	}
	var lines []string
	tone := look.Faint
	for _, row := range slices.Concat([][]string{t.Header}, t.Rows) {
		drawn, left := []string{""}, 0
		for _, column := range columns {
			if column < len(row) && row[column] != "" {
				cell := l.Wrap(tone, row[column], widths[column])
				for i := 0; numeric[column] && i < len(cell); i++ {
					cell[i] = look.PadLeft(cell[i], widths[column])
				}
				drawn = look.Beside(drawn, left, cell)
			}
			left += widths[column] + columnGap
		}
		lines, tone = append(lines, drawn...), look.Plain
	}
	return lines
}
