package guide

import (
	"fmt"

	"example.com/xpscal/calc"
	"example.com/xpscal/sessions"
	"example.com/xpscal/ui/internal/describe"
	"example.com/xpscal/ui/internal/document"
	"example.com/xpscal/ui/internal/kit"
)

// verdictPage is 8.8 or 8.9. After a fail Enter does nothing, so that a run of
// Enters from the rounds cannot carry the operator past it.
func (r *run) verdictPage(state sessions.State, step sessions.Step) page {
	rounds := *state.Rounds
	current := page{heading: "How well does it repeat?", why: whyRepeatability}
	blocks := describe.Repeatability(rounds)
	if step.Kind == sessions.StepLinearity {
		current, blocks = page{heading: "Is the scale straight?", why: whyLinearity}, describe.Linearity(rounds)
	}
	if step.Kind == sessions.StepLinearity && rounds.Passed() {
		if doubted, ok := r.doubtPage(state, append(blocks, describe.Means(state.Setup.Source, rounds))); ok {
			return doubted
		}
	}
	var keys []kit.Key
	if state.Allows(sessions.Done) {
		keys = append(keys, r.reply("enter", "go on", sessions.Done))
	} else {
		blocks = append(blocks, describe.Remedies(rounds))
	}
	keys = append(keys, r.againKey("measure again"), r.deltaKey(state), r.asideKey(state))
	if !state.Allows(sessions.Done) {
		keys = append(keys, r.reply("x", "end as failed", sessions.Stop))
	}
	current.body = text(append(blocks, describe.Means(state.Setup.Source, rounds)), keys...)
	return current
}

// planFields say how the calibration error is measured (8.10.2).
type planFields struct {
	repeats, auger, source kit.Field
	least                  int
}

func (r *run) planFields(state sessions.State) *planFields {
	precision, offered := state.Precision(), r.guide.Choices
	f := &planFields{
		least:   precision.Repeats(state.Setup.Delta),
		repeats: kit.Field{Label: "Measure each line", Hint: "Twice gives a smaller uncertainty, and is needed when σR is over δ/8."},
		auger: kit.Field{
			Label: "Also Cu L3VV", Choices: []string{no, yes}, Hidden: func() bool { return state.Setup.Source != calc.MonoAl },
			Hint: "One more scan of the copper gives the monochromator's photon energy, which Auger parameters need (X2).",
		},
		source: kit.Field{
			Label: "Take them from", Choices: []string{"new measurements", "the last of the seven rounds"},
			Hidden: func() bool { return state.Link.Feed != sessions.FeedManual },
			Hint:   "The standard wants new ones. Using the rounds again is logged as a deviation.",
		},
	}
	for m := f.least; m <= 2; m++ {
		f.repeats.Choices = append(f.repeats.Choices, fmt.Sprintf("%s (m = %d, U95 = %.3f eV)", []string{"once", "twice"}[m-1], m, precision.U95(m)))
		if m == offered.Repeats {
			f.repeats.Value = f.repeats.Choices[m-f.least]
		}
	}
	if offered.Auger && !f.auger.Hidden() {
		f.auger.Value = yes
	}
	return f
}

func (f *planFields) answer() sessions.Answer {
	answer := sessions.Answer{Repeats: f.least + f.repeats.Choice(), Auger: f.auger.Value == yes}
	if f.source.Choice() == 1 {
		answer.Reuse = answer.Repeats
	}
	return answer
}

func (r *run) repeatsPage(state sessions.State) page {
	plan, precision, delta := r.planFields(state), state.Precision(), state.Setup.Delta
	intro := fmt.Sprintf("Gold and copper are measured afresh. σR is within δ/8 = %.4f eV, so once is enough.", delta/8)
	if plan.least == 2 {
		intro = fmt.Sprintf("Gold and copper are measured afresh. σR is over δ/8 = %.4f eV, so each is measured twice.", delta/8)
	}
	lead := []document.Block{document.Paragraph(intro), describe.Table2(precision.Budget(delta, 1, nil), precision.Budget(delta, 2, nil))}
	return page{"Find the scale's offset", whyError, form(lead, "measure", []*kit.Field{&plan.repeats, &plan.source, &plan.auger},
		func() (kit.Next, error) { return r.submit(nil, plan.answer()) })}
}

func (r *run) resultPage(state sessions.State) page {
	check := *state.LastCheck()
	current := page{heading: "The scale's offset", why: whyError + "\n" + whyLimits}
	blocks := describe.Check(state.Setup.Source, check)
	if doubted, ok := r.doubtPage(state, []document.Block{describe.Offsets(state.Setup.Source, check)}); ok {
		return doubted
	}
	keys := []kit.Key{r.reply("enter", "go on", sessions.Done)}
	switch standing := r.session.Standing(); {
	case check.Phase == sessions.PhaseConfirm:
		current = page{heading: "Did the correction work?", why: whyConfirm}
		if check.Botched() {
			keys[0].Help = "correct again"
		}
	case state.Header.Kind == sessions.KindCheck:
		blocks = append(blocks, document.Paragraph(describe.Skippable(check)))
		if usual, ok := r.usualCorrection(check, standing); ok {
			keys = []kit.Key{usual, r.reply("c", "other ways", sessions.Done)}
		}
	case standing.Correction == nil && check.State != calc.InCalibration:
		blocks = append(blocks, document.Paragraph("An offset is normal before the first correction. The next step removes it."))
	}
	if final := finalSurveys(state); final != "" && check.Phase == sessions.PhaseError {
		blocks = append(blocks, document.Note(final))
	}
	if deviations := describe.Deviations(state); len(deviations) > 0 {
		blocks = append(blocks, document.Heading("Deviations"), deviations)
	}
	current.body = text(blocks, append(keys, r.asideKey(state))...)
	return current
}

// usualCorrection lets one key finish a routine check: with no correction when
// none is needed, or else with the strategy of last time.
func (r *run) usualCorrection(check sessions.Check, standing sessions.Standing) (kit.Key, bool) {
	answer, help := sessions.Answer{Reply: sessions.Skip}, "finish"
	if choice := r.preferredChoice(standing); choice != nil && (!check.MaySkip() || r.guide.Choices.Correct != nil) {
		answer, help = sessions.Answer{Reply: sessions.Done, Choice: choice}, "correct as usual"
	} else if !check.MaySkip() {
		return kit.Key{}, false
	}
	return kit.Key{Press: "enter", Help: help, Do: func() kit.Next {
		if err := r.session.Answer(sessions.Answer{Reply: sessions.Done}); err != nil {
			return r.after(err)
		}
		r.err = r.session.Answer(answer)
		return r.proceed()
	}}, true
}

func finalSurveys(state sessions.State) string {
	var parts []string
	for _, scan := range state.Scans {
		if found := scan.Cleanliness; found != nil && scan.Stage == sessions.After {
			parts = append(parts, fmt.Sprintf("%s %.1f %%", scan.Line.Metal().Name(), max(found.CarbonPercent, found.OxygenPercent)))
		}
	}
	if parts == nil {
		return ""
	}
	return "C 1s or O 1s at the end, against 3 %: " + describe.List(parts) + "."
}
