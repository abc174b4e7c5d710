package sessions

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"time"

	"example.com/xpscal/calc"
	"example.com/xpscal/calc/peak"
	"example.com/xpscal/instrument"
	"example.com/xpscal/instrument/formats"
)

// The gate sorts every measurement, wherever it comes from, into three kinds of
// trouble. This file refuses what is not the setup's own, gate_evidence.go
// finds what is doubtful, and the rest are deviations.

// ErrOtherSetup means that a measurement was not made with the setup's source
// and settings, is outside the standard's scope, or mixes several dates.
var ErrOtherSetup = errors.New("it cannot serve this setup")

// Conditions are what a spectrum or a table says about how it was measured.
// A zero field is one that it does not give.
type Conditions struct {
	PhotonEnergy  float64 `json:"photon_energy,omitempty"`
	Monochromated *bool   `json:"monochromated,omitempty"`
	PassEnergy    float64 `json:"pass_energy,omitempty"`
	RetardRatio   float64 `json:"retard_ratio,omitempty"`
}

// statedIn is nil for a table that states nothing.
func statedIn(settings instrument.Settings) *Conditions {
	if settings == (instrument.Settings{}) {
		return nil
	}
	stated := Conditions{PassEnergy: settings.PassEnergy, RetardRatio: settings.RetardRatio}
	if settings.Source != "" {
		stated.PhotonEnergy = settings.Source.PhotonEnergy()
		stated.Monochromated = new(settings.Source == calc.MonoAl)
	}
	return &stated
}

// conditions leaves out the analyser's settings for a survey, which may have its own.
func (s Scan) conditions() Conditions {
	if s.Spectrum == nil {
		return *cmp.Or(s.Stated, &Conditions{})
	}
	stated := Conditions{PhotonEnergy: s.Spectrum.PhotonEnergy, Monochromated: s.Spectrum.Monochromated}
	if s.Purpose != instrument.Survey {
		stated.PassEnergy = s.Spectrum.PassEnergy
		stated.RetardRatio = s.Spectrum.RetardRatio
	}
	return stated
}

// mismatch says why a measurement made under these conditions is not the setup's.
func (c Conditions) mismatch(setup Setup) error {
	spectrum := instrument.Spectrum{
		PhotonEnergy:  c.PhotonEnergy,
		Monochromated: c.Monochromated,
		PassEnergy:    c.PassEnergy,
		RetardRatio:   c.RetardRatio,
	}
	if mismatches := formats.Mismatches(spectrum, setup.Settings()); len(mismatches) > 0 {
		return errors.New(mismatches[0])
	}
	return cmp.Or(calc.CheckPassEnergy(c.PassEnergy), calc.CheckRetardRatio(c.RetardRatio))
}

// adopting gives a setup that states no pass energy or retard ratio that of a measurement.
func (s Setup) adopting(stated Conditions) Setup {
	if s.statesAnalyser() || stated.mismatch(s) != nil {
		return s
	}
	s.PassEnergy = stated.PassEnergy
	if s.PassEnergy == 0 {
		s.RetardRatio = stated.RetardRatio
	}
	return s
}

func (s Setup) statesAnalyser() bool { return s.PassEnergy != 0 || s.RetardRatio != 0 }

// admitConditions holds a measurement against the setup, which the first
// measurement may have completed. origin names that one.
func admitConditions(stated Conditions, setup Setup, origin string) error {
	mismatch := stated.mismatch(setup)
	if mismatch == nil {
		return nil
	}
	if origin != "" {
		mismatch = fmt.Errorf("%w (as in %s)", mismatch, origin)
	}
	return otherSetup(mismatch)
}

// admitSource holds the source that a table names, or "", against the setup's.
func admitSource(named calc.Source, setup Setup) error {
	if named == "" || named == setup.Source {
		return nil
	}
	return otherSetup(fmt.Errorf("the table's source is %s, but the setup's is %s", named.Name(), setup.Source.Name()))
}

func otherSetup(mismatch error) error {
	return fmt.Errorf("%w, so %w; a calibration holds for one set of settings (8.4)", mismatch, ErrOtherSetup)
}

// gate refuses a scan that is not this setup's.
func (s State) gate(scan Scan) error {
	setup, origin := s.Setup, ""
	for _, earlier := range s.Scans {
		if earlier.Counts() && !setup.statesAnalyser() {
			setup = setup.adopting(earlier.conditions())
			origin = earlier.Origin
		}
	}
	if !setup.statesAnalyser() {
		origin = ""
	}
	return admitConditions(scan.conditions(), setup, origin)
}

// The longest that the measurements of one table may be spread over.
const (
	checkSpan  = 3 * day
	roundsSpan = 7 * day
)

// checkOneDate refuses a table whose rows belong to several occasions.
func checkOneDate(items []Item, isRounds bool) error {
	dated := slices.DeleteFunc(slices.Clone(items), func(item Item) bool { return item.Measured.IsZero() })
	for i, item := range dated {
		for _, other := range dated[:i] {
			if item.Measured.Sub(other.Measured).Abs() > longestSpan(isRounds, item.Line == other.Line) {
				return fmt.Errorf("%s is dated %s but %s is dated %s, so %w as one measurement; enter each date by itself, or import the table as history",
					other.Origin, dayOf(other.Measured), item.Origin, dayOf(item.Measured), ErrOtherSetup)
			}
		}
	}
	return nil
}

func longestSpan(isRounds, isRepeat bool) time.Duration {
	switch {
	case isRounds:
		return roundsSpan
	case isRepeat:
		return workingDay
	}
	return checkSpan
}

// inBlocks is the deviation of rounds in which a line follows itself again and again (8.7.3).
func inBlocks(lines []calc.Line) (peak.Deviation, bool) {
	// Once can be a scan that was set aside and taken again.
	const tolerated = 2
	repeats := 0
	for i := 1; i < len(lines); i++ {
		if lines[i] == lines[i-1] {
			repeats++
		}
	}
	return peak.Deviation{
		Code: deviationOrder,
		Text: "the lines were measured in blocks, not in turn, so drift can pass for non-linearity and σR may be too small (8.7.3)",
		Cure: "Measure gold, copper and the middle line in each round, and position each foil afresh.",
	}, repeats > tolerated
}

const deviationOrder = "not_in_turn"
