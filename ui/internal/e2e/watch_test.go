//go:build unix

package e2e

import "testing"

func TestASecondLoginWatchesWithoutDisturbing(t *testing.T) {
	t.Parallel()
	l := newLab(t)
	l.write("data/.keep", "")
	watcher := l.open("watch").sees("No session is running now")
	operator := l.open(calibration("lab", "sim:speed=0", "--operator", "Ana")...)
	watcher.sees("watching lab", "Ana is running this", "samples (8.1)", "SIMULATED")
	operator.walk("Round 2 of 7 · Cu")
	watcher.sees("Round 2 of 7 · Cu 2p3/2", "Waiting for the operator", "Saved Au 4f7/2, round 2", "on course")

	before := l.onlyLog().Hash
	watcher.press(enter, "r", "s", "n", "v").sees("scans so far").press(esc).sees("stop watching")
	l.run(2, calibration("lab", "sim:speed=0", "--yes")...).says("Ana is running it now", "xpscal watch")
	running := decode[struct {
		Running []struct{ Setup, Operator, Step string }
	}](l.run(0, "watch", "--json")).Running
	if len(running) != 1 || running[0].Operator != "Ana" || running[0].Step != "Cu 2p3/2, round 2" {
		t.Errorf("%+v", running)
	}
	if l.onlyLog().Hash != before {
		t.Error("watching changed the log")
	}

	operator.walk("Finished, and saved")
	watcher.sees("This session has ended", "The gold is clean").press("q").exits(0)
	l.run(0, "verify")
}

func TestAWatcherSeesAnUnattendedScanGrowAndItsProgramDie(t *testing.T) {
	t.Parallel()
	l := newLab(t)
	unattended := l.open(calibration("slow", "sim:speed=1", "--yes")...)
	l.write("data/.keep", "")
	watcher := l.open("watch").sees("scanning", "left in this scan", "binding energy, eV")
	first := watcher.screen()
	watcher.until(func(screen string) bool { return screen != first }, "the plot to grow")
	unattended.kill()
	watcher.sees("This session is not running", "can be resumed")
	l.run(0, "watch").says("No session is running now")
}
