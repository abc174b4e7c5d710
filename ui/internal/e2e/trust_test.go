//go:build unix

package e2e

import (
	"encoding/json"
	"fmt"
	"os"
	"slices"
	"strings"
	"testing"
	"time"

	"example.com/xpscal/instrument/instrumenttest"
)

// newS makes the setup s. Its U95 is 0.074967 eV.
const newS = "--source mono-al --delta 0.2 --sigma-r 0.02 --epsilon 0.01"

// ago is a date some days before today, for --date.
func ago(days float64) string {
	return time.Now().UTC().Add(-time.Duration(days * 24 * float64(time.Hour))).Format("2006-01-02T15:04")
}

// s runs a command on the setup s. Words are split at spaces, and more are not.
func (l *lab) s(status int, words string, more ...string) outcome {
	l.tb.Helper()
	return l.run(status, slices.Concat(strings.Fields(words), more, []string{"--setup", "s"})...)
}

// positions writes a table with a row for each pair of gold and copper.
func (l *lab) positions(values ...float64) string {
	table := "Au 4f7/2,Cu 2p3/2\n"
	for pair := range slices.Chunk(values, 2) {
		table += fmt.Sprintf("%.3f,%.3f\n", pair[0], pair[1])
	}
	return "--positions=" + l.write("positions.csv", table)
}

func (l *lab) rounds(offset, sigma, rise float64) string {
	table := "Au 4f7/2,Cu 2p3/2,Ag 3d5/2\n"
	for round, step := range []float64{1, -1, -1, 0, 1, 1, -1} {
		shift := offset + sigma*step + rise*float64(round)
		table += fmt.Sprintf("%.3f,%.3f,%.3f\n", 83.96+shift, 932.62+shift, 368.21+shift)
	}
	return "--positions=" + l.write("rounds.csv", table)
}

func (l *lab) shared(name string) string { return instrumenttest.Shared(l.tb, name) }

// trustJSON holds the state and the doubts, wherever a command puts them.
type trustJSON struct {
	State       string
	StateNow    string `json:"state_now"`
	Due         string
	Months      float64 `json:"interval_months"`
	Doubts      []struct{ Code, Treatment string }
	Correction  *struct{ Slope, Intercept float64 }
	Setups      []trustJSON
	Calibration *trustJSON
}

func (l *lab) statusOfS() trustJSON {
	out, _ := l.command("status", "--setup", "s", "--json").Output()
	return decode[trustJSON](outcome{tb: l.tb, stdout: string(out)}).Setups[0]
}

func (j trustJSON) graveCodes() []string {
	var codes []string
	for _, doubt := range j.Doubts {
		if doubt.Treatment != "quote" {
			codes = append(codes, doubt.Code)
		}
	}
	return codes
}

// allAgree takes the setup s through every command that shows the judge's answer.
func (l *lab) allAgree(state string) {
	l.tb.Helper()
	l.run(0, slices.Concat(strings.Fields("check --setup other "+newS), []string{l.positions(83.96, 932.62)})...)
	status := l.statusOfS()
	for _, args := range [][]string{
		{"status", "--setup", "s"},
		{"chart", "--setup", "s"},
		{"budget", "--setup", "s"},
		{"correct", "--setup", "s", "284.8"},
		{"fit", fitSample(l, "c.csv", "Counts", 1), "--peak", "285", "--setup", "s", "--date", "now"},
		{"compare", "energies", "s:285", "other:285"},
	} {
		cmd := l.command(append(args, "--json")...)
		var stderr strings.Builder
		cmd.Stderr = &stderr
		out, _ := cmd.Output()
		exit := cmd.ProcessState.ExitCode()
		if exit == 2 {
			// There was nothing to work with.
			if state == "in_calibration" || !strings.Contains(strings.ToLower(stderr.String()), refusals[state]) {
				l.tb.Errorf("%s refuses a setup that is %s: %s", args[0], state, &stderr)
			}
			continue
		}
		var got trustJSON
		if err := json.Unmarshal(out, &got); err != nil {
			l.tb.Fatal(err)
		}
		if got.Calibration != nil {
			got = *got.Calibration
		} else if got.Setups != nil {
			got = got.Setups[0]
		}
		// Two corrected energies may differ, which is a verdict of compare's own.
		isExitRight := (exit == 0) == (state == "in_calibration") || args[0] == "compare" && exit == 1
		if got.State != state || !slices.Equal(got.graveCodes(), status.graveCodes()) || !isExitRight {
			l.tb.Errorf("%s gives %s with %+v and exit status %d, want %s with %+v", args[0], got.State, got.Doubts, exit, state, status.Doubts)
		}
	}
	if now := decode[trustJSON](l.s(0, "report --json")).StateNow; now != state {
		l.tb.Errorf("report gives %s, want %s", now, state)
	}
	l.s(0, "verify")
}

var refusals = map[string]string{"unconfirmed": "unconfirmed", "uncalibrated": "calibrat", "failed": "failed"}

