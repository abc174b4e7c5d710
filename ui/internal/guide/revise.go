package guide

import (
	"fmt"

	"example.com/xpscal/sessions"
	"example.com/xpscal/ui/internal/describe"
	"example.com/xpscal/ui/internal/kit"
)

// asideKey sets a scan aside so that it is taken again. The last one is offered first.
func (r *run) asideKey(state sessions.State) kit.Key {
	scans := state.Removable()
	if len(scans) == 0 {
		return kit.Key{}
	}
	which := &kit.Field{Label: "Scan"}
	reason := &kit.Field{Label: "Reason", Required: true, Hint: "What went wrong, such as: holder slipped. An odd value alone is no reason."}
	return kit.Key{Press: "r", Help: "set aside, take again", Do: r.whenIdle(func() kit.Next {
		for _, scan := range scans {
			which.Value = fmt.Sprintf("%s: %.3f eV (log line %d)", scan.Label(), scan.Position.BE, scan.Seq+1)
			which.Choices = append(which.Choices, which.Value)
		}
		return ask(simulatedTitle(state, "set a scan aside"), "The scan stays in the log and the report, with your reason, and is measured again.",
			[]*kit.Field{reason, which}, func() error { return r.session.SetAside(scans[which.Choice()].Seq, reason.Text()) })
	})}
}

func (r *run) deltaKey(state sessions.State) kit.Key {
	return kit.Key{Press: "d", Help: "change δ", Do: r.whenIdle(func() kit.Next {
		field := &kit.Field{Label: "Tolerance δ, eV", Hint: "It is " + describe.Delta(state.Setup.Delta) + " eV now."}
		if rounds := state.Rounds; rounds != nil && rounds.ComfortableDelta() > rounds.Delta {
			field.Value = number(rounds.ComfortableDelta())
			field.Hint += fmt.Sprintf(" The smallest that would work is %.3f eV. The value offered also leaves room for a check's own scatter.", rounds.SmallestDelta)
		}
		return askNumber(simulatedTitle(state, "change δ"), "The same measurements are judged against the new δ, and the change is logged. Energies can then be claimed only to ±δ.",
			field, r.session.ChangeDelta)
	})}
}

// againKey asks first, because one stray key would otherwise cost hours of work.
func (r *run) againKey(help string) kit.Key {
	return kit.Key{Press: "a", Help: help, Do: r.whenIdle(func() kit.Next {
		question := kit.NewMenu(simulatedTitle(r.session.State(), "measure again"),
			kit.Item{Label: "Measure again", Do: func() kit.Next {
				r.err = r.session.Answer(sessions.Answer{Reply: sessions.Again})
				return kit.Pop()
			}},
			kit.Item{Label: "Keep these measurements", Do: kit.Pop})
		question.Intro = "This series then no longer counts, though it stays in the log."
		return kit.Push(question)
	})}
}
