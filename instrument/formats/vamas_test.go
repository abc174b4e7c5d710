package formats_test

import (
	"strings"
	"testing"

	"example.com/xpscal/instrument"
	"example.com/xpscal/instrument/formats"
)

func TestVAMASLayouts(t *testing.T) {
	axis := "kinetic energy|eV|1401.6|0.5|1|counts|d|"
	values := "|5|1100|44000|" + rows("%[3]g")
	for name, text := range map[string]string{
		"map with real coordinates": vamas("0|MAP|REGULAR|1|1|0|0|0", edit(normBlock, "XPS|", "XPS|1.25|-3.5|", "100|1|1|", "100|1|1|300|300|")),
		"depth profile": vamas("0|SDP|REGULAR|1|1|etch time|s",
			edit(normBlock, "XPS|Al|", "XPS|30|Al|18|1|1|", "0.25|2|0|", "0.25|2|0|2000|50|1|1|45|0|cyclic|")),
		"binding axis":        vamas(normHeader, edit(normBlock, "kinetic energy|eV|1401.6|0.5", "Binding Energy|eV|85|-0.5")),
		"transmission column": vamas(normHeader, edit(normBlock, "1|counts|d|", "2|counts|d|Transmission|d|", values, "|10|1|2|1|2|"+rows("%[3]g|3.7"))),
		"irregular": vamas("0|NORM|IRREGULAR|1|0",
			edit(normBlock, axis, "2|Kinetic Energy|eV|counts|d|", values, "|10|1|2|1|2|"+rows("%[2]g|%[3]g"))),
		"rate":             vamas(normHeader, edit(normBlock, "counts|d", "Intensity|c/s", values, "|5|1|2|"+rows("%[4]g"))),
		"EIS false rate":   vamas("1|Experiment Type: XPS|NORM|REGULAR|1|0", edit(normBlock, "counts|d", "count rate|c/s")),
		"extra parameters": vamas(normHeader, edit(normBlock, "|0|5|1100", "|1|MFP Exponent|d|0|5|1100")),
		"lone CR":          vamas("1|a\rcomment\r|NORM|REGULAR|1|0", normBlock),
		"decimal commas":   strings.ReplaceAll(vamas(normHeader, normBlock), ".", ","),
		"long exponents":   vamas(normHeader, edit(normBlock, "1401.6", "1.4016E+0003", "|100|", "|1e+037|")),
	} {
		t.Run(name, func(t *testing.T) { holdsSample(t, parse(t, text, formats.Options{}), 1) })
	}
}

func TestVAMASTransmission(t *testing.T) {
	block := edit(normBlock, "1|counts|d|", "2|counts|d|Transmission|d|",
		"|5|1100|44000|"+rows("%[3]g"), "|10|1|2|1|2|"+rows("%[3]g|3.7"))
	got := parse(t, vamas(normHeader, block), formats.Options{}).Regions[0].Transmission
	if len(got) != 5 || got[0] != 3.7 || got[4] != 3.7 {
		t.Errorf("transmission %v, want 3.7 in each of 5 channels", got)
	}
}

func TestVAMASEndings(t *testing.T) {
	one := vamas(normHeader, normBlock)
	open := edit(one, "end of experiment\r\n", "")
	for name, test := range map[string]struct {
		text, warning string
		regions       int
	}{
		"no end line":             {open, "is missing", 1},
		"joined":                  {one + one + "\r\n\ufeff" + one, "several experiments", 3},
		"joined with no end line": {open + one, "several experiments", 2},
		"joined with no line end": {strings.TrimSpace(one) + one, "several experiments", 2},
		"text after the end":      {one + "saved by hand\r\n", "ignored", 1},
	} {
		t.Run(name, func(t *testing.T) {
			file := parse(t, test.text, formats.Options{})
			holdsSample(t, file, test.regions)
			says(t, file.Warnings, test.warning)
		})
	}
	refusesAs(t, formats.ErrTruncated, one+one[:200], "line")
}

