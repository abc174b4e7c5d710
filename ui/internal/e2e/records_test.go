//go:build unix

package e2e

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"
)

// declaredK gives U95 = √((3.7 × 0.02)² + (1.2 × 0.01)²) = 0.074967 eV.
var declaredK = []string{"--setup", "K", "--source", "mono-al", "--delta", "0.2", "--sigma-r", "0.02", "--epsilon", "0.01"}

// checkK logs typed positions for the setup K.
func (l *lab) checkK(status int, gold, copper float64, more ...string) {
	l.tb.Helper()
	table := l.write("positions.csv", fmt.Sprintf("Au 4f7/2,Cu 2p3/2\n%.3f,%.3f\n", gold, copper))
	l.run(status, slices.Concat([]string{"check", "--positions", table}, declaredK, more)...)
}

// springOfK has two corrections, a repair, and a correction after it.
func springOfK(t *testing.T) *lab {
	l := newLab(t)
	l.checkK(1, 84.06, 932.82, "--date", "2024-01-10 09:00", "--correct", "post")
	l.checkK(0, 84.08, 932.84, "--date", "2024-02-01 09:00", "--correct", "post")
	l.run(0, "repair", "--setup", "K", "--date", "2024-03-10 12:00", "lens replaced")
	l.checkK(0, 83.91, 932.57, "--date", "2024-03-15 09:00", "--correct", "post")
	return l
}

// driftingK imports checks that rise by 0.01 eV every 20 days, up to 0.05 eV today.
func driftingK(t *testing.T) (l *lab, today time.Time) {
	l, today = newLab(t), time.Now().UTC().Truncate(24*time.Hour)
	table := "Date,Au 4f7/2,Cu 2p3/2,Cu L3VV\n"
	for i := range 9 {
		drift := 0.01*float64(i) - 0.03
		table += fmt.Sprintf("%s,%.3f,%.3f,%.3f\n", today.AddDate(0, 0, 20*(i-8)).Format(time.DateOnly), 83.96+drift, 932.62+drift, 568.02+drift)
	}
	l.run(0, slices.Concat([]string{"history", "import", l.write("history.csv", table)}, declaredK)...).says("Imported 9 checks")
	return l, today
}

func (l *lab) simulatedCalibration(status int, name, faults string, more ...string) {
	l.tb.Helper()
	l.run(status, append([]string{"calibrate", "--setup", name, "--source", "mono-al", "--delta", "0.2", "--yes", "--instrument", "sim:speed=0,seed=1," + faults}, more...)...)
}

// logOf is the path of the one log with that session number, under setups or simulated.
func (l *lab) logOf(folder, setup string, session int) string {
	l.tb.Helper()
	paths, _ := filepath.Glob(filepath.Join(l.data, folder, strings.ToLower(setup)+"-*", fmt.Sprintf("%04d-*.jsonl", session)))
	if len(paths) != 1 {
		l.tb.Fatalf("session %d of %s: found %q", session, setup, paths)
	}
	return paths[0]
}

func (l *lab) textOf(path string) string {
	l.tb.Helper()
	if !filepath.IsAbs(path) {
		path = filepath.Join(l.dir, path)
	}
	data, err := os.ReadFile(path)
	if err != nil {
		l.tb.Fatal(err)
	}
	return string(data)
}

// debianTool runs another program in the working folder, and gives its output.
func (l *lab) debianTool(name string, args ...string) string {
	l.tb.Helper()
	if _, err := exec.LookPath(name); err != nil && os.Getenv("CI") != "true" {
		l.tb.Skip(err)
	}
	cmd := exec.Command(name, args...)
	cmd.Dir = l.dir
	output, err := cmd.Output()
	if err != nil {
		l.tb.Fatalf("%s: %v", name, err)
	}
	return string(output)
}

type statusJSON struct {
	Setups []struct {
		Name, State, Due, Forecast string
		Simulated                  bool
		Months                     float64 `json:"interval_months"`
		Missing                    []int
	}
}

