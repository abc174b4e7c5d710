package home

import (
	"slices"

	tea "github.com/charmbracelet/bubbletea"

	"example.com/xpscal/sessions"
	"example.com/xpscal/ui/internal/describe"
	"example.com/xpscal/ui/internal/guide"
	"example.com/xpscal/ui/internal/kit"
	"example.com/xpscal/ui/internal/look"
	"example.com/xpscal/ui/internal/records"
)

const (
	// menuWidth holds the longest entry of a setup's page.
	menuWidth = 35
	// leastMenuRows stay in sight, however many doubts there are.
	leastMenuRows = 6
	hintRows      = 3
)

// setupPage is all that can be done with one setup, beside its facts and chart.
type setupPage struct {
	guide  *guide.Guide
	setup  *details
	poller kit.Poller[reading]
	list   list
}

func (p *setupPage) Title() string { return describe.Setup(p.setup.Standing.Setup) }

func (p *setupPage) Header(c kit.Canvas) (status, below string) {
	if p.setup.History.Simulated {
		status = c.Paint(look.Simulated, "SIMULATED")
	}
	return status, ""
}

func (p *setupPage) Start() kit.Next {
	p.list.replace(p.rows())
	return follow(&p.poller, p.guide.Store, 0)
}

func (p *setupPage) Returned() kit.Next {
	if history, err := p.setup.History.Reload(); err == nil && len(history.Sessions) > 0 {
		p.setup = &details{Overview: history.Overview(p.guide.Store.Now())}
	}
	before := len(p.list.rows)
	next := p.Start()
	// A new offer to resume is where the eye should go.
	if len(p.list.rows) != before {
		p.list.selected = 0
	}
	return next
}

func (p *setupPage) Covered() { p.poller.Stop() }
func (p *setupPage) Close()   { p.poller.Stop() }

func (p *setupPage) Update(msg tea.Msg) kit.Next {
	latest, found := p.poller.News(msg)
	if !found {
		return kit.Stay()
	}
	for _, overview := range latest.overviews {
		if overview.History.Dir == p.setup.History.Dir {
			p.setup = &details{Overview: overview}
			p.list.replace(p.rows())
		}
	}
	return follow(&p.poller, p.guide.Store, latest.stamp)
}

func (p *setupPage) rows() []row {
	return slices.Concat(
		sessionRows(p.guide, p.setup.Overview, "Watch", "Resume"),
		rowsOf(p.measureItems()...),
		rowsOf(p.groupItems()...),
		rowsOf(records.Items(p.guide.Env, p.setup.History)...))
}

func request(kind sessions.Kind, standing sessions.Standing) sessions.Request {
	return sessions.Request{Kind: kind, Setup: sessions.Setup{Name: standing.Setup.Name}, Simulated: standing.Simulated}
}

func (p *setupPage) canMeasure() bool {
	return p.setup.Running == nil && p.setup.Standing.State != sessions.Retired
}

func (p *setupPage) measureItems() []kit.Item {
	standing := p.setup.Standing
	item := func(kind sessions.Kind, hint string) kit.Item {
		return kit.Item{
			Label: describe.Capital(describe.Kind(kind)),
			Hint:  hint,
			Do:    func() kit.Next { return kit.Push(p.guide.Start(request(kind, standing))) },
		}
	}
	full := item(sessions.KindCalibration, "Seven rounds, to find σR and ε. Needed at first, and after a repair or a move.")
	switch {
	case !p.canMeasure():
		return nil
	case standing.Precision == nil:
		return []kit.Item{full}
	}
	return []kit.Item{
		item(sessions.KindCheck, "Gold and copper, a correction if one is needed, and a new point on the chart."),
		item(sessions.KindStudy, "Hourly pairs for a day, then growing intervals, to find how often to check."),
		full,
	}
}

func (p *setupPage) groupItems() []kit.Item {
	if !p.canMeasure() {
		return nil
	}
	return p.guide.GroupItems(p.setup.History)
}

func (p *setupPage) Keys() []kit.Key {
	keys := append(p.list.keys(), p.setup.moreKey())
	if standing := p.setup.Standing; standing.Precision != nil && p.canMeasure() {
		keys = append(keys, kit.Key{Press: "c", Help: "check by another connection", Do: func() kit.Next {
			return kit.Push(p.guide.Connect(request(sessions.KindCheck, standing)))
		}})
	}
	return append(keys, operatorKey(p.guide), kit.Back())
}

func operatorKey(g *guide.Guide) kit.Key {
	current := g.Env.Operator
	return kit.Key{Press: "o", Help: "operator: " + current, Do: func() kit.Next {
		name := &kit.Field{
			Label:    "Your name",
			Value:    current,
			Required: true,
			Hint:     "It goes into the log of each session that you begin.",
		}
		return kit.Push(kit.NewForm("Operator", []*kit.Field{name}, func() (kit.Next, error) {
			g.Env.Operator = name.Text()
			return kit.Pop(), nil
		}))
	}}
}

func (p *setupPage) View(c kit.Canvas) []string {
	standing := p.setup.Standing
	top := slices.Concat(linesOf(c, describe.Standing(standing)), linesOf(c, describe.Reasons(standing)...))
	top = append(cutTo(c, top, c.Height-leastMenuRows-hintRows-1), "")
	room := c.Height - len(top) - hintRows

	width := menuWidth
	if c.Width >= wideWindow {
		width = listWidth - 12
	}
	left := p.list.draw(resized(c, width, room))
	if c.Width >= wideWindow {
		left = append(left, p.setup.latestSessions(resized(c, width, room-len(left)))...)
	}
	side := resized(c, c.Width-width-gutter, room)
	right := p.setup.withChart(side, linesOf(side, describe.Schedule(standing)))
	middle := look.Beside(left, width+gutter, right)
	middle = append(middle, make([]string, max(room-len(middle), 0))...)

	hint := p.list.explanation(c)
	if len(hint) < hintRows {
		hint = append([]string{rule(c, c.Width)}, hint...)
	}
	return slices.Concat(top, middle, hint)
}
