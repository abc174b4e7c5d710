package sessions

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"runtime"

	"github.com/gofrs/flock"

	"example.com/xpscal/sessions/internal/access"
)

const (
	lockName  = "lock"
	ownerName = "lock.owner"
)

// setupLock makes a process the only writer of a setup's logs, until it unlocks
// or dies. It locks a file, which works across a network, and also the folder,
// since the file can be deleted. Windows lets nobody delete a file that is open.
type setupLock struct {
	dir    string
	file   *flock.Flock
	folder *flock.Flock
}

// lock makes a setup's folder if need be, and locks it.
func lock(dir string) (*setupLock, error) {
	if err := makeSetupFolder(dir); err != nil {
		return nil, explainAccess(err)
	}
	held := &setupLock{dir: dir}
	if err := held.take(); err != nil {
		return nil, explainAccess(err)
	}
	return held, nil
}

func makeSetupFolder(dir string) error {
	setups := filepath.Dir(dir)
	if err := access.MakeRoot(filepath.Dir(setups)); err != nil {
		return err
	}
	if err := access.MakeFolder(setups); err != nil {
		return err
	}
	return access.MakeFolder(dir)
}

// take holds both locks, or after an error neither.
func (l *setupLock) take() error {
	l.folder = flock.New(l.dir, flock.SetFlag(os.O_RDONLY))
	l.file = flock.New(filepath.Join(l.dir, lockName))
	if runtime.GOOS != "windows" {
		// Network file systems cannot lock a folder, so only a refusal counts.
		if locked, err := l.folder.TryLock(); err == nil && !locked {
			return l.refusal()
		}
	}
	if created, err := access.Create(l.file.Path()); err == nil {
		_ = created.Close()
	}
	locked, err := l.file.TryLock()
	if err != nil {
		l.release()
		return fmt.Errorf("cannot lock %s: %w", l.dir, err)
	}
	if !locked {
		l.release()
		return l.refusal()
	}
	// After a dead SSH link, the operator needs to know which process to end.
	host, _ := os.Hostname()
	owner := fmt.Appendf(nil, "process %d on %s", os.Getpid(), host)
	_ = access.ReplaceUnsynced(filepath.Join(l.dir, ownerName), owner)
	return nil
}

func (l *setupLock) refusal() error {
	owner, _ := os.ReadFile(filepath.Join(l.dir, ownerName))
	if len(owner) == 0 {
		owner = []byte("its process")
	}
	if running, ok := presenceIn(l.dir); ok {
		return fmt.Errorf("%w: %.80s is running it now, at %.80s. xpscal watch shows it. "+
			"If that login is lost, end %.80s, which loses no finished scan", ErrLocked, running.Operator, running.Step, owner)
	}
	return fmt.Errorf("%w; quit it there, or end %.80s, which loses no finished scan", ErrLocked, owner)
}

// renew takes the lock again if its file has been removed or replaced. It makes
// no folder, since one that has gone may be a share that will come back.
func (l *setupLock) renew() error {
	if _, err := os.Stat(l.dir); errors.Is(err, fs.ErrNotExist) {
		return fmt.Errorf("the folder %s has gone; put it back or connect its drive, and try again", l.dir)
	}
	if l.file.Locked() {
		held, heldErr := l.file.Stat()
		named, namedErr := os.Stat(l.file.Path())
		if heldErr == nil && namedErr == nil && os.SameFile(held, named) {
			return nil
		}
	}
	l.release()
	return l.take()
}

// release cannot fail in a way that matters: the locks end with the process.
func (l *setupLock) release() {
	_ = l.file.Unlock()
	_ = l.folder.Unlock()
}

// explainAccess adds the cure to an error that comes from another login's files.
func explainAccess(err error) error {
	if !errors.Is(err, fs.ErrPermission) {
		return err
	}
	return fmt.Errorf("%w; %s", err, accessCure())
}

func accessCure() string {
	if runtime.GOOS == "windows" {
		return "ask the owner of the data folder to give you the Modify permission on it"
	}
	return "if the data folder is shared, ask the owner of its files to run chmod -R g+rwX on it"
}
