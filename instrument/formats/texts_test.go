package formats_test

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/xuri/excelize/v2"

	"example.com/xpscal/instrument"
	"example.com/xpscal/instrument/formats"
	"example.com/xpscal/instrument/instrumenttest"
)

var eisRegion = "Region\tEnabled\tDataFlag\tStart\tEnd\tStep\tSweeps\tDwell\tMode\tCAE/CRR\tNotes\tSweeps-Acquired\n" +
	"1\ttrue\tOriginal\t85\t83\t-0.5\t9\t0.25\tCAE\t20\tAu 4f\t2\n" +
	"Layer\tEnabled\tDataFlag\tNotes\tFormula\n1\tTrue\t\tCh(1)\t\nEnergy\tCounts\n" + rows("%[1]g\t%[3]g")

var eisLayer = "Layer\tEnabled\tDataFlag\n2\tFalse\t\nEnergy\tCounts\n" + rows("%[1]g\t%[4]g")

const augerScanSummary = "Cycles 2; Regions 2; Anode Al; Photon Energy 1486.6; XPS;\nAu 4f\tAu 4f\t\n47.5\t22.5\t\n"

var augerScanRegion = "Element Au 4f; Region 1 of 2; Depth Cycle 1 of 1; Time Per Step 250; Sweeps 2; Anode Al; " +
	"Photon Energy 1486.6; XPS;\n" + rows("%[1]g\t%[3]g") + "\n"

var multiPakProfile = "//Multipak Exporter  1.2.5\nXraySource:Al 1486.6 mono\n" +
	"SpectralRegDef:1 1 Au4f 79 5 -0.5 85 83 85 83 0.5 20 AREA\n\n" +
	"//Area Comment,RegionNo,AtomicName,Cycle,XLabel,YLabel,DataCount\n" +
	"\n1\nAu4f\n2\nBinding Energy(eV),reverse\nIntensity(c/s)\n5\n" + rows("%[1]g,%[4]g,%[4]g") +
	"\n//Area Comment,AtomicName,XLabel,YLabel,DataCount\n\nAu4f\nSputter Time(min)\nIntensity\n2\n0,7\n1,8\n"

// specsXML has one region of two scans, each with the same counts.
func specsXML(points, margin int, counts string, shifts ...float64) string {
	var detectors string
	for _, shift := range shifts {
		detectors += fmt.Sprintf(`<struct><double name="shift">%g</double></struct>`, shift)
	}
	scan := `<struct type_name="ScanData"><sequence name="counts"><ulong>` + counts + `</ulong></sequence></struct>`
	return fmt.Sprintf(`<?xml version="1.0"?>
<!-- CORBA XML document created by XMLSerializer2 1.6 -->
<any><struct type_name="RegionGroup"><string name="name">foil</string><sequence name="regions">
<struct type_name="RegionData"><string name="name">Au 4f</string><struct name="region">
<struct name="scan_mode"><string name="name">FixedAnalyzerTransmission</string></struct>
<ulong name="num_scans">9</ulong><ulong name="values_per_curve">%d</ulong><double name="dwell_time">0.25</double>
<double name="scan_delta">0.5</double><double name="excitation_energy">1486.6</double>
<double name="kinetic_energy">1401.6</double><double name="pass_energy">20</double></struct>
<ulong name="mcd_head">%d</ulong><ulong name="mcd_tail">%[2]d</ulong>
<struct name="analyzer_info"><sequence name="detectors">%s</sequence></struct>
<sequence name="cycles"><struct><ulong name="time">1772616030</ulong>
<sequence name="scans">%s%[4]s</sequence></struct></sequence>
</struct></sequence></struct></any>
`, points, margin, detectors, scan)
}

var oneChanneltron = specsXML(5, 0, "600 10500 22000\n9500 550", 0)

