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
	// LeastDwell is the shortest time for a channel that the hardware takes, in
	// seconds, or 0 when no limit is known. It can rise after a scan, when the
	// driver has learnt of one. A driver that is asked for less counts for longer,
	// and says how long in Spectrum.Dwell.
	LeastDwell float64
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

// Retuner is an instrument whose analyser can be given another pass energy or
// retard ratio while it stays connected, and so with the X-rays left on.
type Retuner interface {
	// Retune applies to the scans that follow, and shows in Info. The settings
	// name the source that the instrument was opened with, and a pass energy or a
	// retard ratio. After an error the earlier settings still hold. It must not
	// be called during Acquire.
	Retune(Settings) error
}

// Holder is an instrument that goes to its safe state after each scan, which may
// switch the X-rays off, but can put that off while one sample is scanned again and again.
type Holder interface {
	// Hold keeps the voltages up after each scan that follows, until Rest.
	Hold()
	// Rest enters the safe state that Hold has put off. After an error the caller
	// closes the instrument.
	Rest() error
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

// ErrCannotRetune means that this instrument's pass energy or retard ratio
// cannot be set by xpscal, although its driver is a Retuner.
var ErrCannotRetune = errors.New("xpscal cannot set this analyser's pass energy or retard ratio")

// ErrNotSafe is wrapped by an error from Close when the hardware did not confirm
// its safe state.
var ErrNotSafe = errors.New("the safe state was not confirmed")
