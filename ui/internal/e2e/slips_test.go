//go:build unix

package e2e

import (
	"fmt"
	"strings"
	"testing"
	"time"
)

// typedRounds opens a calibration that waits for its first position, with the surveys skipped.
func typedRounds(l *lab) *terminal {
	screen := l.open(calibration("lab", "manual")...)
	screen.walk("Survey of gold")
	screen.press("s").sees("Survey of copper").press("s").sees("Survey of silver").press("s")
	screen.walk("Round 1 of 7 · Au")
	return screen
}

func TestAPositionTypedAfterAStrayEscCostsNoScan(t *testing.T) {
	t.Parallel()
	l := newLab(t)
	screen := typedRounds(l)
	screen.press("83.97", enter).sees("Saved Au 4f7/2")
	screen.press(esc).sees("leave this session?").press("932.63", enter).sees("Round 1 of 7 · Cu")

	screen.press(esc).sees("leave this session?").press(down, down, enter).sees("Yes, give up 1 scan")
	screen.press(enter).sees("Round 1 of 7 · Cu")
	if state := l.onlyLog(); state.Outcome != "" || len(state.Measurements()) != 1 {
		t.Errorf("the outcome is %q, with %d positions", state.Outcome, len(state.Measurements()))
	}
	screen.press(esc).sees("leave this session?").press(down, down, enter).sees("cannot be undone")
	screen.press(down, enter).exits(0)
	screen.sees("the session was discarded")
}

func TestAPositionTypedAfterAStrayEscTakesNoCorrectionBack(t *testing.T) {
	t.Parallel()
	l := newLab(t)
	screen := l.open(typedCheck("lab", "--instrument", "manual")...)
	screen.walk("Survey of gold")
	screen.press(paste("84.031\t932.692\r")).sees("The cells had no headings").press(enter)
	screen.walk("Confirming")
	screen.press(esc).sees("at its old value?").press("83.962", enter).sees("Confirming")
	if corrections := l.onlyLog().Corrections; len(corrections) != 1 {
		t.Errorf("%+v", corrections)
	}
}

func TestKeysPressedOutOfHabitAreExplainedAndCostNothing(t *testing.T) {
	t.Parallel()
	l := newLab(t)
	screen := l.open(calibration("bowed", "sim:speed=0,bow=0.08")...)
	screen.walk("Set the spectrometer")
	screen.sees("Survey of silver, counts")
	screen.walk("Linearity fails")
	screen.press(enter).sees("Enter cannot go on after a fail")
	screen.press("a").sees("this whole series no longer counts").press(enter).sees("Linearity fails")
	screen.press("a").sees("this whole series no longer counts").press(down, enter).sees("Round 1 of 7")
}

func TestAPositionTypedAtASurveyIsNotSwallowedInSilence(t *testing.T) {
	t.Parallel()
	screen := newLab(t).open(typedCheck("lab", "--instrument", "manual")...)
	screen.walk("Survey of gold")
	screen.press("84.97").sees("takes a survey, not a position").press("s").sees("1 of 1 · Au")
	screen.press("84.97", enter).sees("Survey of copper").press("s").sees("1 of 1 · Cu")
	screen.press("932.6", enter).sees("This measurement is doubtful")
	screen.press(enter).sees("was doubtful, so it is taken again", "1 of 1 · Au")
}

func TestADoubtfulMeasurementAdvisesNoCorrection(t *testing.T) {
	t.Parallel()
	l := newLab(t)
	l.write("slip.csv", "Au 4f7/2,Cu 2p3/2\n84.97,932.60\n")
	result := l.run(1, typedCheck("lab", "--positions", "slip.csv")...).says("None can rest on a doubtful measurement")
	if holds(result.stdout, "correction is advised") {
		t.Error(result.stdout)
	}
}

func TestAPastedTableSetsNoPace(t *testing.T) {
	t.Parallel()
	screen := typedRounds(newLab(t))
	screen.press(paste("83.97\t932.63\t368.22\r83.98\t932.64\t368.23\r")).sees("Nothing is stored yet").press(enter)
	if shown := screen.sees("Round 3 of 7", "Saved").screen(); holds(shown, "left in all") {
		t.Errorf("no scan was timed, and yet:\n%s", shown)
	}
}

