package guide

import (
	"fmt"

	"example.com/xpscal/instrument"
	"example.com/xpscal/sessions"
	"example.com/xpscal/ui/internal/describe"
	"example.com/xpscal/ui/internal/kit"
)

// backKey steps back. At the first step it offers to leave the session.
func (r *run) backKey(state sessions.State) kit.Key {
	retreat, possible := state.Retreat()
	key := kit.Key{Press: "esc", Help: "back"}
	switch {
	case possible && (retreat.Reopens || retreat.Correction != nil):
		key.Help = "reconsider"
		key.Do = r.whenIdle(func() kit.Next { return kit.Push(r.reconsider(state, retreat)) })
	case possible:
		key.Do = r.whenIdle(r.goBack)
	case state.CanBeDiscarded():
		key.Help = "leave"
		// Once there are scans the footer keeps its room for other keys, and "?" tells of this one.
		if len(state.Scans) > 0 {
			key.Help = ""
		}
		key.Do = r.whenIdle(func() kit.Next { return kit.Push(r.leaving(state)) })
	default:
		return kit.Key{}
	}
	return key
}

func (r *run) goBack() kit.Next {
	r.notice = nil
	err := r.session.GoBack()
	next := r.wait()
	r.err = err
	return next
}

// reconsider asks first, since people also press Esc to leave a screen. No digit
// answers it or the other questions here, because the next position may be typed at them.
func (r *run) reconsider(state sessions.State, retreat sessions.Retreat) kit.Screen {
	keep := kit.Item{Label: "No, leave it as it is", Do: kit.Pop}
	undo := kit.Item{
		Label: "Yes, go back one step",
		Hint:  "The log keeps both decisions.",
		Do:    func() kit.Next { return r.closeAfter(r.session.GoBack()) },
	}
	var question string
	switch correction := retreat.Correction; {
	case correction != nil && correction.TouchesInstrument() && !state.HasKnobs():
		question = "You said that the work function is changed. Is it in fact at its old value?"
		keep.Label = "No, it is changed"
		undo.Label = "Yes: I never changed it, or have put the old value back"
	case correction != nil:
		question = "Take the correction back? The one before it, if any, is then in force again."
	case state.Outcome != sessions.Complete:
		question = "Take this session up again? You can then measure again, or change δ."
	default:
		question = "Take this session up again? It stays unfinished until you finish it once more."
	}
	menu := kit.NewMenu(simulatedTitle(state, "reconsider"), keep, undo)
	menu.Intro = question
	return menu
}

// leaving offers to discard a session that was opened by mistake.
func (r *run) leaving(state sessions.State) kit.Screen {
	leave := func() kit.Next { return kit.Pop().Then(kit.Pop()) }
	discard := func() kit.Next {
		if err := r.session.Discard(); err != nil {
			return r.closeAfter(err)
		}
		return leave()
	}
	intro := "Nothing has been measured yet."
	choose := discard
	if count := r.scanCount(state); count > 0 {
		scans := describe.Count(count, "scan")
		intro = fmt.Sprintf("Esc cannot go back over a scan, and this session has %s.", scans)
		choose = func() kit.Next { return kit.Replace(confirmDiscard(state, scans, discard)) }
	}
	if state.Header.Run != nil {
		intro += " In a run of several setups Esc cannot go back a step, and what you choose here holds for all of them."
	}
	menu := kit.NewMenu(simulatedTitle(state, "leave this session?"),
		kit.Item{Label: "Stay", Do: kit.Pop},
		kit.Item{Label: "Save and quit", Hint: "It can be resumed at this step.", Do: leave},
		kit.Item{
			Label: "Discard it: it was opened by mistake",
			Hint:  "It then counts for nothing, and cannot be resumed. Its log is kept.",
			Do:    choose,
		})
	menu.Intro = intro
	return menu
}

// scanCount covers every setup of a run. Their shared surveys count once.
func (r *run) scanCount(state sessions.State) int {
	count := len(viewableScans(state))
	for _, companion := range r.companions() {
		for _, scan := range viewableScans(companion.State()) {
			if scan.Purpose != instrument.Survey {
				count++
			}
		}
	}
	return count
}

// decisive is reply for a step that gives something up. In a run of several setups
// Esc cannot take it back, so there it asks first.
func (r *run) decisive(press, help string, reply sessions.Reply) kit.Key {
	if r.session.Group() == nil {
		return r.reply(press, help, reply)
	}
	return kit.Key{Press: press, Help: help, Do: r.whenIdle(func() kit.Next {
		menu := kit.NewMenu(simulatedTitle(r.session.State(), help+"?"),
			kit.Item{Label: "No, go back", Do: kit.Pop},
			kit.Item{Label: "Yes, " + help, Do: func() kit.Next {
				return kit.Pop().Then(r.answer(reply)())
			}})
		menu.Intro = "In a run of several setups, this cannot be taken back."
		return kit.Push(menu)
	})}
}

// confirmDiscard asks once more when measurements would be given up.
func confirmDiscard(state sessions.State, scans string, discard func() kit.Next) kit.Screen {
	menu := kit.NewMenu(simulatedTitle(state, "discard this session?"),
		kit.Item{Label: "No, keep the session", Do: kit.Pop},
		kit.Item{Label: "Yes, give up " + scans, Do: discard})
	menu.Intro = "This cannot be undone. To take only one scan again, keep the session and use the r key."
	return menu
}
