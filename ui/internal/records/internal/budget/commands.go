package budget

import (
	"cmp"
	"errors"
	"fmt"

	"github.com/spf13/cobra"

	"example.com/xpscal/calc"
	"example.com/xpscal/sessions"
	"example.com/xpscal/ui/internal/command"
	"example.com/xpscal/ui/internal/export"
	"example.com/xpscal/ui/internal/input"
	"example.com/xpscal/ui/internal/records/internal/ledger"
	"example.com/xpscal/ui/internal/typed"
)

type tableFlags struct {
	setup ledger.Choice
	typed inputs
	rate  float64
	on    string
}

// Command is xpscal budget.
func Command(env *command.Env) *cobra.Command {
	var f tableFlags
	cmd := &cobra.Command{
		Use:   "budget",
		Short: "Work out the uncertainty of the scale, and what to quote in a paper",
		Long: `Fills in the standard's Table 2 and its four cases of quoting an uncertainty (X1),
from a setup or from any figures. Figures given with a setup replace its own.
Exit status 1 means that the figures do not meet δ or leave no room for drift, or
that the setup was not in calibration. Give --date for spectra of another day.`,
		Example: `  xpscal budget --setup K-Alpha
  xpscal budget --delta 0.2 --sigma-r 0.02 --epsilon 0.02 --m 2 --drift 0.025
  xpscal budget --setup K-Alpha --sigma-new 0.03 --measurements 5`,
		Args: cobra.NoArgs,
	}
	f.add(cmd)
	saved := export.ReportFlag(cmd)
	cmd.RunE = func(cmd *cobra.Command, _ []string) error {
		in, err := f.inputs(env, cmd.Flags().Changed)
		if err != nil {
			return err
		}
		r, err := in.work()
		if err != nil {
			return err
		}
		doc := in.document(r)
		return cmp.Or(command.Emit(env, r, doc), saved.Save(doc), command.Judge(r.good()), command.Trust(r.Doubts))
	}
	cmd.AddCommand(photonCommand(env), augerCommand(env), linearityCommand(env))
	return cmd
}

func (f *tableFlags) add(cmd *cobra.Command) {
	f.setup.Add(cmd, "the only one, unless --sigma-r is given")
	flags := cmd.Flags()
	flags.StringVar(&f.on, "date", "", "take the setup's figures as they were on `YYYY-MM-DD`")
	flags.Float64Var(&f.typed.delta, "delta", 0, "tolerance limit δ in `eV`")
	flags.Float64Var(&f.typed.SigmaR, "sigma-r", 0, "repeatability σR in `eV`")
	flags.Float64Var(&f.typed.Epsilon, "epsilon", 0, "linearity error ε in `eV`")
	flags.IntVar(&f.typed.m, "m", 0, "measurements of each line in a check, `1|2` (default: the least allowed)")
	flags.Float64Var(&f.rate, "drift", 0, "drift `rate` in eV per month")
	flags.Float64Var(&f.typed.peak.Sigma, "sigma-new", 0, "σRnew in `eV`: the scatter of the peak that you will quote")
	flags.IntVar(&f.typed.peak.Count, "measurements", 0, "the `number` of measurements that gave --sigma-new")
}

func (f *tableFlags) inputs(env *command.Env, changed func(string) bool) (inputs, error) {
	in := f.typed
	switch {
	case changed("sigma-new") != changed("measurements"):
		return in, errors.New("--sigma-new and --measurements go together")
	case changed("m") && in.m == 0:
		return in, errors.New("m is 1 or 2 (8.10.2), not 0")
	case f.setup.Named() || f.on != "" || !changed("sigma-r"):
		standing, err := f.standing(env)
		if err != nil {
			return in, fmt.Errorf("%w\nWithout a setup, give --delta, --sigma-r and --epsilon", err)
		}
		in = f.over(inputsOf(standing), changed)
	case !changed("delta") || !changed("epsilon"):
		return in, errors.New("give --delta, --sigma-r and --epsilon, or --setup for a setup's own figures")
	}
	if changed("drift") {
		in.rate = &f.rate
	}
	return in, nil
}

func (f *tableFlags) standing(env *command.Env) (sessions.Standing, error) {
	history, when, err := setupOn(env, &f.setup, f.on)
	if err != nil {
		return sessions.Standing{}, err
	}
	return standingOf(history, when.Time)
}

// over puts the figures that were typed in place of a setup's.
func (f *tableFlags) over(in inputs, changed func(string) bool) inputs {
	if changed("delta") {
		in.delta, in.m = f.typed.delta, 0
	}
	if changed("sigma-r") {
		in.SigmaR, in.m = f.typed.SigmaR, 0
	}
	if changed("epsilon") {
		in.Epsilon = f.typed.Epsilon
	}
	in.m, in.peak = cmp.Or(f.typed.m, in.m), f.typed.peak
	return in
}

func setupOn(env *command.Env, setup *ledger.Choice, date string) (sessions.History, typed.When, error) {
	when, dateErr := typed.Past(date, env.Now())
	history, err := setup.One(env)
	return history, when, cmp.Or(dateErr, err)
}

