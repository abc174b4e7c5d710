package formats_test

import (
	"encoding/binary"
	"fmt"
	"maps"
	"slices"
	"strings"
	"testing"
	"time"

	"example.com/xpscal/calc"
	"example.com/xpscal/instrument/formats"
	ct "example.com/xpscal/instrument/internal/compound/compoundtest"
)

const sampleCalibration = "07:38:45 March 2, 2026, Ag3d = 368.211eV, Cu2p = 932.619eV, " +
	"Au4f = 83,9535eV , CuLVV = 568.046eV"

func vgdAxes(points, kind uint32) []byte {
	label := ct.Wide("Energy\x00")
	none := ct.Pack(uint32(2), uint16(0))
	return ct.Pack(uint32(0x20000), uint32(1), uint32(len(label)), label, none, none,
		points, 1401.6, 0.5, byte(1), kind)
}

func vgdSettings(changes map[uint32][]byte) []byte {
	start := time.Date(2026, 3, 4, 9, 20, 30, 0, time.UTC).Unix() + 11_644_473_600
	settings := map[uint32][]byte{
		105: ct.Pack(uint32(4), float32(1486.6)),
		104: ct.Pack(uint32(11), int32(-1)),
		303: ct.Pack(uint32(64), start*10_000_000),
		305: ct.Pack(uint32(4), float32(0.25)),
		306: ct.Pack(uint32(3), int32(2)),
		316: ct.Pack(uint32(2), int32(1)),
		404: ct.Pack(uint32(4), float32(20)),
		406: ct.Pack(uint32(5), 4.5),
		981: ct.TextProperty(sampleCalibration),
	}
	maps.Copy(settings, changes)
	return ct.PropertySet(settings)
}

const settingsStream = "\x05Q5nw4m3lIjudbfwyAayojlptCa"

func vgd(changes map[string][]byte) string {
	streams := map[string][]byte{
		"VGData":                 ct.Pack(sampleCounts),
		"VGSpaceAxes":            vgdAxes(5, 1),
		"\x05SummaryInformation": ct.PropertySet(map[uint32][]byte{2: ct.TextProperty("Au 4f")}),
		settingsStream:           vgdSettings(nil),
	}
	maps.Copy(streams, changes)
	return string(ct.File(streams))
}

func TestAVGDIsRead(t *testing.T) {
	file := parse(t, vgd(nil), formats.Options{})
	holdsSample(t, file, 1)
	got := file.Regions[0]
	taken := time.Date(2026, 3, 4, 9, 20, 30, 0, time.UTC)
	if got.Name != "Au 4f" || got.Dwell != 0.5 || got.PassEnergy != 20 || got.WorkFunction != 4.5 ||
		!got.Acquired.Equal(taken) || !*got.Monochromated {
		t.Errorf("%+v", got)
	}
	own := file.MakersCalibration
	if own.Positions[calc.Au4f7] != 83.9535 || len(own.Positions) != 4 ||
		own.Date.Format(time.DateOnly) != "2026-03-02" {
		t.Errorf("%+v", own)
	}
	without := vgd(map[string][]byte{settingsStream: vgdSettings(map[uint32][]byte{981: ct.TextProperty("")})})
	if own := parse(t, without, formats.Options{}).MakersCalibration; own != nil {
		t.Errorf("%+v", own)
	}
}

func TestAVGDThatIsNoSingleSpectrumIsNotGuessedAt(t *testing.T) {
	twice := ct.Pack(sampleCounts, sampleCounts)
	refusesAs(t, formats.ErrNotSpectrum, vgd(map[string][]byte{"VGData": twice}), "several spectra", ".avg")
	refusesAs(t, formats.ErrNotSpectrum, vgd(map[string][]byte{"VGSpaceAxes": vgdAxes(5, 3)}), "no energy scale")
	refusesAs(t, formats.ErrTruncated, vgd(map[string][]byte{"VGData": twice[:32]}), "4 of its 5")
	refuses(t, vgd(map[string][]byte{"VGSpaceAxes": vgdAxes(2_000_000_000, 1)}), "limit")
	otherScale := vgdSettings(map[uint32][]byte{316: ct.Pack(uint32(2), int32(2))})
	refuses(t, vgd(map[string][]byte{settingsStream: otherScale}), "--axis")
}

