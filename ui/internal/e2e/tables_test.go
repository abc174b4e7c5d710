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

func onNewSetup(command string, more ...string) []string {
	args := append(strings.Fields(command), "--setup", "s", "--source", "mono-al", "--delta", "0.2")
	if command != "calibrate" {
		args = append(args, "--sigma-r", "0.02", "--epsilon", "0.01")
	}
	return append(args, more...)
}

func (l *lab) storesNothing() {
	l.tb.Helper()
	if logs, _ := filepath.Glob(filepath.Join(l.data, "*", "*", "*.jsonl")); len(logs) > 0 {
		l.tb.Errorf("there are logs: %q", logs)
	}
}

type tableResult struct {
	Offsets struct {
		Gold   float64 `json:"au4f7"`
		Copper float64 `json:"cu2p3"`
	}
	Checks []struct {
		Measured     string
		Gold, Copper []float64
		Adjusted     bool
	}
	DryRun bool `json:"dry_run"`
	Table  struct {
		Columns, Rows []struct{ Where, Use string }
	}
}

func (r tableResult) String() string {
	if len(r.Checks) == 0 {
		return fmt.Sprintf("%+.3f %+.3f", r.Offsets.Gold, r.Offsets.Copper)
	}
	return fmt.Sprint(r.Checks)
}

const besideReferences = "Peak,BE (eV),Actual (eV)\nAu 4f7/2,83.96,83.99\nCu 2p3/2,932.62,932.66\nMean,,\n"

func TestACommandAsksWhichColumnAndSaysWhatItRead(t *testing.T) {
	t.Parallel()
	l := newLab(t)
	l.write("t.csv", besideReferences)
	check := onNewSetup("check", "--positions", "t.csv")
	l.run(2, check...).says(`--column B ("BE (eV)": 83.96, the reference energy) or --column C`)

	check = append(check, "--column", "Actual")
	l.run(0, append(check, "--dry-run")...).says("Nothing is stored", "Column B “BE (eV)”: another was named", "83.990 932.660")
	dry := decode[tableResult](l.run(0, append(check, "--dry-run", "--json")...))
	const account = "{[{column A fact} {column B set_aside} {column C values}] [{row 1 heading} {rows 2-3 values} {row 4 left_out}]}"
	if !dry.DryRun || dry.String() != "+0.030 +0.040" || fmt.Sprint(dry.Table) != account {
		t.Errorf("%v, with %v", dry, dry.Table)
	}
	l.run(2, onNewSetup("check", "--dry-run", "--instrument", "sim", "--yes")...).says("--dry-run goes with files")
	l.storesNothing()

	l.run(0, check...).says(`column C "Actual (eV)" as positions`, `left out column B "BE (eV)"`, "+0.030")
}

func TestADryRunGivesTheVerdictAndLeavesASetupAsItWas(t *testing.T) {
	t.Parallel()
	l := newLab(t)
	l.write("rounds.csv", sevenRounds)
	l.run(0, onNewSetup("calibrate", "--positions", "rounds.csv", "--dry-run")...).says("Nothing is stored", "σR = 0.0100 eV")
	l.storesNothing()

	l.run(0, onNewSetup("check", "--positions", l.write("good.csv", "Au,Cu\n83.97,932.63\n"))...)
	before := l.run(0, "log", "--setup", "s").stdout
	l.run(1, "check", "--setup", "s", "--positions", l.write("bad.csv", "Au,Cu\n84.25,932.91\n"), "--correct", "post", "--dry-run").
		says("Out of tolerance")
	if after := l.run(0, "log", "--setup", "s").stdout; after != before {
		t.Errorf("the log was\n%s\nand is\n%s", before, after)
	}
}

func TestATableIsPreviewedOnScreenBeforeItIsStored(t *testing.T) {
	t.Parallel()
	l := newLab(t)
	l.write("t.csv", besideReferences)
	screen := l.open(onNewSetup("check", "--instrument", "manual")...)
	screen.walk("Survey of gold")
	screen.press("s")
	screen.walk("1 of 1 · Au 4f7/2")
	screen.press("b").sees("t.csv").press("t.csv", enter).sees("Which was measured?", "the reference energy")
	screen.press(down, enter).sees("Nothing is stored yet", "83.990 932.660", "another was named")
	logs, _ := filepath.Glob(filepath.Join(l.data, "*", "*", "*.jsonl"))
	if log, err := os.ReadFile(logs[0]); err != nil || strings.Contains(string(log), "83.99") {
		t.Fatalf("%v:\n%s", err, log)
	}
	screen.press(enter).sees("+0.030", "+0.040")
}

