package formats_test

import (
	"encoding/json"
	"errors"
	"math"
	"os"
	"slices"
	"strings"
	"testing"
	"time"

	"example.com/xpscal/calc"
	"example.com/xpscal/instrument"
	"example.com/xpscal/instrument/formats"
	"example.com/xpscal/instrument/instrumenttest"
)

// outline is a region's points, first energy, last energy and energy at its maximum.
type outline [4]float64

func sharedBytes(tb testing.TB, name string) []byte {
	tb.Helper()
	data, err := os.ReadFile(instrumenttest.Shared(tb, name))
	if err != nil {
		tb.Fatal(err)
	}
	return data
}

func moreOutlines(tb testing.TB) map[string][]outline {
	tb.Helper()
	var files map[string][]outline
	if err := json.Unmarshal(sharedBytes(tb, "more-spectra/expected.json"), &files); err != nil {
		tb.Fatal(err)
	}
	return files
}

const beamlinePhoton = 4600

func readMore(tb testing.TB, name string) formats.File {
	tb.Helper()
	var options formats.Options
	switch {
	case strings.HasPrefix(name, "Cu2p_"):
		options.Axis = formats.Binding // They have no header.
	case name == "last_row_twice.dat":
		options = formats.Options{Axis: formats.Kinetic, PhotonEnergy: beamlinePhoton}
	case name == "ses_false_photon_energy.txt":
		options.PhotonEnergy = beamlinePhoton
	}
	file, err := formats.Read(instrumenttest.Shared(tb, "more-spectra/"+name), options)
	if err != nil {
		tb.Fatal(err)
	}
	return file
}

// withoutOperations drops what the list has for the file's four fitted curves,
// which are no measurements.
func withoutOperations(listed []outline) []outline {
	var measured []outline
	for i, region := range listed {
		if !slices.Contains([]int{20, 41, 66, 75}, i+1) {
			measured = append(measured, region)
		}
	}
	return measured
}

func TestMoreRealFilesGiveTheExpectedValues(t *testing.T) {
	for name, want := range moreOutlines(t) {
		t.Run(name, func(t *testing.T) {
			tolerance := 6e-5
			switch name {
			case "prodigy_operations.xy":
				want = withoutOperations(want)
			case "kalpha_C1s.vgd", "kalpha_O1s.vgd":
				// The list keeps the noise of the file's 32-bit photon energy.
				tolerance = 1.1e-4
			case "ses_false_photon_energy.txt":
				for i := 1; i < len(want[0]); i++ {
					want[0][i] = beamlinePhoton - want[0][i]
				}
			}
			file := readMore(t, name)
			if len(file.Regions) != len(want) {
				t.Fatalf("%d regions, want %d", len(file.Regions), len(want))
			}
			for i, got := range file.Regions {
				compareOutline(t, got, want[i], tolerance)
			}
		})
	}
}

func compareOutline(t *testing.T, got instrument.Spectrum, want outline, tolerance float64) {
	t.Helper()
	if float64(len(got.Signal)) != want[0] {
		t.Fatalf("%s has %d points, want %v", got.Origin, len(got.Signal), want)
	}
	top := slices.Index(got.Signal, slices.Max(got.Signal))
	if got.BE == nil {
		// The list treats scattered ions as electrons. They have no binding energy.
		says(t, got.Warnings, "ISS")
		wantTop := (want[3] - want[1]) / (want[2] - want[1]) * (want[0] - 1)
		instrumenttest.Near(t, got.Origin+": highest channel", float64(top), wantTop, 0.01)
		return
	}
	instrumenttest.Near(t, got.Origin+": first energy", got.BE[0], want[1], tolerance)
	instrumenttest.Near(t, got.Origin+": last energy", got.BE[len(got.BE)-1], want[2], tolerance)
	instrumenttest.Near(t, got.Origin+": energy at the maximum", got.BE[top], want[3], tolerance)
}

