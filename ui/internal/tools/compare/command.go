// Package compare is the command and the screens that compare two laboratories.
package compare

import (
	"cmp"
	"errors"
	"fmt"
	"regexp"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"example.com/xpscal/calc/compare"
	"example.com/xpscal/sessions"
	"example.com/xpscal/ui/internal/command"
	"example.com/xpscal/ui/internal/document"
	"example.com/xpscal/ui/internal/export"
	"example.com/xpscal/ui/internal/input"
	"example.com/xpscal/ui/internal/typed"
)

// Command is xpscal compare.
func Command(env *command.Env) *cobra.Command {
	cmd := &cobra.Command{
		Use:   "compare",
		Short: "Compare two laboratories, setups or values: d, U(d) and En",
		Long: `Judge whether two results agree within their uncertainties. Alone, it opens the screens.
The exit status is 1 when En is above 1, or when a check of the protocol fails.`,
		Example: "  xpscal compare\n  xpscal compare values 284.80:0.05 284.92:0.04",
		Args:    cobra.NoArgs,
		RunE:    func(cmd *cobra.Command, _ []string) error { return env.Open(cmd.Context(), Screen(env)) },
	}
	cmd.AddCommand(valuesCommand(env), energiesCommand(env), gaugesCommand(env), stabilityCommand(env), recordCommand(env))
	return cmd
}

// conclude saves any report, prints the result and gives the verdict.
func conclude[Result any](env *command.Env, report *export.Report, result Result, doc document.Document, good bool) error {
	if err := report.Save(doc); err != nil {
		return err
	}
	return cmp.Or(command.Emit(env, result, doc), command.Judge(good))
}

func parseValue(text string) (compare.Value, error) {
	x, u, _ := strings.Cut(strings.Replace(text, "±", ":", 1), ":")
	value, errX := typed.Number(x)
	uncertainty, errU := typed.Number(u)
	if errX != nil || errU != nil {
		return compare.Value{}, fmt.Errorf("cannot read %q: give a value and its standard uncertainty, as in 284.80:0.05", text)
	}
	return compare.Value{Value: value, U: uncertainty}, nil
}

var negativeValue = regexp.MustCompile(`^-([\d.].*[:±].*)`)

// parseAroundValues parses the flags and gives the two values. A negative one is
// hidden from the parser behind a typographic minus.
func parseAroundValues(cmd *cobra.Command, args []string) ([]string, error) {
	for i, arg := range args {
		args[i] = negativeValue.ReplaceAllString(arg, "−$1")
	}
	if err := cmd.Flags().Parse(args); err != nil {
		return nil, cmd.FlagErrorFunc()(cmd, err)
	}
	if cmd.Flags().NArg() != 2 {
		return nil, errors.New("give two values, each with its standard uncertainty, as in 284.80:0.05 284.92:0.04")
	}
	return cmd.Flags().Args(), nil
}

func valuesCommand(env *command.Env) *cobra.Command {
	var correlation float64
	var report *export.Report
	cmd := &cobra.Command{
		Use:   "values X1:U1 X2:U2",
		Short: "Compare two values with their standard uncertainties",
		Long: `Give d = X1 - X2, its expanded uncertainty U(d) with k = 2, and En = |d| / U(d).
U1 and U2 are standard uncertainties.`,
		Example: "  xpscal compare values 9.657e-4:2.7e-6 9.630e-4:7.8e-6\n  xpscal compare values -0.12:0.03 0.01:0.04",
		// A negative value would be taken for a flag.
		DisableFlagParsing: true,
		RunE: func(cmd *cobra.Command, args []string) error {
			args, err := parseAroundValues(cmd, args)
			if help, _ := cmd.Flags().GetBool("help"); help {
				return cmd.Help()
			} else if err != nil {
				return err
			}
			first, errFirst := parseValue(args[0])
			second, errSecond := parseValue(args[1])
			if err := cmp.Or(errFirst, errSecond); err != nil {
				return err
			}
			d, err := compare.Values(first, second, correlation)
			if err != nil {
				return err
			}
			return conclude(env, report, d, describeValues(d, correlation), d.Agree)
		},
	}
	cmd.Flags().Float64Var(&correlation, "correlation", 0, "correlation `coefficient` of the two errors, from -1 to 1")
	report = export.ReportFlag(cmd)
	return cmd
}

const energiesHelp = `Compare one binding energy as measured on two calibrated setups. BE is the position as the
instrument gave it; the correction in force on DATE (by default now) is applied. The uncertainties
are those of ASTM E2108, X1. The exit status is also 1 when a setup was not known to be within δ.`

func energiesCommand(env *command.Env) *cobra.Command {
	var fresh bool
	var report *export.Report
	cmd := &cobra.Command{
		Use: "energies SETUP:BE[@DATE] SETUP:BE[@DATE]", Short: "Compare a binding energy between two calibrated setups", Long: energiesHelp,
		Example: `  xpscal compare energies "K-Alpha PE20:284.91" "Axis PE20:284.78@2026-03-31"`,
		Args:    cobra.ExactArgs(2),
		RunE: func(_ *cobra.Command, args []string) error {
			first, errFirst := parsePeak(args[0], env.Now())
			second, errSecond := parsePeak(args[1], env.Now())
			if err := cmp.Or(errFirst, errSecond); err != nil {
				return err
			}
			result, doc, err := compareEnergies(sessions.Open(env.DataDir), [2]peak{first, second}, fresh)
			if err != nil {
				return err
			}
			return conclude(env, report, result, doc, result.Good)
		},
	}
	cmd.Flags().BoolVar(&fresh, "fresh", false, freshMeans+": allow for no drift")
	report = export.ReportFlag(cmd)
	return cmd
}