func TestATablesDatesAndSettingsCount(t *testing.T) {
	t.Parallel()
	l := newLab(t)
	const pair = "84.01,932.68\n"
	check := onNewSetup("check", "--pass-energy", "20", "--positions", "t.csv")
	for text, phrase := range map[string]string{
		"PE,Au,Cu\n160," + pair:                                 "160 eV",
		"Pass energy: 160 eV\nAu,Cu\n" + pair:                   "160 eV",
		"Retard ratio,Au,Cu\n4," + pair:                         "retard ratio",
		"Anode,Au,Cu\nMg," + pair:                               "source is Mg",
		"Source,Au,Cu\nAl non-mono," + pair:                     "cannot serve this setup",
		"Date,Au,Cu\n2024-01-15," + pair + "2024-06-15," + pair: "2024-06-15",
		"Date,Au,Cu\n2199-01-15," + pair:                        "has not come yet",
	} {
		l.write("t.csv", text)
		l.run(2, check...).says(phrase)
	}
	l.write("t.csv", "Date,PE,Au,Cu\n2024-01-15,20,"+pair+"2024-02-15,160,"+pair)
	l.run(2, onNewSetup("history import", "t.csv")...).says("160 eV", "20 eV")
	l.storesNothing()

	l.write("t.csv", "Date,PE,Anode,Au,Cu\n2024-01-15,20,Al,"+pair)
	l.run(0, check...).says("Last check 2024-01-15")
	l.run(1, "status", "--setup", "s").says("Check due since 2024-02")
}

func TestTablesThatWereMisread(t *testing.T) {
	t.Parallel()
	const (
		offsets = "+0.190 +0.230"
		// The last round gives the offsets.
		rounds  = "+0.097 +0.107"
		january = "{2024-01-15T00:00:00Z [83.97] [932.63] false}"
	)
	for _, c := range []struct {
		command, file string
		status        int
		want          string
	}{
		{"check", "long-be-actual.csv", 2, "--column C"},
		{"check", "long-be-actual.csv --column C", 1, offsets},
		{"check", "two-row-header.xlsx", 1, offsets},
		{"check", "reference-under-header.csv", 1, offsets},
		{"check", "before-after-rows.csv", 2, "--take as-found"},
		{"check", "before-after-rows.csv --take as-found", 1, offsets},
		{"check", "offsets.csv", 2, "give the peak positions as measured"},
		{"check", "check-other-pass-energy.csv --pass-energy 20", 2, "160 eV"},
		{"check", "check-other-source.csv", 2, "source is Mg"},
		{"check", "check-two-dates.csv", 2, "2024-06-15"},
		{"calibrate", "calibrate-two-pass-energies.csv", 2, "40 eV"},
		{"history import", "history-PE-column.csv", 2, "160 eV"},
		{"calibrate", "be-fwhm-subheadings.xlsx", 0, rounds},
		{"calibrate", "units-row-BE.csv", 0, rounds},
		{"calibrate", "transposed.csv", 0, rounds},
		{"calibrate", "table.ods", 0, rounds},
		{"history import", "offsets.csv", 2, "give the peak positions as measured"},
		{"history import", "units-row-date.csv", 0, "[" + january + "]"},
		{"history import", "prefilled-dates.csv", 0, "[" + january + "]"},
		{"history import", "history-long.csv", 0, "[" + january + "]"},
		{"history import", "note-row.csv", 0, "[" + january + " {2024-03-15T00:00:00Z [83.98] [932.64] false}]"},
		{"history import", "reference-under-header.csv", 0, "[{2024-01-15T00:00:00Z [84.15] [932.85] false}]"},
		{"history import", "merged-date.xlsx", 0,
			"[{2024-01-15T00:00:00Z [83.97 83.98] [932.63 932.64] false} {2024-02-15T00:00:00Z [83.99] [932.65] false}]"},
		{"history import", "before-after-columns.csv", 0,
			"[{2024-01-15T00:00:00Z [84.15] [932.85] true} {2024-01-15T00:00:00Z [83.96] [932.62] false}]"},
		{"history import", "history-time-column.csv", 0,
			"[{2024-01-15T09:00:00Z [84.15] [932.85] false} {2024-01-15T16:00:00Z [83.96] [932.62] false}]"},
	} {
		t.Run(c.command+" "+c.file, func(t *testing.T) {
			l := newLab(t)
			args := strings.Fields(c.file + " --json")
			args[0] = instrumenttest.Shared(t, "cases/tables/"+args[0])
			if c.command != "history import" {
				args = append([]string{"--positions"}, args...)
			}
			done := l.run(c.status, onNewSetup(c.command, args...)...)
			if c.status == 2 {
				done.says(c.want)
				l.storesNothing()
			} else if got := decode[tableResult](done).String(); got != c.want {
				t.Errorf("got %s, want %s", got, c.want)
			}
		})
	}
}
