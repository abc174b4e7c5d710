package fit

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strings"

	tea "github.com/charmbracelet/bubbletea"

	"example.com/xpscal/calc/fit"
	"example.com/xpscal/calc/noise"
	"example.com/xpscal/instrument/formats"
	"example.com/xpscal/instrument/table"
	"example.com/xpscal/ui/internal/command"
	"example.com/xpscal/ui/internal/input"
	"example.com/xpscal/ui/internal/kit"
	"example.com/xpscal/ui/internal/look"
	"example.com/xpscal/ui/internal/plot"
	"example.com/xpscal/ui/internal/tools/analysis"
)

const title = "Fit peaks"

// Screen lets the analyst pick a spectrum and set peaks on its plot.
func Screen(env *command.Env) kit.Screen { return pick(env, formats.Options{}, request{}) }

// editor is a model on the plot of one spectrum.
type editor struct {
	request
	env     *command.Env
	reading formats.Options
	bench   *analysis.Bench
}

func pick(env *command.Env, reading formats.Options, start request) kit.Screen {
	e := &editor{request: start, env: env, reading: reading}
	return analysis.Pick(title, ".", reading, func(bench *analysis.Bench) kit.Next {
		e.restart(bench)
		return kit.Push(e)
	})
}

// restart keeps what applies to the new spectrum.
func (e *editor) restart(bench *analysis.Bench) {
	if e.bench != nil && e.bench.Spectrum.Origin != bench.Spectrum.Origin {
		e.scale.date = ""
		e.settings.Noise = noise.Choice{Factor: e.settings.Noise.Factor}
		if !covers(bench, e.model) {
			e.discard()
		}
	}
	e.bench = bench
}

func (e *editor) discard() {
	e.model = fit.Model{Background: e.model.Background, TougaardC: e.model.TougaardC}
	e.settings.Sums = nil
	e.settings.Ratios = nil
}

// carry takes the model to another spectrum.
func (e *editor) carry() kit.Next {
	return kit.Push(analysis.Pick(title, e.bench.Folder(), e.reading, func(bench *analysis.Bench) kit.Next {
		var lost []string
		if !covers(bench, e.model) {
			lost = Names(e.model)
		}
		return analysis.MoveTo(bench, lost, func() { e.restart(bench) })
	}))
}

// covers reports whether the model has peaks, all of them within the spectrum.
func covers(bench *analysis.Bench, model fit.Model) bool {
	for i := range model.Peaks {
		if be, _ := model.Start(i); !bench.Covers(be) {
			return false
		}
	}
	return len(model.Peaks) > 0
}

func (e *editor) Title() string           { return title + " · " + e.bench.Name() }
func (e *editor) Update(tea.Msg) kit.Next { return kit.Stay() }

func (e *editor) Keys() []kit.Key {
	keys := []kit.Key{{Press: "space enter", Help: "add a peak here", Do: kit.Act(e.add)}}
	if len(e.model.Peaks) > 0 {
		keys = []kit.Key{
			{Press: "enter", Help: "fit", Do: e.run}, {Press: "space", Help: "add peak", Do: kit.Act(e.add)},
			{Press: "e", Help: "edit, link", Do: e.editPeak}, {Press: "x delete", Help: "remove", Do: kit.Act(e.remove)},
			saveKey(e.model),
		}
	}
	work := analysis.Work{What: "peaks", Names: Names(e.model), Carry: e.carry, Discard: e.discard}
	return e.bench.Keys(work, append(keys,
		kit.Key{Press: "l", Help: "load model", Do: e.load},
		kit.Key{Press: "r", Help: "range", Do: e.bench.Mark("range to fit", func(low, high float64) kit.Next {
			e.model.Low, e.model.High = low, high
			return kit.Stay()
		})},
		e.bench.NoiseKey(&e.settings), kit.Key{Press: "o", Help: "options, setup", Do: e.options})...)
}

func (e *editor) View(c kit.Canvas) []string {
	advice := "Move the cursor to the top of a peak and press Space."
	var marks []plot.Mark
	var rows []string
	for i, peak := range e.model.Peaks {
		advice = "Space adds another peak. Enter fits, on a " + string(
			cmp.Or(e.model.Background, fit.ShirleyLinear),
		) + " background."
		if be, ok := e.model.Start(i); ok {
			marks = append(marks, plot.Mark{X: be, Label: peak.Name})
		}
		parts := []string{fmt.Sprintf("%-6s %s", peak.Name, cmp.Or(peak.Shape, fit.Sum))}
		for _, role := range peak.Shape.Roles() {
			if text := formatParameter(*peak.Parameter(role)); text != "" {
				parts = append(parts, role.String()+" = "+text)
			}
		}
		rows = append(rows, strings.Join(parts, " · "))
	}
	if e.model.Low != e.model.High {
		marks = append(
			marks,
			plot.Mark{X: e.model.High, Label: "[", Tone: look.Faint},
			plot.Mark{X: e.model.Low, Label: "]", Tone: look.Faint},
		)
	}
	return e.bench.View(c, advice, marks, rows)
}

func (e *editor) add() {
	var shape fit.Shape
	for i, peak := range e.model.Peaks {
		if be, _ := e.model.Start(i); be == e.bench.At() {
			e.bench.Selected = i
			return
		}
		shape = peak.Shape
	}
	e.model.Add("", e.bench.At(), shape)
	e.bench.Selected = len(e.model.Peaks) - 1
}

func (e *editor) remove() {
	e.model = without(e.model, e.bench.Selected)
	e.bench.Selected = max(e.bench.Selected-1, 0)
}

// without takes a peak out, and frees what was linked to it.
func without(model fit.Model, gone int) fit.Model {
	peaks := slices.Clone(model.Peaks)
	for i := range peaks {
		for _, role := range fit.Roles() {
			p := peaks[i].Parameter(role)
			if p.Link != model.Peaks[gone].Name {
				continue
			}
			*p = fit.Parameter{}
			if be, _ := model.Start(i); role == fit.BE {
				p.Value = &be
			}
		}
	}
	model.Peaks = slices.Delete(peaks, gone, gone+1)
	return model
}

func (e *editor) load() kit.Next {
	return kit.Push(input.PickTable(title+" · load a model", ".", func(path string, _ table.Options) (kit.Next, error) {
		model, err := LoadModel(path)
		if err != nil {
			return kit.Stay(), err
		}
		e.model, e.bench.Selected = model, 0
		return kit.Pop(), nil
	}))
}

func (e *editor) run() kit.Next {
	if e.scale.needsDate(e.bench.Spectrum) {
		return e.askDate()
	}
	asked, env, spectrum := e.request, e.env, e.bench.Spectrum
	asked.model.Peaks = slices.Clone(asked.model.Peaks)
	return kit.Push(kit.Work(title, "Fitting and simulating", func(ctx context.Context) (kit.Screen, error) {
		found, err := asked.fit(ctx, env, spectrum)
		if err != nil {
			return nil, err
		}
		if found.Intensity.Undecided {
			return analysis.AskTransmission(found.Intensity, &e.settings, e.run), nil
		}
		return analysis.Results(found.document(), found.MonteCarlo, saveKey(found.Model)), nil
	}))
}
