package quantify

import (
	"strings"
	"testing"

	"example.com/xpscal/instrument/formats"
	"example.com/xpscal/instrument/instrumenttest"
)

func TestAWholeFileIsTakenOnlyWhenItIsOneAnalysis(t *testing.T) {
	spectra, err := load([]string{instrumenttest.Shared(t, "spectra/vamas/kratos_escape_multiplex.vms")}, formats.Options{})
	if err != nil || len(spectra) != 3 {
		t.Errorf("a survey and two narrow scans gave %d spectra: %v", len(spectra), err)
	}
	for _, name := range []string{"specs_AuAgCu_N2.vms", "specs_Cu111_oxidation.vms"} {
		_, err := load([]string{instrumenttest.Shared(t, "spectra/vamas/"+name)}, formats.Options{})
		if err == nil || !strings.Contains(err.Error(), "choose one by its number") {
			t.Errorf("%s repeats its scans, but gave %v", name, err)
		}
	}
}
