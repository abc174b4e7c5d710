// Package connect opens an instrument from its spec, one string that says where
// spectra come from and with which settings:
//
//	sim[:key=value,…]
//	prodigy:HOST[:PORT][,key=value…]
//	peak:HOST[:PORT],work-function=EV[,key=value…]
//	rig:PROFILE.toml[,key=value…]
//	folder:DIR[,key=value…]
//	manual
package connect

import (
	"context"
	"errors"
	"fmt"
	"time"

	"example.com/xpscal/instrument"
	"example.com/xpscal/instrument/internal/remote"
)

// Manual is the spec for spectra and positions that the operator supplies. It
// passes Check, but there is nothing to Open.
const Manual = "manual"

// Options are what an instrument takes from the session that opens it.
type Options struct {
	instrument.Settings

	// Now, Epoch and Salt are those of sim.Options.
	Now   func() time.Time
	Epoch time.Time
	Salt  uint64

	// Seen holds the Fingerprint of each spectrum that a folder must not give again.
	Seen []string
	// Since is when the session began: a folder gives no older file. Zero is now.
	Since time.Time
}

// Open connects to an instrument, and keeps every other copy of xpscal from it
// until it is closed. ctx bounds only the opening. If the instrument is in use,
// the error wraps instrument.ErrBusy.
func Open(ctx context.Context, text string, options Options) (instrument.Instrument, error) {
	open, err := parse(text)
	if err != nil {
		return nil, err
	}
	opened, err := open(ctx, options)
	if errors.Is(err, errNothingToOpen) {
		return nil, fmt.Errorf("%w: use %s", err, Usage())
	} else if err != nil {
		return nil, err // opened may hold a nil pointer
	}
	return opened, nil
}

// Check checks how a spec is written. It touches no file and no device.
func Check(text string) error {
	_, err := parse(text)
	return err
}

// Simulated reports whether a spec names the built-in simulator. A simulator
// behind a driver shows only once it is open, in Info.Simulated.
func Simulated(text string) bool {
	driver, _ := driverOf(text)
	return driver.Kind == simulator
}

// HoldsWorkFunction reports whether xpscal applies the work function itself,
// from the spec or from a rig's profile.
func HoldsWorkFunction(text string) bool {
	driver, _ := driverOf(text)
	s, _ := Split(text)
	return driver.Live && (driver.hasPath() || s.Keys[remote.KeyWorkFunction] != "")
}

func parse(text string) (opener, error) {
	driver, ok := driverOf(text)
	if !ok {
		return nil, blame(text, fmt.Errorf("use %s, or %s", Usage(), Manual))
	}
	return driver.parse(text)
}

func blame(text string, err error) error {
	return fmt.Errorf("instrument %s: %w", instrument.Printable(`"`+text+`"`), err)
}
