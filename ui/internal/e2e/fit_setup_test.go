//go:build unix

package e2e

import (
	"math"
	"os"
	"path/filepath"
	"testing"
	"time"

	"example.com/xpscal/instrument/instrumenttest"
)

// fitLab has a setup that read 0.05 eV high on 1 March 2025 and was corrected,
// and a spectrum with no date.
func fitLab(t *testing.T) (*lab, []string) {
	l := newLab(t)
	l.run(0, "check", "--setup", "lab", "--source", "mono-al", "--delta", "0.2", "--sigma-r", "0.02", "--epsilon", "0.01", "--pass-energy", "40",
		"--positions", l.write("first.csv", "line,be\nau4f7,84.01\ncu2p3,932.67\n"), "--date", "2025-03-01 09:00", "--correct", "post")
	return l, []string{"fit", fitSample(l, "c.csv", "Counts", 1), "--peak", "285", "--setup", "lab"}
}

func TestFitQuotesOnTheScaleOfASetup(t *testing.T) {
	t.Parallel()
	l, args := fitLab(t)
	l.run(2, args...).says("give --date")
	for date, scale := range map[string]float64{
		"2025-03-01T15:00": math.Hypot(4.4*0.02, 1.2*0.01), // X1.5
		"2025-03-01":       0.2 + 2.5*0.02,                 // X1.7, since the time is not known
		"2025-03-05 10:00": 0.2 + 2.5*0.02,
	} {
		found := decode[fitResult](l.run(0, append(args, "--date", date, "--json")...))
		quote := found.Calibration.Peaks[0]
		near(t, date+" position", quote.BE, found.Peaks[0].BE-0.05, 1e-9)
		near(t, date+" U95", *quote.U95, math.Hypot(scale, 1.96**found.Peaks[0].UBE), 1e-9)
	}
	l.run(0, append(args, "--date", "2025-03-05", "--report", "fit.html")...).says("p1: 284.95 ± 0.26 eV (95 % confidence", "X1.7")
	if page, err := os.ReadFile(filepath.Join(l.dir, "fit.html")); err != nil || !holds(string(page), "284.95 ± 0.26 eV") {
		t.Errorf("the report lacks the sentence: %v", err)
	}
}

func TestFitQuotesNothingOutsideACalibration(t *testing.T) {
	t.Parallel()
	l, args := fitLab(t)
	refused := func(date, reason string) {
		t.Helper()
		l.run(1, append(args, "--date", date)...).says(reason, "No position can be quoted")
		if c := decode[fitResult](l.run(1, append(args, "--date", date, "--json")...)).Calibration; c.Holds || c.Peaks[0].U95 != nil || c.Peaks[0].Sentence != nil {
			t.Errorf("%s: %+v", date, c)
		}
	}
	refused("2025-02-01", "not in calibration")
	refused("2026-02-01", "due")
	l.run(1, "check", "--setup", "lab", "--positions", l.write("second.csv", "line,be\nau4f7,84.41\ncu2p3,933.07\n"), "--date", "2025-03-10")
	refused("2025-03-05", "doubt")
	l.run(2, "fit", "c.csv", "--peak", "285", "--setup", "other").says("no such setup")

	gold := instrumenttest.Shared(t, "spectra/vamas/specs_AuAgCu_N2.vms") + "#28"
	l.run(1, "fit", gold, "--peak", "84", "--setup", "lab", "--date", "2025-03-02").says("one set of settings only", "pass energy is 20")
}

func TestFitMarksASimulatedSetup(t *testing.T) {
	t.Parallel()
	l := newLab(t)
	const simulator = "sim:speed=0,seed=1,offset=0.1"
	l.run(0, "calibrate", "--setup", "toy", "--source", "mono-al", "--delta", "0.2", "--instrument", simulator, "--yes", "--correct", "post")
	l.run(0, "fit", fitSample(l, "c.csv", "Counts", 1), "--peak", "285", "--setup", "toy", "--date", time.Now().UTC().AddDate(0, 0, 1).Format(time.DateOnly)).says("SIMULATED. p1: 284.")
}

func TestFitScreenAsksForTheDate(t *testing.T) {
	t.Parallel()
	l, _ := fitLab(t)
	screen := l.open("fit").sees("c.csv").press("c.csv", enter, enter).sees("top of a peak").press(" ", "o", tab, tab, right).sees("lab", "Taken on")
	screen.press(enter, enter).sees("does not say when").press("2025-03-05", enter).sees("To quote", "p1: 284.95 ± 0.26 eV").press(ctrlC).exits(0)
}
