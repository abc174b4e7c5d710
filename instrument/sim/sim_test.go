package sim_test

import (
	"cmp"
	"context"
	"errors"
	"math"
	"slices"
	"sync"
	"testing"
	"testing/synctest"
	"time"

	"gonum.org/v1/gonum/stat"

	"example.com/xpscal/calc"
	"example.com/xpscal/calc/peak"
	"example.com/xpscal/instrument"
	"example.com/xpscal/instrument/sim"
)

// noiseless is a dwell so long that counting noise does not show.
const noiseless = 1e6

func with(source calc.Source, passEnergy float64) sim.Options {
	return sim.Options{Settings: instrument.Settings{Source: source, PassEnergy: passEnergy}}
}

func around(line calc.Line, centre, step, dwell float64) instrument.Scan {
	return instrument.Scan{Line: line, Window: calc.Window{Low: centre - 2, High: centre + 2, Step: step, Dwell: dwell}}
}

func acquire(tb testing.TB, s *sim.Simulator, scan instrument.Scan) instrument.Spectrum {
	tb.Helper()
	spectrum, err := s.Acquire(context.Background(), scan, nil)
	if err != nil {
		tb.Fatal(err)
	}
	return spectrum
}

func locate(t *testing.T, s *sim.Simulator, scan instrument.Scan) peak.Position {
	t.Helper()
	position, err := peak.Locate(acquire(t, s, scan).Trace(), peak.Request{Near: (scan.Low + scan.High) / 2})
	if err != nil {
		t.Fatal(err)
	}
	return position
}

// reading is a line's mean position over placings of the standard's channels.
func reading(t *testing.T, s *sim.Simulator, source calc.Source, line calc.Line, near float64) (mean float64) {
	t.Helper()
	step := peak.Step(source, cmp.Or(locate(t, s, around(line, near, 0.05, noiseless)).FWHM, 2))
	for phase := range 10 {
		mean += locate(t, s, around(line, near+step*(float64(phase)+0.5)/10, step, noiseless)).BE / 10
	}
	return mean
}

func TestAFaultlessScaleReadsTable3(t *testing.T) {
	// From ASTM E2108-16. It has no Cu L3VV for a monochromator: that is 1486.69 eV
	// less the line's kinetic energy of 918.68 eV.
	table3 := map[calc.Source][4]float64{
		calc.Al:     {83.95, 368.22, 567.93, 932.63},
		calc.Mg:     {83.95, 368.22, 334.90, 932.62},
		calc.MonoAl: {83.96, 368.21, 568.01, 932.62},
	}
	for _, source := range calc.Sources() {
		for _, options := range []sim.Options{with(source, 5), with(source, 20), with(source, 70), {Settings: instrument.Settings{Source: source, RetardRatio: 40}}} {
			s := sim.New(sim.Config{}, options)
			for i, line := range calc.Lines() {
				want := table3[source][i]
				if got := reading(t, s, source, line, want); math.Abs(got-want) > 0.001 {
					t.Errorf("%+v, %s: %.4f, want %.2f", options.Settings, line, got, want)
				}
			}
		}
	}
}

func TestEachFaultMovesTheReadings(t *testing.T) {
	now := time.Date(2026, 3, 2, 9, 0, 0, 0, time.UTC)
	options := with(calc.MonoAl, 20)
	options.Now, options.Epoch = func() time.Time { return now }, now.AddDate(-1, 0, 0)
	for name, c := range map[string]struct {
		config sim.Config
		want   [4]float64 // in the order of Table 3
	}{
		"offset":        {sim.Config{Offset: -4.4}, [4]float64{-4.4, -4.4, -4.4, -4.4}},
		"scale":         {sim.Config{Scale: 1e-3}, [4]float64{0.084, 0.368, 0.568, 0.933}},
		"bow":           {sim.Config{Bow: 0.1}, [4]float64{0, 0.089, 0.098, 0}},
		"drift":         {sim.Config{Drift: 0.025}, [4]float64{0.3, 0.3, 0.3, 0.3}},
		"warm-up":       {sim.Config{WarmUp: 0.2}, [4]float64{0.2, 0.2, 0.2, 0.2}},
		"work function": {sim.Config{WorkFunction: 0.15}, [4]float64{-0.15, -0.15, -0.15, -0.15}},
	} {
		s := sim.New(c.config, options)
		for i, line := range calc.Lines() {
			place := calc.MonoAl.Expected(line)
			got := reading(t, s, calc.MonoAl, line, place+c.want[i])
			if math.Abs(got-place-c.want[i]) > 0.002 || math.Abs(s.Reading(place)-got) > 0.002 {
				t.Errorf("%s, %s: off by %.4f, Reading by %.4f, want %.3f", name, line, got-place, s.Reading(place)-place, c.want[i])
			}
		}
	}
}

