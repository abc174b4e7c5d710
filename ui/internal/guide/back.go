package guide

import (
	"fmt"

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
	r.notice = ""
	err := r.session.GoBack()
	next := r.wait()
	r.err = err
	return next
}

// reconsider asks first, since people also press Esc to leave a screen.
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
	menu.Numbered = true
	return menu
}

// leaving offers to discard a session that was opened by mistake.
func (r *run) leaving(state sessions.State) kit.Screen {
	leave := func() kit.Next { return kit.Pop().Then(kit.Pop()) }
	menu := kit.NewMenu(simulatedTitle(state, "leave this session?"),
		kit.Item{Label: "Stay", Do: kit.Pop},
		kit.Item{Label: "Save and quit", Hint: "It can be resumed at this step.", Do: leave},
		kit.Item{
			Label: "Discard it: it was opened by mistake",
			Hint:  "It then counts for nothing, and cannot be resumed. Its log is kept.",
			Do: func() kit.Next {
				if err := r.session.Discard(); err != nil {
					return r.closeAfter(err)
				}
				return leave()
			},
		})
	menu.Intro = "Nothing has been measured yet."
	if count := len(viewableScans(state)); count > 0 {
		menu.Intro = fmt.Sprintf("Esc cannot go back over a scan, and this session has %s.", describe.Count(count, "scan"))
	}
	menu.Numbered = true
	return menu
}
