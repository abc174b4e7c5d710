package sessions

import (
	"crypto/sha256"
	"fmt"
	"os"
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
	return History{}, fmt.Errorf("%q: %w in %s%s; xpscal status lists them",
		name, ErrNoSetup, st.Dir, st.renamedHint(name))
}

// HistoryOf is the real or the simulated history of a name. It may be empty.
func (st *Store) HistoryOf(name string, simulated bool) (History, error) {
	// A renamed setup keeps its folder, as does a discarded one, so a new one of that name takes the next.
	first := st.setupDir(name, simulated)
	history, err := st.readHistory(first, simulated)
	for n := 2; err == nil && (history.isRenamedFrom(name) || history.isDiscarded()); n++ {
		history, err = st.readHistory(fmt.Sprintf("%s-%d", first, n), simulated)
	}
	if err != nil || len(history.Sessions) > 0 {
		return history, err
	}
	for _, edited := range st.edited(simulated) {
		if sameName(edited.Name(), name) {
			return edited.linked()
		}
	}
	return history, nil
}

func sameName(a, b string) bool { return strings.EqualFold(strings.TrimSpace(a), strings.TrimSpace(b)) }

func (h History) isRenamedFrom(name string) bool {
	names := h.names()
	return len(names) > 1 && !sameName(names[len(names)-1], name)
}

// edited lists the setups that may have been renamed, without reading the others.
func (st *Store) edited(simulated bool) []History {
	root := filepath.Join(st.Dir, folderFor(simulated))
	// Histories reports a folder that cannot be read.
	folders, _ := os.ReadDir(root)
	var histories []History
	for _, folder := range folders {
		if folder.IsDir() && !ownFolderName.MatchString(folder.Name()) {
			// Somebody has copied or renamed a folder, and only all of them together show which counts.
			all, _ := st.historiesIn(simulated)
			return all
		}
		dir := filepath.Join(root, folder.Name())
		files, _ := os.ReadDir(dir)
		isEdit := func(file os.DirEntry) bool { return strings.HasSuffix(file.Name(), "-"+string(KindSetup)+logExtension) }
		if !slices.ContainsFunc(files, isEdit) {
			continue
		}
		if history, err := st.readUnlinked(dir, simulated); err == nil {
			histories = append(histories, history)
		}
	}
	return histories
}

// renamedHint is a clause for an error about a name that a setup used to have, or "".
func (st *Store) renamedHint(name string) string {
	for _, history := range st.edited(false) {
		if slices.ContainsFunc(history.names(), func(old string) bool { return sameName(old, name) }) {
			return fmt.Sprintf(" (the setup that had this name is now called %q)", history.Name())
		}
	}
	return ""
}

// Listed is Histories without the simulated setups that have a real one's name.
func (st *Store) Listed() ([]History, error) {
	all, err := st.Histories()
	isReal := map[string]bool{}
	// The real ones come first.
	return slices.DeleteFunc(all, func(history History) bool {
		name := strings.ToLower(history.Name())
		if !history.Simulated {
			isReal[name] = true
		}
		return history.Simulated && isReal[name]
	}), err
}
