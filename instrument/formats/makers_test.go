package formats_test

import (
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"

	"example.com/xpscal/instrument"
	"example.com/xpscal/instrument/formats"
)

func TestSpecsSeparateScansEachHaveOneDwell(t *testing.T) {
	text := specsHead + edit(specsRegion, "Dwell Time: 0.25", "Dwell Time: 0.5", "Curve: 0\n", "Curve: 0, Scan: 0\n") +
		"\n# Cycle: 0, Curve: 0, Scan: 1\n# ColumnLabels: energy counts/s\n" + rows("%[2]g %[4]g")
	file := parse(t, text, formats.Options{})
	holdsSample(t, file, 2)
	says(t, []string{file.Regions[1].Sample}, "foil", "scan 1")
	says(t, file.Regions[0].Warnings, "one sweep of several")
}

func TestSpecsCountsAreUnknownWhenLabelAndSettingDisagree(t *testing.T) {
	for _, setting := range []string{"# Counts Per Second: no\n", "# Count Rate: Counts\n"} {
		got := parse(t, specsHead+setting+specsRegion, formats.Options{}).Regions[0]
		if says(t, got.Warnings, "--signal"); got.Unit != instrument.Arbitrary {
			t.Errorf("%+v", got)
		}
		holdsSample(t, parse(t, specsHead+setting+specsRegion, formats.Options{Signal: instrument.Rate}), 1)
	}
}

func TestAvantageBindingAxisIsNotConvertedAgain(t *testing.T) {
	head := edit(avantageHead, "1401.600000,  0.5", "85.000000,  -0.5", "'Energy'", "'Binding Energy'")
	holdsSample(t, parse(t, head+avantageData, formats.Options{}), 1)
}

func TestCasaTextInItsOtherForms(t *testing.T) {
	const settings = "Characteristic Energy eV\t1.486600e+003\tAcquisition Time s\t5.000000e-001\n"
	for name, text := range map[string]string{
		"named columns":     "foil.vms\n\n" + settings + "KE_Au 4f\tBE_Au 4f\tCPS_Au 4f\tPeak A\tBackground_Au 4f\n" + rows("%[2]e\t%[1]e\t%[4]e\t9\t7"),
		"no kinetic":        "Cycle 1:foil:Au 4f\n\t" + settings + "B.E.\tCPS\tPeak A\n" + rows("%[1]e\t%[4]e\t9"),
		"no binding":        "Cycle 1:foil:Au 4f\n\t" + settings + "K.E.\tCounts\n" + rows("%[2]e\t%[3]e"),
		"commas and quotes": strings.ReplaceAll(edit(casaBlock, "Cycle 1:foil:Au 4f", `"Cycle 1:foil:Au 4f"`), "\t", ","),
		"pasted":            strings.ReplaceAll(casaBlock, " ", "\u00a0"),
	} {
		t.Run(name, func(t *testing.T) {
			file := parse(t, text, formats.Options{})
			if holdsSample(t, file, 1); file.Regions[0].PhotonEnergy != 1486.6 {
				t.Errorf("%+v", file)
			}
		})
	}
}

func TestSpecsSkipsTablesThatAreNoSpectra(t *testing.T) {
	text := specsHead + specsRegion + "# External Channel Data Cycle: 0, Temperature\n# ColumnLabels: energy Temperature\n" + rows("%[2]g 300") +
		edit(specsRegion, "energy counts/s", "index counts/s") + "# Region: not run\n" + edit(specsRegion, "counts/s", "counts", rows("%[2]g  %[4]g  3.5"), rows("%[2]g %[3]g"))
	file := parse(t, text, formats.Options{})
	holdsSample(t, file, 2)
	says(t, file.Warnings, "energy Temperature", "index counts/s", "not run")
}

func TestSpecsBindingAxisIsNotConvertedAgain(t *testing.T) {
	region := edit(specsRegion, rows("%[2]g  %[4]g  3.5"), rows("%[1]g %[4]g"))
	for _, setting := range []string{"Energy Axis: Binding Energy", "Kinetic Energy Axis: no"} {
		holdsSample(t, parse(t, edit(specsHead, "Energy Axis: Kinetic Energy", setting)+region, formats.Options{}), 1)
	}
}

func TestALostRowIsRefused(t *testing.T) {
	refuses(t, specsHead+edit(specsRegion, "1402.6  88000  3.5\n", "")+specsRegion, "line", "4 points")
	refuses(t, edit(samples()[formats.Scienta], " 1.40260000E+03  4.40000000E+04\n", ""), "line", "4 points")
	refuses(t, edit(samples()[formats.Avantage], "21000.000000,", ""), "line", "LIST@ 3")
}

func TestScientaSlicesAreSummed(t *testing.T) {
	var slices string
	for line := range strings.Lines(rows("%[2]g %[3]g")) {
		slices += strings.TrimSpace(line) + " 100 -100\n"
	}
	region := edit(scientaRegion(1), "size=5", "size=5\nDimension 2 size=3\nDimension 3 size=2", "[Data 1]", "[Data 1:1]", rows(" %.8[2]E  %.8[3]E"), slices)
	text := "[Info]\nNumber of Regions=0001\n" + region
	holdsSample(t, parse(t, text+"[Data 1:2]\n"+slices, formats.Options{}), 2)
	refusesAs(t, formats.ErrTruncated, text, "region 1")
}

