package sessions_test

import (
	"slices"
	"testing"

	"example.com/xpscal/calc"
	"example.com/xpscal/calc/peak"
	"example.com/xpscal/instrument"
	"example.com/xpscal/sessions"
)

func declared(spec string, sigma float64) sessions.Request {
	check := request(sessions.KindCheck, spec)
	check.Precision = &calc.Precision{SigmaR: sigma}
	return check
}

func TestNoCorrectionRestsOnMeasurementsOlderThanACheck(t *testing.T) {
	l := newLab(t)
	_, err := l.pair(sessions.KindCheck, 84.46, 933.12, nil)
	l.must(err)
	older := request(sessions.KindCheck, sessions.Manual)
	older.Date = l.now.Add(-day)
	for _, choice := range strategies {
		_, err = l.RunItems(older, append(typed(calc.Au4f7, 84.06), typed(calc.Cu2p3, 932.72)...), sessions.Choices{Correct: &choice})
		l.refuses(err, "no new correction can rest on them")
	}
}

func TestRepeatsThatDisagree(t *testing.T) {
	l := newLab(t)
	check := func(apart float64) (*sessions.Session, error) {
		return l.RunItems(declared(sessions.Manual, 0.01), append(typed(calc.Au4f7, 83.96, 83.96), typed(calc.Cu2p3, 932.62, 932.62+apart)...), sessions.Choices{})
	}
	// Student's t for 99 % and six degrees of freedom is 3.707, so the limit is 0.0524 eV.
	for apart, want := range map[float64]bool{0.052: false, 0.053: true} {
		session, err := check(apart)
		l.must(err)
		if got := slices.ContainsFunc(session.State().Deviations, func(d peak.Deviation) bool { return d.Code == "repeats_disagree" }); got != want {
			t.Errorf("%g eV apart: %+v", apart, session.State().Deviations)
		}
	}
	_, err := check(-0.201)
	l.refuses(err, "0.201 eV apart, which is over 2 δ")
}

func TestASuspectCheckMustBeConfirmedEvenOnAProvenSetup(t *testing.T) {
	l := newLab(t)
	for i, copper := range []float64{932.63, 932.63, 932.63, 937.2} {
		l.now = l.now.Add(day)
		session, err := l.pair(sessions.KindCheck, 83.97, copper, &strategies[0])
		l.must(err)
		state, slip := session.State(), copper > 933
		if slices.ContainsFunc(state.Deviations, func(d peak.Deviation) bool { return d.Code == "suspect_slope" }) != slip || state.LastCorrection().Unproven != (i == 0 || slip) {
			t.Errorf("check %d: %+v, %+v", i+1, state.LastCorrection(), state.Deviations)
		}
	}
}

func TestAClosingSurveyAmongTheFilesIsJudged(t *testing.T) {
	l := newLab(t)
	files := slices.Concat(simulatedGoldAndCopper(l, 0, instrument.Survey), simulatedGoldAndCopper(l, 0, instrument.Measure), simulatedGoldAndCopper(l, 10, instrument.Survey)[:1])
	session, err := l.RunItems(declared(sessions.Manual, 0.01), files, sessions.Choices{})
	if l.must(err); session.State().Good() || session.State().LastCheck().State != calc.InCalibration {
		t.Errorf("%+v", session.State().Deviations)
	}
}

func TestAChangeThatWasNeverMadeStaysUnconfirmed(t *testing.T) {
	l := newLab(t)
	for _, correct := range []*calc.Choice{&strategies[1], nil, nil} {
		l.now = l.now.Add(day)
		_, err := l.pair(sessions.KindCheck, 84.01, 932.67, correct)
		if l.must(err); !l.standing().Unconfirmed() {
			t.Errorf("%+v", l.standing())
		}
	}
}

func TestAFailedSetupCanBeCheckedAtALargerDelta(t *testing.T) {
	l := newLab(t)
	rounds := slices.Concat(typed(calc.Au4f7, 83.99, 83.93, 83.99, 83.93, 83.99, 83.93, 83.96), slices.Repeat(typed(calc.Cu2p3, 932.62), 7), slices.Repeat(typed(calc.Ag3d5, 368.21), 7))
	failed, err := l.RunItems(request(sessions.KindCalibration, sessions.Manual), rounds, sessions.Choices{})
	l.must(err)
	l.now = l.now.Add(day)
	check := request(sessions.KindCheck, sessions.Manual)
	check.Setup.Delta, check.Precision = 0.3, &failed.State().Rounds.Precision
	_, err = l.RunItems(check, append(typed(calc.Au4f7, 83.97), typed(calc.Cu2p3, 932.63)...), sessions.Choices{})
	if l.must(err); l.standing().State != calc.InCalibration || l.standing().Setup.Delta != 0.3 {
		t.Errorf("%+v", l.standing())
	}
}

func TestOnlyTheSameRequestResumesUnattended(t *testing.T) {
	l, same := newLab(t), declared(healthy, 0.01)
	l.begin(same).Close()
	otherPass := same
	otherPass.Setup.PassEnergy = 50
	for i, again := range []sessions.Request{same, request(sessions.KindCheck, ""), declared(healthy, 0.02), otherPass, declared("sim:seed=2", 0.01)} {
		session, err := l.ResumeLike(again)
		if l.must(err); session != nil {
			session.Close()
		}
		if session != nil != (i < 2) {
			t.Errorf("%+v: resumed %v", again, session != nil)
		}
	}
}
