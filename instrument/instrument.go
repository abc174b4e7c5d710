// Package instrument defines where spectra come from: one small interface that
// the simulator and every driver implement. Package connect opens one from a
// spec string.
package instrument

import (
	"context"
	"errors"

	"example.com/xpscal/calc"
)

// Purpose says why a scan is taken.
type Purpose string

// A calibration takes three kinds of scan.
const (
	Survey  Purpose = "survey"  // the whole range, to judge cleanliness
	Search  Purpose = "search"  // a quick look that finds and sizes a peak
	Measure Purpose = "measure" // a scan whose peak position counts
)

// Scan asks for one sweep.
type Scan struct {
	calc.Window
	Purpose Purpose `json:"purpose"`
	// Line is the line sought. In a survey it is the foil's main line.
	Line calc.Line `json:"line"`
	// Placement goes up each time that the operator positions a foil afresh.
	// Only a simulator has a use for it.
	Placement int `json:"placement,omitempty"`
}

// Progress is news of a sweep under way: a channel just counted, or a remark.
type Progress struct {
	BE, Signal float64
	// Remark, when not empty, is a message for the operator and no channel.
	Remark string
}

// Settings are the parts of a setup that a driver needs.
type Settings struct {
	Source      calc.Source
	PassEnergy  float64 // 0 when not known, or in retard mode
	RetardRatio float64 // 0 in pass-energy mode
}

// Info describes an open instrument.
type Info struct {
	// Name is printable text for the screen and the log, with the settings
	// that the driver chose.
	Name string
	// Simulated is true when no real spectrometer is behind it.
	Simulated bool
	// OperatorScans is true when the operator runs each scan in other
	// software. No search scans are asked for, and a window is only advice.
	OperatorScans bool
	// FinestStep is the energy step of the hardware, or 0 when it sets no limit.
	FinestStep float64
}

// Instrument takes spectra, one at a time.
type Instrument interface {
	Info() Info
	// Acquire runs one sweep and returns it whole, or returns an error and no
	// spectrum. It calls report from the calling goroutine; report must not
	// block. Cancelling ctx stops the sweep and returns ctx's error. After any
	// other error the caller closes the instrument and opens it again.
	Acquire(ctx context.Context, scan Scan, report func(Progress)) (Spectrum, error)
	// Close leaves the hardware safe and releases it. It may be called twice,
	// but not during Acquire.
	Close() error
}

// Practice is what a simulator offers in place of the knobs of a real
// instrument.
type Practice interface {
	// RaiseWorkFunction adds change to the work-function setting, which moves
	// every peak down in binding energy by that much.
	RaiseWorkFunction(change float64)
	// Sputter cleans a foil.
	Sputter(metal calc.Metal)
}

// ErrBusy means that another program is driving the instrument.
var ErrBusy = errors.New("the instrument is in use by another program")
