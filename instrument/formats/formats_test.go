package formats_test

import (
	"errors"
	"os"
	"path/filepath"
	"reflect"
	"runtime"
	"strconv"
	"strings"
	"testing"
	"time"

	"golang.org/x/text/encoding/unicode"

	"example.com/xpscal/instrument/formats"
	"example.com/xpscal/instrument/instrumenttest"
)

func TestEveryFormatGivesTheSameSpectrum(t *testing.T) {
	regions := map[formats.Format]int{formats.VAMAS: 2, formats.Scienta: 2, formats.PHI: 2, formats.CasaText: 2}
	for format, text := range samples() {
		t.Run(string(format), func(t *testing.T) {
			file := parse(t, text, formats.Options{})
			holdsSample(t, file, max(regions[format], 1))
			got := file.Regions[0]
			warnsRightly := (got.Warnings != nil) == (format == formats.CasaText)
			if file.Format != format || got.PhotonEnergy != 1486.6 || got.Dwell != 0.5 || !warnsRightly {
				t.Errorf("read as %s: %+v", file.Format, got)
			}
		})
	}
}

func TestSettingsAndDatesAreRead(t *testing.T) {
	utc := time.Date(2026, 3, 4, 9, 20, 30, 0, time.UTC)
	for format, want := range map[formats.Format]time.Time{
		formats.VAMAS: utc, formats.SpecsXY: utc, formats.Avantage: utc,
		formats.Scienta: time.Date(2026, 3, 4, 10, 20, 30, 0, time.Local), formats.PHI: time.Date(2026, 3, 4, 0, 0, 0, 0, time.Local),
	} {
		got := parse(t, samples()[format], formats.Options{}).Regions[0]
		if !got.Acquired.Equal(want) || got.PassEnergy != 20 || format != formats.Scienta && got.WorkFunction != 4.5 {
			t.Errorf("%s: %+v, want it taken at %v", format, got, want)
		}
	}
}

func TestImpossibleDatesAreUnknown(t *testing.T) {
	for _, name := range []string{"vamas/casa_irregular.vms", "specs_xy/specslab2_be_transmission.xy"} {
		if got := readReal(t, name).Regions[0].Acquired; !got.IsZero() {
			t.Errorf("%s was acquired %v", name, got)
		}
	}
}

func TestEncodingAndLineEndsChangeNothing(t *testing.T) {
	for format, text := range samples() {
		if format == formats.PHI {
			continue
		}
		want, text := parse(t, text, formats.Options{}), strings.ReplaceAll(text, "\r\n", "\n")
		wide, _ := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(text)
		for name, variant := range map[string]string{
			"LF": text, "CR": strings.ReplaceAll(text, "\n", "\r"), "CR CR LF": strings.ReplaceAll(text, "\n", "\r\r\n"),
			"mark": "\ufeff" + text, "UTF-16": wide, "unended": strings.TrimSuffix(text, "\n"), "blank lines": "\n" + text + "\n\n", "DOS end": text + "\x1a",
		} {
			if got, err := formats.Parse("f", []byte(variant), formats.Options{}); !reflect.DeepEqual(got, want) {
				t.Errorf("%s, %s: %v %+v", format, name, err, got)
			}
		}
	}
}

// Formats that declare their length can tell every cut, save one that only
// takes digits off the last value.
func TestACutFileEndsEarly(t *testing.T) {
	for _, format := range []formats.Format{formats.VAMAS, formats.SpecsXY, formats.Scienta, formats.PHI, formats.Avantage} {
		text := samples()[format]
		whole := parse(t, text, formats.Options{})
		for length := range len(text) {
			file, err := formats.Parse("f", []byte(text[:length]), formats.Options{})
			switch {
			case err == nil && !reflect.DeepEqual(file.Regions[len(file.Regions)-1].Signal, sampleCounts) || err == nil && len(file.Regions) != len(whole.Regions):
				t.Errorf("%s cut after %q gives %+v", format, text[max(length-20, 0):length], file.Regions)
			case err != nil && length > 30 && (!errors.Is(err, formats.ErrTruncated) || !strings.HasPrefix(err.Error(), "f, ")):
				t.Errorf("%s cut after %q: %v", format, text[max(length-20, 0):length], err)
			}
		}
	}
}

