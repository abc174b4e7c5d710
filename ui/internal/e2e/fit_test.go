//go:build unix

package e2e

import (
	"fmt"
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"gonum.org/v1/gonum/stat/distuv"

	"example.com/xpscal/instrument/instrumenttest"
)

// fitSample writes Poisson counts × gain from 270 to 300 eV: Gaussians of FWHM
// 1.2 eV at 285 and 293 eV, with areas of 6000 and 2000 counts·eV, on 1000 counts.
func fitSample(l *lab, name, heading string, gain float64) string {
	source, text := rand.NewPCG(1, 2), strings.Builder{}
	fmt.Fprintf(&text, "Binding Energy (eV),%s\n", heading)
	for i := range 301 {
		be := 270 + float64(i)/10
		mean := 1000 + 6000*distuv.Normal{Mu: 285, Sigma: 0.5096}.Prob(be) + 2000*distuv.Normal{Mu: 293, Sigma: 0.5096}.Prob(be)
		fmt.Fprintf(&text, "%.1f,%g\n", be, gain*distuv.Poisson{Lambda: mean, Src: source}.Rand())
	}
	return l.write(name, text.String())
}

type fitResult struct {
	Peaks []struct {
		Name           string
		BE, FWHM, Area float64
		Percent        float64
		UBE            *float64 `json:"u_be"`
		UArea          *float64 `json:"u_area"`
	}
	FreeParameters int `json:"free_parameters"`
	Calibration    struct {
		Holds bool
		Peaks []struct {
			BE       float64
			U95      *float64
			Sentence *string
		}
	}
}

func TestFitOfRealGold(t *testing.T) {
	t.Parallel()
	l, gold := newLab(t), instrumenttest.Shared(t, "spectra/vamas/specs_AuAgCu_N2.vms")+"#28"
	for _, shape := range []string{"sum", "asymmetric"} {
		peaks := decode[fitResult](l.run(0, "fit", gold, "--peak", "84", "--peak", "87.7", "--shape", shape, "--json")).Peaks
		near(t, shape+" splitting", peaks[1].BE-peaks[0].BE, 3.67, 0.015)
		near(t, shape+" area ratio", peaks[1].Area/peaks[0].Area, 0.75, 0.04)
		near(t, shape+" position against the parabola's", peaks[0].BE, 84.0617, map[string]float64{"sum": 0.04, "asymmetric": 0.015}[shape])
	}
	l.run(0, "fit", gold, "--peak", "84", "--peak", "87.7").says("does not fit within the noise", "scaled to", "The top of p1", "counts·eV")
}

func TestFitOfPlainColumns(t *testing.T) {
	t.Parallel()
	l := newLab(t)
	args := []string{"fit", fitSample(l, "c.csv", "Counts", 1), "--peak", "284.6", "--peak", "293.3", "--shape", "gaussian", "--background", "constant"}
	first := l.run(0, append(args, "--json")...)
	for i, peak := range decode[fitResult](first).Peaks {
		near(t, "position", peak.BE, []float64{285, 293}[i], 3.5**peak.UBE)
		near(t, "area", peak.Area, []float64{6000, 2000}[i], 3.5**peak.UArea)
	}
	l.env = []string{"GOMAXPROCS=1"}
	if l.run(0, append(args, "--json")...).stdout != first.stdout {
		t.Error("one core gave another result")
	}
	l.run(0, append(args, "--details", "--histogram", "p1.be", "--scatter", "p1.area,p2.area", "--ratio", "p2/p1")...).
		says("Error matrix", "Principal axes", "68.3 % of the outcomes lie within", "by regression", "p2/p1")
}

func TestFitModelIsSavedAndUsedAgain(t *testing.T) {
	t.Parallel()
	l := newLab(t)
	file := fitSample(l, "c.csv", "Counts", 1)
	args := []string{"fit", file, "--peak", "C:285:1", "--peak", "K:293:2", "--link", "K.be=C+8", "--link", "K.fwhm=C", "--fix", "C.mix=0", "--bound", "C.fwhm=0.8:2", "--json"}
	first := decode[fitResult](l.run(0, append(args, "--save-model", "m.toml")...))
	again := decode[fitResult](l.run(0, "fit", file, "--model", "m.toml", "--json"))
	near(t, "free parameters", float64(again.FreeParameters), 7, 0)
	near(t, "position", again.Peaks[1].BE, first.Peaks[0].BE+8, 1e-4)
	near(t, "atomic per cent", again.Peaks[0].Percent, 100*6/7.0, 1)
	l.run(2, append(args, "--save-model", "m.toml")...).says("m.toml", "already exists")
}

func TestFitSaysWhyThereIsNoUncertainty(t *testing.T) {
	t.Parallel()
	l := newLab(t)
	rate := fitSample(l, "rate.csv", "CPS", 10)
	l.run(0, "fit", rate, "--peak", "285").says("No uncertainty can be given", "not counts")
	if peak := decode[fitResult](l.run(0, "fit", rate, "--peak", "285", "--json")).Peaks[0]; peak.UBE != nil || peak.UArea != nil {
		t.Errorf("%+v", peak)
	}
	l.run(0, "fit", rate, "--peak", "285", "--noise", "270:281").says("noise is scaled to 3.", "±")
	l.run(1, "fit", fitSample(l, "c.csv", "Counts", 1), "--peak", "293", "--range", "275:300").says("does not describe the spectrum")
}

