// Package kit is what every screen is built from: the contract, the stack that
// holds screens, and the form, menu and reader that most of them use.
package kit

import (
	"strings"

	tea "github.com/charmbracelet/bubbletea"

	"example.com/xpscal/ui/internal/look"
)

// Screen is one page of the program.
type Screen interface {
	// Title says where the operator is. It follows the program's name.
	Title() string
	// Keys lists the keys that work now. The footer is drawn from it.
	Keys() []Key
	// Update takes keys that no Key claimed while the screen is on top, and
	// every other message wherever it is in the stack.
	Update(msg tea.Msg) Next
	// View draws the body as painted lines that fit the canvas.
	View(c Canvas) []string
}

// Starter is a Screen with work to do when it opens.
type Starter interface{ Start() Next }

// Returner is a Screen that wants to know when it is on top again.
type Returner interface{ Returned() Next }

// Coverer is a Screen that wants to know when another opens over it.
type Coverer interface{ Covered() }

// Closer is a Screen that holds something to release when it leaves the stack
// or the program ends.
type Closer interface{ Close() }

// Header is a Screen that fills the right of the title line and the line below.
type Header interface {
	Header(c Canvas) (status, below string)
}

// Canvas is the room that a screen has for its body.
type Canvas struct {
	look.Look
	Width, Height int
}

// Key binds keys to an action and carries its own help, so that the footer
// cannot drift from what the keys do.
type Key struct {
	// Press holds Bubble Tea's key names, separated by spaces: "up k".
	Press string
	// Label stands for Press in the footer, when it is not the first name.
	Label string
	// Help says what the key does. A key without it is left out of the footer.
	Help string
	Do   func() Next
}

// Act adapts an action that stays on the screen.
func Act(do func()) func() Next {
	return func() Next {
		do()
		return Stay()
	}
}

// Back is the key that closes a screen.
func Back() Key { return Key{Press: "esc q", Help: "back", Do: Pop} }

func (k Key) matches(msg tea.KeyMsg) bool {
	name := msg.String()
	if name == " " {
		name = "space"
	}
	for press := range strings.FieldsSeq(k.Press) {
		if press == name {
			return true
		}
	}
	return false
}

func (k Key) label() string {
	if k.Label != "" {
		return k.Label
	}
	first, _, _ := strings.Cut(k.Press, " ")
	return first
}

// Next is what follows a key or a message. The stack changes at once, so that a
// key typed ahead reaches the screen that it was meant for.
type Next struct {
	close int
	open  Screen
	cmd   tea.Cmd
	ring  bool
}

// Stay leaves everything as it is.
func Stay() Next { return Next{} }

// Await starts slow work, whose message comes back through Update.
func Await(cmd tea.Cmd) Next { return Next{cmd: cmd} }

// Push opens a screen over the current one.
func Push(screen Screen) Next { return Next{open: screen} }

// Replace closes the current screen and opens another in its place.
func Replace(screen Screen) Next { return Next{close: 1, open: screen} }

// Pop closes the current screen. Closing the last one ends the program.
func Pop() Next { return Next{close: 1} }

// Then does next once this move is made: Pop().Then(Pop()) closes two screens.
// The first move must not open a screen.
func (n Next) Then(next Next) Next {
	return Next{
		close: n.close + next.close,
		open:  next.open,
		cmd:   tea.Batch(n.cmd, next.cmd),
		ring:  n.ring || next.ring,
	}
}

// Bar draws a progress bar of the given width.
func Bar(l look.Look, fraction float64, width int) string {
	full := 0
	if fraction > 0 {
		full = int(min(fraction, 1) * float64(width))
	}
	return l.Paint(look.Accent, strings.Repeat("█", full)) + l.Paint(look.Faint, strings.Repeat("░", width-full))
}

// Problem draws an error for the operator.
func Problem(c Canvas, err error) []string {
	var lines []string
	for line := range strings.SplitSeq(err.Error(), "\n") {
		lines = append(lines, c.Hang(c.Paint(look.Bad, "✗ "), look.Bad, line, c.Width)...)
	}
	return lines
}

// Paste returns the text of a paste, with "\n" between its lines.
func Paste(msg tea.Msg) (text string, ok bool) {
	key, ok := msg.(tea.KeyMsg)
	if !ok || !key.Paste {
		return "", false
	}
	return strings.NewReplacer("\r\n", "\n", "\r", "\n").Replace(string(key.Runes)), true
}
