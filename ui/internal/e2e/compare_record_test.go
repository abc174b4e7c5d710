//go:build unix

package e2e

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"
)

func compareRecord(spec, more string) []string {
	return append([]string{"compare", "record", "ours.csv", "--gauge", spec, "--name", "EXG"}, strings.Fields(more)...)
}

func compareRows(l *lab, name string) int {
	text, _ := os.ReadFile(filepath.Join(l.dir, name))
	return max(strings.Count(string(text), "\n")-1, 0)
}

func TestCompareRecordsWhatItThenAnalyses(t *testing.T) {
	t.Parallel()
	l := newLab(t)
	empty, gas := l.serve("gauge", "--mbar", "2e-9").spec, l.serve("gauge", "--mbar", "3.2e-8").spec
	for laboratory, generated := range map[string]string{"North": "3e-6", "South": "2.9e-6"} {
		for _, run := range []string{"1", "2", "3"} {
			labels := "--laboratory " + laboratory + " --run " + run
			l.run(0, compareRecord(empty, labels+" --background")...).says("background of 2e-07 Pa")
			l.run(0, compareRecord(gas, labels+" --target 3e-6 --u-generated 2 --count 2 --interval 0s --generated "+generated)...)
		}
	}
	got := decode[struct {
		Ratios []struct {
			Laboratory string
			Ratio      float64
			Runs       int
		}
	}](l.run(0, "compare", "gauges", "ours.csv", "--reference", "none", "--json"))
	for _, r := range got.Ratios {
		near(t, r.Laboratory, r.Ratio, 3/map[string]float64{"North": 3, "South": 2.9}[r.Laboratory], 1e-9)
	}
	l.run(1, compareRecord(gas, "--laboratory North --run 1 --target 9e-6 --generated 3e-6 --count 1")...).says("not within 10 %")
	if rows := compareRows(l, "ours.csv"); rows != 19 || len(got.Ratios) != 2 {
		t.Errorf("%d rows, ratios %+v", rows, got.Ratios)
	}
}

func TestCompareNeverRecordsAGaugeThatIsOff(t *testing.T) {
	t.Parallel()
	l := newLab(t)
	on, off := l.serve("gauge").spec, l.serve("gauge", "--mbar", "0").spec
	const labels, gas = "--laboratory North --run 1 ", "--target 3e-6 --generated 3e-6"
	l.run(2, compareRecord(off, labels+"--background")...).says("gauge off")
	l.run(2, compareRecord(on, labels+gas)...).says("no background of EXG")
	l.run(0, compareRecord(on, labels+"--background")...)
	l.run(2, compareRecord(off, labels+gas)...).says("gauge off", "0 of 5 readings are saved")
	l.run(2, compareRecord(on, labels)...).says("either --background")
	if rows := compareRows(l, "ours.csv"); rows != 1 {
		t.Errorf("%d rows, want the one background", rows)
	}
}

func TestCompareReadingIsOnDiskBeforeTheNext(t *testing.T) {
	t.Parallel()
	l := newLab(t)
	l.run(0, compareRecord(l.serve("gauge").spec, "--laboratory North --run 1 --background")...)
	spec := l.serve("gauge", "--mbar", "3.2e-8").spec
	slow := startBackground(t, l.command(compareRecord(spec, "--laboratory North --run 1 --target 3e-6 --generated 3e-6 --interval 1h")...))
	for deadline := time.Now().Add(patience); compareRows(l, "ours.csv") < 2; time.Sleep(5 * time.Millisecond) {
		if time.Now().After(deadline) {
			t.Fatalf("the first reading never reached the file: %s", slow.said())
		}
	}
	_ = slow.cmd.Process.Kill()
	l.run(2, "compare", "gauges", "ours.csv", "--u-standard", "North=1").says("all the readings are from North")
}

func TestCompareRecordScreen(t *testing.T) {
	t.Parallel()
	l := newLab(t)
	empty, gas := l.serve("gauge").spec, l.serve("gauge", "--mbar", "3.2e-8").spec
	screen := l.open("compare").sees("connected gauge").press("\x1b[F", enter).sees("Controller")
	screen.press(empty, enter, "North", enter, "EXG", enter).sees("background of 2e-07 Pa", "Now let in the gas")
	screen.press(enter).sees("readings with gas").press("\x15", gas, enter, "3e-6", enter, "3.1e-6", down, down, "1", enter).sees("Readings saved", "3.2e-06")
	if text := screen.press(enter).sees("Generated, Pa").screen(); strings.Contains(text, "3.1e-6") || compareRows(l, "readings.csv") != 2 {
		t.Errorf("%d rows, and the next form is:\n%s", compareRows(l, "readings.csv"), text)
	}
}
