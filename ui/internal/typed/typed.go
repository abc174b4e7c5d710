// Package typed reads the numbers, paths and dates that people type into flags and forms.
package typed

import (
	"fmt"
	"os"
	"path/filepath"
	"strconv"
	"strings"

	"example.com/xpscal/calc"
)

var numberMarks = strings.NewReplacer(",", ".", "−", "-")

// Number reads a finite number with a decimal point or comma.
func Number(text string) (float64, error) {
	value, err := strconv.ParseFloat(numberMarks.Replace(strings.TrimSpace(text)), 64)
	if err != nil || !calc.Finite(value) {
		return 0, fmt.Errorf("%q is not a number", text)
	}
	return value, nil
}

// Path is the absolute form of Expand.
func Path(text string) (string, error) { return filepath.Abs(Expand(text)) }

// Expand does to a path what a shell would have done with quotes and ~.
func Expand(text string) string {
	path := strings.Trim(text, `"`)
	rest, hasTilde := strings.CutPrefix(path, "~")
	if !hasTilde || rest != "" && !os.IsPathSeparator(rest[0]) {
		return path
	}
	home, err := os.UserHomeDir()
	if err != nil {
		return path
	}
	if rest == "" {
		rest = string(filepath.Separator)
	}
	return home + rest
}
