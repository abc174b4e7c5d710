//go:build unix

package e2e

import (
	"os"
	"strings"
	"testing"
)

func TestANamedDataFolderThatDoesNotExistIsBadInput(t *testing.T) {
	t.Parallel()
	l := newLab(t)
	for _, command := range []string{
		"status", "status --setup K", "status --simulated", "verify", "verify --setup K", "log", "log 1", "chart", "report",
		"budget", "correct 284.8", "interval", "history export",
	} {
		l.run(2, strings.Fields(command)...).says("the data folder " + l.data + " does not exist")
		l.run(2, strings.Fields("--data nothere "+command)...).says("the data folder nothere does not exist")
	}
	if _, err := os.Stat(l.data); err == nil {
		t.Error("reading made the folder")
	}
	// A first-time user has named nothing, and has no folder yet.
	l.env = []string{"XPSCAL_DATA="}
	l.run(0, "status").says("no setups yet")
}
