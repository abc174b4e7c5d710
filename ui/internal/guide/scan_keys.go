package guide

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"strings"

	tea "github.com/charmbracelet/bubbletea"

	"example.com/xpscal/instrument"
	"example.com/xpscal/sessions"
	"example.com/xpscal/ui/internal/connection"
	"example.com/xpscal/ui/internal/input"
	"example.com/xpscal/ui/internal/kit"
)

const (
	// digits are the keys that begin a position.
	digits        = "1 2 3 4 5 6 7 8 9"
	noPositionYet = "This step takes a survey, not a position. If you have no survey, press s to skip it."
)

// scanBody is the page for positioning a foil and for its scans. It draws from
// the session as it is now, so that it follows a chain of scans.
type scanBody struct{ *run }

func (r *run) scanPage() page {
	why := whyMeasure
	switch step := r.session.State().Step(); {
	case step.Stage != "":
		why = whySurvey
	case step.Phase == sessions.PhaseRounds:
		why = whyRounds + "\n" + whyMeasure
	case step.Phase == sessions.PhaseConfirm:
		why = whyConfirm
	}
	return page{why: why, body: scanBody{r}}
}

func (r *run) scanView() scanView {
	return scanView{
		state:    r.session.State(),
		live:     r.session.Live(),
		inbox:    r.session.Inbox(),
		others:   r.companionNews(),
		busy:     r.busy(),
		typing:   r.typing,
		hasMover: r.guide.Mover != nil,
	}
}

// Start hides that of the run, which would call it in turn.
func (b scanBody) Start() kit.Next { return kit.Stay() }

// Update takes a paste: one position, or rows from a spreadsheet.
func (b scanBody) Update(msg tea.Msg) kit.Next {
	pasted, ok := kit.Paste(msg)
	state := b.session.State()
	step := state.Step()
	if !ok || step.Kind != sessions.StepScan || state.Link.Feed != sessions.FeedManual {
		return kit.Stay()
	}
	if words := strings.Fields(pasted); len(words) == 1 && step.Stage == "" {
		return b.typePosition(state, step, words[0])
	}
	positions := b.positions()
	table := headed(pasted, state.Setup.Source, state.Lines())
	positions.Unheaded = table != pasted
	return positions.Paste(table)
}

func (b scanBody) View(c kit.Canvas) []string { return b.scanView().draw(c) }

func (b scanBody) Keys() []kit.Key {
	state := b.session.State()
	if b.busy() && state.Link.Feed == sessions.FeedLive {
		return []kit.Key{
			{Press: "esc", Help: "stop", Do: kit.Act(b.job.stop)},
			{Press: "r", Help: "take again", Do: b.whenIdle(b.acquire)},
			newsKey(b.scanView),
		}
	}
	keys := b.forwardKeys(state)
	if state.Allows(sessions.Skip) {
		help := "skip this survey"
		if state.Step().Stage == "" {
			help = "skip confirming"
		}
		keys = append(keys, b.decisive("s", help, sessions.Skip))
	}
	keys = append(keys, b.asideKey(state), newsKey(b.scanView))
	if state.Forecast().Prospect().Warns() && state.Allows(sessions.Again) {
		keys = append(keys, b.deltaKey(state), b.againKey("start again"))
	}
	if b.err != nil || len(state.Scans) == 0 {
		keys = append(keys, kit.Key{Press: "c", Help: "connection", Do: b.whenIdle(b.changeConnection)})
	}
	return keys
}

// forwardKeys lead to the next scan.
func (b scanBody) forwardKeys(state sessions.State) []kit.Key {
	step := state.Step()
	switch {
	case b.busy():
		return nil
	case b.isMoversTurn(state):
		return []kit.Key{b.moveKey(), b.leaveOutKey()}
	case step.Kind == sessions.StepPlace:
		return []kit.Key{b.reply("enter", "in position", sessions.Done), b.leaveOutKey()}
	case step.Kind == sessions.StepScan && state.Link.Feed == sessions.FeedManual:
		return b.supplyKeys(state)
	}
	help := "scan"
	if b.watchesFolder() {
		help = "watch the folder"
	}
	if b.err != nil && !b.session.Live().Connected {
		help = "reconnect and repeat"
	}
	// Acquire also writes what the log had no room for, when no scan is due.
	return []kit.Key{{Press: "enter", Help: help, Do: func() kit.Next {
		b.notice = nil
		return b.acquire()
	}}}
}

