package formats

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"example.com/xpscal/instrument/table"
)

func isEnergy(column table.Column) bool {
	return len(column.Name) <= 40 && (axisOf(column) != "" || column.Is("energy", "energie", "e", "ev", "x"))
}

func axisOf(column table.Column) Axis { return cmp.Or(axisNamed(column.Name), axisNamed(column.Unit)) }

// isAside is true for a column that is no measured intensity.
func isAside(column table.Column) bool {
	key := table.Key(column.Name)
	return column.Is("#", "n", "no", "nr", "index", "point", "channel", "row", "time", "bg", "fit", "sd", "sigma", "scaling") ||
		slices.ContainsFunc([]string{"transmission", "backg", "envelope", "residual", "error", "uncertainty"}, func(part string) bool { return strings.Contains(key, part) })
}

// headings reads a row as a header, mending what splitting at spaces broke:
// "Binding", "Energy", "(eV)" is one heading.
func headings(row table.Row) table.Header {
	header := row.Header()
	// A commented header often keeps its own separator when the values get another.
	lone := len(header) == 1 && row.IsComment()
	switch text := header[0].Heading; {
	case lone && strings.Contains(text, ","):
		return table.NewHeader(strings.Split(strings.ReplaceAll(text, ", ", ","), ",")...)
	case lone:
		header = table.NewHeader(strings.Fields(text)...)
	case row.Separator() != ' ':
		return header
	}
	var joined []string
	for _, column := range header {
		last := len(joined) - 1
		switch word := column.Heading; {
		case strings.Trim(word, "#%") == "":
		case last >= 0 && (strings.ContainsAny(word[:1], "([/") || strings.HasSuffix(joined[last], "/") || strings.Count(joined[last], "(") > strings.Count(joined[last], ")") ||
			column.Is("ev", "per", "second", "rate") || column.Is("energy") && axisNamed(joined[last]) != "") && len(joined[last]) < 100:
			joined[last] += " " + word
		default:
			joined = append(joined, word)
		}
	}
	return table.NewHeader(joined...)
}

// headerAt finds, among the last rows above some values, one that names an
// energy column and is not a fact such as "Binding energy, 84". It is -1 without one.
func headerAt(above []table.Row) int {
	for at := len(above) - 1; at >= max(len(above)-3, 0); at-- {
		if !isHeader(above[at]) {
			continue
		}
		// "eV, counts" is a header only when there is none above it.
		if at > 0 && table.Header(nil).TakeUnits(above[at]) && isHeader(above[at-1]) {
			return at - 1
		}
		return at
	}
	return -1
}

func isHeader(row table.Row) bool {
	header := headings(row)
	return len(header) > 1 && !isNote(row) && slices.ContainsFunc(header, func(column table.Column) bool {
		return isEnergy(column) && !row.IsNumber(table.Column{Number: column.Number + 1})
	})
}

// headings is the stretch's header as written, or nil.
func (s stretch) headings() table.Header {
	at, last := headerAt(s.above), len(s.above)-1
	if at < 0 && last >= 0 && s.spans(s.above[last]) {
		at = last
	}
	if at < 0 {
		return nil
	}
	named := headings(s.above[at])
	if at < last {
		named.TakeUnits(s.above[at+1])
	}
	// Words that do not line up with the columns would name the wrong ones.
	if (s.data[0].Separator() == ' ' || s.above[at].Width() == 1) && len(named) != s.data[0].Width() {
		if !isEnergy(named[0]) || slices.ContainsFunc(named[1:], isEnergy) {
			return nil
		}
		return named[:1]
	}
	return named
}

// checkShape finds what would shift or shorten a spectrum unnoticed: a comma
// inside a number, and a damaged first row that passes for a title.
func (s stretch) checkShape(named table.Header) error {
	first, width := s.data[0], s.data[0].Width()
	if len(named) > 1 {
		width = named[len(named)-1].Number
	}
	for _, row := range s.data {
		if err := row.Fits(width); err != nil && (row.Separator() == ',' || row.Numbers() > width) {
			return err
		}
	}
	if len(s.above) == 0 || len(s.data) < 2 {
		return nil
	}
	above, column := s.above[len(s.above)-1], first.First()
	before, err := above.Number(column)
	start, _ := first.Number(column)
	next, _ := s.data[1].Number(column)
	if len(named) > 0 && !above.IsComment() && above.Numbers() > 0 && headerAt(s.above) < len(s.above)-1 && above.Width() > 1 || err == nil && math.Abs(before-start) < 1.5*math.Abs(next-start) {
		return notData(above)
	}
	return nil
}

// checkFirstEnergies refuses a column of energies whose first cell is empty or
// damaged. Passed over, it would leave its spectrum with another's axis.
func (s stretch) checkFirstEnergies(named table.Header) error {
	if len(s.data) < 2 {
		return nil
	}
	below := stretch{data: s.data[1:min(len(s.data), rowsJudged)]}
	columns := below.header(named)
	for i, role := range findRoles(columns, below.data) {
		if (role == energyRole || role == rampRole) && !s.data[0].IsNumber(columns[i]) {
			_, err := s.data[0].Number(columns[i])
			return err
		}
	}
	return nil
}

// spans reports whether a row of words can be the headings of the values below it.
func (s stretch) spans(row table.Row) bool {
	if isNote(row) || row.Numbers() > 0 {
		return false
	}
	// Some headings may be empty, as that of an index is.
	endsAlike := row.Separator() != ' ' && row.Width() == s.data[0].Width()
	return endsAlike || len(headings(row)) == s.data[0].Numbers()
}

// header gives a column for each filled cell of the first row of values.
func (s stretch) header(named table.Header) table.Header {
	var header table.Header
	for _, cell := range s.data[0].Header() {
		column := table.Column{Number: cell.Number}
		if i, ok := slices.BinarySearchFunc(named, cell.Number, byNumber); ok {
			column = named[i]
		}
		if s.data[0].IsNumber(column) {
			header = append(header, column)
		}
	}
	return header
}
