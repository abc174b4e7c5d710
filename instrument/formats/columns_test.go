package formats_test

import (
	"errors"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"

	"example.com/xpscal/instrument"
	"example.com/xpscal/instrument/formats"
	"example.com/xpscal/instrument/table"
)

const plainHeader = "Binding Energy (eV),Counts\n"

var plainRows = rows("%[1]g,%[3]g")

func TestPlainColumnsAsPeopleSaveThem(t *testing.T) {
	commas := func(text string) string { return strings.ReplaceAll(text, ".", ",") }
	for name, text := range map[string]string{
		"clean":              plainHeader + plainRows,
		"semicolons":         "Bindungsenergie [eV];Counts\n" + commas(rows("%.2[1]f;%[3]g")),
		"tabs":               "BE/eV\tCOUNTS\n" + rows("%[1]g\t%[3]g"),
		"spaces":             "# Binding Energy (eV)   Counts\n" + rows("  %[1]g   %[3]g "),
		"spaces with commas": "BE Counts\n" + commas(rows("%.1[1]f %.1[3]f")),
		"quoted commas":      plainHeader + commas(rows(`"%.2[1]f"@"%[3]g"`)),
		"title and gaps":     "Gold foil, 5\" holder\n2026,3\n\n" + plainHeader + ",\n" + rows("%[1]g,%[3]g,\n"),
		"units row":          "B.E.,Intensity\neV,counts\n" + plainRows,
		"counts first":       "Counts,BE\n" + rows("%[3]g,%[1]g"),
		"indented":           ",BE,Counts\n" + rows(",%[1]g,%[3]g"),
		"index column":       "Channel,BE,Counts,Transmission\n" + rows("%[2]g,%[1]g,%[3]g,2.5"),
		"counts and rate":    "BE,CPS,Counts\n" + rows("%[1]g,%[4]g,%[3]g"),
		"both energies":      "BE,KE,Counts\n" + rows("%[1]g,%[2]g,%[3]g"),
		"stated photon":      "Photon energy (eV),1486.6\nE_kin,counts\n" + rows("%[2]g,%[3]g"),
		"comment amid":       plainHeader + edit(plainRows, "84,", "# refilled\n84,"),
		"commented header":   "#BE, counts\n" + rows("%[1]g\t%[3]g"),
		"thousands":          plainHeader + strings.ReplaceAll(rows(`%.1[1]f,"%[3]g"`), `000"`, `,000"`),
		"remark below":       plainHeader + plainRows + "exported on Monday\n",
	} {
		t.Run(name, func(t *testing.T) { holdsSample(t, parse(t, strings.ReplaceAll(text, "@", ","), formats.Options{}), 1) })
	}
}

func TestSeveralSpectraInOneTable(t *testing.T) {
	holdsSample(t, parse(t, plainHeader+plainRows+"\nsecond scan\n"+plainHeader+plainRows, formats.Options{}), 2)
	holdsSample(t, parse(t, "BE,A (counts),B (counts)\n"+rows("%[1]g,%[3]g,%[3]g"), formats.Options{}), 2)

	file := parse(t, "BE,Au,BE,Cu\n85,1,934,5\n84,2,933,6\n,,932,7\n", formats.Options{})
	if gold, copper := file.Regions[0], file.Regions[1]; gold.Name != "Au" || len(gold.BE) != 2 || copper.BE[2] != 932 || copper.Signal[2] != 7 {
		t.Errorf("%+v", file)
	}
}

func TestAnIntensityMayStandLeftOfItsEnergy(t *testing.T) {
	file := parse(t, "Counts,BE,Counts,BE\n1,85,5,934\n2,84,6,933\n", formats.Options{})
	if copper := file.Regions[1]; copper.BE[0] != 934 || copper.Signal[0] != 5 {
		t.Errorf("%+v", file)
	}
}

