package sessions_test

import (
	"errors"
	"fmt"
	"os"
	"reflect"
	"slices"
	"strings"
	"testing"
	"time"

	"pgregory.net/rapid"

	"example.com/xpscal/calc"
	"example.com/xpscal/instrument"
	"example.com/xpscal/instrument/instrumenttest"
	"example.com/xpscal/sessions"
)

const healthy = "sim:speed=0"

func TestTheRoundsFollowClause87(t *testing.T) {
	for source, middle := range map[calc.Source]calc.Line{calc.MonoAl: calc.Ag3d5, calc.Al: calc.CuLVV, calc.Mg: calc.CuLVV} {
		calibration := request(sessions.KindCalibration, "sim:speed=0,offset=0.4")
		calibration.Setup.Source = source
		state := newLab(t).run(calibration, nil)
		var lines []calc.Line
		for _, scan := range state.Scans {
			if scan.Purpose != instrument.Measure {
				continue
			}
			lines = append(lines, scan.Line)
			reach, position := 0.5, scan.Position
			if scan.Round == 1 && scan.Phase == sessions.PhaseRounds {
				reach = 1
			}
			near(t, scan.Label(), position.BE, source.Expected(scan.Line)+0.4, 0.07)
			if energies := scan.Spectrum.BE; slices.Max(scan.Spectrum.Signal) <= 40000 || len(scan.Deviations()) > 0 ||
				position.BE-slices.Min(energies) < reach || slices.Max(energies)-position.BE < reach {
				t.Errorf("%s, %s: %+v from %g to %g", source, scan.Label(), position, slices.Min(energies), slices.Max(energies))
			}
		}
		if want := append(slices.Repeat([]calc.Line{calc.Au4f7, calc.Cu2p3, middle}, 7), calc.Au4f7, calc.Cu2p3); !slices.Equal(lines, want) {
			t.Errorf("%s: measured %v", source, lines)
		}
	}
}

// Whatever an operator does, in any order, the log folds to the state that was
// shown, verifies, and never loses a scan.
func TestAnyRunOfActionsResumesAndVerifies(t *testing.T) {
	t.Parallel()
	instrumenttest.Property(t, func(r *rapid.T) {
		l := newLab(t)
		kind := rapid.SampledFrom([]sessions.Kind{sessions.KindCalibration, sessions.KindCheck, sessions.KindStudy}).Draw(r, "kind")
		first := request(kind, healthy+rapid.SampledFrom([]string{"", ",jitter=0.03", ",dirty-foil=cu,dirty", ",bow=0.05"}).Draw(r, "fault"))
		first.Precision = &calc.Precision{SigmaR: 0.015}
		session := l.begin(first)
		defer func() { session.Close() }()
		for range 70 {
			before := session.State()
			if before.Outcome != "" {
				break
			}
			switch action := rapid.IntRange(0, 39).Draw(r, "action"); action {
			case 39:
				session.Close()
				if session = l.resume(); session.State().Step() != before.Step() && session.State().Step().Kind != sessions.StepOvernight {
					r.Fatalf("stopped at %v, resumed at %v", before.Step(), session.State().Step())
				}
			case 38:
				l.now = l.now.Add(13 * time.Hour)
			default:
				if err := act(r, session, action); err != nil && session.State().Seq != before.Seq {
					r.Fatalf("%v, yet something was stored", err)
				}
			}
			if len(session.State().Scans) < len(before.Scans) {
				r.Fatal("a scan was lost")
			}
		}
		log, err := sessions.ReadLog(session.Path())
		if shown := session.State(); err != nil || log.State.Step() != shown.Step() || log.State.Hash != shown.Hash || !reflect.DeepEqual(log.State.Running(), shown.Running()) {
			r.Fatalf("the log stands at %v and the session at %v: %v", log.State.Step(), shown.Step(), err)
		}
		if audits, err := l.history().Verify(); err != nil || len(audits[0].Problems) > 0 {
			r.Fatalf("%+v, %v", audits, err)
		}
	})
}

// act mostly goes forward. Its error is that of an action out of turn.
func act(r *rapid.T, session *sessions.Session, action int) error {
	state := session.State()
	switch kind := state.Step().Kind; {
	case action == 37 && len(state.Scans) > 0:
		return session.SetAside(rapid.SampledFrom(state.Scans).Draw(r, "scan").Seq, "slipped")
	case action == 36:
		return session.ChangeDelta(rapid.Float64Range(0.02, 0.4).Draw(r, "δ"))
	case action >= 33:
		return session.Answer(sessions.Answer{Reply: []sessions.Reply{sessions.Skip, sessions.Again, sessions.Stop}[action%3]})
	case kind == sessions.StepScan:
		if err := session.Acquire(r.Context()); err != nil {
			r.Fatal(err)
		}
		return nil
	case kind == sessions.StepAdjust:
		return session.Adjusted(action == 1)
	case kind == sessions.StepUnclean:
		return session.Answer(sessions.Answer{Reply: sessions.Again})
	}
	return session.Answer(sessions.Answer{Reply: sessions.Done, Choice: &strategies[action%3]})
}

