package home

import (
	"fmt"
	"strings"
	"testing"

	"example.com/xpscal/calc"
	"example.com/xpscal/sessions"
	"example.com/xpscal/ui/internal/command"
	"example.com/xpscal/ui/internal/guide"
	"example.com/xpscal/ui/internal/kit"
	"example.com/xpscal/ui/internal/look"
)

func newGuide(t *testing.T) *guide.Guide {
	store := sessions.Open(t.TempDir())
	return &guide.Guide{Store: store, Env: &command.Env{DataDir: store.Dir, Now: store.Now}}
}

// check gives a setup a check in which gold and copper read so many eV high.
func check(t *testing.T, g *guide.Guide, spectrometer, name string, gold, copper float64) {
	t.Helper()
	setup := sessions.Setup{Name: name, Source: calc.MonoAl, Delta: 0.2}
	setup.Spectrometer.Name = spectrometer
	request := sessions.Request{Kind: sessions.KindCheck, Setup: setup, Precision: &calc.Precision{SigmaR: 0.01}}
	items := []sessions.Item{{Line: calc.Au4f7, BE: 83.96 + gold}, {Line: calc.Cu2p3, BE: 932.62 + copper}}
	if _, err := g.Store.RunItems(request, items, sessions.Choices{}); err != nil {
		t.Fatal(err)
	}
}

func opened(t *testing.T, g *guide.Guide) *dashboard {
	d := &dashboard{guide: g}
	d.Start()
	t.Cleanup(d.Close)
	return d
}

func TestSetupsStandUnderTheirSpectrometers(t *testing.T) {
	g := newGuide(t)
	check(t, g, "Axis", "A20", 0.011, 0.011)
	check(t, g, "Versa", "V20", 0.011, 0.011)
	check(t, g, "Versa", "V50", 0.301, 0.301)
	check(t, g, "", "spare", 0.011, 0.011)
	var firstWords []string
	for _, line := range opened(t, g).list.draw(kit.Canvas{Width: 78, Height: 20})[1:8] {
		firstWords = append(firstWords, strings.Fields(strings.TrimPrefix(line, "▶"))[0])
	}
	if got := strings.Join(firstWords, " "); got != "Versa V50 V20 Axis A20 Other spare" {
		t.Errorf("got %s", got)
	}
}

func TestEveryRowFitsAndStaysInSightInAnyWindow(t *testing.T) {
	g := newGuide(t)
	for i := range 14 {
		// Every other check is doubtful, and so has much to say.
		check(t, g, fmt.Sprint("spectrometer ", i%3), fmt.Sprint("a setup with a rather long name, 東 ", i), 0.011, 0.011+0.6*float64(i%2))
	}
	d := opened(t, g)
	for _, c := range []kit.Canvas{
		{Width: 78, Height: 20},
		{Width: 78, Height: 20, Look: look.Look{ASCII: true}},
		{Width: wideWindow, Height: 21},
		{Width: 158, Height: 47},
	} {
		for i, selected := range d.list.rows {
			d.list.selected = i
			fits(t, c, d.View(c))
			if selected.isSetup {
				page := &setupPage{guide: g, setup: selected.setup}
				page.list.replace(page.rows())
				fits(t, c, page.View(c))
			}
		}
	}
}

func TestLongNamesKeepTheEndsThatTellThemApart(t *testing.T) {
	g := newGuide(t)
	check(t, g, "", "Axis Ultra, hybrid lens, slot aperture, PE20", 0.011, 0.011)
	row := opened(t, g).list.draw(kit.Canvas{Width: 78, Height: 20})[1]
	if !strings.Contains(row, "Axis Ultra") || !strings.Contains(row, "PE20  ✓") {
		t.Errorf("got %s", row)
	}
}

func fits(t *testing.T, c kit.Canvas, lines []string) {
	t.Helper()
	text := strings.Join(lines, "\n")
	if len(lines) > c.Height || !strings.Contains("\n"+text, "\n"+c.Text("▶ ")) {
		t.Fatalf("too long for %d rows, or nothing is selected:\n%s", c.Height, text)
	}
	for _, line := range lines {
		if look.Width(line) > c.Width {
			t.Fatalf("wider than %d:\n%s", c.Width, text)
		}
	}
}
