package xlsx

import (
	"math"
	"strconv"
)

// IsDateFormat reports whether a built-in format shows a date (ECMA-376 part 1, 18.8.30).
func IsDateFormat(id int) bool {
	within := func(first, last int) bool { return id >= first && id <= last }
	return within(14, 22) || within(27, 36) || within(45, 47) || within(50, 58)
}

// WithNumber is the cell holding a number, or the date that the number stands for.
func (c Cell) WithNumber(number float64, isDate, from1904 bool) Cell {
	size := math.Abs(number)
	switch {
	case isDate && number >= 0 && number < 1e6:
		c.Text = (&workbook{from1904: from1904}).date(number)
	case math.IsNaN(number) || math.IsInf(number, 0):
		c.Text = "#NUM!"
	case size >= 1 && size < 1e15:
		c.Text, c.IsNumber = strconv.FormatFloat(number, 'f', -1, 64), true
	default:
		c.Text, c.IsNumber = strconv.FormatFloat(number, 'g', -1, 64), true
	}
	return c
}
