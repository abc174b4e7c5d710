package home

import (
	"slices"

	"example.com/xpscal/sessions"
	"example.com/xpscal/ui/internal/describe"
	"example.com/xpscal/ui/internal/document"
	"example.com/xpscal/ui/internal/guide"
	"example.com/xpscal/ui/internal/kit"
	"example.com/xpscal/ui/internal/records"
)

// setupScreen is one setup's page.
func setupScreen(g *guide.Guide, history sessions.History) kit.Screen {
	return refresh(func() *kit.Menu {
		if current, err := history.Reload(); err == nil && len(current.Sessions) > 0 {
			history = current
		}
		standing := history.At(g.Store.Now())
		title := describe.Setup(standing.Setup)
		if history.Simulated {
			title += " · SIMULATED"
		}
		menu := kit.NewMenu(title, slices.Concat(resumeItems(g, history, "Resume"), measureItems(g, standing), records.Items(g.Env, history))...)
		menu.Lead = append([]document.Block{describe.Standing(standing)}, describe.Reasons(standing)...)
		menu.More = []kit.Key{operatorKey(g), kit.Back()}
		if standing.Precision != nil {
			menu.More = slices.Insert(menu.More, 0, kit.Key{Press: "c", Help: "check by another connection", Do: func() kit.Next {
				return kit.Push(g.Connect(request(sessions.KindCheck, standing)))
			}})
		}
		return menu
	})
}

func request(kind sessions.Kind, standing sessions.Standing) sessions.Request {
	return sessions.Request{Kind: kind, Setup: sessions.Setup{Name: standing.Setup.Name}, Simulated: standing.Simulated}
}

func measureItems(g *guide.Guide, standing sessions.Standing) []kit.Item {
	item := func(kind sessions.Kind, hint string) kit.Item {
		return kit.Item{
			Label: describe.Capital(describe.Kind(kind)), Hint: hint,
			Do: func() kit.Next { return kit.Push(g.Start(request(kind, standing))) },
		}
	}
	if standing.State == sessions.Retired {
		return nil
	}
	full := item(sessions.KindCalibration, "Seven rounds, to find σR and ε. Needed at first, and after a repair or a move.")
	if standing.Precision == nil {
		return []kit.Item{full}
	}
	return []kit.Item{
		item(sessions.KindCheck, "Gold and copper, a correction if one is needed, and a new point on the chart."),
		item(sessions.KindStudy, "Hourly pairs for a day, then growing intervals, to find how often to check."),
		full,
	}
}

func operatorKey(g *guide.Guide) kit.Key {
	current := g.Env.Operator
	return kit.Key{Press: "o", Help: "operator: " + current, Do: func() kit.Next {
		name := &kit.Field{Label: "Your name", Value: current, Required: true, Hint: "It goes into the log of each session that you begin."}
		return kit.Push(kit.NewForm("Operator", []*kit.Field{name}, func() (kit.Next, error) {
			g.Env.Operator = name.Text()
			return kit.Pop(), nil
		}))
	}}
}
