package peak

import (
	"cmp"
	"errors"
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"

	"example.com/xpscal/calc"
)

// The ends of the fitted channels should lie in this band, as shares of the
// maximum (8.8.1.1 and Note 13).
const (
	lowestEnd  = 0.80
	highestEnd = 0.95
)

// crest is the top of a peak: the channels of 8.8.1.1.
type crest struct {
	summit
	from, to int // half-open
	// scatter is the standard deviation of the channels about their parabola.
	scatter float64
}

// Locate finds the requested line in a scan of any width and gives its
// position. No background is subtracted. Conditions of the standard that the
// scan misses are listed as deviations; a scan that cannot give a position is
// an error.
func Locate(trace calc.Trace, request Request) (Position, error) {
	method, err := ParseMethod(string(cmp.Or(request.Method, Parabola)))
	if err != nil {
		return Position{}, err
	}
	request.Method = method
	s, found, err := find(trace, request)
	if err != nil {
		return Position{}, err
	}
	position, err := s.locate(found, request)
	if errors.Is(err, ErrNotConcave) {
		err = fmt.Errorf("%w near %.2f eV: it is flat, split or too noisy; count longer, and check that the detector is not saturated", err, found.BE)
	}
	return position, err
}

func (s scan) locate(found summit, request Request) (Position, error) {
	top, err := s.crest(found)
	if err != nil {
		return Position{}, err
	}
	noise := s.crestNoise(top)
	result, from, to, err := s.apply(request, top, noise)
	if err != nil {
		return Position{}, err
	}
	if err := s.refuseSpikes(from, to); err != nil {
		return Position{}, err
	}
	position := Position{
		BE: result.top, U: math.Hypot(noise*floats.Norm(result.pull, 2), s.samplingError(request, top)),
		Height: s.y[found.channel], FWHM: found.FWHM,
		FitLow: s.x[from], FitHigh: s.x[to-1],
		Curve: result.curve(s.x[from], s.x[to-1], s.isCounts),
	}
	position.Deviations = s.deviations(top, position, request)
	return position, nil
}

// apply runs the requested method, and gives the half-open range of channels used.
func (s scan) apply(request Request, top crest, noise float64) (result fit, from, to int, err error) {
	switch request.Method {
	case Chords:
		return s.byChords(top.summit, request.Smooth, noise)
	case Lineshape:
		result, err = fitLineshape(s.x[top.from:top.to], s.y[top.from:top.to])
	default:
		result, err = fitParabola(s.x[top.from:top.to], s.y[top.from:top.to])
	}
	return result, top.from, top.to, err
}

// samplingError is what the method gets wrong on a noiseless line of the same
// place and width, because the channels do not lie evenly about its top. It
// matters at high counts and with a coarse step.
func (s scan) samplingError(request Request, top crest) float64 {
	ideal, err := fitLineshape(s.x[top.from:top.to], s.y[top.from:top.to])
	if err != nil {
		return 0
	}
	s.y = make([]float64, len(s.x))
	for i, energy := range s.x {
		s.y[i] = ideal.at(energy)
	}
	result, _, _, err := s.apply(request, top, 0)
	if err != nil {
		return 0
	}
	return result.top - ideal.top
}

// crest takes three channels on each side of the gap between the highest
// channel and its higher neighbour, then extends each end that is above 95 %.
func (s scan) crest(found summit) (crest, error) {
	i, n := found.channel, len(s.y)
	top := crest{summit: found, from: i - 3, to: i + 3}
	if i > 0 && i < n-1 && s.y[i+1] > s.y[i-1] {
		top.from, top.to = i-2, i+4
	}
	if top.from < 0 || top.to > n {
		return crest{}, edgeError(s.x[i])
	}
	for top.from > 0 && s.y[top.from] > highestEnd*s.y[i] {
		top.from--
	}
	for top.to < n && s.y[top.to-1] > highestEnd*s.y[i] {
		top.to++
	}
	x, y := s.x[top.from:top.to], s.y[top.from:top.to]
	if err := s.refuseSpikes(top.from, top.to); err != nil {
		return crest{}, err
	}
	if s.y[i] <= 0 || s.isClipped(i) {
		return crest{}, ErrNotConcave
	}
	parabola, err := fitParabola(x, y)
	if err != nil {
		return crest{}, err
	}
	for j := range x {
		top.scatter = math.Hypot(top.scatter, y[j]-parabola.at(x[j]))
	}
	top.scatter /= math.Sqrt(top.freedom())
	return top, nil
}

func (s scan) refuseSpikes(from, to int) error {
	for i := from; i < to; i++ {
		if s.isSpike(i) {
			return spikeError(s.x[i])
		}
	}
	return nil
}

// isClipped reports whether four channels in a row share the highest value,
// as when a counter overflows.
func (s scan) isClipped(top int) bool {
	return top+3 < len(s.y) && s.y[top+1] == s.y[top] && s.y[top+2] == s.y[top] && s.y[top+3] == s.y[top]
}

// isRagged reports whether the top scatters more than noise or shape explain.
func (s scan) isRagged(top crest) bool {
	height := s.y[top.channel]
	return top.scatter > 0.02*height && top.scatter > 3*s.sigma(height) && !s.isUndersampled(top)
}

// isUndersampled reports whether the six channels span more than the FWHM, so
// that a parabola is a poor likeness of them.
func (s scan) isUndersampled(top crest) bool {
	return min(s.y[top.from], s.y[top.to-1]) < s.y[top.channel]/2
}

func (c crest) freedom() float64 { return float64(c.to - c.from - 3) }

// crestNoise is the standard deviation of one channel at the top of the peak.
// It is counting noise, unless the unit is unknown or the data show more.
func (s scan) crestNoise(top crest) float64 {
	// The factor is the standard deviation of Student's t. It keeps 2U a 95 %
	// interval although the scatter comes from as few as six channels.
	fromResiduals := top.scatter * math.Sqrt(top.freedom()/(top.freedom()-2))
	counting := math.Sqrt(max(s.gain, 1) * max(mean(s.y[top.from:top.to]), 1))
	// At very high counts the scatter is the line's shape, not noise, so the
	// noise measured along a wide scan comes first.
	if !s.isCounts || s.isRagged(top) || s.isUndersampled(top) || (!s.isGainMeasured && top.scatter > 2.5*counting) {
		return fromResiduals
	}
	return counting
}

func (f fit) curve(low, high float64, isCounts bool) calc.Trace {
	const points = 41
	curve := calc.Trace{BE: floats.Span(make([]float64, points), low, high), Signal: make([]float64, points), IsCounts: isCounts}
	for i, energy := range curve.BE {
		curve.Signal[i] = f.at(energy)
	}
	return curve
}
