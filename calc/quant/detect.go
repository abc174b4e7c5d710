package quant

import (
	"errors"
	"math"

	"example.com/xpscal/calc"
	"example.com/xpscal/calc/internal/background"
	"example.com/xpscal/calc/noise"
)

// DefaultFactor is the number of standard deviations that a peak must exceed.
const DefaultFactor = 3.0

// Detection says whether there is a peak. Its figures are counts summed over
// channels, not integrals over energy.
type Detection struct {
	// Area is the sum of the counts above the background, less those below it.
	Area float64 `json:"area"`
	// Limit is what Area must exceed: CountingLimit, widened by the uncertainty
	// of the background, which is itself drawn from noisy channels.
	Limit    float64 `json:"limit"`
	Detected bool    `json:"detected"`
	// CountingLimit is factor × √(B·N), times the noise factor if there is one.
	CountingLimit float64 `json:"counting_limit"`
	// Background is B, the mean background of a channel, and Channels is N.
	Background float64 `json:"background"`
	Channels   int     `json:"channels"`
}

// Detect tests for a peak between two binding energies, over a linear
// background and with the default factor and end averaging.
func Detect(trace calc.Trace, low, high float64) (Detection, error) {
	trace, err := trace.Ascending()
	if err != nil {
		return Detection{}, err
	}
	model, err := noise.Choice{}.Model(trace)
	if err != nil {
		return Detection{}, err
	}
	if !model.Known() {
		return Detection{}, errors.New("a limit of detection needs a signal in counts per channel")
	}
	g, err := newGround(trace, low, high, model)
	if err != nil {
		return Detection{}, err
	}
	frame := g.outwardFrame()
	curve := make([]float64, frame.Region.Len())
	frame.Linear(curve, trace.BE, trace.Signal)
	return detect(trace, frame, curve, frame.Region, DefaultFactor, model.Factor), nil
}

// detect tests a window of the frame's region, whose background is curve.
//
// The sum keeps its negative terms: the positive ones of pure noise add up to
// 0.4 N√B, which passes 3√(B·N) in any region of more than 56 channels.
func detect(
	trace calc.Trace,
	frame background.Frame,
	curve []float64,
	window background.Span,
	factor, noiseFactor float64,
) Detection {
	channels := float64(window.Len())
	level := background.Span{From: window.From - frame.Region.From, To: window.To - frame.Region.From}.Mean(curve)
	// An empty background does not make a single count significant.
	variance, reach := max(level, noiseFactor*noiseFactor/channels), factor*noiseFactor
	found := Detection{
		Area: (window.Mean(trace.Signal) - level) * channels, Background: level, Channels: window.Len(),
		CountingLimit: reach * math.Sqrt(variance*channels),
	}
	// The score test for two Poisson means. Its extra term matters at low counts,
	// where ends that are low by chance also understate the noise.
	widening := max(leverage(trace.BE, frame, window)/channels, 1)
	extra := reach * reach * (widening - 1) / 2
	found.Limit = extra + math.Hypot(extra, found.CountingLimit*math.Sqrt(widening))
	found.Detected = found.Area > found.Limit
	return found
}

// leverage is the sum of the squared weights with which channels enter the
// window's net sum. Without a peak every background is close to the straight line.
func leverage(be []float64, frame background.Frame, window background.Span) float64 {
	weights, channels := make([]float64, len(be)), float64(window.Len())
	add := func(span background.Span, total float64) {
		for i := span.From; i < span.To; i++ {
			weights[i] += total / float64(span.Len())
		}
	}
	along := (window.Mean(be) - frame.Low.Mean(be)) / (frame.High.Mean(be) - frame.Low.Mean(be))
	add(window, channels)
	add(frame.Low, -channels*(1-along))
	add(frame.High, -channels*along)
	sum := 0.0
	for _, weight := range weights {
		sum += weight * weight
	}
	return sum
}
