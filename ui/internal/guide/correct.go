package guide

import (
	"fmt"
	"slices"

	"example.com/xpscal/calc"
	"example.com/xpscal/sessions"
	"example.com/xpscal/ui/internal/describe"
	"example.com/xpscal/ui/internal/document"
	"example.com/xpscal/ui/internal/kit"
	"example.com/xpscal/ui/internal/look"
)

// carbonBE is the energy that labs most often want exact.
const carbonBE = 284.8

// preferredChoice is the strategy asked for, or the one used last, or nil.
func (r *run) preferredChoice(standing sessions.Standing) *calc.Choice {
	if asked := r.guide.Choices.Correct; asked != nil || standing.Correction == nil {
		return asked
	}
	return &standing.Correction.Choice
}

func (r *run) adopt(choice calc.Choice) error {
	return r.session.Answer(sessions.Answer{Reply: sessions.Done, Choice: &choice})
}

// correctPage offers the three ways of 8.11.1, and none.
func (r *run) correctPage(state sessions.State) page {
	check := *state.LastCheck()
	preferred := r.preferredChoice(r.session.Standing())
	element := calc.Choice{Strategy: calc.Element, Element: carbonBE}
	if preferred != nil && preferred.Strategy == calc.Element {
		element = *preferred
	}
	choices := []calc.Choice{{Strategy: calc.WorkFunction}, {Strategy: calc.Post}, element}
	body := menu([]document.Block{document.Paragraph(describe.Skippable(check))})
	for _, choice := range choices {
		body.Items = append(body.Items, r.correctionItem(state, choice))
	}
	body.Items = append(body.Items, kit.Item{
		Label: "Adopt no new correction",
		Hint:  "Any correction in force stays, and the setup keeps the state that was just found.",
		Do:    r.answer(sessions.Skip),
	})
	none := len(choices)
	_, counts := r.session.Doubts()
	switch {
	case !counts:
		const doubtful = "The measurement is doubtful, so a correction from it would not be in force."
		body.Lead = []document.Block{document.Verdict{Tone: look.Bad, Text: doubtful}}
		body.Selected = none
	case check.MaySkip() && r.guide.Choices.Correct == nil:
		body.Selected = none
	case preferred != nil:
		body.Selected = slices.Index(choices, *preferred)
	}
	return page{heading: "Choose how to correct the scale", why: whyCorrect, body: body}
}

func (r *run) correctionItem(state sessions.State, choice calc.Choice) kit.Item {
	check := state.LastCheck()
	correction := check.Correct(state.Setup.Source, choice)
	item := kit.Item{Detail: "the instrument is left alone", Do: func() kit.Next { return r.after(r.adopt(choice)) }}
	switch choice.Strategy {
	case calc.WorkFunction:
		item.Label = "Change the work function"
		item.Hint = "The usual way: it makes the middle of the scale exact. Then add "
	case calc.Post:
		item.Label = "Correct each energy afterwards"
		item.Hint = "For an instrument that you may not change. Add "
	case calc.Element:
		item.Label = "Make one element exact"
		item.Hint = fmt.Sprintf("The work function is changed so that one energy, such as %g eV, is exact. Then add ",
			correction.Element)
		item.Do = func() kit.Next { return r.askElement(state, choice.Element) }
	}
	item.Hint += describe.Formula(correction) + " to each energy E; xpscal correct does that."
	if low, high, ok := correction.Negligible(check.U95, check.Delta); ok {
		item.Hint += fmt.Sprintf(" From %.0f to %.0f eV it is small enough to leave out (8.11.2).", low, high)
	}
	if correction.TouchesInstrument() {
		item.Detail = "peaks " + describe.Movement(correction.WorkFunctionChange)
	}
	return item
}

func (r *run) askElement(state sessions.State, offered float64) kit.Next {
	const intro = "Give the energy that you measure most. It will need no correction."
	field := &kit.Field{Label: "Binding energy, eV", Value: number(offered), Required: true, Hint: "284.8 is C 1s."}
	return ask(simulatedTitle(state, "make one element exact"), intro, []*kit.Field{field}, func() error {
		energy, err := field.Number()
		if err != nil {
			return err
		}
		return field.Fault(r.adopt(calc.Choice{Strategy: calc.Element, Element: energy}))
	})
}

func (r *run) adjustPage(state sessions.State) page {
	correction := *state.Pending
	// The sentence gives the change in this instrument's own sign.
	facts := describe.CorrectionAlone(correction, state.LastCheck().U95, state.Setup.Delta)
	adjustment := describe.Adjustment(correction.WorkFunctionChange, r.session.Standing().Reversed)
	blocks := []document.Block{document.Verdict{Tone: look.Caution, Text: adjustment}, facts}
	if group := r.session.Group(); group != nil {
		blocks[1] = describe.Proposal(group.Adopted())
	}
	adjusted := func(wrongWay bool) func() kit.Next {
		return func() kit.Next { return r.after(r.session.Adjusted(wrongWay)) }
	}
	keys := []kit.Key{{Press: "enter", Help: "it is changed", Do: adjusted(false)}}
	next := "Note the old value, change it in the instrument's software, then press Enter."
	if state.HoldsWorkFunction() {
		next = "Note the old value, and change it in the instrument's software. This connection has a work function " +
			"of its own, so press c and give it the new value too; for a rig, edit offset_ev first. Then press Enter."
		keys = append(keys, kit.Key{Press: "c", Help: "connection", Do: r.changeConnection})
	}
	if state.HasKnobs() {
		next = "Enter changes the simulator's work function. " +
			"To see a mistake being caught, press w, which changes it the wrong way."
		keys = append(keys, kit.Key{Press: "w", Help: "wrong way", Do: adjusted(true)})
	}
	if _, canGoBack := state.Retreat(); !canGoBack {
		keys = append(keys, r.reply("esc", "choose again", sessions.Skip))
	}
	blocks = append(blocks, document.Paragraph(next))
	return page{heading: "Change the work function", why: whyAdjust, body: text(blocks, keys...)}
}
