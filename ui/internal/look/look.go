// Package look decides how text appears in the terminal: which characters,
// which colours, and how it is wrapped.
package look

import (
	"strings"

	"github.com/charmbracelet/lipgloss"
	"github.com/charmbracelet/x/ansi"
	"github.com/muesli/termenv"

	"example.com/xpscal/instrument"
)

// Look is what the terminal can show. The zero value is UTF-8 without colour.
type Look struct {
	ASCII bool
	Color bool
	// NoBell and NoTitle keep the screens from ringing, and from naming the window.
	NoBell, NoTitle bool
}

// Tone is the role of a piece of text. Words or marks must carry the same
// meaning, since colour may be off.
type Tone int

// The tones.
const (
	Plain Tone = iota
	Strong
	Faint
	Accent
	Good
	Caution
	Bad
	// Simulated marks what no real instrument measured, and nothing else.
	Simulated
	// Struck marks what was withdrawn.
	Struck
)

var styles = newStyles()

// newStyles uses the terminal's own palette, which its theme has already made
// readable on a light or a dark background.
func newStyles() map[Tone]lipgloss.Style {
	renderer := lipgloss.NewRenderer(nil)
	renderer.SetColorProfile(termenv.ANSI)
	renderer.SetHasDarkBackground(true)
	base := renderer.NewStyle()
	return map[Tone]lipgloss.Style{
		Strong:  base.Bold(true),
		Faint:   base.Faint(true),
		Struck:  base.Faint(true).Strikethrough(true),
		Accent:  base.Foreground(lipgloss.Color("6")).Bold(true),
		Good:    base.Foreground(lipgloss.Color("2")).Bold(true),
		Caution: base.Foreground(lipgloss.Color("5")).Bold(true),
		Bad:     base.Foreground(lipgloss.Color("1")).Bold(true),
		// It brings its own background, so that it looks like no verdict.
		Simulated: base.Foreground(lipgloss.Color("7")).Background(lipgloss.Color("4")).Bold(true),
	}
}

// Text makes one line safe for this terminal. In ASCII it may grow longer, so
// call it before measuring.
func (l Look) Text(text string) string {
	text = instrument.Printable(text)
	if l.ASCII {
		return ToASCII(text)
	}
	return text
}

// Paint is Text in a tone.
func (l Look) Paint(tone Tone, text string) string {
	text = l.Text(text)
	if !l.Color || tone == Plain || text == "" {
		return text
	}
	return styles[tone].Render(text)
}

// Wrap breaks a paragraph at spaces into painted lines of at most width cells.
func (l Look) Wrap(tone Tone, text string, width int) []string {
	width = max(width, 1)
	var lines []string
	line := ""
	for _, word := range words(l.Text(text)) {
		switch {
		case line == "":
			line = word
		case Width(line)+1+Width(word) <= width:
			line += " " + word
		default:
			lines, line = append(lines, line), word
		}
		if Width(line) > width {
			pieces := strings.Split(ansi.Hardwrap(line, width, true), "\n")
			lines, line = append(lines, pieces[:len(pieces)-1]...), pieces[len(pieces)-1]
		}
	}
	lines = append(lines, line)
	for i := range lines {
		lines[i] = l.Paint(tone, lines[i])
	}
	return lines
}

// words splits at spaces, but keeps a number with its unit.
func words(text string) []string {
	var all []string
	for word := range strings.SplitSeq(text, " ") {
		unit, n := strings.TrimRight(word, ".,;:)"), len(all)
		if n > 0 && (unit == "eV" || unit == "%" || unit == "δ") && strings.TrimRight(all[n-1], "0123456789") != all[n-1] {
			all[n-1] += " " + word
		} else {
			all = append(all, word)
		}
	}
	return all
}

// Hang wraps a paragraph behind a painted lead, such as a bullet, and indents
// the later lines to match.
func (l Look) Hang(lead string, tone Tone, text string, width int) []string {
	indent := Width(lead)
	lines := l.Wrap(tone, text, width-indent)
	for i := range lines {
		lines[i] = lead + lines[i]
		lead = strings.Repeat(" ", indent)
	}
	return lines
}

// Clip cuts a painted line to width cells and marks the cut.
func (l Look) Clip(line string, width int) string { return ansi.Truncate(line, width, l.Text("…")) }

// Shorten cuts the middle out of a name, since names often differ only at their ends.
func (l Look) Shorten(name string, width int) string {
	if Width(name) <= width {
		return name
	}
	end := ansi.TruncateLeft(name, Width(name)-width/2, "")
	return l.Clip(name, width-Width(end)) + end
}

// Width counts the cells of a painted line.
func Width(line string) int { return ansi.StringWidth(line) }

// Pad fills a painted line with spaces on the right, up to width cells.
func Pad(line string, width int) string { return line + strings.Repeat(" ", max(width-Width(line), 0)) }

// PadLeft fills a painted line with spaces on the left, up to width cells.
func PadLeft(line string, width int) string {
	return strings.Repeat(" ", max(width-Width(line), 0)) + line
}

// Beside sets two blocks side by side, the left one padded to leftWidth.
func Beside(left []string, leftWidth int, right []string) []string {
	lines := make([]string, max(len(left), len(right)))
	for i := range lines {
		if i < len(left) {
			lines[i] = left[i]
		}
		if i < len(right) {
			lines[i] = Pad(lines[i], leftWidth) + right[i]
		}
	}
	return lines
}
