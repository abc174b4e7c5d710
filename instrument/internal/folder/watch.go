package folder

import (
	"cmp"
	"context"
	"crypto/sha256"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"time"

	"example.com/xpscal/instrument"
	"example.com/xpscal/instrument/formats"
	"example.com/xpscal/instrument/internal/wire"
)

// rereadSize is the largest file whose content is compared at every look. A
// share may list an old size and time for a file that is still being written.
const rereadSize = 4 << 20

const listAttempts = 3

// event is news of one file, or when name is empty, of the folder.
type event struct {
	kind eventKind
	name string
	data []byte
	text string
	// found is true for a file that was already there when watching began.
	found bool
	// arrival is the fate of a file that was noticed, and not read.
	arrival instrument.Arrival
	// order is set when the event is absorbed.
	order int
}

type eventKind int

const (
	changing eventKind = iota // it is being written
	settled                   // it has stopped changing, and data is its content
	earlier                   // data was its content before the session
	removed
	noticed // text is a remark, and arrival the fate of any file named
	lost    // the folder cannot be listed, and text says why
)

// stamp is what a listing says of a file.
type stamp struct {
	size     int64
	modified int64 // by the share's clock
}

type entry struct {
	name string
	stamp
	isDir bool
}

// tracked is a file as last seen.
type tracked struct {
	stamp
	sum [sha256.Size]byte
	// changed is by our own clock, and zero for a file from before the session.
	changed  time.Time
	reported bool
	found    bool // as in event
	unread   bool // reading failed, and that has been said
}

// watcher looks at the folder over and over, since a share sends no change
// events. It runs on its own, so that an export is caught even when the next one
// overwrites it before a scan is asked for, and so that a share that hangs
// cannot hang the program.
type watcher struct {
	Config
	files map[string]*tracked
	// departed holds the old files that have left the listing. They stay old if
	// they return: under a new name, or with a share that had dropped.
	departed map[stamp]bool
	wake     chan struct{}

	mu     sync.Mutex
	events []event
}

func (w *watcher) emit(e event) {
	w.mu.Lock()
	w.events = append(w.events, e)
	w.mu.Unlock()
	select {
	case w.wake <- struct{}{}:
	default:
	}
}

// notice remarks on a file that is not read. The reason comes without its subject.
func (w *watcher) notice(name string, arrival instrument.Arrival) {
	remark := strings.TrimSpace(fmt.Sprintf("%s %s. %s", name, arrival.Reason, arrival.Cure))
	arrival.Reason = "it " + arrival.Reason
	w.emit(event{kind: noticed, name: name, text: remark, arrival: arrival})
}

// listOld puts a file from before the session into the inbox, without a remark.
func (w *watcher) listOld(name string) {
	w.emit(event{kind: noticed, name: name, arrival: instrument.Arrival{
		Fate:   instrument.FateOld,
		Reason: "it is from before this session",
		Cure:   "If it is meant, export it again.",
	}})
}

func (w *watcher) take() []event {
	w.mu.Lock()
	defer w.mu.Unlock()
	events := w.events
	w.events = nil
	return events
}

func (w *watcher) run(ctx context.Context) {
	for seen := time.Now(); ; {
		began := time.Now()
		if entries, err := w.list(); err == nil {
			w.look(entries)
			seen = time.Now()
		} else if time.Since(seen) > 3*w.settle {
			w.emit(event{kind: lost, text: err.Error()})
			return
		}
		if wire.Sleep(ctx, max(w.interval(), min(4*time.Since(began), 2*time.Second))) != nil {
			return
		}
	}
}

// list gives the folder's entries, oldest first. A file that is renamed
// meanwhile shows under neither name, so then the folder is listed again.
func (w *watcher) list() ([]entry, error) {
	for attempt := 1; ; attempt++ {
		if entries, missed, err := w.listOnce(); !missed || attempt == listAttempts {
			return entries, err
		}
	}
}

