package quantify

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	tea "github.com/charmbracelet/bubbletea"

	"example.com/xpscal/calc/noise"
	"example.com/xpscal/calc/quant"
	"example.com/xpscal/instrument"
	"example.com/xpscal/instrument/formats"
	"example.com/xpscal/ui/internal/command"
	"example.com/xpscal/ui/internal/input"
	"example.com/xpscal/ui/internal/kit"
	"example.com/xpscal/ui/internal/plot"
	"example.com/xpscal/ui/internal/tools/analysis"
)

const title = "Quantify"

// Screen lets the analyst pick a spectrum and set regions on its plot.
func Screen(*command.Env) kit.Screen { return pick(formats.Options{}, request{}) }

// editor outlives each pick, so that the next sample starts with the same regions.
type editor struct {
	request
	reading formats.Options
	// benches are the sample's spectra. A region's Scan counts them from 1.
	benches []*analysis.Bench
	bench   *analysis.Bench
}

func pick(reading formats.Options, start request) kit.Screen {
	e := &editor{request: start, reading: reading}
	return input.Pick(title, ".", reading, func(spectrum instrument.Spectrum) (kit.Next, error) {
		bench, err := analysis.NewBench(spectrum)
		if err != nil {
			return kit.Stay(), err
		}
		e.restart(bench)
		return kit.Push(e), nil
	})
}

// restart keeps what applies to the new spectrum.
func (e *editor) restart(bench *analysis.Bench) {
	e.plan.Regions = slices.DeleteFunc(e.plan.Regions, func(r quant.Region) bool { return !bench.Covers(r.Low) || !bench.Covers(r.High) })
	e.plan.Windows = slices.DeleteFunc(e.plan.Windows, func(w quant.Window) bool { return !bench.Covers(w.Low) || !bench.Covers(w.High) })
	for i := range e.plan.Regions {
		e.plan.Regions[i].Scan = 1
	}
	if e.bench != nil && e.bench.Spectrum.Origin != bench.Spectrum.Origin {
		e.settings.Noise = noise.Choice{Factor: e.settings.Noise.Factor}
	}
	e.benches, e.bench = []*analysis.Bench{bench}, bench
}

func (e *editor) scan() int { return slices.Index(e.benches, e.bench) + 1 }

func (e *editor) Title() string           { return title + " · " + e.bench.Name() }
func (e *editor) Update(tea.Msg) kit.Next { return kit.Stay() }

func (e *editor) Keys() []kit.Key {
	mark := e.bench.Mark("region", func(low, high float64) kit.Next {
		return e.edit(len(e.plan.Regions), quant.Region{Name: e.freeName(), Low: low, High: high, Scan: e.scan()})
	})
	keys := []kit.Key{{Press: "space enter", Help: "start a region", Do: mark}}
	if selected := e.bench.Selected; len(e.plan.Regions) > 0 {
		keys = []kit.Key{
			{Press: "enter", Help: "quantify", Do: e.quantify}, {Press: "space", Help: "new region", Do: mark},
			{Press: "e", Help: "edit", Do: func() kit.Next { return e.edit(selected, e.plan.Regions[selected]) }},
			{Press: "x delete", Help: "remove", Do: kit.Act(e.remove)},
		}
	}
	keys = append(keys, e.bench.NoiseKey(&e.settings), kit.Key{Press: "o", Help: "options", Do: e.options}, kit.Key{Press: "a", Help: "add spectrum", Do: e.addSpectrum})
	if len(e.benches) > 1 {
		keys = append(keys, kit.Key{Press: "tab", Help: "next spectrum", Do: kit.Act(func() { e.show(e.benches[e.scan()%len(e.benches)]) })})
	}
	return e.bench.Keys(len(e.plan.Regions), keys...)
}

func (e *editor) show(bench *analysis.Bench) { bench.Selected, e.bench = e.bench.Selected, bench }

func (e *editor) View(c kit.Canvas) []string {
	advice := "Move the cursor to one side of a peak and press Space."
	var marks []plot.Mark
	var rows []string
	for _, region := range e.plan.Regions {
		advice = "Space starts another region. Enter gives the table."
		row := fmt.Sprintf("%-10s %g to %g eV · %s · RSF %s", region.Name, region.Low, region.High,
			cmp.Or(region.Background, e.plan.Background, quant.Linear), cmp.Or(analysis.Optional(region.RSF), "none"))
		if region.Scan == e.scan() {
			marks = append(marks, plot.Mark{X: region.High, Label: region.Name}, plot.Mark{X: region.Low})
		} else {
			row += " · on " + e.benches[region.Scan-1].Name()
		}
		rows = append(rows, row)
	}
	return e.bench.View(c, advice, marks, rows)
}

func (e *editor) freeName() string {
	for number := 1; ; number++ {
		if name := fmt.Sprint("r", number); !slices.Contains(e.names(), name) {
			return name
		}
	}
}

