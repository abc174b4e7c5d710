package records

import (
	"cmp"
	"errors"

	"github.com/spf13/cobra"

	"example.com/xpscal/calc/peak"
	"example.com/xpscal/sessions"
	"example.com/xpscal/ui/internal/command"
	"example.com/xpscal/ui/internal/describe"
	"example.com/xpscal/ui/internal/document"
	"example.com/xpscal/ui/internal/records/internal/ledger"
	"example.com/xpscal/ui/internal/setupflags"
)

func setupCommand(env *command.Env) *cobra.Command {
	cmd := &cobra.Command{
		Use:   "setup",
		Short: "Edit, rename or retire a setup",
		Long:  "Each change is a session of its own in the setup's log, and can be withdrawn.",
		Example: "  xpscal setup edit --setup K-Alpha --pass-energy 20\n" +
			"  xpscal setup rename --setup K-Alpha \"K-Alpha PE20\"",
		Args: cobra.NoArgs,
		RunE: func(*cobra.Command, []string) error {
			return errors.New("say setup edit, setup rename or setup retire; xpscal status lists the setups")
		},
	}
	cmd.AddCommand(editCommand(env), renameCommand(env), retireCommand(env))
	return cmd
}

// changeFlags are what the three commands share.
type changeFlags struct {
	setupflags.Flags
	simulated bool
	reason    string
}

func (f *changeFlags) add(cmd *cobra.Command) {
	f.Add(cmd)
	f.AllowSeveral(cmd)
	cmd.Flags().BoolVar(&f.simulated, "simulated", false, "take the simulated setup, where a real one has the same name")
	cmd.Flags().StringVar(&f.reason, "reason", "", "why, as `text` for the record")
}

// request names the setup. changes holds the settings that the flags give.
func (f *changeFlags) request(cmd *cobra.Command) (request sessions.Request, changes sessions.Setup, err error) {
	request, err = f.Request(cmd)
	err = cmp.Or(err, f.CheckOne())
	changes = request.Setup
	changes.Name = ""
	request.Setup = sessions.Setup{Name: request.Setup.Name}
	request.Simulated = f.simulated
	if err == nil && request.Setup.Name == "" {
		err = errors.New("name the setup with --setup")
	}
	return request, changes, err
}

func editCommand(env *command.Env) *cobra.Command {
	var flags changeFlags
	var method string
	cmd := &cobra.Command{
		Use:   "edit",
		Short: "Put right what was left unstated or mistyped",
		Long: `Changes what the setup says about itself. Settings hold for all its dates, and are
refused if a stored spectrum contradicts them: other settings need a setup of
their own. A new δ, σR or ε holds from now, or from --date.

--spectrometer joins the setup to the others of that instrument, and
--spectrometer none takes it off again.`,
		Example: `  xpscal setup edit --setup K-Alpha --pass-energy 20 --lens "400 µm spot"
  xpscal setup edit --setup K-Alpha --delta 0.2 --reason "2 was typed for 0.2" --date 2026-01-05`,
		Args: cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			request, changes, err := flags.request(cmd)
			if err == nil && method != "" {
				changes.Method, err = peak.ParseMethod(method)
			}
			if err != nil {
				return err
			}
			session, err := ledger.Store(env).EditSetup(request, changes, flags.reason)
			return emitChange(env, session, err)
		},
	}
	flags.add(cmd)
	flags.AddSettings(cmd)
	flags.AddPrecision(cmd)
	flags.AddDate(cmd, "from when a new δ, σR or ε holds (default: now)")
	cmd.Flags().StringVar(&method, "method", "", "how to locate peaks from now on: parabola, lineshape or chords")
	return cmd
}

func renameCommand(env *command.Env) *cobra.Command {
	var flags changeFlags
	var name string
	cmd := &cobra.Command{
		Use:     "rename NEW-NAME",
		Short:   "Give a setup another name",
		Long:    "The setup keeps its logs and its folder. Its old name is free for another setup.",
		Example: `  xpscal setup rename --setup K-Alpha "K-Alpha PE20"`,
		Args:    cobra.MaximumNArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			request, changes, err := flags.request(cmd)
			if err != nil {
				return err
			}
			if (len(args) == 1) == (name != "") {
				return errors.New("give the new name once, in quotes if it has spaces")
			}
			changes.Name = cmp.Or(append(args, name)...)
			session, err := ledger.Store(env).EditSetup(request, changes, flags.reason)
			return emitChange(env, session, err)
		},
	}
	flags.add(cmd)
	cmd.Flags().StringVar(&name, "to", "", "the new `name`, in place of the argument")
	return cmd
}

func retireCommand(env *command.Env) *cobra.Command {
	var flags changeFlags
	cmd := &cobra.Command{
		Use:   "retire",
		Short: "Take a setup out of use",
		Long: `A retired setup asks for no more checks, and does not set the exit status of
xpscal status. Its records stay, and earlier spectra can still be corrected.`,
		Example: `  xpscal setup retire --setup "Axis PE40" --reason "the instrument was sold"`,
		Args:    cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			request, _, err := flags.request(cmd)
			if err != nil {
				return err
			}
			session, err := ledger.Store(env).RetireSetup(request, flags.reason)
			return emitChange(env, session, err)
		},
	}
	flags.add(cmd)
	flags.AddDate(cmd, "when it went out of use (default: now)")
	return cmd
}

func emitChange(env *command.Env, session *sessions.Session, err error) error {
	if err != nil {
		return withReasonFlag(err)
	}
	r, doc := changeOf(session)
	return command.Emit(env, r, doc)
}

func changeOf(session *sessions.Session) (recorded, document.Document) {
	return recordedOf(session, "Setup changed", describe.SetupChange(session.State()))
}
