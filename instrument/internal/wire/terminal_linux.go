package wire

import (
	"os"
	"path/filepath"
	"strconv"
	"strings"

	"golang.org/x/sys/unix"
)

// isTerminal reports whether somebody works at a pseudo-terminal. Their numbers
// are used again, so a rehearsal's port may since have become a person's.
func isTerminal(path string) bool {
	var device unix.Stat_t
	if target, _ := filepath.EvalSymlinks(path); !strings.HasPrefix(target, "/dev/pts/") || unix.Stat(target, &device) != nil {
		return false
	}
	processes, _ := filepath.Glob("/proc/[0-9]*/stat")
	for _, process := range processes {
		// After the name in brackets: state, parent, group, session, terminal.
		data, _ := os.ReadFile(process)
		fields := strings.Fields(string(data[strings.LastIndexByte(string(data), ')')+1:]))
		if len(fields) > 4 && fields[4] == strconv.FormatUint(device.Rdev, 10) {
			return true
		}
	}
	return false
}