func TestVAMASWithWrongCountsIsRefused(t *testing.T) {
	two := vamas(normHeader, normBlock, normBlock)
	refuses(t, edit(two, "0\r\n2\r\nAu 4f", "0\r\n1\r\nAu 4f"), "number of blocks")
	refuses(t, edit(two, "0\r\n2\r\nAu 4f", "0\r\n3\r\nAu 4f"), "3 blocks")
	refuses(t, vamas(normHeader, edit(normBlock, "|5|1100", "|4|1100")), `found "1100"`)
	refuses(t, vamas(normHeader, edit(normBlock, "|5|1100", "|6|1100")), `found "end of experiment"`)
	refuses(t, vamas(normHeader, edit(normBlock, "21000", "1e37")), "point 2")
	refuses(t, edit(two, "REGULAR\r\n1\r\n0\r\n0", "REGULAR\r\n1\r\n0\r\n-1"), "inclusion list")
	refuses(t, edit(two, "NORM", "MAPSV"), "images")
}

func TestCasaShiftIsWarnedOfAndNotApplied(t *testing.T) {
	for comment, want := range map[string]string{"Calib M = 280,281 A = 284.8 BE ADD": "280,281", "Calib M = 285.3 A = 284.8 BE ADD": "-0.500 eV"} {
		file := parse(t, vamas(normHeader, edit(normBlock, "|0|XPS", "|2|Casa Info Follows|"+comment+"|XPS")), formats.Options{})
		holdsSample(t, file, 1)
		says(t, file.Regions[0].Warnings, "charge shift", want)
	}
}

func TestRegionsWithNoBindingEnergySayWhy(t *testing.T) {
	for why, block := range map[string]string{
		"no photon energy": edit(normBlock, "1486.6", "0"),
		"AES DIR":          edit(normBlock, "XPS", "AES dir"),
		"AES DIFF":         edit(normBlock, "XPS", "AES diff", "FAT|20", "FAT|20|2"),
		"ISS":              edit(normBlock, "XPS|Al|", "ISS|He|2|1|1|"),
		`"time"`:           edit(normBlock, "kinetic energy|eV", "time|s"),
		"no points":        edit(normBlock, "|5|1100|44000|"+rows("%[3]g"), "|0|0|0|"),
	} {
		file := parse(t, vamas(normHeader, block, normBlock), formats.Options{FallbackPhotonEnergy: 1486.6})
		if _, err := file.Region(1); err == nil || !strings.Contains(err.Error(), why) || file.Regions[0].BE != nil || file.Regions[1].BE == nil {
			t.Errorf("%s: %v in %+v", why, err, file)
		}
	}
}

func TestAFileOutranksTheOptions(t *testing.T) {
	file := parse(t, vamas(normHeader, normBlock), formats.Options{Axis: formats.Binding, PhotonEnergy: 1253.6, Signal: instrument.Rate, Dwell: 9})
	holdsSample(t, file, 1)
	says(t, file.Regions[0].Warnings, "--photon-energy 1253.6 was not used")
}

func TestAVacuumReferenceIsWarnedOf(t *testing.T) {
	low := edit(normBlock, "1401.6", "1397.1")
	says(t, parse(t, vamas(normHeader, low), formats.Options{}).Regions[0].Warnings, "4.5 eV above Au 4f7/2")
	if got := parse(t, vamas(normHeader, edit(low, "Au 4f", "Zn 3p")), formats.Options{}).Regions[0]; got.Warnings != nil {
		t.Errorf("Zn 3p belongs at 88.5 eV, but: %q", got.Warnings)
	}
}

func TestNamesAreMadePrintable(t *testing.T) {
	got := parse(t, vamas(normHeader, edit(normBlock, "Au 4f|foil", "Au\x1b[2J|45\xb0")), formats.Options{}).Regions[0]
	if got.Name != "Au?[2J" || got.Sample != "45°" {
		t.Errorf("%q, %q", got.Name, got.Sample)
	}
}
