package sessions

import (
	"cmp"
	"fmt"
	"os"
	"path/filepath"

	"github.com/gofrs/flock"
)

// lock makes this the only writer of a setup's logs, until it unlocks or dies.
func lock(dir string) (*flock.Flock, error) {
	if err := os.MkdirAll(dir, 0o777); err != nil {
		return nil, err
	}
	// Group members who share the folder must be able to take their turn.
	held := flock.New(filepath.Join(dir, "lock"), flock.SetPermissions(0o666))
	// After a dead SSH link, the operator needs to know which process to end.
	owner := filepath.Join(dir, "lock.owner")
	switch ok, err := held.TryLock(); {
	case err != nil:
		return nil, fmt.Errorf("cannot lock %s: %w", dir, err)
	case !ok:
		process, _ := os.ReadFile(owner)
		return nil, fmt.Errorf("%w; quit it there, or end %.80s, which loses no finished scan", ErrLocked, cmp.Or(string(process), "its process"))
	}
	host, _ := os.Hostname()
	_ = os.WriteFile(owner, fmt.Appendf(nil, "process %d on %s", os.Getpid(), host), 0o666)
	return held, nil
}
