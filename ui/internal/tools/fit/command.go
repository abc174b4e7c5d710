// Package fit is the tool that fits peak models and quotes their uncertainties.
package fit

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"strings"

	"github.com/spf13/cobra"

	"example.com/xpscal/calc/fit"
	"example.com/xpscal/calc/montecarlo"
	"example.com/xpscal/instrument"
	"example.com/xpscal/instrument/formats"
	"example.com/xpscal/ui/internal/command"
	"example.com/xpscal/ui/internal/input"
	"example.com/xpscal/ui/internal/tools/analysis"
	"example.com/xpscal/ui/internal/typed"
)

// request is what to fit, from the flags or from the screen.
type request struct {
	model    fit.Model
	settings analysis.Settings
	scale    scaleChoice
}

type result struct {
	Spectrum string `json:"spectrum"`
	fit.Result
	Calibration *calibration         `json:"calibration"`
	Scatters    []montecarlo.Scatter `json:"scatters"`
}

type flags struct {
	request
	peaks, links, fixes, bounds   []string
	shape, background, load, save string
	low, high, tougaardC          float64
	reading                       input.Flags
	extras                        analysis.Extras
}

// Command is xpscal fit.
func Command(env *command.Env) *cobra.Command {
	var f flags
	cmd := &cobra.Command{
		Use:   "fit [FILE[#N]] --peak BE...",
		Short: "Fit peaks, and say how uncertain their positions, areas and per cents are",
		Long: `Fits peaks and a background together, then adds simulated noise and fits again
to find the uncertainties. Areas are in counts times eV. Peaks are named p1, p2
and so on, and have the parameters be, fwhm, area and, by their shape, mix,
asymmetry, alpha and beta.

With --setup, each position is corrected with the calibration in force when the
spectrum was taken, and is quoted with the uncertainty of fit and calibration
together, at 95 % confidence.

The exit status is 1 when no peak is found, the model is unsound or the
calibration does not hold. With no file, opens the screen.`,
		Example: `  xpscal fit gold.vms#2 --peak 84 --peak 87.7
  xpscal fit gold.vms#2 --peak 84 --peak 87.7 --link p2.be=p1+3.67 --link 'p2.area=p1*0.75' --save-model au4f.toml
  xpscal fit sample.vms#3 --model au4f.toml --setup "K-Alpha PE20"`,
		Args: func(_ *cobra.Command, args []string) error {
			if len(args) > 1 {
				return fmt.Errorf("fit takes one file, and %q is a second: each peak needs a --peak of its own", args[1])
			}
			return nil
		},
		RunE: func(cmd *cobra.Command, args []string) error { return f.run(cmd.Context(), env, args) },
	}
	f.add(cmd)
	return cmd
}

func (f *flags) add(cmd *cobra.Command) {
	set := cmd.Flags()
	set.StringArrayVar(&f.peaks, "peak", nil, "a peak near this binding energy: `BE`, or NAME:BE[:RSF] (repeatable)")
	set.StringVar(&f.shape, "shape", "", "`shape` of each --peak: "+strings.Join(analysis.Choices(fit.Shapes()), ", ")+" (default: the first)")
	set.StringVar(&f.background, "background", "", "`kind`: "+strings.Join(analysis.Choices(fit.Backgrounds()), ", ")+" (default: the first)")
	set.Float64Var(&f.tougaardC, "tougaard-c", 0, analysis.TougaardHelp)
	set.Var(analysis.RangeFlag{Low: &f.low, High: &f.high}, "range", "binding energies to fit (default: 5 eV or 4 FWHM beyond the peaks)")
	set.StringArrayVar(&f.links, "link", nil, "a `link`, such as p2.be=p1+3.67, p2.area=p1*0.75 or p2.fwhm=p1 (repeatable)")
	set.StringArrayVar(&f.bounds, "bound", nil, "`bounds`, such as p1.fwhm=0.8:1.5 (repeatable)")
	set.StringArrayVar(&f.fixes, "fix", nil, "a fixed `value`, such as p1.mix=0.3 (repeatable)")
	set.StringVar(&f.load, "model", "", "start from the model in this TOML `file`")
	set.StringVar(&f.save, "save-model", "", "write the fitted model to this new TOML `file`")
	set.StringVar(&f.scale.setup, "setup", "", "correct the positions with the calibration of the setup of this `name`")
	set.StringVar(&f.scale.date, "date", "", "when the spectrum was taken, as `YYYY-MM-DD[THH:MM]` (default: as the file says)")
	f.settings.AddFlags(cmd)
	f.extras.AddFlags(cmd)
	f.reading.AddSpectra(cmd)
}

