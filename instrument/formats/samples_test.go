package formats_test

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"example.com/xpscal/instrument"
	"example.com/xpscal/instrument/formats"
)

// Every sample holds the same made-up Au 4f7/2 peak, taken with 1486.6 eV at
// 0.25 s a channel and two sweeps.
var (
	sampleBE     = []float64{85, 84.5, 84, 83.5, 83}
	sampleCounts = []float64{1200, 21000, 44000, 19000, 1100}
)

// rows prints a line for each channel. The format picks from 1 BE, 2 KE,
// 3 counts and 4 counts per second.
func rows(format string) string {
	var text strings.Builder
	for i, be := range sampleBE {
		fmt.Fprintf(&text, format+"\n", be, math.Round((1486.6-be)*100)/100, sampleCounts[i], sampleCounts[i]*2)
	}
	return text.String()
}

// vamas makes a file from items written with | for each line end.
func vamas(header string, blocks ...string) string {
	text := fmt.Sprintf("VAMAS Surface Chemical Analysis Standard Data Transfer Format 1988 May 4|lab|model|op|run|%s|0|0|0|0|%d|%send of experiment|", header, len(blocks), strings.Join(blocks, ""))
	return strings.ReplaceAll(strings.ReplaceAll(text, "\n", "|"), "|", "\r\n")
}

const normHeader = "0|NORM|REGULAR|1|0"

var normBlock = "Au 4f|foil|2026|3|4|10|20|30|1|0|XPS|Al|1486.6|100|1|1|54|0|FAT|20|1|4.5|0|1|1|0|0|Au|4f|-1|" +
	"kinetic energy|eV|1401.6|0.5|1|counts|d|pulse counting|0.25|2|0|0|0|0|0|5|1100|44000|" + rows("%[3]g")

// edit replaces each old text, which must be there, with the new one after it.
func edit(text string, oldNew ...string) string {
	for pair := range slices.Chunk(oldNew, 2) {
		if !strings.Contains(text, pair[0]) {
			panic("the sample has no " + pair[0])
		}
		text = strings.Replace(text, pair[0], pair[1], 1)
	}
	return text
}

const specsHead = "# Created by: SpecsLab Prodigy, Version 4\n#   Energy Axis: Kinetic Energy\n#   External Channel Data: yes\n# Group: foil\n"

var specsRegion = `# Region: Au 4f
# Acquisition Date: 03/04/26 09:20:30 UTC
# Scan Mode: FixedAnalyzerTransmission
# Values/Curve: 5
# Dwell Time: 0.25
# Excitation Energy: 1486.6
# Pass Energy: 20
# Eff. Workfunction: 4.5

# Cycle: 0
# Number of Scans: 2
# Cycle: 0, Curve: 0
# ColumnLabels: energy counts/s transmission
#
` + rows("%[2]g  %[4]g  3.5")

func scientaRegion(n int) string {
	return strings.ReplaceAll(`[Region @]
Region Name=Au 4f
Dimension 1 name=Kinetic Energy [eV]
Dimension 1 size=5

[Info @]
Pass Energy=20
Number of Sweeps=2
Excitation Energy=1486.6
Step Time=250
Date=2026-03-04
Time=10:20:30
DetectorMode=Pulse Counting

[Data @]
`, "@", fmt.Sprint(n)) + rows(" %.8[2]E  %.8[3]E")
}

const avantageHead = `;=====
;Dump of DataSpace 'Au4f.VGD'
$FORMAT=4
$PROPERTIES=SUM
DS_EXT_SUPROPID_TITLE : VT_BSTR = 'Au 4f'
DS_EXT_SUPROPID_COMMENTS : VT_BSTR = 'sputtered,
0= no carbon'
$PROPERTIES=STD
DS_GEPROPID_VALUE_LABEL : VT_BSTR = 'Counts'
DS_SOPROPID_ENERGY : VT_R4 = 1486.599976
DS_ANPROPID_PASS : VT_R4 = 20.000000
DS_ANPROPID_WORK_FTN : VT_R4 = 4.500000
DS_ACPROPID_ACQ_TIME : VT_R4 = 0.250000
DS_ACPROPID_PERIODS : VT_I4 = 2
DS_ACPROPID_START_TIME : VT_DATE = 4/3/2026   09:20:30
$DATAAXES=1,#empty#
    0=  0,  4,  1
$SPACEAXES=1
    0=  1401.600000,  0.500000,  5,  ENERGY,  LINEAR,  'E',  'eV',  'Energy'
`

const avantageData = "$DATA=*\nLIST@  0=  1200.000000,  21000.000000,  44000.000000,  19000.000000\nLIST@  4=  1100.000000\n"

