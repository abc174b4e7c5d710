package sessions_test

import (
	"bytes"
	"errors"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"example.com/xpscal/calc"
	"example.com/xpscal/instrument/instrumenttest"
	"example.com/xpscal/instrument/table"
	"example.com/xpscal/sessions"
)

// changedVGD is a real file with some of its text replaced by as much other text.
func changedVGD(t *testing.T, oldNew ...string) string {
	t.Helper()
	data, err := os.ReadFile(instrumenttest.Shared(t, "more-spectra/kalpha_C1s.vgd"))
	wide := func(text string) []byte { return []byte(strings.Join(strings.Split(text, ""), "\x00")) }
	for i := 0; i < len(oldNew); i += 2 {
		if !bytes.Contains(data, wide(oldNew[i])) {
			t.Fatalf("the file has no %s", oldNew[i])
		}
		data = bytes.ReplaceAll(data, wide(oldNew[i]), wide(oldNew[i+1]))
	}
	path := filepath.Join(t.TempDir(), "scan.vgd")
	if err := errors.Join(err, os.WriteFile(path, data, 0o600)); err != nil {
		t.Fatal(err)
	}
	return path
}

func importVGD(t *testing.T, store *sessions.Store, source calc.Source, paths ...string) (*sessions.Session, error) {
	request := sessions.Request{
		Setup:     sessions.Setup{Name: "K", Source: source, Delta: 0.2},
		Operator:  "tester",
		Precision: &calc.Precision{SigmaR: 0.02, Epsilon: 0.01},
	}
	session, _, err := store.ImportFiles(t.Context(), request, paths, table.Options{})
	return session, err
}

func TestEachOfTheMakersCalibrationsIsImportedOnce(t *testing.T) {
	store := storeForImport(t)
	later := changedVGD(t, "September 10", "September 29", "932.619", "932.655")
	session, err := importVGD(t, store, calc.MonoAl, later, changedVGD(t), changedVGD(t))
	if err != nil {
		t.Fatal(err)
	}
	checks := session.State().Checks
	if len(checks) != 2 || checks[0].Copper[0] != 932.619 || checks[1].Copper[0] != 932.655 || !checks[0].MakersOwn {
		t.Errorf("%+v", checks)
	}
	if _, err := importVGD(t, store, calc.MonoAl, later); err == nil {
		t.Error("a calibration was imported twice")
	}
}

func TestMakersCalibrationsThatAreNotTheSetupsAreRefused(t *testing.T) {
	other := changedVGD(t, "SERIAL000001", "SERIAL000002")
	workbook := instrumenttest.Shared(t, "more-spectra/kalpha.xls")
	for want, test := range map[string]struct {
		source calc.Source
		paths  []string
	}{
		"photon energy":       {calc.Mg, []string{changedVGD(t)}},
		"SERIAL000002":        {calc.MonoAl, []string{changedVGD(t), other}},
		"no file holds":       {calc.MonoAl, []string{changedVGD(t, "September", "Septembre")}},
		"one table at a time": {calc.MonoAl, []string{changedVGD(t), workbook}},
	} {
		_, err := importVGD(t, storeForImport(t), test.source, test.paths...)
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%v, want %q", err, want)
		}
	}
}

func TestTheMakersMarkOutlastsAnExport(t *testing.T) {
	session, err := importVGD(t, storeForImport(t), calc.MonoAl, changedVGD(t))
	if err != nil {
		t.Fatal(err)
	}
	path := filepath.Join(t.TempDir(), "history.csv")
	var text bytes.Buffer
	err = table.Write(&text, session.History().Sheet())
	if err := errors.Join(err, os.WriteFile(path, text.Bytes(), 0o600)); err != nil {
		t.Fatal(err)
	}
	again, err := importVGD(t, storeForImport(t), calc.MonoAl, path)
	if err != nil {
		t.Fatal(err)
	}
	if checks := again.State().Checks; len(checks) != 1 || !checks[0].MakersOwn {
		t.Errorf("%+v", checks)
	}
}
