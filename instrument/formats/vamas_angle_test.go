package formats_test

import (
	"testing"

	"example.com/xpscal/instrument"
	"example.com/xpscal/instrument/formats"
	"example.com/xpscal/instrument/instrumenttest"
)

const noAngle = -1

func angleOf(spectrum instrument.Spectrum) float64 {
	if spectrum.EmissionAngle == nil {
		return noAngle
	}
	return *spectrum.EmissionAngle
}

func TestTheEmissionAngleIsRead(t *testing.T) {
	const multiPak = "1|exported from PHI-MultiPak|NORM|REGULAR|1|0"
	for _, test := range []struct {
		header, takeOff, tilt string
		want                  float64
	}{
		{normHeader, "0|0", "0|0", noAngle},
		{normHeader, "1e37|1e37", "1e37|1e37", noAngle},
		{normHeader, "90|0", "0|0", noAngle},
		{normHeader, "60|0", "0|0", 60},
		{normHeader, "1e37|1e37", "-65|0", 65},
		{normHeader, "70|0", "70|0", 70},
		{normHeader, "60|0", "50|0", 10},
		{normHeader, "45|0", "25|180", 70},
		{normHeader, "45|1e37", "25|0", noAngle},
		{multiPak, "45|90", "45|90", 0},
	} {
		block := edit(normBlock, "|0|0|Au|", "|"+test.takeOff+"|Au|", "|2|0|0|0|", "|2|0|"+test.tilt+"|")
		got := parse(t, vamas(test.header, block), formats.Options{}).Regions[0]
		if angleOf(got) != test.want {
			t.Errorf("%+v gives %g", test, angleOf(got))
		}
	}
}

func TestTheEmissionAngleSurvivesWriting(t *testing.T) {
	for _, angle := range []float64{0, 70} {
		scan := instrument.Spectrum{BE: sampleBE, Signal: sampleCounts, EmissionAngle: &angle}
		for _, text := range []string{written(t, formats.WriteVAMAS, scan), written(t, formats.WriteCSV, scan)} {
			if got := angleOf(parse(t, text, formats.Options{}).Regions[0]); got != angle {
				t.Errorf("%g is read as %g from\n%s", angle, got, text)
			}
		}
	}
}

func TestRealFilesGiveNoFalseAngle(t *testing.T) {
	for name := range expectedFiles(t) {
		want := float64(noAngle)
		if name == "vamas/phi_multipak.npl" {
			want = 45
		}
		for _, region := range readReal(t, name).Regions {
			if angleOf(region) != want {
				t.Errorf("%s: %g, want %g", region.Origin, angleOf(region), want)
			}
		}
	}
	tilted, err := formats.Read(instrumenttest.Shared(t, "cases/spectra/tilt70.vms"), formats.Options{})
	if err != nil || angleOf(tilted.Regions[0]) != 70 {
		t.Error(tilted, err)
	}
}
