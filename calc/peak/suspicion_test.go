package peak_test

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"example.com/xpscal/calc"
	"example.com/xpscal/calc/peak"
	"example.com/xpscal/instrument"
	"example.com/xpscal/instrument/formats"
	"example.com/xpscal/instrument/instrumenttest"
	"example.com/xpscal/instrument/sim"
)

// suspected gives the codes of a scan's suspicions, or Locate's refusal.
func suspected(trace calc.Trace, request peak.Request) ([]string, error) {
	position, err := peak.Locate(trace, request)
	if err != nil {
		return nil, err
	}
	return codes(peak.Position{Deviations: peak.Suspicions(trace, request, position)}), nil
}

func sharedTrace(t *testing.T, name string, region int) calc.Trace {
	t.Helper()
	spectra, err := formats.Load(instrumenttest.Shared(t, name), formats.Options{Axis: "binding"})
	if err != nil {
		t.Fatal(err)
	}
	return spectra[region-1].Trace()
}

func simulated(tb testing.TB, simulator *sim.Simulator, line calc.Line, window calc.Window) calc.Trace {
	tb.Helper()
	spectrum, err := simulator.Acquire(context.Background(), instrument.Scan{Window: window, Line: line}, nil)
	if err != nil {
		tb.Fatal(err)
	}
	return spectrum.Trace()
}

func TestSuspicionsOfKnownFiles(t *testing.T) {
	for _, c := range []struct {
		file   string
		region int
		line   calc.Line
		want   []string
	}{
		{"more-spectra/Cu2p_CuO.txt", 1, calc.Cu2p3, []string{peak.Oxide}},
		{"more-spectra/Cu2p_metal.txt", 1, calc.Cu2p3, nil},
		{"more-spectra/Cu2p_Cu2O.txt", 1, calc.Cu2p3, nil},
		{"cases/spectra/burst.vms", 1, calc.Au4f7, nil},
		{"cases/spectra/burst.vms", 2, calc.Cu2p3, []string{peak.Burst}},
		{"cases/spectra/res19.vms", 1, calc.Au4f7, []string{peak.PoorResolution}},
		{"cases/spectra/res19.vms", 2, calc.Cu2p3, []string{peak.PoorResolution}},
		{"spectra/two_column/Au4f_be.csv", 1, calc.Au4f7, nil},
		{"spectra/scienta_txt/ses_Ag3d.txt", 1, calc.Ag3d5, []string{peak.Misshapen}}, // it has a plain shoulder
	} {
		got, err := suspected(sharedTrace(t, c.file, c.region), mono(c.line))
		if err != nil || !slices.Equal(got, c.want) {
			t.Errorf("%+v: %v, %v", c, got, err)
		}
	}
	if text := peak.Lookalike(calc.Cu2p3); !strings.Contains(text, "Cu L3VV") || !strings.Contains(text, "O 1s") {
		t.Errorf("nothing says what would show Cu2O: %q", text)
	}
}

func TestCopperOxideIsSuspectedInANarrowScan(t *testing.T) {
	oxide := sharedTrace(t, "more-spectra/Cu2p_CuO.txt", 1)
	for _, window := range [][2]float64{{931.1, 934.1}, {932, 934.5}, {928, 938}} {
		for _, source := range calc.Sources() {
			got, err := suspected(cropped(oxide, window[0], window[1]), peak.Request{Source: source, Line: calc.Cu2p3})
			if err != nil || got == nil {
				t.Errorf("%v, %s: %v, %v", window, source, got, err)
			}
		}
	}
}

func TestPartlyOxidisedCopperIsSuspected(t *testing.T) {
	mixed := sharedTrace(t, "more-spectra/Cu2p_metal.txt", 1)
	for i, signal := range sharedTrace(t, "more-spectra/Cu2p_CuO.txt", 1).Signal {
		mixed.Signal[i] += 2 * signal
	}
	if got, err := suspected(mixed, mono(calc.Cu2p3)); err != nil || !slices.Contains(got, peak.Oxide) {
		t.Errorf("%v, %v", got, err)
	}
}

func TestMeasuredFoilsRaiseNoSuspicion(t *testing.T) {
	scans := 0
	for _, spectrum := range everyRegion(t, helium, nitrogen, oxides) {
		if peak.IsSurvey(spectrum.Trace()) || strings.Contains(spectrum.Sample, "CuO") {
			continue
		}
		for _, l := range peak.Identify(spectrum.Trace(), calc.MonoAl) {
			top, _ := peak.Find(spectrum.Trace(), mono(l))
			for _, reach := range []float64{0.55, 1.05, 2, 200} {
				scans++
				if got, err := suspected(cropped(spectrum.Trace(), top.BE-reach, top.BE+reach), mono(l)); got != nil {
					t.Errorf("%s, ±%g eV: %v, %v", spectrum.Origin, reach, got, err)
				}
			}
		}
	}
	if scans < 100 {
		t.Errorf("only %d scans were tried", scans)
	}
}

