package guide

import (
	"fmt"

	"example.com/xpscal/calc"
	"example.com/xpscal/calc/peak"
	"example.com/xpscal/sessions"
	"example.com/xpscal/ui/internal/describe"
	"example.com/xpscal/ui/internal/document"
	"example.com/xpscal/ui/internal/kit"
)

func samplesList(state sessions.State) document.Bullets {
	var names []string
	for _, metal := range state.Foils() {
		names = append(names, metal.Name())
	}
	return document.Bullets{
		"One foil each of " + describe.List(names) + ".",
		"Polycrystalline, and at least 99.8 % pure. About 10 × 10 mm is handy.",
		"If copper or silver looks tarnished, dip it briefly in 1 % nitric acid and rinse it in distilled water.",
	}
}

var (
	mountList = document.Bullets{
		"Hold each foil down with screws or metal clips, so that it is earthed.",
		"Use no adhesive tape.",
		"One holder for all the foils makes the changes of sample quicker.",
	}
	cleanList = document.Bullets{
		"Pump down to ultra-high vacuum.",
		"Sputter each foil. A minute of argon ions at 30 µA on 1 cm² is a fair start.",
		"Plan to finish today: the foils do not stay clean overnight.",
		"Next comes a survey of each foil, to see whether it is clean enough.",
	}
	operateList = document.Bullets{
		"The instrument has cooled fully since any bake.",
		"It is warmed up: often 4 h for the electronics and 1 h for the source.",
		"X-ray power, count rate and detector are within the maker's range.",
		"You will position every sample by one written routine.",
	}
)

func (r *run) checklist(heading, why string, items document.Bullets) page {
	blocks := []document.Block{document.Paragraph("Do these, then press Enter."), items}
	if r.session.State().HasKnobs() {
		blocks = append(blocks, document.Note("On the simulator there is nothing to do but read, and press Enter. "+
			"The keys that work are always on the last lines."))
	}
	return page{heading: heading, why: why, body: text(blocks, r.reply("enter", "done", sessions.Done))}
}

// surveyBody shows some text below a survey's verdict, and the survey in what room is left.
func surveyBody(scan sessions.Scan, text func(kit.Canvas) []string, keys ...kit.Key) kit.Screen {
	reader := kit.NewReader("", func(c kit.Canvas) []string {
		lines := append(findings(scan, "").lines(c), text(c)...)
		if room := c.Height - len(lines); room >= leastPlotRows {
			lines = append(lines, namedChart(scan).Draw(c.Look, c.Width, room)...)
		}
		return lines
	})
	reader.More = keys
	return reader
}

// settingsPage also shows the last foil's survey, which has only just ended.
func (r *run) settingsPage(state sessions.State) page {
	blocks := []document.Block{
		document.Paragraph("Set it as below, and leave it so: the calibration holds for these alone."),
		describe.Settings(state.Setup),
	}
	done := r.reply("enter", "it is set", sessions.Done)
	current := page{heading: "Set the spectrometer", why: whySettings, body: text(blocks, done)}
	if latest := state.LastScan(); latest != nil && latest.Cleanliness != nil {
		current.body = surveyBody(*latest, func(c kit.Canvas) []string {
			return document.Document{Blocks: blocks}.Lines(c.Look, c.Width)
		}, done)
	}
	return current
}

// conditions are the fields for the room and the chamber.
type conditions struct{ temperature, pressure kit.Field }

func (r *run) conditions() *conditions {
	c := &conditions{
		temperature: optional("Room temperature, °C", "Optional. It helps to explain drift later."),
		pressure:    optional("Chamber pressure", "Optional. Give its unit too, as in 2e-9 mbar."),
	}
	c.pressure.Value = r.guide.Choices.Pressure
	if given := r.guide.Choices.Temperature; given != nil {
		c.temperature.Value = fmt.Sprint(*given)
	}
	gauged := r.session.State().Link.Gauge != ""
	c.pressure.Hidden = func() bool { return gauged }
	return c
}

// submit answers the step, with the conditions if the page asks for them. A form shows its error.
func (r *run) submit(c *conditions, answer sessions.Answer) (kit.Next, error) {
	answer.Reply = sessions.Done
	if c != nil {
		temperature, err := c.temperature.OptionalNumber()
		if err != nil {
			return kit.Stay(), err
		}
		answer.Temperature = temperature
		answer.Pressure = c.pressure.Text()
	}
	if err := r.session.Answer(answer); err != nil {
		return kit.Stay(), err
	}
	return r.after(nil), nil
}

