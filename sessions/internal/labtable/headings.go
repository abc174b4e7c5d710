package labtable

import (
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"

	"example.com/xpscal/instrument/table"
)

// isSubheading is true of a row of units, or of headings such as "BE" and
// "FWHM" or "1" and "2", under the row that names the lines.
func (f *finder) isSubheading(at int) bool {
	row := f.rows[at]
	seen := f.kinds[at]
	if seen.hasPosition || seen.hasDate || seen.lines > 0 || seen.headsNames || row.IsComment() || f.isFact(row) {
		return false
	}
	understood := 0
	for column := range row.Filled() {
		text := row.Raw(column)
		said := f.labels.of(text)
		switch {
		case quotesReference(text, said):
			understood++
		case row.IsNumber(column) && (!isWhole(text) || len(text) > 1), isMistyped(text):
			return false
		case said.isPlain() && !row.Empty(column):
			understood++
		}
	}
	if row.Count() == 1 {
		return understood == 1 && row.First() != f.rows[at-1].First()
	}
	// Words of any kind are headings where the row above leaves gaps for them.
	return 2*understood > row.Count() || row.Count() > f.rows[at-1].Count()
}

// quotesReference is true of a reminder such as "(83.96 eV)" or "ref. 83.96".
func quotesReference(text string, said label) bool {
	energy := parseFigure(figurePattern().FindString(text))
	return (strings.HasPrefix(text, "(") || said.kind == kindReference) && isReference(lineAt(energy), energy)
}

// isUpperHeading tells headings over groups of columns from a title.
func (f *finder) isUpperHeading(upper, lower table.Row) bool {
	if hasPosition(upper) || upper.IsComment() {
		return false
	}
	// One cell is a title, unless it stands over only some of the columns.
	if upper.Count() == 1 && upper.First().Number <= lower.First().Number && !hasTwins(lower) {
		return false
	}
	isPlain := true
	for column := range upper.Filled() {
		isPlain = isPlain && f.labels.of(upper.Raw(column)).isPlain()
	}
	if hasTwins(lower) && upper.Count() > 1 && !f.isNamedValue(upper) {
		return true
	}
	return isPlain && !f.isFact(upper) && !datePattern().MatchString(upper.String())
}

// hasTwins reports whether two of a row's cells are the same.
func hasTwins(row table.Row) bool {
	seen := map[string]bool{}
	for column := range row.Filled() {
		seen[row.Raw(column)] = true
	}
	return len(seen) < row.Count()
}

// heading is a column's text in each row of headings, from the top.
type heading []string

func (h heading) String() string { return strings.Join(h, " / ") }

// readHeadings gives the heading of every column that has one.
func (r *reader) readHeadings(b *block) map[int]heading {
	headings := map[int]heading{}
	for level, row := range b.headings {
		columns := map[int]bool{}
		for _, lower := range slices.Concat(b.headings[level:], b.body[:min(len(b.body), 1)]) {
			for column := range lower.Filled() {
				columns[column.Number] = true
			}
		}
		var group string
		for _, number := range slices.Sorted(maps.Keys(columns)) {
			column := table.Column{Number: number}
			origin, first, isMerged := row.Merged(column)
			text := strings.TrimPrefix(origin.Raw(first), "# ")
			if value, _ := peek(origin, first); value == math.Trunc(value) && value < 10 {
				// A program may write the rounds as 1.0, 2.0 and so on.
				text = fmt.Sprint(value)
			}
			switch {
			case isMerged:
				group = ""
			case text != "":
				group = text
			case r.isUnder(group, b.headings[level+1:], column):
				// Text files have no merged cells: a group's heading is over its first column.
				text = group
			}
			if text != "" && origin.Line == row.Line {
				headings[number] = append(headings[number], text)
			}
		}
	}
	return headings
}

// isUnder reports whether a column with lower headings belongs to the group on its left.
func (r *reader) isUnder(group string, lower []table.Row, column table.Column) bool {
	if said := r.labels.of(group); group == "" || said.isStamp() && said.repeat == "" && !hasDigit(group) {
		return false
	}
	return slices.ContainsFunc(lower, func(row table.Row) bool {
		origin, first, _ := row.Merged(column)
		return origin.Raw(first) != ""
	})
}
