package peak_test

import (
	"errors"
	"math"
	"slices"
	"strings"
	"testing"

	"example.com/xpscal/calc"
	"example.com/xpscal/calc/peak"
	"example.com/xpscal/instrument"
	"example.com/xpscal/instrument/formats"
	"example.com/xpscal/instrument/instrumenttest"
)

func TestMeasuredFoils(t *testing.T) {
	for _, c := range []struct {
		file   string
		region int
		line   calc.Line
		want   float64
	}{
		{helium, 16, calc.Au4f7, 83.9596}, {helium, 3, calc.Ag3d5, 368.2221}, {helium, 25, calc.Cu2p3, 932.6243}, {helium, 26, calc.CuLVV, 567.9390},
		{nitrogen, 28, calc.Au4f7, 84.0617}, {nitrogen, 7, calc.Ag3d5, 368.2942}, {nitrogen, 11, calc.Cu2p3, 932.7262}, {nitrogen, 12, calc.CuLVV, 568.0696},
	} {
		trace := measured(t, c.file, c.region)
		for _, request := range everyMethod(c.line) {
			tolerance := map[peak.Method]float64{peak.Parabola: 1e-4, peak.Lineshape: 0.005, peak.Chords: 0.02}[request.Method]
			got, err := peak.Locate(trace, request)
			if err != nil || math.Abs(got.BE-c.want) > tolerance {
				t.Errorf("%+v, %s: %.5f, %v", c, request.Method, got.BE, err)
			}
			if c.line == calc.Au4f7 && !slices.Contains(codes(got), peak.CoarseStep) {
				t.Errorf("%+v: deviations %v", c, codes(got))
			}
		}
		if got, err := peak.Locate(cropped(trace, c.want-0.55, c.want+0.55), mono(c.line)); err != nil || math.Abs(got.BE-c.want) > 1e-4 {
			t.Errorf("%+v, cropped: %.5f, %v", c, got.BE, err)
		}
	}
}

func everyRegion(t *testing.T, files ...string) (spectra []instrument.Spectrum) {
	t.Helper()
	for _, file := range files {
		more, err := formats.Load(instrumenttest.Shared(t, "spectra/vamas/"+file), formats.Options{})
		if err != nil {
			t.Fatal(err)
		}
		spectra = append(spectra, more...)
	}
	return spectra
}

func shifted(trace calc.Trace, offset float64) calc.Trace {
	trace.BE = slices.Clone(trace.BE)
	for i := range trace.BE {
		trace.BE[i] += offset
	}
	return trace
}

// The names that the regions were given when they were measured are the truth.
func TestEveryMeasuredRegionIsIdentified(t *testing.T) {
	named := map[string][]calc.Line{"Au4f": {calc.Au4f7}, "Ag3d": {calc.Ag3d5}, "Cu2p": {calc.Cu2p3}, "CuLMM": {calc.CuLVV}}
	for _, spectrum := range everyRegion(t, helium, nitrogen, oxides) {
		if peak.IsSurvey(spectrum.Trace()) != (spectrum.Name == "Survey") {
			t.Errorf("%s, %s: IsSurvey is wrong", spectrum.Origin, spectrum.Name)
		}
		if spectrum.Name == "Survey" {
			continue
		}
		offsets := []float64{0, -5, -3.67, 2.5, 5}
		if strings.Contains(spectrum.Origin, oxides) {
			offsets = offsets[:3] // an oxide has a shift of its own
		}
		for _, offset := range offsets {
			for _, source := range calc.Sources() {
				want := named[strings.ReplaceAll(spectrum.Name, " ", "")]
				if source == calc.Mg && slices.Contains(want, calc.CuLVV) {
					want = nil
				}
				if got := peak.Identify(shifted(spectrum.Trace(), offset), source); !slices.Equal(got, want) {
					t.Errorf("%s, %s, %s, offset %g: %v, want %v", spectrum.Origin, spectrum.Name, source, offset, got, want)
				}
			}
		}
	}
}

