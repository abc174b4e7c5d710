// Package home is the first screen: the setups with their states, and the way
// to everything else.
package home

import (
	"fmt"
	"slices"

	"example.com/xpscal/calc"
	"example.com/xpscal/sessions"
	"example.com/xpscal/ui/internal/describe"
	"example.com/xpscal/ui/internal/document"
	"example.com/xpscal/ui/internal/guide"
	"example.com/xpscal/ui/internal/kit"
	"example.com/xpscal/ui/internal/look"
)

// refreshing is a menu that is made again whenever it comes back on top.
type refreshing struct {
	*kit.Menu
	build func() *kit.Menu
}

func refresh(build func() *kit.Menu) kit.Screen { return &refreshing{build(), build} }

func (r *refreshing) Returned() kit.Next {
	before := r.Menu
	r.Menu = r.build()
	// A new offer to resume, or a new setup, is where the eye should go.
	if len(before.Items) == len(r.Items) {
		r.Selected = before.Selected
	}
	return kit.Stay()
}

// Screen is the home screen. tools are the entries of its Tools menu.
func Screen(g *guide.Guide, tools []kit.Item) kit.Screen {
	return refresh(func() *kit.Menu {
		menu := kit.NewMenu("energy-scale calibration for XPS")
		menu.More = []kit.Key{{Press: "q", Help: "quit", Do: kit.Pop}}
		histories, err := g.Store.Histories()
		switch {
		case err != nil:
			menu.Lead = []document.Block{document.Verdict{Tone: look.Bad, Text: "The data folder cannot be read: " + err.Error()}}
		case len(histories) == 0:
			menu.Intro = "xpscal leads you through the calibration of a binding-energy scale by ASTM E2108 and ISO 15472, and keeps the records. There are no setups yet."
		}
		var setups []kit.Item
		for _, history := range histories {
			menu.Items = append(menu.Items, resumeItems(g, history, label(history)+": resume")...)
			setups = append(setups, setupItem(g, history))
		}
		menu.Items = slices.Concat(menu.Items, setups, []kit.Item{
			{Label: "Calibrate a new setup", Hint: "Describe your instrument, then be led through it step by step. You need gold and copper foils, silver too with a monochromator, and a few hours.",
				Do: func() kit.Next { return kit.Push(g.Fresh(sessions.Request{Kind: sessions.KindCalibration})) }},
			{Label: "Try the demo", Hint: "The whole calibration on a simulated instrument, in a few minutes.",
				Do: func() kit.Next { return kit.Push(g.Demo(sessions.Setup{})) }},
			{Label: "Tools", Hint: "Uncertainties for what you measure next: concentrations, peak fits, microprobe analysis, comparisons.",
				Do: func() kit.Next { return kit.Push(kit.NewMenu("Tools", tools...)) }},
		})
		return menu
	})
}

func label(history sessions.History) string {
	if history.Simulated {
		return history.Name() + " (simulated)"
	}
	return history.Name()
}

func resumeItems(g *guide.Guide, history sessions.History, lead string) []kit.Item {
	var items []kit.Item
	for _, open := range history.Open() {
		items = append(items, kit.Item{
			Label: lead, Detail: guide.Stopped(open), Tone: look.Caution,
			Hint: fmt.Sprintf("This %s is unfinished. It was last saved on %s, with every finished scan.", describe.Kind(open.Kind), describe.Moment(open.Updated)),
			Do:   func() kit.Next { return kit.Push(g.Resume(history, open)) },
		})
	}
	return items
}

func setupItem(g *guide.Guide, history sessions.History) kit.Item {
	standing := history.At(g.Store.Now())
	words, tone := describe.State(standing.State)
	if standing.State == calc.InCalibration {
		words += ", check by " + describe.Date(standing.Due)
	}
	hint := describe.Setup(standing.Setup) + ". Enter opens its checks, chart and records."
	if len(standing.Damage) > 0 {
		hint = describe.Sentence(standing.Damage[0])
		if standing.State != sessions.Damaged {
			words += "; a log is damaged"
		}
	}
	return kit.Item{
		Label: label(history), Detail: document.Verdict{Tone: tone}.Sign() + " " + words, Tone: tone, Hint: hint,
		Do: func() kit.Next { return kit.Push(setupScreen(g, history)) },
	}
}
