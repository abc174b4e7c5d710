package e2e

import (
	"fmt"
	"os"
	"strings"
	"testing"
	"time"
)

// bytesRead is how much a process has read.
func bytesRead(pid int) int {
	counters, _ := os.ReadFile(fmt.Sprintf("/proc/%d/io", pid))
	var count int
	_, _ = fmt.Sscanf(string(counters), "rchar: %d", &count)
	return count
}

func TestCtrlCStopsAnImportAndNothingIsStored(t *testing.T) {
	t.Parallel()
	// On a busy machine the import can be over before the signal is sent.
	for range 5 {
		l := newLab(t)
		importing := startBackground(t, l.command(l.tenThousandChecks()...))
		size, pid := len(l.textOf("history.csv")), importing.cmd.Process.Pid
		for deadline := time.Now().Add(patience); bytesRead(pid) < size && time.Now().Before(deadline); {
			time.Sleep(time.Millisecond)
		}
		_ = importing.cmd.Process.Signal(os.Interrupt)
		if importing.cmd.Wait() == nil {
			continue
		}
		status, said := importing.cmd.ProcessState.ExitCode(), importing.said()
		if _, err := os.Stat(l.data); err == nil || status != 2 || !strings.Contains(said, "stopped by a signal") {
			t.Errorf("exit status %d, with the data folder %v:\n%s", status, err, said)
		}
		return
	}
	t.Error("the import ran to its end each time")
}