func TestNarrowScansOfOtherLinesAreRefused(t *testing.T) {
	for name, c := range map[string]struct {
		trace  calc.Trace
		source calc.Source
	}{
		"Ag 3p3/2": {cropped(measured(t, helium, 2), 565, 580), calc.Al},
		"Au 4d5/2": {cropped(measured(t, nitrogen, 29), 328, 342), calc.Mg},
		"Au 4f5/2": {cropped(measured(t, nitrogen, 28), 86, 90), calc.MonoAl},
		"Ag 3d3/2": {cropped(measured(t, helium, 3), 371, 378), calc.MonoAl},
		"Cu 2p1/2": {cropped(measured(t, helium, 25), 945, 960), calc.MonoAl},
	} {
		if got := peak.Identify(c.trace, c.source); got != nil {
			t.Errorf("%s passes for %v", name, got)
		}
	}
}

func TestOxideAndCoatedSamplesAreFlaggedAsBroad(t *testing.T) {
	for l, trace := range map[calc.Line]calc.Trace{calc.Cu2p3: measured(t, oxides, 10), calc.Au4f7: measured(t, "kratos_vision_map_Au4f.vms", 9)} {
		if got, err := peak.Locate(trace, mono(l)); err != nil || !slices.Contains(codes(got), peak.BroadPeak) {
			t.Errorf("%s: %v, %v", l, codes(got), err)
		}
	}
}

func TestMeasuredSurveys(t *testing.T) {
	for _, c := range []struct {
		file   string
		region int
		metal  calc.Metal
		want   peak.Verdict
	}{
		{helium, 15, calc.Gold, peak.Clean}, {helium, 5, calc.Silver, peak.Clean}, {helium, 24, calc.Copper, peak.Clean},
		{nitrogen, 27, calc.Gold, peak.Clean}, {nitrogen, 10, calc.Silver, peak.Clean}, {nitrogen, 14, calc.Copper, peak.Clean},
		{nitrogen, 19, calc.Copper, peak.Dirty}, {oxides, 13, calc.Copper, peak.Dirty}, {oxides, 14, calc.Copper, peak.Clean},
		{"kratos_vision_map_Au4f.vms", 1, calc.Gold, peak.Dirty},
	} {
		trace := measured(t, c.file, c.region)
		for _, variant := range []calc.Trace{trace, shifted(trace, -4.5), shifted(trace, 4.5), scaled(trace, 1e-4)} {
			if got, err := peak.Survey(variant, calc.MonoAl, c.metal, peak.Start); err != nil || got.Verdict != c.want {
				t.Errorf("%+v: %+v, %v", c, got, err)
			}
		}
	}
}

func TestEveryMeasuredSurveyPassesOnlyForItsMetal(t *testing.T) {
	for _, spectrum := range everyRegion(t, helium, nitrogen, oxides) {
		for metal, symbol := range map[calc.Metal]string{calc.Gold: "Au", calc.Silver: "Ag", calc.Copper: "Cu"} {
			_, err := peak.Survey(spectrum.Trace(), calc.MonoAl, metal, peak.Start)
			shown, _ := peak.IdentifyFoil(spectrum.Trace(), calc.MonoAl)
			switch {
			case spectrum.Name != "Survey":
				if err == nil {
					t.Errorf("%s, %s passes for a survey of %s", spectrum.Origin, spectrum.Name, metal)
				}
			case strings.Contains(spectrum.Sample, symbol):
				if err != nil || shown != metal {
					t.Errorf("%s is %s: got %q, %v", spectrum.Origin, metal, shown, err)
				}
			case !errors.Is(err, peak.ErrWrongMetal) || !strings.Contains(err.Error(), "looks like "+shown.Name()):
				t.Errorf("%s as %s: %v", spectrum.Origin, metal, err)
			}
		}
	}
}

func TestOtherMaterialsAreNoFoil(t *testing.T) {
	for _, spectrum := range everyRegion(t, "prodigy_regular.vms", "kratos_escape_multiplex.vms", "omicron_eis_ke_mirrored.vms", "phi_multipak.npl") {
		if metal, ok := peak.IdentifyFoil(spectrum.Trace(), calc.MonoAl); ok {
			t.Errorf("%s passes for %s", spectrum.Origin, metal)
		}
		if lines := peak.Identify(spectrum.Trace(), calc.MonoAl); lines != nil {
			t.Errorf("%s shows %v", spectrum.Origin, lines)
		}
	}
}
