package hardware

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"example.com/xpscal/calc"
	"example.com/xpscal/instrument/serve"
	"example.com/xpscal/instrument/sim"
	"example.com/xpscal/ui/internal/command"
)

// rehearsalSpeed is for a simulator given no speed. A device cannot see how long
// a scan will be, so it cannot hurry the long ones as the built-in simulator does.
const rehearsalSpeed = 20

type rehearsal struct {
	source, keys, profile string
	port                  int
	mbar                  float64
	trace                 bool
	quirks                serve.Quirks
}

var (
	analysers  = []string{"prodigy", "peak"}
	usualPorts = map[string]int{"prodigy": 7010, "peak": 8087}
	// flagOwners holds the flags that only some kinds of server take.
	flagOwners = map[string][]string{
		"port": analysers, "rates": analysers, "mirrored": analysers, "min-dwell": analysers,
		"profile": {"rig"}, "mbar": {"gauge"},
	}
)

// Serve is xpscal serve.
func Serve(env *command.Env) *cobra.Command {
	var r rehearsal
	cmd := &cobra.Command{
		Use:   "serve prodigy | peak | rig [PROFILE] | gauge [KIND]",
		Short: "Serve the simulator as a Prodigy, a PEAK, a rig or a gauge, to rehearse with",
		Long: `Put the simulator behind a real protocol, print the spec that connects to it, and
run until Ctrl-C. Use that spec from another terminal.

  prodigy   a Remote In server on this computer's loopback address
  peak      a PEAK manager on this computer's loopback address
  rig       the devices of keithley2400-sr400 (the default) or fug-53220a
  gauge     a tpg (the default), vgc, xgs, gp307 or gp350

A rig and a gauge use pseudo-terminals, which Windows lacks. The server changes
foils by itself: a narrow scan of a reference line mounts that foil, and a survey
sees the last one. What is measured this way is marked as simulated.`,
		Example: `  xpscal serve prodigy
  xpscal serve peak --rates --min-dwell 0.05
  xpscal serve rig fug-53220a --sim offset=0.3,speed=0 --trace
  xpscal serve gauge xgs --mbar 4e-10`,
		Args: cobra.RangeArgs(1, 2),
		RunE: func(cmd *cobra.Command, args []string) error {
			for flag, owners := range flagOwners {
				if cmd.Flags().Changed(flag) && !slices.Contains(owners, args[0]) {
					return fmt.Errorf("--%s is for serve %s", flag, strings.Join(owners, " or "))
				}
			}
			if err := checkAboveZero(cmd, "min-dwell"); err != nil {
				return err
			}
			if !cmd.Flags().Changed("port") {
				r.port = usualPorts[args[0]]
			}
			return r.run(cmd.Context(), env, args[0], append(args, "")[1])
		},
	}
	flags := cmd.Flags()
	flags.StringVar(&r.source, "source", string(calc.MonoAl), "the X-ray source: mono-al, al or mg")
	flags.StringVar(&r.keys, "sim", "", "the simulator's `keys`, as after sim: (default speed=20)")
	flags.IntVar(&r.port, "port", 0, "TCP port; 0 takes any that is free (default 7010 for prodigy, 8087 for peak)")
	flags.BoolVar(&r.quirks.Rates, "rates", false, "send counts per second in place of counts")
	flags.BoolVar(&r.quirks.Mirrored, "mirrored", false, "send the points of each sweep in the opposite order")
	flags.Float64Var(&r.quirks.LeastDwell, "min-dwell", 0, "refuse a dwell of less than so many `seconds`")
	flags.StringVar(&r.profile, "profile", "", "where to write the rig's profile `file` (default: in the data folder)")
	flags.Float64Var(&r.mbar, "mbar", 2e-9, "the gauge's pressure; 0 is switched off")
	flags.BoolVar(&r.trace, "trace", false, "print each request and its reply")
	return cmd
}

func (r *rehearsal) run(ctx context.Context, env *command.Env, kind, model string) error {
	news := startNotices(env)
	defer news.finish()
	options, err := r.options(news)
	if err != nil {
		return err
	}
	server, err := r.start(env, kind, model, options)
	if err != nil {
		return err
	}
	defer server.Close()
	if err := emitText(env, struct {
		Spec string `json:"spec"`
	}{server.Spec}, server.Spec+"\n"); err != nil {
		return err
	}
	usage := fmt.Sprintf("xpscal acquire --source %s --line au4f7 --instrument %s", options.Source, server.Spec)
	if kind == "gauge" {
		usage = "xpscal gauge " + server.Spec
	}
	news.say("serving until Ctrl-C. In another terminal, try\n  " + usage)
	<-ctx.Done()
	return nil
}

func (r *rehearsal) options(news *notices) (options serve.Options, err error) {
	options.Quirks = r.quirks
	if options.Source, err = calc.ParseSource(r.source); err != nil {
		return options, err
	}
	if options.Config, err = sim.ParseConfig(r.keys); options.Config.LongestScan > 0 {
		options.Config.Speed = rehearsalSpeed
	}
	if options.Tell = news.say; r.trace {
		options.Trace = func(request, reply string) { news.say(fmt.Sprintf("%.200q → %.200q", request, reply)) }
	}
	return options, err
}

func (r *rehearsal) start(env *command.Env, kind, model string, options serve.Options) (*serve.Server, error) {
	switch {
	case kind == "prodigy" && model == "":
		return serve.Prodigy(r.port, options)
	case kind == "peak" && model == "":
		return serve.Peak(r.port, options)
	case kind == "rig":
		profile := cmp.Or(r.profile, filepath.Join(env.DataDir, "rehearsal-rig.toml"))
		return serve.Rig(cmp.Or(model, "keithley2400-sr400"), profile, options)
	case kind != "gauge":
		return nil, errors.New("say what to serve: prodigy, peak, rig [PROFILE] or gauge [KIND]")
	case !(r.mbar >= 0 && r.mbar <= 2000):
		return nil, errors.New("--mbar must be from 0 to 2000")
	}
	return serve.Gauge(cmp.Or(model, "tpg"), r.mbar, options)
}
