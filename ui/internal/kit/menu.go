package kit

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	tea "github.com/charmbracelet/bubbletea"

	"example.com/xpscal/ui/internal/document"
	"example.com/xpscal/ui/internal/look"
)

// widestHint keeps a line short enough to read.
const widestHint = 100

// Item is one line of a menu.
type Item struct {
	Label string
	// Detail stands to the right of the label, in Tone.
	Detail string
	Tone   look.Tone
	// Hint is shown below the list while the item is selected.
	Hint string
	Do   func() Next
}

// Menu offers a list of things to do.
type Menu struct {
	// Intro and then Lead stand above the list.
	Intro string
	Lead  []document.Block
	Items []Item
	// Selected is the index of the item that Enter chooses.
	Selected int
	// Numbered shows a digit before each item, which chooses it with one key.
	Numbered bool
	// More holds the keys besides moving and choosing. By default: Back.
	More []Key

	title string
}

// NewMenu makes a menu.
func NewMenu(title string, items ...Item) *Menu {
	return &Menu{title: title, Items: items, More: []Key{Back()}}
}

// Title implements Screen.
func (m *Menu) Title() string { return m.title }

// Update implements Screen.
func (m *Menu) Update(tea.Msg) Next { return Stay() }

// Keys implements Screen.
func (m *Menu) Keys() []Key {
	if len(m.Items) == 0 {
		return m.More
	}
	choose := Key{Press: "enter", Help: "choose", Do: func() Next { return m.Items[m.Selected].Do() }}
	keys := append([]Key{choose}, MoveKeys(&m.Selected, len(m.Items))...)
	for i, item := range m.Items[:m.numbered()] {
		keys = append(keys, Key{Press: strconv.Itoa(i + 1), Do: func() Next {
			m.Selected = i
			return item.Do()
		}})
	}
	return append(keys, m.More...)
}

// MoveKeys move a selection among so many rows.
func MoveKeys(selected *int, rows int) []Key {
	if rows < 2 {
		return nil
	}
	move := func(by int) func() Next {
		return Act(func() { *selected = min(max(*selected+by, 0), rows-1) })
	}
	return []Key{
		{Press: "down j tab", Label: "↑↓", Help: "move", Do: move(1)},
		{Press: "up k shift+tab", Do: move(-1)},
		{Press: "pgdown", Do: move(10)},
		{Press: "pgup", Do: move(-10)},
		{Press: "end", Do: move(rows)},
		{Press: "home", Do: move(-rows)},
	}
}

// numbered is how many items a digit chooses.
func (m *Menu) numbered() int {
	if !m.Numbered {
		return 0
	}
	return min(len(m.Items), 9)
}

// View implements Screen.
func (m *Menu) View(c Canvas) []string {
	above := introduction(c, m.Intro, m.Lead)
	var below []string
	labelWidth := 0
	for _, item := range m.Items {
		if item.Detail != "" {
			labelWidth = min(max(labelWidth, look.Width(c.Text(item.Label))), c.Width/2)
		}
	}
	rows := make([]string, len(m.Items))
	for i, item := range m.Items {
		label := c.Text(item.Label)
		if item.Detail != "" {
			label = look.Pad(c.Clip(label, labelWidth), labelWidth) + "  "
		}
		if i < m.numbered() {
			label = strconv.Itoa(i+1) + " " + label
		}
		rows[i] = Pointer(c.Look, i == m.Selected, label) + c.Paint(item.Tone, item.Detail)
		if i == m.Selected {
			cut := look.Width(rows[i]) > c.Width || item.Detail != "" && look.Width(c.Text(item.Label)) > labelWidth
			below = item.explanation(c, cut)
		}
	}
	return slices.Concat(above, Window(c.Look, rows, m.Selected, c.Height-len(above)-len(below)), below)
}

// explanation is the hint, after the whole of a row that was cut to fit.
func (item Item) explanation(c Canvas, cut bool) []string {
	var lines []string
	if cut {
		lines = c.Wrap(item.Tone, strings.TrimSuffix(item.Label+": "+item.Detail, ": "), c.Width)
	}
	if item.Hint != "" {
		lines = append(lines, c.Wrap(look.Faint, item.Hint, min(c.Width, widestHint))...)
	}
	if lines == nil {
		return nil
	}
	return append([]string{""}, lines...)
}

func introduction(c Canvas, intro string, lead []document.Block) []string {
	if intro != "" {
		lead = slices.Concat([]document.Block{document.Paragraph(intro)}, lead)
	}
	if len(lead) == 0 {
		return nil
	}
	return append(document.Document{Blocks: lead}.Lines(c.Look, c.Width), "")
}

// Pointer marks a painted label as selected, or indents it to match.
func Pointer(l look.Look, selected bool, label string) string {
	if selected {
		return l.Paint(look.Accent, "▶ "+label)
	}
	return "  " + label
}

// Window shows the page of rows that holds the selected one.
func Window(l look.Look, rows []string, selected, height int) []string {
	if len(rows) <= height {
		return rows
	}
	size := max(height-1, 1)
	first := max(selected, 0) / size * size
	last := min(first+size, len(rows))
	return append(rows[first:last:last], l.Paint(look.Faint, fmt.Sprintf("  %d to %d of %d", first+1, last, len(rows))))
}
