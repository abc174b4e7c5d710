package sessions_test

import (
	"fmt"
	"slices"
	"testing"

	"example.com/xpscal/calc"
	"example.com/xpscal/sessions"
)

func TestSetupsAreListedByUrgencyEachWithItsNextTask(t *testing.T) {
	l := newLab(t)
	check := func(name string, offset float64) {
		typed := request(sessions.KindCheck, "")
		typed.Setup.Name = name
		typed.Setup.Spectrometer.Name = map[string]string{"f out": "Axis", "g good": "axis"}[name]
		typed.Precision = &calc.Precision{SigmaR: 0.005, Epsilon: 0.005}
		items := []sessions.Item{{Line: calc.Au4f7, BE: 83.96 + offset}, {Line: calc.Cu2p3, BE: 932.62 + offset}}
		_, err := l.RunItems(typed, items, sessions.Choices{})
		l.must(err)
	}
	check("d overdue", 0.001)
	l.now = l.now.Add(11 * day)
	check("c nearly due", 0.001)
	l.now = l.now.Add(29 * day)
	check("a good", 0.001)
	check("g good", 0.001)
	check("e warning", 0.061)
	check("f out", 0.201)
	unfinished := request(sessions.KindCalibration, sessions.Manual)
	unfinished.Setup.Name = "b new"
	before := l.Stamp()
	l.begin(unfinished).Close()
	if l.Stamp() == before {
		t.Error("a new log left the stamp as it was")
	}

	overviews, err := l.Overviews()
	l.must(err)
	var got []string
	for _, overview := range overviews {
		line := fmt.Sprint(overview.History.Name(), ": ", overview.Next())
		if days, known := overview.Standing.DaysLeft(); known {
			line += fmt.Sprintf(", overdue %v", days < 0)
		}
		got = append(got, line)
	}
	want := []string{
		"f out: check", "g good: wait, overdue false",
		"e warning: check", "d overdue: check, overdue true", "b new: resume",
		"c nearly due: check, overdue false", "a good: wait, overdue false",
	}
	if !slices.Equal(got, want) {
		t.Errorf("got %q\nwant %q", got, want)
	}
}
