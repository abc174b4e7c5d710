package folder

import (
	"math"
	"slices"

	"example.com/xpscal/instrument"
)

const (
	// fewestShared channels must agree before two spectra are called one.
	fewestShared = 6
	// agreement is far below the counting noise of any two real scans, and above
	// the rounding of an export.
	agreement = 1e-4
	// longestStart bounds the search of fingerprints, whose cost is quadratic.
	longestStart = 3000
)

// sameMeasurement reports whether two spectra come from one scan: exported again
// in another format, unit or direction, or before and after the file was whole.
func sameMeasurement(a, b instrument.Spectrum) bool {
	if len(a.Signal) > len(b.Signal) {
		a, b = b, a
	}
	backwards := slices.Clone(b.Signal)
	slices.Reverse(backwards)
	// The last number of a file that was cut short may have lost digits.
	start := a.Signal[:max(len(a.Signal)-1, 0)]
	return len(start) >= fewestShared && (proportional(start, b.Signal[:len(start)]) || proportional(start, backwards[:len(start)]))
}

func proportional(a, b []float64) bool {
	topA, topB := slices.Max(a), slices.Max(b)
	// Two flat stretches, such as rows of zeros, prove nothing.
	if topA <= 0 || topB <= 0 || slices.Min(a) == topA {
		return false
	}
	for i := range a {
		if math.Abs(a[i]/topA-b[i]/topB) > agreement {
			return false
		}
	}
	return true
}

// logged reports whether a spectrum is in the logs, whole or as the start that
// was taken before its file grew.
func logged(spectrum instrument.Spectrum, fingerprints map[string]bool) bool {
	if fingerprints[spectrum.Fingerprint()] {
		return true
	}
	for n := min(len(spectrum.Signal)-1, longestStart); n >= fewestShared && len(fingerprints) > 0; n-- {
		if fingerprints[instrument.Spectrum{BE: spectrum.BE[:n], Signal: spectrum.Signal[:n]}.Fingerprint()] {
			return true
		}
	}
	return false
}
