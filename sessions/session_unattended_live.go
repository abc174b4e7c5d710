package sessions

import (
	"context"
	"errors"
	"fmt"
	"time"

	"example.com/xpscal/calc"
	"example.com/xpscal/calc/plan"
	"example.com/xpscal/instrument"
)

const (
	// retries is how many scans in a row may show no peak before a run gives up.
	retries = 2
	// surveyGrace is how long a survey may trail the narrow scan exported with it.
	surveyGrace = 2 * time.Second
)

var errNoInstrument = errors.New("this setup has no instrument to run unattended: give --instrument, files or --positions")

func (p *autopilot) scanLive(ctx context.Context, step Step) error {
	var err error
	switch feed := p.state.Link.Feed; {
	case feed == FeedManual:
		return errNoInstrument
	case p.early != nil && step.Purpose == instrument.Measure && step.Line == p.early.Line:
		item := *p.early
		p.early = nil
		return p.supply(item)
	case feed == FeedExports:
		p.bench.say(fmt.Sprintf("waiting for the export of: %s (%s)", step, p.state.Advice()))
		if step.Stage == Before {
			err = p.awaitSurvey(ctx, step)
		} else {
			err = p.scanOnce(ctx)
		}
	default:
		if step.Purpose != instrument.Search {
			p.bench.say("scanning: " + step.String())
		}
		err = p.scanOnce(ctx)
	}
	if errors.Is(err, calc.ErrContradiction) {
		return fmt.Errorf("%w; set the wrong one aside in the screens, or begin afresh with --new", err)
	}
	if errors.Is(err, ErrNoResult) && !errors.Is(err, ErrNotSaved) && (p.misses < retries || p.state.Link.Feed == FeedExports) {
		p.misses++
		p.bench.say(err.Error())
		return nil
	}
	if step.Purpose != instrument.Search && err == nil {
		p.misses = 0
	}
	return err
}

// awaitSurvey goes on without a survey once the narrow scans have begun to
// land, since nobody is there to press the key that skips it.
func (p *autopilot) awaitSurvey(ctx context.Context, step Step) error {
	if p.bench.device == nil {
		if err := p.connect(ctx, p.state.Link.Connection); err != nil {
			return err
		}
	}
	line := step.Line
	if step.Phase == PhaseRounds {
		line = calc.Au4f7
	}
	narrow := instrument.Scan{Purpose: instrument.Measure, Line: line, Window: plan.Advice(p.state.Setup.Source, line, true)}
	for {
		err := briefly(ctx, surveyGrace, p.scanOnce)
		switch {
		case !errors.Is(err, context.DeadlineExceeded):
			return err
		case p.early != nil:
			return p.answer(Answer{Reply: Skip, Unattended: true})
		}
		err = briefly(ctx, surveyGrace/40, func(ctx context.Context) error {
			spectrum, err := p.bench.device.Acquire(ctx, narrow, p.bench.report)
			if err == nil {
				p.early = &Item{Line: line, Spectrum: &spectrum, Origin: spectrum.Origin}
			}
			return err
		})
		if err != nil && !errors.Is(err, context.DeadlineExceeded) {
			return err
		}
	}
}

func briefly(ctx context.Context, limit time.Duration, work func(context.Context) error) error {
	ctx, cancel := context.WithTimeout(ctx, limit)
	defer cancel()
	return work(ctx)
}
