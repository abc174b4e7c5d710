package peak

import (
	"fmt"
	"math"

	"example.com/xpscal/calc"
)

// Stage says when in the day a survey is taken, which sets its limit (8.3.1).
type Stage string

// The stages.
const (
	Start Stage = "start" // before measuring: under 2 %
	End   Stage = "end"   // when the measurements are done: at most 3 %
)

// Limit is the stage's limit, in percent of the strongest metal peak.
func (s Stage) Limit() float64 {
	if s == End {
		return 3
	}
	return 2
}

func (s Stage) allows(percent float64) bool {
	const guard = 1e-9
	if s == End {
		return percent <= s.Limit()+guard
	}
	return percent < s.Limit()-guard
}

// Verdict is the judgement of a survey.
type Verdict string

// The verdicts.
const (
	Clean       Verdict = "clean"
	Dirty       Verdict = "dirty"
	CountLonger Verdict = "count_longer" // too noisy to tell
)

// Cleanliness is a judged survey. Percentages are heights above the local
// background, of that of the strongest metal peak. Its JSON form is part of
// the log format.
type Cleanliness struct {
	CarbonPercent float64 `json:"carbon_percent"`
	OxygenPercent float64 `json:"oxygen_percent"`
	// NoisePercent is the most that noise alone is likely to show.
	NoisePercent float64 `json:"noise_percent"`
	Limit        float64 `json:"limit"`
	// Offset is that of the foil's main line, to the nearest channel.
	Offset float64 `json:"offset"`
	// CarbonBE and OxygenBE are where the heights were read.
	CarbonBE float64 `json:"carbon_be"`
	OxygenBE float64 `json:"oxygen_be"`
	Verdict  Verdict `json:"verdict"`
	// Foreign is nil unless Inspect found foreign peaks. ForeignPeaks reads it.
	Foreign *[]ForeignPeak `json:"foreign,omitempty"`
}

// Contaminant is a line that a survey is searched for, with its window on a true scale.
type Contaminant struct {
	Name      string
	Low, High float64
}

// Contaminants lists C 1s and O 1s.
func Contaminants() []Contaminant { return []Contaminant{carbon1s, oxygen1s} }

var (
	carbon1s = Contaminant{"C 1s", 282.5, 289.5}
	oxygen1s = Contaminant{"O 1s", 528.5, 534}
)

// anchorWidth is the stretch on each side of a window that fixes its background.
const anchorWidth = 3.0

// Survey checks that a survey shows the given foil, and judges its carbon and
// oxygen against the limit of 8.3.1. Inspect also looks for other elements.
func Survey(trace calc.Trace, source calc.Source, metal calc.Metal, stage Stage) (Cleanliness, error) {
	w, err := newWidescan(trace, source, metal)
	if err != nil {
		return Cleanliness{}, err
	}
	return w.cleanliness(stage)
}

// widescan is a survey that is known to show a foil.
type widescan struct {
	scan
	source calc.Source
	metal  calc.Metal
	// offset is that of the foil's main line, and height that of its strongest.
	offset, height float64
	closeups       []view
}

func newWidescan(trace calc.Trace, source calc.Source, metal calc.Metal) (widescan, error) {
	if err := (Request{Source: source, Line: metal.MainLine()}).check(); err != nil {
		return widescan{}, err
	}
	s, err := newScan(trace)
	if err != nil {
		return widescan{}, err
	}
	main, err := s.confirmFoil(source, metal)
	if err != nil {
		return widescan{}, err
	}
	w := widescan{scan: s, source: source, metal: metal, height: main.height}
	w.offset = main.be - source.Expected(metal.MainLine())
	if metal == calc.Copper { // its Auger line can be the strongest
		w.height = max(w.height, s.bumpNear(source.Expected(calc.CuLVV)+w.offset, 2).height)
	}
	return w, nil
}

func (w widescan) cleanliness(stage Stage) (Cleanliness, error) {
	carbon, err := w.measure(carbon1s)
	if err != nil {
		return Cleanliness{}, err
	}
	oxygen, err := w.measure(oxygen1s)
	if err != nil {
		return Cleanliness{}, err
	}
	percent := 100 / w.height
	result := Cleanliness{
		Limit: stage.Limit(), Offset: w.offset,
		CarbonPercent: percent * carbon.height, CarbonBE: carbon.be,
		OxygenPercent: percent * oxygen.height, OxygenBE: oxygen.be,
		NoisePercent: percent * max(carbon.noise, oxygen.noise),
	}
	result.Verdict = stage.judge(max(result.CarbonPercent, result.OxygenPercent), result.NoisePercent)
	return result, nil
}

