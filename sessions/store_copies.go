package sessions

import (
	"io/fs"
	"path/filepath"
	"slices"
)

// Copies finds the setups whose logs lie in or under a folder, such as one that
// was handed to an auditor. It writes nothing there.
func Copies(dir string) ([]History, error) { return Open("").Copies(dir) }

// Copy is the history of the logs in one folder, read without an index.
func Copy(dir string) (History, error) { return Open("").readCopy(dir) }

// Copies is the function Copies, with the store's clock and Watch.
func (st *Store) Copies(dir string) ([]History, error) {
	var found []History
	// The separator makes the walk enter a folder that is named by a link.
	err := filepath.WalkDir(dir+string(filepath.Separator), func(path string, entry fs.DirEntry, err error) error {
		if err != nil || !entry.IsDir() {
			return err
		}
		history, err := st.readCopy(path)
		if len(history.Sessions) > 0 {
			found = append(found, history)
		}
		return err
	})
	return found, err
}

func (st *Store) readCopy(dir string) (History, error) {
	dir = filepath.Clean(dir)
	found, err := st.readFolder(dir, nil)
	if err != nil {
		return History{Dir: dir}, err
	}
	isSimulated := func(file *indexed) bool { return file.Summary.Simulated }
	isReal := func(file *indexed) bool { return !file.Summary.Simulated && file.Summary.Kind != "" }
	// One real log makes the folder a real setup's, in which a simulated log is a fault.
	simulated := slices.ContainsFunc(found.files, isSimulated) && !slices.ContainsFunc(found.files, isReal)
	return found.history(st, simulated), nil
}
