package export

import (
	"cmp"
	"math"
	"slices"

	"example.com/xpscal/calc"
	"example.com/xpscal/ui/internal/look"
	"example.com/xpscal/ui/internal/plot"
)

// fractions places a series on the axes. A point may be off them, or not finite.
func (c *chartLayout) fractions(series plot.Series) []point {
	points := make([]point, min(len(series.X), len(series.Y)))
	for i := range points {
		points[i] = point{c.x.Fraction(series.X[i]), c.y.Fraction(series.Y[i])}
	}
	return points
}

// rank tells apart the series of one style without colour. Curves that have no
// name are not meant to be told apart.
func (c *chartLayout) rank(index int) int {
	rank, own := 0, c.chart.Series[index]
	for _, series := range c.chart.Series[:index] {
		if series.Style == own.Style && (own.Style == plot.Points || own.Name != "" && series.Name != "") {
			rank++
		}
	}
	return rank
}

func (c *chartLayout) pen(index int) pen {
	series := c.chart.Series[index]
	p := pen{colour: toneColour(series.Tone), width: c.style.size / 11}
	switch series.Style {
	case plot.Line:
		// Data gives way to the fit that lies on it.
		if series.Tone == look.Plain && slices.ContainsFunc(c.chart.Series, func(s plot.Series) bool { return s.Style == plot.Dotted }) {
			p.colour = ink.pale(0.55)
		}
		p.dash = [][]float64{nil, {8, 2}, {8, 2, 1, 2}, {5, 5}}[c.rank(index)%4]
	case plot.Dotted:
		p.dash, p.width = [][]float64{{2.5, 2}, {0.3, 2}, {4, 2, 0.3, 2}}[c.rank(index)%3], p.width*1.6
	}
	if series.Tone == look.Plain && (series.Style == plot.Dotted || series.Style == plot.Bars) {
		p.colour = navy
	}
	return p
}

func (c *chartLayout) series(index int) {
	switch series := c.chart.Series[index]; series.Style {
	case plot.Points:
		c.points(index)
	case plot.Bars:
		c.bars(series, c.pen(index))
	default:
		c.curve(c.fractions(series), c.pen(index))
	}
}

// key is a series' sample in the legend.
func (c *chartLayout) key(index int, at point, width float64) {
	switch p := c.pen(index); c.chart.Series[index].Style {
	case plot.Points:
		c.marker(point{at.x + width - 4, at.y}, c.style.size/3.6, c.rank(index), p.colour)
	case plot.Bars:
		c.box(point{at.x + width - 8, at.y - 2.5}, point{at.x + width, at.y + 2.5}, pen{colour: p.colour, width: 0.4}, p.colour.pale(0.3))
	default:
		c.line(p, at, point{at.x + width, at.y})
	}
}

// curve breaks at each gap and wherever it leaves the frame.
func (c *chartLayout) curve(points []point, p pen) {
	known := func(i int) bool { return i >= 0 && i < len(points) && calc.Finite(points[i].x+points[i].y) }
	var run []point
	flush := func() {
		if run != nil {
			c.line(p, thin(run)...)
		}
		run = nil
	}
	for i, here := range points {
		if !known(i-1) && !known(i+1) && onAxis(here.x) && onAxis(here.y) {
			c.polygon(c.at(here.x, here.y), 1.5*p.width, 12, pen{}, p.colour)
		}
		if !known(i-1) || !known(i) {
			flush()
			continue
		}
		from, to, visible := clipToAxes(points[i-1], here)
		if !visible || from != points[i-1] {
			flush()
		}
		if visible && run == nil {
			run = append(run, c.at(from.x, from.y))
		}
		if visible {
			run = append(run, c.at(to.x, to.y))
		}
	}
	flush()
}

// clipToAxes cuts a segment to the unit square (Liang and Barsky, 1984).
func clipToAxes(a, b point) (from, to point, visible bool) {
	enter, leave := 0.0, 1.0
	for _, axis := range [][2]float64{{a.x, b.x - a.x}, {a.y, b.y - a.y}} {
		if axis[1] == 0 && !onAxis(axis[0]) {
			return a, b, false
		} else if axis[1] != 0 {
			low, high := -axis[0]/axis[1], (1-axis[0])/axis[1]
			enter, leave = max(enter, min(low, high)), min(leave, max(low, high))
		}
	}
	along := func(t float64) point { return point{clamp(a.x + t*(b.x-a.x)), clamp(a.y + t*(b.y-a.y))} }
	from, to = along(enter), along(leave)
	return from, to, enter <= leave && calc.Finite(from.x+from.y+to.x+to.y)
}