func TestStatusAnswersForAnyDate(t *testing.T) {
	l := springOfK(t)
	// A month is 30 days and 10½ hours.
	for _, want := range []struct{ on, state, due, words string }{
		{"2024-01-09", "uncalibrated", "", "No: on 2024-01-09 K stood as “not calibrated”"},
		{"2024-01-10", "in_calibration", "2024-02-09", "The state changed during that day"},
		{"2024-01-20", "in_calibration", "2024-02-09", "Yes: on 2024-01-20 K was in calibration to ±0.20 eV"},
		{"2024-03-02 19:00", "in_calibration", "2024-03-02", "Yes"},
		{"2024-03-02 20:00", "due", "2024-03-02", "a check had been due since 2024-03-02"},
		{"2024-03-12", "uncalibrated", "", "since the repair or move of 2024-03-10"},
		{"2024-03-20", "in_calibration", "2024-04-14", "Yes"},
	} {
		status := 1
		if want.state == "in_calibration" {
			status = 0
		}
		l.run(status, "status", "--on", want.on).says(want.words)
		if got := decode[statusJSON](l.run(status, "status", "--json", "--on", want.on)).Setups[0]; got.Name != "K" || got.State != want.state || got.Due != want.due {
			t.Errorf("got %+v, want %+v", got, want)
		}
	}
	l.run(1, "status").says("K: Check due since 2024-04-14")
	l.run(2, "status", "--on", "spring").says("is not a date")
	l.run(2, "status", "--setup", "other").says("no such setup")
}

func TestStatusFollowsTheLimitsAndDoubtsTheTimeBeforeAFailure(t *testing.T) {
	l := newLab(t)
	l.run(0, "status", "--data", ".").says("no setups yet")
	// With U95, the limits are drifts of 0.06503 and 0.12503 eV.
	for day, want := range []struct {
		drift  float64
		status int
		state  string
	}{{0.065, 0, "in_calibration"}, {0.066, 1, "warning"}, {0.125, 1, "warning"}, {0.126, 1, "out_of_tolerance"}} {
		date := fmt.Sprintf("2024-05-%02d 09:00", day+1)
		l.checkK(want.status, 83.96, 932.62-want.drift, "--date", date)
		if got := decode[statusJSON](l.run(want.status, "status", "--json", "--on", date)).Setups[0].State; got != want.state {
			t.Errorf("a drift of %g eV gives %s, want %s", want.drift, got, want.state)
		}
	}
	l.run(1, "status", "--on", "2024-05-03 15:00").says("In doubt", "the next check, on 2024-05-04, found the scale out of tolerance")
}

func TestChartForecastsTheWarningAndIntervalFollowsTheDrift(t *testing.T) {
	l, today := driftingK(t)
	// (0.14 − 0.074967 − 0.05) eV at 0.0005 eV a day is 30.07 days.
	forecast := today.AddDate(0, 0, 30).Format(time.DateOnly)
	chart := decode[struct {
		Forecast string
		Warning  float64 `json:"warning_limit"`
		Points   []struct {
			Drift map[string]float64
			U95   float64
		}
	}](l.run(0, "chart", "--json"))
	if chart.Forecast != forecast || len(chart.Points) != 9 {
		t.Fatalf("got %+v, want 9 points and %s", chart, forecast)
	}
	near(t, "warning limit", chart.Warning, 0.14, 1e-9)
	near(t, "first drift", chart.Points[0].Drift["cu2p3"], -0.03, 1e-9)
	near(t, "U95", chart.Points[8].U95, 0.074967, 1e-6)
	l.run(0, "chart").says("● Au 4f7/2", "○ Cu 2p3/2", "+δ", "−0.7 δ", "due", "reached on "+forecast)

	// At 0.015219 eV a month, 0.125033 and 0.065033 eV take 8.216 and 4.273 months.
	limits := decode[struct{ Limits intervalsJSON }](l.run(0, "interval", "--json")).Limits
	near(t, "months to δ", limits.ToTolerance, 8.216, 1e-3)
	near(t, "months to 0.7 δ", limits.ToWarning, 4.273, 1e-3)
	l.run(2, "interval", "--months", "4.5").says("too long")
	l.run(2, "interval", "--months", "2", "--drift", "0.05").says("the most allowed is 1.75")
	l.run(0, "interval", "--accept").says("set to 4.00 months")
	if got := decode[statusJSON](l.run(0, "status", "--json")).Setups[0]; got.Months != 4 || got.Due != forecast {
		t.Errorf("got %+v: drift that was never corrected should bring the check forward to %s", got, forecast)
	}
}

func TestProposalIsNoLongerThanTheWatchInAnyCommand(t *testing.T) {
	l := newLab(t)
	table := "Date,Au 4f7/2,Cu 2p3/2\n2024-01-01,83.950,932.610\n2024-01-31,83.960,932.620\n2024-03-01,83.970,932.630\n"
	l.run(0, "history", "import", l.write("h.csv", table), "--setup", "K", "--source", "mono-al", "--delta", "0.2", "--sigma-r", "0.002", "--epsilon", "0")
	for _, command := range []string{"interval", "budget --date 2024-03-02", "report"} {
		l.run(0, strings.Fields(command)...).says("Interval proposed, months 1.97") // 60 days
	}
}

