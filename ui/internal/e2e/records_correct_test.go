//go:build unix

package e2e

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"example.com/xpscal/instrument/instrumenttest"
)

type correctedJSON struct {
	Energies []struct {
		Corrected float64
		InRange   bool `json:"in_range"`
	}
}

const carbonScan = "Binding Energy (eV),Counts\n285.2,100\n285.1,400\n285.0,900\n284.9,400\n284.8,100\n"

// With Δ1 = 0.1 and Δ4 = 0.2 eV, a = −1.178328e-4 and b = −0.0901068 eV.
func TestCorrectAddsWhatEachStrategyLeaves(t *testing.T) {
	change := map[string]float64{"work-function": 0.15, "element:284.8": 0.124}
	for strategy, want := range map[string][2]float64{
		"post":          {284.676334, 531.847206},
		"work-function": {284.826334, 531.997206},
		"element:284.8": {284.800000, 531.970872},
	} {
		l := newLab(t)
		l.checkK(1, 84.06, 932.82, "--correct", strategy)
		if strategy != "post" {
			l.run(1, "correct", "284.8").says("The work function was changed", "no uncertainty can be stated")
			l.checkK(0, 84.06-change[strategy], 932.82-change[strategy])
		}
		result := l.run(0, "correct", "--json", "284.8", "532")
		for i, energy := range decode[correctedJSON](result).Energies {
			near(t, strategy, energy.Corrected, want[i], 1e-6)
		}
	}
}

func TestCorrectGoesByTheDateAcrossARepair(t *testing.T) {
	l := springOfK(t)
	for date, want := range map[string]float64{"2024-01-20": 284.676334, "2024-02-01 08:59": 284.676334, "2024-02-01 09:01": 284.656334, "2024-03-20": 284.85} {
		near(t, date, decode[correctedJSON](l.run(0, "correct", "--json", "--date", date, "284.8")).Energies[0].Corrected, want, 1e-6)
	}
	l.run(0, "correct", "--date", "2024-02-01", "284.8").says("changed during 2024-02-01")
	l.run(1, "correct", "--date", "2024-03-05", "284.8").says("a check had been due since 2024-03-02", "284.656")
	l.run(2, "correct", "--date", "2024-03-12", "284.8").says("repaired or moved on 2024-03-10")
	l.run(2, "correct", "--date", "2023-12-01", "284.8").says("its first check was on 2024-01-10")

	for name, date := range map[string]string{"january": "2024-01-20", "march": "2024-03-20"} {
		l.write(name+".csv", "# Acquired,"+date+"T10:00:00Z\n"+carbonScan)
	}
	l.run(0, "correct", "january.csv", "march.csv", "--out", "both.vms").says("session 1", "session 4")
	regions := decode[struct {
		Regions []struct {
			Last float64 `json:"last_be"`
		}
	}](l.run(0, "inspect", "--json", "both.vms")).Regions
	near(t, "January", regions[0].Last, 284.676334, 1e-6)
	near(t, "March", regions[1].Last, 284.85, 1e-6)
}

func TestCorrectWarnsOutsideTheCalibratedRange(t *testing.T) {
	l := newLab(t)
	l.checkK(0, 84.01, 932.67, "--correct", "post")
	result := l.run(0, "correct", "--json", "--", "-0.1", "0", "1040", "1040.1").says("holds from 0 to 1040 eV")
	for i, energy := range decode[correctedJSON](result).Energies {
		if energy.InRange != (i == 1 || i == 2) {
			t.Errorf("energy %d: %+v", i, energy)
		}
	}
	if inside := l.run(0, "correct", "--json", "0", "1040"); inside.stderr != "" {
		t.Errorf("a needless warning: %s", inside.stderr)
	}
	l.run(2, "correct", "-0.1").says("correct -- -0.1")
	l.write("zinc.csv", strings.NewReplacer("285.", "1045.", "284.", "1044.").Replace(carbonScan))
	l.run(0, "correct", "zinc.csv", "--date", "now").says("holds from 0 to 1040 eV")
}

