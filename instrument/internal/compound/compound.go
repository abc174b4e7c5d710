// Package compound reads the streams of a Microsoft compound file, which is the
// container of .xls workbooks and of Thermo's .vgd files.
package compound

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/richardlehane/mscfb"
)

// Mark is how every compound file begins.
const Mark = "\xd0\xcf\x11\xe0"

const (
	// mostDirectoryBytes allows about 4000 streams. mscfb's memory grows with
	// the square of their nesting.
	mostDirectoryBytes = 512 << 10
	// pieceSize is how much is read at once. mscfb's time grows with its square.
	pieceSize = 32 << 10
)

var (
	// ErrCut means that the file points past its own end, as one still being written does.
	ErrCut = errors.New("it is cut short or damaged")
	// ErrDamaged means that the file's own tables make no sense.
	ErrDamaged = errors.New("its table of contents is damaged")

	errTooManyStreams = errors.New("it holds too many parts for a spectrum or a workbook")
)

// Is reports whether data begins as a compound file does.
func Is(data []byte) bool { return bytes.HasPrefix(data, []byte(Mark)) }

// File is an open compound file.
type File struct {
	source  *source
	streams map[string]*mscfb.File
}

// source notes why a read failed, which mscfb gives only in words.
type source struct {
	*bytes.Reader
	opening        bool
	directoryBytes int
	failure        error
}

func (s *source) ReadAt(buffer []byte, offset int64) (int, error) {
	if s.opening && len(buffer) >= 512 {
		s.directoryBytes += len(buffer)
		if s.directoryBytes > mostDirectoryBytes {
			s.failure = errTooManyStreams
			return 0, s.failure
		}
	}
	count, err := s.Reader.ReadAt(buffer, offset)
	if err != nil {
		s.failure = ErrCut
	}
	return count, err
}

func (s *source) cause() error {
	if s.failure != nil {
		return s.failure
	}
	return ErrDamaged
}

// Open reads the table of contents.
func Open(data []byte) (*File, error) {
	from := &source{Reader: bytes.NewReader(data), opening: true}
	reader, err := mscfb.New(from)
	if err != nil {
		return nil, from.cause()
	}
	from.opening = false
	file := &File{source: from, streams: map[string]*mscfb.File{}}
	for _, stream := range reader.File {
		if len(stream.Path) == 0 {
			file.streams[strings.ToLower(stream.Name)] = stream
		}
	}
	return file, nil
}

// Has reports whether there is such a stream at the top level. Names are given
// without the control character that begins those of property sets.
func (f *File) Has(name string) bool { return f.streams[strings.ToLower(name)] != nil }

// Stream returns the content of a stream at the top level.
func (f *File) Stream(name string) ([]byte, error) {
	entry := f.streams[strings.ToLower(name)]
	switch {
	case entry == nil:
		return nil, fmt.Errorf("its part %s is missing", name)
	case entry.Size > f.source.Size():
		return nil, ErrCut
	}
	// A copy keeps the entry's own position at the start.
	stream := *entry
	data := make([]byte, stream.Size)
	for at := 0; at < len(data); at += pieceSize {
		piece := data[at:min(at+pieceSize, len(data))]
		if _, err := io.ReadFull(&stream, piece); err != nil {
			return nil, f.source.cause()
		}
	}
	return data, nil
}
