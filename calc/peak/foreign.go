package peak

import (
	"cmp"
	"math"
	"slices"

	"example.com/xpscal/calc"
)

// foreignLimit is the height from which a peak of another element is
// significant (8.3.1), in percent of the strongest metal peak. It is the most
// that the standard ever allows carbon or oxygen.
const foreignLimit = 3.0

// ForeignPeak is a peak that the foil's metal does not have. Its JSON form is
// part of the log format.
type ForeignPeak struct {
	// BE is on the survey's own scale.
	BE      float64 `json:"be"`
	Percent float64 `json:"percent"`
	// Element and Line are what it probably is, such as "sodium" and "Na 1s".
	// They are empty when no usual contaminant has a line there.
	Element string `json:"element,omitempty"`
	Line    string `json:"line,omitempty"`
}

// ForeignPeaks lists the foreign peaks that Inspect found, the tallest first.
func (c Cleanliness) ForeignPeaks() []ForeignPeak {
	if c.Foreign == nil {
		return nil
	}
	return *c.Foreign
}

// Inspect is Survey with the rest of 8.3.1: a foil is dirty, too, when it shows
// a significant peak that is not its metal's.
func Inspect(trace calc.Trace, source calc.Source, metal calc.Metal, stage Stage) (Cleanliness, error) {
	result, err := InspectClosely(trace, nil, source, metal, stage)
	return result.Cleanliness, err
}

// Scores are heights in standard deviations of the noise.
const (
	// worthALook is what noise reaches here and there in a quick survey.
	worthALook = 3.2
	// beyondNoise is what it does not reach. A close-up has fewer channels, and so fewer chances.
	beyondNoise, beyondNoiseCloseUp = 5, 4
)

// A peak is held against the ground from footWidth to groundWidth eV away, on each side.
const footWidth, groundWidth = 2.5, 9.0

// sighting is a channel that stands above the ground on both sides.
type sighting struct{ be, height, score float64 }

// foreignPeaks lists the peaks that are not the foil's own, and the stretches where there may be one.
func (w widescan) foreignPeaks() (peaks []ForeignPeak, candidates []Stretch) {
	const reach = 6 // eV on each side, for the peak and some ground
	for _, seen := range w.sightings() {
		v := w.bestView(seen.be-footWidth-1, seen.be+footWidth+1)
		leastScore := float64(beyondNoise)
		centre := seen.be
		if v.isCloseup {
			leastScore = beyondNoiseCloseUp
			seen = v.sightingNear(seen.be)
		}
		percent := 100 * seen.height / (v.exposure * w.height)
		low, high := max(centre-reach, w.first()), min(centre+reach, w.last())
		candidates = append(candidates, w.stretch(v, low, high, percent, foreignLimit))
		if seen.score > leastScore && percent >= foreignLimit && w.isForeign(seen.be, percent/100) {
			probable := likeliest(w.source, w.metal, seen.be-w.offset)
			peaks = append(peaks, ForeignPeak{
				BE: seen.be, Percent: percent, Element: probable.element, Line: probable.line,
			})
		}
	}
	slices.SortStableFunc(peaks, func(a, b ForeignPeak) int { return cmp.Compare(b.Percent, a.Percent) })
	return w.withoutEchoes(peaks), candidates
}

// sightings are the places in the survey that may hold a foreign peak, the clearest first.
func (w widescan) sightings() []sighting {
	const slowest = 160                         // eV; slower electrons are the foil's own, or secondaries
	const leastShare = 0.7 * foreignLimit / 100 // a coarse step can miss the top
	margin := footWidth + 1.5
	from, to := w.between(w.first()+margin, min(w.last()-margin, w.source.PhotonEnergy()-slowest))
	var found []sighting
	for i := from; i < to; i++ {
		if w.y[i] < w.y[i-1] || w.y[i] < w.y[i+1] { // a quick way past most channels
			continue
		}
		seen := w.sightingAt(i)
		share := seen.height / w.height
		if seen.score > worthALook && share >= leastShare && w.isForeign(seen.be, share) {
			found = append(found, seen)
		}
	}
	slices.SortStableFunc(found, func(a, b sighting) int { return cmp.Compare(b.score, a.score) })
	return found
}

// isForeign takes an energy on the survey's own scale, and a share of the strongest metal peak.
func (w widescan) isForeign(energy, share float64) bool {
	energy -= w.offset
	isNamed := likeliest(w.source, w.metal, energy).element != ""
	return !w.isOwn(energy, share) && (isNamed || !w.mayBeLoss(energy, share))
}

func (w widescan) isOwn(energy, share float64) bool {
	return slices.ContainsFunc(slices.Concat(ownFeatures[w.metal], judgedApart), func(f feature) bool {
		return f.holds(w.source, energy, share)
	})
}

// mayBeLoss reports whether a peak is small and follows one of the foil's strong
// lines closely, as do electrons that have lost energy in the metal or in a gas.
func (w widescan) mayBeLoss(energy, share float64) bool {
	const reach = 35 // eV
	return share <= faint && slices.ContainsFunc(ownFeatures[w.metal], func(f feature) bool {
		return f.most == strong && !f.isAuger && f.high < energy && energy < f.high+reach
	})
}

// withoutEchoes drops the X-ray satellites of the foreign peaks themselves.
func (w widescan) withoutEchoes(peaks []ForeignPeak) []ForeignPeak {
	var kept []ForeignPeak
	for _, found := range peaks {
		isEcho := slices.ContainsFunc(kept, func(taller ForeignPeak) bool {
			return photo(taller.BE-1.5, taller.BE+1.5, strong).holds(w.source, found.BE, found.Percent/taller.Percent)
		})
		if !isEcho {
			kept = append(kept, found)
		}
	}
	return kept
}

func (s scan) sightingNear(energy float64) sighting {
	from, to := s.between(energy-1.5, energy+1.5)
	if from == to {
		return sighting{}
	}
	return s.sightingAt(highest(s.y, from, to))
}

// sightingAt measures a channel against the higher ground beside it. It gives
// the zero value unless the channel is the top of a peak, and no spike.
func (s scan) sightingAt(i int) sighting {
	from, to := s.between(s.x[i]-footWidth, s.x[i]+footWidth)
	if highest(s.y, from, to) != i {
		return sighting{}
	}
	below, channelsBelow := s.level(s.x[i]-groundWidth, s.x[i]-footWidth)
	above, channelsAbove := s.level(s.x[i]+footWidth, s.x[i]+groundWidth)
	if channelsBelow == 0 || channelsAbove == 0 {
		return sighting{}
	}
	ground := max(below, above)
	seen := sighting{be: s.x[i], height: s.y[i] - ground}
	// At a fine step, even the narrowest line raises a second channel.
	const fineStep, leastNeighbour = 0.55, 0.15
	if s.stepAt(s.x[i]) < fineStep && max(s.y[i-1], s.y[i+1])-ground < leastNeighbour*seen.height {
		return sighting{}
	}
	for _, half := range []float64{0, 0.6, 1.1} { // eV, for narrow and wide lines
		from, to := s.between(s.x[i]-half, s.x[i]+half)
		top := mean(s.y[from:to])
		noise := s.sigma((top+ground)/2) * math.Sqrt(1/float64(to-from)+1/min(channelsBelow, channelsAbove))
		seen.score = max(seen.score, (top-ground)/noise)
	}
	return seen
}
