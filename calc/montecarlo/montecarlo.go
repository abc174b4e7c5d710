// Package montecarlo describes what repeating a measurement with simulated
// noise showed: the spread of each figure, and how the figures move together.
package montecarlo

import (
	"math"
	"slices"
)

// Confidence is the share of outcomes that every interval and ellipsoid holds.
const Confidence = 0.683

// The numbers of trials.
const (
	DefaultTrials = 1000
	FewestTrials  = 100
	MostTrials    = 100_000
)

// Options say how to simulate. The zero value is a sound default.
type Options struct {
	Trials int
	// Seed and the spectrum together fix the noise, whatever the number of cores.
	Seed uint64
}

// Combination names the terms of a sum, or a ratio's numerator and denominator.
type Combination struct {
	Name  string
	Terms []string
}

// Interval is a range of values.
type Interval struct {
	Low  float64 `json:"low"`
	High float64 `json:"high"`
}

// Quantity is one measured figure with its simulated outcomes.
type Quantity struct {
	Name  string  `json:"name"`
	Unit  string  `json:"unit"`
	Value float64 `json:"value"`
	// U is the standard deviation of the outcomes.
	U *float64 `json:"u"`
	// Interval is centred on Value, and is as wide as the 68.3 % of the outcomes
	// that lie nearest to their mean.
	Interval *Interval `json:"interval"`
	// Joint is the projection of the joint 68.3 % ellipsoid.
	Joint *Interval `json:"joint_interval"`
	// UIndependent is what U would be if the terms of a sum or ratio had no covariance.
	UIndependent *float64 `json:"u_without_covariance,omitempty"`
	// Withheld says why U is nil.
	Withheld string `json:"withheld,omitempty"`

	Outcomes []float64 `json:"-"`
}

// Report is the whole of a simulation.
type Report struct {
	Trials int    `json:"trials"`
	Failed int    `json:"failed"`
	Seed   uint64 `json:"seed"`
	// Withheld says why no uncertainty at all is given.
	Withheld string `json:"withheld,omitempty"`
	// Unsound is true when that is the fault of the model and not of the signal's unit.
	Unsound bool `json:"unsound"`
	// Clustered names the quantities whose outcomes fall into separate groups.
	Clustered  []string    `json:"clustered"`
	Quantities []*Quantity `json:"quantities"`
	Ellipsoid  *Ellipsoid  `json:"ellipsoid"`
}

// Find returns the quantity of that name, or nil.
func (r Report) Find(name string) *Quantity {
	for _, quantity := range r.Quantities {
		if quantity.Name == name {
			return quantity
		}
	}
	return nil
}

// Ellipsoid is the joint 68.3 % region of the quantities that vary freely.
type Ellipsoid struct {
	Names []string `json:"names"`
	// ErrorMatrix holds their covariances, in the order of Names.
	ErrorMatrix [][]float64 `json:"error_matrix"`
	Correlation [][]float64 `json:"correlation"`
	// Radius is the ellipsoid's size, in standard deviations along any axis.
	Radius float64 `json:"radius"`
	// Axes, the longest first, are those of the quantities each divided by its
	// standard deviation, because their units differ.
	Axes []Axis `json:"principal_axes"`
}

// Axis is a principal axis: a unit vector and the standard deviation along it.
type Axis struct {
	SD        float64   `json:"sd"`
	Direction []float64 `json:"direction"`
}

// Varies reports whether the outcomes differ by more than rounding.
func (q *Quantity) Varies() bool {
	return len(q.Outcomes) > 1 && slices.Max(q.Outcomes)-slices.Min(q.Outcomes) > 1e-12*max(math.Abs(q.Outcomes[0]), 1e-100)
}

// Histogram counts the outcomes in equal bins. It is empty unless they vary.
func (q *Quantity) Histogram(bins int) (centres, counts []float64) {
	if !q.Varies() || bins < 1 {
		return nil, nil
	}
	low := slices.Min(q.Outcomes)
	width := (slices.Max(q.Outcomes) - low) / float64(bins)
	centres, counts = make([]float64, bins), make([]float64, bins)
	for i := range centres {
		centres[i] = low + (float64(i)+0.5)*width
	}
	for _, outcome := range q.Outcomes {
		counts[min(max(int((outcome-low)/width), 0), bins-1)]++
	}
	return centres, counts
}