func TestWarmUpDiesAwayAndTheWorkFunctionLowersPeaks(t *testing.T) {
	now := time.Now()
	s := sim.New(sim.Config{WarmUp: 0.2, Offset: 0.3}, sim.Options{Now: func() time.Time { return now }})
	now = now.Add(8 * time.Hour)
	s.RaiseWorkFunction(0.1)
	s.RaiseWorkFunction(0.15)
	if got := locate(t, s, around(calc.Au4f7, 84, 0.05, noiseless)).BE; math.Abs(got-84.01) > 0.002 {
		t.Errorf("got %.4f, want 83.96 + 0.3 − 0.25", got)
	}
}

func TestPhotonEnergyMovesOnlyAugerLines(t *testing.T) {
	s := sim.New(sim.Config{PhotonEnergy: 1486.81}, sim.Options{})
	for line, want := range map[calc.Line]float64{calc.CuLVV: 568.13, calc.Cu2p3: 932.62} {
		if got := reading(t, s, calc.MonoAl, line, want); math.Abs(got-want) > 0.002 {
			t.Errorf("%s: %.4f, want %.2f", line, got, want)
		}
	}
}

func TestJitterIsDrawnOnceForEachPlacement(t *testing.T) {
	s := sim.New(sim.Config{Jitter: 0.03}, sim.Options{})
	scan := around(calc.Au4f7, 84, 0.05, noiseless)
	var readings []float64
	for scan.Placement = range 400 {
		readings = append(readings, locate(t, s, scan).BE)
	}
	if mean, sigma := stat.MeanStdDev(readings, nil); math.Abs(mean-83.96) > 0.005 || math.Abs(sigma-0.03) > 0.004 {
		t.Errorf("%.4f ± %.4f", mean, sigma)
	}
	scan.Placement = 3
	if again := locate(t, s, scan).BE; math.Abs(again-readings[3]) > 1e-4 {
		t.Errorf("the same placement reads %.4f, then %.4f", readings[3], again)
	}
}

func TestSeedAndSaltFixTheNoise(t *testing.T) {
	signal := func(seed, salt uint64) []float64 {
		return acquire(t, sim.New(sim.Config{Seed: seed}, sim.Options{Salt: salt}), around(calc.Au4f7, 84, 0.05, 1)).Signal
	}
	if first := signal(1, 0); !slices.Equal(first, signal(1, 0)) || slices.Equal(first, signal(2, 0)) || slices.Equal(first, signal(1, 1)) {
		t.Error("noise must depend on the seed and the salt, and on nothing else")
	}
}

func TestCountsArePoissonFromManyGoroutines(t *testing.T) {
	s := sim.New(sim.Config{Rate: 1e4}, sim.Options{})
	counts := make([]float64, 4000)
	var group sync.WaitGroup
	for part := range slices.Chunk(counts, 1000) {
		group.Go(func() {
			for i := range part {
				s.Mount(calc.Gold)
				part[i] = s.Count(83.96, 0.1)
			}
		})
	}
	group.Wait()
	if mean, variance := stat.MeanVariance(counts, nil); math.Abs(mean/1000-1) > 0.03 || math.Abs(variance/mean-1) > 0.1 {
		t.Errorf("mean %.1f, variance %.1f", mean, variance)
	}
	if s.Mount(calc.Copper); s.Count(83.96, 0.1) > 200 || s.Count(math.NaN(), 1) != 0 || s.Count(84, -1) != 0 {
		t.Error("there are counts where none belong")
	}
}

func TestWidthAndRateFollowPassEnergy(t *testing.T) {
	silver := func(passEnergy float64) peak.Position {
		return locate(t, sim.New(sim.Config{}, with(calc.MonoAl, passEnergy)), around(calc.Ag3d5, 368.2, 0.02, 100))
	}
	// Biesinger et al., Appl. Surf. Sci. 257 (2011) 2717, give 0.47 and 0.55 eV.
	if low, high := silver(10), silver(20); math.Abs(low.FWHM-0.47) > 0.04 || math.Abs(high.FWHM-0.55) > 0.04 || high.Height < 2*low.Height {
		t.Errorf("%.2f eV and %.3g counts, then %.2f eV and %.3g counts", low.FWHM, low.Height, high.FWHM, high.Height)
	}
}

