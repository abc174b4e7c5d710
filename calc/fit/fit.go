package fit

import (
	"cmp"
	"context"
	"slices"

	"gonum.org/v1/gonum/floats"

	"example.com/xpscal/calc"
	"example.com/xpscal/calc/internal/simulate"
	"example.com/xpscal/calc/montecarlo"
	"example.com/xpscal/calc/noise"
)

// Options are the choices besides the model. The zero value is a sound default.
type Options struct {
	Sums, Ratios []montecarlo.Combination
	Noise        noise.Choice
	Simulation   montecarlo.Options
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
	// Sums and Ratios are of areas divided by their sensitivity factors.
	Sums           []*montecarlo.Quantity `json:"sums"`
	Ratios         []*montecarlo.Quantity `json:"ratios"`
	Background     Background             `json:"background"`
	Low            float64                `json:"low"`
	High           float64                `json:"high"`
	Channels       int                    `json:"channels"`
	FreeParameters int                    `json:"free_parameters"`
	// ReducedChi2 is near 1 when the model fits within the noise.
	ReducedChi2 *float64          `json:"reduced_chi2"`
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
	return !r.MonteCarlo.Unsound && slices.ContainsFunc(r.Peaks, func(p Fitted) bool { return p.Area > 0 && (p.Detected == nil || *p.Detected) })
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
	RSF        *float64 `json:"rsf"`
	Detected   *bool    `json:"detected"`
	// TopShift is the spectrum's top less BE. It is nil when the model fits within the noise.
	TopShift *float64 `json:"top_shift"`

	// Curve is the peak alone, without the background.
	Curve []float64 `json:"-"`
}

// job is a fit whose uncertainties are being worked out.
type job struct {
	solution
	noise       noise.Model
	reducedChi2 *float64
	study       *simulate.Study
	quantities  [][roleCount]*montecarlo.Quantity
	// absent marks the parameters of undetected peaks. They hold only a start, or a fit to noise.
	absent map[*montecarlo.Quantity]bool
}

// Fit fits a model, then adds noise to the fitted curve and fits again, trial
// after trial, to find the uncertainties.
func Fit(ctx context.Context, trace calc.Trace, model Model, options Options) (Result, error) {
	j, err := newJob(ctx, trace, model, options)
	if err != nil {
		return Result{}, err
	}
	result := Result{
		AreaUnit: simulate.AreaUnit(trace), Background: cmp.Or(model.Background, ShirleyLinear), Model: j.fittedModel(),
		Low: j.be[0], High: j.be[len(j.be)-1], Channels: len(j.be), FreeParameters: len(j.unknowns),
		BE: j.be, Signal: j.signal, Envelope: j.at.total, Baseline: floats.SubTo(make([]float64, len(j.be)), j.at.total, j.at.peaks),
	}
	for _, cut := range j.cuts {
		j.study.Warn("The range stops at %.2f eV, short of a peak that the model does not have. Its tail may bias the results: add it to the model.", cut)
	}
	j.judgeRank()
	j.judgeFit()
	j.list(result.AreaUnit)
	if err := j.study.Run(ctx, j.at.total, j.noise, j.newTrial); err != nil {
		return Result{}, err
	}
	if err := j.summarise(options, &result); err != nil {
		return Result{}, err
	}
	result.ReducedChi2, result.Noise, result.MonteCarlo, result.Warnings = j.reducedChi2, j.noise, j.study.Report, j.study.Warnings
	return result, nil
}

func newJob(ctx context.Context, trace calc.Trace, model Model, options Options) (j job, err error) {
	if err = model.Check(); err != nil {
		return j, err
	}
	if trace, err = simulate.Checked(trace); err != nil {
		return j, err
	}
	if j.study, err = simulate.New(options.Simulation); err != nil {
		return j, err
	}
	if j.noise, err = options.Noise.Model(trace); err != nil {
		return j, err
	}
	j.solution, err = solve(ctx, trace, model, j.noise)
	return j, err
}

// list names every peak's parameters, in the order in which a trial writes them.
func (j *job) list(areaUnit string) {
	units := [roleCount]string{BE: "eV", FWHM: "eV", Area: areaUnit}
	j.absent = map[*montecarlo.Quantity]bool{}
	j.quantities = make([][roleCount]*montecarlo.Quantity, len(j.model.Peaks))
	for peak, component := range j.model.Peaks {
		for _, role := range component.Shape.Roles() {
			j.quantities[peak][role] = j.study.Add(component.Name+"."+role.String(), units[role], j.figuresOf(peak, j.x)[role])
		}
	}
}

