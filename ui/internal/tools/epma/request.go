// Package epma is the command and the screens of the microprobe tool.
package epma

import (
	"context"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"example.com/xpscal/calc/epma"
)

// request is what the operator asked for, by flags or on a form.
type request struct {
	conditions                 epma.Conditions
	coatings, standardCoatings []string
	library                    library
	oxygen                     bool
	valences                   string
	// matrix asks for the correlations of the inputs with the results.
	matrix bool

	// The sample is either measured k-ratios, or a material with its lines.
	ratios           *ratios
	material         string
	lines, standards []string
	// counting is the relative uncertainty of a material's k-ratios, in per cent.
	counting float64
}

const usualCounting = 1

func parseAll[T any](texts []string, parse func(string) (T, error)) ([]T, error) {
	all := []T{}
	for _, text := range texts {
		parsed, err := parse(text)
		if err != nil {
			return nil, err
		}
		all = append(all, parsed)
	}
	return all, nil
}

// setting is the analysis without its measurements.
func (r request) setting() (a epma.Analysis, err error) {
	a.Conditions = r.conditions
	if a.Coatings, err = parseAll(r.coatings, epma.ParseCoating); err != nil {
		return a, err
	}
	if a.StandardCoatings, err = parseAll(r.standardCoatings, epma.ParseCoating); err != nil {
		return a, err
	}
	switch {
	case r.oxygen:
		a.Oxygen, err = epma.ParseValences(r.valences)
	case r.valences != "":
		err = errors.New("valences are used only for oxygen by stoichiometry: add --oxygen")
	}
	return a, err
}

// design is the material, and an analysis of it that has no k-ratios yet.
func (r request) design() (epma.Material, epma.Analysis, error) {
	a, err := r.setting()
	if err != nil {
		return epma.Material{}, a, err
	}
	sample, err := r.library.find(r.material)
	if err != nil {
		return sample, a, err
	}
	lines, err := parseAll(r.lines, epma.ParseLine)
	if err != nil {
		return sample, a, err
	}
	for _, line := range lines {
		a.Measurements = append(a.Measurements, epma.Measurement{Line: line})
	}
	return sample, a, nil
}

// addUsualLines gives a line to each element that has none.
func addUsualLines(sample epma.Material, a *epma.Analysis) {
	for _, line := range sample.Lines(a.Beam) {
		given := slices.ContainsFunc(
			a.Measurements,
			func(m epma.Measurement) bool { return m.Line.Element() == line.Element() },
		)
		if !given && (a.Oxygen == nil || line.Element() != "O") {
			a.Measurements = append(a.Measurements, epma.Measurement{Line: line})
		}
	}
}

var forElement = regexp.MustCompile(`^([A-Z][a-z]?):(.+)$`)

// assignStandards gives each line the standard named for its element, or else the
// first plain one that contains the element.
func (r request) assignStandards(measurements []epma.Measurement) error {
	for _, named := range []bool{true, false} {
		for _, text := range r.standards {
			element, name := "", text
			if match := forElement.FindStringSubmatch(strings.TrimSpace(text)); match != nil {
				element, name = match[1], match[2]
			}
			if named != (element != "") {
				continue
			}
			standard, err := r.library.find(name)
			if err != nil {
				return fmt.Errorf("standard: %w", err)
			}
			used := false
			for i, m := range measurements {
				if m.Standard.Name == "" && (element == m.Line.Element() || !named && standard.Has(m.Line)) {
					measurements[i].Standard, used = standard, true
				}
			}
			if !used {
				return fmt.Errorf("the standard %s serves no line: it lacks their elements, or they have a standard already", text)
			}
		}
	}
	return nil
}

// analysis is the measured one, or the one that the material would give.
func (r request) analysis(ctx context.Context) (epma.Analysis, error) {
	if r.ratios != nil {
		a, err := r.setting()
		if err == nil {
			a.Measurements, err = r.ratios.measurements(r.library, a.Conditions)
		}
		return a, err
	}
	sample, a, err := r.design()
	if err != nil {
		return a, err
	}
	addUsualLines(sample, &a)
	if err := r.assignStandards(a.Measurements); err != nil {
		return a, err
	}
	return epma.Simulate(ctx, sample, a, r.counting/100)
}

// notes puts what was assumed in reading the tables before a result's warnings.
func (r request) notes(warnings []string) []string {
	all := append([]string{}, r.library.warnings...)
	if r.ratios != nil {
		all = append(all, r.ratios.warnings...)
	}
	return append(all, warnings...)
}

// subject names the sample.
func (r request) subject() string {
	if r.ratios != nil {
		return "k-ratios from " + r.ratios.path
	}
	return r.material
}
