package kit

import (
	tea "github.com/charmbracelet/bubbletea"

	"example.com/xpscal/ui/internal/document"
	"example.com/xpscal/ui/internal/look"
)

// Scroll shows the part of a long body that fits.
type Scroll struct{ offset, height, total int }

// View cuts lines to the canvas, and says when there are more.
func (s *Scroll) View(c Canvas, lines []string) []string {
	s.total, s.height = len(lines), max(c.Height-1, 1)
	if len(lines) <= c.Height {
		s.offset, s.height = 0, len(lines)
		return lines
	}
	s.move(0)
	end, more := s.offset+s.height, "▼ more below (↑↓ or space)"
	if end == len(lines) {
		more = "▲ more above (↑↓)"
	}
	return append(lines[s.offset:end:end], look.PadLeft(c.Paint(look.Accent, more), c.Width))
}

func (s *Scroll) move(by int) { s.offset = max(min(s.offset+by, s.total-s.height), 0) }

// Keys are the scrolling keys. View's last line is their help.
func (s *Scroll) Keys() []Key {
	by := func(lines int) func() Next { return Act(func() { s.move(lines) }) }
	return []Key{
		{Press: "down j", Do: by(1)}, {Press: "up k", Do: by(-1)},
		{Press: "pgdown space", Do: by(s.height - 1)}, {Press: "pgup", Do: by(1 - s.height)},
		{Press: "end", Do: by(s.total)}, {Press: "home", Do: by(-s.total)},
	}
}

// overflow keeps the end of any body within reach, when a screen draws more
// lines than it has room for. The arrows stay the screen's own.
type overflow struct{ Scroll }

func (o *overflow) view(c Canvas, lines []string) []string {
	for len(lines) > c.Height && lines[len(lines)-1] == "" {
		lines = lines[:len(lines)-1]
	}
	shown := o.View(c, lines)
	if len(lines) <= c.Height {
		return shown
	}
	more := "▼ more below (PgDn)"
	if o.offset+o.height == o.total {
		more = "▲ more above (PgUp)"
	}
	shown[len(shown)-1] = look.PadLeft(c.Paint(look.Accent, more), c.Width)
	return shown
}

// turn reports whether the key has turned a page. Any other key goes back to the top.
func (o *overflow) turn(key tea.KeyMsg) bool {
	before := o.offset
	switch key.Type {
	case tea.KeyPgDown:
		o.move(o.height - 1)
	case tea.KeyPgUp:
		o.move(1 - o.height)
	default:
		o.offset = 0
		return false
	}
	return o.offset != before
}

// Reader shows text that may be longer than the screen.
type Reader struct {
	// More holds the keys besides scrolling. By default Enter and Esc go back.
	More []Key

	title  string
	draw   func(Canvas) []string
	canvas Canvas
	lines  []string
	scroll Scroll
}

// NewReader shows what draw returns. It draws again only when the size changes.
func NewReader(title string, draw func(Canvas) []string) *Reader {
	return &Reader{title: title, draw: draw, More: []Key{Back(), {Press: "enter", Do: Pop}}}
}

// Show is a Reader for a document, whose title goes into the title line.
func Show(doc document.Document) *Reader {
	title := doc.Title
	doc.Title = ""
	return NewReader(title, func(c Canvas) []string { return doc.Lines(c.Look, c.Width) })
}

// ShowError is a Reader for an error.
func ShowError(title string, err error) *Reader {
	return NewReader(title, func(c Canvas) []string { return Problem(c, err) })
}

// Title implements Screen.
func (r *Reader) Title() string { return r.title }

// Update implements Screen.
func (r *Reader) Update(tea.Msg) Next { return Stay() }

// Keys implements Screen.
func (r *Reader) Keys() []Key { return append(r.scroll.Keys(), r.More...) }

// View implements Screen.
func (r *Reader) View(c Canvas) []string {
	if c != r.canvas {
		r.canvas, r.lines = c, r.draw(c)
	}
	return r.scroll.View(c, r.lines)
}
