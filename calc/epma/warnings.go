package epma

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"example.com/xpscal/calc/propagate"
)

// warnings says where the model is stretched, for a sample of this composition.
func (e *experiment) warnings(sample []portion) []string {
	warnings := []string{}
	fractions := make([]number, len(sample))
	for i, p := range sample {
		fractions[i] = propagate.Const(p.amount)
	}
	shallowest := math.Inf(1)
	for i, compared := range e.compare(fractions, e.inputs.Nominal()) {
		c := e.channels[i]
		shallowest = min(shallowest, compared.sample.meanDepth.Value())
		if u := e.Beam / c.Line.edge(); u < goodOvervoltage {
			warnings = append(
				warnings,
				fmt.Sprintf("%s has an overvoltage of only %.2f. The model is more reliable above %g.", c.Line, u, goodOvervoltage),
			)
		}
		present := slices.Concat(sample, c.standard.elements)
		if doubtful := doubtfulAbsorbers(c.Line, present); doubtful != "" {
			warnings = append(
				warnings,
				fmt.Sprintf(
					"The absorption of %s by %s is uncertain by 50 %% or more, so its budget is only a guide.",
					c.Line,
					doubtful,
				),
			)
		}
		if exciter, found := e.uncountedExciter(c.Line, present); found {
			warnings = append(
				warnings,
				fmt.Sprintf(
					"%s can excite %s. That fluorescence is in neither the result nor its budget, and may be the largest error.",
					exciter,
					c.Line,
				),
			)
		}
	}
	return append(warnings, e.surfaceWarnings(shallowest)...)
}

func doubtfulAbsorbers(line Line, present []portion) string {
	var symbols []string
	for _, p := range present {
		if p.amount >= 0.01 && p.MACUncertainty(line.energy()) >= 0.5 && !slices.Contains(symbols, p.Symbol) {
			symbols = append(symbols, p.Symbol)
		}
	}
	return strings.Join(symbols, ", ")
}

// uncountedExciter finds a strong line of a major element a little above the edge
// of a line that is not corrected for fluorescence. Below 3 keV few ionisations
// end in an X-ray, and the effect is small.
func (e *experiment) uncountedExciter(line Line, present []portion) (Line, bool) {
	if e.correctsFluorescence(line) {
		return Line{}, false
	}
	for _, p := range present {
		for _, f := range families[:2] {
			other := Line{p.Element, f}
			energy := other.energy() / 1000
			if p.amount >= 0.05 && p.Element != line.element && other.edge() < e.Beam && energy > max(line.edge(), 3) &&
				energy < 1.6*line.edge() {
				return other, true
			}
		}
	}
	return Line{}, false
}

// surfaceWarnings takes the least mean depth of ionisation, in g/cm².
func (e *experiment) surfaceWarnings(depth float64) []string {
	var warnings []string
	if height := max(e.Roughness, e.StandardRoughness); height*e.Density*gramsPerNanometre > depth/2 {
		warnings = append(
			warnings,
			fmt.Sprintf(
				"A roughness of %.5g nm nears the depth that the X-rays come from, where the model of roughness fails.",
				height,
			),
		)
	}
	for _, layer := range slices.Concat(e.Coatings, e.StandardCoatings) {
		if t, _ := layer.mass(); t > depth/10 {
			warnings = append(
				warnings,
				fmt.Sprintf("The coating of %s is thick enough to slow the beam, which the model leaves out.", layer.material.Name),
			)
		}
	}
	return warnings
}

// warnings says what is doubtful in the measured values.
func (a Analysis) warnings(c Composition) []string {
	var warnings, uncounted []string
	for _, m := range a.Measurements {
		if m.K < 0 {
			warnings = append(warnings, fmt.Sprintf("The k-ratio of %s is negative, and is taken as 0.", m.Line))
		}
		if m.UK == 0 {
			uncounted = append(uncounted, m.Line.Element())
		}
		if a.Oxygen != nil && m.Line.Element() == "S" {
			if _, given := a.Oxygen.valences[m.Line.element]; !given {
				warnings = append(warnings, "S is counted as a cation, as in a sulfate. In a sulfide, give it a valence of -2.")
			}
		}
	}
	if uncounted != nil {
		warnings = append(
			warnings,
			fmt.Sprintf(
				"The k-ratio has no uncertainty for %s, so the budget leaves out counting there.",
				strings.Join(uncounted, ", "),
			),
		)
	}
	if math.Abs(c.Total-1) > max(2*c.UTotal, 0.01) {
		warning := fmt.Sprintf(
			"The total, %.1f %%, is over two standard uncertainties from 100 %%. "+
				"Look for a missing element, a wrong standard, charging or a coating.",
			100*c.Total,
		)
		if c.Total < 1 && !slices.ContainsFunc(c.Elements, func(e Amount) bool { return e.Element == "O" }) {
			warning += " An oxide needs its oxygen, measured or by stoichiometry."
		}
		warnings = append(warnings, warning)
	}
	return warnings
}