func TestAShortStudyDoesNotLaterPassForALongOne(t *testing.T) {
	l := newLab(t)
	l.checkK(0, 83.96, 932.62, "--date", "2024-02-02 20:00")
	for _, pair := range [][2]string{{"2024-02-02", "83.96,932.62"}, {"2024-02-22", "83.97,932.63"}} {
		l.run(0, "drift", "--setup", "K", "--date", pair[0], "--positions", l.write("pair.csv", "Au 4f7/2,Cu 2p3/2\n"+pair[1]+"\n"))
	}
	l.run(0, "drift", "--setup", "K", "--finish")
	l.run(1, "budget").says("Check due", "Interval proposed, months 0.66") // 20 days
	l.run(0, "interval", "--accept").says("set to 0.66 months")
}

func TestHistoryGoesOutAndComesBack(t *testing.T) {
	l, _ := driftingK(t)
	l.run(0, "history", "export", "--out", "out.csv").says("Wrote 9 checks")
	l.run(2, "history", "export", "--out", "out.csv").says("never overwrites")
	l.run(2, "history", "import", "--setup", "K", "out.csv").says("no rows that the setup lacks")

	other := newLab(t)
	args := append([]string{"history", "import", filepath.Join(l.dir, "out.csv")}, declaredK...)
	other.run(0, append(args, "--dry-run")...).says("Nothing is stored yet", "9 checks")
	other.run(2, "log").says("does not exist")
	other.run(0, args...)
	if got, want := other.run(0, "history", "export").stdout, l.textOf("out.csv"); got != want {
		t.Errorf("exported again:\n%s\nwant:\n%s", got, want)
	}
	other.write("bad.csv", "Date,Au 4f7/2,Cu 2p3/2\n2023-01-05,83.97,932.63\n2023-02-05,48.97,932.63\n")
	other.run(2, "history", "import", "--setup", "K", "bad.csv").says("bad.csv", "line 3")
	other.run(2, "log", "2").says("has no session 2")
}

func TestRepairSendsTheSetupBackToTheSevenRounds(t *testing.T) {
	l := newLab(t)
	l.checkK(0, 83.97, 932.63, "--correct", "post")
	l.run(2, "repair", "help").says("name the setup")
	l.run(2, "repair", "--setup", "K", "--date", "2999-01-01", "moved").says("has not come yet")
	l.run(0, "status")
	l.run(0, "repair", "--setup", "K", "moved", "upstairs").says("moved upstairs", "needs a full calibration")
	l.run(1, "status").says("needs a full calibration")
	l.run(2, "check", "--setup", "K", "--positions", "positions.csv")
	l.run(2, "budget")
	l.run(0, "log").says("routine check", "repair")
	l.run(0, "log", "1").says("Au 4f7/2, measurement 1: 83.970 eV", "Correction adopted")
	l.run(2, "log", "positions.csv").says("is not a log")
}

func TestSimulatedSessionsAreMarkedAndNeverCountForARealSetup(t *testing.T) {
	l := newLab(t)
	l.checkK(0, 83.97, 932.63, "--date", "2024-01-10 09:00", "--correct", "post")
	l.simulatedCalibration(0, "K", "offset=0.3", "--correct", "post", "--auger")
	l.run(1, "status", "--setup", "K").says("Check due since 2024-02-09")
	near(t, "the real setup's correction", decode[correctedJSON](l.run(1, "correct", "--json", "100")).Energies[0].Corrected, 99.99, 1e-9)

	for _, command := range []string{
		"status", "status --on today", "log", "log 1", "chart", "report", "verify", "interval", "correct 100", "budget", "budget photon",
		"budget auger --auger 568.3", "budget linearity Pd:335.1:335.41", "interval --accept --drift 0.01", "repair moved",
	} {
		args := append(strings.Fields(command), "--setup", "K", "--simulated")
		if text := l.run(0, args...).stdout; !strings.Contains(strings.ToLower(text), "simulated") {
			t.Errorf("%s is not marked:\n%s", command, text)
		}
	}
	l.run(1, "status", "--setup", "K").says("Check due since 2024-02-09")

	moved := filepath.Join(filepath.Dir(l.logOf("setups", "K", 1)), "0002-20240101-calibration.jsonl")
	if err := os.Rename(l.logOf("simulated", "K", 1), moved); err != nil {
		t.Fatal(err)
	}
	l.run(1, "status", "--setup", "K").says("state is not known", `belongs under "simulated"`)
}

func TestSimulatedSetupDoesNotSetTheExitStatusUnlessNamed(t *testing.T) {
	l := newLab(t)
	l.checkK(0, 83.97, 932.63)
	l.simulatedCalibration(1, "try", "jitter=0.2")
	l.run(0, "status").says("try (simulated): Failed")
	l.run(1, "status", "--setup", "try")
}
