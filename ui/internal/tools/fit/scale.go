package fit

import (
	"errors"
	"fmt"
	"slices"
	"time"

	"example.com/xpscal/calc/fit"
	"example.com/xpscal/instrument"
	"example.com/xpscal/sessions"
	"example.com/xpscal/ui/internal/command"
	"example.com/xpscal/ui/internal/describe"
	"example.com/xpscal/ui/internal/kit"
	"example.com/xpscal/ui/internal/typed"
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
	corrector, err := history.CorrectorAt(taken, !timed)
	// Without a calibration the fit still stands, and the doubts say why nothing is quoted.
	if err != nil && !errors.Is(err, sessions.ErrNoCalibration) {
		return nil, err
	}
	return newCalibration(corrector, spectrum), nil
}

// moment is when the spectrum was taken, or the end of its day when the time is not known.
func (s scaleChoice) moment(spectrum instrument.Spectrum, now time.Time) (at time.Time, timed bool, err error) {
	if s.date != "" {
		when, err := typed.Date(s.date, now)
		if err != nil {
			return at, false, fmt.Errorf("--date: %w", err)
		}
		return when.Time, !when.WholeDay, nil
	}
	at, timed = spectrum.Taken()
	return at, timed, nil
}

func newCalibration(corrector sessions.Corrector, spectrum instrument.Spectrum) *calibration {
	standing := corrector.Standing
	c := &calibration{
		Setup:     standing.Setup.Name,
		Taken:     standing.At,
		State:     standing.State,
		Simulated: standing.Simulated,
		Doubts:    corrector.DoubtsAbout(spectrum, nil),
		Faults:    []string{},
		Warnings:  []string{},
		scale:     fit.Calibration{Delta: standing.Setup.Delta},
	}
	for _, doubt := range c.Doubts {
		if doubt.Treatment == sessions.Refuse {
			c.Faults = append(c.Faults, describe.Doubt(doubt))
		} else {
			c.Warnings = append(c.Warnings, describe.Doubt(doubt))
		}
	}
	if standing.Precision != nil {
		c.scale.Precision = *standing.Precision
	}
	if sessions.CheckUncorrected(spectrum) != nil {
		return c
	}
	c.scale.Correction = corrector.Correction
	if c.scale.Age = corrector.Age(); c.scale.Age != nil {
		c.scale.M = standing.Correction.M
	}
	return c
}
