package epma

import (
	"errors"

	"github.com/spf13/cobra"

	"example.com/xpscal/calc/epma"
	"example.com/xpscal/ui/internal/command"
	"example.com/xpscal/ui/internal/export"
	"example.com/xpscal/ui/internal/input"
)

// Command is xpscal epma.
func Command(env *command.Env) *cobra.Command {
	cmd := &cobra.Command{
		Use:   "epma",
		Short: "Electron-probe microanalysis: the XPP matrix correction with its uncertainty budget",
		Long: `Predict k-ratios, turn measured ones into a composition, and find the beam energy,
polish and standards that give the least uncertainty. Alone, it opens the screens.`,
		Example: "  xpscal epma\n  xpscal epma predict --material Al=0.241,Fe=0.759 --line Al:Ka1 --kv 20 --takeoff 52.5",
		Args:    cobra.NoArgs,
		RunE:    func(cmd *cobra.Command, _ []string) error { return env.Open(cmd.Context(), Screen(env)) },
	}
	cmd.AddCommand(predictCommand(env), quantifyCommand(env), sweepCommand(env), rankCommand(env))
	return cmd
}

func predictCommand(env *command.Env) *cobra.Command {
	cmd := &cobra.Command{
		Use:   "predict --material M --kv KEV --takeoff DEGREES",
		Short: "Predict the k-ratios of a material",
		Long: `Predict k-ratios, with Z, A, F, the budget by source and the correlations.
Without --line, every element gets its usual line. Without --standard, the standard is the pure element.`,
		Example: `  xpscal epma predict --material Al=0.241,Fe=0.759 --line Al:Ka1 --kv 20 --takeoff 52.5
  xpscal epma predict --material Mg2SiO4 --standard MgO --standard Si:SiO2 --kv 15 --takeoff 40 --coating C:20`,
		Args: cobra.NoArgs,
	}
	f := bind(cmd, env, predict)
	f.addMaterial()
	f.addChecks()
	f.require("material")
	return cmd
}

func quantifyCommand(env *command.Env) *cobra.Command {
	cmd := &cobra.Command{
		Use:   "quantify TABLE --kv KEV --takeoff DEGREES",
		Short: "Turn measured k-ratios into a composition",
		Long: `Find the composition, with Z, A, F, the budget by source and the correlations.
TABLE has one row for each element, with the columns line (Si Ka1), k, u_k and standard.
A standard is a formula, a list of mass fractions, or a name from the --standards table.`,
		Example: `  xpscal epma quantify k.csv --kv 15 --takeoff 40
  xpscal epma quantify k.csv --kv 15 --takeoff 40 --standards lab.csv --oxygen --valence Fe=3 --report result.pdf`,
		Args: cobra.ExactArgs(1),
	}
	f := bind(cmd, env, quantify)
	f.addOxygen()
	f.addChecks()
	return cmd
}

func sweepCommand(env *command.Env) *cobra.Command {
	cmd := &cobra.Command{
		Use:     "sweep",
		Short:   "Plot the uncertainty against beam energy or roughness",
		Long:    "Plot the uncertainty of an analysis against one of its conditions, and advise a setting.",
		Example: "  xpscal epma sweep beam --material BaTiSi3O9 --oxygen --kv 15 --takeoff 40",
		Args:    cobra.NoArgs,
		RunE:    func(*cobra.Command, []string) error { return errors.New("say what to sweep: beam or roughness") },
	}
	cmd.AddCommand(
		sweepOf(env, "beam", "keV", "Find the beam energy that gives the least uncertainty", usualBeams()),
		sweepOf(env, "roughness", "nm", "Find how well the sample must be polished", usualRoughnesses()))
	return cmd
}

const startingPoint = `
It starts from a TABLE of k-ratios, as for quantify, or from a rough composition given with --material.
--kv is the beam energy of that starting point. Counting noise is scaled from there at the same dose.`

func sweepOf(env *command.Env, name, unit, short string, s sweepRange) *cobra.Command {
	cmd := &cobra.Command{
		Use: name + " {TABLE | --material M} --kv KEV --takeoff DEGREES", Short: short, Long: short + "." + startingPoint,
		Example: "  xpscal epma sweep " + name + " k.csv --kv 15 --takeoff 40 --element Zn",
		Args:    cobra.MaximumNArgs(1),
	}
	cmd.Flags().Float64Var(&s.from, "from", s.from, "first setting, in `"+unit+"`")
	cmd.Flags().Float64Var(&s.to, "to", s.to, "last setting, in `"+unit+"`")
	cmd.Flags().IntVar(&s.points, "points", s.points, "`number` of settings")
	cmd.Flags().StringVar(&s.aim, "element", "", "`symbol` of the element that matters (default: all, in quadrature)")
	bind(cmd, env, s.run).addPlanning()
	return cmd
}

func rankCommand(env *command.Env) *cobra.Command {
	cmd := &cobra.Command{
		Use:     "rank {TABLE | --material M} --standards TABLE --kv KEV --takeoff DEGREES",
		Short:   "Rank a laboratory's standards for each line",
		Long:    "Try each standard for each line, and list them by the uncertainty that they give." + startingPoint,
		Example: "  xpscal epma rank --material BaTiSi3O9 --standards lab.csv --kv 15 --takeoff 40",
		Args:    cobra.MaximumNArgs(1),
	}
	f := bind(cmd, env, rank)
	f.addPlanning()
	f.require("standards")
	return cmd
}

