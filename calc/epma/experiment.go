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
	sourceCounting     = "counting"
	sourceAbsorption   = "absorption"
	sourceBeam         = "beam"
	sourceTakeOff      = "take-off"
	sourceRoughness    = "roughness"
	sourceCoating      = "coating"
	sourceIonisation   = "J"
	sourceExponent     = "m"
	sourceComposition  = "composition"
	sourceFluorescence = "fluorescence"
)

var sourceOrder = []string{
	sourceCounting, sourceAbsorption, sourceBeam, sourceTakeOff, sourceRoughness,
	sourceCoating, sourceIonisation, sourceExponent, sourceComposition, sourceFluorescence,
}

// absent is the place of an input that the experiment does not have.
const absent = -1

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
	sharedBeam int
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
	// fluorescence scales what the exciters add in the sample and in the standard alike.
	fluorescence int
	exciters     map[*specimen][]exciter
}

func newExperiment(sample Material, measurements []Measurement, c Conditions) (*experiment, error) {
	if err := c.check(); err != nil {
		return nil, err
	}
	if len(measurements) == 0 {
		return nil, fmt.Errorf("%s has no X-ray line to measure", sample.Name)
	}
	e := &experiment{Conditions: c, ionisation: map[*xray.Element]int{}, sharedBeam: absent}
	if c.UBeamShared > 0 {
		e.sharedBeam = e.add(sourceBeam, "beam energy on all specimens", 0, c.UBeamShared)
	}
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
	positive := source == sourceAbsorption || source == sourceCoating || source == sourceFluorescence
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
		return fmt.Errorf(
			"a beam of %g keV is below the %s edge of %s (%.4g keV), so it cannot excite %s",
			e.Beam,
			line.shell,
			line.Element(),
			line.edge(),
			line,
		)
	case e.Beam < leastOvervoltage*line.edge():
		return fmt.Errorf(
			"a beam of %g keV is too near the %s edge of %s (%.4g keV): the model needs %g times that",
			e.Beam,
			line.shell,
			line.Element(),
			line.edge(),
			leastOvervoltage,
		)
	case !m.Standard.Has(line):
		return fmt.Errorf("the standard %s contains no %s", m.Standard.Name, line.Element())
	}
	c := channel{Measurement: m, fluorescence: absent, absorption: map[*xray.Element]int{}}
	c.standard = e.addSpecimen("standard "+m.Standard.Name, m.Standard, e.StandardRoughness)
	if e.CoatedTogether {
		e.coat(c.standard, "the sample", e.Coatings)
	} else {
		e.coat(c.standard, "the standards", e.StandardCoatings)
	}
	exponent, relative := line.exponent()
	c.exponent = e.add(
		sourceExponent,
		"cross-section exponent of "+line.Element()+" "+line.shell,
		exponent,
		exponent*relative,
	)
	for _, p := range slices.Concat(e.sample.absorbers(), c.standard.absorbers()) {
		mac := p.MAC(line.energy())
		c.absorption[p.Element] = e.add(
			sourceAbsorption,
			"absorption of "+line.String()+" by "+p.Symbol,
			mac,
			mac*p.MACUncertainty(line.energy()),
		)
	}
	c.exciters = map[*specimen][]exciter{e.sample: e.exciters(line, e.sample), c.standard: e.exciters(line, c.standard)}
	if len(c.exciters[e.sample])+len(c.exciters[c.standard]) > 0 {
		c.fluorescence = e.add(sourceFluorescence, "fluorescence of "+line.String(), 1, uFluorescence)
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
