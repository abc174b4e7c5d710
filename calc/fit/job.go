package fit

import (
	"cmp"
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"example.com/xpscal/calc"
	"example.com/xpscal/calc/internal/simulate"
	"example.com/xpscal/calc/montecarlo"
	"example.com/xpscal/calc/noise"
)

// job is a fit whose uncertainties are being worked out.
type job struct {
	solution
	// trace is as it was given, in the order of options.Response.
	trace       calc.Trace
	options     Options
	noise       noise.Model
	reducedChi2 *float64
	misfit      Misfit
	// scaled are the residuals in units of the spectrum's own noise, and
	// inflation is how much more noise than that is simulated.
	scaled    []float64
	inflation float64

	study      *simulate.Study
	quantities [][roleCount]*montecarlo.Quantity
	baseline   []*montecarlo.Quantity
	// absent marks the parameters of undetected peaks. They hold only a start, or a fit to noise.
	absent map[*montecarlo.Quantity]bool
}

func newJob(ctx context.Context, trace calc.Trace, model Model, options Options) (*job, error) {
	if err := cmp.Or(model.Check(), options.Intensity.Check()); err != nil {
		return nil, err
	}
	j := &job{trace: trace, options: options, inflation: 1, absent: map[*montecarlo.Quantity]bool{}}
	ascending, err := simulate.Checked(trace)
	if err != nil {
		return nil, err
	}
	if j.study, err = simulate.New(options.Simulation); err != nil {
		return nil, err
	}
	if j.noise, err = options.Noise.Model(ascending); err != nil {
		return nil, err
	}
	j.solution, err = solve(ctx, ascending, model, j.noise)
	return j, err
}

// list names every peak's parameters and then the background's, in the order in
// which a trial writes them.
func (j *job) list() {
	units := [roleCount]string{BE: "eV", FWHM: "eV", Area: simulate.AreaUnit(j.trace)}
	j.quantities = make([][roleCount]*montecarlo.Quantity, len(j.model.Peaks))
	for peak, component := range j.model.Peaks {
		values := j.figuresOf(peak, j.x)
		for _, role := range component.Shape.Roles() {
			j.quantities[peak][role] = j.study.Add(component.Name+"."+role.String(), units[role], values[role])
		}
	}
	j.baseline = []*montecarlo.Quantity{}
	for i, u := range j.unknowns {
		if u.peak < 0 {
			j.baseline = append(j.baseline, j.study.Add(u.name, u.unit, j.x[i]))
		}
	}
}

// newTrial refits from the best fit, with its weights.
func (j *job) newTrial() simulate.Trial {
	s := j.newSolver()
	x := make([]float64, len(j.x))
	return func(signal, out []float64) bool {
		copy(x, j.x)
		// This leaves each parameter within about 0.03 σ of its best value.
		_, converged := s.minimise(signal, x, search{tolerance: 1e-3, known: j.at})
		out = out[:0]
		for peak := range j.model.Peaks {
			for role, value := range j.figuresOf(peak, x) {
				if j.quantities[peak][role] != nil {
					out = append(out, value)
				}
			}
		}
		// The background's unknowns come first in x.
		copy(out[len(out):len(out)+len(j.baseline)], x)
		return converged
	}
}

func (j *job) summarise() (Result, error) {
	// In the report the background follows everything that concerns the peaks.
	j.study.Quantities = j.study.Quantities[:len(j.study.Quantities)-len(j.baseline)]
	var detected []*bool
	for peak := range j.model.Peaks {
		detected = append(detected, j.judgePeak(peak))
	}
	recipe := simulate.Recipe{Sums: j.options.Sums, Ratios: j.options.Ratios, Intensity: j.options.Intensity}
	composition, err := j.study.Compose(j.parts(), recipe)
	if err != nil {
		return Result{}, err
	}
	result := j.bestFit()
	result.Atomic = composition.Atomic
	result.Intensity = composition.Applied
	result.Sums = composition.Sums
	result.Ratios = composition.Ratios
	result.Spacings = j.spacings()
	j.listVoigtWidths()
	j.study.Quantities = append(j.study.Quantities, j.baseline...)
	j.study.Summarise(j.freeAndWatched())
	for peak, percent := range composition.Percents {
		result.Peaks = append(result.Peaks, j.fitted(peak, percent, detected[peak]))
	}
	result.MonteCarlo = j.study.Report
	result.Warnings = j.study.Warnings
	return result, nil
}

