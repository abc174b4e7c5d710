package sessions_test

import (
	"math"
	"testing"
	"time"

	"pgregory.net/rapid"

	"example.com/xpscal/calc"
	"example.com/xpscal/instrument/instrumenttest"
	"example.com/xpscal/sessions"
)

// typedCheck is a check at the step of choosing a correction, 0.05 eV high.
func (l *lab) typedCheck() *sessions.Session {
	l.tb.Helper()
	check := request(sessions.KindCheck, sessions.Manual)
	check.Precision = &calc.Precision{SigmaR: 0.005, Epsilon: 0.005}
	session := l.begin(check)
	l.advance(session, inRound(1))
	l.must(session.SupplyAll([]sessions.Item{{Line: calc.Au4f7, BE: 84.011}, {Line: calc.Cu2p3, BE: 932.671}}))
	l.advance(session, at(sessions.StepCorrect))
	return session
}

func (l *lab) logsHold() {
	l.tb.Helper()
	audits, err := l.history().Verify()
	l.must(err)
	for _, audit := range audits {
		if len(audit.Problems) > 0 {
			l.tb.Errorf("%q", audit.Problems)
		}
	}
}

func choose(strategy calc.Strategy) sessions.Answer {
	return sessions.Answer{Reply: sessions.Done, Choice: &calc.Choice{Strategy: strategy}}
}

func TestGoingBackRetracesTheStepsAndSurvivesResuming(t *testing.T) {
	instrumenttest.Property(t, func(rt *rapid.T) {
		l := newLab(t)
		session := l.begin(request(sessions.KindCalibration, sessions.Manual))
		var trail []sessions.State
		for _, forward := range rapid.SliceOfN(rapid.Bool(), 1, 9).Draw(rt, "moves") {
			here := session.State()
			switch {
			case forward && here.Allows(sessions.Done):
				l.must(session.Answer(sessions.Answer{Reply: sessions.Done}))
				trail = append(trail, here)
			case forward:
				l.must(session.Answer(sessions.Answer{Reply: sessions.Skip}))
				trail = append(trail, here)
			case len(trail) == 0:
				l.refuses(session.GoBack(), "no step to go back to")
			default:
				l.must(session.GoBack())
				want, got := trail[len(trail)-1], session.State()
				trail = trail[:len(trail)-1]
				if got.Step() != want.Step() || len(got.Deviations) != len(want.Deviations) {
					rt.Fatalf("back at %s with %v, want %s with %v", got.Step(), got.Deviations, want.Step(), want.Deviations)
				}
			}
		}
		session.Close()
		resumed := l.resume()
		defer resumed.Close()
		if resumed.State().Step() != session.State().Step() {
			rt.Fatalf("resumed at %s, not %s", resumed.State().Step(), session.State().Step())
		}
	})
}

func TestACorrectionCanBeReconsideredButAMeasurementStays(t *testing.T) {
	l := newLab(t)
	session := l.typedCheck()
	l.must(session.Answer(choose(calc.Post)))
	l.must(session.Note("door open"))
	l.advance(session, at(sessions.StepDone))
	if l.standing().Correction == nil {
		t.Fatal("no correction was adopted")
	}
	for session.State().Step().Kind != sessions.StepResult {
		l.must(session.GoBack())
	}
	state := session.State()
	if l.standing().Correction != nil || state.Outcome != "" || len(state.Notes) != 1 || len(state.Deviations) != 2 {
		t.Errorf("%+v after %q, with %q and %v", l.standing().Correction, state.Outcome, state.Notes, state.Deviations)
	}
	l.refuses(session.GoBack(), "what was measured stays")
	l.refuses(session.Discard(), "can only be withdrawn")
	l.logsHold()
}

func TestAnOldCorrectionCannotBeSteppedBackOver(t *testing.T) {
	l := newLab(t)
	session := l.typedCheck()
	l.must(session.Answer(choose(calc.Post)))
	l.now = l.now.Add(2 * day)
	l.refuses(session.GoBack(), "withdraw the session")
}

func TestGoingBackTurnsASimulatorsWorkFunctionBack(t *testing.T) {
	l := newLab(t)
	check := request(sessions.KindCheck, "sim:speed=0,offset=0.3,scale=0")
	check.Precision = &calc.Precision{SigmaR: 0.005, Epsilon: 0.005}
	session := l.begin(check)
	l.advance(session, at(sessions.StepCorrect))
	l.must(session.Answer(choose(calc.WorkFunction)))
	l.must(session.Adjusted(false))
	l.must(session.GoBack())
	l.must(session.Adjusted(false))
	l.advance(session, at(sessions.StepResult))
	if offsets := session.State().LastCheck().Offsets; math.Abs(offsets.Mean()) > 0.03 {
		t.Errorf("the confirming scans read %+v", offsets)
	}
	l.logsHold()
}

func TestADiscardedSessionLeavesNoTrace(t *testing.T) {
	l := newLab(t)
	mistake := request(sessions.KindCalibration, sessions.Manual)
	mistake.Setup.Source = calc.Mg
	first := l.begin(mistake)
	l.must(first.Discard())
	first.Close()
	if histories, _ := l.Histories(); len(histories) > 0 {
		t.Errorf("the setup is still listed: %+v", histories)
	}

	// The name is free for another source, and an unfinished session is not overtaken.
	unfinished := l.typedCheck()
	unfinished.Close()
	mistake = request(sessions.KindCheck, sessions.Manual)
	mistake.Setup.Delta = 0.4
	second := l.begin(mistake)
	l.must(second.Discard())
	second.Close()
	history := l.history()
	if open := history.Open(); len(open) != 1 || open[0].Number != 1 || history.Setup().Delta != 0.1 {
		t.Errorf("δ is %g, and these are open: %+v", history.Setup().Delta, open)
	}
	l.logsHold()
}

func TestEachScanIsCreditedToWhoeverWasThere(t *testing.T) {
	l := newLab(t)
	session := l.begin(request(sessions.KindCalibration, sessions.Manual))
	l.advance(session, inRound(1))
	l.must(session.Supply(sessions.Item{BE: 83.961}))
	l.must(session.HandOver("tester"))
	l.must(session.HandOver(" Ben "))
	l.must(session.Supply(sessions.Item{BE: 932.621}))
	l.must(session.Note("door open"))
	l.refuses(session.HandOver(" "), "needs a name")
	session.Close()
	state := l.resume().State()
	if state.Scans[0].Operator != "tester" || state.Scans[1].Operator != "Ben" || len(state.Handovers) != 1 {
		t.Errorf("%q and %q, after %+v", state.Scans[0].Operator, state.Scans[1].Operator, state.Handovers)
	}
	if state.Notes[0] != "Ben: door open" {
		t.Errorf("%q", state.Notes)
	}
}

func TestTheTimeLeftInAllFollowsThePace(t *testing.T) {
	l := newLab(t)
	session := l.begin(request(sessions.KindCalibration, sessions.Manual))
	l.advance(session, inRound(1))
	for i, position := range []float64{83.961, 932.621, 368.211, 83.962} {
		// The third scan follows a break for lunch.
		l.now = l.now.Add([]time.Duration{2, 2, 60, 2}[i] * time.Minute)
		l.must(session.Supply(sessions.Item{BE: position}))
	}
	// 17 scans of the rounds are left, 2 for the offset and 2 to confirm it.
	if left := session.State().TimeLeftInAll(); left != 21*2*time.Minute {
		t.Errorf("%v left", left)
	}
}
