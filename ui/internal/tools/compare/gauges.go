package compare

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"

	"example.com/xpscal/calc/compare"
	"example.com/xpscal/ui/internal/typed"
)

// choices is what the operator adds to the tables.
type choices struct {
	compare.Options
	// uStandards is in per cent, by laboratory or by LABORATORY/SYSTEM.
	uStandards map[string]float64
	// digits is how many significant digits each gauge's display has.
	digits map[string]float64
}

// parsePairs reads NAME=NUMBER, with an optional % after it.
func parsePairs(texts []string, example string) (map[string]float64, error) {
	pairs := map[string]float64{}
	for _, text := range texts {
		name, digits, _ := strings.Cut(text, "=")
		value, err := typed.Number(strings.TrimSuffix(strings.TrimSpace(digits), "%"))
		if err != nil || value < 0 {
			return nil, fmt.Errorf("cannot read %q: write it as %s", text, example)
		}
		pairs[strings.TrimSpace(name)] = value
	}
	return pairs, nil
}

// withoutU lists the pressure standards for which a row gives no uncertainty.
func (s *sheet) withoutU() []string {
	var names []string
	for _, e := range s.readings {
		if !e.hasU && !slices.Contains(names, e.Standard()) {
			names = append(names, e.Standard())
		}
	}
	return names
}

func (s *sheet) gauges() []string {
	var names []string
	for _, e := range s.readings {
		if !slices.Contains(names, e.Gauge) {
			names = append(names, e.Gauge)
		}
	}
	return names
}

// respelled writes the names in c as the tables do, whatever their capitals.
func (s *sheet) respelled(c choices) choices {
	var standards []string
	for _, e := range s.readings {
		standards = append(standards, e.Laboratory, e.Standard())
	}
	c.Reference, c.uStandards, c.digits = spelling(c.Reference, s.gauges()), respell(c.uStandards, standards), respell(c.digits, s.gauges())
	return c
}

func respell(pairs map[string]float64, known []string) map[string]float64 {
	spelled := map[string]float64{}
	for _, name := range slices.Sorted(maps.Keys(pairs)) {
		spelled[spelling(name, known)] = pairs[name]
	}
	return spelled
}

func spelling(name string, known []string) string {
	if at := slices.IndexFunc(known, func(other string) bool { return labelKey(other) == labelKey(name) }); at >= 0 {
		return known[at]
	}
	return name
}

func (s *sheet) check(c choices) error {
	for _, name := range slices.Sorted(maps.Keys(c.uStandards)) {
		if !slices.ContainsFunc(s.readings, func(e entry) bool { return !e.hasU && (name == e.Laboratory || name == e.Standard()) }) {
			return fmt.Errorf("an uncertainty is given for the standard of %q, but the tables lack one for %s", name, cmp.Or(strings.Join(s.withoutU(), ", "), "no standard"))
		}
	}
	for _, name := range slices.Sorted(maps.Keys(c.digits)) {
		if !slices.Contains(s.gauges(), name) {
			return fmt.Errorf("digits are given for %q, but the gauges are %s", name, strings.Join(s.gauges(), ", "))
		}
		if digits := c.digits[name]; digits < 1 || digits > 12 || digits != math.Round(digits) {
			return fmt.Errorf("%s cannot show %g digits", name, digits)
		}
	}
	return nil
}

// complete fills in what a row leaves out.
func (e entry) complete(c choices) (compare.Reading, error) {
	if !e.hasU {
		percent, given := c.uStandards[e.Standard()]
		if !given {
			percent, given = c.uStandards[e.Laboratory]
		}
		if !given {
			return e.Reading, fmt.Errorf("%s: the generated pressure has no uncertainty: give it in a column u_generated, or with --u-standard %s=PERCENT", e.place, e.Standard())
		}
		e.UGenerated = percent / 100 * e.Generated
	}
	if digits, given := c.digits[e.Gauge]; given && e.Resolution == 0 {
		e.Resolution = math.Pow(10, math.Floor(math.Log10(e.Shown/e.unit)+1e-9)+1-digits) * e.unit
	}
	return e.Reading, nil
}

func (s *sheet) analyse(c choices) (compare.Study, error) {
	c = s.respelled(c)
	if err := s.check(c); err != nil {
		return compare.Study{}, err
	}
	readings := make([]compare.Reading, len(s.readings))
	for i, e := range s.readings {
		var err error
		if readings[i], err = e.complete(c); err != nil {
			return compare.Study{}, err
		}
	}
	study, err := compare.Gauges(readings, c.Options)
	if err != nil {
		return study, fmt.Errorf("%s: %w", strings.Join(s.paths, ", "), err)
	}
	study.Warnings = append(study.Warnings, s.warnings...)
	return study, nil
}
