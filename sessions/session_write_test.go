package sessions_test

import (
	"errors"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"example.com/xpscal/sessions"
)

// swap puts another file at a path, as sync tools and editors do.
func (l *lab) swap(path, content string) {
	l.tb.Helper()
	l.must(os.WriteFile(path+".new", []byte(content), 0o644))
	l.must(os.Rename(path+".new", path))
}

// isOnDisk demands that the file at a session's path holds all that the session shows.
func (l *lab) isOnDisk(session *sessions.Session) sessions.State {
	l.tb.Helper()
	log, err := sessions.ReadLog(session.Path())
	l.must(err)
	if shown := session.State(); log.State.Hash != shown.Hash {
		l.tb.Fatalf("the log has %d scans, but %d were shown as saved", len(log.State.Scans), len(shown.Scans))
	}
	return log.State
}

func TestEveryScanShownAsSavedIsInTheFileAtItsPath(t *testing.T) {
	for name, test := range map[string]struct {
		spoil func(l *lab, path, older string)
		note  string
	}{
		"replaced by its copy": {func(l *lab, path, _ string) { l.swap(path, l.read(path)) }, ""},
		"put back":             {func(l *lab, path, older string) { l.swap(path, older) }, "had cut short this log"},
		"removed":              {func(l *lab, path, _ string) { l.must(os.Remove(path)) }, "had removed this log"},
		"edited": {func(l *lab, path, _ string) {
			l.swap(path, strings.Replace(l.read(path), "tester", "Tester", 1))
		}, "The changed file is kept as"},
		"its folder replaced": {func(l *lab, path, _ string) {
			moved := filepath.Join(l.Dir, "moved")
			l.must(os.Rename(filepath.Dir(path), moved))
			l.must(os.CopyFS(filepath.Dir(path), os.DirFS(moved)))
		}, ""},
	} {
		t.Run(name, func(t *testing.T) {
			l := newLab(t)
			session := l.begin(request(sessions.KindCalibration, healthy))
			older := l.read(session.Path())
			l.advance(session, inRound(2))
			test.spoil(l, session.Path(), older)
			l.advance(session, inRound(3))
			notes := l.isOnDisk(session).Notes
			noted := slices.ContainsFunc(notes, func(note string) bool { return strings.Contains(note, test.note) })
			if noted != (test.note != "") {
				t.Errorf("the log notes %q", notes)
			}
			// It can also happen after the last line, while the result is on the screen.
			l.swap(session.Path(), older)
			session.Close()
			l.isOnDisk(session)
			l.verifies()
		})
	}
}

func TestAFolderThatGoesAwayStopsTheRunUntilItIsBack(t *testing.T) {
	l := newLab(t)
	session := l.begin(request(sessions.KindCalibration, healthy))
	l.advance(session, inRound(2))
	folder, away := filepath.Dir(session.Path()), filepath.Join(l.Dir, "away")
	l.must(os.Rename(folder, away))
	err := session.Answer(sessions.Answer{Reply: sessions.Done})
	if !errors.Is(err, sessions.ErrNotSaved) {
		t.Fatal(err)
	}
	l.refuses(err, "has gone")
	l.must(os.Rename(away, folder))
	l.advance(session, inRound(3))
	l.isOnDisk(session)
}

func TestDeletingTheLockLetsNoSecondWriterIn(t *testing.T) {
	l := newLab(t)
	first := l.begin(request(sessions.KindCalibration, healthy))
	l.advance(first, inRound(2))
	l.must(os.Remove(filepath.Join(filepath.Dir(first.Path()), "lock")))
	if _, err := l.Resume(l.history(), 1); !errors.Is(err, sessions.ErrLocked) {
		t.Fatalf("resuming: %v", err)
	}
	if _, err := l.Begin(t.Context(), request(sessions.KindCalibration, healthy)); !errors.Is(err, sessions.ErrLocked) {
		t.Fatalf("beginning: %v", err)
	}
	l.advance(first, inRound(3))
	l.isOnDisk(first)
}

// A restored folder has none of the first writer's locks, like a synced folder on another computer.
func TestAWriterStopsOnceAnotherHasTakenItsPlace(t *testing.T) {
	l := newLab(t)
	first := l.begin(request(sessions.KindCalibration, healthy))
	l.advance(first, inRound(2))
	folder, old := filepath.Dir(first.Path()), filepath.Join(l.Dir, "old")
	l.must(os.Rename(folder, old))
	l.must(os.CopyFS(folder, os.DirFS(old)))
	second := l.resume()
	l.advance(second, inRound(3))

	err := first.Answer(sessions.Answer{Reply: sessions.Done})
	if !errors.Is(err, sessions.ErrNotSaved) || !errors.Is(err, sessions.ErrLocked) {
		t.Fatalf("while the second runs: %v", err)
	}
	second.Close()
	l.refuses(first.Answer(sessions.Answer{Reply: sessions.Done}), "not saved: the log has gained lines from elsewhere")
	first.Close()
	l.isOnDisk(second)
	l.verifies()
}

func TestAStoppedCommandStoresNothing(t *testing.T) {
	l := newLab(t)
	l.Watch = stopAt(sessions.Saving, 0)
	if _, err := l.pair(sessions.KindCheck, 83.96, 932.62, nil); !errors.Is(err, errStopped) {
		t.Fatal(err)
	}
	if stored, _ := os.ReadDir(l.Dir); len(stored) > 0 {
		t.Errorf("%v was stored", stored)
	}
}
