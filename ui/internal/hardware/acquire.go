package hardware

import (
	"context"
	"errors"
	"fmt"

	"github.com/spf13/cobra"

	"example.com/xpscal/calc"
	"example.com/xpscal/calc/peak"
	"example.com/xpscal/instrument"
	"example.com/xpscal/instrument/connect"
	"example.com/xpscal/instrument/formats"
	"example.com/xpscal/ui/internal/command"
)

// order is what acquire is asked for.
type order struct {
	spec, out string
	settings  instrument.Settings
	line      calc.Line
	method    peak.Method
	survey    bool
	// window holds what was given by hand. What is zero is planned.
	window calc.Window
}

// Acquire is xpscal acquire.
func Acquire(env *command.Env) *cobra.Command {
	var o order
	var source, line, method string
	cmd := &cobra.Command{
		Use:   "acquire --instrument SPEC --source S --line ID",
		Short: "Take one scan from an instrument and locate its peak",
		Long: `Find and size a reference line, scan it as the standard asks, and give its
position. Nothing is logged, so this is the way to try a connection.

--survey scans the whole range of the line's foil instead. --from and --to, --step
and --dwell each replace that part of the plan; with a window and a dwell no
search is made. The instrument is left safe afterwards, also on Ctrl-C.`,
		Example: `  xpscal acquire --instrument prodigy:lab-pc --source mono-al --line au4f7 --out au.vms
  xpscal acquire --instrument sim:speed=0 --source mono-al --line cu --survey
  xpscal acquire --instrument sim:speed=0 --source al --line au4f7 --from 78 --to 94 --dwell 0.5`,
		Args: cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			var errs [3]error
			o.settings.Source, errs[0] = calc.ParseSource(source)
			o.line, errs[1] = calc.ParseLine(line)
			o.method, errs[2] = peak.ParseMethod(method)
			if err := errors.Join(errors.Join(errs[:]...), o.check(cmd)); err != nil {
				return err
			}
			return o.run(cmd.Context(), env)
		},
	}
	flags := cmd.Flags()
	flags.StringVar(&source, "source", "", "the X-ray source: mono-al, al or mg")
	flags.StringVar(&line, "line", "", "the line, and so the foil: au4f7, ag3d5, culvv or cu2p3")
	flags.StringVar(&method, "method", string(peak.Parabola), "how to locate the peak: parabola, lineshape or chords")
	o.addFlags(cmd)
	return cmd
}

func (o *order) addFlags(cmd *cobra.Command) {
	flags := cmd.Flags()
	flags.StringVar(&o.spec, "instrument", "", "`spec`: "+connect.Usage())
	flags.StringVar(&o.out, "out", "", "save the spectrum in this new `file` (.vms or .csv)")
	flags.BoolVar(&o.survey, "survey", false, "take a survey of the line's foil")
	flags.Float64Var(&o.window.Low, "from", 0, "binding energy at one end of the scan, in `eV`")
	flags.Float64Var(&o.window.High, "to", 0, "binding energy at the other end, in `eV`")
	flags.Float64Var(&o.window.Step, "step", 0, "step in `eV`")
	flags.Float64Var(&o.window.Dwell, "dwell", 0, "`seconds` for each channel")
	addTuningFlags(cmd, &o.settings)
	for _, name := range []string{"instrument", "source", "line"} {
		_ = cmd.MarkFlagRequired(name)
	}
	cmd.MarkFlagsRequiredTogether("from", "to")
}

func addTuningFlags(cmd *cobra.Command, settings *instrument.Settings) {
	flags := cmd.Flags()
	flags.Float64Var(&settings.PassEnergy, "pass-energy", 0, "the analyser's pass energy in `eV`")
	flags.Float64Var(&settings.RetardRatio, "retard-ratio", 0, "the analyser's retard `ratio`, in place of a pass energy")
	cmd.MarkFlagsMutuallyExclusive("pass-energy", "retard-ratio")
}

func checkAboveZero(cmd *cobra.Command, names ...string) error {
	for _, name := range names {
		value, _ := cmd.Flags().GetFloat64(name)
		if cmd.Flags().Changed(name) && (value <= 0 || !calc.Finite(value)) {
			return fmt.Errorf("--%s must be a number above zero", name)
		}
	}
	return nil
}

// check finds what it can before any time is spent on counting.
func (o *order) check(cmd *cobra.Command) error {
	w := &o.window
	if err := checkAboveZero(cmd, "step", "dwell", "pass-energy", "retard-ratio"); err != nil {
		return err
	}
	w.Low, w.High = min(w.Low, w.High), max(w.Low, w.High)
	if cmd.Flags().Changed("from") && (w.Low == w.High || !calc.Finite(w.High-w.Low)) {
		return errors.New("--from and --to must be two different energies")
	}
	if o.out != "" {
		if err := formats.CheckCreate(o.out); err != nil {
			return err
		}
	}
	return connect.Check(o.spec)
}

func (o *order) run(ctx context.Context, env *command.Env) error {
	opened, err := connect.Open(ctx, o.spec, connect.Options{Settings: o.settings, Now: env.Now})
	if err != nil {
		return err
	}
	news := startNotices(env)
	t := &taker{order: o, from: opened, say: news.say}
	spectrum, err := t.take(ctx)
	// The hardware comes first: printing may wait on a dead terminal.
	unsafe := opened.Close()
	news.finish()
	if err != nil {
		if unsafe != nil {
			env.Notice(unsafe.Error())
		}
		return err
	}
	found, unlocated := t.judge(spectrum)
	unsaved := found.save(o.out, spectrum)
	if unlocated != nil {
		if found.File != nil {
			env.Notice("the spectrum is saved in " + o.out)
		}
		return errors.Join(unlocated, unsaved, unsafe)
	}
	return errors.Join(command.Emit(env, found, found.describe(spectrum)), unsaved, unsafe)
}
