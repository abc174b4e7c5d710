// Package intensity puts the areas of peaks at different energies on one scale.
// A corrected area is area / (RSF × transmission × escape depth), after
// "Uncertainty Estimates in XPS", from the CasaXPS documentation.
package intensity

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"sort"

	"example.com/xpscal/calc/montecarlo"
)

// Transmission says whether areas are divided by the analyser's transmission.
type Transmission string

// The choices. Some makers' sensitivity factors include the transmission and
// others do not, so it is never guessed.
const (
	Unstated Transmission = ""
	FromFile Transmission = "file"
	None     Transmission = "none"
)

// ReferenceEnergy is the kinetic energy, in eV, at which the escape depth counts as 1.
const ReferenceEnergy = 1000.0

const largestExponent = 2.0

// What a choice may need and a spectrum may lack.
var (
	ErrNoTransmission = errors.New("its spectrum holds no transmission")
	ErrNoPhotonEnergy = errors.New("its spectrum has no photon energy, which the escape depth needs")
)

// Choice is what the sensitivity factors leave out. The zero value corrects nothing.
type Choice struct {
	Transmission Transmission
	// Exponent is n in escape depth = (kinetic energy / ReferenceEnergy)ⁿ.
	Exponent float64
}

// Check finds what is wrong with a choice, apart from any spectrum.
func (c Choice) Check() error {
	if !slices.Contains([]Transmission{Unstated, FromFile, None}, c.Transmission) {
		return fmt.Errorf("there is no transmission %q: choose %s or %s", c.Transmission, FromFile, None)
	}
	if !(math.Abs(c.Exponent) <= largestExponent) {
		return fmt.Errorf("an energy exponent of %g is not possible: 0.5 to 0.8 is usual", c.Exponent)
	}
	return nil
}

// Divisor is what the choice divides a peak's area by, besides its sensitivity factor.
func (c Choice) Divisor(at Conditions) (float64, error) {
	divisor := 1.0
	if c.Transmission == FromFile {
		if at.Transmission == nil {
			return 0, ErrNoTransmission
		}
		divisor = *at.Transmission
	}
	switch {
	case c.Exponent == 0:
		return divisor, nil
	case at.KineticEnergy == nil:
		return 0, ErrNoPhotonEnergy
	case *at.KineticEnergy <= 0:
		return 0, errors.New("its binding energy is above the photon energy, so one of them is wrong")
	}
	return divisor * math.Pow(*at.KineticEnergy/ReferenceEnergy, c.Exponent), nil
}

// Response is what a spectrum says about the instrument. Either part may be missing.
type Response struct {
	// Transmission has one value for each channel, in the order of the spectrum.
	Transmission []float64
	PhotonEnergy float64
}

// Conditions are the response at one peak. A nil figure is not known.
type Conditions struct {
	Transmission  *float64 `json:"transmission"`
	KineticEnergy *float64 `json:"kinetic_energy"`
}

// At reads the response at a binding energy. The axis is the spectrum's, and may run either way.
func (r Response) At(axis []float64, be float64) Conditions {
	var at Conditions
	if r.PhotonEnergy > 0 {
		at.KineticEnergy = new(r.PhotonEnergy - be)
	}
	unusable := func(value float64) bool { return !(value > 1e-30 && value < 1e30) }
	if len(axis) < 2 || len(r.Transmission) != len(axis) || slices.ContainsFunc(r.Transmission, unusable) {
		return at
	}
	direction := axis[len(axis)-1] - axis[0]
	next := sort.Search(len(axis), func(i int) bool { return (axis[i]-be)*direction >= 0 })
	next = min(max(next, 1), len(axis)-1)
	along := min(max((be-axis[next-1])/(axis[next]-axis[next-1]), 0), 1)
	at.Transmission = new((1-along)*r.Transmission[next-1] + along*r.Transmission[next])
	return at
}

// Applied says how the areas of a result were corrected.
type Applied struct {
	// Transmission is FromFile or None.
	Transmission Transmission `json:"transmission"`
	Exponent     float64      `json:"energy_exponent"`
	// Undecided is true when no choice was made, though the transmission differs
	// between the peaks. WithTransmission then holds the per cents, sums and
	// ratios that FromFile would give, under the same names.
	Undecided        bool                   `json:"undecided"`
	WithTransmission []*montecarlo.Quantity `json:"with_transmission"`
	Peaks            []Peak                 `json:"peaks"`
}

// Peak is the correction of one area.
type Peak struct {
	Name string `json:"name"`
	Conditions
	// Divisor is what the area was divided by, besides its sensitivity factor and dwell time.
	Divisor float64 `json:"divisor"`
}
