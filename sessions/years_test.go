package sessions_test

import (
	"math"
	"testing"
	"time"

	"example.com/xpscal/calc"
	"example.com/xpscal/sessions"
)

// An instrument drifts by 0.025 eV a month, is checked every fortnight, and is
// corrected only once it warns. Each verdict is held against the hidden drift.
func TestEighteenMonthsOfDrift(t *testing.T) {
	for _, choice := range strategies {
		t.Run(string(choice.Strategy), func(t *testing.T) {
			t.Parallel()
			l, hidden := newLab(t), faults{offset: 0.4, scale: 1e-4, jitter: 0.002, drift: 0.025}
			began, spec := l.now, hidden.spec(7)
			inForce := *l.run(request(sessions.KindCalibration, spec), &choice).LastCorrection()
			workFunction, warnings, foreseen := inForce.WorkFunctionChange, 0, 0
			for l.now.Sub(began) < 18*month {
				forecast := l.standing().Forecast
				l.now = l.now.Add(14 * day)
				check := l.run(request(sessions.KindCheck, spec), nil).LastCheck()
				d := check.U95 + hiddenDrift(hidden, float64(l.now.Sub(began))/float64(month), workFunction, inForce.Correction)
				// A single measurement scatters by about 4 meV.
				if near(t, "drift + U95", check.D(), d, 0.014); d < 0.056 && check.State != calc.InCalibration || d > 0.084 && check.State == calc.InCalibration {
					t.Errorf("%v: the hidden drift + U95 is %.3f eV, but the state is %s", l.now, d, check.State)
				}
				if state := l.standing().State; state != check.State && (state != sessions.Due || d < 0.05) {
					t.Errorf("%v: the check found %s, but the setup is %s", l.now, check.State, state)
				}
				if check.State == calc.InCalibration {
					continue
				}
				if warnings++; forecast.Sub(l.now).Abs() < 21*day {
					foreseen++
				}
				l.now = l.now.Add(time.Hour)
				inForce = *l.run(request(sessions.KindCheck, spec), &choice).LastCorrection()
				if workFunction += inForce.WorkFunctionChange; l.standing().State != calc.InCalibration {
					t.Errorf("%v: %s after a correction", l.now, l.standing().State)
				}
			}
			// With U95 near 0.015 eV, 0.7 δ is reached every 2.2 months, and seen up to a fortnight later.
			if warnings < 6 || warnings > 9 || foreseen != warnings {
				t.Errorf("%d warnings, of which %d were forecast to within three weeks", warnings, foreseen)
			}
			near(t, "drift rate", l.standing().Trend.Rates.Largest(), hidden.drift, 0.004)
			l.verifies()
		})
	}
}

func hiddenDrift(hidden faults, months, workFunction float64, inForce calc.Correction) (largest float64) {
	for _, energy := range []float64{83.96, 932.62} {
		read := hidden.reading(energy, months, workFunction)
		largest = max(largest, math.Abs(read+inForce.Slope*read+inForce.Intercept-energy))
	}
	return largest
}

func TestASetupThatIsLeftAloneFallsDueAndThenIntoDoubt(t *testing.T) {
	l, spec := newLab(t), faults{offset: 0.2, jitter: 0.002, drift: 0.025}.spec(3)
	began := l.now
	l.run(request(sessions.KindCalibration, spec), &strategies[0])
	for _, want := range []struct {
		after time.Duration
		state calc.State
	}{{-day, sessions.Uncalibrated}, {month - day, calc.InCalibration}, {month + day, sessions.Due}} {
		if got := l.history().At(began.Add(want.after)).State; got != want.state {
			t.Errorf("after %v: %s, want %s", want.after, got, want.state)
		}
	}
	l.now = began.Add(6 * month)
	if found := l.run(request(sessions.KindCheck, spec), nil).LastCheck().State; found != calc.OutOfTolerance {
		t.Errorf("0.15 eV of drift is %s", found)
	}
	if got := l.history().At(began.Add(day)).State; got != sessions.InDoubt {
		t.Errorf("the day after the calibration is now %s", got)
	}
}

func TestAWorkFunctionChangedTheWrongWayIsCaughtAndRemembered(t *testing.T) {
	for _, choice := range strategies[1:] {
		l := newLab(t)
		session := l.begin(request(sessions.KindCalibration, faults{offset: 0.15, jitter: 0.003}.spec(1)))
		for _, wrongWay := range []bool{true, false} {
			l.advance(session, at(sessions.StepCorrect))
			l.must(session.Answer(sessions.Answer{Reply: sessions.Done, Choice: &choice}))
			l.must(session.Adjusted(wrongWay))
			l.advance(session, at(sessions.StepResult))
			check, offset, finding, state := session.State().LastCheck(), 0.0, calc.Confirmed, calc.InCalibration
			if wrongWay {
				offset, finding, state = 0.3, calc.Reversed, calc.OutOfTolerance
			}
			near(t, "offset", check.Offsets.Mean(), offset, 0.015)
			if standing := session.Standing(); check.Confirmation != finding || standing.State != state || !standing.Reversed || session.State().Good() == wrongWay {
				t.Errorf("%s, wrong way %v: %s, %s, reversed %v", choice.Strategy, wrongWay, check.Confirmation, standing.State, standing.Reversed)
			}
		}
		l.verifies()
	}
}

func TestADriftStudyOverWeeksFindsTheRate(t *testing.T) {
	l, spec := newLab(t), faults{offset: 0.1, jitter: 0.002, drift: 0.02}.spec(5)
	l.run(request(sessions.KindCalibration, spec), &strategies[0])
	began := l.now
	l.begin(request(sessions.KindStudy, spec)).Close()
	for pair := 0; l.now.Sub(began) < 2*month; pair++ {
		session := l.resume()
		if due := session.State().NextPair(); pair > 0 {
			if gap := due.Sub(l.now); pair < 8 && gap != time.Hour || pair >= 8 && gap < 23*time.Hour {
				t.Errorf("pair %d is due after %v", pair+1, gap)
			}
			l.now = due
		}
		l.must(session.Run(t.Context(), sessions.Choices{Temperature: new(21.0)}))
		session.Close()
	}
	session := l.resume()
	l.must(session.Run(t.Context(), sessions.Choices{Finish: true}))
	state := session.State()
	near(t, "rate", state.Interval.Rate, 0.02, 0.004)
	near(t, "months", state.Interval.Months, min((0.07-state.LastCheck().U95)/state.Interval.Rate, float64(l.now.Sub(began))/float64(month)), 1e-6)
	if state.Study.WarmUp != 0 || state.Study.PerDegree != nil {
		t.Errorf("found what is not there: %+v", state.Study)
	}
	l.verifies()
}

func TestAStudyPairCanWorsenTheStateButNotMendIt(t *testing.T) {
	l := newLab(t)
	for _, step := range []struct {
		kind   sessions.Kind
		offset float64
		want   calc.State
	}{
		{sessions.KindCheck, 0, calc.InCalibration}, {sessions.KindStudy, 0.05, calc.Warning}, {sessions.KindStudy, 0, calc.Warning},
		{sessions.KindStudy, 0.2, calc.OutOfTolerance}, {sessions.KindStudy, 0.05, calc.OutOfTolerance}, {sessions.KindCheck, 0, calc.InCalibration},
	} {
		l.now = l.now.Add(time.Hour)
		_, err := l.pair(step.kind, 83.96+step.offset, 932.62+step.offset, nil)
		if l.must(err); l.standing().State != step.want {
			t.Errorf("after %+v: %s", step, l.standing().State)
		}
	}
}
