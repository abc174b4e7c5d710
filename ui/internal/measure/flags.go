// Package measure holds the commands that run the procedure: calibrate, check,
// drift and demo, and peak and survey for single spectra.
package measure

import (
	"cmp"
	"errors"
	"fmt"

	"github.com/spf13/cobra"

	"example.com/xpscal/calc"
	"example.com/xpscal/calc/peak"
	"example.com/xpscal/instrument/connect"
	"example.com/xpscal/instrument/gauge"
	"example.com/xpscal/sessions"
	"example.com/xpscal/ui/internal/input"
	"example.com/xpscal/ui/internal/setupflags"
)

// sessionFlags are those of calibrate, check and drift.
type sessionFlags struct {
	setup   setupflags.Flags
	files   input.Flags
	mover   moverFlags
	choices sessions.Choices

	instrument, gauge, positions  string
	method, middle, correct       string
	smooth, yes, fresh, simulated bool
	dryRun                        bool
	temperature                   float64
}

func (f *sessionFlags) add(cmd *cobra.Command, kind sessions.Kind) {
	f.setup.Add(cmd)
	f.setup.AddSettings(cmd)
	f.setup.AddAccept(cmd)
	f.setup.AddDate(cmd, "when files or positions were measured (default: the files' own date, or now)")
	flags := cmd.Flags()
	flags.StringVar(&f.instrument, "instrument", "", "`spec`: manual, "+connect.Usage()+" (default: as last time)")
	flags.StringVar(&f.gauge, "gauge", "", "vacuum gauge `spec`, such as tpg:/dev/ttyUSB0")
	flags.StringVar(&f.positions, "positions", "", "`table` of peak positions, in place of spectra")
	flags.StringVar(&f.method, "method", "",
		"how to locate peaks: parabola, lineshape or chords (default: as last time, or parabola)")
	flags.BoolVar(&f.smooth, "smooth", false, "smooth before drawing chords")
	flags.BoolVar(&f.yes, "yes", false, "run the instrument unattended; the log says that no person confirmed the prompts")
	flags.BoolVar(&f.simulated, "simulated", false,
		"rehearse with files, positions or a folder, on the simulated setup of that name")
	flags.BoolVar(&f.fresh, "new", false, "begin afresh, even if an unfinished session could be resumed")
	flags.Float64Var(&f.temperature, "temperature", 0, "room temperature in `°C`, for the log of an unattended run")
	flags.StringVar(&f.choices.Pressure, "pressure", "", "chamber pressure as `text`, for the log of an unattended run")
	flags.BoolVar(&f.choices.Auger, "auger", false, "mono-al: also measure Cu L3VV, for the photon energy")
	if kind == sessions.KindCalibration {
		flags.StringVar(&f.middle, "middle", "", "`line` that tests linearity: ag3d5 or culvv (default: by the source)")
	} else {
		f.setup.AddPrecision(cmd)
	}
	if kind == sessions.KindStudy {
		flags.BoolVar(&f.choices.Finish, "finish", false, "end the study and adopt the interval that it proposes")
	} else {
		flags.StringVar(&f.correct, "correct", "", "adopt a correction: post, work-function or element:E (default: none)")
		flags.IntVar(&f.choices.Repeats, "repeats", 0,
			"`m`, the measurements of each line: 1 or 2 (default: the least allowed)")
	}
	f.files.AddSpectra(cmd)
	flags.BoolVar(&f.dryRun, "dry-run", false,
		"show how files or positions are read and what they give, and store nothing")
	f.files.AddPositions(cmd)
	f.mover.add(cmd, kind)
	f.setup.AllowSeveral(cmd)
	if kind != sessions.KindStudy {
		flags.Lookup("setup").Usage += "; repeat it to measure several in one run"
	}
}

// request checks the flags before anything is opened.
func (f *sessionFlags) request(
	cmd *cobra.Command, kind sessions.Kind, files []string,
) (request sessions.Request, err error) {
	if request, err = f.setup.Request(cmd); err != nil {
		return request, err
	}
	request.Kind = kind
	request.Setup.Smooth = f.smooth
	request.Simulated = f.simulated
	request.Setup.Connection = sessions.Connection{Instrument: f.instrument, Gauge: f.gauge}
	var methodErr, middleErr, specErr, gaugeErr, choiceErr error
	if f.method != "" {
		request.Setup.Method, methodErr = peak.ParseMethod(f.method)
	}
	if f.middle != "" {
		request.Setup.Middle, middleErr = calc.ParseLine(f.middle)
	}
	if f.instrument != "" {
		specErr = connect.Check(f.instrument)
	}
	if f.gauge != "" {
		gaugeErr = gauge.Check(f.gauge)
	}
	if f.correct != "" {
		f.choices.Correct = new(calc.Choice)
		*f.choices.Correct, choiceErr = calc.ParseChoice(f.correct)
	}
	if cmd.Flags().Changed("temperature") {
		f.choices.Temperature = &f.temperature
	}
	return request, cmp.Or(methodErr, middleErr, specErr, gaugeErr, choiceErr, f.conflict(request, files))
}

func (f *sessionFlags) conflict(request sessions.Request, files []string) error {
	given := len(files) > 0 || f.positions != ""
	switch {
	case len(files) > 0 && f.positions != "":
		return errors.New("give files or --positions, not both")
	case given && f.instrument != "" && f.instrument != sessions.Manual:
		return errors.New("give --instrument, or files or --positions, not both")
	case !given && !request.Date.IsZero() && f.instrument != sessions.Manual:
		return errors.New("--date goes with files, --positions or --instrument manual")
	case !given && !f.yes && request.Accept != "":
		return errors.New("--accept goes with files, --positions or --yes; the screens have a key for it")
	case f.choices.Repeats < 0 || f.choices.Repeats > 2:
		return fmt.Errorf("--repeats is 1 or 2, not %d", f.choices.Repeats)
	}
	return nil
}