func TestMakersTextsGiveTheSameSpectrum(t *testing.T) {
	for format, test := range map[formats.Format]struct {
		text    string
		regions int
	}{
		formats.OmicronEIS:   {eisRegion + eisLayer + eisRegion, 2},
		formats.AugerScan:    {augerScanSummary + augerScanRegion + augerScanRegion, 2},
		formats.MultiPakText: {multiPakProfile, 2},
		formats.SpecsXML:     {oneChanneltron, 1},
	} {
		for _, end := range []string{"\n", "\r\n", "\r"} {
			file := parse(t, strings.ReplaceAll(test.text, "\n", end), formats.Options{})
			holdsSample(t, file, test.regions)
			if got := file.Regions[0]; file.Format != format || got.Dwell != 0.5 || got.Warnings != nil {
				t.Errorf("%s is read as %s: %+v", format, file.Format, got)
			}
		}
	}
}

func upTo(text, mark string) string {
	before, _, _ := strings.Cut(text, mark)
	return before
}

func TestMakersTextsThatAreCutOrDamaged(t *testing.T) {
	for _, text := range []string{
		strings.TrimSuffix(eisRegion, "83\t1100\n"),
		eisRegion + upTo(eisRegion, "Layer"),
		augerScanSummary + augerScanRegion,
		upTo(multiPakProfile, "83,2200"),
		oneChanneltron[:len(oneChanneltron)-4],
	} {
		refusesAs(t, formats.ErrTruncated, text)
	}
	for _, text := range []string{eisRegion, augerScanRegion, oneChanneltron, multiPakProfile} {
		damaged := strings.NewReplacer("44000", "4x", "88000", "4x", "22000", "4x").Replace(text)
		refuses(t, damaged, `"4x"`)
	}
	refuses(t, specsXML(4, 0, "1 2 3 4 5", 0), "more than the 4 values")
	refuses(t, specsXML(2_000_000_000, 0, "1", 0), "number of points")
	refuses(t, edit(oneChanneltron, "FixedAnalyzerTransmission", "FixedEnergies"), "FixedEnergies")
}

func TestAugerElectronsHaveNoBindingEnergy(t *testing.T) {
	got := parse(t, edit(augerScanRegion, "XPS;", "AES;"), formats.Options{}).Regions[0]
	if got.BE != nil {
		t.Errorf("%+v", got)
	}
}

func TestEISTextMayBeSaidToBeKinetic(t *testing.T) {
	text := edit(eisRegion, rows("%[1]g\t%[3]g"), rows("%[2]g\t%[3]g"))
	holdsSample(t, parse(t, text, formats.Options{Axis: formats.Kinetic, PhotonEnergy: 1486.6}), 1)
}

// Each channeltron sees the analyser's energy plus its shift times the pass energy.
func TestChanneltronsAreAlignedWithoutMovingThePeak(t *testing.T) {
	const points, margin, centre = 41, 5, 1411.7
	shifts := []float64{-0.08, 0.007, 0.093}
	var counts strings.Builder
	for row := -margin; row < points+margin; row++ {
		for _, shift := range shifts {
			away := 1401.6 + 0.5*float64(row) + 20*shift - centre
			fmt.Fprintf(&counts, "%.0f ", 1e6*math.Exp(-away*away/2))
		}
	}
	got := parse(t, specsXML(points, margin, counts.String(), shifts...), formats.Options{}).Regions[0]
	var area, moment, spread float64
	for i, count := range got.Signal {
		away := got.BE[i] - (1486.6 - centre)
		area += count
		moment += count * away
		spread += count * away * away
	}
	instrumenttest.Near(t, "offset of the centroid", moment/area, 0, 1e-4)
	instrumenttest.Near(t, "standard deviation", math.Sqrt(spread/area), 1, 0.04)
}

const specsOperation = "\n# Operation: Fit\n# Parameter: \"X Offset\" = 0\n\n# Result:\n# Result Name: Background\n" +
	"# Curve: 0\n# Values/Curve: 2\n#\n1401.6  5\n1402.1  6\n\n"

func TestProdigysOperationsAreSkipped(t *testing.T) {
	_, nextCycle, _ := strings.Cut(specsRegion, "\n\n")
	file := parse(t, specsHead+specsRegion+specsOperation+nextCycle+specsRegion+specsOperation, formats.Options{})
	holdsSample(t, file, 3)
	says(t, file.Warnings, "fitted curves")
}

