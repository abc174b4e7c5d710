//go:build unix

package e2e

import (
	"regexp"
	"strings"
	"syscall"
	"testing"
	"unicode"

	"example.com/xpscal/instrument/instrumenttest"
	"example.com/xpscal/sessions"
)

func TestAFirstCalibrationFromTheHomeScreenNeedsFewKeys(t *testing.T) {
	t.Parallel()
	l := newLab(t)
	server := l.serve("prodigy", "--port", "0", "--sim", "speed=0")
	screen, keys := l.open(), 0
	press := func(sees string, typed string, pressed ...string) {
		screen.sees(sees).press(typed).press(pressed...)
		keys += len(pressed)
	}
	press("There are no setups yet", "", enter)
	screen.sees("New setup").press("PE2", esc).sees("no setups yet").press(enter)
	press("▶ Name PE2", "0", enter, right, enter)
	press("▶ Pass energy", "20", enter)
	press("is this right?", "", enter)
	press("Where do the spectra come from?", "3")
	keys++
	press("Computer", strings.TrimPrefix(server.spec, "prodigy:"), enter)
	press("Connected to", "", enter)
	changes, others := screen.walk("Choose how to correct")
	// No key can turn the server's work function. On an instrument that is one Enter more.
	screen.press("2").sees("Confirming")
	confirming, last := screen.walk("Finished, and saved")
	changes, others = changes+confirming, others+1+1+last
	// Three surveys, seven rounds of three, a pair for the error and one to confirm.
	if changes != 3+21+2+2 || keys+others > 25 {
		t.Errorf("%d keys for changes of sample, and %d more", changes, keys+others)
	}
	t.Logf("%d keys for changes of sample, and %d more", changes, keys+others)
}

func TestTheDemoPasses(t *testing.T) {
	t.Parallel()
	l := newLab(t)
	screen := l.open("demo", "--instrument", "sim:speed=0")
	screen.sees("SIMULATED", "Get the reference foils (8.1)").press("?").sees("Why this step (8.1)").press(esc, "f")
	screen.sees("8.1 Get the reference foils ] ◀ you are here").press(esc)
	screen.walk("Survey of copper")
	screen.sees("The gold is clean", "limit 2 %", "C 1s", "O 1s")
	screen.walk("Round 3 of 7 · Cu 2p3/2")
	screen.sees("Saved Au 4f7/2, round 3", "fitted channels", "limit δ/4 = 0.0250", "on course", "left in all")
	screen.press("r").sees("Reason").press("holder slipped", enter).sees("Round 3 of 7 · Au 4f7/2", "Set aside Au 4f7/2, round 3: holder slipped")
	for _, page := range [][]string{
		{"How well does it repeat? (8.8)", "Repeatability passes", "No trend with order"},
		{"Is the scale straight? (8.9)", "Linearity passes", "limit δ/4 = 0.0250 eV"},
		{"Find the scale's offset (8.10)", "Table 2", "Room for drift"},
		{"The scale's offset (8.10)", "a = -0.0000", "b = -0.0", "with m = 1", "against 3 %"},
		{"Choose how to correct", "Change the work function", "Correct each energy afterwards", "Make one element exact"},
		{"Change the work function (8.11)", "Peaks must move down by 0.0"},
		{"Did the correction work?", "The correction is confirmed"},
		{"How often must it be checked? (8.12)"},
		{"Finished, and saved (8.14)", "In calibration to ±0.10 eV", "+0.7 δ", "Calibrate a new setup"},
	} {
		screen.walk(page[0])
		screen.sees(page...)
	}
	screen.press(enter).exits(0)
	if state := l.onlyLog(); state.Outcome != sessions.Complete || state.Unattended || !state.Header.Simulated {
		t.Errorf("%+v", state.Header)
	}
	l.run(0, "verify")
}

func TestAFailedRepeatability(t *testing.T) {
	t.Parallel()
	l := newLab(t)
	screen := l.open(calibration("shaky", "sim:speed=0,jitter=0.08")...)
	screen.walk("cannot pass at this δ")
	screen.sees("Round", "d change δ")
	screen.walk("Repeatability fails")
	screen.sees("over the limit δ/4 = 0.0250 eV", "by exactly the same routine", "the smallest δ that would work is")
	screen.press(enter, enter, "x").sees("Ended without a calibration", "Failed σR or ε").press(enter).exits(1)
	l.run(1, "status", "--setup", "shaky").says("Failed σR or ε")
}

