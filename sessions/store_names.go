package sessions

import (
	"crypto/sha256"
	"fmt"
	"path/filepath"
	"slices"
	"strings"
)

// setupDir ends in a hash so that any name is safe on any file system.
func (st *Store) setupDir(name string, simulated bool) string {
	name = strings.ToLower(strings.TrimSpace(name))
	words := strings.FieldsFunc(name, func(r rune) bool { return (r < 'a' || r > 'z') && (r < '0' || r > '9') })
	sum := sha256.Sum256([]byte(name))
	return filepath.Join(st.Dir, folderFor(simulated), strings.Join(append(words, fmt.Sprintf("%x", sum[:4])), "-"))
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

// Listed is Histories without the simulated setups that have a real one's name.
func (st *Store) Listed() ([]History, error) {
	all, err := st.Histories()
	seen := map[string]bool{}
	return slices.DeleteFunc(all, func(h History) bool {
		folder := filepath.Base(h.Dir)
		twin := seen[folder]
		seen[folder] = true
		return twin
	}), err
}
