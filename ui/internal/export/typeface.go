package export

import (
	"errors"
	"fmt"
	"strings"
	"unicode"

	"golang.org/x/image/font"
	"golang.org/x/image/font/gofont/gobold"
	"golang.org/x/image/font/gofont/goregular"
	"golang.org/x/image/font/sfnt"
	"golang.org/x/image/math/fixed"
	"golang.org/x/text/unicode/norm"

	"example.com/xpscal/instrument"
)

// drawnSigns are not in the font. The PDF draws them, signWidth of an em wide.
const (
	drawnSigns = "✓✗"
	signWidth  = 0.9
)

// typeface measures text in the Go fonts, whose widths are close to those of
// the Helvetica or Arial that a browser uses.
type typeface struct {
	regular, bold *sfnt.Font
	buffer        sfnt.Buffer
	// embedded says that no other font can stand in for a missing character.
	embedded bool
}

func newTypeface(embedded bool) (*typeface, error) {
	regular, regularErr := sfnt.Parse(goregular.TTF)
	bold, boldErr := sfnt.Parse(gobold.TTF)
	return &typeface{regular: regular, bold: bold, embedded: embedded}, errors.Join(regularErr, boldErr)
}

// advance is a character's width in ems, and whether it can be printed.
func (t *typeface) advance(r rune, bold bool) (float64, bool) {
	const em = 1000
	face := t.regular
	if bold {
		face = t.bold
	}
	if strings.ContainsRune(drawnSigns, r) {
		return signWidth, true
	}
	glyph, err := face.GlyphIndex(&t.buffer, r)
	if err != nil || glyph == 0 || unicode.In(r, unicode.Cf, unicode.Co) {
		return 1, false
	}
	width, err := face.GlyphAdvance(&t.buffer, glyph, fixed.I(em), font.HintingNone)
	return float64(width.Round()) / em, err == nil
}

// clean makes text safe, and names by its code each character that cannot be
// printed, so that the reader can still tell what it was.
func (t *typeface) clean(text string) string {
	text = instrument.Printable(text)
	if !t.embedded {
		return text
	}
	var cleaned strings.Builder
	for _, r := range norm.NFC.String(text) {
		switch _, ok := t.advance(r, false); {
		case ok:
			cleaned.WriteRune(r)
		case unicode.Is(unicode.Zs, r):
			cleaned.WriteRune('\u00a0')
		default:
			fmt.Fprintf(&cleaned, "[U+%04X]", r)
		}
	}
	return cleaned.String()
}

// width measures cleaned text.
func (t *typeface) width(text string, s style) float64 {
	total := 0.0
	for _, r := range text {
		advance, _ := t.advance(r, s.bold)
		total += advance
	}
	return total * s.size
}

// wrap cleans text and breaks it into lines: at spaces, and inside a word only
// when that is longer than a line.
func (t *typeface) wrap(text string, s style, width float64) []string {
	var lines []string
	var line []rune
	used, space := 0.0, t.width(" ", s)
	for _, word := range strings.FieldsFunc(t.clean(text), func(r rune) bool { return r == ' ' }) {
		if line != nil && used+space+t.width(word, s) > width {
			lines, line, used = append(lines, string(line)), nil, 0
		} else if line != nil {
			line, used = append(line, ' '), used+space
		}
		for _, r := range word {
			advance := t.width(string(r), s)
			if line != nil && used+advance > width+1e-6 {
				lines, line, used = append(lines, string(line)), nil, 0
			}
			line, used = append(line, r), used+advance
		}
	}
	if line != nil {
		lines = append(lines, string(line))
	}
	return lines
}

// clip cleans text and cuts it to one line, marking the cut.
func (t *typeface) clip(text string, s style, width float64) string {
	text = t.clean(text)
	if t.width(text, s) <= width {
		return text
	}
	room := width - t.width("…", s)
	for i, r := range text {
		if room -= t.width(string(r), s); room < 0 {
			return text[:i] + "…"
		}
	}
	return text
}
