package quant

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"example.com/xpscal/calc/fit"
	"example.com/xpscal/calc/intensity"
	"example.com/xpscal/calc/internal/background"
	"example.com/xpscal/calc/internal/simulate"
	"example.com/xpscal/calc/montecarlo"
	"example.com/xpscal/calc/noise"
)

// Window is a range within a region, tested for a peak over that region's
// background. It takes no part in the per cents.
type Window struct {
	Name      string
	Low, High float64
}

// Plan says what to measure. It needs at least one region or model.
type Plan struct {
	Regions []Region
	// Models are fitted, each on the finest scan that covers it. Their peaks join the regions in the per cents.
	Models     []fit.Model
	Windows    []Window
	Background Background
	// TougaardC is the constant of the regions' Tougaard background, in eV². At 0 it is the universal 1643.
	TougaardC float64
	// Average is the number of channels averaged at each end of a background,
	// centred on the limit: an even number is raised by one. At 0 the ends run
	// outwards from the limits, as far as the spectrum is level.
	Average int
	// Factor is the number of standard deviations that a peak must exceed.
	Factor       float64
	Sums, Ratios []montecarlo.Combination
	Intensity    intensity.Choice
	Noise        noise.Choice
	Simulation   montecarlo.Options
}

func (p Plan) check() error {
	switch {
	case len(p.Regions)+len(p.Models) == 0:
		return errors.New("at least one region is needed")
	case p.Average < 0:
		return fmt.Errorf("%d channels cannot be averaged", p.Average)
	case !(p.Factor >= 0 && p.Factor <= 1000):
		return fmt.Errorf("a detection factor of %g is not possible: 3 is usual", p.Factor)
	}
	var names []string
	for _, region := range p.Regions {
		if err := simulate.CheckPart(region.Name, names, region.RSF); err != nil {
			return fmt.Errorf("region %q: %w", region.Name, err)
		}
		if kind := cmp.Or(region.Background, p.Background, Linear); !slices.Contains(Backgrounds(), kind) {
			return fmt.Errorf("there is no background %q: choose from %v", kind, Backgrounds())
		}
		names = append(names, region.Name)
	}
	for _, model := range p.Models {
		if err := model.Check(); err != nil {
			return fmt.Errorf("the model of %s: %w", nameOf(model), err)
		}
		for _, peak := range model.Peaks {
			if err := simulate.CheckPart(peak.Name, names, peak.RSF); err != nil {
				return fmt.Errorf("peak %q: %w", peak.Name, err)
			}
			names = append(names, peak.Name)
		}
	}
	return cmp.Or(background.CheckTougaardC(p.TougaardC), p.Intensity.Check())
}
