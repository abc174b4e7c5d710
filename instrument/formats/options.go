package formats

import (
	"fmt"
	"slices"
	"strings"

	"example.com/xpscal/instrument"
	"example.com/xpscal/instrument/internal/content"
	"example.com/xpscal/instrument/table"
)

// Axis is the kind of energy in a file.
type Axis string

// The kinds of energy.
const (
	Binding Axis = "binding"
	Kinetic Axis = "kinetic"
	// NegativeBinding is an answer only: it turns the sign of binding energies that lie below zero.
	NegativeBinding Axis = "negative-binding"
)

// The names of the command-line flags that set Options.
const (
	FlagAxis         = "axis"
	FlagPhotonEnergy = "photon-energy"
	FlagSignal       = "signal"
	FlagDwell        = "seconds-per-channel"
)

// Options answers what a file leaves open; what a file states wins, save a
// photon energy that may be false. The zero value reads every file that is
// not ambiguous.
type Options struct {
	Axis Axis
	// PhotonEnergy is hν in eV.
	PhotonEnergy float64
	// Signal says whether the values are counts or counts per second.
	Signal instrument.Unit
	// Dwell is the time per channel in seconds, summed over sweeps. It turns a
	// rate into counts.
	Dwell float64
	// FallbackPhotonEnergy is for callers who know the source. It is used, with
	// a warning, only for a kinetic axis in plain columns that give no hν.
	FallbackPhotonEnergy float64
	Table                table.Options
}

// Set applies the value of a flag, or the answer to a table.Ambiguity.
func (o *Options) Set(flag, value string) (err error) {
	changed, word := *o, strings.ToLower(strings.TrimSpace(value))
	switch flag {
	case FlagAxis:
		changed.Axis = Axis(word)
		if short, ok := map[string]Axis{"be": Binding, "ke": Kinetic}[word]; ok {
			changed.Axis = short
		}
	case FlagSignal:
		changed.Signal = instrument.Unit(word)
	case FlagPhotonEnergy:
		changed.PhotonEnergy, err = positive(strings.TrimSuffix(word, "ev"))
	case FlagDwell:
		changed.Dwell, err = positive(strings.TrimSuffix(word, "s"))
	default:
		err = changed.Table.Set(flag, value)
	}
	if err != nil {
		return err
	}
	if err := changed.check(); err != nil {
		return err
	}
	*o = changed
	return nil
}

func positive(text string) (float64, error) {
	if value, ok := number(strings.TrimSpace(text)); ok && value > 0 {
		return value, nil
	}
	return 0, fmt.Errorf("%s is not a number above zero", content.Quote(text))
}

func (o *Options) check() error {
	switch {
	case !slices.Contains([]Axis{"", Binding, Kinetic, NegativeBinding}, o.Axis):
		return fmt.Errorf("unknown axis %s: use binding or kinetic, or negative-binding to turn the sign", content.Quote(string(o.Axis)))
	case !slices.Contains([]instrument.Unit{"", instrument.Counts, instrument.Rate, instrument.Arbitrary}, o.Signal):
		return fmt.Errorf("unknown signal %s: use counts, cps or arbitrary", content.Quote(string(o.Signal)))
	}
	for _, value := range []float64{o.PhotonEnergy, o.Dwell, o.FallbackPhotonEnergy} {
		if value != setting(value) {
			return fmt.Errorf("%g cannot be a photon energy or a time per channel", value)
		}
	}
	return nil
}
