package fit

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"example.com/xpscal/calc"
	"example.com/xpscal/calc/internal/background"
	"example.com/xpscal/calc/internal/simulate"
)

// wander is how far a position may move from its start without bounds of its own.
const wander = 2.0

// unknown is one number that the solver finds.
type unknown struct {
	name             string
	start, low, high float64
	// unit is given for the background's unknowns.
	unit string
	// peak and role say whose it is. The background's have a peak of −1.
	peak int
	role Role
	// linear is true for areas and the background's terms.
	linear bool
}

// binding gives a peak's parameter as factor × an unknown + offset. The index
// of a fixed parameter is −1.
type binding struct {
	index          int
	factor, offset float64
}

// problem is a model laid on the channels of a spectrum. It is never changed
// once the first fit is done, so all cores share it.
type problem struct {
	model      Model
	be, signal []float64
	weights    []float64
	unknowns   []unknown
	bindings   [][roleCount]binding
	// terms are the background's fixed curves. Their heights are the first unknowns.
	terms [][]float64
	// step is the index of the Shirley step per unit of peak area, or −1.
	step int
}

func newProblem(model Model, trace calc.Trace, span background.Span) (*problem, error) {
	p := &problem{model: model, be: span.Of(trace.BE), signal: span.Of(trace.Signal), step: -1}
	if span.Len() < 5 {
		return nil, fmt.Errorf("the range to fit holds only %d channels", span.Len())
	}
	p.addBackground(cmp.Or(model.Background, ShirleyLinear), simulate.SignalUnit(trace))
	p.bindings = make([][roleCount]binding, len(model.Peaks))
	for peak := range model.Peaks {
		if be, _ := model.Start(peak); be < p.be[0] || be > p.be[len(p.be)-1] {
			return nil, fmt.Errorf(
				"peak %q at %g eV is outside the range to fit, %.2f to %.2f eV",
				model.Peaks[peak].Name,
				be,
				p.be[0],
				p.be[len(p.be)-1],
			)
		}
		for role := range roleCount {
			p.bindings[peak][role] = p.bind(peak, role)
		}
	}
	for peak, component := range model.Peaks {
		for _, role := range component.Shape.Roles() {
			root, _ := model.resolve(peak, role)
			if to := p.bindings[root.peak][role]; root.peak != peak {
				p.bindings[peak][role] = binding{to.index, root.factor, root.factor*to.offset + root.offset}
			}
		}
	}
	if len(p.be) < len(p.unknowns)+3 {
		return nil, fmt.Errorf("%d channels are too few for %d free parameters", len(p.be), len(p.unknowns))
	}
	return p, nil
}

func (p *problem) addBackground(kind Background, signalUnit string) {
	add := func(name, unit string, curve []float64) {
		p.terms = append(p.terms, curve)
		p.unknowns = append(p.unknowns, unknown{
			name: "background." + name, unit: unit, low: math.Inf(-1), high: math.Inf(1), peak: -1, linear: true,
		})
	}
	if kind != None {
		add("level", signalUnit, slices.Repeat([]float64{1}, len(p.be)))
	}
	if kind == Linear || kind == ShirleyLinear {
		slope := slices.Clone(p.be)
		floats.AddConst(-p.be[0], slope)
		add("slope", signalUnit+"/eV", slope)
	}
	switch kind {
	case Tougaard:
		// The losses are those of the measured signal, whose noise the integral averages away.
		losses := make([]float64, len(p.be))
		level := background.Span{To: max(len(p.be)/20, 3)}.Mean(p.signal)
		background.Losses(losses, p.be, p.signal, level, p.model.tougaardC())
		add("b", "eV²", losses)
	case Shirley, ShirleyLinear:
		p.step = len(p.unknowns)
		p.unknowns = append(p.unknowns, unknown{name: "background.step", unit: "/eV", low: -1, high: 1, peak: -1})
	}
}

func (m Model) tougaardC() float64 { return cmp.Or(m.TougaardC, background.UniversalC) }

