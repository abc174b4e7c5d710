package folder

import (
	"fmt"
	"os"
	"strings"
	"testing"

	"example.com/xpscal/instrument"
	"example.com/xpscal/instrument/instrumenttest"
	ct "example.com/xpscal/instrument/internal/compound/compoundtest"
)

func vgd(s instrument.Spectrum) []byte {
	noText := ct.Pack(uint32(2), uint16(0))
	axis := ct.Pack(uint32(0x20000), uint32(1), noText, noText, noText,
		uint32(len(s.BE)), s.PhotonEnergy-s.BE[0], s.BE[0]-s.BE[1], byte(1), uint32(1))
	return ct.File(map[string][]byte{
		"VGData":                         ct.Pack(s.Signal),
		"VGSpaceAxes":                    axis,
		"\x05Q5nw4m3lIjudbfwyAayojlptCa": ct.PropertySet(map[uint32][]byte{105: ct.Pack(uint32(5), s.PhotonEnergy)}),
	})
}

func TestAVGDIsTakenOnceItIsWhole(t *testing.T) {
	d := newDesk(t).watch()
	want := d.measure(gold)
	whole := vgd(want)
	d.put("Au4f Scan.VGD", whole[:len(whole)/2])
	if _, remarks, _ := d.acquire(gold, "ends early"); !strings.Contains(remarks, "Waiting for the rest") {
		t.Errorf("half a file: %s", remarks)
	}
	d.put("Au4f Scan.VGD", whole)
	d.takes(gold, want)
}

func TestAugerScanTextIsTaken(t *testing.T) {
	d := newDesk(t).watch()
	want := d.measure(gold)
	text := []byte("Element Au 4f; Region 1 of 1; Time Per Step 50; Sweeps 8; Photon Energy 1486.69; XPS;\n")
	for i, energy := range want.BE {
		text = fmt.Appendf(text, "%g\t%g\n", energy, want.Signal[i])
	}
	d.put("gold.txt", text)
	d.takes(gold, want)
}

func TestARealMultiPakExportGivesItsCopper(t *testing.T) {
	data, err := os.ReadFile(instrumenttest.Shared(t, "more-spectra/multipak_exporter.txt"))
	d := newDesk(t).watch()
	d.must(err)
	d.put("foil.txt", data)
	if got, remarks, err := d.acquire(copper, ""); err != nil || got.Name != "Cu2p" {
		t.Errorf("took %q, %v, after:\n%s", got.Name, err, remarks)
	}
}
