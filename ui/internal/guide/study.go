package guide

import (
	"fmt"
	"time"

	tea "github.com/charmbracelet/bubbletea"

	"example.com/xpscal/calc"
	"example.com/xpscal/sessions"
	"example.com/xpscal/ui/internal/describe"
	"example.com/xpscal/ui/internal/document"
	"example.com/xpscal/ui/internal/kit"
	"example.com/xpscal/ui/internal/plot"
)

// pairBody counts down to a drift study's next pair.
type pairBody struct {
	*kit.Form
	state sessions.State
	now   func() time.Time
	// doubts are those of the last pair.
	doubts []document.Block
}

type tickMsg struct{ from *pairBody }

func (r *run) pairPage(state sessions.State) page {
	c := r.conditions()
	c.temperature.Hint = "Give it with every pair, so that a link to the drift can be seen."
	body := &pairBody{state: state, now: r.guide.Store.Now}
	body.Form = form(nil, "measure a pair now", []*kit.Field{&c.temperature}, func() (kit.Next, error) {
		return r.submit(c, sessions.Answer{})
	})
	if _, counts := r.session.Doubts(); !counts {
		body.doubts = r.doubts(state)
	}
	body.More = []kit.Key{r.asideKey(state), r.acceptKey(state)}
	if state.Allows(sessions.Stop) {
		body.More = append(body.More, r.reply("x", "end the study", sessions.Stop))
	}
	return page{heading: fmt.Sprintf("Drift study: pair %d", len(state.Checks)+1), why: whyStudy, body: body}
}

// Start counts down, if the pair is not yet due.
func (b *pairBody) Start() kit.Next {
	if !b.state.NextPair().After(b.now()) {
		return kit.Stay()
	}
	return kit.Await(tea.Tick(time.Second, func(time.Time) tea.Msg { return tickMsg{b} }))
}

func (b *pairBody) Update(msg tea.Msg) kit.Next {
	if tick, ok := msg.(tickMsg); ok && tick.from == b {
		if !b.state.NextPair().After(b.now()) {
			return kit.Ring()
		}
		return b.Start()
	}
	return b.Form.Update(msg)
}

func (b *pairBody) View(c kit.Canvas) []string {
	lines := prompt(c, countdown(b.state.NextPair(), b.now()))
	if latest := b.state.LastCheck(); latest != nil {
		blocks := []document.Block{describe.Study(b.state)[1:]}
		if latest.State != calc.InCalibration {
			// The usual order to correct the scale would spoil the study.
			verdict := describe.Drift(*latest)
			verdict.Text = verdict.Finding + " Correct it only after the study: a change now would look like drift."
			blocks = []document.Block{verdict}
		}
		if b.doubts != nil {
			blocks = b.doubts
		}
		lines = append(lines, document.Document{Blocks: blocks}.Lines(c.Look, c.Width)...)
	}
	fields := b.Form.View(kit.Canvas{Look: c.Look, Width: c.Width, Height: 4})
	lines = append(append(lines, ""), fields[0])
	if b.Failed() {
		lines = append(lines, fields[2:]...)
	}
	if len(b.state.Checks) < 2 && !b.Failed() {
		return append(lines, fields[1:]...)
	}
	// The limits would squash the few meV that a study looks for.
	chart := describe.DriftChart(b.state.SoundChecks(), b.state.Setup.Delta)
	chart.Rules = nil
	chart.Y = plot.Axis{Label: "drift, eV"}
	for i := range chart.Series {
		chart.Series[i].Err = nil
	}
	return append(lines, chart.Draw(c.Look, c.Width, c.Height-len(lines))...)
}

func countdown(due, now time.Time) string {
	switch left := due.Sub(now).Round(time.Second); {
	case left <= 0:
		return "A pair is due now. Type the room temperature, then press Enter."
	case left <= time.Hour:
		return fmt.Sprintf("Next pair in %02d:%02d. Leave the instrument running.", int(left.Minutes()), int(left.Seconds())%60)
	}
	return "Next pair on " + describe.Moment(due) + ". Quit now, and resume then."
}
