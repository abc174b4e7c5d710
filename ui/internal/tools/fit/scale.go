package fit

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"example.com/xpscal/calc"
	"example.com/xpscal/calc/fit"
	"example.com/xpscal/instrument"
	"example.com/xpscal/instrument/formats"
	"example.com/xpscal/sessions"
	"example.com/xpscal/ui/internal/command"
	"example.com/xpscal/ui/internal/describe"
	"example.com/xpscal/ui/internal/kit"
	"example.com/xpscal/ui/internal/setupflags"
)

// scaleChoice names the setup whose calibration to use. The zero value is none.
type scaleChoice struct{ setup, date string }

func (s scaleChoice) needsDate(spectrum instrument.Spectrum) bool {
	return s.setup != "" && s.date == "" && spectrum.Acquired.IsZero()
}

// field offers the setups. Its first choice is none.
func (s scaleChoice) field(env *command.Env) *kit.Field {
	field := &kit.Field{Label: "Setup", Value: s.setup, Choices: []string{"(none)"}, Hint: "Its calibration corrects the positions, and joins the uncertainty to quote."}
	histories, err := sessions.Open(env.DataDir).Histories()
	if err != nil {
		field.Hint = "The setups cannot be listed: " + err.Error()
	}
	for _, history := range histories {
		if !slices.Contains(field.Choices, history.Name()) {
			field.Choices = append(field.Choices, history.Name())
		}
	}
	if s.setup != "" && !slices.Contains(field.Choices, s.setup) {
		field.Choices = append(field.Choices, s.setup)
	}
	return field
}

// find looks up the calibration in force when the spectrum was taken. It is nil
// when no setup is named.
func (s scaleChoice) find(env *command.Env, spectrum instrument.Spectrum) (*calibration, error) {
	if s.setup == "" && s.date != "" {
		return nil, errors.New("--date chooses a calibration, so it needs --setup")
	} else if s.setup == "" {
		return nil, nil
	}
	history, err := sessions.Open(env.DataDir).History(s.setup)
	if err != nil {
		return nil, err
	}
	if s.needsDate(spectrum) {
		return nil, fmt.Errorf("%s does not say when it was taken: give --date YYYY-MM-DD, which chooses the calibration", spectrum.Origin)
	}
	taken, timed, err := s.moment(spectrum, env.Now())
	if err != nil {
		return nil, err
	}
	standing, err := history.Calibration(taken)
	if err != nil {
		return nil, err
	}
	c := newCalibration(standing, spectrum, timed)
	if _, changed := history.DayBegan(taken); changed && !timed {
		c.Warnings = append(c.Warnings, "The calibration changed on that day, and the spectrum is taken to have come after the change. If it did not, give its time with the date.")
	}
	return c, nil
}

// moment is when the spectrum was taken, or the end of its day when the time is not known.
func (s scaleChoice) moment(spectrum instrument.Spectrum, now time.Time) (at time.Time, timed bool, err error) {
	if s.date != "" {
		if at, err = setupflags.ParseDate(s.date, now); err != nil {
			return at, false, fmt.Errorf("--date: %w", err)
		}
		return at, strings.Contains(s.date, ":"), nil
	}
	at, timed = spectrum.Taken()
	return at, timed, nil
}

func correctionOf(standing sessions.Standing) calc.Correction {
	if standing.Correction == nil {
		return calc.Correction{}
	}
	return standing.Correction.Correction
}

func newCalibration(standing sessions.Standing, spectrum instrument.Spectrum, timed bool) *calibration {
	c := &calibration{
		Setup: standing.Setup.Name, Taken: standing.At, State: standing.State, Simulated: standing.Simulated, Faults: []string{}, Warnings: []string{},
		scale: fit.Calibration{Delta: standing.Setup.Delta, Correction: correctionOf(standing)},
	}
	if standing.Precision != nil {
		c.scale.Precision = *standing.Precision
	}
	state, _ := describe.State(standing.State)
	if !fit.Quotable(standing.State) {
		c.Faults = append(c.Faults, fmt.Sprintf("The setup was not in calibration on %s (%s).", describe.Date(standing.At), state))
	} else if standing.State == calc.Warning {
		c.Warnings = append(c.Warnings, "The setup was past its warning limit, though still within δ.")
	}
	for _, mismatch := range formats.Mismatches(spectrum, standing.Setup.Settings()) {
		c.Faults = append(c.Faults, "The spectrum is not from this setup: "+mismatch+".")
	}
	switch adopted := standing.Correction; {
	case spectrum.Correction != "":
		c.scale.Correction = calc.Correction{}
		c.Warnings = append(c.Warnings, "The file has been corrected already ("+spectrum.Correction+"), so nothing more is added. The figure holds if that was this setup's correction.")
	case adopted == nil:
		c.Warnings = append(c.Warnings, "No correction was in force, so the positions are as measured.")
	case standing.Unconfirmed():
		c.Warnings = append(c.Warnings, "The work function had been changed, and no measurement had yet confirmed the change (8.11.3).")
	case timed && standing.State == calc.InCalibration:
		c.scale.M, c.scale.Age = adopted.M, new(standing.At.Sub(adopted.Measured))
	}
	return c
}
