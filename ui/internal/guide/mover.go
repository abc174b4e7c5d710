package guide

import (
	"example.com/xpscal/sessions"
	"example.com/xpscal/ui/internal/kit"
)

// useMover hands the positioning to the sample changer, if there is one.
func (r *run) useMover() {
	if r.guide.Mover != nil {
		r.err = r.session.UseMover(r.guide.Mover)
	}
}

func (r *run) isMoversTurn(state sessions.State) bool {
	return r.guide.Mover != nil && state.Step().Kind == sessions.StepPlace && r.session.LeftOut() == nil
}

// moveKey starts the sample changer after a pause, or tries it again.
func (r *run) moveKey() kit.Key {
	return kit.Key{Press: "enter", Help: "move the foil", Do: func() kit.Next {
		r.notice = nil
		return r.acquire()
	}}
}
