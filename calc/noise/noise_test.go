package noise_test

import (
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat/distuv"

	"example.com/xpscal/calc"
	"example.com/xpscal/calc/noise"
)

// detector is a sloping stretch from 0 to 40 eV. Each channel is gain × the mean
// of so many neighbouring Poisson counts.
func detector(source rand.Source, level, gain float64, merged int) calc.Trace {
	trace, raw := calc.Trace{IsCounts: true}, make([]float64, 401+merged)
	for i := range raw {
		raw[i] = distuv.Poisson{Lambda: level * (1 + float64(i)/1000), Src: source}.Rand()
	}
	for i := range 401 {
		trace.BE, trace.Signal = append(trace.BE, float64(i)/10), append(trace.Signal, gain*floats.Sum(raw[i:i+merged])/float64(merged))
	}
	return trace
}

func TestVerdictsAndFactors(t *testing.T) {
	source := rand.NewPCG(1, 2)
	for _, c := range []struct {
		level, gain float64
		merged      int
		verdict     noise.Verdict
		sd, factor  float64
	}{
		{5000, 1, 1, noise.Poisson, 1, 1}, {4, 1, 1, noise.Poisson, 1, 1},
		{5000, 4, 1, noise.Noisier, 2, 2}, {5000, 0.25, 1, noise.Quieter, 0.5, 0.5},
		// Smoothing halves the scatter, and leaves an area as uncertain as before.
		{5000, 1, 4, noise.Smoothed, 0.5, 1},
	} {
		agreed, sd, factor := 0, 0.0, 0.0
		for range 200 {
			test, err := noise.Measure(detector(source, c.level, c.gain, c.merged), 40, 0)
			if err != nil {
				t.Fatal(err)
			}
			if sd, factor = sd+test.ResidualSD/200, factor+test.Factor/200; test.Verdict == c.verdict {
				agreed++
			}
		}
		if agreed < 195 || math.Abs(sd/c.sd-1) > 0.02 || math.Abs(factor/c.factor-1) > 0.05 {
			t.Errorf("%+v: %d of 200 agree, with SD %.3f and factor %.3f", c, agreed, sd, factor)
		}
	}
}

func TestPeakIsNotTakenForNoise(t *testing.T) {
	for _, sigma := range []float64{0.05, 0.5, 5} {
		trace := detector(rand.NewPCG(1, 2), 5000, 1, 1)
		for i, be := range trace.BE {
			trace.Signal[i] += 2000 * math.Exp(-(be-20)*(be-20)/2/sigma/sigma)
		}
		if _, err := (noise.Choice{High: 40}).Model(trace); err == nil || !strings.Contains(err.Error(), "not flat") {
			t.Errorf("σ %v: %v", sigma, err)
		}
		if model, _ := (noise.Choice{}).Model(trace); model.Scaled {
			t.Errorf("σ %v: %s", sigma, model.Reason)
		}
	}
}

func TestModelSaysWhereItsFactorCameFrom(t *testing.T) {
	source := rand.NewPCG(1, 2)
	rate, negative := detector(source, 5000, 100, 1), detector(source, 5000, 1, 1)
	rate.IsCounts, negative.Signal[7] = false, -1
	for phrase, c := range map[string]struct {
		trace  calc.Trace
		choice noise.Choice
		factor float64
	}{
		"taken as Poisson":    {detector(source, 5000, 1, 1), noise.Choice{}, 1},
		"counts are Poisson":  {detector(source, 5000, 1, 1), noise.Choice{High: 40}, 1},
		"differences between": {detector(source, 5000, 9, 1), noise.Choice{}, 3},
		"all the same":        {detector(source, 5000, 1, 4), noise.Choice{}, 1},
		"as given":            {rate, noise.Choice{Factor: 7}, 7},
		"cannot be Poisson":   {rate, noise.Choice{High: 40}, 10},
		"not counts per":      {rate, noise.Choice{}, 0},
		"below zero":          {negative, noise.Choice{}, 0},
	} {
		model, err := c.choice.Model(c.trace)
		if err != nil || !strings.Contains(model.Reason, phrase) || math.Abs(model.Factor-c.factor) > 0.15*c.factor || model.Scaled != (c.factor > 1) {
			t.Errorf("%s: %+v, %v", phrase, model, err)
		}
	}
}

func TestImpossibleChoicesAreRefused(t *testing.T) {
	trace := detector(rand.NewPCG(1, 2), 5000, 1, 1)
	for _, choice := range []noise.Choice{{Factor: -1}, {Factor: 1e-300}, {Factor: math.NaN()}, {Factor: 2, High: 40}, {High: 1}, {High: 90}} {
		if _, err := choice.Model(trace); err == nil {
			t.Errorf("%+v: no error", choice)
		}
	}
	for _, level := range []float64{0, 70} {
		clear(trace.Signal)
		floats.AddConst(level, trace.Signal)
		if _, err := noise.Measure(trace, 0, 40); err == nil {
			t.Errorf("a constant %v had noise", level)
		}
	}
}
