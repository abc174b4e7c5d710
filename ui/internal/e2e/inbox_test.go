//go:build unix

package e2e

import (
	"fmt"
	"path/filepath"
	"strings"
	"testing"
)

// watchedCheck opens a routine check that waits for gold from a folder, with the survey skipped.
func watchedCheck(t *testing.T) (*vendor, *terminal) {
	v := &vendor{lab: newLab(t)}
	v.write("share/.keep", "")
	screen := v.open("check", "--setup", "lab", "--source", "mono-al", "--delta", "0.2",
		"--sigma-r", "0.01", "--epsilon", "0.01", "--instrument", "folder:share,settle=0.05")
	screen.sees("Get ready for the routine check").press(enter).sees("Survey of gold", "Waiting", "Export it to", "share")
	screen.press("s").sees("1 of 1 · Au 4f7/2", "Waiting")
	return v, screen
}

// bareColumns is a scan of gold with no heading to say what its columns hold.
func bareColumns() string {
	var text strings.Builder
	for channel := range 71 {
		energy := 82.3 + 0.05*float64(channel)
		away := (energy - 84.03) / 0.35
		fmt.Fprintf(&text, "%.2f,%.0f\n", energy, 900+50000/(1+away*away))
	}
	return text.String()
}

func TestTheInboxTakesAnAnswerAndShowsEachFate(t *testing.T) {
	t.Parallel()
	v, screen := watchedCheck(t)
	rung := screen.rings()
	v.write("share/notes.txt", "hello\n")
	screen.sees("notes.txt · Unreadable", "Export the scan again").hasRung(rung)
	v.write("share/bare.csv", bareColumns())
	screen.sees("bare.csv · Needs an answer", "Press i to answer")
	screen.press("i").sees("inbox", "▶ bare.csv needs an answer", "notes.txt unreadable")
	screen.press(enter).sees("1 Binding", "2 Kinetic").press("1")
	screen.sees("Saved Au 4f7/2, measurement 1: 84.030 eV, from bare.csv")
	screen.press("i").sees("bare.csv used as Au 4f7/2, measurement 1")
	if spec := v.onlyLog().Link.Instrument; !strings.Contains(spec, "axis=binding") {
		t.Errorf("the answer is not in the connection %q", spec)
	}
}

func TestADroppedExportStaysDroppedAfterResuming(t *testing.T) {
	t.Parallel()
	v, screen := watchedCheck(t)
	slip := filepath.Base(v.export("cu2p3"))
	screen.sees(slip+" is Cu 2p3/2", "inbox (1 waiting)").press("i").sees(slip + " waiting")
	screen.press("d").sees(slip+" dropped", "d use after all").press(ctrlC).exits(0)

	screen = v.open().sees("resume").press(enter).pastHandover().sees("Waiting")
	v.export("au4f7")
	screen.sees("Survey of copper", "Waiting").press("s").sees("1 of 1 · Cu 2p3/2", "Waiting")
	screen.press("i").sees(slip + " dropped").press(esc)
	good := v.export("cu2p3")
	screen.sees("The scale's offset")
	if origin := v.onlyLog().LastScan().Origin; !strings.Contains(origin, good) {
		t.Errorf("copper came from %s", origin)
	}
	v.run(0, "log", "--setup", "lab", "1").says(slip + " was dropped")
}

func TestNoMessageIsOutOfReach(t *testing.T) {
	t.Parallel()
	v, screen := watchedCheck(t)
	for i := range 9 {
		v.write(fmt.Sprintf("share/notes%d.txt", i), "hello\n")
	}
	screen.sees("notes8.txt", "m shows every message").press("m").sees("messages", "notes8.txt")
	screen.press("\x1b[F").sees("notes0.txt")
}

// pastHandover says that the same person is still there.
func (t *terminal) pastHandover() *terminal { return t.sees("Who is at the instrument?").press(enter) }
