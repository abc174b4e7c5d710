package records

import (
	"fmt"
	"slices"

	tea "github.com/charmbracelet/bubbletea"

	"example.com/xpscal/instrument"
	"example.com/xpscal/sessions"
	"example.com/xpscal/ui/internal/command"
	"example.com/xpscal/ui/internal/describe"
	"example.com/xpscal/ui/internal/kit"
	"example.com/xpscal/ui/internal/look"
	"example.com/xpscal/ui/internal/records/internal/ledger"
	"example.com/xpscal/ui/internal/records/internal/report"
)

func sessionsMenu(env *command.Env, history sessions.History) (kit.Screen, error) {
	menu := kit.NewMenu(ledger.Title("Past sessions", history))
	var numbers []int
	outcomes := describe.Outcomes(history)
	for _, session := range slices.Backward(history.Sessions) {
		item := ledger.Item(env, history, sessionLabel(session), "By "+session.Operator+".",
			func(env *command.Env, history sessions.History) (kit.Screen, error) {
				return sessionScreen(env, history, session)
			})
		item.Detail = outcomes[session.Number].Text
		item.Tone = outcomes[session.Number].Tone
		if session.Damage != "" {
			item.Hint = session.Damage
		}
		menu.Items, numbers = append(menu.Items, item), append(numbers, session.Number)
	}
	if len(numbers) > 0 {
		save := ReportKey(env, history, 0)
		save.Do = func() kit.Next { return ReportKey(env, history, numbers[menu.Selected]).Do() }
		menu.More = append([]kit.Key{save}, menu.More...)
	}
	return menu, nil
}

func sessionScreen(env *command.Env, history sessions.History, session sessions.Summary) (kit.Screen, error) {
	log, damage := sessions.ReadLog(history.Path(session))
	if log.State.Header.Format == 0 {
		return nil, damage
	}
	results := resultsPage(history, log, damage)
	results.Add(endOfLog(log, damage)...)
	reader := kit.Show(results)
	var keys []kit.Key
	if damage == nil {
		keys = append(keys, ReportKey(env, history, session.Number))
	}
	scans := slices.DeleteFunc(slices.Clone(log.State.Scans), func(scan sessions.Scan) bool {
		return scan.Spectrum == nil || scan.Purpose == instrument.Search
	})
	if len(scans) > 0 {
		keys = append(keys, kit.Key{
			Press: "v",
			Help:  "view scans",
			Do:    func() kit.Next { return kit.Push(scansMenu(history, log.State, scans)) },
		})
	}
	reader.More = slices.Concat(keys, []kit.Key{{Press: "l", Help: "line by line", Do: func() kit.Next {
		doc := sessionPage(log.State)
		_, table := narrate(log)
		doc.Add(table)
		doc.Add(endOfLog(log, damage)...)
		return kit.Push(kit.Show(doc))
	}}}, reader.More)
	return reader, nil
}

func scansMenu(history sessions.History, state sessions.State, scans []sessions.Scan) kit.Screen {
	menu := kit.NewMenu(ledger.Title(fmt.Sprintf("Scans of session %d", state.Header.Number), history))
	for _, scan := range scans {
		item := kit.Item{
			Label: report.Caption(scan),
			Do:    func() kit.Next { return kit.Push(&scanViewer{menu, state.Setup, scans}) },
		}
		if scan.Position != nil {
			item.Detail = fmt.Sprintf("%8.3f eV", scan.Position.BE)
		}
		menu.Items = append(menu.Items, item)
	}
	return menu
}

// scanViewer plots the scan that its menu has selected.
type scanViewer struct {
	menu  *kit.Menu
	setup sessions.Setup
	scans []sessions.Scan
}

func (v *scanViewer) Title() string           { return v.menu.Title() }
func (v *scanViewer) Update(tea.Msg) kit.Next { return kit.Stay() }

func (v *scanViewer) Keys() []kit.Key {
	turn := func(by int) func() kit.Next {
		return kit.Act(func() { v.menu.Selected = (v.menu.Selected + by + len(v.scans)) % len(v.scans) })
	}
	return []kit.Key{
		{Press: "right down enter space", Label: "←→", Help: "other scans", Do: turn(1)},
		{Press: "left up", Do: turn(-1)},
		kit.Back(),
	}
}

func (v *scanViewer) View(c kit.Canvas) []string {
	scan := v.scans[v.menu.Selected]
	text := c.Wrap(look.Plain, fmt.Sprintf("%d of %d · %s", v.menu.Selected+1, len(v.scans), tellScan(scan)), c.Width)
	if scan.Aside != "" {
		text = append(text, c.Wrap(look.Caution, "Set aside: "+scan.Aside, c.Width)...)
	}
	for _, deviation := range scan.Deviations() {
		text = append(text, c.Hang("! ", look.Caution, describe.Sentence(deviation.Text), c.Width)...)
	}
	text = text[:min(len(text), c.Height/3)]
	return append(text, report.Figure(v.setup, scan).Chart.Draw(c.Look, c.Width, c.Height-len(text))...)
}
