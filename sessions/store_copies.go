package sessions

import (
	"io/fs"
	"path/filepath"
	"slices"
)

// Copies finds the setups whose logs lie in or under a folder, such as one that
// was handed to an auditor. It writes nothing there.
func Copies(dir string) ([]History, error) {
	var found []History
	// The separator makes the walk enter a folder that is named by a link.
	err := filepath.WalkDir(dir+string(filepath.Separator), func(path string, entry fs.DirEntry, err error) error {
		if err != nil || !entry.IsDir() {
			return err
		}
		history, err := Copy(path)
		if len(history.Sessions) > 0 {
			found = append(found, history)
		}
		return err
	})
	return found, err
}

// Copy is the history of the logs in one folder, read without an index.
func Copy(dir string) (History, error) {
	history := History{Dir: filepath.Clean(dir)}
	files, err := logFiles(dir)
	for _, file := range files {
		history.Sessions = append(history.Sessions, summarise(ReadLog(filepath.Join(dir, file))))
	}
	// One real log makes the folder a real setup's, in which a simulated log is a fault.
	history.Simulated = slices.ContainsFunc(history.Sessions, func(s Summary) bool { return s.Simulated }) &&
		!slices.ContainsFunc(history.Sessions, func(s Summary) bool { return !s.Simulated && s.Kind != "" })
	for i, summary := range history.Sessions {
		history.Sessions[i] = history.own(summary)
	}
	return history, err
}
