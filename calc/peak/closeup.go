package peak

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"example.com/xpscal/calc"
)

// ErrUnsteady means that a survey and one of its close-ups disagree.
var ErrUnsteady = errors.New("the count rate changed during the survey")

var errNoExposure = errors.New("the instrument did not say how long it counted")

// Closeup is a scan of a short stretch of a survey, counted for longer.
type Closeup struct {
	// Trace holds counts.
	Trace calc.Trace
	// Exposure is its time for a channel, over the survey's.
	Exposure float64
}

// Stretch is a part of a survey on which the verdict depends. Percentages are
// of the strongest metal peak.
type Stretch struct {
	// Low and High are what a close-up must cover, on the survey's own scale.
	Low, High float64
	// Percent is the height read there, which is held against Limit.
	Percent, Limit float64
	// Sigma is the noise of one channel that is as high as the limit.
	Sigma float64
	// Exposure is that of its close-ups together, or 0 when it has none.
	Exposure float64
}

// Inspection is a judged survey, with the evidence that a plan for further scans needs.
type Inspection struct {
	Cleanliness
	// Contaminants are C 1s and O 1s.
	Contaminants []Stretch
	// Candidates may be foreign peaks. The clearest comes first.
	Candidates []Stretch
}

// InspectClosely is Inspect for a survey with close-ups. The survey shows the
// metal and the height of its strongest peak. Any stretch that close-ups cover
// is read from them.
func InspectClosely(
	trace calc.Trace, closeups []Closeup, source calc.Source, metal calc.Metal, stage Stage,
) (Inspection, error) {
	w, err := newWidescan(trace, source, metal)
	if err != nil {
		return Inspection{}, err
	}
	for _, closeup := range closeups {
		if err := w.add(closeup); err != nil {
			return Inspection{}, err
		}
	}
	var result Inspection
	if result.Cleanliness, err = w.cleanliness(stage); err != nil {
		return Inspection{}, err
	}
	result.Contaminants = []Stretch{
		w.contaminant(carbon1s, result.CarbonPercent, stage),
		w.contaminant(oxygen1s, result.OxygenPercent, stage),
	}
	var foreign []ForeignPeak
	foreign, result.Candidates = w.foreignPeaks()
	if len(foreign) > 0 {
		result.Foreign = &foreign
		result.Verdict = Dirty
	}
	return result, nil
}

// view is a scan of part or all of a survey's range.
type view struct {
	scan
	// exposure is how many times higher than in the survey a peak stands in it.
	exposure  float64
	isCloseup bool
}

// add takes in a close-up, and sums it with any of the same channels.
func (w *widescan) add(closeup Closeup) error {
	if !calc.Finite(closeup.Exposure) || closeup.Exposure <= 0 {
		return errNoExposure
	}
	s, err := newScan(closeup.Trace)
	if err != nil {
		return err
	}
	// The survey is long enough to show the detector's noise, and a close-up is not.
	s.gain = w.gain
	if !w.hasRateOf(s, closeup.Exposure) {
		return fmt.Errorf("%w near %.0f eV: check that the X-ray source and the detector are steady",
			ErrUnsteady, mean(s.x))
	}
	for i, earlier := range w.closeups {
		if slices.EqualFunc(earlier.x, s.x, func(a, b float64) bool { return math.Abs(a-b) < 1e-3 }) {
			w.closeups[i].y = floats.AddTo(make([]float64, len(s.y)), earlier.y, s.y)
			w.closeups[i].exposure += closeup.Exposure
			return nil
		}
	}
	w.closeups = append(w.closeups, view{scan: s, exposure: closeup.Exposure, isCloseup: true})
	return nil
}

// hasRateOf reports whether a close-up's ground is as high as the survey's there.
// Without this test, X-rays that fail during a close-up would pass a dirty foil.
func (w widescan) hasRateOf(closeup scan, exposure float64) bool {
	expected, _ := w.level(closeup.first(), closeup.last())
	found, _ := closeup.level(closeup.first(), closeup.last())
	found /= exposure
	noise := w.sigma(max(expected, found)) / math.Sqrt(min(exposure, 1))
	return math.Abs(found-expected) <= 0.15*expected+1.5*noise+1
}

// bestView is the longest-counted close-up that covers a range, or else the survey itself.
func (w widescan) bestView(low, high float64) view {
	best := view{scan: w.scan, exposure: 1}
	for _, closeup := range w.closeups {
		if closeup.covers(low, high) && (!best.isCloseup || closeup.exposure > best.exposure) {
			best = closeup
		}
	}
	return best
}

func (w widescan) viewOf(window Contaminant) view {
	return w.bestView(window.Low+w.offset-anchorWidth/2, window.High+w.offset+anchorWidth/2)
}

// measure is the excess in a contaminant's window, on the survey's scale of height.
func (w widescan) measure(window Contaminant) (bump, error) {
	v := w.viewOf(window)
	found, err := v.excess(window, w.offset)
	found.height /= v.exposure
	found.noise /= v.exposure
	return found, err
}

func (w widescan) contaminant(window Contaminant, percent float64, stage Stage) Stretch {
	low, high := window.Low+w.offset-anchorWidth, window.High+w.offset+anchorWidth
	return w.stretch(w.viewOf(window), low, high, percent, stage.Limit())
}

func (w widescan) stretch(v view, low, high, percent, limit float64) Stretch {
	onePercent := w.height * v.exposure / 100
	ground, _ := v.level(low, high)
	result := Stretch{Low: low, High: high, Percent: percent, Limit: limit}
	result.Sigma = v.sigma(ground+limit*onePercent) / onePercent
	if v.isCloseup {
		result.Exposure = v.exposure
	}
	return result
}
