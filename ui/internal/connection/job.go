package connection

import (
	"context"
	"errors"
	"os"
	"time"

	tea "github.com/charmbracelet/bubbletea"

	"example.com/xpscal/instrument"
	"example.com/xpscal/ui/internal/command"
	"example.com/xpscal/ui/internal/kit"
)

// job is work that runs outside the loop. It must not touch the screen; then
// runs in the loop afterwards, if there was no error.
type job struct {
	doing  string
	then   func() kit.Next
	cancel context.CancelFunc
	done   chan struct{}
	err    error
	// scans is true when it raises voltages, and so must be waited for.
	scans bool
	// seen is true once the loop has heard that it is done.
	seen bool
}

type doneMsg struct{ job *job }

func (s *screen) start(doing string, work func(context.Context) error, then func() kit.Next) kit.Next {
	ctx, cancel := context.WithCancel(context.Background())
	before := s.job
	j := &job{doing: doing, then: then, cancel: cancel, done: make(chan struct{})}
	s.job = j
	s.busy = true
	go func() {
		defer close(j.done)
		defer cancel()
		if before != nil {
			<-before.done // a cancelled test may still hold the port
		}
		j.err = work(ctx)
	}()
	return kit.Await(func() tea.Msg {
		<-j.done
		return doneMsg{j}
	})
}

// cancel stops the job. One that scans stays in view until its hardware is safe.
func (s *screen) cancel() {
	s.job.cancel()
	s.busy = s.job.scans
	s.job.doing = "Stopping, and waiting for the instrument's safe state"
}

func (s *screen) ended(j *job) kit.Next {
	j.seen = true
	isAwaited := s.busy && j == s.job
	if isAwaited {
		s.busy = false
	}
	switch {
	case errors.Is(j.err, instrument.ErrNotSafe):
		s.err = j.err
	case !isAwaited || errors.Is(j.err, context.Canceled):
	case j.err != nil:
		s.err = j.err
	default:
		s.err = nil
		return j.then()
	}
	return kit.Stay()
}

// Close gives a test that is under way the time to leave its hardware safe.
func (s *screen) Close() {
	if s.job == nil {
		return
	}
	s.job.cancel()
	patience := 2 * time.Second
	if s.job.scans {
		patience = 2 * time.Minute
	}
	select {
	case <-s.job.done:
		if !s.job.seen && errors.Is(s.job.err, instrument.ErrNotSafe) {
			// The screens have ended, so there is nowhere else to say it.
			(&command.Env{Stderr: os.Stderr}).Notice(s.job.err.Error())
		}
	case <-time.After(patience):
	}
}
