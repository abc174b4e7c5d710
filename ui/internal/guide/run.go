package guide

import (
	"context"
	"errors"
	"slices"
	"strings"
	"time"

	tea "github.com/charmbracelet/bubbletea"

	"example.com/xpscal/sessions"
	"example.com/xpscal/ui/internal/describe"
	"example.com/xpscal/ui/internal/kit"
	"example.com/xpscal/ui/internal/look"
)

// framePeriod paces a growing peak, to keep the bytes down on a slow link.
const framePeriod = 125 * time.Millisecond

// run is the screen of an open session. It shows one page for each step.
type run struct {
	guide   *Guide
	session *sessions.Session
	ctx     context.Context
	close   context.CancelFunc

	page page
	// shown is the line of the log that the page was built for.
	shown int
	// err and notice stand on the page until the operator does something.
	err    error
	notice string

	// stop is set while the instrument is at work; then is what follows that.
	stop context.CancelFunc
	then func() kit.Next
	// origin is the last file picked, and typing is true once a position was typed instead.
	origin string
	typing bool
}

// page is the body of one step.
type page struct {
	heading string
	// why is the answer to "?".
	why  string
	body kit.Screen
}

type (
	changedMsg struct{ from *run }
	idleMsg    struct {
		from *run
		err  error
	}
)

func newRun(guide *Guide, session *sessions.Session) *run {
	ctx, cancel := context.WithCancel(context.Background())
	return &run{guide: guide, session: session, ctx: ctx, close: cancel, notice: session.Notice(), origin: "."}
}

func (r *run) Title() string { return describe.Setup(r.session.State().Setup) }

func (r *run) Start() kit.Next {
	r.guide.Last = r.session
	// A resumed scan waits for a key: the foil may have been moved meanwhile.
	return kit.Await(r.watchCmd()).Then(r.show(r.session.State().Link.Feed == sessions.FeedExports))
}

// Returned follows up what a form or a picker did to the session.
func (r *run) Returned() kit.Next {
	switch state := r.session.State(); {
	case r.busy():
		return kit.Stay()
	case state.Seq == r.shown && state.Link.Feed != sessions.FeedExports:
		return kit.Stay()
	}
	r.err = nil
	return r.show(true)
}

func (r *run) Close() {
	r.close()
	r.session.Close()
}

func (r *run) busy() bool { return r.stop != nil }

// watchCmd wakes the loop when there is something new to draw, and at no other time.
func (r *run) watchCmd() tea.Cmd {
	return func() tea.Msg {
		time.Sleep(framePeriod)
		select {
		case <-r.session.Changed():
			return changedMsg{r}
		case <-r.ctx.Done():
			return nil
		}
	}
}

// work runs outside the loop, which goes on drawing and taking keys.
func (r *run) work(do func(context.Context) error) kit.Next {
	ctx, stop := context.WithCancel(r.ctx)
	r.stop, r.err, r.page = stop, nil, r.scanPage()
	return kit.Await(func() tea.Msg { return idleMsg{r, do(ctx)} })
}

func (r *run) acquire() kit.Next { return r.work(r.session.Acquire) }

// whenIdle stops any scan first, because the session does one thing at a time.
func (r *run) whenIdle(do func() kit.Next) func() kit.Next {
	return func() kit.Next {
		if !r.busy() {
			return do()
		}
		r.then = do
		r.stop()
		return kit.Stay()
	}
}

func (r *run) Update(msg tea.Msg) kit.Next {
	switch msg := msg.(type) {
	case changedMsg:
		if msg.from == r {
			return kit.Await(r.watchCmd())
		}
	case idleMsg:
		if msg.from == r {
			return r.idle(msg.err)
		}
	}
	return r.page.body.Update(msg)
}

