package guide

import (
	"fmt"
	"slices"

	"example.com/xpscal/calc"
	"example.com/xpscal/sessions"
	"example.com/xpscal/ui/internal/describe"
	"example.com/xpscal/ui/internal/document"
	"example.com/xpscal/ui/internal/kit"
)

// removable is a scan that can be set aside, and the session that holds it.
type removable struct {
	session *sessions.Session
	scan    sessions.Scan
}

// removableScans are those of the page's setup, or of every setup when the page is about them all.
func (r *run) removableScans(state sessions.State) []removable {
	holders := []*sessions.Session{r.session}
	if !isOwnStep(state.Step()) {
		holders = append(holders, r.companions()...)
	}
	var all []removable
	for _, session := range holders {
		for _, scan := range session.State().Removable() {
			all = append(all, removable{session: session, scan: scan})
		}
	}
	if len(holders) > 1 {
		slices.SortStableFunc(all, func(a, b removable) int { return a.scan.Measured.Compare(b.scan.Measured) })
	}
	return all
}

func (r removable) label() string {
	label := fmt.Sprintf("%s: %.3f eV (log line %d)", r.scan.Label(), r.scan.Position.BE, r.scan.Seq+1)
	if r.session.Group() != nil {
		return r.session.State().Setup.Name + " · " + label
	}
	return label
}

// asideKey sets a scan aside so that it is taken again. The last one is offered first.
func (r *run) asideKey(state sessions.State) kit.Key {
	scans := r.removableScans(state)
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
			which.Value = scan.label()
			which.Choices = append(which.Choices, which.Value)
		}
		const intro = "The scan stays in the log and the report, with your reason, and is measured again."
		return ask(simulatedTitle(state, "set a scan aside"), intro, []*kit.Field{reason, which}, func() error {
			chosen := scans[which.Choice()]
			// The page is out of date even when it is another setup's log that grows.
			r.shown = outOfDate
			return chosen.session.SetAside(chosen.scan.Seq, reason.Text())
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
		field.Hint += " A δ of " + field.Value + " eV would suit the rounds so far."
		return field
	}
	field.Hint += fmt.Sprintf(" The smallest that would work is %.3f eV.", precision.SmallestDelta())
	field.Hint += " A δ of " + field.Value + " eV also leaves room for a check's own scatter."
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

// againKey asks first, and Enter says no, because a stray key would otherwise cost hours of work.
func (r *run) againKey(help string) kit.Key {
	return kit.Key{Press: "a", Help: help, Do: r.whenIdle(func() kit.Next {
		state := r.session.State()
		question := kit.NewMenu(simulatedTitle(state, "measure "+state.Setup.Name+" again"),
			kit.Item{Label: "Keep these measurements", Do: kit.Pop},
			kit.Item{Label: "Measure again", Do: func() kit.Next {
				r.err = r.session.Answer(sessions.Answer{Reply: sessions.Again})
				return kit.Pop()
			}})
		question.Intro = "If you measure again, this whole series no longer counts, though it stays in the log."
		return kit.Push(question)
	})}
}
