package epma

import (
	"context"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"example.com/xpscal/instrument/table"
	"example.com/xpscal/ui/internal/command"
	"example.com/xpscal/ui/internal/export"
	"example.com/xpscal/ui/internal/input"
	"example.com/xpscal/ui/internal/kit"
	"example.com/xpscal/ui/internal/look"
)

// bench is what the tool's screens share while it is open.
type bench struct {
	menu    *kit.Menu
	fields  *fields
	library library
	// lastRatios is where the file browser opens.
	lastRatios string
}

// Screen is the microprobe tool's menu.
func Screen(*command.Env) kit.Screen {
	b := &bench{fields: newFields(), lastRatios: "."}
	b.menu = kit.NewMenu(
		"Microprobe analysis",
		kit.Item{Label: "Composition from k-ratios", Do: b.pickRatios,
			Hint: "Needs a table with one row for each element, and the columns line (Si Ka), k, u_k and standard."},
		kit.Item{Label: "Predict k-ratios", Do: b.askPrediction, Hint: "From a formula or mass fractions."},
		kit.Item{Label: "Best beam energy", Do: func() kit.Next { return b.askSweep(usualBeams()) },
			Hint: "Plots the uncertainty from 5 to 30 keV, for a rough composition."},
		kit.Item{Label: "Polish needed", Do: func() kit.Next { return b.askSweep(usualRoughnesses()) },
			Hint: "Plots the uncertainty for a roughness from 1 to 1000 nm."},
		kit.Item{Label: "Best standards", Do: func() kit.Next { return b.withLibrary(b.askRanking) },
			Hint: "Ranks your standards for each line, for a rough composition."},
		kit.Item{
			Label:  "Your table of standards",
			Detail: "none chosen",
			Tone:   look.Faint,
			Do:     func() kit.Next { return b.pickLibrary(kit.Stay) },
			Hint:   "A table with the columns name and composition. Its names can then stand for materials.",
		},
	)
	b.menu.Intro = "The XPP matrix correction for electron-probe microanalysis, with a full uncertainty budget."
	return b.menu
}

func (b *bench) libraryItem() *kit.Item { return &b.menu.Items[len(b.menu.Items)-1] }

func (b *bench) pickLibrary(then func() kit.Next) kit.Next {
	return kit.Push(
		input.PickTable(
			"Choose your table of standards",
			b.library.path,
			func(path string, options table.Options) (kit.Next, error) {
				read, err := readLibrary(path, options)
				if err != nil {
					return kit.Stay(), err
				}
				b.library = read
				b.libraryItem().Detail = fmt.Sprintf("%d in %s", len(read.standards), filepath.Base(path))
				return kit.Pop().Then(then()), nil
			},
		),
	)
}

func (b *bench) withLibrary(then func() kit.Next) kit.Next {
	if b.library.path == "" {
		return b.pickLibrary(then)
	}
	return then()
}

func (b *bench) pickRatios() kit.Next {
	return kit.Push(
		input.PickTable(
			"Choose a table of k-ratios",
			b.lastRatios,
			func(path string, options table.Options) (kit.Next, error) {
				read, err := readRatios(path, options)
				if err != nil {
					return kit.Stay(), err
				}
				b.lastRatios = path
				f := b.fields
				form := b.form(
					"Composition from "+filepath.Base(path),
					read,
					append(f.around(nil, f.oxygen, f.valences), f.check, f.matrix),
					func(r request) kit.Next {
						return work(r, quantify, b.adviceKeys(r)...)
					},
				)
				nameLibrary := kit.Act(func() { form.Intro = "Table of standards: " + b.libraryItem().Detail + "." })
				nameLibrary()
				form.More = []kit.Key{
					{Press: "ctrl+t", Help: "table of standards", Do: func() kit.Next { return b.pickLibrary(nameLibrary) }},
				}
				return kit.Replace(form), nil
			},
		),
	)
}

// adviceKeys lead from a measured composition to better ways of measuring it.
func (b *bench) adviceKeys(r request) []kit.Key {
	beams, roughnesses := usualBeams(), usualRoughnesses()
	return []kit.Key{
		{Press: "b", Help: "best beam", Do: func() kit.Next { return work(r, beams.run) }},
		{Press: "p", Help: "polish", Do: func() kit.Next { return work(r, roughnesses.run) }},
		{Press: "r", Help: "rank standards", Do: func() kit.Next {
			return b.withLibrary(func() kit.Next {
				r.library = b.library
				return work(r, rank)
			})
		}},
	}
}

func (b *bench) askPrediction() kit.Next {
	f := b.fields
	shown := append(f.around([]*kit.Field{f.material}, f.lines, f.standards), f.check, f.matrix)
	return kit.Push(b.form("Predict k-ratios", nil, shown, func(r request) kit.Next { return work(r, predict) }))
}

func (b *bench) planning(more ...*kit.Field) []*kit.Field {
	f := b.fields
	return f.around([]*kit.Field{f.material}, append(more, f.oxygen, f.valences, f.lines, f.standards, f.counting)...)
}

func (b *bench) askSweep(s sweepRange) kit.Next {
	return kit.Push(
		b.form("Describe the measurement to start from", nil, b.planning(b.fields.aim), func(r request) kit.Next {
			aimed := s
			aimed.aim = b.fields.aim.Text()
			return work(r, aimed.run)
		}),
	)
}

func (b *bench) askRanking() kit.Next {
	return kit.Push(
		b.form(
			"Describe the measurement to rank standards for",
			nil,
			b.planning(),
			func(r request) kit.Next { return work(r, rank) },
		),
	)
}

func (b *bench) form(title string, measured *ratios, shown []*kit.Field, then func(request) kit.Next) *kit.Form {
	form := kit.NewForm(title, shown, func() (kit.Next, error) {
		r, err := b.fields.fill(request{library: b.library, ratios: measured}, shown)
		if err != nil {
			return kit.Stay(), err
		}
		return then(r), nil
	})
	form.Action = "work it out"
	return form
}

// work runs a task outside the screen loop, and shows its document.
func work[Result any](r request, run task[Result], more ...kit.Key) kit.Next {
	return kit.Push(
		kit.Work("Microprobe analysis", "Working out the budget", func(ctx context.Context) (kit.Screen, error) {
			_, doc, err := run(ctx, r)
			if err != nil {
				return nil, err
			}
			shown := export.Show(doc, strings.ToLower(doc.Title))
			shown.More = slices.Concat(more, shown.More)
			return shown, nil
		}),
	)
}