const gaugesHelp = `Analyse a comparison of two laboratories' pressure standards by the method of CCM.P-P1.
Each TABLE has one row for each reading, with the columns laboratory, cycle, run, gauge, target,
generated, reading and background, and perhaps system, u_generated and resolution.
It gives the published result, and beside it the one that keeps each standard's error correlated.`

func gaugesCommand(env *command.Env) *cobra.Command {
	var c choices
	var uStandards, digits []string
	var tables input.Flags
	var report *export.Report
	cmd := &cobra.Command{
		Use: "gauges TABLE...", Short: "Compare two laboratories from readings of transfer gauges", Long: gaugesHelp, Args: cobra.MinimumNArgs(1),
		Example: "  xpscal compare gauges ours.csv theirs.xlsx --reference SRG-2 --u-standard PTB=0.3 --report comparison.pdf",
		RunE: func(_ *cobra.Command, args []string) error {
			var s sheet
			var errU, errDigits error
			c.uStandards, errU = parsePairs(uStandards, "PTB=0.3")
			c.digits, errDigits = parsePairs(digits, "ATG=3")
			err := cmp.Or(errU, errDigits)
			for i := 0; err == nil && i < len(args); i++ {
				err = s.add(args[i], tables.Tables())
			}
			if err != nil {
				return err
			}
			study, err := s.analyse(c)
			if err != nil {
				return err
			}
			return conclude(env, report, study, describeStudy(s.paths, study), study.Good)
		},
	}
	set := cmd.Flags()
	set.StringVar(&c.Reference, "reference", "", "`gauge` that normalises the others, or none (default: the one read at a single target)")
	set.Float64Var(&c.ReferencePressure, "reference-pressure", 0, "target in `Pa` at which it does so (default: its highest)")
	set.StringArrayVar(&uStandards, "u-standard", nil, "standard uncertainty of a pressure standard where the table has none, as `LAB[/SYSTEM]=PERCENT`")
	set.StringArrayVar(&digits, "digits", nil, "significant digits of a display where the table has no resolution, as `GAUGE=N`")
	set.Float64Var(&c.UTemperature, "u-temperature", 0, "standard uncertainty in `K` of the temperature given to a spinning rotor gauge")
	tables.AddTables(cmd)
	report = export.ReportFlag(cmd)
	return cmd
}

const recordHelp = `Read a connected gauge and append the readings to TABLE, each on disk before the next is taken.
In each run, record the --background first. Then let in the gas and record with --target and --generated.
A gauge that is off or out of range is an error, and adds no row.`

const (
	usualCount    = 5
	usualInterval = time.Second
)

func recordCommand(env *command.Env) *cobra.Command {
	var r recording
	var u float64
	cmd := &cobra.Command{
		Use:   "record TABLE --gauge SPEC --laboratory L --name GAUGE --run N {--background | --target PA --generated PA}",
		Short: "Take readings from a connected gauge into a table", Long: recordHelp, Args: cobra.ExactArgs(1),
		Example: `  xpscal compare record ours.csv --gauge tpg:/dev/ttyUSB0 --laboratory PTB --name EXG --run 1 --background
  xpscal compare record ours.csv --gauge tpg:/dev/ttyUSB0 --laboratory PTB --name EXG --run 1 --target 3e-6 --generated 3.02e-6`,
		RunE: func(cmd *cobra.Command, args []string) error {
			if r.path, r.now = args[0], env.Now; cmd.Flags().Changed("u-generated") {
				r.uPercent = &u
			}
			if r.background == (r.Target != 0 || r.Generated != 0) {
				return errors.New("give either --background, or --target and --generated")
			}
			done, err := r.run(cmd.Context())
			if err != nil {
				return err
			}
			return cmp.Or(command.Emit(env, done, r.describe(done)), command.Judge(done.OnTarget))
		},
	}
	r.addFlags(cmd)
	cmd.Flags().Float64Var(&u, "u-generated", 0, "standard uncertainty of the generated pressure, in `percent`")
	return cmd
}

func (r *recording) addFlags(cmd *cobra.Command) {
	set := cmd.Flags()
	set.StringVar(&r.spec, "gauge", "", "`spec` of the controller, such as tpg:/dev/ttyUSB0")
	set.StringVar(&r.Laboratory, "laboratory", "", "`name` of this laboratory")
	set.StringVar(&r.System, "system", "", "`name` of its pressure standard, if it has several")
	set.StringVar(&r.Cycle, "cycle", "1", "`number` of the gauges' stay in this laboratory")
	set.StringVar(&r.Run, "run", "", "`number` of the run")
	set.StringVar(&r.Gauge, "name", "", "`name` of the transfer gauge")
	set.BoolVar(&r.background, "background", false, "take one reading as the run's background")
	set.Float64Var(&r.Target, "target", 0, "target pressure in `Pa`")
	set.Float64Var(&r.Generated, "generated", 0, "pressure that the standard generates, in `Pa`")
	set.IntVar(&r.count, "count", usualCount, "`number` of readings")
	set.DurationVar(&r.interval, "interval", usualInterval, "`time` between readings")
	for _, name := range []string{"gauge", "laboratory", "run", "name"} {
		cobra.CheckErr(cmd.MarkFlagRequired(name))
	}
}
