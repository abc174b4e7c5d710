package quant

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"example.com/xpscal/calc"
	"example.com/xpscal/calc/internal/background"
	"example.com/xpscal/calc/internal/simulate"
	"example.com/xpscal/calc/montecarlo"
	"example.com/xpscal/calc/noise"
)

// Scan is one spectrum of the sample.
type Scan struct {
	calc.Trace
	// Dwell is the time per channel in seconds. A lone scan needs none.
	Dwell float64
}

// Window is a range within a region, tested for a peak over that region's
// background. It takes no part in the per cents.
type Window struct {
	Name      string
	Low, High float64
}

// Plan says what to measure. Only Regions is required.
type Plan struct {
	Regions    []Region
	Windows    []Window
	Background Background
	// Average is the number of channels averaged at each end of a background.
	// Centred on a limit, an even number is raised by one.
	Average int
	// Factor is the number of standard deviations that a peak must exceed.
	Factor       float64
	Sums, Ratios []montecarlo.Combination
	Noise        noise.Choice
	Simulation   montecarlo.Options
}

// placed is a region laid on its scan.
type placed struct {
	Region
	scan  int
	frame background.Frame
	// offset is where the scan begins when all are joined end to end.
	offset int
}

func (p Plan) check() error {
	switch {
	case len(p.Regions) == 0:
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
	return nil
}

// comparableScans puts the scans in order of energy and checks that their areas can
// be put on one scale.
func comparableScans(scans []Scan) ([]Scan, error) {
	if len(scans) == 0 {
		return nil, errors.New("there is no spectrum")
	}
	scans = slices.Clone(scans)
	for i, scan := range scans {
		var err error
		if scans[i].Trace, err = simulate.Checked(scan.Trace); err != nil {
			return nil, err
		}
		if len(scans) == 1 {
			scans[i].Dwell = 0
		} else if !scan.IsCounts || !(scan.Dwell > 0) {
			return nil, fmt.Errorf("spectrum %d cannot be compared with the others: that needs counts and a known dwell time", i+1)
		}
	}
	return scans, nil
}

// holder is the first scan that covers a range, or else the one nearest to it.
func holder(scans []Scan, low, high float64) int {
	best, least := 0, 0.0
	for i, scan := range scans {
		outside := max(scan.BE[0]-min(low, high), max(low, high)-scan.BE[len(scan.BE)-1], background.Step(scan.BE)) - background.Step(scan.BE)
		if i == 0 || outside < least {
			best, least = i, outside
		}
	}
	return best
}

func (p Plan) place(scans []Scan) ([]placed, error) {
	var regions []placed
	for _, region := range p.Regions {
		region.Low, region.High = min(region.Low, region.High), max(region.Low, region.High)
		region.Background = cmp.Or(region.Background, p.Background, Linear)
		at := placed{Region: region, scan: holder(scans, region.Low, region.High)}
		if region.Scan < 0 || region.Scan > len(scans) {
			return nil, fmt.Errorf("region %q: there is no spectrum %d", region.Name, region.Scan)
		} else if region.Scan > 0 {
			at.scan = region.Scan - 1
		}
		var err error
		if at.frame, err = frameOf(scans[at.scan].BE, region, region.Background, p.Average); err != nil {
			return nil, fmt.Errorf("region %q: %w", region.Name, err)
		}
		for _, earlier := range scans[:at.scan] {
			at.offset += len(earlier.BE)
		}
		regions = append(regions, at)
	}
	return regions, nil
}

// noiseOf takes the scans to come from one detector, and believes the noisiest.
func (p Plan) noiseOf(scans []Scan) (noise.Model, error) {
	var worst noise.Model
	for i, scan := range scans {
		choice := p.Noise
		if choice.Low != choice.High && i != holder(scans, choice.Low, choice.High) {
			choice = noise.Choice{}
		}
		model, err := choice.Model(scan.Trace)
		if err != nil || !model.Known() {
			return model, err
		}
		if worst.Basis != noise.Measured && (model.Basis == noise.Measured || model.Factor > worst.Factor) {
			worst = model
		}
	}
	return worst, nil
}
