package measure

import (
	"github.com/spf13/cobra"

	"example.com/xpscal/sessions"
	"example.com/xpscal/ui/internal/command"
)

const inputsHelp = `
With files or --positions it needs no terminal, and stores nothing unless the
input is whole. With --yes it drives the instrument unattended. Otherwise it
opens the guided screens.

Repeat --setup to measure several pass energies with one load of foils, and
repeat --pass-energy in the same order for those that are new.`

// Calibrate is the calibrate command.
func Calibrate(env *command.Env) *cobra.Command {
	return sessionCommand(env, sessions.KindCalibration, &cobra.Command{
		Use:   "calibrate [FILE[#N]...]",
		Short: "Run the full calibration of a setup",
		Long: `Measure seven rounds of three lines, judge the repeatability and the linearity,
and find the calibration error. Do this for a new setup, and after a repair.
` + inputsHelp + `

Exit status 1 means that σR or ε failed, that the measurements are doubtful, or
that a correction was not confirmed.`,
		Example: `  xpscal calibrate --setup lab --source mono-al --delta 0.1
  xpscal calibrate --setup lab --source mono-al --delta 0.1 --positions rounds.csv
  xpscal calibrate --setup try --source mg --delta 0.2 --instrument sim:speed=0 --yes`,
	})
}

// Check is the check command.
func Check(env *command.Env) *cobra.Command {
	return sessionCommand(env, sessions.KindCheck, &cobra.Command{
		Use:   "check [FILE[#N]...]",
		Short: "Run the routine check of gold and copper",
		Long: `Measure Au 4f7/2 and Cu 2p3/2, and judge the drift against the correction that
was in force. For a setup characterised elsewhere, give --source, --delta,
--sigma-r and --epsilon the first time.
` + inputsHelp + `

Exit status 1 means that the scale was found at the warning limit or beyond,
even if --correct then mended it, or that the measurements are doubtful.`,
		Example: `  xpscal check --setup lab
  xpscal check --setup PE10 --setup PE20 --setup PE40 --mover ./move-foil --yes
  xpscal check --setup lab --correct post gold.vms copper.vms
  xpscal check --setup nap --source mono-al --delta 0.2 --sigma-r 0.02 --epsilon 0.01 foils.vms#28 foils.vms#11`,
	})
}

// Drift is the drift command.
func Drift(env *command.Env) *cobra.Command {
	return sessionCommand(env, sessions.KindStudy, &cobra.Command{
		Use:   "drift [FILE[#N]...]",
		Short: "Study the drift, to find how often to calibrate",
		Long: `Measure gold and copper hourly for a day, then at growing intervals (8.13). The
study stays open across days, and ends in a drift rate and a proposed interval.

With files, --positions or --yes it adds one pair to the open study, or begins
one. With --yes and --mover it waits for each pair of a working day, and takes it.
Otherwise it opens the guided screens.`,
		Example: `  xpscal drift --setup lab
  xpscal drift --setup lab --temperature 21.5 gold.vms copper.vms
  xpscal drift --setup lab --finish`,
	})
}

func sessionCommand(env *command.Env, kind sessions.Kind, cmd *cobra.Command) *cobra.Command {
	flags := new(sessionFlags)
	flags.add(cmd, kind)
	cmd.RunE = func(cmd *cobra.Command, files []string) error {
		if err := flags.mover.resolve(cmd, flags, len(files) > 0 || flags.positions != ""); err != nil {
			return err
		}
		job := job{env: env, store: env.Store(), flags: flags}
		if len(flags.setup.Names()) > 1 {
			return runSeveral(cmd, job, kind, files)
		}
		request, err := flags.request(cmd, kind, files)
		if err != nil {
			return err
		}
		job.request = request
		var session *sessions.Session
		switch {
		case flags.dryRun:
			return job.dryRun(cmd.Context(), files)
		case len(files) > 0 || flags.positions != "":
			session, err = job.fromFiles(cmd.Context(), files)
		case flags.yes || flags.choices.Finish:
			session, err = job.unattended(cmd.Context())
		default:
			return job.guided(cmd.Context(), request)
		}
		if err != nil {
			return err
		}
		return report(env, session)
	}
	return cmd
}
