package epma

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"unicode"

	"example.com/xpscal/calc/epma/internal/xray"
)

// Line is a characteristic X-ray line. Make one with ParseLine.
type Line struct {
	element *xray.Element
	family
}

// family is a kind of line, with the shell that must be ionised for it.
type family struct{ name, shell, spellings string }

var families = []family{
	{"Ka1", "K", "k ka ka1 ka12 kl3 kl23"}, {"La1", "L3", "l la la1 la12 l3m5"}, {"Ma", "M5", "m ma ma1 m5n7 m5n67"},
	{"Kb1", "K", "kb kb1 km3"}, {"Lb1", "L2", "lb lb1 l2m4"}, {"Mb", "M4", "mb m4n6"},
}

const (
	// Below leastOvervoltage the model can turn unphysical.
	leastOvervoltage = 1.05
	goodOvervoltage  = 1.5
)

// ParseLine reads "Al:Ka1", "Ba La", "Au Mα" or "Fe K-L3".
func ParseLine(text string) (Line, error) {
	text = strings.Join(strings.Fields(text), " ")
	cut := strings.IndexAny(text, ": _")
	if cut < 0 {
		return Line{}, fmt.Errorf("line %q: give the element and its line, as in Al:Ka1", text)
	}
	element, err := xray.Find(text[:cut])
	if err != nil {
		return Line{}, err
	}
	name := strings.NewReplacer("alpha", "a", "beta", "b", "α", "a", "β", "b", "₁", "1").Replace(strings.ToLower(text[cut:]))
	name = strings.Map(func(r rune) rune {
		if unicode.IsLetter(r) || unicode.IsDigit(r) {
			return r
		}
		return -1
	}, name)
	for _, f := range families {
		if slices.Contains(strings.Fields(f.spellings), name) {
			return Line{element, f}, Line{element, f}.check()
		}
	}
	return Line{}, fmt.Errorf("unknown line %q: use Ka1, Kb1, La1, Lb1, Ma or Mb", text)
}

func (l Line) check() error {
	switch {
	case l.element == nil:
		return fmt.Errorf("no line is given")
	case l.energy() == 0:
		return fmt.Errorf("the tables have no %s line between 50 eV and 40 keV", l)
	case l.element.Edges[l.shell]-l.energy() < 0.5:
		return fmt.Errorf("the tables put %s on its own absorption edge, where its absorption is unknown: use another line", l)
	}
	return nil
}

// Lines picks, for each element of the material that has one, the hardest of
// Kα, Lα and Mα that a beam of so many keV excites well.
func (m Material) Lines(beam float64) []Line {
	var lines []Line
	for _, p := range m.portions() {
		var best Line
		for _, f := range families[:3] {
			if line := (Line{p.Element, f}); line.check() == nil && (best.element == nil || beam < goodOvervoltage*best.edge()) {
				best = line
			}
		}
		if best.element != nil {
			lines = append(lines, best)
		}
	}
	return lines
}

// Element is the symbol of the element that emits the line.
func (l Line) Element() string { return l.element.Symbol }

// String is the line as people write it: "Al Ka1".
func (l Line) String() string { return l.Element() + " " + l.name }

// energy is in eV.
func (l Line) energy() float64 { return l.element.Lines[l.name] }

// edge is in keV.
func (l Line) edge() float64 { return l.element.Edges[l.shell] / 1000 }

// exponent is m in the ionisation cross-section, with its relative uncertainty.
func (l Line) exponent() (m, relative float64) {
	switch l.shell[0] {
	case 'K':
		z := float64(l.element.Z) / 5
		return 0.86 + 0.12*math.Exp(-z*z), 0.01
	case 'L':
		return 0.82, 0.02
	}
	return 0.78, 0.05
}

// meanIonisation is J in keV.
func meanIonisation(element *xray.Element) float64 {
	z := float64(element.Z)
	return 0.001 * z * (10.04 + 8.25*math.Exp(-z/11.22))
}
