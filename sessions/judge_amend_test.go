package sessions_test

import (
	"errors"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"example.com/xpscal/calc"
	"example.com/xpscal/instrument/table"
	"example.com/xpscal/sessions"
)

func TestJudgeForgetsAWithdrawnSessionUntilThatIsWithdrawn(t *testing.T) {
	l := newLab(t)
	l.check(0, 0.1, 0.1, founding, post)
	l.check(10, 0.6, 0.6, post, withDelta(0.25))
	l.check(20, 0.11, 0.11)
	l.stands(21, calc.OutOfTolerance, isLapsed)

	l.withdraw(2)
	standing := l.stands(21, green)
	if l.adds(standing, -0.1); standing.Setup.Delta != 0.2 || standing.Months != 1 || len(l.history().Entries()) != 3 {
		t.Errorf("%+v", standing)
	}
	l.stands(5, green)
	withdrawn := l.history().Timeline()[2]
	if by := withdrawn.Withdrawal; withdrawn.Weight != sessions.Withdrawn || by.By != "tester" || by.Reason != "a mistake" || by.In != 4 {
		t.Errorf("%+v", withdrawn)
	}
	_, err := l.Withdraw(about(time.Time{}), sessions.Withdrawal{Session: 2, Reason: "again"})
	l.refuses(err, "to make it count again, withdraw session 4")

	l.withdraw(4)
	l.stands(21, calc.OutOfTolerance, isLapsed)
	l.withdraw(5)
	l.stands(21, green)
	l.verifies()
}

func TestJudgeCannotUnchangeAWorkFunction(t *testing.T) {
	for _, isUntouched := range []bool{false, true} {
		l := newLab(t)
		l.check(0, 0, 0, founding)
		l.check(10, 0.3, 0.3, workFunction)
		_, err := l.Withdraw(about(time.Time{}), sessions.Withdrawal{Session: 2, Reason: "wrong file", WorkFunctionUntouched: isUntouched})
		l.must(err)
		l.stands(9, green)
		if isUntouched {
			l.stands(11, green)
			continue
		}
		l.stands(11, unconfirmed, isUnconfirmed)
		l.check(12, -0.3, -0.3, post)
		near(t, "months", l.stands(13, green).Months, 1, 0)
		l.stands(9, green)
	}
}

func TestJudgeKeepsTheSetupWhenItsFirstSessionIsWithdrawn(t *testing.T) {
	l := newLab(t)
	l.check(0, 0, 0.7, founding, atPassEnergy(160))
	_, err := l.enter(sessions.KindCheck, on(1), offsets(0, 0), atPassEnergy(20))
	l.refuses(err, "pass energy is 20 eV, but the setup's is 160 eV")
	l.withdraw(1)
	l.check(1, 0, 0, atPassEnergy(20))
	l.check(9, 0, 0, withDelta(0.5))
	if setup := l.stands(2, green).Setup; setup.Delta != 0.2 || setup.PassEnergy != 20 {
		t.Errorf("%+v", setup)
	}
	// Brought back, it is the first to state a pass energy again.
	l.withdraw(2)
	l.stands(2, unconfirmed, isUnconfirmed, isLapsed, isSloped, sessions.DoubtNotThisSetup)
}

func TestWithdrawalsThatCannotBe(t *testing.T) {
	l := newLab(t)
	l.check(0, 0, 0, founding)
	for words, withdrawal := range map[string]sessions.Withdrawal{
		"needs a reason":             {Session: 1, Reason: " "},
		"has no session 2":           {Session: 2, Reason: "why not"},
		"no change of work function": {Session: 1, Reason: "why not", WorkFunctionUntouched: true},
	} {
		_, err := l.Withdraw(about(time.Time{}), withdrawal)
		l.refuses(err, words)
	}
	_, err := l.Accept(about(time.Time{}), 1, "why not")
	l.refuses(err, "no doubt that can be accepted")
	if count := len(l.history().Sessions); count != 1 {
		t.Errorf("%d sessions are stored", count)
	}
}

func TestAWithdrawnSessionIsNotResumedAndOvertakesNone(t *testing.T) {
	l := newLab(t)
	l.check(0, 0, 0, founding)
	unfinished := about(time.Time{})
	unfinished.Kind = sessions.KindCheck
	l.begin(unfinished).Close()
	l.begin(unfinished).Close()
	l.withdraw(3)
	if open := l.history().Open(); len(open) != 1 || open[0].Number != 2 {
		t.Errorf("%+v", open)
	}
}

func TestJudgeCountsWhatAPersonHasAccepted(t *testing.T) {
	l := newLab(t)
	session := l.check(0, 0.1, 0.7, founding, post, accepting)
	if doubts, counts := session.Doubts(); !counts || len(doubts) != 1 || l.history().AcceptanceOf(1).By != "tester" {
		t.Errorf("%+v, %v", doubts, counts)
	}
	l.stands(1, green)

	l.check(10, 0.4, 0.4, post)
	l.stands(11, unconfirmed, isUnconfirmed, isSloped)
	_, err := l.Accept(about(time.Time{}), 2, "the gain was set")
	l.must(err)
	l.adds(l.stands(11, green), -0.4)
	l.withdraw(3)
	l.stands(11, unconfirmed, isUnconfirmed, isSloped)
	l.verifies()
}

func (l *lab) edit(date time.Time, changes sessions.Setup) error {
	_, err := l.EditSetup(about(date), changes, "")
	return err
}