func photonCommand(env *command.Env) *cobra.Command {
	var setup ledger.Choice
	var date string
	cmd := &cobra.Command{
		Use:   "photon",
		Short: "Show the effective photon energy, with its chart (X2.5)",
		Long: `A monochromator's photon energy depends on its alignment, so it is measured, by
a Cu L3VV scan in a routine check. This shows the latest value, its chart and
its uncertainty between checks.`,
		Example: "  xpscal budget photon --setup K-Alpha",
		Args:    cobra.NoArgs,
		RunE: func(*cobra.Command, []string) error {
			history, when, err := setupOn(env, &setup, date)
			if err != nil {
				return err
			}
			r, doc, err := photon(history, when.Time)
			if err != nil {
				return err
			}
			return command.Emit(env, r, doc)
		},
	}
	setup.Add(cmd, "the only one")
	cmd.Flags().StringVar(&date, "date", "", "as it was on `YYYY-MM-DD` (default: now)")
	return cmd
}

type augerFlags struct {
	setup                     ledger.Choice
	date, source              string
	auger, photoelectron, hnu float64
	corrected                 bool
}

func augerCommand(env *command.Env) *cobra.Command {
	var f augerFlags
	cmd := &cobra.Command{
		Use:   "auger --auger BE [--photoelectron BE]",
		Short: "Work out an Auger kinetic energy and a modified Auger parameter (X2.6, X2.7)",
		Long: `Give both peaks as they stand on the binding-energy scale. With a setup they are
corrected first, and its photon energy is used. With --source or
--photon-energy alone they are taken as already corrected.`,
		Example: `  xpscal budget auger --setup K-Alpha --auger 568.05 --photoelectron 932.71
  xpscal budget auger --source mg --auger 334.90 --photoelectron 932.62`,
		Args: cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			r, err := f.work(env, cmd.Flags().Changed)
			if err != nil {
				return err
			}
			return cmp.Or(command.Emit(env, r, r.document()), command.Trust(r.Doubts))
		},
	}
	f.setup.Add(cmd, "the only one, unless --source or --photon-energy is given")
	flags := cmd.Flags()
	flags.Float64Var(&f.auger, "auger", 0, "the Auger peak, in `eV` of binding energy")
	flags.Float64Var(&f.photoelectron, "photoelectron", 0, "the same element's photoelectron peak, in `eV`")
	flags.StringVar(&f.date, "date", "", "when the peaks were measured, `YYYY-MM-DD` (default: now)")
	flags.BoolVar(&f.corrected, "corrected", false, "the energies are already corrected")
	flags.StringVar(&f.source, "source", "", "`source` without a setup: al or mg")
	flags.Float64Var(&f.hnu, "photon-energy", 0, "effective photon energy in `eV`, if you know it")
	return cmd
}

func (f *augerFlags) work(env *command.Env, changed func(string) bool) (augerResult, error) {
	given, withSetup := peaks{Auger: f.auger}, f.setup.Named() || f.date != ""
	if changed("photoelectron") {
		given.Photoelectron = &f.photoelectron
	}
	switch {
	case !changed("auger"):
		return augerResult{}, errors.New("give --auger, the Auger peak's place on the binding-energy scale")
	case changed("photon-energy") && !(f.hnu > 0 && calc.Finite(f.hnu)):
		return augerResult{}, fmt.Errorf("a photon energy of %g eV cannot be", f.hnu)
	case f.source != "" && withSetup:
		return augerResult{}, errors.New("a setup has its own source: leave out --source")
	case withSetup || f.source == "" && f.hnu == 0:
		history, when, err := setupOn(env, &f.setup, f.date)
		if err != nil {
			return augerResult{}, err
		}
		return augerFor(history, when, f.hnu, given, f.corrected)
	case f.hnu != 0:
		return auger(sessions.Light{Energy: f.hnu}, given)
	}
	source, sourceErr := calc.ParseSource(f.source)
	light, err := sessions.FixedLight(source)
	if err = cmp.Or(sourceErr, err); err != nil {
		return augerResult{}, err
	}
	return auger(light, given)
}

func linearityCommand(env *command.Env) *cobra.Command {
	var setup ledger.Choice
	var files input.Flags
	var date, operator string
	cmd := &cobra.Command{
		Use:   "linearity NAME:REFERENCE:POSITION...",
		Short: "Test linearity at more energies, on secondary standards (Note 22)",
		Long: `Holds each point against the straight line through gold and copper of the last
check, and logs the result. You type the reference energy. The position is a
number as measured, or FILE#N. Exit status 1 means that a point is over δ/4.`,
		Example: `  xpscal budget linearity --setup K-Alpha "Pd 3d5/2:335.10:335.13" "Ni 2p3/2:852.73:ni.vms#2"`,
		Args:    cobra.MinimumNArgs(1),
		RunE: func(_ *cobra.Command, args []string) error {
			history, when, err := setupOn(env, &setup, date)
			points, request := make([]sessions.Secondary, len(args)), ledger.Request(history, operator)
			for i := 0; err == nil && i < len(args); i++ {
				points[i], err = parsePoint(args[i], files.Spectra())
			}
			if err != nil {
				return err
			}
			if date != "" {
				request.Date = when.Time
			}
			r, doc, err := linearity(env, history, request, points)
			if err != nil {
				return err
			}
			return cmp.Or(command.Emit(env, r, doc), command.Judge(r.good()))
		},
	}
	setup.Add(cmd, "the only one")
	files.AddSpectra(cmd)
	ledger.OperatorFlag(cmd, &operator)
	cmd.Flags().StringVar(&date, "date", "", "when they were measured, `YYYY-MM-DD` (default: the files' date, or now)")
	return cmd
}
