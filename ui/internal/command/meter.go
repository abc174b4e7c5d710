package command

import (
	"fmt"
	"io"
	"os"
	"strings"
	"sync"
	"time"

	"github.com/charmbracelet/x/term"

	"example.com/xpscal/sessions"
)

const (
	// quietStart keeps quick work silent.
	quietStart = time.Second
	// A terminal's line is rewritten in place. A file or a pipe gets new lines, so fewer.
	terminalPace = 200 * time.Millisecond
	filePace     = 5 * time.Second
)

var workWords = map[sessions.Work]string{
	sessions.Reading:   "reading log",
	sessions.Verifying: "verifying log",
	sessions.Importing: "importing check",
}

// meter shows how far long work has come.
type meter struct {
	mu sync.Mutex
	// due is when the next line is shown. It is zero until there is any work.
	due time.Time
	// standing is the width of the line that is on the terminal.
	standing int
}

func (m *meter) show(out io.Writer, progress sessions.Progress) {
	m.mu.Lock()
	defer m.mu.Unlock()
	now := time.Now()
	if m.due.IsZero() {
		m.due = now.Add(quietStart)
	}
	if progress.Total == 0 || now.Before(m.due) {
		return
	}
	line := fmt.Sprintf("xpscal: %s %d of %d (Ctrl-C stops)", workWords[progress.Work], progress.Done+1, progress.Total)
	if !isTerminal(out) {
		fmt.Fprintln(out, line)
		m.due = now.Add(filePace)
		return
	}
	fmt.Fprintf(out, "\r%-*s", m.standing, line)
	m.standing = max(m.standing, len(line))
	m.due = now.Add(terminalPace)
}

// clear takes the line off the terminal, before something else is printed.
func (m *meter) clear(out io.Writer) {
	m.mu.Lock()
	defer m.mu.Unlock()
	if m.standing > 0 {
		fmt.Fprint(out, "\r"+strings.Repeat(" ", m.standing)+"\r")
		m.standing = 0
	}
}

func isTerminal(out io.Writer) bool {
	file, ok := out.(*os.File)
	return ok && term.IsTerminal(file.Fd())
}
