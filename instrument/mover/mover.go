// Package mover positions foils through a program of the laboratory's own.
package mover

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"time"

	"example.com/xpscal/calc"
	"example.com/xpscal/instrument"
)

// DefaultTimeout is how long a move may take unless the operator says otherwise.
const DefaultTimeout = 10 * time.Minute

const (
	// grace is how long a program may take to stop its motors once it is told to end.
	grace = 5 * time.Second
	// keptOutput is how many of the program's last bytes an error may quote.
	keptOutput = 300
)

// ErrTimeout means that the program had not ended in time, and was stopped.
var ErrTimeout = errors.New("it was stopped, because it had not ended")

// Program is run with au, ag or cu as its only argument, and without a shell.
// It ends with status 0 once that foil is in position.
type Program struct {
	path    string
	timeout time.Duration
}

// Find looks a program up by its path, or by its name in PATH.
func Find(name string, timeout time.Duration) (*Program, error) {
	if timeout <= 0 {
		return nil, fmt.Errorf("a sample changer needs some time to move, not %s", timeout)
	}
	path, err := exec.LookPath(name)
	if err == nil {
		path, err = filepath.Abs(path)
	}
	if lookup, ok := errors.AsType[*exec.Error](err); ok {
		err = lookup.Err
	}
	if _, absent := os.Stat(name); err != nil && absent == nil && name == filepath.Base(name) {
		err = fmt.Errorf("%w; for the file in this folder, write .%c%s", err, filepath.Separator, name)
	}
	if err != nil && strings.ContainsAny(name, " ;|&$") {
		err = fmt.Errorf("%w; no shell is used, so put a command with arguments into a script", err)
	}
	if err != nil {
		return nil, fmt.Errorf("the sample changer %q cannot be run: %w", name, err)
	}
	return &Program{path: path, timeout: timeout}, nil
}

// Name is the program's full path.
func (p *Program) Name() string { return instrument.Printable(p.path) }

// Move runs the program and waits for it. Cancelling ctx stops it, and returns ctx's error.
func (p *Program) Move(ctx context.Context, foil calc.Metal) error {
	limited, cancel := context.WithTimeout(ctx, p.timeout)
	defer cancel()
	var output tail
	command := exec.CommandContext(limited, p.path, string(foil))
	command.Stdout = &output
	command.Stderr = &output
	command.WaitDelay = grace
	killRest := stopWithChildren(command)
	err := command.Run()
	switch {
	case limited.Err() == nil && (err == nil || errors.Is(err, exec.ErrWaitDelay)):
		// A helper that the program leaves running may keep its output open.
		return nil
	case ctx.Err() != nil:
		killRest()
		return ctx.Err()
	case limited.Err() != nil:
		killRest()
		err = fmt.Errorf("%w after %s", ErrTimeout, p.timeout)
	case errors.Is(err, fs.ErrNotExist):
		err = fmt.Errorf("%w; if the script is there, its first line may name a missing program, or have a Windows line ending", err)
	}
	if said := strings.Join(strings.Fields(string(output)), " "); said != "" {
		err = fmt.Errorf("%w; it said: %s", err, instrument.Printable(strings.ToValidUTF8(said, "")))
	}
	return fmt.Errorf("%s %s: %w", p.Name(), foil, err)
}

// tail keeps the end of what is written to it.
type tail []byte

func (t *tail) Write(data []byte) (int, error) {
	*t = append(*t, data...)
	*t = (*t)[max(len(*t)-keptOutput, 0):]
	return len(data), nil
}
