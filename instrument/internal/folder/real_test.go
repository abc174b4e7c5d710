package folder

import (
	"os"
	"strings"
	"testing"

	"example.com/xpscal/calc"
	"example.com/xpscal/instrument"
	"example.com/xpscal/instrument/instrumenttest"
)

func TestARealExportOfThreeFoils(t *testing.T) {
	data, err := os.ReadFile(instrumenttest.Shared(t, "spectra/vamas/specs_AuAgCu_He.vms"))
	d := newDesk(t).watch()
	d.must(err)
	d.put("foils.vms", data)
	// The first region of each kind, by the names that the file gives them.
	for region, scan := range map[string]instrument.Scan{
		"#11": survey(calc.Au4f7), "#12": gold, "#20": copper, "#3": narrow(calc.Ag3d5), "#21": narrow(calc.CuLVV), "#19": survey(calc.Cu2p3),
	} {
		got, _, err := d.acquire(scan, "")
		if err != nil || !strings.HasSuffix(got.Origin, region) || !strings.Contains(strings.Join(got.Warnings, ""), "before this session") {
			t.Errorf("%+v: took %s with %q, %v", scan, got.Origin, got.Warnings, err)
		}
	}
}
