// Package connect opens an instrument from its spec, one string that says where
// spectra come from and with which settings:
//
//	sim[:key=value,…]
//	prodigy:HOST[:PORT][,key=value…]
//	rig:PROFILE.toml[,key=value…]
//	folder:DIR[,key=value…]
//	manual
package connect

import (
	"context"
	"errors"
	"fmt"
	"strings"
	"time"

	"example.com/xpscal/instrument"
	"example.com/xpscal/instrument/internal/folder"
	"example.com/xpscal/instrument/internal/prodigy"
	"example.com/xpscal/instrument/internal/rig"
	"example.com/xpscal/instrument/internal/spec"
	"example.com/xpscal/instrument/sim"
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

type opener func(context.Context, Options) (instrument.Instrument, error)

// Open connects to an instrument, and keeps every other copy of xpscal from it
// until it is closed. ctx bounds only the opening. If the instrument is in use,
// the error wraps instrument.ErrBusy.
func Open(ctx context.Context, text string, options Options) (instrument.Instrument, error) {
	open, err := parse(text)
	if err != nil {
		return nil, err
	}
	opened, err := open(ctx, options)
	if err != nil {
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
	kind, _, _ := strings.Cut(strings.TrimSpace(text), ":")
	return strings.EqualFold(kind, "sim")
}

func parse(text string) (open opener, err error) {
	if Simulated(text) {
		_, keys, _ := strings.Cut(strings.TrimSpace(text), ":")
		config, err := sim.ParseConfig(keys)
		return func(_ context.Context, o Options) (instrument.Instrument, error) {
			return sim.New(config, sim.Options{Settings: o.Settings, Now: o.Now, Epoch: o.Epoch, Salt: o.Salt}), nil
		}, err
	}
	s, err := spec.Parse(text)
	if err == nil {
		s.Target = expandHome(s.Target)
		open, err = driver(s)
	}
	if err != nil {
		return nil, fmt.Errorf("instrument %s: %w", instrument.Printable(`"`+text+`"`), err)
	}
	return open, nil
}

func driver(s spec.Spec) (opener, error) {
	switch {
	case s.Kind == "prodigy":
		config, err := prodigy.ParseConfig(s)
		return func(ctx context.Context, o Options) (instrument.Instrument, error) {
			return prodigy.Open(ctx, config, o.Settings)
		}, err
	case s.Kind == "rig":
		return func(ctx context.Context, o Options) (instrument.Instrument, error) {
			return rig.Open(ctx, s, o.Settings)
		}, rig.Check(s)
	case s.Kind == "folder":
		config, err := folder.ParseConfig(s)
		return func(ctx context.Context, o Options) (instrument.Instrument, error) {
			return folder.Open(ctx, config, o.Settings, o.Since, o.Seen)
		}, err
	case s.String() == Manual:
		return func(context.Context, Options) (instrument.Instrument, error) {
			return nil, errors.New("manual has nothing to connect to: name a prodigy:, rig:, folder: or sim instrument")
		}, nil
	}
	return nil, errors.New("use prodigy:HOST, rig:PROFILE.toml, folder:DIR, sim or manual")
}