// newTrial refits from the best fit, with its weights.
func (j *job) newTrial() simulate.Trial {
	s, x := j.newSolver(), make([]float64, len(j.x))
	return func(signal, out []float64) bool {
		copy(x, j.x)
		// This leaves each parameter within about 0.03 σ of its best value.
		_, converged := s.minimise(signal, x, search{tolerance: 1e-3})
		for peak, component := range j.model.Peaks {
			values := j.figuresOf(peak, x)
			out = out[copy(out, values[:len(component.Shape.Roles())]):]
		}
		return converged
	}
}

func (j *job) summarise(options Options, result *Result) error {
	var parts []simulate.Part
	var free, watched []*montecarlo.Quantity
	detected := make([]bool, len(j.model.Peaks))
	for peak, component := range j.model.Peaks {
		parts = append(parts, simulate.Part{Name: component.Name, Area: j.quantities[peak][Area], RSF: component.RSF})
		watched = append(watched, j.quantities[peak][:Mix]...)
		detected[peak] = j.judgePeak(peak)
	}
	for _, u := range j.unknowns {
		if u.peak >= 0 {
			free = append(free, j.quantities[u.peak][u.role])
		}
	}
	composition, err := j.study.Compose(parts, options.Sums, options.Ratios)
	if err != nil {
		return err
	}
	for peak, percent := range composition.Percents {
		if area := j.quantities[peak][Area]; percent != nil && j.bindings[peak][Area].index >= 0 {
			percent.Withheld = area.Withheld
		}
	}
	result.Atomic, result.Sums, result.Ratios, result.Spacings = composition.Atomic, composition.Sums, composition.Ratios, j.spacings()
	j.study.Summarise(free, watched)
	for peak, percent := range composition.Percents {
		result.Peaks = append(result.Peaks, j.fitted(peak, percent, detected[peak]))
	}
	return nil
}

func (j *job) spacings() []*montecarlo.Quantity {
	spacings, first := []*montecarlo.Quantity{}, j.quantities[0][BE]
	for _, peak := range j.quantities[1:] {
		if j.absent[peak[BE]] || j.absent[first] {
			spacings = append(spacings, nil)
			continue
		}
		spacing := j.study.Derive(peak[BE].Name+"-"+first.Name, "eV", func(be []float64) float64 { return be[0] - be[1] }, peak[BE], first)
		if peak[BE].Withheld != "" || first.Withheld != "" {
			spacing.Withheld = "One of its positions has no uncertainty."
		} else if j.noise.Known() && floats.Max(append(spacing.Outcomes, spacing.Value))-spacing.Value < 1e-9 {
			spacing.Withheld, spacing.Outcomes = "It is set by a link, not measured.", nil
		}
		spacings = append(spacings, spacing)
	}
	return spacings
}

func (j *job) fitted(peak int, percent *montecarlo.Quantity, detected bool) Fitted {
	component, q := j.model.Peaks[peak], j.quantities[peak]
	f := Fitted{
		Name: component.Name, Shape: cmp.Or(component.Shape, Sum), Curve: make([]float64, len(j.be)),
		Area: q[Area].Value, UArea: q[Area].U,
	}
	both := func(q *montecarlo.Quantity) (value, u *float64) {
		if q == nil || j.absent[q] {
			return nil, nil
		}
		return &q.Value, q.U
	}
	f.BE, f.UBE = both(q[BE])
	f.FWHM, f.UFWHM = both(q[FWHM])
	f.Percent, f.UPercent = both(percent)
	f.Mix, f.UMix = both(q[Mix])
	f.Asymmetry, f.UAsymmetry = both(q[Asymmetry])
	if component.RSF > 0 {
		f.RSF = &component.RSF
	}
	if j.study.Withheld == "" {
		f.Detected = &detected
	}
	component.Shape.profile(j.figuresOf(peak, j.x), j.be, f.Curve, &j.tried.scratch)
	if f.BE != nil {
		f.TopShift = j.topShift(f.Name, f.Curve, j.tried.scratch[BE])
	}
	return f
}

func (j *job) fittedModel() Model {
	model := j.model
	model.Peaks = slices.Clone(model.Peaks)
	for i, u := range j.unknowns {
		// An area says nothing about the next spectrum.
		if u.peak >= 0 && u.role != Area {
			model.Peaks[u.peak].Parameters[u.role].Value = new(j.x[i])
		}
	}
	return model
}
