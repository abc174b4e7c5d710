package describe

import (
	"fmt"
	"time"

	"example.com/xpscal/calc"
	"example.com/xpscal/sessions"
	"example.com/xpscal/ui/internal/document"
	"example.com/xpscal/ui/internal/look"
	"example.com/xpscal/ui/internal/plot"
)

// Standing is a setup's state as a verdict, with what to do about it.
func Standing(standing sessions.Standing) document.Verdict {
	words, tone := State(standing.State)
	text := Capital(words)
	switch standing.State {
	case calc.InCalibration:
		text += fmt.Sprintf(" to ±%s eV. Next check by %s.", Delta(standing.Setup.Delta), Date(standing.Due))
		if standing.Deviations > 0 {
			text += " Its last check has " + Count(standing.Deviations, "kind") + " of deviation."
		}
	case sessions.Unconfirmed:
		text += ": " + standing.Doubts[0].Text + ". " + standing.Doubts[0].Cure
	case sessions.Retired:
		text += ": " + standing.Doubts[0].Text + "."
	case sessions.Due:
		text += " since " + Date(standing.Due) + "."
	case calc.Warning, calc.OutOfTolerance:
		text += ". Run a check, and adopt a correction."
		if standing.Check.Corrected() != calc.InCalibration {
			text = Capital(words) + ". U95 leaves no room for drift at this δ."
		}
		if roomy := standing.Check.ComfortableDelta(); roomy > standing.Setup.Delta {
			text += " At this δ scatter alone can do that; consider δ = " + Delta(roomy) + " eV."
		}
	case sessions.InDoubt:
		text += ": " + standing.Doubts[0].Text + "."
	case sessions.Damaged:
		if standing.HasLogToMend() {
			text += ", so the state is not known. Run xpscal verify."
		} else {
			text = "A log is lost, so the state is not known. Run a check."
		}
	default:
		text += ". It needs a full calibration."
		if standing.Precision != nil {
			text = Capital(words) + ". It has σR and ε, and needs a check."
		}
	}
	return document.Verdict{Tone: tone, Text: text}
}

// Schedule lists the last check, the correction in force and what sets the due date.
func Schedule(standing sessions.Standing) document.Facts {
	var facts document.Facts
	add := func(label, value string) { facts = append(facts, document.Fact{Label: label, Value: value}) }
	if check := standing.Check; check != nil {
		add("Last check", fmt.Sprintf("%s, U95 = %.3f eV", Date(check.Measured), check.U95))
	}
	facts = append(facts, InForce(standing)...)
	if standing.Check != nil {
		add("Interval", intervalWords(standing))
	}
	if standing.RoomUsed {
		add("Due early", "on "+Date(standing.Due)+", because some drift was left uncorrected")
	}
	if standing.Trend != nil {
		add("Drift", Rates(*standing.Trend))
	}
	if !standing.Forecast.IsZero() {
		add("Forecast", Forecast(standing))
	}
	if repair := standing.Repair; repair != nil {
		text := Date(repair.Time) + ": " + repair.Repair
		if repair.Shared != nil {
			text += " (" + repair.Shared.Origin() + ")"
		}
		add("Last repair", text)
	}
	return facts
}

// InForce is the correction in force. It is empty for a setup that was never checked.
func InForce(standing sessions.Standing) document.Facts {
	correction := standing.Correction
	if correction == nil && standing.Check == nil {
		return nil
	}
	text := "none in force"
	if correction != nil {
		text = fmt.Sprintf("add %s, since %s", Formula(correction.Correction), Date(correction.Since))
	}
	if correction != nil && correction.Carried != 0 {
		text += fmt.Sprintf("; it makes up for a change of work function by %s eV under another setup",
			Signed(correction.Carried))
	}
	if correction != nil && standing.Unconfirmed() {
		text += "; the change of work function is not yet confirmed by a check"
	}
	return document.Facts{{Label: "Correction", Value: text}}
}

// Forecast says when the measured drift reaches the warning limit.
func Forecast(standing sessions.Standing) string {
	text := "at the drift seen, the warning limit is reached on " + Date(standing.Forecast)
	if Date(standing.Forecast) < Date(standing.Due) {
		text += "; the chosen interval runs past that day, as Table 2 allows"
	}
	return text
}

