package quantify

import (
	"fmt"

	"github.com/spf13/cobra"

	"example.com/xpscal/calc/noise"
	"example.com/xpscal/instrument/formats"
	"example.com/xpscal/ui/internal/command"
	"example.com/xpscal/ui/internal/input"
	"example.com/xpscal/ui/internal/tools/analysis"
)

// NoiseCommand is xpscal noise.
func NoiseCommand(env *command.Env) *cobra.Command {
	var reading input.Flags
	var low, high float64
	cmd := &cobra.Command{
		Use:   "noise FILE[#N] [--range LOW:HIGH]",
		Short: "Test on a flat stretch whether the counts are Poisson",
		Long: `Fits a straight line to a stretch without peaks. The residual standard deviation,
in units of the square root of the counts, is near 1 for Poisson counts.
The exit status is 1 when they are not Poisson, or when the stretch is not flat.
Give the same stretch to quantify or fit as --noise to scale their simulated noise.`,
		Example: "  xpscal noise gold.vms#2 --range 75:80",
		Args:    cobra.ExactArgs(1),
		RunE: func(_ *cobra.Command, args []string) error {
			spectrum, err := formats.LoadOne(args[0], reading.Spectra())
			if err != nil {
				return err
			}
			if low == high && len(spectrum.BE) > 0 {
				low, high = spectrum.BE[0], spectrum.BE[len(spectrum.BE)-1]
			}
			test, err := noise.Measure(spectrum.Trace(), low, high)
			if err != nil {
				return fmt.Errorf("%s: %w", spectrum.Origin, err)
			}
			for _, warning := range spectrum.Warnings {
				env.Notice(warning)
			}
			if err := command.Emit(env, test, analysis.NoiseDocument(analysis.Describe(spectrum), test)); err != nil {
				return err
			}
			return command.Judge(test.Verdict == noise.Poisson)
		},
	}
	cmd.Flags().Var(analysis.RangeFlag{Low: &low, High: &high}, "range", "the flat stretch, in eV of binding energy (default: the whole spectrum)")
	reading.AddSpectra(cmd)
	return cmd
}
