// Package cli is the command line of xpscal.
package cli

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/signal"
	"runtime"
	"syscall"
	"time"

	"github.com/inconshreveable/mousetrap"
	"github.com/spf13/cobra"

	"example.com/xpscal/instrument"
	"example.com/xpscal/sessions"
	"example.com/xpscal/ui/internal/command"
	"example.com/xpscal/ui/internal/guide"
	"example.com/xpscal/ui/internal/home"
)

// The exit statuses.
const (
	exitGood    = 0
	exitVerdict = 1
	exitFault   = 2
)

// Main runs the program with the given arguments and returns its exit status.
func Main(args []string) int {
	// On Windows, closing the console arrives as SIGTERM.
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM, syscall.SIGHUP)
	defer stop()
	env := &command.Env{
		Stdout:      os.Stdout,
		Stderr:      os.Stderr,
		Now:         time.Now,
		Interrupted: ctx.Done(),
		Operator:    sessions.DefaultOperator(),
		Look:        detectLook(),
		Width:       detectWidth(),
	}
	root := newRoot(env)
	root.SetArgs(args)
	err := root.ExecuteContext(ctx)
	if unsafe := env.Unsafe(); unsafe != nil {
		// Live hardware outweighs any verdict, and is the last thing said.
		if err == nil || errors.Is(err, command.ErrVerdict) {
			err = unsafe
		} else if !errors.Is(err, instrument.ErrNotSafe) || errors.Is(err, context.Canceled) {
			defer env.Notice(unsafe.Error())
		}
	}
	switch {
	case err == nil:
		return exitGood
	case errors.Is(err, command.ErrVerdict):
		return exitVerdict
	case errors.Is(err, command.ErrStopped):
		env.Notice(command.ErrStopped.Error())
	case errors.Is(err, context.Canceled):
		env.Notice("stopped by a signal")
	default:
		env.Notice(withAdvice(err))
	}
	if len(args) == 0 && mousetrap.StartedByExplorer() {
		// The window of a double click closes with the program, and takes the message with it.
		env.Notice("press Enter to close this window")
		_, _ = env.ReadLine()
	}
	return exitFault
}

func newRoot(env *command.Env) *cobra.Command {
	// With its text left in place, cobra refuses a double click in Explorer.
	cobra.MousetrapHelpText = ""
	root := &cobra.Command{
		Use: "xpscal",
		Long: `xpscal calibrates the binding-energy scale of an XPS instrument by ASTM E2108 and
ISO 15472, and keeps the records. Without a command it opens the home screen.

Exit status: 0 done; 1 done, but a verdict is bad; 2 bad input, or a fault.`,
		Example:       "  xpscal demo\n  xpscal\n  xpscal help calibrate",
		Version:       sessions.Version(),
		SilenceUsage:  true,
		SilenceErrors: true,
		RunE: func(cmd *cobra.Command, _ []string) error {
			g := &guide.Guide{Env: env, Store: env.Store()}
			err := env.Open(cmd.Context(), home.Screen(g, tools(env)))
			g.Farewell()
			return err
		},
		PersistentPreRunE: func(cmd *cobra.Command, _ []string) error {
			// Most commands have no such flag.
			env.Unattended, _ = cmd.Flags().GetBool("yes")
			return findDataDir(env)
		},
	}
	root.SetVersionTemplate("xpscal {{.Version}}\n")
	root.SetFlagErrorFunc(func(cmd *cobra.Command, err error) error {
		return fmt.Errorf("%w; %s --help lists the flags", err, cmd.CommandPath())
	})
	flags := root.PersistentFlags()
	flags.StringVar(&env.DataDir, "data", "", "`folder` for setups and logs (default: $XPSCAL_DATA, or your data folder)")
	flags.BoolVar(&env.JSON, "json", false, "print one JSON object")
	flags.BoolVar(&env.Look.ASCII, "ascii", env.Look.ASCII, "use ASCII alone (the default outside a UTF-8 locale)")
	flags.BoolVar(&env.Look.NoBell, "no-bell", env.Look.NoBell, "never ring the terminal's bell (or set $XPSCAL_NO_BELL)")
	flags.BoolVar(&env.ClockIsRight, "clock-is-right", false, "go on although the clock does not fit the newest log")
	addCommands(root, env)
	if runtime.GOOS == "windows" {
		takeWildcards(root)
	}
	return root
}
