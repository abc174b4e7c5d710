package kit

import (
	"io"

	"example.com/xpscal/ui/internal/look"
)

const (
	bell         = "\a"
	saveTitle    = "\x1b[22;2t"
	restoreTitle = "\x1b[23;2t"
)

// WindowTitler is a Screen with something to say in the window's title, such as
// what a session is waiting for. It is said while other screens cover it, too.
type WindowTitler interface{ WindowTitle() string }

// Ring rings the bell, unless the operator has turned it off.
func Ring() Next { return Next{ring: true} }

// signals reach an operator who is not looking at the screen.
type signals struct {
	// terminal is nil in tests.
	terminal io.Writer
	title    string
}

func (s *signals) send(codes string) {
	if s.terminal != nil {
		// The spool takes every write.
		_, _ = io.WriteString(s.terminal, codes)
	}
}

// setTitle uses ASCII, since terminals differ in how they decode a title.
func (s *signals) setTitle(title string) {
	title = look.Look{ASCII: true}.Text(title)
	if title == s.title {
		return
	}
	if s.title == "" {
		s.send(saveTitle)
	}
	s.title = title
	s.send("\x1b]2;" + title + "\x1b\\")
}

// restoreTitle first clears the title, for terminals that cannot save one.
func (s *signals) restoreTitle() {
	if s.title != "" {
		s.send("\x1b]2;\x1b\\" + restoreTitle)
	}
}
