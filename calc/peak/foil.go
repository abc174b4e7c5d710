package peak

import (
	"math"
	"slices"

	"example.com/xpscal/calc"
)

// IsSurvey reports whether a scan is wide enough to be meant as a survey.
func IsSurvey(trace calc.Trace) bool {
	const narrowest = 400 // eV; scans of one line with its loss tail reach about 330
	return len(trace.BE) > 0 && math.Abs(trace.BE[len(trace.BE)-1]-trace.BE[0]) >= narrowest
}

// IdentifyFoil says which reference metal a survey shows, if any.
func IdentifyFoil(trace calc.Trace, source calc.Source) (calc.Metal, bool) {
	s, err := newScan(trace)
	if err != nil {
		return "", false
	}
	metal, _, ok := s.foil(source)
	return metal, ok
}

// bump is the highest channel of a stretch of a survey.
type bump struct {
	be float64
	// height is above the local background.
	height float64
	noise  float64
}

// bumpNear measures the highest channel within reach of an energy. The
// background is the mean of the lowest ground on its two sides.
func (s scan) bumpNear(energy, reach float64) bump {
	const ground = 12 // eV: beyond a doublet's partner, and the foot of a broad line
	from, to := s.between(energy-reach, energy+reach)
	if from == to {
		return bump{}
	}
	top := highest(s.y, from, to)
	from, to = s.between(s.x[top]-ground, s.x[top]+ground)
	if from == top || to == top+1 {
		return bump{}
	}
	below, above := lowGround(s.y[from:top]), lowGround(s.y[top+1:to])
	if s.y[top]-max(below, above) < (max(below, above)-min(below, above))/2 { // a slope, not a peak
		return bump{}
	}
	return bump{be: s.x[top], height: s.y[top] - (below+above)/2, noise: s.sigma(s.y[top])}
}

// lowGround is the lower quartile, which neither peaks nor noise move far.
func lowGround(values []float64) float64 {
	return slices.Sorted(slices.Values(values))[len(values)/4]
}

// companion is a line that comes with a foil's main line, and the least share
// of the main line's height that it has.
type companion struct{ distance, share float64 }

var companions = map[calc.Metal][]companion{
	calc.Gold:   {{au4f.splitting, 0.2}, {251.1, 0.05}, {269.2, 0.025}}, // 4f5/2, 4d5/2, 4d3/2
	calc.Silver: {{ag3d.splitting, 0.2}, {204.8, 0.04}},                 // 3d3/2, 3p3/2
	calc.Copper: {{19.8, 0.15}},                                         // 2p1/2
}

// foil picks the metal whose main line is tallest, among those whose other
// lines are there too.
func (s scan) foil(source calc.Source) (metal calc.Metal, main bump, ok bool) {
	for _, candidate := range []calc.Metal{calc.Gold, calc.Silver, calc.Copper} {
		line := s.mainLine(source, candidate)
		if line.height > max(main.height, 5*line.noise) && s.hasCompanions(candidate, line) {
			metal, main = candidate, line
		}
	}
	// A trace of the metal in something else does not make it a foil.
	const leastShare = 0.1
	tallest := s.bumpNear(s.x[highest(s.y, 0, len(s.y))], 0)
	if metal == "" || main.height < leastShare*tallest.height {
		return "", bump{}, false
	}
	return metal, main, true
}

// mainLine allows for a coarse step, which can miss the top of the stronger
// line of a doublet and hit that of the weaker.
func (s scan) mainLine(source calc.Source, metal calc.Metal) bump {
	line := s.bumpNear(source.Expected(metal.MainLine()), MaxOffset)
	if pair, ok := doubletOf(metal.MainLine()); ok && line.height > 0 {
		if below := s.bumpNear(line.be-pair.splitting, max(0.6, s.stepAt(line.be))); below.height > line.height/2 {
			return bump{be: below.be, height: max(below.height, line.height), noise: line.noise}
		}
	}
	return line
}

func (s scan) hasCompanions(metal calc.Metal, main bump) bool {
	for _, other := range companions[metal] {
		place := main.be + other.distance
		if !s.covers(place-3, place+3) {
			continue
		}
		found := s.bumpNear(place, max(1.2, s.stepAt(place)))
		if found.height < other.share*main.height || found.height > 2*main.height {
			return false
		}
	}
	return true
}
