package epma

import "example.com/xpscal/calc/propagate"

// emission is what one specimen does in one channel.
type emission struct {
	curve
	mac       number // cm²/g
	intensity number // F(χ) after roughness and coatings
	// enhancement is the factor by which fluorescence raises the intensity.
	enhancement number
}

// emit is Eq. 39 to 42.
func (e *experiment) emit(c channel, s *specimen, m matrix, x []number) emission {
	beam := x[s.beam]
	if e.sharedBeam != absent {
		beam = beam.Add(x[e.sharedBeam])
	}
	out := emission{curve: m.curve(beam, c.Line.edge(), x[c.exponent]), enhancement: propagate.Const(1)}
	for _, part := range m.constituents {
		out.mac = out.mac.Add(part.fraction.Mul(x[c.absorption[part.Element]]))
	}
	loss := out.mac.Mul(x[s.roughness])
	for i, layer := range s.layers {
		for _, p := range layer.material.portions() {
			loss = loss.Add(x[c.absorption[p.Element]].Times(p.amount).Mul(x[s.thicknesses[i]]))
		}
	}
	sine := x[s.takeOff].Sin()
	chi := out.mac.Div(sine)
	out.intensity = out.emitted(chi).Mul(loss.Div(sine).Times(-1).Exp())
	if exciters := c.exciters[s]; len(exciters) > 0 {
		out.enhancement = fluorescence(exciters, m, beam, chi, c.Line.edge()).Mul(x[c.fluorescence]).Plus(1)
	}
	return out
}

// comparison is the sample beside the standard in one channel.
type comparison struct {
	sample, standard emission
	// inStandard is the emitter's mass fraction in the standard.
	inStandard number
}

// compare evaluates every channel for a sample of the given mass fractions.
func (e *experiment) compare(fractions, x []number) []comparison {
	sample := e.matrix(e.sample, fractions, x)
	all := make([]comparison, len(e.channels))
	for i, c := range e.channels {
		known := c.standard.fractions(x)
		all[i] = comparison{
			sample:     e.emit(c, e.sample, sample, x),
			standard:   e.emit(c, c.standard, e.matrix(c.standard, known, x), x),
			inStandard: known[indexOf(c.standard.elements, c.Line.element)],
		}
	}
	return all
}

// perFraction is the k-ratio divided by the emitter's fraction in the sample (Eq. 3).
func (c comparison) perFraction() number {
	return c.sample.detected().Div(c.standard.detected()).Div(c.inStandard)
}

func (e emission) detected() number { return e.intensity.Mul(e.enhancement) }

// The places of a channel's factors.
const (
	atZ = iota
	atA
	atF
	atZAF
	atMAC
	factorCount
)

// factors gives Z (Eq. 44), A (Eq. 43), F, their product and the sample's absorption coefficient.
func (c comparison) factors() []number {
	z := c.sample.area.Div(c.standard.area)
	za := c.sample.intensity.Div(c.standard.intensity)
	f := c.sample.enhancement.Div(c.standard.enhancement)
	return []number{atZ: z, atA: za.Div(z), atF: f, atZAF: za.Mul(f), atMAC: c.sample.mac}
}
