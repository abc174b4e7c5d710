package sessions

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"example.com/xpscal/calc"
	"example.com/xpscal/instrument"
	"example.com/xpscal/instrument/formats"
)

// ErrNoCalibration means that a setup had no calibration to apply at some time.
var ErrNoCalibration = errors.New("had no calibration")

// Corrector applies the calibration that was in force at one moment.
type Corrector struct {
	Standing Standing
	// Correction is zero when none was in force, and Session is then 0.
	Correction calc.Correction
	Session    int
	hash       string
}

// Doubt is a reason to trust corrected energies less.
type Doubt struct {
	Code string `json:"code"`
	Text string `json:"text"`
	// Grave is true when the energies cannot be claimed to lie within δ.
	Grave bool `json:"grave"`
}

// Corrector refuses a moment at which the setup had no calibration, or none that is known.
func (h History) Corrector(moment time.Time) (Corrector, error) {
	corrector := Corrector{Standing: h.At(moment)}
	switch standing := corrector.Standing; {
	case standing.State == Damaged:
		return corrector, fmt.Errorf("the correction of the setup %q is not known, because a log is damaged: %s", h.Name(), *last(standing.Damage))
	case standing.Check == nil:
		return corrector, fmt.Errorf("the setup %q %w on %s%s", h.Name(), ErrNoCalibration, minute(moment), h.whyNone(standing))
	}
	for _, session := range h.Sessions {
		for _, entry := range session.Entries {
			if entry.Correction != nil && entry.Correction == corrector.Standing.Correction {
				corrector.Correction, corrector.Session, corrector.hash = entry.Correction.Correction, session.Number, session.Hash
			}
		}
	}
	return corrector, nil
}

func (h History) whyNone(standing Standing) string {
	_, next := h.Around(standing.At)
	switch {
	case standing.State == Unfit:
		return ": it had failed its seven rounds"
	case standing.Repair != nil:
		return ": it was repaired or moved on " + minute(standing.Repair.Time)
	case next != nil:
		return ": its first check was on " + minute(next.Time)
	}
	return ""
}

func minute(moment time.Time) string { return moment.Local().Format("2006-01-02 15:04") }

// Doubts lists what weighs on the correction of some measured energies.
func (c Corrector) Doubts(energies []float64) []Doubt {
	doubts := []Doubt{}
	if why := map[calc.State]string{
		calc.Warning:        "it had reached the warning limit",
		calc.OutOfTolerance: "it was out of tolerance",
		Due:                 "a check had been due since " + c.Standing.Due.Local().Format(time.DateOnly),
		InDoubt:             "the next check found it out of tolerance",
	}[c.Standing.State]; why != "" {
		doubts = append(doubts, Doubt{"not_in_calibration", "the setup was not in calibration when this was measured: " + why, true})
	}
	if c.Standing.Unconfirmed() {
		doubts = append(doubts, Doubt{"unconfirmed", "the correction takes the work function to have been changed, which no check had confirmed", false})
	}
	if c.Session == 0 {
		doubts = append(doubts, Doubt{"no_correction", "no correction was in force, so the energies stand as measured", false})
	}
	if slices.ContainsFunc(energies, func(energy float64) bool { return !calc.InRange(energy) }) {
		doubts = append(doubts, Doubt{"out_of_range", fmt.Sprintf("the calibration holds from 0 to %g eV; outside that range the correction is extrapolated and has no stated uncertainty", calc.HighestEnergy), false})
	}
	return doubts
}

// CheckUncorrected refuses a spectrum that xpscal has corrected before.
func CheckUncorrected(spectrum instrument.Spectrum) error {
	if spectrum.Correction != "" {
		return errors.New("its energies are already corrected, and are never corrected twice: start from the file as measured")
	}
	return nil
}

// Spectrum corrects a copy of a spectrum, which then says what was done and
// carries the doubts as warnings.
func (c Corrector) Spectrum(spectrum instrument.Spectrum) (instrument.Spectrum, []Doubt, error) {
	if err := CheckUncorrected(spectrum); err != nil {
		return spectrum, nil, err
	}
	doubts := c.Doubts(spectrum.BE)
	for _, mismatch := range formats.Mismatches(spectrum, c.Standing.Setup.Settings()) {
		doubts = append(doubts, Doubt{"other_settings", mismatch + ", and a calibration holds for one set of settings only (8.4)", true})
	}
	spectrum.BE, spectrum.Warnings = slices.Clone(spectrum.BE), slices.Clone(spectrum.Warnings)
	for i, energy := range spectrum.BE {
		spectrum.BE[i] = c.Correction.Apply(energy)
	}
	for _, doubt := range doubts {
		spectrum.Warnings = append(spectrum.Warnings, doubt.Text)
	}
	spectrum.Correction = c.stamp()
	return spectrum, doubts, nil
}

// stamp has every digit, so that the correction can be undone.
func (c Corrector) stamp() string {
	standing := c.Standing
	var parts []string
	if standing.Simulated {
		parts = append(parts, "SIMULATED: this correction is a simulator's, not a real instrument's")
	}
	parts = append(parts,
		fmt.Sprintf("BE = (1 + a) * measured + b with a = %g and b = %g eV", c.Correction.Slope, c.Correction.Intercept),
		"setup "+standing.Setup.Name+" as on "+standing.At.UTC().Format(time.RFC3339),
		fmt.Sprintf("state %s, tolerance %g eV, U95 %.4f eV", standing.State, standing.Setup.Delta, standing.Check.U95))
	if c.Session != 0 {
		parts = append(parts, fmt.Sprintf("strategy %s from session %d, log hash %s", c.Correction.Strategy, c.Session, c.hash))
	}
	return strings.Join(append(parts, "xpscal "+version+", "+Standard), "; ")
}
