package simulate

import (
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"example.com/xpscal/calc/montecarlo"
	"example.com/xpscal/calc/noise"
	"example.com/xpscal/instrument/instrumenttest"
)

var near = instrumenttest.Near

// pair is a study of two areas whose normal outcomes have exactly this error matrix.
func pair(t *testing.T, x, y, varianceX, varianceY, covariance float64) (*Study, Composition) {
	t.Helper()
	random, a, b := rand.New(rand.NewPCG(1, 2)), make([]float64, 20000), make([]float64, 20000)
	for i := range a {
		a[i], b[i] = random.NormFloat64(), random.NormFloat64()
	}
	floats.AddScaled(b, -stat.Covariance(a, b, nil)/stat.Variance(a, nil), a)
	meanA, sdA := stat.MeanStdDev(a, nil)
	meanB, sdB := stat.MeanStdDev(b, nil)
	study := &Study{}
	one, two := study.Add("x.area", "", x), study.Add("y.area", "", y)
	for i := range a {
		u, v := (a[i]-meanA)/sdA, (b[i]-meanB)/sdB
		one.Outcomes = append(one.Outcomes, x+math.Sqrt(varianceX)*u)
		two.Outcomes = append(two.Outcomes, y+covariance/math.Sqrt(varianceX)*u+math.Sqrt(varianceY-covariance*covariance/varianceX)*v)
	}
	composition, err := study.Compose([]Part{{Name: "x", Area: one}, {Name: "y", Area: two}},
		Recipe{
			Sums:   []montecarlo.Combination{{Name: "sum", Terms: []string{"x", "y"}}},
			Ratios: []montecarlo.Combination{{Name: "ratio", Terms: []string{"x", "y"}}},
		})
	if err != nil {
		t.Fatal(err)
	}
	study.Summarise(study.Quantities[:2], study.Quantities[:2])
	return study, composition
}

func TestWorkedSumsOfTheSource(t *testing.T) {
	_, zinc := pair(t, 37932.6, 18051.9, 76.1778*76.1778, 120.328*120.328, 0)
	near(t, "Zn 2p", zinc.Sums[0].Value, 55984.5, 1e-6)
	near(t, "u(Zn 2p)", *zinc.Sums[0].U, 142.41, 0.005)

	study, touching := pair(t, 5000, 4000, 4816.71, 3005.49, 1393.72)
	near(t, "K 2p + C 1s, touching", *touching.Sums[0].U, 103, 0.05)
	near(t, "the same without covariance", *touching.Sums[0].UIndependent, 88.4, 0.05)
	near(t, "error matrix", study.Ellipsoid.ErrorMatrix[0][1], 1393.72, 1e-6)

	_, apart := pair(t, 5000, 4000, 4036.95, 1863.94, -85.4642)
	near(t, "K 2p + C 1s, apart", *apart.Sums[0].U, 75.7, 0.05)
	near(t, "the same without covariance", *apart.Sums[0].UIndependent, 76.8, 0.05)
}

func TestRatioAndPerCentFollowTheQuotientFormula(t *testing.T) {
	_, c := pair(t, 5000, 4000, 4800, 3000, 1400)
	near(t, "u(ratio)", *c.Ratios[0].U, 1.25*math.Sqrt(4800/25e6+3000/16e6-2*1400/20e6), 5e-5)
	near(t, "without covariance", *c.Ratios[0].UIndependent, 1.25*math.Sqrt(4800/25e6+3000/16e6), 1e-9)
	near(t, "u(per cent)", *c.Percents[0].U, 100*math.Sqrt(16e6*4800+25e6*3000-2*20e6*1400)/81e6, 1e-3)
}

func TestNothingIsDividedByWhatMayBeZero(t *testing.T) {
	study, c := pair(t, 10, 10, 100, 100, 0)
	if len(c.Ratios) != 0 || c.Percents[0] != nil || len(study.Warnings) != 2 {
		t.Errorf("%+v, %q", c, study.Warnings)
	}
}

func TestEllipsoidOfTwoNormalQuantities(t *testing.T) {
	study, _ := pair(t, 5000, 4000, 100, 400, -120)
	x, radius := study.Quantities[0], math.Sqrt(-2*math.Log(1-0.683))
	near(t, "half width of the interval", x.Interval.High-x.Value, 10, 0.2)
	near(t, "radius", study.Ellipsoid.Radius, radius, 0.02)
	near(t, "projection", x.Joint.High-x.Value, 10*radius, 0.3)
	major := study.Ellipsoid.Axes[0]
	near(t, "variance along the major axis", major.SD*major.SD, 1.6, 1e-9)
	near(t, "its gradient", major.Direction[1]/major.Direction[0], -1, 1e-9)
}

func TestClustersAreToldFromOddShapes(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	apart := func(share, gap float64) func() float64 {
		return func() float64 { return random.NormFloat64() + gap*math.Floor(random.Float64()+share) }
	}
	for name, c := range map[string]struct {
		draw func() float64
		want bool
	}{
		"normal": {random.NormFloat64, false}, "uniform": {random.Float64, false}, "exponential": {random.ExpFloat64, false},
		"piled at a bound": {func() float64 { return max(random.NormFloat64(), 0) }, false},
		"two halves":       {apart(0.5, 6), true}, "a small second group": {apart(0.05, 12), true},
	} {
		for range 20 {
			study := &Study{}
			quantity := study.Add("x", "", 0)
			for range 400 {
				quantity.Outcomes = append(quantity.Outcomes, c.draw())
			}
			study.Summarise(study.Quantities, study.Quantities)
			if study.Unsound != c.want || (quantity.U == nil) != c.want {
				t.Fatalf("%s: withheld is %q", name, study.Withheld)
			}
		}
	}
}

func TestFailedTrialsWarnAndThenWithhold(t *testing.T) {
	for limit, phrase := range map[float64]string{10200: "are left out", 10100: "no fair sample"} {
		study, _ := New(montecarlo.Options{})
		study.Add("x", "", 10000)
		err := study.Run(t.Context(), []float64{10000}, noise.Model{Factor: 1}, func() Trial {
			return func(signal, out []float64) bool { return copy(out, signal) == 1 && signal[0] < limit }
		})
		if said := study.Withheld + strings.Join(study.Warnings, ""); err != nil || !strings.Contains(said, phrase) {
			t.Errorf("limit %v: %q, %v", limit, said, err)
		}
	}
}

func TestNoiseHasPoissonMoments(t *testing.T) {
	source := rand.NewPCG(5, 6)
	for _, c := range []struct{ mean, factor float64 }{{0.5, 1}, {30, 1}, {150, 1}, {1e6, 1}, {200, 3}, {200, 0.5}} {
		means, signal := make([]float64, 100_000), make([]float64, 100_000)
		floats.AddConst(c.mean, means)
		draw(signal, means, c.factor, source)
		sd := c.factor * math.Sqrt(c.mean)
		near(t, "mean", stat.Mean(signal, nil), c.mean, sd/75)
		near(t, "standard deviation", stat.StdDev(signal, nil), sd, sd/75)
		near(t, "skew", stat.Skew(signal, nil), c.factor/math.Sqrt(c.mean), 0.04)
	}
}
