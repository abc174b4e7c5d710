package prodigy

import (
	"context"
	"errors"
	"fmt"
	"strconv"
	"strings"
	"time"

	"example.com/xpscal/calc"
	"example.com/xpscal/instrument"
	"example.com/xpscal/instrument/internal/wire"
)

const (
	// mostValues keeps one reply from a two-dimensional detector to a few megabytes.
	mostValues = 200_000
	// leadIn is the number of dwells that a multichannel detector may spend
	// before its first point is whole.
	leadIn = 500
)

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
		return fmt.Errorf("Prodigy counts %g points where %d of %d were in: was the scan changed there?",
			ready, len(c.spectrum.Signal), len(c.spectrum.BE))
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
		c.spectrum.Signal = append(c.spectrum.Signal, sum)
		c.report(instrument.Progress{BE: c.spectrum.BE[from+k], Signal: sum})
	}
	return nil
}
