// Package scienta drives a Scienta Omicron analyser through the JSON-RPC
// interface of PEAK. The maker's manual is not public: the calls are those of
// the Paul Scherrer Institute's EPICS driver, which ran against PEAK 1.3.0.
//
// PEAK scans in kinetic energy, and BE = hν − φ − KE.
package scienta

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"net"
	"net/url"
	"strings"

	"example.com/xpscal/calc"
	"example.com/xpscal/instrument"
	"example.com/xpscal/instrument/internal/claim"
	"example.com/xpscal/instrument/internal/remote"
	"example.com/xpscal/instrument/internal/wire"
)

// The analyser's states. Any other, such as Acquiring, is a sweep under way.
const (
	stateReady     = "Ready" // the servers have not been activated
	stateActive    = "Active"
	stateMeasuring = "Measuring" // before a sweep and after it
	stateError     = "Error"
)

// Analyser is a connection to PEAK.
type Analyser struct {
	*remote.Meter
	offer
	config Config
	source calc.Source

	client   *client
	analyser server
	claim    *claim.Claim
	release  string
	// isOld is true before PEAK 1.3, when a measurement needed the names of logs.
	isOld     bool
	simulated bool

	// owed is what must still be undone of the latest sweep.
	owed debts
	// started is true once a scan of ours may have raised a voltage.
	started bool
	closed  bool
}

// Open connects, and settles the lens mode, the pass energy and the detector's mode.
func Open(ctx context.Context, config Config, setup instrument.Settings) (*Analyser, error) {
	if err := config.Adopt(setup); err != nil {
		return nil, err
	}
	if config.Ratio > 0 {
		return nil, errNoRatio
	}
	host, port, _ := net.SplitHostPort(config.Address)
	held, err := claim.Socket(ctx, host, port)
	if err != nil {
		return nil, wire.Cause(ctx, err)
	}
	a := &Analyser{
		config: config, source: setup.Source, claim: held,
		client: newClient(config.Address, config.Timeout, wire.TraceOf(ctx)),
	}
	for _, step := range []func(context.Context) error{a.greet, a.checkFree, a.readOffer, a.chooseSettings} {
		if err := step(ctx); err != nil {
			held.Release()
			return nil, wire.Cause(ctx, err)
		}
	}
	a.Meter = remote.NewMeter(software, a.config.Config, a.sweep)
	return a, nil
}

func (a *Analyser) manager() server { return server{client: a.client, api: a.client.onManager("/api")} }

func (a *Analyser) greet(ctx context.Context) error {
	var about struct {
		ServerInfo struct{ ReleaseVersion string }
	}
	err := optional(a.manager().query(ctx, &about, `{"ServerInfo":{"ReleaseVersion":{}}}`))
	if errors.Is(err, errUnreached) {
		return fmt.Errorf("%w. Start PEAK, and check the port: it is 8087 from PEAK 1.3, and 8080 before", err)
	} else if err != nil {
		return err
	}
	a.release = about.ServerInfo.ReleaseVersion
	var major, minor int
	if _, err := fmt.Sscanf(a.release, "PEAK-%d.%d", &major, &minor); err == nil {
		a.isOld = major < 1 || major == 1 && minor < 3
	}
	a.analyser, err = a.find(ctx, "Analyser")
	return err
}

// find reaches a server through the manager's proxy, which suits a forwarded
// port, or else on the port that the manager lists for it.
func (a *Analyser) find(ctx context.Context, name string) (server, error) {
	proxied := server{client: a.client, api: a.client.onManager("/proxy/" + name + "/api")}
	if err := optional(proxied.call(ctx, nil, "GetState")); !errors.As(err, new(statusError)) {
		return proxied, err
	}
	var listed struct {
		Servers collection[struct{ Name, Address string }]
	}
	if err := a.manager().query(ctx, &listed, `{"Servers":{"{}":{"Name":{},"Address":{}}}}`); err != nil {
		return server{}, err
	}
	for _, entry := range listed.Servers {
		if address, err := url.Parse(entry.Address); err == nil && entry.Name == name {
			path := strings.TrimSuffix(address.Path, "/") + "/api"
			return server{client: a.client, api: a.client.onPortOf(address, path)}, nil
		}
	}
	return server{}, fmt.Errorf("PEAK lists no server called %s: start it in PEAK", name)
}

func (a *Analyser) state(ctx context.Context) (state string, err error) {
	err = a.analyser.call(ctx, &state, "GetState")
	return state, err
}

// checkFree keeps xpscal out of somebody else's measurement.
func (a *Analyser) checkFree(ctx context.Context) error {
	state, err := a.state(ctx)
	switch {
	case err != nil || state == stateActive:
		return err
	case state == stateReady:
		return errors.New("PEAK's servers are not active: activate them in PEAK")
	case state == stateError:
		return errors.New("PEAK reports a fault: clear it in PEAK")
	}
	return fmt.Errorf("%w: PEAK is in the state %s. Let that measurement end, or stop it in PEAK",
		instrument.ErrBusy, wire.Quote(state))
}

// Server implements remote.Asker.
func (a *Analyser) Server() string {
	name := strings.TrimSpace(a.model+" "+a.serial) + ", " + cmp.Or(a.release, software)
	return instrument.Printable(strings.TrimPrefix(name, ", "))
}

// Info implements instrument.Instrument.
func (a *Analyser) Info() instrument.Info {
	c := a.config
	settings := fmt.Sprintf("%s, %s, %s mode, %s", c.Lens, c.Tuning, c.mode, c.Describe())
	if a.slit != "" {
		settings += ", slit " + a.slit
	}
	return instrument.Info{
		Name:       instrument.Printable(a.Server() + " (" + settings + ")"),
		Simulated:  a.simulated,
		LeastDwell: a.Learnt().LeastDwell,
	}
}

// Retune implements instrument.Retuner.
func (a *Analyser) Retune(settings instrument.Settings) error {
	tuning, err := remote.Retuning(settings, a.source)
	switch {
	case err != nil:
		return err
	case tuning.Ratio > 0:
		return errNoRatio
	}
	if err := a.checkPass(tuning.Pass); err != nil {
		return err
	}
	a.config.Tuning = tuning
	return nil
}

// Close implements instrument.Instrument. Without a scan of its own it sends
// nothing, so that a test of the connection disturbs nobody's work.
func (a *Analyser) Close() error {
	if a.closed {
		return nil
	}
	a.closed = true
	defer a.claim.Release()
	err := a.finish()
	if err == nil && a.started && a.config.zeroSupplies {
		err = a.zeroSupplies(context.Background())
	}
	if err != nil {
		return fmt.Errorf("%w, so check the analyser in PEAK, and stop any measurement there: %w",
			instrument.ErrNotSafe, err)
	}
	return nil
}

func (a *Analyser) zeroSupplies(ctx context.Context) error {
	// Somebody may have begun a measurement of their own since our last.
	if err := a.checkFree(ctx); err != nil {
		return err
	}
	electronics, err := a.find(ctx, "Electronics")
	if err != nil {
		return err
	}
	return electronics.command(ctx, nil, "ZeroAllSupplies")
}
