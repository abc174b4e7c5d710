package compare

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"example.com/xpscal/calc/propagate"
)

// NoReference is the reference gauge of a study that normalises nothing.
const NoReference = "none"

// Options holds the choices of an analysis. The zero value suits a table in which
// one gauge is read at a single target.
type Options struct {
	// Reference is the stable gauge that normalises the others. By default it is
	// the one that is read at a single target.
	Reference string
	// ReferencePressure is by default the reference gauge's highest target.
	ReferencePressure float64
	// UTemperature, in K, adds a thermometer's error to the reference gauge.
	UTemperature float64
}

// Study is the result of comparing two laboratories.
type Study struct {
	// First and Second name the sides of every difference. Second is the pilot:
	// the laboratory with more cycles, or else the first in the table.
	First  string `json:"first"`
	Second string `json:"second"`
	// Reference is empty, and its pressure nil, when nothing is normalised.
	Reference         string   `json:"reference_gauge"`
	ReferencePressure *float64 `json:"reference_pressure_pa"`
	Points            []Point  `json:"pressures"`
	Shifts            []Shift  `json:"long_term_shifts"`
	// Changes has every gauge that a standard calibrated twice, also those that the comparison leaves out.
	Changes  []Change `json:"gauge_shifts"`
	Ratios   []Ratio  `json:"ratios"`
	Checks   []Check  `json:"checks"`
	Warnings []string `json:"warnings"`
	// Good says that every check passes, and that the laboratories agree at every pressure.
	Good bool `json:"good"`
}

// Point is the comparison at one target pressure.
type Point struct {
	Target float64  `json:"target_pa"`
	Gauges []string `json:"gauges"`
	// Published takes every error as independent for each gauge and cycle.
	Published Difference `json:"published"`
	// Correlated keeps what they share: above all the error of the laboratory's
	// standard, which averaging does not reduce. It also lets that error act on the
	// reading through the gauge's ratio, which Eq. 8 and 17 take to be 1.
	Correlated Difference `json:"correlated"`
	// Agree says that both values of En are at most 1.
	Agree bool `json:"agree"`
	// Sources is the budget of the correlated u(d).
	Sources []propagate.Part `json:"sources"`
}

// Shift is the relative uncertainty from a gauge's change between cycles.
type Shift struct {
	Gauge string `json:"gauge"`
	// U is nil when no laboratory calibrated the gauge twice.
	U *float64 `json:"u_relative"`
}

// analysis is a study in the making.
type analysis struct {
	Options
	laboratories [2]string
	ratios       []*Ratio
	byPlace      map[place]*Ratio
	changes      []Change
	warnings     []string
}

// Gauges analyses the readings of transfer gauges in two laboratories.
func Gauges(readings []Reading, options Options) (Study, error) {
	a, err := newAnalysis(readings, options)
	if err != nil {
		return Study{}, err
	}
	estimates, err := a.normalise()
	if err != nil {
		return Study{}, err
	}
	s := Study{
		First:     a.laboratories[0],
		Second:    a.laboratories[1],
		Reference: a.Reference,
		Checks:    checkProtocol(a.ratios, a.Reference),
	}
	if a.Reference != "" {
		s.ReferencePressure = new(a.ReferencePressure)
	}
	s.Shifts = a.addShifts(estimates)
	if s.Points, err = a.points(estimates); err != nil {
		return Study{}, err
	}
	for _, ratio := range a.ratios {
		s.Ratios = append(s.Ratios, *ratio)
	}
	a.warnings = append(a.warnings, stuckDisplays(a.ratios)...)
	a.warnOfChanges()
	s.Changes = a.changes
	s.Warnings = a.warnings
	s.Good = !slices.ContainsFunc(s.Points, func(p Point) bool { return !p.Agree }) &&
		!slices.ContainsFunc(s.Checks, func(c Check) bool { return len(c.Faults) > 0 })
	return s, nil
}

func newAnalysis(readings []Reading, options Options) (*analysis, error) {
	if !(options.UTemperature >= 0 && options.UTemperature <= 50) {
		return nil, fmt.Errorf("the temperature's uncertainty is %g K: it must be from 0 to 50 K", options.UTemperature)
	}
	ratios, err := reduce(readings)
	if err != nil {
		return nil, err
	}
	a := &analysis{
		Options:  options,
		ratios:   ratios,
		byPlace:  map[place]*Ratio{},
		changes:  changes(ratios),
		warnings: []string{},
	}
	if err := cmp.Or(a.chooseSides(), a.chooseReference()); err != nil {
		return nil, err
	}
	a.chooseGauges()
	for _, ratio := range a.ratios {
		a.byPlace[ratio.place()] = ratio
	}
	return a, nil
}

