package prodigy

import (
	"context"
	"fmt"
	"math"

	"example.com/xpscal/calc"
	"example.com/xpscal/instrument"
	"example.com/xpscal/instrument/internal/remote"
	"example.com/xpscal/instrument/internal/sweep"
	"example.com/xpscal/instrument/internal/wire"
)

// sweep is a remote.Take.
func (a *Prodigy) sweep(
	ctx context.Context, scan instrument.Scan, report func(instrument.Progress),
) (instrument.Spectrum, error) {
	spectrum, err := a.prepare(ctx, scan)
	if err != nil {
		return instrument.Spectrum{}, wire.Cause(ctx, err)
	}
	start := "Start"
	if (a.holding || !a.config.safeEachScan) && a.speaks(1, 7) {
		start += ` SetSafeStateAfter:"false"`
	}
	a.started = true
	a.abortUnanswered = false
	if _, err = a.call(ctx, start); err == nil {
		err = (&collector{Prodigy: a, spectrum: &spectrum, report: report}).run(ctx)
	}
	if ctx.Err() != nil {
		a.abort()
		return instrument.Spectrum{}, ctx.Err()
	}
	if err != nil {
		return instrument.Spectrum{}, err
	}
	return spectrum, nil
}

// prepare sets the sweep up and returns a spectrum that lacks only its signal.
func (a *Prodigy) prepare(ctx context.Context, scan instrument.Scan) (instrument.Spectrum, error) {
	if err := a.config.Check(scan.Window); err != nil {
		return instrument.Spectrum{}, err
	}
	// A sweep that was just aborted may still be winding down. Any other refusal
	// may only mean that there was nothing to clear.
	_, uncleared := a.insist(ctx, "ClearSpectrum", a.timeout, codeAcquiring)
	if uncleared != nil && (!refused(uncleared) || refused(uncleared, codeAcquiring)) {
		return instrument.Spectrum{}, uncleared
	}
	valid, err := a.define(ctx, scan.Window)
	if refused(err) {
		err = remote.RefusedError{Err: err}
	}
	if err == nil && uncleared != nil {
		err = a.checkEmpty(ctx, uncleared)
	}
	if err != nil {
		return instrument.Spectrum{}, err
	}
	spectrum := sweep.Blank(scan, a.Info(), a.config.PhotonEnergy)
	spectrum.RetardRatio = a.config.Ratio
	spectrum.WorkFunction = a.config.WorkFunction
	if err := a.takeAxis(valid, &spectrum); err != nil {
		return instrument.Spectrum{}, err
	}
	a.noteChanges(valid, &spectrum)
	return spectrum, nil
}

// define sends the definition, and returns it as Prodigy has validated it.
func (a *Prodigy) define(ctx context.Context, w calc.Window) (reply, error) {
	c := a.config
	command, tuning := "DefineSpectrumFAT", "PassEnergy:"+decimal(c.Pass)
	if c.Ratio > 0 {
		command, tuning = "DefineSpectrumFRR", "RetardingRatio:"+decimal(c.Ratio)
	}
	start, step, points := c.Rising(w)
	end := start + float64(points-1)*step
	request := fmt.Sprintf("%s StartEnergy:%s EndEnergy:%s StepWidth:%s DwellTime:%s %s LensMode:%s ScanRange:%s",
		command, decimal(start), decimal(end), decimal(step), decimal(w.Dwell), tuning, quoted(c.Lens), quoted(c.scanRange))
	if _, err := a.call(ctx, request); err != nil {
		return nil, err
	}
	return a.call(ctx, "ValidateSpectrum")
}

// checkEmpty keeps the points of an earlier sweep from passing for the next one's.
func (a *Prodigy) checkEmpty(ctx context.Context, uncleared error) error {
	status, err := a.call(ctx, "GetAcquisitionStatus")
	if err != nil {
		return err
	}
	if points, _ := status.number("NumberOfAcquiredPoints"); points > 0 {
		return fmt.Errorf("Prodigy still holds an earlier scan, so clear it there: %w", uncleared)
	}
	return nil
}

// takeAxis uses the validated values, which may differ from those asked for.
func (a *Prodigy) takeAxis(valid reply, spectrum *instrument.Spectrum) (err error) {
	var start, end, step, dwell float64
	numbers := map[string]*float64{"StartEnergy": &start, "EndEnergy": &end, "StepWidth": &step, "DwellTime": &dwell}
	for key, into := range numbers {
		if *into, err = valid.number(key); err != nil {
			return err
		}
	}
	span := math.Round((end-start)/step) + 1
	samples := span
	if valid["Samples"] != nil {
		if samples, err = valid.number("Samples"); err != nil {
			return err
		}
	}
	if !(step > 0 && dwell > 0 && samples >= 2 && samples <= sweep.MostChannels && math.Abs(samples-span) <= 1) {
		return fmt.Errorf("Prodigy validated a scan that makes no sense: "+
			"%g points from %g to %g eV in steps of %g eV, %g s each", samples, start, end, step, dwell)
	}
	spectrum.Dwell = dwell
	spectrum.BE = make([]float64, int(samples))
	for k := range spectrum.BE {
		spectrum.BE[k] = a.config.Binding(start + float64(k)*step)
	}
	return nil
}

func (a *Prodigy) noteChanges(valid reply, spectrum *instrument.Spectrum) {
	remote.NoteChange(spectrum, software, "lens mode", a.config.Lens, valid.text("LensMode"))
	remote.NoteChange(spectrum, software, "scan range", a.config.scanRange, valid.text("ScanRange"))
	if a.config.Ratio > 0 {
		return
	}
	spectrum.PassEnergy = a.config.Pass
	if pass, err := valid.number("PassEnergy"); err == nil {
		remote.NoteChange(spectrum, software, "pass energy", decimal(a.config.Pass), decimal(pass))
		spectrum.PassEnergy = pass
	}
}