func clamp(fraction float64) float64 { return min(max(fraction, 0), 1) }

// thin keeps the ends and extremes of each run of points that is narrower than
// a printer's dot, so that a file stays small and a peak keeps its height.
func thin(points []point) []point {
	const dot = 0.12
	var kept []point
	for len(points) > 0 {
		count := 1
		for count < len(points) && math.Abs(points[count].x-points[0].x) < dot {
			count++
		}
		run, byHeight := points[:count], func(a, b point) int { return cmp.Compare(a.y, b.y) }
		if count > 4 {
			run = []point{run[0], slices.MinFunc(run, byHeight), slices.MaxFunc(run, byHeight), run[count-1]}
		}
		kept, points = append(kept, run...), points[count:]
	}
	return kept
}

func (c *chartLayout) points(index int) {
	series, p, rank := c.chart.Series[index], c.pen(index), c.rank(index)
	points := c.fractions(series)
	radius := min(c.style.size/3.6, max(0.6, (c.right-c.left)/float64(2*len(points))))
	for i, here := range points {
		if onAxis(here.x) && i < len(series.Err) {
			c.errorBar(here.x, series.Y[i], math.Abs(series.Err[i]), radius, p.colour)
		}
	}
	for _, here := range points {
		switch {
		case !onAxis(here.x) || !calc.Finite(here.y):
		case onAxis(here.y):
			c.marker(c.at(here.x, here.y), radius, rank, p.colour)
		default:
			// A point beyond a fixed range matters most: an arrowhead says where it went.
			c.polygon(c.at(here.x, clamp(here.y)), math.Copysign(c.style.size/2.5, here.y), 3, pen{colour: p.colour, width: 0.6}, white)
		}
	}
}

// errorBar has no cap on an end that is off the axis.
func (c *chartLayout) errorBar(x, value, err, halfCap float64, stroke colour) {
	ends := []float64{c.y.Fraction(value - err), c.y.Fraction(value + err)}
	if c.y.Scale == plot.Log && value > 0 && value <= err {
		ends[0] = c.y.Fraction(c.y.Min / 2)
	}
	if !(err > 0) || math.IsNaN(ends[0]) || math.IsNaN(ends[1]) {
		return
	}
	p := pen{colour: stroke, width: 0.5}
	c.line(p, c.at(x, clamp(ends[0])), c.at(x, clamp(ends[1])))
	for _, y := range ends {
		if at := c.at(x, y); onAxis(y) {
			c.line(p, point{at.x - halfCap, at.y}, point{at.x + halfCap, at.y})
		}
	}
}

// marker follows the terminal's order: disc, ring, diamond, cross.
func (c *chartLayout) marker(at point, radius float64, rank int, paint colour) {
	p := pen{colour: paint, width: radius / 3}
	switch rank % 4 {
	case 0:
		c.polygon(at, radius, 16, pen{}, paint)
	case 1:
		c.polygon(at, radius, 16, p, white)
	case 2:
		c.polygon(at, 1.3*radius, 4, pen{}, paint)
	default:
		c.line(p, point{at.x - radius, at.y - radius}, point{at.x + radius, at.y + radius})
		c.line(p, point{at.x - radius, at.y + radius}, point{at.x + radius, at.y - radius})
	}
}

func (c *chartLayout) bars(series plot.Series, p pen) {
	half, base := series.BarWidth(c.x)/2, clamp(c.y.Fraction(0))
	for _, here := range c.fractions(series) {
		if onAxis(here.x) && calc.Finite(here.y+base) && clamp(here.y) != base {
			c.box(c.at(clamp(here.x-half), base), c.at(clamp(here.x+half), clamp(here.y)), pen{colour: p.colour, width: 0.4}, p.colour.pale(0.3))
		}
	}
}
