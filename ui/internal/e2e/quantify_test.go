//go:build unix

package e2e

import (
	"fmt"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"example.com/xpscal/instrument/instrumenttest"
)

type quantified struct {
	Regions, Components []struct {
		Name          string
		Scan          int
		Area, Percent float64
		UPercent      *float64 `json:"u_percent"`
	}
	Intensity struct {
		Transmission     string
		Undecided        bool
		WithTransmission []struct{ Value float64 } `json:"with_transmission"`
	}
}

func TestQuantifyAllowsForTheTransmissionOfARealSurvey(t *testing.T) {
	t.Parallel()
	l := newLab(t)
	quantify := func(status int, more string) outcome {
		return l.run(status, append([]string{"quantify", instrumenttest.Shared(t, "spectra/vamas/prodigy_regular.vms")},
			strings.Fields("--region Mg:1297:1310:11.18 --region Fe:704:740:16.42 --region O:524:538:2.93 "+
				"--region C:280:292:1 --background shirley "+more)...)...)
	}
	quantify(0, "").says("you have not said", "--transmission none --transmission file", "%, no transmission")
	both := decode[quantified](quantify(0, "--json"))
	chosen := decode[quantified](quantify(0, "--transmission File --json"))
	near(t, "Mg with the transmission", chosen.Regions[0].Percent, 1.47, *chosen.Regions[0].UPercent)
	near(t, "Mg without", both.Regions[0].Percent, 3.39, *both.Regions[0].UPercent)
	near(t, "Mg shown beside it", both.Intensity.WithTransmission[0].Value, chosen.Regions[0].Percent, 1e-9)
	if !both.Intensity.Undecided || chosen.Intensity.Undecided || chosen.Intensity.Transmission != "file" {
		t.Errorf("%+v, then %+v", both.Intensity, chosen.Intensity)
	}
	centred := decode[quantified](quantify(0, "--transmission file --average 3 --json"))
	near(t, "Mg with ends centred on the limits", centred.Regions[0].Percent, 1.47, 0.01)

	// The peaks lie at 1304 and 285.5 eV, and the photon energy is 1486.61 eV.
	deep := decode[quantified](quantify(0, "--transmission file --energy-exponent 0.7 --json")).Regions
	gain := deep[0].Percent / deep[3].Percent / (chosen.Regions[0].Percent / chosen.Regions[3].Percent)
	near(t, "gain of Mg over C", gain, math.Pow(1201.1/182.6, 0.7), 0.02)
	quantify(
		0,
		"--transmission none --energy-exponent 0.7",
	).says("atomic %", "transmission not applied", "to the power 0.7")
	quantify(2, "--transmission yes").says("choose file or none")
	quantify(2, "--energy-exponent 70").says("0.5 to 0.8 is usual")
}

func TestQuantifyNamesWhatACorrectionLacks(t *testing.T) {
	t.Parallel()
	l := newLab(t)
	args := []string{"quantify", fitSample(l, "c.csv", "Counts", 1), "--region", "C:281:289:1", "--region", "K:289:297:2"}
	l.run(0, args...).says("transmission not applied; the file has none", "escape depth not applied")
	l.run(2, append(args, "--transmission", "file")...).says("holds no transmission", "--transmission none")
	l.run(2, append(args, "--energy-exponent", "0.7")...).says("no photon energy", "--photon-energy")
	l.run(0, append(args, "--energy-exponent", "-0.7", "--photon-energy", "1486.6")...).says("check its sign")
	l.run(2, append(args, "--tougaard-c", "550")...).says("needs --background tougaard")
	l.run(0, append(args, "--tougaard-c", "550", "--background", "tougaard")...).says("C 550 eV²")
	l.run(2, append(args, "--region", "x:271:279@2")...).says("no spectrum 2")
}

func TestQuantifyWithLimitsAtTheFootOfADoublet(t *testing.T) {
	t.Parallel()
	file := instrumenttest.Shared(t, "cases/tools/doublet.csv")
	found := decode[quantified](newLab(t).run(0, "quantify", file, "--region", "a:283.4:291.6", "--json"))
	near(t, "area", found.Regions[0].Area, 44712, 0.01*44712)
}

func TestFitFindsTheTantalumPeakThatStartsBesideIt(t *testing.T) {
	t.Parallel()
	l := newLab(t)
	file := instrumenttest.Shared(t, "spectra/vamas/kratos_escape_multiplex.vms")
	found := decode[struct {
		fitResult
		Chi2 float64 `json:"reduced_chi2"`
	}](l.run(0, "fit", file+"#3", "--range", "19:33", "--json", "--save-model", "ta.toml",
		"--peak", "m7:21.6:8.62", "--peak", "m5:24:8.62", "--peak", "o7:27:8.62", "--peak", "o5:28.9:8.62"))
	near(t, "reduced χ²", found.Chi2, 22.6, 0.05)
	near(t, "position", found.Peaks[0].BE, 22.54, 0.005)

	args := []string{"quantify", file + "#1", file + "#2", file + "#3", "--model", "ta.toml", "--transmission", "none"}
	whole := decode[quantified](l.run(0, append(args, "--region", "O:527:536:2.93", "--json")...))
	if whole.Regions[0].Scan != 2 || whole.Components[0].Scan != 3 || whole.Components[0].UPercent == nil {
		t.Errorf("the narrow scans should give one composition: %+v", whole)
	}
	near(t, "area of the component", whole.Components[0].Area, found.Peaks[0].Area, 20)
	l.run(0, append(args, "--region", "O:527:536:2.93@1")...).says("differ in analyser settings", "fit at 22.54",
		"For m7, m5, o7, o5, the simulated noise is scaled")
}

