package sessions

import (
	"os"
	"path/filepath"

	"example.com/xpscal/instrument/table"
)

// PreviewHistory is ImportHistory on a scratch copy of the setup, since an
// import cannot be taken back. The session that it returns has no log.
func (st *Store) PreviewHistory(request Request, path string, options table.Options) (*Session, []string, error) {
	dir, err := os.MkdirTemp("", "xpscal-preview")
	if err != nil {
		return nil, nil, err
	}
	defer os.RemoveAll(dir)
	scratch := &Store{Dir: dir, Now: st.Now}
	for _, simulated := range []bool{false, true} {
		if err := copyLogs(st.setupDir(request.Setup.Name, simulated), scratch.setupDir(request.Setup.Name, simulated)); err != nil {
			return nil, nil, err
		}
	}
	return scratch.ImportHistory(request, path, options)
}

func copyLogs(from, to string) error {
	files, err := logFiles(from)
	if err == nil {
		err = os.MkdirAll(to, 0o700)
	}
	for i := 0; err == nil && i < len(files); i++ {
		var data []byte
		if data, err = os.ReadFile(filepath.Join(from, files[i])); err == nil {
			err = os.WriteFile(filepath.Join(to, files[i]), data, 0o600)
		}
	}
	return err
}
