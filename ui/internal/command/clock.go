package command

import (
	"errors"
	"fmt"
	"os"
	"strings"

	"github.com/charmbracelet/x/ansi"
	"github.com/charmbracelet/x/term"

	"example.com/xpscal/sessions"
)

// queryClock decides whether work goes on under a clock that does not fit the logs.
func (e *Env) queryClock(doubt sessions.ClockDoubt) error {
	switch {
	case e.ClockIsRight:
		return nil
	case e.onScreens.Load():
		return e.queryOnScreen(doubt)
	case !e.Unattended && term.IsTerminal(os.Stdin.Fd()) && isTerminal(e.Stderr):
		return e.queryAtPrompt(doubt)
	case doubt.Behind():
		return clockRefusal(doubt, "add --clock-is-right")
	}
	// Instruments do stand idle for months, and a script must not fail for that.
	e.Notice(doubt.String() + ". If the clock is wrong, set it, withdraw this session and enter it again.")
	return nil
}

// queryOnScreen refuses once for each log that the clock does not fit. Every
// screen can show an error, and lets the operator try again.
func (e *Env) queryOnScreen(doubt sessions.ClockDoubt) error {
	if _, wasShown := e.clockQueries.LoadOrStore(doubt.Newest.UnixNano(), true); wasShown {
		return nil
	}
	return clockRefusal(doubt, "do this again, and xpscal will go on")
}

func (e *Env) queryAtPrompt(doubt sessions.ClockDoubt) error {
	e.Notice(ansi.Wordwrap(doubt.String()+".", e.Width-len("xpscal: "), ""))
	fmt.Fprint(e.Stderr, "Is the clock right? Type yes to go on, or press Enter to stop: ")
	reply, err := e.ReadLine()
	if err != nil {
		return err
	}
	if strings.EqualFold(reply, "yes") || strings.EqualFold(reply, "y") {
		return nil
	}
	return errors.New("nothing was stored. Set this computer's clock, and run the command again")
}

func clockRefusal(doubt sessions.ClockDoubt, goOn string) error {
	if doubt.Behind() {
		goOn = fmt.Sprintf("withdraw session %d, whose date is then wrong, or %s", doubt.Session, goOn)
	}
	return fmt.Errorf("%s. If the clock is wrong, set it first. If it is right, %s", doubt, goOn)
}
