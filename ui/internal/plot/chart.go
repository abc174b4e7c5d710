// Package plot describes charts, and draws them in the terminal.
package plot

import (
	"math"
	"slices"

	"example.com/xpscal/ui/internal/look"
)

// Chart is a plot apart from any medium: the terminal, HTML and PDF all draw it.
type Chart struct {
	X, Y   Axis
	Series []Series
	Rules  []Rule
	Marks  []Mark
}

// Scale is how an axis spaces and labels its values.
type Scale int

// The scales.
const (
	Linear Scale = iota
	Log
	Date // values are Unix seconds
)

// Axis is one side of a chart.
type Axis struct {
	Label    string
	Scale    Scale
	Reversed bool
	// Min and Max fix the range when they differ. Otherwise it fits the data.
	Min, Max float64
}

// BindingEnergy is the axis of a spectrum, which rises to the left.
func BindingEnergy() Axis { return Axis{Label: "binding energy, eV", Reversed: true} }

// Style is how a series is drawn.
type Style int

// The styles.
const (
	Line   Style = iota // joined points; a narrow peak keeps its height
	Dotted              // a second curve that differs without colour: a fit, a background
	Points              // a marker at each point, with error bars when Err is set
	Bars                // a histogram; X holds the centres
)

// Series is one set of points. A NaN leaves a gap.
type Series struct {
	Name  string // in the legend when not empty
	Style Style
	Tone  look.Tone
	X, Y  []float64
	Err   []float64 // half-heights of the error bars, or nil
}

// paired drops the values that have no partner.
func (s Series) paired() Series {
	count := min(len(s.X), len(s.Y))
	s.X, s.Y, s.Err = s.X[:count], s.Y[:count], s.Err[:min(len(s.Err), count)]
	return s
}

// BarWidth is the least distance between centres, as a fraction of the axis.
func (s Series) BarWidth(x Span) float64 {
	centres, least := slices.Sorted(slices.Values(s.X)), math.Inf(1)
	for i := 1; i < len(centres); i++ {
		if step := math.Abs(x.Fraction(centres[i]) - x.Fraction(centres[i-1])); step > 0 {
			least = min(least, step)
		}
	}
	if math.IsInf(least, 1) {
		return 0.1
	}
	return least
}

// Rule is a horizontal limit line.
type Rule struct {
	Y      float64
	Label  string
	Dashed bool
	Tone   look.Tone
}

// Mark names a place on the x axis.
type Mark struct {
	X     float64
	Label string
	Tone  look.Tone
}
