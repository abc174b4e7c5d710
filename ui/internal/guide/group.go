package guide

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"example.com/xpscal/calc"
	"example.com/xpscal/instrument"
	"example.com/xpscal/sessions"
	"example.com/xpscal/ui/internal/connection"
	"example.com/xpscal/ui/internal/describe"
	"example.com/xpscal/ui/internal/document"
	"example.com/xpscal/ui/internal/kit"
	"example.com/xpscal/ui/internal/look"
	"example.com/xpscal/ui/internal/records"
)

// A run of several setups uses the pages of one, for whichever is next. This file
// has the way in, and the pages that are about them all.

// GroupItems offer to measure a setup together with the others of its spectrometer.
func (g *Guide) GroupItems(history sessions.History) []kit.Item {
	if len(history.Siblings()) == 0 {
		return nil
	}
	return []kit.Item{{
		Label: "Several setups in one run…",
		Hint:  "Check or calibrate this spectrometer's pass energies with one load of foils.",
		Do:    func() kit.Next { return kit.Push(g.chooseSetups(history)) },
	}}
}

func (g *Guide) chooseSetups(history sessions.History) kit.Screen {
	kinds := []sessions.Kind{sessions.KindCheck, sessions.KindCalibration}
	kind := oneOf(
		"Run",
		"A full calibration is needed at first, and after a repair.",
		describe.Kind(kinds[0]),
		describe.Kind(kinds[1]),
	)
	fields := []*kit.Field{&kind}
	own := history.Setup()
	for _, member := range append([]sessions.History{history}, history.Siblings()...) {
		standing := member.At(g.Store.Now())
		if standing.State == sessions.Retired || standing.Setup.Source != own.Source {
			continue
		}
		if standing.Precision == nil {
			kind.Value = kind.Choices[1]
		}
		words, _ := describe.State(standing.State)
		field := oneOf(member.Name(), describe.Sentence(describe.Tuning(standing.Setup)+"; "+words), yes, no)
		fields = append(fields, &field)
	}
	form := kit.NewForm(own.Spectrometer.Name+" · several setups in one run", fields, func() (kit.Next, error) {
		var requests []sessions.Request
		for _, field := range fields[1:] {
			if field.Value == yes {
				setup := sessions.Setup{Name: field.Label}
				requests = append(
					requests,
					sessions.Request{Kind: kinds[kind.Choice()], Setup: setup, Simulated: history.Simulated},
				)
			}
		}
		if len(requests) < 2 {
			return kit.Stay(), errors.New("choose at least two setups")
		}
		return kit.Replace(g.StartGroup(requests)), nil
	})
	form.Intro = "Each foil is positioned once for all of them. Each setup keeps its own log and record."
	form.Action = "begin"
	return form
}

// StartGroup is Start for several setups in one run.
func (g *Guide) StartGroup(requests []sessions.Request) kit.Screen {
	for _, request := range requests {
		history := g.history(request)
		for _, open := range history.Open() {
			if open.Kind == request.Kind && open.Run != nil {
				return g.offerGroupResume(requests, history, open)
			}
		}
	}
	return g.FreshGroup(requests)
}

func (g *Guide) offerGroupResume(
	requests []sessions.Request,
	history sessions.History,
	open sessions.Summary,
) kit.Screen {
	menu := kit.NewMenu(describe.List(open.Run.Setups),
		kit.Item{
			Label:  "Resume",
			Detail: Stopped(open),
			Hint:   "Every finished scan was saved.",
			Do:     func() kit.Next { return kit.Replace(g.Resume(history, open, requests[0].Operator)) },
		},
		kit.Item{
			Label: "Start afresh",
			Hint:  "The unfinished sessions stay in the logs, but can no longer be resumed.",
			Do:    func() kit.Next { return kit.Replace(g.FreshGroup(requests)) },
		})
	menu.Intro = fmt.Sprintf(
		"A %s of these setups was left unfinished on %s.",
		describe.Kind(open.Kind),
		describe.Moment(open.Updated),
	)
	return menu
}

