package guide

import (
	"context"
	"errors"
	"slices"
	"strings"

	tea "github.com/charmbracelet/bubbletea"

	"example.com/xpscal/sessions"
	"example.com/xpscal/ui/internal/describe"
	"example.com/xpscal/ui/internal/kit"
	"example.com/xpscal/ui/internal/look"
)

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
	notice messages
	// job is nil unless the instrument or the folder is at work.
	job *job
	// called is what the bell last rang for, while a folder is watched.
	called call

	// origin is the last file picked, and typing is true once a position was typed instead.
	origin string
	typing bool
}

// outOfDate is no line of any log.
const outOfDate = -1

// page is the body of one step.
type page struct {
	heading string
	// why is the answer to "?".
	why  string
	body kit.Screen
}

func newRun(guide *Guide, session *sessions.Session) *run {
	ctx, cancel := context.WithCancel(context.Background())
	r := &run{guide: guide, session: session, ctx: ctx, close: cancel, origin: "."}
	if notice := session.Notice(); notice != "" {
		r.tell(look.Caution, notice)
	}
	return r
}

// tell puts a notice on the page, in place of any other.
func (r *run) tell(tone look.Tone, text string) { r.notice = messages{{Tone: tone, Text: text}} }

// explains is a key that people press out of habit. It does nothing but say what to press.
func (r *run) explains(press, text string) kit.Key {
	return kit.Key{Press: press, Do: kit.Act(func() { r.tell(look.Caution, text) })}
}

func (r *run) Title() string { return describe.Setup(r.session.State().Setup) }

func (r *run) WindowTitle() string {
	doing := r.page.heading
	if doing == "" {
		doing = r.scanView().windowTitle()
	}
	if r.err != nil && !r.busy() {
		doing = "Stopped · " + where(r.session.State().Step())
	}
	return simulatedTitle(r.session.State(), doing+" · "+r.session.State().Setup.Name)
}

func (r *run) Start() kit.Next {
	r.guide.Last = r.session
	r.useMover()
	r.called = r.callNow()
	return kit.Await(r.changedCmd()).Then(r.wait())
}

// Returned follows up what a form or a picker did to the session.
func (r *run) Returned() kit.Next {
	state := r.session.State()
	// A key that opens a form breaks off the watching of a folder.
	brokenOff := r.watchesFolder() && state.Step().Kind == sessions.StepScan && r.err == nil
	if r.busy() || state.Seq == r.shown && !brokenOff {
		return kit.Stay()
	}
	r.err = nil
	r.notice = nil
	return r.proceed()
}

func (r *run) Close() {
	r.close()
	if r.job != nil {
		if err := r.job.runWaiting(); err != nil {
			r.guide.unsaved = err
		}
	}
	r.session.Close()
}

func (r *run) watchesFolder() bool { return r.session.State().Link.Feed == sessions.FeedExports }

func (r *run) Update(msg tea.Msg) kit.Next {
	switch msg := msg.(type) {
	case changedMsg:
		if msg.from == r {
			r.follow()
			return kit.Await(r.changedCmd()).Then(r.ringForFolder())
		}
	case idleMsg:
		if msg.from == r {
			return r.idle(msg.err)
		}
	}
	return r.page.body.Update(msg)
}

// show builds the page of the current step.
func (r *run) show() kit.Next {
	r.follow()
	state := r.session.State()
	r.shown = state.Seq
	r.page = r.pageFor(state)
	if starter, ok := r.page.body.(kit.Starter); ok {
		return starter.Start()
	}
	return kit.Stay()
}

// proceed is show, but it starts a scan that needs nothing from the operator.
func (r *run) proceed() kit.Next {
	r.follow()
	state := r.session.State()
	isScanning := state.Step().Kind == sessions.StepScan && state.Link.Feed != sessions.FeedManual
	if isScanning && r.session.LeftOut() == nil || r.isMoversTurn(state) {
		return r.acquire()
	}
	return r.show()
}

// wait is show for an operator who has just come to a step: a scan waits for a
// key, since the foil may have been moved. Watching a folder scans nothing, and begins.
func (r *run) wait() kit.Next {
	if r.watchesFolder() {
		return r.proceed()
	}
	return r.show()
}

// closeAfter closes a question, and shows where its action has led or why it failed.
func (r *run) closeAfter(err error) kit.Next {
	next := r.wait()
	r.err = err
	return kit.Pop().Then(next)
}

// after moves on from an action, or stays and shows why it failed.
func (r *run) after(err error) kit.Next {
	r.err = err
	r.notice = nil
	if err != nil {
		return kit.Stay()
	}
	return r.proceed()
}

// answer is the action that replies to the current step.
func (r *run) answer(reply sessions.Reply) func() kit.Next {
	return r.whenIdle(func() kit.Next { return r.after(r.session.Answer(sessions.Answer{Reply: reply})) })
}

// reply is the key that answers the current step.
func (r *run) reply(press, help string, reply sessions.Reply) kit.Key {
	return kit.Key{Press: press, Help: help, Do: r.answer(reply)}
}

func (r *run) Keys() []kit.Key {
	state := r.session.State()
	keys := slices.DeleteFunc(r.page.body.Keys(), func(key kit.Key) bool { return key.Press == "" })
	if !slices.ContainsFunc(keys, func(key kit.Key) bool { return key.Press == "esc" }) {
		keys = append(keys, r.backKey(state))
	}
	why := kit.Key{Press: "?", Help: "why", Do: func() kit.Next { return kit.Push(r.whyScreen()) }}
	// Letters belong to the text that is being typed.
	if form, ok := r.page.body.(interface{ Typing() bool }); ok && form.Typing() {
		return append(keys, why)
	}
	if r.watchesFolder() {
		keys = append(keys, r.inboxKey())
	}
	quit := kit.Key{Press: "q", Do: kit.Pop}
	if state.Outcome == "" {
		quit.Help = "save and quit"
		keys = append(keys, r.noteKey(state), r.handoverKey(state))
	}
	return append(keys, scansKey(state), flowchartKey(state), why, quit)
}

func (r *run) Header(c kit.Canvas) (status, below string) {
	return header(c, r.session.State(), r.session.Live())
}

func header(c kit.Canvas, state sessions.State, live sessions.Live) (status, below string) {
	var parts []string
	if state.Header.Simulated {
		parts = append(parts, c.Paint(look.Simulated, "SIMULATED"))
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

func heading(c kit.Canvas, text string, step sessions.Step) string {
	return c.Paint(look.Strong, text) + c.Paint(look.Faint, " ("+step.Clause()+")")
}

func (r *run) View(c kit.Canvas) []string {
	top := []string{r.groupLine(c)}
	if r.page.heading != "" {
		top = append(top, heading(c, r.page.heading, r.session.State().Step()))
	}
	if r.err != nil {
		top = append(top, kit.Problem(c, errors.New(describe.Sentence(r.err.Error())))...)
	}
	top = append(top, r.notice.lines(c)...)
	c.Height -= len(top)
	return append(top, r.page.body.View(c)...)
}