func TestFitGivesNoPositionWhereThereIsNoPeak(t *testing.T) {
	t.Parallel()
	l, args := fitLab(t)
	args = []string{"fit", args[1], "--peak", "275", "--range", "270:281", "--setup", "lab", "--date", "2025-03-05"}
	l.run(1, args...).says("p1 is not detected", "p1 – –")
	l.run(1, append(args, "--json")...).says(`"be": null`, `"fwhm": null`, `"peaks": []`)
}

func TestFitRefusesBadUsage(t *testing.T) {
	t.Parallel()
	l := newLab(t)
	file := fitSample(l, "c.csv", "Counts", 1)
	for args, cause := range map[string]string{
		"": "at least one --peak", "--peak 84": "outside the spectrum", "--peak 285 293": "a --peak of its own", "--peak 285,293": "one --peak for each",
		"--peak nan": "not a number", "--peak 285 --shape doniach": "choose from", "--peak 285 --link p2.be=p1": "a peak among p1",
		"--peak 285 --trials 5": "number of trials", "--peak 285 --histogram x": "choose from p1.be", "--model none.toml": "none.toml",
		"--peak 285 --noise 280:290": "not flat",
	} {
		l.run(2, append([]string{"fit", file}, strings.Fields(args)...)...).says(cause)
	}
}

func TestQuantifyRegions(t *testing.T) {
	t.Parallel()
	l := newLab(t)
	args := []string{"quantify", fitSample(l, "c.csv", "Counts", 1), "--region", "C 1s:281:289:1", "--region", "K 2p3/2:289:297:2", "--region", "none:271:279:1"}
	for _, background := range []string{"linear", "shirley", "tougaard", "regression"} {
		regions := decode[struct {
			Regions []struct {
				Area, Percent float64
				UArea         float64 `json:"u_area"`
				UPercent      float64 `json:"u_percent"`
				Detected      bool
			}
		}](l.run(0, append(args, "--background", background, "--json")...)).Regions
		for i, area := range []float64{6000, 2000, 0} {
			near(t, background+" area", regions[i].Area, area, math.Min(3.5*regions[i].UArea, 300))
			if regions[i].Detected != (area > 0) {
				t.Errorf("%s: %+v", background, regions[i])
			}
		}
		near(t, background+" per cent", regions[0].Percent, 100*6/7.0, 3.5*regions[0].UPercent)
	}
	l.run(0, append(args, "--sum", "all=C 1s+K 2p3/2", "--ratio", "K 2p3/2/C 1s", "--window", "F:274:276")...).
		says("atomic %", "counts·eV", "none is not detected", "u without covariance", "F (window)", "3√(B×N)")
	l.run(2, append(args, "--region", "O:528:536")...).says(`region "O"`, "not within the spectrum")
	l.run(2, append(args, "--region", "O:280:290:0")...).says("above 0")
}

func TestNoiseVerdicts(t *testing.T) {
	t.Parallel()
	l := newLab(t)
	file := fitSample(l, "c.csv", "Counts", 1)
	l.run(0, "noise", file, "--range", "270:281").says("The counts are Poisson")
	l.run(1, "noise", file).says("not flat")
	l.run(1, "noise", fitSample(l, "loud.csv", "Counts", 4), "--range", "270:281").says("not Poisson but noisier")
}

func TestQuantifyScreen(t *testing.T) {
	t.Parallel()
	l := newLab(t)
	fitSample(l, "c.csv", "Counts", 1)
	screen := l.open("quantify").sees("c.csv").press("c.csv", enter, enter).sees("press Space", "cursor at 285")
	screen.press("g", "281", enter, " ").sees("One end of the region is at 281").press("g", "289", enter, enter).sees("Sensitivity factor")
	screen.press("C 1s", tab, "1", enter).sees("C 1s 281 to 289 eV · linear · RSF 1")
	screen.press(" ", "g", "297", enter, enter, "C 1s", enter).sees("another region has this name").press("K", tab, "2", enter).sees("K 289 to 297")
	screen.press("g", "270", enter, "n", "g", "281", enter, enter).sees("The counts are Poisson").press(enter, enter).sees("atomic %", "Limits of detection")
	screen.press("h").sees("Histogram · C 1s.area").press(right).sees("Histogram · K.area").press(enter, "c").sees("K.area against C 1s.area", "Principal axes at")
	screen.press(enter, "m").sees("68.3 % intervals").press(ctrlC).exits(0)
}

func TestFitScreen(t *testing.T) {
	t.Parallel()
	l := newLab(t)
	file := fitSample(l, "c.csv", "Counts", 1)
	screen := l.open("fit").sees("c.csv").press("c.csv", enter, enter).sees("top of a peak").press(" ", "g", "293", enter, " ").sees("p2 sum · be = 293")
	screen.press("e", tab, tab, tab, "p9", enter).sees("a link to one of p1, p2").press("p1", enter).sees("fwhm = p1")
	screen.press(enter).sees("area, counts·eV", "p2 − p1").press("w", enter).sees("Saved as").press(enter, enter).sees("Enter fits")
	screen.press("x", "x").sees("top of a peak").press("l", "model.toml", enter).sees("p2 sum", "fwhm = p1").press(ctrlC).exits(0)
	near(t, "position from the saved model", decode[fitResult](l.run(0, "fit", file, "--model", "model.toml", "--json")).Peaks[1].BE, 293, 0.05)
}
