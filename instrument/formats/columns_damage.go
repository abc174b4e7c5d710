package formats

import (
	"math"
	"strings"

	"example.com/xpscal/instrument/table"
)

// lastRowIsCut judges a last row that has no line end by the rows above it.
// Beside other spectra, a row may rightly have fewer cells.
func lastRowIsCut(rows []table.Row, sideBySide int) bool {
	if len(rows) < 2 {
		return false
	}
	last, above := rows[len(rows)-1], rows[:len(rows)-1]
	if sideBySide == 1 && last.Numbers() < above[len(above)-1].Numbers() {
		return true
	}
	column := table.Column{Number: last.Width()}
	return len(decimals(last, column)) < fixedDecimals(above, column)
}

// decimals is a number from its decimal mark on, with any exponent.
func decimals(row table.Row, column table.Column) string {
	text := row.Raw(column)
	if at := strings.LastIndexAny(text, ".,"); at >= 0 {
		return text[at:]
	}
	return ""
}

// fixedDecimals is the length of the decimals when a program has plainly printed
// a whole column alike, keeping its last zeros. Otherwise it is 0.
func fixedDecimals(rows []table.Row, column table.Column) int {
	length, padded := len(decimals(rows[0], column)), false
	for _, row := range rows {
		text := decimals(row, column)
		if len(text) != length {
			return 0
		}
		padded = padded || strings.HasSuffix(text, "0") || strings.ContainsAny(text, "eE")
	}
	// A few rows may have been typed.
	if !padded || len(rows) < 10 {
		return 0
	}
	return length
}

// gapBefore is the index of the first energy after a lone long step, or 0.
// Rounded energies can make one step twice the next.
func gapBefore(energy []float64) int {
	step := func(to int) float64 { return math.Abs(energy[to] - energy[to-1]) }
	for i := 2; i < len(energy)-1; i++ {
		if step(i) > 2.5*max(step(i-1), step(i+1)) {
			return i
		}
	}
	return 0
}