func TestEveryCommandGivesTheJudgesAnswer(t *testing.T) {
	doubtfulFile := func(name, words string) func(*lab) {
		return func(l *lab) {
			l.s(0, "check "+newS, l.positions(83.96, 932.62), "--date", ago(45))
			l.s(1, "check --date now", l.shared("cases/spectra/"+name)).says("Doubtful", words)
		}
	}
	for name, c := range map[string]struct {
		steps func(*lab)
		state string
	}{
		"a sound check": {func(l *lab) { l.s(0, "check --correct post "+newS, l.positions(83.97, 932.63)) }, "in_calibration"},
		"a warning":     {func(l *lab) { l.s(1, "check "+newS, l.positions(84.06, 932.72)) }, "warning"},
		"a slope on a new setup": {func(l *lab) {
			l.s(1, "check --correct post "+newS, l.positions(83.97, 933.30)).says("Doubtful", "it is not in force")
			if state := decode[trustJSON](l.s(0, "report --json")).State; state != "unconfirmed" {
				l.tb.Errorf("the record says %s", state)
			}
		}, "unconfirmed"},
		"a typing slip, withdrawn": {func(l *lab) {
			l.s(1, "check --correct post "+newS, l.positions(84.08, 932.74), "--date", ago(20))
			l.s(1, "check --correct post", l.positions(84.97, 932.757))
			near(l.tb, "the correction", l.statusOfS().Correction.Intercept, -0.12, 1e-9)
			l.s(0, "check --correct post", l.positions(84.097, 932.757))
			l.s(0, "withdraw --session 2 --reason", "84.97 was typed for 84.097")
			near(l.tb, "the interval", l.statusOfS().Months, 1, 0)
		}, "in_calibration"},
		"copper oxide": {func(l *lab) {
			gold := l.shared("spectra/vamas/specs_AuAgCu_He.vms") + "#16"
			l.s(1, "check --axis binding --date now --correct post "+newS, gold, l.shared("more-spectra/Cu2p_CuO.txt")).says("Doubtful", "oxide")
		}, "unconfirmed"},
		"another pass energy or source": {func(l *lab) {
			l.s(1, "check --date now --correct post "+newS, l.shared("cases/spectra/pe20_nov.vms"))
			l.s(2, "check --date now --correct post", l.shared("cases/spectra/pe160_off.vms")).says("160 eV", "20 eV")
			l.s(2, "check --date now --correct post", l.shared("cases/spectra/mg.vms")).says("1253.6", "mono Al")
			l.s(2, "calibrate", l.shared("cases/spectra/mixed_pe.vms")).says("pass energy")
			near(l.tb, "the correction", l.statusOfS().Correction.Intercept, -0.3, 0.005)
		}, "in_calibration"},
		"a dirty foil":   {doubtfulFile("dirty.vms", "not clean"), "unconfirmed"},
		"a burst":        {doubtfulFile("burst.vms", "Cu 2p3/2"), "unconfirmed"},
		"too few counts": {doubtfulFile("low.vms", "counts at the peak"), "unconfirmed"},
		"mixed dates":    {doubtfulFile("mixed_dates.vms", "over three days apart"), "unconfirmed"},
		"old files again": {func(l *lab) {
			foils := l.shared("spectra/vamas/specs_AuAgCu_He.vms")
			l.s(0, "check "+newS, foils+"#16", foils+"#25", "--date", ago(180))
			l.s(1, "check --date now", foils+"#16", foils+"#25").says("already used")
		}, "unconfirmed"},
		"rounds that rise": {func(l *lab) {
			l.s(1, "calibrate --source mono-al --delta 0.2 --correct post", l.rounds(0, 0.001, 0.02)).says("Doubtful", "8.8.4")
		}, "unconfirmed"},
		"rounded positions": {func(l *lab) {
			out := l.s(1, "calibrate --source mono-al --delta 0.2 --positions", l.shared("cases/tables/one-decimal.csv")).says("rounded to 0.1 eV")
			if strings.Contains(out.stdout, "U95 = 0.000") {
				l.tb.Error("an uncertainty of zero is quoted")
			}
		}, "unconfirmed"},
		"a repair entered late": {func(l *lab) {
			l.s(0, "calibrate --source mono-al --delta 0.2 --correct post", l.rounds(0.5, 0.01, 0), "--date", ago(35))
			l.s(0, "check", l.positions(84.45, 933.11), "--date", ago(5))
			l.s(0, "repair lens --date", ago(16))
		}, "uncalibrated"},
		"a work function changed the wrong way": {func(l *lab) {
			l.s(1, "check --correct work-function "+newS, l.positions(84.26, 932.92), "--date", ago(1.1))
			l.s(1, "check", l.positions(84.56, 933.22), "--date", ago(1)).says("wrong way round")
		}, "out_of_tolerance"},
		"a work function that nothing followed": {func(l *lab) {
			l.s(1, "check --correct work-function "+newS, l.positions(84.56, 933.22))
		}, "unconfirmed"},
		"failed rounds": {func(l *lab) {
			l.s(1, "calibrate --source mono-al --delta 0.2", l.rounds(0.01, 0.06, 0))
			l.s(2, "check --sigma-r 0 --epsilon 0 --correct post", l.positions(83.96, 932.62)).says("failed its last seven rounds")
		}, "failed"},
		"three failed checks": {func(l *lab) {
			l.s(0, "check --correct post "+newS+" --sigma-r 0.04", l.positions(83.96, 932.62, 83.96, 932.62), "--date", ago(366))
			l.s(0, "interval --months 4 --drift 0.01")
			for i := 1.0; i <= 3; i++ {
				gold, copper := 83.96+0.12*i, 932.62+0.12*i
				l.s(1, "check --correct post", l.positions(gold, copper, gold, copper), "--date", ago(366-121.75*i))
			}
			l.s(0, "interval").says("1.18 months, cut from 4.00 months", "Interval proposed, months 1.18", "Longest allowed, months 2.22")
		}, "in_calibration"},
		"drifts of opposite sign": {func(l *lab) {
			l.s(0, "check --correct post "+newS, l.positions(83.96, 932.62), "--date", ago(366))
			l.s(0, "interval --months 4 --drift 0.01")
			for i, offset := range []float64{0.3, 0, 0.3} {
				l.s(1, "check --correct post", l.positions(83.96+offset, 932.62+offset), "--date", ago(366-121.75*float64(i+1)))
			}
			l.s(0, "interval").says("0.87 months (26 days), cut from 4.00 months", "Interval proposed, months 0.87")
		}, "in_calibration"},
		"drift left uncorrected": {func(l *lab) {
			l.s(0, "check "+newS, l.positions(83.96, 932.62), "--date", ago(80))
			l.s(0, "interval --accept --drift 0.025")
			l.s(0, "check", l.positions(84.024, 932.684), "--date", ago(3))
		}, "due"},
		"a smaller δ": {func(l *lab) {
			l.s(0, "check "+newS+" --delta 0.5", l.positions(83.96, 932.62))
			l.s(0, "interval --months 4 --drift 0.06")
			l.s(0, "check --delta 0.2", l.positions(83.96, 932.62))
			near(l.tb, "the interval", l.statusOfS().Months, (0.14-0.074967)/0.06, 1e-4)
		}, "in_calibration"},
		"an imported slip": {func(l *lab) {
			l.s(2, "history import "+newS, l.write("h.csv", "Date,Au 4f7/2,Cu 2p3/2\n2024-01-15,84.46,932.62\n2024-01-15,83.46,932.62\n")).says("over 2 δ")
			l.s(1, "history import "+newS, l.shared("cases/tables/history-typo.csv")).says("Doubtful")
		}, "unconfirmed"},
		"an imported adjustment": {func(l *lab) {
			l.s(1, "check --correct post "+newS, l.positions(84.06, 932.72), "--date", ago(10))
			l.s(0, "history import", l.write("h.csv", "Date,Au 4f7/2,Cu 2p3/2,Adjusted\n"+ago(5)[:10]+",84.07,932.73,yes\n"))
		}, "unconfirmed"},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			l := newLab(t)
			c.steps(l)
			l.allAgree(c.state)
		})
	}
}

