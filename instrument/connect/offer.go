package connect

import (
	"context"
	"maps"
	"slices"

	"example.com/xpscal/instrument"
	"example.com/xpscal/instrument/internal/prodigy"
	"example.com/xpscal/instrument/internal/remote"
)

// Trial is what a test of a connection found.
type Trial struct {
	instrument.Info
	// Lens and Range are those that Prodigy would use, and Lenses and Ranges its
	// lists, which an older server lacks.
	Lens, Range    string
	Lenses, Ranges []string
}

// Try opens an instrument and closes it again, without a scan.
func Try(ctx context.Context, text string, settings instrument.Settings) (Trial, error) {
	opened, err := Open(ctx, text, Options{Settings: settings})
	if err != nil {
		return Trial{}, err
	}
	trial := Trial{Info: opened.Info()}
	if analyser, ok := opened.(*prodigy.Prodigy); ok {
		trial.Lens, trial.Range = analyser.Optics()
		trial.Lenses = analyser.LensModes
		trial.Ranges = analyser.ScanRanges
	}
	return trial, opened.Close()
}

// Offer is what is left to ask once a Driver's own Questions are answered.
type Offer struct {
	// Spec is where the answers go.
	Spec      Spec
	Questions []Question
	// Reached is true when the instrument itself has answered. Otherwise the
	// Questions lead to it, and Name is only what a file calls it.
	Reached   bool
	Name      string
	Simulated bool
}

// Ask finds the questions that are left for a spec. It may open the instrument,
// but it takes no scan.
func Ask(ctx context.Context, s Spec, settings instrument.Settings) (Offer, error) {
	driver, _ := driverOf(s.Kind)
	if driver.offer != nil {
		return driver.offer(s)
	}
	s.Keys = maps.Clone(s.Keys)
	isTuned := settings.PassEnergy > 0 || settings.RetardRatio > 0
	if isTuned { // the setup's own rules
		delete(s.Keys, remote.KeyPass)
		delete(s.Keys, remote.KeyRatio)
	}
	opened, err := Open(ctx, driver.barest(s).String(), Options{Settings: settings})
	if err != nil {
		return Offer{}, err
	}
	offer := Offer{Spec: s, Reached: true, Name: opened.Info().Name, Simulated: opened.Info().Simulated}
	if analyser, ok := opened.(remote.Asker); ok {
		offer.Name = analyser.Server()
		offer.Questions = slices.DeleteFunc(analyser.Questions(), func(q Question) bool {
			return q.Key == remote.KeyPass && (isTuned || s.Keys[remote.KeyRatio] != "")
		})
	}
	return offer, opened.Close()
}

// barest is a spec without its old settings, which may be just what needs changing.
func (d Driver) barest(s Spec) Spec {
	bare := Spec{Kind: s.Kind, Target: s.Target, Keys: map[string]string{"timeout": s.Keys["timeout"]}}
	for _, question := range d.Questions[min(1, len(d.Questions)):] {
		bare.Keys[question.Key] = s.Keys[question.Key]
	}
	return bare
}

func offerPorts(s Spec) (Offer, error) {
	profile, err := ReadProfile(s.Target)
	if err != nil {
		return Offer{}, err
	}
	offer := Offer{Spec: s, Name: profile.Name}
	for _, port := range profile.Ports {
		offer.Questions = append(offer.Questions, Question{
			Key: port.Name, Label: "Port " + port.Name, Usual: port.Address, Required: true, SerialPort: !port.TCP,
			Unsaid: port.Address, // so that a later change to the profile counts
			Hint:   "A serial port, such as /dev/ttyUSB0 or COM3, or a network address as HOST:PORT.",
		})
	}
	return offer, nil
}
