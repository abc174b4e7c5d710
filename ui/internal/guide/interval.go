package guide

import (
	"cmp"
	"fmt"
	"time"

	tea "github.com/charmbracelet/bubbletea"

	"example.com/xpscal/calc"
	"example.com/xpscal/sessions"
	"example.com/xpscal/ui/internal/describe"
	"example.com/xpscal/ui/internal/document"
	"example.com/xpscal/ui/internal/kit"
	"example.com/xpscal/ui/internal/plot"
	"example.com/xpscal/ui/internal/records"
)

// intervalPage is 8.12, or the end of a drift study.
func (r *run) intervalPage(state sessions.State) page {
	skip := r.reply("", "", sessions.Skip).Do
	if state.Header.Kind != sessions.KindStudy {
		return page{"How often must it be checked?", whyInterval, menu(
			[]document.Block{document.Paragraph("That depends on how fast the scale drifts, which is not known yet.")},
			kit.Item{Label: "Use one month for now", Hint: "A drift study can be started later from the setup's page, and routine checks show the drift too.", Do: skip},
			kit.Item{Label: "Start a drift study now", Hint: "Gold and copper every hour today, then at growing intervals. You can quit in between.", Do: func() kit.Next {
				if err := r.session.Answer(sessions.Answer{Reply: sessions.Skip}); err != nil {
					return r.after(err)
				}
				return r.startStudy()
			}},
			kit.Item{Label: "I know the drift rate", Hint: "From your own records of this setup.", Do: func() kit.Next { return r.askInterval(state, nil) }})}
	}
	body := menu([]document.Block{describe.Study(state)})
	if limits := state.StudyLimits(); limits != nil && limits.Proposed > 0 {
		body.Lead = append(body.Lead, document.Note(fmt.Sprintf("At this rate 0.7 δ is reached in %s (8.13.2), and δ in %s (Table 2).",
			describe.Months(limits.ToWarning), describe.Months(limits.ToTolerance))))
		body.Items = []kit.Item{
			{Label: "Adopt the proposed interval", Detail: describe.Months(limits.Proposed), Do: func() kit.Next {
				return r.after(r.session.SetInterval(sessions.Interval{Months: limits.Proposed, Rate: limits.Rate}))
			}},
			{Label: "Choose another", Detail: "up to " + describe.Months(limits.Longest), Do: func() kit.Next { return r.askInterval(state, limits) }},
		}
	}
	body.Items = append(body.Items, kit.Item{Label: "Leave the interval as it is", Do: skip})
	return page{"The drift study's result", whyInterval, body}
}

// askInterval asks for the months, and for the rate unless a study gave it.
func (r *run) askInterval(state sessions.State, known *calc.Intervals) kit.Next {
	rate := &kit.Field{Label: "Drift, eV per month", Required: true, Hint: "The faster of gold and copper.", Hidden: func() bool { return known != nil }}
	months := &kit.Field{Label: "Interval, months", Hint: "Leave it empty to take the interval that the rate supports."}
	return ask(simulatedTitle(state, "calibration interval (8.13)"), "The interval may use 70 % of the room that U95 leaves for drift, and never passes four months.",
		[]*kit.Field{rate, months}, func() error {
			perMonth, rateErr := rate.Number()
			interval, monthsErr := months.Number()
			if known != nil {
				perMonth = known.Rate
			}
			if err := cmp.Or(rateErr, monthsErr); err != nil {
				return err
			}
			return r.session.SetInterval(sessions.Interval{Months: interval, Rate: perMonth})
		})
}

func (r *run) startStudy() kit.Next {
	state := r.session.State()
	return kit.Replace(r.guide.begin(sessions.Request{Kind: sessions.KindStudy, Setup: sessions.Setup{Name: state.Setup.Name}, Simulated: state.Header.Simulated}))
}

// pairBody counts down to a drift study's next pair.
type pairBody struct {
	*kit.Form
	state sessions.State
	now   func() time.Time
}

type tickMsg struct{ from *pairBody }

func (r *run) pairPage(state sessions.State) page {
	c := r.conditions()
	c.temperature.Hint = "Give it with every pair, so that a link to the drift can be seen."
	body := &pairBody{state: state, now: r.guide.Store.Now}
	body.Form = form(nil, "measure a pair now", []*kit.Field{&c.temperature}, func() (kit.Next, error) { return r.submit(c, sessions.Answer{}) })
	if body.More = []kit.Key{r.asideKey(state)}; state.Allows(sessions.Stop) {
		body.More = append(body.More, r.reply("x", "end the study", sessions.Stop))
	}
	return page{fmt.Sprintf("Drift study: pair %d", len(state.Checks)+1), whyStudy, body}
}

func (b *pairBody) tick() kit.Next {
	if !b.state.NextPair().After(b.now()) {
		return kit.Stay()
	}
	return kit.Await(tea.Tick(time.Second, func(time.Time) tea.Msg { return tickMsg{b} }))
}

func (b *pairBody) Update(msg tea.Msg) kit.Next {
	if tick, ok := msg.(tickMsg); ok && tick.from == b {
		return b.tick()
	}
	return b.Form.Update(msg)
}

func (b *pairBody) View(c kit.Canvas) []string {
	lines := prompt(c, countdown(b.state.NextPair(), b.now()))
	if latest := b.state.LastCheck(); latest != nil {
		blocks := []document.Block{describe.Study(b.state)[1:]}
		if latest.State != calc.InCalibration {
			blocks = []document.Block{describe.Drift(*latest)}
		}
		lines = append(lines, document.Document{Blocks: blocks}.Lines(c.Look, c.Width)...)
	}
	fields := b.Form.View(kit.Canvas{Look: c.Look, Width: c.Width, Height: 4})
	lines = append(append(lines, ""), fields[0])
	if b.Failed() {
		lines = append(lines, fields[2:]...)
	}
	if len(b.state.Checks) == 0 {
		return append(lines, fields[1:]...)
	}
	// The limits would squash the few meV that a study looks for.
	chart := describe.DriftChart(b.state.Checks, b.state.Setup.Delta)
	chart.Rules, chart.Y = nil, plot.Axis{Label: "drift, eV"}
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

// donePage is the control chart (8.14) and the next due date (8.15).
func (r *run) donePage(state sessions.State) page {
	history, standing := r.session.History(), r.session.Standing()
	body := kit.NewReader("", func(c kit.Canvas) []string {
		lines := document.Document{Blocks: []document.Block{describe.Standing(standing), describe.Schedule(standing)}}.Lines(c.Look, c.Width)
		if state.Rounds != nil && !state.Rounds.Passed() {
			return append(lines, document.Document{Blocks: []document.Block{describe.Remedies(*state.Rounds)}}.Lines(c.Look, c.Width)...)
		} else if standing.Check == nil {
			return lines
		}
		chart := describe.ControlChart(history, describe.Year(standing.At), standing.At)
		return append(lines, chart.Draw(c.Look, c.Width, max(c.Height-len(lines), 10))...)
	})
	body.More = []kit.Key{{Press: "enter", Help: "finish", Do: kit.Pop}, records.ReportKey(r.guide.Env, history, state.Header.Number)}
	return page{"Finished, and saved", whyChart + "\n" + whyLimits, body}
}
