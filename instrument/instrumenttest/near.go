package instrumenttest

import (
	"math"

	"pgregory.net/rapid"
)

// Near fails a test or a property unless got is within tolerance of want. NaN is near nothing.
func Near(tb rapid.TB, what string, got, want, tolerance float64) {
	tb.Helper()
	if !(math.Abs(got-want) <= tolerance) {
		tb.Errorf("%s = %v, want %v ± %v", what, got, want, tolerance)
	}
}
