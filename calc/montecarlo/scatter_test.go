package montecarlo_test

import (
	"math"
	"slices"
	"testing"

	"example.com/xpscal/calc/montecarlo"
)

// The source gives the Ar 2p areas' sums of squares and products over 400
// trials. These points, on an ellipse, have exactly those sums.
func TestWorkedAxesOfTheSource(t *testing.T) {
	const a, b, c, trials = 0.132165691, 0.563587216, -0.132312195, 400
	x, y := &montecarlo.Quantity{Value: 3000}, &montecarlo.Quantity{Value: 1500}
	for i := range trials {
		sin, cos := math.Sincos(2 * math.Pi * float64(i) / trials)
		u, v := cos*math.Sqrt(2.0/trials), sin*math.Sqrt(2.0/trials)
		x.Outcomes = append(x.Outcomes, x.Value*(1+math.Sqrt(a)*u))
		y.Outcomes = append(y.Outcomes, y.Value*(1+c/math.Sqrt(a)*u+math.Sqrt(b-c*c/a)*v))
	}
	s, err := montecarlo.NewScatter(x, y)
	if err != nil {
		t.Fatal(err)
	}
	for want, got := range map[float64]float64{15.76: s.MinorAngle, 105.76: s.MajorAngle, -1: s.RegressionGradient, -3.54: *s.AxisGradient} {
		if !(math.Abs(got-want) < 0.005) {
			t.Errorf("got %v, want %v", got, want)
		}
	}
}

func TestEllipseHoldsTheNearestOutcomes(t *testing.T) {
	x := &montecarlo.Quantity{Unit: "eV", Outcomes: []float64{0, 1, -1, 0, 0, 9, -9}}
	y := &montecarlo.Quantity{Unit: "eV", Outcomes: []float64{0, 0, 0, 0.1, -0.1, 9, -9}}
	s, err := montecarlo.NewScatter(x, y)
	if want := []bool{true, true, true, true, true, false, false}; err != nil || !slices.Equal(s.Inside, want) {
		t.Errorf("%v, %v", s.Inside, err)
	}
	if _, err := montecarlo.NewScatter(x, &montecarlo.Quantity{Outcomes: make([]float64, 7)}); err == nil {
		t.Error("a constant was plotted")
	}
}

func TestHistogramCountsEveryOutcome(t *testing.T) {
	centres, counts := (&montecarlo.Quantity{Outcomes: []float64{0, 1, 1.5, 6, 3}}).Histogram(3)
	if !slices.Equal(centres, []float64{1, 3, 5}) || !slices.Equal(counts, []float64{3, 1, 1}) {
		t.Errorf("%v, %v", centres, counts)
	}
}
