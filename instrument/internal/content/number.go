package content

import (
	"math"
	"strconv"
)

// Float reads a plain decimal number with an optional exponent. Unlike
// strconv, it refuses NaN, infinity and hexadecimal.
func Float(text string) (float64, bool) {
	if value, ok := shortDecimal(text); ok {
		return value, true
	}
	for i := range len(text) {
		if c := text[i]; (c < '0' || c > '9') && c != '.' && c != '-' && c != '+' && c != 'e' && c != 'E' {
			return 0, false
		}
	}
	value, err := strconv.ParseFloat(text, 64)
	if err != nil {
		return 0, false
	}
	return value, true
}

// shortDecimal is the fast path. Up to 15 digits and their power of ten are
// both exact in a float64, so one division rounds correctly.
func shortDecimal(text string) (float64, bool) {
	if len(text) == 0 || len(text) > 15 || text == "." {
		return 0, false
	}
	digits, point := int64(0), -1
	for i := range len(text) {
		switch c := text[i]; {
		case c-'0' <= 9:
			digits = digits*10 + int64(c-'0')
		case c == '.' && point < 0:
			point = i
		default:
			return 0, false
		}
	}
	if point < 0 {
		return float64(digits), true
	}
	return float64(digits) / math.Pow10(len(text)-1-point), true
}
