package folder

import (
	"fmt"
	"os"
	"time"

	"example.com/xpscal/instrument"
)

const (
	// clockNoise is a difference of clocks too small to tell from coarse file times.
	clockNoise = 3 * time.Second
	// remembered is how many of the newest old files are read. Vendors' programs
	// save an experiment again under its name, old scans and all.
	remembered = 10
	// listedOld is how many of the newest old files the inbox lists.
	listedOld = 100
)

// baseline sorts what the folder holds now into files from before the session
// and files that landed since, while xpscal was not running. Whatever lands
// from now on is new, whatever its date.
func (w *watcher) baseline(since time.Time) error {
	entries, err := w.list()
	if err != nil {
		return err
	}
	var skew time.Duration
	if len(entries) > 0 {
		skew = w.skew()
	}
	var old []entry
	for _, e := range entries {
		file, modified := &tracked{stamp: e.stamp, reported: true}, time.Unix(0, e.modified).Add(-skew)
		switch w.files[e.name] = file; {
		case e.isDir:
		case modified.Before(since):
			old = append(old, e)
		case time.Until(modified) > clockNoise:
			w.notice(e.name, instrument.Arrival{
				Fate:   instrument.FateUnusable,
				Reason: "is dated in the future, so it may be old",
				Cure:   "If it belongs to this session, export it again.",
			})
		default:
			file.changed, file.reported, file.found = time.Now(), false, true
		}
	}
	for _, e := range old[max(len(old)-listedOld, 0):] {
		w.listOld(e.name)
	}
	for _, e := range old[max(len(old)-remembered, 0):] {
		if e.size > rereadSize {
			continue
		}
		if data, err := w.read(e); err == nil {
			w.emit(event{kind: earlier, name: e.name, data: data})
		}
	}
	switch {
	case len(old) == 1:
		w.emit(event{kind: noticed, text: old[0].name + " is from before this session, and is not used."})
	case len(old) > 1:
		w.emit(event{kind: noticed, text: fmt.Sprintf("%d files from before this session are not used; the newest is %s.", len(old), old[len(old)-1].name)})
	}
	return nil
}

// skew is how far the share's clock is ahead of ours, from the date of a file
// that is made and removed at once. In a read-only folder it is taken as 0.
func (w *watcher) skew() time.Duration {
	probe, err := os.CreateTemp(w.dir, ".xpscal-clock-*")
	if err != nil {
		return 0
	}
	defer os.Remove(probe.Name())
	probe.Close()
	info, err := os.Stat(probe.Name())
	if err != nil || time.Until(info.ModTime()).Abs() < clockNoise {
		return 0
	}
	return time.Until(info.ModTime())
}