func TestAPhotonEnergyInATitleIsReadWholeOrAskedFor(t *testing.T) {
	values := "\nKE,Counts\n" + rows("%[2]g,%[3]g")
	for _, title := range []string{"hv=1486.6eV", "Photon energy: 1,486.6 eV", `"hv = 1 486,6 eV"`, `"hv 1.486,6"`, "hv = 1.4866e3", "Pass energy,20,Photon energy,1486.6", "hv,1486.6,hv,1486.6"} {
		t.Run(title, func(t *testing.T) { holdsSample(t, parse(t, title+values, formats.Options{}), 1) })
	}
	for _, title := range []string{"hv = 1486,6 eV", `"hv = 1,487 eV"`, "hv = 10 000 eV", "hv = 1.4866 keV", "HV = 2100", "hv = 1486.6 eV,,hv = 1253.6 eV", "hv,1486.6,hv,1253.6", "hv,1486,6"} {
		t.Run(title, func(t *testing.T) { refuses(t, title+values, "--photon-energy") })
	}
}

func TestDoubtsAboutPlainColumnsAreTold(t *testing.T) {
	for text, want := range map[string]string{
		"BE,A,B\n85,1,\n84,2,6\n83,1,7\n":                            "value on line 3 but none on line 2",
		plainHeader + "85,1\n84.9,2\n84.8,3\n83.8,3\n83.7,1\n":       "from 84.8 to 83.8 at line 5",
		"Corrected binding energy,Counts\n" + plainRows:              "as measured",
		"hv = 1253.6 eV\nKE,Counts\n" + rows("%[2]g,%[3]g"):          "above the photon energy",
		"Uncorrected binding energy,Counts\n" + plainRows:            "",
		plainHeader + "85,1\n84.9,2\n84.7,3\n84.6,3\n84,1\n83.4,1\n": "",
	} {
		file := parse(t, text, formats.Options{})
		if got := strings.Join(append(file.Warnings, file.Regions[0].Warnings...), ""); !strings.Contains(got, want) || want == "" && got != "" {
			t.Errorf("%q gave %q, want %q", text, got, want)
		}
	}
}

func TestPlainColumnsInAWorkbookWithSpareSheets(t *testing.T) {
	book := excelize.NewFile()
	_, err := book.NewSheet("Sheet2")
	err = errors.Join(err, book.SetSheetCol("Sheet1", "B4", &sampleBE), book.SetSheetCol("Sheet1", "C4", &sampleCounts),
		book.SetSheetRow("Sheet1", "B3", &[]string{"Binding Energy (eV)", "Counts"}))
	var data strings.Builder
	if err := errors.Join(err, book.Write(&data)); err != nil {
		t.Fatal(err)
	}
	holdsSample(t, parse(t, data.String(), formats.Options{}), 1)
}

func TestQuestionsAreAskedUntilAFileReads(t *testing.T) {
	text, answers := rows("%[2]g,%[3]g"), []string{"axis=KE", "photon-energy=1486,6 eV"}
	options := formats.Options{Signal: instrument.Counts}
	for _, answer := range answers {
		flag, value, _ := strings.Cut(answer, "=")
		_, err := formats.Parse("f", []byte(text), options)
		if doubt := (*table.Ambiguity)(nil); !errors.As(err, &doubt) || doubt.Flag != flag || !strings.Contains(err.Error(), "--"+flag) {
			t.Fatalf("%v, want a question about %s", err, flag)
		}
		if err := options.Set(flag, value); err != nil {
			t.Fatal(err)
		}
	}
	holdsSample(t, parse(t, text, options), 1)
}

func TestProseDoesNotSettleTheAxis(t *testing.T) {
	for _, title := range []string{"# Kinetic energy turned into binding energy\n", "Kinetic to binding energy,counts\n", "# this should be gold\n", "energy,intensity\n"} {
		refuses(t, title+plainRows, "--axis")
	}
}

func TestBadAnswersChangeNothing(t *testing.T) {
	for _, answer := range []string{"axis=up", "photon-energy=0", "photon-energy=NaN", "photon-energy=1e30", "signal=volts", "seconds-per-channel=-1", "colour=red"} {
		var options formats.Options
		if flag, value, _ := strings.Cut(answer, "="); options.Set(flag, value) == nil || options != (formats.Options{}) {
			t.Errorf("%s gave %+v", answer, options)
		}
	}
}

