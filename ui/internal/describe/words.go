// Package describe puts results into words, tables and charts, once for the
// screens, the commands and the report alike. It judges nothing itself.
package describe

import (
	"fmt"
	"math"
	"strconv"
	"strings"
	"time"
	"unicode"
	"unicode/utf8"

	"example.com/xpscal/calc"
	"example.com/xpscal/sessions"
	"example.com/xpscal/ui/internal/look"
)

// SimulatedBanner marks everything that comes from a simulator.
const SimulatedBanner = "SIMULATED: no real instrument was calibrated"

// Banner is SimulatedBanner, or nothing for a real instrument.
func Banner(simulated bool) string {
	if simulated {
		return SimulatedBanner
	}
	return ""
}

// Signed is an energy to the meV with its sign, and never "-0.000".
func Signed(energy float64) string { return signed(energy, 3) }

func signed(value float64, decimals int) string {
	if !isNegative(value, decimals) {
		value = math.Abs(value)
	}
	return fmt.Sprintf("%+.*f", decimals, value)
}

// isNegative is false for a value that is shown as zero.
func isNegative(value float64, decimals int) bool {
	shown, _ := strconv.ParseFloat(strconv.FormatFloat(value, 'f', decimals, 64), 64)
	return shown < 0
}

// Delta is a tolerance limit with the decimals that it needs.
func Delta(delta float64) string {
	if text := fmt.Sprintf("%.2f", delta); math.Abs(delta*100-math.Round(delta*100)) < 1e-9 {
		return text
	}
	return fmt.Sprintf("%.6g", delta)
}

// Date is a day in the computer's time zone.
func Date(t time.Time) string { return t.Local().Format(time.DateOnly) }

// Moment is a time to the minute, with its zone.
func Moment(t time.Time) string { return t.Local().Format("2006-01-02 15:04 MST") }

// Months is an interval, in days when it is short.
func Months(months float64) string {
	switch days := months * calc.DaysPerMonth; {
	case months <= 0:
		return "none"
	case months > 120:
		return "over 10 years"
	case days < 2:
		return Count(int(math.Round(days*24)), "hour")
	case months < 1:
		return fmt.Sprintf("%.2f months (%.0f days)", months, days)
	}
	return fmt.Sprintf("%.2f months", months)
}

// Sentence gives a phrase its capital and its full stop.
func Sentence(phrase string) string {
	if phrase = Capital(phrase); phrase == "" || strings.ContainsAny(phrase[len(phrase)-1:], ".?!") {
		return phrase
	}
	return phrase + "."
}

// Capital raises a phrase's first letter, unless it is a symbol such as σ.
func Capital(phrase string) string {
	if first, size := utf8.DecodeRuneInString(phrase); first <= unicode.MaxASCII {
		return string(unicode.ToUpper(first)) + phrase[size:]
	}
	return phrase
}

// List joins words as in "gold, copper and silver".
func List(words []string) string {
	if len(words) < 2 {
		return strings.Join(words, "")
	}
	return strings.Join(words[:len(words)-1], ", ") + " and " + words[len(words)-1]
}

// Lines names lines in a List.
func Lines(lines []calc.Line) string {
	names := make([]string, len(lines))
	for i, line := range lines {
		names[i] = line.Name()
	}
	return List(names)
}

// State is a setup's state in words, with its tone.
func State(state calc.State) (string, look.Tone) {
	switch state {
	case calc.InCalibration:
		return "in calibration", look.Good
	case calc.Warning:
		return "warning: recalibrate", look.Caution
	case calc.OutOfTolerance:
		return "out of tolerance", look.Bad
	case sessions.Due:
		return "check due", look.Caution
	case sessions.Unfit:
		return "failed σR or ε", look.Bad
	case sessions.InDoubt:
		return "in doubt", look.Caution
	case sessions.Damaged:
		return "log damaged", look.Bad
	case sessions.Unconfirmed:
		return "unconfirmed", look.Bad
	case sessions.Retired:
		return "retired", look.Caution
	}
	return "not calibrated", look.Caution
}

// Kind names a kind of session.
func Kind(kind sessions.Kind) string {
	switch kind {
	case sessions.KindCalibration:
		return "full calibration"
	case sessions.KindCheck:
		return "routine check"
	case sessions.KindStudy:
		return "drift study"
	case sessions.KindRepair:
		return "repair or move"
	case sessions.KindHistory:
		return "imported history"
	case sessions.KindInterval:
		return "change of interval"
	case sessions.KindLinearity:
		return "extra linearity points"
	case sessions.KindWithdrawal:
		return "withdrawal"
	case sessions.KindLoss:
		return "record of a lost log"
	case sessions.KindAcceptance:
		return "acceptance of doubts"
	case sessions.KindSetup:
		return "change of setup"
	}
	return "unreadable log"
}

// Outcome says in a few words how a session went.
func Outcome(session sessions.Summary) (string, look.Tone) {
	switch {
	case session.Unreadable:
		return "cannot be read here", look.Bad
	case session.Damage != "":
		return "damaged", look.Bad
	case session.Outcome == "":
		return "unfinished, at " + session.Stopped, look.Caution
	case session.Outcome == sessions.Discarded:
		return "discarded", look.Faint
	case session.Withdrawal != nil:
		return fmt.Sprintf("withdraws session %d", session.Withdrawal.Session), look.Plain
	case session.Acceptance != nil:
		return fmt.Sprintf("accepts session %d", session.Acceptance.Session), look.Plain
	case session.Outcome == sessions.Failed:
		return State(sessions.Unfit)
	case session.Outcome == sessions.Unclean:
		return "stopped: a foil was not clean", look.Bad
	case session.Outcome == sessions.Complete && session.Kind == sessions.KindLinearity:
		return "recorded", look.Plain
	case session.Outcome == sessions.Complete && session.Kind == sessions.KindCheck:
		words, tone := State(session.Finding())
		if session.Finding() == calc.Warning {
			// The order to recalibrate is for today's state alone.
			words = "warning"
		}
		return "found " + words, tone
	}
	return string(session.Outcome), look.Plain
}

// Setup is a setup in one short line.
func Setup(setup sessions.Setup) string {
	return fmt.Sprintf("%s · %s · δ %s eV", setup.Name, setup.Source.Name(), Delta(setup.Delta))
}

// Name is a setup's name, marked when it is simulated.
func Name(history sessions.History) string { return Marked(history.Name(), history.Simulated) }

// Marked is a name for a title, which stays in view when the banner has scrolled away.
func Marked(name string, simulated bool) string {
	if simulated {
		return name + " (simulated)"
	}
	return name
}

// Running says who is running a session, and where it stands.
func Running(presence sessions.Presence) string {
	return fmt.Sprintf("running now, by %s, at %s", presence.Operator, presence.Step)
}

// Count is "1 check" or "3 checks".
func Count(n int, thing string) string {
	if n != 1 {
		thing += "s"
	}
	return fmt.Sprintf("%d %s", n, thing)
}

// TakeOver says how to get a running session back from a login that was lost.
func TakeOver(presence sessions.Presence) string {
	return fmt.Sprintf("Watching does not disturb it. If that login is lost and you must take over, "+
		"end process %d on %s; no finished scan is lost.", presence.Process, presence.Host)
}

// Operators says who ran a session, and from when each later one did.
func Operators(state sessions.State) string {
	text := state.Header.Operator
	for _, handover := range state.Handovers {
		text += fmt.Sprintf("; %s from %s", handover.Operator, Moment(handover.Time))
	}
	return text
}