func intervalWords(standing sessions.Standing) string {
	chosen := calc.ProvisionalInterval
	if standing.Interval != nil {
		chosen = standing.Interval.Months
	}
	switch {
	case standing.Months < chosen:
		return fmt.Sprintf("%s, cut from %s because of the drift seen, %.4f eV per month (8.14.3)",
			Months(standing.Months), Months(chosen), *standing.Rate)
	case standing.Interval == nil:
		return "one month, provisional until the drift is known (8.13)"
	}
	if proposal := standing.Proposal(); proposal != nil && proposal.Proposed > 1.25*chosen {
		return fmt.Sprintf("%s; the checks so far would support %s", Months(chosen), Months(proposal.Proposed))
	}
	return Months(chosen)
}

// Year is the start of the year that a control chart shows (8.14.2).
func Year(end time.Time) time.Time { return end.AddDate(-1, 0, 0) }

// ControlChart plots the drift of both lines between two times, against the
// limits of δ. Its axis runs on to the due date.
func ControlChart(history sessions.History, from, to time.Time) plot.Chart {
	standing := history.At(to)
	if standing.Check != nil && standing.Check.Measured.Before(from) {
		from = Year(standing.Check.Measured)
	}
	var checks []sessions.Check
	var marks []plot.Mark
	legend := "C corrected, R repaired"
	for _, entry := range history.Timeline() {
		switch at := float64(entry.Time.Unix()); {
		case entry.Time.Before(from) || entry.Time.After(to):
		case entry.Weight != sessions.Sound && (entry.Check != nil || entry.Repair != ""):
			// A slip may lie far off the scale, so it is marked and not plotted.
			marks = append(marks, plot.Mark{X: at, Label: "×", Tone: look.Bad})
			legend = "C corrected, R repaired, × not counted"
		case entry.Weight != sessions.Sound:
		case entry.Repair != "":
			marks = append(marks, plot.Mark{X: at, Label: "R", Tone: look.Caution})
		case entry.Correction != nil || entry.Shared != nil:
			marks = append(marks, plot.Mark{X: at, Label: "C", Tone: look.Faint})
		case entry.Check != nil:
			checks = append(checks, *entry.Check)
			if entry.Check.Adjusted {
				marks = append(marks, plot.Mark{X: at, Label: "C", Tone: look.Faint})
			}
		}
	}
	if !standing.Due.IsZero() {
		marks = append(marks, plot.Mark{X: float64(standing.Due.Unix()), Label: "due", Tone: look.Accent})
	}
	chart := DriftChart(checks, standing.Setup.Delta)
	chart.Marks = marks
	chart.Y.Label = "drift ± U95, eV (" + legend + ")"
	if x, _ := chart.Spans(); len(checks) > 0 {
		margin := (x.Max - x.Min) / 30
		chart.X.Min, chart.X.Max = x.Min-margin, x.Max+margin
	}
	return chart
}

// DriftChart plots ΔE1 and ΔE4 of some checks, with U95 as error bars.
func DriftChart(checks []sessions.Check, delta float64) plot.Chart {
	gold := plot.Series{Name: calc.Au4f7.Name(), Style: plot.Points, Tone: look.Accent}
	copper := plot.Series{Name: calc.Cu2p3.Name(), Style: plot.Points}
	for _, check := range checks {
		gold.X = append(gold.X, float64(check.Measured.Unix()))
		gold.Err = append(gold.Err, check.U95)
		gold.Y = append(gold.Y, check.Drift.Gold)
		copper.Y = append(copper.Y, check.Drift.Copper)
	}
	copper.X = gold.X
	copper.Err = gold.Err
	warning := calc.WarningLimit(delta)
	return plot.Chart{
		X: plot.Axis{Scale: plot.Date}, Y: plot.Axis{Label: "drift ± U95, eV"}, Series: []plot.Series{gold, copper},
		Rules: []plot.Rule{
			{Y: delta, Label: "+δ", Tone: look.Bad},
			{Y: -delta, Label: "−δ", Tone: look.Bad},
			{Y: warning, Label: "+0.7 δ", Dashed: true, Tone: look.Caution},
			{Y: -warning, Label: "−0.7 δ", Dashed: true, Tone: look.Caution},
		},
	}
}
