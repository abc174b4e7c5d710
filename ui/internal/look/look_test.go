package look

import (
	"slices"
	"strings"
	"testing"
	"unicode"

	"github.com/charmbracelet/x/ansi"
	"pgregory.net/rapid"

	"example.com/xpscal/instrument/instrumenttest"
)

func anyText() *rapid.Generator[string] {
	piece := rapid.OneOf(rapid.String(), rapid.SampledFrom([]string{
		" ", " ", "word", "σR ≤ δ", "東京", "e\u0301", "\x1b[31m", "\x1b]0;title\a", "\u009b2J", "\u202e", "\r\n", "\xff", strings.Repeat("long", 30),
	}))
	return rapid.Map(rapid.SliceOfN(piece, 0, 10), func(pieces []string) string { return strings.Join(pieces, "") })
}

func anyLook(t *rapid.T) Look {
	return Look{ASCII: rapid.Bool().Draw(t, "ascii"), Color: rapid.Bool().Draw(t, "colour")}
}

func TestTextPassesNoControlCharacter(t *testing.T) {
	instrumenttest.Property(t, func(t *rapid.T) {
		l := anyLook(t)
		for _, r := range l.Text(anyText().Draw(t, "text")) {
			if unicode.IsControl(r) || unicode.Is(unicode.Bidi_Control, r) || l.ASCII && r > unicode.MaxASCII {
				t.Fatalf("%U passed", r)
			}
		}
	})
}

func TestWrapFitsAndLosesNothing(t *testing.T) {
	instrumenttest.Property(t, func(t *rapid.T) {
		l, text, width := anyLook(t), anyText().Draw(t, "text"), rapid.IntRange(4, 60).Draw(t, "width")
		lines := l.Wrap(Bad, text, width)
		for _, line := range lines {
			if Width(line) > width {
				t.Fatalf("%q is %d wide", line, Width(line))
			}
		}
		got, want := ansi.Strip(strings.Join(lines, "")), l.Text(text)
		if strings.ReplaceAll(got, " ", "") != strings.ReplaceAll(want, " ", "") {
			t.Fatalf("%q became %q", want, got)
		}
	})
}

func TestClipFits(t *testing.T) {
	instrumenttest.Property(t, func(t *rapid.T) {
		l, width := anyLook(t), rapid.IntRange(0, 40).Draw(t, "width")
		line := l.Paint(Good, anyText().Draw(t, "text"))
		if got := l.Clip(line, width); Width(got) > width || Width(line) <= width && got != line {
			t.Fatalf("%q became %q", line, got)
		}
	})
}

func TestOnlyColourAddsEscapes(t *testing.T) {
	for tone := Plain; tone <= Bad; tone++ {
		if got := (Look{}).Paint(tone, "a b"); got != "a b" {
			t.Errorf("tone %d without colour: %q", tone, got)
		}
		if got := (Look{Color: true}).Paint(tone, "a b"); ansi.Strip(got) != "a b" || (got == "a b") != (tone == Plain) {
			t.Errorf("tone %d in colour: %q", tone, got)
		}
	}
}

func TestASCIISpellingKeepsAFigureRight(t *testing.T) {
	for text, want := range map[string]string{
		"σR ≤ δ/4": "sigmaR <= delta/4", "−0.2 ± 0.1": "-0.2 +/- 0.1", "Al Kα, 21 °C": "Al Ka, 21 C", "Zürich 東": "Zurich ?",
		"χ²": "chi^2", "10⁵": "10^5", "2×10⁻⁹": "2x10^-9", "10²³ cm⁻³": "10^23 cm^-3", "1½ h": "1 1/2 h", "SiO₂": "SiO2",
	} {
		if got := ToASCII(text); got != want {
			t.Errorf("%q became %q, want %q", text, got, want)
		}
	}
}

func TestDrawingCharactersKeepTheirWidthInASCII(t *testing.T) {
	for _, r := range "─│┤┼┬└╭╮╰╯╴╶┊█░●○◆×·▶◀✓✗" {
		if got := ToASCII(string(r)); len(got) != 1 || got == "?" {
			t.Errorf("%c became %q", r, got)
		}
	}
}

func TestBlocksLineUp(t *testing.T) {
	if got, want := (Look{}).Hang("- ", Plain, "one two three", 9), []string{"- one two", "  three"}; !slices.Equal(got, want) {
		t.Errorf("Hang: %q", got)
	}
	if got, want := Beside([]string{"東"}, 4, []string{"a", "b"}), []string{"東  a", "    b"}; !slices.Equal(got, want) {
		t.Errorf("Beside: %q", got)
	}
	if got := PadLeft("東", 3) + Pad("long", 2); got != " 東long" {
		t.Errorf("padding: %q", got)
	}
}
