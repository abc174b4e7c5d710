package input

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"

	tea "github.com/charmbracelet/bubbletea"

	"example.com/xpscal/instrument"
	"example.com/xpscal/instrument/formats"
	"example.com/xpscal/ui/internal/kit"
	"example.com/xpscal/ui/internal/look"
	"example.com/xpscal/ui/internal/plot"
)

// Chart plots a spectrum that has a binding energy.
func Chart(spectrum instrument.Spectrum) plot.Chart {
	unit := string(spectrum.Unit)
	if spectrum.Unit == instrument.Arbitrary {
		unit = "intensity"
	}
	return plot.Chart{X: plot.BindingEnergy(), Y: plot.Axis{Label: unit}, Series: []plot.Series{{Tone: look.Accent, X: spectrum.BE, Y: spectrum.Signal}}}
}

// Span is a spectrum's range of binding energy, in words.
func Span(spectrum instrument.Spectrum) string {
	if len(spectrum.BE) == 0 {
		return "no binding energy"
	}
	return fmt.Sprintf("%.1f to %.1f eV", spectrum.BE[0], spectrum.BE[len(spectrum.BE)-1])
}

// regionList shows the regions of an open file, with a plot of the selected one.
type regionList struct {
	path     string
	file     formats.File
	selected int
	// digits is the region number typed so far.
	digits      string
	longestName int
}

const noName = "(no name)"

func newRegionList(path string, file formats.File) *regionList {
	list := &regionList{path: path, file: file}
	for _, region := range file.Regions {
		list.longestName = max(list.longestName, look.Width(region.Name))
	}
	return list
}

func (l *regionList) warnings() []string {
	return slices.Concat(l.file.Regions[l.selected].Warnings, l.file.Warnings)
}

// edit jumps to a typed number. A digit that would overshoot starts a new one.
func (l *regionList) edit(key tea.KeyMsg) {
	for _, digits := range []string{l.digits + string(key.Runes), string(key.Runes)} {
		if n, err := strconv.Atoi(digits); err == nil && n >= 1 && n <= len(l.file.Regions) && len(key.Runes) > 0 {
			l.digits, l.selected = digits, n-1
			return
		}
	}
	l.digits = ""
}

func (l *regionList) view(c kit.Canvas, below []string) []string {
	if len(below) == 0 {
		for _, warning := range l.warnings() {
			below = append(below, c.Hang(c.Paint(look.Caution, "! "), look.Plain, warning, c.Width)...)
		}
		if most := c.Height / 6; len(below) > most {
			below = append(below[:most-1], c.Paint(look.Faint, "  w shows the warnings in full"))
		}
	}
	count := len(l.file.Regions)
	about := fmt.Sprintf(" · %s · region %d of %d", l.file.Format, l.selected+1, count)
	lines := []string{tail(c.Text(l.path), c.Width-look.Width(c.Text(about))) + c.Paint(look.Faint, about)}
	lines = append(lines, page(c, count, l.selected, c.Height/3, func(i int) string { return l.row(c, i) })...)
	region := l.file.Regions[l.selected]
	if height := c.Height - len(lines) - len(below); region.BE != nil && height >= 7 {
		lines = append(lines, Chart(region).Draw(c.Look, c.Width, height)...)
	} else {
		lines = append(lines, "")
	}
	return append(lines, below...)
}

func (l *regionList) row(c kit.Canvas, i int) string {
	// The sample has whatever room the names do not need.
	region, room := l.file.Regions[i], min(c.Width-31, 90)
	nameWidth := min(max(l.longestName, len(noName)), room/2)
	fit := func(text string, width int) string { return look.Pad(c.Clip(c.Text(text), width), width) }
	mark := " "
	if len(region.Warnings) > 0 {
		mark = "!"
	}
	return fmt.Sprintf("%3d %s %s %s %s", i+1, fit(cmp.Or(region.Name, noName), nameWidth), fit(region.Sample, room-nameWidth), look.PadLeft(Span(region), 20), mark)
}
