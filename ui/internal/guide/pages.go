package guide

import (
	"example.com/xpscal/sessions"
	"example.com/xpscal/ui/internal/document"
	"example.com/xpscal/ui/internal/kit"
)

func (r *run) pageFor(state sessions.State) page {
	if shared, ok := r.groupPage(state); ok {
		return shared
	}
	step := state.Step()
	switch step.Kind {
	case sessions.StepSamples:
		return r.checklist("Get the reference foils", whySamples, samplesList(state))
	case sessions.StepMount:
		return r.checklist("Mount the foils", whyMount, mountList)
	case sessions.StepClean:
		return r.checklist("Clean the foils", whyClean, cleanList)
	case sessions.StepSettings:
		return r.settingsPage(state)
	case sessions.StepOperate:
		return r.operatePage()
	case sessions.StepPrepare:
		return r.preparePage(state)
	case sessions.StepRoute:
		return r.routePage(state)
	case sessions.StepUnclean:
		return r.uncleanPage(state, step)
	case sessions.StepOvernight:
		return r.overnightPage()
	case sessions.StepRepeatability, sessions.StepLinearity:
		return r.verdictPage(state, step)
	case sessions.StepRepeats:
		return r.repeatsPage(state)
	case sessions.StepResult:
		return r.resultPage(state)
	case sessions.StepCorrect:
		return r.correctPage(state)
	case sessions.StepAdjust:
		return r.adjustPage(state)
	case sessions.StepPair:
		return r.pairPage(state)
	case sessions.StepInterval:
		if step.Phase == sessions.PhaseStudy {
			return r.studyResultPage(state)
		}
		return r.intervalPage(state)
	case sessions.StepDone:
		return r.donePage(state)
	}
	return r.scanPage()
}

// text is a body that scrolls when it has to.
func text(blocks []document.Block, keys ...kit.Key) kit.Screen {
	reader := kit.Show(document.Document{Blocks: blocks})
	reader.More = keys
	return reader
}

// form is a body that asks for values, below some text.
func form(lead []document.Block, action string, fields []*kit.Field, submit func() (kit.Next, error)) *kit.Form {
	body := kit.NewForm("", fields, submit)
	body.Lead = lead
	body.Action = action
	body.Cancel = kit.Key{}
	return body
}

func menu(lead []document.Block, items ...kit.Item) *kit.Menu {
	body := kit.NewMenu("", items...)
	body.Lead = lead
	body.More = nil
	body.Numbered = true
	return body
}

// ask is a form over the page. When apply succeeds it closes, and the run moves on.
func ask(title, intro string, fields []*kit.Field, apply func() error) kit.Next {
	question := kit.NewForm(title, fields, func() (kit.Next, error) { return kit.Pop(), apply() })
	question.Intro = intro
	return kit.Push(question)
}

func simulatedTitle(state sessions.State, title string) string {
	if state.Header.Simulated {
		return title + " · SIMULATED"
	}
	return title
}
