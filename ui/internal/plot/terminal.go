package plot

import (
	"math"
	"slices"
	"strings"

	"example.com/xpscal/calc"
	"example.com/xpscal/ui/internal/look"
)

var markers = []rune{'●', '○', '◆', '×'}

// Draw renders the chart in exactly height lines of at most width cells, with
// its labels. Both are raised to what a plot needs at the least.
func (c Chart) Draw(l look.Look, width, height int) []string {
	width, height = max(width, 24), max(height, 7)
	x, y := c.Spans()
	top := c.legend(l, width)
	rows := height - len(top) - 2
	if c.X.Label != "" {
		rows--
	}
	yLabels, margin := make([]string, rows), 0
	for _, tick := range y.Ticks(rows / 2) {
		if row, ok := place(y, tick.Value, rows); ok {
			yLabels[row], margin = tick.Label, max(margin, len(tick.Label))
		}
	}
	// A floor keeps a live plot from shifting as its labels change.
	margin = min(max(margin, 4), width/3)
	area := canvas{newGrid(width-margin-2, rows), x, y}
	c.paint(l, area)

	lines := top
	for row := rows - 1; row >= 0; row-- {
		edge := " │"
		if yLabels[row] != "" {
			edge = " ┤"
		}
		lines = append(lines, l.Paint(look.Faint, look.PadLeft(l.Clip(yLabels[row], margin), margin)+edge)+area.line(l, row))
	}
	return append(lines, xAxis(l, x, margin+2, width)...)
}

// legend is the y label and the series' names, on one line, or nothing.
func (c Chart) legend(l look.Look, width int) []string {
	var parts []string
	if c.Y.Label != "" {
		parts = append(parts, l.Paint(look.Faint, c.Y.Label))
	}
	for i, series := range c.Series {
		if series.Name != "" {
			parts = append(parts, l.Paint(series.Tone, string(c.symbol(l, i)))+" "+l.Text(series.Name))
		}
	}
	if parts == nil {
		return nil
	}
	return []string{l.Clip(strings.Join(parts, "   "), width)}
}

func (c Chart) symbol(l look.Look, index int) rune {
	switch c.Series[index].Style {
	case Line:
		return '─'
	case Bars:
		return '█'
	case Dotted:
		if l.ASCII {
			return '~'
		}
		return '·'
	}
	earlier := 0
	for _, series := range c.Series[:index] {
		if series.Style == Points {
			earlier++
		}
	}
	return markers[earlier%len(markers)]
}

// paint lays down curves first, then what goes behind them, then the points.
func (c Chart) paint(l look.Look, area canvas) {
	for _, series := range c.Series {
		if series.Style == Line {
			area.curve(series)
		}
	}
	for i, series := range c.Series {
		switch series.Style {
		case Dotted:
			area.dotted(series, c.symbol(l, i))
		case Bars:
			area.bars(series)
		case Points:
			area.errorBars(series)
		}
	}
	for i, series := range c.Series {
		if series.Style == Points {
			area.points(series, c.symbol(l, i))
		}
	}
	for _, rule := range c.Rules {
		area.ruleLabel(rule, l.Clip(l.Text(rule.Label), area.columns()-1))
	}
	for _, mark := range c.Marks {
		area.markLabel(mark, l.Clip(l.Text(mark.Label), area.columns()))
	}
	for _, rule := range c.Rules {
		area.ruleLine(rule)
	}
	for _, mark := range c.Marks {
		area.markLine(mark)
	}
}

func xAxis(l look.Look, x Span, margin, width int) []string {
	g := newGrid(width, 3)
	g.write(margin-1, 2, "└"+strings.Repeat("─", width-margin), look.Faint)
	for _, tick := range x.Ticks((width - margin) / 9) {
		if column, ok := place(x, tick.Value, width-margin); ok && g.label(margin+column, 1, tick.Label, look.Faint) {
			g.set(margin+column, 2, '┬', look.Faint)
		}
	}
	lines := []string{g.line(l, 2), g.line(l, 1)}
	if x.Label != "" {
		g.label((margin+width)/2, 0, l.Clip(l.Text(x.Label), width), look.Faint)
		lines = append(lines, g.line(l, 0))
	}
	return lines
}

// place is the cell, out of count, in which a value falls.
func place(span Span, value float64, count int) (index int, ok bool) {
	at := math.Round(span.Fraction(value) * float64(count-1))
	if !calc.Finite(at) || at < 0 || at >= float64(count) {
		return 0, false
	}
	return int(at), true
}

func gaps(count int) []float64 { return slices.Repeat([]float64{math.NaN()}, count) }
