package sessions

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"math"
	"os"
	"slices"
	"time"
)

// Fault is something that is wrong with one of a setup's logs.
type Fault struct {
	Code DoubtCode
	// Session is the one concerned, the last of several, or 0.
	Session int
	// Cure is empty when that of the code serves.
	Text, Cure string
	// From is the earliest moment that the log can bear on. It is zero when any can be.
	From time.Time

	// first is the first of several missing sessions.
	first int
	// through is the last session whose check cannot make up for the fault, if that is not Session.
	through int
}

// untilMended is the through of a fault that no check makes up for.
const untilMended = math.MaxInt

// Faults lists what is wrong with the logs, for the judge to weigh. It reads no file.
func (h History) Faults() []Fault {
	faults := slices.Clip(h.faults)
	if h.store == nil {
		faults = append(faults, h.plainFaults()...)
	}
	return append(faults, h.clockFaults()...)
}

// plainFaults are those of a history that was put together, not read from a folder.
func (h History) plainFaults() []Fault {
	var faults []Fault
	for i := range h.Sessions {
		if session := &h.Sessions[i]; session.Damage != "" && !h.isLost(session.Number) {
			faults = append(faults, damagedLog(*session))
		}
	}
	for _, number := range h.Missing() {
		if !h.isLost(number) {
			faults = append(faults, missingLogs(number, number))
		}
	}
	return faults
}

func damagedLog(session Summary) Fault {
	return Fault{
		Code:    DoubtDamagedLog,
		Session: session.Number,
		Text:    fmt.Sprintf("the log of session %d is damaged: %s", session.Number, session.Damage),
		From:    session.links.Since,
	}
}

func missingLogs(first, last int) Fault {
	return Fault{
		Code:    DoubtMissingLog,
		Session: last,
		Text:    theLogsAre(first, last) + " missing, and may have held a correction or a repair",
		first:   first,
	}
}

func theLogsAre(first, last int) string {
	if first == last {
		return fmt.Sprintf("the log of session %d is", first)
	}
	return fmt.Sprintf("the logs of sessions %d to %d are", first, last)
}

func unreadableLog(number int, cause error) Fault {
	fault := Fault{
		Code:    DoubtUnreadableLog,
		Session: number,
		Text:    fmt.Sprintf("a log cannot be read here, though it may be whole: %v", cause),
		through: untilMended,
	}
	if errors.Is(cause, errLaterFormat) {
		fault.Cure = "Upgrade xpscal on this computer."
	} else if errors.Is(cause, fs.ErrPermission) {
		fault.Cure = "To mend that, " + accessCure() + "."
	}
	return fault
}

func (f Fault) firstSession() int { return cmp.Or(f.first, f.Session) }

func (f Fault) isAbout(number int) bool { return f.firstSession() <= number && number <= f.Session }

// bearsOn reports whether the log may hold something from before a moment, and
// after the check that the moment rests on. That check may be nil.
func (f Fault) bearsOn(moment time.Time, check *Fact) bool {
	if f.From.After(moment) {
		return false
	}
	return check == nil || check.Session <= max(f.Session, f.through) || check.Time.Before(f.From)
}

// isDamage is false for a fault that leaves every line whole.
func (f Fault) isDamage() bool {
	return !slices.Contains([]DoubtCode{DoubtUnreadableLog, DoubtFutureLog, DoubtBackwardLog}, f.Code)
}

// spoilsLog reports whether a log that reads whole is still not to be relied on.
func (f Fault) spoilsLog() bool {
	return f.Code == DoubtCutLog || f.Code == DoubtForkedLog || f.Code == DoubtLostLog
}

// doubt is the fault with its treatment, and with the cure of its code if it has none of its own.
func (f Fault) doubt() Doubt {
	doubt := f.Code.raise("%s", f.Text).about(f.Session)
	doubt.Cure = cmp.Or(f.Cure, doubt.Cure)
	return doubt
}

func (f Fault) withCure() string { return f.Text + ". " + f.doubt().Cure }

func (h History) has(code DoubtCode, number int) bool {
	return slices.ContainsFunc(h.faults, func(fault Fault) bool { return fault.Code == code && fault.isAbout(number) })
}

func (h History) isLost(number int) bool { return h.has(DoubtLostLog, number) }

// checkReadable refuses to add to a setup while one of its logs cannot be read,
// since the new lines would rest on a guess.
func (h History) checkReadable() error {
	refuse := func(fault Fault) error {
		return fmt.Errorf("nothing can be added to the setup %q while %s", h.Name(), fault.withCure())
	}
	for _, fault := range h.faults {
		if fault.Code == DoubtUnreadableLog {
			return refuse(fault)
		}
	}
	// The index may have been made by a login that can read more.
	for i := range h.Sessions {
		file, err := os.Open(h.Path(h.Sessions[i]))
		if err != nil {
			return refuse(unreadableLog(h.Sessions[i].Number, err))
		}
		_ = file.Close()
	}
	return nil
}

// HasLogToMend reports whether the state waits for a log to be restored, sorted
// out or withdrawn. A loss that is on the record waits only for a check.
func (s Standing) HasLogToMend() bool {
	return slices.ContainsFunc(s.Doubts, func(doubt Doubt) bool {
		return doubt.Grave && doubt.Is(DoubtDamagedLog, DoubtMissingLog, DoubtCutLog, DoubtForkedLog,
			DoubtUnreadableLog, DoubtFutureLog, DoubtBackwardLog)
	})
}

func (h History) damage() []string {
	var damage []string
	for i := range h.Sessions {
		if text := h.Sessions[i].Damage; text != "" {
			damage = append(damage, text)
		}
	}
	return damage
}
