package e2e

import (
	"os"
	"testing"

	"golang.org/x/sys/unix"
)

// A limit on file size stands in for a full disk: writes fail part of the way through.
func TestAFullDiskStopsTheRunAndLosesNothing(t *testing.T) {
	t.Parallel()
	l := newLab(t)
	screen := l.open(calibration("lab", "sim:"+offsetAt(0), "--correct", "post")...)
	screen.walk("Round 2 of 7 · Cu")
	info, err := os.Stat(l.logOf("simulated", "lab", 1))
	if err != nil {
		t.Fatal(err)
	}
	limit := func(size uint64) {
		if err := unix.Prlimit(screen.cmd.Process.Pid, unix.RLIMIT_FSIZE, &unix.Rlimit{Cur: size, Max: unix.RLIM_INFINITY}, nil); err != nil {
			t.Fatal(err)
		}
	}
	limit(uint64(info.Size()) + 500)
	screen.press(enter).sees("The log cannot be written, so this step is not saved", "Round 2 of 7 · Cu")
	if holds(screen.written(), "Saved Cu 2p3/2, round 2") || len(l.onlyLog().Measurements()) != 4 {
		t.Errorf("shown as saved:\n%s", screen.screen())
	}
	l.run(0, "verify")
	limit(unix.RLIM_INFINITY)
	screen.press(enter).sees("Saved Cu 2p3/2, round 2").walk("Finished, and saved")
	l.wholeCalibration()
}