func avantageXLS() []byte {
	records := [][]byte{ct.Label(14, 0, "结合能 (E)"), ct.Label(15, 0, "eV"), ct.Label(15, 2, "计数 / s")}
	for i, energy := range sampleBE {
		records = append(records, ct.Number(16+i, 0, energy), ct.Number(16+i, 2, 2*sampleCounts[i]))
	}
	profile := [][]byte{ct.Label(0, 0, "Etch Time"), ct.Label(0, 1, "Atomic %")}
	for row := 1; row < 20; row++ {
		profile = append(profile, ct.Number(row, 0, float64(30*row)), ct.Number(row, 1, 50))
	}
	stream := ct.Workbook(nil, ct.Sheet{Name: "Au4f", Records: records}, ct.Sheet{Name: "Profile", Records: profile})
	return ct.File(map[string][]byte{"Workbook": stream})
}

func TestAnAvantageXLSIsReadInAnyLanguage(t *testing.T) {
	file := parse(t, string(avantageXLS()), formats.Options{Dwell: 0.5})
	holdsSample(t, file, 1)
	says(t, file.Warnings, "Profile")
}

const sesNote = "[SES]\rRegion Name=Au 4f\rPass Energy=20\rNumber of Sweeps=2\rExcitation Energy=1486.6\r" +
	"Energy Unit=Kinetic\rStep Time=250\rDetectorMode=Pulse Counting\r"

// igorWave has a row of the sample's counts, times each factor, along a second axis.
func igorWave(order binary.ByteOrder, unit, secondUnit string, factors ...float32) string {
	data := make([]byte, 384)
	put := func(at int, value any) {
		if _, err := binary.Encode(data[at:], order, value); err != nil {
			panic(err)
		}
	}
	count := len(factors) * len(sampleCounts)
	put(0, int16(5))
	put(4, []int32{int32(320 + 4*count), 0, int32(len(sesNote)), 0, int32(len(unit)), int32(len(secondUnit))})
	put(76, int32(count))
	put(80, int16(2))
	put(92, []byte("wave0"))
	put(132, []int32{5, int32(len(factors))})
	put(148, -0.5)
	put(180, 85.0)
	for _, factor := range factors {
		for _, value := range sampleCounts {
			data, _ = binary.Append(data, order, factor*float32(value))
		}
	}
	return string(data) + sesNote + unit + secondUnit
}

const bindingUnit = "Binding Energy [eV]"

func igorRecord(kind uint16, body string) string {
	return string(ct.Pack(kind, uint16(0), uint32(len(body)), body))
}

func igorPacked() string {
	wave := igorWave(binary.LittleEndian, bindingUnit, "", 1)
	clock := igorWave(binary.LittleEndian, "s", "", 1)
	return igorRecord(1, "variables") + igorRecord(3, wave) + igorRecord(3, clock) + igorRecord(0x8003, wave)
}

func TestIgorWavesAreRead(t *testing.T) {
	for _, order := range []binary.ByteOrder{binary.LittleEndian, binary.BigEndian} {
		file := parse(t, igorWave(order, bindingUnit, "", 1), formats.Options{})
		holdsSample(t, file, 1)
		if got := file.Regions[0]; got.Name != "Au 4f" || got.Dwell != 0.5 || got.Warnings != nil {
			t.Errorf("%+v", got)
		}
	}
	file := parse(t, igorPacked(), formats.Options{})
	holdsSample(t, file, 2)
	says(t, file.Warnings, "no energy scale")
	refuses(t, igorWave(binary.LittleEndian, "eV", "", 1), "--axis")
}

func TestOnlyTheDetectorsSlicesAreSummed(t *testing.T) {
	sliced := igorWave(binary.LittleEndian, bindingUnit, "Y-Scale [mm]", 0.25, 0.75)
	holdsSample(t, parse(t, sliced, formats.Options{}), 1)
	file := parse(t, igorWave(binary.LittleEndian, bindingUnit, "Seq. Iteration[a.u.]", 1, 1, 1), formats.Options{})
	holdsSample(t, file, 3)
	says(t, file.Regions[2].Warnings, "one row of 3")
}

