package sessions_test

import (
	"slices"
	"testing"

	"example.com/xpscal/calc"
	"example.com/xpscal/instrument/table"
	"example.com/xpscal/sessions"
)

func tableRequest() sessions.Request {
	return sessions.Request{
		Kind:      sessions.KindCheck,
		Setup:     sessions.Setup{Name: "lab", Source: calc.MonoAl, Delta: 0.2},
		Operator:  "tester",
		Precision: &calc.Precision{SigmaR: 0.02, Epsilon: 0.01},
	}
}

func (l *lab) checkTable(text string, take table.Take, correct *calc.Choice) error {
	items, _, err := sessions.ReadTable(l.tb.Context(), table.Pasted(text), table.Options{Take: take}, calc.MonoAl)
	l.must(err)
	_, err = l.RunItems(tableRequest(), items, sessions.Choices{Correct: correct})
	return err
}

func (l *lab) isGreen(want bool) {
	l.tb.Helper()
	if standing := l.standing(); (standing.State == calc.InCalibration) != want {
		l.tb.Errorf("the setup is %s: %+v", standing.State, standing.Doubts)
	}
}

func isAdjustment(doubt sessions.Doubt) bool { return doubt.Code == string(sessions.DoubtAdjusted) }

const serviced = "2020-01-15\nAu before,Cu before,Au after,Cu after\n84.00,932.65,83.97,932.63"

func TestValuesAsFoundDoNotSpeakForTheAdjustedScale(t *testing.T) {
	l := newLab(t)
	correction := &calc.Choice{Strategy: calc.Post}
	l.refuses(l.checkTable(serviced, table.AsFound, correction), "was adjusted after these measurements")
	l.must(l.checkTable(serviced, table.AsFound, nil))
	if doubts := l.standing().Doubts; !slices.ContainsFunc(doubts, isAdjustment) {
		t.Errorf("the adjustment is not recorded: %+v", doubts)
	}
	l.must(l.checkTable(serviced, table.AsLeft, correction))
	if doubts := l.standing().Doubts; slices.ContainsFunc(doubts, isAdjustment) {
		t.Errorf("the values as left did not follow those found: %+v", doubts)
	}
	l.verifies()
}

func TestATableShowsWhetherTheScaleWasAdjusted(t *testing.T) {
	for text, isGreen := range map[string]bool{
		"Au,Cu,Adjusted\n84.00,932.65,yes":                                 false,
		"Au,Cu,Adjusted\n84.00,932.65,no":                                  true,
		"Au before,Cu before,Au after,Cu after\n84.00,932.65,84.00,932.65": true,
	} {
		l := newLab(t)
		l.must(l.checkTable(text, table.AsFound, nil))
		l.isGreen(isGreen)
	}
}

func TestAnImportOfValuesAsFoundKeepsTheAdjustment(t *testing.T) {
	l := newLab(t)
	input := table.Pasted(serviced)
	session, _, err := l.ImportTable(t.Context(), tableRequest(), input, table.Options{Take: table.AsFound})
	l.must(err)
	if checks := session.State().Checks; len(checks) != 1 || !checks[0].Adjusted {
		t.Errorf("%+v", checks)
	}
}

func TestATablesSourceIsNamed(t *testing.T) {
	l := newLab(t)
	l.refuses(l.checkTable("Source,Au,Cu\nMg,84.00,932.65", "", nil), "the table's source is Mg")
	l.must(l.checkTable("Source,Au,Cu\nAl Kα,84.00,932.65", "", nil))
}
