package export

import (
	"math"
	"slices"

	"example.com/xpscal/calc"
	"example.com/xpscal/ui/internal/plot"
)

const (
	mostLanes  = 6 // rows of marks' labels above a chart
	mostLegend = 8 // rows of its legend
)

// chartSize is a chart's whole width, the height of its frame and its lettering.
type chartSize struct{ width, height, lettering float64 }

func figureSize() chartSize { return chartSize{bodyWidth, 165, 8} }

const galleryGap = 10

// gallerySize makes figures smaller as they grow in number.
func gallerySize(count int) (size chartSize, across int) {
	size, across = chartSize{height: 58, lettering: 6}, 4
	switch {
	case count <= 2 || count == 4:
		size, across = chartSize{height: 110, lettering: 7.5}, 2
	case count <= 9:
		size, across = chartSize{height: 80, lettering: 6.5}, 3
	}
	size.width = (bodyWidth+galleryGap)/float64(across) - galleryGap
	return size, across
}

// chartLayout is a chart on its way to being a drawing.
type chartLayout struct {
	drawing
	chart                    plot.Chart
	face                     *typeface
	style                    style
	x, y                     plot.Span
	left, right, top, bottom float64
}

// layOutChart serves both PDF and SVG. The drawing is as high as its frame and
// labels need.
func layOutChart(face *typeface, chart plot.Chart, size chartSize) drawing {
	c := &chartLayout{chart: chart, face: face, style: style{size: size.lettering, colour: grey}}
	c.width = size.width
	c.fitSpans()
	yTicks := ticksOn(c.y, int(size.height/(2.2*size.lettering)))
	if c.blank() && len(chart.Rules) == 0 {
		yTicks = nil
	}
	c.fitSides(yTicks)
	marks, lanes, unlabelled := c.markLanes()
	c.top = c.legend(unlabelled) + float64(lanes)*c.style.leading() + size.lettering/2
	c.bottom = c.top + size.height

	c.box(point{c.left, c.top}, point{c.right, c.bottom}, pen{colour: grey, width: 0.5}, white)
	c.yAxis(yTicks)
	c.xAxis()
	c.marks(marks)
	c.rules()
	before := len(c.shapes)
	for _, kind := range []plot.Style{plot.Bars, plot.Line, plot.Points, plot.Dotted} {
		for i, series := range chart.Series {
			if series.Style == kind {
				c.series(i)
			}
		}
	}
	if len(c.shapes) == before {
		c.write(point{(c.left + c.right) / 2, (c.top + c.bottom) / 2}, "no data", c.style, middle)
	}
	return c.drawing
}

// blank reports that there is no point to give the axes a scale.
func (c *chartLayout) blank() bool {
	return !slices.ContainsFunc(c.chart.Series, func(s plot.Series) bool { return len(s.X) > 0 })
}

// fitSpans leaves room between the data and the frame, unless a range is fixed.
func (c *chartLayout) fitSpans() {
	c.x, c.y = c.chart.Spans()
	side, below := 0.0, 0.06
	for _, series := range c.chart.Series {
		switch series.Style {
		case plot.Points:
			side = max(side, 0.03)
		case plot.Bars:
			side = max(side, min(series.BarWidth(c.x), 0.5))
			if c.y.Min == 0 {
				below = 0
			}
		}
	}
	if !c.chart.X.Fixed() {
		c.x = widen(c.x, side, side)
	}
	if !c.chart.Y.Fixed() {
		c.y = widen(c.y, below, 0.06)
	}
}

func widen(s plot.Span, below, above float64) plot.Span {
	low, high := s.Min-below*(s.Max-s.Min), s.Max+above*(s.Max-s.Min)
	if s.Scale == plot.Log {
		low, high = s.Min/math.Pow(s.Max/s.Min, below), s.Max*math.Pow(s.Max/s.Min, above)
	}
	if calc.Finite(high-low) && (s.Scale != plot.Log || low > 0) {
		s.Min, s.Max = low, high
	}
	return s
}

func onAxis(fraction float64) bool { return fraction >= -1e-9 && fraction <= 1+1e-9 }

// ticksOn asks for more ticks until there are two, without which an axis has no scale.
func ticksOn(s plot.Span, most int) (ticks []plot.Tick) {
	for extra := 0; extra < 5 && len(ticks) < 2; extra++ {
		ticks = slices.DeleteFunc(s.Ticks(most+extra), func(tick plot.Tick) bool { return !onAxis(s.Fraction(tick.Value)) })
	}
	return ticks
}

// at turns fractions of the axes into a place.
func (c *chartLayout) at(x, y float64) point {
	return point{c.left + x*(c.right-c.left), c.bottom - y*(c.bottom-c.top)}
}

func (c *chartLayout) fitSides(yTicks []plot.Tick) {
	ticks, rules := 2*c.style.size, 0.0
	for _, tick := range yTicks {
		ticks = max(ticks, c.face.width(tick.Label, c.style))
	}
	for _, rule := range c.chart.Rules {
		if rule.Label != "" {
			rules = max(rules, c.face.width(c.ruleLabel(rule), c.style)+4)
		}
	}
	c.left, c.right = min(ticks+4, c.width/3), c.width-max(rules, 1)
	if c.chart.Y.Label != "" {
		c.left += c.style.leading() + 1
	}
}

func (c *chartLayout) yAxis(ticks []plot.Tick) {
	for _, tick := range ticks {
		at := c.at(0, c.y.Fraction(tick.Value))
		if at.y > c.top+1 && at.y < c.bottom-1 {
			c.line(pen{colour: shade, width: 0.5}, point{c.left + 0.5, at.y}, point{c.right - 0.5, at.y})
		}
		c.line(pen{colour: grey, width: 0.5}, at, point{at.x - 2, at.y})
		c.write(point{at.x - 3.5, at.y + 0.35*c.style.size}, c.face.clip(tick.Label, c.style, c.left-3.5), c.style, end)
	}
	if text := c.yLabel(); text != "" {
		c.labels = append(c.labels, label{point{0.9 * c.style.size, (c.top + c.bottom) / 2}, text, c.style, middle, true})
	}
}

// yLabel may reach below the frame, beside the other axis's lettering.
func (c *chartLayout) yLabel() string {
	return c.face.clip(c.chart.Y.Label, c.style, c.bottom-c.top+2*min(c.top, c.style.leading()))
}

func (c *chartLayout) xAxis() {
	c.height = c.bottom + c.style.leading() + 4
	tickRoom := 3.6 // ems
	if c.x.Scale == plot.Date {
		tickRoom = 5
	}
	var taken lane
	ticks := ticksOn(c.x, int((c.right-c.left)/(tickRoom*c.style.size)))
	if c.blank() {
		ticks = nil
	}
	for _, tick := range ticks {
		at, half := c.at(c.x.Fraction(tick.Value), 0), c.face.width(tick.Label, c.style)/2
		c.line(pen{colour: grey, width: 0.5}, at, point{at.x, at.y + 2})
		if centre := min(max(at.x, half), c.width-half); taken.claim(centre, half+1.5) {
			c.write(point{centre, c.bottom + 3 + c.style.size}, tick.Label, c.style, middle)
		}
	}
	if c.chart.X.Label != "" {
		text := c.face.clip(c.chart.X.Label, c.style, c.width)
		half := c.face.width(text, c.style) / 2
		c.write(point{min(max((c.left+c.right)/2, half), c.width-half), c.height + 0.8*c.style.size}, text, c.style, middle)
		c.height += c.style.leading()
	}
}
