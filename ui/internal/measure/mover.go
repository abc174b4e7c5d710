package measure

import (
	"errors"
	"fmt"
	"os"
	"time"

	"github.com/spf13/cobra"

	"example.com/xpscal/calc"
	"example.com/xpscal/instrument/mover"
	"example.com/xpscal/sessions"
)

const moverVariable = "XPSCAL_MOVER"

// moverFlags name the sample changer, and say how long a drift study goes on.
type moverFlags struct {
	program string
	timeout seconds
	hours   float64
	// found is nil when there is no sample changer.
	found sessions.Mover
}

// seconds is a flag that takes a number of seconds, or a time with its unit.
type seconds time.Duration

func (s *seconds) String() string { return time.Duration(*s).String() }
func (s *seconds) Type() string   { return "time" }

func (s *seconds) Set(text string) error {
	duration, err := time.ParseDuration(text)
	if err != nil {
		duration, err = time.ParseDuration(text + "s")
	}
	if err != nil || duration <= 0 {
		return errors.New("give a time such as 90s or 5m")
	}
	*s = seconds(duration)
	return nil
}

func (f *moverFlags) add(cmd *cobra.Command, kind sessions.Kind) {
	flags := cmd.Flags()
	f.timeout = seconds(mover.DefaultTimeout)
	flags.StringVar(
		&f.program,
		"mover",
		"",
		"sample changer: a `program` that is run with au, ag or cu (default: $"+moverVariable+")",
	)
	flags.Var(&f.timeout, "mover-timeout", "the longest `time` that one move may take")
	if kind == sessions.KindStudy {
		flags.Float64Var(&f.hours, "hours", 0,
			"with --yes and a sample changer: "+
				"take every pair that falls due within this `number` of hours (default: a working day)")
	}
}

// resolve finds the program before anything is opened. An empty --mover sets the
// environment's aside, and so do files.
func (f *moverFlags) resolve(cmd *cobra.Command, flags *sessionFlags, hasFiles bool) error {
	changed := cmd.Flags().Changed
	program := f.program
	if !changed("mover") && !hasFiles {
		program = os.Getenv(moverVariable)
	}
	const mostHours = 24 * 366
	isUnattended := flags.yes || flags.choices.Finish
	switch {
	case program != "" && hasFiles:
		return errors.New("--mover goes with an instrument that xpscal drives, not with files or --positions")
	case changed("hours") && (program == "" || !isUnattended):
		return errors.New("--hours goes with --yes and --mover, since somebody has to move the foils for each pair")
	case !(f.hours >= 0 && f.hours <= mostHours):
		return fmt.Errorf("--hours is from 0 to %d, not %g", mostHours, f.hours)
	case program == "":
		return nil
	}
	hours := f.hours
	if !changed("hours") && !flags.choices.Finish {
		hours = calc.WorkingDayHours
	}
	flags.choices.Span = time.Duration(hours * float64(time.Hour))
	found, err := mover.Find(program, time.Duration(f.timeout))
	if err != nil && !changed("mover") {
		return fmt.Errorf("%s: %w", moverVariable, err)
	}
	if err != nil {
		return err
	}
	f.found = found
	return nil
}

// equip gives an unattended session its sample changer and its voice.
func (j job) equip(session *sessions.Session) error {
	j.flags.choices.Announce = j.env.Notice
	if j.flags.mover.found == nil {
		return nil
	}
	if session.State().Link.Feed != sessions.FeedLive {
		j.env.Notice("the sample changer is not used, because xpscal does not run the scans itself")
		j.flags.choices.Span = 0
		return nil
	}
	return session.UseMover(j.flags.mover.found)
}
