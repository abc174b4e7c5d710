package peak

import (
	"fmt"
	"math"
	"slices"

	"example.com/xpscal/calc"
)

// Outline is a rough description of a peak, good enough to plan a scan from.
type Outline struct {
	BE float64
	// Height is the signal at the top, above zero.
	Height float64
	// FWHM is 0 when the scan is too narrow to show the background.
	FWHM float64
	// Crown is the half-width of the top at 80 % of Height, from its curvature.
	Crown float64
}

// CrownPerFWHM is Crown over FWHM for a usual line on a low background.
const CrownPerFWHM = 0.275

// Find outlines the requested line, with all of Locate's care that it is the
// right one. It accepts scans too coarse or too brief to locate a peak from.
func Find(trace calc.Trace, request Request) (Outline, error) {
	_, found, err := find(trace, request)
	return found.Outline, err
}

// summit is a peak found in a scan.
type summit struct {
	Outline
	channel int // the highest
	// prominence is its height above the higher of the valleys on either side.
	prominence float64
}

// width is the FWHM, or failing that what the top's curvature implies.
func (p summit) width() float64 {
	if p.FWHM > 0 {
		return p.FWHM
	}
	return p.Crown / CrownPerFWHM
}

// terrain is a scan made ready for finding peaks: free of spikes, and smoothed.
type terrain struct {
	scan
	smooth []float64
	half   int // channels averaged on each side
	spikes []int
}

const (
	// significance is the prominence, in standard deviations, that the highest
	// and lowest of some hundred channels of noise practically never reach.
	significance = 8
	// valleyReach is how far from a peak its valleys are looked for.
	valleyReach = 5.0
)

func newTerrain(s scan, centre float64) terrain {
	var t terrain
	t.scan, t.spikes = s.withoutSpikes()
	t.half = int(math.Min(0.11/s.stepAt(centre), float64(len(s.x)/12)))
	t.smooth = t.averaged(t.half)
	return t
}

func find(trace calc.Trace, request Request) (scan, summit, error) {
	if err := request.check(); err != nil {
		return scan{}, summit{}, err
	}
	s, err := newScan(trace)
	if err != nil {
		return scan{}, summit{}, err
	}
	centre := request.centre()
	from, to := s.between(centre-MaxOffset, centre+MaxOffset)
	if from == to {
		return scan{}, summit{}, fmt.Errorf("%w: it runs from %.1f to %.1f eV, and %s lies near %.1f eV",
			ErrOutOfRange, s.first(), s.last(), request.name(), centre)
	}
	t := newTerrain(s, centre)
	found, ok := t.mostProminent(from, to)
	if !ok {
		return scan{}, summit{}, t.whyNoPeak(from, to, request)
	}
	if err := t.confirm(found, request); err != nil {
		return scan{}, summit{}, err
	}
	return s, found, nil
}

// mostProminent picks the peak that stands out most in a half-open range.
func (t terrain) mostProminent(from, to int) (summit, bool) {
	best, prominence := 0, 0.0
	for i := max(from, 1); i < min(to, len(t.y)-1); i++ {
		if t.smooth[i] <= t.smooth[i-1] || t.smooth[i] < t.smooth[i+1] {
			continue
		}
		if p := t.smooth[i] - max(t.valley(i, -1), t.valley(i, 1)); p > prominence {
			best, prominence = i, p
		}
	}
	if prominence <= significance*t.noise(t.smooth[best]-prominence/2) {
		return summit{}, false
	}
	// A ripple on a background is no peak, however well it is counted.
	const leastShare = 0.12
	if t.covers(t.x[best]-2.5, t.x[best]+2.5) && prominence < leastShare*t.smooth[best] {
		return summit{}, false
	}
	return t.outline(best, prominence), true
}

// noise is that of the smoothed signal. Where it was measured on few channels
// it may have come out low, so it is raised.
func (t terrain) noise(signal float64) float64 {
	noise := t.sigma(signal) / math.Sqrt(float64(2*t.half+1))
	if t.isGainMeasured {
		noise *= 1 + 20/float64(len(t.y)+10)
	}
	return noise
}

