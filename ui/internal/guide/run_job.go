package guide

import (
	"context"
	"errors"
	"time"

	tea "github.com/charmbracelet/bubbletea"

	"example.com/xpscal/sessions"
	"example.com/xpscal/ui/internal/kit"
	"example.com/xpscal/ui/internal/look"
)

// framePeriod paces a growing peak, to keep the bytes down on a slow link.
const framePeriod = 125 * time.Millisecond

// job is work of the session that runs outside the loop, which goes on drawing
// and taking keys. The session does one thing at a time, so all else waits for it.
type job struct {
	stop context.CancelFunc
	// then is what the operator stopped it for.
	then func() kit.Next
	// waiting is to be written to the log when it ends.
	waiting []func() error
}

func (j *job) runWaiting() error {
	var faults []error
	for _, write := range j.waiting {
		faults = append(faults, write())
	}
	j.waiting = nil
	return errors.Join(faults...)
}

type (
	changedMsg struct{ from *run }
	idleMsg    struct {
		from *run
		err  error
	}
)

func (r *run) busy() bool { return r.job != nil }

// changedCmd wakes the loop when there is something new to draw, and at no other time.
func (r *run) changedCmd() tea.Cmd {
	changed := r.session.Changed()
	return func() tea.Msg {
		time.Sleep(framePeriod)
		select {
		case <-changed:
			return changedMsg{from: r}
		case <-r.ctx.Done():
			return nil
		}
	}
}

func (r *run) work(do func(context.Context) error) kit.Next {
	ctx, stop := context.WithCancel(r.ctx)
	r.job = &job{stop: stop}
	r.err = nil
	r.page = r.scanPage()
	return kit.Await(func() tea.Msg { return idleMsg{from: r, err: do(ctx)} })
}

func (r *run) acquire() kit.Next { return r.work(r.session.Acquire) }

// whenIdle stops any scan before it acts. If the scan has finished meanwhile, the
// key was meant for a step that is gone, and does nothing.
func (r *run) whenIdle(do func() kit.Next) func() kit.Next {
	return func() kit.Next {
		if !r.busy() {
			return do()
		}
		meantFor := r.session.State().Step()
		r.job.then = func() kit.Next {
			if r.session.State().Step() != meantFor {
				return r.proceed()
			}
			return do()
		}
		r.job.stop()
		return kit.Stay()
	}
}

// between writes to the log without costing a scan: at once, or when the scan
// under way has ended. Watching a folder can be broken off and taken up again.
func (r *run) between(write func() error) kit.Next {
	if !r.busy() {
		r.err = write()
		r.shown = r.session.State().Seq
		return kit.Stay()
	}
	r.job.waiting = append(r.job.waiting, write)
	if r.watchesFolder() && r.job.then == nil {
		r.job.then = r.proceed
		r.job.stop()
	}
	return kit.Stay()
}

// idle follows the end of a job.
func (r *run) idle(jobErr error) kit.Next {
	ended := r.job
	ended.stop()
	r.job = nil
	writeErr := ended.runWaiting()
	next := r.show()
	switch {
	case r.isRefusedExport(jobErr) && ended.then == nil && writeErr == nil:
		// The news says why. The operator may be across the room, exporting a better one.
		r.called = r.callNow()
		next = r.proceed().Then(kit.Ring())
	case !errors.Is(jobErr, context.Canceled):
		r.err = jobErr
		r.called = r.callNow()
		next = next.Then(kit.Ring())
	case ended.then == nil:
		r.tell(look.Caution, "Stopped. An unfinished scan is never used.")
	default:
		next = next.Then(ended.then())
	}
	r.err = errors.Join(r.err, writeErr)
	return next
}

// isRefusedExport reports whether a job ended only because a file could not serve its step.
func (r *run) isRefusedExport(err error) bool {
	isRefusal := errors.Is(err, sessions.ErrNoResult) && !errors.Is(err, sessions.ErrNotSaved)
	return isRefusal && r.watchesFolder() && r.session.State().Step().Kind == sessions.StepScan
}

// call is what an operator who exports scans is wanted for.
type call struct {
	step     sessions.Step
	troubles int
}

func (r *run) callNow() call {
	now := call{step: r.session.State().Step()}
	for _, delivery := range r.session.Inbox() {
		if delivery.NeedsOperator() {
			now.troubles++
		}
	}
	return now
}

// ringForFolder rings when the next scan is wanted, or a file cannot be used. The
// job goes on watching through both.
func (r *run) ringForFolder() kit.Next {
	if !r.busy() || !r.watchesFolder() {
		return kit.Stay()
	}
	before := r.called
	r.called = r.callNow()
	if r.called.step != before.step || r.called.troubles > before.troubles {
		return kit.Ring()
	}
	return kit.Stay()
}
