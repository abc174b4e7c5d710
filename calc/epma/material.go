package epma

import (
	"errors"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"example.com/xpscal/calc/epma/internal/xray"
)

// Material is a composition. Make one with ParseMaterial.
type Material struct {
	// Name tells standards apart: those of one name are one specimen.
	Name       string
	components []component
}

// component is an element or a compound, with its mass fraction in a material.
type component struct {
	formula     string
	elements    []portion
	fraction, u float64
}

// portion is an amount of one element.
type portion struct {
	*xray.Element
	amount float64
}

// mostMissing is how far the mass fractions of a material may fall from 1.
const mostMissing = 0.05

const decimal = `(\d*[.,]?\d+(?:[eE][-+]?\d+)?)`

var entry = regexp.MustCompile(`^([^=,;\s]+)\s*=\s*` + decimal + `\s*(%?)(?:\s*(?::|±|\+/?-)\s*` + decimal + `\s*(%?))?(?:[,;\s]+|$)`)

// ParseMaterial reads a formula, "Ca5(PO4)3F", or a list of mass fractions of
// elements or compounds, "Al=0.241,Fe=0.759" or "SiO2=60%,MgO=40%". A fraction
// may carry its standard uncertainty, in the same unit: "Al=0.241:0.002".
func ParseMaterial(text string) (Material, error) {
	text = strings.TrimSpace(text)
	if !strings.Contains(text, "=") {
		elements, err := parseFormula(text)
		return Material{text, []component{{text, elements, 1, 0}}}, err
	}
	material, marked := Material{Name: text}, false
	for rest := text; rest != ""; {
		match := entry.FindStringSubmatch(rest)
		if match == nil {
			return Material{}, fmt.Errorf("cannot read %q: write mass fractions as Al=0.241,Fe=0.759", rest)
		}
		percent := match[3] != "" || match[5] != ""
		if err := material.add(match[1], match[2], match[4], percent); err != nil {
			return Material{}, err
		}
		rest, marked = rest[len(match[0]):], marked || percent
	}
	return material, material.checkSum(marked)
}

func (m *Material) add(formula, fraction, u string, percent bool) error {
	elements, err := parseFormula(formula)
	if err != nil {
		return err
	}
	if slices.ContainsFunc(m.components, func(c component) bool { return c.formula == formula }) {
		return fmt.Errorf("%s stands twice in %q", formula, m.Name)
	}
	added := component{formula, elements, readDecimal(fraction), readDecimal(u)}
	if percent {
		added.fraction, added.u = added.fraction/100, added.u/100
	}
	if added.fraction > 0 {
		m.components = append(m.components, added)
	}
	return nil
}

// readDecimal reads what the pattern decimal has matched. Nothing is 0.
func readDecimal(text string) float64 {
	value, _ := strconv.ParseFloat(strings.Replace(text, ",", ".", 1), 64)
	return value
}

// checkSum also takes unmarked fractions that add up to about 100 as per cent.
func (m *Material) checkSum(marked bool) error {
	sum := 0.0
	for _, c := range m.components {
		sum += c.fraction
	}
	switch {
	case math.Abs(sum-1) <= mostMissing+1e-9:
	case !marked && math.Abs(sum/100-1) <= mostMissing+1e-9:
		for i := range m.components {
			m.components[i].fraction /= 100
			m.components[i].u /= 100
		}
	default:
		return fmt.Errorf("the mass fractions of %q add up to %.4g, not 1: list every element, oxygen and water too", m.Name, sum)
	}
	if slices.ContainsFunc(m.components, func(c component) bool { return c.u > 1 }) {
		return errors.New("the uncertainty of a mass fraction is above 100 % in " + strconv.Quote(m.Name))
	}
	return nil
}

// portions gives the mass fraction of each element, in order of appearance.
func (m Material) portions() []portion {
	var all []portion
	for _, c := range m.components {
		all = merge(all, c.elements, c.fraction)
	}
	return all
}

func merge(into, more []portion, times float64) []portion {
	for _, p := range more {
		at := indexOf(into, p.Element)
		if at < 0 {
			at, into = len(into), append(into, portion{p.Element, 0})
		}
		into[at].amount += p.amount * times
	}
	return into
}

func indexOf(portions []portion, element *xray.Element) int {
	return slices.IndexFunc(portions, func(p portion) bool { return p.Element == element })
}

// Has reports whether the material contains the element that emits a line.
func (m Material) Has(line Line) bool { return indexOf(m.portions(), line.element) >= 0 }

// String lists the elements' mass fractions.
func (m Material) String() string {
	var words []string
	for _, p := range m.portions() {
		words = append(words, fmt.Sprintf("%s %.4g %%", p.Symbol, 100*p.amount))
	}
	return strings.Join(words, ", ")
}

func pure(element *xray.Element) Material {
	return Material{element.Symbol, []component{{element.Symbol, []portion{{element, 1}}, 1, 0}}}
}
