package fit

import (
	"context"
	"slices"

	"example.com/xpscal/calc"
	"example.com/xpscal/calc/intensity"
	"example.com/xpscal/calc/montecarlo"
	"example.com/xpscal/calc/noise"
)

// Options are the choices besides the model. The zero value is a sound default.
type Options struct {
	Sums, Ratios []montecarlo.Combination
	Noise        noise.Choice
	Simulation   montecarlo.Options
	// Intensity says how areas are corrected for the per cents, with the spectrum's Response.
	Intensity intensity.Choice
	Response  intensity.Response
}

// Result is a fit. A nil figure is one that cannot be given: its quantity in
// MonteCarlo says why.
type Result struct {
	Peaks    []Fitted `json:"peaks"`
	AreaUnit string   `json:"area_unit"`
	// Atomic is true when every peak has a sensitivity factor.
	Atomic bool `json:"atomic"`
	// Spacings are each later peak's position less the first peak's, or nil
	// when either has none.
	Spacings []*montecarlo.Quantity `json:"spacings"`
	// Intensity says how the areas were corrected for the per cents, sums and ratios.
	Intensity intensity.Applied `json:"intensity"`
	// Sums and Ratios are of corrected areas.
	Sums       []*montecarlo.Quantity `json:"sums"`
	Ratios     []*montecarlo.Quantity `json:"ratios"`
	Background Background             `json:"background"`
	// BackgroundParameters are the background's fitted figures. Its level is that at Low.
	BackgroundParameters []*montecarlo.Quantity `json:"background_parameters"`
	// TougaardC is nil for any other background.
	TougaardC      *float64 `json:"tougaard_c"`
	Low            float64  `json:"low"`
	High           float64  `json:"high"`
	Channels       int      `json:"channels"`
	FreeParameters int      `json:"free_parameters"`
	// ReducedChi2 is near 1 when the model fits within the noise.
	ReducedChi2 *float64          `json:"reduced_chi2"`
	Misfit      Misfit            `json:"misfit"`
	Noise       noise.Model       `json:"noise"`
	MonteCarlo  montecarlo.Report `json:"monte_carlo"`
	Warnings    []string          `json:"warnings"`

	// Envelope is the whole model, and Baseline its background.
	BE, Signal, Envelope, Baseline []float64 `json:"-"`
	// Model starts from the fitted positions and widths, ready for another spectrum.
	Model Model `json:"-"`
}

// Sound reports whether the model describes the spectrum, and finds a peak in it.
func (r Result) Sound() bool {
	found := func(p Fitted) bool { return p.Area > 0 && p.BE != nil && (p.Detected == nil || *p.Detected) }
	return !r.MonteCarlo.Unsound && slices.ContainsFunc(r.Peaks, found)
}

// Fitted is the result for one peak.
type Fitted struct {
	Name  string `json:"name"`
	Shape Shape  `json:"shape"`
	// BE, FWHM, Mix and Asymmetry are nil when there is no peak to measure them on.
	BE    *float64 `json:"be"`
	UBE   *float64 `json:"u_be"`
	FWHM  *float64 `json:"fwhm"`
	UFWHM *float64 `json:"u_fwhm"`
	// Area is that of the whole profile, with its tails beyond the range.
	Area       float64  `json:"area"`
	UArea      *float64 `json:"u_area"`
	Percent    *float64 `json:"percent"`
	UPercent   *float64 `json:"u_percent"`
	Mix        *float64 `json:"mix"`
	UMix       *float64 `json:"u_mix"`
	Asymmetry  *float64 `json:"asymmetry"`
	UAsymmetry *float64 `json:"u_asymmetry"`
	Alpha      *float64 `json:"alpha"`
	UAlpha     *float64 `json:"u_alpha"`
	Beta       *float64 `json:"beta"`
	UBeta      *float64 `json:"u_beta"`
	// LorentzianFWHM and GaussianFWHM are the parts of a Voigt peak, in eV.
	LorentzianFWHM *montecarlo.Quantity `json:"lorentzian_fwhm,omitempty"`
	GaussianFWHM   *montecarlo.Quantity `json:"gaussian_fwhm,omitempty"`
	RSF            *float64             `json:"rsf"`
	// Detected is nil when the noise is not known, or the fit cannot tell.
	Detected *bool `json:"detected"`
	// TopShift is the spectrum's top less BE. It is nil when the model fits within the noise.
	TopShift *float64 `json:"top_shift"`

	// Curve is the peak alone, without the background.
	Curve []float64 `json:"-"`
}

// Fit fits a model, then adds noise to the fitted curve and fits again, trial
// after trial, to find the uncertainties.
func Fit(ctx context.Context, trace calc.Trace, model Model, options Options) (Result, error) {
	j, err := newJob(ctx, trace, model, options)
	if err != nil {
		return Result{}, err
	}
	for _, cut := range j.cuts {
		j.study.Warn("The range stops at %.2f eV, short of a peak that the model does not have. "+
			"Its tail may bias the results: add it to the model.", cut)
	}
	j.judgeRank()
	j.judgeFit()
	j.list()
	if err := j.study.Run(ctx, j.at.total, j.noise, j.newTrial); err != nil {
		return Result{}, err
	}
	return j.summarise()
}