// valley is the lowest signal on one side of a channel, before higher ground.
func (t terrain) valley(top, direction int) float64 {
	lowest := t.smooth[top]
	for i := top + direction; i >= 0 && i < len(t.y); i += direction {
		if t.smooth[i] > t.smooth[top] || math.Abs(t.x[i]-t.x[top]) > valleyReach {
			break
		}
		lowest = min(lowest, t.smooth[i])
	}
	return lowest
}

func (t terrain) outline(top int, prominence float64) summit {
	level := max(0.75*t.smooth[top], t.smooth[top]-0.7*prominence)
	from, to := top-1, top+2
	for from > 0 && t.smooth[from-1] > level {
		from--
	}
	for to < len(t.y) && t.smooth[to] > level {
		to++
	}
	found := summit{channel: highest(t.y, from, to), prominence: prominence}
	found.Outline = Outline{BE: t.x[top], Height: t.y[found.channel], Crown: (t.x[to-1] - t.x[from]) / 2}
	if fit, err := fitParabola(t.x[from:to], t.y[from:to]); err == nil && fit.at(fit.top) > 0 {
		height := fit.at(fit.top)
		found.Outline = Outline{BE: fit.top, Height: height, Crown: math.Sqrt(0.2 * height / (height - fit.at(fit.top+1)))}
	}
	found.FWHM = t.fwhm(found)
	return found
}

// fwhm is the width half way up from the lower valley, or 0 when the scan
// stops before it has come down to the background.
func (t terrain) fwhm(found summit) float64 {
	top := highest(t.smooth, max(found.channel-t.half-1, 0), min(found.channel+t.half+2, len(t.y)))
	level := (found.Height + min(t.valley(top, -1), t.valley(top, 1))) / 2
	low, _, okLow := crossing(t.x, t.y, found.channel, -1, level)
	high, _, okHigh := crossing(t.x, t.y, found.channel, 1, level)
	if !okLow || !okHigh || max(found.BE-t.first(), t.last()-found.BE) < 1.4*(high-low) {
		return 0
	}
	return high - low
}

func (t terrain) whyNoPeak(from, to int, request Request) error {
	const further = 3 // eV
	if beyond, ok := t.mostProminent(t.between(t.x[from]-further, t.x[to-1]+further)); ok {
		if pair, ok := doubletOf(request.Line); ok && math.Abs(beyond.BE-request.centre()-pair.splitting) < 0.6 {
			if err := t.confirm(beyond, request); err != nil {
				return err
			}
		}
		return fmt.Errorf("%w within %g eV of %.1f eV, where %s should be; the nearest is at %.1f eV: check the foil, the work function and the photon energy",
			ErrNoPeak, MaxOffset, request.centre(), request.name(), beyond.BE)
	}
	top := highest(t.smooth, from, to)
	rise := t.smooth[top] - slices.Min(t.smooth[from:to])
	isFlat := rise <= significance*t.noise(t.smooth[top]-rise/2)
	atEnd := min(t.x[top]-t.first(), t.last()-t.x[top]) <= max(0.3, 2*t.stepAt(t.x[top]))
	if !isFlat && atEnd && rise > 0.12*t.smooth[top] {
		return edgeError(t.x[top])
	}
	if i := slices.IndexFunc(t.spikes, func(i int) bool { return from <= i && i < to }); i >= 0 {
		return spikeError(t.x[t.spikes[i]])
	}
	if isFlat {
		return fmt.Errorf("%w from %.1f to %.1f eV, with no peak where %s should be: check that the X-rays are on and the right foil is in place, or count longer",
			ErrNoise, t.x[from], t.x[to-1], request.name())
	}
	return fmt.Errorf("%w from %.1f to %.1f eV, where %s should be: check that the right foil is in place",
		ErrNoPeak, t.x[from], t.x[to-1], request.name())
}

func edgeError(energy float64) error {
	return fmt.Errorf("%w, near %.2f eV: move or widen the scan so that it shows both sides of the peak", ErrEdge, energy)
}

func spikeError(energy float64) error {
	return fmt.Errorf("%w at %.2f eV, one channel wide: take the scan again, with a finer step if this is meant to be the peak", ErrSpike, energy)
}
