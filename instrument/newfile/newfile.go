// Package newfile creates a file whole or not at all, and never over another.
package newfile

import (
	"bytes"
	"crypto/rand"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"

	"example.com/xpscal/instrument"
)

// Check reports what would plainly stop Create, so that a caller can find out
// before slow work.
func Check(path string) error {
	if _, err := os.Lstat(path); !errors.Is(err, fs.ErrNotExist) {
		if err == nil {
			err = fs.ErrExist
		}
		return createError(path, err)
	}
	trial := temporaryBeside(path)
	if err := writeNew(trial, nil); err != nil {
		return createError(path, err)
	}
	return os.Remove(trial)
}

// Create makes a file of what write writes. If it exists, the error is fs.ErrExist.
func Create(path string, write func(io.Writer) error) error {
	var data bytes.Buffer
	err := write(&data)
	if err != nil {
		return createError(path, err)
	}
	temporary := temporaryBeside(path)
	if err := writeNew(temporary, data.Bytes()); err != nil {
		return createError(path, err)
	}
	defer os.Remove(temporary)
	// A link, unlike a rename, never replaces a file.
	if err = os.Link(temporary, path); err != nil && !errors.Is(err, fs.ErrExist) {
		// FAT and some network shares have no links: claim the name, then fill it.
		if err = writeNew(path, nil); err == nil {
			if err = os.Rename(temporary, path); err != nil {
				os.Remove(path)
			}
		}
	}
	return createError(path, err)
}

func temporaryBeside(path string) string {
	return filepath.Join(filepath.Dir(path), ".xpscal-"+rand.Text()+".tmp")
}

func writeNew(path string, data []byte) error {
	file, err := os.OpenFile(path, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
	if err != nil {
		return err
	}
	_, err = file.Write(data)
	if err = errors.Join(err, file.Sync(), file.Close()); err != nil {
		os.Remove(path)
	}
	return err
}

// createError names the file that was asked for, not the temporary one.
func createError(path string, err error) error {
	switch pathErr := (*fs.PathError)(nil); {
	case err == nil:
		return nil
	case errors.Is(err, fs.ErrExist):
		return fmt.Errorf("%s: %w, and xpscal never overwrites one: choose another name", instrument.Printable(path), fs.ErrExist)
	case errors.As(err, &pathErr):
		err = pathErr.Err
	}
	return fmt.Errorf("cannot write %s: %w", instrument.Printable(path), err)
}
