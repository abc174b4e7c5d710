package newfile

import (
	"os"
	"runtime"
)

// SyncFolder makes a new name in a folder last. Windows has no such call, and
// some network file systems refuse it; both journal their folders themselves.
func SyncFolder(path string) {
	if runtime.GOOS == "windows" {
		return
	}
	if folder, err := os.Open(path); err == nil {
		_ = folder.Sync()
		_ = folder.Close()
	}
}
