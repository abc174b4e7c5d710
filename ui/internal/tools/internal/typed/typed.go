// Package typed reads what people type into the tools' flags and forms.
package typed

import (
	"fmt"
	"strconv"
	"strings"

	"example.com/xpscal/calc"
)

// Number reads a finite number with a decimal point or comma.
func Number(text string) (float64, error) {
	value, err := strconv.ParseFloat(strings.NewReplacer(",", ".", "−", "-").Replace(strings.TrimSpace(text)), 64)
	if err != nil || !calc.Finite(value) {
		return 0, fmt.Errorf("%q is not a number", text)
	}
	return value, nil
}