// bestFit is the part of the result that does not depend on the trials.
func (j *job) bestFit() Result {
	result := Result{
		AreaUnit:             simulate.AreaUnit(j.trace),
		Background:           cmp.Or(j.model.Background, ShirleyLinear),
		BackgroundParameters: j.baseline,
		Low:                  j.be[0],
		High:                 j.be[len(j.be)-1],
		Channels:             len(j.be),
		FreeParameters:       len(j.unknowns),
		ReducedChi2:          j.reducedChi2,
		Misfit:               j.misfit,
		Noise:                j.noise,
		BE:                   j.be,
		Signal:               j.signal,
		Envelope:             j.at.total,
		Baseline:             floats.SubTo(make([]float64, len(j.be)), j.at.total, j.at.peaks),
		Model:                j.fittedModel(),
	}
	if result.Background == Tougaard {
		result.TougaardC = new(j.model.tougaardC())
	}
	return result
}

func (j *job) parts() []simulate.Part {
	var parts []simulate.Part
	for peak, component := range j.model.Peaks {
		part := simulate.Part{
			Name: component.Name, Area: j.quantities[peak][Area], RSF: component.RSF,
			Conditions: j.options.Response.At(j.trace.BE, j.quantities[peak][BE].Value),
		}
		if j.bindings[peak][Area].index >= 0 {
			part.Withheld = part.Area.Withheld
		}
		parts = append(parts, part)
	}
	return parts
}

// freeAndWatched are the quantities that span the ellipsoid, and those among
// which clusters are looked for.
func (j *job) freeAndWatched() (free, watched []*montecarlo.Quantity) {
	for _, u := range j.unknowns {
		if u.peak >= 0 {
			free = append(free, j.quantities[u.peak][u.role])
		}
	}
	for _, quantities := range j.quantities {
		watched = append(watched, quantities[:Mix]...)
	}
	return free, watched
}

func (j *job) spacings() []*montecarlo.Quantity {
	spacings := []*montecarlo.Quantity{}
	first := j.quantities[0][BE]
	difference := func(be []float64) float64 { return be[0] - be[1] }
	for _, peak := range j.quantities[1:] {
		if j.absent[peak[BE]] || j.absent[first] {
			spacings = append(spacings, nil)
			continue
		}
		spacing := j.study.Derive(peak[BE].Name+"-"+first.Name, "eV", difference, peak[BE], first)
		if peak[BE].Withheld != "" || first.Withheld != "" {
			spacing.Withheld = "One of its positions has no uncertainty."
		} else if j.noise.Known() && floats.Max(append(spacing.Outcomes, spacing.Value))-spacing.Value < 1e-9 {
			spacing.Withheld = "It is set by a link, not measured."
			spacing.Outcomes = nil
		}
		spacings = append(spacings, spacing)
	}
	return spacings
}

const (
	lorentzianWidth = ".lorentzian_fwhm"
	gaussianWidth   = ".gaussian_fwhm"
)

// listVoigtWidths lists the widths of the two parts of each Voigt peak.
func (j *job) listVoigtWidths() {
	lorentzian := func(x []float64) float64 { return x[0] * x[1] }
	gaussian := func(x []float64) float64 {
		variance, _ := voigtVariance(x[1])
		return x[0] * math.Sqrt(2*math.Ln2*variance)
	}
	for peak, component := range j.model.Peaks {
		width, mix := j.quantities[peak][FWHM], j.quantities[peak][Mix]
		if component.Shape != Voigt || j.absent[width] || j.absent[mix] {
			continue
		}
		withheld := ""
		if width.Withheld != "" || mix.Withheld != "" {
			withheld = "The width or the mix has none."
		}
		j.study.Derive(component.Name+lorentzianWidth, "eV", lorentzian, width, mix).Withheld = withheld
		j.study.Derive(component.Name+gaussianWidth, "eV", gaussian, width, mix).Withheld = withheld
	}
}

func (j *job) fitted(peak int, percent *montecarlo.Quantity, detected *bool) Fitted {
	component := j.model.Peaks[peak]
	q := j.quantities[peak]
	f := Fitted{
		Name: component.Name, Shape: cmp.Or(component.Shape, Sum), Curve: make([]float64, len(j.be)),
		Area: q[Area].Value, UArea: q[Area].U,
		LorentzianFWHM: j.study.Find(component.Name + lorentzianWidth),
		GaussianFWHM:   j.study.Find(component.Name + gaussianWidth),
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
	f.Alpha, f.UAlpha = both(q[Alpha])
	f.Beta, f.UBeta = both(q[Beta])
	if component.RSF > 0 {
		f.RSF = &component.RSF
	}
	if j.study.Withheld == "" {
		f.Detected = detected
	}
	j.addPeak(peak, j.x, f.Curve, j.tried)
	if f.BE != nil {
		f.TopShift = j.topShift(f.Name, f.Curve, j.tried.scratch[BE])
	}
	j.judgeTails(f)
	return f
}

func (j *job) fittedModel() Model {
	model := j.model
	model.Peaks = slices.Clone(model.Peaks)
	for i, u := range j.unknowns {
		// An area says nothing about the next spectrum.
		if u.peak >= 0 && u.role != Area {
			model.Peaks[u.peak].Parameter(u.role).Value = new(j.x[i])
		}
	}
	return model
}
