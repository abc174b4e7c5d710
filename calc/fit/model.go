// Package fit fits peak models to spectra, and says by Monte Carlo how uncertain
// each position, width, area and per cent is.
package fit

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
)

// Shape is a peak's profile.
type Shape string

// The shapes. Mix is the Lorentzian share, from 0 to 1.
const (
	Sum        Shape = "sum" // a Gaussian and a Lorentzian of one width, mixed by area
	Gaussian   Shape = "gaussian"
	Lorentzian Shape = "lorentzian"
	Product    Shape = "product"
	// Asymmetric is Sum with its tail stretched by 1 + asymmetry towards high
	// binding energy, and by 1 − asymmetry towards low.
	Asymmetric Shape = "asymmetric"
	// Voigt is a Lorentzian convolved with a Gaussian. Its Mix is the
	// Lorentzian's width over the whole width.
	Voigt Shape = "voigt"
	// LA is Voigt with the Lorentzian raised to the power Alpha towards high
	// binding energy, and Beta towards low.
	LA Shape = "la"
)

// Shapes lists the shapes, the default first.
func Shapes() []Shape { return []Shape{Sum, Gaussian, Lorentzian, Product, Asymmetric, Voigt, LA} }

// Background is the curve under the peaks. It is fitted together with them.
type Background string

// The backgrounds.
const (
	ShirleyLinear Background = "shirley-linear" // a Shirley step on a sloping line
	Shirley       Background = "shirley"
	Tougaard      Background = "tougaard"
	Linear        Background = "linear"
	Constant      Background = "constant"
	None          Background = "none"
)

// Backgrounds lists the backgrounds, the default first.
func Backgrounds() []Background {
	return []Background{ShirleyLinear, Shirley, Tougaard, Linear, Constant, None}
}

// Role is one of a peak's parameters.
type Role int

// The roles.
const (
	BE Role = iota
	FWHM
	Area
	Mix
	Asymmetry
	Alpha
	Beta
	roleCount
)

// Roles lists the parameters of all shapes.
func Roles() []Role { return []Role{BE, FWHM, Area, Mix, Asymmetry, Alpha, Beta} }

// String is the role's name in files, flags and results.
func (r Role) String() string {
	return [roleCount]string{"be", "fwhm", "area", "mix", "asymmetry", "alpha", "beta"}[r]
}

// Roles lists the parameters that a shape has.
func (s Shape) Roles() []Role {
	switch s {
	case Gaussian, Lorentzian:
		return []Role{BE, FWHM, Area}
	case Asymmetric:
		return []Role{BE, FWHM, Area, Mix, Asymmetry}
	case LA:
		return []Role{BE, FWHM, Area, Mix, Alpha, Beta}
	}
	return []Role{BE, FWHM, Area, Mix}
}

// Parameter says how one figure of a peak may move. The zero value is free.
type Parameter struct {
	// Value is where the search starts, or where a fixed parameter stays.
	Value    *float64
	Min, Max *float64
	Fixed    bool
	// Link names a peak. The parameter is then Factor × that peak's + Offset,
	// with a Factor of 0 read as 1.
	Link           string
	Factor, Offset float64
}

// Peak is one component of a model.
type Peak struct {
	Name  string
	Shape Shape
	// RSF is the relative sensitivity factor, or 0 when none is given.
	RSF float64
	// Parameters is indexed by Role, up to Asymmetry. Only the position must be given.
	Parameters [Asymmetry + 1]Parameter
	// Alpha and Beta are the powers of the LA shape.
	Alpha, Beta Parameter
}

// Parameter is the peak's parameter in any role.
func (p *Peak) Parameter(role Role) *Parameter {
	switch role {
	case Alpha:
		return &p.Alpha
	case Beta:
		return &p.Beta
	}
	return &p.Parameters[role]
}

// Model is what to fit. Empty shapes and backgrounds are the defaults.
type Model struct {
	Peaks      []Peak
	Background Background
	// Low and High, when they differ, are the range to fit. Otherwise it is chosen.
	Low, High float64
	// TougaardC is the constant of the Tougaard background, in eV². At 0 it is the universal 1643.
	TougaardC float64
}

const mostPeaks = 30

// Add appends a peak. It shares the form (the mix and so on) of the first peak
// of its shape, since overlapping peaks seldom determine their own. An empty name
// becomes p1, p2 and so on.
func (m *Model) Add(name string, be float64, shape Shape) {
	for number := len(m.Peaks) + 1; name == ""; number++ {
		if name = fmt.Sprint("p", number); m.Index(name) >= 0 {
			name = ""
		}
	}
	peak := Peak{Name: name, Shape: cmp.Or(shape, Sum)}
	peak.Parameters[BE].Value = &be
	if first := slices.IndexFunc(m.Peaks, func(p Peak) bool { return cmp.Or(p.Shape, Sum) == peak.Shape }); first >= 0 {
		for _, role := range peak.Shape.Roles()[Mix:] {
			peak.Parameter(role).Link = m.Peaks[first].Name
		}
	}
	m.Peaks = append(m.Peaks, peak)
}

// Index finds a peak by name, or is −1.
func (m Model) Index(name string) int {
	return slices.IndexFunc(m.Peaks, func(p Peak) bool { return p.Name == name })
}

// Start is where a peak is first looked for. It is false when that is not known.
func (m Model) Start(peak int) (be float64, ok bool) {
	root, err := m.resolve(peak, BE)
	if err != nil || m.Peaks[root.peak].Parameters[BE].Value == nil {
		return 0, false
	}
	return root.factor**m.Peaks[root.peak].Parameters[BE].Value + root.offset, true
}

// root is the end of a chain of links: the parameter is factor × the root's + offset.
type root struct {
	peak           int
	factor, offset float64
}

func (m Model) resolve(peak int, role Role) (root, error) {
	r := root{peak: peak, factor: 1}
	for range len(m.Peaks) {
		p := m.Peaks[r.peak].Parameter(role)
		if p.Link == "" {
			return r, nil
		}
		next := m.Index(p.Link)
		if next < 0 {
			return root{}, fmt.Errorf("it is linked to %q, but no peak has that name", p.Link)
		}
		if !slices.Contains(m.Peaks[next].Shape.Roles(), role) {
			return root{}, fmt.Errorf("it is linked to %q, whose shape has no %s", p.Link, role)
		}
		r = root{next, r.factor * cmp.Or(p.Factor, 1), r.offset + r.factor*p.Offset}
	}
	return root{}, errors.New("its links go round in a circle")
}

func or(value *float64, otherwise float64) float64 {
	if value == nil {
		return otherwise
	}
	return *value
}
