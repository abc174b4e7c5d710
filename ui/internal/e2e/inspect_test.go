//go:build unix

package e2e

import (
	"os"
	"path/filepath"
	"strings"
	"syscall"
	"testing"

	"example.com/xpscal/instrument/instrumenttest"
)

type inspectResult struct {
	Format  string
	Regions []struct {
		Region, Points int
		Name           string
		FirstBE        *float64 `json:"first_be"`
		LastBE         *float64 `json:"last_be"`
		BEAtMax        *float64 `json:"be_at_max"`
		MaxCounts      *float64 `json:"max_counts"`
	}
}

func TestInspectListsAndPlotsARealFile(t *testing.T) {
	t.Parallel()
	l, path := newLab(t), instrumenttest.Shared(t, "spectra/vamas/specs_AuAgCu_N2.vms")
	all := decode[inspectResult](l.run(0, "inspect", path, "--json"))
	one := decode[inspectResult](l.run(0, "inspect", path+"#4", "--json"))
	if got := one.Regions[0]; len(all.Regions) != 32 || len(one.Regions) != 1 || got.Region != 4 || got.Name != "Ag3d" || got.Points != 1001 {
		t.Fatalf("%d regions, and #4 is %+v", len(all.Regions), one)
	}
	near(t, "first_be", *one.Regions[0].FirstBE, 450, 1e-9)
	near(t, "last_be", *one.Regions[0].LastBE, 350, 1e-9)
	near(t, "be_at_max", *one.Regions[0].BEAtMax, 368.3, 1e-9)
	near(t, "max_counts", *one.Regions[0].MaxCounts, 97231.5, 1e-9)
	l.run(0, "inspect", path).says("32 regions", "4 Ag3d 1. Ag in 2 mbar N2 450.00 350.00 368.30 97232 20", "#1 to #32: this is a sum")
	l.run(0, "inspect", path+"#4").says("Pass energy 20 eV", "binding energy, eV", "┤")
	l.run(2, "inspect", path+"#33").says("no region 33", "#4 Ag3d")
}

func TestInspectGivesNullAndTheReasonForAnAugerSpectrum(t *testing.T) {
	t.Parallel()
	l, path := newLab(t), instrumenttest.Shared(t, "spectra/vamas/staib_aes_diff.vms")
	result := l.run(0, "inspect", path+"#1", "--json").says(`"first_be": null`, `"max_counts": null`)
	if !strings.Contains(result.stderr, "not XPS") {
		t.Errorf("standard error: %q", result.stderr)
	}
	l.run(0, "inspect", path).says("no binding energy", "not XPS")
}

func TestInspectNamesTheFlagsThatSettleAFile(t *testing.T) {
	t.Parallel()
	l := newLab(t)
	l.write("run#1.txt", "1402.1\t2,100\n1402.6\t4,400\n1403.1\t1,900\n")
	args := []string{"inspect", "run#1.txt", "--json"}
	for _, answer := range []string{"--axis kinetic", "--photon-energy 1486.61"} {
		l.run(2, args...).says("run#1.txt, line 1", answer)
		args = append(args, strings.Fields(answer)...)
	}
	if got := decode[inspectResult](l.run(0, args...)).Regions[0]; got.MaxCounts != nil || *got.BEAtMax != 84.01 {
		t.Errorf("%+v", got)
	}
	got := decode[inspectResult](l.run(0, append(args, "--signal", "cps", "--seconds-per-channel", "10")...))
	near(t, "max_counts", *got.Regions[0].MaxCounts, 44000, 0)
	l.run(2, "inspect", "run#1.txt", "--axis", "sideways").says("use binding or kinetic")
}

func TestInspectStopsOnCtrlCWhileAFileBlocks(t *testing.T) {
	t.Parallel()
	l := newLab(t)
	path := filepath.Join(l.dir, "pipe")
	if err := syscall.Mkfifo(path, 0o644); err != nil {
		t.Fatal(err)
	}
	screen := l.open("inspect", "pipe")
	// This returns once xpscal has opened the other end.
	pipe, err := os.OpenFile(path, os.O_WRONLY, 0)
	if err != nil {
		t.Fatal(err)
	}
	defer pipe.Close()
	screen.press(ctrlC).exits(2)
}

func TestInspectRefusesBadFilesByName(t *testing.T) {
	t.Parallel()
	l := newLab(t)
	l.write("a.kal", "Dataset filename = a.dset\n")
	l.write("cut.vms", "VAMAS Surface Chemical Analysis Standard Data Transfer Format 1988 May 4\nlab\n")
	l.run(2, "inspect", "a.kal").says("a.kal", "Kratos .kal", "VAMAS")
	l.run(2, "inspect", "cut.vms").says("cut.vms, line 2", "ends early")
	l.run(2, "inspect", "gone.vms#2").says("gone.vms: no such file")
	l.run(2, "inspect")
}
