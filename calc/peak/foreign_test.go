package peak_test

import (
	"math"
	"slices"
	"strings"
	"testing"

	"example.com/xpscal/calc"
	"example.com/xpscal/calc/peak"
	"example.com/xpscal/instrument"
	"example.com/xpscal/instrument/sim"
)

var foils = []calc.Metal{calc.Gold, calc.Silver, calc.Copper}

func elements(found peak.Cleanliness) (names []string) {
	for _, foreign := range found.ForeignPeaks() {
		names = append(names, foreign.Element)
	}
	return names
}

func TestForeignPeaksAreNamedTallestFirst(t *testing.T) {
	trace := sharedTrace(t, "cases/spectra/sv_foreign.vms", 1)
	got, err := peak.Inspect(trace, calc.MonoAl, calc.Gold, peak.Start)
	want := []string{"sodium", "fluorine", "chlorine", "silicon", "nitrogen"}
	if err != nil || got.Verdict != peak.Dirty || !slices.Equal(elements(got), want) {
		t.Fatalf("%+v, %v, %v", got, elements(got), err)
	}
	if sodium := got.ForeignPeaks()[0]; math.Abs(sodium.Percent-50) > 2 || sodium.Line != "Na 1s" {
		t.Errorf("%+v", sodium)
	}
	if old, err := peak.Survey(trace, calc.MonoAl, calc.Gold, peak.Start); err != nil || old.Verdict != peak.Clean {
		t.Errorf("Survey must judge as it did for the logs that it wrote: %+v, %v", old, err)
	}
}

func TestMeasuredFoilsShowOnlyTheirOwnPeaks(t *testing.T) {
	for _, spectrum := range everyRegion(t, helium, nitrogen, oxides) {
		metal, ok := peak.IdentifyFoil(spectrum.Trace(), calc.MonoAl)
		if !ok || !peak.IsSurvey(spectrum.Trace()) {
			continue
		}
		var want []string
		switch {
		case strings.Contains(spectrum.Sample, "mbar N2"): // the gas itself gives a peak
			want = []string{"nitrogen"}
		case strings.Contains(spectrum.Sample, "CuO"):
			want = []string{"copper oxide"}
		}
		trace := spectrum.Trace()
		for _, variant := range []calc.Trace{trace, shifted(trace, -4.5), shifted(trace, 4.5), scaled(trace, 1e-4)} {
			got, err := peak.Inspect(variant, calc.MonoAl, metal, peak.Start)
			if names := elements(got); err != nil || !slices.Equal(names[:min(len(names), 1)], want) {
				t.Errorf("%s: %+v, %v", spectrum.Origin, got.ForeignPeaks(), err)
			}
		}
	}
}

func TestContaminantsOnMeasuredFoils(t *testing.T) {
	regions := map[calc.Metal]int{calc.Gold: 15, calc.Silver: 5, calc.Copper: 24}
	for metal, region := range regions {
		clean := measured(t, helium, region)
		for element, energy := range map[string]float64{
			"sodium": 1071.8, "fluorine": 689, "chlorine": 198.7, "sulfur": 161.8, "silicon": 153.2, "nitrogen": 400,
			"argon": 242, "zinc": 1021.8, "indium": 443.9, "potassium": 293, "gold": 87.7, "silver": 368.2, "": 890,
		} {
			if element == metal.Name() {
				continue
			}
			trace := clean
			trace.Signal = slices.Clone(clean.Signal)
			added := line(energy, 1.7, 0.06*slices.Max(clean.Signal))
			for i := range trace.Signal {
				trace.Signal[i] += added(trace.BE[i])
			}
			got, err := peak.Inspect(trace, calc.MonoAl, metal, peak.End)
			if err != nil || got.Verdict != peak.Dirty || !slices.Equal(elements(got), []string{element}) {
				t.Errorf("%q on %s: %+v, %v", element, metal, got.ForeignPeaks(), err)
			}
		}
	}
}

func TestSimulatedFoilsShowOnlyTheirOwnPeaks(t *testing.T) {
	for _, source := range calc.Sources() {
		for _, settings := range []instrument.Settings{{PassEnergy: 10}, {PassEnergy: 80}, {PassEnergy: 160}, {RetardRatio: 10}} {
			settings.Source = source
			simulator := sim.New(sim.Config{Offset: 0.3}, sim.Options{Settings: settings})
			for _, metal := range foils {
				for _, window := range []calc.Window{{High: 1200, Step: 0.5, Dwell: 2}, {High: 1100, Step: 1, Dwell: 0.02}} {
					got, err := peak.Inspect(simulated(t, simulator, metal.MainLine(), window), source, metal, peak.Start)
					if err != nil || got.Foreign != nil {
						t.Errorf("%+v, %s, %v: %+v, %v", settings, metal, window, got.ForeignPeaks(), err)
					}
				}
			}
		}
	}
}

func TestASpikeIsNoForeignPeak(t *testing.T) {
	trace := copperSurvey(1e5, 0, 0, 0)
	trace.Signal[800] += 3e4
	if got, err := peak.Inspect(trace, calc.MonoAl, calc.Copper, peak.Start); err != nil || got.Verdict != peak.Clean {
		t.Errorf("%+v, %v", got, err)
	}
}
