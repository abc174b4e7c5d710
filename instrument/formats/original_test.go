package formats_test

import (
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"

	"example.com/xpscal/instrument"
	"example.com/xpscal/instrument/formats"
	"example.com/xpscal/instrument/instrumenttest"
)

func stretched(energy float64) float64 { return 1.0002*energy - 0.2537111 }

// copyTo writes a corrected copy, and checks the energies that are read back from it.
func copyTo(t *testing.T, name string, options formats.Options, refs ...string) (formats.Copy, formats.File, string) {
	t.Helper()
	var originals []formats.Original
	var changed []instrument.Spectrum
	for _, ref := range refs {
		original, err := formats.LoadOriginal(ref, options)
		if err != nil {
			t.Fatal(err)
		}
		originals = append(originals, original)
		for _, region := range original.Regions {
			if region.BE == nil {
				continue
			}
			region.BE = slices.Clone(region.BE)
			for i, energy := range region.BE {
				region.BE[i] = stretched(energy)
			}
			region.Correction = "stretched"
			changed = append(changed, region)
		}
	}
	path := filepath.Join(t.TempDir(), name)
	made, err := formats.CreateCopy(path, formats.Header{Comments: []string{"a copy"}}, originals, changed)
	if err != nil {
		t.Fatal(err)
	}
	text, _ := os.ReadFile(path)
	file := parse(t, string(text), formats.Options{})
	withBE := slices.DeleteFunc(slices.Clone(file.Regions), func(s instrument.Spectrum) bool { return s.BE == nil })
	for n, want := range changed {
		got := withBE[n]
		for i, energy := range want.BE {
			instrumenttest.Near(t, want.Origin, got.BE[i], energy, 1e-8)
		}
		isSame := slices.Equal(got.Signal, want.Signal) && reflect.DeepEqual(got.Monochromated, want.Monochromated)
		if !isSame || got.Correction != "stretched" || !slices.Equal(got.Transmission, want.Transmission) {
			t.Errorf("%s is read back as %+v", want.Origin, got)
		}
	}
	return made, file, string(text)
}

// changedLines counts the lines that differ, once the added comments are taken out.
func changedLines(t *testing.T, old, copied string) int {
	t.Helper()
	split := func(text string) []string {
		return strings.Split(strings.TrimSpace(strings.ReplaceAll(text, "\r", "")), "\n")
	}
	after := slices.DeleteFunc(split(copied), func(line string) bool {
		return strings.HasPrefix(line, "xpscal ") || line == "a copy"
	})
	before := split(old)
	if len(after) != len(before) {
		t.Fatalf("%d lines have become %d", len(before), len(after))
	}
	count := 0
	for i := range before {
		if before[i] != after[i] {
			count++
		}
	}
	return count
}

func TestACopyOfRealVAMASDiffersOnlyInItsEnergies(t *testing.T) {
	names := []string{"cases/spectra/transmission.vms"}
	for name := range expectedFiles(t) {
		if strings.HasPrefix(name, "vamas/") && !strings.Contains(name, "_aes_") {
			names = append(names, "spectra/"+name)
		}
	}
	for _, name := range names {
		made, file, text := copyTo(t, "copy.vms", formats.Options{}, instrumenttest.Shared(t, name))
		// The numbers of comments, and each start and step, or each energy and its limits.
		want := 1
		for _, region := range file.Regions {
			switch {
			case region.BE == nil:
				want++
			case strings.Contains(name, "irregular"):
				want += 3 + len(region.BE)
			default:
				want += 3
			}
		}
		if got := changedLines(t, string(sharedBytes(t, name)), text); got != want || !made.Whole {
			t.Errorf("%s: %d lines differ, want %d: %+v", name, got, want, made)
		}
	}
}

var transmissionBlock = edit(normBlock, "|1|0|XPS", "|1|1|Anode 10 mA at 25 \xb0C|XPS",
	"|1|counts|d|", "|2|counts|d|Transmission|d|",
	"|5|1100|44000|"+rows("%[3]g"), "|10|1100|44000|83|85|"+rows("%[3]g|%[1]g"))

func TestACopyKeepsWhatItCanAndNamesTheRest(t *testing.T) {
	auger := edit(normBlock, "XPS", "AES dir")
	inFolderWith(t, map[string]string{
		"a.vms": vamas(normHeader, auger, transmissionBlock),
		"b.vms": vamas(normHeader, edit(normBlock, "1486.6", "0")),
		"c.vms": vamas("0|NORM|REGULAR|1|1|Etch|s", edit(normBlock, "XPS|", "XPS|30|")),
		"d.xy":  specsHead + specsRegion,
		"e.csv": plainHeader + plainRows,
		"f.vgd": vgd(nil),
	})
	const comment = "Anode 10 mA at 25 \xb0C"
	for _, test := range []struct {
		out, refs, lost string
		regions         int
		keepsComment    bool
	}{
		{out: "o.vms", refs: "a.vms", regions: 2, keepsComment: true},
		{out: "o.vms", refs: "a.vms#2", regions: 1, keepsComment: true},
		{out: "o.vms", refs: "b.vms a.vms#2", regions: 2, keepsComment: true, lost: "headers after the first"},
		{out: "o.vms", refs: "a.vms c.vms", regions: 2, lost: "the comments"},
		{out: "o.csv", refs: "a.vms", regions: 1, lost: "the comments"},
		{out: "o.vms", refs: "d.xy", regions: 1, lost: "the comments, and settings"},
		{out: "o.vms", refs: "e.csv", regions: 1},
		{out: "o.csv", refs: "f.vgd", regions: 1, lost: "transmission function"},
	} {
		made, file, text := copyTo(t, test.out, formats.Options{PhotonEnergy: 1486.6}, strings.Fields(test.refs)...)
		says(t, made.NotCarried, test.lost)
		namesLoss := made.NotCarried != nil
		if len(file.Regions) != test.regions || strings.Contains(text, comment) != test.keepsComment ||
			namesLoss != (test.lost != "") {
			t.Errorf("%+v gives %+v with %d regions", test, made, len(file.Regions))
		}
	}
}
