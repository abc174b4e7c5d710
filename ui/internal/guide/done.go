package guide

import (
	"example.com/xpscal/sessions"
	"example.com/xpscal/ui/internal/describe"
	"example.com/xpscal/ui/internal/document"
	"example.com/xpscal/ui/internal/kit"
	"example.com/xpscal/ui/internal/records"
)

// donePage is the control chart (8.14) and the next due date (8.15).
func (r *run) donePage(state sessions.State) page {
	history := r.session.History()
	standing := r.session.Standing()
	var doc document.Document
	doc.Add(describe.Standing(standing))
	doc.Add(describe.Reasons(standing)...)
	doc.Add(describe.Schedule(standing))
	failed := state.Rounds != nil && !state.Rounds.Passed()
	if failed {
		doc.Add(describe.Remedies(*state.Rounds))
	}
	if isDemo(state) {
		doc.Add(document.Paragraph(afterTheDemo))
	}
	body := kit.NewReader("", func(c kit.Canvas) []string {
		lines := doc.Lines(c.Look, c.Width)
		if failed || standing.Check == nil {
			return lines
		}
		chart := describe.ControlChart(history, describe.Year(standing.At), standing.At)
		return append(lines, chart.Draw(c.Look, c.Width, max(c.Height-len(lines), leastPlotRows+2))...)
	})
	body.More = []kit.Key{
		{Press: "enter", Help: "finish", Do: kit.Pop},
		records.ReportKey(r.guide.Env, history, state.Header.Number),
	}
	return page{heading: "Finished, and saved", why: whyChart + "\n" + whyLimits, body: body}
}
