package measure

import (
	"cmp"
	"context"
	"errors"
	"fmt"

	"github.com/spf13/cobra"

	"example.com/xpscal/calc"
	"example.com/xpscal/instrument/connect"
	"example.com/xpscal/sessions"
	"example.com/xpscal/ui/internal/command"
	"example.com/xpscal/ui/internal/guide"
	"example.com/xpscal/ui/internal/kit"
)

func (j job) guided(ctx context.Context, requests ...sessions.Request) error {
	if !command.HasTerminal() {
		return errors.New("there is no terminal for the screens: give files or --positions, " +
			"or --instrument with --yes (over SSH, use ssh -t)")
	}
	if err := j.request.Setup.CheckStated(); err != nil {
		return err
	}
	g := &guide.Guide{
		Env:     j.env,
		Store:   j.store,
		Choices: j.flags.choices,
		Files:   j.flags.files.Spectra(),
		Mover:   j.flags.mover.found,
	}
	if err := j.env.Open(ctx, j.firstScreen(g, requests)); err != nil || g.Last == nil {
		return err
	}
	outcome := g.Last.State().Outcome
	switch group := g.Last.Group(); {
	case outcome == "" || outcome == sessions.Discarded:
		g.Farewell()
		return nil
	case group != nil:
		return reportGroup(j.env, group)
	}
	return report(j.env, g.Last)
}

func (j job) firstScreen(g *guide.Guide, requests []sessions.Request) kit.Screen {
	switch isSeveral := len(requests) > 1; {
	case isSeveral && j.flags.fresh:
		return g.FreshGroup(requests)
	case isSeveral:
		return g.StartGroup(requests)
	case j.flags.fresh:
		return g.Fresh(requests[0])
	}
	return g.Start(requests[0])
}

// Demo is the demo command.
func Demo(env *command.Env) *cobra.Command {
	var setup sessions.Setup
	var source string
	cmd := &cobra.Command{
		Use:   "demo",
		Short: "Try the whole calibration on a simulated instrument",
		Long: `Open the guided screens on the simulator, with nothing to set up. It takes a few
minutes. Its log is kept apart, and never counts towards a real setup.`,
		Example: `  xpscal demo
  xpscal demo --source mg --instrument sim:jitter=0.05`,
		Args: cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) (err error) {
			spec := setup.Connection.Instrument
			if setup.Source, err = calc.ParseSource(source); err == nil && !connect.Simulated(spec) {
				err = fmt.Errorf("the demo runs on the simulator, not on %q", spec)
			}
			if err := cmp.Or(err, connect.Check(spec), calc.CheckDelta(setup.Delta)); err != nil {
				return err
			}
			if !command.HasTerminal() {
				return command.ErrNoTerminal
			}
			g := &guide.Guide{Env: env, Store: env.Store()}
			err = env.Open(cmd.Context(), g.Demo(setup))
			g.Farewell()
			return err
		},
	}
	cmd.Flags().StringVar(&source, "source", string(calc.MonoAl), "X-ray `source`: mono-al, al or mg")
	cmd.Flags().Float64Var(&setup.Delta, "delta", calc.SuggestedDelta, "tolerance limit δ in `eV`")
	cmd.Flags().
		StringVar(&setup.Connection.Instrument, "instrument", "sim",
			"the simulator's `spec`, to give it faults or change its speed")
	return cmd
}