func TestOnlyPlainAnodesHaveSatellites(t *testing.T) {
	for source, distance := range map[calc.Source]float64{calc.Mg: 8.4, calc.Al: 9.8, calc.MonoAl: 9.8} {
		s := sim.New(sim.Config{}, with(source, 20))
		share := (s.Count(83.95-distance, noiseless) - s.Count(68, noiseless)) / s.Count(83.95, noiseless)
		if (share > 0.05) != (source != calc.MonoAl) || share > 0.1 {
			t.Errorf("%s: the satellite is %.1f %% of Au 4f7/2", source, 100*share)
		}
	}
}

func survey(metal calc.Metal, step float64) instrument.Scan {
	return instrument.Scan{Purpose: instrument.Survey, Line: metal.MainLine(), Window: calc.Window{High: 1100, Step: step, Dwell: 100}}
}

func TestDirtShowsUntilThatFoilIsSputtered(t *testing.T) {
	for _, source := range calc.Sources() {
		s := sim.New(sim.Config{Dirty: 5}, with(source, 20))
		for _, metal := range []calc.Metal{calc.Gold, calc.Silver, calc.Copper} {
			for _, want := range []float64{5, 0} {
				got, err := peak.Survey(acquire(t, s, survey(metal, 0.2)).Trace(), source, metal, peak.Start)
				if err != nil || math.Abs(got.CarbonPercent-want) > 0.4 || math.Abs(got.OxygenPercent-0.7*want) > 0.6 {
					t.Errorf("%s, %s: %+v, %v; want %g %% of carbon", source, metal, got, err, want)
				}
				s.Sputter(metal)
			}
		}
	}
}

func TestOneFoilCanBeDirtyAlone(t *testing.T) {
	s := sim.New(sim.Config{Dirty: 5, DirtyFoil: calc.Copper}, sim.Options{})
	for metal, want := range map[calc.Metal]peak.Verdict{calc.Gold: peak.Clean, calc.Copper: peak.Dirty} {
		if got, err := peak.Survey(acquire(t, s, survey(metal, 1)).Trace(), calc.MonoAl, metal, peak.Start); err != nil || got.Verdict != want {
			t.Errorf("%s: %+v, %v", metal, got, err)
		}
	}
}

func TestChannelsArriveAtThePaceAskedFor(t *testing.T) {
	scan := instrument.Scan{Line: calc.Au4f7, Window: calc.Window{Low: 83, High: 85.45, Step: 0.05, Dwell: 2}} // 100 s
	for keys, want := range map[string]float64{"speed=0": 0, "speed=1": 100, "speed=1000": 0.1, "": 4} {
		synctest.Test(t, func(t *testing.T) {
			config, _ := sim.ParseConfig(keys)
			start := time.Now()
			var signal, times []float64
			spectrum, err := sim.New(config, sim.Options{}).Acquire(t.Context(), scan, func(p instrument.Progress) {
				signal, times = append(signal, p.Signal), append(times, time.Since(start).Seconds())
			})
			if err != nil || !slices.Equal(signal, spectrum.Signal) || math.Abs(times[24]-want/2) > 0.011 || math.Abs(times[49]-want) > 0.011 {
				t.Errorf("%q: channels at %v, %v", keys, times, err)
			}
		})
	}
}

func TestCancellingStopsASweep(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		ctx, cancel := context.WithTimeout(t.Context(), time.Second)
		defer cancel()
		start := time.Now()
		spectrum, err := sim.New(sim.Config{Speed: 1}, sim.Options{}).Acquire(ctx, around(calc.Au4f7, 84, 0.1, 60), nil)
		if !errors.Is(err, context.DeadlineExceeded) || spectrum.BE != nil || time.Since(start) != time.Second {
			t.Errorf("after %v: %v", time.Since(start), err)
		}
	})
}

func TestImpossibleScansAreRefused(t *testing.T) {
	for _, window := range []calc.Window{
		{}, {Low: 85, High: 83, Step: 0.1, Dwell: 1}, {Low: 83, High: 85, Step: 1e-9, Dwell: 1},
		{High: 1300, Step: 1, Dwell: 1}, {High: 10, Step: 1, Dwell: math.NaN()},
	} {
		if _, err := sim.New(sim.Config{}, with(calc.Mg, 20)).Acquire(t.Context(), instrument.Scan{Window: window}, nil); err == nil {
			t.Errorf("%+v is accepted", window)
		}
	}
}

func BenchmarkSurvey(b *testing.B) {
	s := sim.New(sim.Config{}, with(calc.Al, 20))
	for b.Loop() {
		acquire(b, s, survey(calc.Copper, 0.5))
	}
}
