package sessions

import (
	"cmp"
	"errors"
	"fmt"
	"strings"
	"unicode/utf8"

	"example.com/xpscal/calc"
	"example.com/xpscal/calc/peak"
	"example.com/xpscal/instrument"
	"example.com/xpscal/instrument/connect"
)

// Manual is the connection of a setup whose spectra come as files, or whose
// positions are typed.
const Manual = connect.Manual

const longestName = 60

// Setup is one instrument with one X-ray source and one set of analyser
// settings (8.4). A zero field is one that was not stated.
type Setup struct {
	Name   string      `json:"name,omitzero"`
	Source calc.Source `json:"source,omitzero"`
	Delta  float64     `json:"delta,omitzero"`

	PassEnergy  float64 `json:"pass_energy,omitempty"`
	RetardRatio float64 `json:"retard_ratio,omitempty"`
	// Lens describes the lens mode and the apertures.
	Lens          string   `json:"lens,omitempty"`
	Resolution    float64  `json:"resolution,omitempty"`
	EmissionAngle *float64 `json:"emission_angle,omitempty"`
	// Positioning names the written routine for positioning a sample (8.7.1).
	Positioning string `json:"positioning,omitempty"`

	Method peak.Method `json:"method,omitzero"`
	Smooth bool        `json:"smooth,omitempty"`
	// Middle is the line that tests linearity.
	Middle     calc.Line  `json:"middle,omitzero"`
	Connection Connection `json:"connection,omitzero"`

	Spectrometer Spectrometer `json:"spectrometer,omitzero"`
}

// Connection says where spectra and pressures come from.
type Connection struct {
	// Instrument is a spec for package connect, or Manual.
	Instrument string `json:"instrument"`
	Gauge      string `json:"gauge,omitempty"`
}

// Settings are the parts of the setup that a driver needs.
func (s Setup) Settings() instrument.Settings {
	return instrument.Settings{Source: s.Source, PassEnergy: s.PassEnergy, RetardRatio: s.RetardRatio}
}

// Lines are the lines of a round, in order (8.7.3).
func (s Setup) Lines() []calc.Line { return []calc.Line{calc.Au4f7, calc.Cu2p3, s.Middle} }

// CheckName refuses a name that a setup cannot have.
func CheckName(name string) error {
	switch {
	case strings.TrimSpace(name) == "":
		return ErrNoName
	case instrument.Printable(name) != name:
		return fmt.Errorf("the setup name %q holds a character that cannot be shown", name)
	case utf8.RuneCountInString(name) > longestName:
		return fmt.Errorf("a setup name has at most %d characters", longestName)
	}
	return nil
}

// Check refuses a setup that is incomplete or out of the standard's scope.
func (s Setup) Check() error {
	if err := CheckName(s.Name); err != nil {
		return err
	}
	if s.Source == "" || s.Delta == 0 {
		return fmt.Errorf("the setup %q is new, so %w", s.Name, ErrIncompleteSetup)
	}
	if s.Smooth && s.Method != peak.Chords {
		return errors.New("smoothing goes with the chords method only")
	}
	_, sourceErr := calc.ParseSource(string(s.Source))
	_, methodErr := peak.ParseMethod(string(s.Method))
	return cmp.Or(sourceErr, methodErr, calc.CheckDelta(s.Delta), s.CheckStated(), s.Source.CheckMiddle(s.Middle))
}

// CheckStated refuses analyser settings that are out of scope, and lets pass
// those that are not stated.
func (s Setup) CheckStated() error {
	if s.PassEnergy != 0 && s.RetardRatio != 0 {
		return errors.New("a setup has a pass energy or a retard ratio, not both")
	}
	var angleErr error
	if s.EmissionAngle != nil {
		angleErr = calc.CheckEmissionAngle(*s.EmissionAngle)
	}
	return cmp.Or(
		calc.CheckPassEnergy(s.PassEnergy),
		calc.CheckRetardRatio(s.RetardRatio),
		calc.CheckResolution(s.Resolution),
		angleErr,
		s.Spectrometer.Check())
}

// completedFrom fills what s leaves open from the stored setup, then from the defaults.
// What defines a setup cannot change, since a calibration never carries over.
func (s Setup) completedFrom(stored Setup) (Setup, error) {
	spectrometer, spectrometerErr := s.Spectrometer.completedFrom(stored.Spectrometer)
	s.Spectrometer = spectrometer
	err := cmp.Or(
		spectrometerErr,
		keep("source", &s.Source, stored.Source),
		keep("pass energy", &s.PassEnergy, stored.PassEnergy),
		keep("retard ratio", &s.RetardRatio, stored.RetardRatio),
		keep("lens setting", &s.Lens, stored.Lens))
	if err != nil {
		return s, fmt.Errorf("the setup %q %w; a calibration holds for one set of settings (8.4), "+
			"so give the new one a name of its own, or edit the setup if it was mistyped", stored.Name, err)
	}
	if s.Method == "" {
		s.Method = cmp.Or(stored.Method, peak.Parabola)
		s.Smooth = s.Smooth || stored.Smooth
	}
	s.Name = cmp.Or(stored.Name, strings.TrimSpace(s.Name))
	s.Delta = cmp.Or(s.Delta, stored.Delta)
	s.Resolution = cmp.Or(s.Resolution, stored.Resolution)
	s.EmissionAngle = cmp.Or(s.EmissionAngle, stored.EmissionAngle)
	s.Positioning = cmp.Or(s.Positioning, stored.Positioning)
	s.Middle = cmp.Or(s.Middle, stored.Middle, s.Source.MiddleLine())
	s.Connection.Instrument = cmp.Or(s.Connection.Instrument, stored.Connection.Instrument, Manual)
	s.Connection.Gauge = cmp.Or(s.Connection.Gauge, stored.Connection.Gauge)
	return s, s.Check()
}

// keep takes a stored value where none is given, and refuses one that differs from it.
func keep[T comparable](what string, given *T, stored T) error {
	var unstated T
	if *given != unstated && stored != unstated && *given != stored {
		return fmt.Errorf("has the %s %v, not %v", what, stored, *given)
	}
	*given = cmp.Or(*given, stored)
	return nil
}
