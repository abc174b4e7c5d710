//go:build unix

package e2e

import (
	"fmt"
	"strings"
	"testing"
)

// pretest has a gauge whose ratio is 1, then 1.027 after a bake-out, then 1.02 after air.
func pretest(l *lab) string {
	text := strings.TrimSpace(compareHeader) + ",event,date,temperature (°C)\n"
	for cycle, ratio := range []float64{1, 1.027, 1.02} {
		for run := range 3 {
			text += fmt.Sprintf("North,%d,%d,SRG,9e-4,9e-4,%g,0,%s,2025-0%d-01,23\n",
				cycle+1, run+1, 9e-4*(ratio+0.001*float64(run-1)), []string{"", "bake-out", "air"}[cycle], cycle+1)
		}
	}
	return l.write("pretest.csv", text)
}

func TestCompareStability(t *testing.T) {
	t.Parallel()
	l := newLab(t)
	file := pretest(l)
	l.run(0, "compare", "stability", file).says("SRG North 3 2.66 59", "2025-02-01 bake-out 1.0270 2.70 2.70")
	l.run(0, "compare", "stability", file, "--limit", "3").says("Every gauge stays within 3 %")
	l.run(1, "compare", "stability", file, "--limit", "1", "--json").says(`"within_limit": false`)
	l.run(2, "compare", "stability", file, "--limit", "-1").says("from 0 to 100 %")
	l.write("bad.csv", strings.Replace(l.textOf(file), "2025-02-01", "soon", 1))
	l.run(2, "compare", "stability", "bad.csv").says("bad.csv, line 5", "soon")
}

func TestCompareStabilityScreen(t *testing.T) {
	t.Parallel()
	l := newLab(t)
	pretest(l)
	screen := l.open("compare").sees("Stability of transfer gauges").press(down, down, down, enter).sees("pretest.csv")
	screen.press("pretest.csv", enter).
		sees("Limit, %").
		press("1", enter).
		sees("Not shown to stay within 1 %: SRG on North")
	screen.press(ctrlC).exits(0)
}

func TestCompareShowsTheShiftOfAGaugeThatItLeavesOut(t *testing.T) {
	t.Parallel()
	l := newLab(t)
	text := compareHeader
	for stay, ratios := range map[string][2]float64{"NMIJ,1": {0.99, 1.0715}, "PTB,1": {1.01, 1.073}, "NMIJ,2": {1.0247, 1.0686}} {
		for i := range 6 {
			text += fmt.Sprintf("%s,%d,SRG-%d,9e-4,9e-4,%g,0\n", stay, i/2+1, i%2+1, 9e-4*(ratios[i%2]+0.0003*float64(i/2-1)))
		}
	}
	args := []string{
		"compare",
		"gauges",
		l.write("srg.csv", text),
		"--u-standard",
		"NMIJ=1.22",
		"--u-standard",
		"PTB=0.26",
	}
	l.run(2, args...).says("SRG-1, which changed by 3.51 %")
	l.run(0, append(args, "--reference", "SRG-2")...).
		says("SRG-1 NMIJ 9e-04 0.9900 1.0247 0.0347 3.51 no", "1.0715 1.0686 -0.0029 -0.27 yes", "not stable enough")
}
