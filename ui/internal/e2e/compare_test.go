//go:build unix

package e2e

import (
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

type compareDifference struct {
	D, En    float64
	Expanded float64 `json:"expanded_u"`
}

func TestCompareValues(t *testing.T) {
	t.Parallel()
	l := newLab(t)
	// The last row of Table 11 of CCM.P-P1.
	got := decode[compareDifference](l.run(0, "compare", "values", "9.657e-4:2.7e-6", "9.630e-4:7.8e-6", "--json"))
	near(t, "d", got.D, 2.7e-6, 1e-15)
	near(t, "U(d)", got.Expanded, 2*math.Hypot(2.7e-6, 7.8e-6), 1e-15)
	near(t, "En", got.En, 0.16, 0.005)
	l.run(1, "compare", "values", "--report", "en.txt", "--", "-0.2:0.03", "0:0.04").says("do not agree", "En is 2.00")
	if text, err := os.ReadFile(filepath.Join(l.dir, "en.txt")); err != nil || !holds(string(text), "En is 2.00") {
		t.Errorf("the report lacks the result: %v", err)
	}
	got = decode[compareDifference](l.run(0, "--json", "compare", "values", "-0.2:0.3", "--correlation", "-0.5", "-.1:0.4"))
	near(t, "d of negative values", got.D, -0.1, 1e-12)
	near(t, "their U(d)", got.Expanded, 2*math.Sqrt(0.09+0.16+0.12), 1e-12)
	l.run(0, "compare", "values", "--help").says("X1 - X2", "--json")
	l.run(2, "compare", "values", "1:1").says("give two values")
	l.run(2, "compare", "values", "1:1", "2:1", "--jsno").says("--jsno")
	l.run(2, "compare", "values", "1", "2:0.1").says(`cannot read "1"`)
	l.run(2, "compare", "values", "1:0", "2:0").says("no uncertainty")
	l.run(2, "compare", "values", "1:-1", "2:1").says("the first value")
	l.run(2, "compare", "values", "1:1", "NaN:1").says(`"NaN:1"`)
}

const compareHeader = "laboratory,cycle,run,gauge,target (Pa),generated (Pa),reading (Pa),background (Pa)\n"

// compareReadings makes up one laboratory's cycles. Its true pressure at 3e-6 Pa
// is too high by bias, and the ion gauges' sensitivity changes in every cycle.
func compareReadings(laboratory string, cycles int, bias float64) string {
	random, text := rand.New(rand.NewPCG(uint64(cycles), 5)), compareHeader
	for cycle := range cycles {
		for _, gauge := range []string{"SRG", "ATG", "EXG"} {
			sensitivity, targets := 1+0.2*random.Float64(), []float64{3e-7, 3e-6, 9e-4}
			if gauge == "SRG" {
				sensitivity, targets = 1.07, targets[2:]
			}
			for _, target := range targets {
				for i := range 12 {
					generated := target * (0.96 + 0.08*random.Float64())
					shown := generated * sensitivity * (1 + 0.001*random.NormFloat64())
					if target == 3e-6 {
						shown *= 1 + bias
					}
					text += fmt.Sprintf("%s,%d,%d,%s,%g,%.5e,%.5e,1e-7\n", laboratory, cycle+1, i/4+1, gauge, target, generated, shown+1e-7)
				}
			}
		}
	}
	return text
}

func compareLab(t *testing.T, bias float64) *lab {
	t.Parallel()
	l := newLab(t)
	l.write("pilot.csv", compareReadings("North", 2, 0))
	l.write("guest.csv", compareReadings("South", 1, bias))
	return l
}

func compareGauges(more ...string) []string {
	return append(strings.Fields("compare gauges pilot.csv guest.csv --u-standard North=1 --u-standard South=0.5%"), more...)
}

func TestCompareGaugesFindsAKnownBias(t *testing.T) {
	l := compareLab(t, 0.04)
	got := decode[struct {
		First     string
		Pressures []struct {
			Target                float64 `json:"target_pa"`
			Published, Correlated compareDifference
		}
	}](l.run(1, compareGauges("--json")...))
	for i, bias := range []float64{0, 0.04, 0} {
		p := got.Pressures[i]
		near(t, "d", p.Published.D/p.Target/1.07, bias, 0.0015)
		near(t, "correlated U(d)", p.Correlated.Expanded/p.Target/1.07, 2*math.Hypot(0.01, 0.005), 0.0005)
	}
	near(t, "published U(d)", got.Pressures[1].Published.Expanded/3e-6, 2*math.Sqrt(0.01*0.01/4+0.005*0.005/2), 0.0005)
	l.run(1, compareGauges("--report", "study.pdf")...).says("d = South − North", "disagree at 3e-06 Pa", "target pressure, Pa")
	if pdf, err := os.ReadFile(filepath.Join(l.dir, "study.pdf")); err != nil || !strings.HasPrefix(string(pdf), "%PDF") {
		t.Errorf("no PDF: %v", err)
	}
}

func TestCompareGaugesJudgesTheProtocol(t *testing.T) {
	l := compareLab(t, 0)
	l.run(0, compareGauges()...).says("agree at every pressure")
	l.run(0, strings.Fields("compare gauges pilot.csv guest.csv --u-standard north=1 --u-standard SOUTH=1 --reference srg --digits atg=6")...)
	l.run(2, "compare", "gauges", "pilot.csv", "guest.csv").says("pilot.csv, line 2", "--u-standard North=PERCENT")

	guest := compareReadings("South", 1, 0)
	l.write("guest.csv", strings.ReplaceAll(guest, "South,1,3,", "South,1,2,"))
	l.run(1, compareGauges()...).says("agree at every pressure", "Protocol not met: at least three runs", "ATG at 3e-07 Pa: only 2")

	l.write("guest.csv", strings.ReplaceAll(guest, "EXG,0.0009", "EXG,0.00088"))
	if got := l.run(2, compareGauges("--json")...).says("South cycle 1 has no reading of EXG at the reference pressure"); got.stdout != "" {
		t.Error(got.stdout)
	}
}

func TestCompareScreens(t *testing.T) {
	const ctrlT = "\x14"
	screen := compareLab(t, 0.04).open("compare").sees("Two values")
	screen.press(enter, "284.80", enter, "0.05", enter, "284.92", enter, "x", enter).sees(`"x" is not a number`)
	screen.press("0.04", enter).sees("The two agree: En is 0.94").press(esc, esc).sees("pressure standards")
	screen.press(down, down, enter).sees("pilot.csv").press("pilot.csv", enter).sees("u of North")
	screen.press(ctrlT).sees("guest.csv").press("guest.csv", enter).sees("u of South")
	screen.press("1", enter, "0.5", enter).sees("disagree at 3e-06 Pa", "En corr.")
	screen.press(esc, esc, esc).exits(0)
}
