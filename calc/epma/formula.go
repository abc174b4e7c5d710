package epma

import (
	"errors"
	"fmt"
	"strings"
	"unicode"

	"example.com/xpscal/calc"
	"example.com/xpscal/calc/epma/internal/xray"
)

// parseFormula gives the mass fractions of a compound such as CaSO4·2H2O.
func parseFormula(text string) ([]portion, error) {
	if text == "" {
		return nil, errors.New("no material: give a formula such as SiO2, or mass fractions such as Al=0.241,Fe=0.759")
	}
	var atoms []portion
	for part := range strings.SplitSeq(strings.Map(plainFormula, text), "*") {
		reader := formulaReader{rest: part}
		times := reader.count()
		atoms = merge(atoms, reader.group(), times)
		if reader.err == nil && reader.rest != "" {
			reader.err = fmt.Errorf("cannot read %q: write symbols with their capitals, as in SiO2", reader.rest)
		}
		if reader.err != nil {
			return nil, fmt.Errorf("formula %q: %w", text, reader.err)
		}
	}
	if err := checkSlips(text, atoms); err != nil {
		return nil, fmt.Errorf("formula %q: %w", text, err)
	}
	mass := 0.0
	for _, p := range atoms {
		mass += p.amount * p.Weight
	}
	if mass == 0 || !calc.Finite(mass) {
		return nil, fmt.Errorf("formula %q: it names no amount of any element", text)
	}
	for i, p := range atoms {
		atoms[i].amount = p.amount * p.Weight / mass
	}
	return atoms, nil
}

func plainFormula(r rune) rune {
	switch {
	case r >= '₀' && r <= '₉':
		return r - '₀' + '0'
	case r == '·' || r == '•':
		return '*'
	case r == '[':
		return '('
	case r == ']':
		return ')'
	case unicode.IsSpace(r):
		return -1
	}
	return r
}

// checkSlips refuses two slips that make a valid formula of something else:
// a zero for an O, and capitals throughout (NI is nitrogen and iodine).
func checkSlips(text string, atoms []portion) error {
	if len(atoms) == 1 && strings.Contains(text, "0") {
		return errors.New("is that a zero in place of the letter O?")
	}
	if text != strings.ToUpper(text) {
		return nil
	}
	text = strings.NewReplacer("CO2", "C1O2", "CO3", "C1O3", "PO4", "P1O4").Replace(text)
	for i := 0; i+2 <= len(text); i++ {
		if element, err := xray.Find(text[i : i+2]); err == nil {
			return fmt.Errorf("write %s for the element, or %c1%c for two elements", element.Symbol, text[i], text[i+1])
		}
	}
	return nil
}

type formulaReader struct {
	rest string
	err  error
}

// take consumes the leading characters that are among those allowed.
func (r *formulaReader) take(allowed string) string {
	rest := strings.TrimLeft(r.rest, allowed)
	taken := r.rest[:len(r.rest)-len(rest)]
	r.rest = rest
	return taken
}

func (r *formulaReader) count() float64 {
	digits := r.take("0123456789.")
	if digits == "" {
		return 1
	}
	count := readDecimal(digits)
	if r.err == nil && (count == 0 || digits[0] == '0' && count >= 1) {
		r.err = fmt.Errorf("%q is not a number of atoms: is that a zero in place of the letter O?", digits)
	}
	return count
}

// group reads symbols and brackets, up to a closing bracket or the end.
func (r *formulaReader) group() []portion {
	var atoms []portion
	for r.err == nil && r.rest != "" {
		var next []portion
		switch first := r.rest[0]; {
		case first == '(':
			r.rest = r.rest[1:]
			next = r.group()
			var closed bool
			if r.rest, closed = strings.CutPrefix(r.rest, ")"); !closed && r.err == nil {
				r.err = errors.New("a bracket is not closed")
			}
		case first >= 'A' && first <= 'Z':
			r.rest = r.rest[1:]
			var element *xray.Element
			element, r.err = xray.Find(string(first) + r.take("abcdefghijklmnopqrstuvwxyz"))
			next = []portion{{element, 1}}
		default:
			return atoms
		}
		atoms = merge(atoms, next, r.count())
	}
	return atoms
}
