package analysis

import (
	"slices"
	"strings"

	tea "github.com/charmbracelet/bubbletea"

	"example.com/xpscal/calc/montecarlo"
	"example.com/xpscal/ui/internal/document"
	"example.com/xpscal/ui/internal/export"
	"example.com/xpscal/ui/internal/kit"
	"example.com/xpscal/ui/internal/look"
)

// Results shows a result, with keys that lead to its distributions.
func Results(doc document.Document, report montecarlo.Report, more ...kit.Key) kit.Screen {
	reader := kit.Show(doc)
	reader.More = nil
	if quantities := varying(report); len(quantities) > 0 {
		reader.More = []kit.Key{
			{Press: "h", Help: "histograms", Do: func() kit.Next { return kit.Push(newOutcomes(quantities, false)) }},
			{Press: "c", Help: "scatter", Do: func() kit.Next { return kit.Push(newOutcomes(quantities, true)) }},
		}[:min(len(quantities), 2)]
	}
	if report.Ellipsoid != nil {
		details := document.Document{Title: doc.Title + " · error matrix", Blocks: Details(report)}
		reader.More = append(reader.More, kit.Key{Press: "m", Help: "error matrix", Do: func() kit.Next { return kit.Push(kit.Show(details)) }})
	}
	save := export.SaveKey(strings.ReplaceAll(strings.ToLower(doc.Title), " ", "-"), func() document.Document {
		whole := doc
		whole.Blocks = slices.Concat(doc.Blocks, Details(report))
		return whole
	})
	reader.More = slices.Concat(reader.More, more, []kit.Key{save, kit.Back(), {Press: "enter", Do: kit.Pop}})
	return reader
}

// outcomes pages through the histograms, or the scatter plots.
type outcomes struct {
	quantities []*montecarlo.Quantity
	scatter    bool
	x, y       int
}

// newOutcomes starts with the areas, which are what is most often asked about.
func newOutcomes(quantities []*montecarlo.Quantity, scatter bool) *outcomes {
	isArea := func(q *montecarlo.Quantity) bool { return strings.HasSuffix(q.Name, ".area") }
	o := &outcomes{quantities: quantities, scatter: scatter, x: max(slices.IndexFunc(quantities, isArea), 0)}
	if o.y = o.x + 1 + slices.IndexFunc(quantities[o.x+1:], isArea); o.y == o.x {
		o.y = (o.x + 1) % len(quantities)
	}
	return o
}

func (o *outcomes) Title() string {
	if o.scatter {
		return "Scatter · " + o.quantities[o.y].Name + " against " + o.quantities[o.x].Name
	}
	return "Histogram · " + o.quantities[o.x].Name
}

func (o *outcomes) Update(tea.Msg) kit.Next { return kit.Stay() }

func (o *outcomes) Keys() []kit.Key {
	turn := func(index *int, by int) func() kit.Next {
		return kit.Act(func() { *index = (*index + by + len(o.quantities)) % len(o.quantities) })
	}
	keys := []kit.Key{{Press: "right", Label: "←→", Help: "quantity", Do: turn(&o.x, 1)}, {Press: "left", Do: turn(&o.x, -1)}}
	if o.scatter {
		keys[0].Help = "quantity across"
		keys = append(keys, kit.Key{Press: "down", Label: "↑↓", Help: "quantity upward", Do: turn(&o.y, 1)}, kit.Key{Press: "up", Do: turn(&o.y, -1)})
	}
	return append(keys, kit.Back(), kit.Key{Press: "enter", Do: kit.Pop})
}

func (o *outcomes) View(c kit.Canvas) []string {
	figure := histogramFigure(o.quantities[o.x])
	if o.scatter {
		scatter, err := montecarlo.NewScatter(o.quantities[o.x], o.quantities[o.y])
		if err != nil {
			return kit.Problem(c, err)
		}
		figure = scatterFigure(scatter)
	}
	caption := c.Wrap(look.Plain, figure.Caption, c.Width)
	return append(caption, figure.Chart.Draw(c.Look, c.Width, c.Height-len(caption))...)
}
