//go:build unix

package e2e

import (
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
	"testing"

	"example.com/xpscal/instrument"
	"example.com/xpscal/instrument/formats"
	"example.com/xpscal/instrument/table"
	"example.com/xpscal/ui/internal/input"
	"example.com/xpscal/ui/internal/kit"
	"example.com/xpscal/ui/internal/look"
)

const pickerHostVariable = "XPSCAL_TEST_PICKER_HOST"

// pickerHost is a caller of both pickers that shows what it was given.
func pickerHost() kit.Screen {
	menu, last := kit.NewMenu("Host"), "."
	takeSpectrum := func(spectrum instrument.Spectrum) (kit.Next, error) {
		if spectrum.Name == "scan 2" {
			return kit.Stay(), errors.New("that is not gold")
		}
		last, menu.Intro = spectrum.Origin, fmt.Sprintf("took %s from %g eV", filepath.Base(spectrum.Origin), spectrum.BE[0])
		return kit.Pop(), nil
	}
	takeTable := func(path string, options table.Options) (kit.Next, error) {
		read, err := table.Read(path, options, table.Columns([]string{"date"}, []string{"be"}))
		if err != nil {
			return kit.Stay(), err
		}
		date, dateErr := read.Rows[0].Date(read.Header[0])
		energy, energyErr := read.Rows[0].Number(read.Header[1])
		menu.Intro = fmt.Sprintf("took %g on %s", energy, date.Format("2006-01-02"))
		return kit.Pop(), errors.Join(dateErr, energyErr)
	}
	menu.Items = []kit.Item{
		{Label: "spectrum", Do: func() kit.Next {
			return kit.Push(input.Pick("Choose a spectrum", last, formats.Options{}, takeSpectrum))
		}},
		{Label: "table", Do: func() kit.Next { return kit.Push(input.PickTable("Choose a table", ".", takeTable)) }},
	}
	return menu
}

// openPickerHost runs the calling test again in a terminal, where it becomes the host.
func openPickerHost(t *testing.T) (*lab, *terminal) {
	t.Helper()
	if os.Getenv(pickerHostVariable) != "" {
		if err := kit.Run(t.Context(), look.Look{ASCII: os.Getenv("LANG") == "C"}, pickerHost()); err != nil {
			t.Fatal(err)
		}
		t.SkipNow()
	}
	t.Parallel()
	l := newLab(t)
	var scans []instrument.Spectrum
	for n := 1.0; n <= 12; n++ {
		scans = append(scans, instrument.Spectrum{Name: fmt.Sprint("scan ", n), Sample: "foil", BE: []float64{100 * n, 100*n - 1, 100*n - 2}, Signal: []float64{1, 9, 2}})
	}
	scans[10].Warnings = []string{strings.Repeat("a long doubt ", 30) + "ends here"}
	l.write("March run/kinetic.txt", "1400 5\n1401 9\n1402 6\n")
	l.write("history.tsv", "date\tbe\n03/04/2026\t84,062\n")
	if err := errors.Join(formats.Create(filepath.Join(l.dir, "foils.vms"), formats.Header{}, scans), syscall.Mkfifo(filepath.Join(l.dir, "pipe"), 0o644)); err != nil {
		t.Fatal(err)
	}
	self, err := os.Executable()
	if err != nil {
		t.Fatal(err)
	}
	cmd := exec.Command(self, "-test.run=^"+t.Name()+"$")
	cmd.Dir, cmd.Env = l.dir, []string{"HOME=" + l.dir, "TERM=xterm-256color", pickerHostVariable + "=1"}
	return l, openTerminal(t, cmd, 80, 24).sees("Host")
}

func TestPickerChoosesARegionAndReopensThere(t *testing.T) {
	_, screen := openPickerHost(t)
	screen.press(enter).sees("Choose a spectrum", "March run/", "foils.vms", "history.tsv")
	screen.press("OIL", enter).sees("VAMAS", "region 1 of 12", "scan 1 foil 100.0 to 98.0 eV", "binding energy, eV")
	screen.press(down, enter).sees("that is not gold", "region 2 of 12")
	screen.press("11").sees("region 11 of 12", "a long doubt", "w shows")
	screen.press("w").sees("ends here").press(esc).sees("region 11 of 12")
	screen.press(enter).sees("Host", "took foils.vms#11 from 1100 eV")
	screen.press(enter).sees("region 11 of 12").press("3", enter).sees("took foils.vms#3")
	screen.press(enter, esc).sees("▶ foils.vms").press(esc).sees("Host")
}

func TestPickerAsksWhatAFileLeavesOpen(t *testing.T) {
	_, screen := openPickerHost(t)
	screen.press(enter, enter).sees("March run", "kinetic.txt")
	screen.press(enter).sees("binding or kinetic").press(down, enter).sees("Which photon energy", "mono Al")
	screen.press(down, down, down, enter, "lots", enter).sees(`"lots" is not a number`)
	screen.press("\x15", "1486,5", enter).sees("86.5 to 84.5 eV").press(enter).sees("Host", "took kinetic.txt#1 from 86.5 eV")
	// An answer holds for one reading only.
	screen.press(enter, enter).sees("binding or kinetic").press(esc, left).sees("▶ March run/")
}

func TestPickerTakesATypedPath(t *testing.T) {
	l, screen := openPickerHost(t)
	screen.press(enter, "gone.vms", enter).sees("gone.vms: no such file")
	screen.press(esc, "pipe", enter).sees("not an ordinary file")
	screen.press(esc, "~/mar", tab, tab).sees("~/March run/kinetic.txt")
	screen.press(esc, "foils.vms#13", enter).sees("no region 13").press(esc)
	screen.press("\x1b[200~'"+l.dir+"/foils.vms#7'\x1b[201~", enter).sees("region 7 of 12").press(enter).sees("took foils.vms#7")
}

func TestTablePickerAsksEachQuestionInTurn(t *testing.T) {
	_, screen := openPickerHost(t)
	screen.press(down, enter, "foils", enter).sees("found no header row")
	screen.press(esc, "hist", enter).sees(`Which date is "03/04/2026"?`, "3 April 2026", "4 March 2026")
	screen.press(down, enter).sees("a point or a comma").press(down, enter).sees("Host", "took 84.062 on 2026-03-04")
}
