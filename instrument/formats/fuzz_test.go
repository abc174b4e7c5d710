package formats_test

import (
	"encoding/json"
	"io"
	"slices"
	"strings"
	"testing"

	"example.com/xpscal/instrument"
	"example.com/xpscal/instrument/formats"
)

// fuzz holds any input to what callers rely on: an error that names the file,
// or regions that are finite, printable and can be written again.
func fuzz(f *testing.F, seeds ...string) {
	for _, seed := range seeds {
		f.Add([]byte(seed), false)
	}
	f.Fuzz(func(t *testing.T, data []byte, answered bool) {
		var options formats.Options
		if answered {
			options = formats.Options{Axis: formats.Kinetic, PhotonEnergy: 1253.6, Signal: instrument.Rate, Dwell: 2}
		}
		checkInput(t, data, options)
	})
}

func checkInput(t *testing.T, data []byte, options formats.Options) {
	file, err := formats.Parse("name", data, options)
	if err != nil {
		if text := err.Error(); !strings.HasPrefix(text, "name") || text != instrument.Printable(text) {
			t.Fatalf("%q", text)
		}
		return
	}
	for _, region := range file.Regions {
		checkRegion(t, region, file.Warnings)
	}
}

func checkRegion(t *testing.T, region instrument.Spectrum, warnings []string) {
	if _, err := json.Marshal(region); err != nil || region.Unit == "" {
		t.Fatalf("%v: %+v", err, region)
	}
	for _, text := range slices.Concat(warnings, region.Warnings, []string{region.Name, region.Sample, region.Correction}) {
		if text != instrument.Printable(text) {
			t.Fatalf("%q", text)
		}
	}
	if region.BE == nil {
		says(t, region.Warnings[:1], "no binding energy")
	} else if err := formats.WriteVAMAS(io.Discard, formats.Header{}, []instrument.Spectrum{region}); err != nil {
		t.Fatal(err)
	}
}

func FuzzVAMAS(f *testing.F) {
	uneven := instrument.Spectrum{BE: []float64{1, 2, 4}, Signal: []float64{5, 6, 7}, Correction: "δ", Warnings: []string{"w"}}
	fuzz(f, samples()[formats.VAMAS], written(f, formats.WriteVAMAS, uneven), vamas(normHeader, edit(normBlock, "|0|XPS", "|1|Calib M = 1 A = 2 BE ADD|XPS")))
}

func FuzzSpecs(f *testing.F) {
	fuzz(f, samples()[formats.SpecsXY], specsHead+specsRegion+specsOperation+specsRegion)
}
func FuzzScienta(f *testing.F)  { fuzz(f, samples()[formats.Scienta]) }
func FuzzPHI(f *testing.F)      { fuzz(f, samples()[formats.PHI], phiProfile("u8")) }
func FuzzAvantage(f *testing.F) { fuzz(f, samples()[formats.Avantage]) }

func FuzzCasaAndKratos(f *testing.F) {
	fuzz(f, casaBlock, "B.E.\tAu:CPS\n"+rows("%[1]g\t%[4]g"), "KE_a\tBE_a\tCPS_a\n"+rows("%[2]g\t%[1]g\t%[4]g"), samples()[formats.KratosASCII])
}

func FuzzColumns(f *testing.F) {
	fuzz(f, samples()[formats.Columns], plainHeader+plainRows, longRows("%[1]d,%[2]g,%[4]g,%[3]g,%[5]g"),
		"# BE (eV) Counts / s\n1,5 2\n2,5 3\n", "hv = 1,486.6 eV\nPass energy,20\nCounts,KE,Counts,KE\n1,2,3,4\n2,3,4,5\n", "BE;Au;KE;Cu\n85;1;934;5\n;;932;7",
		"Axis,Energy,Elements=,2\nBinding Energy (E)\neV,,Counts / s\n2,,5\n1,,6\n",
		written(f, formats.WriteCSV, instrument.Spectrum{Name: "a", BE: sampleBE, Signal: sampleCounts, Correction: "c"}))
}