func (e *editor) remove() {
	e.plan.Regions = slices.Delete(e.plan.Regions, e.bench.Selected, e.bench.Selected+1)
	e.bench.Selected = max(e.bench.Selected-1, 0)
}

// edit opens the form for the region at index, which is new when past the end.
func (e *editor) edit(index int, region quant.Region) kit.Next {
	name := &kit.Field{Label: "Name", Value: region.Name, Required: true, Hint: "Such as C 1s."}
	rsf, readRSF := analysis.RSFField(region.RSF)
	limits := &kit.Field{Label: "Range, eV", Value: analysis.Range(region.Low, region.High), Required: true, Hint: "LOW:HIGH. Both ends should be clear of the peak."}
	background := &kit.Field{
		Label: "Background", Value: string(cmp.Or(region.Background, e.plan.Background)), Choices: analysis.Choices(quant.Backgrounds()),
		Hint: "Shirley or Tougaard suits a peak with a step under it; linear or regression, a weak peak.",
	}
	return kit.Push(kit.NewForm(title+" · region", []*kit.Field{name, rsf, limits, background}, func() (_ kit.Next, err error) {
		if other := slices.Index(e.names(), name.Text()); other >= 0 && other != index {
			return kit.Stay(), name.Fault(errors.New("another region has this name"))
		}
		region.Name, region.Background = name.Text(), quant.Background(background.Value)
		if region.RSF, err = readRSF(); err != nil {
			return kit.Stay(), err
		}
		if region.Low, region.High, err = analysis.RangeField(limits); err != nil {
			return kit.Stay(), err
		}
		e.plan.Regions = slices.Replace(e.plan.Regions, index, min(index+1, len(e.plan.Regions)), region)
		e.plan.Background, e.bench.Selected = region.Background, index
		return kit.Pop(), nil
	}))
}

func (e *editor) options() kit.Next {
	average := &kit.Field{Label: "Channels at each end", Value: analysis.Optional(float64(e.plan.Average)), Hint: "Averaged to place a background. Empty: a fifth of the region, up to 2 eV."}
	factor := &kit.Field{Label: "Detection factor", Value: analysis.Optional(e.plan.Factor), Hint: "Standard deviations that a peak must exceed. Empty: 3."}
	window := &kit.Field{Label: "Detection window, eV", Hint: "LOW:HIGH within a region, to test for a peak too weak to see."}
	if len(e.plan.Windows) > 0 {
		window.Value = analysis.Range(e.plan.Windows[0].Low, e.plan.Windows[0].High)
	}
	shared, readShared := e.settings.Fields(e.names())
	return kit.Push(kit.NewForm(title+" · options", append([]*kit.Field{average, factor, window}, shared...), func() (_ kit.Next, err error) {
		plan := e.plan
		if plan.Average, err = analysis.WholeField(average); err != nil {
			return kit.Stay(), err
		}
		if plan.Factor, err = factor.Number(); err != nil {
			return kit.Stay(), err
		}
		low, high, err := analysis.RangeField(window)
		if err = cmp.Or(err, readShared()); err != nil {
			return kit.Stay(), err
		}
		if plan.Windows = nil; low != high {
			plan.Windows = []quant.Window{{Name: window.Text(), Low: low, High: high}}
		}
		e.plan = plan
		return kit.Pop(), nil
	}))
}

func (e *editor) addSpectrum() kit.Next {
	return kit.Push(input.Pick(title+" · another spectrum of this sample", e.bench.Spectrum.Origin, e.reading, func(spectrum instrument.Spectrum) (kit.Next, error) {
		bench, err := analysis.NewBench(spectrum)
		if err != nil {
			return kit.Stay(), err
		}
		if known := slices.IndexFunc(e.benches, func(b *analysis.Bench) bool { return b.Spectrum.Origin == spectrum.Origin }); known >= 0 {
			bench = e.benches[known]
		} else {
			e.benches = append(e.benches, bench)
		}
		e.show(bench)
		return kit.Pop(), nil
	}))
}

// quantify measures on the spectra that hold a region.
func (e *editor) quantify() kit.Next {
	asked := e.request
	asked.plan.Regions = slices.Clone(asked.plan.Regions)
	var spectra []instrument.Spectrum
	used := map[int]int{}
	for i, region := range asked.plan.Regions {
		if used[region.Scan] == 0 {
			spectra = append(spectra, e.benches[region.Scan-1].Spectrum)
			used[region.Scan] = len(spectra)
		}
		asked.plan.Regions[i].Scan = used[region.Scan]
	}
	return kit.Push(kit.Work(title, "Simulating", func(ctx context.Context) (kit.Screen, error) {
		found, err := asked.measure(ctx, spectra)
		if err != nil {
			return nil, err
		}
		return analysis.Results(found.document(), found.MonteCarlo), nil
	}))
}
