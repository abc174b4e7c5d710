package quant

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"example.com/xpscal/calc/internal/background"
	"example.com/xpscal/calc/internal/simulate"
	"example.com/xpscal/calc/montecarlo"
	"example.com/xpscal/calc/noise"
)

// job is a plan laid on its scans.
type job struct {
	Plan
	// given are the scans in their own order of channels, and scans the same with energy rising.
	given, scans []Scan
	regions      []placed
	// modelScans has the scan of each model, and used every scan that holds a region or a model.
	modelScans, used []int
	noise            noise.Model
	study            *simulate.Study
}

func newJob(scans []Scan, plan Plan) (*job, error) {
	if err := plan.check(); err != nil {
		return nil, err
	}
	j := &job{Plan: plan, given: scans}
	j.Factor = cmp.Or(j.Factor, DefaultFactor)
	var err error
	if j.scans, err = ascending(scans); err != nil {
		return nil, err
	}
	if err := j.chooseScans(); err != nil {
		return nil, err
	}
	if j.noise, err = j.noiseOfScans(); err != nil {
		return nil, err
	}
	if err := j.placeEnds(); err != nil {
		return nil, err
	}
	j.study, err = simulate.New(j.Simulation)
	return j, err
}

func (j *job) areaUnit(scan Scan) string {
	if scan.IsRate && len(j.scans) > 1 {
		return simulate.RateAreaUnit
	}
	return simulate.AreaUnit(scan.Trace)
}

// part describes an area for the composition. Its peak lies at be on that scan.
func (j *job) part(name string, area *montecarlo.Quantity, rsf float64, scan int, be float64) simulate.Part {
	given := j.given[scan]
	part := simulate.Part{Name: name, Area: area, RSF: rsf, Conditions: given.Response.At(given.BE, be)}
	if len(j.scans) > 1 && given.IsCounts {
		part.Dwell = given.Dwell
	}
	return part
}

func optional(rsf float64) *float64 {
	if rsf == 0 {
		return nil
	}
	return &rsf
}

// measureRegions measures each region, and again on every simulated spectrum.
func (j *job) measureRegions(ctx context.Context, result *Result) ([]simulate.Part, error) {
	var parts []simulate.Part
	for _, region := range j.regions {
		m := j.measure(region)
		area := j.study.Add(m.Name+".area", m.AreaUnit, m.Area)
		result.Regions = append(result.Regions, m)
		parts = append(parts, j.part(m.Name, area, region.RSF, region.scan, centre(m)))
	}
	var err error
	if result.Windows, err = j.testWindows(result.Regions); err != nil {
		return nil, err
	}
	if err := j.study.Run(ctx, j.usedSignal(), j.noise, j.newTrial); err != nil {
		return nil, err
	}
	for _, part := range parts {
		if j.noise.Known() && !part.Area.Varies() {
			part.Area.Withheld = "The region holds no counts."
		}
	}
	return parts, nil
}

func (j *job) measure(region placed) Measurement {
	scan := j.scans[region.scan]
	frame := region.frame
	m := Measurement{
		Name: region.Name, Scan: region.scan + 1, Low: region.Low, High: region.High, RSF: optional(region.RSF),
		Background: region.Background, Averaged: [2]int{frame.Low.Len(), frame.High.Len()}, AreaUnit: j.areaUnit(scan),
		BE: frame.Region.Of(scan.BE), Signal: frame.Region.Of(scan.Signal), Curve: make([]float64, frame.Region.Len()),
	}
	b := region.draw(m.Curve, scan.BE, scan.Signal)
	m.Area = netArea(m.BE, m.Signal, m.Curve)
	m.Parameters = region.parameters(m.Curve, m.Area, b)
	if m.Detection = j.detect(region, m.Curve, frame.Region); m.Detection == nil {
		return m
	}
	m.Detected = &m.Detection.Detected
	for _, level := range m.Curve {
		m.LimitCurve = append(m.LimitCurve, level+j.Factor*j.noise.Factor*math.Sqrt(max(level, 0)))
	}
	return m
}

