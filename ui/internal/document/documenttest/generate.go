// Package documenttest makes random, awkward documents and charts for property tests.
package documenttest

import (
	"math"
	"regexp"
	"strings"

	"pgregory.net/rapid"

	"example.com/xpscal/ui/internal/document"
	"example.com/xpscal/ui/internal/look"
	"example.com/xpscal/ui/internal/plot"
)

var colours = regexp.MustCompile("\x1b\\[[0-9;]*m")

// Look draws what a terminal can show.
func Look(t *rapid.T) look.Look {
	return look.Look{ASCII: rapid.Bool().Draw(t, "ascii"), Color: rapid.Bool().Draw(t, "colour")}
}

// Text draws text such as a file or a keyboard may give.
func Text(t *rapid.T) string {
	return strings.Join(rapid.SliceOfN(rapid.SampledFrom([]string{
		" ", "Au 4f7/2 ", "83.96", "σR ≤ δ ", "東京", "e\u0301", "😀", "✓", "\x1b[2J", "\x00", "\u202e", "\r\n", "\xff",
		"<script>", `"'&`, `(\`, "{nb}", strings.Repeat("W", 120), strings.Repeat("some words ", 20),
	}), 0, 4).Draw(t, "text"), "")
}

func several[T any](t *rapid.T, most int, one func(*rapid.T) T) []T {
	return rapid.SliceOfN(rapid.Custom(one), 0, most).Draw(t, "several")
}

func number(t *rapid.T) float64 {
	return rapid.OneOf(rapid.Float64Range(-10, 10), rapid.Float64Range(1, 1200), rapid.SampledFrom([]float64{
		0, 1, 1, 1.8e9, 1e-300, 5e-324, math.MaxFloat64, -math.MaxFloat64, math.NaN(), math.Inf(1), math.Inf(-1),
	})).Draw(t, "number")
}

func tone(t *rapid.T) look.Tone { return look.Tone(rapid.IntRange(0, int(look.Bad)).Draw(t, "tone")) }

func axis(t *rapid.T) plot.Axis {
	a := plot.Axis{Label: Text(t), Scale: plot.Scale(rapid.IntRange(0, 2).Draw(t, "scale")), Reversed: rapid.Bool().Draw(t, "reversed")}
	if rapid.Bool().Draw(t, "fixed") {
		a.Min, a.Max = number(t), number(t)
	}
	return a
}

// Chart draws a chart whose series may be empty, flat, uneven or not finite.
func Chart(t *rapid.T) plot.Chart {
	return plot.Chart{
		X: axis(t), Y: axis(t),
		Series: several(t, 4, func(t *rapid.T) plot.Series {
			return plot.Series{
				Name: Text(t), Style: plot.Style(rapid.IntRange(0, 3).Draw(t, "style")), Tone: tone(t),
				X: several(t, 8, number), Y: several(t, 8, number), Err: several(t, 8, number),
			}
		}),
		Rules: several(t, 4, func(t *rapid.T) plot.Rule {
			return plot.Rule{Y: number(t), Label: Text(t), Dashed: rapid.Bool().Draw(t, "dashed"), Tone: tone(t)}
		}),
		Marks: several(t, 8, func(t *rapid.T) plot.Mark { return plot.Mark{X: number(t), Label: Text(t), Tone: tone(t)} }),
	}
}

func figure(t *rapid.T) document.Figure { return document.Figure{Caption: Text(t), Chart: Chart(t)} }

func block(t *rapid.T) document.Block {
	switch rapid.IntRange(0, 9).Draw(t, "kind") {
	case 0:
		return document.Heading(Text(t))
	case 1:
		return document.Paragraph(Text(t))
	case 2:
		return document.Note(Text(t))
	case 3:
		return document.Bullets(several(t, 4, Text))
	case 4:
		return document.Facts(several(t, 4, func(t *rapid.T) document.Fact { return document.Fact{Label: Text(t), Value: Text(t)} }))
	case 5:
		return document.Verdict{Tone: tone(t), Text: Text(t)}
	case 6:
		return document.Table{Header: several(t, 8, Text), Rows: several(t, 8, func(t *rapid.T) []string { return several(t, 8, Text) })}
	case 7:
		return figure(t)
	case 8:
		return document.Gallery(several(t, 5, figure))
	}
	return document.Signatures(several(t, 3, Text))
}

// Document draws a document with blocks of every kind.
func Document(t *rapid.T) document.Document {
	return document.Document{Title: Text(t), Subtitle: Text(t), Banner: Text(t), Footer: Text(t), Blocks: several(t, 10, block)}
}

// CheckLines fails unless each line fits the width and is safe for the terminal.
func CheckLines(t *rapid.T, l look.Look, lines []string, width int) {
	for _, line := range lines {
		plain := line
		if l.Color {
			plain = colours.ReplaceAllString(line, "")
		}
		if look.Width(line) > width || l.Text(plain) != plain {
			t.Fatalf("%q is unsafe or, at %d cells, wider than %d", line, look.Width(line), width)
		}
	}
}
