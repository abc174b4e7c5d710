package journal

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"runtime"
)

// Writer appends to one file. The caller makes sure that it is the only one.
type Writer struct {
	file     *os.File
	size     int64
	unclosed bool
}

// Create writes a new file, which appears with all its lines or not at all.
func Create(path string, lines []Line) (*Writer, error) {
	data := join(nil, lines)
	if err := Replace(path, data); err != nil {
		return nil, err
	}
	return Open(path, Contents{size: int64(len(data))})
}

// Open goes on from what Read found. A torn line is first moved to TornPath.
func Open(path string, contents Contents) (*Writer, error) {
	// Not O_APPEND, because Windows cannot then cut a failed write off again.
	file, err := os.OpenFile(path, os.O_WRONLY, 0)
	if err != nil {
		return nil, err
	}
	writer := &Writer{file, contents.size, contents.unclosed}
	if contents.Torn != nil {
		if err = Replace(TornPath(path, contents), contents.Torn); err == nil {
			err = file.Truncate(contents.size)
		}
		if err != nil {
			return nil, errors.Join(err, file.Close())
		}
	}
	return writer, nil
}

// TornPath is where Open keeps a torn line.
func TornPath(path string, contents Contents) string {
	return fmt.Sprintf("%s.line%d.torn", path, len(contents.Lines)+1)
}

// Append returns once the lines are on the disk. After an error none of them
// counts, and Append may be called again.
func (w *Writer) Append(lines []Line) error {
	var data []byte
	if w.unclosed {
		data = []byte("\n")
	}
	data = join(data, lines)
	_, err := w.file.WriteAt(data, w.size)
	if err == nil {
		err = w.file.Sync()
	}
	if err != nil {
		return errors.Join(err, w.file.Truncate(w.size))
	}
	w.size, w.unclosed = w.size+int64(len(data)), false
	return nil
}

// Close closes the file.
func (w *Writer) Close() error { return w.file.Close() }

func join(data []byte, lines []Line) []byte {
	for _, line := range lines {
		data = append(append(data, line.JSON...), '\n')
	}
	return data
}

// Replace puts data at path, whole and synced, or leaves path as it was.
func Replace(path string, data []byte) error {
	draft := fmt.Sprintf("%s.%d.part", path, os.Getpid())
	file, err := os.Create(draft)
	if err != nil {
		return err
	}
	_, err = file.Write(data)
	if err = errors.Join(err, file.Sync(), file.Close()); err == nil {
		err = os.Rename(draft, path)
	}
	if err != nil {
		_ = os.Remove(draft)
		return err
	}
	// A setup's first log also makes its folders.
	dir := filepath.Dir(path)
	for range 3 {
		syncFolder(dir)
		dir = filepath.Dir(dir)
	}
	return nil
}

// syncFolder makes a new name last. Windows has no such call, and some network
// file systems refuse it; both journal their folders themselves.
func syncFolder(path string) {
	if runtime.GOOS == "windows" {
		return
	}
	if folder, err := os.Open(path); err == nil {
		_ = folder.Sync()
		_ = folder.Close()
	}
}
