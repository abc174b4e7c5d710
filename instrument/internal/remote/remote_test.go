package remote

import (
	"context"
	"math"
	"math/rand/v2"
	"strconv"
	"strings"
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

func TestACameraThatCountsWholeFramesNeverCountsTooBriefly(t *testing.T) {
	const frame = 1.0 / 17
	steady := flat(1e5, Counts, rand.NewPCG(1, 2))
	camera := func(ctx context.Context, scan instrument.Scan, report func(instrument.Progress)) (instrument.Spectrum, error) {
		scan.Dwell = max(math.Round(scan.Dwell/frame), 1) * frame
		return steady(ctx, scan, report)
	}
	meter := NewMeter("A server", Config{}, camera)
	for _, wanted := range []float64{0.001, 0.135, 0.08, 3 * frame, 0.49} {
		scan := instrument.Scan{Window: calc.Window{Low: 80, High: 90, Step: 0.5, Dwell: wanted}}
		spectrum, err := meter.Acquire(t.Context(), scan, nil)
		if err != nil || spectrum.Dwell < 0.999*wanted || spectrum.Dwell > wanted+0.999*frame {
			t.Errorf("%g s were counted for %g s: %v", wanted, spectrum.Dwell, err)
		}
	}
}

func TestAMistypedPhotonEnergyIsNamed(t *testing.T) {
	for hv, want := range map[float64]string{
		0: "is assumed", 1486.6: "", 1486.74: "", 1486.96: "by +0.27 eV", 1253.6: "hv=1253.6", 148.669: "typing mistake",
	} {
		config := Config{Scale: Scale{PhotonEnergy: hv}}
		if err := config.Adopt(instrument.Settings{Source: calc.MonoAl}); err != nil {
			t.Fatal(err)
		}
		said := ""
		meter := NewMeter("A server", config, flat(1e5, Counts, rand.NewPCG(1, 2)))
		scan := instrument.Scan{Window: calc.Window{Low: 80, High: 90, Step: 0.5, Dwell: 0.1}}
		_, err := meter.Acquire(t.Context(), scan, func(progress instrument.Progress) { said += progress.Remark })
		if err != nil || !strings.Contains(said, want) || (said == "") != (want == "") {
			t.Errorf("hv=%g: said %q, %v", hv, said, err)
		}
	}
}
