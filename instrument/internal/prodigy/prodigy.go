// Package prodigy drives a SPECS analyser through the Remote In protocol of
// SpecsLab Prodigy (the vendor's manual, version 1.22).
//
// The manual does not say whether data are counts or rates, so that is a
// setting. It does not mention the work function either: Prodigy's exports refer
// kinetic energy to the Fermi level, so the driver takes BE = hν − KE.
package prodigy

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"strings"
	"time"

	"example.com/xpscal/instrument"
	"example.com/xpscal/instrument/internal/wire"
)

const (
	// partingTime is the wait for each reply when stopping. A server that takes
	// longer is hung up on, which also puts its devices in their safe state.
	partingTime = 800 * time.Millisecond
	// safeStateTime is just over the minute after which Prodigy itself gives up.
	safeStateTime = 65 * time.Second
)

// Prodigy is a connection to the server.
type Prodigy struct {
	// LensModes and ScanRanges are the server's lists, empty when it has none.
	LensModes, ScanRanges []string

	client
	config       Config
	server       string
	major, minor int
	// started is true once a scan of ours may have raised a voltage.
	started, closed bool
}

// Open connects, and settles the lens mode and the scan range.
func Open(ctx context.Context, config Config, setup instrument.Settings) (*Prodigy, error) {
	if err := config.adopt(setup); err != nil {
		return nil, err
	}
	conn, err := wire.Open(ctx, wire.Endpoint{Address: config.address})
	if errors.Is(err, instrument.ErrBusy) {
		return nil, err
	} else if err != nil {
		return nil, wire.Cause(ctx, fmt.Errorf("%w. In Prodigy, open Remote Control and allow remote connections", err))
	}
	a := &Prodigy{client: client{conn: conn, timeout: config.timeout}, config: config}
	if err := a.greet(ctx); err != nil {
		conn.Close()
		return nil, err
	}
	if err := a.chooseOptics(ctx); err != nil {
		return nil, errors.Join(err, a.Close())
	}
	return a, nil
}

func (a *Prodigy) greet(ctx context.Context) error {
	// The server may take a moment to notice that its last client has gone.
	hello, err := a.insist(ctx, "Connect", partingTime/2, codeOtherClient)
	if err != nil {
		return err
	}
	// A version that cannot be read stays 0.0, and no newer feature is used.
	_, _ = fmt.Sscanf(hello.text("ProtocolVersion"), "%d.%d", &a.major, &a.minor)
	named, err := a.optional(ctx, "GetAnalyzerVisibleName")
	a.server = cmp.Or(hello.text("ServerName"), "Prodigy")
	if name := named.text("AnalyzerVisibleName"); name != "" {
		a.server = name + ", " + a.server
	}
	return err
}

func (a *Prodigy) chooseOptics(ctx context.Context) error {
	lenses, err := a.optional(ctx, `GetSpectrumParameterInfo ParameterName:"LensMode"`)
	if err != nil {
		return err
	}
	ranges, err := a.optional(ctx, `GetSpectrumParameterInfo ParameterName:"ScanRange"`)
	if err != nil {
		return err
	}
	a.LensModes, a.ScanRanges = lenses["Values"], ranges["Values"]
	c := &a.config
	if c.lens, err = pick("lens mode", cmp.Or(c.lens, usualLens(a.LensModes)), a.LensModes); err != nil {
		return err
	}
	c.scanRange, err = pick("scan range", cmp.Or(c.scanRange, usualRange(a.ScanRanges, c.hv)), a.ScanRanges)
	return err
}

// Optics are the lens mode and the scan range in use.
func (a *Prodigy) Optics() (lens, scanRange string) { return a.config.lens, a.config.scanRange }

// Info implements instrument.Instrument.
func (a *Prodigy) Info() instrument.Info {
	c := a.config
	return instrument.Info{
		Name: instrument.Printable(fmt.Sprintf("%s (%s, %s, %s, hν %g eV)", a.server, c.lens, c.scanRange, mode(c.pass, c.ratio), c.hv)),
		// Other people's simulators say so in their names too.
		Simulated: strings.Contains(strings.ToLower(a.server), "simulator"),
	}
}

// Close implements instrument.Instrument. Without a scan of its own to end it
// only disconnects, so that a test of the connection aborts nobody's work.
func (a *Prodigy) Close() error {
	if a.closed {
		return nil
	}
	a.closed = true
	defer a.conn.Close()
	var unsafe error
	if a.started {
		if !a.abort() {
			return nil
		}
		_, err := a.callWithin(context.Background(), "SetSafeState", safeStateTime)
		if err != nil && !refused(err, codeUnknownCommand) {
			unsafe = fmt.Errorf("the analyser may not be in its safe state, so check it in Prodigy: %w", err)
		}
	}
	// Closing the socket has the same effect, should this fail.
	_, _ = a.callWithin(context.Background(), "Disconnect", partingTime)
	return unsafe
}

// abort stops any sweep, and reports whether the server still answers.
func (a *Prodigy) abort() bool {
	_, err := a.callWithin(context.Background(), "Abort", partingTime)
	return err == nil || refused(err)
}
