// Package command is what every command shares: its streams, the global flags
// and the meaning of the exit status.
package command

import (
	"bufio"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"strings"
	"sync"
	"sync/atomic"
	"time"

	"github.com/charmbracelet/x/term"

	"example.com/xpscal/ui/internal/document"
	"example.com/xpscal/ui/internal/kit"
	"example.com/xpscal/ui/internal/look"
)

// ErrVerdict ends a command that did its work and printed a bad verdict. It
// gives exit status 1 and no message; every other error gives 2.
var ErrVerdict = errors.New("a verdict is bad")

// ErrNoTerminal means that the screens cannot be shown.
var ErrNoTerminal = errors.New("the screens need a terminal (over SSH, use ssh -t); xpscal --help lists what works without one")

// Env is a command's surroundings. The flags are in it by the time a command runs.
type Env struct {
	Stdout, Stderr io.Writer
	JSON           bool
	// DataDir is where setups and logs live. It may not exist yet.
	DataDir string
	// DataNamed is true when DataDir was asked for, and is not the default.
	DataNamed bool
	// Operator is the name that is offered for the log.
	Operator string
	Look     look.Look
	// Width is that of the terminal, or a fixed one for a pipe.
	Width int
	Now   func() time.Time
	// ClockIsRight answers a query about the clock in advance.
	ClockIsRight bool
	// Unattended is true when nobody is there to answer a question.
	Unattended bool
	// Interrupted is closed once Ctrl-C has been pressed.
	Interrupted <-chan struct{}

	meter  meter
	safety safety
	// onScreens is true while the screens have the terminal.
	onScreens atomic.Bool
	// clockQueries holds the queries that the screens have shown.
	clockQueries sync.Map
}

// Emit prints a result: as one JSON object under --json, otherwise as doc.
func Emit[Result any](env *Env, result Result, doc document.Document) error {
	env.meter.clear(env.Stderr)
	if !env.JSON {
		_, err := io.WriteString(env.Stdout, doc.Text(env.Look, env.Width))
		return err
	}
	encoder := json.NewEncoder(env.Stdout)
	encoder.SetIndent("", "  ")
	return encoder.Encode(result)
}

// Judge turns a verdict into a command's error.
func Judge(good bool) error {
	if good {
		return nil
	}
	return ErrVerdict
}

// Notice prints a message on standard error. It gives up on a terminal that
// has stopped reading, so that the program can still end.
func (e *Env) Notice(text string) {
	lines := strings.Split(text, "\n")
	for i := range lines {
		lines[i] = e.Look.Text(lines[i])
	}
	written := make(chan struct{})
	go func() {
		e.meter.clear(e.Stderr)
		fmt.Fprintln(e.Stderr, "xpscal: "+strings.Join(lines, "\n"))
		close(written)
	}()
	select {
	case <-written:
	case <-time.After(500 * time.Millisecond):
	}
}

// ReadLine waits for a line from the keyboard, or for Ctrl-C.
func (e *Env) ReadLine() (string, error) {
	typed := make(chan string, 1)
	go func() {
		// The end of the input counts as an empty line.
		line, _ := bufio.NewReader(os.Stdin).ReadString('\n')
		typed <- strings.TrimSpace(line)
	}()
	select {
	case line := <-typed:
		return line, nil
	case <-e.Interrupted:
		return "", context.Canceled
	}
}

// HasTerminal reports whether screens can be shown.
func HasTerminal() bool { return term.IsTerminal(os.Stdin.Fd()) && term.IsTerminal(os.Stdout.Fd()) }

// Open runs the screens, starting from the one given.
func (e *Env) Open(ctx context.Context, first kit.Screen) error {
	if !HasTerminal() {
		return ErrNoTerminal
	}
	e.meter.clear(e.Stderr)
	e.onScreens.Store(true)
	defer e.onScreens.Store(false)
	return kit.Run(ctx, e.Look, first)
}
