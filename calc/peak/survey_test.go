package peak_test

import (
	"errors"
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"example.com/xpscal/calc"
	"example.com/xpscal/calc/peak"
)

// copperSurvey has triangular lines on a sloping background, so that every
// height is known exactly.
func copperSurvey(main, carbonPercent, oxygenPercent, offset float64) calc.Trace {
	triangle := func(centre, height float64) shape {
		return func(energy float64) float64 { return height * max(1-math.Abs(energy-offset-centre)/1.5, 0) }
	}
	background := func(energy float64) float64 { return main * (0.1 + 1e-4*min(energy, 800)) }
	return sum(background, triangle(932.5, main), triangle(952.5, main/2),
		triangle(285, main*carbonPercent/100), triangle(531, main*oxygenPercent/100)).scan(0, 1100, 0.5)
}

func TestSurveyLimits(t *testing.T) {
	for _, c := range []struct {
		carbon, oxygen, offset float64
		stage                  peak.Stage
		want                   peak.Verdict
	}{
		{1.99, 0.5, 0, peak.Start, peak.Clean}, {2, 0.5, 0, peak.Start, peak.Dirty}, {0.5, 2.01, 4.5, peak.Start, peak.Dirty},
		{3, 3, -5, peak.End, peak.Clean}, {0.5, 3.01, 0, peak.End, peak.Dirty},
	} {
		got, err := peak.Survey(copperSurvey(1e5, c.carbon, c.oxygen, c.offset), calc.MonoAl, calc.Copper, c.stage)
		if err != nil || got.Verdict != c.want || math.Abs(got.CarbonPercent-c.carbon) > 1e-6 || math.Abs(got.OxygenPercent-c.oxygen) > 1e-6 ||
			got.CarbonBE != 285+c.offset || got.OxygenBE != 531+c.offset || math.Abs(got.Offset-c.offset) > 0.25 {
			t.Errorf("%+v: %+v, %v", c, got, err)
		}
	}
}

func TestNoiseDoesNotMakeAFoilDirty(t *testing.T) {
	random := rand.NewPCG(1, 2)
	for _, c := range []struct {
		counts, carbon float64
		want           peak.Verdict
	}{{500, 0, peak.CountLonger}, {2000, 0, peak.CountLonger}, {2e4, 0, peak.Clean}, {1000, 20, peak.Dirty}} {
		expected, agreed := copperSurvey(c.counts, c.carbon, 0, 0), 0
		for range 100 {
			if got, err := peak.Survey(counted(expected, random), calc.MonoAl, calc.Copper, peak.Start); err == nil && got.Verdict == c.want {
				agreed++
			}
		}
		if agreed < 99 {
			t.Errorf("%+v: %d of 100", c, agreed)
		}
	}
}

func TestSurveyErrorsSayWhatIsThere(t *testing.T) {
	for _, c := range []struct {
		trace calc.Trace
		metal calc.Metal
		want  error
		words string
	}{
		{copperSurvey(1e5, 0, 0, 0), calc.Gold, peak.ErrWrongMetal, "looks like copper, not gold"},
		{sum(level(1e3), line(531, 2, 1e5)).scan(0, 1100, 0.5), calc.Gold, peak.ErrWrongMetal, "highest peak is at 531 eV"},
		{cropped(copperSurvey(1e5, 0, 0, 0), 400, 1100), calc.Copper, peak.ErrOutOfRange, "from 400 to 1100 eV"},
		{goldPair(84).scan(80, 92, 0.1), calc.Gold, peak.ErrOutOfRange, "looks like a scan of Au 4f7/2"},
		{counted(level(100).scan(0, 1100, 0.5), rand.NewPCG(1, 2)), calc.Silver, peak.ErrNoPeak, "X-rays"},
		{sum(level(1e3), line(932, 4, 1e5), line(952, 4, 5e4)).scan(0, 1100, 4), calc.Copper, peak.ErrTooFew, "step of 1 eV"},
	} {
		if _, err := peak.Survey(c.trace, calc.MonoAl, c.metal, peak.Start); !errors.Is(err, c.want) || !strings.Contains(err.Error(), c.words) {
			t.Errorf("got %v, want %q", err, c.words)
		}
	}
}
