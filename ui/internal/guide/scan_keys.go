package guide

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"example.com/xpscal/calc"
	"example.com/xpscal/instrument"
	"example.com/xpscal/instrument/table"
	"example.com/xpscal/sessions"
	"example.com/xpscal/ui/internal/connection"
	"example.com/xpscal/ui/internal/describe"
	"example.com/xpscal/ui/internal/input"
	"example.com/xpscal/ui/internal/kit"
	"example.com/xpscal/ui/internal/look"
)

func (b scanBody) Keys() []kit.Key {
	state := b.session.State()
	step, live := state.Step(), state.Link.Feed == sessions.FeedLive
	if b.busy() && live {
		return []kit.Key{{Press: "esc", Help: "stop", Do: kit.Act(b.stop)}, {Press: "r", Help: "take again", Do: b.whenIdle(b.acquire)}}
	}
	keys := b.forwardKeys(state, step)
	if state.Allows(sessions.Skip) {
		help := "skip this survey"
		if step.Stage == "" {
			help = "skip confirming"
		}
		keys = append(keys, b.reply("s", help, sessions.Skip))
	}
	keys = append(keys, b.asideKey(state))
	if doomed(state) {
		keys = append(keys, b.deltaKey(state, 0), b.againKey("start the rounds again"))
	}
	if b.err != nil || len(state.Scans) == 0 {
		keys = append(keys, kit.Key{Press: "c", Help: "connection", Do: b.whenIdle(b.changeConnection)})
	}
	return keys
}

func doomed(state sessions.State) bool {
	return state.Phase() == sessions.PhaseRounds && state.Allows(sessions.Again) &&
		slices.ContainsFunc(state.Running(), func(s calc.Series) bool { return s.Outlook(state.Setup.Delta) != calc.OnCourse })
}

// forwardKeys lead to the next scan.
func (b scanBody) forwardKeys(state sessions.State, step sessions.Step) []kit.Key {
	switch {
	case b.busy():
		return nil
	case step.Kind == sessions.StepPlace:
		return []kit.Key{b.reply("enter", "in position", sessions.Done)}
	case step.Kind != sessions.StepScan || state.Link.Feed != sessions.FeedManual:
		help := "scan"
		if b.err != nil && !b.session.Live().Connected {
			help = "reconnect and repeat"
		}
		return []kit.Key{{Press: "enter", Help: help, Do: func() kit.Next { return b.after(nil).Then(b.retry()) }}}
	}
	pick := kit.Key{Press: "enter p", Help: "pick a file", Do: func() kit.Next { return b.pickFile(state, step) }}
	if step.Stage != "" {
		return []kit.Key{pick}
	}
	typed := kit.Key{Press: "t", Help: "type", Do: func() kit.Next { return b.typePosition(state, step) }}
	keys := []kit.Key{pick, typed}
	if b.typing {
		pick.Press, typed.Press = "p", "enter t"
		keys = []kit.Key{typed, pick}
	}
	return append(keys, kit.Key{Press: "b", Help: "table", Do: b.pickTable})
}

// retry goes on after the log could not be written, when no scan is due.
func (r *run) retry() kit.Next {
	if r.busy() {
		return kit.Stay()
	}
	return r.acquire()
}

func (r *run) pickFile(state sessions.State, step sessions.Step) kit.Next {
	options := r.guide.Files
	options.FallbackPhotonEnergy = state.Setup.Source.PhotonEnergy()
	return kit.Push(input.Pick(simulatedTitle(state, step.String()), r.origin, options, func(spectrum instrument.Spectrum) (kit.Next, error) {
		if err := r.session.Supply(sessions.Item{Spectrum: &spectrum, Origin: spectrum.Origin}); err != nil {
			return kit.Stay(), err
		}
		r.origin, r.typing = spectrum.Origin, false
		return kit.Pop(), nil
	}))
}

