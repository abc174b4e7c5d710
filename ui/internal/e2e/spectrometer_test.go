//go:build unix

package e2e

import (
	"os"
	"regexp"
	"slices"
	"strings"
	"testing"
)

type runJSON struct {
	Setups []struct {
		Setup      string   `json:"setup"`
		Outcome    string   `json:"outcome"`
		SetupState string   `json:"setup_state"`
		Change     *float64 `json:"work_function_change"`
	} `json:"setups"`
	Change   *float64 `json:"work_function_change"`
	Proposed *float64 `json:"proposed_work_function_change"`
}

var threeSetups = strings.Fields("--setup PE10 --setup PE20 --setup PE40")

func threeNewSetups(command string, more ...string) []string {
	settings := strings.Fields("--pass-energy 10 --pass-energy 20 --pass-energy 40 --source " +
		"mono-al --delta 0.2 --instrument sim:speed=0,offset=0.3")
	if command == "check" {
		settings = append(settings, "--sigma-r", "0.01", "--epsilon", "0")
	}
	return slices.Concat([]string{command}, threeSetups, settings, more)
}

// changer writes a sample changer that notes each move, and jams while a file named jam exists.
func (l *lab) changer() string {
	path := l.write("move", "#!/bin/sh\nif [ -e jam ] && [ $1 = cu ]; then echo stuck; exit 1; fi\necho $1 >> moves\n")
	if err := os.Chmod(path, 0o700); err != nil {
		l.tb.Fatal(err)
	}
	return path
}

func TestThreeSetupsAreCalibratedOvernightWithOneLoadOfFoils(t *testing.T) {
	t.Parallel()
	l := newLab(t)
	args := threeNewSetups(
		"calibrate",
		"--spectrometer",
		"Axis",
		"--mover",
		l.changer(),
		"--correct",
		"work-function",
		"--yes",
		"--json",
	)
	jam := l.write("jam", "")
	l.run(2, args...).says("did not position the copper", "it said: stuck", "Run the command again")
	if err := os.Remove(jam); err != nil {
		t.Fatal(err)
	}
	run := decode[runJSON](l.run(0, args...).says("resuming the run of PE10, PE20 and PE40"))
	if moves := strings.Fields(l.textOf("moves")); len(moves) != 28 || len(run.Setups) != 3 {
		t.Fatalf("%d setups, and the moves %q", len(run.Setups), moves)
	}
	for _, setup := range run.Setups {
		if setup.SetupState != "in_calibration" || *setup.Change != *run.Change {
			t.Errorf("%+v", setup)
		}
	}
	l.run(0, "verify")
	l.run(0, "log", "--setup", "PE20", "1").says("moved by the sample changer")
	l.run(0, "report", "--setup", "PE40").
		says("Foils moved by the sample changer", "Measured in one run PE10, PE20 and PE40")

	// The log names the changer, but a later run does not take it from there.
	check := slices.Concat([]string{"check", "--yes"}, threeSetups)
	l.run(0, check...).says("Routine check of 3 setups on the spectrometer Axis", "With --correct work-function")
	l.env = []string{"XPSCAL_MOVER=" + l.changer()}
	l.run(0, check...)
	if moves := strings.Fields(l.textOf("moves")); !slices.Equal(moves[28:], []string{"au", "cu"}) {
		t.Errorf("the checks moved to %q", moves[28:])
	}
	l.run(0, "repair", "--setup", "PE10", "new detector").says("It applies to PE20 and PE40 too")
	l.run(1, "status", "--setup", "PE40").says("new detector")
}

func TestFlagsThatDoNotPairUpAreRefused(t *testing.T) {
	t.Parallel()
	l := newLab(t)
	l.run(2, threeNewSetups("check", "--pass-energy", "80", "--yes")...).says("3 of --setup but 4 of --pass-energy")
	l.run(2, threeNewSetups("check", "--mover", "./none", "--yes")...).says("cannot be run")
	l.run(2, threeNewSetups("drift", "--yes")...).says("a drift study takes one setup")
	if run := decode[runJSON](
		l.run(1, threeNewSetups("check", "--yes", "--json")...),
	); run.Change != nil ||
		run.Proposed == nil {
		t.Errorf("%+v", run)
	}
	// One pass energy goes to the one setup that is new.
	l.run(1, strings.Fields("check --setup PE20 --setup PE80 --pass-energy 80 --source "+
		"mono-al --delta 0.2 --sigma-r 0.01 --epsilon 0 --yes --simulated")...)
	l.run(0, "report", "--setup", "PE80").says("Pass energy 80 eV", "Spectrometer PE10")
}

