package calc

import (
	"errors"
	"fmt"
	"math"
)

// The extent of the procedure.
const (
	// Rounds is how often each line is measured in 8.7.
	Rounds = 7
	// HighestEnergy ends the range, from 0 eV, in which a calibration holds.
	HighestEnergy = 1040.0
	// SuggestedDelta is a first choice for the tolerance limit δ (7.6).
	SuggestedDelta = 0.1
	// LargestOffset is how far from its reference a line is believed to be
	// itself. It leaves room for a work function that was never set.
	LargestOffset = 6.0

	// GoldSplitting is how far Au 4f5/2 lies above Au 4f7/2.
	GoldSplitting = 3.67

	smallestDelta = 0.03
	// largestDelta is not the standard's. It catches a δ typed in meV.
	largestDelta = 10.0
)

// guard puts a value typed exactly on a limit on the side that the rule names.
const guard = 1e-9

func atMost(value, limit float64) bool { return value <= limit+guard }
func below(value, limit float64) bool  { return value < limit-guard }

// InRange reports whether a calibration holds at a binding energy.
func InRange(energy float64) bool { return atMost(0, energy) && atMost(energy, HighestEnergy) }

// CheckDelta refuses a tolerance limit outside the scope (clause 1).
func CheckDelta(delta float64) error {
	if !Finite(delta) || atMost(delta, smallestDelta) {
		return fmt.Errorf("δ = %g eV is out of scope: the standard needs a tolerance above %g eV (clause 1)",
			delta, smallestDelta)
	}
	if delta > largestDelta {
		return fmt.Errorf("δ = %g eV is no useful tolerance: give it in eV, up to %g", delta, largestDelta)
	}
	return nil
}

// CheckPassEnergy refuses a pass energy outside the scope. 0 is "not known".
func CheckPassEnergy(energy float64) error {
	if !(energy >= 0 && below(energy, 200)) {
		return fmt.Errorf("a pass energy of %g eV is out of scope: it must be positive and under 200 eV (clause 1)", energy)
	}
	return nil
}

// CheckRetardRatio refuses a retard ratio outside the scope. 0 is "not known".
func CheckRetardRatio(ratio float64) error {
	if ratio != 0 && !(Finite(ratio) && atMost(10, ratio)) {
		return fmt.Errorf("a retard ratio of %g is out of scope: it must be at least 10 (clause 1)", ratio)
	}
	return nil
}

// CheckResolution refuses an energy resolution outside the scope. 0 is "not known".
func CheckResolution(resolution float64) error {
	if !(resolution >= 0 && atMost(resolution, 1.5)) {
		return fmt.Errorf("a resolution of %g eV is out of scope: it must be positive and no worse than 1.5 eV (clause 1)",
			resolution)
	}
	return nil
}

// CheckEmissionAngle refuses an angle, in degrees from the surface normal, at
// which the reference energies do not hold (8.7.4).
func CheckEmissionAngle(angle float64) error {
	if !(angle >= 0 && atMost(angle, 56)) {
		return fmt.Errorf("an emission angle of %g° is out of scope: the reference energies hold from 0° to 56° (8.7.4)",
			angle)
	}
	return nil
}

// ErrContradiction means that two positions cannot both be right.
var ErrContradiction = errors.New("the measurements contradict each other")

// CheckRepeats refuses repeats so far apart that no correction brings both within ±δ.
func CheckRepeats(apart, delta float64) error {
	if !atMost(math.Abs(apart), 2*delta) {
		return fmt.Errorf("%w: two repeats of a line are %.3f eV apart, which is over 2 δ", ErrContradiction, math.Abs(apart))
	}
	return nil
}

// CheckPair refuses a gold position that is Au 4f5/2. Alone it could be Au 4f7/2
// on a scale with an offset, but then copper would be off by as much.
func CheckPair(source Source, gold, copper float64) error {
	if offsets := source.Offsets(gold, copper); math.Abs(offsets.Gold-offsets.Copper-GoldSplitting) < 0.5 {
		return fmt.Errorf("%w: with Cu 2p3/2 at %.2f eV, the gold peak at %.2f eV must be Au 4f5/2; "+
			"measure Au 4f7/2, which lies %g eV lower", ErrContradiction, copper, gold, GoldSplitting)
	}
	return nil
}

// CheckPosition refuses a typed position that cannot be the line named.
func CheckPosition(source Source, line Line, position float64) error {
	if !Finite(position) {
		return errors.New("the position is not a number")
	}
	if offset := position - source.Expected(line); offset > LargestOffset || offset < -LargestOffset {
		return fmt.Errorf("%g eV cannot be %s, which lies near %.2f eV binding energy with %s",
			position, line.Name(), source.Expected(line), source.Name())
	}
	return nil
}
