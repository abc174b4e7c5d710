// Package prodigy drives a SPECS analyser through the Remote In protocol of
// SpecsLab Prodigy (the vendor's manual, version 1.22).
//
// The manual does not say whether data are counts or rates, so that is found
// out. It does not mention the work function either: Prodigy's exports refer
// kinetic energy to the Fermi level, so unless the spec gives one, BE = hν − KE.
package prodigy

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"time"

	"example.com/xpscal/calc"
	"example.com/xpscal/instrument"
	"example.com/xpscal/instrument/internal/remote"
	"example.com/xpscal/instrument/internal/wire"
)

const (
	// handoverTime is how long the server may take to notice that its last client has gone.
	handoverTime = 400 * time.Millisecond
	// partingTime is the wait for the answer to Disconnect when nothing rests on it.
	partingTime = 2 * time.Second
	// safeStateTime is just over the minute after which Prodigy itself gives up.
	safeStateTime = 65 * time.Second
)

// Prodigy is a connection to the server.
type Prodigy struct {
	// LensModes and ScanRanges are the server's lists, empty when it has none.
	LensModes, ScanRanges []string

	client
	*remote.Meter
	config       Config
	source       calc.Source
	server       string
	major, minor int
	// started is true once a scan of ours may have raised a voltage.
	started bool
	// holding is true while the safe state after each scan is put off.
	holding bool
	// abortUnanswered is true while the last request was an Abort that got no answer.
	abortUnanswered bool
	closed          bool
}

// Open connects, and settles the lens mode, the scan range and the least dwell.
func Open(ctx context.Context, config Config, setup instrument.Settings) (*Prodigy, error) {
	if err := config.Adopt(setup); err != nil {
		return nil, err
	}
	config.Tuning = cmp.Or(config.Tuning, remote.Tuning{Pass: remote.UsualPass})
	conn, err := wire.Open(ctx, wire.Endpoint{Address: config.Address, Trace: wire.TraceOf(ctx)})
	if errors.Is(err, instrument.ErrBusy) {
		return nil, err
	} else if err != nil {
		return nil, wire.Cause(ctx, fmt.Errorf("%w. In Prodigy, open Remote Control and allow remote connections", err))
	}
	a := &Prodigy{client: client{conn: conn, timeout: config.Timeout}, config: config, source: setup.Source}
	if err := a.greet(ctx); err != nil {
		conn.Close()
		return nil, err
	}
	if err := a.chooseOptics(ctx); err != nil {
		return nil, errors.Join(err, a.Close())
	}
	if err := a.askLeastDwell(ctx); err != nil {
		return nil, errors.Join(err, a.Close())
	}
	a.Meter = remote.NewMeter(software, a.config.Config, a.sweep)
	return a, nil
}

func (a *Prodigy) greet(ctx context.Context) error {
	hello, err := a.insist(ctx, "Connect", handoverTime, codeOtherClient)
	if err != nil {
		return err
	}
	// A version that cannot be read stays 0.0, and no newer feature is used.
	_, _ = fmt.Sscanf(hello.text("ProtocolVersion"), "%d.%d", &a.major, &a.minor)
	named, err := a.optional(ctx, "GetAnalyzerVisibleName")
	a.server = cmp.Or(hello.text("ServerName"), software)
	if name := named.text("AnalyzerVisibleName"); name != "" {
		a.server = name + ", " + a.server
	}
	return err
}

func (a *Prodigy) parameter(ctx context.Context, name string) (reply, error) {
	return a.optional(ctx, "GetSpectrumParameterInfo ParameterName:"+quoted(name))
}

func (a *Prodigy) chooseOptics(ctx context.Context) error {
	lenses, err := a.parameter(ctx, "LensMode")
	if err != nil {
		return err
	}
	ranges, err := a.parameter(ctx, "ScanRange")
	if err != nil {
		return err
	}
	a.LensModes = lenses["Values"]
	a.ScanRanges = ranges["Values"]
	c := &a.config
	c.Lens, err = remote.Pick("lens mode", cmp.Or(c.Lens, remote.Usual(defaultLens, a.LensModes)), a.LensModes)
	if err != nil {
		return err
	}
	wanted := cmp.Or(c.scanRange, usualRange(a.ScanRanges, c.PhotonEnergy))
	c.scanRange, err = remote.Pick("scan range", wanted, a.ScanRanges)
	return err
}

