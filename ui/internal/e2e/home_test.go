//go:build unix

package e2e

import (
	"fmt"
	"strings"
	"testing"
)

// checked gives a setup a check that reads so many eV high.
func (l *lab) checked(wantStatus int, setup string, offset float64, more ...string) {
	l.tb.Helper()
	table := l.write("pair.csv", fmt.Sprintf("Au 4f7/2,Cu 2p3/2\n%.3f,%.3f\n", 83.96+offset, 932.62+offset))
	l.run(wantStatus, typedCheck(setup, append(more, "--positions", table)...)...)
}

func TestHomeShowsTheMostUrgentFirstAndFollowsTheLogs(t *testing.T) {
	t.Parallel()
	for _, size := range [][2]int{{80, 24}, {160, 50}} {
		t.Run(fmt.Sprint(size), func(t *testing.T) {
			t.Parallel()
			l := newLab(t)
			l.checked(0, "alpha", 0.011, "--correct", "post")
			screen := openTerminal(t, l.command(), size[0], size[1])
			screen.sees("Days left", "Last check", "U95", "▶ alpha ✓ in calibration 3", "Next: nothing until")
			screen.sees("Correction add", "drift ± U95", "+δ")

			l.checked(1, "zeta", 0.301)
			shown := screen.sees("zeta ✗ out of tolerance", "▶ alpha").screen()
			if strings.Index(shown, "zeta") > strings.Index(shown, "▶ alpha") {
				t.Errorf("the urgent setup is not first:\n%s", shown)
			}
			screen.press(up).sees("Next: run a routine check", "n next: routine check")
			screen.press(enter).sees("▶ Routine check", "Last check", "drift ± U95").press(esc)
			screen.sees("▶ zeta").press("n").sees("Get ready for the routine check")
		})
	}
}

func TestHomeSaysWhoIsRunningASession(t *testing.T) {
	t.Parallel()
	l := newLab(t)
	operator := l.open(calibration("lab", "sim:speed=0", "--operator", "Ana")...)
	operator.walk("Survey of gold")
	home := l.open().sees("running now, by Ana, at survey of gold")
	operator.walk("Survey of copper")
	home.sees("running now, by Ana, at survey of copper").press(enter).sees("watching lab", "The gold is clean")
	l.open(calibration("lab", "sim:speed=0")...).sees("running now, by Ana", "Watch it")
	operator.kill()
	home.press("q").sees("resume at survey of copper")
}
