package plan

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"example.com/xpscal/calc"
	"example.com/xpscal/calc/peak"
)

// ErrNoSignal means that the detector counts next to nothing.
var ErrNoSignal = errors.New("almost no counts")

const (
	firstDwell   = 0.0012 // brief enough not to matter at ten million counts a second
	longestDwell = 8.5    // of a wide sweep
	mostGrowth   = 30     // of the dwell, from one sweep to the next

	// Counts in the highest channel of a wide sweep: the least that is trusted
	// to pick the right peak, the aim, and enough to be sure that there is none.
	trustedCounts, aimedCounts, ampleCounts = 300, 600, 4000
	// sizingCounts give the rate to 1 % and the position to about 0.01 eV.
	sizingCounts = 3000

	// wideSpan tells the sweeps that find a peak from those that size it.
	wideSpan   = 2 * peak.MaxOffset
	mostSweeps = 10
)

// Search finds and sizes a line. Call it with the sweeps that it has asked for
// so far, in order: it returns the next one to take, or the peak, or an error
// when there is none. Wide sweeps of growing dwell find the line, together
// with its doublet partner; then a narrow one sizes it.
//
// offsetHint is the offset seen on another line, or nil. It only ever widens
// the search, so a wrong hint cannot lead to a wrong peak.
func Search(source calc.Source, line calc.Line, offsetHint *float64, done []Sweep, limits Limits) (next calc.Window, found *Peak, err error) {
	s := search{request: peak.Request{Source: source, Line: line}, limits: limits, done: done}
	if offsetHint != nil && math.Abs(*offsetHint) <= peak.MaxOffset {
		s.hint = *offsetHint
	}
	if len(done) == 0 {
		return s.wide(firstDwell), nil, nil
	}
	last := done[len(done)-1]
	trace, err := last.counts().Ascending()
	switch {
	case err != nil:
		return calc.Window{}, nil, err
	case !calc.Finite(last.Dwell) || last.Dwell <= 0:
		return calc.Window{}, nil, errors.New("the instrument did not say how long it counted, so the count rate is unknown")
	case trace.BE[len(trace.BE)-1]-trace.BE[0] >= wideSpan:
		next, err = s.afterWide(trace, last.Dwell)
		return next, nil, err
	}
	return s.afterSizing(trace, last.Dwell)
}

type search struct {
	request peak.Request
	hint    float64
	limits  Limits
	done    []Sweep
}

// beyond is how far the hint moves the search past its usual range.
func (s search) beyond() float64 {
	const usual = peak.MaxOffset - 1.5
	return s.hint - min(max(s.hint, -usual), usual)
}

func (s search) wide(dwell float64) calc.Window {
	const flank = 1.0
	place := s.request.Source.Expected(s.request.Line)
	low := place - peak.MaxOffset - flank + min(s.beyond(), 0)
	high := place + peak.MaxOffset + flank + max(s.beyond(), 0) + peak.Lookout(s.request.Source, s.request.Line)
	step := s.limits.step(0.25)
	if s.request.Source == calc.MonoAl {
		step = s.limits.step(0.2)
	}
	return s.limits.window((low+high)/2, math.Ceil((high-low)/step), step, s.telltale(dwell))
}

// telltale rounds a dwell up to two digits, the second not zero, so that an
// instrument that keeps only one gives itself away.
func (s search) telltale(dwell float64) float64 {
	dwell = roundUp(max(dwell, firstDwell, s.limits.LeastDwell), 2)
	if hasOneDigit(dwell) {
		return roundUp(1.01*dwell, 2)
	}
	return dwell
}

func (s search) findWide(trace calc.Trace) (peak.Outline, error) {
	outline, err := peak.Find(trace, s.request)
	if err != nil && s.beyond() != 0 {
		moved := s.request
		moved.Seen = moved.Source.Expected(moved.Line) + s.beyond()
		if outline, err := peak.Find(trace, moved); err == nil {
			return outline, nil
		}
	}
	return outline, err
}

func (s search) afterWide(trace calc.Trace, dwell float64) (calc.Window, error) {
	outline, err := s.findWide(trace)
	// The third highest channel, so that a spike does not pass for signal.
	top := slices.Sorted(slices.Values(trace.Signal))[max(len(trace.Signal)-3, 0)]
	isLast := dwell >= 0.9*longestDwell || len(s.done) >= mostSweeps-2
	// At 12 counts a second one measurement would take half a day.
	isHopeless := dwell >= 1 && top < 12*dwell
	const darkRate, fairDwell = 2, 0.025
	switch rate := stat.Mean(trace.Signal, nil) / dwell; {
	case len(s.done) >= mostSweeps:
		return calc.Window{}, s.unsteady()
	case err == nil && (outline.Height >= trustedCounts || isLast):
		return s.sizing(outline, dwell), nil
	case rate < darkRate && dwell >= fairDwell:
		return calc.Window{}, fmt.Errorf("%w near %s (%.1f a second): check that the X-rays and the detector are on, and that the foil is in place",
			ErrNoSignal, s.request.Line.Name(), rate)
	case err != nil && (top >= ampleCounts || isLast || isHopeless):
		return calc.Window{}, err
	}
	aim := float64(aimedCounts)
	if top >= trustedCounts {
		aim = 1.5 * ampleCounts
	}
	return s.wide(min(dwell*min(max(aim/max(top, 1), 2), mostGrowth), longestDwell)), nil
}

func (s search) unsteady() error {
	return fmt.Errorf("%s moves or fades from one scan to the next: check that the X-ray source is steady and the foil is earthed", s.request.Line.Name())
}

// width is the FWHM, unless shoulders or a short scan make the top a better guide.
func width(outline peak.Outline) float64 {
	fromTop := outline.Crown / peak.CrownPerFWHM
	if outline.FWHM == 0 || outline.FWHM > 1.5*fromTop {
		return fromTop
	}
	return outline.FWHM
}

func (s search) sizing(outline peak.Outline, dwell float64) calc.Window {
	fwhm := min(max(width(outline), 0.4), 2.5)
	step := s.limits.step(0.01 * math.Round(100*fwhm/7))
	return s.limits.window(outline.BE, max(math.Ceil(3.6*fwhm/step), 8), step, s.telltale(dwell*sizingCounts/outline.Height))
}

func (s search) afterSizing(trace calc.Trace, dwell float64) (calc.Window, *Peak, error) {
	request := s.request
	request.Seen = (trace.BE[0] + trace.BE[len(trace.BE)-1]) / 2
	outline, err := peak.Find(trace, request)
	hasTries := len(s.done) < mostSweeps
	switch {
	case err == nil && (outline.Height >= sizingCounts/3 || !hasTries):
		return calc.Window{}, s.sized(outline, dwell), nil
	case err == nil:
		return s.sizing(outline, dwell), nil, nil
	case hasTries: // the peak has gone, so look again
		return s.wide(min(dwell*aimedCounts/sizingCounts, longestDwell)), nil, nil
	}
	return calc.Window{}, nil, s.unsteady()
}

func (s search) sized(outline peak.Outline, dwell float64) *Peak {
	return &Peak{
		BE: outline.BE, FWHM: width(outline), Rate: outline.Height / dwell, Crown: outline.Crown,
		CoarseDwell: !slices.ContainsFunc(s.done, func(sweep Sweep) bool { return !hasOneDigit(sweep.Dwell) }),
	}
}
