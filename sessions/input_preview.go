package sessions

import (
	"os"
	"path/filepath"

	"example.com/xpscal/instrument/table"
)

// Preview calls try with a scratch copy of one setup, so that a change can be
// seen and not stored. The copy is gone afterwards, with the logs of any
// sessions that try made.
func (st *Store) Preview(setup string, try func(scratch *Store) error) error {
	if err := CheckName(setup); err != nil {
		return err
	}
	dir, err := os.MkdirTemp("", "xpscal-preview")
	if err != nil {
		return err
	}
	defer os.RemoveAll(dir)
	scratch := *st
	scratch.Dir = dir
	// The clock is queried when the change is stored.
	scratch.QueryClock = nil
	for _, simulated := range []bool{false, true} {
		history, err := st.HistoryOf(setup, simulated)
		if err != nil {
			return err
		}
		if err := copyLogs(history.Dir, scratch.setupDir(setup, simulated)); err != nil {
			return err
		}
		for _, sibling := range history.kin.siblings {
			if err := copyLogs(sibling.Dir, filepath.Join(dir, folderFor(simulated), sibling.folder())); err != nil {
				return err
			}
		}
	}
	return try(&scratch)
}

// PreviewHistory is ImportHistory under Preview.
func (st *Store) PreviewHistory(
	request Request, path string, options table.Options,
) (session *Session, notices []string, err error) {
	err = st.Preview(request.Setup.Name, func(scratch *Store) error {
		session, notices, err = scratch.ImportHistory(request, path, options)
		return err
	})
	return session, notices, err
}

func copyLogs(from, to string) error {
	files, err := logFiles(from)
	if err != nil || len(files) == 0 {
		return err
	}
	if err := os.MkdirAll(to, 0o700); err != nil {
		return err
	}
	for _, file := range files {
		data, err := os.ReadFile(filepath.Join(from, file))
		if err != nil {
			return err
		}
		if err := os.WriteFile(filepath.Join(to, file), data, 0o600); err != nil {
			return err
		}
	}
	return nil
}
