package kit

import (
	"fmt"
	"slices"
	"strings"

	tea "github.com/charmbracelet/bubbletea"

	"example.com/xpscal/ui/internal/look"
)

// The smallest terminal that the screens are laid out for.
const (
	MinWidth  = 80
	MinHeight = 24
)

// stack is the Bubble Tea model: the open screens, the last one on top.
type stack struct {
	look          look.Look
	screens       []Screen
	width, height int
	signals       signals
	// overflow pages through a body that is too long for the window.
	overflow overflow
}

func (s *stack) top() Screen { return s.screens[len(s.screens)-1] }

func (s *stack) Init() tea.Cmd {
	first := s.top()
	s.screens = nil
	defer s.retitle()
	return s.follow(Push(first))
}

func (s *stack) Update(msg tea.Msg) (tea.Model, tea.Cmd) {
	defer s.retitle()
	return s, s.update(msg)
}

func (s *stack) retitle() {
	if len(s.screens) == 0 || s.look.NoTitle {
		return
	}
	for _, screen := range slices.Backward(s.screens) {
		if titler, ok := screen.(WindowTitler); ok {
			s.signals.setTitle(titler.WindowTitle() + " · xpscal")
			return
		}
	}
	s.signals.setTitle("xpscal")
}

func (s *stack) update(msg tea.Msg) tea.Cmd {
	if len(s.screens) == 0 {
		return nil
	}
	switch msg := msg.(type) {
	case tea.WindowSizeMsg:
		s.width = msg.Width
		s.height = msg.Height
		return nil
	case tea.KeyMsg:
		return s.keys(msg)
	}
	var cmds []tea.Cmd
	for depth, screen := range slices.Clone(s.screens) {
		next := screen.Update(msg)
		if next.close > 0 || next.open != nil {
			// A move is relative to the screen that asks for it.
			next.close += len(s.screens) - 1 - depth
			return tea.Batch(append(cmds, s.follow(next))...)
		}
		cmds = append(cmds, s.follow(next))
	}
	return tea.Batch(cmds...)
}

// keys splits letters that arrived in one read, as they do over a slow link.
func (s *stack) keys(msg tea.KeyMsg) tea.Cmd {
	if msg.Type == tea.KeyEsc && msg.Alt {
		return s.each(tea.KeyMsg{Type: tea.KeyEsc}, tea.KeyMsg{Type: tea.KeyEsc})
	}
	if msg.Type != tea.KeyRunes || msg.Paste || msg.Alt {
		return s.key(msg)
	}
	var letters []tea.KeyMsg
	for _, char := range msg.Runes {
		letters = append(letters, tea.KeyMsg{Type: tea.KeyRunes, Runes: []rune{char}})
	}
	return s.each(letters...)
}

func (s *stack) each(keys ...tea.KeyMsg) tea.Cmd {
	var cmds []tea.Cmd
	for _, key := range keys {
		if len(s.screens) > 0 {
			cmds = append(cmds, s.key(key))
		}
	}
	return tea.Batch(cmds...)
}

func (s *stack) key(msg tea.KeyMsg) tea.Cmd {
	if msg.Type == tea.KeyCtrlC {
		return tea.Quit
	}
	if msg.Type == tea.KeyCtrlG {
		s.look.NoBell = !s.look.NoBell
		return s.follow(Ring())
	}
	if s.tooSmall() || s.overflow.turn(msg) {
		return nil
	}
	for _, key := range s.top().Keys() {
		if key.Do != nil && key.matches(msg) {
			return s.follow(key.Do())
		}
	}
	return s.follow(s.top().Update(msg))
}

func (s *stack) follow(next Next) tea.Cmd {
	if next.ring && !s.look.NoBell {
		s.signals.send(bell)
	}
	s.close(next.close)
	switch {
	case next.open != nil:
		s.cover()
		s.screens = append(s.screens, next.open)
		if starter, ok := next.open.(Starter); ok {
			return tea.Batch(next.cmd, s.follow(starter.Start()))
		}
	case len(s.screens) == 0:
		return tea.Quit
	case next.close > 0:
		if returner, ok := s.top().(Returner); ok {
			return tea.Batch(next.cmd, s.follow(returner.Returned()))
		}
	}
	return next.cmd
}

func (s *stack) cover() {
	if len(s.screens) == 0 {
		return
	}
	if coverer, ok := s.top().(Coverer); ok {
		coverer.Covered()
	}
}

func (s *stack) close(count int) {
	for range min(count, len(s.screens)) {
		if closer, ok := s.top().(Closer); ok {
			closer.Close()
		}
		s.screens = s.screens[:len(s.screens)-1]
	}
}

func (s *stack) tooSmall() bool { return s.width > 0 && (s.width < MinWidth || s.height < MinHeight) }

func (s *stack) View() string {
	if len(s.screens) == 0 {
		return ""
	}
	if s.tooSmall() {
		text := fmt.Sprintf("Please make this window at least %d × %d. It is %d × %d now. "+
			"Any scan goes on; Ctrl-C saves and quits.",
			MinWidth, MinHeight, s.width, s.height)
		return strings.Join(s.look.Wrap(look.Plain, text, s.width), "\n")
	}
	// A serial console reports no size.
	width, height := max(s.width, MinWidth)-2, max(s.height, MinHeight)
	footer := s.footer(width)
	canvas := Canvas{Look: s.look, Width: width, Height: height - 2 - len(footer)}
	body := make([]string, canvas.Height)
	copy(body, s.overflow.view(canvas, s.top().View(canvas)))
	var view strings.Builder
	for i, line := range append(append(s.header(canvas), body...), footer...) {
		if i > 0 {
			view.WriteByte('\n')
		}
		view.WriteString(" " + s.look.Clip(line, width))
	}
	return view.String()
}

func (s *stack) header(c Canvas) []string {
	var status, below string
	if header, ok := s.top().(Header); ok {
		status, below = header.Header(c)
	}
	title := c.Paint(look.Accent, "xpscal")
	if text := s.top().Title(); text != "" {
		title += c.Text(" · " + text)
	}
	room := c.Width - look.Width(status)
	return []string{look.Pad(c.Clip(title, room-1), room) + status, below}
}

func (s *stack) footer(width int) []string {
	lines, dot := []string{""}, s.look.Paint(look.Faint, " · ")
	for _, key := range s.top().Keys() {
		if key.Help == "" {
			continue
		}
		item := s.look.Paint(look.Strong, key.label()) + " " + s.look.Text(key.Help)
		switch last := &lines[len(lines)-1]; {
		case *last == "":
			*last = item
		case look.Width(*last+dot+item) <= width:
			*last += dot + item
		default:
			lines = append(lines, item)
		}
	}
	return lines
}
