package quantify

import (
	"slices"
	"strings"
	"testing"

	"example.com/xpscal/calc/noise"
	"example.com/xpscal/calc/quant"
	"example.com/xpscal/instrument"
	"example.com/xpscal/ui/internal/tools/analysis"
)

func TestNextSampleKeepsTheRegionsThatItCovers(t *testing.T) {
	open := func(origin string, be ...float64) *analysis.Bench {
		bench, err := analysis.NewBench(instrument.Spectrum{Origin: origin, BE: be, Signal: be})
		if err != nil {
			t.Fatal(err)
		}
		return bench
	}
	e := &editor{}
	e.restart(open("first", 0, 1000))
	e.plan.Regions = []quant.Region{{Name: "O", Low: 526, High: 538, Scan: 1}, {Name: "C", Low: 280, High: 292, Scan: 2}}
	e.settings.Noise = noise.Choice{Low: 270, High: 279}
	e.restart(open("second", 300, 270))
	if !slices.Equal(e.plan.Regions, []quant.Region{{Name: "C", Low: 280, High: 292, Scan: 1}}) || e.settings.Noise != (noise.Choice{}) {
		t.Errorf("%+v", e.request)
	}
}

func TestSpectraThatDifferAreDoubted(t *testing.T) {
	same, other := instrument.Spectrum{PassEnergy: 20, Sample: "a"}, instrument.Spectrum{PassEnergy: 160, Sample: "b"}
	if found := doubts([]instrument.Spectrum{same, same}); len(found) > 0 {
		t.Errorf("%q", found)
	}
	if found := strings.Join(doubts([]instrument.Spectrum{same, other}), " "); !strings.Contains(found, "analyser settings") || !strings.Contains(found, "different samples") {
		t.Error(found)
	}
}
