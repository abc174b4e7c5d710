package quant

import (
	"cmp"
	"context"
	"fmt"

	"example.com/xpscal/calc/internal/background"
	"example.com/xpscal/calc/internal/simulate"
	"example.com/xpscal/calc/montecarlo"
	"example.com/xpscal/calc/noise"
)

// Result is a quantification. A nil figure is one that cannot be given.
type Result struct {
	Regions  []Measurement `json:"regions"`
	AreaUnit string        `json:"area_unit"`
	// Atomic is true when every region has a sensitivity factor.
	Atomic bool `json:"atomic"`
	// Sums and Ratios are of areas divided by their sensitivity factors.
	Sums       []*montecarlo.Quantity `json:"sums"`
	Ratios     []*montecarlo.Quantity `json:"ratios"`
	Windows    []WindowTest           `json:"windows"`
	Factor     float64                `json:"detection_factor"`
	Noise      noise.Model            `json:"noise"`
	MonteCarlo montecarlo.Report      `json:"monte_carlo"`
	Warnings   []string               `json:"warnings"`
}

// Measurement is the result for one region.
type Measurement struct {
	Name string `json:"name"`
	// Scan says which scan it was measured on, counted from 1.
	Scan       int        `json:"scan"`
	Low        float64    `json:"low"`
	High       float64    `json:"high"`
	RSF        *float64   `json:"rsf"`
	Background Background `json:"background"`
	// Averaged is the number of channels behind the low and the high end of the background.
	Averaged  [2]int     `json:"averaged"`
	Area      float64    `json:"area"`
	UArea     *float64   `json:"u_area"`
	Percent   *float64   `json:"percent"`
	UPercent  *float64   `json:"u_percent"`
	Detected  *bool      `json:"detected"`
	Detection *Detection `json:"detection"`

	BE, Signal, Curve []float64 `json:"-"`
}

// WindowTest is the result for one window.
type WindowTest struct {
	Name      string     `json:"name"`
	Low       float64    `json:"low"`
	High      float64    `json:"high"`
	Detection *Detection `json:"detection"`
}

// Quantify measures the regions. The uncertainties come from adding noise to
// the scans and measuring again.
func Quantify(ctx context.Context, scans []Scan, plan Plan) (Result, error) {
	job := job{Plan: plan}
	if err := job.prepare(scans); err != nil {
		return Result{}, err
	}
	result := Result{AreaUnit: simulate.AreaUnit(job.scans[0].Trace), Factor: job.Factor, Noise: job.noise}
	var parts []simulate.Part
	for _, region := range job.regions {
		measured := job.measure(region)
		area := job.study.Add(region.Name+".area", result.AreaUnit, measured.Area)
		result.Regions = append(result.Regions, measured)
		parts = append(parts, simulate.Part{Name: region.Name, Area: area, RSF: region.RSF, Dwell: job.scans[region.scan].Dwell})
	}
	var err error
	if result.Windows, err = job.testWindows(result.Regions); err != nil {
		return Result{}, err
	}
	if err := job.simulate(ctx, parts, &result); err != nil {
		return Result{}, err
	}
	job.warn(result.Regions)
	result.MonteCarlo, result.Warnings = job.study.Report, job.study.Warnings
	return result, nil
}

// job is a plan laid on its scans.
type job struct {
	Plan
	scans   []Scan
	regions []placed
	noise   noise.Model
	study   *simulate.Study
}

func (j *job) prepare(scans []Scan) (err error) {
	if err = j.check(); err != nil {
		return err
	}
	j.Factor = cmp.Or(j.Factor, DefaultFactor)
	if j.scans, err = comparableScans(scans); err != nil {
		return err
	}
	if j.regions, err = j.place(j.scans); err != nil {
		return err
	}
	if j.noise, err = j.noiseOf(j.scans); err != nil {
		return err
	}
	j.study, err = simulate.New(j.Simulation)
	return err
}

func (j *job) measure(region placed) Measurement {
	scan, frame := j.scans[region.scan], region.frame
	m := Measurement{
		Name: region.Name, Scan: region.scan + 1, Low: region.Low, High: region.High, Background: region.Background,
		Averaged: [2]int{frame.Low.Len(), frame.High.Len()},
		BE:       frame.Region.Of(scan.BE), Signal: frame.Region.Of(scan.Signal), Curve: make([]float64, frame.Region.Len()),
	}
	if region.RSF > 0 {
		m.RSF = &region.RSF
	}
	region.Background.draw(frame, m.Curve, scan.BE, scan.Signal)
	m.Area = netArea(m.BE, m.Signal, m.Curve)
	if m.Detection = j.detect(region, m.Curve, frame.Region); m.Detection != nil {
		m.Detected = &m.Detection.Detected
	}
	return m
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
		test, found := WindowTest{Name: window.Name, Low: min(window.Low, window.High), High: max(window.Low, window.High)}, false
		for i, region := range j.regions {
			span := background.Clip(j.scans[region.scan].BE, test.Low, test.High)
			if found = test.Low >= region.Low && test.High <= region.High && span.Len() > 0; found {
				test.Detection = j.detect(region, measured[i].Curve, span)
				break
			}
		}
		if !found {
			return nil, fmt.Errorf("window %q must hold a channel and lie within a region, whose background it uses", window.Name)
		}
		tests = append(tests, test)
	}
	return tests, nil
}

func (j *job) simulate(ctx context.Context, parts []simulate.Part, result *Result) error {
	areas := j.study.Quantities
	if err := j.study.Run(ctx, j.usedSignal(), j.noise, j.newTrial); err != nil {
		return err
	}
	composition, err := j.study.Compose(parts, j.Sums, j.Ratios)
	if err != nil {
		return err
	}
	for _, area := range areas {
		if j.noise.Known() && !area.Varies() {
			area.Withheld = "The region holds no counts."
		}
	}
	j.study.Summarise(areas, areas)
	result.Atomic, result.Sums, result.Ratios = composition.Atomic, composition.Sums, composition.Ratios
	for i, percent := range composition.Percents {
		result.Regions[i].UArea = areas[i].U
		if percent != nil {
			result.Regions[i].Percent, result.Regions[i].UPercent = &percent.Value, percent.U
		}
	}
	return nil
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
			be, signal, span := j.scans[region.scan].BE, joined[region.offset:], region.frame.Region
			region.Background.draw(region.frame, curves[i], be, signal)
			areas[i] = netArea(span.Of(be), span.Of(signal), curves[i])
		}
		return true
	}
}

func (j *job) warn(measured []Measurement) {
	for i, m := range measured {
		switch {
		case m.Area < 0 && (m.Detection == nil || m.Detection.Area < -m.Detection.Limit):
			j.study.Warn("%s has a negative area: its background lies above the signal. Move its limits off any peak.", m.Name)
		case m.Detected != nil && !*m.Detected:
			j.study.Warn("%s is not detected: its area is no evidence of a peak, though it counts in any total.", m.Name)
		}
		for _, limit := range j.flanks(j.regions[i], m.Area) {
			j.study.Warn("The limit of %s at %g eV lies on the side of a peak, so its area may be wrong by much more than its uncertainty. "+
				"Move the limit, or fit the peaks.", m.Name, limit)
		}
		for _, other := range measured[:i] {
			if min(m.High, other.High) > max(m.Low, other.Low) {
				j.study.Warn("%s and %s overlap, so the per cents count some signal twice.", other.Name, m.Name)
			}
		}
	}
}
