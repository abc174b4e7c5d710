// Package content turns users' files into bytes, text and numbers, for the
// readers of spectra and of tables alike.
package content

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"

	"example.com/xpscal/instrument"
)

// MaxBytes limits a file, and also what is unpacked from a workbook.
const MaxBytes = 256 << 20

// ErrTooLarge means that a file is past MaxBytes.
var ErrTooLarge = fmt.Errorf("the file is larger than the limit of %d MB", MaxBytes>>20)

// Read returns a file's bytes. An error begins with the path.
func Read(path string) ([]byte, error) {
	data, err := read(path)
	if err == nil {
		return data, nil
	}
	if pathErr := (*fs.PathError)(nil); errors.As(err, &pathErr) {
		err = pathErr.Err
	}
	return nil, fmt.Errorf("%s: %w", instrument.Printable(path), err)
}

func read(path string) ([]byte, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	info, err := file.Stat()
	switch {
	case err != nil:
		return nil, err
	case info.IsDir():
		return nil, errors.New("this is a folder, not a file")
	case info.Size() > MaxBytes:
		return nil, ErrTooLarge
	}
	// A pipe has no size, and a file may still be growing.
	buffer := bytes.NewBuffer(make([]byte, 0, info.Size()+bytes.MinRead))
	if _, err := buffer.ReadFrom(io.LimitReader(file, MaxBytes+1)); err != nil {
		return nil, err
	}
	if buffer.Len() > MaxBytes {
		return nil, ErrTooLarge
	}
	return buffer.Bytes(), nil
}

// Quote makes a value from a file short and safe enough for a message.
func Quote(value string) string { return `"` + Clip(value, 40) + `"` }

// Clip makes text printable and cuts it to a number of characters.
func Clip(text string, most int) string {
	count := 0
	for at := range text {
		if count++; count > most {
			return instrument.Printable(text[:at]) + "…"
		}
	}
	return instrument.Printable(text)
}
