package guide

import (
	"fmt"
	"strings"

	"example.com/xpscal/sessions"
	"example.com/xpscal/ui/internal/describe"
	"example.com/xpscal/ui/internal/kit"
	"example.com/xpscal/ui/internal/look"
)

// likelyOperator guesses who is resuming a session that previous ran. A login
// such as "ana" is taken to be the "Ana Silva" of the log.
func likelyOperator(named, login, previous string) string {
	switch {
	case named != "":
		return named
	case login == "":
		return previous
	}
	for word := range strings.FieldsSeq(previous) {
		if strings.EqualFold(word, login) {
			return previous
		}
	}
	return login
}

// whoIsThere asks for the name that the scans from here on are credited to.
func whoIsThere(title, offered, previous string, then func(name string) kit.Next) *kit.Form {
	name := &kit.Field{
		Label:    "Your name",
		Value:    offered,
		Required: true,
		Hint:     "Each scan from here on is credited to you, in the log and on the record.",
	}
	form := kit.NewForm(title, []*kit.Field{name}, func() (kit.Next, error) { return then(name.Text()), nil })
	form.Intro = fmt.Sprintf("Who is at the instrument? So far it was %s.", previous)
	if offered != previous {
		form.More = []kit.Key{{Press: "up down tab", Label: "↑", Help: "it is " + previous, Do: kit.Act(func() {
			name.Value = previous
			form.Retype(name)
		})}}
	}
	return form
}

// Resume asks who is there, and takes up an open session. named is the operator
// that the command line gave, if any.
func (g *Guide) Resume(history sessions.History, open sessions.Summary, named string) kit.Screen {
	if presence, running := history.Running(); running {
		return g.offerWatch(history, presence)
	}
	log, err := sessions.ReadLog(history.Path(open))
	if err != nil {
		return kit.ShowError(history.Name(), err)
	}
	previous := log.State.Operator()
	title := describe.Name(history) + " · resume " + Stopped(open)
	return whoIsThere(title, likelyOperator(named, g.Env.Operator, previous), previous, func(name string) kit.Next {
		session, err := g.Store.Resume(history, open.Number)
		if err != nil {
			return kit.Replace(kit.ShowError(history.Name(), err))
		}
		if err := session.HandOver(name); err != nil {
			session.Close()
			return kit.Replace(kit.ShowError(history.Name(), err))
		}
		g.Env.Operator = name
		return kit.Replace(newRun(g, session))
	})
}

// offerWatch stands in for a session that cannot begin, because one is running.
func (g *Guide) offerWatch(history sessions.History, presence sessions.Presence) kit.Screen {
	menu := kit.NewMenu(describe.Name(history), kit.Item{
		Label: "Watch it",
		Hint:  describe.TakeOver(presence),
		Do:    func() kit.Next { return kit.Replace(Watch(history, presence, g.Store.Now)) },
	})
	menu.Intro = fmt.Sprintf("A %s of this setup is %s.", describe.Kind(presence.Kind), describe.Running(presence))
	return menu
}

func (r *run) handoverKey(state sessions.State) kit.Key {
	return kit.Key{Press: "o", Do: func() kit.Next {
		previous := state.Operator()
		return kit.Push(whoIsThere(simulatedTitle(state, "hand over"), "", previous, func(name string) kit.Next {
			r.guide.Env.Operator = name
			return r.record(name+" has taken over.", func() error { return r.session.HandOver(name) })
		}))
	}}
}

func (r *run) noteKey(state sessions.State) kit.Key {
	return kit.Key{Press: "n", Help: "note", Do: func() kit.Next {
		note := &kit.Field{Label: "Note", Required: true, Hint: "Such as: air conditioning failed at 14:00."}
		form := kit.NewForm(simulatedTitle(state, "add a note"), []*kit.Field{note}, func() (kit.Next, error) {
			text := note.Text()
			return r.record("The note is saved.", func() error { return r.session.Note(text) }), nil
		})
		form.Intro = "It goes into the log and onto the record, with your name. Any scan goes on meanwhile."
		form.Action = "save"
		return kit.Push(form)
	}}
}

// record closes a form, and logs what it asked for without costing a scan.
func (r *run) record(confirmation string, write func() error) kit.Next {
	r.tell(look.Caution, "That will be logged when this scan ends.")
	return kit.Pop().Then(r.between(func() error {
		r.notice = nil
		if err := write(); err != nil {
			return err
		}
		r.tell(look.Good, confirmation)
		return nil
	}))
}