// falseAlarms counts the suspicions among healthy scans of every source and
// line, at analyser resolutions from 0.1 to 1.5 eV.
func falseAlarms(tb testing.TB, each int) (alarms, scans int) {
	random := rand.New(rand.NewPCG(1, 2))
	for _, source := range calc.Sources() {
		for _, passEnergy := range []float64{5, 20, 50, 82.5} {
			settings := instrument.Settings{Source: source, PassEnergy: passEnergy}
			simulator := sim.New(sim.Config{Seed: 3}, sim.Options{Settings: settings})
			for _, l := range calc.Lines() {
				centre := source.Expected(l)
				rate := simulated(tb, simulator, l, calc.Window{Low: centre, High: centre, Step: 1, Dwell: 1}).Signal[0]
				for i := range each {
					reach := []float64{0.55, 0.55, 1.05, 3}[i%4]
					counts := []float64{42e3, 42e3, 42e3, 4e3, 1e6}[i%5]
					low := centre - reach + 0.1*(random.Float64()-0.5)
					window := calc.Window{Low: low, High: low + 2*reach, Step: []float64{0.1, 0.05, 0.1}[i%3], Dwell: counts / rate}
					got, err := suspected(simulated(tb, simulator, l, window), peak.Request{Source: source, Line: l, Seen: centre})
					if err == nil {
						scans++
					}
					if got != nil {
						alarms++
						tb.Logf("%s, %g eV, %s, %v: %v", source, passEnergy, l, window, got)
					}
				}
			}
		}
	}
	return alarms, scans
}

func TestHealthyScansAreHardlyEverSuspected(t *testing.T) {
	if alarms, scans := falseAlarms(t, 30); scans < 1300 || 1000*alarms >= scans {
		t.Errorf("%d of %d scans", alarms, scans)
	}
}

func BenchmarkFalseSuspicions(b *testing.B) {
	for b.Loop() {
		alarms, scans := falseAlarms(b, 600)
		b.ReportMetric(100*float64(alarms)/float64(scans), "%suspected")
		b.ReportMetric(float64(scans), "scans")
	}
}

// A fault must be refused or suspected whenever it moves the position by more
// than a lab would overlook.
func TestBurstsThatMoveThePositionAreCaught(t *testing.T) {
	random := rand.NewPCG(1, 2)
	healthy := sum(line(932.62, 0.95, 40000), level(6000))
	for _, reach := range []float64{0.55, 1.3} {
		for _, channels := range []int{1, 2, 3, 5} {
			for _, factor := range []float64{0.5, 0.85, 1.1, 1.3, 2} {
				for first := -8; first <= 6; first++ {
					trace := healthy.scan(932.62-reach, 932.62+reach, 0.05)
					for i := range channels {
						trace.Signal[len(trace.Signal)/2+first+i] *= factor
					}
					trace = counted(trace, random)
					position, err := peak.Locate(trace, mono(calc.Cu2p3))
					if err == nil && math.Abs(position.BE-932.62) > 0.02 && peak.Suspicions(trace, mono(calc.Cu2p3), position) == nil {
						t.Errorf("±%g eV, %d channels from %d times %g: %.3f eV passes", reach, channels, first, factor, position.BE)
					}
				}
			}
		}
	}
}

func TestDistortedPeaksAreSuspected(t *testing.T) {
	gold := func(shift, share float64) shape { return line(83.96+shift, 0.7, 50000*share) }
	tail := func(direction float64) shape {
		var parts []shape
		for i := range 20 {
			parts = append(parts, gold(direction*0.1*float64(i), 0.3*math.Exp(-float64(i)/6)))
		}
		return sum(parts...)
	}
	saturated := func(energy float64) float64 { return 45000 * math.Tanh(gold(0, 2.5)(energy)/45000) }
	clipped := func(energy float64) float64 { return min(gold(0, 1.2)(energy), 45000) }
	for name, c := range map[string]struct {
		shape shape
		line  calc.Line
	}{
		"split in two":       {sum(gold(0, 1), gold(0.7, 0.9)), calc.Au4f7},
		"a charged part":     {sum(gold(0, 1), gold(0.6, 0.4)), calc.Au4f7},
		"a tail upwards":     {tail(1), calc.Au4f7},
		"a tail downwards":   {tail(-1), calc.Au4f7},
		"saturated":          {saturated, calc.Au4f7},
		"clipped":            {clipped, calc.Au4f7},
		"oxidised silver":    {sum(line(368.21, 0.6, 40000), line(367.6, 1, 20000)), calc.Ag3d5},
		"copper with oxide":  {sum(line(932.62, 0.9, 30000), line(933.6, 2.8, 20000)), calc.Cu2p3},
		"a resolution of 2":  {line(83.96, 2.1, 50000), calc.Au4f7},
		"a source that dips": {func(e float64) float64 { return gold(0, 1-0.15*math.Floor(min(max(e-82.9, 0), 1)))(e) }, calc.Au4f7},
	} {
		for seed := range uint64(10) {
			centre := calc.MonoAl.Expected(c.line)
			trace := counted(sum(c.shape, level(2000)).scan(centre-1.5, centre+1.5, 0.05), rand.NewPCG(seed, 2))
			got, err := suspected(trace, mono(c.line))
			if err == nil && got == nil {
				t.Errorf("%s passes with seed %d", name, seed)
			}
		}
	}
}
