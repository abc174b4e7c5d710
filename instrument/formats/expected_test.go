package formats_test

import (
	"encoding/json"
	"math"
	"os"
	"slices"
	"testing"

	"example.com/xpscal/instrument"
	"example.com/xpscal/instrument/formats"
	"example.com/xpscal/instrument/instrumenttest"
)

type expectedRegion struct {
	Name, Sample string
	Points       int
	FirstBE      *float64 `json:"first_be"`
	LastBE       *float64 `json:"last_be"`
	MaxCounts    *float64 `json:"max_counts"`
	BEAtMax      *float64 `json:"be_at_max"`
	PhotonEnergy float64  `json:"photon_energy"`
	PassEnergy   float64  `json:"pass_energy"`
}

func expectedFiles(tb testing.TB) map[string][]expectedRegion {
	tb.Helper()
	data, err := os.ReadFile(instrumenttest.Shared(tb, "spectra/expected.json"))
	if err != nil {
		tb.Fatal(err)
	}
	var files map[string][]expectedRegion
	if err := json.Unmarshal(data, &files); err != nil {
		tb.Fatal(err)
	}
	return files
}

func readReal(tb testing.TB, name string) formats.File {
	tb.Helper()
	var options formats.Options
	if name == "two_column/Au4f_be.csv" {
		options.Axis = formats.Binding // Its header says only "energy".
	}
	file, err := formats.Read(instrumenttest.Shared(tb, "spectra/"+name), options)
	if err != nil {
		tb.Fatal(err)
	}
	return file
}

func TestRealFilesGiveTheExpectedValues(t *testing.T) {
	for name, want := range expectedFiles(t) {
		t.Run(name, func(t *testing.T) {
			file := readReal(t, name)
			if len(file.Regions) != len(want) {
				t.Fatalf("%d regions, want %d", len(file.Regions), len(want))
			}
			for i, got := range file.Regions {
				compareRegion(t, got, want[i])
			}
		})
	}
}

func compareRegion(t *testing.T, got instrument.Spectrum, want expectedRegion) {
	t.Helper()
	if got.Name != want.Name || want.Sample != "" && got.Sample != want.Sample || len(got.Signal) != want.Points {
		t.Errorf("%s is %q of %q with %d points, want %+v", got.Origin, got.Name, got.Sample, len(got.Signal), want)
	}
	var first, last, atMax, most *float64
	top := slices.Index(got.Signal, slices.Max(got.Signal))
	if got.BE != nil {
		first, last, atMax = &got.BE[0], &got.BE[len(got.BE)-1], &got.BE[top]
	}
	if got.Unit == instrument.Counts {
		most = &got.Signal[top]
	}
	for what, pair := range map[string][2]*float64{
		"first BE": {first, want.FirstBE}, "last BE": {last, want.LastBE}, "BE at max": {atMax, want.BEAtMax}, "max counts": {most, want.MaxCounts},
		"photon energy": {&got.PhotonEnergy, &want.PhotonEnergy}, "pass energy": {&got.PassEnergy, &want.PassEnergy},
	} {
		// expected.json has four decimals.
		if (pair[0] == nil) != (pair[1] == nil) {
			t.Errorf("%s: %s is known: %v, want %v", got.Origin, what, pair[0] != nil, pair[1] != nil)
		} else if pair[0] != nil && math.Abs(*pair[0]-*pair[1]) > 6e-5 {
			t.Errorf("%s: %s = %v, want %v", got.Origin, what, *pair[0], *pair[1])
		}
	}
}

func BenchmarkReadVAMAS950kB(b *testing.B) {
	path := instrumenttest.Shared(b, "spectra/vamas/specs_AuAgCu_N2.vms")
	b.ReportAllocs()
	for b.Loop() {
		if _, err := formats.Read(path, formats.Options{}); err != nil {
			b.Fatal(err)
		}
	}
}
