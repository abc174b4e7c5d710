package quantify

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	tea "github.com/charmbracelet/bubbletea"

	"example.com/xpscal/calc/noise"
	"example.com/xpscal/calc/quant"
	"example.com/xpscal/instrument"
	"example.com/xpscal/instrument/formats"
	"example.com/xpscal/instrument/table"
	"example.com/xpscal/ui/internal/command"
	"example.com/xpscal/ui/internal/input"
	"example.com/xpscal/ui/internal/kit"
	"example.com/xpscal/ui/internal/plot"
	"example.com/xpscal/ui/internal/tools/analysis"
	"example.com/xpscal/ui/internal/tools/fit"
)

const title = "Quantify"

// Screen lets the analyst pick a spectrum and set regions on its plot.
func Screen(*command.Env) kit.Screen { return pick(formats.Options{}, request{}) }

// editor is the regions and peak models of one sample, on the plots of its spectra.
type editor struct {
	request
	reading formats.Options
	// benches are the sample's spectra. A region's Scan counts them from 1.
	benches []*analysis.Bench
	bench   *analysis.Bench
}

func pick(reading formats.Options, start request) kit.Screen {
	e := &editor{request: start, reading: reading}
	return analysis.Pick(title, ".", reading, func(bench *analysis.Bench) kit.Next {
		e.restart(bench)
		return kit.Push(e)
	})
}

// carry takes the regions to another sample.
func (e *editor) carry() kit.Next {
	return kit.Push(analysis.Pick(title, e.bench.Folder(), e.reading, func(bench *analysis.Bench) kit.Next {
		var lost []string
		for _, region := range e.plan.Regions {
			if !covers(bench, region) {
				lost = append(lost, region.Name)
			}
		}
		return analysis.MoveTo(bench, lost, func() { e.restart(bench) })
	}))
}

func covers(bench *analysis.Bench, region quant.Region) bool {
	return bench.Covers(region.Low) && bench.Covers(region.High)
}

func (e *editor) discard() {
	e.plan.Regions = nil
	e.plan.Models = nil
	e.plan.Windows = nil
	e.settings.Sums = nil
	e.settings.Ratios = nil
}

// restart keeps what applies to the new spectrum. Models are kept for spectra yet to be added.
func (e *editor) restart(bench *analysis.Bench) {
	e.plan.Regions = slices.DeleteFunc(e.plan.Regions, func(r quant.Region) bool { return !covers(bench, r) })
	e.plan.Windows = slices.DeleteFunc(
		e.plan.Windows,
		func(w quant.Window) bool { return !bench.Covers(w.Low) || !bench.Covers(w.High) },
	)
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
	rows := e.rowNames()
	if len(rows) > 0 {
		keys = []kit.Key{{Press: "enter", Help: "quantify", Do: e.quantify}, {Press: "space", Help: "new region", Do: mark}}
		if selected := e.bench.Selected; selected < len(e.plan.Regions) {
			edit := func() kit.Next { return e.edit(selected, e.plan.Regions[selected]) }
			keys = append(keys, kit.Key{Press: "e", Help: "edit", Do: edit})
		}
		keys = append(keys, kit.Key{Press: "x delete", Help: "remove", Do: kit.Act(e.remove)})
	}
	keys = append(keys,
		e.bench.NoiseKey(&e.settings),
		kit.Key{Press: "o", Help: "options", Do: e.options},
		kit.Key{Press: "a", Help: "add spectrum", Do: e.addSpectrum},
		kit.Key{Press: "l", Help: "peak model", Do: e.addModel})
	if len(e.benches) > 1 {
		keys = append(
			keys,
			kit.Key{Press: "tab", Help: "next spectrum", Do: kit.Act(func() { e.show(e.benches[e.scan()%len(e.benches)]) })},
		)
	}
	return e.bench.Keys(analysis.Work{What: "regions", Names: rows, Carry: e.carry, Discard: e.discard}, keys...)
}

