// Package rig drives a retrofitted spectrometer: a voltage source sets the
// analyser's energy and a pulse counter reads its detector. A TOML profile says
// what to send to each.
package rig

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"net"
	"strconv"
	"strings"
	"time"

	"example.com/xpscal/calc"
	"example.com/xpscal/instrument"
	"example.com/xpscal/instrument/internal/remote"
	"example.com/xpscal/instrument/internal/spec"
	"example.com/xpscal/instrument/internal/sweep"
	"example.com/xpscal/instrument/internal/wire"
)

// photonKey is the one key of a spec that is not a port's name.
const photonKey = "hv"

// Rig is an open rig.
type Rig struct {
	profile *Profile
	source  calc.Source
	hv      float64
	links   map[string]*link

	setting remote.Tuning
	// energy is the profile's, with the offset of the tuning in use.
	energy energy
	// unsent are the steps of a tuning that has not yet been set.
	unsent []*step
	closed bool
}

// Check checks what it can of a spec without reading the profile.
func Check(s spec.Spec) error {
	if !s.HasTarget() {
		return errors.New("give the rig's profile, as in rig:my-rig.toml")
	}
	keys := s.Read()
	keys.PhotonEnergy()
	for key := range s.Keys {
		keys.Text(key, "")
	}
	return keys.Err()
}

// Open reads the profile, connects its ports and runs its opening steps.
func Open(ctx context.Context, s spec.Spec, setup instrument.Settings) (*Rig, error) {
	profile, err := Load(s.Target)
	if err != nil {
		return nil, err
	}
	keys := s.Read()
	r := &Rig{
		profile: profile, source: setup.Source, energy: profile.Energy, links: map[string]*link{},
		hv: cmp.Or(keys.PhotonEnergy(), setup.Source.PhotonEnergy()),
	}
	for _, name := range profile.PortNames() {
		profile.Ports[name].Address = keys.Text(name, profile.Ports[name].Address)
	}
	if err := keys.Err(); err != nil {
		return nil, err
	}
	if err := r.choose(remote.Tuning{Pass: setup.PassEnergy, Ratio: setup.RetardRatio}); err != nil {
		return nil, err
	}
	if err := r.connect(ctx); err != nil {
		r.release()
		return nil, err
	}
	if err := r.run(ctx, profile.Steps.Open, &values{}); err != nil {
		return nil, errors.Join(err, r.Close())
	}
	return r, nil
}

