package formats_test

import (
	"testing"

	"example.com/xpscal/instrument/formats"
	"example.com/xpscal/instrument/instrumenttest"
)

func TestRealExportsGiveTheirTransmission(t *testing.T) {
	for name, first := range map[string]float64{
		"specs_xy/specslab2_be_transmission.xy": 2.441281,
		"kratos_ascii/kratos_survey.txt":        5.764027,
	} {
		got, err := formats.LoadOne(instrumenttest.Shared(t, "spectra/"+name)+"#1", formats.Options{})
		if err != nil || len(got.Transmission) != len(got.Signal) || got.Transmission[0] != first {
			t.Errorf("%s: %d values for %d channels, %v", name, len(got.Transmission), len(got.Signal), err)
		}
	}
}
