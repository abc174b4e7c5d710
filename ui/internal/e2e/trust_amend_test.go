//go:build unix

package e2e

import (
	"path/filepath"
	"testing"
)

// slipOfS has a good check, and then one with a typing slip that was corrected from.
func slipOfS(t *testing.T) *lab {
	t.Parallel()
	l := newLab(t)
	l.s(0, "check "+newS, l.positions(83.97, 932.63), "--date", ago(10))
	l.s(1, "check --correct post", l.positions(84.97, 932.63))
	return l
}

func TestAWithdrawnCheckIsStillShownWithWhoWhenAndWhy(t *testing.T) {
	l := slipOfS(t)
	l.s(2, "withdraw --session 2").says("give --reason")
	l.s(2, "withdraw --session 9 --reason typo").says("no session 9")
	l.s(0, "withdraw --session 2 --operator Reviewer --reason", "a digit was left out").says("In calibration")
	told := "Session 2 was withdrawn by Reviewer on " + ago(0)[:10] + ": A digit was left out."
	for _, command := range []string{"log", "log 2", "chart", "report --session 2"} {
		l.s(0, command).says(told)
	}
	l.s(0, "report --session 2").says("WITHDRAWN")
	l.s(0, "report").says("session 1")
	l.s(0, "chart --report chart.html")
	if page := l.textOf(filepath.Join(l.dir, "chart.html")); !holds(page, `struck">withdrawn`) {
		t.Error("the chart's row is not struck out")
	}
	l.s(0, "withdraw --session 3 --reason", "it was right after all").says("Unconfirmed")
}

func TestAnAcceptedDoubtIsOnTheRecord(t *testing.T) {
	l := slipOfS(t)
	l.s(2, "check --accept --correct post", l.positions(84.97, 932.63)).says("--accept needs a reason")
	l.s(0, "accept --session 2 --operator Reviewer --reason", "the gain was changed").says("In calibration")
	l.s(0, "report --session 2").says("were accepted by Reviewer", "The gain was changed.", "more than δ apart")

	l = newLab(t)
	l.s(0, "calibrate --source mono-al --delta 0.2 --correct post --accept", "it was still warming up", l.rounds(0, 0.001, 0.004))
	l.s(0, "report").says("The doubts were accepted by tester", "It was still warming up.", "8.8.4")
	l.allAgree("in_calibration")
}

func TestWithdrawingAChangeOfWorkFunctionAsksAboutTheInstrument(t *testing.T) {
	t.Parallel()
	l := newLab(t)
	l.s(0, "check "+newS, l.positions(83.97, 932.63), "--date", ago(10))
	l.s(1, "check --correct work-function", l.positions(84.26, 932.92))
	l.s(0, "withdraw --session 2 --reason wrong").says("taken to stay changed", "Unconfirmed")
	l.s(0, "withdraw --session 3 --reason again")
	screen := l.open("withdraw", "--setup", "s", "--session", "2", "--reason", "wrong").sees("really made on the instrument?")
	screen.press(down, enter).exits(0)
	l.s(0, "status").says("In calibration")
}

func TestASetupIsEditedRenamedAndRetired(t *testing.T) {
	t.Parallel()
	l := newLab(t)
	l.s(0, "check "+newS, l.positions(83.97, 932.63), "--date", ago(60))
	l.s(2, "setup edit").says("changes nothing")
	l.s(0, "setup edit --pass-energy 20").says("Pass energy: changed from “not stated” to “20 eV”")
	l.s(2, "check --pass-energy 40", l.positions(83.97, 932.63)).says("pass energy 20, not 40")
	l.s(0, "setup rename", "Axis PE20")
	l.s(2, "status").says(`is now called "Axis PE20"`)
	l.s(2, "check", l.positions(83.97, 932.63)).says(`is now called "Axis PE20"`)
	l.run(1, "status").says("Axis PE20: Check due")
	l.run(0, "setup", "retire", "--setup", "axis pe20", "--reason", "sold")
	l.run(0, "status").says("Axis PE20: Retired")
	l.run(1, "status", "--setup", "Axis PE20")
	l.run(0, "correct", "284.8", "--date", ago(50))
	l.run(2, "check", "--setup", "Axis PE20", l.positions(83.97, 932.63)).says("was retired")
	l.run(0, "verify")
}

func TestMistakesAreTakenBackOnTheSetupsPage(t *testing.T) {
	l := slipOfS(t)
	const end = "\x1b[F"
	screen := l.open().sees("unconfirmed").press(enter).sees("Put something right")
	screen.press(end, enter).sees("Withdraw a session", "Accept a doubtful").press(enter).sees("doubtful; found out of tolerance")
	screen.press(enter).sees("will no longer count").press("typo", enter).sees("Session 2 was withdrawn", "In calibration")
	screen.press(esc).sees("▶ Withdraw a session").press(down, enter).sees("Pass energy")
	screen.press(down, down, "20", enter).sees("changed from “not stated” to “20 eV”")
	screen.press(esc).sees("▶ Edit the setup").press(down, enter).sees("New name").press("Axis", enter).sees(`from "s" to "Axis"`)
	screen.press(esc).sees("▶ Rename the setup").press(down, enter).sees("Take it out of use").press(" ", enter).sees("Retired")
}

func TestASlipIsQueriedOnScreenAndADoubtCanBeAccepted(t *testing.T) {
	t.Parallel()
	l := newLab(t)
	l.s(0, "check "+newS, l.positions(83.97, 932.63), "--date", ago(10))
	screen := l.open("check", "--setup", "s", "--instrument", "manual")
	screen.walk("Survey of gold")
	screen.press("s").sees("Au 4f7/2").press("84.97", enter).sees("1.000 eV from the last position", "▶ Type it again")
	screen.press(enter).sees("It should lie near").press("83.98", enter).sees("Survey of copper")
	screen.press("s").sees("Cu 2p3/2").press("933.3", enter).sees("▶ Type it again").press(down, enter)
	screen.sees("This measurement is doubtful").press("u").sees("Reason").press("new supply", enter).sees("Out of tolerance")
	screen.press("q").exits(0)
	l.s(0, "log 2").says("The doubts were accepted by tester", "83.980 eV")
}

func TestARecordSaysThatWhatItRestsOnWasWithdrawn(t *testing.T) {
	t.Parallel()
	l := newLab(t)
	l.s(1, "check --correct post "+newS, l.positions(84.46, 933.12), "--date", ago(20))
	l.s(0, "check", l.positions(84.46, 933.12), "--date", ago(10))
	l.s(0, "withdraw --session 1 --reason", "another instrument's table")
	l.s(0, "report").says("Since this session", "Session 1 was withdrawn", "this check found the scale: out of tolerance")
	l.s(0, "log").says("judged today: out of tolerance")
}

func TestASecondSetupIsNeverDroppedInSilence(t *testing.T) {
	l := slipOfS(t)
	for _, command := range []string{"repair lens", "withdraw --session 1 --reason x", "setup edit --lens wide"} {
		l.s(2, command+" --setup other").says("takes one --setup")
	}
	l.run(0, "log", "--setup", "other", "--setup", "s").says(`"other" is left out`)
}
