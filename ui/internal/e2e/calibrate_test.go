//go:build unix

package e2e

import (
	"math"
	"os"
	"slices"
	"strings"
	"testing"

	"example.com/xpscal/instrument/instrumenttest"
)

// sevenRounds has means of 84.06, 932.82 and 368.35 eV, and σ of 0.01, 0.005 and 0.
const sevenRounds = `Au 4f7/2,Cu2p3/2,Ag 3d
84.07,932.815,368.35
84.05,932.825,368.35
84.07,932.815,368.35
84.05,932.825,368.35
84.05,932.825,368.35
84.07,932.815,368.35
84.06,932.82,368.35
`

func fromTable(delta string, more ...string) []string {
	return append([]string{"calibrate", "--setup", "lab", "--source", "mono-al", "--delta", delta, "--positions", "rounds.csv", "--json"}, more...)
}

func TestCalibrateFromATable(t *testing.T) {
	t.Parallel()
	for strategy, change := range map[string]float64{"post": 0, "work-function": 0.15, "element:83.96": 0.1} {
		l := newLab(t)
		l.write("rounds.csv", sevenRounds)
		got := decode[calibrated](l.run(0, fromTable("0.1", "--correct", strategy)...))
		epsilon := 0.14 - (0.1*(932.62-368.21)+0.2*(368.21-83.96))/848.66
		near(t, "σR", got.SigmaR, 0.01, 1e-9)
		near(t, "ε", got.Epsilon, epsilon, 1e-9)
		near(t, "Ul95", got.LinearityU95, math.Hypot(0.012, 0.026), 1e-9)
		near(t, "a", got.A, -0.1/848.66, 1e-12)
		near(t, "b", got.B, (0.2*83.96-0.1*932.62)/848.66, 1e-9)
		near(t, "U95", got.U95, math.Hypot(0.037, 1.2*epsilon), 1e-9)
		near(t, "work function", got.WorkFunctionChange, change, 1e-9)
		if got.M != 1 || got.Repeatability != "pass" || got.Linearity != "linear" || !slices.Contains(got.Deviations, struct{ Code string }{"rounds_reused"}) {
			t.Errorf("%+v", got)
		}
	}
}

func TestAFailGivesNoCorrection(t *testing.T) {
	t.Parallel()
	l := newLab(t)
	l.write("rounds.csv", sevenRounds)
	failed := l.run(1, fromTable("0.039", "--correct", "post")...)
	if got := decode[calibrated](failed); got.Repeatability != "fail" || strings.Contains(failed.stdout, `"u95"`) {
		t.Error(failed.stdout)
	}
	l.run(2, "check", "--setup", "lab", "--positions", l.write("pair.csv", "Au,Cu\n84,932.7\n")).says("failed its last seven rounds")
	if got := decode[calibrated](l.run(0, fromTable("0.04")...)); got.Repeatability != "pass" || got.M != 2 {
		t.Errorf("σR on the limit: %+v", got)
	}
}

func TestARehearsalWithATableStaysApart(t *testing.T) {
	t.Parallel()
	l := newLab(t)
	l.run(2, "status").says("does not exist")
	l.write("rounds.csv", sevenRounds)
	l.run(0, fromTable("0.1", "--simulated", "--correct", "post")...).says(`"simulated": true`)
	check := []string{"check", "--setup", "lab", "--positions", l.write("pair.csv", "Au,Cu\n84.06,932.82\n")}
	l.run(2, check...).says("--simulated adds to them")
	l.run(0, append(check, "--simulated")...).says("SIMULATED", "In calibration")
}

func TestCheckOnRealFoils(t *testing.T) {
	t.Parallel()
	check := func(l *lab, status int, file, gold, copper string) calibrated {
		path := instrumenttest.Shared(t, "spectra/vamas/"+file)
		return decode[calibrated](l.run(status, "check", "--setup", "nap", "--source", "mono-al", "--delta", "0.2",
			"--sigma-r", "0.02", "--epsilon", "0.01", "--json", path+gold, path+copper))
	}
	l := newLab(t)
	got := check(l, 1, "specs_AuAgCu_N2.vms", "#28", "#11")
	near(t, "Δ1", got.Offsets["au4f7"], 0.1017, 5e-5)
	near(t, "Δ4", got.Drift["cu2p3"], 0.1062, 5e-5)
	near(t, "U95", got.U95, 0.0750, 5e-5)
	if got.State != "warning" || got.M != 1 || len(l.onlyLog().Scans[0].Position.Deviations) == 0 {
		t.Errorf("%+v", got)
	}
	l.run(0, "log", "1").says("84.062", "932.726")
	if got := check(newLab(t), 0, "specs_AuAgCu_He.vms", "#16", "#25"); got.State != "in_calibration" {
		t.Errorf("%+v", got)
	}
}

