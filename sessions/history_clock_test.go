package sessions_test

import (
	"errors"
	"slices"
	"strings"
	"testing"
	"time"

	"example.com/xpscal/calc"
	"example.com/xpscal/sessions"
)

var deadBattery = time.Date(2009, 1, 1, 0, 0, 0, 0, time.UTC)

// newHeedlessLab has an operator who answers every query about the clock with yes.
func newHeedlessLab(t *testing.T) *lab {
	l := newLab(t)
	l.QueryClock = func(sessions.ClockDoubt) error { return nil }
	return l
}

func TestALogWithAWrongDateIsNamedAndCanBeWithdrawn(t *testing.T) {
	entries := map[string]func(*lab){
		"a bad check": func(l *lab) { l.logs(sessions.KindCheck, badOffset) },
		"a repair": func(l *lab) {
			_, err := l.RecordRepair(request("", ""), "new lens")
			l.must(err)
		},
	}
	clocks := map[sessions.DoubtCode]time.Time{
		sessions.DoubtBackwardLog: deadBattery,
		sessions.DoubtFutureLog:   newLab(t).now.AddDate(1, 0, 0),
	}
	for what, enter := range entries {
		for code, wrong := range clocks {
			t.Run(what+" "+string(code), func(t *testing.T) {
				l := newHeedlessLab(t)
				l.logs(sessions.KindCheck, goodOffset)
				right := l.now.Add(day)
				l.now = wrong
				enter(l)
				l.now = right

				l.hasFaults(code)
				l.stateIs(l.now, sessions.Unconfirmed)
				l.failsVerify("session 2 is dated " + wrong.Format("2006-01"))
				l.withdraws(2)
				l.hasFaults()
				l.stateIs(l.now, calc.InCalibration)
				l.verifies()
			})
		}
	}
}

func TestALaterCheckMakesUpForAMisdatedCheckButNotForARepair(t *testing.T) {
	l := newLab(t)
	l.logs(sessions.KindCheck, goodOffset)
	right := l.now
	l.now = deadBattery
	l.logs(sessions.KindCheck, badOffset)
	l.now = right
	l.logs(sessions.KindCheck, goodOffset)
	l.stateIs(l.now, calc.InCalibration)

	right = l.now
	l.now = deadBattery
	_, err := l.RecordRepair(request("", ""), "new lens")
	l.must(err)
	l.now = right
	l.logs(sessions.KindCheck, goodOffset)
	l.stateIs(l.now, sessions.Unconfirmed)
}

func TestALogFromTheFutureIsStillNamedWhenItsDateHasCome(t *testing.T) {
	l := newLab(t)
	right := l.now
	l.now = right.AddDate(1, 0, 0)
	l.logs(sessions.KindCheck, goodOffset)
	ahead := l.now
	l.now = right
	l.logs(sessions.KindCheck, badOffset)
	l.now = ahead.Add(day)
	l.hasFaults(sessions.DoubtBackwardLog)
	l.stateIs(l.now, sessions.Unconfirmed)
	l.withdraws(1)
	l.stateIs(l.now, calc.OutOfTolerance)
}

func TestAPairWithAWrongDateInsideAStudyIsNamed(t *testing.T) {
	l := newLab(t)
	l.logs(sessions.KindStudy, goodOffset)
	l.logs(sessions.KindCheck, goodOffset)
	right := l.now
	l.now = deadBattery
	l.addsPair(badOffset)
	l.now = right.Add(day)
	l.hasFaults(sessions.DoubtBackwardLog)
	l.failsVerify("the times in session 1 run backwards")
	l.stateIs(l.now, sessions.Unconfirmed)
}

func TestAClockThatDoesNotFitTheNewestLogIsQueried(t *testing.T) {
	errWrong := errors.New("the clock is wrong")
	for shift, wantQuery := range map[time.Duration]bool{
		-16 * 12 * month: true, -time.Hour: true, -time.Minute: false, 5 * month: false, 12 * month: true,
	} {
		l := newLab(t)
		l.logs(sessions.KindStudy, goodOffset)
		l.now = l.now.Add(shift)
		l.QueryClock = func(doubt sessions.ClockDoubt) error {
			if doubt.Behind() != (shift < 0) || doubt.Session != 1 {
				t.Errorf("%v: %+v", shift, doubt)
			}
			return errWrong
		}
		study, resumeErr := l.Resume(l.history(), 1)
		if resumeErr == nil {
			study.Close()
		}
		another := request(sessions.KindCalibration, sessions.Manual)
		another.Setup.Name = "another"
		begun, newErr := l.Begin(t.Context(), another)
		if newErr == nil {
			begun.Close()
		}
		_, repairErr := l.RecordRepair(request("", ""), "new lens")
		for _, err := range []error{resumeErr, newErr, repairErr} {
			if errors.Is(err, errWrong) != wantQuery {
				t.Errorf("%v: %v", shift, err)
			}
		}
		// The way out stays open.
		l.withdraws(1)
	}
}

func TestTheLogSaysThatItsClockWasQueried(t *testing.T) {
	l := newHeedlessLab(t)
	l.logs(sessions.KindCheck, goodOffset)
	l.now = l.now.AddDate(1, 0, 0)
	log, err := sessions.ReadLog(l.logs(sessions.KindCheck, goodOffset))
	l.must(err)
	isWarning := func(note string) bool { return strings.Contains(note, "clock reads 2026-01-08") }
	if !slices.ContainsFunc(log.State.Notes, isWarning) {
		t.Errorf("the log notes %q", log.State.Notes)
	}
}
