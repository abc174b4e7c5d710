package hardware

import (
	"cmp"
	"context"
	"fmt"

	"example.com/xpscal/calc"
	"example.com/xpscal/calc/peak"
	"example.com/xpscal/calc/plan"
	"example.com/xpscal/instrument"
)

// taker carries out an order on an open instrument.
type taker struct {
	*order
	from instrument.Instrument
	say  func(string)
	// seen is where the search found the line, or 0.
	seen float64
}

func (t *taker) take(ctx context.Context) (instrument.Spectrum, error) {
	window, err := t.plan(ctx)
	if err != nil {
		return instrument.Spectrum{}, err
	}
	if t.window.Low != t.window.High {
		window.Low, window.High = t.window.Low, t.window.High
	}
	window.Step, window.Dwell = cmp.Or(t.window.Step, window.Step), cmp.Or(t.window.Dwell, window.Dwell)
	purpose, what := instrument.Measure, t.line.Name()
	if t.survey {
		purpose, what = instrument.Survey, "a survey of "+t.line.Metal().Name()
	}
	settings := fmt.Sprintf("%s from %.2f to %.2f eV, step %.3g eV, dwell %.3g s", what, window.Low, window.High, window.Step, window.Dwell)
	if t.from.Info().OperatorScans {
		t.say("waiting for an export of " + settings)
	} else {
		t.say(fmt.Sprintf("scanning %s (%.0f s of counting)", settings, window.Seconds()))
	}
	return t.from.Acquire(ctx, instrument.Scan{Window: window, Purpose: purpose, Line: t.line}, t.report)
}

func (t *taker) plan(ctx context.Context) (calc.Window, error) {
	info, source := t.from.Info(), t.settings.Source
	limits := plan.Limits{FinestStep: info.FinestStep, LeastDwell: info.LeastDwell}
	if info.OperatorScans || t.window.Dwell > 0 && (t.survey || t.window.Low != t.window.High) {
		window := plan.Advice(source, t.line, true)
		if t.survey {
			// What a peak of the advised height would need.
			usual := plan.Peak{BE: source.Expected(t.line), Rate: peak.MinCounts / window.Dwell}
			return plan.Survey(source, t.line.Metal(), usual, 1, limits), nil
		}
		window.Step = max(window.Step, info.FinestStep)
		return window, nil
	}
	line := t.line
	if t.survey {
		line = line.Metal().MainLine()
	}
	known, err := t.search(ctx, line, limits)
	if err != nil {
		return calc.Window{}, err
	}
	if t.seen = known.BE; t.survey {
		return plan.Survey(source, line.Metal(), *known, 1, limits), nil
	}
	return plan.Measure(source, *known, true, limits), nil
}

func (t *taker) search(ctx context.Context, line calc.Line, limits plan.Limits) (*plan.Peak, error) {
	t.say("looking for " + line.Name())
	for done := []plan.Sweep(nil); ; {
		window, found, err := plan.Search(t.settings.Source, line, nil, done, limits)
		if found != nil || err != nil {
			return found, err
		}
		spectrum, err := t.from.Acquire(ctx, instrument.Scan{Window: window, Purpose: instrument.Search, Line: line}, t.report)
		if err != nil {
			return nil, err
		}
		done = append(done, plan.Sweep{Trace: spectrum.Trace(), Dwell: spectrum.Dwell})
	}
}

func (t *taker) report(progress instrument.Progress) {
	if progress.Remark != "" {
		t.say(progress.Remark)
	}
}