func TestSeveralSetupsAreCheckedOnScreen(t *testing.T) {
	t.Parallel()
	l := newLab(t)
	screen := l.open(threeNewSetups("check")...)
	screen.sees("For all: PE10, PE20, PE40", "Get ready").press(enter)
	screen.sees("Position the gold").press(enter).sees("Position the copper").press("q").exits(0)

	screen = l.open(slices.Concat([]string{"check"}, threeSetups)...)
	screen.sees("left unfinished").press(enter).sees("Who is at the instrument?").press(enter)
	screen.sees("Position the copper").press(enter)
	for _, setup := range []string{"1 of 3: PE10", "2 of 3: PE20", "3 of 3: PE40"} {
		screen.sees("Setup "+setup, "The scale's offset").press(enter)
	}
	screen.sees("Change the work function once", "What remains").press(enter)
	screen.sees("Peaks must move down by 0.", "Remains, eV").press(enter)
	screen.sees("Position the gold").press(enter).sees("Position the copper").press(enter)
	for _, setup := range []string{"1 of 3", "2 of 3", "3 of 3"} {
		screen.sees("Setup "+setup, "The correction is confirmed").press(enter)
	}
	screen.sees("Finished, and saved", "report of PE40").press(enter).exits(1)
	l.run(0, "status")
}

func TestASampleChangerNeedsNoKeyOnScreen(t *testing.T) {
	t.Parallel()
	l := newLab(t)
	jam := l.write("jam", "")
	screen := l.open(threeNewSetups("check", "--mover", l.changer())...)
	screen.sees("Get ready").press(enter).sees("did not position the copper", "enter move the foil")
	if err := os.Remove(jam); err != nil {
		t.Fatal(err)
	}
	screen.press(enter).sees("The scale's offset")
	if moves := l.textOf("moves"); moves != "au\ncu\n" {
		t.Errorf("the moves were %q", moves)
	}
}

func TestTheFirstPageOfARecordServesAnAuditor(t *testing.T) {
	t.Parallel()
	l := newLab(t)
	l.checkK(
		1,
		84.11,
		932.77,
		"--date",
		"2023-05-04 10:00",
		"--correct",
		"post",
		"--spectrometer",
		"Axis",
		"--laboratory",
		"Surface Lab",
		"--model",
		"Supra",
		"--foils",
		"lot 7",
		"--purity",
		"99.99",
	)
	first := l.recordHolds("session 1 · 2023-05-04", "Room temperature not recorded")[0]
	for _, phrase := range []string{
		"Laboratory Surface Lab", "Model Supra", "Serial number not recorded", "Foils lot 7", "99.99 %",
		"Measured 2023-05-04",
		"Au 4f7/2 83.96 eV and Cu 2p3/2 932.62 eV, from Table 3",
		"As found on 2023-05-04: out of tolerance", "As left on 2023-05-04: in calibration",
	} {
		if !holds(first, phrase) {
			t.Errorf("page 1 lacks %q:\n%s", phrase, first)
		}
	}
	l.checkK(1, 84.97, 932.70)
	l.run(0, "setup", "edit", "--setup", "K", "--serial", "C332")
	orders := regexp.MustCompile(
		`Correct the scale|Run a check|[Mm]easure (gold and copper )?again|Look for|Give (a|the) |is advised`,
	)
	for _, session := range []string{"1", "2"} {
		record := l.run(0, "report", "--session", session).says("C332 (stated after this session)").stdout
		if order := orders.FindString(strings.Join(strings.Fields(record), " ")); order != "" {
			t.Errorf("the record of session %s orders: %s", session, order)
		}
	}
}

func TestASetupIsJoinedOnItsPageAndThenRunWithTheOthers(t *testing.T) {
	t.Parallel()
	l := newLab(t)
	common := "check --source mono-al --delta 0.2 --sigma-r 0.01 --epsilon 0 --instrument sim:speed=0,offset=0 --yes "
	l.run(0, strings.Fields(common+"--setup A --pass-energy 10")...)
	l.run(0, "setup", "edit", "--setup", "A", "--spectrometer", "Axis", "--serial", "C332")
	l.run(0, strings.Fields(common+"--setup B --pass-energy 20")...)
	l.run(0, "setup", "edit", "--setup", "B", "--spectrometer", "axis").says("C332", "A: in calibration")

	screen := l.open()
	screen.sees("Axis").press(enter).sees("Several setups in one run")
	screen.press(down, down, down, enter).sees("Each foil is positioned once").press(enter)
	screen.sees("For all:", "pass energy 10 eV", "pass energy 20 eV").press("q")
	screen.sees("Resume")
}
