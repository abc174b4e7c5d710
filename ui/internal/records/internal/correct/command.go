package correct

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"example.com/xpscal/instrument/formats"
	"example.com/xpscal/sessions"
	"example.com/xpscal/ui/internal/command"
	"example.com/xpscal/ui/internal/input"
	"example.com/xpscal/ui/internal/records/internal/ledger"
	"example.com/xpscal/ui/internal/typed"
)

type job struct {
	env                 *command.Env
	setup               ledger.Choice
	files               input.Flags
	date, out, operator string
	overrides           bool
}

type filesResult struct {
	Setup     string `json:"setup"`
	Simulated bool   `json:"simulated"`
	Files     []file `json:"files"`
}

// Command is xpscal correct.
func Command(env *command.Env) *cobra.Command {
	j := &job{env: env}
	cmd := &cobra.Command{
		Use:   "correct ENERGY... | FILE[#N]...",
		Short: "Correct measured energies, or a file, by the calibration of their date",
		Long: `Applies the correction that was in force when each region was measured, and
writes a new VAMAS or CSV file that records what was done. No file is ever
overwritten, and none is corrected twice. Exit status 1 means that the setup was
not in calibration then, or that the file was taken with other settings.`,
		Example: `  xpscal correct --setup K-Alpha 284.92 532.10
  xpscal correct --setup K-Alpha sample.vms --out sample-corrected.vms
  xpscal correct --setup K-Alpha c1s.csv --date 2026-03-31 --out c1s-corrected.csv`,
		Args: cobra.MinimumNArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error { return j.run(cmd.Context(), args) },
	}
	cmd.SetFlagErrorFunc(func(cmd *cobra.Command, err error) error {
		words := strings.Fields(err.Error())
		if energy, notNumber := typed.Number(words[len(words)-1]); notNumber == nil && energy < 0 {
			return fmt.Errorf("a negative energy looks like a flag: put the flags first, then --, as in xpscal correct -- %g",
				energy)
		}
		return cmd.Parent().FlagErrorFunc()(cmd, err)
	})
	j.setup.Add(cmd, "the only one")
	j.files.AddSpectra(cmd)
	ledger.OperatorFlag(cmd, &j.operator)
	flags := cmd.Flags()
	flags.StringVar(&j.date, "date", "",
		"when it was measured, `YYYY-MM-DD` with hh:mm if needed, for energies (default: now) and undated files")
	flags.BoolVar(&j.overrides, "ignore-file-dates", false,
		"use --date even for dated regions, as when a computer's clock was wrong")
	flags.StringVar(&j.out, "out", "", "one new `FILE` for all regions, .vms or .csv (default: "+
		"NAME-corrected.vms beside each input)")
	return cmd
}

func (j *job) run(ctx context.Context, args []string) error {
	when, dateErr := typed.Past(j.date, j.env.Now())
	history, err := j.setup.One(j.env)
	if err = cmp.Or(dateErr, err); err != nil {
		return err
	}
	var energies []float64
	var refs []string
	for _, arg := range args {
		_, statErr := os.Stat(arg)
		if energy, notNumber := typed.Number(arg); notNumber == nil && statErr != nil {
			energies = append(energies, energy)
		} else {
			refs = append(refs, arg)
		}
	}
	switch {
	case j.overrides && j.date == "":
		return errors.New("--ignore-file-dates needs --date")
	case refs != nil && energies != nil:
		return fmt.Errorf("give energies or files, not both: %q is not an energy", refs[0])
	case refs != nil:
		return j.correctFiles(ctx, history, refs, when)
	case j.out != "":
		return errors.New("--out is for files; corrected energies are printed")
	}
	r, doc, err := correctEnergies(history, when, energies)
	if err != nil {
		return err
	}
	j.warn(history, r.Doubts)
	return cmp.Or(command.Emit(j.env, r, doc), command.Trust(r.Doubts))
}

// warn repeats on standard error what a script's JSON might hide.
func (j *job) warn(history sessions.History, doubts []sessions.Doubt) {
	if !j.env.JSON {
		return
	}
	if history.Simulated {
		j.env.Notice("this correction is a simulator's, not a real instrument's")
	}
	for _, doubt := range doubts {
		j.env.Notice(doubt.Text)
	}
}

// correctFiles writes nothing until every file is known to be correctable.
func (j *job) correctFiles(ctx context.Context, history sessions.History, refs []string, when typed.When) error {
	dates := dating{now: j.env.Now(), overrides: j.overrides}
	if j.date != "" {
		dates.given = &when
	}
	groups := slices.Collect(slices.Chunk(refs, 1))
	if j.out != "" {
		groups = [][]string{refs}
	}
	r := filesResult{Setup: history.Name(), Simulated: history.Simulated}
	for _, group := range groups {
		f, err := j.prepare(history, group, dates)
		if err = cmp.Or(err, ctx.Err()); err != nil {
			return err
		}
		if slices.ContainsFunc(r.Files, func(other file) bool { return strings.EqualFold(other.Out, f.Out) }) {
			return fmt.Errorf("two inputs would both be written to %s: correct them one at a time, with --out", f.Out)
		}
		r.Files = append(r.Files, f)
	}
	doc := ledger.Page("Corrected spectra", history)
	var doubts []sessions.Doubt
	for i := range r.Files {
		f := &r.Files[i]
		if err := f.write(history, cmp.Or(j.operator, j.env.Operator), j.env.Now()); err != nil {
			return err
		}
		doc.Add(f.blocks()...)
		j.warn(history, f.doubts())
		doubts = append(doubts, f.doubts()...)
	}
	return cmp.Or(command.Emit(j.env, r, doc), command.Trust(doubts))
}

func (j *job) prepare(history sessions.History, refs []string, dates dating) (file, error) {
	from, err := readSources(refs, j.files.Spectra())
	if err != nil {
		return file{}, err
	}
	f, err := prepare(history, from, dates)
	switch {
	case errors.Is(err, errNoDate):
		return f, fmt.Errorf("%w: give --date", err)
	case errors.Is(err, sessions.ErrNoCalibration) && !j.overrides:
		return f, fmt.Errorf("%w\nNothing was written. Name the regions to correct as FILE#N; "+
			"if the file's dates are wrong, give --date with --ignore-file-dates", err)
	case err != nil:
		return f, err
	}
	if dates.given != nil && slices.ContainsFunc(f.Regions, func(r region) bool { return !r.DateTyped }) {
		j.env.Notice("regions that have a date of their own were corrected by it, not by --date; " +
			"--ignore-file-dates changes that")
	}
	f.Out = cmp.Or(j.out, outName(refs[0]))
	return f, formats.CheckCreate(f.Out)
}
