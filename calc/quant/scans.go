package quant

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"example.com/xpscal/calc"
	"example.com/xpscal/calc/intensity"
	"example.com/xpscal/calc/internal/background"
	"example.com/xpscal/calc/internal/simulate"
	"example.com/xpscal/calc/noise"
)

// ErrIncomparable means that a scan's areas cannot be put on one scale with the others'.
var ErrIncomparable = errors.New("that needs counts with a known dwell time, or counts per second")

// Scan is one spectrum of the sample.
type Scan struct {
	calc.Trace
	// Dwell is the time per channel in seconds. A lone scan needs none.
	Dwell float64
	// IsRate is true when the signal is counts per second, which needs no Dwell.
	IsRate   bool
	Response intensity.Response
}

// ascending puts the scans in order of energy, and checks that their areas can be put on one scale.
func ascending(scans []Scan) ([]Scan, error) {
	if len(scans) == 0 {
		return nil, errors.New("there is no spectrum")
	}
	scans = slices.Clone(scans)
	for i, scan := range scans {
		var err error
		if scans[i].Trace, err = simulate.Checked(scan.Trace); err != nil {
			return nil, err
		}
		timed := scan.IsCounts && scan.Dwell > 0
		if len(scans) > 1 && !timed && !scan.IsRate {
			return nil, fmt.Errorf("spectrum %d cannot be compared with the others: %w", i+1, ErrIncomparable)
		}
	}
	return scans, nil
}

// holder is the finest scan that covers a range, or else the one nearest to it.
// Of scans with the same step it is the first.
func holder(scans []Scan, low, high float64) int {
	const finer = 0.99
	outside := func(scan Scan) float64 {
		beyond := max(scan.BE[0]-min(low, high), max(low, high)-scan.BE[len(scan.BE)-1])
		return max(beyond-background.Step(scan.BE), 0)
	}
	best := 0
	for i, scan := range scans {
		isFiner := background.Step(scan.BE) < finer*background.Step(scans[best].BE)
		if outside(scan) < outside(scans[best]) || (outside(scan) == 0 && isFiner) {
			best = i
		}
	}
	return best
}

// chooseScans gives each region and each model its scan.
func (j *job) chooseScans() error {
	for _, region := range j.Regions {
		region.Low, region.High = min(region.Low, region.High), max(region.Low, region.High)
		region.Background = cmp.Or(region.Background, j.Background, Linear)
		at := placed{Region: region, scan: region.Scan - 1, tougaardC: cmp.Or(j.TougaardC, background.UniversalC)}
		switch {
		case region.Scan < 0 || region.Scan > len(j.scans):
			return fmt.Errorf("region %q: there is no spectrum %d", region.Name, region.Scan)
		case region.Scan == 0:
			at.scan = holder(j.scans, region.Low, region.High)
		}
		for _, earlier := range j.scans[:at.scan] {
			at.offset += len(earlier.BE)
		}
		j.regions = append(j.regions, at)
		j.used = append(j.used, at.scan)
	}
	for _, model := range j.Models {
		low, high := rangeOf(model)
		j.modelScans = append(j.modelScans, holder(j.scans, low, high))
	}
	j.used = append(j.used, j.modelScans...)
	return nil
}

// noiseOfScans takes the scans in use to come from one detector, and believes the noisiest.
func (j *job) noiseOfScans() (noise.Model, error) {
	stretch := -1
	if j.Noise.Low != j.Noise.High {
		stretch = holder(j.scans, j.Noise.Low, j.Noise.High)
	}
	var worst noise.Model
	for i, scan := range j.scans {
		choice := j.Noise
		if i != stretch && !slices.Contains(j.used, i) {
			continue
		}
		if i != stretch && stretch >= 0 {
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
	// The noise of a rate depends on its dwell time, so one factor cannot serve several scans.
	involved := slices.Clone(j.used)
	if stretch >= 0 {
		involved = append(involved, stretch)
	}
	isRate := func(i int) bool { return j.scans[i].IsRate }
	if slices.Min(involved) != slices.Max(involved) && slices.ContainsFunc(involved, isRate) {
		const reason = "The spectra include count rates, whose noise depends on a dwell time that is not known."
		return noise.Model{Basis: noise.Unknown, Reason: reason}, nil
	}
	return worst, nil
}

func (j *job) placeEnds() error {
	for i := range j.regions {
		if err := j.placeEndsOf(&j.regions[i]); err != nil {
			return fmt.Errorf("region %q: %w", j.regions[i].Name, err)
		}
	}
	return nil
}

func (j *job) placeEndsOf(region *placed) (err error) {
	region.ground, err = newGround(j.scans[region.scan].Trace, region.Low, region.High, j.noise)
	if err != nil {
		return err
	}
	region.frame, err = region.ground.frame(region.Background, j.Average)
	return err
}