func (f *flags) run(ctx context.Context, env *command.Env, args []string) error {
	if err := f.build(); err != nil {
		return err
	}
	switch {
	case len(args) == 0 && (env.JSON || f.save != "" || len(f.peaks) > 0):
		return errors.New("name the file to fit")
	case len(args) == 0:
		return env.Open(ctx, pick(env, f.reading.Spectra(), f.request))
	case len(f.model.Peaks) == 0:
		return errors.New("give at least one --peak BE or a --model, or leave out the file to set peaks on the plot")
	}
	spectrum, err := formats.LoadOne(args[0], f.reading.Spectra())
	if err != nil {
		return err
	}
	found, err := f.fit(ctx, env, spectrum)
	if err != nil {
		return err
	}
	doc := found.document()
	if found.Scatters, err = f.extras.Add(&doc, found.MonteCarlo); err != nil {
		return err
	}
	if f.save != "" {
		if err := saveModel(f.save, found.Model); err != nil {
			return err
		}
		env.Notice("saved the model as " + f.save)
	}
	if err := errors.Join(command.Emit(env, found, doc), f.extras.Save(doc)); err != nil {
		return err
	}
	if found.Calibration == nil {
		return command.Judge(found.Sound())
	}
	return cmp.Or(command.Judge(found.Sound()), command.Trust(found.Calibration.Doubts))
}

// build makes the model: the file's, then what the flags add or change.
func (f *flags) build() (err error) {
	if f.load != "" {
		if f.model, err = LoadModel(f.load); err != nil {
			return err
		}
		if f.shape != "" && len(f.peaks) == 0 {
			return errors.New("--shape applies to each --peak; a model's shapes are set in its file")
		}
	}
	if f.background != "" {
		f.model.Background = analysis.Folded(fit.Background(f.background))
	}
	if f.tougaardC != 0 {
		if f.model.Background != fit.Tougaard {
			return errors.New("--tougaard-c needs --background tougaard")
		}
		f.model.TougaardC = f.tougaardC
	}
	if f.low != f.high {
		f.model.Low, f.model.High = f.low, f.high
	}
	for _, text := range f.peaks {
		if err := addPeak(&f.model, text, analysis.Folded(fit.Shape(f.shape))); err != nil {
			return fmt.Errorf("--peak %q: %w", text, err)
		}
	}
	if len(f.model.Peaks) == 0 {
		return nil
	}
	for i, texts := range [][]string{f.links, f.fixes, f.bounds} {
		for _, text := range texts {
			flag := []string{"link", "fix", "bound"}[i]
			if err := constrain(f.model, flag, text); err != nil {
				return fmt.Errorf("--%s %q: %w", flag, text, err)
			}
		}
	}
	return check(f.model)
}

func addPeak(model *fit.Model, text string, shape fit.Shape) error {
	parts := strings.Split(text, ":")
	if len(parts) == 1 {
		parts = []string{"", text}
	}
	// 84,88 is more likely two peaks than a decimal comma.
	if len(parts) > 3 || strings.Contains(parts[1], ",") {
		return errors.New("write BE, NAME:BE or NAME:BE:RSF, with a decimal point, and one --peak for each peak")
	}
	be, err := typed.Number(parts[1])
	if err != nil {
		return err
	}
	model.Add(strings.TrimSpace(parts[0]), be, shape)
	if len(parts) == 3 {
		model.Peaks[len(model.Peaks)-1].RSF, err = analysis.RSF(parts[2])
	}
	return err
}

func (r request) fit(ctx context.Context, env *command.Env, spectrum instrument.Spectrum) (result, error) {
	found := result{Spectrum: spectrum.Origin}
	options := fit.Options{
		Noise: r.settings.Noise, Simulation: r.settings.Simulation,
		Intensity: r.settings.Intensity, Response: analysis.Response(spectrum),
	}
	var err error
	if options.Sums, options.Ratios, err = r.settings.Combinations(Names(r.model)); err != nil {
		return result{}, err
	}
	if found.Calibration, err = r.scale.find(env, spectrum); err != nil {
		return result{}, err
	}
	if found.Result, err = fit.Fit(ctx, spectrum.Trace(), r.model, options); err != nil {
		return result{}, fmt.Errorf("%s: %w", spectrum.Origin, analysis.WithCure(err))
	}
	found.Warnings = append(analysis.Doubts(spectrum), found.Warnings...)
	if found.Calibration != nil {
		found.Calibration.quote(found.Result)
	}
	return found, nil
}
