package sessions

import (
	"cmp"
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
			if len(history.Sessions) > 0 && !history.isDiscarded() {
				histories = append(histories, history)
			}
		}
		slices.SortFunc(histories, func(a, b History) int { return cmp.Compare(a.Dir, b.Dir) })
		all = append(all, histories...)
	}
	return all, nil
}