// connect sends nothing, so a rig that another copy holds is not disturbed.
func (r *Rig) connect(ctx context.Context) error {
	owners := map[string]string{}
	for _, name := range r.profile.PortNames() {
		port := r.profile.Ports[name]
		if port.TCPPort > 0 && port.Address != "" && !wire.IsTCP(port.Address) && !strings.ContainsAny(port.Address, `/\`) {
			port.Address = net.JoinHostPort(strings.Trim(port.Address, "[]"), strconv.Itoa(port.TCPPort))
		}
		switch other, taken := owners[port.Address]; {
		case port.Address == "":
			return fmt.Errorf("port %s has no address: put one in %s, or add ,%s=ADDRESS to the instrument",
				name, r.profile.path, name)
		case taken:
			return fmt.Errorf("ports %s and %s have the same address, %s", other, name, port.Address)
		}
		owners[port.Address] = name
	}
	for _, name := range r.profile.PortNames() {
		link := &link{Port: r.profile.Ports[name], trace: wire.TraceOf(ctx)}
		if err := link.open(ctx); err != nil {
			return fmt.Errorf("port %s: %w", name, err)
		}
		r.links[name] = link
	}
	return nil
}

func (l *link) open(ctx context.Context) error {
	conn, err := wire.Open(ctx, wire.Endpoint{Address: l.Address, Baud: l.Baud, Framing: l.Framing, Trace: l.trace})
	if err == nil {
		l.conn, l.owed = conn, time.Time{}
	}
	return err
}

// Info implements instrument.Instrument.
func (r *Rig) Info() instrument.Info {
	settings := fmt.Sprintf("%g eV a unit, offset %g eV, hν %g eV", r.energy.PerUnit, r.energy.Offset, r.hv)
	if len(r.profile.Tunings) > 0 {
		settings += ", " + r.setting.String()
	}
	info := instrument.Info{
		Name:       instrument.Printable(r.profile.Name + " (" + settings + ")"),
		Simulated:  r.profile.Simulated,
		FinestStep: r.energy.finest(),
		LeastDwell: r.profile.Dwell.Shortest,
	}
	for _, link := range r.links {
		info.Simulated = info.Simulated || link.simulated
	}
	return info
}

// Acquire implements instrument.Instrument.
func (r *Rig) Acquire(
	ctx context.Context, scan instrument.Scan, report func(instrument.Progress),
) (instrument.Spectrum, error) {
	setpoints, v, err := r.prepare(ctx, scan)
	if err != nil {
		return instrument.Spectrum{}, err
	}
	// The true gate is known by now. Nothing counts for less than was asked.
	gates := int(max(math.Ceil(scan.Dwell/v.gate-slack), 1))
	spectrum := sweep.Blank(scan, r.Info(), r.hv)
	spectrum.Dwell = sweep.Tidy(float64(gates) * v.gate)
	spectrum.PassEnergy = r.setting.Pass
	spectrum.RetardRatio = r.setting.Ratio
	report = sweep.Reporter(report)
	e := r.energy
	settle := max(e.JumpSettle, e.Settle)
	for _, v.setpoint = range setpoints {
		counts, err := r.channel(ctx, v, settle, gates)
		if err != nil {
			return instrument.Spectrum{}, err
		}
		be := sweep.Tidy(r.hv - e.kinetic(v.setpoint))
		spectrum.BE, spectrum.Signal, settle = append(spectrum.BE, be), append(spectrum.Signal, counts), e.Settle
		report(instrument.Progress{BE: be, Signal: counts})
	}
	if err := r.run(ctx, r.profile.Steps.Finish, v); err != nil {
		return instrument.Spectrum{}, err
	}
	for _, link := range r.links {
		if err := link.checkInStep(ctx); err != nil {
			return instrument.Spectrum{}, err
		}
	}
	return spectrum, nil
}

// prepare works the whole sweep out before it sends anything.
func (r *Rig) prepare(ctx context.Context, scan instrument.Scan) ([]float64, *values, error) {
	if err := sweep.Check(scan.Window, r.hv); err != nil {
		return nil, nil, err
	}
	p := r.profile
	setpoints, err := r.energy.setpoints(scan.Window, r.hv, formatsIn(setpointField, p.Steps.Set))
	if err != nil {
		return nil, nil, err
	}
	v := &values{}
	if v.units, err = p.Dwell.split(scan.Dwell); err != nil {
		return nil, nil, err
	}
	for _, format := range formatsIn(dwellField, p.Steps.Sweep, p.Steps.Count) {
		v.units = sendable(format, v.units)
	}
	v.gate = v.units / p.Dwell.UnitsPerSecond
	for _, link := range r.links {
		if err := link.settle(ctx); err != nil {
			return nil, nil, err
		}
	}
	if err := r.sendTuning(ctx); err != nil {
		return nil, nil, err
	}
	asked := v.gate
	if err := r.run(ctx, p.Steps.Sweep, v); err != nil {
		return nil, nil, err
	}
	if v.gate < asked/10 || v.gate > asked*10 {
		return nil, nil, fmt.Errorf("the counter was given a gate of %g s but reports %g s: check [dwell] in %s",
			asked, v.gate, p.path)
	}
	return setpoints, v, nil
}

// sendable rounds a gate up to one that its format can carry.
func sendable(format string, units float64) float64 {
	for value := units; ; value *= 1.001 {
		if sent := asSent(format, value); sent >= units*(1-slack) {
			return sent
		}
	}
}

func formatsIn(field string, lists ...[]*step) []string {
	var formats []string
	for _, steps := range lists {
		for _, step := range steps {
			formats = append(formats, step.text.formats(field)...)
		}
	}
	return formats
}

func (r *Rig) channel(ctx context.Context, v *values, settle float64, gates int) (float64, error) {
	if err := r.run(ctx, r.profile.Steps.Set, v); err != nil {
		return 0, err
	}
	if err := wire.Sleep(ctx, wire.Seconds(settle)); err != nil {
		return 0, err
	}
	sum := 0.0
	for range gates {
		if err := r.run(ctx, r.profile.Steps.Count, v); err != nil {
			return 0, err
		}
		switch {
		case v.isRate:
			sum += v.counts * v.gate
		case !v.started.IsZero():
			// Timed by this computer, each gate runs over by a different amount.
			sum += v.counts * v.gate / v.stopped.Sub(v.started).Seconds()
		default:
			sum += v.counts
		}
	}
	return sum, nil
}
