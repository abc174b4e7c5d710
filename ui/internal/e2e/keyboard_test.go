//go:build unix

package e2e

import (
	"os"
	"path/filepath"
	"testing"
)

func paste(text string) string { return "\x1b[200~" + text + "\x1b[201~" }

func TestTheKeypadInApplicationMode(t *testing.T) {
	t.Parallel()
	const one, two, zero, keypadEnter, home, end = "\x1bOq", "\x1bOr", "\x1bOp", "\x1bOM", "\x1bOH", "\x1bOF"
	screen := newLab(t).open().sees("Try the demo")
	screen.press(one, end).sees("▶ Tools").press(home).sees("▶ Calibrate a new setup")
	screen.press(keypadEnter).sees("New setup").press("PE", two, zero).sees("▶ Name PE20")
}

func TestAPasteWhoseEndIsLostSwallowsNothing(t *testing.T) {
	t.Parallel()
	screen := newLab(t).open().sees("Try the demo").press(enter).sees("New setup")
	screen.press("\x1b[200~K-Alpha").sees("▶ Name K-Alpha").press(down).sees("▶ X-ray source")
	screen.press("\x1b[200~more", ctrlC).exits(0)
}

func TestReturningToAFieldKeepsIt(t *testing.T) {
	t.Parallel()
	screen := newLab(t).open().sees("Try the demo").press(enter).sees("New setup")
	screen.press("K-Alpha", down).sees("▶ X-ray source").press(up, "-PE20").sees("▶ Name K-Alpha-PE20")
}

func TestAFolderCompletesOnTab(t *testing.T) {
	t.Parallel()
	l := newLab(t)
	if err := os.MkdirAll(filepath.Join(l.dir, "share", "exports"), 0o700); err != nil {
		t.Fatal(err)
	}
	screen := l.open("calibrate", "--setup", "lab", "--source", "mono-al", "--delta", "0.1")
	screen.sees("Where do the spectra come from?").press("2").sees("tab complete")
	screen.press("sh", tab, "e", tab).sees("▶ Folder share/exports/").press(enter).sees("Get the reference foils")
}

func TestRowsPastedFromASpreadsheetAreReadAsATable(t *testing.T) {
	t.Parallel()
	for name, rows := range map[string]string{
		"headed": "Au 4f7/2\tCu 2p3/2\r83,991\t932,652\r",
		"bare":   "83.991\t932.652\r",
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			screen := newLab(t).open("check", "--setup", "lab", "--source", "mono-al", "--delta", "0.2",
				"--sigma-r", "0.01", "--epsilon", "0.01", "--instrument", "manual")
			screen.walk("Survey of gold")
			screen.press(paste(rows)).sees("Nothing is stored yet", "83.991", "932.652")
			screen.press(enter).sees("The scale's offset", "83.991 83.96 +0.031", "932.652 932.62 +0.032")
		})
	}
}
