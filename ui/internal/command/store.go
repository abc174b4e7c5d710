package command

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"

	"example.com/xpscal/sessions"
)

// ErrStopped means that Ctrl-C ended long work before it had stored anything.
var ErrStopped = errors.New("stopped by a signal, and nothing was stored")

// Store is the data folder. Its long work shows progress and stops on Ctrl-C,
// and it queries a clock that does not fit the logs.
func (e *Env) Store() *sessions.Store {
	return &sessions.Store{Dir: e.DataDir, Now: e.Now, Watch: e.watch, QueryClock: e.queryClock, Parted: e.safety.parted}
}

// NeedData is for a command that only reads. A mistyped folder, or a share that
// is not mounted, must not pass for a lab with nothing wrong.
func (e *Env) NeedData() error {
	if _, err := os.Stat(e.DataDir); e.DataNamed && errors.Is(err, fs.ErrNotExist) {
		return fmt.Errorf("the data folder %s does not exist; check its name, and that its drive is connected", e.DataDir)
	}
	return nil
}

func (e *Env) watch(progress sessions.Progress) error {
	select {
	case <-e.Interrupted:
		return fmt.Errorf("%w: %w", ErrStopped, context.Canceled)
	default:
	}
	if !e.onScreens.Load() {
		e.meter.show(e.Stderr, progress)
	}
	return nil
}
