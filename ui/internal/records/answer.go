package records

import (
	"fmt"
	"time"

	"example.com/xpscal/calc"
	"example.com/xpscal/sessions"
	"example.com/xpscal/ui/internal/command"
	"example.com/xpscal/ui/internal/describe"
	"example.com/xpscal/ui/internal/document"
	"example.com/xpscal/ui/internal/export"
	"example.com/xpscal/ui/internal/kit"
	"example.com/xpscal/ui/internal/records/internal/ledger"
	"example.com/xpscal/ui/internal/typed"
)

// answer says whether a setup was in calibration at some time, and on what evidence.
func answer(
	history sessions.History, standing sessions.Standing, when typed.When, now time.Time,
) (document.Verdict, document.Facts) {
	before, after := history.Around(when.Time)
	words, tone := describe.State(standing.State)
	subject := fmt.Sprintf("on %s %s", when, describe.Name(history))
	var text string
	switch {
	case when.After(now):
		text = fmt.Sprintf("That has not come yet. If nothing more is recorded, %s will stand as: %s.", subject, words)
	case standing.State == calc.InCalibration:
		text = fmt.Sprintf("Yes: %s was in calibration to ±%s eV. "+
			"It was checked on %s, and the next check was not due until %s.",
			subject, describe.Delta(standing.Setup.Delta), describe.Date(standing.Check.Measured), describe.Date(standing.Due))
	case standing.State == sessions.Damaged:
		text = fmt.Sprintf("Not known: %s depends on a log that is damaged.", subject)
	case standing.State == sessions.InDoubt:
		text = fmt.Sprintf("In doubt: %s was within its interval, but %s.", subject, standing.Doubts[0].Text)
	case standing.State == sessions.Unconfirmed:
		text = fmt.Sprintf("Not known: %s was unconfirmed, because %s.", subject, standing.Doubts[0].Text)
	default:
		text = fmt.Sprintf("No: %s stood as “%s”. %s", subject, words, describe.Sentence(standing.Doubts[0].Text))
	}
	if began, _ := history.DayBegan(when.Time); when.WholeDay && began.State != standing.State {
		earlier, _ := describe.State(began.State)
		text += fmt.Sprintf(" The state changed during that day, which began as “%s”: give a time to be sure.", earlier)
	}
	return document.Verdict{Tone: tone, Text: text}, evidence(standing, before, after)
}

func evidence(standing sessions.Standing, before, after *sessions.Entry) document.Facts {
	tell := func(entry *sessions.Entry) string {
		if entry == nil {
			return "none"
		}
		check := *entry.Check
		return fmt.Sprintf("%s, session %d: found %s, with drift %.3f + U95 %.3f = %.3f eV (warning at %.3f, δ = %s)",
			describe.Moment(entry.Time), entry.Session,
			ledger.Finding(check), check.Drift.Largest(), check.U95, check.D(),
			calc.WarningLimit(check.Delta), describe.Delta(check.Delta))
	}
	correction := "none in force"
	if adopted := standing.Correction; adopted != nil {
		correction = fmt.Sprintf("add %s, in force since %s",
			describe.Formula(adopted.Correction), describe.Moment(adopted.Since))
	}
	if standing.Unconfirmed() {
		correction += "; no check had confirmed the change of work function by then"
	}
	return document.Facts{
		{Label: "Check before", Value: tell(before)},
		{Label: "Correction", Value: correction},
		{Label: "Check after", Value: tell(after)},
	}
}

func answerForm(env *command.Env, history sessions.History) (kit.Screen, error) {
	date := ledger.DateField("Date")
	date.Value = ""
	form := kit.NewForm(ledger.Title("Was it in calibration?", history), []*kit.Field{date}, func() (kit.Next, error) {
		when, err := typed.Date(date.Text(), env.Now())
		if err != nil {
			return kit.Stay(), date.Fault(err)
		}
		standing, doc := history.At(when.Time), ledger.Page("Was it in calibration?", history)
		doc.Add(answer(history, standing, when, env.Now()))
		doc.Add(describe.Reasons(standing)...)
		return kit.Push(export.Show(doc, history.Name()+" on "+describe.Date(when.Time))), nil
	})
	form.Intro, form.Action = "Give the date on which a spectrum was measured.", "answer"
	return form, nil
}
