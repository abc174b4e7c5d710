package sessions

import (
	"errors"
	"fmt"
	"slices"

	"example.com/xpscal/calc"
	"example.com/xpscal/instrument"
)

// JointChange is one change of work function for several setups.
type JointChange struct {
	// ID is the same in each of their logs.
	ID     string  `json:"id"`
	Change float64 `json:"change"`
}

// correct is a setup's own correction, for the scale as it is after the change.
func (j JointChange) correct(check Check, source calc.Source, choice calc.Choice) calc.Correction {
	correction := check.Correct(source, calc.Choice{Strategy: calc.Post}).AfterRaising(j.Change)
	correction.Choice = choice
	correction.WorkFunctionChange = j.Change
	return correction
}

// answer gives one session's answer to all that stand at the same step.
func (g *Group) answer(lead *Session, answer Answer) error {
	step := lead.state.Step()
	var err error
	switch {
	case step.Kind == StepPlace && answer.Reply == Done:
		err = g.place(lead, answer)
	case step.Kind == StepCorrect:
		err = g.correct(lead, answer)
	default:
		err = g.answerAlike(lead, answer)
	}
	if err != nil {
		return err
	}
	return g.settle()
}

func (g *Group) answerAlike(lead *Session, answer Answer) error {
	step := lead.state.Step()
	peers := slices.DeleteFunc(g.active(), func(member *Session) bool {
		return member != lead && !lead.state.speaksFor(member.state, answer.Reply)
	})
	if (step.Kind == StepPrepare || step.Kind == StepRepeats) && len(peers) > 1 {
		// A second scan costs little once the foil has been moved for another setup.
		for _, peer := range peers {
			answer.Repeats = max(answer.Repeats, peer.state.Precision().Repeats(peer.state.Setup.Delta))
		}
	}
	if step.Kind == StepOvernight {
		g.station.foil = ""
	}
	for _, peer := range peers {
		if err := peer.answerAlone(answer); err != nil {
			return err
		}
	}
	return nil
}

// speaksFor reports whether a reply at this session's step answers another's too.
// Verdicts are each setup's own, and so is all that depends on its files.
func (s State) speaksFor(other State, reply Reply) bool {
	own, others := s.Step(), other.Step()
	switch {
	case own.Kind == StepAdjust:
		return others.Kind == StepAdjust
	case s.Link.Feed == FeedManual:
		return false
	case own.isScanning() && own.Stage != "":
		return others.isSameSurvey(own)
	case own.isScanning():
		return reply == Skip && others.isScanning() && others.Phase == PhaseConfirm && others.Stage == ""
	case own.Kind == StepRepeatability || own.Kind == StepLinearity || own.Kind == StepResult:
		return false
	}
	return own.Kind == others.Kind && own.Line == others.Line && own.Stage == others.Stage
}

// place notes a positioning. The other sessions take it up as their turn comes.
func (g *Group) place(member *Session, answer Answer) error {
	foil := member.state.Step().Line.Metal()
	if err := member.answerAlone(answer); err != nil {
		return err
	}
	g.station.foil = foil
	g.station.placing = answer
	g.station.placement++
	member.placement = g.station.placement
	return nil
}

// settle writes what follows from the other sessions' steps, until the next
// session needs the operator or the instrument.
func (g *Group) settle() error {
	for {
		for _, member := range g.members {
			if member.holding {
				// A draft shows nothing by itself.
				member.publish()
			}
		}
		member := g.next()
		if member == nil {
			return g.station.makeIdle()
		}
		step := member.state.Step()
		isPlaced := member.placement == g.station.placement && g.station.foil != ""
		var err error
		switch {
		case step.Kind == StepOvernight:
			return errors.Join(g.station.makeIdle(), g.wakeAll())
		case step.Kind == StepPlace && !isPlaced && g.station.foil == step.Line.Metal():
			err = member.answerAlone(g.station.placing)
			member.placement = g.station.placement
		case step.Kind == StepScan && !isPlaced && member.state.Link.Feed == FeedLive:
			err = member.do(Event{Type: EventMoved})
		case step.Kind == StepScan:
			return nil
		default:
			return g.station.makeIdle()
		}
		if err != nil {
			return err
		}
	}
}

// wakeAll lets every session see that the working day is over, so that it is asked once.
func (g *Group) wakeAll() error {
	for _, member := range g.active() {
		if err := member.do(); err != nil {
			return err
		}
	}
	return nil
}

// Proposal is one way to correct all the setups of a run.
type Proposal struct {
	// Change is the one rise of work function: the mean of those that the setups ask for.
	Change float64
	Shares []Share
}

// Share is what a proposal leaves to one setup.
type Share struct {
	Session *Session
	// Correction is what has to be added to its energies after the change.
	Correction calc.Correction
	// Remainder is the change that it asks for by itself, less the common one.
	Remainder float64
}

