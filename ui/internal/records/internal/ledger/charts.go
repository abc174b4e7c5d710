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

// Checks lists the entries that are checks, from one time to another.
func Checks(history sessions.History, from, to time.Time) []sessions.Entry {
	var checks []sessions.Entry
	for _, entry := range history.Entries() {
		if entry.Check != nil && !entry.Time.Before(from) && !entry.Time.After(to) {
			checks = append(checks, entry)
		}
	}
	return checks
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
		Rules: []plot.Rule{{Y: plain, Label: "Δhν 0.0", Dashed: true, Tone: look.Caution}, {Y: plain + 0.2, Label: "Δhν 0.2", Dashed: true, Tone: look.Caution}},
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
		blocks = append(blocks, document.Verdict{Tone: look.Caution, Text: "The monochromator may need aligning: Δhν is outside 0.0 to 0.2 eV (Note X2.7)."})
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

// CheckTable lists the points of a control chart.
func CheckTable(checks []sessions.Entry) document.Table {
	table := document.Table{Header: []string{"Date", "Session", "Kind", "ΔE Au, eV", "ΔE Cu, eV", "U95, eV", "Found"}}
	for _, entry := range checks {
		check := *entry.Check
		table.Rows = append(table.Rows, []string{
			describe.Date(check.Measured), fmt.Sprint(entry.Session), Purpose(check),
			describe.Signed(check.Drift.Gold), describe.Signed(check.Drift.Copper), fmt.Sprintf("%.3f", check.U95), Finding(check),
		})
	}
	return table
}

// Damage gives a verdict on each log that cannot be read whole.
func Damage(standing sessions.Standing) []document.Block {
	var verdicts []document.Block
	for _, damage := range standing.Damage {
		verdicts = append(verdicts, document.Verdict{Tone: look.Bad, Text: "Damaged log: " + damage})
	}
	return verdicts
}

// Missing warns of logs that are gone from a setup's folder.
func Missing(history sessions.History) []document.Block {
	var numbers []string
	for _, number := range history.Missing() {
		numbers = append(numbers, fmt.Sprint(number))
	}
	if numbers == nil {
		return nil
	}
	return []document.Block{document.Verdict{Tone: look.Caution, Text: fmt.Sprintf(
		"%s has no log of session %s, so whatever that recorded is left out. Restore it from a backup.", Name(history), describe.List(numbers))}}
}

// Recomputed says what a verification worked out again, and what it could not.
func Recomputed(audit sessions.Audit) string {
	var counts []string
	if audit.Spectra > 0 {
		counts = append(counts, Count(audit.Spectra, "scan"))
	}
	if audit.Verdicts > 0 {
		counts = append(counts, Count(audit.Verdicts, "result"))
	}
	text := ""
	if counts != nil {
		text = "; " + describe.List(counts) + " worked out again, with no difference"
	}
	if audit.Typed > 0 {
		text += "; " + Count(audit.Typed, "typed position") + " taken on trust"
	}
	return text
}

// Doubts gives a verdict for each doubt about a correction.
func Doubts(doubts []sessions.Doubt) []document.Block {
	var verdicts []document.Block
	for _, doubt := range doubts {
		tone := look.Caution
		if doubt.Grave {
			tone = look.Bad
		}
		verdicts = append(verdicts, document.Verdict{Tone: tone, Text: describe.Sentence(doubt.Text)})
	}
	return verdicts
}

// Sound reports whether no doubt is grave.
func Sound(doubts []sessions.Doubt) bool {
	return !slices.ContainsFunc(doubts, func(doubt sessions.Doubt) bool { return doubt.Grave })
}
