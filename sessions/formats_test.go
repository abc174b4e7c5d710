package sessions_test

import (
	"encoding/json"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"example.com/xpscal/calc"
	"example.com/xpscal/sessions"
	"example.com/xpscal/sessions/internal/journal"
)

// format1 is a copy of logs that xpscal 1.0.0 wrote from made-up measurements.
// Every later version must open them. They are never to be made again.
func format1(t *testing.T) *lab {
	l := newLab(t)
	l.must(os.CopyFS(l.Dir, os.DirFS("testdata/format1")))
	return l
}

// format2 is the same for the logs of xpscal 1.1.0.
func format2(t *testing.T) *lab {
	l := newLab(t)
	l.must(os.CopyFS(l.Dir, os.DirFS("testdata/format2")))
	l.now = l.now.Add(day)
	return l
}

// readWhole demands that every log opens, with no member dropped, and that it verifies.
func (l *lab) readWhole(format int) (logs int, types map[sessions.EventType]bool) {
	l.tb.Helper()
	types = map[sessions.EventType]bool{}
	paths, _ := filepath.Glob(filepath.Join(l.Dir, "*", "*", "*.jsonl"))
	for _, path := range paths {
		log, err := sessions.ReadLog(path)
		l.must(err)
		if log.State.Header.Format != format {
			l.tb.Errorf("%s is of format %d", path, log.State.Header.Format)
		}
		for i, line := range strings.Split(strings.TrimSpace(l.read(path)), "\n") {
			decoder := json.NewDecoder(strings.NewReader(line[:strings.LastIndex(line, `,"hash"`)] + "}"))
			decoder.DisallowUnknownFields()
			if i == 0 {
				l.must(decoder.Decode(new(sessions.Header)))
				continue
			}
			l.must(decoder.Decode(new(sessions.Event)))
			types[log.Events[i-1].Type] = true
		}
	}
	histories, err := l.Histories()
	l.must(err)
	verified := 0
	for _, history := range histories {
		audits, err := history.Verify()
		l.must(err)
		verified += len(audits)
	}
	if verified < len(paths) {
		l.tb.Errorf("%d of %d logs were verified", verified, len(paths))
	}
	l.allVerify()
	return len(paths), types
}

func TestFormat1IsReadWhole(t *testing.T) {
	if logs, types := format1(t).readWhole(1); logs != 9 || len(types) != 18 {
		t.Errorf("%d logs, with events of the types %v", logs, types)
	}
}

func TestFormat2IsReadWhole(t *testing.T) {
	logs, types := format2(t).readWhole(2)
	if logs != 20 {
		t.Errorf("%d logs", logs)
	}
	for _, added := range []sessions.EventType{
		sessions.EventWithdrawal, sessions.EventAcceptance, sessions.EventSetup, sessions.EventLoss, sessions.EventBack,
		sessions.EventHandover, sessions.EventShared,
	} {
		if !types[added] {
			t.Errorf("no event is of the type %s", added)
		}
	}
}

func TestFormat2KeepsItsMeaning(t *testing.T) {
	l := format2(t)
	// The rounds were typed 0.1 eV high. The slip of day 40 was withdrawn.
	for _, days := range []float64{1, 41, 51} {
		l.adds(l.stands(days, calc.InCalibration), -0.1)
	}
	if state := l.history().At(on(101)).State; state != sessions.Uncalibrated {
		t.Errorf("after the repair: %s", state)
	}
	l.isNow("patchy", sessions.Retired)
	l.isNow("PE10", calc.InCalibration)
}

func TestFormat2IsResumed(t *testing.T) {
	l := format2(t)
	history, err := l.History("typed")
	l.must(err)
	session, err := l.Resume(history, 1)
	l.must(err)
	defer session.Close()
	l.must(session.Answer(sessions.Answer{Reply: sessions.Done}))
	if state := session.State(); len(state.Notes) != 1 || len(state.Operators()) != 2 {
		t.Errorf("the notes are %q, and the operators %q", state.Notes, state.Operators())
	}
	l.allVerify()
}

func TestFormat1KeepsItsMeaning(t *testing.T) {
	history := format1(t).history()
	on := func(date string) sessions.Standing {
		moment, _ := time.Parse(time.DateOnly, date)
		return history.At(moment)
	}
	for date, want := range map[string]calc.State{
		"2024-09-01": sessions.Uncalibrated, "2024-10-15": calc.InCalibration, "2025-02-15": calc.InCalibration,
		"2025-03-15": calc.Warning, "2025-04-02": sessions.Uncalibrated,
	} {
		if got := on(date).State; got != want {
			t.Errorf("%s: %s, want %s", date, got, want)
		}
	}
	// The rounds were typed 0.1 eV high, with σR = 0.01 eV.
	february := on("2025-02-15")
	near(t, "corrected", february.Correction.Apply(284.9), 284.8, 1e-9)
	near(t, "U95", february.Check.U95, 0.037, 1e-9)
	near(t, "interval", february.Months, 2, 0)
}

func TestFormat1IsResumed(t *testing.T) {
	l := format1(t)
	l.now = time.Date(2025, 2, 3, 11, 0, 0, 0, time.UTC)
	history, err := l.History("practice")
	l.must(err)
	session, err := l.Resume(history, 2)
	l.must(err)
	defer session.Close()
	if state := session.State(); state.Step().Line != calc.Cu2p3 || len(state.Measurements()) != 1 {
		t.Fatalf("at %v", state.Step())
	}
	if l.must(session.Run(t.Context(), sessions.Choices{})); session.Standing().State != calc.InCalibration || !session.Standing().Reversed {
		t.Errorf("%+v", session.Standing())
	}
}

func TestALaterFormatIsRefusedByName(t *testing.T) {
	path := filepath.Join(t.TempDir(), "0001.jsonl")
	l := newLab(t)
	l.must(os.WriteFile(path, append(journal.Seal("", []byte(`{"format":99,"setup":7}`)).JSON, '\n'), 0o644))
	_, err := sessions.ReadLog(path)
	l.refuses(err, "format 99, which needs a newer xpscal")
}
