package labtable

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"sync"

	"example.com/xpscal/calc"
	"example.com/xpscal/instrument/table"
)

type place struct {
	line   calc.Line
	energy float64
}

// places holds where each line lies, with each source.
var places = sync.OnceValue(func() (list []place) {
	for _, source := range calc.Sources() {
		for _, line := range calc.Lines() {
			list = append(list, place{line: line, energy: source.Expected(line)})
		}
	}
	return list
})

// fits reports whether a value could be a line's position with some source.
func fits(line calc.Line, value float64) bool { return line != "" && lineAt(value) == line }

// lineAt is the line whose position a value could be, or "".
func lineAt(value float64) calc.Line {
	for _, place := range places() {
		if math.Abs(value-place.energy) <= calc.LargestOffset {
			return place.line
		}
	}
	return ""
}

// isReference reports whether a value is a line's reference energy, to the digit.
func isReference(line calc.Line, value float64) bool {
	return slices.ContainsFunc(places(), func(p place) bool { return p.line == line && math.Abs(value-p.energy) < 1e-6 })
}

// peek reads a cell as a number without asking about its decimal mark. Of two
// readings it takes one that could be a position.
func peek(row table.Row, column table.Column) (value float64, isNumber bool) {
	point, comma := row.Readings(column)
	if math.IsNaN(point) || lineAt(comma) != "" {
		return comma, !math.IsNaN(comma)
	}
	return point, true
}

// position reads a cell that must be a number. 84,062 needs no question, since
// no line lies at 84 062 eV.
func position(row table.Row, column table.Column) (float64, error) {
	value, err := row.Number(column)
	if likely, _ := peek(row, column); isQuestion(err) && lineAt(likely) != "" {
		return likely, nil
	}
	return value, err
}

func isQuestion(err error) bool { return errors.As(err, new(*table.Ambiguity)) }

// hasPosition reports whether any cell could be the position of a line.
func hasPosition(row table.Row) bool {
	for column := range row.Filled() {
		if value, _ := peek(row, column); lineAt(value) != "" {
			return true
		}
	}
	return false
}

var mistypedPattern = pattern(`^\W?\d{2,3}\D{0,2}\d*\W?$|(?:^|[^\d.,])(?:8\d|\d{3})[.,]+\d|` +
	`^#[A-Z/0]+[!?]$|^=|^Err:|^(?i:nan|-?inf)$`)

// isMistyped tells a number that went wrong, such as 84..1 or #REF!, from a remark.
func isMistyped(text string) bool { return mistypedPattern().MatchString(text) }

func hasDigit(text string) bool { return strings.ContainsAny(text, "0123456789") }
func isWhole(text string) bool  { return text != "" && strings.Trim(text, "0123456789") == "" }

// checkCommas finds 84,06 in a comma-separated file, where it is 84 with 06
// in a column that has no numbers of its own, such as one for remarks.
func checkCommas(rows []table.Row, column table.Column) error {
	next := table.Column{Number: column.Number + 1}
	var split *table.Row
	for i, row := range rows {
		isCut := isWhole(row.Raw(column))
		if row.Separator() != ',' || !isCut && row.IsNumber(next) {
			return nil
		}
		if fraction, _ := peek(row, next); split == nil && isCut && isWhole(row.Raw(next)) && lineAt(fraction) == "" {
			split = &rows[i]
		}
	}
	if split == nil {
		return nil
	}
	const advice = "%s,%s may be one number or two cells; write %[1]s.%[2]s or %[1]s.0,%[2]s"
	return split.Fault(column, fmt.Errorf(advice, split.Raw(column), split.Raw(next)))
}

// clip cuts text to what a message has room for.
func clip(text string) string {
	const most = 40
	if runes := []rune(text[:min(len(text), 4*most+4)]); len(runes) > most {
		return string(runes[:most]) + "…"
	}
	return text
}
