package sessions

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"example.com/xpscal/calc"
	"example.com/xpscal/instrument"
)

// ErrCount means that files or a table hold too few or too many measurements.
var ErrCount = errors.New("the wrong number of measurements")

// Choices are the answers of a run that no person attends.
type Choices struct {
	// Repeats is m; 0 takes the least that is allowed, or what the files hold.
	Repeats int
	Auger   bool
	// Correct is nil to adopt no correction.
	Correct     *calc.Choice
	Temperature *float64
	Pressure    string
	// Finish ends a drift study, and adopts its proposed interval.
	Finish bool
	// Span is how long a drift study goes on, waiting for each pair until it is due.
	// Zero takes one pair. Wait, when set, does the waiting.
	Span time.Duration
	Wait func(ctx context.Context, until time.Time) error
	// Announce, when set, hears of each scan that is asked for, and the driver's remarks.
	Announce func(string)
}

// Run drives the instrument to the end of the session, or through one pair of a
// drift study. The log says that no person confirmed the prompts.
func (s *Session) Run(ctx context.Context, choices Choices) error {
	if s.group != nil {
		return cmp.Or(s.group.Run(ctx, choices), s.LeftOut())
	}
	s.turn.Lock()
	defer s.turn.Unlock()
	s.bench.announce = choices.Announce
	return (&autopilot{Session: s, choices: choices, began: s.store.now()}).run(ctx)
}

// RunItems runs a new session on measurements that were made elsewhere. If any
// is missing or will not do, nothing is stored. The session comes back closed.
func (st *Store) RunItems(request Request, items []Item, choices Choices) (*Session, error) {
	request = request.forItems(items, st.now())
	return st.whole(request, func(s *Session) error { return s.RunItems(items, request.Date, choices) })
}

// forItems takes from some measurements what they say about their session.
func (r Request) forItems(items []Item, now time.Time) Request {
	r.Setup.Connection = Connection{Instrument: Manual}
	r.ExactGauge = true
	r.Simulated = r.Simulated || anySimulated(items)
	if r.Kind == KindCalibration && r.Setup.Middle == "" {
		r.Setup.Middle = middleOf(items)
	}
	for _, item := range items {
		if own := item.ownDate(now); !item.Survey && own.After(r.measured) {
			r.measured = own
		}
	}
	return r
}

// RunItems is Run on measurements that were made elsewhere. It stores all or
// nothing. date is when they were measured, or zero.
func (s *Session) RunItems(items []Item, date time.Time, choices Choices) error {
	s.turn.Lock()
	defer s.turn.Unlock()
	if err := checkPast(date, s.store.now()); err != nil {
		return err
	}
	s.dated = date.UTC()
	return s.atomically(func() error {
		if manual := (Connection{Instrument: Manual}); s.state.Link.Feed != FeedManual {
			if err := s.connect(context.Background(), manual); err != nil {
				return err
			}
		}
		pilot, err := s.pilotFor(items, choices)
		if err != nil {
			return err
		}
		return pilot.run(context.Background())
	})
}

// pilotFor refuses measurements that do not fill the session.
func (s *Session) pilotFor(items []Item, choices Choices) (*autopilot, error) {
	if err := s.admitAll(items); err != nil {
		return nil, err
	}
	pilot := &autopilot{Session: s, choices: choices, queue: newQueue(items)}
	return pilot, pilot.count()
}

// middleOf lets silver serve any source, when it is all that there is (7.2).
func middleOf(items []Item) calc.Line {
	if q := newQueue(items); q.count(calc.Ag3d5) > 0 && q.count(calc.CuLVV) == 0 {
		return calc.Ag3d5
	}
	return ""
}

type autopilot struct {
	*Session
	choices Choices
	// queue is nil when an instrument gives the scans.
	queue  *queue
	began  time.Time
	misses int
	paired bool
	// closing is true when the files hold a second survey of a foil.
	closing bool
	// early is an export that landed while a survey was awaited.
	early *Item
}

// count checks up front that the items fill the session exactly, and notes
// those that it has no use for.
func (p *autopilot) count() error {
	state, gold, copper := p.state, p.queue.count(calc.Au4f7), p.queue.count(calc.Cu2p3)
	least, most := state.Precision().Repeats(state.Setup.Delta), 2
	need := fmt.Sprintf("σR = %.4f eV and δ = %g eV need m = %d of each, and 2 at the most (8.10.2)", state.Precision().SigmaR, state.Setup.Delta, least)
	switch state.Header.Kind {
	case KindCalibration:
		for _, line := range state.Setup.Lines() {
			if count := p.queue.count(line); count < calc.Rounds {
				return fmt.Errorf("%w: too few rounds, with %d of %s; a calibration needs %d of each line (8.7)", ErrCount, count, line.Name(), calc.Rounds)
			}
		}
		least, most, need = calc.Rounds, calc.Rounds+2, "a calibration takes seven rounds and at most two more pairs (8.7, 8.10)"
	case KindStudy:
		least, most, need = 1, 1, "a drift study takes one pair at a time"
	}
	if gold != copper || gold < least || gold > most {
		return fmt.Errorf("%w: there are %d of %s and %d of %s, but %s", ErrCount, gold, calc.Au4f7.Name(), copper, calc.Cu2p3.Name(), need)
	}
	pairs := gold
	if state.Header.Kind == KindCalibration {
		pairs -= calc.Rounds
	}
	p.choices.Auger = p.choices.Auger || state.Setup.Source == calc.MonoAl && pairs > 0 && p.queue.count(calc.CuLVV) == pairs
	return p.dropUnused(pairs)
}

