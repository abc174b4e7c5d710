//go:build unix

package e2e

import (
	"fmt"
	"math"
	"strings"
	"testing"
	"time"
)

// compareCheck records a check that finds both lines too high by offset, on a
// setup with σR = 0.02, ε = 0.01 and δ = 0.2 eV.
func compareCheck(l *lab, status int, setup string, offset float64, more ...string) {
	l.write("positions.csv", fmt.Sprintf("line,be\nau4f7,%.3f\ncu2p3,%.3f\n", 83.96+offset, 932.62+offset))
	args := strings.Fields("check --source mono-al --delta 0.2 --sigma-r 0.02 --epsilon 0.01 --positions positions.csv --setup")
	l.run(status, append(append(args, setup), more...)...)
}

func compareSetups(t *testing.T) *lab {
	t.Parallel()
	l := newLab(t)
	compareCheck(l, 0, "North PE20", 0.05, "--correct", "post")
	compareCheck(l, 0, "South", -0.03, "--correct", "post")
	return l
}

func TestCompareEnergiesCorrectsBothAndUsesX1(t *testing.T) {
	l := compareSetups(t)
	got := decode[compareDifference](l.run(0, "compare", "energies", "north pe20:285.05", "South:284.77@today", "--json"))
	near(t, "d", got.D, 0.2, 1e-6)
	near(t, "U(d)", got.Expanded, math.Sqrt2*(0.2+2.5*0.02), 1e-9)

	got = decode[compareDifference](l.run(1, "compare", "energies", "North PE20:285.05", "South:284.77", "--fresh", "--json"))
	near(t, "fresh U(d)", got.Expanded, math.Sqrt2*math.Hypot(4.4*0.02, 1.2*0.01), 1e-9)

	for want, second := range map[string]string{
		`"South" had no calibration on 2020-01-01`: "South:285@2020-01-01 14:30", "has not come yet": "South:285@2999-01-01",
		"outside 0 to 1040": "South:1100", `"West"`: "West:285", "name two setups": "North PE20:285", "cannot read": "285",
	} {
		l.run(2, "compare", "energies", "North PE20:285", second).says(want)
	}
}

func TestCompareEnergiesSaysWhichSetupCannotBeTrusted(t *testing.T) {
	l := compareSetups(t)
	compareCheck(l, 1, "South", 0.4)
	l.run(1, "compare", "energies", "North PE20:285.05", "South:284.97").says("South was NOT IN CALIBRATION", "out of tolerance", "En is 0.00")

	compareCheck(l, 0, "Old", 0, "--date", time.Now().AddDate(-1, 0, 0).Format(time.DateOnly))
	l.run(1, "compare", "energies", "North PE20:285.05", "Old:285").says("Old was NOT IN CALIBRATION", "check due")
	l.run(2, "compare", "energies", "North PE20:285.05", "Old:285", "--fresh").says("Old: no correction was adopted")

	l.run(0, strings.Fields("calibrate --setup Toy --source mono-al --delta 0.2 --instrument sim:speed=0,seed=1 --yes --correct post")...)
	l.run(0, "compare", "energies", "North PE20:285.05", "Toy:285").says("Toy is SIMULATED", "no real instrument")
}

func TestCompareEnergiesScreen(t *testing.T) {
	screen := compareSetups(t).open("compare").sees("two setups").press(down, enter).sees("North PE20", "South")
	screen.press(enter, "285.05", enter, "284.77", enter).sees("The two agree: En is 0.57", "0.20 ± 0.35 eV")
	screen.press("s").sees("comparison.pdf").press(enter).sees("The report is saved")
	newLab(t).open("compare").sees("two setups").press(down, enter).sees("needs two calibrated setups")
}
