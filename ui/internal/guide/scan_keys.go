package guide

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"example.com/xpscal/calc"
	"example.com/xpscal/instrument"
	"example.com/xpscal/instrument/table"
	"example.com/xpscal/sessions"
	"example.com/xpscal/ui/internal/connection"
	"example.com/xpscal/ui/internal/describe"
	"example.com/xpscal/ui/internal/input"
	"example.com/xpscal/ui/internal/kit"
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
		keys = append(keys, b.deltaKey(state), b.againKey("start the rounds again"))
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
	typed := kit.Key{Press: "t", Help: "type", Do: func() kit.Next { return b.typePosition(state, step, "") }}
	keys := []kit.Key{pick, typed}
	if b.typing {
		pick.Press, typed.Press = "p", "enter t"
		keys = []kit.Key{typed, pick}
	}
	// A digit begins a position, which saves a key for each one typed.
	for digit := range strings.FieldsSeq("1 2 3 4 5 6 7 8 9") {
		keys = append(keys, kit.Key{Press: digit, Do: func() kit.Next { return b.typePosition(state, step, digit) }})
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
	return kit.Push(input.PickWanted(simulatedTitle(state, step.String()), r.origin, options, state.Wants, func(spectrum instrument.Spectrum) (kit.Next, error) {
		if err := r.session.Supply(sessions.Item{Spectrum: &spectrum, Origin: spectrum.Origin}); err != nil {
			return kit.Stay(), err
		}
		r.origin, r.typing = spectrum.Origin, false
		return kit.Pop(), nil
	}))
}

func (r *run) typePosition(state sessions.State, step sessions.Step, begun string) kit.Next {
	field := &kit.Field{Label: step.Line.Name() + ", eV", Value: begun, Begun: begun != "", Hint: fmt.Sprintf("It should lie near %.2f eV.", state.Setup.Source.Expected(step.Line))}
	return askNumber(simulatedTitle(state, step.String()), "Type the binding energy of the top of the peak, found with no background taken off (8.8.1).", field, func(position float64) error {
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
