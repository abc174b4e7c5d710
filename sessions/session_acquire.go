package sessions

import (
	"cmp"
	"context"
	"errors"
	"fmt"

	"example.com/xpscal/calc/plan"
	"example.com/xpscal/instrument"
)

// ErrNoResult means that the instrument worked, but the scan did not show what
// was sought. The scan is in the log, and the step can be taken again.
var ErrNoResult = errors.New("nothing could be read from the scan")

// Acquire takes scans until the operator is needed. Each is on disk before the
// next begins. After an error it can be called again: it reconnects, and repeats
// the scan that did not finish.
func (s *Session) Acquire(ctx context.Context) error {
	s.turn.Lock()
	defer s.turn.Unlock()
	err := s.acquire(ctx)
	if err != nil && s.group != nil {
		// The operator may now go to the instrument.
		return cmp.Or(s.group.station.makeIdle(), err)
	}
	return err
}

func (s *Session) acquire(ctx context.Context) error {
	for ctx.Err() == nil {
		session, err := s.due()
		if err != nil {
			return err
		}
		isIdle, err := session.advance(ctx)
		if isIdle || err != nil {
			return err
		}
	}
	return ctx.Err()
}

// advance does the next thing that needs no person, or reports that there is none.
func (s *Session) advance(ctx context.Context) (isIdle bool, err error) {
	before := s.state.Seq
	if err := s.do(s.unsaved...); err != nil {
		return false, err
	}
	s.unsaved = nil
	step := s.state.Step()
	switch {
	case s.state.Seq != before:
		// It may now be the turn of another session of its group.
		return false, nil
	case step.Kind == StepPlace && s.mover != nil:
		return false, s.move(ctx, step, false)
	case step.Kind != StepScan || s.state.Link.Feed == FeedManual:
		return true, nil
	}
	return false, s.scanOnce(ctx)
}

// scanOnce takes the scan that is due, or ends a search.
func (s *Session) scanOnce(ctx context.Context) error {
	if err := s.ensureConnected(ctx); err != nil {
		return err
	}
	step := s.state.Step()
	if step.Kind != StepScan {
		return nil
	}
	info := s.bench.device.Info()
	limits := plan.Limits{FinestStep: info.FinestStep, LeastDwell: info.LeastDwell}
	request := instrument.Scan{Purpose: step.Purpose, Line: step.Line, Placement: s.state.placements}
	if inspection, ok := s.state.inspection(step, limits); ok {
		return s.inspect(ctx, step, request, inspection)
	}
	if step.Purpose == instrument.Search {
		return s.search(ctx, step, request, limits)
	}
	request.Window = s.state.window(step, limits)
	return s.sweep(ctx, step, request)
}

// search takes the next sweep in the search for a line, or logs how the search has ended.
func (s *Session) search(ctx context.Context, step Step, request instrument.Scan, limits plan.Limits) error {
	sweeps := s.state.searches[step.Line]
	window, found, lost := plan.Search(s.state.Setup.Source, step.Line, s.state.offsetHint(), sweeps, limits)
	if found == nil && lost == nil {
		request.Window = window
		return s.sweep(ctx, step, request)
	}
	events := []Event{{Type: EventFound, Found: &Found{Line: step.Line, Peak: found}}}
	if lost != nil {
		lost = noResult{lost}
		events = append(events, Event{Type: EventFault, Text: lost.Error()})
	}
	return errors.Join(s.do(events...), lost)
}

func (s *Session) sweep(ctx context.Context, step Step, request instrument.Scan) error {
	spectrum, err := s.take(ctx, step, request)
	if err != nil {
		return err
	}
	return s.keep(step, spectrum)
}

// take runs one sweep, and logs a fault of the instrument.
func (s *Session) take(ctx context.Context, step Step, request instrument.Scan) (instrument.Spectrum, error) {
	s.bench.update(func(live *Live) { live.beginSweep(request) })
	defer s.bench.update(func(live *Live) { live.Scan = nil })
	s.tendInbox()
	spectrum, err := s.bench.device.Acquire(ctx, request, s.bench.report)
	switch {
	case err != nil && ctx.Err() != nil:
		return instrument.Spectrum{}, ctx.Err()
	case err != nil:
		err = errors.Join(fmt.Errorf("%s: %w", step, err), s.bench.disconnect())
		return instrument.Spectrum{}, errors.Join(err, s.do(Event{Type: EventFault, Text: err.Error()}))
	}
	return spectrum, nil
}

// keep reads a spectrum and logs it.
func (s *Session) keep(step Step, spectrum instrument.Spectrum, closeups ...instrument.Spectrum) error {
	err := s.keepAlone(step, spectrum, closeups...)
	if err != nil || s.group == nil || step.Purpose != instrument.Survey {
		return err
	}
	return s.group.shareSurvey(s, step, spectrum, closeups)
}

func (s *Session) keepAlone(step Step, spectrum instrument.Spectrum, closeups ...instrument.Spectrum) error {
	scan, problem := s.scanOf(step, spectrum, closeups...)
	// What xpscal scanned itself is no slip of the operator's, and is never left out.
	if problem == nil && s.state.Link.Feed != FeedLive {
		problem = s.state.contradiction(scan)
	}
	if problem != nil {
		scan.Position = nil
		scan.Problem = problem.Error()
		problem = noResult{fmt.Errorf("%s: %w", step, problem)}
	}
	event := Event{Type: EventScan, Scan: &scan}
	if err := s.do(event); err != nil {
		s.unsaved = []Event{event}
		return err
	}
	return problem
}

// noResult wraps an error so that it also matches ErrNoResult.
type noResult struct{ error }

func (e noResult) Unwrap() []error { return []error{ErrNoResult, e.error} }