func TestAvantageProfileGivesARegionForEachLevel(t *testing.T) {
	head := edit(avantageHead, "4,  1\n", "4,  1\n    1=  0,  1,  1\n")
	level := "$AXISVALUE= DATAXIS=1 SPACEAXIS=1 LABEL='Etch Time' POINT=1 VALUE=30.000000;\n" + edit(avantageData, "*", "*,1")
	file := parse(t, head+avantageData+level, formats.Options{})
	holdsSample(t, file, 2)
	says(t, []string{file.Regions[1].Sample}, "Etch Time 30")
	refusesAs(t, formats.ErrTruncated, head+avantageData, "1 of 2")

	unfinished := parse(t, head+avantageData+edit(level, "1100.000000", "#empty#"), formats.Options{}).Regions[1]
	if says(t, unfinished.Warnings, "never measured"); unfinished.BE != nil {
		t.Error("a region with a missing channel can be used")
	}
}

func TestPHIDamageIsRefused(t *testing.T) {
	refuses(t, edit(phiSample(), "\x01\x00\x00\x00\x02", "\x01\x00\x00\x00\x04"), "byte", "4 traces for 2 regions")
	refuses(t, edit(phiSample(), "f4\x00", "i4\x00"), "byte", `"i4"`)
	refuses(t, strings.ReplaceAll(phiSample(), "79 5", "79 4"), "byte", "5 points")
	refuses(t, phiSample()[:len(phiSample())-2]+"\xff\x7f", "point 5", "NaN")
}

func TestCasaTextWithAShiftedColumnUsesKineticEnergy(t *testing.T) {
	shifted := strings.NewReplacer("\t8.5", "\t8.7", "\t8.4", "\t8.6", "\t8.3", "\t8.5").Replace(casaBlock)
	file := parse(t, shifted, formats.Options{})
	holdsSample(t, file, 1)
	says(t, file.Regions[0].Warnings, "+2.000 eV")
}

func TestCasaBlocksSideBySideKeepTheirOwnSettings(t *testing.T) {
	text := "Au,,,,,,Au with Mg\n,Characteristic Energy eV,1486.6,Acquisition Time s,0.5,,,Characteristic Energy eV,1253.6,Acquisition Time s,2\n" +
		"K.E.,Counts,,B.E.,CPS,,K.E.,Counts,,B.E.,CPS\n1402.6,5,,84,10,,1169.6,8,,84,4\n1403.6,6,,83,12,,1170.6,2,,83,1\n,,,,,,1171.6,2,,82,1\n"
	file := parse(t, text, formats.Options{})
	if al, mg := file.Regions[0], file.Regions[1]; len(al.BE) != 2 || al.Dwell != 0.5 || mg.Name != "Au with Mg" || mg.BE[2] != 82 || mg.Dwell != 2 || len(mg.Warnings) != 1 {
		t.Errorf("%+v", file)
	}
}

func TestCasaTextCutInABlock(t *testing.T) {
	for _, end := range []string{"Position", "CPS\tA\n", "1.402600e+03\t4.4"} {
		refusesAs(t, formats.ErrTruncated, casaBlock+casaBlock[:strings.Index(casaBlock, end)+len(end)], "line")
	}
}

// avantageWorkbook has a spectrum with a fitted curve, and a table of peaks.
func avantageWorkbook(tb testing.TB, declared int) string {
	tb.Helper()
	book := excelize.NewFile()
	_ = book.SetSheetName("Sheet1", "Au4f Scan")
	_, _ = book.NewSheet("Peak Table")
	set := func(sheet string, row int, cells ...any) {
		address, _ := excelize.CoordinatesToCellName(1, row)
		if err := book.SetSheetRow(sheet, address, &cells); err != nil {
			tb.Fatal(err)
		}
	}
	set("Au4f Scan", 7, "Axis", "Energy", "Elements=", declared)
	set("Au4f Scan", 15, "Binding Energy (E)", nil, nil, nil, "Backgnd.")
	set("Au4f Scan", 16, "eV", nil, "Counts / s", nil, "Counts / s")
	for i, be := range sampleBE {
		set("Au4f Scan", 17+i, be, nil, 2*sampleCounts[i], nil, 2000)
	}
	set("Peak Table", 1, "Peak BE", "FWHM eV")
	set("Peak Table", 2, 84.0, 0.8)
	data, err := book.WriteToBuffer()
	if err != nil {
		tb.Fatal(err)
	}
	return data.String()
}

func TestAvantageWorkbook(t *testing.T) {
	book := avantageWorkbook(t, 5)
	file := parse(t, book, formats.Options{})
	if got := file.Regions[0]; file.Format != formats.AvantageXLSX || got.Name != "Au4f Scan" || got.Unit != instrument.Rate {
		t.Errorf("%+v", file)
	}
	says(t, file.Warnings, "Peak Table")
	holdsSample(t, parse(t, book, formats.Options{Dwell: 0.5}), 1)
	refuses(t, avantageWorkbook(t, 6), `sheet "Au4f Scan", row 7`, "declares 6")
	refusesAs(t, formats.ErrTruncated, book[:len(book)-30])
}
