package guide

import (
	"example.com/xpscal/sessions"
	"example.com/xpscal/ui/internal/describe"
	"example.com/xpscal/ui/internal/document"
	"example.com/xpscal/ui/internal/kit"
	"example.com/xpscal/ui/internal/look"
)

const whyDoubt = "A doubtful measurement is logged and shown, but it cannot make the setup look better: it renews no due date, and puts no correction in force.\n" +
	"The doubt ends when a sound measurement follows, or when you accept it. Accept it only when you know why it is harmless. The record prints your reason with your name."

// doubtPage stands in for a verdict's page while the verdict is doubtful.
func (r *run) doubtPage(state sessions.State, verdict []document.Block) (page, bool) {
	if _, counts := r.session.Doubts(); counts {
		return page{}, false
	}
	again := kit.Key{Press: "enter", Help: "measure again", Do: func() kit.Next {
		next := r.answer(sessions.Again)()
		if r.err == nil {
			// One Enter too many leads here before the page was read.
			r.tell(look.Caution, "The last measurement was doubtful, so it is taken again.")
		}
		return next
	}}
	if state.Phase() == sessions.PhaseRounds {
		// One Enter too many must not cost the seven rounds.
		again = r.againKey("measure again")
	}
	blocks := append(r.doubts(state), verdict...)
	keys := []kit.Key{again, r.asideKey(state), r.acceptKey(state), r.reply("g", "go on in doubt", sessions.Done)}
	return page{heading: "This measurement is doubtful", why: whyDoubt, body: text(blocks, keys...)}, true
}

func (r *run) doubts(state sessions.State) []document.Block {
	return describe.SessionDoubts(r.session.History(), state.Header.Number)
}

func (r *run) acceptKey(state sessions.State) kit.Key {
	if _, counts := r.session.Doubts(); counts {
		return kit.Key{}
	}
	return kit.Key{Press: "u", Help: "accept and use", Do: func() kit.Next {
		reason := &kit.Field{Label: "Reason", Required: true, Hint: "Why the measurement can be trusted all the same."}
		return ask(simulatedTitle(state, "accept the doubts"),
			"The measurement then counts. The record prints the doubts, with your reason and your name.",
			[]*kit.Field{reason}, func() error { return r.session.Accept(reason.Text()) })
	}}
}

// queried supplies measurements from a form or a picker, and closes that. When
// one is far from the last it asks first, and Enter leads back to the entry.
func (r *run) queried(items []sessions.Item, again string, back func(), supply func() error) (kit.Next, error) {
	query := r.session.Query(items...)
	if query == "" {
		return kit.Pop(), supply()
	}
	title := simulatedTitle(r.session.State(), "is this right?")
	question := kit.NewMenu(title,
		kit.Item{Label: again, Hint: "Nothing has been stored.", Do: func() kit.Next {
			back()
			return kit.Pop()
		}},
		kit.Item{Label: "It is right: use it", Hint: "The scale may really have moved.", Do: func() kit.Next {
			if err := supply(); err != nil {
				return kit.Replace(kit.ShowError(title, err))
			}
			return kit.Pop().Then(kit.Pop())
		}})
	question.Intro = describe.Sentence(query) + " Look for a typing slip, a wrong peak or a wrong file."
	return kit.Push(question), nil
}
