package sessions

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"path/filepath"

	"example.com/xpscal/sessions/internal/journal"
)

// Log is one session as it is on disk.
type Log struct {
	Path   string
	State  State
	Events []Event

	contents journal.Contents
}

// Torn reports whether the log ends in a line that was cut short. That line was
// never shown as saved, and is left out.
func (l Log) Torn() bool { return l.contents.Torn != nil }

// number goes by the header, since a file can be renamed.
func (l Log) number() int { return cmp.Or(l.State.Header.Number, numberOf(filepath.Base(l.Path))) }

var errLaterFormat = errors.New("which needs a newer xpscal")

// isUnreadable reports whether an error of ReadLog is no fault of the log itself.
func isUnreadable(err error) bool {
	return errors.Is(err, errLaterFormat) || errors.As(err, new(*fs.PathError))
}

// ReadLog reads and folds a log. With an error it still returns all that came
// before the damage.
func ReadLog(path string) (Log, error) {
	contents, readErr := journal.Read(path)
	log := Log{Path: path, contents: contents}
	if isUnreadable(readErr) {
		// The error names the path already.
		return log, readErr
	}
	var foldErr error
	if len(contents.Lines) > 0 {
		foldErr = log.fold()
	} else if readErr == nil {
		foldErr = errors.New("line 1: the log has no header")
	}
	if err := cmp.Or(foldErr, readErr); err != nil {
		return log, fmt.Errorf("%s: %w", path, err)
	}
	return log, nil
}

func (l *Log) fold() error {
	var header Header
	err := json.Unmarshal(l.contents.Lines[0].JSON, &header)
	switch {
	case header.Format > FormatVersion:
		return fmt.Errorf("line 1: the log has format %d, %w", header.Format, errLaterFormat)
	case err != nil:
		return fmt.Errorf("line 1: %w", err)
	case header.Format < 1 || header.Setup.Name == "":
		return errors.New("line 1: this is not the header of an xpscal log")
	}
	l.State = newState(header)
	l.State.Hash = l.contents.Lines[0].Hash
	for i, line := range l.contents.Lines[1:] {
		var event Event
		err = json.Unmarshal(line.JSON, &event)
		if err == nil {
			err = l.State.apply(event)
		}
		if err != nil {
			return fmt.Errorf("line %d: %w", i+2, err)
		}
		l.State.Hash = line.Hash
		l.Events = append(l.Events, event)
	}
	return nil
}
