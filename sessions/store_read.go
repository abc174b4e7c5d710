package sessions

import (
	"cmp"
	"errors"
	"io/fs"
	"iter"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"example.com/xpscal/sessions/internal/journal"
)

// folder is the files of one setup's folder, on their way to becoming a History.
type folder struct {
	dir string
	// files are in order of their session numbers.
	files []*indexed
	// outdatesIndex is true once something is known that the index lacks.
	outdatesIndex bool
}

// readHistory reads a setup through its index, and renews that.
func (st *Store) readHistory(dir string, simulated bool) (History, error) {
	history, err := st.readUnlinked(dir, simulated)
	if err != nil {
		return history, err
	}
	return history.linked()
}

// readUnlinked is readHistory without the other setups of its spectrometer.
func (st *Store) readUnlinked(dir string, simulated bool) (History, error) {
	history, err := st.readAlone(dir, simulated)
	if err != nil {
		return history, err
	}
	return st.withCopiedFolders(history), nil
}

// reread reads every log again, without the index.
func (h History) reread() (History, error) {
	store := h.source()
	found, err := store.readFolder(h.Dir, nil)
	if err != nil {
		return h, err
	}
	fresh := found.history(store, h.Simulated)
	if len(h.copies) > 0 {
		fresh = store.withCopiedFolders(fresh)
	}
	return fresh.withGapUpTo(h.vouchedUpTo), nil
}

// source is the store that a history was read from, or else one with the real clock.
func (h History) source() *Store { return cmp.Or(h.store, Open("")) }

// readAlone is readUnlinked without a look at the folders beside this one.
func (st *Store) readAlone(dir string, simulated bool) (History, error) {
	found, err := st.readFolder(dir, readIndex(dir))
	if err != nil {
		return History{Dir: dir, Simulated: simulated, store: st}, err
	}
	history := found.history(st, simulated)
	if found.outdatesIndex {
		writeIndex(dir, found.wholeFiles())
	}
	return history, nil
}

// readFolder reads the logs that are not known as they stand.
func (st *Store) readFolder(dir string, known index) (*folder, error) {
	names, err := logFiles(dir)
	if err != nil {
		return nil, explainAccess(err)
	}
	found := &folder{dir: dir, files: make([]*indexed, len(names))}
	reused := 0
	for i, name := range names {
		path := filepath.Join(dir, name)
		// The stamp is taken first, so that a log that grows meanwhile is read again next time.
		current := stampOf(path)
		if file := known[name]; file != nil && file.stamp == current {
			found.files[i] = file
			reused++
			continue
		}
		if err := st.watch(Progress{Work: Reading, Done: i, Total: len(names)}); err != nil {
			return nil, err
		}
		found.files[i] = readFile(path, current)
		found.outdatesIndex = found.outdatesIndex || found.files[i].isWhole()
	}
	found.outdatesIndex = found.outdatesIndex || reused < len(known)
	slices.SortStableFunc(found.files, func(a, b *indexed) int { return cmp.Compare(a.Summary.Number, b.Summary.Number) })
	return found, nil
}

func readFile(path string, current stamp) *indexed {
	log, err := ReadLog(path)
	file := &indexed{stamp: current, Summary: summarise(log, err), Links: linksOf(log)}
	if isUnreadable(err) {
		file.unreadable = err
	}
	return file
}

func (file *indexed) isWhole() bool { return file.Summary.Damage == "" }

// wholeFiles leaves out the files that have to be read afresh each time.
func (f *folder) wholeFiles() []*indexed {
	return slices.DeleteFunc(slices.Clone(f.files), func(file *indexed) bool { return !file.isWhole() })
}

// holds reports whether one of a file's whole lines has a hash. It reads the
// file only for a hash that is neither its last nor one that was found before.
func (f *folder) holds(file *indexed, hash string) bool {
	if hash == file.Summary.Hash || slices.Contains(file.Links.Holds, hash) {
		return true
	}
	if !logHolds(filepath.Join(f.dir, file.Summary.File), hash) {
		return false
	}
	file.Links.Holds = append(file.Links.Holds, hash)
	f.outdatesIndex = f.outdatesIndex || file.isWhole()
	return true
}

func logHolds(path, hash string) bool {
	// The lines before any damage still count.
	contents, _ := journal.Read(path)
	return contents.Holds(hash)
}

// logFiles lists the names of a setup's logs.
func logFiles(dir string) ([]string, error) {
	entries, err := os.ReadDir(dir)
	if errors.Is(err, fs.ErrNotExist) {
		return nil, nil
	}
	var files []string
	for _, entry := range entries {
		// macOS leaves ._ twins on network shares, and sync tools hide their drafts.
		if name := entry.Name(); strings.HasSuffix(name, logExtension) && !strings.HasPrefix(name, ".") {
			files = append(files, name)
		}
	}
	return files, err
}

// history holds the files against one another. It has one session for each
// number, and a fault for everything that does not fit.
func (f *folder) history(st *Store, simulated bool) History {
	history := History{Dir: f.dir, Simulated: simulated, store: st, Sessions: make([]Summary, 0, len(f.files))}
	chain := newChain(f)
	for twins := range f.byNumber() {
		if twins[0].Summary.Number < 1 {
			history.addStrays(twins)
			continue
		}
		chain.addGapBefore(&history, twins[0].Summary.Number)
		chain.addSession(&history, twins)
	}
	history.highest = chain.highest
	chain.addGapBefore(&history, chain.highest+1)
	return history
}

// byNumber gives the files of each session number in turn.
func (f *folder) byNumber() iter.Seq[[]*indexed] {
	return func(yield func([]*indexed) bool) {
		for rest := f.files; len(rest) > 0; {
			count := 1
			for count < len(rest) && rest[count].Summary.Number == rest[0].Summary.Number {
				count++
			}
			if !yield(rest[:count]) {
				return
			}
			rest = rest[count:]
		}
	}
}