// Propose works out the corrections of the sessions that are choosing one, or
// else of those that have ended without one. A doubtful check has no say in a
// change of work function, unless all that are choosing are doubtful.
func (g *Group) Propose(choice calc.Choice) Proposal {
	isDoubtful := func(member *Session) bool {
		_, counts := member.Doubts()
		return !counts
	}
	choosing := slices.DeleteFunc(
		g.active(),
		func(member *Session) bool { return member.State().Step().Kind != StepCorrect },
	)
	sound := slices.DeleteFunc(slices.Clone(choosing), isDoubtful)
	if len(sound) > 0 && choice.Strategy != calc.Post {
		choosing = sound
	}
	if len(choosing) == 0 {
		choosing = slices.DeleteFunc(g.Sessions(), func(member *Session) bool {
			state := member.State()
			return state.Outcome != Complete || len(state.Corrections) > 0 || isDoubtful(member)
		})
	}
	var proposal Proposal
	for _, member := range choosing {
		state := member.State()
		own := state.LastCheck().Correct(state.Setup.Source, choice)
		proposal.Shares = append(proposal.Shares, Share{Session: member, Correction: own})
		proposal.Change += own.WorkFunctionChange / float64(len(choosing))
	}
	for i, share := range proposal.Shares {
		if state := share.Session.State(); share.Correction.TouchesInstrument() {
			joint := JointChange{Change: proposal.Change}
			proposal.Shares[i].Remainder = share.Correction.WorkFunctionChange - proposal.Change
			proposal.Shares[i].Correction = joint.correct(*state.LastCheck(), state.Setup.Source, choice)
		}
	}
	return proposal
}

// Adopted is the last proposal that was taken up, whether or not the work
// function has been changed yet. Corrections that do not count are left out.
func (g *Group) Adopted() Proposal {
	var adopted Proposal
	for _, member := range g.members {
		state := member.State()
		correction, check := state.latestChoice()
		if _, counts := member.Doubts(); correction == nil || !counts && state.Pending == nil {
			continue
		}
		adopted.Change = correction.WorkFunctionChange
		own := check.Correct(state.Setup.Source, correction.Choice).WorkFunctionChange
		adopted.Shares = append(
			adopted.Shares,
			Share{Session: member, Correction: *correction, Remainder: own - adopted.Change},
		)
	}
	return adopted
}

// latestChoice is the correction last chosen, and the check that it came from. Both are nil when there is none.
func (s State) latestChoice() (*calc.Correction, *Check) {
	if s.Pending != nil {
		return s.Pending, s.LastCheck()
	}
	if adoption := s.LastCorrection(); adoption != nil {
		if i := slices.IndexFunc(s.Checks, adoption.comesFrom); i >= 0 {
			return &adoption.Correction, &s.Checks[i]
		}
	}
	return nil, nil
}

// correct gives every session that is choosing a correction the same strategy.
func (g *Group) correct(lead *Session, answer Answer) error {
	var choosing []*Session
	for _, member := range g.active() {
		// A choice that was cut off half way through the logs is made again for all.
		if member.state.Step().Kind == StepAdjust {
			if err := member.answerAlone(Answer{Reply: Skip, Unattended: answer.Unattended}); err != nil {
				return err
			}
		}
		if member.state.Step().Kind == StepCorrect {
			choosing = append(choosing, member)
		}
	}
	var proposal Proposal
	if answer.Reply == Done && answer.Choice != nil {
		proposal = g.Propose(*answer.Choice)
		id := fmt.Sprintf("%s/%d/%d", lead.state.Header.Run.ID, slices.Index(g.members, lead), lead.state.Seq)
		if (calc.Correction{Choice: *answer.Choice}).TouchesInstrument() {
			answer.Joint = &JointChange{ID: id, Change: proposal.Change}
		}
	}
	for _, share := range proposal.Shares {
		if err := share.Session.checkChoice(answer.Choice); err != nil {
			return share.Session.named(err)
		}
	}
	for _, member := range choosing {
		own := answer
		if answer.Joint != nil &&
			!slices.ContainsFunc(proposal.Shares, func(share Share) bool { return share.Session == member }) {
			own = Answer{Reply: Skip, Unattended: answer.Unattended}
		}
		if err := member.answerAlone(own); err != nil {
			return err
		}
	}
	return nil
}

// adjusted records one turn of the knob in every log that waits for it. The first
// line is enough for the judge, which shows the others unconfirmed from then on.
func (g *Group) adjusted(lead *Session, knob float64) error {
	now := lead.store.now()
	isTurned := false
	for _, member := range g.active() {
		if member.state.Step().Kind != StepAdjust {
			continue
		}
		if err := member.do(member.adoptionAt(now, knob)); err != nil {
			return err
		}
		if !isTurned {
			g.station.bench.practise(func(p instrument.Practice) { p.RaiseWorkFunction(knob) })
			isTurned = true
		}
	}
	return g.hearEachOther()
}

// catchUp records a change of work function that only some logs took down
// before the run was cut off. Asking for it again would have it made twice.
func (g *Group) catchUp() error {
	if err := g.hearEachOther(); err != nil {
		return err
	}
	for _, member := range g.active() {
		if member.state.Step().Kind != StepAdjust || member.state.joint == "" {
			continue
		}
		changes := member.History().sharedChanges()
		if i := indexOfChange(changes, member.state.joint); i >= 0 {
			if err := member.do(member.adoptionAt(changes[i].Time, 0)); err != nil {
				return err
			}
		}
	}
	return nil
}

// hearEachOther lets each session's standing take in what the others have logged.
func (g *Group) hearEachOther() error {
	for _, member := range g.members {
		if _, err := member.hearSiblings(); err != nil {
			return err
		}
		member.publish()
	}
	return nil
}

// named says which setup of a run an error is about.
func (s *Session) named(err error) error { return fmt.Errorf("%s: %w", s.state.Setup.Name, err) }
