package guide

import (
	"fmt"
	"math"
	"slices"
	"time"

	tea "github.com/charmbracelet/bubbletea"

	"example.com/xpscal/calc"
	"example.com/xpscal/calc/peak"
	"example.com/xpscal/instrument"
	"example.com/xpscal/sessions"
	"example.com/xpscal/ui/internal/describe"
	"example.com/xpscal/ui/internal/kit"
	"example.com/xpscal/ui/internal/look"
	"example.com/xpscal/ui/internal/plot"
)

// scanBody is the page for positioning a foil and for its scans. It draws from
// the session as it is now, so that it follows a chain of scans.
type scanBody struct{ *run }

func (r *run) scanPage() page {
	why := whyMeasure
	switch step := r.session.State().Step(); {
	case step.Stage != "":
		why = whySurvey
	case step.Phase == sessions.PhaseRounds:
		why = whyRounds + "\n" + whyMeasure
	case step.Phase == sessions.PhaseConfirm:
		why = whyConfirm
	}
	return page{why: why, body: scanBody{r}}
}

func (b scanBody) Update(tea.Msg) kit.Next { return kit.Stay() }

func (b scanBody) View(c kit.Canvas) []string {
	state, live := b.session.State(), b.session.Live()
	step := state.Step()
	top := append([]string{status(c, state, step)}, b.instruction(c, state, step, live)...)
	bottom := news(c, state, live)
	height := max(c.Height-len(top)-len(bottom), 7)

	chart, wide := scanChart(state, live)
	var table []string
	width := c.Width
	if !wide && (step.Stage == "" || len(state.Measurements()) > 0) {
		table = runningTable(c.Look, state, step)
		width -= tableWidth(state) + 2
	}
	middle := make([]string, height)
	if chart != nil {
		middle = chart.Draw(c.Look, width, height)
	}
	return slices.Concat(top, look.Beside(middle, width+2, table), bottom)
}

// where says which scan of the procedure is next.
func where(step sessions.Step) string {
	switch {
	case step.Line == "":
		return "Saving"
	case step.Stage != "":
		return describe.Capital(step.String())
	case step.Phase == sessions.PhaseRounds:
		return fmt.Sprintf("Round %d of %d · %s", step.Round, step.Of, step.Line.Name())
	case step.Phase == sessions.PhaseStudy:
		return "Drift study · " + step.Line.Name()
	case step.Phase == sessions.PhaseConfirm:
		return fmt.Sprintf("Confirming, %d of %d · %s", step.Round, step.Of, step.Line.Name())
	}
	return fmt.Sprintf("Calibration error, %d of %d · %s", step.Round, step.Of, step.Line.Name())
}

func status(c kit.Canvas, state sessions.State, step sessions.Step) string {
	line := c.Paint(look.Strong, where(step)) + c.Paint(look.Faint, " ("+step.Clause()+")")
	if left := state.TimeLeft(); left > 0 && step.Phase == sessions.PhaseRounds && step.Stage == "" {
		line += c.Text(" · " + about(left) + " left in the rounds")
	}
	return line
}

func about(left time.Duration) string {
	if left < time.Minute {
		return "under a minute"
	}
	return fmt.Sprintf("about %.0f min", math.Ceil(left.Minutes()))
}

func prompt(c kit.Canvas, text string) []string {
	return c.Hang(c.Paint(look.Accent, "▶ "), look.Accent, text, c.Width)
}

// instruction says what to do now, or what the instrument is doing.
func (b scanBody) instruction(c kit.Canvas, state sessions.State, step sessions.Step, live sessions.Live) []string {
	foil := step.Line.Metal().Name()
	switch feed := state.Link.Feed; {
	case step.Kind == sessions.StepJudge && !b.busy():
		return prompt(c, "Make room on the disk, then press Enter.")
	case step.Kind == sessions.StepScan && (feed == sessions.FeedManual || feed == sessions.FeedExports && b.busy()):
		return append(prompt(c, manualInstruction(state, step, b.typing)), c.Hang("  ", look.Plain, "Scan "+advice(state, step), c.Width)...)
	case b.busy():
		return []string{progress(c, live)}
	case step.Kind == sessions.StepPlace && state.HasKnobs():
		return prompt(c, "Position the "+foil+" foil, then press Enter. (The simulator does it for you.)")
	case step.Kind == sessions.StepPlace:
		return prompt(c, "Position the "+foil+" foil by your routine, then press Enter.")
	case feed == sessions.FeedExports:
		return prompt(c, "Press Enter to watch the folder.")
	}
	return prompt(c, "With the "+foil+" foil in position, press Enter to take this scan.")
}

func manualInstruction(state sessions.State, step sessions.Step, typing bool) string {
	action := "Position the " + step.Line.Metal().Name() + " foil, scan it"
	if step.Line == calc.CuLVV || step.Stage == sessions.After {
		action = "Leave the " + step.Line.Metal().Name() + " foil where it is, scan it"
	}
	switch {
	case state.Link.Feed == sessions.FeedExports:
		return action + " and export the scan. Waiting…"
	case typing && step.Stage == "":
		return action + ", then type the position."
	}
	return action + ", then press Enter to pick the file."
}

func advice(state sessions.State, step sessions.Step) string {
	if step.Stage != "" {
		return state.Advice().String() + "."
	}
	return state.Advice().String() + ", for over 40 000 counts."
}

func progress(c kit.Canvas, live sessions.Live) string {
	if live.Scan == nil {
		if !live.Connected {
			return c.Text("  connecting…")
		}
		return ""
	}
	doing, channels := "scanning", live.Scan.Channels()
	if live.Scan.Purpose == instrument.Search {
		doing = "finding the peak"
	}
	done := min(len(live.BE), channels)
	return fmt.Sprintf("  %s %s %d/%d", doing, kit.Bar(c.Look, float64(done)/float64(channels), 20), done, channels)
}

// scanChart is the sweep under way, or else the last scan. A survey takes the whole width.
func scanChart(state sessions.State, live sessions.Live) (chart *plot.Chart, wide bool) {
	if scan := live.Scan; scan != nil && state.Link.Feed == sessions.FeedLive {
		return new(liveChart(*scan, live)), scan.Purpose == instrument.Survey
	}
	if scan := state.LastScan(); scan != nil && scan.Spectrum != nil {
		// The status line above already names the next scan.
		last, subject := describe.ScanChart(*scan), scan.Line.Name()
		if scan.Purpose == instrument.Survey {
			subject = describe.Capital(scan.Label())
		}
		last.Y.Label = subject + ", " + last.Y.Label
		return &last, scan.Purpose == instrument.Survey
	}
	return nil, false
}

// liveChart keeps its axes still as the peak grows, so that few lines change.
func liveChart(scan instrument.Scan, live sessions.Live) plot.Chart {
	chart := plot.Chart{X: plot.BindingEnergy(), Y: plot.Axis{Label: "counts", Max: 10}, Series: []plot.Series{{X: live.BE, Y: live.Signal}}}
	chart.X.Min, chart.X.Max = scan.Low, scan.High
	if scan.Purpose == instrument.Measure {
		chart.Y.Max = 1.15 * peak.MinCounts
	}
	for _, signal := range live.Signal {
		for signal > chart.Y.Max && calc.Finite(signal) {
			chart.Y.Max *= 1.5
		}
	}
	return chart
}