var casaBlock = "Cycle 1:foil:Au 4f\n\tCharacteristic Energy eV\t1.486600e+003\tAcquisition Time s\t5.000000e-001\n" +
	"Name\t\tA\tB\nPosition\t\t84.0\t84.3\nK.E.\tCounts\tA\t\tB.E.\tCPS\tA\n" + rows("%[2]e\t%[3]e\t7\t\t%[1]e\t%[4]e\t14")

// phiSample has two regions, one of each number type, with a gap between them.
func phiSample() string {
	var table, values bytes.Buffer
	put := func(to *bytes.Buffer, words ...uint32) { _ = binary.Write(to, binary.LittleEndian, words) }
	put(&table, 1, 2, 192, 16)
	for i, size := range []uint32{4, 8} {
		header := make([]byte, 96)
		copy(header[56:], "c/s")
		copy(header[72:], fmt.Sprint("f", size))
		for at, word := range map[int]uint32{0: uint32(i + 1), 20: 5, 76: 5 * size, 80: uint32(208 + values.Len())} {
			binary.LittleEndian.PutUint32(header[at:], word)
		}
		table.Write(header)
		for _, count := range sampleCounts {
			if size == 4 {
				put(&values, math.Float32bits(float32(2*count)))
			} else {
				values.Write(binary.LittleEndian.AppendUint64(nil, math.Float64bits(2*count)))
			}
		}
		values.Write(make([]byte, 8-size))
	}
	definition := " 1 Au4f 79 5 -0.5000 85.0 82.9 85.0 83.0 0.500000 20.00 AREA\r\n"
	return "SOFH\r\nTechnique: XPS\r\nFileType:  SPECTRUM\r\nAcqFileDate: 2026 3 4\r\nXraySource: Al 1486.6 mono\r\nAnalyserWorkFcn: 4.500 eV\r\n" +
		"SpectralRegDefFull: 9" + definition + "SpectralRegDef: 1" + definition + "SpectralRegDef: 2" + definition + "EOFH\r\n" + table.String() + values.String()
}

func samples() map[formats.Format]string {
	return map[formats.Format]string{
		formats.VAMAS:    vamas(normHeader, normBlock, normBlock),
		formats.SpecsXY:  specsHead + specsRegion,
		formats.Scienta:  "[Info]\nNumber of Regions=0002\n\n" + scientaRegion(1) + "\n" + scientaRegion(2),
		formats.PHI:      phiSample(),
		formats.Avantage: avantageHead + avantageData,
		formats.CasaText: casaBlock + casaBlock,
		formats.KratosASCII: "Spectra ASCII data for data set x\nKinetic Energy(eV)\tBinding Energy(eV)\tIntensity(Counts)\tIntensity(Counts/sec)\tTransmission Value\n" +
			rows("%[2]f\t%[1]f\t%[3]g\t%[4]f\t5.7"),
		formats.Columns: "# hv = 1486.6 eV\n# Time per channel (s),0.5\nKinetic energy (eV),Intensity (cps)\n" + rows("%[2]g,%[4]g"),
	}
}

func parse(tb testing.TB, text string, options formats.Options) formats.File {
	tb.Helper()
	file, err := formats.Parse("f", []byte(text), options)
	if err != nil {
		tb.Fatal(err)
	}
	return file
}

// holdsSample demands so many regions, each with the sample's energies and counts.
func holdsSample(tb testing.TB, file formats.File, regions int) {
	tb.Helper()
	if len(file.Regions) != regions {
		tb.Fatalf("%d regions, want %d: %+v", len(file.Regions), regions, file)
	}
	for i, got := range file.Regions {
		if !slices.Equal(got.BE, sampleBE) || !slices.Equal(got.Signal, sampleCounts) || got.Unit != instrument.Counts || got.Origin != fmt.Sprint("f#", i+1) {
			tb.Errorf("region %d is %+v", i+1, got)
		}
	}
}

// refuses demands an error that has each phrase.
func refuses(tb testing.TB, text string, phrases ...string) {
	tb.Helper()
	_ = refusal(tb, text, phrases...)
}

func refusal(tb testing.TB, text string, phrases ...string) error {
	tb.Helper()
	file, err := formats.Parse("f", []byte(text), formats.Options{})
	if err == nil {
		tb.Fatalf("no error, but %+v", file)
	}
	says(tb, []string{err.Error()}, phrases...)
	return err
}

func refusesAs(tb testing.TB, kind error, text string, phrases ...string) {
	tb.Helper()
	if err := refusal(tb, text, phrases...); !errors.Is(err, kind) {
		tb.Errorf("%q is not %q", err, kind)
	}
}

func says(tb testing.TB, messages []string, phrases ...string) {
	tb.Helper()
	for _, phrase := range phrases {
		if !strings.Contains(strings.Join(messages, "\n"), phrase) {
			tb.Errorf("no %q in %q", phrase, messages)
		}
	}
}
