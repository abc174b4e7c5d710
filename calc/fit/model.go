// Package fit fits peak models to spectra, and says by Monte Carlo how uncertain
// each position, width, area and per cent is.
package fit

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"example.com/xpscal/calc"
	"example.com/xpscal/calc/internal/simulate"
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
)

// Shapes lists the shapes, the default first.
func Shapes() []Shape { return []Shape{Sum, Gaussian, Lorentzian, Product, Asymmetric} }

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
	roleCount
)

// String is the role's name in files, flags and results.
func (r Role) String() string { return [roleCount]string{"be", "fwhm", "area", "mix", "asymmetry"}[r] }

// Roles lists the parameters that a shape has.
func (s Shape) Roles() []Role {
	switch s {
	case Gaussian, Lorentzian:
		return []Role{BE, FWHM, Area}
	case Asymmetric:
		return []Role{BE, FWHM, Area, Mix, Asymmetry}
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
	// Parameters is indexed by Role. Only the position must be given.
	Parameters [roleCount]Parameter
}

// Model is what to fit. Empty shapes and backgrounds are the defaults.
type Model struct {
	Peaks      []Peak
	Background Background
	// Low and High, when they differ, are the range to fit. Otherwise it is chosen.
	Low, High float64
}

const mostPeaks = 30

// Add appends a peak. It shares the mix and asymmetry of the first peak of its
// shape, since overlapping peaks seldom determine their own. An empty name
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
			peak.Parameters[role].Link = m.Peaks[first].Name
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

// Check finds what is wrong with a model, apart from any spectrum.
func (m Model) Check() error {
	switch {
	case len(m.Peaks) == 0 || len(m.Peaks) > mostPeaks:
		return fmt.Errorf("a model needs from 1 to %d peaks, not %d", mostPeaks, len(m.Peaks))
	case m.Background != "" && !slices.Contains(Backgrounds(), m.Background):
		return fmt.Errorf("there is no background %q: choose from %v", m.Background, Backgrounds())
	case !calc.Finite(m.Low) || !calc.Finite(m.High):
		return errors.New("the range is not a pair of numbers")
	}
	var names []string
	for i, peak := range m.Peaks {
		if err := simulate.CheckPart(peak.Name, names, peak.RSF); err != nil {
			return fmt.Errorf("peak %q: %w", peak.Name, err)
		}
		if peak.Shape != "" && !slices.Contains(Shapes(), peak.Shape) {
			return fmt.Errorf("there is no shape %q: choose from %v", peak.Shape, Shapes())
		}
		for role := range roleCount {
			if err := m.checkParameter(i, role); err != nil {
				return fmt.Errorf("%s.%s: %w", peak.Name, role, err)
			}
		}
		names = append(names, peak.Name)
	}
	return nil
}

func (m Model) checkParameter(peak int, role Role) error {
	p, shape := m.Peaks[peak].Parameters[role], m.Peaks[peak].Shape
	switch {
	case !slices.Contains(shape.Roles(), role):
		if p != (Parameter{}) {
			return fmt.Errorf("the %s shape has no such parameter", cmp.Or(shape, Sum))
		}
		return nil
	case p.Link != "":
		return m.checkLink(peak, role)
	case p.Factor != 0 || p.Offset != 0:
		return errors.New("a factor or an offset needs a link")
	case p.Value == nil && (p.Fixed || role == BE):
		return errors.New("it needs a value")
	}
	low, high := role.limits(shape)
	for _, given := range []*float64{p.Value, p.Min, p.Max} {
		// A width may be bounded by zero, but cannot be zero.
		if given != nil && !(*given >= low && *given <= high) || role == FWHM && given != nil && given != p.Min && *given < 1e-6 {
			return fmt.Errorf("%g is not a possible %s", *given, role)
		}
	}
	low, high = or(p.Min, low), or(p.Max, high)
	switch {
	case low >= high:
		return errors.New("its lower bound must be below its upper bound")
	case p.Value != nil && (*p.Value < low || *p.Value > high):
		return fmt.Errorf("its value, %g, is outside its bounds", *p.Value)
	}
	return nil
}

func (m Model) checkLink(peak int, role Role) error {
	p := m.Peaks[peak].Parameters[role]
	switch {
	case p.Value != nil || p.Min != nil || p.Max != nil || p.Fixed:
		return errors.New("a linked parameter follows its peak, and takes no value or bounds of its own")
	case p.Factor != 0 && !(p.Factor >= 1e-6 && p.Factor <= 1e6) || !(math.Abs(p.Offset) <= 1e6):
		return errors.New("a link needs a factor above 0 and an offset that is a number")
	case role == BE && p.Factor != 0 && p.Factor != 1:
		return errors.New("a position is linked by an offset, not by a factor")
	case role != BE && p.Offset != 0:
		return errors.New("only a position is linked by an offset")
	case role >= Mix && p.Factor != 0 && p.Factor != 1:
		return errors.New("it can only be linked as equal")
	}
	root, err := m.resolve(peak, role)
	if err == nil && role == Mix && (m.Peaks[peak].Shape == Product) != (m.Peaks[root.peak].Shape == Product) {
		return errors.New("the mix of a product cannot be linked to that of a sum")
	}
	return err
}

// limits are what a parameter can be at all.
func (r Role) limits(shape Shape) (low, high float64) {
	switch {
	case r == BE:
		return -1e6, 1e6
	case r == FWHM:
		return 0, 1e6
	case r == Area:
		return 0, 1e40
	case r == Asymmetry:
		return -0.9, 0.9
	case shape == Product:
		// At 1 the product's area has no derivative. That shape is Lorentzian.
		return 0, 0.99
	}
	return 0, 1
}

// root is the end of a chain of links: the parameter is factor × the root's + offset.
type root struct {
	peak           int
	factor, offset float64
}

func (m Model) resolve(peak int, role Role) (root, error) {
	r := root{peak: peak, factor: 1}
	for range len(m.Peaks) {
		p := m.Peaks[r.peak].Parameters[role]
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