func TestWhatIsOutOfScopeIsRefusedOrNamed(t *testing.T) {
	t.Parallel()
	l := newLab(t)
	for file, words := range map[string]string{"pe300.vms": "pass energy of 300 eV is out of scope", "frr4.vms": "retard ratio of 4 is out of scope"} {
		l.s(2, "check "+newS, l.shared("cases/spectra/"+file)).says(words)
	}
	l.s(2, "calibrate --source mono-al --delta 0.2", l.shared("cases/spectra/mixed_pe.vms")).says("pass energy is 20 eV", "10 eV")
	if _, err := os.Stat(l.data); err == nil {
		t.Error("something was stored")
	}
	l.s(0, "calibrate --source mono-al --delta 0.2", l.shared("cases/spectra/blocked.vms")).says("8.7.3")
	newLab(t).s(1, "check "+newS, l.shared("cases/spectra/res19.vms")).says("resolution")
	newLab(t).s(1, "check "+newS, l.shared("cases/spectra/tilt70.vms")).says("emission angle of 70°")
}

func TestRealCleanFoilsRaiseNoDoubt(t *testing.T) {
	t.Parallel()
	for file, regions := range map[string][]string{"He": {"15", "16", "24", "25"}, "N2": {"27", "28", "14", "11"}} {
		l := newLab(t)
		var refs []string
		for _, region := range regions {
			refs = append(refs, l.shared("spectra/vamas/specs_AuAgCu_"+file+".vms")+"#"+region)
		}
		if got := decode[trustJSON](l.s(0, "check --json "+newS+" --delta 0.3", refs...)); len(got.Doubts) > 0 {
			t.Errorf("%s: %+v", file, got.Doubts)
		}
	}
	l := newLab(t)
	gold := l.shared("spectra/vamas/specs_AuAgCu_He.vms") + "#16"
	l.s(0, "check --axis binding --date now "+newS+" --delta 0.3", gold, l.shared("more-spectra/Cu2p_metal.txt")).says("Cu2O", "Cu L3VV")
}