func TestAFailedLinearityPassesAtTheDeltaOffered(t *testing.T) {
	t.Parallel()
	screen := newLab(t).open(calibration("bowed", "sim:speed=0,bow=0.08")...)
	screen.walk("Linearity fails")
	screen.sees("|ε| = 0.07", "over the limit δ/4 = 0.0250 eV", "really is not linear")
	smallest := regexp.MustCompile(`would work is\s+(0\.[23]\d*?)0* eV`).FindStringSubmatch(screen.screen())
	if smallest == nil {
		t.Fatal(screen.screen())
	}
	screen.press("d").sees("The smallest that would work is "+smallest[1]).press(smallest[1], enter)
	screen.walk("Linearity passes")
	screen.walk("Finished, and saved")
	screen.sees("In calibration to ±" + smallest[1]).press(enter).exits(0)
}

func TestADirtyFoilIsSputteredAgain(t *testing.T) {
	t.Parallel()
	l := newLab(t)
	screen := l.open(calibration("grubby", "sim:speed=0,dirty,dirty-foil=cu")...)
	screen.walk("The copper is dirty")
	screen.sees("limit 2 %", "Sputter the copper again").press(enter).sees("The copper is clean", "Survey of silver")
	newLab(t).run(1, calibration("grubby", "sim:speed=0,dirty", "--yes")...).says("The gold is dirty")
}

func TestAnyStopResumesAtTheSameStep(t *testing.T) {
	t.Parallel()
	l := newLab(t)
	screen := l.open(calibration("lab", "sim:speed=0")...)
	for _, stop := range []struct {
		at, resumes string
		do          func()
	}{
		{"Round 2 of 7 · Cu 2p3/2", "at Cu 2p3/2, round 2", func() { screen.kill() }},
		{"Round 4 of 7 · Ag 3d5/2", "at Ag 3d5/2, round 4", func() { _ = screen.cmd.Process.Signal(syscall.SIGHUP); screen.exits(2) }},
		{"Round 5 of 7 · Au 4f7/2", "at Au 4f7/2, round 5", func() { screen.press(ctrlC).exits(0) }},
		{"Is the scale straight?", "at linearity (8.9)", func() { screen.press("q").sees("lab (simulated): resume").press("q").exits(0) }},
	} {
		screen.walk(stop.at)
		positions := regexp.MustCompile(`\b(84|368|932)\.\d{3}\b`).FindAllString(screen.screen(), -1)
		stop.do()
		screen = l.open().sees("lab (simulated): resume " + stop.resumes).press(enter).pastHandover().sees(stop.at).sees(positions...)
	}
	screen.walk("Finished, and saved")
	if rounds := l.onlyLog().Rounds; !rounds.Passed() {
		t.Errorf("%+v", rounds)
	}
	l.run(0, "verify")
}

func TestAScanGrowsOnScreenAndCanBeStopped(t *testing.T) {
	t.Parallel()
	l := newLab(t)
	screen := l.open(calibration("slow", "sim:speed=1")...)
	screen.walk("Survey of gold")
	screen.press(enter).sees("scanning █", "binding energy, eV", "esc stop").press(esc).sees("Stopped. An unfinished scan is never used.")
	for _, scan := range l.onlyLog().Scans {
		if scan.Cleanliness != nil {
			t.Error("part of a survey was judged")
		}
	}
}