// FreshGroup is StartGroup without the offer to resume.
func (g *Guide) FreshGroup(requests []sessions.Request) kit.Screen {
	requests = slices.Clone(requests)
	var names []string
	for i, request := range requests {
		requests[i].Operator = cmp.Or(request.Operator, g.Env.Operator)
		names = append(names, request.Setup.Name)
	}
	title := describe.List(names) + " · " + describe.Kind(requests[0].Kind)
	return kit.Work(title, "Connecting", func(ctx context.Context) (kit.Screen, error) {
		group, err := g.Store.BeginGroup(ctx, requests)
		if err == nil {
			return newRun(g, group.Current()), nil
		}
		screen := kit.ShowError(title, err)
		screen.More = []kit.Key{
			{Press: "enter", Help: "try again", Do: func() kit.Next { return kit.Replace(g.FreshGroup(requests)) }},
			{
				Press: "c",
				Help:  "choose the connection",
				Do:    func() kit.Next { return kit.Replace(g.connectGroup(requests)) },
			},
			kit.Back(),
		}
		return screen, nil
	})
}

func (g *Guide) connectGroup(requests []sessions.Request) kit.Screen {
	setup := requests[0].Setup
	if stored := g.history(requests[0]).Setup(); stored.Name != "" {
		setup = stored
	}
	current := connection.Choice(cmp.Or(requests[0].Setup.Connection, setup.Connection))
	return connection.Screen(current, setup.Settings(), func(choice connection.Choice) (kit.Next, error) {
		for i := range requests {
			requests[i].Setup.Connection = sessions.Connection(choice)
			requests[i].ExactGauge = true
		}
		return kit.Replace(g.FreshGroup(requests)), nil
	})
}

// follow turns to the setup whose step comes next.
func (r *run) follow() {
	if group := r.session.Group(); group != nil {
		r.session = group.Current()
		r.guide.Last = r.session
	}
}

// companions are the other setups of the run that are still being measured.
func (r *run) companions() []*sessions.Session {
	group := r.session.Group()
	if group == nil {
		return nil
	}
	return slices.DeleteFunc(group.Sessions(), func(member *sessions.Session) bool {
		return member == r.session || member.LeftOut() != nil || member.State().Outcome != ""
	})
}

// companionNews is what is wrong with the setups that the page does not show.
func (r *run) companionNews() messages {
	var news messages
	for _, companion := range r.companions() {
		state := companion.State()
		// Their keys would act on the setup that is shown, so none is named.
		own := forecastWarnings(state, true)
		// A survey is shared, and is told of once.
		if scan := state.LastScan(); scan != nil && scan.Purpose == instrument.Measure {
			own = append(own, findings(*scan, state.Link.Feed)...)
		}
		for _, message := range own {
			if message.Tone != look.Good {
				news.add(message.Tone, state.Setup.Name+" · "+message.Text)
			}
		}
	}
	return news
}

// groupLine says which setup of a run the page is about. It is empty for a session that runs alone.
func (r *run) groupLine(c kit.Canvas) string {
	group := r.session.Group()
	state := r.session.State()
	if group == nil || state.Outcome != "" {
		return ""
	}
	if !isOwnStep(state.Step()) {
		line := "For all: " + strings.Join(state.Header.Run.Setups, ", ")
		if state.Step().Kind == sessions.StepPlace && len(state.Measurements()) > 0 {
			line = "The table is of " + state.Setup.Name + " alone. " + line
		}
		return c.Paint(look.Faint, line)
	}
	members := group.Sessions()
	return c.Paint(look.Accent, fmt.Sprintf("Setup %d of %d: %s, %s",
		slices.Index(members, r.session)+1, len(members), state.Setup.Name, describe.Tuning(state.Setup)))
}

func isOwnStep(step sessions.Step) bool {
	own := []sessions.StepKind{
		sessions.StepScan,
		sessions.StepRepeatability,
		sessions.StepLinearity,
		sessions.StepResult,
	}
	return step.Stage == "" && slices.Contains(own, step.Kind)
}

// leaveOutKey lets the others go on when one setup's scans keep failing.
func (r *run) leaveOutKey() kit.Key {
	cause := r.err
	if r.session.Group() == nil || r.busy() || !errors.Is(cause, sessions.ErrNoResult) {
		return kit.Key{}
	}
	return kit.Key{
		Press: "l",
		Help:  "leave this setup out",
		Do:    func() kit.Next { return r.after(r.session.LeaveOut(cause)) },
	}
}

// groupPage is false for a step that has the same page as for one setup.
func (r *run) groupPage(state sessions.State) (page, bool) {
	group := r.session.Group()
	if group == nil {
		return page{}, false
	}
	switch kind := state.Step().Kind; {
	case kind == sessions.StepDone || r.session.LeftOut() != nil:
		return r.groupDonePage(group), true
	case kind == sessions.StepSettings:
		return r.groupSettingsPage(state, group), true
	case kind == sessions.StepCorrect:
		return r.groupCorrectPage(state, group), true
	}
	return page{}, false
}

