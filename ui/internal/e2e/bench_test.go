//go:build unix

package e2e

import (
	"regexp"
	"strings"
	"testing"
)

func (t *terminal) rings() int { return strings.Count(t.written(), "\a") }

// hasRung waits until the bell has rung more than so many times.
func (t *terminal) hasRung(before int) {
	t.tb.Helper()
	t.until(func(string) bool { return t.rings() > before }, "the bell")
}

var windowTitle = regexp.MustCompile("\x1b]2;([^\x1b]*)\x1b\\\\")

// isTitled waits until the window's title holds a phrase.
func (t *terminal) isTitled(phrase string) {
	t.tb.Helper()
	t.until(func(string) bool {
		titles := windowTitle.FindAllStringSubmatch(t.written(), -1)
		return len(titles) > 0 && strings.Contains(titles[len(titles)-1][1], phrase)
	}, "the title "+phrase)
}

func TestAnOperatorAcrossTheRoomIsCalledAndCanReadTheFoil(t *testing.T) {
	t.Parallel()
	const topOfGold = "████████  ██████  ██      ██████\n"
	screen := newLab(t).open(calibration("lab", "sim:speed=0")...)
	screen.walk("Survey of gold")
	screen.sees(topOfGold).isTitled("Gold next - Survey of gold - lab - SIMULATED")
	if screen.rings() > 0 {
		t.Error("the bell rang for an operator who was at the keyboard")
	}
	screen.press(enter).sees("Survey of copper").hasRung(0)
	screen.isTitled("Copper next")
	screen.press("\a", enter).sees("Survey of silver")
	if screen.rings() != 1 {
		t.Errorf("%d rings, although Ctrl-G turned the bell off after the first", screen.rings())
	}
	screen.press("q").exits(0)
	screen.until(func(string) bool { return strings.Contains(screen.written(), "\x1b[23;2t") }, "the old title")
}

func TestTheBellCanBeTurnedOff(t *testing.T) {
	t.Parallel()
	byFlag, byEnvironment := newLab(t), newLab(t)
	byEnvironment.env = []string{"XPSCAL_NO_BELL=1"}
	for _, screen := range []*terminal{
		byFlag.open(calibration("lab", "sim:speed=0", "--no-bell")...),
		byEnvironment.open(calibration("lab", "sim:speed=0")...),
	} {
		if screen.walk("Survey of silver"); screen.rings() > 0 {
			t.Errorf("%q rang", screen.cmd.Args)
		}
	}
}

func TestAScanSaysHowLongItHasLeft(t *testing.T) {
	t.Parallel()
	screen := newLab(t).open(calibration("lab", "sim:speed=1")...)
	screen.walk("Survey of gold")
	screen.press(enter).sees("left in this scan").isTitled("Scanning")
}

func TestABowedScaleIsCalledAfterTheFirstRound(t *testing.T) {
	t.Parallel()
	screen := newLab(t).open(calibration("bowed", "sim:speed=0,bow=0.08")...)
	screen.walk("Round 2 of 7 · Au")
	screen.sees("ε +0.07", "likely to fail", "The scale looks bowed")
	screen.press("d").sees("would suit the rounds so far").press("2", enter).sees("Is δ = 2.00 eV meant?")
	screen.press(enter).sees("Tolerance δ").press("0.4", enter).sees("δ 0.40 eV", "on course")
}

func TestANewSetupIsReviewedAndAnOddDeltaIsQueried(t *testing.T) {
	t.Parallel()
	l := newLab(t)
	screen := l.open().sees("Try the demo").press(enter).sees("New setup")
	screen.press("PE20", enter, right, enter, "20", down, "1", enter)
	screen.sees("is this right?", "Your name tester", "Is δ = 1.00 eV meant?")
	screen.press(enter).sees("▶ Tolerance δ").press("0.2", enter).sees("Tolerance δ ±0.20 eV")
	screen.press("o").sees("▶ Your name").press("Ana", enter).sees("is this right?", "Your name Ana")
	screen.press(enter).sees("Where do the spectra come from?").press(esc).sees("Name PE20", "▶ Your name Ana")
	screen.press(enter).sees("is this right?").press(enter, "1").sees("Get the reference foils")
	if header := l.onlyLog().Header; header.Operator != "Ana" || header.Setup.Delta != 0.2 {
		t.Errorf("%+v", header)
	}
	screen.press("q").sees("Try the demo")
}

func TestSimulatedHasAColourOfItsOwnAndTheDemoSaysWhatIsNext(t *testing.T) {
	t.Parallel()
	screen := newLab(t).open("demo", "--instrument", "sim:speed=0")
	screen.walk("Survey of copper")
	if holds(screen.screen(), "detection") {
		t.Errorf("a first survey speaks of detection limits:\n%s", screen.screen())
	}
	screen.walk("Finished, and saved")
	screen.press(enter).exits(0)
	screen.sees("xpscal: Next, for your own instrument")
	colourOf := func(text string) string {
		return regexp.MustCompile(`(\x1b\[[\d;]+m)` + text).FindStringSubmatch(screen.written())[1]
	}
	if colourOf("SIMULATED") == colourOf("Peaks must move") {
		t.Errorf("both are %q", colourOf("SIMULATED"))
	}
}
