package remote

import (
	"fmt"

	"example.com/xpscal/instrument/internal/spec"
)

// Asker is an open analyser that can say which settings it offers.
type Asker interface {
	// Server names the analyser and its software, without any settings.
	Server() string
	Questions() []spec.Question
}

// LensQuestion offers the server's lens modes.
func LensQuestion(usual string, offered []string) spec.Question {
	return spec.Question{
		Key: KeyLens, Label: "Lens mode", Usual: usual, Choices: offered, Required: true,
		Hint: "The one that you use for your samples: the calibration holds for it alone.",
	}
}

// PassQuestion offers the server's pass energies, or takes any when it lists none.
func PassQuestion(usual float64, offered []float64) spec.Question {
	question := spec.Question{
		Key: KeyPass, Label: "Pass energy, eV", Usual: fmt.Sprint(usual), Required: true, Number: true,
		Hint: "The one that you use for your samples.",
	}
	for _, pass := range offered {
		question.Choices = append(question.Choices, fmt.Sprint(pass))
	}
	return question
}

// PhotonQuestion asks for the photon energy. It offers no answer for a real
// instrument, where a guess that is passed over would shift every peak.
func (s Scale) PhotonQuestion(software string, simulated bool) spec.Question {
	question := spec.Question{
		Key: KeyPhotonEnergy, Label: "Photon energy, eV", Required: true, Number: true,
		Hint: fmt.Sprintf("Copy the excitation energy from %s, or from the top of one of its exports. "+
			"It is near %.1f, and any difference shifts every peak by as much.", software, s.PhotonEnergy),
	}
	if simulated {
		question.Usual = fmt.Sprint(s.PhotonEnergy)
	}
	return question
}
