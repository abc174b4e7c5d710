package instrument

import (
	"crypto/sha256"
	"encoding/binary"
	"encoding/hex"
	"math"
	"slices"
	"time"

	"example.com/xpscal/calc"
)

// Unit says what a spectrum's signal is.
type Unit string

// Only Counts supports the 40 000 rule and Poisson errors.
const (
	Counts    Unit = "counts"    // counts per channel, summed over sweeps
	Rate      Unit = "cps"       // counts per second, with the dwell unknown
	Arbitrary Unit = "arbitrary" // anything else, or not stated
)

// Spectrum is one finished scan. A zero number or time means "not known".
// Its JSON form is part of the log format.
type Spectrum struct {
	Name   string `json:"name,omitempty"`
	Sample string `json:"sample,omitempty"`
	// Origin says where it came from: FILE#N, or an instrument's name.
	Origin string `json:"origin,omitempty"`

	// BE is the binding energy of each channel, in the order of the source.
	// It is nil when the source gives no way to know it.
	BE     []float64 `json:"be"`
	Signal []float64 `json:"signal"`
	Unit   Unit      `json:"unit"`
	// Transmission is the analyser's relative response at each channel, or nil
	// when the source gives none. Signal has not been divided by it.
	Transmission []float64 `json:"transmission,omitempty"`

	PhotonEnergy float64 `json:"photon_energy,omitempty"`
	PassEnergy   float64 `json:"pass_energy,omitempty"`
	RetardRatio  float64 `json:"retard_ratio,omitempty"`
	// Monochromated is nil unless the source's label says yes or no.
	Monochromated *bool `json:"monochromated,omitempty"`
	// WorkFunction is the instrument's own setting, with the vendor's sign.
	// It has already been applied to BE.
	WorkFunction float64 `json:"work_function,omitempty"`
	// EmissionAngle is in degrees from the surface normal. It is nil when the
	// source does not say, or holds only a placeholder.
	EmissionAngle *float64 `json:"emission_angle,omitempty"`
	// Dwell is the time per channel in seconds, summed over sweeps.
	Dwell    float64   `json:"dwell,omitempty"`
	Acquired time.Time `json:"acquired,omitzero"`

	// Correction, when not empty, describes a correction that xpscal has
	// already applied to BE. Such a spectrum must not be corrected again.
	Correction string `json:"correction,omitempty"`

	// Warnings are doubts about the data that the operator should see.
	Warnings []string `json:"warnings,omitempty"`
	// Remarks are about other parts of its file, such as a sheet that was
	// skipped. They cast no doubt on this spectrum.
	Remarks []string `json:"remarks,omitempty"`
}

// Trace is the spectrum as the mathematics takes it. It shares the slices.
func (s Spectrum) Trace() calc.Trace {
	return calc.Trace{BE: s.BE, Signal: s.Signal, IsCounts: s.Unit == Counts}
}

// SimulatedMark is the warning that follows a simulator's scan into any file.
const SimulatedMark = "SIMULATED: not a real measurement"

// Simulated reports whether the spectrum carries SimulatedMark.
func (s Spectrum) Simulated() bool { return slices.Contains(s.Warnings, SimulatedMark) }

// Taken is Acquired, or the end of its day when the source gave only a date,
// which reads as midnight.
func (s Spectrum) Taken() (at time.Time, timed bool) {
	if hour, minute, second := s.Acquired.Clock(); hour+minute+second == 0 && !s.Acquired.IsZero() {
		return s.Acquired.AddDate(0, 0, 1).Add(-time.Second), false
	}
	return s.Acquired, !s.Acquired.IsZero()
}

// Fingerprint is the same for two spectra that hold the same measured values,
// whatever their names, direction or energy axis.
func (s Spectrum) Fingerprint() string {
	falling := len(s.BE) > 1 && s.BE[0] > s.BE[len(s.BE)-1]
	bytes := make([]byte, 0, 4*len(s.Signal))
	for i, value := range s.Signal {
		if falling {
			value = s.Signal[len(s.Signal)-1-i]
		}
		bytes = binary.BigEndian.AppendUint32(bytes, math.Float32bits(float32(value)))
	}
	sum := sha256.Sum256(bytes)
	return hex.EncodeToString(sum[:16])
}
