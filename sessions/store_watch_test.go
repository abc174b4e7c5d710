package sessions_test

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"example.com/xpscal/calc"
	"example.com/xpscal/instrument/table"
	"example.com/xpscal/sessions"
)

var errStopped = errors.New("stopped")

// stopAt is a Watch that stops one kind of work after so many pieces.
func stopAt(work sessions.Work, done int) sessions.Watch {
	return func(progress sessions.Progress) error {
		if progress.Work == work && progress.Done == done {
			return errStopped
		}
		return nil
	}
}

// importsDailyChecks imports a table of so many rows that ends yesterday.
func (l *lab) importsDailyChecks(rows int) error {
	var text strings.Builder
	text.WriteString("Date,Au 4f7/2,Cu 2p3/2\n")
	for i := range rows {
		offset := 0.001 * float64(i%30)
		fmt.Fprintf(&text, "%s,%.3f,%.3f\n", l.now.AddDate(0, 0, i-rows).Format(time.DateOnly), 83.96+offset, 932.62+offset)
	}
	path := filepath.Join(l.tb.TempDir(), "history.csv")
	l.swap(path, text.String())
	declared := request("", "")
	declared.Precision = &calc.Precision{SigmaR: 0.01}
	_, _, err := l.ImportHistory(declared, path, table.Options{})
	return err
}

func TestAnImportThatIsStoppedStoresNothing(t *testing.T) {
	watches := []sessions.Watch{stopAt(sessions.Importing, 0), stopAt(sessions.Importing, 19), stopAt(sessions.Saving, 0)}
	for _, watch := range watches {
		l := newLab(t)
		l.Watch = watch
		if err := l.importsDailyChecks(20); !errors.Is(err, errStopped) {
			t.Fatal(err)
		}
		if stored, _ := os.ReadDir(l.Dir); len(stored) > 0 {
			t.Errorf("%v was stored", stored)
		}
	}
}

func TestReadingAndVerifyingCanBeStopped(t *testing.T) {
	l := format1(t)
	l.Watch = stopAt(sessions.Reading, 3)
	if _, err := l.Histories(); !errors.Is(err, errStopped) {
		t.Errorf("reading: %v", err)
	}
	l.Watch = nil
	if _, err := l.history().Watched(stopAt(sessions.Verifying, 3)).Verify(); !errors.Is(err, errStopped) {
		t.Errorf("verifying: %v", err)
	}
}

func BenchmarkImport(b *testing.B) {
	for _, rows := range []int{1000, 10_000} {
		b.Run(fmt.Sprint(rows), func(b *testing.B) {
			for b.Loop() {
				l := newLab(b)
				l.must(l.importsDailyChecks(rows))
			}
		})
	}
}
