package sessions

import (
	"errors"
	"fmt"
	"time"

	"example.com/xpscal/calc"
)

// ErrNoPhoton means that a monochromator's photon energy has not been measured.
var ErrNoPhoton = errors.New("a monochromator's photon energy has to be measured (X2.5): " +
	"add the Cu L3VV scan to a routine check")

// Light is a setup's effective photon energy at some moment (X2).
type Light struct {
	Energy float64 `json:"photon_energy"`
	// U95 is the uncertainty when it was measured, and Between that between
	// calibrations. Measured is zero, and both are nil, for a plain anode.
	U95      *float64  `json:"photon_u95"`
	Between  *float64  `json:"photon_u95_between"`
	Measured time.Time `json:"photon_measured,omitzero"`
}

// FixedLight is the effective photon energy of a plain anode (X2.3).
func FixedLight(source calc.Source) (Light, error) {
	if source == calc.MonoAl {
		return Light{}, ErrNoPhoton
	}
	return Light{Energy: source.PhotonEnergy()}, nil
}

// Light is the photon energy that was last measured before a moment, or a plain anode's.
func (h History) Light(moment time.Time) (Light, error) {
	latest := last(h.Photons(moment))
	if latest == nil {
		light, err := FixedLight(h.Setup().Source)
		if err != nil {
			err = fmt.Errorf("the setup %q had no photon energy on %s: %w", h.Name(), minute(moment), err)
		}
		return light, err
	}
	return Light{
		Energy:   latest.Photon.Energy,
		U95:      &latest.Photon.U95,
		Between:  h.PhotonBetween(moment),
		Measured: latest.Measured,
	}, nil
}

// Doubts warns of a photon energy that is older than the setup's interval,
// which is as far as its stated uncertainty reaches (X2.5.7).
func (l Light) Doubts(standing Standing) []Doubt {
	if l.Measured.IsZero() || !standing.At.After(later(l.Measured, standing.Months)) {
		return nil
	}
	return []Doubt{DoubtOldPhotonEnergy.raise(
		"the photon energy was last measured on %s, more than one interval earlier, "+
			"and may have moved since", dayOf(l.Measured))}
}

// Photons lists the checks that measured the photon energy, up to a moment and
// since the last repair before it.
func (h History) Photons(moment time.Time) []Check {
	var checks []Check
	for _, entry := range h.Entries() {
		switch {
		case entry.Time.After(moment):
			return checks
		case entry.Repair != "":
			checks = nil
		case entry.Check != nil && entry.Check.Photon != nil:
			checks = append(checks, *entry.Check)
		}
	}
	return checks
}

// PhotonBetween is the uncertainty of the photon energy between calibrations
// (X2.5.7), from the year up to its last measurement. It is nil until there are two.
func (h History) PhotonBetween(moment time.Time) *float64 {
	checks := h.Photons(moment)
	var points []calc.PhotonPoint
	for _, check := range checks {
		if age := months(last(checks).Measured.Sub(check.Measured)); age <= 12 {
			points = append(points, calc.PhotonPoint{Months: -age, Photon: *check.Photon})
		}
	}
	if u95, ok := calc.PhotonBetween(points, h.At(moment).Months); ok {
		return &u95
	}
	return nil
}
