// Package inspect is the command that lists what a file of spectra holds.
package inspect

import (
	"context"
	"slices"
	"time"

	"github.com/spf13/cobra"

	"example.com/xpscal/instrument"
	"example.com/xpscal/instrument/formats"
	"example.com/xpscal/ui/internal/command"
	"example.com/xpscal/ui/internal/input"
)

// Command is xpscal inspect.
func Command(env *command.Env) *cobra.Command {
	var flags input.Flags
	cmd := &cobra.Command{
		Use:   "inspect FILE[#N]",
		Short: "List the regions in a file of spectra, or plot one",
		Long: `List the regions in a file, with the numbers that other commands take as FILE#N.
With #N, or for a file of one region, show its settings and a plot.

The format is recognised by content: VAMAS; Thermo .vgd, .avg and workbooks;
SPECS .xy and .xml; Scienta text, .ibw and .pxt; PHI .spe and .pro; text from
CasaXPS, Kratos, Omicron EIS, AugerScan or MultiPak; KherveFitting workbooks; or
plain columns. For a .vgd, the maker's own last calibration is shown too.`,
		Example: `  xpscal inspect foils.vms
  xpscal inspect foils.vms#3
  xpscal inspect scan.csv --axis kinetic --photon-energy 1486.69`,
		Args: cobra.ExactArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			return run(cmd.Context(), env, args[0], flags.Spectra())
		},
	}
	flags.AddSpectra(cmd)
	return cmd
}

type result struct {
	File     string         `json:"file"`
	Format   formats.Format `json:"format"`
	Regions  []region       `json:"regions"`
	Warnings []string       `json:"warnings"`
	// MakersCalibration is null unless the file records one.
	MakersCalibration *formats.MakersCalibration `json:"makers_calibration"`
}

type region struct {
	Region        int             `json:"region"`
	Name          string          `json:"name"`
	Sample        *string         `json:"sample"`
	Points        int             `json:"points"`
	FirstBE       *float64        `json:"first_be"`
	LastBE        *float64        `json:"last_be"`
	BEAtMax       *float64        `json:"be_at_max"`
	MaxCounts     *float64        `json:"max_counts"`
	Unit          instrument.Unit `json:"unit"`
	PhotonEnergy  *float64        `json:"photon_energy"`
	PassEnergy    *float64        `json:"pass_energy"`
	RetardRatio   *float64        `json:"retard_ratio"`
	WorkFunction  *float64        `json:"work_function"`
	EmissionAngle *float64        `json:"emission_angle"`
	Dwell         *float64        `json:"dwell"`
	Acquired      *time.Time      `json:"acquired"`
	Correction    *string         `json:"correction"`
	Warnings      []string        `json:"warnings"`
}

func run(ctx context.Context, env *command.Env, ref string, options formats.Options) error {
	path, chosen, err := formats.SplitRef(ref)
	if err != nil {
		return err
	}
	file, err := read(ctx, path, options)
	if err != nil {
		return err
	}
	if chosen > len(file.Regions) {
		_, err := file.Region(chosen)
		return err
	}
	found := result{File: path, Format: file.Format, Warnings: append([]string{}, file.Warnings...)}
	found.MakersCalibration = file.MakersCalibration
	for i, spectrum := range file.Regions {
		if chosen == 0 || chosen == i+1 {
			found.Regions = append(found.Regions, summarise(i+1, spectrum))
		}
	}
	if env.JSON {
		for _, warning := range found.warnings() {
			env.Notice(warning)
		}
	}
	if len(found.Regions) == 1 {
		return command.Emit(env, found, found.detail(file.Regions[max(chosen, 1)-1]))
	}
	return command.Emit(env, found, found.list())
}

// read gives way to Ctrl-C, since a pipe or a lost network share can block for ever.
func read(ctx context.Context, path string, options formats.Options) (formats.File, error) {
	var file formats.File
	done := make(chan error, 1)
	go func() {
		var err error
		file, err = formats.Read(path, options)
		done <- err
	}()
	select {
	case err := <-done:
		return file, err
	case <-ctx.Done():
		return formats.File{}, ctx.Err()
	}
}

func summarise(number int, s instrument.Spectrum) region {
	summary := region{
		Region: number, Name: s.Name, Sample: known(s.Sample), Points: len(s.Signal), Unit: s.Unit,
		PhotonEnergy: known(s.PhotonEnergy), PassEnergy: known(s.PassEnergy), RetardRatio: known(s.RetardRatio),
		WorkFunction: known(s.WorkFunction), Dwell: known(s.Dwell), Acquired: known(s.Acquired),
		Correction: known(s.Correction), Warnings: append([]string{}, s.Warnings...),
		EmissionAngle: s.EmissionAngle,
	}
	if len(s.Signal) == 0 {
		return summary
	}
	top := slices.Index(s.Signal, slices.Max(s.Signal))
	if s.Unit == instrument.Counts {
		summary.MaxCounts = &s.Signal[top]
	}
	if s.BE != nil {
		summary.FirstBE, summary.LastBE, summary.BEAtMax = &s.BE[0], &s.BE[len(s.BE)-1], &s.BE[top]
	}
	return summary
}

// known is nil for the zero value, which in a spectrum means "not known".
func known[Value comparable](value Value) *Value {
	var zero Value
	if value == zero {
		return nil
	}
	return &value
}
