package wire

import (
	"context"
	"fmt"
	"strconv"
	"strings"
	"sync"
	"time"
)

// Trace keeps what passes over links as text, one line for each transfer.
// A nil Trace keeps nothing.
type Trace struct {
	began time.Time

	mu   sync.Mutex
	text strings.Builder
}

// NewTrace starts the clock of a trace.
func NewTrace() *Trace { return &Trace{began: time.Now()} }

// String is the trace so far.
func (t *Trace) String() string {
	t.mu.Lock()
	defer t.mu.Unlock()
	return t.text.String()
}

type traceKey struct{}

// WithTrace asks a driver that is opened under ctx to write to the trace, for as
// long as it stays open.
func WithTrace(ctx context.Context, trace *Trace) context.Context {
	return context.WithValue(ctx, traceKey{}, trace)
}

// TraceOf is the trace that WithTrace attached, or nil.
func TraceOf(ctx context.Context) *Trace {
	trace, _ := ctx.Value(traceKey{}).(*Trace)
	return trace
}

// Sent records what went to a device.
func (t *Trace) Sent(address, text string) { t.transfer(address, ">", text) }

// Received records what came from a device.
func (t *Trace) Received(address, text string) { t.transfer(address, "<", text) }

func (t *Trace) transfer(address, direction, text string) {
	const mostBytes = 8000
	switch {
	case t == nil:
	case len(text) > mostBytes:
		start := strconv.QuoteToASCII(text[:mostBytes])
		t.line(fmt.Sprintf("%s %s %s and %d more bytes", address, direction, start, len(text)-mostBytes))
	default:
		t.line(address + " " + direction + " " + strconv.QuoteToASCII(text))
	}
}

// Note records a line of explanation.
func (t *Trace) Note(text string) {
	if t != nil {
		t.line("# " + text)
	}
}

func (t *Trace) line(text string) {
	t.mu.Lock()
	defer t.mu.Unlock()
	fmt.Fprintf(&t.text, "%8.3f %s\n", time.Since(t.began).Seconds(), text)
}
