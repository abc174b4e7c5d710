package quant

import (
	"fmt"
	"math"

	"example.com/xpscal/calc"
	"example.com/xpscal/calc/internal/background"
	"example.com/xpscal/calc/noise"
)

const (
	fewestChannels = 5
	// An end is at most this share of its region, and at most this many eV.
	endShare  = 0.2
	widestEnd = 2.0
	// levelDeviations is how far an end may rise, against its noise, and still count as level.
	levelDeviations = 3.5

	// roughnessReach keeps a peak of few channels from passing for noise.
	roughnessReach = 25

	// endTolerance is the part of an area that its ends may cost without a warning.
	endTolerance = 0.02
	// clearDeviations is how far that cost must stand out of the noise.
	clearDeviations = 4
)

// Directions along the channels.
const (
	down = -1
	up   = 1
)

// ground is a region's channels on a scan, on which the ends of its background are placed.
type ground struct {
	calc.Trace
	region background.Span
	// factor is the noise over √signal. Where that is not known, roughness is the noise itself.
	factor, roughness float64
}

func newGround(trace calc.Trace, low, high float64, model noise.Model) (ground, error) {
	region, err := background.Between(trace.BE, low, high, fewestChannels)
	if err != nil {
		return ground{}, err
	}
	g := ground{Trace: trace, region: region, factor: model.Factor}
	if !model.Known() {
		g.roughness = background.Roughness(g.around(region, max(region.Len()/2, roughnessReach)).Of(trace.Signal))
	}
	return g, nil
}

// frame places the ends. A stated average is centred on each limit.
func (g ground) frame(kind Background, average int) (background.Frame, error) {
	channels := g.region.Len()
	switch {
	case kind == Regression && average == 0:
		return background.Inside(g.region, max(channels/5, 2)), nil
	case kind == Regression && 2*average < channels:
		return background.Inside(g.region, average), nil
	case kind == Regression || average >= channels:
		return background.Frame{}, fmt.Errorf("its %d channels are too few to average %d at each end", channels, average)
	case average > 0:
		return background.Centred(g.region, average/2, len(g.BE)), nil
	}
	return g.outwardFrame(), nil
}

// outwardFrame keeps the ends off the peak, since analysts put a limit at its foot.
func (g ground) outwardFrame() background.Frame {
	return background.Frame{Region: g.region, Low: g.end(g.region.From, down), High: g.end(g.region.To-1, up)}
}

// endChannels is the number of channels that an end should have. It is odd, and at least 3.
func (g ground) endChannels() int {
	channels := min(endShare*float64(g.region.Len()), widestEnd/background.Step(g.region.Of(g.BE)))
	return 2*max(int(math.Round(channels/2)), 1) + 1
}

// end runs outwards from a limit while the spectrum stays level. Where the scan
// stops first, it is made up to half its size from level channels inside the region.
func (g ground) end(limit, outwards int) background.Span {
	wanted := g.endChannels()
	end := g.level(limit, outwards, wanted)
	missing := wanted/2 + 1 - g.run(limit, outwards, wanted).Len()
	if missing <= 0 {
		return end
	}
	inside := g.level(limit, -outwards, missing+1)
	return background.Span{From: min(end.From, inside.From), To: max(end.To, inside.To)}
}

// level is a run from a limit, of at most so many channels, that does not climb
// a peak. It looks twice as far, and stops half way to where a climb is clear,
// because a peak's foot lifts an end well before it stands out of the noise.
func (g ground) level(limit, direction, channels int) background.Span {
	sight := g.run(limit, direction, 2*channels).Len()
	for looked := 2; looked <= sight; looked += max(looked/4, 1) {
		near := g.run(limit, direction, looked/2)
		far := g.run(limit+direction*near.Len(), direction, looked-near.Len())
		if rise, scatter := g.rise(near, far); rise > levelDeviations*scatter {
			return near
		}
	}
	return g.run(limit, direction, channels)
}

// run is up to so many channels, starting with first.
func (g ground) run(first, direction, channels int) background.Span {
	if direction == down {
		return background.Span{From: max(first-channels+1, 0), To: first + 1}
	}
	return background.Span{From: first, To: min(first+channels, len(g.BE))}
}

func (g ground) around(span background.Span, reach int) background.Span {
	return background.Span{From: max(span.From-reach, 0), To: min(span.To+reach, len(g.BE))}
}

// atLimits is the narrowest frame that is not at the mercy of one channel.
func (g ground) atLimits() background.Frame {
	reach := 1
	if g.endChannels() == 3 {
		// With so coarse a step, the next channel inwards may be well up the peak.
		reach = 0
	}
	return background.Centred(g.region, reach, len(g.BE))
}

// rise is how far the signal climbs from one span to another, and the noise of that.
// A clear stretch is level, as beside a step, or follows the line between the limits.
func (g ground) rise(from, to background.Span) (rise, scatter float64) {
	limits := g.atLimits()
	gradient := (limits.High.Mean(g.Signal) - limits.Low.Mean(g.Signal)) / (limits.High.Mean(g.BE) - limits.Low.Mean(g.BE))
	explained := max(gradient*(to.Mean(g.BE)-from.Mean(g.BE)), 0)
	return to.Mean(g.Signal) - from.Mean(g.Signal) - explained, math.Hypot(g.scatter(from), g.scatter(to))
}

// scatter is the noise of a span's mean.
func (g ground) scatter(span background.Span) float64 {
	channel := g.roughness
	if g.factor > 0 {
		channel = g.factor * math.Sqrt(max(span.Mean(g.Signal), g.factor*g.factor))
	}
	return channel / math.Sqrt(float64(span.Len()))
}

// triangle is the area that an end takes off a region by being too high.
func (g ground) triangle(height float64) float64 {
	return height * (g.BE[g.region.To-1] - g.BE[g.region.From]) / 2
}

// onFlank reports whether a limit lies on the side of a peak, the region's own
// or a neighbour: the signal is then clearly lower on one side of it.
func (g ground) onFlank(limit int, at background.Span, area float64) bool {
	for _, direction := range []int{down, up} {
		rise, scatter := g.rise(g.run(limit, direction, g.endChannels()), at)
		if rise > clearDeviations*scatter && g.triangle(rise) > endTolerance*math.Abs(area) {
			return true
		}
	}
	return false
}

// differs reports whether two frames give areas further apart than noise and the tolerance allow.
func (g ground) differs(one, other background.Frame, oneArea, otherArea float64) bool {
	variance := 0.0
	for _, end := range []background.Span{one.Low, one.High, other.Low, other.High} {
		part := g.triangle(g.scatter(end))
		variance += part * part
	}
	difference := math.Abs(oneArea - otherArea)
	return difference > endTolerance*math.Abs(oneArea) && difference > levelDeviations*math.Sqrt(variance)
}
