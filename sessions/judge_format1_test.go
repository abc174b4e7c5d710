package sessions_test

import (
	"os"
	"testing"
	"time"

	"example.com/xpscal/calc"
	"example.com/xpscal/sessions"
)

// format1Green holds logs that xpscal 1.0.0 wrote from made-up measurements, and
// showed as in calibration on 11 January 2024. They are never to be made again.
func format1Green(t *testing.T) *lab {
	l := newLab(t)
	l.must(os.CopyFS(l.Dir, os.DirFS("testdata/format1-green")))
	l.now = time.Date(2026, 12, 21, 9, 0, 0, 0, time.UTC)
	return l
}

func TestJudgeFindsTheFalseGreensOfFormat1(t *testing.T) {
	l := format1Green(t)
	for name, want := range map[string]calc.State{"slip": unconfirmed, "burst": unconfirmed, "zero": sessions.Unfit, "knob": green, "sound": green} {
		history, err := l.History(name)
		l.must(err)
		if got := history.At(on(10)); got.State != want {
			t.Errorf("%s: %s, %+v", name, got.State, got.Doubts)
		}
		audits, err := history.Verify()
		l.must(err)
		for _, audit := range audits {
			if len(audit.Problems) > 0 {
				t.Errorf("%s: %q", name, audit.Problems)
			}
		}
	}
	// Format 1 dates a change of work function by its line in the log.
	knob, _ := l.History("knob")
	if state := knob.At(l.now).State; state != unconfirmed {
		t.Error(state)
	}
	sound, _ := l.History("sound")
	// The check after the repair declared the same σR again.
	if got := sound.At(on(5)); got.State != green {
		t.Errorf("after the repair: %s", got.State)
	}
	near(t, "δ for two days", sound.At(on(8)).Setup.Delta, 0.3, 0)
	near(t, "δ again", sound.At(on(10)).Setup.Delta, 0.2, 0)
}

func TestJudgeMixesFormat1WithNewLogs(t *testing.T) {
	l := format1Green(t)
	slip := func(e *entry) { e.request.Setup.Name = "slip" }
	l.check(12, 0.01, 0.01, slip)
	_, err := l.Withdraw(sessions.Request{Setup: sessions.Setup{Name: "slip"}}, sessions.Withdrawal{Session: 1, Reason: "a slip"})
	l.must(err)
	history, err := l.History("slip")
	l.must(err)
	if got := history.At(on(13)); got.State != green || got.Correction != nil || history.At(on(10)).State != sessions.Uncalibrated {
		t.Errorf("%s, %+v", got.State, got.Doubts)
	}
	_, err = history.Record(2)
	l.must(err)
}
