package scienta

import (
	"errors"

	"example.com/xpscal/instrument/internal/remote"
	"example.com/xpscal/instrument/internal/spec"
)

// DefaultPort is where the manager of PEAK 1.3 listens.
const DefaultPort = 8087

const (
	software    = "PEAK"
	defaultLens = "Transmission"

	keyMode   = "mode"
	modeEvent = "event"
	modeImage = "image"
)

// Config is what a spec says. A zero setting is chosen on connecting.
type Config struct {
	remote.Config
	mode         string
	zeroSupplies bool
}

// WorkFunctionQuestion asks for the one key that a spec cannot do without.
var WorkFunctionQuestion = spec.Question{
	Key: remote.KeyWorkFunction, Label: "Work function, eV", Required: true, Number: true,
	Hint: "The one with which your exports turn kinetic into binding energy, often 4 to 5. " +
		"Give 0 if they use none. Any difference shifts every peak by as much.",
}

var errNoRatio = errors.New("PEAK scans at a pass energy, not at a retard ratio")

// ParseConfig reads HOST[:PORT] and the settings.
func ParseConfig(s spec.Spec) (Config, error) {
	keys := s.Read()
	shared, err := remote.ReadConfig(s, keys, software, DefaultPort)
	if err != nil {
		return Config{}, err
	}
	config := Config{
		Config:       shared,
		mode:         keys.Choice(keyMode, modeEvent, modeEvent, modeImage),
		zeroSupplies: keys.Choice("supplies", "keep", "keep", "zero") == "zero",
	}
	switch {
	case keys.Err() != nil:
		return Config{}, keys.Err()
	case s.Keys[remote.KeyWorkFunction] == "":
		return Config{}, errors.New("add the work function in eV that your exports use, as in peak:HOST,work-function=4.5")
	case config.Ratio > 0:
		return Config{}, errNoRatio
	}
	return config, nil
}

// Questions implements remote.Asker.
func (a *Analyser) Questions() []spec.Question {
	return []spec.Question{
		remote.LensQuestion(a.config.Lens, a.lensModes),
		remote.PassQuestion(a.config.Pass, a.passEnergies),
		a.config.PhotonQuestion(software, a.simulated),
		WorkFunctionQuestion,
		{
			Key: keyMode, Label: "Detector mode", Choices: []string{modeEvent, modeImage}, Unsaid: modeEvent,
			Hint: "Event mode counts electrons. Image mode gives the camera's brightness, " +
				"so the standard's 40 000 counts cannot be checked.",
		},
	}
}