func TestAScanSetAsideStaysInTheLogAndIsTakenAgain(t *testing.T) {
	l := newLab(t)
	session := l.begin(request(sessions.KindCalibration, healthy))
	l.advance(session, at(sessions.StepRepeatability))
	odd := session.State().Measurements()[4]
	l.refuses(session.SetAside(odd.Seq, " "), "only with a reason")
	l.must(session.SetAside(odd.Seq, "holder slipped"))
	if state := session.State(); state.Rounds != nil || state.Step().Line != calc.Cu2p3 {
		t.Fatalf("at %v, with the verdict %+v", state.Step(), state.Rounds)
	}
	l.advance(session, at(sessions.StepRepeatability))
	if copper := session.State().Rounds.Series[1].Positions; len(copper) != 7 || slices.Contains(copper, odd.Position.BE) {
		t.Errorf("%v, with %v set aside", copper, odd.Position.BE)
	}
	log, err := sessions.ReadLog(session.Path())
	if l.must(err); !slices.ContainsFunc(log.State.Scans, func(s sessions.Scan) bool {
		return s.Aside == "holder slipped" && slices.Equal(s.Spectrum.Signal, odd.Spectrum.Signal)
	}) {
		t.Error("the log lacks the scan or its reason")
	}
}

func TestAFailedGateCannotBePassedButALargerDeltaWorks(t *testing.T) {
	l := newLab(t)
	session := l.begin(request(sessions.KindCalibration, "sim:speed=0,jitter=0.06"))
	l.advance(session, at(sessions.StepRepeatability))
	l.refuses(session.Answer(sessions.Answer{Reply: sessions.Done}), "cannot be answered")
	if state := session.Standing().State; state != sessions.Unfit {
		t.Errorf("the setup is %s", state)
	}
	l.must(session.ChangeDelta(session.State().Rounds.SmallestDelta))
	l.must(session.Run(t.Context(), sessions.Choices{Correct: &strategies[0]}))
	if state := session.State(); len(state.Verdicts) != 2 || state.Verdicts[0].Repeatable || state.Calibration().Corrected() != calc.InCalibration {
		t.Errorf("%+v then %+v", state.Verdicts, state.Calibration())
	}
	l.verifies()
}

func TestWorkThatRunsOvernightAsksForCleaning(t *testing.T) {
	l := newLab(t)
	session := l.begin(request(sessions.KindCalibration, healthy))
	l.advance(session, inRound(3))
	session.Close()
	l.now = l.now.Add(day)
	if session = l.resume(); session.State().Step().Kind != sessions.StepOvernight {
		t.Fatalf("resumed at %v", session.State().Step())
	}
	l.must(session.Answer(sessions.Answer{Reply: sessions.Done}))
	if state := session.State(); state.Step().Purpose != instrument.Survey || len(state.Measurements()) != 6 {
		t.Errorf("at %v with %d measurements", state.Step(), len(state.Measurements()))
	}
}

func TestATornLineIsSetAsideWithANotice(t *testing.T) {
	l := newLab(t)
	session := l.begin(request(sessions.KindCalibration, healthy))
	l.advance(session, inRound(2))
	session.Close()
	l.must(os.WriteFile(session.Path(), []byte(l.read(session.Path())+`{"seq":99,"type":"sc`), 0o644))
	if resumed := l.resume(); !strings.Contains(resumed.Notice(), "cut short") || resumed.State().Step() != session.State().Step() {
		t.Errorf("%q at %v", resumed.Notice(), resumed.State().Step())
	}
	l.verifies()
}

func TestOneWriterAtATime(t *testing.T) {
	l := newLab(t)
	first := l.begin(request(sessions.KindCalibration, healthy))
	_, beginErr := l.Begin(t.Context(), request(sessions.KindCalibration, healthy))
	_, resumeErr := l.Resume(l.history(), 1)
	if !errors.Is(beginErr, sessions.ErrLocked) || !errors.Is(resumeErr, sessions.ErrLocked) || len(l.history().Sessions) != 1 {
		t.Errorf("%v; %v", beginErr, resumeErr)
	}
	l.refuses(resumeErr, fmt.Sprint("end process ", os.Getpid()))
	first.Close()
	l.resume()
}
