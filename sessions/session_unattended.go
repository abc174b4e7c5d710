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
	pilot := &autopilot{Session: s, choices: choices, began: s.store.now()}
	return pilot.run(ctx)
}

// autopilot answers a session's steps from Choices, in place of an operator.
type autopilot struct {
	*Session
	choices Choices
	// queue is nil when an instrument gives the scans.
	queue *queue
	began time.Time
	// misses counts the scans in a row that showed no peak.
	misses int
	// paired is true once this run has begun a pair of a drift study.
	paired bool
	// closing is true when the files hold a second survey of a foil.
	closing bool
	// early is an export that landed while a survey was awaited.
	early *Item
}

func (p *autopilot) run(ctx context.Context) error {
	for {
		if err := ctx.Err(); err != nil {
			return err
		}
		step := p.state.Step()
		if p.stopsAt(step) {
			return nil
		}
		if err := p.take(ctx, step); err != nil {
			return err
		}
	}
}

// stopsAt is true at the end, and when a drift study is left open for its next pair.
func (p *autopilot) stopsAt(step Step) bool {
	if step.Kind == StepPair {
		return p.paired && !p.choices.Finish && !p.hasPairToAwait()
	}
	return step.Kind == StepDone
}

// canConfirm is false without a live instrument, and when a work function waits for a person to change it.
func (p *autopilot) canConfirm() bool {
	if p.state.Link.Feed != FeedLive {
		return false
	}
	return p.state.HasKnobs() || !p.state.LastCorrection().TouchesInstrument()
}

// take does what one step asks for.
func (p *autopilot) take(ctx context.Context, step Step) error {
	isConfirming := step.isScanning() && step.Phase == PhaseConfirm && !p.state.judged
	switch {
	case isConfirming && !p.canConfirm():
		return p.answer(Answer{Reply: Skip, Unattended: true})
	case step.Kind == StepScan:
		return p.scan(ctx, step)
	case step.Kind == StepPlace && p.mover != nil:
		return p.move(ctx, step, true)
	case step.Kind == StepPair && p.hasPairToAwait():
		return p.awaitPair(ctx)
	case step.Kind == StepAdjust:
		return p.adjusted(false)
	case step.Kind == StepInterval && p.state.Header.Kind == KindStudy:
		if limits := p.state.StudyLimits(); limits != nil && limits.Proposed > 0 {
			return p.setInterval(Interval{Months: limits.Proposed, Rate: limits.Rate})
		}
	}
	answer := p.reply(step)
	answer.Unattended = true
	if step.Kind == StepPair && answer.Reply == Stop && !p.state.Allows(Stop) {
		return errors.New("a drift study needs at least two pairs before it can be finished")
	}
	return p.answer(answer)
}

func (p *autopilot) reply(step Step) Answer {
	switch step.Kind {
	case StepPrepare, StepOperate, StepRepeats:
		return p.replyWithConditions(step)
	case StepPair:
		return p.replyToPair()
	case StepUnclean:
		if step.Stage == Before && p.queue == nil && p.accepting == "" {
			return Answer{Reply: Stop}
		}
		// Scans that are already taken are kept, with a deviation.
		return Answer{Reply: Skip}
	case StepRepeatability, StepLinearity:
		if !p.state.Rounds.Passed() {
			return Answer{Reply: Stop}
		}
	case StepCorrect:
		if p.choices.Correct == nil || step.Phase == PhaseConfirm {
			return Answer{Reply: Skip, Choice: p.choices.Correct}
		}
		return Answer{Reply: Done, Choice: p.choices.Correct}
	case StepInterval, StepOvernight:
		return Answer{Reply: Skip}
	}
	return Answer{Reply: Done}
}

func (p *autopilot) replyWithConditions(step Step) Answer {
	answer := Answer{Reply: Done, Temperature: p.choices.Temperature, Pressure: p.choices.Pressure}
	if step.Kind != StepOperate {
		answer.Repeats, answer.Reuse = p.repeats()
		answer.Auger = p.choices.Auger
		answer.Closing = p.closing
	}
	return answer
}

func (p *autopilot) replyToPair() Answer {
	answer := Answer{Reply: Done, Temperature: p.choices.Temperature}
	hasFiles := p.queue != nil
	if p.choices.Finish && (p.paired || !hasFiles) {
		answer.Reply = Stop
	}
	if hasFiles {
		answer.Surveys = slices.ContainsFunc(p.queue.left(), func(item Item) bool { return item.Survey })
	}
	p.paired = true
	return answer
}

// repeats is m, and how many of the seven rounds make up for pairs that the files lack.
func (p *autopilot) repeats() (m, reuse int) {
	if p.queue == nil {
		return p.choices.Repeats, 0
	}
	pairs := p.queue.count(calc.Au4f7)
	m = max(pairs, p.choices.Repeats, p.state.leastRepeats())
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
