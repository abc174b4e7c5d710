package home

import (
	"fmt"
	"slices"
	"strings"

	"example.com/xpscal/sessions"
	"example.com/xpscal/ui/internal/describe"
	"example.com/xpscal/ui/internal/document"
	"example.com/xpscal/ui/internal/guide"
	"example.com/xpscal/ui/internal/kit"
	"example.com/xpscal/ui/internal/look"
)

// The widths of a setup's columns, after its name.
const (
	stateCell = 24
	leftCell  = 10
	dateCell  = 12
	u95Cell   = 7
)

// row is a line of a list that can be chosen.
type row struct {
	kit.Item
	// id tells the same row again once the list has been read anew.
	id string
	// setup is the one whose details go with the row, or nil. isSetup is true for its own row.
	setup   *details
	isSetup bool
}

func (r row) belongsTo(dir string) bool { return r.setup != nil && r.setup.History.Dir == dir }

func (r row) namesSpectrometer() bool {
	return r.isSetup && r.setup.Standing.Setup.Spectrometer.Name != ""
}

func rowsOf(items ...kit.Item) []row {
	var rows []row
	for _, item := range items {
		rows = append(rows, row{Item: item, id: item.Label})
	}
	return rows
}

// sessionRows offer to watch the setup's running session, and to resume the unfinished ones.
func sessionRows(g *guide.Guide, setup sessions.Overview, watch, resume string) []row {
	history := setup.History
	idOf := func(session int) string { return fmt.Sprint(history.Dir, "#", session) }
	var rows []row
	if running := setup.Running; running != nil {
		rows = append(rows, row{id: idOf(running.Session), Item: kit.Item{
			Label:  watch,
			Detail: describe.Running(*running),
			Tone:   look.Accent,
			Hint:   describe.TakeOver(*running),
			Do:     func() kit.Next { return kit.Push(guide.Watch(history, *running, g.Store.Now)) },
		}})
	}
	for _, open := range setup.Unfinished {
		rows = append(rows, row{id: idOf(open.Number), Item: kit.Item{
			Label:  resume,
			Detail: guide.Stopped(open),
			Tone:   look.Caution,
			Hint: fmt.Sprintf("This %s is unfinished. It was last saved on %s, with every finished scan.",
				describe.Kind(open.Kind), describe.Moment(open.Updated)),
			Do: func() kit.Next { return kit.Push(g.Resume(history, open, "")) },
		}})
	}
	return rows
}

// list is a menu whose rows may change while it is on the screen.
type list struct {
	rows     []row
	selected int
	// cut is true when the selected row did not fit as it was last drawn.
	cut bool
}

func (l *list) current() row { return l.rows[l.selected] }

// replace keeps the selection on the same row, so that Enter does what was seen.
func (l *list) replace(rows []row) {
	selected := 0
	if len(l.rows) > 0 {
		before := l.current()
		selected = slices.IndexFunc(rows, func(r row) bool { return r.id == before.id })
		if selected < 0 && before.setup != nil {
			selected = slices.IndexFunc(rows, func(r row) bool { return r.belongsTo(before.setup.History.Dir) })
		}
	}
	l.rows = rows
	l.selected = max(selected, 0)
}

func (l *list) keys() []kit.Key {
	choose := kit.Key{Press: "enter", Help: "choose", Do: l.current().Do}
	return append([]kit.Key{choose}, kit.MoveKeys(&l.selected, len(l.rows))...)
}

// draw fits the rows, with the headings of the setups' columns, into the canvas.
func (l *list) draw(c kit.Canvas) []string {
	nameWidth := l.nameWidth(c)
	var lines []string
	selectedLine := 0
	for i, r := range l.rows {
		lines = append(lines, l.headings(c, i, nameWidth)...)
		label, detail := c.Text(r.Label), "  "+c.Paint(r.Tone, r.Detail)
		if r.isSetup {
			label = look.Pad(c.Shorten(c.Text(r.setup.name()), nameWidth), nameWidth)
			detail = "  " + columns(c, r.setup.Standing)
		}
		line := strings.TrimRight(kit.Pointer(c.Look, i == l.selected, label)+detail, " ")
		if i == l.selected {
			selectedLine = len(lines)
			l.cut = look.Width(line) > c.Width || r.isSetup && look.Width(c.Text(r.Label)) > nameWidth
		}
		lines = append(lines, c.Clip(line, c.Width))
	}
	return kit.Window(c.Look, lines, selectedLine, c.Height)
}

// headings stand above the first setup, and above the first of each spectrometer.
func (l *list) headings(c kit.Canvas, index, nameWidth int) []string {
	if !l.rows[index].isSetup {
		return nil
	}
	setup := l.rows[index].setup
	var lines []string
	if index == 0 || !l.rows[index-1].isSetup {
		lines = append(lines, columnHeadings(c, nameWidth))
	} else if setup.IsGroupedWith(l.rows[index-1].setup.Overview) {
		return nil
	}
	if slices.ContainsFunc(l.rows, row.namesSpectrometer) {
		lines = append(lines, c.Clip(c.Paint(look.Strong, setup.group()), c.Width))
	}
	return lines
}

func (l *list) nameWidth(c kit.Canvas) int {
	width := len("Setup")
	for _, r := range l.rows {
		if r.isSetup {
			width = max(width, look.Width(c.Text(r.setup.name())))
		}
	}
	return min(width, c.Width-4-stateCell-leftCell-dateCell-u95Cell)
}

// explanation is the selected row's hint, after the whole of a row that was cut.
func (l *list) explanation(c kit.Canvas) []string {
	var lines []string
	current := l.current()
	if l.cut {
		lines = c.Wrap(current.Tone, strings.TrimSpace(current.Label+" "+current.Detail), c.Width)
	}
	if current.Hint != "" {
		lines = append(lines, c.Wrap(look.Faint, current.Hint, c.Width)...)
	}
	return lines
}

func columnHeadings(c kit.Canvas, nameWidth int) string {
	return c.Paint(look.Faint, "  "+look.Pad("Setup", nameWidth)+"  "+look.Pad("State", stateCell)+
		look.PadLeft("Days left", leftCell)+look.PadLeft("Last check", dateCell)+look.PadLeft("U95", u95Cell))
}

func columns(c kit.Canvas, standing sessions.Standing) string {
	words, tone := describe.State(standing.State)
	state := c.Paint(tone, document.Verdict{Tone: tone}.Sign()+" "+words)
	var daysLeft, lastCheck, u95 string
	if days, known := standing.DaysLeft(); known && days < 0 {
		daysLeft = fmt.Sprintf("%d over", -days)
	} else if known {
		daysLeft = fmt.Sprint(days)
	}
	if check := standing.Check; check != nil {
		lastCheck = describe.Date(check.Measured)
		u95 = fmt.Sprintf("%.3f", check.U95)
	}
	// It is that of the last check, and may not be quoted today.
	if standing.Treatment() == sessions.Refuse {
		u95 = c.Paint(look.Faint, u95)
	}
	return look.Pad(state, stateCell) + look.PadLeft(daysLeft, leftCell) +
		look.PadLeft(lastCheck, dateCell) + look.PadLeft(u95, u95Cell)
}

func rule(c kit.Canvas, width int) string { return c.Paint(look.Faint, strings.Repeat("─", width)) }
