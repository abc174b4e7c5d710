package ledger

import (
	"fmt"
	"slices"
	"time"

	"example.com/xpscal/calc"
	"example.com/xpscal/sessions"
	"example.com/xpscal/ui/internal/describe"
	"example.com/xpscal/ui/internal/document"
	"example.com/xpscal/ui/internal/look"
	"example.com/xpscal/ui/internal/plot"
)

// forecastReach keeps a far forecast from squeezing the checks into a corner.
const forecastReach = 183 * 24 * time.Hour

// Checks lists the checks from one time to another, with those that do not count.
func Checks(history sessions.History, from, to time.Time) []sessions.Fact {
	return slices.DeleteFunc(history.Timeline(), func(fact sessions.Fact) bool {
		return fact.Check == nil || fact.Time.Before(from) || fact.Time.After(to)
	})
}

// YearTo is where the usual chart starts: a year before a moment, or before
// the last check when that is older still.
func YearTo(history sessions.History, to time.Time) time.Time {
	checks, from := Checks(history, time.Time{}, to), describe.Year(to)
	if len(checks) > 0 && checks[len(checks)-1].Time.Before(from) {
		return describe.Year(checks[len(checks)-1].Time)
	}
	return from
}

// ControlChart is the control chart with the forecast marked on it.
func ControlChart(history sessions.History, from, to time.Time) plot.Chart {
	chart, standing := describe.ControlChart(history, from, to), history.At(to)
	if forecast := standing.Forecast; forecast.After(standing.Due) && forecast.Sub(standing.Due) < forecastReach {
		chart.Marks = append(chart.Marks, plot.Mark{X: float64(forecast.Unix()), Label: "forecast", Tone: look.Caution})
		chart.X.Min, chart.X.Max = 0, 0
		pad(&chart)
	}
	return chart
}

// pad keeps the first and last points off the frame.
func pad(chart *plot.Chart) {
	x, _ := chart.Spans()
	margin := (x.Max - x.Min) / 30
	chart.X.Min, chart.X.Max = x.Min-margin, x.Max+margin
}

// PhotonChart is the control chart of the effective photon energy (X2.5.7).
func PhotonChart(checks []sessions.Check) plot.Chart {
	series := plot.Series{Style: plot.Points, Tone: look.Accent}
	for _, check := range checks {
		series.X, series.Y = append(series.X, float64(check.Measured.Unix())), append(series.Y, check.Photon.Energy)
		series.Err = append(series.Err, check.Photon.U95)
	}
	plain := calc.Al.PhotonEnergy()
	chart := plot.Chart{
		X: plot.Axis{Scale: plot.Date}, Y: plot.Axis{Label: "hν ± U95, eV"}, Series: []plot.Series{series},
		Rules: []plot.Rule{
			{Y: plain, Label: "Δhν 0.0", Dashed: true, Tone: look.Caution},
			{Y: plain + 0.2, Label: "Δhν 0.2", Dashed: true, Tone: look.Caution},
		},
	}
	pad(&chart)
	return chart
}

// Photon describes the effective photon energy up to a moment, with its chart.
// It is empty when none was measured.
func Photon(history sessions.History, moment time.Time) []document.Block {
	checks := history.Photons(moment)
	if len(checks) == 0 {
		return nil
	}
	latest, between := checks[len(checks)-1], "not known until hν has been measured twice within a year"
	if u95 := history.PhotonBetween(moment); u95 != nil {
		between = fmt.Sprintf("±%.3f eV: that uncertainty plus the furthest that hν has moved in an interval (X2.5.7)", *u95)
	}
	blocks := []document.Block{document.Facts{
		{Label: "Photon energy", Value: fmt.Sprintf("hν = %.3f ± %.3f eV at 95 %%, on %s (Δhν = %s eV)",
			latest.Photon.Energy, latest.Photon.U95, describe.Date(latest.Measured), describe.Signed(latest.Photon.Shift))},
		{Label: "Between checks", Value: between},
	}}
	if latest.Photon.NeedsService() {
		blocks = append(blocks, document.Verdict{
			Tone: look.Caution,
			Text: "The monochromator may need aligning: Δhν is outside 0.0 to 0.2 eV (Note X2.7).",
		})
	}
	return append(blocks, document.Figure{Chart: PhotonChart(checks)})
}

// Finding is what a check found, in a word or two.
func Finding(check sessions.Check) string {
	if check.State == calc.Warning {
		return "warning"
	}
	words, _ := describe.State(check.State)
	return words
}

// Purpose says what a check was made for.
func Purpose(check sessions.Check) string {
	if check.MakersOwn {
		return "maker's own"
	}
	switch check.Phase {
	case sessions.PhaseConfirm:
		return "confirming"
	case sessions.PhaseStudy:
		return "study"
	case sessions.PhaseImported:
		return "imported"
	}
	return "check"
}

// CheckTable lists the points of a control chart, and below it why any does not count.
func CheckTable(checks []sessions.Fact) []document.Block {
	table := document.Table{Header: []string{"Date", "Session", "Kind", "ΔE Au, eV", "ΔE Cu, eV", "U95, eV", "Found"}}
	for i, fact := range checks {
		check := *fact.Check
		found := Finding(check)
		if fact.Weight != sessions.Sound {
			found = string(fact.Weight)
		}
		if fact.Weight == sessions.Withdrawn {
			table.Struck = append(table.Struck, i)
		}
		table.Rows = append(table.Rows, []string{
			describe.Date(check.Measured), fmt.Sprint(fact.Session), Purpose(check),
			describe.Signed(check.Drift.Gold), describe.Signed(check.Drift.Copper), fmt.Sprintf("%.3f", check.U95), found,
		})
	}
	return append([]document.Block{table}, Uncounted(checks)...)
}

// Uncounted says why each of some checks does not count, or who accepted it.
func Uncounted(checks []sessions.Fact) []document.Block {
	var notes document.Bullets
	for _, fact := range checks {
		var note string
		switch {
		case fact.Withdrawal != nil:
			note = describe.Withdrawal(*fact.Withdrawal)
		case len(fact.Doubts) == 0:
			continue
		case fact.Weight == sessions.Sound:
			note = fmt.Sprintf("Session %d: %s. %s", fact.Session, fact.Doubts[0].Text, describe.Acceptance(*fact.Acceptance))
		default:
			note = fmt.Sprintf("The check of %s (session %d) does not count: %s.",
				describe.Date(fact.Time), fact.Session, fact.Doubts[0].Text)
		}
		if !slices.Contains(notes, note) {
			notes = append(notes, note)
		}
	}
	if notes == nil {
		return nil
	}
	return []document.Block{notes}
}

// Recomputed says what a verification worked out again, and what it could not.
func Recomputed(audit sessions.Audit) string {
	var counts []string
	if audit.Spectra > 0 {
		counts = append(counts, describe.Count(audit.Spectra, "scan"))
	}
	if audit.Verdicts > 0 {
		counts = append(counts, describe.Count(audit.Verdicts, "result"))
	}
	text := ""
	if counts != nil {
		text = "; " + describe.List(counts) + " worked out again, with no difference"
	}
	if audit.Typed > 0 {
		text += "; " + describe.Count(audit.Typed, "typed position") + " taken on trust"
	}
	return text
}
