package hardware

import (
	"context"
	"errors"

	"github.com/spf13/cobra"

	"example.com/xpscal/calc"
	"example.com/xpscal/instrument"
	"example.com/xpscal/instrument/connect"
	"example.com/xpscal/instrument/firstuse"
	"example.com/xpscal/instrument/formats"
	"example.com/xpscal/instrument/newfile"
	"example.com/xpscal/sessions"
	"example.com/xpscal/ui/internal/command"
	"example.com/xpscal/ui/internal/connection"
	"example.com/xpscal/ui/internal/document"
	"example.com/xpscal/ui/internal/input"
)

// trial is what first-use is asked for.
type trial struct {
	request               firstuse.Request
	source, export, trace string
	// setup, when not empty, gives the settings and keeps what is learnt.
	setup   string
	history sessions.History
	reading input.Flags
}

// FirstUse is xpscal first-use.
func FirstUse(env *command.Env) *cobra.Command {
	var t trial
	cmd := &cobra.Command{
		Use:   "first-use --instrument SPEC --source S | --setup NAME",
		Short: "Test that xpscal reads a live instrument correctly",
		Long: `Put the gold foil in place and switch the X-rays on. In up to two minutes the test
finds the least dwell, tells counts from rates, checks the direction of the axis,
and goes to the safe state. It prints the connection with what it has learnt.

With --export, it also checks that xpscal and the instrument's own software have
one energy scale. Scan Au 4f there first, at the same pass energy, and export it.

With --setup, it tests that setup's connection and stores what it has learnt there.

The exit status is 1 when a check fails, or when the connection needed correcting.`,
		Example: `  xpscal first-use --instrument prodigy:lab-pc --source mono-al --export au.xy
  xpscal first-use --instrument sim:speed=0 --source mono-al --trace trace.txt`,
		Args: cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			if err := t.prepare(cmd, env); err != nil {
				return err
			}
			return t.run(cmd.Context(), env)
		},
	}
	flags := cmd.Flags()
	flags.StringVar(&t.request.Spec, "instrument", "", "the `spec` of an instrument whose scans xpscal runs")
	flags.StringVar(&t.source, "source", "", "the X-ray source: mono-al, al or mg")
	addTuningFlags(cmd, &t.request.Settings)
	flags.StringVar(&t.export, "export", "", "a `file` of Au 4f from the instrument's own software, to compare with")
	flags.StringVar(&t.trace, "trace", "", "save all that passes to and from the instrument in this new text `file`")
	t.reading.AddSpectra(cmd)
	flags.StringVar(&t.setup, "setup", "", "test with the settings of the setup of this `name`, and store the result there")
	cmd.MarkFlagsOneRequired("instrument", "setup")
	cmd.MarkFlagsOneRequired("source", "setup")
	for _, setting := range []string{"source", "pass-energy", "retard-ratio"} {
		cmd.MarkFlagsMutuallyExclusive("setup", setting)
	}
	return cmd
}

// prepare finds what it can before any time is spent on counting.
func (t *trial) prepare(cmd *cobra.Command, env *command.Env) (err error) {
	if t.setup != "" {
		err = t.takeSetup(env)
	} else {
		t.request.Settings.Source, err = calc.ParseSource(t.source)
	}
	if err != nil {
		return err
	}
	if err := checkAboveZero(cmd, "pass-energy", "retard-ratio"); err != nil {
		return err
	}
	if t.trace != "" {
		if err := newfile.Check(t.trace); err != nil {
			return err
		}
	}
	if t.export != "" {
		if t.request.Export, err = formats.Load(t.export, t.reading.Spectra()); err != nil {
			return err
		}
	}
	return connect.Check(t.request.Spec)
}

func (t *trial) run(ctx context.Context, env *command.Env) error {
	news := startNotices(env)
	t.request.Say = news.say
	result, fault := firstuse.Run(ctx, t.request)
	news.finish()
	var unsaved error
	if t.trace != "" {
		if unsaved = connection.SaveTrace(t.trace, result); unsaved == nil {
			env.Notice("the trace is saved in " + t.trace)
		}
	}
	if fault != nil {
		return errors.Join(toldIfUnsafe(env, fault), unsaved)
	}
	doc := connection.DescribeFirstUse(result, nil)
	kept, unstored := t.keep(env, result)
	if kept != "" {
		doc.Add(document.Paragraph(kept))
	}
	if err := errors.Join(command.Emit(env, result, doc), unsaved, unstored); err != nil {
		return err
	}
	return command.Judge(!result.Has(firstuse.Failed) && !result.Has(firstuse.Corrected))
}

// toldIfUnsafe says at once that hardware may be live, since a signal's own
// message would hide that.
func toldIfUnsafe(env *command.Env, fault error) error {
	if errors.Is(fault, context.Canceled) && errors.Is(fault, instrument.ErrNotSafe) {
		env.Notice(fault.Error())
	}
	return fault
}
