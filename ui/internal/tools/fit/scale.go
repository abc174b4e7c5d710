package fit

import (
	"errors"

	"example.com/xpscal/instrument"
	"example.com/xpscal/ui/internal/command"
	"example.com/xpscal/ui/internal/kit"
)

// scaleChoice names the setup whose calibration to use. The zero value is none.
type scaleChoice struct{ setup, date string }

func (s scaleChoice) needsDate(spectrum instrument.Spectrum) bool {
	return s.setup != "" && s.date == "" && spectrum.Acquired.IsZero()
}

func (s scaleChoice) field(*command.Env) *kit.Field {
	return &kit.Field{Label: "Setup", Value: s.setup, Choices: []string{"none"}}
}

func (s scaleChoice) find(*command.Env, instrument.Spectrum) (*calibration, error) {
	if s.setup == "" {
		return nil, nil
	}
	return nil, errors.New("no setup is known")
}
