package home

import (
	"fmt"
	"slices"

	"example.com/xpscal/sessions"
	"example.com/xpscal/ui/internal/describe"
	"example.com/xpscal/ui/internal/document"
	"example.com/xpscal/ui/internal/guide"
	"example.com/xpscal/ui/internal/kit"
	"example.com/xpscal/ui/internal/look"
	"example.com/xpscal/ui/internal/plot"
)

const (
	leastChartRows = 8
	mostChartRows  = 30
	// roomyRows is the least height at which every fact stands above the chart.
	roomyRows = 24
)

// details shows one setup. What takes long to work out is kept, once it is needed.
type details struct {
	sessions.Overview
	chart    *plot.Chart
	outcomes map[int]document.Verdict
}

func (d *details) name() string { return describe.Name(d.History) }

// group names the setup's spectrometer.
func (d *details) group() string {
	name := d.Standing.Setup.Spectrometer.Name
	switch {
	case d.History.Simulated && name == "":
		return "Simulated"
	case d.History.Simulated:
		return name + " (simulated)"
	case name == "":
		return "Other setups"
	}
	return name
}

func (d *details) heading(c kit.Canvas) string {
	mark := ""
	if d.History.Simulated {
		mark = "  " + c.Paint(look.Simulated, "SIMULATED")
	}
	return c.Clip(c.Paint(look.Strong, describe.Setup(d.Standing.Setup)), c.Width-look.Width(mark)) + mark
}

// draw is the state, the next thing to do, the doubts, the correction and the chart.
func (d *details) draw(c kit.Canvas) []string {
	lines := slices.Concat(linesOf(c, describe.Standing(d.Standing)), d.nextLines(c), linesOf(c, describe.Reasons(d.Standing)...))
	facts := describe.Schedule(d.Standing)
	if c.Height < roomyRows {
		facts = describe.InForce(d.Standing)
	} else {
		lines = append(lines, "")
	}
	return d.withChart(c, append(lines, linesOf(c, facts)...))
}

// withChart cuts some lines to the canvas, or fills the room below them with the chart.
func (d *details) withChart(c kit.Canvas, lines []string) []string {
	if len(lines) > c.Height {
		return cutTo(c, lines, c.Height)
	}
	if c.Height >= roomyRows {
		lines = append(lines, "")
	}
	room := min(c.Height-len(lines), mostChartRows)
	if room < leastChartRows || d.Standing.Check == nil {
		return lines
	}
	if d.chart == nil {
		now := d.Standing.At
		d.chart = new(describe.ControlChart(d.History, describe.Year(now), now))
	}
	return append(lines, d.chart.Draw(c.Look, c.Width, room)...)
}

func cutTo(c kit.Canvas, lines []string, height int) []string {
	if len(lines) <= height {
		return lines
	}
	return append(lines[:max(height-1, 0)], c.Paint(look.Accent, "  … m shows the rest"))
}

func linesOf(c kit.Canvas, blocks ...document.Block) []string {
	return document.Document{Blocks: blocks}.Lines(c.Look, c.Width)
}

// moreKey shows all the details, however small the window.
func (d *details) moreKey() kit.Key {
	return kit.Key{Press: "m", Help: "details", Do: func() kit.Next {
		doc := document.Document{Title: d.name(), Banner: describe.Banner(d.History.Simulated)}
		doc.Add(describe.Standing(d.Standing))
		doc.Add(describe.Reasons(d.Standing)...)
		doc.Add(document.Paragraph("Next: "+d.nextWords()), describe.Schedule(d.Standing))
		doc.Add(d.deviations()...)
		doc.Add(document.Heading("Settings"), describe.Settings(d.Standing.Setup))
		return kit.Push(kit.Show(doc))
	}}
}

// deviations tells what the state only counts.
func (d *details) deviations() []document.Block {
	if d.Standing.Deviations == 0 {
		return nil
	}
	heading := document.Heading("Deviations from the standard, in the session of the last check")
	isLast := func(entry sessions.Entry) bool {
		return entry.Check != nil && entry.Check.Measured.Equal(d.Standing.Check.Measured)
	}
	withdrawals := d.History.Withdrawals()
	for _, session := range slices.Backward(d.History.Sessions) {
		_, isWithdrawn := withdrawals[session.Number]
		if isWithdrawn || !slices.ContainsFunc(session.Entries, isLast) {
			continue
		}
		log, err := sessions.ReadLog(d.History.Path(session))
		if err != nil {
			return []document.Block{heading, document.Verdict{Tone: look.Bad, Text: describe.Sentence(err.Error())}}
		}
		return []document.Block{heading, describe.Deviations(log.State)}
	}
	return nil
}

func (d *details) nextLines(c kit.Canvas) []string {
	return c.Hang(c.Paint(look.Accent, "→ Next: "), look.Plain, d.nextWords(), c.Width)
}

func (d *details) nextWords() string {
	switch d.Next() {
	case sessions.TaskWatch:
		return fmt.Sprintf("wait for %s to finish the %s.", d.Running.Operator, describe.Kind(d.Running.Kind))
	case sessions.TaskResume:
		open, _ := d.ToResume()
		return "resume the " + describe.Kind(open.Kind) + "."
	case sessions.TaskVerify:
		return "run xpscal verify, and do what it says about the log."
	case sessions.TaskCalibrate:
		return "run a full calibration."
	case sessions.TaskCheck:
		return "run a routine check."
	case sessions.TaskWait:
		return "nothing until the check that is due on " + describe.Date(d.Standing.Due) + "."
	}
	return "nothing."
}

// nextKey does the one thing to do next, where a screen can do it.
func (d *details) nextKey(g *guide.Guide) kit.Key {
	key := func(help string, open func() kit.Screen) kit.Key {
		return kit.Key{Press: "n", Help: "next: " + help, Do: func() kit.Next { return kit.Push(open()) }}
	}
	start := func(kind sessions.Kind) kit.Key {
		return key(describe.Kind(kind), func() kit.Screen { return g.Start(request(kind, d.Standing)) })
	}
	switch d.Next() {
	case sessions.TaskWatch:
		return key("watch", func() kit.Screen { return guide.Watch(d.History, *d.Running, g.Store.Now) })
	case sessions.TaskResume:
		open, _ := d.ToResume()
		return key("resume", func() kit.Screen { return g.Resume(d.History, open, "") })
	case sessions.TaskCalibrate:
		return start(sessions.KindCalibration)
	case sessions.TaskCheck:
		return start(sessions.KindCheck)
	}
	return kit.Key{}
}

// latestSessions lists as many as fit, the latest first.
func (d *details) latestSessions(c kit.Canvas) []string {
	const kindCell, operatorCell = 20, 14
	if c.Height < 3 {
		return nil
	}
	if d.outcomes == nil {
		d.outcomes = describe.Outcomes(d.History)
	}
	cell := func(text string, width int) string { return look.Pad(c.Clip(c.Text(text), width-2), width) }
	lines := []string{"", c.Paint(look.Strong, "Latest sessions")}
	for _, session := range slices.Backward(d.History.Sessions) {
		if len(lines) == c.Height {
			break
		}
		outcome := d.outcomes[session.Number]
		if d.Running != nil && d.Running.Session == session.Number {
			outcome = document.Verdict{Tone: look.Accent, Text: "running now"}
		}
		line := describe.Date(session.Dated) + "  " + cell(describe.Kind(session.Kind), kindCell) +
			cell(session.Operator, operatorCell) + c.Paint(outcome.Tone, outcome.Text)
		lines = append(lines, c.Clip(line, c.Width))
	}
	return lines
}
