//go:build unix

package e2e

import (
	"fmt"
	"math/rand/v2"
	"path/filepath"
	"regexp"
	"testing"
	"time"

	"example.com/xpscal/sessions"
)

var shownAsSaved = regexp.MustCompile(`Saved [^:\x1b]+: \d+\.\d{3} eV`)

// logged holds each position in the lab's logs, in the words of the screen.
func (l *lab) logged() map[string]bool {
	l.tb.Helper()
	found := map[string]bool{}
	paths, _ := filepath.Glob(filepath.Join(l.data, "*", "*", "*.jsonl"))
	for _, path := range paths {
		log, err := sessions.ReadLog(path)
		if err != nil {
			l.tb.Fatal(err)
		}
		for _, scan := range log.State.Scans {
			if scan.Position != nil {
				found[fmt.Sprintf("Saved %s: %.3f eV", scan.Label(), scan.Position.BE)] = true
			}
		}
	}
	return found
}

// An operator leans on Enter, which resumes, calibrates and then runs check
// after check, while the program is killed again and again.
func TestTwoHundredKillsLoseNoScanThatWasShownAsSaved(t *testing.T) {
	t.Parallel()
	for seed := range uint64(10) {
		t.Run(fmt.Sprint("seed ", seed), func(t *testing.T) {
			t.Parallel()
			l, random, shown := newLab(t), rand.New(rand.NewPCG(seed, 9)), map[string]bool{}
			l.open(calibration("lab", "sim:speed=0")...).sees("Get the reference foils").kill()
			for range 20 {
				screen := l.open().sees("Calibrate a new setup")
				for range 2 + random.IntN(8) {
					before := screen.screen()
					screen.press(enter).until(func(now string) bool { return now != before && holds(now, "enter") }, "a new frame")
				}
				screen.press(enter)
				time.Sleep(time.Duration(random.IntN(6000)) * time.Microsecond)
				screen.kill()
				for _, saved := range shownAsSaved.FindAllString(screen.written(), -1) {
					shown[saved] = true
				}
			}
			logged := l.logged()
			for saved := range shown {
				if !logged[saved] {
					t.Errorf("%q is in no log", saved)
				}
			}
			if t.Logf("%d scans were shown as saved", len(shown)); len(shown) < 3 {
				t.Error("too few to tell")
			}
			l.run(0, "verify")
		})
	}
}