func TestRealRegionsPickedOnScreen(t *testing.T) {
	t.Parallel()
	l, file := newLab(t), instrumenttest.Shared(t, "spectra/vamas/specs_AuAgCu_N2.vms")
	screen := l.open("check", "--setup", "nap", "--source", "mono-al", "--delta", "0.2", "--sigma-r", "0.02", "--epsilon", "0.01")
	screen.sees("Files or typed positions").press(enter).sees("Get ready for the routine check").press(enter)
	screen.sees("Survey of gold").press(enter).sees("Folder").press(file, enter).sees("of 32").press("27", enter).sees("The gold is clean")
	screen.press(enter).sees("region 28 of").press("11", enter).sees("✗", "Au 4f7/2").press("2", "8").sees("region 28 of").press(enter)
	screen.sees("Saved Au 4f7/2, measurement 1: 84.062 eV", "Survey of copper").press("s").sees("Cu 2p3/2 (8.10)")
	screen.press(enter).sees("region").press("11", enter)
	screen.sees("Warning", "84.062 83.96 +0.102", "932.726 932.62 +0.106", "U95 = 0.075 eV with m = 1")
	screen.press(enter).sees("Adopt no new correction").press("4").sees("Finished, and saved").press(enter).exits(1)
	if state := l.onlyLog(); state.LastCheck().State != "warning" || state.Header.Simulated || len(state.Scans) != 3 {
		t.Errorf("%+v", state.Checks)
	}
}

func TestTypedPositionsAndATableOnScreen(t *testing.T) {
	t.Parallel()
	l := newLab(t)
	l.write("rounds.csv", sevenRounds)
	screen := l.open(calibration("printer", "manual")...)
	screen.walk("Survey of gold")
	screen.press("s").sees("Survey of copper").press("s").sees("Survey of silver").press("s")
	screen.walk("Round 1 of 7")
	screen.press("b").sees("rounds.csv").press("rounds.csv", enter).sees("Nothing is stored yet")
	screen.press(enter).sees("σR = 0.0100 eV")
	screen.walk("Offset, 1 of 1 · Au 4f7/2")
	screen.press("t").sees("It should lie near 83.96").press("284,8", enter).sees("284.8 eV cannot be Au 4f7/2")
	screen.press("84,06", enter).sees("Saved Au 4f7/2", "! Clean").press("937.2", enter).sees("This measurement is doubtful", "Look for a typing slip")
	screen.press("r").sees("Reason").press("typo", enter).sees("Set aside Cu 2p3/2").press("932.82", enter)
	screen.sees("84.060 83.96 +0.100", "932.820 932.62 +0.200").press(enter).sees("peaks move down by 0.150 eV")
}

func TestARoutineCheckAndADriftStudyOnScreen(t *testing.T) {
	t.Parallel()
	l := newLab(t)
	l.run(0, calibration("lab", "sim:speed=0", "--yes", "--correct", "post")...)
	screen := l.open().sees("in calibration").press(enter).sees("▶ Routine check").press(enter)
	if changes, others := screen.walk("Finished, and saved"); changes != 2 || others != 2 {
		t.Errorf("a check took %d keys for changes of sample, and %d more", changes, others)
	}
	screen.press(enter).sees("▶ Routine check").press(down, enter)
	screen.walk("Drift study: pair 1")
	screen.press("21.5")
	screen.walk("Drift study: pair 2")
	first := screen.until(func(s string) bool { return holds(s, "Next pair in") }, "a countdown")
	screen.until(func(s string) bool { return s != first }, "the countdown to move")
	screen.walk("Drift study: pair 3")
	screen.press("x").sees("The drift study's result", "Drift not known until", "Warm-up not known", "▶ 1 Leave the interval as it is")
}

func TestPlainTerminals(t *testing.T) {
	t.Parallel()
	l := newLab(t)
	l.env = []string{"LANG=C", "NO_COLOR=1"}
	screen := l.open("demo", "--instrument", "sim:speed=0")
	screen.walk("Finished, and saved")
	written := screen.written()
	if i := strings.IndexFunc(written, func(r rune) bool { return r > unicode.MaxASCII }); i >= 0 {
		t.Errorf("not ASCII: %.40q", written[i:])
	}
	if colour := regexp.MustCompile(`\x1b\[[\d;]*[349]\dm`).FindString(written); colour != "" {
		t.Errorf("the colour %q", colour)
	}
	openTerminal(t, l.command(), 60, 20).sees("at least 80 x 24")
}

func TestTheTerminalIsNeverQueried(t *testing.T) {
	t.Parallel()
	written := newLab(t).open().sees("Try the demo").written()
	if strings.Contains(written, "\x1b]11") || strings.Contains(written, "\x1b[6n") {
		t.Errorf("%q", written)
	}
}
