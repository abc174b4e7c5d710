package quant

import (
	"context"

	"example.com/xpscal/calc/fit"
	"example.com/xpscal/calc/intensity"
	"example.com/xpscal/calc/montecarlo"
	"example.com/xpscal/calc/noise"
)

// Result is a quantification. A nil figure is one that cannot be given.
type Result struct {
	Regions []Measurement `json:"regions"`
	// Components are the peaks of the plan's models, and Fits the whole result of each model.
	Components []Component  `json:"components"`
	Fits       []fit.Result `json:"fits"`
	// AreaUnit is that of the first region. The others differ when only some scans are rates.
	AreaUnit string `json:"area_unit"`
	// Atomic is true when every region and component has a sensitivity factor.
	Atomic bool `json:"atomic"`
	// Intensity says how the areas were corrected for the per cents, sums and ratios.
	Intensity intensity.Applied `json:"intensity"`
	// Sums and Ratios are of corrected areas.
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
	Parameters Parameters `json:"background_parameters"`
	// Averaged is the number of channels behind the low and the high end of the background.
	Averaged  [2]int     `json:"averaged"`
	Area      float64    `json:"area"`
	UArea     *float64   `json:"u_area"`
	AreaUnit  string     `json:"area_unit"`
	Percent   *float64   `json:"percent"`
	UPercent  *float64   `json:"u_percent"`
	Detected  *bool      `json:"detected"`
	Detection *Detection `json:"detection"`

	BE, Signal, Curve []float64 `json:"-"`
	// LimitCurve lies factor × √B above the background. It is nil when the noise is not known.
	LimitCurve []float64 `json:"-"`
}

// WindowTest is the result for one window.
type WindowTest struct {
	Name      string     `json:"name"`
	Low       float64    `json:"low"`
	High      float64    `json:"high"`
	Detection *Detection `json:"detection"`
}

// Quantify measures the regions and fits the models. The uncertainties come from
// adding noise to the scans and measuring again.
func Quantify(ctx context.Context, scans []Scan, plan Plan) (Result, error) {
	j, err := newJob(scans, plan)
	if err != nil {
		return Result{}, err
	}
	result := Result{
		Regions: []Measurement{}, Components: []Component{}, Fits: []fit.Result{},
		AreaUnit: j.areaUnit(j.scans[j.used[0]]), Factor: j.Factor, Noise: j.noise,
	}
	regions, err := j.measureRegions(ctx, &result)
	if err != nil {
		return Result{}, err
	}
	components, err := j.fitModels(ctx, &result)
	if err != nil {
		return Result{}, err
	}
	if err := j.compose(append(regions, components...), &result); err != nil {
		return Result{}, err
	}
	j.warn(result)
	result.MonteCarlo = j.study.Report
	result.Warnings = j.study.Warnings
	return result, nil
}