// centre is the mean energy of the signal above the background.
func centre(m Measurement) float64 {
	var sum, moment float64
	for i, energy := range m.BE {
		net := max(m.Signal[i]-m.Curve[i], 0)
		sum += net
		moment += net * energy
	}
	if sum == 0 {
		return (m.Low + m.High) / 2
	}
	return moment / sum
}

func (j *job) detect(region placed, curve []float64, window background.Span) *Detection {
	if !j.noise.Known() {
		return nil
	}
	return new(detect(j.scans[region.scan].Trace, region.frame, curve, window, j.Factor, j.noise.Factor))
}

func (j *job) testWindows(measured []Measurement) ([]WindowTest, error) {
	tests := []WindowTest{}
	for _, window := range j.Windows {
		test := WindowTest{Name: window.Name, Low: min(window.Low, window.High), High: max(window.Low, window.High)}
		channels := func(region placed) background.Span {
			return background.Clip(j.scans[region.scan].BE, test.Low, test.High)
		}
		i := slices.IndexFunc(j.regions, func(region placed) bool {
			return test.Low >= region.Low && test.High <= region.High && channels(region).Len() > 0
		})
		if i < 0 {
			return nil, fmt.Errorf("window %q must hold a channel and lie within a region, "+
				"whose background it uses", window.Name)
		}
		test.Detection = j.detect(j.regions[i], measured[i].Curve, channels(j.regions[i]))
		tests = append(tests, test)
	}
	return tests, nil
}

// usedSignal joins the scans end to end. Channels that no region reads are left
// at zero, where they cost no random numbers.
func (j *job) usedSignal() []float64 {
	channels := 0
	for _, scan := range j.scans {
		channels += len(scan.Signal)
	}
	joined := make([]float64, channels)
	for _, region := range j.regions {
		used := background.Span{From: region.frame.Low.From, To: region.frame.High.To}
		copy(joined[region.offset+used.From:], used.Of(j.scans[region.scan].Signal))
	}
	return joined
}

// newTrial measures all regions on one noisy signal, so that those which share
// channels share their noise.
func (j *job) newTrial() simulate.Trial {
	curves := make([][]float64, len(j.regions))
	for i, region := range j.regions {
		curves[i] = make([]float64, region.frame.Region.Len())
	}
	return func(joined, areas []float64) bool {
		for i, region := range j.regions {
			be := j.scans[region.scan].BE
			signal := joined[region.offset:]
			span := region.frame.Region
			region.draw(curves[i], be, signal)
			areas[i] = netArea(span.Of(be), span.Of(signal), curves[i])
		}
		return true
	}
}

// compose works out the per cents of the regions and then the components, with their uncertainties.
func (j *job) compose(parts []simulate.Part, result *Result) error {
	areas := slices.Clone(j.study.Quantities)
	composition, err := j.study.Compose(parts, simulate.Recipe{Sums: j.Sums, Ratios: j.Ratios, Intensity: j.Intensity})
	if err != nil {
		return err
	}
	// A fit has judged the outcomes of its own areas.
	j.study.Summarise(areas, areas[:len(j.regions)])
	result.Atomic = composition.Atomic
	result.Intensity = composition.Applied
	result.Sums = composition.Sums
	result.Ratios = composition.Ratios
	share := func(i int) (uArea, percent, uPercent *float64) {
		if q := composition.Percents[i]; q != nil {
			return areas[i].U, &q.Value, q.U
		}
		return areas[i].U, nil, nil
	}
	for i := range result.Regions {
		m := &result.Regions[i]
		m.UArea, m.Percent, m.UPercent = share(i)
	}
	for i := range result.Components {
		c := &result.Components[i]
		c.UArea, c.Percent, c.UPercent = share(len(result.Regions) + i)
	}
	return nil
}
