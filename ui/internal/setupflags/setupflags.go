// Package setupflags holds the flags that name and define a setup.
package setupflags

import (
	"errors"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"example.com/xpscal/calc"
	"example.com/xpscal/sessions"
	"example.com/xpscal/ui/internal/typed"
)

// Flags holds their values. Do not copy it once it is added to a command.
type Flags struct {
	request      sessions.Request
	source, date string
	angle        float64
	precision    calc.Precision
	// repeats holds the flags that remember every value, by name.
	repeats map[string]*repeated
}

// Add adds --setup and --operator.
func (f *Flags) Add(cmd *cobra.Command) {
	cmd.Flags().StringVar(&f.request.Setup.Name, "setup", "", "the setup's `name`")
	cmd.Flags().StringVar(&f.request.Operator, "operator", "", "your `name`, for the log (default: your login)")
}

// AddSettings adds the flags that define a new setup.
func (f *Flags) AddSettings(cmd *cobra.Command) {
	flags, setup := cmd.Flags(), &f.request.Setup
	flags.StringVar(&f.source, "source", "", "X-ray `source` of a new setup: mono-al, al or mg")
	flags.Float64Var(&setup.Delta, "delta", 0, "tolerance limit δ in `eV`; 0.1 is a good first choice")
	flags.Float64Var(&setup.PassEnergy, "pass-energy", 0, "pass energy in `eV`")
	flags.Float64Var(&setup.RetardRatio, "retard-ratio", 0, "retard `ratio`, in place of a pass energy")
	flags.Float64Var(&setup.Resolution, "resolution", 0, "energy resolution in `eV`")
	flags.Float64Var(&f.angle, "emission-angle", 0, "emission angle in `degrees` from the normal")
	flags.StringVar(&setup.Lens, "lens", "", "lens mode and apertures, as `text`")
	flags.StringVar(&setup.Positioning, "positioning", "", "`name` of the written routine for positioning samples")
	f.addSpectrometer(cmd)
}

// AddPrecision adds --sigma-r and --epsilon.
func (f *Flags) AddPrecision(cmd *cobra.Command) {
	cmd.Flags().Float64Var(&f.precision.SigmaR, "sigma-r", 0, "σR in `eV`, for a setup characterised elsewhere")
	cmd.Flags().Float64Var(&f.precision.Epsilon, "epsilon", 0, "ε in `eV`, with --sigma-r")
}

// AddAccept adds --accept.
func (f *Flags) AddAccept(cmd *cobra.Command) {
	cmd.Flags().StringVar(&f.request.Accept, "accept", "", "let doubtful measurements count, for this `reason`, which the record prints with your name")
}

// AddDate adds --date.
func (f *Flags) AddDate(cmd *cobra.Command, usage string) {
	cmd.Flags().StringVar(&f.date, "date", "", "`YYYY-MM-DD`, with hh:mm if needed: "+usage)
}

// Request is what the flags ask for, without its Kind.
func (f *Flags) Request(cmd *cobra.Command) (request sessions.Request, err error) {
	request, changed := f.request, cmd.Flags().Changed
	if changed("emission-angle") {
		request.Setup.EmissionAngle = new(f.angle)
	}
	if changed("accept") && (strings.TrimSpace(request.Accept) == "" || strings.HasPrefix(request.Accept, "--")) {
		return request, errors.New("--accept needs a reason, in quotes")
	}
	if changed("sigma-r") != changed("epsilon") {
		return request, errors.New("--sigma-r and --epsilon go together")
	} else if changed("sigma-r") {
		request.Precision = new(f.precision)
	}
	if changed("delta") {
		err = calc.CheckDelta(request.Setup.Delta)
	}
	if err == nil && f.source != "" {
		request.Setup.Source, err = calc.ParseSource(f.source)
	}
	if err == nil && f.date != "" {
		var when typed.When
		when, err = typed.Date(f.date, time.Now())
		request.Date = when.Time
	}
	return request, err
}
