package compare

import (
	"cmp"
	"context"
	"fmt"
	"strings"

	"github.com/spf13/cobra"

	"example.com/xpscal/calc/compare"
	"example.com/xpscal/instrument/table"
	"example.com/xpscal/ui/internal/command"
	"example.com/xpscal/ui/internal/export"
	"example.com/xpscal/ui/internal/input"
	"example.com/xpscal/ui/internal/kit"
)

// The further headings of a stability test.
var (
	eventNames       = []string{"event", "treatment", "after"}
	dateNames        = []string{"date", "time"}
	temperatureNames = []string{"temperature", "temp"}
)

const stabilityHelp = `Test whether gauges are steady enough to travel, from their calibrations in one laboratory.
TABLE is as for compare gauges, and may also have the columns event, date and temperature.
It gives each gauge's change from cycle to cycle, its non-linearity and its background.
With --limit, the exit status is 1 when a gauge's ratio ranges over more than that.`

func stabilityCommand(env *command.Env) *cobra.Command {
	var limit float64
	var tables input.Flags
	var report *export.Report
	cmd := &cobra.Command{
		Use:     "stability TABLE...",
		Short:   "Test transfer gauges against time, bake-outs, air and temperature",
		Long:    stabilityHelp,
		Example: "  xpscal compare stability pretest.csv --limit 3",
		Args:    cobra.MinimumNArgs(1),
		RunE: func(_ *cobra.Command, args []string) error {
			var s sheet
			for _, path := range args {
				if err := s.add(path, tables.Tables()); err != nil {
					return err
				}
			}
			found, err := s.stability(limit)
			if err != nil {
				return err
			}
			return conclude(env, report, found, describeStability(s.paths, found), found.Good)
		},
	}
	cmd.Flags().Float64Var(&limit, "limit", 0, "the largest peak-to-peak change that passes, in `percent`")
	tables.AddTables(cmd)
	report = export.ReportFlag(cmd)
	return cmd
}

// stability takes its limit in per cent.
func (s *sheet) stability(limit float64) (compare.Stability, error) {
	var observations []compare.Observation
	for _, e := range s.readings {
		o, err := e.observation()
		if err != nil {
			return compare.Stability{}, err
		}
		observations = append(observations, o)
	}
	found, err := compare.Follow(observations, limit/100)
	if err != nil {
		return found, fmt.Errorf("%s: %w", strings.Join(s.paths, ", "), err)
	}
	found.Warnings = append(found.Warnings, s.warnings...)
	return found, nil
}

// observation reads the columns that only a stability test uses.
func (e entry) observation() (compare.Observation, error) {
	c := e.cells
	o := compare.Observation{Reading: e.Reading, Event: c.text(eventNames)}
	if !c.empty(temperatureNames) {
		o.Temperature = new(c.number(temperatureNames))
		if column := c.column(temperatureNames); strings.HasSuffix(strings.ToUpper(column.Unit), "F") {
			*o.Temperature = (*o.Temperature - 32) / 1.8
		}
	}
	var err error
	if !c.empty(dateNames) {
		o.Date, err = c.row.Date(c.column(dateNames))
	}
	return o, cmp.Or(c.err, err)
}

func pickStability() kit.Next {
	const title = "Stability of gauges"
	chosen := func(path string, options table.Options) (kit.Next, error) {
		var s sheet
		if err := s.add(path, options); err != nil {
			return kit.Stay(), err
		}
		// A question about the dates is asked here, where the picker can put it.
		if _, err := s.stability(0); err != nil {
			return kit.Stay(), err
		}
		limit := &kit.Field{Label: "Limit, %", Hint: "The largest peak-to-peak change that passes. Empty: no verdict."}
		form := kit.NewForm(title, []*kit.Field{limit}, func() (kit.Next, error) {
			percent, err := limit.Number()
			if err != nil {
				return kit.Stay(), err
			}
			return kit.Push(kit.Work(title, "Analysing the readings", func(context.Context) (kit.Screen, error) {
				found, err := s.stability(percent)
				if err != nil {
					return nil, err
				}
				return export.Show(describeStability(s.paths, found), "stability"), nil
			})), nil
		})
		form.Intro = "Readings from " + path + "."
		form.Action = "test"
		return kit.Replace(form), nil
	}
	return kit.Push(input.PickTable("Choose a table of gauge readings", ".", chosen))
}