func tuningsOf(group *sessions.Group) string {
	var tunings []string
	for _, member := range group.Sessions() {
		tunings = append(tunings, describe.Tuning(member.State().Setup))
	}
	return describe.List(tunings)
}

func (r *run) groupSettingsPage(state sessions.State, group *sessions.Group) page {
	intro := "Set it as below. xpscal changes the pass energy for each setup."
	if state.Link.Feed != sessions.FeedLive {
		intro = "Set it as below. At each position of a foil, scan it once for each setup."
	}
	facts := slices.DeleteFunc(describe.Settings(state.Setup), func(fact document.Fact) bool {
		return !slices.Contains(
			[]string{"X-ray source", "Lens and apertures", "Emission angle", "Positioning routine"},
			fact.Label,
		)
	})
	for _, member := range group.Sessions() {
		setup := member.State().Setup
		facts = append(
			facts,
			document.Fact{
				Label: setup.Name,
				Value: describe.Tuning(setup) + ", δ " + describe.Delta(setup.Delta) + " eV",
			},
		)
	}
	body := text([]document.Block{document.Paragraph(intro), facts}, r.reply("enter", "it is set", sessions.Done))
	return page{heading: "Set the spectrometer", why: whySettings, body: body}
}

func (r *run) groupCorrectPage(state sessions.State, group *sessions.Group) page {
	body := menu([]document.Block{describe.RunVerdicts(group)})
	shift := calc.Choice{Strategy: calc.WorkFunction}
	post := calc.Choice{Strategy: calc.Post}
	proposal := group.Propose(shift)
	var remainders []string
	needsNone := true
	for _, share := range proposal.Shares {
		own := share.Session.State()
		_, counts := share.Session.Doubts()
		remainders = append(remainders, own.Setup.Name+" "+describe.Signed(share.Remainder))
		needsNone = needsNone && (!counts || own.LastCheck().MaySkip() && r.guide.Choices.Correct == nil)
	}
	element := carbonBE
	body.Items = []kit.Item{
		{
			Label:  "Change the work function once",
			Detail: "peaks " + describe.Movement(proposal.Change),
			Hint:   "What remains goes into each setup's correction: " + describe.List(remainders) + " eV.",
			Do:     func() kit.Next { return r.after(r.adopt(shift)) },
		},
		{
			Label:  "Correct each energy afterwards",
			Detail: "the instrument is left alone",
			Hint:   "Each setup gets its own correction; xpscal correct applies it.",
			Do:     func() kit.Next { return r.after(r.adopt(post)) },
		},
		{
			Label: "Make one element exact",
			Hint:  "One change of work function makes that energy right on average over the setups.",
			Do:    func() kit.Next { return r.askElement(state, element) },
		},
		{
			Label: "Adopt no new correction",
			Hint:  "Any correction in force stays, and each setup keeps the state that was just found.",
			Do:    r.reply("", "", sessions.Skip).Do,
		},
	}
	if preferred := r.preferredChoice(r.session.Standing()); preferred != nil {
		body.Selected = slices.Index([]calc.Strategy{calc.WorkFunction, calc.Post, calc.Element}, preferred.Strategy)
		element = cmp.Or(preferred.Element, carbonBE)
	}
	if needsNone {
		body.Selected = len(body.Items) - 1
	}
	return page{heading: "Choose how to correct the scale", why: whyCorrect, body: body}
}

func (r *run) groupDonePage(group *sessions.Group) page {
	blocks := append([]document.Block{describe.RunVerdicts(group)}, describe.RunTroubles(group)...)
	keys := []kit.Key{{Press: "enter", Help: "finish", Do: kit.Pop}}
	const mostReportKeys = 9
	var facts document.Facts
	for i, member := range group.Sessions() {
		state := member.State()
		facts = append(facts, document.Fact{Label: state.Setup.Name, Value: describe.Standing(member.Standing()).Text})
		if i < mostReportKeys {
			key := records.ReportKey(r.guide.Env, member.History(), state.Header.Number)
			key.Press = strconv.Itoa(i + 1)
			key.Help = "report of " + state.Setup.Name
			keys = append(keys, key)
		}
	}
	first := group.Sessions()[0]
	blocks = append(blocks, document.Heading("The setups now"), facts)
	blocks = append(blocks, describe.Siblings(first.History(), first.Standing(), first.State().Header.Run.Setups...)...)
	return page{heading: "Finished, and saved", why: whyLimits, body: text(blocks, keys...)}
}
