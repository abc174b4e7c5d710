// Package quantify is the tool that measures peaks by regions, and the noise test.
package quantify

import (
	"context"
	"errors"
	"fmt"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"example.com/xpscal/calc/montecarlo"
	"example.com/xpscal/calc/quant"
	"example.com/xpscal/instrument"
	"example.com/xpscal/instrument/formats"
	"example.com/xpscal/ui/internal/command"
	"example.com/xpscal/ui/internal/input"
	"example.com/xpscal/ui/internal/tools/analysis"
	"example.com/xpscal/ui/internal/tools/fit"
)

// request is what to measure, from the flags or from the screen.
type request struct {
	plan     quant.Plan
	settings analysis.Settings
}

type result struct {
	Spectra []string `json:"spectra"`
	quant.Result
	Scatters []montecarlo.Scatter `json:"scatters"`
}

type flags struct {
	request
	regions, windows, models []string
	reading                  input.Flags
	extras                   analysis.Extras
}

// Command is xpscal quantify.
func Command(env *command.Env) *cobra.Command {
	var f flags
	cmd := &cobra.Command{
		Use:   "quantify [FILE[#N]...] --region NAME:LOW:HIGH[:RSF]...",
		Short: "Areas, atomic per cent and limits of detection, with their uncertainties",
		Long: `Measures the area above a background in each region, in counts times eV, and
finds its uncertainty by adding simulated noise and measuring again. With a
sensitivity factor (RSF) for every region, the per cents are atomic.

Say with --transmission and --energy-exponent what your factors leave out.

Given several spectra of one sample, each region is measured on the finest that
covers it, and areas are compared by count rate. The peaks of each --model are
fitted, and join the regions in the per cents. With no file, opens the screen.`,
		Example: `  xpscal quantify survey.vms#1 --region "C 1s:280:292:1" --region "O 1s:526:538:2.93"
  xpscal quantify zn.csv --region a:1015:1028 --region b:1039:1051 --sum Zn=a+b --background shirley
  xpscal quantify ta.vms#2 ta.vms#3 --region O:526:538:2.93 --model ta4f.toml --transmission file`,
		RunE: func(cmd *cobra.Command, args []string) error { return f.run(cmd.Context(), env, args) },
	}
	set := cmd.Flags()
	set.StringArrayVar(&f.regions, "region", nil,
		"a region, `NAME:LOW:HIGH[:RSF][@N]`, in eV of binding energy; @N puts it on the Nth spectrum (repeatable)")
	set.StringArrayVar(&f.models, "model", nil, "fit the model in this TOML `file`, and count its peaks too (repeatable)")
	set.Float64Var(&f.plan.TougaardC, "tougaard-c", 0, analysis.TougaardHelp)
	set.StringVar(
		(*string)(&f.plan.Background),
		"background",
		string(quant.Linear),
		"`kind`: "+strings.Join(analysis.Choices(quant.Backgrounds()), ", "),
	)
	set.IntVar(&f.plan.Average, "average", 0,
		"`channels` averaged around each limit (default: outwards from it, a fifth of the region, up to 2 eV)")
	set.Float64Var(
		&f.plan.Factor,
		"factor",
		quant.DefaultFactor,
		"standard `deviations` that a peak must exceed to be detected",
	)
	set.StringArrayVar(
		&f.windows,
		"window",
		nil,
		"test `NAME:LOW:HIGH` for a peak, over the background of the region around it (repeatable)",
	)
	f.settings.AddFlags(cmd)
	f.extras.AddFlags(cmd)
	f.reading.AddSpectra(cmd)
	return cmd
}

func (f *flags) run(ctx context.Context, env *command.Env, refs []string) error {
	if err := f.parse(); err != nil {
		return err
	}
	switch {
	case len(refs) == 0 && (env.JSON || len(f.regions) > 0):
		return errors.New("name the file to quantify")
	case len(refs) == 0:
		return env.Open(ctx, pick(f.reading.Spectra(), f.request))
	case len(f.regions)+len(f.models) == 0:
		return errors.New("give at least one --region NAME:LOW:HIGH[:RSF], or leave out the file to set regions on the plot")
	}
	spectra, err := load(refs, f.reading.Spectra())
	if err != nil {
		return err
	}
	found, err := f.measure(ctx, spectra)
	if err != nil {
		return err
	}
	doc := found.document()
	if found.Scatters, err = f.extras.Add(&doc, found.MonteCarlo); err != nil {
		return err
	}
	if err := errors.Join(command.Emit(env, found, doc), f.extras.Save(doc)); err != nil {
		return err
	}
	return command.Judge(!found.MonteCarlo.Unsound)
}

