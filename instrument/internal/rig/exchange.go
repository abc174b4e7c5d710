package rig

import (
	"context"
	"errors"
	"fmt"
	"math"
	"strconv"
	"strings"
	"time"

	"example.com/xpscal/instrument/internal/wire"
)

// overflow is what SCPI devices send in place of a reading.
const overflow = 9.9e37

// link is an open port. Replies carry no id, so one that came late would pass
// for the next channel's and shift the whole spectrum. Hence every reply is
// accounted for, and one that nobody asked for ends the scan.
type link struct {
	*Port
	conn  *wire.Conn
	trace *wire.Trace
	// owed is when the reply to a cancelled query is overdue, or zero.
	owed time.Time
	// took is how long the last reply was in coming.
	took time.Duration
	// simulated is true once a reply has named xpscal's own simulator.
	simulated bool
}

func (l *link) send(command string) error { return l.conn.Send(command + *l.SendEnd) }

// settle reads and drops a reply that is still owed.
func (l *link) settle(ctx context.Context) error {
	if !l.owed.IsZero() {
		if _, err := l.conn.Line(ctx, l.RecvEnd, l.owed); err != nil {
			return err
		}
		l.owed = time.Time{}
	}
	return nil
}

func (l *link) checkQuiet() error {
	if stray := l.conn.Discard(); stray != "" {
		return fmt.Errorf("%s sent %s unasked, so its replies are out of step", l.Address, wire.Quote(stray))
	}
	return nil
}

// checkInStep waits out one more reply. Had the replies slipped by one, the last
// would be on its way now.
func (l *link) checkInStep(ctx context.Context) error {
	if err := wire.Sleep(ctx, l.took*3/2+5*time.Millisecond); err != nil {
		return err
	}
	return l.checkQuiet()
}

func (l *link) ask(ctx context.Context, command string, limit time.Duration) (string, error) {
	if err := l.checkQuiet(); err != nil {
		return "", err
	}
	if err := l.send(command); err != nil {
		return "", err
	}
	sent := time.Now()
	reply, err := l.conn.Line(ctx, l.RecvEnd, sent.Add(limit))
	switch l.took = time.Since(sent); {
	case err == nil:
		l.simulated = l.simulated || strings.Contains(reply, "xpscal simulator")
	case ctx.Err() != nil:
		l.owed = sent.Add(limit)
	case errors.Is(err, wire.ErrSilent):
		err = fmt.Errorf("%w within %s: check the cable, the line settings, and that the device is on",
			err, limit.Round(time.Millisecond))
	}
	return reply, err
}

// values are the numbers that go into commands and come out of replies.
type values struct {
	setpoint float64
	// units is the gate as the counter is told it, and gate the true one in seconds.
	units, gate float64

	counts           float64
	isRate           bool
	started, stopped time.Time
}

func (r *Rig) run(ctx context.Context, steps []*step, v *values) error {
	for _, step := range steps {
		if err := ctx.Err(); err != nil {
			return err
		}
		if err := r.do(ctx, step, v); err != nil {
			return wire.Cause(ctx, r.blame(step, v, err))
		}
	}
	return nil
}

func (r *Rig) blame(s *step, v *values, err error) error {
	return fmt.Errorf("port %s, command %s: %w (%s:%d)",
		s.Port, wire.Quote(s.text.fill(v.setpoint, v.units)), err, r.profile.path, s.line)
}

func (r *Rig) do(ctx context.Context, s *step, v *values) error {
	// Both ends are timed as the command leaves, so that the line's delay cancels.
	if s.StartClock {
		v.started = time.Now()
	}
	if s.StopClock {
		v.stopped = time.Now()
	}
	switch {
	case s.Sleep != "":
		return wire.Sleep(ctx, s.pause.given(v.gate))
	case s.Send != "":
		return r.links[s.Port].send(s.text.fill(v.setpoint, v.units))
	}
	reply, err := r.await(ctx, s, v)
	if err != nil || s.Into == "" {
		return err
	}
	number, err := strconv.ParseFloat(reply, 64)
	if err != nil || !(number >= 0 && number < overflow) || s.Into == intoDwell && number == 0 {
		return fmt.Errorf("the reply %s is not a valid reading of the %s", wire.Quote(reply), s.Into)
	}
	if s.Into == intoDwell {
		v.gate = number / r.profile.Dwell.UnitsPerSecond
	} else {
		v.counts, v.isRate = number, s.Into == intoRate
	}
	return nil
}

// await sends a query once, or a poll until it is done.
func (r *Rig) await(ctx context.Context, s *step, v *values) (string, error) {
	link, gate := r.links[s.Port], wire.Seconds(v.gate)
	each := wire.Seconds(link.Timeout)
	limit := s.limit.given(v.gate)
	if limit == 0 {
		limit = gate + each
	}
	if s.Query != "" {
		each = limit
	}
	for began := time.Now(); ; {
		waited := time.Since(began)
		reply, err := link.ask(ctx, s.text.fill(v.setpoint, v.units), each)
		if err != nil {
			return "", err
		}
		if value, done, err := s.judge(reply); done || err != nil {
			return value, err
		}
		if waited > limit {
			return "", fmt.Errorf("still not done after %s (the last reply was %s): was it stopped at the front panel?",
				limit.Round(time.Millisecond), wire.Quote(reply))
		}
		// Aim at the end of the gate, and look often just after it.
		waited = time.Since(began)
		pause := min(wire.Backoff(waited), gate-waited)
		if waited >= gate {
			pause = wire.Backoff(waited - gate)
		}
		if err := wire.Sleep(ctx, pause); err != nil {
			return "", err
		}
	}
}

// judge tests a reply against the step's pattern and masks. The value is the
// pattern's first group, or else the whole reply.
func (s *step) judge(reply string) (value string, done bool, err error) {
	value = reply
	if s.expect != nil {
		switch match := s.expect.FindStringSubmatch(reply); {
		case match == nil && s.Poll != "" && s.DoneMask == 0:
			return "", false, nil
		case match == nil:
			return "", false, fmt.Errorf("refused or garbled: the reply was %s", wire.Quote(reply))
		case len(match) > 1:
			value = strings.TrimSpace(match[1])
		}
	}
	if s.DoneMask|s.FailMask == 0 {
		return value, true, nil
	}
	status, err := strconv.ParseFloat(value, 64)
	if err != nil || status < 0 || status > math.MaxUint32 || status != math.Trunc(status) {
		return "", false, fmt.Errorf("the reply %s is not a status number", wire.Quote(reply))
	}
	if failed := uint32(status) & s.FailMask; failed != 0 {
		return "", false, fmt.Errorf("the device reports a fault or a refused command (status bits %#02x)", failed)
	}
	return value, s.DoneMask == 0 || uint32(status)&s.DoneMask != 0, nil
}