// flags fills a request from a command line.
type flags struct {
	request
	cmd         *cobra.Command
	libraryPath string
	tables      input.Flags
}

// bind makes cmd run a task, and gives it the flags that all tasks have.
func bind[Result any](cmd *cobra.Command, env *command.Env, run task[Result]) *flags {
	f := &flags{cmd: cmd, request: request{conditions: epma.Typical()}}
	f.addConditions()
	f.tables.AddTables(cmd)
	report := export.ReportFlag(cmd)
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		if err := f.readTables(args); err != nil {
			return err
		}
		result, doc, err := run(cmd.Context(), f.request)
		if err != nil {
			return err
		}
		if err := report.Save(doc); err != nil {
			return err
		}
		return command.Emit(env, result, doc)
	}
	return f
}

func (f *flags) readTables(args []string) (err error) {
	for _, name := range []string{"material", "line", "standard", "counting"} {
		if len(args) > 0 && f.cmd.Flags().Changed(name) {
			return errors.New("--" + name + " does not go with a table of k-ratios, which describes the measurement itself")
		}
	}
	if len(args) == 0 && !f.cmd.Flags().Changed("material") {
		return errors.New("give a table of k-ratios, or a composition with --material")
	}
	if f.cmd.Flags().Changed("standards") {
		if f.library, err = readLibrary(f.libraryPath, f.tables.Tables()); err != nil {
			return err
		}
	}
	if len(args) > 0 {
		f.ratios, err = readRatios(args[0], f.tables.Tables())
	}
	return err
}

func (f *flags) require(names ...string) {
	for _, name := range names {
		cobra.CheckErr(f.cmd.MarkFlagRequired(name))
	}
}

func (f *flags) addConditions() {
	set, c := f.cmd.Flags(), &f.conditions
	set.Float64Var(&c.Beam, "kv", 0, "beam energy in `keV`")
	set.Float64Var(&c.UBeam, "u-kv", c.UBeam, "its standard uncertainty on each specimen, in `keV`")
	set.Float64Var(&c.UBeamShared, "u-kv-shared", 0, "a further standard uncertainty that all specimens share, in `keV`")
	set.Float64Var(&c.TakeOff, "takeoff", 0, "take-off angle in `degrees`")
	set.Float64Var(&c.UTakeOff, "u-takeoff", c.UTakeOff, "its standard uncertainty on each specimen, in `degrees`")
	set.Float64Var(&c.Roughness, "roughness", c.Roughness, "roughness of the sample in `nm`")
	set.Float64Var(&c.StandardRoughness, "standard-roughness", c.StandardRoughness, "roughness of the standards in `nm`")
	set.Float64Var(&c.Density, "density", c.Density, "density in `g/cm3` that turns roughness into mass thickness")
	set.StringArrayVar(
		&f.coatings,
		"coating",
		nil,
		"`layer` on the sample, FORMULA:NM[:U_NM[:DENSITY]], such as C:20; may be repeated",
	)
	set.StringArrayVar(&f.standardCoatings, "standard-coating", nil, "`layer` on the standards; may be repeated")
	set.BoolVar(&c.CoatedTogether, "coated-together", false, "the standards carry the very layers of the sample")
	set.BoolVar(&c.NoFluorescence, "no-fluorescence", false, "leave out characteristic fluorescence")
	set.StringVar(
		&f.libraryPath,
		"standards",
		"",
		"`table` of the laboratory's standards, with the columns name and composition",
	)
	f.require("kv", "takeoff")
}

func (f *flags) addMaterial() {
	set := f.cmd.Flags()
	set.StringVar(&f.material, "material", "", "`composition`: a formula (SiO2) or mass fractions (Al=0.241,Fe=0.759)")
	set.StringSliceVar(&f.lines, "line", nil, "X-ray `line`, such as Al:Ka1; may be repeated")
	set.StringArrayVar(
		&f.standards,
		"standard",
		nil,
		"`composition` or name of a standard, or Si:SiO2 for one element only; may be repeated",
	)
}

func (f *flags) addOxygen() {
	f.cmd.Flags().BoolVar(&f.oxygen, "oxygen", false, "add oxygen by stoichiometry")
	f.cmd.Flags().StringVar(&f.valences, "valence", "", "`valences` that differ from the usual, such as Fe=3,S=-2")
}

func (f *flags) addChecks() {
	f.cmd.Flags().BoolVar(&f.matrix, "matrix", false, "also show the correlation of each input with each result")
	f.cmd.Flags().
		IntVar(&f.conditions.Draws, "monte-carlo", 0, "check the budget with this many random `draws`, such as 2000")
}

func (f *flags) addPlanning() {
	f.addMaterial()
	f.addOxygen()
	f.cmd.Flags().
		Float64Var(&f.counting, "counting", usualCounting, "counting uncertainty of a material's k-ratios, in `percent`")
}