// rowNames names the rows of the list: the regions, and then the models.
func (e *editor) rowNames() []string {
	names := e.names()[:len(e.plan.Regions)]
	for _, peaks := range e.plan.Models {
		names = append(names, strings.Join(fit.Names(peaks), " + "))
	}
	return names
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
	for _, name := range e.rowNames()[len(rows):] {
		advice = "Space starts a region. Enter gives the table."
		rows = append(rows, name+" · fitted on the finest spectrum that covers it")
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
	if index := e.bench.Selected - len(e.plan.Regions); index >= 0 {
		e.plan.Models = slices.Delete(e.plan.Models, index, index+1)
	} else {
		e.plan.Regions = slices.Delete(e.plan.Regions, e.bench.Selected, e.bench.Selected+1)
	}
	e.bench.Selected = max(e.bench.Selected-1, 0)
}

// edit opens the form for the region at index, which is new when past the end.
func (e *editor) edit(index int, region quant.Region) kit.Next {
	name := &kit.Field{Label: "Name", Value: region.Name, Required: true, Hint: "Such as C 1s."}
	rsf, readRSF := analysis.RSFField(region.RSF)
	limits := &kit.Field{
		Label:    "Range, eV",
		Value:    analysis.Range(region.Low, region.High),
		Required: true,
		Hint:     "LOW:HIGH. Put each limit at the foot of the peak.",
	}
	background := &kit.Field{
		Label:   "Background",
		Value:   string(cmp.Or(region.Background, e.plan.Background)),
		Choices: analysis.Choices(quant.Backgrounds()),
		Hint:    "Shirley or Tougaard suits a peak with a step under it; linear or regression, a weak peak.",
	}
	constant := analysis.TougaardField(e.plan.TougaardC, func() bool { return background.Value == string(quant.Tougaard) })
	constant.Hint += " It applies to every region."
	fields := []*kit.Field{name, rsf, limits, background, constant}
	return kit.Push(kit.NewForm(title+" · region", fields, func() (_ kit.Next, err error) {
		if other := slices.Index(e.names(), name.Text()); other >= 0 && (other != index || index == len(e.plan.Regions)) {
			return kit.Stay(), name.Fault(errors.New("another region has this name"))
		}
		region.Name, region.Background = name.Text(), quant.Background(background.Value)
		if region.RSF, err = readRSF(); err != nil {
			return kit.Stay(), err
		}
		if region.Low, region.High, err = analysis.RangeField(limits); err != nil {
			return kit.Stay(), err
		}
		if region.Background == quant.Tougaard {
			if e.plan.TougaardC, err = constant.Number(); err != nil {
				return kit.Stay(), err
			}
		}
		e.plan.Regions = slices.Replace(e.plan.Regions, index, min(index+1, len(e.plan.Regions)), region)
		e.plan.Background, e.bench.Selected = region.Background, index
		return kit.Pop(), nil
	}))
}

func (e *editor) options() kit.Next {
	average := &kit.Field{
		Label: "Channels at each end",
		Value: analysis.Optional(float64(e.plan.Average)),
		Hint:  "Averaged around each limit. Empty: up to 2 eV outwards from it.",
	}
	factor := &kit.Field{
		Label: "Detection factor",
		Value: analysis.Optional(e.plan.Factor),
		Hint:  "Standard deviations that a peak must exceed. Empty: 3.",
	}
	window := &kit.Field{
		Label: "Detection window, eV",
		Hint:  "LOW:HIGH within a region, to test for a peak too weak to see.",
	}
	if len(e.plan.Windows) > 0 {
		window.Value = analysis.Range(e.plan.Windows[0].Low, e.plan.Windows[0].High)
	}
	shared, readShared := e.settings.Fields(e.names())
	return kit.Push(
		kit.NewForm(
			title+" · options",
			append([]*kit.Field{average, factor, window}, shared...),
			func() (_ kit.Next, err error) {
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
			},
		),
	)
}

func (e *editor) addSpectrum() kit.Next {
	const heading = title + " · another spectrum of this sample"
	return kit.Push(analysis.Pick(heading, e.bench.Spectrum.Origin, e.reading, func(bench *analysis.Bench) kit.Next {
		isSame := func(b *analysis.Bench) bool { return b.Spectrum.Origin == bench.Spectrum.Origin }
		if known := slices.IndexFunc(e.benches, isSame); known >= 0 {
			bench = e.benches[known]
		} else {
			e.benches = append(e.benches, bench)
		}
		e.show(bench)
		return kit.Pop()
	}))
}

func (e *editor) addModel() kit.Next {
	const heading = title + " · a model saved by Fit peaks"
	return kit.Push(input.PickTable(heading, ".", func(path string, _ table.Options) (kit.Next, error) {
		model, err := fit.LoadModel(path)
		if err != nil {
			return kit.Stay(), err
		}
		for _, name := range fit.Names(model) {
			if slices.Contains(e.names(), name) {
				return kit.Stay(), fmt.Errorf("the name %q is in use: give the model's peaks names of their own", name)
			}
		}
		e.plan.Models = append(e.plan.Models, model)
		return kit.Pop(), nil
	}))
}

// inUse copies the request, with the spectra that hold a region or may hold a model.
func (e *editor) inUse() (request, []instrument.Spectrum) {
	asked := e.request
	asked.plan.Regions = slices.Clone(asked.plan.Regions)
	asked.plan.Models = slices.Clone(asked.plan.Models)
	var spectra []instrument.Spectrum
	for i, bench := range e.benches {
		needed := len(e.plan.Models) > 0
		for k, region := range e.plan.Regions {
			if region.Scan == i+1 {
				needed = true
				asked.plan.Regions[k].Scan = len(spectra) + 1
			}
		}
		if needed {
			spectra = append(spectra, bench.Spectrum)
		}
	}
	return asked, spectra
}

func (e *editor) quantify() kit.Next {
	asked, spectra := e.inUse()
	return kit.Push(kit.Work(title, "Simulating", func(ctx context.Context) (kit.Screen, error) {
		found, err := asked.measure(ctx, spectra)
		if err != nil {
			return nil, err
		}
		if found.Intensity.Undecided {
			return analysis.AskTransmission(found.Intensity, &e.settings, e.quantify), nil
		}
		return analysis.Results(found.document(), found.MonteCarlo), nil
	}))
}
