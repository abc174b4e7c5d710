package peak

import (
	"cmp"
	"math"
	"slices"

	"example.com/xpscal/calc"
)

// ForeignLimit is the height from which a peak of another element is
// significant (8.3.1), in percent of the strongest metal peak. It is the most
// that the standard ever allows carbon or oxygen.
const ForeignLimit = 3.0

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
	w, err := newWidescan(trace, source, metal)
	if err != nil {
		return Cleanliness{}, err
	}
	result, err := w.cleanliness(stage)
	if err != nil {
		return Cleanliness{}, err
	}
	if foreign := w.foreignPeaks(); len(foreign) > 0 {
		result.Foreign = &foreign
		result.Verdict = Dirty
	}
	return result, nil
}

const (
	// beyondNoise is the score that noise reaches in about one survey of ten thousand.
	beyondNoise = 5
	// A peak is held against the ground from footWidth to groundWidth eV away, on each side.
	footWidth, groundWidth = 2.5, 9.0
)

func (w widescan) foreignPeaks() []ForeignPeak {
	const slowest = 160 // eV; slower electrons are mostly secondaries and the foil's own Auger electrons
	var peaks []ForeignPeak
	for i := 1; i < len(w.x)-1 && w.x[i] < w.source.PhotonEnergy()-slowest; i++ {
		height, ok := w.peakAt(i)
		share := height / w.height
		energy := w.x[i] - w.offset
		if !ok || 100*share < ForeignLimit || w.isOwn(energy, share) {
			continue
		}
		probable := likeliest(w.source, w.metal, energy)
		if probable.element == "" && w.mayBeLoss(energy, share) {
			continue
		}
		peaks = append(peaks, ForeignPeak{BE: w.x[i], Percent: 100 * share, Element: probable.element, Line: probable.line})
	}
	slices.SortStableFunc(peaks, func(a, b ForeignPeak) int { return cmp.Compare(b.Percent, a.Percent) })
	return w.withoutEchoes(peaks)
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

// peakAt gives the height of a channel above the higher ground beside it, if
// it is the top of a peak that is neither noise nor a spike.
func (s scan) peakAt(i int) (height float64, ok bool) {
	from, to := s.between(s.x[i]-footWidth, s.x[i]+footWidth)
	if highest(s.y, from, to) != i {
		return 0, false
	}
	below, channelsBelow := s.level(s.x[i]-groundWidth, s.x[i]-footWidth)
	above, channelsAbove := s.level(s.x[i]+footWidth, s.x[i]+groundWidth)
	if channelsBelow == 0 || channelsAbove == 0 {
		return 0, false
	}
	ground := max(below, above)
	height = s.y[i] - ground
	// At a fine step, even the narrowest line raises a second channel.
	const fineStep, leastNeighbour = 0.55, 0.15
	if s.stepAt(s.x[i]) < fineStep && max(s.y[i-1], s.y[i+1])-ground < leastNeighbour*height {
		return 0, false
	}
	for _, half := range []float64{0, 0.6, 1.1} { // eV, for narrow and wide lines
		from, to := s.between(s.x[i]-half, s.x[i]+half)
		top := mean(s.y[from:to])
		noise := s.sigma((top+ground)/2) * math.Sqrt(1/float64(to-from)+1/min(channelsBelow, channelsAbove))
		ok = ok || top-ground > beyondNoise*noise
	}
	return height, ok
}
