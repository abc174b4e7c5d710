package sim

import (
	"cmp"
	"math"

	"example.com/xpscal/calc"
	"example.com/xpscal/calc/peak"
	"example.com/xpscal/instrument"
)

const (
	usualPassEnergy = 20
	darkRate        = 0.5 // counts per second with no X-rays
)

// shape is a line as the analyser shows it: part Gaussian, part Lorentzian.
type shape struct {
	centre, height float64
	// below and above are the inverse half-widths on the two sides.
	below, above float64
	lorentz      float64
	// loss is the height of the step that it leaves in the background.
	loss float64
}

func (s shape) at(energy float64) float64 {
	distance := energy - s.centre
	u := distance * s.below
	if distance > 0 {
		u = distance * s.above
	}
	value := s.lorentz / (1 + u*u)
	if u*u < 30 {
		value += (1 - s.lorentz) * math.Exp(-math.Ln2*u*u)
	}
	value *= s.height
	if s.loss > 0 && u > -30 {
		const fade = 450 // eV over which the background behind a line halves
		value += s.loss * (1 + u/math.Sqrt(1+u*u)) / 2 * fade / (fade + max(distance, 0))
	}
	return value
}

// model is a foil's count rate against true binding energy.
type model struct {
	shapes    []shape
	continuum float64
	// dirt is C 1s and O 1s for each percent of contamination.
	dirt [2]shape
}

func (m *model) rate(energy, dirtyPercent float64) float64 {
	rate := m.continuum
	for i := range m.shapes {
		rate += m.shapes[i].at(energy)
	}
	if dirtyPercent > 0 {
		rate += dirtyPercent * (m.dirt[0].at(energy) + m.dirt[1].at(energy))
	}
	return rate
}

// optics are the source and the analyser settings.
type optics struct {
	instrument.Settings
	photonEnergy float64
}

func (o optics) passEnergy(bindingEnergy float64) float64 {
	if o.PassEnergy <= 0 && o.RetardRatio > 0 {
		return (o.photonEnergy - bindingEnergy) / o.RetardRatio
	}
	return cmp.Or(max(o.PassEnergy, 0), usualPassEnergy)
}

// fwhm adds the widths of the analyser and, for a photoelectron line, the X-rays.
func (o optics) fwhm(l line, bindingEnergy float64) float64 {
	const resolvingPower = 55
	width := math.Hypot(l.width, o.passEnergy(bindingEnergy)/resolvingPower)
	if l.isAuger {
		return width
	}
	return math.Hypot(width, anodes[o.Source].width)
}

// place is a line's true binding energy.
func (o optics) place(l line) float64 {
	if energy, ok := o.Source.Reference(l.reference); ok {
		return energy
	}
	if l.isAuger {
		return o.photonEnergy - l.energy
	}
	return l.energy
}

// shape is a line at these settings, on an arbitrary scale of height.
func (o optics) shape(l line, f foil) shape {
	centre := o.place(l)
	fwhm := o.fwhm(l, centre)
	area := l.area * math.Pow(o.passEnergy(centre)/usualPassEnergy, 1.5) // transmission
	return shape{
		centre: centre, height: area / fwhm, loss: area * f.loss,
		below: 2 / (fwhm * (1 - f.asymmetry)), above: 2 / (fwhm * (1 + f.asymmetry)),
		lorentz: 0.1 + 0.4*l.width/fwhm,
	}
}

func newModel(metal calc.Metal, o optics, rate float64) *model {
	f, m := foils[metal], &model{}
	usual := optics{instrument.Settings{Source: o.Source}, o.photonEnergy}
	gain := rate * f.brightness / usual.shape(f.lines[0], f).height
	references := map[int]float64{}
	for _, l := range f.lines {
		s := o.shape(l, f)
		s.height, s.loss = gain*s.height, gain*s.loss
		if l.reference != "" {
			references[len(m.shapes)] = s.centre
		}
		m.shapes = append(m.shapes, s)
		for _, sat := range anodes[o.Source].satellites {
			if !l.isAuger && l.area > 2 {
				m.shapes = append(m.shapes, shape{s.centre - sat.shift, s.height * sat.share, s.below, s.above, s.lorentz, 0})
			}
		}
	}
	main := m.shapes[0]
	m.continuum = main.height * anodes[o.Source].continuum
	for i := range m.shapes {
		if energy, ok := references[i]; ok {
			m.align(i, energy, o.Source)
		}
	}
	for i, l := range []line{{energy: 284.8, area: 1, width: 1.3}, {energy: 531.6, area: 0.7, width: 1.6}} {
		m.dirt[i] = o.shape(l, foil{})
		m.dirt[i].height, m.dirt[i].lorentz = l.area*main.height/100, 0.1
	}
	return m
}

// align moves a shape until the parabola of 8.8.1.1 finds the top of the whole
// spectrum at the given energy, because that is what Table 3 states. Asymmetry
// and background would otherwise bias each line by several meV.
func (m *model) align(index int, energy float64, source calc.Source) {
	const phases = 6 // placings of the channels about the top
	s := &m.shapes[index]
	fwhm := 1/s.below + 1/s.above
	step := peak.Step(source, fwhm)
	channels := 2 * int(0.4*fwhm/step+4)
	trace := calc.Trace{BE: make([]float64, channels), Signal: make([]float64, channels), IsCounts: true}
	for range 2 {
		miss := 0.0
		for phase := range phases {
			for i := range trace.BE {
				trace.BE[i] = energy + step*(float64(i-channels/2)+(float64(phase)+0.5)/phases)
				trace.Signal[i] = 1e9 * m.rate(trace.BE[i], 0) / s.height
			}
			// Far out of scope, lines merge and there may be no top to align.
			if position, err := peak.Locate(trace, peak.Request{Near: energy}); err == nil {
				miss += (position.BE - energy) / phases
			}
		}
		s.centre -= miss
	}
}
