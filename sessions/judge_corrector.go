package sessions

import (
	"cmp"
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

// Corrector applies the judge's answer for one moment to what was measured then.
type Corrector struct {
	Standing Standing
	// Correction is zero when none was in force, and Session is then 0.
	Correction calc.Correction
	Session    int

	hash       string
	isWholeDay bool
	// ofTheDay are the doubts that come from not knowing the time of day.
	ofTheDay []Doubt
}

// CorrectorAt is the corrector for a moment, or for the whole day that ends at
// it. It refuses a moment whose calibration is not known because of a faulty
// log. With ErrNoCalibration it still holds the standing. For the state
// Unconfirmed, Standing.Check may be nil.
func (h History) CorrectorAt(moment time.Time, isWholeDay bool) (Corrector, error) {
	standing := h.At(moment)
	corrector := Corrector{Standing: standing, isWholeDay: isWholeDay}
	if standing.State == Damaged {
		return corrector, fmt.Errorf("the correction of the setup %q is not known, because %s", h.Name(), standing.Doubts[0].Text)
	}
	if standing.Check == nil && standing.State != Unconfirmed {
		return corrector, h.noCalibration(standing)
	}
	if standing.Correction != nil {
		// A shift that was carried over by itself rests on the last check.
		session, _ := h.Session(cmp.Or(standing.basis.correction, standing.basis.latest).Session)
		corrector.Correction = standing.Correction.Correction
		corrector.Session = session.Number
		corrector.hash = session.Hash
	}
	if isWholeDay {
		corrector.ofTheDay = h.doubtsOfTheDay(standing)
	}
	return corrector, nil
}

func (h History) doubtsOfTheDay(standing Standing) []Doubt {
	if _, hasChanged := h.DayBegan(standing.At); !hasChanged {
		return nil
	}
	return []Doubt{DoubtChangedThatDay.raise(
		"the setup's calibration or state changed during %s, and the later one was used; for something measured earlier that day, give the time too",
		dayOf(standing.At))}
}

// Corrector is CorrectorAt for an exact moment at which the setup had a sound check.
func (h History) Corrector(moment time.Time) (Corrector, error) {
	corrector, err := h.CorrectorAt(moment, false)
	if err == nil && corrector.Standing.Check == nil {
		err = h.noCalibration(corrector.Standing)
	}
	return corrector, err
}

// Calibration is At, but refuses a moment whose calibration is not known because of a faulty log.
func (h History) Calibration(moment time.Time) (Standing, error) {
	corrector, err := h.CorrectorAt(moment, false)
	if err != nil && !errors.Is(err, ErrNoCalibration) {
		return Standing{}, err
	}
	return corrector.Standing, nil
}

func (h History) noCalibration(standing Standing) error {
	return fmt.Errorf("the setup %q %w on %s (%s)%s", h.Name(), ErrNoCalibration, minute(standing.At), standing.State, h.whyNone(standing))
}

func (h History) whyNone(standing Standing) string {
	_, next := h.Around(standing.At)
	switch {
	case standing.State == Unfit:
		return ": it had failed its seven rounds"
	case standing.State == Unconfirmed:
		return ": " + standing.Doubts[0].Text
	case standing.Repair != nil:
		return ": it was repaired or moved on " + minute(standing.Repair.Time)
	case next != nil:
		return ": its first check was on " + minute(next.Time)
	}
	return ""
}

// Doubts lists what weighs on some measured energies: the setup's own doubts, and theirs.
func (c Corrector) Doubts(energies []float64) []Doubt {
	doubts := append([]Doubt{}, c.Standing.Doubts...)
	if c.Session == 0 {
		doubts = append(doubts, DoubtNoCorrection.raise("no correction was in force, so the energies stand as measured"))
	}
	if slices.ContainsFunc(energies, func(energy float64) bool { return !calc.InRange(energy) }) {
		doubts = append(doubts, DoubtOutOfRange.raise(
			"the calibration holds from 0 to %g eV; outside that range the correction is extrapolated and has no stated uncertainty",
			calc.HighestEnergy))
	}
	return append(doubts, c.ofTheDay...)
}

// DoubtsAbout is Doubts for energies that were read from a spectrum.
func (c Corrector) DoubtsAbout(spectrum instrument.Spectrum, energies []float64) []Doubt {
	doubts := c.Doubts(energies)
	for _, mismatch := range formats.Mismatches(spectrum, c.Standing.Setup.Settings()) {
		doubts = append(doubts, DoubtOtherSettings.raise("%s, and a calibration holds for one set of settings only (8.4)", mismatch))
	}
	doubts = append(doubts, c.doubtsOfScale(spectrum)...)
	if spectrum.Correction != "" {
		doubts = append(doubts, DoubtAlreadyCorrected.raise(
			"the file has been corrected already (%s), so nothing more is added; the figure holds if that was this setup's correction",
			spectrum.Correction))
	}
	return doubts
}

// Age is the time since the measurements behind the correction. It is nil unless
// the smaller uncertainty of X1.6, which allows for no drift, may rest on it.
func (c Corrector) Age() *time.Duration {
	standing := c.Standing
	if standing.Correction == nil || standing.Correction.Carried != 0 || c.isWholeDay || standing.Treatment() != Quote {
		return nil
	}
	return new(standing.At.Sub(standing.Correction.Measured))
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
	doubts := c.DoubtsAbout(spectrum, spectrum.BE)
	spectrum.BE = slices.Clone(spectrum.BE)
	for i, energy := range spectrum.BE {
		spectrum.BE[i] = c.Correction.Apply(energy)
	}
	spectrum.Warnings = slices.Clone(spectrum.Warnings)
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
	state := fmt.Sprintf("state %s, tolerance %g eV", standing.State, standing.Setup.Delta)
	if standing.Check != nil {
		state += fmt.Sprintf(", U95 %.4f eV", standing.Check.U95)
	}
	parts = append(parts,
		fmt.Sprintf("BE = (1 + a) * measured + b with a = %g and b = %g eV", c.Correction.Slope, c.Correction.Intercept),
		"setup "+standing.Setup.Name+" as on "+standing.At.UTC().Format(time.RFC3339),
		state)
	if c.Session != 0 {
		parts = append(parts, fmt.Sprintf("strategy %s from session %d, log hash %s", c.Correction.Strategy, c.Session, c.hash))
	}
	if adopted := standing.Correction; adopted != nil && adopted.Carried != 0 {
		const carried = "b allows for a rise of work function by %g eV under the spectrometer's other setups"
		parts = append(parts, fmt.Sprintf(carried, adopted.Carried))
	}
	return strings.Join(append(parts, "xpscal "+version+", "+Standard), "; ")
}