func (f *flags) parse() error {
	f.plan.Background = analysis.Folded(f.plan.Background)
	if f.plan.Factor <= 0 {
		return errors.New("--factor must be above 0; 3 is usual")
	}
	if f.plan.TougaardC != 0 && f.plan.Background != quant.Tougaard {
		return errors.New("--tougaard-c needs --background tougaard")
	}
	for _, path := range f.models {
		model, err := fit.LoadModel(path)
		if err != nil {
			return err
		}
		f.plan.Models = append(f.plan.Models, model)
	}
	for _, text := range f.regions {
		region, err := parseRegion(text)
		if err != nil {
			return fmt.Errorf("--region %q: %w", text, err)
		}
		f.plan.Regions = append(f.plan.Regions, region)
	}
	for _, text := range f.windows {
		window, err := parseRegion(text)
		if err == nil && (window.RSF != 0 || window.Scan != 0) {
			err = errors.New("a window takes no sensitivity factor and no spectrum")
		}
		if err != nil {
			return fmt.Errorf("--window %q: %w", text, err)
		}
		f.plan.Windows = append(f.plan.Windows, quant.Window{Name: window.Name, Low: window.Low, High: window.High})
	}
	return nil
}

func parseRegion(text string) (region quant.Region, err error) {
	parts := strings.Split(text, ":")
	if len(parts) < 3 || len(parts) > 4 {
		return region, errors.New("write NAME:LOW:HIGH or NAME:LOW:HIGH:RSF")
	}
	region.Name = strings.TrimSpace(parts[0])
	if last, scan, found := strings.Cut(parts[len(parts)-1], "@"); found {
		parts[len(parts)-1] = last
		if region.Scan, err = strconv.Atoi(strings.TrimSpace(scan)); err != nil || region.Scan < 1 {
			return region, errors.New("after @, write the place of a spectrum among those that you named, counted from 1")
		}
	}
	if region.Low, region.High, err = analysis.ParseRange(parts[1] + ":" + parts[2]); err == nil && len(parts) == 4 {
		region.RSF, err = analysis.RSF(parts[3])
	}
	return region, err
}

func (r request) names() []string {
	var names []string
	for _, region := range r.plan.Regions {
		names = append(names, region.Name)
	}
	for _, model := range r.plan.Models {
		names = append(names, fit.Names(model)...)
	}
	return names
}

func (r request) measure(ctx context.Context, spectra []instrument.Spectrum) (found result, err error) {
	plan := r.plan
	plan.Noise = r.settings.Noise
	plan.Simulation = r.settings.Simulation
	plan.Intensity = r.settings.Intensity
	if plan.Sums, plan.Ratios, err = r.settings.Combinations(r.names()); err != nil {
		return result{}, err
	}
	var scans []quant.Scan
	for _, spectrum := range spectra {
		scans = append(scans, quant.Scan{
			Trace: spectrum.Trace(), Dwell: spectrum.Dwell, IsRate: spectrum.Unit == instrument.Rate,
			Response: analysis.Response(spectrum),
		})
		found.Spectra = append(found.Spectra, spectrum.Origin)
	}
	found.Result, err = quant.Quantify(ctx, scans, plan)
	if errors.Is(err, quant.ErrIncomparable) {
		err = fmt.Errorf("%w; if the file does not say, give --%s or --%s", err, formats.FlagSignal, formats.FlagDwell)
	}
	if err != nil {
		return result{}, fmt.Errorf("%s: %w", strings.Join(found.Spectra, ", "), analysis.WithCure(err))
	}
	found.Warnings = append(doubts(found.used(spectra)), found.Warnings...)
	return found, nil
}
