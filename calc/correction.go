package calc

import (
	"fmt"
	"math"
	"strconv"
	"strings"
)

// Strategy is a way to correct the scale (8.11.1).
type Strategy string

// The strategies.
const (
	Post         Strategy = "post"          // leave the instrument alone
	WorkFunction Strategy = "work-function" // exact at mid-scale
	Element      Strategy = "element"       // exact at one chosen energy
)

// Choice is a strategy with the energy that Element needs.
type Choice struct {
	Strategy Strategy `json:"strategy"`
	Element  float64  `json:"element,omitempty"`
}

// ParseChoice reads "post", "work-function" or "element:E".
func ParseChoice(text string) (Choice, error) {
	name, energy, hasEnergy := strings.Cut(strings.ToLower(strings.TrimSpace(text)), ":")
	choice := Choice{Strategy: Strategy(name)}
	if hasEnergy != (choice.Strategy == Element) {
		return choice, fmt.Errorf("unknown correction %q: use post, work-function or element:E, such as element:284.8", text)
	}
	if hasEnergy {
		var err error
		if choice.Element, err = strconv.ParseFloat(energy, 64); err != nil {
			return choice, fmt.Errorf("%q in %q is not a binding energy", energy, text)
		}
	}
	return choice, choice.Check()
}

// Check refuses an unknown strategy, or an energy where no calibration holds.
func (c Choice) Check() error {
	switch {
	case c.Strategy != Post && c.Strategy != WorkFunction && c.Strategy != Element:
		return fmt.Errorf("unknown correction %q: use post, work-function or element:E, such as element:284.8", c.Strategy)
	case !InRange(c.Element):
		return fmt.Errorf("the element's binding energy, %g eV, is outside 0 to %g eV", c.Element, HighestEnergy)
	}
	return nil
}

// Correction says what to change on the instrument, and what to add to each
// energy measured afterwards: Slope × E + Intercept. The zero value is none.
type Correction struct {
	Choice
	// WorkFunctionChange is the rise in φ, where BE = hν − KE − φ. Peaks move
	// down by this much.
	WorkFunctionChange float64 `json:"work_function_change"`
	Slope              float64 `json:"slope"`
	Intercept          float64 `json:"intercept"`
}

// Correct works out a strategy's correction.
func (a Assessment) Correct(source Source, choice Choice) Correction {
	correction := Correction{Choice: choice, Slope: a.A}
	switch e1, e4 := source.Ends(); choice.Strategy {
	case WorkFunction: // Eq. 16 and 17
		correction.WorkFunctionChange, correction.Intercept = a.Offsets.Mean(), -a.A*(e1+e4)/2
	case Element: // Eq. 19, and Eq. 18 with its sign turned to agree with Eq. 16
		correction.WorkFunctionChange, correction.Intercept = -(a.A*choice.Element + a.B), -a.A*choice.Element
	default: // Eq. 15
		correction.Intercept = a.B
	}
	return correction
}

// TouchesInstrument reports whether the work function has to be changed.
func (c Correction) TouchesInstrument() bool {
	return c.Strategy == WorkFunction || c.Strategy == Element
}

// At is what to add to a measured energy.
func (c Correction) At(energy float64) float64 { return c.Slope*energy + c.Intercept }

// Apply corrects a measured energy (Eq. 14).
func (c Correction) Apply(energy float64) float64 { return energy + c.At(energy) }

// AfterRaising is the correction that gives the same energies once the work
// function has been raised by change, so that every peak reads that much lower.
func (c Correction) AfterRaising(change float64) Correction {
	c.Intercept += (1 + c.Slope) * change
	return c
}

// Needless is the part of 0 to 1040 eV in which |correction| + U95 < δ, so that
// the correction need not be added (8.11.2). It makes no allowance for drift.
func (c Correction) Needless(u95, delta float64) (low, high float64, ok bool) {
	room := delta - u95
	if c.Slope == 0 {
		return 0, HighestEnergy, below(math.Abs(c.Intercept), room)
	}
	one, other := (-room-c.Intercept)/c.Slope, (room-c.Intercept)/c.Slope
	low, high = max(min(one, other), 0), min(max(one, other), HighestEnergy)
	return low, high, room > 0 && low < high
}

// Negligible is the part of 0 to 1040 eV in which the correction may be left out
// for a whole interval (8.11.2). No interval lets in more drift than 70 % of
// δ − U95 (Table 2).
func (c Correction) Negligible(u95, delta float64) (low, high float64, ok bool) {
	return c.Needless(u95+warningShare*(delta-u95), delta)
}

// Confirmation is what the first measurement after a correction shows (8.11.3).
type Confirmation string

// The findings.
const (
	Confirmed Confirmation = "confirmed"
	Reversed  Confirmation = "reversed"  // the error doubled: the sign was wrong
	Unchanged Confirmation = "unchanged" // the peaks did not move
	Astray    Confirmation = "astray"    // the scale is off for another reason
)

// Confirm compares the offsets from before a correction with the next
// assessment. A mistake is named only when it is larger than chance.
func (c Correction) Confirm(before Offsets, after Assessment) Confirmation {
	moved, change := after.Offsets.Mean()-before.Mean(), c.WorkFunctionChange
	// Peaks that should have fallen by change and did not, with 5 meV for rounding.
	chance := max(after.Ucl95(after.M), 0.005)
	if missed := math.Abs(moved + change); missed > chance {
		switch likeness := max(chance, math.Abs(change)/3); {
		case math.Abs(moved-change) < min(likeness, math.Abs(moved), missed):
			return Reversed
		case math.Abs(moved) < min(likeness, missed):
			return Unchanged
		}
	}
	if after.State != InCalibration && after.Drift.Largest() > after.U95 {
		return Astray
	}
	return Confirmed
}
