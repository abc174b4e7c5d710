package sessions

import (
	"cmp"
	"crypto/sha256"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/gofrs/flock"
)

const (
	realFolder      = "setups"
	simulatedFolder = "simulated"
	logExtension    = ".jsonl"
)

var (
	// ErrNoSetup means that no log belongs to a setup of that name.
	ErrNoSetup = errors.New("there is no such setup")
	// ErrLocked means that another xpscal is writing to the setup.
	ErrLocked = errors.New("another xpscal is working on this setup")
)

// Store is a data folder. Nothing is created in it until a session begins.
type Store struct {
	Dir string
	// Now is the clock.
	Now func() time.Time
}

// Open returns the store in a folder, with the real clock.
func Open(dir string) *Store { return &Store{Dir: dir, Now: time.Now} }

func (st *Store) now() time.Time { return st.Now().UTC().Round(0) }

// setupDir ends in a hash so that any name is safe on any file system.
func (st *Store) setupDir(name string, simulated bool) string {
	name = strings.ToLower(strings.TrimSpace(name))
	words := strings.FieldsFunc(name, func(r rune) bool { return (r < 'a' || r > 'z') && (r < '0' || r > '9') })
	sum := sha256.Sum256([]byte(name))
	return filepath.Join(st.Dir, folderFor(simulated), strings.Join(append(words, fmt.Sprintf("%x", sum[:4])), "-"))
}

func folderFor(simulated bool) string {
	if simulated {
		return simulatedFolder
	}
	return realFolder
}

func logName(header Header) string {
	return fmt.Sprintf("%04d-%s-%s%s", header.Number, header.Time.Format("20060102"), header.Kind, logExtension)
}

// numberOf reads the session number from a log's name. It is 0 when there is none.
func numberOf(file string) int {
	digits, _, _ := strings.Cut(file, "-")
	number, _ := strconv.Atoi(digits)
	return number
}

// Histories lists every setup by name, the real ones first.
func (st *Store) Histories() ([]History, error) {
	var all []History
	for _, simulated := range []bool{false, true} {
		root := filepath.Join(st.Dir, folderFor(simulated))
		entries, err := os.ReadDir(root)
		if err != nil && !errors.Is(err, fs.ErrNotExist) {
			return nil, err
		}
		var histories []History
		for _, entry := range entries {
			if entry.Type().IsRegular() {
				continue
			}
			history, err := readHistory(filepath.Join(root, entry.Name()), simulated)
			if err != nil {
				history.Sessions = []Summary{{Damage: err.Error()}}
			}
			if len(history.Sessions) > 0 {
				histories = append(histories, history)
			}
		}
		slices.SortFunc(histories, func(a, b History) int { return cmp.Compare(a.Dir, b.Dir) })
		all = append(all, histories...)
	}
	return all, nil
}

// History finds a setup by name, in any letter case: the real one, or else the
// simulated one.
func (st *Store) History(name string) (History, error) {
	for _, simulated := range []bool{false, true} {
		if history, err := st.HistoryOf(name, simulated); err != nil || len(history.Sessions) > 0 {
			return history, err
		}
	}
	return History{}, fmt.Errorf("%q: %w in %s; xpscal status lists them", name, ErrNoSetup, st.Dir)
}

// HistoryOf is the real or the simulated history of a name. It may be empty.
func (st *Store) HistoryOf(name string, simulated bool) (History, error) {
	return readHistory(st.setupDir(name, simulated), simulated)
}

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
