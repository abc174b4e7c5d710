package quant

import (
	"context"
	"fmt"
	"math"
	"slices"
	"strings"

	"example.com/xpscal/calc/fit"
	"example.com/xpscal/calc/internal/simulate"
	"example.com/xpscal/calc/montecarlo"
	"example.com/xpscal/calc/noise"
)

// Component is a fitted peak's share of the composition.
type Component struct {
	Name string `json:"name"`
	// Model and Scan say where it comes from, counted from 1.
	Model    int      `json:"model"`
	Scan     int      `json:"scan"`
	BE       *float64 `json:"be"`
	FWHM     *float64 `json:"fwhm"`
	RSF      *float64 `json:"rsf"`
	Area     float64  `json:"area"`
	UArea    *float64 `json:"u_area"`
	AreaUnit string   `json:"area_unit"`
	Percent  *float64 `json:"percent"`
	UPercent *float64 `json:"u_percent"`
	Detected *bool    `json:"detected"`
}

// rangeOf is the range that a scan must cover to hold a model.
func rangeOf(model fit.Model) (low, high float64) {
	if model.Low != model.High {
		return model.Low, model.High
	}
	low, high = math.Inf(1), math.Inf(-1)
	for peak := range model.Peaks {
		be, _ := model.Start(peak)
		low = min(low, be)
		high = max(high, be)
	}
	return low, high
}

func nameOf(model fit.Model) string {
	var names []string
	for _, peak := range model.Peaks {
		names = append(names, peak.Name)
	}
	return strings.Join(names, ", ")
}

// fitModels fits each model on its scan, with noise of its own, and takes its
// areas into the study as further parts.
func (j *job) fitModels(ctx context.Context, result *Result) ([]simulate.Part, error) {
	var parts []simulate.Part
	for i, model := range j.Models {
		index := j.modelScans[i]
		scan := j.scans[index]
		// The per cents are worked out here, so the fit needs no factors.
		bare := model
		bare.Peaks = slices.Clone(model.Peaks)
		for peak := range bare.Peaks {
			bare.Peaks[peak].RSF = 0
		}
		found, err := fit.Fit(ctx, scan.Trace, bare, fit.Options{Noise: j.noiseChoiceOn(index), Simulation: j.Simulation})
		if err != nil {
			return nil, fmt.Errorf("the model of %s: %w", nameOf(model), err)
		}
		j.adoptDoubts(nameOf(model), found)
		result.Fits = append(result.Fits, found)
		for peak, fitted := range found.Peaks {
			own := found.MonteCarlo.Find(fitted.Name + ".area")
			area := j.study.Add(own.Name, j.areaUnit(scan), own.Value)
			area.Outcomes = own.Outcomes
			area.Withheld = own.Withheld
			part := j.part(fitted.Name, area, model.Peaks[peak].RSF, index, found.MonteCarlo.Find(fitted.Name+".be").Value)
			part.Withheld = own.Withheld
			parts = append(parts, part)
			result.Components = append(result.Components, Component{
				Name: fitted.Name, Model: i + 1, Scan: index + 1, BE: fitted.BE, FWHM: fitted.FWHM, RSF: optional(part.RSF),
				Area: fitted.Area, AreaUnit: area.Unit, Detected: fitted.Detected,
			})
		}
	}
	pairTrials(j.study.Quantities)
	return parts, nil
}

// noiseChoiceOn carries what was measured or given for the detector over to a fit on one scan.
func (j *job) noiseChoiceOn(scan int) noise.Choice {
	if j.Noise.Low == j.Noise.High || scan == holder(j.scans, j.Noise.Low, j.Noise.High) {
		return j.Noise
	}
	if j.noise.Scaled {
		return noise.Choice{Factor: j.noise.Factor}
	}
	return noise.Choice{}
}

func (j *job) adoptDoubts(name string, found fit.Result) {
	const from = "The fit of %s: %s"
	switch {
	case found.MonteCarlo.Unsound:
		j.study.Condemn(from, name, found.MonteCarlo.Withheld)
	case found.Noise.Basis == noise.Residuals && found.Misfit.Grade != fit.Slight:
		j.study.Warn(from, name, found.Noise.Reason)
	}
	for _, warning := range found.Warnings {
		j.study.Warn(from, name, warning)
	}
}

// pairTrials cuts all outcomes to the same number, since some refits may have
// failed. The simulations are independent, so any pairing of their trials is fair.
func pairTrials(quantities []*montecarlo.Quantity) {
	fewest := math.MaxInt
	for _, quantity := range quantities {
		fewest = min(fewest, len(quantity.Outcomes))
	}
	for _, quantity := range quantities {
		quantity.Outcomes = quantity.Outcomes[:fewest]
	}
}