func TestJudgeGoesByAnEditedSetup(t *testing.T) {
	l := newLab(t)
	l.check(0, 0.1, 0.1, founding, withDelta(2), atPassEnergy(20))
	l.stands(1, green)
	l.must(l.edit(on(2), sessions.Setup{Delta: 0.2, Lens: "400 µm"}))
	l.stands(3, calc.Warning, sessions.DoubtWarningLimit)
	if setup := l.stands(1, green).Setup; setup.Delta != 2 || setup.Lens != "400 µm" {
		t.Errorf("%+v", setup)
	}
	for words, changes := range map[string]sessions.Setup{
		"changes nothing":                  {Lens: "400 µm"},
		"pass energy is 20 eV":             {PassEnergy: 40},
		"measured with mono Al":            {Source: calc.Mg},
		"the smallest δ that would work":   {Delta: 0.05},
		"a pass energy of 300 eV is out o": {PassEnergy: 300},
	} {
		l.refuses(l.edit(time.Time{}, changes), words)
	}
	l.check(5, 0, 0)
	l.withdraw(2)
	if setup := l.standing().Setup; setup.Delta != 2 || setup.Lens != "" {
		t.Errorf("after the withdrawal: %+v", setup)
	}
	l.verifies()
}

func TestARenamedSetupKeepsItsLogsAndFreesItsName(t *testing.T) {
	l := newLab(t)
	dir := filepath.Dir(l.check(0, 0, 0, founding).Path())
	l.must(l.edit(time.Time{}, sessions.Setup{Name: " Old lab "}))
	_, err := l.History("lab")
	l.refuses(err, `is now called "Old lab"`)

	l.check(5, 0.3, 0.3, founding)
	old, err := l.History("OLD LAB")
	l.must(err)
	if old.Dir != dir || old.At(on(6)).State != green || len(l.history().Sessions) != 1 {
		t.Errorf("%+v", old)
	}
	l.refuses(l.edit(time.Time{}, sessions.Setup{Name: "old lab"}), "another setup has the name")
	request := sessions.Request{Setup: sessions.Setup{Name: "Old lab"}}
	_, err = l.Withdraw(request, sessions.Withdrawal{Session: 2, Reason: "keep the name"})
	l.refuses(err, `another setup has the name "lab"`)
}

func TestJudgeRetiresASetupFromItsDate(t *testing.T) {
	l := newLab(t)
	l.check(0, 0, 0, founding)
	_, err := l.RetireSetup(about(on(10)), "sold")
	l.must(err)
	l.stands(9, green)
	l.repair(12)
	l.stands(11, sessions.Retired, sessions.DoubtRetired)
	l.stands(13, sessions.Retired, sessions.DoubtRetired, isLapsed)
	_, err = l.enter(sessions.KindCheck, on(11), offsets(0, 0))
	l.refuses(err, "was retired on 2024-01-11; to use it again, withdraw its session 2")
	l.withdraw(2)
	l.stands(11, green)
}

func (l *lab) importRows(rows string, options ...option) (*sessions.Session, error) {
	path := filepath.Join(l.tb.TempDir(), "history.csv")
	l.must(os.WriteFile(path, []byte("Date,Au 4f7/2,Cu 2p3/2,Adjusted,Pass energy\n"+rows), 0o644))
	e := entry{request: about(time.Time{})}
	for _, apply := range options {
		apply(&e)
	}
	session, _, err := l.ImportHistory(e.request, path, table.Options{})
	return session, err
}

func TestJudgeTreatsAnImportedRowAsACheck(t *testing.T) {
	l := newLab(t)
	_, err := l.importRows("2024-01-05,84.46,932.63,,\n2024-01-05,83.46,932.63,,\n", founding)
	if !errors.Is(err, calc.ErrContradiction) {
		t.Errorf("repeats 1 eV apart gave %v", err)
	}
	_, err = l.importRows("2024-01-05,83.97,932.63,,20\n2024-02-05,83.97,932.63,,40\n", founding)
	if !errors.Is(err, sessions.ErrOtherSetup) {
		t.Errorf("two pass energies gave %v", err)
	}
	session, err := l.importRows("2024-01-05,83.97,932.63,,20\n2024-01-15,89.01,932.63,,20\n", founding)
	l.must(err)
	if doubts, counts := session.Doubts(); counts || !strings.HasPrefix(doubts[0].Text, "2024-01-1") {
		t.Errorf("%+v", doubts)
	}
	l.stands(20, unconfirmed, isUnconfirmed, isSloped)
	if rows := l.history().Sheet(); len(rows) != 2 {
		t.Errorf("the export has %d rows, so a doubtful one may come back as sound", len(rows))
	}
	l.verifies()
}

func TestJudgeWantsACheckAfterAnImportedAdjustment(t *testing.T) {
	l := newLab(t)
	l.check(0, 0.1, 0.1, founding, post)
	_, err := l.importRows("2024-01-11 12:00,84.07,932.73,yes,\n")
	l.must(err)
	standing := l.stands(11, unconfirmed, sessions.DoubtAdjusted)
	if !strings.Contains(standing.Doubts[0].Text, "adjusted after the check of") || !standing.Forecast.IsZero() {
		t.Errorf("%+v", standing)
	}
	l.withdraw(2)
	l.stands(11, green)
}

func TestJudgeCountsDriftFromAnImportedAdjustment(t *testing.T) {
	l := newLab(t)
	_, err := l.importRows("2024-01-11 12:00,84.26,932.92,yes,\n2024-01-31 12:00,84.06,932.72,,\n", founding)
	l.must(err)
	standing := l.history().At(on(31))
	if near(t, "days", standing.Months*daysPerMonth, 20*usualRoom/0.1, 1e-4); standing.Trend != nil {
		t.Errorf("an assumed zero fed the trend: %+v", standing.Trend)
	}
}
