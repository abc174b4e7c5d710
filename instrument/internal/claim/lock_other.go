//go:build !linux && !windows

package claim

import (
	"io"
	"os"

	"github.com/gofrs/flock"
)

// lock uses /tmp, since os.TempDir differs from user to user on macOS.
func lock(id string) (io.Closer, error) {
	path := "/tmp/" + id + ".lock"
	if file, err := os.OpenFile(path, os.O_CREATE|os.O_EXCL, 0o444); err == nil {
		// Other users must be able to open it, whatever the umask.
		_ = file.Chmod(0o444)
		file.Close()
	}
	held := flock.New(path, flock.SetFlag(os.O_RDONLY))
	switch ok, err := held.TryLock(); {
	case err != nil:
		return nil, err
	case !ok:
		return nil, errHeld
	}
	return held, nil
}
