package quant_test

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/stat/distuv"

	"example.com/xpscal/calc"
	"example.com/xpscal/calc/quant"
	"example.com/xpscal/instrument/instrumenttest"
)

// spectrum samples a curve. A nil source leaves it without noise.
func spectrum(low, high, step float64, source rand.Source, curve func(be float64) float64) calc.Trace {
	trace := calc.Trace{IsCounts: true}
	for i := range int(math.Round((high-low)/step)) + 1 {
		be := low + float64(i)*step
		counts := curve(be)
		if source != nil {
			counts = distuv.Poisson{Lambda: counts, Src: source}.Rand()
		}
		trace.BE, trace.Signal = append(trace.BE, be), append(trace.Signal, counts)
	}
	return trace
}

func bell(be, centre, sigma, area float64) float64 {
	return area * distuv.Normal{Mu: centre, Sigma: sigma}.Prob(be)
}

var near = instrumenttest.Near

func TestDetectGivesTheCountingLimit(t *testing.T) {
	trace := spectrum(270, 300, 0.1, nil, func(be float64) float64 { return 400 + bell(be, 285, 0.5, 300) })
	found, err := quant.Detect(trace, 290, 280)
	if err != nil || !found.Detected {
		t.Fatalf("%+v, %v", found, err)
	}
	near(t, "area", found.Area, 3000, 0.01)
	near(t, "3√(B·N)", found.CountingLimit, 3*math.Sqrt(400*101), 0.01)
	// Each end is 21 channels, of which the one at the limit is also in the region.
	w := 50.5 / 21
	// At 400 counts, the score test adds 1 % to three standard deviations.
	near(t, "limit", found.Limit, 1.01*3*math.Sqrt(400*(99+2*(1-w)*(1-w)+40*w*w)), 2)
}

func TestDetectSeldomSeesAPeakInNoise(t *testing.T) {
	source := rand.NewPCG(1, 2)
	for _, step := range []float64{0.05, 0.5, 1} {
		for _, level := range []float64{3, 5000} {
			alarms := 0
			for range 1000 {
				found, err := quant.Detect(spectrum(278, 294, step, source, func(float64) float64 { return level }), 282.5, 289.5)
				if err != nil {
					t.Fatal(err)
				}
				if found.Detected {
					alarms++
				}
			}
			if alarms > 7 {
				t.Errorf("step %g, %g counts: %d false alarms in 1000", step, level, alarms)
			}
		}
	}
}

func TestDetectRefusesWhatItCannotJudge(t *testing.T) {
	trace := spectrum(270, 300, 0.5, nil, func(float64) float64 { return 400 })
	for _, limits := range [][2]float64{{528, 534}, {295, 305}, {280, 281}, {math.NaN(), 290}} {
		if _, err := quant.Detect(trace, limits[0], limits[1]); err == nil {
			t.Errorf("%v: no error", limits)
		}
	}
	trace.IsCounts = false
	if _, err := quant.Detect(trace, 280, 290); err == nil {
		t.Error("a signal that is not counts gave a limit")
	}
}
