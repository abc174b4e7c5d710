package calc

import (
	"fmt"
	"strings"
	"unicode"
)

// Source is the X-ray source of a setup.
type Source string

// The sources that Table 3 covers.
const (
	MonoAl Source = "mono-al"
	Al     Source = "al"
	Mg     Source = "mg"
)

// Sources lists every source, the commonest first.
func Sources() []Source { return []Source{MonoAl, Al, Mg} }

// ParseSource reads a source id in any letter case.
func ParseSource(text string) (Source, error) {
	for _, source := range Sources() {
		if strings.EqualFold(strings.TrimSpace(text), string(source)) {
			return source, nil
		}
	}
	return "", fmt.Errorf("unknown X-ray source %q: use mono-al, al or mg", text)
}

// Name is the source as people write it.
func (s Source) Name() string {
	switch s {
	case MonoAl:
		return "mono Al"
	case Al:
		return "Al Kα"
	case Mg:
		return "Mg Kα"
	}
	return string(s)
}

// PhotonEnergy is the nominal hν that turns kinetic into binding energy when
// the instrument states none. For the two plain anodes it is the effective
// value of X2; a monochromator's true value has to be measured.
func (s Source) PhotonEnergy() float64 {
	switch s {
	case Mg:
		return 1253.60
	case MonoAl:
		return 1486.69
	}
	return 1486.61
}

// MiddleLine is the line that tests linearity (7.2).
func (s Source) MiddleLine() Line {
	if s == MonoAl {
		return Ag3d5
	}
	return CuLVV
}

// Metal is one of the three reference foils.
type Metal string

// The reference foils (8.1).
const (
	Gold   Metal = "au"
	Silver Metal = "ag"
	Copper Metal = "cu"
)

// ParseMetal reads a foil's symbol or name in any letter case.
func ParseMetal(text string) (Metal, error) {
	for _, metal := range []Metal{Gold, Silver, Copper} {
		if word := strings.ToLower(strings.TrimSpace(text)); word == string(metal) || word == metal.Name() {
			return metal, nil
		}
	}
	return "", fmt.Errorf("unknown metal %q: use au, ag or cu", text)
}

// Name is the metal's name in lower case.
func (m Metal) Name() string {
	switch m {
	case Gold:
		return "gold"
	case Silver:
		return "silver"
	case Copper:
		return "copper"
	}
	return string(m)
}

// MainLine is the foil's photoelectron reference line.
func (m Metal) MainLine() Line {
	switch m {
	case Gold:
		return Au4f7
	case Silver:
		return Ag3d5
	}
	return Cu2p3
}

// Line is a reference line of Table 3.
type Line string

// The reference lines, in the order of Table 3.
const (
	Au4f7 Line = "au4f7"
	Ag3d5 Line = "ag3d5"
	CuLVV Line = "culvv"
	Cu2p3 Line = "cu2p3"
)

// Lines lists the reference lines in the order of Table 3.
func Lines() []Line { return []Line{Au4f7, Ag3d5, CuLVV, Cu2p3} }

// ParseLine reads a line id, or a line as people write it: "Au 4f7/2",
// "Cu2p3/2", "Ag 3d", "Cu LMM".
func ParseLine(text string) (Line, error) {
	squeezed := strings.Map(func(r rune) rune {
		switch {
		case r >= '₀' && r <= '₉':
			return r - '₀' + '0'
		case unicode.IsLetter(r) || unicode.IsDigit(r):
			return unicode.ToLower(r)
		}
		return -1
	}, text)
	switch squeezed {
	case "au", "gold", "au4f", "au4f7", "au4f72":
		return Au4f7, nil
	case "ag", "silver", "ag3d", "ag3d5", "ag3d52":
		return Ag3d5, nil
	case "culvv", "cul3vv", "culmm", "cul3mm", "cul3m45m45", "cuauger":
		return CuLVV, nil
	case "cu", "copper", "cu2p", "cu2p3", "cu2p32":
		return Cu2p3, nil
	}
	return "", fmt.Errorf("unknown line %q: use au4f7, ag3d5, culvv or cu2p3", text)
}

// Name is the line as the standard writes it.
func (l Line) Name() string {
	switch l {
	case Au4f7:
		return "Au 4f7/2"
	case Ag3d5:
		return "Ag 3d5/2"
	case CuLVV:
		return "Cu L3VV"
	case Cu2p3:
		return "Cu 2p3/2"
	}
	return string(l)
}

// Metal is the foil that gives the line.
func (l Line) Metal() Metal {
	switch l {
	case Au4f7:
		return Gold
	case Ag3d5:
		return Silver
	}
	return Copper
}

var table3 = map[Source]map[Line]float64{
	Al:     {Au4f7: 83.95, Ag3d5: 368.22, CuLVV: 567.93, Cu2p3: 932.63},
	Mg:     {Au4f7: 83.95, Ag3d5: 368.22, CuLVV: 334.90, Cu2p3: 932.62},
	MonoAl: {Au4f7: 83.96, Ag3d5: 368.21, Cu2p3: 932.62},
}

// Reference is the line's binding energy in Table 3. There is none for
// Cu L3VV with a monochromator, whose photon energy varies.
func (s Source) Reference(line Line) (energy float64, ok bool) {
	energy, ok = table3[s][line]
	return energy, ok
}

// Expected is where to look for a line: its reference energy, or for Cu L3VV
// with a monochromator, the place that the nominal photon energy gives.
func (s Source) Expected(line Line) float64 {
	if energy, ok := s.Reference(line); ok {
		return energy
	}
	return table3[Al][line] + s.PhotonEnergy() - Al.PhotonEnergy()
}
