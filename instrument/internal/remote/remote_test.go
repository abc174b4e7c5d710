package remote

import (
	"context"
	"math"
	"math/rand/v2"
	"strconv"
	"testing"

	"gonum.org/v1/gonum/stat/distuv"
	"pgregory.net/rapid"

	"example.com/xpscal/calc"
	"example.com/xpscal/instrument"
	"example.com/xpscal/instrument/instrumenttest"
)

// flat is a server that looks at a steady signal with counting noise.
func flat(rate float64, sends Signal, random rand.Source) Take {
	return func(_ context.Context, scan instrument.Scan, _ func(instrument.Progress)) (instrument.Spectrum, error) {
		spectrum := instrument.Spectrum{Unit: instrument.Counts, Dwell: scan.Dwell}
		for i := range scan.Channels() {
			value := distuv.Poisson{Lambda: rate * scan.Dwell, Src: random}.Rand()
			if sends == Rate {
				value /= scan.Dwell
			}
			spectrum.BE = append(spectrum.BE, scan.High-float64(i)*scan.Step)
			spectrum.Signal = append(spectrum.Signal, value)
		}
		return spectrum, nil
	}
}

func TestNoiseNeverGivesTheWrongAnswer(t *testing.T) {
	random := rand.NewPCG(1, 2)
	scan := instrument.Scan{Window: calc.Window{Low: 80, High: 90, Step: 0.5, Dwell: 2}}
	for _, sends := range []Signal{Counts, Rate} {
		for rate := 5.0; rate < 1e7; rate *= 1.01 {
			meter := NewMeter("A server", Config{}, flat(rate, sends, random))
			spectrum, err := meter.Acquire(t.Context(), scan, nil)
			found := meter.Learnt().Signal
			if err != nil || found != sends && (found != "" || rate > 300) {
				t.Fatalf("%s at %.0f a second were taken for %q: %v", sends, rate, found, err)
			}
			if rate > 20 && (found == "") != (len(spectrum.Warnings) > 0) {
				t.Fatalf("found %q, with the warnings %q", found, spectrum.Warnings)
			}
		}
	}
}

func TestSixDigitsHoldEveryStartAndStep(t *testing.T) {
	instrumenttest.Property(t, func(t *rapid.T) {
		scale := Scale{PhotonEnergy: rapid.Float64Range(1200, 9000).Draw(t, "hv"), WorkFunction: 4.321}
		high := rapid.Float64Range(5, 1100).Draw(t, "high")
		start, step, _ := scale.Rising(calc.Window{Low: high - 3, High: high, Step: rapid.Float64Range(0.01, 2).Draw(t, "step")})
		for _, value := range []float64{start, step} {
			if echo, _ := strconv.ParseFloat(strconv.FormatFloat(value, 'g', 6, 64), 64); echo != value {
				t.Fatalf("%v comes back as %v", value, echo)
			}
		}
		if math.Abs(scale.Binding(start)-high) > 0.00501 {
			t.Fatalf("starts at %g eV for %g eV", scale.Binding(start), high)
		}
	})
}