func TestCutRealFilesGiveNoShortSpectrum(t *testing.T) {
	for name, want := range expectedFiles(t) {
		// Bare tables do not say how long they are.
		if folder, _, _ := strings.Cut(name, "/"); folder == "two_column" || folder == "casa_txt" || folder == "kratos_ascii" {
			continue
		}
		data, err := os.ReadFile(instrumenttest.Shared(t, "spectra/"+name))
		if err != nil {
			t.Fatal(err)
		}
		for part := 1; part < 23; part++ {
			file, err := formats.Parse(name, data[:len(data)*part/23], formats.Options{})
			if !errors.Is(err, formats.ErrTruncated) {
				t.Errorf("%d/23 of %s: %v, with %d of %d regions", part, name, err, len(file.Regions), len(want))
			}
		}
	}
}

// CasaXPS and Kratos state no length, but print every row alike.
func TestRealTablesCutInsideARowEndEarly(t *testing.T) {
	for _, name := range []string{"casa_txt/casa_fit_Au4f.txt", "casa_txt/casa_multi_block.txt", "kratos_ascii/kratos_survey.txt"} {
		data, err := os.ReadFile(instrumenttest.Shared(t, "spectra/"+name))
		if err != nil {
			t.Fatal(err)
		}
		lines := strings.SplitAfter(string(data), "\n")
		above, row := strings.Join(lines[:30], ""), strings.TrimSpace(lines[30])
		for length := 1; length < len(row); length++ {
			if _, err := formats.Parse("f", []byte(above+row[:length]), formats.Options{}); !errors.Is(err, formats.ErrTruncated) || !strings.Contains(err.Error(), "line 31") {
				t.Errorf("%s cut after %q: %v", name, row[:length], err)
			}
		}
		parse(t, above+row, formats.Options{})
	}
}

func TestADamagedValueIsNamedWithItsLine(t *testing.T) {
	for format, text := range samples() {
		if format == formats.PHI {
			continue
		}
		for _, damage := range []string{"x", "NaN", "Inf", "0x10", "1e999"} {
			at := max(strings.LastIndex(text, "21000"), strings.LastIndex(text, "2.1000"))
			if at < 0 {
				at = strings.LastIndex(text, "42000")
			}
			end := at + strings.IndexAny(text[at:], " ,\t\r\n")
			err := refusal(t, text[:at]+damage+text[end:], damage, "f, line "+strconv.Itoa(strings.Count(text[:at], "\n")+1))
			if errors.Is(err, formats.ErrTruncated) {
				t.Errorf("%s: damage is taken for a cut: %v", format, err)
			}
		}
	}
}

func TestWhatIsNoSpectrumIsRefused(t *testing.T) {
	for text, phrase := range map[string]string{
		"Dataset filename = a.dset\nObject name = Au/1\n 1 Technique = F_XPS\n": ".kal",
		"Dear all,\nthe pump is mended.\n":                                      "VAMAS",
		"\x89PNG\r\n\x1a\n\x00\x00\x00\rIHDR\x00\x00\x01\x00":                   "a picture",
		"line,be\nau4f7,84.0\ncu2p3,932.6\n":                                    "columns",
		"Au 4f,Cu 2p\n84.01,932.6\n83.99,932.7\n84.02,932.6\n":                  "one way",
		edit(phiSample(), "SPECTRUM", "MAP"):                                    "MultiPak",
		edit(samples()[formats.Avantage], "ENERGY,  LINEAR", "X,  LINEAR"):      "energy scale",
	} {
		refusesAs(t, formats.ErrNotSpectrum, text, "f", phrase)
	}
}

