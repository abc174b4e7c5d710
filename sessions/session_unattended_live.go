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
	// narrowGlance is how long the folder is given to show a narrow scan that has landed.
	narrowGlance = 50 * time.Millisecond
)

// scanLive takes the step's scan from the instrument, or from the folder that it exports to.
func (p *autopilot) scanLive(ctx context.Context, step Step) error {
	if p.state.Link.Feed == FeedManual {
		return ErrNoInstrument
	}
	if p.early != nil && step.Purpose == instrument.Measure && step.Line == p.early.Line {
		item := *p.early
		p.early = nil
		return p.supply(item)
	}
	err := p.announceAndScan(ctx, step)
	switch {
	case errors.Is(err, calc.ErrContradiction):
		return fmt.Errorf("%w; %w", err, ErrNeedsOperator)
	case p.mayRetry(err):
		p.misses++
		p.bench.say(err.Error())
		return nil
	case err == nil && step.Purpose != instrument.Search:
		p.misses = 0
	}
	return err
}

func (p *autopilot) announceAndScan(ctx context.Context, step Step) error {
	switch {
	case p.state.Link.Feed == FeedExports:
		p.bench.say(fmt.Sprintf("waiting for the export of: %s (%s)", step, p.state.Advice()))
		if step.Stage == Before {
			return p.awaitSurvey(ctx, step)
		}
	case step.Purpose != instrument.Search:
		p.bench.say("scanning: " + step.String())
	}
	return p.scanOnce(ctx)
}

// mayRetry is true for a scan that was logged but showed nothing. A folder is waited on for as long as it takes.
func (p *autopilot) mayRetry(err error) bool {
	if !errors.Is(err, ErrNoResult) || errors.Is(err, ErrNotSaved) {
		return false
	}
	return p.misses < retries || p.state.Link.Feed == FeedExports
}

// awaitSurvey goes on without a survey once the narrow scans have begun to
// land, since nobody is there to press the key that skips it.
func (p *autopilot) awaitSurvey(ctx context.Context, step Step) error {
	if err := p.ensureConnected(ctx); err != nil {
		return err
	}
	line := step.Line
	if step.Phase == PhaseRounds {
		line = calc.Au4f7
	}
	window := plan.Advice(p.state.Setup.Source, line, true)
	narrow := instrument.Scan{Purpose: instrument.Measure, Line: line, Window: window}
	for {
		err := withTimeLimit(ctx, surveyGrace, p.scanOnce)
		switch {
		case !errors.Is(err, context.DeadlineExceeded):
			return err
		case p.early != nil:
			return p.answer(Answer{Reply: Skip, Unattended: true})
		}
		err = withTimeLimit(ctx, narrowGlance, func(ctx context.Context) error {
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

func withTimeLimit(ctx context.Context, limit time.Duration, work func(context.Context) error) error {
	ctx, cancel := context.WithTimeout(ctx, limit)
	defer cancel()
	return work(ctx)
}
