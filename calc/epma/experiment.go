package epma

import (
	"fmt"
	"math"
	"slices"

	"example.com/xpscal/calc/epma/internal/xray"
	"example.com/xpscal/calc/propagate"
)

// The lines of a budget.
const (
	sourceCounting    = "counting"
	sourceAbsorption  = "absorption"
	sourceBeam        = "beam"
	sourceTakeOff     = "take-off"
	sourceRoughness   = "roughness"
	sourceCoating     = "coating"
	sourceIonisation  = "J"
	sourceExponent    = "m"
	sourceComposition = "composition"
)

// Measurement is one line, measured against one standard.
type Measurement struct {
	Line Line
	// Standard is the pure element when it is the zero value.
	Standard Material
	// K is the measured k-ratio, and UK its standard uncertainty from counting.
	K, UK float64
}

// experiment lays out every uncertain input of a measurement. Its int fields are
// places in the model's x, and a quantity that is used twice has one place.
type experiment struct {
	Conditions
	inputs     propagate.Inputs
	ionisation map[*xray.Element]int
	sample     *specimen
	channels   []channel
}

// specimen is the sample or a standard.
type specimen struct {
	material                 Material
	elements                 []portion
	components               []int
	beam, takeOff, roughness int
	layers                   []Coating
	thicknesses              []int
}

// channel is a measurement with its inputs.
type channel struct {
	Measurement
	standard   *specimen
	exponent   int
	absorption map[*xray.Element]int
}

func newExperiment(sample Material, measurements []Measurement, c Conditions) (*experiment, error) {
	if err := c.check(); err != nil {
		return nil, err
	}
	if len(measurements) == 0 {
		return nil, fmt.Errorf("%s has no X-ray line to measure", sample.Name)
	}
	e := &experiment{Conditions: c, ionisation: map[*xray.Element]int{}}
	e.sample = e.addSpecimen("the sample", sample, c.Roughness)
	e.coat(e.sample, "the sample", c.Coatings)
	for _, m := range measurements {
		if err := e.addChannel(m); err != nil {
			return nil, err
		}
	}
	return e, nil
}

func (e *experiment) add(source, name string, value, u float64) int {
	positive := source == sourceAbsorption || source == sourceCoating
	return e.inputs.Add(propagate.Input{Name: name, Source: source, Value: value, U: u, Positive: positive})
}

func (e *experiment) addSpecimen(name string, material Material, roughness float64) *specimen {
	const radians = math.Pi / 180
	s := &specimen{
		material: material, elements: material.portions(),
		beam:      e.add(sourceBeam, "beam energy on "+name, e.Beam, e.UBeam),
		takeOff:   e.add(sourceTakeOff, "take-off angle on "+name, e.TakeOff*radians, e.UTakeOff*radians),
		roughness: e.add(sourceRoughness, "roughness of "+name, 0, roughness*e.Density*gramsPerNanometre),
	}
	for _, c := range material.components {
		s.components = append(s.components, e.add(sourceComposition, c.formula+" in "+name, c.fraction, c.u))
	}
	for _, p := range s.elements {
		j := meanIonisation(p.Element)
		e.ionisation[p.Element] = e.add(sourceIonisation, "mean ionisation potential of "+p.Symbol, j, 0.03*j)
	}
	return s
}

func (e *experiment) coat(s *specimen, name string, layers []Coating) {
	s.layers = layers
	for i, layer := range layers {
		t, u := layer.mass()
		s.thicknesses = append(s.thicknesses, e.add(sourceCoating, fmt.Sprintf("coating %d on %s", i+1, name), t, u))
	}
}

func (e *experiment) addChannel(m Measurement) error {
	line := m.Line
	if err := line.check(); err != nil {
		return err
	}
	if m.Standard.components == nil {
		m.Standard = pure(line.element)
	}
	switch {
	case e.Beam <= line.edge():
		return fmt.Errorf("a beam of %g keV is below the %s edge of %s (%.4g keV), so it cannot excite %s", e.Beam, line.shell, line.Element(), line.edge(), line)
	case e.Beam < leastOvervoltage*line.edge():
		return fmt.Errorf("a beam of %g keV is too near the %s edge of %s (%.4g keV): the model needs %g times that", e.Beam, line.shell, line.Element(), line.edge(), leastOvervoltage)
	case !m.Standard.Has(line):
		return fmt.Errorf("the standard %s contains no %s", m.Standard.Name, line.Element())
	}
	c := channel{Measurement: m, absorption: map[*xray.Element]int{}}
	c.standard = e.addSpecimen("standard "+m.Standard.Name, m.Standard, e.StandardRoughness)
	if e.CoatedTogether {
		e.coat(c.standard, "the sample", e.Coatings)
	} else {
		e.coat(c.standard, "the standards", e.StandardCoatings)
	}
	exponent, relative := line.exponent()
	c.exponent = e.add(sourceExponent, "cross-section exponent of "+line.Element()+" "+line.shell, exponent, exponent*relative)
	for _, p := range slices.Concat(e.sample.absorbers(), c.standard.absorbers()) {
		mac := p.MAC(line.energy())
		c.absorption[p.Element] = e.add(sourceAbsorption, "absorption of "+line.String()+" by "+p.Symbol, mac, mac*p.MACUncertainty(line.energy()))
	}
	e.channels = append(e.channels, c)
	return nil
}

// absorbers lists the elements of the specimen and its coatings.
func (s *specimen) absorbers() []portion {
	all := slices.Clone(s.elements)
	for _, layer := range s.layers {
		all = merge(all, layer.material.portions(), 0)
	}
	return all
}

// fractions gives the mass fractions of a specimen whose composition is known.
func (s *specimen) fractions(x []number) []number {
	fractions := make([]number, len(s.elements))
	for i, c := range s.material.components {
		for _, p := range c.elements {
			at := indexOf(s.elements, p.Element)
			fractions[at] = fractions[at].Add(x[s.components[i]].Times(p.amount))
		}
	}
	return fractions
}

func (e *experiment) matrix(s *specimen, fractions, x []number) matrix {
	constituents := make([]constituent, len(fractions))
	for i, p := range s.elements {
		constituents[i] = constituent{p.Element, fractions[i], x[e.ionisation[p.Element]]}
	}
	return newMatrix(constituents)
}

// emission is what one specimen does in one channel.
type emission struct {
	curve
	mac       number // cm²/g
	intensity number // F(χ) after roughness and coatings
}

// emit is Eq. 39 to 42.
func (c channel) emit(s *specimen, m matrix, x []number) emission {
	out := emission{curve: m.curve(x[s.beam], c.Line.edge(), x[c.exponent])}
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
	out.intensity = out.emitted(out.mac.Div(sine)).Mul(loss.Div(sine).Times(-1).Exp())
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
			c.emit(e.sample, sample, x), c.emit(c.standard, e.matrix(c.standard, known, x), x),
			known[indexOf(c.standard.elements, c.Line.element)],
		}
	}
	return all
}

// perFraction is the k-ratio divided by the emitter's fraction in the sample (Eq. 3).
func (c comparison) perFraction() number {
	return c.sample.intensity.Div(c.standard.intensity).Div(c.inStandard)
}

// factors gives Z (Eq. 44), A (Eq. 43) and the sample's absorption coefficient.
func (c comparison) factors() []number {
	z := c.sample.area.Div(c.standard.area)
	return []number{z, c.sample.intensity.Div(c.standard.intensity).Div(z), c.sample.mac}
}
