package analysis

import (
	"fmt"
	"math"
	"path/filepath"
	"slices"
	"sort"

	"example.com/xpscal/calc"
	"example.com/xpscal/calc/noise"
	"example.com/xpscal/instrument"
	"example.com/xpscal/instrument/formats"
	"example.com/xpscal/ui/internal/input"
	"example.com/xpscal/ui/internal/kit"
	"example.com/xpscal/ui/internal/look"
	"example.com/xpscal/ui/internal/plot"
)

const (
	fewestShown = 16 // channels, at the closest zoom
	listRows    = 4
)

// Bench is a spectrum with a cursor, above a list of what has been set on it.
type Bench struct {
	Spectrum instrument.Spectrum
	// Selected is the list's row that editing applies to.
	Selected int

	trace calc.Trace
	// The channels in view start at first.
	cursor, first, shown int
	columns              int
	marking              *marking
}

// marking is a range of which one end is set.
type marking struct {
	what string
	from float64
	done func(low, high float64) kit.Next
}

// NewBench shows the whole spectrum, with the cursor on its highest channel.
func NewBench(spectrum instrument.Spectrum) (*Bench, error) {
	trace, err := spectrum.Trace().Ascending()
	if err != nil {
		return nil, fmt.Errorf("%s: %w", spectrum.Origin, err)
	}
	return &Bench{
		Spectrum: spectrum,
		trace:    trace,
		cursor:   slices.Index(trace.Signal, slices.Max(trace.Signal)),
		shown:    len(trace.BE),
		columns:  70,
	}, nil
}

// Pick lets the analyst choose a spectrum, starting near a path, and hands it over on a bench.
func Pick(title, start string, reading formats.Options, use func(*Bench) kit.Next) kit.Screen {
	return input.Pick(title, start, reading, func(spectrum instrument.Spectrum) (kit.Next, error) {
		bench, err := NewBench(spectrum)
		if err != nil {
			return kit.Stay(), err
		}
		return use(bench), nil
	})
}

// Name is the spectrum's short name, for a title.
func (b *Bench) Name() string {
	short := b.Spectrum
	short.Origin = filepath.Base(short.Origin)
	return Describe(short)
}

// At is the cursor's binding energy, to the meV.
func (b *Bench) At() float64 { return math.Round(b.trace.BE[b.cursor]*1000) / 1000 }

// Covers reports whether an energy is within the spectrum.
func (b *Bench) Covers(be float64) bool {
	return be >= b.trace.BE[0]-1e-3 && be <= b.trace.BE[len(b.trace.BE)-1]+1e-3
}

// Mark takes the cursor as one end of a range, and waits for the other.
func (b *Bench) Mark(what string, done func(low, high float64) kit.Next) func() kit.Next {
	return kit.Act(func() { b.marking = &marking{what, b.At(), done} })
}

// NoiseKey marks a flat stretch, tests it, and keeps it if it can set the noise.
func (b *Bench) NoiseKey(settings *Settings) kit.Key {
	return kit.Key{Press: "n", Help: "noise test", Do: b.Mark("flat stretch", func(low, high float64) kit.Next {
		test, err := noise.Measure(b.trace, low, high)
		if err != nil {
			return kit.Push(kit.ShowError("Noise test", err))
		}
		if test.Verdict != noise.NotFlat {
			settings.Noise = noise.Choice{Low: low, High: high}
		}
		return kit.Push(kit.Show(NoiseDocument("", test)))
	})}
}

func (b *Bench) move(by int) {
	b.cursor = min(max(b.cursor+by, 0), len(b.trace.BE)-1)
	b.first = min(max(b.first, b.cursor-b.shown+1), b.cursor)
}

func (b *Bench) zoom(shown int) {
	b.shown = min(max(shown, fewestShown), len(b.trace.BE))
	b.first = min(max(b.cursor-b.shown/2, 0), len(b.trace.BE)-b.shown)
}

func (b *Bench) goTo() kit.Next {
	field := &kit.Field{
		Label:    "Binding energy, eV",
		Required: true,
		Hint:     fmt.Sprintf("From %.2f to %.2f.", b.trace.BE[0], b.trace.BE[len(b.trace.BE)-1]),
	}
	return kit.Push(kit.NewForm("Move the cursor", []*kit.Field{field}, func() (kit.Next, error) {
		be, err := field.Number()
		if err == nil && !b.Covers(be) {
			err = field.Fault(fmt.Errorf("%g is outside the spectrum", be))
		}
		if err != nil {
			return kit.Stay(), err
		}
		b.cursor = min(sort.SearchFloat64s(b.trace.BE, be), len(b.trace.BE)-1)
		if b.cursor > 0 && be-b.trace.BE[b.cursor-1] < b.trace.BE[b.cursor]-be {
			b.cursor--
		}
		b.zoom(b.shown)
		return kit.Pop(), nil
	}))
}

