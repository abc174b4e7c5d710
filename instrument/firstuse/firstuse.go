// Package firstuse tests a connection to a live instrument, with the gold foil in
// place. It finds out what the protocols leave open, and what a driver that has
// met only doubles may have got wrong. It logs nothing.
package firstuse

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"example.com/xpscal/instrument"
	"example.com/xpscal/instrument/connect"
	"example.com/xpscal/instrument/internal/remote"
	"example.com/xpscal/instrument/internal/wire"
)

// Topic is what a check is about.
type Topic string

// The topics, in the order of a Result.
const (
	LeastDwell  Topic = "least_dwell"
	Signal      Topic = "signal"
	Direction   Topic = "direction"
	EnergyScale Topic = "energy_scale"
	SafeState   Topic = "safe_state"
)

var topics = []Topic{LeastDwell, Signal, Direction, EnergyScale, SafeState}

// Outcome is how a check ended.
type Outcome string

// The outcomes.
const (
	Passed Outcome = "passed"
	// Corrected means that the connection was wrong, and Result.Spec puts it right.
	Corrected  Outcome = "corrected"
	Failed     Outcome = "failed"
	NotChecked Outcome = "not_checked"
)

// Check is one finding, in sentences for the operator.
type Check struct {
	Topic   Topic   `json:"topic"`
	Outcome Outcome `json:"outcome"`
	Text    string  `json:"text"`
}

// Request says what to test.
type Request struct {
	Spec     string
	Settings instrument.Settings
	// Export holds the regions of a file in which the maker's own software has
	// recorded Au 4f7/2, or nothing.
	Export []instrument.Spectrum
	// Say, when not nil, hears what the test is doing. It must not block.
	Say func(string)
}

// Result is what the test found.
type Result struct {
	Instrument string `json:"instrument"`
	Simulated  bool   `json:"simulated"`
	// Spec is the connection with what was learnt.
	Spec   string  `json:"spec"`
	Checks []Check `json:"checks"`
	// BE is the position of Au 4f7/2 as it was scanned, and ExportBE that in the export.
	BE       *float64 `json:"be"`
	ExportBE *float64 `json:"export_be"`

	// Doublet is the scan of Au 4f, if it was taken.
	Doublet instrument.Spectrum `json:"-"`
	// Trace is all that passed between xpscal and the instrument, as text.
	Trace string `json:"-"`
}

// Has reports whether any check ended so.
func (r Result) Has(outcome Outcome) bool {
	return slices.ContainsFunc(r.Checks, func(check Check) bool { return check.Outcome == outcome })
}

// WasRun reports whether a connection already holds what the test learns.
func WasRun(spec connect.Spec) bool { return spec.Keys[remote.KeySignal] != "" }

// test is one run.
type test struct {
	Request
	result Result
	from   instrument.Instrument
	trace  *wire.Trace
	// spec is the connection as it is being corrected.
	spec   connect.Spec
	export *exported
}

// Run opens the instrument, tests it, and leaves it safe. When a fault or ctx
// ends the test early, the Result still holds the trace and what was found.
func Run(ctx context.Context, request Request) (Result, error) {
	t := &test{Request: request, trace: wire.NewTrace()}
	t.result.Spec = request.Spec
	for _, topic := range topics {
		t.result.Checks = append(t.result.Checks,
			Check{Topic: topic, Outcome: NotChecked, Text: "The test did not get this far."})
	}
	t.trace.Note("first-use test of " + instrument.Printable(request.Spec))
	err := t.run(wire.WithTrace(ctx, t.trace))
	if err != nil {
		t.trace.Note("stopped: " + instrument.Printable(err.Error()))
	}
	t.result.Trace = t.trace.String()
	return t.result, err
}

func (t *test) run(ctx context.Context) error {
	if err := t.readExport(); err != nil {
		return err
	}
	if err := t.open(ctx); err != nil {
		return err
	}
	err := t.scan(ctx)
	t.say("going to the safe state")
	unsafe := t.from.Close()
	if unsafe != nil {
		t.find(SafeState, Failed, "On disconnecting, %v.", unsafe)
	} else {
		t.find(SafeState, Passed, "The instrument took the closing commands. "+
			"Look at it, to see whether they switch off the X-rays and the detector.")
	}
	if err != nil {
		return errors.Join(err, unsafe)
	}
	return nil
}

// open leaves out the keys that the test is to find, since they may be wrong.
func (t *test) open(ctx context.Context) (err error) {
	if err := connect.Check(t.Spec); err != nil {
		return err
	}
	text := t.Spec
	if !connect.Simulated(text) {
		t.spec, _ = connect.Split(t.Spec) // Check has read it
		bare, _ := connect.Split(t.Spec)
		// To a rig they could be the names of ports.
		if bare.Kind != "rig" {
			delete(bare.Keys, remote.KeySignal)
			delete(bare.Keys, remote.KeyLeastDwell)
		}
		text = bare.String()
	}
	if t.from, err = connect.Open(ctx, text, connect.Options{Settings: t.Settings}); err != nil {
		return err
	}
	info := t.from.Info()
	if info.OperatorScans {
		notLive := errors.New("the first-use test is for an instrument whose scans xpscal runs itself")
		return errors.Join(notLive, t.from.Close())
	}
	t.result.Instrument = info.Name
	t.result.Simulated = info.Simulated
	t.trace.Note("connected to " + info.Name)
	return nil
}

func (t *test) scan(ctx context.Context) error {
	if err := t.findLeastDwell(ctx); err != nil {
		return err
	}
	gold, err := t.findDoublet(ctx)
	if err != nil || gold == nil {
		return err
	}
	if err := t.checkSignal(ctx, *gold); err != nil || gold.isMirrored {
		return err
	}
	return t.checkScale(ctx, *gold)
}

func (t *test) say(doing string) {
	t.trace.Note(doing)
	if t.Say != nil {
		t.Say(doing)
	}
}

func (t *test) find(topic Topic, outcome Outcome, format string, args ...any) {
	text := instrument.Printable(fmt.Sprintf(format, args...))
	t.result.Checks[slices.Index(topics, topic)] = Check{Topic: topic, Outcome: outcome, Text: text}
	t.trace.Note(fmt.Sprintf("%s %s: %s", topic, outcome, text))
}

// learn sets a key of the connection.
func (t *test) learn(key, value string) {
	t.spec.Keys[key] = value
	t.result.Spec = t.spec.String()
}