func (r *run) typePosition(state sessions.State, step sessions.Step) kit.Next {
	field := &kit.Field{Label: step.Line.Name() + ", eV", Hint: fmt.Sprintf("It should lie near %.2f eV.", state.Setup.Source.Expected(step.Line))}
	return askNumber(step.String(), "Type the binding energy of the top of the peak, found with no background taken off (8.8.1).", field, func(position float64) error {
		r.typing = true
		err := r.session.Supply(sessions.Item{BE: position, Origin: "typed"})
		// The form names the field, so the origin is left out.
		return cmp.Or(errors.Unwrap(err), err)
	})
}

func (r *run) pickTable() kit.Next {
	return kit.Push(input.PickTable("table of positions", ".", func(path string, options table.Options) (kit.Next, error) {
		items, notices, err := sessions.ReadPositions(path, options)
		if err == nil {
			err = r.session.SupplyAll(items)
		}
		if err == nil && len(notices) > 0 {
			r.notice = describe.Sentence(describe.List(notices))
		}
		return kit.Pop(), err
	}))
}

func (r *run) changeConnection() kit.Next {
	r.session.Disconnect()
	setup := r.session.State().Setup
	return kit.Push(connection.Screen(connection.Choice(setup.Connection), setup.Settings(), func(choice connection.Choice) (kit.Next, error) {
		return kit.Pop().Then(r.work(func(ctx context.Context) error { return r.session.Connect(ctx, sessions.Connection(choice)) })), nil
	}))
}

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

// deltaKey changes δ. suggestion is 0 when there is none yet.
func (r *run) deltaKey(state sessions.State, suggestion float64) kit.Key {
	return kit.Key{Press: "d", Help: "change δ", Do: r.whenIdle(func() kit.Next {
		field := &kit.Field{Label: "Tolerance δ, eV", Value: number(suggestion), Hint: "It is " + describe.Delta(state.Setup.Delta) + " eV now."}
		if suggestion != 0 {
			field.Hint += " The value offered is the smallest that works; a larger one gives longer between checks."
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

func simulatedTitle(state sessions.State, title string) string {
	if state.Header.Simulated {
		return title + " · SIMULATED"
	}
	return title
}

func viewable(scan sessions.Scan) bool { return scan.Purpose != instrument.Search }

// scanList lets the operator look back at any scan of the session.
func (r *run) scanList() kit.Screen {
	state := r.session.State()
	list := kit.NewMenu(simulatedTitle(state, "scans so far"))
	for _, scan := range state.Scans {
		if !viewable(scan) {
			continue
		}
		item := kit.Item{Label: describe.Capital(scan.Label()), Hint: scan.Origin, Do: func() kit.Next { return kit.Push(scanView(state, scan)) }}
		switch {
		case scan.Aside != "":
			item.Detail, item.Tone = "set aside: "+scan.Aside, look.Caution
		case scan.Position != nil:
			item.Detail = fmt.Sprintf("%7.3f eV", scan.Position.BE)
			if len(scan.Deviations()) > 0 {
				item.Detail += ", with deviations"
			}
		case scan.Cleanliness != nil:
			item.Detail = fmt.Sprintf("C 1s %.1f %%, O 1s %.1f %%", scan.Cleanliness.CarbonPercent, scan.Cleanliness.OxygenPercent)
		default:
			item.Detail, item.Tone = "no result", look.Bad
		}
		list.Items = append(list.Items, item)
	}
	list.Selected = len(list.Items) - 1
	return list
}

func scanView(state sessions.State, scan sessions.Scan) kit.Screen {
	return kit.NewReader(simulatedTitle(state, scan.Label()), func(c kit.Canvas) []string {
		lines := findings(c, scan)
		if scan.Spectrum == nil {
			return lines
		}
		return append(lines, describe.ScanChart(scan).Draw(c.Look, c.Width, max(c.Height-len(lines), 12))...)
	})
}
