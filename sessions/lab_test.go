package sessions_test

import (
	"os"
	"strings"
	"testing"
	"time"

	"example.com/xpscal/calc"
	"example.com/xpscal/instrument/instrumenttest"
	"example.com/xpscal/sessions"
)

const (
	day   = 24 * time.Hour
	month = day * 36525 / 1200
)

// lab is a data folder with a clock that the test turns.
type lab struct {
	*sessions.Store
	tb  testing.TB
	now time.Time
}

func newLab(tb testing.TB) *lab {
	l := &lab{Store: sessions.Open(tb.TempDir()), tb: tb, now: time.Date(2025, 1, 6, 9, 0, 0, 0, time.UTC)}
	l.Now = func() time.Time { return l.now }
	return l
}

func (l *lab) must(err error) {
	l.tb.Helper()
	if err != nil {
		l.tb.Fatal(err)
	}
}

// refuses demands an error with these words.
func (l *lab) refuses(err error, words string) {
	l.tb.Helper()
	if err == nil || !strings.Contains(err.Error(), words) {
		l.tb.Fatalf("got %v, want an error with %q", err, words)
	}
}

func request(kind sessions.Kind, spec string) sessions.Request {
	return sessions.Request{Kind: kind, Operator: "tester", Setup: sessions.Setup{
		Name: "lab", Source: calc.MonoAl, Delta: 0.1, Connection: sessions.Connection{Instrument: spec},
	}}
}

func (l *lab) begin(request sessions.Request) *sessions.Session {
	l.tb.Helper()
	session, err := l.Begin(l.tb.Context(), request)
	l.must(err)
	l.tb.Cleanup(session.Close)
	return session
}

// run takes a session to its end unattended.
func (l *lab) run(request sessions.Request, correct *calc.Choice) sessions.State {
	l.tb.Helper()
	session := l.begin(request)
	defer session.Close()
	l.must(session.Run(l.tb.Context(), sessions.Choices{Correct: correct}))
	return session.State()
}

// advance presses Enter, as it were, until a step passes the test.
func (l *lab) advance(session *sessions.Session, arrived func(sessions.Step) bool) {
	l.tb.Helper()
	for step := session.State().Step(); !arrived(step); step = session.State().Step() {
		switch {
		case step.Kind == sessions.StepScan && session.State().Link.Feed == sessions.FeedManual:
			l.must(session.Answer(sessions.Answer{Reply: sessions.Skip}))
		case step.Kind == sessions.StepScan:
			l.must(session.Acquire(l.tb.Context()))
		case step.Kind == sessions.StepInterval:
			l.must(session.Answer(sessions.Answer{Reply: sessions.Skip}))
		default:
			l.must(session.Answer(sessions.Answer{Reply: sessions.Done}))
		}
	}
}

func at(kind sessions.StepKind) func(sessions.Step) bool {
	return func(step sessions.Step) bool { return step.Kind == kind }
}

func inRound(round int) func(sessions.Step) bool {
	return func(step sessions.Step) bool { return step.Round == round }
}

func (l *lab) history() sessions.History {
	l.tb.Helper()
	history, err := l.History("lab")
	l.must(err)
	return history
}

func (l *lab) standing() sessions.Standing { return l.history().At(l.now) }

func (l *lab) resume() *sessions.Session {
	l.tb.Helper()
	history := l.history()
	if len(history.Open()) == 0 {
		l.tb.Fatal("no session is open")
	}
	session, err := l.Resume(history, history.Open()[0].Number)
	l.must(err)
	l.tb.Cleanup(session.Close)
	return session
}

// verifies demands that every log is whole and recomputes.
func (l *lab) verifies() {
	l.tb.Helper()
	audits, err := l.history().Verify()
	l.must(err)
	for _, audit := range audits {
		if len(audit.Problems) > 0 {
			l.tb.Errorf("session %d: %q", audit.Session, audit.Problems)
		}
	}
}

func (l *lab) read(path string) string {
	l.tb.Helper()
	data, err := os.ReadFile(path)
	l.must(err)
	return string(data)
}

func typed(line calc.Line, positions ...float64) (items []sessions.Item) {
	for _, position := range positions {
		items = append(items, sessions.Item{Line: line, BE: position, Origin: "typed"})
	}
	return items
}

// pair runs a session on typed positions, with σR = 0.01 and ε = 0, so U95 = 0.037.
func (l *lab) pair(kind sessions.Kind, gold, copper float64, correct *calc.Choice) (*sessions.Session, error) {
	check := request(kind, sessions.Manual)
	check.Precision = &calc.Precision{SigmaR: 0.01}
	return l.RunItems(check, append(typed(calc.Au4f7, gold), typed(calc.Cu2p3, copper)...), sessions.Choices{Correct: correct})
}

var near = instrumenttest.Near