// askLeastDwell reads the optional Min of the manual's section 2.28.
func (a *Prodigy) askLeastDwell(ctx context.Context) error {
	dwell, err := a.parameter(ctx, "DwellTime")
	if err != nil {
		return err
	}
	least, unstated := dwell.number("Min")
	if dwell.text("Unit") == "ms" {
		least /= 1000
	}
	// A larger limit is not in seconds. The true one then shows by refusals.
	const longestCredible = 1
	if unstated == nil && least <= longestCredible {
		a.config.LeastDwell = max(a.config.LeastDwell, least)
	}
	return nil
}

// Optics are the lens mode and the scan range in use.
func (a *Prodigy) Optics() (lens, scanRange string) { return a.config.Lens, a.config.scanRange }

// Server implements remote.Asker.
func (a *Prodigy) Server() string { return instrument.Printable(a.server) }

// Info implements instrument.Instrument.
func (a *Prodigy) Info() instrument.Info {
	c := a.config
	name := fmt.Sprintf("%s (%s, %s, %s, %s)", a.server, c.Lens, c.scanRange, c.Tuning, c.Describe())
	return instrument.Info{
		Name:       instrument.Printable(name),
		Simulated:  remote.IsSimulator(a.server),
		LeastDwell: a.Learnt().LeastDwell,
	}
}

// Retune implements instrument.Retuner. Each sweep's definition carries the
// setting, so Prodigy judges it then.
func (a *Prodigy) Retune(settings instrument.Settings) error {
	tuning, err := remote.Retuning(settings, a.source)
	if err == nil {
		a.config.Tuning = tuning
	}
	return err
}

// Hold implements instrument.Holder. A server before 1.9 cannot be asked for the
// safe state afterwards, so it goes on entering it after each scan.
func (a *Prodigy) Hold() { a.holding = a.config.safeEachScan && a.speaks(1, 9) }

// Rest implements instrument.Holder.
func (a *Prodigy) Rest() error {
	if !a.holding {
		return nil
	}
	a.holding = false
	if _, err := a.callWithin(context.Background(), "SetSafeState", safeStateTime); err != nil {
		return fmt.Errorf("%w, so check the analyser in Prodigy: %w", instrument.ErrNotSafe, err)
	}
	return nil
}

// speaks reports whether the server's protocol is at least of some version.
func (a *Prodigy) speaks(major, minor int) bool {
	return a.major > major || a.major == major && a.minor >= minor
}

// Close implements instrument.Instrument. Without a scan of its own to end it
// only disconnects, so that a test of the connection aborts nobody's work.
func (a *Prodigy) Close() error {
	if a.closed {
		return nil
	}
	a.closed = true
	defer a.conn.Close()
	if !a.started {
		// Closing the socket has the same effect, should this fail.
		_, _ = a.callWithin(context.Background(), "Disconnect", partingTime)
		return nil
	}
	if err := a.partSafely(); err != nil {
		return fmt.Errorf("%w, so check the analyser in Prodigy: %w", instrument.ErrNotSafe, err)
	}
	return nil
}

// partSafely asks for the safe state whatever became of Abort. Only a server
// that still answers is given its whole minute.
func (a *Prodigy) partSafely() error {
	if !a.abortUnanswered {
		a.abort()
	}
	limit := safeStateTime
	if a.abortUnanswered {
		limit = a.timeout
	}
	_, err := a.callWithin(context.Background(), "SetSafeState", limit)
	switch {
	case refused(err, codeUnknownCommand):
		// An older server goes to its safe state on Disconnect alone.
		_, err = a.callWithin(context.Background(), "Disconnect", safeStateTime)
	case err == nil || refused(err):
		_, _ = a.callWithin(context.Background(), "Disconnect", partingTime)
	}
	return err
}

// abort stops any sweep.
func (a *Prodigy) abort() {
	_, err := a.call(context.Background(), "Abort")
	a.abortUnanswered = err != nil && !refused(err)
}
