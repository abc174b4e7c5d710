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
	history, standing := r.session.History(), r.session.Standing()
	blocks := append([]document.Block{describe.Standing(standing)}, describe.Reasons(standing)...)
	blocks = append(blocks, describe.Schedule(standing))
	if isDemo(state) {
		blocks = append(blocks, document.Paragraph(afterTheDemo))
	}
	body := kit.NewReader("", func(c kit.Canvas) []string {
		lines := document.Document{Blocks: blocks}.Lines(c.Look, c.Width)
		if state.Rounds != nil && !state.Rounds.Passed() {
			return append(lines, document.Document{Blocks: []document.Block{describe.Remedies(*state.Rounds)}}.Lines(c.Look, c.Width)...)
		} else if standing.Check == nil {
			return lines
		}
		chart := describe.ControlChart(history, describe.Year(standing.At), standing.At)
		return append(lines, chart.Draw(c.Look, c.Width, max(c.Height-len(lines), leastPlotRows+2))...)
	})
	body.More = []kit.Key{{Press: "enter", Help: "finish", Do: kit.Pop}, records.ReportKey(r.guide.Env, history, state.Header.Number)}
	return page{"Finished, and saved", whyChart + "\n" + whyLimits, body}
}