func (p *autopilot) dropUnused(pairs int) error {
	wanted := map[calc.Line]int{calc.Au4f7: len(p.queue.items), calc.Cu2p3: len(p.queue.items)}
	if p.state.Header.Kind == KindCalibration {
		wanted[p.state.Setup.Middle] = calc.Rounds
	}
	if p.choices.Auger {
		wanted[calc.CuLVV] = pairs
	}
	surveys := map[calc.Metal]int{}
	var notes []Event
	p.queue.items = slices.DeleteFunc(p.queue.items, func(item Item) bool {
		var unused bool
		if metal := item.Line.Metal(); item.Survey {
			surveys[metal]++
			unused = !slices.Contains(p.state.Foils(), metal) || surveys[metal] > 1 && p.state.Header.Kind == KindStudy || surveys[metal] > 2
			p.closing = p.closing || surveys[metal] == 2 && !unused
		} else {
			wanted[item.Line]--
			unused = wanted[item.Line] < 0
		}
		if unused {
			notes = append(notes, Event{Type: EventNote, Text: fmt.Sprintf("%s (%s) was given but is not needed, and is not used.", item.Origin, item.Line.Name())})
		}
		return unused
	})
	return p.do(notes...)
}

func (p *autopilot) run(ctx context.Context) error {
	for {
		if err := ctx.Err(); err != nil {
			return err
		}
		step := p.state.Step()
		if step.Kind == StepDone || step.Kind == StepPair && p.paired && !p.choices.Finish && !p.hasPairToAwait() {
			return nil
		}
		if err := p.take(ctx, step); err != nil {
			return err
		}
	}
}

func (p *autopilot) take(ctx context.Context, step Step) error {
	// Without hands on the instrument, a changed work function cannot be measured yet.
	unconfirmable := step.Phase == PhaseConfirm && !p.state.judged &&
		(p.state.Link.Feed != FeedLive || !p.state.HasKnobs() && p.state.LastCorrection().TouchesInstrument())
	switch {
	case unconfirmable && (step.Kind == StepPlace || step.Kind == StepScan):
		return p.answer(Answer{Reply: Skip, Unattended: true})
	case step.Kind == StepScan:
		return p.scan(ctx, step)
	case step.Kind == StepPlace && p.mover != nil:
		return p.move(ctx, step, true)
	case step.Kind == StepPair && p.hasPairToAwait():
		return p.awaitPair(ctx)
	case step.Kind == StepAdjust:
		return p.adjusted(false)
	case step.Kind == StepInterval && p.state.Header.Kind == KindStudy && p.state.StudyLimits() != nil && p.state.StudyLimits().Proposed > 0:
		limits := p.state.StudyLimits()
		return p.setInterval(Interval{Months: limits.Proposed, Rate: limits.Rate})
	}
	answer := p.reply(step)
	answer.Unattended = true
	if step.Kind == StepPair && answer.Reply == Stop && !p.state.Allows(Stop) {
		return errors.New("a drift study needs at least two pairs before it can be finished")
	}
	return p.answer(answer)
}

func (p *autopilot) reply(step Step) Answer {
	answer := Answer{Reply: Done}
	switch step.Kind {
	case StepPrepare, StepOperate, StepRepeats:
		answer.Temperature, answer.Pressure = p.choices.Temperature, p.choices.Pressure
		if step.Kind != StepOperate {
			answer.Repeats, answer.Reuse = p.repeats()
			answer.Auger, answer.Closing = p.choices.Auger, p.closing
		}
	case StepPair:
		if answer.Temperature = p.choices.Temperature; p.choices.Finish && (p.paired || p.queue == nil) {
			answer.Reply = Stop
		}
		answer.Surveys = p.queue != nil && slices.ContainsFunc(p.queue.left(), func(item Item) bool { return item.Survey })
		p.paired = true
	case StepUnclean:
		// Scans that are already taken are kept, with a deviation.
		if answer.Reply = Skip; step.Stage == Before && p.queue == nil && p.accepting == "" {
			answer.Reply = Stop
		}
	case StepRepeatability, StepLinearity:
		if !p.state.Rounds.Passed() {
			answer.Reply = Stop
		}
	case StepCorrect:
		if answer.Choice = p.choices.Correct; answer.Choice == nil || step.Phase == PhaseConfirm {
			answer.Reply = Skip
		}
	case StepInterval, StepOvernight:
		answer.Reply = Skip
	}
	return answer
}

// repeats is m, and how many of the seven rounds make up for pairs that the files lack.
func (p *autopilot) repeats() (m, reuse int) {
	if p.queue == nil {
		return p.choices.Repeats, 0
	}
	pairs := p.queue.count(calc.Au4f7)
	m = max(pairs, p.choices.Repeats, p.state.Precision().Repeats(p.state.Setup.Delta))
	if p.state.Rounds != nil {
		reuse = m - pairs
	}
	return m, reuse
}

func (p *autopilot) scan(ctx context.Context, step Step) error {
	if p.queue == nil {
		return p.scanLive(ctx, step)
	}
	if item, ok := p.queue.take(step); ok {
		return p.supply(item)
	}
	if step.Purpose == instrument.Survey {
		return p.answer(Answer{Reply: Skip, Unattended: true})
	}
	return fmt.Errorf("there is no spectrum or position for %s", step)
}
