//go:build unix

package e2e

import (
	"regexp"
	"strings"
	"testing"
	"unicode"
)

// openRecord moves down a menu to a line, and opens it.
func (t *terminal) openRecord(label string) *terminal {
	t.tb.Helper()
	t.until(regexp.MustCompile(`(?m)^ [ ▶>] `+regexp.QuoteMeta(label)).MatchString, label)
	selected := func(screen string) string {
		for line := range strings.Lines(screen) {
			if strings.HasPrefix(line, " ▶ ") || strings.HasPrefix(line, " > ") {
				return line
			}
		}
		return ""
	}
	for range 30 {
		line := selected(t.until(func(screen string) bool { return selected(screen) != "" }, "a menu"))
		if strings.Contains(line, label) {
			return t.press(enter)
		}
		t.press(down).until(func(screen string) bool { return selected(screen) != line }, label)
	}
	t.tb.Fatalf("cannot reach %q:\n%s", label, t.screen())
	return t
}

// setupPage opens the page of the first setup.
func (l *lab) setupPage() *terminal {
	l.tb.Helper()
	return l.open().sees("Calibrate a new setup").press(enter).sees("Past sessions and reports")
}

func TestChartBudgetAndAuditOnScreen(t *testing.T) {
	l, today := driftingK(t)
	screen := l.setupPage().openRecord("Control chart").sees("● Au 4f7/2", "+0.7 δ", "−δ", "warning limit is reached on "+today.AddDate(0, 0, 30).Format("2006-01-02"))
	screen.press(enter).sees("imported +0.050 +0.050 0.075").press(esc).sees("p photon energy").press("p").sees("hν = 1486.700")
	screen.press(esc).sees("p photon energy").press(esc).openRecord("Uncertainty and Auger").openRecord("Budget, and what").sees("U95, eV 0.075 0.053")
	screen.press(esc).openRecord("Budget for other").sees("Tolerance δ").press("\x15", "0.1", enter).sees("supposed figures", "With m = 2, U95 = 0.053 eV")
	screen.press(esc).sees("Your peak's").press(esc).openRecord("Auger energies").sees("Auger peak, eV").press("568.02", enter).sees("918.680 eV")

	screen = l.setupPage().openRecord("Audit").openRecord("Was it in calibration").sees("Give the date")
	screen.press(today.AddDate(0, 0, -30).Format("2006-01-02"), enter).sees("Yes:", "Check before", "Check after")
	screen.press(esc).sees("Give the date").press(esc).openRecord("Verify the logs").sees("K: 1 log whole", "no secret key")
}

func TestCorrectingAndUpkeepOnScreen(t *testing.T) {
	l := newLab(t)
	l.checkK(1, 84.06, 932.82, "--correct", "post")
	l.write("carbon.csv", carbonScan)
	l.write("old.csv", "Date,Au 4f7/2,Cu 2p3/2\n2024-01-05,83.97,932.63\n")
	screen := l.setupPage().openRecord("Correct energies").openRecord("Energies that you type").sees("Binding energies")
	screen.press("284.8 1100", enter).sees("284.676", "extrapolated").press(esc).sees("Binding energies").press(esc)
	screen.openRecord("A file").sees("carbon.csv").press("carbon", enter).sees("The file does not say").press("now", enter).sees("Wrote 1 region")
	l.run(2, "correct", "carbon-corrected.vms").says("never corrected twice")

	screen = l.setupPage().openRecord("Interval, repairs").openRecord("Set the interval").sees("The drift is not known yet")
	screen.press("2", down, "0.01", enter).sees("set to 2.00 months").press(esc)
	screen.openRecord("Import earlier").sees("old.csv").press("old", enter).sees("Nothing is stored yet").press(enter).sees("Imported 1 check").press(esc)
	screen.openRecord("Record a repair").sees("What was done").press("new anode", enter).sees("Choose yes").press(right, enter).sees("new anode", "needs a full calibration")
	l.run(0, "log").says("change of interval", "imported history", "repair")
	l.run(1, "status")
}

func TestPastSimulatedSessionIsMarkedOnEveryScreenAndInASCII(t *testing.T) {
	l := newLab(t)
	l.simulatedCalibration(0, "S", "offset=0.3", "--correct", "post")
	l.env = []string{"LANG=C", "NO_COLOR=1"}
	screen := l.setupPage().openRecord("Control chart").sees("S (simulated)", "No forecast").press(esc)
	screen.openRecord("Past sessions").sees("S (simulated)", "full calibration").press(enter).sees("SIMULATED", "The gold is clean")
	screen.press(" ").sees("S (simulated)", "Repeatability passes").press("l").sees("SIMULATED", "What happened").press(esc).sees("v view scans")
	screen.press("v").sees("S (simulated)").press(enter).sees("S (simulated)", "Survey of gold", "C 1s").press(right).sees("2 of")
	screen.press(esc).sees("enter choose").press(esc).sees("s save the report").press("s").sees("simulated-S-").press("\x15", "s.txt", enter).sees("The report is saved")
	if !strings.Contains(l.textOf("s.txt"), "SIMULATED") {
		t.Error("the saved record is not marked")
	}
	if written := screen.written(); strings.ContainsFunc(written, func(r rune) bool { return r > unicode.MaxASCII }) {
		t.Errorf("not ASCII: %q", written)
	}
}
