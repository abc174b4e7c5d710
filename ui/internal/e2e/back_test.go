//go:build unix

package e2e

import (
	"slices"
	"testing"

	"example.com/xpscal/sessions"
)

func typedCheck(setup string, more ...string) []string {
	return append([]string{
		"check", "--setup", setup, "--source", "mono-al", "--delta", "0.2", "--sigma-r", "0.01", "--epsilon", "0.01",
	}, more...)
}

func TestEscStepsBackUntilSomethingIsMeasured(t *testing.T) {
	t.Parallel()
	l := newLab(t)
	screen := l.open(calibration("lab", "sim:speed=0")...)
	screen.walk("Survey of gold")
	screen.press("s").sees("Survey of copper").press(esc).sees("Survey of gold")
	screen.press(esc).sees("Clean the foils").press(esc).sees("Mount the foils")
	screen.walk("Survey of copper")
	screen.press(esc).sees("Esc cannot go back over a scan").press(enter).sees("The gold is clean")
	if deviations := l.onlyLog().Deviations; len(deviations) > 0 {
		t.Errorf("the survey was taken after all, and yet: %+v", deviations)
	}
	l.run(0, "log", "--setup", "lab", "1").says("Went back")
	l.run(0, "verify")
}

func TestEndingAsFailedCanBeReconsidered(t *testing.T) {
	t.Parallel()
	l := newLab(t)
	screen := l.open(calibration("bowed", "sim:speed=0,bow=0.08")...)
	screen.walk("Linearity fails")
	screen.press("x").sees("Ended without a calibration", "esc reconsider")
	screen.press(esc).sees("Take this session up again?").press(enter).sees("Ended without a calibration")
	screen.press(esc).sees("Take this session up again?").press(down, enter).sees("Linearity fails")
	screen.press("d").sees("Tolerance δ").press(enter)
	screen.walk("Finished, and saved")
	screen.press(enter).exits(0)
	l.run(0, "verify")
}

func TestAnAdoptedCorrectionCanBeReconsidered(t *testing.T) {
	t.Parallel()
	l := newLab(t)
	screen := l.open(typedCheck("lab", "--instrument", "manual")...)
	screen.walk("Survey of gold")
	screen.press(paste("84.031\t932.692\r")).sees("Nothing is stored yet").press(enter)
	screen.walk("Choose how to correct")
	screen.press("1").sees("enter it is changed").press(enter).sees("Confirming", "esc reconsider")
	screen.press(esc).sees("Is it in fact at its old value?").press(down, enter).sees("enter it is changed")
	screen.press(esc).sees("Choose how to correct").press("2").sees("Confirming")
	if corrections := l.onlyLog().Corrections; len(corrections) != 1 || corrections[0].TouchesInstrument() {
		t.Errorf("%+v", corrections)
	}
	l.run(0, "verify")
}

func TestASessionOpenedByMistakeIsDiscarded(t *testing.T) {
	t.Parallel()
	l := newLab(t)
	screen := l.open(calibration("typo", "manual")...).sees("Get the reference foils")
	screen.press(esc).sees("Nothing has been measured yet").press(down, down, enter).exits(0)
	if outcome := l.onlyLog().Outcome; outcome != sessions.Discarded {
		t.Errorf("the outcome is %q", outcome)
	}
	l.open().sees("There are no setups yet")
}

func TestEachScanIsCreditedToWhoeverResumed(t *testing.T) {
	t.Parallel()
	l := newLab(t)
	screen := l.open(calibration("lab", "sim:speed=0", "--operator", "Ana")...)
	screen.walk("Survey of copper")
	screen.press("n").sees("add a note").press("ion gun flickers", enter).sees("The note is saved").press("q").exits(0)

	screen = l.open(calibration("lab", "sim:speed=0", "--operator", "Ben")...).sees("Resume").press(enter)
	screen.sees("So far it was Ana", "Your name Ben").press(enter)
	screen.walk("Survey of silver")
	screen.press("o").sees("So far it was Ben").press("Chi", enter).sees("Chi has taken over")
	screen.walk("Set the spectrometer")
	screen.press("q").exits(0)
	l.run(0, calibration("lab", "sim:speed=0", "--yes", "--correct", "post", "--operator", "Dee")...)

	var credited []string
	for _, scan := range l.onlyLog().Scans {
		credited = append(credited, scan.Line.Metal().Name()+" "+scan.Operator)
	}
	if want := []string{"gold Ana", "copper Ben", "silver Chi", "gold Dee"}; !slices.Equal(slices.Compact(credited)[:4], want) {
		t.Errorf("%q", credited)
	}
	l.run(0, "report", "--setup", "lab", "--out", "record.txt")
	outcome{tb: t, stdout: l.textOf(l.dir + "/record.txt")}.says("Ben from", "Dee from", "Ana: ion gun flickers")
}

func TestANoteCostsNoScanAndIsNotLostByQuitting(t *testing.T) {
	t.Parallel()
	l := newLab(t)
	screen := l.open(calibration("slow", "sim:speed=1,rate=3000")...)
	screen.walk("Survey of gold")
	screen.press(enter).sees("esc stop").press("n").sees("add a note").press("pump is loud", enter)
	screen.sees("will be logged when this scan ends", "esc stop").press("q").exits(0)
	if notes := l.onlyLog().Notes; !slices.Equal(notes, []string{"tester: pump is loud"}) {
		t.Errorf("%q", notes)
	}
}
