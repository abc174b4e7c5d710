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
		current = page{heading: "Is the scale straight?", why: whyLinearity}
		blocks = describe.Linearity(rounds)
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
		keys = append(keys, r.explains("enter", "Enter cannot go on after a fail. Choose one of the keys at the bottom."))
	}
	keys = append(keys, r.againKey("measure again"), r.deltaKey(state), r.asideKey(state))
	if !state.Allows(sessions.Done) {
		keys = append(keys, r.decisive("x", "end as failed", sessions.Stop))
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
	precision := state.Precision()
	offered := r.guide.Choices
	f := &planFields{
		least:   precision.Repeats(state.Setup.Delta),
		repeats: oneOf("Measure each line", "Twice gives a smaller uncertainty, and is needed when σR is over δ/8."),
		auger: oneOf("Also Cu L3VV",
			"One more scan of the copper gives the monochromator's photon energy, which Auger parameters need (X2).",
			no, yes),
		source: oneOf("Take them from",
			"The standard wants new ones. Using the rounds again is logged as a deviation.",
			"new measurements", "the last of the seven rounds"),
	}
	f.auger.Hidden = func() bool { return state.Setup.Source != calc.MonoAl }
	f.source.Hidden = func() bool { return state.Link.Feed != sessions.FeedManual }
	times := map[int]string{1: "once", 2: "twice"}
	for m := f.least; m <= len(times); m++ {
		label := fmt.Sprintf("%s (m = %d, U95 = %.3f eV)", times[m], m, precision.U95(m))
		f.repeats.Choices = append(f.repeats.Choices, label)
		if m == offered.Repeats {
			f.repeats.Value = label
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
	plan := r.planFields(state)
	precision := state.Precision()
	delta := state.Setup.Delta
	reason := fmt.Sprintf("σR is within δ/8 = %.4f eV, so once is enough.", delta/8)
	if plan.least == 2 {
		reason = fmt.Sprintf("σR is over δ/8 = %.4f eV, so each is measured twice.", delta/8)
	}
	lead := []document.Block{
		document.Paragraph("Gold and copper are measured afresh. " + reason),
		describe.Table2(precision.Budget(delta, 1, nil), precision.Budget(delta, 2, nil)),
	}
	fields := []*kit.Field{&plan.repeats, &plan.source, &plan.auger}
	body := form(lead, "measure", fields, func() (kit.Next, error) { return r.submit(nil, plan.answer()) })
	return page{heading: "Find the scale's offset", why: whyError, body: body}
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
		blocks = append(blocks, document.Paragraph(
			"An offset is normal before the first correction. The next step removes it."))
	}
	if final := finalSurveys(state); final != "" && check.Phase == sessions.PhaseError {
		blocks = append(blocks, document.Note(final))
	}
	if deviations := describe.Deviations(state); len(deviations) > 0 {
		blocks = append(blocks, document.Heading("Deviations"), deviations)
	}
	blocks = append(blocks, describe.Lookalike(state)...)
	current.body = text(blocks, append(keys, r.asideKey(state))...)
	return current
}

// usualCorrection lets one key finish a routine check: with no correction when
// none is needed, or else with the strategy of last time.
func (r *run) usualCorrection(check sessions.Check, standing sessions.Standing) (kit.Key, bool) {
	if r.session.Group() != nil {
		// The setups of a run choose together, once each has shown its result.
		return kit.Key{}, false
	}
	choice := r.preferredChoice(standing)
	answer := sessions.Answer{Reply: sessions.Done, Choice: choice}
	help := "correct as usual"
	switch {
	case check.MaySkip() && r.guide.Choices.Correct == nil:
		answer = sessions.Answer{Reply: sessions.Skip}
		help = "finish"
	case choice == nil:
		return kit.Key{}, false
	}
	return kit.Key{Press: "enter", Help: help, Do: func() kit.Next {
		if err := r.session.Answer(sessions.Answer{Reply: sessions.Done}); err != nil {
			return r.after(err)
		}
		err := r.session.Answer(answer)
		next := r.proceed()
		r.err = err
		return next
	}}, true
}

func finalSurveys(state sessions.State) string {
	var parts []string
	for _, scan := range state.Scans {
		if found := scan.Cleanliness; found != nil && scan.Stage == sessions.After {
			worst := max(found.CarbonPercent, found.OxygenPercent)
			parts = append(parts, fmt.Sprintf("%s %.1f %%", scan.Line.Metal().Name(), worst))
		}
	}
	if parts == nil {
		return ""
	}
	return "C 1s or O 1s at the end, against 3 %: " + describe.List(parts) + "."
}
