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

const notInCalibration = "not_in_calibration"

// ErrNoCalibration means that a setup had no calibration to apply at some time.
var ErrNoCalibration = errors.New("had no calibration")

// Corrector applies the calibration that was in force at one moment.
type Corrector struct {
	Standing Standing
	// Correction is zero when none was in force, and Session is then 0.
	Correction calc.Correction
	Session    int

	hash string
	// unread are the doubts that come from logs that are damaged or missing.
	unread []Doubt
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
		return corrector, h.unknownCorrection(*last(standing.Damage))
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
	return corrector, corrector.weighLogs(h)
}

// Calibration is At, for a figure that is to be quoted. It refuses a moment whose
// correction is in question because a log is damaged, missing or out of order.
func (h History) Calibration(moment time.Time) (Standing, error) {
	corrector, err := h.Corrector(moment)
	if errors.Is(err, ErrNoCalibration) {
		return corrector.Standing, nil
	} else if err != nil {
		return Standing{}, err
	}
	for _, doubt := range corrector.Doubts(nil) {
		if doubt.Grave && doubt.Code != notInCalibration {
			return Standing{}, fmt.Errorf("the correction of the setup %q is not known: %s", h.Name(), doubt.Text)
		}
	}
	return corrector.Standing, nil
}

// weighLogs refuses when a damaged log may have held the correction, and doubts
// when one may have replaced it. A later check vouches for whatever correction
// it was judged against.
func (c *Corrector) weighLogs(h History) error {
	standing := c.Standing
	for _, session := range h.Sessions {
		if session.Damage == "" {
			continue
		}
		if !c.vouched() {
			return h.unknownCorrection(session.Damage)
		}
		if session.Number >= standing.checkSession {
			c.unread = append(c.unread, Doubt{"damaged_log", fmt.Sprintf("the log of session %d is damaged, and is taken to be about a later date", session.Number), false})
		}
	}
	for _, number := range h.Missing() {
		if number > standing.checkSession {
			c.unread = append(c.unread, Doubt{"missing_log", fmt.Sprintf("the log of session %d is missing, and may have held a correction or a repair", number), true})
		}
	}
	return nil
}

// earliest is the first time that the readable part of a log is about. It can
// lie long before the day on which the log was written.
func (h History) earliest(session Summary) time.Time {
	log, _ := ReadLog(h.Path(session))
	times := []time.Time{log.State.Header.dated()}
	for _, scan := range log.State.Scans {
		times = append(times, scan.Measured)
	}
	for _, entry := range session.Entries {
		times = append(times, entry.Time)
	}
	return slices.MinFunc(times, time.Time.Compare)
}

// vouched reports whether the last check led to this correction or was judged against it.
func (c Corrector) vouched() bool {
	return c.Standing.corrected || c.Standing.latest.InForce == c.Correction
}

func (h History) unknownCorrection(damage string) error {
	return fmt.Errorf("the correction of the setup %q is not known, because a log is damaged: %s", h.Name(), damage)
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
	doubts := append([]Doubt{}, c.unread...)
	if why := map[calc.State]string{
		calc.Warning:        "it had reached the warning limit",
		calc.OutOfTolerance: "it was out of tolerance",
		Due:                 "a check had been due since " + c.Standing.Due.Local().Format(time.DateOnly),
		InDoubt:             "the next check found it out of tolerance",
	}[c.Standing.State]; why != "" {
		doubts = append(doubts, Doubt{notInCalibration, "the setup was not in calibration when this was measured: " + why, true})
	}
	if !c.vouched() {
		doubts = append(doubts, Doubt{"other_correction", "the last check was judged against another correction than this one: a log is missing, or a check was entered out of order", true})
	}
	if latest := c.Standing.latest; latest.Adjusted && !c.Standing.corrected && c.Session != 0 {
		doubts = append(doubts, Doubt{"adjusted", "the instrument was adjusted after the check of " + minute(latest.Measured) + ", which this correction knows nothing of", true})
	}
	if c.Standing.Unconfirmed() {
		doubts = append(doubts, Doubt{"unconfirmed", "the correction takes the work function to have been changed, which no check had confirmed", false})
	}
	if standing := c.Standing; standing.corrected && standing.latest.Suspect() {
		doubts = append(doubts, Doubt{"suspect_slope", "the correction rests on one check, in which gold and copper were off by very different amounts; confirm it by another", true})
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
		doubts = append(doubts, Doubt{otherSettings, mismatch + ", and a calibration holds for one set of settings only (8.4)", true})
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
