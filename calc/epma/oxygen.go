package epma

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"example.com/xpscal/calc/epma/internal/xray"
)

// Stoichiometry works out oxygen from the valences of the other elements. The
// zero value uses the usual ones.
type Stoichiometry struct{ valences map[*xray.Element]float64 }

// usualValences are by atomic number from 1. They are Ritchie's defaults, but for
// those that minerals have: Cr 3, Sn 4, Ce 3 and −1 for the halogens.
var usualValences = [92]int8{
	1, 0, 1, 2, 3, 4, 5, -2, -1, 0, 1, 2, 3, 4, 5, 6, -1, 0, 1, 2,
	3, 4, 5, 3, 2, 2, 2, 2, 2, 2, 3, 4, 3, 6, -1, 0, 1, 2, 3, 4,
	5, 6, 2, 4, 4, 2, 1, 2, 3, 4, 3, 4, -1, 0, 1, 2, 3, 3, 3, 3,
	3, 3, 3, 3, 3, 3, 3, 3, 3, 3, 3, 4, 5, 6, 4, 4, 4, 4, 3, 2,
	1, 2, 3, 4, -1, 0, 1, 2, 3, 4, 5, 4,
}

// ParseValences reads the valences that differ from the usual: "Fe=3,S=-2".
func ParseValences(text string) (*Stoichiometry, error) {
	s := &Stoichiometry{map[*xray.Element]float64{}}
	for word := range strings.FieldsFuncSeq(text, func(r rune) bool { return strings.ContainsRune(",; ", r) }) {
		symbol, digits, _ := strings.Cut(word, "=")
		valence, err := strconv.ParseFloat(digits, 64)
		if err != nil || !(valence >= -4 && valence <= 8) {
			return nil, fmt.Errorf("valence %q: write it as Fe=3, with a value from -4 to 8", word)
		}
		element, err := xray.Find(symbol)
		if err != nil {
			return nil, err
		}
		s.valences[element] = valence
	}
	return s, nil
}

func (s *Stoichiometry) valence(element *xray.Element) float64 {
	if valence, given := s.valences[element]; given {
		return valence
	}
	return float64(usualValences[element.Z-1])
}

// extend puts oxygen after the measured elements. A nil s adds nothing.
func (s *Stoichiometry) extend(measured []portion) ([]portion, error) {
	if s == nil {
		return measured, nil
	}
	oxygen, err := xray.Find("O")
	if err != nil {
		return nil, err
	}
	if indexOf(measured, oxygen) >= 0 {
		return nil, errors.New("oxygen has a k-ratio and is also asked for by stoichiometry: choose one")
	}
	for element := range s.valences {
		if indexOf(measured, element) < 0 {
			return nil, fmt.Errorf("a valence is given for %s, which is not measured", element.Symbol)
		}
	}
	return append(measured, portion{oxygen, 0}), nil
}

// complete gives the fractions of the extended elements from the measured ones.
func (s *Stoichiometry) complete(elements []portion, measured []number) []number {
	if s == nil {
		return measured
	}
	var charge number
	for i, fraction := range measured {
		charge = charge.Add(fraction.Times(s.valence(elements[i].Element) / elements[i].Weight))
	}
	return append(slices.Clone(measured), charge.Times(elements[len(measured)].Weight/2))
}

// oxides names what each element is counted as: "Al2O3", "F(-1)".
func (s *Stoichiometry) oxides(measurements []Measurement) []string {
	if s == nil {
		return nil
	}
	var names []string
	for _, m := range measurements {
		symbol, valence := m.Line.Element(), s.valence(m.Line.element)
		switch whole := int(valence); {
		case valence <= 0 || valence != float64(whole):
			names = append(names, fmt.Sprintf("%s(%+g)", symbol, valence))
		case whole%2 == 0:
			names = append(names, strings.TrimSuffix(fmt.Sprint(symbol, "O", whole/2), "1"))
		default:
			names = append(names, strings.TrimSuffix(fmt.Sprint(symbol, "2O", whole), "1"))
		}
	}
	return names
}
