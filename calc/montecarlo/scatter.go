package montecarlo

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"
)

// Scatter is the outcomes of two quantities against each other. Each is a
// change from the measured value: in per cent of it, or in eV for an energy.
type Scatter struct {
	XName       string  `json:"x"`
	YName       string  `json:"y"`
	XUnit       string  `json:"x_unit"`
	YUnit       string  `json:"y_unit"`
	Correlation float64 `json:"correlation"`
	// RegressionGradient is that of y on x.
	RegressionGradient float64 `json:"regression_gradient"`
	// AxisGradient is that of the major axis, or nil when it is upright.
	AxisGradient *float64 `json:"axis_gradient"`
	// The principal axes' angles to the x axis, from 0° up to 180°, and the
	// standard deviations along them.
	MajorAngle float64 `json:"major_angle"`
	MinorAngle float64 `json:"minor_angle"`
	MajorSD    float64 `json:"major_sd"`
	MinorSD    float64 `json:"minor_sd"`

	X, Y         []float64 `json:"-"`
	MeanX, MeanY float64   `json:"-"`
	// Inside marks the outcomes within the 68.3 % ellipse of these two alone.
	Inside []bool `json:"-"`
}

// NewScatter sets two quantities of one simulation against each other.
func NewScatter(x, y *Quantity) (Scatter, error) {
	for _, quantity := range []*Quantity{x, y} {
		if !quantity.Varies() || len(x.Outcomes) != len(y.Outcomes) {
			return Scatter{}, fmt.Errorf("%s has no spread of outcomes to plot", quantity.Name)
		}
	}
	s := Scatter{XName: x.Name, YName: y.Name}
	s.X, s.XUnit = x.changes()
	s.Y, s.YUnit = y.changes()
	s.MeanX, s.MeanY = stat.Mean(s.X, nil), stat.Mean(s.Y, nil)
	a, b, c := stat.Variance(s.X, nil), stat.Variance(s.Y, nil), stat.Covariance(s.X, s.Y, nil)
	s.Correlation, s.RegressionGradient = c/math.Sqrt(a*b), c/a
	// tan 2θ = 2C/(A − B), and the variances are the roots of (A − λ)(B − λ) = C².
	major, root := math.Atan2(2*c, a-b)/2, math.Hypot(a-b, 2*c)
	s.MajorAngle, s.MinorAngle = math.Mod(major*180/math.Pi+180, 180), math.Mod(major*180/math.Pi+270, 180)
	s.MajorSD, s.MinorSD = math.Sqrt((a+b+root)/2), math.Sqrt(max(a+b-root, 0)/2)
	if c != 0 || a >= b {
		s.AxisGradient = new(math.Tan(major))
	}
	s.enclose(a, b)
	return s, nil
}

func (q *Quantity) changes() (changes []float64, unit string) {
	scale, unit := 1.0, q.Unit
	// A share of a value that may as well be zero means nothing.
	if unit != "eV" && math.Abs(q.Value) > stat.StdDev(q.Outcomes, nil) {
		scale, unit = 100/math.Abs(q.Value), "% of value"
	}
	for _, outcome := range q.Outcomes {
		changes = append(changes, (outcome-q.Value)*scale)
	}
	return changes, unit
}

func (s *Scatter) enclose(varianceX, varianceY float64) {
	distances := make([]float64, len(s.X))
	for i := range distances {
		x, y := (s.X[i]-s.MeanX)/math.Sqrt(varianceX), (s.Y[i]-s.MeanY)/math.Sqrt(varianceY)
		across := y - s.Correlation*x
		distances[i] = x*x + across*across/max(1-s.Correlation*s.Correlation, 1e-9)
	}
	limit := stat.Quantile(Confidence, stat.Empirical, slices.Sorted(slices.Values(distances)), nil)
	for _, distance := range distances {
		s.Inside = append(s.Inside, distance <= limit)
	}
}