func TestSpecsDatesKeepTheirZone(t *testing.T) {
	want := time.Date(2026, 3, 4, 9, 20, 30, 0, time.UTC)
	for _, clock := range []string{
		"10:20:30 UTC+1", "07:20:30 UTC-2", "19:20:30 UTC+10",
		"14:50:30 UTC+5:30", "05:50:30 UTC-0330", "10:20:30 UTC+01:00",
	} {
		got := parse(t, specsHead+edit(specsRegion, "09:20:30 UTC", clock), formats.Options{}).Regions[0]
		if !got.Acquired.Equal(want) {
			t.Errorf("%s is %v", clock, got.Acquired)
		}
	}
}

func TestAFalsePhotonEnergyCanBeOverruled(t *testing.T) {
	given := formats.Options{PhotonEnergy: 1486.6}
	for _, stated := range []string{"3.1E-317", "0", "21.2", "1253.6", "1500"} {
		text := "[Info]\nNumber of Regions=1\n" + edit(scientaRegion(1), "=1486.6", "="+stated)
		holdsSample(t, parse(t, text, given), 1)
	}
	text := "[Info]\nNumber of Regions=1\n" + edit(scientaRegion(1), "=1486.6", "=3.1E-317")
	says(t, parse(t, text, formats.Options{}).Regions[0].Warnings, "no photon energy")
	holdsSample(t, parse(t, vamas(normHeader, edit(normBlock, "1486.6", "21.2")), given), 1)
	holdsSample(t, parse(t, vamas(normHeader, normBlock), formats.Options{PhotonEnergy: 1500}), 1)
}

// longRows prints 20 rows. The format picks from 1 an index, 2 and 3 two energy
// scales, 4 a peak and 5 a straight background.
func longRows(format string) string {
	var text strings.Builder
	for i := range 20 {
		step := float64(i)
		peak := 1000 - (step-9)*(step-9)
		fmt.Fprintf(&text, format+"\n", i, 85-step/4, 935-step/2, peak, 900+0.73219*step)
	}
	return text.String()
}

func TestEachSpectrumGetsItsOwnAxis(t *testing.T) {
	pairs := longRows("%[2]g,%[4]g,%[3]g,%[4]g")
	indexed := longRows("%[1]d,%[2]g,%[4]g")
	for text, want := range map[string][]float64{
		"B.E.,Counts,B.E. 2,Counts\n" + pairs: {85, 935},
		"BE,Au,BE.1,Cu\n" + pairs:             {85, 935},
		"BE_Au,Au,BE_Cu,Cu\n" + pairs:         {85, 935},
		"Energy 1,Au,Energy 2,Cu\n" + pairs:   {85, 935},
		"BE,Au,,Cu\n" + pairs:                 {85, 935},
		"gold,,copper,\n" + pairs:             {85, 935},
		longRows("%[2]g,%[4]g,%[5]g,%[4]g"):   {85, 900},
		pairs:                                 {85, 935},
		",BE,Counts\n" + indexed:              {85},
		"Unnamed: 0,BE,Counts\n" + indexed:    {85},
		indexed:                               {85},
		longRows("%[1]d,%[4]g"):               {0},
		"BE,Counts,line,BE-3\n" + longRows("%[2]g,%[4]g,%[5]g,%[4]g"):                                     {85, 85, 85},
		"BE,Pass energy,Counts\n" + longRows("%[2]g,20,%[4]g"):                                            {85},
		"BE,Counts,,Area\n" + edit(longRows("%[2]g,%[4]g"), "\n", ",,512\n"):                              {85},
		"Area1\n\nAu4f\n1\n" + longRows("%[2]g,%[4]g") + "\nArea1\n\nCu2p\n1\n" + longRows("%[3]g,%[4]g"): {85, 935},
	} {
		file, err := formats.Parse("f", []byte(text), formats.Options{Axis: formats.Binding})
		var got []float64
		for _, region := range file.Regions {
			got = append(got, region.BE[0])
		}
		if !slices.Equal(got, want) || file.Regions[0].Signal[9] != 1000 {
			t.Errorf("%.60q gives axes from %v, want %v: %v", text, got, want, err)
		}
	}
}

