package formats

import (
	"strconv"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"

	"example.com/xpscal/instrument"
)

// VAMAS has no place for a correction or a warning, and its lines are 80
// characters of ASCII. Such text goes into a block's comments as
//
//	xpscal correction: "a quoted Go string"
//	xpscal more: "and its continuation"
const (
	notePrefix = "xpscal "
	lineLength = 80
)

func notes(spectrum instrument.Spectrum) []string {
	lines := append(note("correction", spectrum.Correction), note("origin", spectrum.Origin)...)
	for _, name := range [][2]string{{"name", spectrum.Name}, {"sample", spectrum.Sample}} {
		if vamasText(name[1]) != name[1] {
			lines = append(lines, note(name[0], name[1])...)
		}
	}
	// In its own place, 0 would be taken for a placeholder.
	if angle := spectrum.EmissionAngle; angle != nil && *angle == 0 {
		lines = append(lines, note("emission", "normal")...)
	}
	for _, warning := range spectrum.Warnings {
		lines = append(lines, note("warning", warning)...)
	}
	return lines
}

func note(key, text string) []string {
	var lines []string
	line := func(chars []rune) string { return notePrefix + key + ": " + strconv.QuoteToASCII(string(chars)) }
	for chars := []rune(instrument.Printable(text)); len(chars) > 0; key = "more" {
		fit := min(len(chars), lineLength)
		for len(line(chars[:fit])) > lineLength {
			fit--
		}
		lines, chars = append(lines, line(chars[:fit])), chars[fit:]
	}
	return lines
}

func readNotes(comments []string, g *region) {
	for at := 0; at < len(comments); {
		key, first := readNote(comments[at])
		parts := []string{first}
		for at++; at < len(comments) && strings.HasPrefix(comments[at], notePrefix+"more:"); at++ {
			_, more := readNote(comments[at])
			parts = append(parts, more)
		}
		switch text := strings.Join(parts, ""); key {
		case "correction":
			g.Correction = text
		case "name":
			g.Name = text
		case "sample":
			g.Sample = text
		case "emission":
			g.EmissionAngle = new(0.0)
		case "warning":
			g.warn("%s", text)
		}
	}
}

func readNote(comment string) (key, text string) {
	rest, ok := strings.CutPrefix(comment, notePrefix)
	if !ok {
		return "", ""
	}
	key, text, _ = strings.Cut(rest, ": ")
	if unquoted, err := strconv.Unquote(text); err == nil {
		text = unquoted
	}
	return key, text
}

// vamasText fits text to one line.
func vamasText(text string) string {
	text = toASCII(text)
	return strings.TrimSpace(text[:min(len(text), lineLength)])
}

func toASCII(text string) string {
	return strings.Map(func(r rune) rune {
		switch {
		case r <= unicode.MaxASCII:
			return r
		case unicode.Is(unicode.Mn, r):
			return -1
		}
		return '?'
	}, norm.NFKD.String(strings.NewReplacer("α", "a", "δ", "delta", "Δ", "Delta", "σ", "sigma", "ε", "eps", "hν", "hv", "−", "-", "–", "-", "×", "x", "·", "-", "±", "+/-").Replace(instrument.Printable(text))))
}