// judge calls a foil dirty only when noise cannot be the reason, and clean
// only when noise could not have reached the limit.
func (s Stage) judge(percent, noise float64) Verdict {
	switch {
	case !s.allows(percent - noise):
		return Dirty
	case !s.allows(noise):
		return CountLonger
	case s.allows(percent):
		return Clean
	case noise > s.Limit()/2:
		return CountLonger
	}
	return Dirty
}

func (s scan) confirmFoil(source calc.Source, metal calc.Metal) (bump, error) {
	line := metal.MainLine()
	place := source.Expected(line)
	shown, main, ok := s.foil(source)
	low, high := min(place-2, carbon1s.Low-anchorWidth), max(place+2, oxygen1s.High+anchorWidth)
	switch {
	case ok && shown != metal:
		return bump{}, fmt.Errorf("%w: this looks like %s, not %s; its strongest line is %s at %.1f eV",
			ErrWrongMetal, shown.Name(), metal.Name(), shown.MainLine().Name(), main.be)
	case !s.covers(low, high):
		return bump{}, fmt.Errorf("%w: it runs from %.0f to %.0f eV%s, and a survey of %s must show %s, C 1s and O 1s, from %.0f to %.0f eV at least",
			ErrOutOfRange, s.first(), s.last(), s.likeness(source), metal.Name(), line.Name(), math.Floor(low), math.Ceil(high))
	case !ok:
		top := highest(s.y, 0, len(s.y))
		if tallest := s.bumpNear(s.x[top], 0); tallest.height > significance*tallest.noise {
			return bump{}, fmt.Errorf("%w: this is not gold, silver or copper; its highest peak is at %.0f eV, and %s should be near %.0f eV",
				ErrWrongMetal, tallest.be, line.Name(), place)
		}
		return bump{}, fmt.Errorf("%w of %s stands out in this survey: check that the X-rays are on and the foil is in place, or count longer", ErrNoPeak, metal.Name())
	}
	return main, nil
}

// likeness is a clause that says what a narrow scan shows, or nothing.
func (s scan) likeness(source calc.Source) string {
	trace := calc.Trace{BE: s.x, Signal: s.y, IsCounts: s.isCounts}
	if lines := Identify(trace, source); len(lines) > 0 && !IsSurvey(trace) {
		return " and looks like a scan of " + lines[0].Name()
	}
	return ""
}

// excess is the most that a window rises above a straight line between the
// means of the stretches on either side. Satellites and Auger lines near the
// windows are broad, so the line follows them.
func (s scan) excess(window Contaminant, offset float64) (bump, error) {
	low, high := window.Low+offset, window.High+offset
	if !s.covers(low-anchorWidth/2, high+anchorWidth/2) {
		return bump{}, fmt.Errorf("%w: %s is judged from %.1f to %.1f eV", ErrOutOfRange, window.Name, low-anchorWidth, high+anchorWidth)
	}
	start, end := s.between(low-anchorWidth, high+anchorWidth)
	from, to := s.between(low, high)
	if start == from || to == end || to-from < 3 {
		return bump{}, fmt.Errorf("%w across %s, from %.1f to %.1f eV: take the survey with a step of 1 eV or less", ErrTooFew, window.Name, low, high)
	}
	x0, y0, x1, y1 := mean(s.x[start:from]), mean(s.y[start:from]), mean(s.x[to:end]), mean(s.y[to:end])
	// Noise alone passes three standard deviations in one window of fifty.
	const reach = 3
	anchors := float64(from - start + end - to)
	result := bump{be: (low + high) / 2, noise: reach * s.sigma((y0+y1)/2) * math.Sqrt(1+1/anchors)}
	for i := from; i < to; i++ {
		if height := s.y[i] - (y0 + (y1-y0)*(s.x[i]-x0)/(x1-x0)); height > result.height {
			result.be, result.height = s.x[i], height
		}
	}
	return result, nil
}