func (a *analysis) warn(format string, args ...any) {
	a.warnings = append(a.warnings, fmt.Sprintf(format, args...))
}

func (a *analysis) of(gauge string) []*Ratio {
	return where(a.ratios, func(r *Ratio) bool { return r.Gauge == gauge })
}

func (a *analysis) gauges() []string {
	return distinct(a.ratios, func(r *Ratio) string { return r.Gauge })
}

func targets(ratios []*Ratio) []float64 {
	return slices.Sorted(slices.Values(distinct(ratios, func(r *Ratio) float64 { return r.Target })))
}

func laboratories(ratios []*Ratio) []string {
	return distinct(ratios, func(r *Ratio) string { return r.Laboratory })
}

func visits(ratios []*Ratio) []Visit {
	return slices.SortedStableFunc(slices.Values(distinct(ratios, func(r *Ratio) Visit { return r.Visit })), byCycle)
}

func (a *analysis) chooseSides() error {
	names := laboratories(a.ratios)
	switch {
	case len(names) == 0:
		return errors.New("there are no readings")
	case len(names) == 1:
		return fmt.Errorf("all the readings are from %s: a comparison needs two laboratories", names[0])
	case len(names) > 2:
		return fmt.Errorf(
			"there are %d laboratories (%s), not two: name a laboratory's several standards in a column headed system",
			len(names),
			strings.Join(names, ", "),
		)
	}
	cycles := func(name string) int {
		return len(
			distinct(
				where(a.ratios, func(r *Ratio) bool { return r.Laboratory == name }),
				func(r *Ratio) string { return r.Cycle },
			),
		)
	}
	if cycles(names[0]) >= cycles(names[1]) {
		slices.Reverse(names)
	}
	a.laboratories = [2]string(names)
	return nil
}

func (a *analysis) chooseReference() error {
	switch a.Reference {
	case NoReference:
		a.Reference = ""
		if a.ReferencePressure != 0 || a.UTemperature != 0 {
			return errors.New("a reference pressure or a temperature's uncertainty needs a reference gauge")
		}
		return nil
	case "":
		single := where(a.gauges(), func(gauge string) bool { return len(targets(a.of(gauge))) == 1 })
		if len(single) != 1 {
			return fmt.Errorf("name the reference gauge (one of %s), or %q to compare without one", a.withChanges(), NoReference)
		}
		a.Reference = single[0]
	}
	read := targets(a.of(a.Reference))
	if len(read) == 0 {
		return fmt.Errorf(
			"the reference gauge %q has no readings: the gauges are %s",
			a.Reference,
			strings.Join(a.gauges(), ", "),
		)
	}
	if a.ReferencePressure = nominal(
		cmp.Or(a.ReferencePressure, slices.Max(read)),
	); !slices.Contains(
		read,
		a.ReferencePressure,
	) {
		return fmt.Errorf(
			"the reference gauge %s has no reading at the reference pressure, %g Pa",
			a.Reference,
			a.ReferencePressure,
		)
	}
	return nil
}

// chooseGauges drops the readings that cannot enter the comparison.
func (a *analysis) chooseGauges() {
	for _, gauge := range a.gauges() {
		unused := func(*Ratio) bool { return true }
		switch read := targets(a.of(gauge)); {
		case gauge == a.Reference && len(read) > 1:
			a.warn("The reference gauge %s is used at %g Pa only.", gauge, a.ReferencePressure)
			unused = func(r *Ratio) bool { return r.Target != a.ReferencePressure }
		case gauge == a.Reference:
			continue
		case len(laboratories(a.of(gauge))) == 1:
			a.warn("%s is left out: only one laboratory read it.", gauge)
		case len(read) == 1 && read[0] == a.ReferencePressure:
			a.warn("%s is left out: it was read only at the reference pressure.", gauge)
		default:
			continue
		}
		a.ratios = slices.DeleteFunc(a.ratios, func(r *Ratio) bool { return r.Gauge == gauge && unused(r) })
	}
}
