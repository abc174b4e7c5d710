package guide

import (
	"slices"

	"example.com/xpscal/calc"
	"example.com/xpscal/calc/peak"
	"example.com/xpscal/instrument"
	"example.com/xpscal/sessions"
	"example.com/xpscal/ui/internal/describe"
	"example.com/xpscal/ui/internal/kit"
	"example.com/xpscal/ui/internal/look"
	"example.com/xpscal/ui/internal/plot"
)

const (
	// leastPlotRows is the least in which a plot can be read.
	leastPlotRows = 7
	// leastNewsRows keeps the plot from jumping as short messages come and go.
	leastNewsRows = 2
	mostNewsRows  = 12
	// inboxRows of the inbox stand below the plot in a window of at least roomyRows.
	inboxRows = 8
	roomyRows = 32
	gutter    = 2
)

// scanView draws the positioning of a foil and its scans, for the operator and
// for anyone who watches.
type scanView struct {
	state sessions.State
	live  sessions.Live
	inbox []sessions.Delivery
	// others is the news of the other setups of a run.
	others messages
	// busy is true while the instrument or the folder is at work.
	busy bool
	// typing is true when the last position was typed, not picked from a file.
	typing bool
	// hasMover is true when a sample changer positions the foils.
	hasMover bool
	// watched is true on a second login, whose keys do nothing to the session.
	watched bool
}

func (v scanView) draw(c kit.Canvas) []string {
	top := append([]string{v.status(c)}, v.instruction(c)...)
	room := c.Height - len(top)
	var inbox []string
	if room >= roomyRows && len(v.inbox) > 0 {
		inbox = inboxLines(c, v.inbox, inboxRows)
		room -= len(inbox)
	}
	news := fitNews(c, v.news(), min(max(room-leastPlotRows, leastNewsRows), mostNewsRows))
	c.Height = max(room-len(news), leastPlotRows)
	return slices.Concat(top, v.middle(c), news, inbox)
}

// middle is the plot, with the next foil's name above it and the table beside it.
func (v scanView) middle(c kit.Canvas) []string {
	chart, isSurvey := v.chart()
	var table []string
	if !isSurvey && (v.state.Step().Stage == "" || len(v.state.Measurements()) > 0) {
		table = runningTable(c.Look, v.state, c.Height)
		c.Width -= tableWidth(v.state) + gutter
	}
	var left []string
	if foil, needed := v.foilNeeded(); needed {
		height := max(c.Height/3, look.BigRows)
		if chart == nil {
			height = c.Height / 2
		}
		left = c.Big(look.Accent, foil.Name(), c.Width, max(height, look.BigRows))
		if c.Height > len(left)+leastPlotRows+1 {
			left = slices.Concat([]string{""}, left, []string{""})
		}
	}
	if rows := c.Height - len(left); chart != nil && rows >= leastPlotRows {
		left = append(left, chart.Draw(c.Look, c.Width, rows)...)
	}
	left = append(left, make([]string, max(c.Height-len(left), 0))...)
	return look.Beside(left, c.Width+gutter, table)
}

// foilNeeded is the foil that the operator has to bring under the analyser now.
func (v scanView) foilNeeded() (calc.Metal, bool) {
	step := v.state.Step()
	scanning := v.busy && v.state.Link.Feed == sessions.FeedLive
	return step.Line.Metal(), step.Line != "" && !scanning
}

// chart is the sweep under way, or else the last scan. A survey takes the whole width.
func (v scanView) chart() (chart *plot.Chart, isSurvey bool) {
	if scan := v.live.Scan; scan != nil && v.state.Link.Feed == sessions.FeedLive {
		return new(liveChart(*scan, v.live)), scan.Purpose == instrument.Survey
	}
	scan := v.state.LastScan()
	if scan == nil || scan.Spectrum == nil {
		return nil, false
	}
	return new(namedChart(*scan)), scan.Purpose == instrument.Survey
}

// namedChart says which scan it shows, for a page whose heading is about the next step.
func namedChart(scan sessions.Scan) plot.Chart {
	subject := scan.Line.Name()
	if scan.Purpose == instrument.Survey {
		subject = describe.Capital(scan.Label())
	}
	chart := describe.ScanChart(scan)
	chart.Y.Label = subject + ", " + chart.Y.Label
	return chart
}

// liveChart keeps its axes still as the peak grows, so that few lines change.
func liveChart(scan instrument.Scan, live sessions.Live) plot.Chart {
	chart := plot.Chart{
		X:      plot.BindingEnergy(),
		Y:      plot.Axis{Label: "counts", Max: 10},
		Series: []plot.Series{{X: live.BE, Y: live.Signal}},
	}
	chart.X.Min = scan.Low
	chart.X.Max = scan.High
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
