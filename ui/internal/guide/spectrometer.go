package guide

import (
	"example.com/xpscal/sessions"
	"example.com/xpscal/ui/internal/describe"
	"example.com/xpscal/ui/internal/document"
	"example.com/xpscal/ui/internal/kit"
	"example.com/xpscal/ui/internal/look"
)

// spectrometerKey asks for what the record says about the instrument, from the review of a new setup.
func spectrometerKey(form *kit.Form, fields *setupFields) kit.Key {
	return kit.Key{Press: "s", Help: "name the spectrometer", Do: func() kit.Next {
		form.Retype(fields.spectrometer.Name())
		return kit.Pop()
	}}
}

// spectrometerReview says what a new setup's spectrometer means, or what is lost without one.
func spectrometerReview(stated sessions.Spectrometer, known []sessions.Spectrometer) document.Block {
	var names []string
	for _, spectrometer := range known {
		if spectrometer.Is(stated) {
			return document.Note(
				"It joins the spectrometer " + spectrometer.Name + ", and shares its repairs and its work function.",
			)
		}
		names = append(names, spectrometer.Name)
	}
	switch {
	case names != nil:
		return document.Verdict{
			Tone: look.Caution,
			Text: "It will share no repair or work function with " + describe.List(names) +
				". If it is on the same instrument, press s and give that name.",
		}
	case stated.Name != "":
		return document.Note("It is the first setup of the spectrometer " + stated.Name + ".")
	}
	return document.Note("Press s to name the spectrometer, the laboratory and the foils for the record.")
}
