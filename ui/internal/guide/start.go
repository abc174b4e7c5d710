// Package guide holds the screens that lead an operator through a session.
package guide

import (
	"cmp"
	"context"
	"fmt"

	"example.com/xpscal/instrument/connect"
	"example.com/xpscal/instrument/formats"
	"example.com/xpscal/sessions"
	"example.com/xpscal/ui/internal/command"
	"example.com/xpscal/ui/internal/connection"
	"example.com/xpscal/ui/internal/describe"
	"example.com/xpscal/ui/internal/kit"
)

// Guide opens sessions on the screen.
type Guide struct {
	Env   *command.Env
	Store *sessions.Store
	// Choices are offered first where a step asks, and Files answers for plain files.
	Choices sessions.Choices
	Files   formats.Options
	// Mover is the sample changer, or nil.
	Mover sessions.Mover
	// Last is the latest session that was shown, or nil.
	Last *sessions.Session

	draft *setupFields
	// unsaved is why something could not be logged as the last session closed.
	unsaved error
}

// Start is the first screen on the way into a session. It offers to resume one
// of that kind, and asks for whatever the request and the stored setup lack.
func (g *Guide) Start(request sessions.Request) kit.Screen {
	history := g.history(request)
	if presence, running := history.Running(); running && wouldShare(history, request) {
		return g.offerWatch(history, presence)
	}
	for _, open := range history.Open() {
		if open.Kind == request.Kind && wouldShare(history, request) {
			return g.offerResume(request, history, open)
		}
	}
	return g.Fresh(request)
}

// wouldShare is false for a rehearsal under a real setup's name, which has logs of its own.
func wouldShare(history sessions.History, request sessions.Request) bool {
	return history.Simulated || !connect.Simulated(request.Setup.Connection.Instrument)
}

// history is empty for a new setup. Begin reports a folder that cannot be read.
func (g *Guide) history(request sessions.Request) sessions.History {
	history, _ := g.Store.HistoryFor(request)
	return history
}

// Fresh is Start without the offer to resume.
func (g *Guide) Fresh(request sessions.Request) kit.Screen {
	stored := g.history(request).Setup()
	switch setup := request.Setup; {
	case stored.Name == "" && (setup.Name == "" || setup.Source == "" || setup.Delta == 0):
		return g.setupForm(request)
	case setup.Connection.Instrument == "" && stored.Name == "":
		return g.Connect(request)
	}
	return g.begin(request)
}

// Connect asks where spectra come from, and then begins.
func (g *Guide) Connect(request sessions.Request) kit.Screen {
	return g.connectThen(request, kit.Stay())
}

// connectThen is Connect for a screen that has others below it, to which Esc goes
// back. leave closes those once the session begins.
func (g *Guide) connectThen(request sessions.Request, leave kit.Next) kit.Screen {
	stored, given := g.history(request).Setup(), request.Setup
	if stored.Name != "" {
		given = stored
	}
	current := connection.Choice(cmp.Or(request.Setup.Connection, stored.Connection))
	return connection.Screen(current, given.Settings(), func(choice connection.Choice) (kit.Next, error) {
		request.Setup.Connection = sessions.Connection(choice)
		request.ExactGauge = true
		return leave.Then(kit.Replace(g.begin(request))), nil
	})
}

func (g *Guide) begin(request sessions.Request) kit.Screen {
	request.Operator = cmp.Or(request.Operator, g.Env.Operator)
	title := request.Setup.Name + " · " + describe.Kind(request.Kind)
	return kit.Work(title, "Connecting", func(ctx context.Context) (kit.Screen, error) {
		session, err := g.Store.Begin(ctx, request)
		if err == nil {
			return newRun(g, session), nil
		}
		screen := kit.ShowError(title, err)
		screen.More = []kit.Key{
			{Press: "enter", Help: "try again", Do: func() kit.Next { return kit.Replace(g.begin(request)) }},
			{Press: "c", Help: "change the connection", Do: func() kit.Next { return kit.Replace(g.Connect(request)) }},
			kit.Back(),
		}
		return screen, nil
	})
}

// Stopped says where and when an open session stopped.
func Stopped(open sessions.Summary) string {
	if !open.NextPair.IsZero() {
		return "next pair due " + describe.Moment(open.NextPair)
	}
	return "at " + open.Stopped
}

func (g *Guide) offerResume(request sessions.Request, history sessions.History, open sessions.Summary) kit.Screen {
	menu := kit.NewMenu(describe.Setup(open.Setup),
		kit.Item{Label: "Resume", Detail: Stopped(open), Hint: "Every finished scan was saved.",
			Do: func() kit.Next { return kit.Replace(g.Resume(history, open, request.Operator)) }},
		kit.Item{Label: "Start afresh", Hint: "The unfinished session stays in the log, but can no longer be resumed.",
			Do: func() kit.Next { return kit.Replace(g.Fresh(request)) }})
	menu.Intro = fmt.Sprintf("A %s of this setup was left unfinished on %s.",
		describe.Kind(open.Kind), describe.Moment(open.Updated))
	return menu
}

// Farewell tells an operator who left a session open how to take it up again.
func (g *Guide) Farewell() {
	if g.unsaved != nil {
		g.Env.Notice(g.unsaved.Error())
	}
	if g.Last == nil {
		return
	}
	switch state := g.Last.State(); {
	case state.Outcome == "":
		g.Env.Notice(fmt.Sprintf("saved at %s; run xpscal to resume", state.Step()))
	case state.Outcome == sessions.Discarded:
		g.Env.Notice("the session was discarded")
	case isDemo(state):
		g.Env.Notice(afterTheDemo)
	}
}