func (w *watcher) listOnce() (entries []entry, missed bool, err error) {
	found, err := os.ReadDir(w.dir)
	for _, item := range found {
		if isScratch(item.Name()) {
			continue
		}
		info, err := item.Info()
		missed = missed || errors.Is(err, fs.ErrNotExist)
		if item.Type()&fs.ModeSymlink != 0 {
			info, err = os.Stat(filepath.Join(w.dir, item.Name()))
		}
		if err == nil && (info.IsDir() || info.Mode().IsRegular()) {
			entries = append(entries, entry{item.Name(), stamp{info.Size(), info.ModTime().UnixNano()}, info.IsDir()})
		}
	}
	slices.SortStableFunc(entries, func(a, b entry) int { return cmp.Compare(a.modified, b.modified) })
	return entries, missed, err
}

// isScratch knows the names of files that are renamed when whole, or never are.
func isScratch(name string) bool {
	name = strings.ToLower(name)
	return strings.HasPrefix(name, ".") || strings.HasPrefix(name, "~$") || strings.HasSuffix(name, "~") ||
		name == "thumbs.db" || name == "desktop.ini" ||
		slices.Contains([]string{".tmp", ".part", ".partial", ".filepart", ".crdownload", ".lock"}, filepath.Ext(name))
}

func (w *watcher) look(entries []entry) {
	before := w.files
	w.files = make(map[string]*tracked, len(entries))
	for _, e := range entries {
		w.files[e.name] = before[e.name]
	}
	for name, file := range before {
		if w.files[name] == nil {
			if file.changed.IsZero() {
				w.departed[file.stamp] = true
			}
			w.emit(event{kind: removed, name: name})
		}
	}
	for _, e := range entries {
		file := w.files[e.name]
		switch {
		case file != nil:
		case e.isDir:
			w.notice(e.name, instrument.Arrival{
				Fate:   instrument.FateUnusable,
				Reason: "is a folder, and is not looked into",
				Cure:   "Export straight into " + w.dir + ".",
			})
			file = &tracked{stamp: e.stamp, reported: true}
		case w.departed[e.stamp]:
			w.listOld(e.name)
			file = &tracked{stamp: e.stamp, reported: true}
		default:
			file = &tracked{stamp: e.stamp, changed: time.Now()}
		}
		if w.files[e.name] = file; !e.isDir {
			w.examine(e, file)
		}
	}
}

func (w *watcher) examine(e entry, file *tracked) {
	if e.stamp != file.stamp {
		file.stamp = e.stamp
		w.restart(e.name, file)
	}
	quiet := time.Since(file.changed) >= w.settle
	recent := time.Since(file.changed) < 2*w.patience() && e.size <= rereadSize
	if due := quiet && !file.reported; !due && !recent {
		return
	}
	data, err := w.read(e)
	if err != nil {
		// On Windows that is how a file in use looks, so it is tried again.
		if quiet && !file.unread {
			file.unread = true
			w.notice(e.name, instrument.Arrival{Fate: instrument.FateHeld, Reason: "cannot be read yet: " + err.Error()})
		}
		return
	}
	if sum := sha256.Sum256(data); sum != file.sum {
		known := file.sum != [sha256.Size]byte{}
		if file.sum = sum; known {
			w.restart(e.name, file)
			return
		}
	}
	if quiet && !file.reported {
		file.reported = true
		w.emit(event{kind: settled, name: e.name, data: data, found: file.found})
	}
}

func (w *watcher) restart(name string, file *tracked) {
	if file.reported {
		w.emit(event{kind: changing, name: name})
	}
	*file = tracked{stamp: file.stamp, changed: time.Now()}
}

func (w *watcher) read(e entry) ([]byte, error) {
	if e.size > formats.MaxBytes {
		return nil, fmt.Errorf("at %d MB it is too large for a spectrum", e.size>>20)
	}
	return os.ReadFile(filepath.Join(w.dir, e.name))
}