func (r *run) operatePage() page {
	c := r.conditions()
	lead := []document.Block{document.Paragraph("Check these, note the conditions, then press Enter."), operateList}
	fields := []*kit.Field{&c.temperature, &c.pressure}
	body := form(lead, "done", fields, func() (kit.Next, error) { return r.submit(c, sessions.Answer{}) })
	return page{heading: "Get the instrument ready", why: whyOperate, body: body}
}

func (r *run) preparePage(state sessions.State) page {
	c := r.conditions()
	plan := r.planFields(state)
	fields := []*kit.Field{&c.temperature, &c.pressure, &plan.repeats, &plan.auger}
	if state.Header.Kind == sessions.KindStudy {
		fields = []*kit.Field{&c.pressure, &plan.auger}
		c.pressure.Hidden = nil
	}
	lead := []document.Block{
		document.Paragraph("Do these as at the first calibration (8.2 to 8.5), then press Enter."),
		document.Bullets{
			"Mount gold and copper with metal fixings, and sputter them clean.",
			"Set the spectrometer as recorded: " + r.settingsInBrief(state.Setup) + ".",
			"Have it cooled after any bake, warmed up, and within the maker's range.",
			"Position each foil by the same written routine as before.",
		},
	}
	body := form(lead, "done", fields, func() (kit.Next, error) { return r.submit(c, plan.answer()) })
	return page{heading: "Get ready for the " + describe.Kind(state.Header.Kind), why: whyPrepare, body: body}
}

func (r *run) settingsInBrief(setup sessions.Setup) string {
	brief := setup.Source.Name()
	if group := r.session.Group(); group != nil {
		brief += ", " + tuningsOf(group) + " in turn"
	} else if setup.PassEnergy != 0 || setup.RetardRatio != 0 {
		brief += ", " + describe.Tuning(setup)
	}
	if setup.Lens != "" {
		brief += ", " + setup.Lens
	}
	return brief
}

func (r *run) routePage(state sessions.State) page {
	blocks := []document.Block{
		document.Paragraph("xpscal first has to learn how well this setup repeats, and how straight its scale is. " +
			"Later checks skip this part."),
		document.Bullets{
			fmt.Sprintf("There are seven rounds, each of %s.", describe.Lines(state.Setup.Lines())),
			"Position the foil afresh each time, just as you would a real sample. " +
				"Do not try harder than usual: the point is to see the usual scatter.",
			fmt.Sprintf("To pass, that scatter must stay within δ/4 = %.4f eV. You will see it from round two on.",
				calc.GateLimit(state.Setup.Delta)),
			"You can quit at any time. Every finished scan is saved.",
		},
	}
	body := text(blocks, r.reply("enter", "begin", sessions.Done))
	return page{heading: "First time for these settings: the long way", why: whyRoute, body: body}
}

func (r *run) uncleanPage(state sessions.State, step sessions.Step) page {
	var survey sessions.Scan
	for _, scan := range state.Scans {
		if scan.Cleanliness != nil && scan.Line == step.Line {
			survey = scan
		}
	}
	foil := step.Line.Metal().Name()
	advice := "Sputter the " + foil + " again, put it back in position, then press Enter."
	again := r.reply("enter", "survey again", sessions.Again)
	switch {
	case survey.Cleanliness.Verdict == peak.CountLonger:
		advice = "Press Enter for a longer survey."
	case step.Stage == sessions.After:
		advice = "It got dirty during the work. Sputter the " + foil + ", then press Enter to repeat this series."
		again.Help = "measure again"
	}
	skip := r.reply("s", "go on, as a deviation", sessions.Skip)
	body := surveyBody(survey, func(c kit.Canvas) []string { return prompt(c, advice) }, again, skip)
	return page{heading: "The " + foil + " is not shown to be clean", why: whySurvey, body: body}
}

func (r *run) overnightPage() page {
	blocks := []document.Block{
		document.Paragraph("The foils were cleaned more than a working day ago."),
		document.Bullets{
			"Sputter them again.",
			"Let the instrument warm up as it did before.",
			"Press Enter. Each foil is surveyed before it is next measured.",
		},
	}
	done := r.reply("enter", "done", sessions.Done)
	skip := r.reply("s", "go on uncleaned, as a deviation", sessions.Skip)
	return page{heading: "A new working day", why: whyOvernight, body: text(blocks, done, skip)}
}