func TestDeclaredCountsAreNotTrusted(t *testing.T) {
	for _, text := range []string{
		vamas(normHeader, edit(normBlock, "|5|1100", "|99999999999|1100")),
		vamas(edit(normHeader, "0|NORM", "2000000000|NORM"), normBlock),
		edit(samples()[formats.VAMAS], "0\r\n2\r\nAu 4f", "0\r\n2000000000\r\nAu 4f"),
		edit(samples()[formats.Scienta], "size=5", "size=2000000000"),
		edit(samples()[formats.Scienta], "=0002", "=2000000000"),
		edit(samples()[formats.Avantage], "  5,", "  2000000000,"),
		strings.ReplaceAll(phiSample(), "79 5", "79 2000000000"),
	} {
		refuses(t, text, "line", "limit")
	}
}

// Allocation stands in for time, which a test cannot measure reliably.
func TestALongSettingIsNotWorkedThroughForEachRegion(t *testing.T) {
	long := strings.Repeat("Binding ", 10_000)
	for _, text := range []string{
		edit(specsHead, "Kinetic Energy", long) + strings.Repeat(specsRegion, 300),
		"[Info]\nNumber of Regions=1\n" + edit(scientaRegion(1), "Kinetic", long) + strings.Repeat("[Data 1]\n"+rows("%[2]g %[3]g"), 300),
		edit(avantageHead, "Counts", long) + strings.Repeat(avantageData, 300),
	} {
		var before, after runtime.MemStats
		runtime.ReadMemStats(&before)
		file := parse(t, text, formats.Options{})
		runtime.ReadMemStats(&after)
		if used := after.TotalAlloc - before.TotalAlloc; used > 50*uint64(len(text)) {
			t.Errorf("%s: %d bytes for a file of %d", file.Format, used, len(text))
		}
	}
}

func TestAFilePastTheLimitIsRefused(t *testing.T) {
	path := filepath.Join(t.TempDir(), "huge.vms")
	if err := errors.Join(os.WriteFile(path, nil, 0o644), os.Truncate(path, formats.MaxBytes+1)); err != nil {
		t.Fatal(err)
	}
	if _, err := formats.Read(path, formats.Options{}); err == nil || !strings.Contains(err.Error(), "huge.vms: the file is larger than the limit of 256 MB") {
		t.Error(err)
	}
}

func TestOutsizeTextIsRefusedBeforeItIsDecoded(t *testing.T) {
	for _, test := range []struct{ start, filler, want string }{
		{"", "\n", "it is empty"},
		{plainHeader, "\n", "lines"},
		{specsHead, "   \n", "blanks"},
		{"", "\xe9", "no line end"},
		{"SOFH\n", "\n", "header"},
	} {
		data := []byte(test.start + strings.Repeat(test.filler, 26<<20/len(test.filler)))
		var before, after runtime.MemStats
		runtime.ReadMemStats(&before)
		_, err := formats.Parse("f", data, formats.Options{})
		runtime.ReadMemStats(&after)
		used := after.TotalAlloc - before.TotalAlloc
		if err == nil || !strings.Contains(err.Error(), test.want) || used > 1<<20 {
			t.Errorf("%+v: %v, after %d bytes", test, err, used)
		}
	}
}

func TestRealFilesGetTheirWarningsAndNoOthers(t *testing.T) {
	want := map[string]string{
		"vamas/omicron_eis_ke_mirrored.vms": "mirrored", "two_column/Au4f_ke_180eV.csv": "work function", "vamas/staib_aes_diff.vms": "not XPS",
		"vamas/kratos_aes_as_xps.vms": "no photon energy", "specs_xy/specslab2_ke_synchrotron.xy": "ConstantFinalState",
		"casa_txt/casa_fit_Au4f.txt": "charge shift", "casa_txt/casa_multi_block.txt": "charge shift", "thermo_xlsx/avantage_hard_carbon.xlsx": "Peak Table",
		"vamas/specs_AuAgCu_He.vms": "sum of", "vamas/specs_AuAgCu_N2.vms": "sum of", "vamas/specs_Cu111_oxidation.vms": "sum of",
	}
	for name := range expectedFiles(t) {
		file := readReal(t, name)
		warnings := file.Warnings
		for _, region := range file.Regions {
			warnings = append(warnings, region.Warnings...)
		}
		says(t, warnings, want[name])
		for _, warning := range warnings {
			if want[name] == "" || !strings.Contains(warning, want[name]) {
				t.Errorf("%s: %s", name, warning)
			}
		}
	}
}
