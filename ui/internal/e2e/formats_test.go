//go:build unix

package e2e

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"example.com/xpscal/instrument/instrumenttest"
)

func TestInspectShowsTheMakersCalibrationInAVGD(t *testing.T) {
	t.Parallel()
	l, path := newLab(t), instrumenttest.Shared(t, "more-spectra/kalpha_C1s.vgd")
	l.run(0, "inspect", path).says("Avantage .vgd", "maker's own last calibration", "2025-09-10 07:38", "932.619 eV")
	l.run(0, "inspect", path, "--json").says(`"au4f7": 83.9535`)
}

func TestANegativeAxisNamesTheFlagThatFindsItsPeak(t *testing.T) {
	t.Parallel()
	l := newLab(t)
	text := "Binding Energy (eV),Counts\n"
	for energy := -85.5; energy < -82.5; energy += 0.05 {
		away := (energy + 84.1) / 0.4
		text += fmt.Sprintf("%.2f,%.0f\n", energy, 2000+45000*math.Exp(-away*away))
	}
	args := []string{"peak", l.write("gold.csv", text), "--source", "mono-al"}
	l.run(2, args...).says("--axis negative-binding")
	l.run(0, append(args, "--axis", "negative-binding")...).says("84.100")
}

func TestCorrectKeepsTheRestOfAVAMASFileOrNamesIt(t *testing.T) {
	t.Parallel()
	l, path := newLab(t), instrumenttest.Shared(t, "cases/spectra/transmission.vms")
	l.checkK(0, 84.01, 932.67, "--correct", "post", "--date", "2024-01-05")
	l.run(0, "correct", path, "--out", "same.vms", "--json").says(`"not_carried": []`)
	written := strings.ReplaceAll(l.textOf("same.vms"), "\r\n", "|")
	// Both lines read 0.05 eV high, so the first kinetic energy rises from 1401.19 eV.
	for _, kept := range []string{"|Anode 10 mA|Neutraliser on|", "|54.7|0|FAT|", "|eV|1401.24|0.05|2|", "|1991|2.0|1998|"} {
		if !strings.Contains(written, kept) {
			t.Errorf("no %s in %s", kept, written)
		}
	}
	l.run(0, "correct", path, "--out", "other.csv").says("Not carried into the new file: the comments")
}

func TestHistoryImportTakesTheMakersCalibration(t *testing.T) {
	t.Parallel()
	l := newLab(t)
	args := strings.Fields("history import --setup K --source mono-al --delta 0.2 --sigma-r 0.02 --epsilon 0.01")
	for _, name := range []string{"kalpha_C1s.vgd", "kalpha_O1s.vgd"} {
		args = append(args, instrumenttest.Shared(t, "more-spectra/"+name))
	}
	l.run(0, append(args, "--dry-run")...).says("would add 1 check", "the same calibration as in another file")
	l.run(0, args...).says("Imported 1 check from 2 files", "2025-09-10", "maker's own")
	l.run(0, "history", "export", "--out", "all.csv")
	if text := l.textOf("all.csv"); !strings.Contains(text, "maker's own") {
		t.Errorf("the export has no mark:\n%s", text)
	}
	l.run(0, append(args[:12:12], "--setup", "again", "all.csv")...).says("Imported 1 check")
	l.run(0, "verify")
}
