package fit

import (
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"testing"

	"golang.org/x/text/encoding/unicode"
	"pgregory.net/rapid"

	"example.com/xpscal/calc/fit"
	"example.com/xpscal/instrument/instrumenttest"
)

func gold() fit.Model {
	const first = "Au 4f7/2"
	return fit.Model{Background: fit.Shirley, Low: 80, High: 92, Peaks: []fit.Peak{
		{Name: first, Shape: fit.Asymmetric, RSF: 9.58, Parameters: [5]fit.Parameter{
			fit.BE: {Value: new(84.05)}, fit.FWHM: {Value: new(0.85), Min: new(0.5), Max: new(1.5)}, fit.Mix: {Value: new(0.5), Fixed: true},
		}},
		{Name: "Au 4f5/2", Shape: fit.Asymmetric, RSF: 7.54, Parameters: [5]fit.Parameter{
			{Link: first, Offset: 3.67}, {Link: first}, {Link: first, Factor: 0.75}, {Link: first}, {Link: first},
		}},
	}}
}

func TestVersion1LoadsHoweverAnEditorSavedIt(t *testing.T) {
	data, err := os.ReadFile("testdata/model_v1.toml")
	if err != nil {
		t.Fatal(err)
	}
	text := strings.ReplaceAll(string(data), "\r", "")
	wide, _ := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(text)
	for name, content := range map[string]string{"plain": text, "bom": "\ufeff" + text, "crlf": strings.ReplaceAll(text, "\n", "\r\n"), "utf16": wide} {
		path := filepath.Join(t.TempDir(), name)
		if err := os.WriteFile(path, []byte(content), 0o600); err != nil {
			t.Fatal(err)
		}
		if model, err := LoadModel(path); err != nil || !reflect.DeepEqual(model, gold()) {
			t.Errorf("%s: %v, %+v", name, err, model)
		}
	}
}

func TestSavedModelComesBackAndIsNeverReplaced(t *testing.T) {
	path := filepath.Join(t.TempDir(), "au.toml")
	if err := saveModel(path, gold()); err != nil {
		t.Fatal(err)
	}
	if err := saveModel(path, without(gold(), 0)); err == nil || !strings.Contains(err.Error(), "already exists") {
		t.Errorf("a second save: %v", err)
	}
	if model, err := LoadModel(path); err != nil || !reflect.DeepEqual(model, gold()) {
		t.Errorf("%v, %+v", err, model)
	}
}

func TestBadModelFilesNameThePlaceAndCause(t *testing.T) {
	const head = "version = 1\n[[peak]]\n"
	for content, cause := range map[string]string{
		"":                                  "version = 1",
		"version = 3\nnovelty = 1":          "newer xpscal",
		"version = 1":                       "from 1 to 30 peaks",
		head + "be = 84\nwidth = 1":         `line 4: a peak model has no key "peak.width"`,
		head + "be = 84,5":                  "line 3",
		head + "be = '84,5'":                "decimal point",
		head + "be = nan":                   "p1.be",
		head + "be = 84\nfwhm = [1, 2]":     "text in quotes",
		head + "be = 84\nfwhm = {min = 1}":  "line 4",
		head + "be = 84\n[peak.fwhm]\nx=1":  "no key",
		head + "be = 84\nfwhm = 'p7'":       "a link to one of p1",
		head + "be = 84\nname = '84'":       "taken for a value",
		head + "be = 84\nshape = 'doniach'": "no shape",
		head + "be = 84\nname = 'caf\xe9'":  "UTF-8",
		head + "be = 84\narea = 'p1 * 0.5'": "circle",
	} {
		if _, err := parseModel([]byte(content)); err == nil || !strings.Contains(err.Error(), cause) {
			t.Errorf("%q: %v", content, err)
		}
	}
}

func TestParametersReadBackAsWritten(t *testing.T) {
	names := []string{"p1", "p10", "C-O", "Fe3+", "C-1", "C"}
	instrumenttest.Property(t, func(t *rapid.T) {
		number := rapid.Ptr(rapid.Float64Range(-2000, 2000), true)
		link, amount := rapid.SampledFrom(names).Draw(t, "link"), rapid.Float64Range(0.001, 50).Draw(t, "amount")
		want := rapid.SampledFrom([]fit.Parameter{
			{Value: number.Draw(t, "value"), Min: number.Draw(t, "min"), Max: number.Draw(t, "max"), Fixed: rapid.Bool().Draw(t, "fixed")},
			{Link: link}, {Link: link, Offset: amount}, {Link: link, Offset: -amount}, {Link: link, Factor: amount},
		}).Draw(t, "parameter")
		if got, err := parseParameter(formatParameter(want), names); err != nil || !reflect.DeepEqual(got, want) {
			t.Fatalf("%q read as %+v, %v", formatParameter(want), got, err)
		}
	})
}

func TestEditsKeepTheModelWhole(t *testing.T) {
	if left := without(gold(), 0); check(left) != nil || *left.Peaks[0].Parameters[fit.BE].Value != 84.05+3.67 {
		t.Errorf("after removing the leader: %v, %+v", check(left), left)
	}
	edited := fit.Peak{Name: "main", Shape: fit.Gaussian, Parameters: [5]fit.Parameter{{Value: new(84.0)}}}
	if model := replaced(gold(), 0, edited); check(model) != nil || model.Peaks[1].Parameters[fit.Area].Link != "main" {
		t.Errorf("after a new name and shape: %v, %+v", check(model), model)
	}
}

func FuzzParseModel(f *testing.F) {
	data, _ := formatModel(gold())
	f.Add(data)
	f.Fuzz(func(t *testing.T, data []byte) {
		model, err := parseModel(data)
		if err != nil {
			return
		}
		written, err := formatModel(model)
		if _, again := parseModel(written); err != nil || again != nil {
			t.Errorf("%v, %v in:\n%s", err, again, written)
		}
	})
}

func TestVersion2ModelLoads(t *testing.T) {
	model, err := LoadModel("testdata/model_v2.toml")
	if err != nil {
		t.Fatal(err)
	}
	metal := model.Peaks[0]
	if model.TougaardC != 550 || metal.Shape != fit.LA || model.Peaks[1].Shape != fit.Voigt {
		t.Errorf("%+v", model)
	}
	if *metal.Alpha.Value != 1.2 || !metal.Alpha.Fixed || *metal.Beta.Value != 4.8 || *metal.Beta.Max != 9 {
		t.Errorf("%+v", metal)
	}
}