func TestAFolderIsStillWatchedAfterARefusedExport(t *testing.T) {
	t.Parallel()
	v, screen := watchedCheck(t)
	rung := screen.rings()
	v.export("au4f7", "--source", "mg")
	screen.sees("Not used as Au 4f7/2", "Waiting").hasRung(rung)
	v.export("au4f7")
	screen.sees("Saved Au 4f7/2", "Survey of copper")
}

func TestARunShowsTheWarningsAndScansOfEverySetup(t *testing.T) {
	t.Parallel()
	l := newLab(t)
	screen := l.open(threeNewSetups("calibrate", "--instrument", "sim:speed=0,bow=0.3")...)
	screen.walk("Round 2 of 7 · Au")
	screen.sees("The table is of PE10 alone").press("m")
	screen.sees("PE20 · The scale looks bowed", "PE40 · The scale looks bowed")
	screen.press(esc).sees("Round 2 of 7 · Au").press("r").sees("PE40 · Ag 3d5/2, round 1")
	screen.press("holder slipped", enter).sees("Round 1 of 7 · Ag", "Set aside Ag 3d5/2, round 1: holder slipped")
	screen.walk("Round 2 of 7 · Au")
	screen.press("q").exits(0)
	l.run(0, "log", "--setup", "PE40", "1").says("Holder slipped")
	l.run(0, "verify")
}

func TestARunAsksBeforeWhatEscCannotTakeBack(t *testing.T) {
	t.Parallel()
	screen := newLab(t).open(threeNewSetups("calibrate", "--instrument", "sim:speed=0,bow=0.3")...)
	screen.walk("Survey of gold")
	screen.press("s").sees("cannot be taken back").press(enter).sees("Survey of gold")
	screen.press("s").sees("cannot be taken back").press(down, enter).sees("Survey of copper")
	screen.walk("Round 1 of 7 · Cu")
	// Two shared surveys, and gold for each of three setups.
	screen.press(esc).sees("this session has 5 scans").press(enter).sees("Round 1 of 7 · Cu")
	for round := 2; round <= 7; round++ {
		screen.walk(fmt.Sprintf("Round %d of 7 · Au", round))
	}
	screen.walk("How well does it repeat?")
	for _, setup := range []string{"1 of 3", "2 of 3", "3 of 3"} {
		screen.sees("Setup "+setup, "Repeatability passes").press(enter)
	}
	screen.sees("Setup 1 of 3", "Linearity fails").press("x").sees("cannot be taken back").press(enter)
	screen.sees("Setup 1 of 3").press("x").sees("cannot be taken back").press(down, enter).sees("Setup 2 of 3")
}

func TestHomeListsTheDeviationsThatItCounts(t *testing.T) {
	t.Parallel()
	l := newLab(t)
	l.write("pair.csv", "Au 4f7/2,Cu 2p3/2\n83.97,932.63\n")
	l.run(0, typedCheck("lab", "--positions", "pair.csv")...)
	l.open().sees("kinds of deviation", "m details").press("m").sees("No survey of gold was judged")
}

func TestTheBellRingsWhenADriftPairFallsDue(t *testing.T) {
	t.Parallel()
	binary(t)
	// A slow machine may open the screen too late to see the countdown, and then gets longer.
	for lead := 3 * time.Second; lead < patience; lead *= 2 {
		l := newLab(t)
		l.write("pair.csv", "Au 4f7/2,Cu 2p3/2\n84.11,932.77\n")
		study := typedCheck("lab", "--positions", "pair.csv")
		study[0] = "drift"
		measured := time.Now().UTC().Add(lead - time.Hour).Format(time.DateTime)
		output, err := l.command(append(study, "--date", measured)...).CombinedOutput()
		if !holds(string(output), "next pair") {
			t.Fatalf("%v: %s", err, output)
		}
		screen := l.open().sees("resume").press(enter).pastHandover().sees("Drift study: pair 2")
		if !strings.Contains(screen.screen(), "Next pair in") {
			continue
		}
		screen.sees("Correct it only after the study")
		screen.sees("A pair is due now").hasRung(0)
		return
	}
	t.Error("the countdown was never seen")
}
