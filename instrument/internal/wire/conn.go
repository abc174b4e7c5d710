// Package wire exchanges lines of text with a device over a serial port or TCP.
// Nothing in it waits without a limit.
package wire

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"net"
	"strconv"
	"strings"
	"time"

	"example.com/xpscal/instrument/internal/claim"
)

// The ways in which a link fails.
var (
	ErrLost   = errors.New("the connection was lost")
	ErrSilent = errors.New("no answer")
)

const (
	writeTimeout = time.Second
	// maxLine has room for a Prodigy reply of a million values.
	maxLine = 32 << 20
)

// Conn is an open link. One goroutine uses it at a time.
type Conn struct {
	at     Endpoint
	stream io.ReadWriteCloser
	claim  *claim.Claim

	chunks  chan []byte // closed when reading has ended
	closing chan struct{}
	buffer  []byte
	// lost is set for good once the stream has failed or been closed.
	lost, closed bool
}

func newConn(at Endpoint, stream io.ReadWriteCloser, held *claim.Claim) *Conn {
	c := &Conn{at: at, stream: stream, claim: held, chunks: make(chan []byte, 64), closing: make(chan struct{})}
	go c.pump()
	return c
}

// pump reads until the stream fails. A serial timeout gives (0, nil).
func (c *Conn) pump() {
	defer close(c.chunks)
	block := make([]byte, 32<<10)
	for {
		n, err := c.stream.Read(block)
		if n > 0 {
			c.at.Trace.Received(c.at.Address, string(block[:n]))
			select {
			case c.chunks <- bytes.Clone(block[:n]):
			case <-c.closing:
			}
		}
		select {
		case <-c.closing:
			return
		default:
		}
		if err != nil {
			return
		}
	}
}

func (c *Conn) lose() error {
	c.lost = true
	return Lost(c.at.Address)
}

// Lost is the error for a link that has dropped.
func Lost(address string) error {
	return fmt.Errorf("%w (%s): check the cable, and that the device is on", ErrLost, address)
}

// Send writes text whole. It cannot be cancelled, since half a command would
// spoil the next one.
func (c *Conn) Send(text string) error {
	if c.lost {
		return c.lose()
	}
	c.at.Trace.Sent(c.at.Address, text)
	// A serial write has no timeout of its own.
	done := make(chan bool, 1)
	go func() {
		n, err := io.WriteString(c.stream, text)
		done <- err == nil && n == len(text)
	}()
	limit := writeTimeout
	if c.at.Baud > 0 {
		limit += time.Duration(len(text)) * 12 * time.Second / time.Duration(c.at.Baud)
	}
	select {
	case ok := <-done:
		if ok {
			return nil
		}
	case <-time.After(limit):
	}
	return c.lose()
}

// Line returns the next line that is not blank, without its end or the spaces
// around it. An empty end stands for either CR or LF.
func (c *Conn) Line(ctx context.Context, end string, deadline time.Time) (string, error) {
	timer := time.NewTimer(time.Until(deadline))
	defer timer.Stop()
	for searched, late := 0, false; ; {
		if err := ctx.Err(); err != nil {
			return "", err
		}
		if line, ok := c.cut(end, searched); ok {
			return line, nil
		}
		if late || len(c.buffer) > maxLine {
			return "", c.silence()
		}
		searched = max(len(c.buffer)-len(end), 0)
		select {
		case chunk, open := <-c.chunks:
			if !open {
				return "", c.lose()
			}
			c.buffer = append(c.buffer, chunk...)
		case <-timer.C:
			// A busy computer may wake to find both the reply and the timer.
			c.gather()
			late = true
		case <-ctx.Done():
		}
	}
}

func (c *Conn) cut(end string, from int) (string, bool) {
	for ; ; from = 0 {
		at, size := bytes.Index(c.buffer[from:], []byte(end)), len(end)
		if end == "" {
			at, size = bytes.IndexAny(c.buffer[from:], "\r\n"), 1
		}
		if at < 0 {
			return "", false
		}
		line := strings.TrimSpace(string(c.buffer[:from+at]))
		if c.buffer = c.buffer[from+at+size:]; line != "" {
			return line, true
		}
	}
}

func (c *Conn) silence() error {
	if len(bytes.TrimSpace(c.buffer)) > 0 {
		return fmt.Errorf("%w from %s, only %s with no line end", ErrSilent, c.at.Address, Quote(string(c.buffer)))
	}
	return fmt.Errorf("%w from %s", ErrSilent, c.at.Address)
}

func (c *Conn) gather() {
	for range len(c.chunks) {
		c.buffer = append(c.buffer, <-c.chunks...)
	}
}

// Discard drops what has arrived and not been read, and returns it.
func (c *Conn) Discard() string {
	c.gather()
	text := strings.TrimSpace(string(c.buffer))
	c.buffer = nil
	return text
}

// Close releases the link and its claim. It may be called twice.
func (c *Conn) Close() {
	if c.closed {
		return
	}
	c.closed, c.lost = true, true
	close(c.closing)
	if _, socket := c.stream.(net.Conn); !socket {
		// The serial library does not guard a read against Close.
		for range c.chunks { //nolint:revive // draining is the point
		}
	}
	c.stream.Close()
	c.claim.Release()
}

// Quote shows the start of a device's text in a message, with every control
// character spelled out.
func Quote(text string) string {
	const most = 48
	if len(text) > most {
		return strconv.QuoteToASCII(text[:most]) + "…"
	}
	return strconv.QuoteToASCII(text)
}

// Sleep waits, unless ctx ends first.
func Sleep(ctx context.Context, wait time.Duration) error {
	if wait > 0 {
		select {
		case <-time.After(wait):
		case <-ctx.Done():
		}
	}
	return ctx.Err()
}

// Seconds converts a time in seconds.
func Seconds(seconds float64) time.Duration { return time.Duration(seconds * float64(time.Second)) }

// Backoff is the pause before asking again about something awaited for so long.
// A quick device is not kept waiting, and a slow one is not pestered.
func Backoff(waited time.Duration) time.Duration {
	return min(max(waited/4, time.Millisecond), 100*time.Millisecond)
}
