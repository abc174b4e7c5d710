package formats_test

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"strings"
	"testing"

	"example.com/xpscal/calc"
	"example.com/xpscal/instrument"
	"example.com/xpscal/instrument/formats"
)

func inFolderWith(t *testing.T, files map[string]string) {
	t.Helper()
	t.Chdir(t.TempDir())
	for name, text := range files {
		if err := os.WriteFile(name, []byte(text), 0o644); err != nil {
			t.Fatal(err)
		}
	}
}

func TestLoadFollowsTheReference(t *testing.T) {
	auger := edit(normBlock, "XPS", "AES dir")
	three := edit(vamas(normHeader, normBlock, auger, edit(normBlock, "Au 4f", "again")), "end of experiment", "")
	inFolderWith(t, map[string]string{"a.vms": three, "run#2": three, "run": three, "auger.vms": vamas(normHeader, auger, auger)})
	for ref, want := range map[string]string{
		"a.vms": "a.vms#1 a.vms#2 a.vms#3", "a.vms#3": "a.vms#3", "run#2": "run#2#1 run#2#2 run#2#3", "run#2#3": "run#2#3", "run#1": "run#1",
	} {
		regions, err := formats.Load(ref, formats.Options{})
		var origins []string
		for _, region := range regions {
			origins = append(origins, region.Origin)
			says(t, region.Remarks, "is missing")
			if region.BE != nil && region.Warnings != nil {
				t.Errorf("a remark about the file is a warning of %s: %q", region.Origin, region.Warnings)
			}
		}
		if got := strings.Join(origins, " "); got != want {
			t.Errorf("%s gives %s, %v", ref, got, err)
		}
	}
	for ref, want := range map[string]string{
		"a.vms#2": "a.vms#2: no binding energy", "a.vms#4": "no region 4", "a.vms#0": "counted from 1", "a.vms#x": "counted from 1", "auger.vms": "not XPS", ".": "folder",
	} {
		_, err := formats.Load(ref, formats.Options{})
		says(t, []string{fmt.Sprint(err)}, want)
	}
	if _, err := formats.Load("gone.vms#1", formats.Options{}); !errors.Is(err, fs.ErrNotExist) {
		t.Error(err)
	}
	_, err := formats.LoadOne("a.vms", formats.Options{})
	says(t, []string{fmt.Sprint(err)}, "3 regions", "as in a.vms#1", "#3  again, foil, 85.0 to 83.0 eV")
	if one, err := formats.LoadOne("a.vms#3", formats.Options{}); one.Name != "again" {
		t.Error(one, err)
	}
}

func TestTheSourcesLabelTellsAMonochromator(t *testing.T) {
	var written strings.Builder
	scan := instrument.Spectrum{PhotonEnergy: 1486.6, BE: []float64{3, 2, 1}, Signal: []float64{1, 9, 2}}
	if err := formats.WriteVAMAS(&written, formats.Header{}, []instrument.Spectrum{scan}); err != nil {
		t.Fatal(err)
	}
	for label, wrong := range map[string]calc.Source{"Al": "", "Al (mono)": calc.Al, "Mono(Al (Mono))": calc.Al, "Al non-mono": calc.MonoAl, "Al std": calc.MonoAl} {
		file, err := formats.Parse("a.vms", []byte(strings.Replace(written.String(), "\nAl\r", "\n"+label+"\r", 1)), formats.Options{})
		if err != nil {
			t.Fatal(err)
		}
		for _, source := range []calc.Source{calc.MonoAl, calc.Al} {
			if got := formats.Mismatches(file.Regions[0], instrument.Settings{Source: source}); len(got) > 0 != (source == wrong) {
				t.Errorf("%q against %s: %q", label, source, got)
			}
		}
	}
}

func TestMismatches(t *testing.T) {
	fixedPass, fixedRatio := instrument.Settings{Source: calc.MonoAl, PassEnergy: 23.5}, instrument.Settings{Source: calc.Mg, RetardRatio: 10}
	for _, test := range []struct {
		spectrum instrument.Spectrum
		settings instrument.Settings
		want     string
	}{
		{instrument.Spectrum{}, fixedPass, ""},
		{instrument.Spectrum{PhotonEnergy: 1253.6, PassEnergy: 5}, instrument.Settings{}, ""},
		{instrument.Spectrum{PhotonEnergy: 1486.6, PassEnergy: 23.500001}, fixedPass, ""},
		{instrument.Spectrum{PhotonEnergy: 1253.6}, fixedPass, "1253.6 eV, but the source is mono Al"},
		{instrument.Spectrum{PassEnergy: 20}, fixedPass, "20 eV, but the setup's is 23.5"},
		{instrument.Spectrum{RetardRatio: 4}, fixedPass, "retard ratio of 4"},
		{instrument.Spectrum{RetardRatio: 4}, fixedRatio, "4, but the setup's is 10"},
		{instrument.Spectrum{PassEnergy: 20}, fixedRatio, "retard ratio of 10"},
	} {
		got := formats.Mismatches(test.spectrum, test.settings)
		if says(t, got, test.want); len(got) != min(len(test.want), 1) {
			t.Errorf("%+v against %+v: %q", test.spectrum, test.settings, got)
		}
	}
}