func TestPeakAndSurveyOnRealFoils(t *testing.T) {
	t.Parallel()
	l, file := newLab(t), instrumenttest.Shared(t, "spectra/vamas/specs_AuAgCu_N2.vms")
	type peaks struct {
		Peaks []struct {
			Line  string
			BE, U float64
		}
	}
	for method, tolerance := range map[string]float64{"parabola": 5e-5, "lineshape": 0.01, "chords": 0.02} {
		found := decode[peaks](l.run(0, "peak", file+"#7", "--source", "mono-al", "--method", method, "--json")).Peaks[0]
		if near(t, method, found.BE, 368.2942, tolerance); found.Line != "ag3d5" || found.U <= 0 {
			t.Errorf("%+v", found)
		}
	}
	l.run(0, "survey", file+"#14", "--source", "mono-al", "--metal", "cu").says("The copper is clean")
	l.run(1, "survey", file+"#19", "--source", "mono-al", "--metal", "cu", "--json").says(`"clean": false`)
	l.run(2, "survey", file+"#14", "--source", "mono-al", "--metal", "au").says("N2.vms#14", "copper")
	l.run(2, "peak", file+"#7", "--source", "mono-al", "--line", "au4f7").says("N2.vms#7", "Au 4f7/2")
}

func TestBadInputIsNamedAndStoresNothing(t *testing.T) {
	t.Parallel()
	l := newLab(t)
	l.write("six.csv", sevenRounds[:strings.LastIndex(sevenRounds, "84.06,")])
	l.write("word.csv", strings.Replace(sevenRounds, "932.825", "oops", 1))
	l.write("flat.csv", "Binding Energy (eV),Counts\n83.7,50\n83.8,50\n83.9,50\n84.0,50\n84.1,50\n84.2,50\n84.3,50\n84.4,50\n")
	for args, phrases := range map[string][]string{
		"--positions six.csv":              {"six.csv", "too few rounds"},
		"--positions word.csv":             {"word.csv, line 3", "oops"},
		"flat.csv":                         {"flat.csv", "peak"},
		"absent.vms":                       {"absent.vms"},
		"--instrument sim:speed=0":         {"no terminal"},
		"--instrument sim:colour=1 --yes":  {"colour"},
		"--instrument sim --yes --delta 0": {"out of scope"},
		"--positions six.csv --correct up": {"unknown correction"},
	} {
		l.run(2, append(strings.Fields("calibrate --setup lab --source mono-al --delta 0.1"), strings.Fields(args)...)...).says(phrases...)
	}
	if _, err := os.Stat(l.data); err == nil {
		t.Error("something was stored")
	}
}

func TestEveryCommandHasHelpWithAnExample(t *testing.T) {
	t.Parallel()
	l := newLab(t)
	var visit func(path ...string) int
	visit = func(path ...string) (commands int) {
		l.run(0, append(path, "--help")...).says("Examples:", strings.Join(append([]string{"xpscal"}, path...), " "))
		for line := range strings.Lines(l.run(0, slices.Concat([]string{"__complete"}, path, []string{""})...).stdout) {
			if name, _, described := strings.Cut(line, "\t"); described && name[0] != '-' && name != "help" && name != "completion" {
				commands += 1 + visit(append(slices.Clip(path), name)...)
			}
		}
		return commands
	}
	if commands := visit(); commands < 27 {
		t.Errorf("only %d commands were completed", commands)
	}
	l.run(0, "--version").says("xpscal 1.")
	l.run(0, "completion", "bash").says("__start_xpscal")
	l.run(0, calibration("K-Alpha", "sim:speed=0", "--yes")...)
	l.run(0, "__complete", "check", "--setup", "").says("K-Alpha")
}
