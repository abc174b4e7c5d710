// Package access makes files and folders that follow the folder they are in.
// Whoever may write to a data folder may then write to everything in it,
// whatever the umask of the login that made it, and a private one stays private.
package access

import (
	"crypto/rand"
	"errors"
	"io/fs"
	"os"
	"path/filepath"

	"example.com/xpscal/instrument/newfile"
)

const (
	groupWrite = 0o020
	otherWrite = 0o002
	execute    = 0o111
)

// MakeRoot makes a data folder. The umask decides who may use it, unless it
// lies in a folder that was set up for a group.
func MakeRoot(dir string) error {
	dir = filepath.Clean(dir)
	parent, err := os.Stat(filepath.Dir(dir))
	if err == nil && parent.Mode()&fs.ModeSetgid != 0 && parent.Mode()&groupWrite != 0 {
		return MakeFolder(dir)
	}
	return os.MkdirAll(dir, 0o777)
}

// MakeFolder makes a folder like its parent. One that exists is left as it is.
func MakeFolder(dir string) error {
	parent, err := os.Stat(filepath.Dir(dir))
	if err != nil {
		return err
	}
	mode := inherited(parent)
	err = os.Mkdir(dir, mode.Perm())
	if errors.Is(err, fs.ErrExist) {
		return nil
	}
	if err == nil {
		follow(dir, parent, mode)
	}
	return err
}

// Create makes a new file and opens it for writing. If the file exists, the
// error is fs.ErrExist.
func Create(path string) (*os.File, error) {
	parent, err := os.Stat(filepath.Dir(path))
	if err != nil {
		return nil, err
	}
	// Windows calls many a folder read-only that can be written to.
	mode := inherited(parent).Perm()&^execute | 0o600
	file, err := os.OpenFile(path, os.O_WRONLY|os.O_CREATE|os.O_EXCL, mode)
	if err == nil {
		follow(path, parent, mode)
	}
	return file, err
}

// Replace puts data at path, whole and synced, or leaves path as it was.
func Replace(path string, data []byte) error {
	if err := replace(path, data, (*os.File).Sync); err != nil {
		return err
	}
	// A setup's first log also makes its folders.
	dir := filepath.Dir(path)
	for range 3 {
		newfile.SyncFolder(dir)
		dir = filepath.Dir(dir)
	}
	return nil
}

// ReplaceUnsynced is Replace for a file that a power cut may take.
func ReplaceUnsynced(path string, data []byte) error {
	return replace(path, data, func(*os.File) error { return nil })
}

func replace(path string, data []byte, sync func(*os.File) error) error {
	draft := path + "." + rand.Text()[:8] + ".part"
	file, err := Create(draft)
	if err != nil {
		return err
	}
	_, err = file.Write(data)
	err = errors.Join(err, sync(file), file.Close())
	if err == nil {
		err = os.Rename(draft, path)
	}
	if err != nil {
		_ = os.Remove(draft)
	}
	return err
}

// inherited is a folder's mode, as it is handed down. A sticky folder such as
// /tmp lets everyone add files, but not change those of others.
func inherited(parent fs.FileInfo) fs.FileMode {
	mode := parent.Mode() & (fs.ModePerm | fs.ModeSetgid)
	if parent.Mode()&fs.ModeSticky != 0 {
		mode &^= otherWrite
	}
	return mode
}
