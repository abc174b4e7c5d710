package scienta

import (
	"context"
	"errors"
	"fmt"
	"time"

	"example.com/xpscal/instrument"
	"example.com/xpscal/instrument/internal/remote"
	"example.com/xpscal/instrument/internal/sweep"
	"example.com/xpscal/instrument/internal/wire"
)

// definition is a swept spectrum. X is kinetic energy, Y runs along the slit,
// and Z is the deflector's angle.
type definition struct {
	Name, ElementSetName, LensModeName, AcquisitionMode string
	PassEnergy, DwellTime                               float64
	Detectors                                           []string
	SweepAxes                                           struct{ X sweptAxis }
	FixedAxes                                           struct {
		Y struct{ Center, Binning int }
		Z struct{ Center int }
	}
	StoreSpectrum, StoreAcquisitionData, UseRegionDelay bool
}

type sweptAxis struct {
	Offset, Delta float64
	Count         int
}

func (a *Analyser) definitionOf(scan instrument.Scan) definition {
	d := definition{
		Name: "xpscal", ElementSetName: a.elementSet, LensModeName: a.config.Lens, AcquisitionMode: a.acquisitionMode,
		PassEnergy: a.config.Pass, DwellTime: scan.Dwell, Detectors: []string{"Camera"},
	}
	start, step, points := a.config.Rising(scan.Window)
	d.SweepAxes.X = sweptAxis{Offset: start, Delta: step, Count: points}
	d.FixedAxes.Y.Binning = 1
	return d
}

// sweep is a remote.Take. Each sweep is a measurement of its own, so that PEAK is
// free again while the operator changes foils.
func (a *Analyser) sweep(
	ctx context.Context, scan instrument.Scan, report func(instrument.Progress),
) (instrument.Spectrum, error) {
	if err := a.config.Check(scan.Window); err != nil {
		return instrument.Spectrum{}, err
	}
	if err := a.finish(); err != nil {
		return instrument.Spectrum{}, err
	}
	spectrum, err := a.measure(ctx, scan, report)
	// What this leaves undone is tried again by the next sweep or by Close, which
	// report it. A whole spectrum is not thrown away over it.
	_ = a.finish()
	if err != nil {
		return instrument.Spectrum{}, wire.Cause(ctx, err)
	}
	for i, be := range spectrum.BE {
		report(instrument.Progress{BE: be, Signal: spectrum.Signal[i]})
	}
	return spectrum, nil
}

func (a *Analyser) measure(
	ctx context.Context, scan instrument.Scan, report func(instrument.Progress),
) (instrument.Spectrum, error) {
	if err := a.checkFree(ctx); err != nil {
		return instrument.Spectrum{}, err
	}
	asked := a.definitionOf(scan)
	expected, err := a.dryRun(ctx, asked)
	if err == nil {
		err = a.prepare(ctx, asked)
	}
	if err != nil {
		return instrument.Spectrum{}, err
	}
	spectrum := sweep.Blank(scan, a.Info(), a.config.PhotonEnergy)
	const worthSaying = 5 * time.Second
	if expected > worthSaying {
		report(instrument.Progress{Remark: fmt.Sprintf(
			"PEAK sends the spectrum when its sweep ends, in about %s.", expected.Round(time.Second))})
	}
	began := time.Now()
	if err := a.acquire(ctx, expected); err != nil {
		return instrument.Spectrum{}, err
	}
	err = a.collect(ctx, asked, timing{expected: expected, took: time.Since(began)}, &spectrum)
	return spectrum, err
}

// dryRun is how long PEAK expects a sweep to take.
func (a *Analyser) dryRun(ctx context.Context, asked definition) (time.Duration, error) {
	var dry struct {
		SpectrumInfo struct{ WallClockTime *float64 }
	}
	if err := optional(a.analyser.call(ctx, &dry, "AdjustSpectrumDefinition", asked)); err != nil {
		return 0, err
	}
	const longestCredible = 1e9 // it also keeps a Duration from overflowing
	if stated := dry.SpectrumInfo.WallClockTime; stated != nil && *stated >= 0 && *stated < longestCredible {
		return wire.Seconds(*stated), nil
	}
	return wire.Seconds(float64(asked.SweepAxes.X.Count) * asked.DwellTime), nil
}

func (a *Analyser) prepare(ctx context.Context, asked definition) error {
	if err := a.analyser.command(ctx, &a.owed.spectrumID, "DefineSpectrum", asked); err != nil {
		return blameDefinition(err)
	}
	var logNames []any
	if a.isOld {
		logNames = []any{"xpscal", "xpscal"}
	}
	if err := ctx.Err(); err != nil {
		return err
	}
	err := a.analyser.command(context.WithoutCancel(ctx), nil, "StartMeasurement", logNames...)
	// A refusal may mean that another's measurement began first. That one is not ours to end.
	a.owed.measurement = !refused(err) && !errors.Is(err, errUnreached)
	if err != nil {
		return err
	}
	a.started = true
	if err := a.analyser.command(ctx, nil, "SetupSpectrum", a.owed.spectrumID); err != nil {
		return blameDefinition(err)
	}
	return a.analyser.command(ctx, nil, "ClearSpectrum", a.owed.spectrumID)
}

func blameDefinition(err error) error {
	if refused(err) {
		return remote.RefusedError{Err: err}
	}
	return err
}

// acquire runs the sweep and waits for its end. The state is Measuring both
// before and after, so it counts only once another was seen, or the time is up.
func (a *Analyser) acquire(ctx context.Context, expected time.Duration) error {
	a.owed.acquisition = true
	if err := a.analyser.command(ctx, nil, "AcquisitionAsync", a.owed.spectrumID); err != nil {
		return err
	}
	began := time.Now()
	// A sweep may be slow to begin, for as long as a reply may be slow to come.
	unseenEnd := expected + a.config.Timeout/10
	overdue := 3*expected + 12*a.config.Timeout
	wasSweeping := false
	for {
		waited := time.Since(began)
		state, err := a.state(ctx)
		switch {
		case err != nil:
			return err
		case state == stateError:
			return errors.New("PEAK reports a fault during the sweep: see its message in PEAK")
		case state == stateActive || state == stateReady:
			a.owed = debts{spectrumID: a.owed.spectrumID}
			return errors.New("the measurement was ended in PEAK")
		case state != stateMeasuring:
			wasSweeping = true
		case wasSweeping || waited >= unseenEnd:
			a.owed.acquisition = !wasSweeping
			return nil
		}
		if waited > overdue {
			return fmt.Errorf("PEAK is still in the state %s after %s, for a sweep of %s",
				wire.Quote(state), waited.Round(time.Second), expected.Round(time.Second))
		}
		if err := wire.Sleep(ctx, wire.Backoff(waited)); err != nil {
			return err
		}
	}
}