func TestACutWaveEndsEarly(t *testing.T) {
	wave := igorWave(binary.LittleEndian, bindingUnit, "", 1)
	for _, whole := range []string{wave, igorRecord(3, wave)} {
		for length := 16; length < len(whole); length++ {
			refusesAs(t, formats.ErrTruncated, whole[:length])
		}
	}
}

// phiProfile has one region of three cycles, and a trace of areas after it.
func phiProfile(kind string) string {
	trace := func(points, rows, offset uint32) []byte {
		return ct.Pack([20]byte{}, points, rows, [28]byte{}, "c/s\x00junk", [8]byte{}, kind+"\x00\x18",
			8*points*rows, offset, [12]byte{})
	}
	var rates []float64
	for _, count := range slices.Repeat(sampleCounts, 3) {
		rates = append(rates, 2*count)
	}
	return "SOFH\nFileType: DEPTHPRO\nAcqFileDate: 26 03 04\nXraySource: Al 1486.6 mono\n" +
		"SpectralRegDef: 1 1 Au4f 79 5 -0.5 85 83 85 83 0.5 20 AREA\nEOFH\n" +
		string(ct.Pack([]uint32{1, 2, 192, 16}, trace(5, 3, 208), trace(3, 1, 328), rates, []float64{7, 8, 9}))
}

func TestEachCycleOfAPHIProfileIsARegion(t *testing.T) {
	for _, kind := range []string{"f8", "u8"} {
		file := parse(t, phiProfile(kind), formats.Options{})
		holdsSample(t, file, 3)
		if got := file.Regions[2]; got.Sample != "cycle 3" || got.Acquired.Format(time.DateOnly) != "2026-03-04" {
			t.Errorf("%+v", got)
		}
	}
}

func TestOtherFilesAreRefusedByTheirName(t *testing.T) {
	compound := func(stream string) string { return string(ct.File(map[string][]byte{stream: {1}})) }
	binaryJunk := strings.Repeat("\x01\x02\x03\xfe", 50)
	for _, test := range [][3]string{
		{"a.vms", "%PDF-1.7\n1 0 obj\n", "a PDF"},
		{"a.nxs", "\x89HDF\r\n\x1a\n", "NeXus"},
		{"a.sle", "SQLite format 3\x00", "from Prodigy as VAMAS"},
		{"a.opj", "CPYA 4.2673 552#\n", "Origin"},
		{"a.itx", "IGOR\nWAVES/N=(2) a\nBEGIN\n1\n2\nEND\n", "Igor text"},
		{"a.xml", `<?xml version="1.0"?><a/>`, "not a SpecsLab2"},
		{"a.txt", "{\n \"be\": [1, 2]}", "JSON"},
		{"a.ASN", compound("Contents"), "AugerScan"},
		{"a.vgp", compound("Contents"), "the .vgd files"},
		{"a.xls", compound("WordDocument"), "Word"},
		{"a.xlsx", compound("EncryptedPackage"), "password"},
		{"a.dset", binaryJunk, "Kratos Vision"},
		{"a.bin", binaryJunk, "neither text"},
	} {
		_, err := formats.Parse(test[0], []byte(test[1]), formats.Options{})
		says(t, []string{fmt.Sprint(err)}, formats.ErrNotSpectrum.Error(), test[2])
	}
}

func FuzzVGD(f *testing.F) { fuzz(f, vgd(nil), string(avantageXLS())) }

// FuzzVGDStreams reaches past the container, which most changes to a whole file break.
func FuzzVGDStreams(f *testing.F) {
	f.Add(vgdAxes(5, 1), vgdSettings(nil))
	f.Fuzz(func(t *testing.T, axes, settings []byte) {
		if len(axes)+len(settings) < 1<<16 {
			file := vgd(map[string][]byte{"VGSpaceAxes": axes, settingsStream: settings})
			checkInput(t, []byte(file), formats.Options{})
		}
	})
}

func FuzzIgor(f *testing.F) {
	fuzz(f, igorPacked(), igorWave(binary.BigEndian, bindingUnit, "Y-Scale [mm]", 1, 2))
}
