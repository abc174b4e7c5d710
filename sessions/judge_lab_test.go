package sessions_test

import (
	"slices"
	"time"

	"example.com/xpscal/calc"
	"example.com/xpscal/sessions"
)

// The judge's tests use δ = 0.2, σR = 0.02 and ε = 0.01 eV. With m = 1 that gives
// U95 = √(0.074² + 0.012²) = 0.074967 eV, which leaves 0.065033 eV under the warning limit.
const (
	usualU95  = 0.07496666
	usualRoom = 0.14 - usualU95
)

var (
	usualPrecision = calc.Precision{SigmaR: 0.02, Epsilon: 0.01}
	epoch          = time.Date(2024, 1, 1, 12, 0, 0, 0, time.UTC)
)

// on is a number of days after the epoch. The lab's clock stands a year after it.
func on(days float64) time.Time { return epoch.Add(time.Duration(days * float64(day))) }

// entry is a session that is yet to be entered.
type entry struct {
	request sessions.Request
	items   []sessions.Item
	choices sessions.Choices
}

type option func(*entry)

func post(e *entry)         { e.choices.Correct = &calc.Choice{Strategy: calc.Post} }
func workFunction(e *entry) { e.choices.Correct = &calc.Choice{Strategy: calc.WorkFunction} }
func asPair(e *entry)       { e.request.Kind = sessions.KindStudy }
func accepting(e *entry)    { e.request.Accept = "known and harmless" }

// founding states all that a new setup needs.
func founding(e *entry) {
	e.request.Setup.Source = calc.MonoAl
	withDelta(0.2)(e)
	withPrecision(usualPrecision)(e)
}

func withDelta(delta float64) option { return func(e *entry) { e.request.Setup.Delta = delta } }

func withPrecision(precision calc.Precision) option {
	return func(e *entry) { e.request.Precision = &precision }
}

func atPassEnergy(energy float64) option {
	return func(e *entry) {
		for i := range e.items {
			e.items[i].Stated.PassEnergy = energy
		}
	}
}

// repeated adds a second pair, given by its offsets.
func repeated(gold, copper float64) option {
	return func(e *entry) { e.items = append(e.items, offsets(gold, copper)...) }
}

func offsets(gold, copper float64) []sessions.Item {
	return append(typed(calc.Au4f7, 83.96+gold), typed(calc.Cu2p3, 932.62+copper)...)
}

func about(date time.Time) sessions.Request {
	return sessions.Request{Setup: sessions.Setup{Name: "lab"}, Operator: "tester", Date: date}
}

// enter takes a minute, as a person would.
func (l *lab) enter(kind sessions.Kind, date time.Time, items []sessions.Item, options ...option) (*sessions.Session, error) {
	e := entry{request: about(date), items: slices.Clone(items)}
	e.request.Kind = kind
	for _, apply := range options {
		apply(&e)
	}
	l.now = l.now.Add(time.Minute)
	return l.RunItems(e.request, e.items, e.choices)
}

// check enters a pair, given by its offsets, under a date.
func (l *lab) check(days, gold, copper float64, options ...option) *sessions.Session {
	l.tb.Helper()
	session, err := l.enter(sessions.KindCheck, on(days), offsets(gold, copper), options...)
	l.must(err)
	return session
}

// scatter has a mean of 0, a standard deviation of 1 and no trend.
var scatter = []float64{1, -1, -1, 0, 1, 1, -1}

// sevenRounds has the same offset and σR for each line, and a steady rise from round to round.
func sevenRounds(offset, sigma, rise float64) []sessions.Item {
	var items []sessions.Item
	for round, step := range scatter {
		for _, line := range []calc.Line{calc.Au4f7, calc.Cu2p3, calc.Ag3d5} {
			items = append(items, typed(line, calc.MonoAl.Expected(line)+offset+sigma*step+rise*float64(round))...)
		}
	}
	return items
}

// calibrate enters seven rounds and one more pair at their offset.
func (l *lab) calibrate(days, offset, sigma float64, options ...option) *sessions.Session {
	l.tb.Helper()
	items := append(sevenRounds(offset, sigma, 0), offsets(offset, offset)...)
	session, err := l.enter(sessions.KindCalibration, on(days), items, options...)
	l.must(err)
	return session
}

func (l *lab) repair(days float64) {
	l.tb.Helper()
	_, err := l.RecordRepair(about(on(days)), "lens replaced")
	l.must(err)
}

func (l *lab) setInterval(days, months, rate float64) {
	l.tb.Helper()
	_, err := l.RecordInterval(about(on(days)), sessions.Interval{Months: months, Rate: rate})
	l.must(err)
}

func (l *lab) withdraw(number int) {
	l.tb.Helper()
	_, err := l.Withdraw(about(time.Time{}), sessions.Withdrawal{Session: number, Reason: "a mistake"})
	l.must(err)
}

// stands demands a state on a date, with exactly these doubts.
func (l *lab) stands(days float64, state calc.State, codes ...sessions.DoubtCode) sessions.Standing {
	l.tb.Helper()
	standing := l.history().At(on(days))
	if standing.State != state || !slices.Equal(codesOf(standing.Doubts), codes) {
		l.tb.Errorf("day %g: %s with %+v, want %s with %q", days, standing.State, standing.Doubts, state, codes)
	}
	return standing
}

func codesOf(doubts []sessions.Doubt) []sessions.DoubtCode {
	var codes []sessions.DoubtCode
	for _, doubt := range doubts {
		codes = append(codes, sessions.DoubtCode(doubt.Code))
	}
	return codes
}

// raises demands exactly these doubts of a session, which counts only when there is none.
func (l *lab) raises(session *sessions.Session, codes ...sessions.DoubtCode) {
	l.tb.Helper()
	if doubts, counts := session.Doubts(); !slices.Equal(codesOf(doubts), codes) || counts != (len(codes) == 0) {
		l.tb.Errorf("the doubts are %+v and counts is %v, want %q", doubts, counts, codes)
	}
}

// adds demands what the correction in force adds to an energy at mid-scale.
func (l *lab) adds(standing sessions.Standing, want float64) {
	l.tb.Helper()
	var correction calc.Correction
	if standing.Correction != nil {
		correction = standing.Correction.Correction
	}
	near(l.tb, "the correction", correction.At((83.96+932.62)/2), want, 1e-6)
}

func daysTo(moment time.Time) float64 { return moment.Sub(epoch).Hours() / 24 }
