package instrument

import (
	"strings"
	"unicode"
)

// Printable makes text from a device, a file or a keyboard safe to show. Line
// ends and tabs become spaces; other control characters, marks that reorder
// text, and invalid bytes become "?".
func Printable(text string) string {
	return strings.Map(func(r rune) rune {
		switch {
		case r == '\t' || r == '\n' || r == '\r':
			return ' '
		case r == unicode.ReplacementChar || unicode.IsControl(r) || unicode.In(r, unicode.Bidi_Control, unicode.Zl, unicode.Zp):
			return '?'
		}
		return r
	}, text)
}
