// Package gauge reads vacuum gauge controllers. It sends nothing but queries:
// no command that it knows can switch a filament or change a setting.
package gauge

import (
	"context"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"sync"
	"time"

	"example.com/xpscal/instrument/internal/spec"
	"example.com/xpscal/instrument/internal/wire"
)

// Gauge is an open controller. Its methods may be called from any goroutine.
type Gauge interface {
	// Read asks for the pressure now. A gauge that is off or out of range is a
	// Reading, not an error. After an error Read may be called again, and opens
	// the port anew if it was lost. Until a Read has worked, each tries the next of
	// the line settings that the controller may have.
	Read(ctx context.Context) (Reading, error)
	// Close releases the port. It may be called twice.
	Close() error
}

// protocol is one maker's way of asking for a pressure.
type protocol interface {
	read(ctx context.Context, l *line) (Reading, error)
}

// line is the link to a controller.
type line struct {
	at      wire.Endpoint
	timeout time.Duration
	conn    *wire.Conn
}

type controller struct {
	protocol protocol
	mu       sync.Mutex
	line     line
	// lines are the settings to try, the present one first. Once one has worked
	// it is the only one.
	lines  []Line
	closed bool
}

// Check checks a spec, such as tpg:/dev/ttyUSB0,channel=2, without opening it.
func Check(text string) error {
	_, err := parse(text)
	return err
}

// Open opens the port that a spec names. Only a Read shows whether a controller
// is there.
func Open(ctx context.Context, text string) (Gauge, error) {
	c, err := open(ctx, text)
	if err != nil {
		return nil, err
	}
	return c, nil
}

func open(ctx context.Context, text string) (*controller, error) {
	c, err := parse(text)
	if err != nil {
		return nil, err
	}
	if err := c.dial(ctx); err != nil {
		return nil, fmt.Errorf("gauge: %w", err)
	}
	return c, nil
}

func parse(text string) (*controller, error) {
	s, err := spec.Parse(text)
	c := &controller{line: line{at: wire.Endpoint{Address: s.Target}}}
	if err == nil {
		err = c.configure(s)
	}
	if err != nil {
		return nil, fmt.Errorf("gauge %q: %w", text, err)
	}
	return c, nil
}

func (c *controller) configure(s spec.Spec) (err error) {
	keys := s.Read()
	var known []Line
	switch s.Kind {
	case "tpg", "vgc":
		c.protocol = &pfeiffer{channel: keys.Whole("channel", 1, 1, 6)}
		known = pfeifferLines[s.Kind]
	case "xgs":
		c.protocol, err = newXGS(keys)
		known = eightBits(9600)
	case "gp307", "gp350":
		c.protocol, known, err = newGranville(s.Kind, keys)
	default:
		return errors.New("begin with the kind of controller, tpg, vgc, xgs, gp307 or gp350, as in tpg:/dev/ttyUSB0")
	}
	if !s.HasTarget() {
		return fmt.Errorf("give the port, as in %s:/dev/ttyUSB0 or %[1]s:COM3", s.Kind)
	}
	c.lines = readLines(s, keys, known)
	c.line.timeout = keys.Seconds("timeout", 2*time.Second)
	if fault := keys.Err(); fault != nil {
		return fault
	}
	return errors.Join(err, wire.CheckFraming(c.lines[0].Framing))
}

func (c *controller) dial(ctx context.Context) (err error) {
	c.line.at.Baud = c.lines[0].Baud
	c.line.at.Framing = c.lines[0].Framing
	c.line.conn, err = wire.Open(ctx, c.line.at)
	return err
}

func (c *controller) Read(ctx context.Context) (reading Reading, err error) {
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.closed {
		return Reading{}, errors.New("gauge: the port has been closed")
	}
	if c.line.conn == nil {
		err = c.dial(ctx)
	}
	if err == nil {
		reading, err = c.protocol.read(ctx, &c.line)
	}
	if errors.Is(err, wire.ErrSilent) {
		err = fmt.Errorf("%w: check the cable, the kind of controller, and that it is set to %s", err, c.lines[0])
	}
	switch {
	case err == nil:
		c.lines = c.lines[:1]
		return reading, nil
	case errors.Is(err, wire.ErrLost):
		c.hangUp()
	case mayBeTheLine(err) && len(c.lines) > 1:
		c.hangUp()
		c.lines = slices.Concat(c.lines[1:], c.lines[:1])
	}
	return Reading{}, wire.Cause(ctx, fmt.Errorf("gauge: %w", err))
}

func (c *controller) Close() error {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.closed = true
	c.hangUp()
	return nil
}

func (c *controller) hangUp() {
	if c.line.conn != nil {
		c.line.conn.Close()
		c.line.conn = nil
	}
}

// ask drops whatever came late, sends a request and returns one line.
func (l *line) ask(ctx context.Context, request string) (string, error) {
	l.conn.Discard()
	if err := l.conn.Send(request); err != nil {
		return "", err
	}
	return l.conn.Line(ctx, "", time.Now().Add(l.timeout))
}

func (l *line) garbled(reply string) error {
	return unheardError{fmt.Errorf("%s sent %s, which makes no sense: check the kind of controller and its baud rate",
		l.at.Address, wire.Quote(reply))}
}

// pressurePattern is the form that all these controllers use. It is strict, so
// that a reply which lost its start or its exponent does not become a pressure.
var pressurePattern = regexp.MustCompile(`^[+-]?\d\.\d+E[+-]\d\d?$`)

func parsePressure(text string) (float64, bool) {
	value, err := strconv.ParseFloat(text, 64)
	return value, err == nil && pressurePattern.MatchString(text)
}