// Keys are the cursor's keys and the tool's own, for a list with a row for each mark.
// While a range is being marked the tool's keys rest.
func (b *Bench) Keys(work Work, own ...kit.Key) []kit.Key {
	rows := len(work.Names)
	column := max(b.shown/b.columns, 1)
	by := func(channels int) func() kit.Next { return kit.Act(func() { b.move(channels) }) }
	keys := []kit.Key{
		// Binding energy rises to the left.
		{Press: "left", Label: "←→", Help: "cursor", Do: by(column)},
		{Press: "right", Do: by(-column)},
		{
			Press: "pgup shift+left <",
			Label: "<>",
			Help:  "fast",
			Do:    by(8 * column),
		},
		{Press: "pgdown shift+right >", Do: by(-8 * column)},
		{Press: "+ =", Label: "+-", Help: "zoom", Do: kit.Act(func() { b.zoom(b.shown / 2) })},
		{Press: "-", Do: kit.Act(func() { b.zoom(b.shown*2 + 1) })},
		{Press: "g", Help: "go to", Do: b.goTo},
	}
	if b.marking != nil {
		return append(keys, kit.Key{Press: "enter space n r", Help: "set this end", Do: b.finishMark},
			kit.Key{Press: "esc", Help: "cancel", Do: kit.Act(func() { b.marking = nil })})
	}
	if rows > 1 {
		keys = append(
			keys,
			kit.Key{Press: "down", Label: "↑↓", Help: "select", Do: kit.Act(func() { b.Selected = (b.Selected + 1) % rows })},
			kit.Key{Press: "up", Do: kit.Act(func() { b.Selected = (b.Selected + rows - 1) % rows })},
		)
	}
	return slices.Concat(own, keys, []kit.Key{work.BackKey()})
}

func (b *Bench) finishMark() kit.Next {
	mark := b.marking
	if mark.from == b.At() {
		return kit.Stay()
	}
	b.marking = nil
	return mark.done(min(mark.from, b.At()), max(mark.from, b.At()))
}

// View draws the advice, the plot with its marks, and the list.
func (b *Bench) View(c kit.Canvas, advice string, marks []plot.Mark, rows []string) []string {
	b.columns = max(c.Width-8, 1)
	if b.marking != nil {
		advice = fmt.Sprintf(
			"One end of the %s is at %g eV. Move to the other end and press Enter.",
			b.marking.what,
			b.marking.from,
		)
		marks = append(marks, plot.Mark{X: b.marking.from, Label: "from", Tone: look.Caution})
	}
	be, signal := b.trace.BE[b.first:b.first+b.shown], b.trace.Signal[b.first:b.first+b.shown]
	chart := plot.Chart{X: plot.BindingEnergy(), Series: []plot.Series{{X: be, Y: signal}}}
	chart.X.Min, chart.X.Max = be[0], be[len(be)-1]
	chart.X.Label += fmt.Sprintf(" · cursor at %g eV, %s %s", b.At(), Plain(b.trace.Signal[b.cursor]), b.Spectrum.Unit)
	chart.Series = append(
		chart.Series,
		plot.Series{
			Style: plot.Points,
			Tone:  look.Accent,
			X:     []float64{b.trace.BE[b.cursor]},
			Y:     []float64{b.trace.Signal[b.cursor]},
		},
	)
	chart.Marks = slices.Concat(marks, []plot.Mark{{X: b.trace.BE[b.cursor], Label: "▼", Tone: look.Accent}})
	above, below := c.Wrap(look.Plain, advice, c.Width), b.list(c, rows)
	return slices.Concat(above, chart.Draw(c.Look, c.Width, c.Height-len(above)-len(below)), below)
}

func (b *Bench) list(c kit.Canvas, rows []string) []string {
	room := max(listRows, c.Height/5)
	first := max(min(b.Selected-room/2, len(rows)-room), 0)
	var lines []string
	for i := first; i < min(first+room, len(rows)); i++ {
		line := c.Text("  " + rows[i])
		if i == b.Selected {
			line = c.Paint(look.Accent, "▶ "+rows[i])
			if len(rows) > room {
				line += c.Paint(look.Faint, fmt.Sprintf("  (%d of %d)", i+1, len(rows)))
			}
		}
		lines = append(lines, line)
	}
	return lines
}

// Folder is where the spectrum's file lies.
func (b *Bench) Folder() string { return filepath.Dir(b.Spectrum.Origin) }