func TestCorrectNeverOverwritesOrCorrectsTwice(t *testing.T) {
	l := newLab(t)
	l.checkK(0, 84.01, 932.67, "--correct", "post")
	l.write("c.csv", carbonScan)
	l.run(2, "correct", "c.csv").says("give --date")
	l.run(2, "correct", "c.csv", "--date", "now", "--out", "c.csv").says("never overwrites")
	for _, out := range []string{"once.csv", "once.vms"} {
		l.run(0, "correct", "c.csv", "--date", "now", "--out", out)
		written := l.textOf(out)
		if !strings.Contains(written, "BE = (1 + a) * measured + b") {
			t.Errorf("%s does not say what was done:\n%s", out, written)
		}
		l.run(2, "correct", "c.csv", "--date", "now", "--out", out).says("never overwrites")
		l.run(2, "correct", "c.csv", out, "--date", "now").says("never corrected twice")
		if l.textOf(out) != written || l.textOf("c.csv") != carbonScan {
			t.Errorf("%s or its source has changed", out)
		}
	}
	if left, _ := filepath.Glob(filepath.Join(l.dir, "*-corrected*")); left != nil {
		t.Errorf("a refused run left %q", left)
	}
}

func TestCorrectDoubtsOtherSettingsAndAnAdjustedInstrument(t *testing.T) {
	l := newLab(t)
	l.checkK(0, 84.01, 932.67, "--correct", "post", "--pass-energy", "20", "--date", "2024-01-10")
	l.write("wide.csv", "# Pass energy (eV),160\n"+carbonScan)
	l.run(1, "correct", "wide.csv", "--date", "2024-01-11").says("one set of settings only")
	l.run(0, "history", "import", "--setup", "K", l.write("h.csv", "Date,Au 4f7/2,Cu 2p3/2,Adjusted\n2024-01-20,84.01,932.67,yes\n"))
	l.run(1, "correct", "284.8", "--date", "2024-01-25").says("adjusted after the check of 2024-01-20")
}

// xyColumns reads xyconv's rows of numbers.
func xyColumns(text string) (rows [][2]float64) {
	for line := range strings.Lines(text) {
		var row [2]float64
		if n, _ := fmt.Sscan(line, &row[0], &row[1]); n == 2 {
			rows = append(rows, row)
		}
	}
	return rows
}

func TestXyconvReadsACorrectedFileBack(t *testing.T) {
	l := newLab(t)
	l.checkK(1, 84.06, 932.82, "--correct", "post")
	l.run(0, "correct", l.write("c.csv", carbonScan), "--date", "now")
	rows := xyColumns(l.debianTool("xyconv", "c-corrected.vms", "-"))
	if len(rows) != 5 {
		t.Fatalf("xyconv read %v", rows)
	}
	for i, counts := range []float64{100, 400, 900, 400, 100} {
		near(t, "energy", rows[i][0], (285.2-0.1*float64(i))*(1-1.178328e-4)-0.0901068, 2e-6)
		near(t, "counts", rows[i][1], counts, 0)
	}
}

func TestCorrectBringsRealFoilsToTheirReferenceEnergies(t *testing.T) {
	l, foils := newLab(t), instrumenttest.Shared(t, "spectra/vamas/specs_AuAgCu_N2.vms")
	l.run(1, append([]string{"check", foils + "#28", foils + "#11", "--correct", "post"}, declaredK...)...)
	l.run(2, "correct", foils, "--out", "all.vms").says("had no calibration on 2020-03-06", "Nothing was written")
	l.run(0, "correct", foils+"#28", foils+"#11", "--out", "foils.vms", "--date", "2020-03-09", "--ignore-file-dates")
	peaks := decode[struct{ Peaks []struct{ BE float64 } }](l.run(0, "peak", "--json", "--source", "mono-al", "foils.vms#1", "foils.vms#2")).Peaks
	near(t, "gold", peaks[0].BE, 83.96, 1e-4)
	near(t, "copper", peaks[1].BE, 932.62, 1e-4)
}

func TestCorrectDoesNotFallBackOnAnOlderCorrectionWhenALogIsLost(t *testing.T) {
	for name, loss := range map[string]struct {
		harm   func(l *lab, path string) error
		status int
		words  string
	}{
		"damaged": {func(l *lab, path string) error {
			return os.WriteFile(path, []byte(strings.Replace(l.textOf(path), `"be":84.08`, `"be":84.080`, 1)), 0o644)
		}, 2, "a log is missing or damaged"},
		"removed": {func(_ *lab, path string) error { return os.Remove(path) }, 2, "a log is missing"},
	} {
		t.Run(name, func(t *testing.T) {
			l := newLab(t)
			l.checkK(1, 84.06, 932.82, "--date", "2024-01-10", "--correct", "post")
			l.checkK(0, 84.08, 932.84, "--date", "2024-02-01", "--correct", "post")
			l.checkK(0, 84.08, 932.84, "--date", "2024-02-20")
			if err := loss.harm(l, l.logOf("setups", "K", 2)); err != nil {
				t.Fatal(err)
			}
			l.run(loss.status, "correct", "284.8", "--date", "2024-02-25").says(loss.words)
		})
	}
}
