package sessions

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"time"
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
	// Watch, when set, hears how long work is going, and can stop it.
	Watch Watch
	// QueryClock, when set, is asked before a session begins or is resumed under a
	// clock that does not fit the logs. After an error nothing is stored.
	QueryClock func(ClockDoubt) error
	// Parted, when set, hears whether each instrument was left safe.
	Parted Parted
}

// Open returns the store in a folder, with the real clock.
func Open(dir string) *Store { return &Store{Dir: dir, Now: time.Now} }

func (st *Store) now() time.Time { return st.Now().UTC().Round(0) }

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

// Histories lists every setup by name, the real ones first. A copy of a setup's
// folder is left out, and is among that setup's faults.
func (st *Store) Histories() ([]History, error) {
	measured, err := st.historiesIn(false)
	if err != nil {
		return nil, err
	}
	simulated, err := st.historiesIn(true)
	if err != nil {
		return nil, err
	}
	return append(linkAll(measured), linkAll(simulated)...), nil
}

// historiesIn gives the real or the simulated setups, each without its kin, apart from those in some folders.
func (st *Store) historiesIn(simulated bool, except ...string) ([]History, error) {
	root := filepath.Join(st.Dir, folderFor(simulated))
	entries, err := os.ReadDir(root)
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return nil, explainAccess(err)
	}
	var histories []History
	for _, entry := range entries {
		if entry.Type().IsRegular() || slices.Contains(except, filepath.Join(root, entry.Name())) {
			continue
		}
		history, err := st.readUnlinked(filepath.Join(root, entry.Name()), simulated)
		if pathErr, ok := errors.AsType[*fs.PathError](err); ok {
			// One folder that cannot be read hides no other.
			history.Sessions = []Summary{{Damage: pathErr.Error(), Unreadable: true}}
			history.faults = []Fault{unreadableLog(0, pathErr)}
		} else if err != nil {
			return nil, err
		}
		if len(history.Sessions) > 0 && !history.isDiscarded() {
			histories = append(histories, history)
		}
	}
	return withoutCopies(histories), nil
}