func TestMoreRealFilesGiveTheirSettings(t *testing.T) {
	type settings struct {
		format                  formats.Format
		name                    string
		photon, pass, dwell     float64
		unit                    instrument.Unit
		acquired, regionWarning string
	}
	const counts, rate, arbitrary = instrument.Counts, instrument.Rate, instrument.Arbitrary
	for name, want := range map[string]settings{
		"kalpha_C1s.vgd":             {formats.AvantageVGD, "C1s Scan", 1486.68, 50, 0.1, counts, "2026-03-11", ""},
		"kalpha.xls":                 {formats.AvantageXLS, "XPS Survey", 0, 0, 0, rate, "", ""},
		"ses_Ag3d.ibw":               {formats.IgorWave, "Ag3d", 520, 50, 0.406, arbitrary, "2023-03-08", ""},
		"quantera_depth.pro":         {formats.PHIProfile, "O1s", 1486.6, 112, 0.24, counts, "2017-06-07", ""},
		"multipak_exporter.txt":      {formats.MultiPakText, "Cu2p", 1486.6, 55, 0.431136, counts, "2017-06-06", ""},
		"augerscan_u8.spe":           {formats.PHI, "Bi4f", 1253.6, 22.36, 0.4, counts, "2024-01-26", ""},
		"augerscan_regions.txt":      {formats.AugerScan, "Bi 4f", 1253.6, 0, 0.4, counts, "", ""},
		"omicron_eis.txt":            {formats.OmicronEIS, "waiting survey", 0, 50, 0.2, counts, "", ""},
		"prodigy_utc_offset.xy":      {formats.SpecsXY, "S2p", 523, 30, 1, counts, "2017-10-26", ""},
		"khervefitting.xlsx":         {formats.KherveFitting, "Ti2p", 0, 0, 0, arbitrary, "", "charge shift"},
		"specslab2_channeltrons.xml": {formats.SpecsXML, "Survey", 1253.6, 50, 0.1, counts, "2022-01-28", "added up"},
	} {
		file := readMore(t, name)
		first := file.Regions[0]
		got := settings{
			format: file.Format, name: first.Name, photon: first.PhotonEnergy, pass: first.PassEnergy,
			dwell: math.Round(first.Dwell*1e6) / 1e6, unit: first.Unit, regionWarning: want.regionWarning,
		}
		if !first.Acquired.IsZero() {
			got.acquired = first.Acquired.Format(time.DateOnly)
		}
		if got != want || (first.Warnings == nil) != (want.regionWarning == "") {
			t.Errorf("%s: %+v %q, want %+v", name, got, first.Warnings, want)
		}
		says(t, first.Warnings, want.regionWarning)
	}
}

func TestRealTwinsHoldTheSameValues(t *testing.T) {
	for _, twins := range [][2]formats.File{
		{readMore(t, "augerscan_u8.spe"), readMore(t, "augerscan_regions.txt")},
		{readMore(t, "ses_Ag3d.ibw"), readReal(t, "scienta_txt/ses_Ag3d.txt")},
	} {
		for n, binary := range twins[0].Regions {
			text := twins[1].Regions[n]
			for i, value := range binary.Signal {
				instrumenttest.Near(t, binary.Origin, value, text.Signal[i], 1e-6*value)
				instrumenttest.Near(t, binary.Origin, binary.BE[i], text.BE[i], 1e-6)
			}
		}
	}
}

func TestARealLastRowWrittenTwice(t *testing.T) {
	file := readMore(t, "last_row_twice.dat")
	sum := file.Regions[2]
	if len(file.Regions) != 3 || len(sum.Signal) != 280 || sum.Signal[279] != 2865.98303223 || sum.Warnings != nil {
		t.Errorf("%d regions, the last with %d points: %q", len(file.Regions), len(sum.Signal), sum.Warnings)
	}
	says(t, file.Regions[0].Warnings, "one sweep")
	says(t, file.Warnings, "line 282 repeats")
}

func TestARealVGDGivesTheMakersCalibration(t *testing.T) {
	got := readMore(t, "kalpha_O1s.vgd").MakersCalibration
	if !got.Date.Equal(time.Date(2025, 9, 10, 7, 38, 45, 0, time.Local)) || got.Model != "K-Alpha_KAN_G2" {
		t.Errorf("%+v", got)
	}
	for line, want := range map[calc.Line]float64{
		calc.Au4f7: 83.9535, calc.Ag3d5: 368.211, calc.Cu2p3: 932.619, calc.CuLVV: 568.046,
	} {
		instrumenttest.Near(t, line.Name(), got.Positions[line], want, 0)
	}
}

func TestMoreRealFilesCutShortEndEarly(t *testing.T) {
	for _, name := range []string{
		"kalpha_C1s.vgd", "kalpha.xls", "ses_Ag3d.ibw", "ses_three_regions.pxt", "specslab2_channeltrons.xml",
		"quantera_depth.pro", "multipak_exporter.txt", "augerscan_u8.spe", "omicron_eis.txt", "khervefitting.xlsx",
	} {
		data := sharedBytes(t, "more-spectra/"+name)
		for part := 1; part < 17; part++ {
			_, err := formats.Parse(name, data[:len(data)*part/17], formats.Options{})
			if !errors.Is(err, formats.ErrTruncated) {
				t.Errorf("%d/17 of %s: %v", part, name, err)
			}
		}
	}
}
