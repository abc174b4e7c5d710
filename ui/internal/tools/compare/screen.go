package compare

import (
	"cmp"
	"context"
	"path/filepath"
	"slices"
	"strings"

	"example.com/xpscal/calc/compare"
	"example.com/xpscal/instrument/table"
	"example.com/xpscal/ui/internal/command"
	"example.com/xpscal/ui/internal/export"
	"example.com/xpscal/ui/internal/input"
	"example.com/xpscal/ui/internal/kit"
)

// Screen is the comparison tool's menu.
func Screen(env *command.Env) kit.Screen {
	// The forms are kept, so that what was typed is there on the next visit.
	values, record := valuesForm(), newRecordFields(env)
	menu := kit.NewMenu(
		"Compare",
		kit.Item{Label: "Two values", Do: func() kit.Next { return kit.Push(values) },
			Hint: "Any two results with their standard uncertainties."},
		kit.Item{Label: "A binding energy on two setups", Do: func() kit.Next { return kit.Push(energiesScreen(env)) },
			Hint: "Applies each setup's correction, and takes the uncertainty from its calibration."},
		kit.Item{
			Label: "Two laboratories' pressure standards",
			Do:    func() kit.Next { return pickReadings(sheet{}, kit.Pop()) },
			Hint:  "Needs a table with the columns laboratory, cycle, run, gauge, target, generated, reading and background.",
		},
		kit.Item{Label: "Stability of transfer gauges", Do: pickStability,
			Hint: "Before the gauges travel: how they change with time, bake-outs, air and temperature."},
		kit.Item{Label: "Take readings from a connected gauge", Do: func() kit.Next { return kit.Push(record.form()) },
			Hint: "Writes such a table, one reading at a time."},
	)
	menu.Intro = "Do two results agree within their uncertainties? They do when En, their difference over its expanded uncertainty, is at most 1."
	return menu
}

// numbers reads each field into its place, and gives the first fault.
func numbers(fields []*kit.Field, places ...*float64) error {
	for i, field := range fields {
		var err error
		if *places[i], err = field.Number(); err != nil {
			return err
		}
	}
	return nil
}

func valuesForm() kit.Screen {
	const standard = "A standard uncertainty. Halve one that is given at 95 % or with k = 2."
	fields := []*kit.Field{
		{Label: "First value", Required: true}, {Label: "Its uncertainty", Required: true, Hint: standard},
		{Label: "Second value", Required: true}, {Label: "Its uncertainty", Required: true, Hint: standard},
		{Label: "Correlation", Value: "0", Hint: "0 unless the two share a source of error, such as one reference."},
	}
	form := kit.NewForm("Compare two values", fields, func() (kit.Next, error) {
		var first, second compare.Value
		var correlation float64
		if err := numbers(fields, &first.Value, &first.U, &second.Value, &second.U, &correlation); err != nil {
			return kit.Stay(), err
		}
		d, err := compare.Values(first, second, correlation)
		if err != nil {
			return kit.Stay(), err
		}
		return kit.Push(export.Show(describeValues(d, correlation), "comparison")), nil
	})
	form.Action = "compare"
	return form
}

// pickReadings adds a table to s. leave closes the picker, and what it replaces.
func pickReadings(s sheet, leave kit.Next) kit.Next {
	start := "."
	if s.paths != nil {
		start = filepath.Dir(s.paths[0])
	}
	return kit.Push(
		input.PickTable(
			"Choose a table of gauge readings",
			start,
			func(path string, options table.Options) (kit.Next, error) {
				if err := s.add(path, options); err != nil {
					return kit.Stay(), err
				}
				return leave.Then(kit.Push(studyForm(s))), nil
			},
		),
	)
}

func studyForm(s sheet) kit.Screen {
	const automatic = "the one read at a single target"
	reference := &kit.Field{
		Label:   "Reference gauge",
		Choices: slices.Concat([]string{automatic}, s.gauges(), []string{compare.NoReference}),
		Hint:    "The stable gauge, usually a spinning rotor, that normalises the others.",
	}
	digits := &kit.Field{
		Label: "Display digits",
		Hint:  "Such as ATG=3;EXG=5. Needed only where a display hides the scatter.",
	}
	optional := []*kit.Field{
		{Label: "Reference pressure, Pa", Hint: "Leave it empty for the reference gauge's highest target."},
		{Label: "u(temperature), K", Hint: "Of the temperature given to a spinning rotor gauge. Usually negligible."},
	}
	var missing []*kit.Field
	for _, name := range s.withoutU() {
		missing = append(
			missing,
			&kit.Field{
				Label:    "u of " + name + ", %",
				Required: true,
				Hint:     "The standard uncertainty of the pressure that it generates.",
			},
		)
	}
	form := kit.NewForm(
		"Compare two laboratories",
		slices.Concat(missing, []*kit.Field{reference, digits}, optional),
		func() (kit.Next, error) {
			c := choices{uStandards: map[string]float64{}}
			if reference.Choice() > 0 {
				c.Reference = reference.Value
			}
			var err error
			c.digits, err = parsePairs(
				strings.FieldsFunc(digits.Text(), func(r rune) bool { return r == ';' || r == ',' }),
				"ATG=3",
			)
			err = cmp.Or(digits.Fault(err), numbers(optional, &c.ReferencePressure, &c.UTemperature))
			for i, name := range s.withoutU() {
				var fault error
				c.uStandards[name], fault = missing[i].Number()
				err = cmp.Or(err, fault)
			}
			return kit.Push(studyScreen(s, c)), err
		},
	)
	form.Intro, form.Action = "Readings from "+strings.Join(s.paths, " and ")+".", "compare"
	form.More = []kit.Key{
		{Press: "ctrl+t", Help: "add a table", Do: func() kit.Next { return pickReadings(s, kit.Pop().Then(kit.Pop())) }},
	}
	return form
}

func studyScreen(s sheet, c choices) kit.Screen {
	return kit.Work("Compare two laboratories", "Analysing the readings", func(context.Context) (kit.Screen, error) {
		study, err := s.analyse(c)
		if err != nil {
			return nil, err
		}
		return export.Show(describeStudy(s.paths, study), "comparison "+study.First+" "+study.Second), nil
	})
}
