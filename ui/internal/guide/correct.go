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

func (r *run) correctPage(state sessions.State) page {
	check, preferred := *state.LastCheck(), r.preferredChoice(r.session.Standing())
	element := calc.Choice{Strategy: calc.Element, Element: carbonBE}
	if preferred != nil && preferred.Strategy == calc.Element {
		element = *preferred
	}
	choices := []calc.Choice{{Strategy: calc.WorkFunction}, {Strategy: calc.Post}, element}
	adopt := func(choice calc.Choice) error {
		return r.session.Answer(sessions.Answer{Reply: sessions.Done, Choice: &choice})
	}
	body := menu([]document.Block{document.Paragraph(describe.Skippable(check))})
	_, counts := r.session.Doubts()
	if !counts {
		body.Lead = []document.Block{document.Verdict{Tone: look.Bad, Text: "The measurement is doubtful, so a correction from it would not be in force."}}
	}
	for i, label := range []string{"Change the work function", "Correct each energy afterwards", "Make one element exact"} {
		correction := check.Correct(state.Setup.Source, choices[i])
		item := kit.Item{Label: label, Detail: "the instrument is left alone", Hint: correctionHint(correction, check), Do: func() kit.Next { return r.after(adopt(choices[i])) }}
		if correction.TouchesInstrument() {
			item.Detail = "peaks " + describe.Movement(correction.WorkFunctionChange)
		}
		body.Items = append(body.Items, item)
	}
	body.Items[2].Do = func() kit.Next {
		field := &kit.Field{Label: "Binding energy, eV", Value: number(element.Element), Hint: "284.8 is C 1s."}
		return askNumber(simulatedTitle(state, "make one element exact"), "Give the energy that you measure most. It will need no correction.", field,
			func(energy float64) error { return adopt(calc.Choice{Strategy: calc.Element, Element: energy}) })
	}
	body.Items = append(body.Items, kit.Item{
		Label: "Adopt no new correction", Hint: "Any correction in force stays, and the setup keeps the state that was just found.",
		Do: r.reply("", "", sessions.Skip).Do,
	})
	if preferred != nil {
		body.Selected = slices.Index(choices, *preferred)
	}
	if !counts || check.MaySkip() && r.guide.Choices.Correct == nil {
		body.Selected = len(choices)
	}
	return page{"Choose how to correct the scale", whyCorrect, body}
}

func correctionHint(correction calc.Correction, check sessions.Check) string {
	hint := map[calc.Strategy]string{
		calc.WorkFunction: "The usual way: it makes the middle of the scale exact. Then add ",
		calc.Post:         "For an instrument that you may not change. Add ",
		calc.Element:      fmt.Sprintf("The work function is changed so that one energy, such as %g eV, is exact. Then add ", correction.Element),
	}[correction.Strategy] + describe.Formula(correction) + " to each energy E; xpscal correct does that."
	if low, high, ok := correction.Negligible(check.U95, check.Delta); ok {
		hint += fmt.Sprintf(" From %.0f to %.0f eV it is small enough to leave out (8.11.2).", low, high)
	}
	return hint
}

func (r *run) adjustPage(state sessions.State) page {
	correction := *state.Pending
	// The sentence gives the change in this instrument's own sign.
	facts := slices.DeleteFunc(describe.Correction(correction, state.LastCheck().U95, state.Setup.Delta),
		func(fact document.Fact) bool { return fact.Label == "Work function" })
	blocks := []document.Block{
		document.Verdict{Tone: look.Caution, Text: describe.Adjustment(correction.WorkFunctionChange, r.session.Standing().Reversed)},
		facts,
	}
	adjusted := func(wrongWay bool) func() kit.Next {
		return func() kit.Next { return r.after(r.session.Adjusted(wrongWay)) }
	}
	keys := []kit.Key{{Press: "enter", Help: "it is changed", Do: adjusted(false)}}
	next := "Note the old value, change it in the instrument's software, then press Enter."
	if state.HasKnobs() {
		next = "Enter changes the simulator's work function. To see a mistake being caught, press w, which changes it the wrong way."
		keys = append(keys, kit.Key{Press: "w", Help: "wrong way", Do: adjusted(true)})
	}
	return page{"Change the work function", whyAdjust, text(append(blocks, document.Paragraph(next)), append(keys, r.reply("esc", "choose again", sessions.Skip))...)}
}
