package guide

import (
	"fmt"

	"example.com/xpscal/calc"
	"example.com/xpscal/sessions"
	"example.com/xpscal/ui/internal/describe"
	"example.com/xpscal/ui/internal/document"
	"example.com/xpscal/ui/internal/kit"
	"example.com/xpscal/ui/internal/look"
)

// oddDelta queries a δ that may be a slip.
func oddDelta(delta float64) document.Verdict {
	consequence := "Energies could then be claimed only to ±" + describe.Delta(delta) + " eV."
	if delta < calc.SuggestedDelta {
		consequence = "Few instruments can meet that."
	}
	return document.Verdict{Tone: look.Caution, Text: fmt.Sprintf(
		"Is δ = %s eV meant? Most laboratories choose %g to %g eV. %s",
		describe.Delta(delta), calc.LeastUsualDelta, calc.MostUsualDelta, consequence)}
}

// review shows a new setup before it is made, since Enter in the form passes over
// every field that has a default. It stands over the form.
func review(request sessions.Request, form *kit.Form, fields *setupFields, create func() kit.Next) kit.Screen {
	facts := document.Facts{
		{Label: "Name", Value: request.Setup.Name},
		{Label: "Your name", Value: request.Operator},
	}
	facts = append(facts, describe.Settings(request.Setup)...)
	facts = append(facts, describe.Spectrometer(request.Setup.Spectrometer)...)
	if known := request.Precision; known != nil {
		value := fmt.Sprintf("σR = %g eV, ε = %g eV", known.SigmaR, known.Epsilon)
		facts = append(facts, document.Fact{Label: "Known already", Value: value})
	}
	retype := func(field *kit.Field) func() kit.Next {
		return func() kit.Next {
			form.Retype(field)
			return kit.Pop()
		}
	}
	accept := func() kit.Next { return kit.Pop().Then(create()) }
	doc := document.Document{Title: "New setup: is this right?"}
	doc.Add(document.Paragraph("Nothing is saved yet. δ is how far off you allow an energy to be, "+
		"and your name goes onto the record."), facts)
	keys := []kit.Key{
		{Press: "enter", Help: "it is right", Do: accept},
		{Press: "d", Help: "change δ", Do: retype(&fields.delta)},
	}
	if !calc.UsualDelta(request.Setup.Delta) {
		doc.Add(oddDelta(request.Setup.Delta))
		keys = []kit.Key{
			{Press: "enter d", Help: "type δ again", Do: retype(&fields.delta)},
			{Press: "y", Help: "yes, it is meant", Do: accept},
		}
	}
	doc.Add(spectrometerReview(request.Setup.Spectrometer, fields.spectrometers))
	keys = append(keys, spectrometerKey(form, fields))
	keys = append(keys,
		kit.Key{Press: "o", Help: "change your name", Do: retype(&fields.operator)},
		kit.Key{Press: "esc", Help: "back", Do: kit.Pop})
	screen := kit.Show(doc)
	screen.More = keys
	return screen
}
