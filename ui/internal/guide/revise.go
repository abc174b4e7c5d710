package guide

import (
	"fmt"

	"example.com/xpscal/calc"
	"example.com/xpscal/sessions"
	"example.com/xpscal/ui/internal/describe"
	"example.com/xpscal/ui/internal/document"
	"example.com/xpscal/ui/internal/kit"
)

// asideKey sets a scan aside so that it is taken again. The last one is offered first.
func (r *run) asideKey(state sessions.State) kit.Key {
	scans := state.Removable()
	if len(scans) == 0 {
		return kit.Key{}
	}
	return kit.Key{Press: "r", Help: "set aside, take again", Do: r.whenIdle(func() kit.Next {
		reason := &kit.Field{
			Label:    "Reason",
			Required: true,
			Hint:     "What went wrong, such as: holder slipped. An odd value alone is no reason.",
		}
		which := &kit.Field{Label: "Scan"}
		for _, scan := range scans {
			which.Value = fmt.Sprintf("%s: %.3f eV (log line %d)", scan.Label(), scan.Position.BE, scan.Seq+1)
			which.Choices = append(which.Choices, which.Value)
		}
		const intro = "The scan stays in the log and the report, with your reason, and is measured again."
		return ask(simulatedTitle(state, "set a scan aside"), intro, []*kit.Field{reason, which}, func() error {
			return r.session.SetAside(scans[which.Choice()].Seq, reason.Text())
		})
	})}
}

func (r *run) deltaKey(state sessions.State) kit.Key {
	return kit.Key{Press: "d", Help: "change δ", Do: r.whenIdle(func() kit.Next { return kit.Push(r.deltaForm(state)) })}
}

// deltaField offers a δ that the measurements so far would meet.
func deltaField(state sessions.State) *kit.Field {
	field := &kit.Field{
		Label:    "Tolerance δ, eV",
		Required: true,
		Hint:     "It is " + describe.Delta(state.Setup.Delta) + " eV now.",
	}
	precision := state.Forecast().Precision()
	if precision.ComfortableDelta() <= state.Setup.Delta {
		return field
	}
	field.Value = number(precision.ComfortableDelta())
	if state.Rounds == nil {
		field.Hint += " The value offered would suit the rounds so far."
		return field
	}
	field.Hint += fmt.Sprintf(" The smallest that would work is %.3f eV.", precision.SmallestDelta())
	field.Hint += " The value offered also leaves room for a check's own scatter."
	return field
}

func (r *run) deltaForm(state sessions.State) kit.Screen {
	title := simulatedTitle(state, "change δ")
	field := deltaField(state)
	offered := field.Value
	var form *kit.Form
	form = kit.NewForm(title, []*kit.Field{field}, func() (kit.Next, error) {
		delta, err := field.Number()
		if err != nil {
			return kit.Stay(), err
		}
		if calc.UsualDelta(delta) || calc.CheckDelta(delta) != nil || field.Text() == offered {
			return kit.Pop(), field.Fault(r.session.ChangeDelta(delta))
		}
		form.Retype(field)
		query := kit.NewMenu(title,
			kit.Item{Label: "Type it again", Do: kit.Pop},
			kit.Item{Label: "Yes, it is meant", Do: func() kit.Next {
				r.err = r.session.ChangeDelta(delta)
				return kit.Pop().Then(kit.Pop())
			}})
		query.Lead = []document.Block{oddDelta(delta)}
		return kit.Push(query), nil
	})
	form.Intro = "The same measurements are judged against the new δ, and the change is logged. " +
		"Energies can then be claimed only to ±δ."
	return form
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
