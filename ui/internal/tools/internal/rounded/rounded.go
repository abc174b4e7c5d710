// Package rounded writes a result to the digits that its uncertainty supports.
package rounded

import (
	"fmt"
	"math"
	"strconv"
	"strings"
)

// exponent is the power of ten of x's first digit, once x is rounded to two.
func exponent(x float64) int {
	_, digits, _ := strings.Cut(strconv.FormatFloat(x, 'e', 1, 64), "e")
	power, _ := strconv.Atoi(digits)
	return power
}

// Decimals is how many decimals show two digits of an uncertainty.
func Decimals(u float64) int { return max(1-exponent(u), 0) }

// Fixed writes so many decimals, and no sign before a zero.
func Fixed(value float64, decimals int) string {
	text := strconv.FormatFloat(value, 'f', decimals, 64)
	if strings.Trim(text, "-0.") == "" {
		return strings.TrimPrefix(text, "-")
	}
	return text
}

// Uncertainty writes two digits, or all those before the point.
func Uncertainty(u float64) string {
	if Decimals(u) > 7 {
		return fmt.Sprintf("%.1e", u)
	}
	return fmt.Sprintf("%.*f", Decimals(u), u)
}

// PlusMinus writes "value ± u", both to the second digit of u. An uncertainty
// that is only rounding error is left out.
func PlusMinus(value, u float64) string {
	switch {
	case u <= 1e-12*math.Abs(value):
		return fmt.Sprintf("%.10g", value)
	case Decimals(u) > 7 && math.Abs(value) < 1e-3:
		return fmt.Sprintf("%.*e ± %s", max(exponent(value)-exponent(u)+1, 0), value, Uncertainty(u))
	}
	return Fixed(value, Decimals(u)) + " ± " + Uncertainty(u)
}