func (r *run) idle(err error) kit.Next {
	r.stop()
	then := r.then
	r.stop, r.then, r.err = nil, nil, err
	if errors.Is(err, context.Canceled) {
		if r.err = nil; then == nil {
			r.notice = "Stopped. An unfinished scan is never used."
		}
	}
	next := r.show(false)
	if then != nil && r.session.State().Step().Kind == sessions.StepScan {
		return next.Then(then())
	}
	return next
}

// show builds the page of the current step. With proceed it starts a scan that
// needs nothing from the operator.
func (r *run) show(proceed bool) kit.Next {
	state := r.session.State()
	r.shown = state.Seq
	if proceed && state.Step().Kind == sessions.StepScan && state.Link.Feed != sessions.FeedManual {
		return r.acquire()
	}
	r.page = r.pageFor(state)
	if countdown, ok := r.page.body.(*pairBody); ok {
		return countdown.tick()
	}
	return kit.Stay()
}

// after moves on from an action, or stays and shows why it failed.
func (r *run) after(err error) kit.Next {
	if r.err, r.notice = err, ""; err != nil {
		return kit.Stay()
	}
	return r.show(true)
}

// reply is the key that answers the current step.
func (r *run) reply(press, help string, reply sessions.Reply) kit.Key {
	return kit.Key{Press: press, Help: help, Do: r.whenIdle(func() kit.Next {
		return r.after(r.session.Answer(sessions.Answer{Reply: reply}))
	})}
}

func (r *run) Keys() []kit.Key {
	state := r.session.State()
	keys := slices.DeleteFunc(r.page.body.Keys(), func(key kit.Key) bool { return key.Press == "" })
	if slices.ContainsFunc(state.Scans, viewable) {
		keys = append(keys, kit.Key{Press: "v", Help: "view scans", Do: func() kit.Next { return kit.Push(r.scanList()) }})
	}
	quit := "save and quit"
	if state.Outcome != "" {
		quit = ""
	}
	return append(keys,
		kit.Key{Press: "f", Help: "flowchart", Do: func() kit.Next { return kit.Push(flowchart(state.Step().Clause())) }},
		kit.Key{Press: "?", Help: "why", Do: func() kit.Next { return kit.Push(r.whyScreen()) }},
		kit.Key{Press: "q", Help: quit, Do: kit.Pop})
}

func (r *run) whyScreen() kit.Screen {
	current := r.page
	return kit.NewReader("Why this step ("+r.session.State().Step().Clause()+")", func(c kit.Canvas) (lines []string) {
		for paragraph := range strings.SplitSeq(current.why, "\n") {
			lines = append(append(lines, c.Wrap(look.Plain, paragraph, min(c.Width, 100))...), "")
		}
		return append(lines, c.Paint(look.Faint, "Clause numbers are those of "+sessions.Standard+"."))
	})
}

func (r *run) Header(c kit.Canvas) (status, below string) {
	state, live := r.session.State(), r.session.Live()
	var parts []string
	if state.Header.Simulated {
		parts = append(parts, c.Paint(look.Caution, "SIMULATED"))
	}
	switch {
	case state.Link.Feed == sessions.FeedManual || state.HasKnobs():
	case live.Connected:
		parts = append(parts, c.Paint(look.Good, "● connected"))
	default:
		parts = append(parts, c.Paint(look.Faint, "○ not connected"))
	}
	if live.Pressure != nil {
		parts = append(parts, c.Text(live.Pressure.String()))
	}
	return strings.Join(parts, "  "), stages(c.Look, state)
}

func (r *run) View(c kit.Canvas) []string {
	top := []string{""}
	if r.page.heading != "" {
		top = append(top, c.Paint(look.Strong, r.page.heading)+c.Paint(look.Faint, " ("+r.session.State().Step().Clause()+")"))
	}
	if r.err != nil {
		top = append(top, kit.Problem(c, errors.New(describe.Sentence(r.err.Error())))...)
	} else if r.notice != "" {
		top = append(top, c.Hang(c.Paint(look.Caution, "! "), look.Caution, r.notice, c.Width)...)
	}
	c.Height -= len(top)
	return append(top, r.page.body.View(c)...)
}