// supplyKeys give the step a file, a typed position or a table.
func (b scanBody) supplyKeys(state sessions.State) []kit.Key {
	step := state.Step()
	pick := kit.Key{Press: "enter p", Help: "pick a file", Do: func() kit.Next { return b.pickFile(state, step) }}
	if step.Stage != "" {
		return []kit.Key{pick, b.explains(digits+" t b", noPositionYet)}
	}
	typed := kit.Key{Press: "t", Help: "type", Do: func() kit.Next { return b.typePosition(state, step, "") }}
	keys := []kit.Key{pick, typed}
	if b.typing {
		pick.Press = "p"
		typed.Press = "enter t"
		keys = []kit.Key{typed, pick}
	}
	// A digit begins a position, which saves a key for each one typed.
	for digit := range strings.FieldsSeq(digits) {
		keys = append(keys, kit.Key{Press: digit, Do: func() kit.Next { return b.typePosition(state, step, digit) }})
	}
	return append(keys, kit.Key{Press: "b", Help: "table", Do: b.pickTable})
}

func (r *run) pickFile(state sessions.State, step sessions.Step) kit.Next {
	options := r.guide.Files
	options.FallbackPhotonEnergy = state.Setup.Source.PhotonEnergy()
	picked := func(spectrum instrument.Spectrum) (kit.Next, error) {
		item := sessions.Item{Spectrum: &spectrum, Origin: spectrum.Origin}
		return r.queried([]sessions.Item{item}, "Pick another", func() {}, func() error {
			if err := r.session.Supply(item); err != nil {
				return err
			}
			r.origin = spectrum.Origin
			r.typing = false
			return nil
		})
	}
	return kit.Push(input.PickWanted(simulatedTitle(state, step.String()), r.origin, options, state.Wants, picked))
}

func (r *run) typePosition(state sessions.State, step sessions.Step, begun string) kit.Next {
	field := &kit.Field{
		Label:    step.Line.Name() + ", eV",
		Value:    begun,
		Begun:    begun != "",
		Required: true,
		Hint:     fmt.Sprintf("It should lie near %.2f eV.", state.Setup.Source.Expected(step.Line)),
	}
	var form *kit.Form
	form = kit.NewForm(simulatedTitle(state, step.String()), []*kit.Field{field}, func() (kit.Next, error) {
		position, err := field.Number()
		if err != nil {
			return kit.Stay(), err
		}
		r.typing = true
		item := sessions.Item{BE: position, Origin: "typed"}
		return r.queried([]sessions.Item{item}, "Type it again", func() { form.Retype(field) }, func() error {
			err := r.session.Supply(item)
			// The form names the field, so the origin is left out.
			return field.Fault(cmp.Or(errors.Unwrap(err), err))
		})
	})
	form.Intro = "Type the binding energy of the top of the peak, found with no background taken off (8.8.1)."
	return kit.Push(form)
}

func (r *run) pickTable() kit.Next { return r.positions().Pick() }

// positions takes a table of positions, from a file or pasted, after a preview.
func (r *run) positions() input.Positions {
	return input.Positions{Source: r.session.State().Setup.Source, Take: r.session.SupplyAll, Query: r.session.Query}
}

func (r *run) changeConnection() kit.Next {
	r.session.Disconnect()
	setup := r.session.State().Setup
	chosen := func(choice connection.Choice) (kit.Next, error) {
		connect := func(ctx context.Context) error { return r.session.Connect(ctx, sessions.Connection(choice)) }
		return kit.Pop().Then(r.work(connect)), nil
	}
	return kit.Push(connection.Screen(connection.Choice(setup.Connection), setup.Settings(), chosen))
}
