package journal

import (
	"bytes"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"example.com/xpscal/sessions/internal/access"
)

// ErrForked means that the file has whole lines that its Writer did not write.
var ErrForked = errors.New("the log has gained lines from elsewhere, as when another computer has synced it")

// Harm is what another program had done to a file that Restore put back.
type Harm string

// The kinds of harm.
const (
	Unharmed Harm = ""
	Removed  Harm = "removed"
	Cut      Harm = "cut short"
	Changed  Harm = "changed"
)

// Restored says what Restore did.
type Restored struct {
	Harm Harm
	// Kept is where the changed file is, when Harm is Changed.
	Kept string
}

// Restore makes the file at the path hold every saved line again. It destroys
// nothing: a changed file is kept beside it, and one that another writer has
// added to is left alone, with ErrForked.
func (w *Writer) Restore() (Restored, error) {
	found, err := os.ReadFile(w.path)
	switch {
	case errors.Is(err, fs.ErrNotExist):
		return Restored{Harm: Removed}, access.Replace(w.path, w.saved)
	case err != nil:
		return Restored{}, err
	case bytes.Equal(found, w.saved):
		return Restored{}, nil
	case bytes.HasPrefix(w.saved, found):
		return Restored{Harm: Cut}, access.Replace(w.path, w.saved)
	}

	// The saved lines are whole, and of the others only the whole ones matter.
	ours, _ := parse(w.saved)
	theirs, _ := parse(found)
	if len(theirs.Lines) > 0 && !ours.Holds(theirs.Hash()) {
		return Restored{}, w.keepOurs(ours, theirs)
	}
	kept := fmt.Sprintf("%s.%.8s.changed", w.path, chain("", found))
	if err := access.Replace(kept, found); err != nil {
		return Restored{}, err
	}
	return Restored{Harm: Changed, Kept: kept}, access.Replace(w.path, w.saved)
}

// keepOurs saves the lines that a fork has displaced, under a name of their own.
func (w *Writer) keepOurs(ours, theirs Contents) error {
	if theirs.Holds(ours.Hash()) {
		return ErrForked
	}
	extension := filepath.Ext(w.path)
	twin := fmt.Sprintf("%s (displaced %.8s)%s", strings.TrimSuffix(w.path, extension), ours.Hash(), extension)
	if err := access.Replace(twin, w.saved); err != nil {
		return errors.Join(ErrForked, err)
	}
	return fmt.Errorf("%w; what was saved here is kept in %s", ErrForked, twin)
}