func TestQuantifyOfSeveralRates(t *testing.T) {
	t.Parallel()
	l := newLab(t)
	args := []string{"quantify", fitSample(l, "a.csv", "CPS", 1), fitSample(l, "b.csv", "CPS", 3),
		"--region", "C:281:289:1", "--region", "K:289:297:1@2"}
	c := decode[quantified](l.run(0, append(args, "--json")...)).Regions[0]
	near(t, "per cent", c.Percent, 50, 2)
	if c.UPercent != nil {
		t.Errorf("u = %v", *c.UPercent)
	}
	args[2] = fitSample(l, "untimed.csv", "Counts", 1)
	l.run(2, args...).says("spectrum 2 cannot be compared", "--seconds-per-channel")
}

func TestFitWithTheShapesOfRealModels(t *testing.T) {
	t.Parallel()
	l := newLab(t)
	args := []string{"fit", fitSample(l, "c.csv", "Counts", 1), "--peak", "285", "--peak", "293", "--trials", "100"}
	l.run(0, append(args, "--shape", "Voigt")...).says("Gaussian FWHM 1.", "level", "slope", "step")
	l.run(0, append(args, "--shape", "LA", "--fix", "p1.alpha=4", "--fix", "p1.beta=4",
		"--background", "tougaard", "--tougaard-c", "550", "--save-model", "la.toml")...)
	l.run(0, "fit", args[1], "--model", "la.toml", "--trials", "100").says("alpha 4, beta 4", "C 550 eV²")
	l.run(0, append(args, "--save-model", "sum.toml")...)
	for name, version := range map[string]string{"la.toml": "version = 2", "sum.toml": "version = 1"} {
		if text, err := os.ReadFile(filepath.Join(l.dir, name)); err != nil || !strings.Contains(string(text), version) {
			t.Errorf("%s should have %s: %v\n%s", name, version, err, text)
		}
	}
}

// markRegion sets a region with a sensitivity factor of 1.
func markRegion(screen *terminal, name, low, high string) {
	screen.press("g", low, enter, " ", "g", high, enter, enter).sees("Sensitivity factor")
	screen.press(name, tab, "1", enter).sees(fmt.Sprintf("%s %s to %s eV", name, low, high))
}

func TestQuantifyScreenAsksAboutTheTransmission(t *testing.T) {
	t.Parallel()
	l := newLab(t)
	survey, err := os.ReadFile(instrumenttest.Shared(t, "spectra/vamas/prodigy_regular.vms"))
	if err != nil {
		t.Fatal(err)
	}
	l.write("s.vms", string(survey))
	screen := l.open("quantify").sees("s.vms").press("s.vms", enter, enter).sees("press Space")
	markRegion(screen, "Mg", "1297", "1310")
	markRegion(screen, "C", "280", "292")
	screen.press(enter).sees("already include the transmission?").press(enter).sees("Enter gives the table")
	screen.press(enter).sees("already include the transmission?").press("2").sees("atomic %", "divided by the file's")
	screen.press(enter).sees("Enter gives the table").press(enter).sees("atomic %").press(ctrlC).exits(0)
}

func TestQuantifyScreenDropsNoRegionUnasked(t *testing.T) {
	t.Parallel()
	l := newLab(t)
	fitSample(l, "c.csv", "Counts", 1)
	fitSample(l, "next.csv", "Counts", 1)
	l.write("other.csv", "Binding Energy (eV),Counts\n80,5\n81,6\n82,9\n83,7\n84,5\n85,5\n")
	l.write("k.toml", "version = 1\n[[peak]]\nname = 'K'\nrsf = 1\nbe = 293\n")
	screen := l.open("quantify").sees("c.csv").press("c.csv", enter, enter).sees("press Space")
	markRegion(screen, "C", "281", "289")
	screen.press(esc).sees("You have marked these regions: C").press(esc).sees("C 281 to 289")
	screen.press(esc).sees("Stay here").press("2").sees("other.csv").press(esc).sees("C 281 to 289")
	screen.press(esc).
		sees("Stay here").
		press("2", "other.csv", enter, enter).
		sees("cannot be kept").
		press(enter).
		sees("C 281 to 289")
	screen.press(esc).sees("Stay here").press("2", "next.csv", enter, enter).sees("Quantify · next.csv", "C 281 to 289")
	screen.press("l", "k.toml", enter).sees("K · fitted on").press(enter).sees("fit at 29", "atomic %").press(enter)
	screen.sees("K · fitted on").press(esc).sees("regions: C, K").press("3").sees("c.csv").press(ctrlC).exits(0)
}

func TestFitScreenDropsNoPeakUnasked(t *testing.T) {
	t.Parallel()
	l := newLab(t)
	fitSample(l, "c.csv", "Counts", 1)
	screen := l.open("fit").sees("c.csv").press("c.csv", enter, enter).sees("top of a peak").press(" ").sees("p1 sum")
	screen.press(esc).sees("You have marked these peaks: p1").press(enter).sees("p1 sum").press(ctrlC).exits(0)
}
