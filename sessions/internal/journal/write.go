package journal

import (
	"bytes"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"slices"

	"example.com/xpscal/sessions/internal/access"
)

// attempts is how often Append writes to a file that keeps being replaced.
const attempts = 3

var errReplaced = errors.New("another program keeps replacing the log")

// Writer appends to the file at one path. It keeps no file open, because a sync
// tool or an editor may put another there at any time. The caller makes sure
// that there is only one Writer.
type Writer struct {
	path string
	// saved is what the file has to hold.
	saved []byte
}

// Create writes a new file, which appears with all its lines or not at all.
func Create(path string, lines []Line) (*Writer, error) {
	data := join(nil, lines)
	if err := access.Replace(path, data); err != nil {
		return nil, err
	}
	return &Writer{path: path, saved: data}, nil
}

// Open goes on from what Read found. A torn line is first moved to TornPath.
func Open(path string, contents Contents) (*Writer, error) {
	writer := &Writer{path: path, saved: slices.Clip(contents.whole)}
	file, err := writer.open()
	if err != nil {
		return nil, err
	}
	if contents.Torn != nil {
		err = access.Replace(TornPath(path, contents), contents.Torn)
		if err == nil {
			err = file.Truncate(writer.size())
		}
	}
	return writer, errors.Join(err, file.Close())
}

// TornPath is where Open keeps a torn line.
func TornPath(path string, contents Contents) string {
	return fmt.Sprintf("%s.line%d.torn", path, len(contents.Lines)+1)
}

// Append returns once the lines are on the disk, in the file at the path. After
// an error none of them counts, and Append may be called again.
func (w *Writer) Append(lines []Line) error {
	var data []byte
	if !bytes.HasSuffix(w.saved, []byte("\n")) {
		data = []byte("\n")
	}
	data = join(data, lines)
	for range attempts {
		if _, err := w.Restore(); err != nil {
			return err
		}
		err := w.add(data)
		if !errors.Is(err, errReplaced) {
			return err
		}
		// The file that took the place of ours may have been copied after the write.
		if found, _ := os.ReadFile(w.path); bytes.Equal(found, slices.Concat(w.saved, data)) {
			w.saved = found
			return nil
		}
	}
	return errReplaced
}

// add writes data after the saved lines, and sees that the file still has the path.
func (w *Writer) add(data []byte) error {
	file, err := w.open()
	if errors.Is(err, fs.ErrNotExist) {
		return errReplaced
	}
	if err != nil {
		return err
	}
	defer file.Close()
	if opened, err := file.Stat(); err == nil && opened.Size() != w.size() {
		return errReplaced
	}
	_, err = file.WriteAt(data, w.size())
	if err == nil {
		err = file.Sync()
	}
	if err != nil {
		return errors.Join(err, file.Truncate(w.size()))
	}
	if !isAt(file, w.path) {
		return errReplaced
	}
	w.saved = append(w.saved, data...)
	return nil
}

// open does not use O_APPEND, because Windows cannot then cut a failed write off again.
func (w *Writer) open() (*os.File, error) {
	file, err := os.OpenFile(w.path, os.O_WRONLY, 0)
	if errors.Is(err, fs.ErrPermission) && w.takeOver() {
		return os.OpenFile(w.path, os.O_WRONLY, 0)
	}
	return file, err
}

// takeOver replaces a file that only another login may write to by a copy that
// follows the folder. A file that was made read-only for everyone stays so.
func (w *Writer) takeOver() bool {
	const ownerWrite = 0o200
	info, err := os.Stat(w.path)
	if err != nil || info.Mode()&ownerWrite == 0 {
		return false
	}
	data, err := os.ReadFile(w.path)
	return err == nil && access.Replace(w.path, data) == nil
}

func (w *Writer) size() int64 { return int64(len(w.saved)) }

func isAt(file *os.File, path string) bool {
	opened, openedErr := file.Stat()
	named, namedErr := os.Stat(path)
	return openedErr == nil && namedErr == nil && os.SameFile(opened, named)
}

func join(data []byte, lines []Line) []byte {
	for _, line := range lines {
		data = append(data, line.JSON...)
		data = append(data, '\n')
	}
	return data
}