func TestASpectrumWhoseEnergiesAreDamagedBorrowsNoOthers(t *testing.T) {
	pairs := "BE,Au,BE 2,Cu\n" + longRows("%[2]g,%[4]g,%[3]g,%[4]g")
	refuses(t, edit(pairs, "85,", ","), "line 2", "empty")
	refuses(t, edit(pairs, "935,", "n/a,"), "line 2", "n/a")
	refuses(t, ",BE,Counts\n"+edit(longRows("%[1]d,%[2]g,%[4]g"), "85,", "NaN,"), "line 2", "NaN")
	refuses(t, ",BE\n"+longRows("%[1]d,%[2]g"), "no column holds an intensity")
}

func TestAnAxisThatIsStatedIsNotAskedFor(t *testing.T) {
	for _, title := range []string{"# Energy axis: Binding Energy\n", "Energy Scale=BE\n", "Binding Energy (eV)\n"} {
		if got := parse(t, title+plainRows, formats.Options{}).Regions[0]; !slices.Equal(got.BE, sampleBE) {
			t.Errorf("%q gives %+v", title, got)
		}
	}
	refuses(t, "# x axis: binding\n# x axis: kinetic\n"+plainRows, "--axis")
}

func TestNegativeBindingEnergiesAreQueried(t *testing.T) {
	text := plainHeader + rows("-%[1]g,%[3]g")
	refuses(t, text, "-85 to -83", "--axis negative-binding")
	turned := formats.Options{Axis: formats.NegativeBinding}
	holdsSample(t, parse(t, text+plainHeader+plainRows, turned), 2)
	says(t, parse(t, text, formats.Options{Axis: formats.Binding}).Regions[0].Warnings, "negative-binding")
	if got := parse(t, plainHeader+"-3,1\n-2,5\n-1,2\n", formats.Options{}).Regions[0]; got.BE[0] != -3 {
		t.Errorf("a scan past the Fermi level: %+v", got)
	}
}

func TestOnlyAWholeLastRowMayBeWrittenTwice(t *testing.T) {
	holdsSample(t, parse(t, plainHeader+plainRows+"83,1100\n", formats.Options{}), 1)
	refuses(t, plainHeader+plainRows+"83,1200\n", "repeats")
}

func workbook(tb testing.TB, rows ...[]any) string {
	book := excelize.NewFile()
	var err error
	for i, row := range rows {
		err = errors.Join(err, book.SetSheetRow("Sheet1", fmt.Sprint("A", i+1), &row))
	}
	var data strings.Builder
	if err := errors.Join(err, book.Write(&data)); err != nil {
		tb.Fatal(err)
	}
	return data.String()
}

func TestKherveFittingGivesItsRawData(t *testing.T) {
	sheet := [][]any{{"BE", "Corrected Data", "Raw Data", "Transmission", nil, "BE", "Calculated Fit"}}
	for i, energy := range sampleBE {
		sheet = append(sheet, []any{energy, 1.5, sampleCounts[i], 2, nil, energy, "0.3:3.5"})
	}
	holdsSample(t, parse(t, workbook(t, sheet...), formats.Options{Signal: instrument.Counts}), 1)
}

func TestAvantageGridsOnOneSheetKeepTheirOwnAxes(t *testing.T) {
	const heading = "Binding Energy (E)"
	file := parse(t, workbook(t,
		[]any{heading, nil, nil, "Backgnd.", heading},
		[]any{"eV", nil, "Counts / s", "Counts / s", "eV", nil, "Counts / s"},
		[]any{85, nil, 1, 1, 934, nil, 5}, []any{84, nil, 2, 1, 933, nil, 6}, nil,
		[]any{heading}, []any{"eV", nil, "Counts / s"}, []any{369, nil, 3}, []any{368, nil, 4},
	), formats.Options{})
	var got []float64
	for _, region := range file.Regions {
		got = append(got, region.BE[0], region.Signal[0])
	}
	if !slices.Equal(got, []float64{85, 1, 934, 5, 369, 3}) {
		t.Errorf("first energies and values: %v", got)
	}
}

func FuzzSpecsXML(f *testing.F)  { fuzz(f, oneChanneltron, specsXML(1, 1, "1 2 3 4 5 6", -0.01, 0.01)) }
func FuzzEIS(f *testing.F)       { fuzz(f, eisRegion+eisLayer) }
func FuzzAugerScan(f *testing.F) { fuzz(f, augerScanSummary+augerScanRegion+augerScanRegion) }
func FuzzMultiPak(f *testing.F)  { fuzz(f, multiPakProfile) }
