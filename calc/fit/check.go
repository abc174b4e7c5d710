package fit

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"example.com/xpscal/calc"
	"example.com/xpscal/calc/internal/background"
	"example.com/xpscal/calc/internal/simulate"
)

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
	if err := background.CheckTougaardC(m.TougaardC); err != nil {
		return err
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
	p := *m.Peaks[peak].Parameter(role)
	shape := m.Peaks[peak].Shape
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
		if given == nil {
			continue
		}
		// A width may be bounded by zero, but cannot be zero.
		isZeroWidth := role == FWHM && given != p.Min && *given < 1e-6
		if isPossible := *given >= low && *given <= high; !isPossible || isZeroWidth {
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
	p := m.Peaks[peak].Parameter(role)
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
	if err != nil || role != Mix {
		return err
	}
	own := m.Peaks[peak].Shape.mixFamily()
	if other := m.Peaks[root.peak].Shape.mixFamily(); other != own {
		return fmt.Errorf("the mix of a %s cannot be linked to that of a %s", own, other)
	}
	return nil
}

// mixFamily is the same for shapes whose mix means the same.
func (s Shape) mixFamily() Shape {
	if s == Asymmetric {
		return Sum
	}
	return cmp.Or(s, Sum)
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
	case r == Alpha || r == Beta:
		// At a half the area is infinite, and by 20 the tail is a Gaussian's.
		return 0.6, 20
	case shape == LA:
		// A narrower Lorentzian would slip between the points of the shape's table.
		return 0.2, 1
	case shape == Product:
		// At 1 the product's area has no derivative. That shape is Lorentzian.
		return 0, 0.99
	}
	return 0, 1
}
