package prodigy

import (
	"context"
	"errors"
	"fmt"
	"math"
	"strconv"
	"strings"
	"time"

	"example.com/xpscal/calc"
	"example.com/xpscal/instrument"
	"example.com/xpscal/instrument/internal/sweep"
	"example.com/xpscal/instrument/internal/wire"
)

const (
	// mostValues keeps one reply from a two-dimensional detector to a few megabytes.
	mostValues = 200_000
	// leadIn is the number of dwells that a multichannel detector may spend
	// before its first point is whole.
	leadIn = 500
)

// Acquire implements instrument.Instrument.
func (a *Prodigy) Acquire(ctx context.Context, scan instrument.Scan, report func(instrument.Progress)) (instrument.Spectrum, error) {
	if err := sweep.Check(scan.Window, a.config.hv); err != nil {
		return instrument.Spectrum{}, err
	}
	spectrum, err := a.define(ctx, scan)
	if err != nil {
		return instrument.Spectrum{}, wire.Cause(ctx, err)
	}
	start := "Start"
	if !a.config.safeEachScan && (a.major > 1 || a.major == 1 && a.minor >= 7) {
		start += ` SetSafeStateAfter:"false"`
	}
	a.started = true
	if _, err = a.call(ctx, start); err == nil {
		err = (&collector{Prodigy: a, spectrum: &spectrum, report: sweep.Reporter(report)}).run(ctx)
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

// define sets the sweep up and returns a spectrum that lacks only its signal.
func (a *Prodigy) define(ctx context.Context, scan instrument.Scan) (instrument.Spectrum, error) {
	c := a.config
	command, analyser := "DefineSpectrumFAT", "PassEnergy:"+decimal(c.pass)
	if c.ratio > 0 {
		command, analyser = "DefineSpectrumFRR", "RetardingRatio:"+decimal(c.ratio)
	}
	// A sweep that was just aborted may still be winding down.
	if _, err := a.insist(ctx, "ClearSpectrum", a.grace(), codeAcquiring); err != nil {
		return instrument.Spectrum{}, err
	}
	if _, err := a.call(ctx, fmt.Sprintf("%s StartEnergy:%s EndEnergy:%s StepWidth:%s DwellTime:%s %s LensMode:%s ScanRange:%s",
		command, decimal(c.hv-scan.High), decimal(c.hv-scan.Low), decimal(scan.Step), decimal(scan.Dwell),
		analyser, quoted(c.lens), quoted(c.scanRange))); err != nil {
		return instrument.Spectrum{}, err
	}
	valid, err := a.call(ctx, "ValidateSpectrum")
	if err != nil {
		return instrument.Spectrum{}, err
	}
	spectrum := sweep.Blank(scan, a.Info(), c.hv)
	spectrum.RetardRatio = c.ratio
	if spectrum.BE, spectrum.Dwell, err = axis(valid, c.hv); err != nil {
		return instrument.Spectrum{}, err
	}
	a.noteChanges(valid, &spectrum)
	return spectrum, nil
}

// axis uses the validated values, which may differ from those asked for.
func axis(valid reply, hv float64) (be []float64, dwell float64, err error) {
	var start, end, step float64
	for key, into := range map[string]*float64{"StartEnergy": &start, "EndEnergy": &end, "StepWidth": &step, "DwellTime": &dwell} {
		if *into, err = valid.number(key); err != nil {
			return nil, 0, err
		}
	}
	span := math.Round((end-start)/step) + 1
	samples := span
	if valid["Samples"] != nil {
		if samples, err = valid.number("Samples"); err != nil {
			return nil, 0, err
		}
	}
	if !(step > 0 && dwell > 0 && samples >= 2 && samples <= sweep.MostChannels && math.Abs(samples-span) <= 1) {
		return nil, 0, fmt.Errorf("Prodigy validated a scan that makes no sense: %g points from %g to %g eV in steps of %g eV, %g s each",
			samples, start, end, step, dwell)
	}
	be = make([]float64, int(samples))
	for k := range be {
		be[k] = sweep.Tidy(hv - (start + float64(k)*step))
	}
	return be, dwell, nil
}

func (a *Prodigy) noteChanges(valid reply, spectrum *instrument.Spectrum) {
	changed := func(what, asked, used string) {
		if used != "" && used != asked {
			spectrum.Warnings = append(spectrum.Warnings, instrument.Printable(fmt.Sprintf("Prodigy changed the %s from %s to %s", what, asked, used)))
		}
	}
	changed("lens mode", a.config.lens, valid.text("LensMode"))
	changed("scan range", a.config.scanRange, valid.text("ScanRange"))
	if a.config.ratio == 0 {
		spectrum.PassEnergy = a.config.pass
		if pass, err := valid.number("PassEnergy"); err == nil {
			changed("pass energy", decimal(a.config.pass), decimal(pass))
			spectrum.PassEnergy = pass
		}
	}
}

// grace is how long the server's state and its data may disagree.
func (a *Prodigy) grace() time.Duration { return a.timeout / 5 }

// collector follows one sweep.
type collector struct {
	*Prodigy
	spectrum *instrument.Spectrum
	report   func(instrument.Progress)
	// channels is the number of values for each point, 0 until the first is in.
	channels int
	state    string
	changed  time.Time // when the state or the number of points last did
}

func (c *collector) run(ctx context.Context) error {
	for c.changed = time.Now(); ; {
		status, err := c.call(ctx, "GetAcquisitionStatus")
		if err != nil {
			return err
		}
		c.enter(status.text("ControllerState"))
		if c.state == "running" || c.state == "paused" || c.state == "finished" {
			if err := c.catchUp(ctx, status); err != nil {
				return err
			}
		}
		if c.state == "finished" && len(c.spectrum.Signal) == len(c.spectrum.BE) {
			return nil
		}
		if err := c.judge(status); err != nil {
			return err
		}
		if err := wire.Sleep(ctx, wire.Backoff(time.Since(c.spectrum.Acquired))); err != nil {
			return err
		}
	}
}

func (c *collector) enter(state string) {
	switch {
	case state == c.state:
		return
	case state == "paused":
		c.report(instrument.Progress{Remark: "The scan is paused in Prodigy. Resume it there."})
	case c.state == "paused" && state == "running":
		c.report(instrument.Progress{Remark: "The scan was resumed in Prodigy."})
	}
	c.state, c.changed = state, time.Now()
}

// judge says why an unfinished sweep cannot go on, or returns nil.
func (c *collector) judge(status reply) error {
	var fault string
	switch still := time.Since(c.changed); c.state {
	case "paused":
	case "running":
		if still > 12*c.timeout+leadIn*wire.Seconds(c.spectrum.Dwell) {
			fault = "Prodigy has stopped delivering points"
		}
	case "finished": // which can also follow an abort
		if still > c.grace() {
			fault = "Prodigy ended the scan early"
		}
	case "idle", "validated":
		if still > c.timeout || len(c.spectrum.Signal) > 0 {
			fault = "Prodigy is not running the scan"
		}
	case "aborted":
		fault = "the scan was aborted in Prodigy"
	case "error":
		fault = "Prodigy reports a fault"
	default:
		fault = "Prodigy reports the unknown state " + wire.Quote(c.state)
	}
	if fault == "" {
		return nil
	}
	if why := strings.TrimSpace(status.text("Message") + " " + status.text("Details")); why != "" {
		fault += " (" + instrument.Printable(why) + ")"
	}
	return fmt.Errorf("%s after %d of %d points", fault, len(c.spectrum.Signal), len(c.spectrum.BE))
}

func (c *collector) catchUp(ctx context.Context, status reply) error {
	if status["NumberOfAcquiredPoints"] == nil {
		return nil
	}
	ready, err := status.number("NumberOfAcquiredPoints")
	if err != nil {
		return err
	}
	if ready < float64(len(c.spectrum.Signal)) || ready > float64(len(c.spectrum.BE)) {
		return fmt.Errorf("Prodigy counts %g points where %d of %d were in: was the scan changed there?", ready, len(c.spectrum.Signal), len(c.spectrum.BE))
	}
	for len(c.spectrum.Signal) < int(ready) {
		// One point alone shows the number of channels beyond doubt.
		count := 1
		if c.channels > 0 {
			count = min(int(ready)-len(c.spectrum.Signal), max(mostValues/c.channels, 1))
		}
		if err := c.fetch(ctx, count); err != nil {
			return err
		}
		c.changed = time.Now()
	}
	return nil
}

func (c *collector) fetch(ctx context.Context, count int) error {
	from := len(c.spectrum.Signal)
	// Prodigy may announce a point up to one dwell before it can be read.
	data, err := c.insist(ctx, fmt.Sprintf("GetAcquisitionData FromIndex:%d ToIndex:%d", from, from+count-1),
		c.grace()+wire.Seconds(c.spectrum.Dwell), codeNoData, codeBadRange)
	if err != nil {
		return err
	}
	values := data["Data"]
	if c.channels == 0 {
		c.channels = len(values)
	}
	if len(values) == 0 || len(values) != c.channels*count {
		return fmt.Errorf("Prodigy sent %d values for %d points of %d channels", len(values), count, c.channels)
	}
	sums := make([]float64, count)
	for i, text := range values { // channel by channel
		value, err := strconv.ParseFloat(text, 64)
		if err != nil || value < 0 || !calc.Finite(value) {
			return errors.New("Prodigy sent " + wire.Quote(text) + " where a count should be")
		}
		sums[i%count] += value
	}
	for k, sum := range sums {
		if c.config.rate {
			sum *= c.spectrum.Dwell
		}
		c.spectrum.Signal = append(c.spectrum.Signal, sum)
		c.report(instrument.Progress{BE: c.spectrum.BE[from+k], Signal: sum})
	}
	return nil
}