func TestFallbackPhotonEnergyIsUsedWithAWarning(t *testing.T) {
	text := "KE,Counts\n" + rows("%[2]g,%[3]g")
	file := parse(t, text, formats.Options{FallbackPhotonEnergy: 1486.6})
	holdsSample(t, file, 1)
	says(t, file.Regions[0].Warnings, "nominal 1486.6 eV")
	holdsSample(t, parse(t, text, formats.Options{FallbackPhotonEnergy: 1253.6, PhotonEnergy: 1486.6}), 1)
	if got := parse(t, plainHeader+plainRows, formats.Options{FallbackPhotonEnergy: 1486.6}).Regions[0]; got.PhotonEnergy != 0 || got.Warnings != nil {
		t.Errorf("a binding axis needs no photon energy: %+v", got)
	}
}

func TestAHeadedBindingAxisIsNotConvertedAgain(t *testing.T) {
	file := parse(t, plainHeader+plainRows, formats.Options{Axis: formats.Kinetic, PhotonEnergy: 1486.6})
	holdsSample(t, file, 1)
	says(t, file.Regions[0].Warnings, "--axis kinetic was not used")
}

func TestOnlyCountsAreCalledCounts(t *testing.T) {
	for heading, want := range map[string]instrument.Unit{
		"Counts": instrument.Counts, "Intensity (counts)": instrument.Counts, "cts": instrument.Counts,
		"CPS": instrument.Rate, "Counts / s": instrument.Rate, "Counts per second": instrument.Rate, "Count rate": instrument.Rate, "Counts (1/s)": instrument.Rate, "I（c／s）": instrument.Rate, "I [c/s]": instrument.Rate,
		"Intensity": instrument.Arbitrary, "Counts (a.u.)": instrument.Arbitrary, "Normalised counts": instrument.Arbitrary, "Counts (x10^3)": instrument.Arbitrary,
	} {
		if got := parse(t, "BE,"+heading+"\n"+plainRows, formats.Options{}).Regions[0].Unit; got != want {
			t.Errorf("%s is %s, want %s", heading, got, want)
		}
	}
}

func TestDamagedColumnsGiveNoShortSpectrum(t *testing.T) {
	for text, want := range map[string]string{
		plainHeader + edit(plainRows, "85,1200", "85,"):      "line 2",
		plainHeader + edit(plainRows, "85,1200", "8?,1200"):  "line 2",
		edit(plainRows, "85,1200", "85,x"):                   "line 1",
		plainHeader + edit(plainRows, "44000", ""):           "line 4",
		plainHeader + edit(plainRows, "44000", "44,000"):     "line 4",
		plainHeader + edit(plainRows, "83,1100", "83,#REF!"): "line 6",
		plainHeader + edit(plainRows, "83,1100", "8?,1100"):  "line 6",
		plainHeader + edit(plainRows, "83,1100", "x,1100"):   "line 6",
		plainHeader + plainRows + plainRows:                  "line 7",
	} {
		refuses(t, text, "f, "+want)
	}
	for _, end := range []string{"82.", "82.5,", "82.5,10"} {
		refusesAs(t, formats.ErrTruncated, plainHeader+plainRows+end, "line 7")
	}
	refusesAs(t, formats.ErrTruncated, plainHeader)
	refusesAs(t, formats.ErrTruncated, "")
}

func BenchmarkReadColumns100kRows(b *testing.B) {
	spectrum := instrument.Spectrum{Unit: instrument.Counts}
	for i := range 100_000 {
		spectrum.BE, spectrum.Signal = append(spectrum.BE, float64(i)/100), append(spectrum.Signal, float64(i%977))
	}
	text := written(b, formats.WriteCSV, spectrum)
	b.SetBytes(int64(len(text)))
	b.ReportAllocs()
	for b.Loop() {
		parse(b, text, formats.Options{})
	}
}