// bind makes an unknown of a parameter that is neither fixed nor linked.
func (p *problem) bind(peak int, role Role) binding {
	component := p.model.Peaks[peak]
	given := component.Parameter(role)
	if given.Fixed || given.Link != "" || !slices.Contains(component.Shape.Roles(), role) {
		return binding{index: -1, offset: or(given.Value, 0)}
	}
	low, high := role.limits(component.Shape)
	first, last := p.be[0], p.be[len(p.be)-1]
	switch role {
	case BE:
		low, high = max(*given.Value-wander, first), min(*given.Value+wander, last)
	case FWHM:
		// Narrower than a channel, a peak would fit the noise of one.
		low, high = min(background.Step(p.be), or(given.Max, high)/2), max(last-first, 2*or(given.Min, 0))
	}
	if given.Min != nil && (role != FWHM || *given.Min > 0) {
		low = *given.Min
	}
	high = or(given.Max, high)
	start := or(given.Value, usualStart(component.Shape)[role])
	p.unknowns = append(p.unknowns, unknown{
		name: component.Name + "." + role.String(), start: min(max(start, low), high), low: low, high: high,
		peak: peak, role: role, linear: role == Area,
	})
	return binding{index: len(p.unknowns) - 1, factor: 1}
}

func usualStart(shape Shape) figures {
	if shape == LA {
		return figures{FWHM: 1, Mix: 0.7, Alpha: 1.3, Beta: 1.8}
	}
	return figures{FWHM: 1, Mix: 0.3}
}

func (p *problem) figuresOf(peak int, x []float64) (f figures) {
	for role, b := range &p.bindings[peak] {
		f[role] = b.offset
		if b.index >= 0 {
			f[role] += b.factor * x[b.index]
		}
	}
	return f
}

// curves is the model and its derivatives at one set of unknowns.
type curves struct {
	total, peaks []float64
	// slopes has the derivative of total with respect to each unknown.
	slopes  [][]float64
	scratch [roleCount][]float64
	// tables has an entry for each LA peak. Peaks of one form share it.
	tables []*laTables
}

func (p *problem) newCurves() *curves {
	row := func() []float64 { return make([]float64, len(p.be)) }
	c := &curves{total: row(), peaks: row(), slopes: slices.Clone(p.terms)}
	for range p.unknowns[len(p.terms):] {
		c.slopes = append(c.slopes, row())
	}
	for role := range c.scratch {
		c.scratch[role] = row()
	}
	c.tables = make([]*laTables, len(p.model.Peaks))
	for peak, component := range p.model.Peaks {
		if component.Shape != LA {
			continue
		}
		c.tables[peak] = newLATables()
		for earlier := range peak {
			if slices.Equal(p.bindings[earlier][Mix:], p.bindings[peak][Mix:]) {
				c.tables[peak] = c.tables[earlier]
			}
		}
	}
	return c
}

func (p *problem) copyCurves(to, from *curves) {
	copy(to.total, from.total)
	copy(to.peaks, from.peaks)
	for i := len(p.terms); i < len(from.slopes); i++ {
		copy(to.slopes[i], from.slopes[i])
	}
}

// addPeak adds one peak to sum, and writes its derivatives into c.scratch.
func (p *problem) addPeak(peak int, x, sum []float64, c *curves) {
	shape := p.model.Peaks[peak].Shape
	if shape != LA {
		shape.profile(p.figuresOf(peak, x), p.be, sum, &c.scratch)
		return
	}
	var free [roleCount]bool
	for role, b := range p.bindings[peak] {
		free[role] = b.index >= 0
	}
	c.tables[peak].profile(p.figuresOf(peak, x), free, p.be, sum, &c.scratch)
}

func (p *problem) evaluate(x []float64, c *curves) {
	clear(c.peaks)
	for _, slope := range c.slopes[len(p.terms):] {
		clear(slope)
	}
	for peak := range p.model.Peaks {
		p.addPeak(peak, x, c.peaks, c)
		for role, b := range &p.bindings[peak] {
			if b.index >= 0 {
				floats.AddScaled(c.slopes[b.index], b.factor, c.scratch[role])
			}
		}
	}
	copy(c.total, c.peaks)
	if p.step >= 0 {
		p.addStep(x[p.step], c)
	}
	for i, term := range p.terms {
		floats.AddScaled(c.total, x[i], term)
	}
}

// addStep adds Shirley's background: a multiple of the area of the model's own
// peaks at lower binding energy.
func (p *problem) addStep(step float64, c *curves) {
	copy(c.slopes[p.step], c.peaks)
	background.Integrate(c.slopes[p.step], p.be)
	floats.AddScaled(c.total, step, c.slopes[p.step])
	integral := c.scratch[0]
	for _, slope := range c.slopes[p.step+1:] {
		copy(integral, slope)
		background.Integrate(integral, p.be)
		floats.AddScaled(slope, step, integral)
	}
}
