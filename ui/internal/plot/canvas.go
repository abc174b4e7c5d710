package plot

import (
	"math"
	"strings"

	"github.com/guptarohit/asciigraph"

	"example.com/xpscal/calc"
	"example.com/xpscal/ui/internal/look"
)

// canvas is the area inside the axes.
type canvas struct {
	grid
	x, y Span
}

// rowOf keeps a value off the axis on the nearest edge.
func (c canvas) rowOf(fraction float64) float64 {
	return math.Round(min(max(fraction, 0), 1) * float64(len(c.grid)-1))
}

// heights gives the series' row in each column, or NaN. A column takes its
// highest point, because asciigraph's own resampling loses narrow peaks.
func (c canvas) heights(series Series) []float64 {
	heights, last := gaps(c.columns()), float64(c.columns()-1)
	raise := func(column, fraction float64) {
		if column >= 0 && column <= last && !(heights[int(column)] > c.rowOf(fraction)) {
			heights[int(column)] = c.rowOf(fraction)
		}
	}
	fromX, fromY := math.NaN(), math.NaN()
	for i := range min(len(series.X), len(series.Y)) {
		x, y := math.Round(c.x.Fraction(series.X[i])*last), c.y.Fraction(series.Y[i])
		if !calc.Finite(x + y) {
			fromX = math.NaN()
			continue
		}
		raise(x, y)
		for column := max(min(x, fromX)+1, 0); column < min(max(x, fromX), last+1); column++ {
			raise(column, fromY+(y-fromY)*(column-fromX)/(x-fromX))
		}
		fromX, fromY = x, y
	}
	return heights
}

func (c canvas) curve(series Series) {
	heights, top := c.heights(series), len(c.grid)-1
	drawing := asciigraph.Plot(append(heights, heights[len(heights)-1]),
		asciigraph.Height(top), asciigraph.LowerBound(0), asciigraph.UpperBound(float64(top)))
	for i, line := range strings.Split(drawing, "\n") {
		edge := strings.IndexAny(line, "┤┼")
		if edge < 0 {
			continue
		}
		for column, char := range []rune(line[edge:])[1:] {
			if char != ' ' {
				c.set(column, top-i, char, series.Tone)
			}
		}
	}
}

func (c canvas) dotted(series Series, dot rune) {
	for column, height := range c.heights(series) {
		if !math.IsNaN(height) {
			c.fill(column, int(height), dot, series.Tone)
		}
	}
}

// bars gives a column that bars share the height of the tallest.
func (c canvas) bars(series Series) {
	series = series.paired()
	half, last := series.BarWidth(c.x)/2, float64(c.columns()-1)
	for i, value := range series.Y {
		x, top := c.x.Fraction(series.X[i]), c.rowOf(c.y.Fraction(value))
		for column := max(math.Round((x-half)*last), 0); value > 0 && column <= min(math.Round((x+half)*last), last); column++ {
			for row := 0.0; row <= top; row++ {
				c.fill(int(column), int(row), '█', series.Tone)
			}
		}
	}
}

func (c canvas) errorBars(series Series) {
	for i, err := range series.paired().Err {
		column, ok := place(c.x, series.X[i], c.columns())
		low, high := c.rowOf(c.y.Fraction(series.Y[i]-err)), c.rowOf(c.y.Fraction(series.Y[i]+err))
		for row := low; ok && row <= high; row++ {
			c.fill(column, int(row), '│', series.Tone)
		}
	}
}

func (c canvas) points(series Series, marker rune) {
	for i := range min(len(series.X), len(series.Y)) {
		column, inX := place(c.x, series.X[i], c.columns())
		row, inY := place(c.y, series.Y[i], len(c.grid))
		if inX && inY {
			c.set(column, row, marker, series.Tone)
		}
	}
}

// ruleLabel takes the room furthest to the right.
func (c canvas) ruleLabel(rule Rule, label string) {
	row, ok := place(c.y, rule.Y, len(c.grid))
	for centre := c.columns(); ok && label != "" && centre > 0; centre-- {
		if c.label(centre, row, " "+label, rule.Tone) {
			return
		}
	}
}

func (c canvas) ruleLine(rule Rule) {
	row, ok := place(c.y, rule.Y, len(c.grid))
	for column := 0; ok && column < c.columns(); column++ {
		if !rule.Dashed || column%2 == 0 {
			c.fill(column, row, '─', rule.Tone)
		}
	}
}

// markLabel takes the highest row with room: on the mark, or else beside it.
func (c canvas) markLabel(mark Mark, label string) {
	column, ok := place(c.x, mark.X, c.columns())
	aside := look.Width(label)/2 + 2
	for _, shift := range []int{0, aside, -aside} {
		for row := len(c.grid) - 1; ok && label != "" && row >= 0; row-- {
			if c.label(column+shift, row, label, mark.Tone) {
				return
			}
		}
	}
}

func (c canvas) markLine(mark Mark) {
	column, ok := place(c.x, mark.X, c.columns())
	for row := 0; ok && row < len(c.grid); row++ {
		c.fill(column, row, '┊', mark.Tone)
	}
}
