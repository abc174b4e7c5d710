// Package doubletest helps tests put doubles behind a cable that misbehaves.
package doubletest

import (
	"io"
	"math"
	"net/http"
	"runtime"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"example.com/xpscal/calc"
	"example.com/xpscal/instrument"
	"example.com/xpscal/instrument/internal/double"
)

// Ramp is a sample without noise, whose count rate gives its energy away.
type Ramp struct{}

// Mount implements double.Sample.
func (Ramp) Mount(calc.Metal) {}

// Count implements double.Sample.
func (Ramp) Count(be, dwell float64) float64 { return math.Round(be * 1e4 * dwell) }

// Bench is a mono-al spectrometer that looks at a Ramp.
func Bench(speed float64) *double.Bench {
	return &double.Bench{Sample: Ramp{}, Source: calc.MonoAl, Speed: speed}
}

// Gold is a scan of 21 channels.
func Gold(dwell float64) instrument.Scan {
	return instrument.Scan{Window: calc.Window{Low: 83, High: 85, Step: 0.1, Dwell: dwell}, Purpose: instrument.Measure, Line: calc.Au4f7}
}

// OnRamp demands that each channel holds the counts of its energy and dwell.
func OnRamp(tb testing.TB, spectrum instrument.Spectrum, channels int) {
	tb.Helper()
	if len(spectrum.BE) != channels || len(spectrum.Signal) != channels || spectrum.Unit != instrument.Counts {
		tb.Fatalf("%d energies and %d values in %q, want %d counts", len(spectrum.BE), len(spectrum.Signal), spectrum.Unit, channels)
	}
	for i, be := range spectrum.BE {
		// Each gate is rounded to whole counts.
		if want := be * 1e4 * spectrum.Dwell; math.Abs(spectrum.Signal[i]-want) > 5 {
			tb.Fatalf("channel %d at %g eV holds %g, want %g", i, be, spectrum.Signal[i], want)
		}
	}
}

// Remarks takes a scan, and gives what the driver had to say meanwhile.
func Remarks(tb testing.TB, from instrument.Instrument, scan instrument.Scan) (instrument.Spectrum, string) {
	tb.Helper()
	var remarks strings.Builder
	spectrum, err := from.Acquire(tb.Context(), scan, func(p instrument.Progress) { remarks.WriteString(p.Remark) })
	if err != nil {
		tb.Fatal(err)
	}
	return spectrum, remarks.String()
}

// Says demands an error with each phrase and no control character but a line end.
func Says(tb testing.TB, err error, phrases ...string) {
	tb.Helper()
	if err == nil {
		tb.Fatalf("no error, want %q", phrases)
	}
	for _, phrase := range phrases {
		if !strings.Contains(err.Error(), phrase) {
			tb.Errorf("no %q in: %v", phrase, err)
		}
	}
	if strings.ContainsFunc(err.Error(), func(r rune) bool { return r < ' ' && r != '\n' || r >= 0x7f && r < 0xa0 }) {
		tb.Errorf("a control character in %q", err)
	}
}

// Eventually waits for a condition. Its limit is no measure of speed.
func Eventually(tb testing.TB, what string, holds func() bool) {
	tb.Helper()
	for deadline := time.Now().Add(time.Minute); !holds(); time.Sleep(2 * time.Millisecond) {
		if time.Now().After(deadline) {
			tb.Fatalf("never: %s", what)
		}
	}
}

// Cable is a host that records requests and can spoil replies.
type Cable struct {
	*double.Host

	mu       sync.Mutex
	requests []string
	trigger  string
	skip     int
	fault    Fault
	held     string
}

// end is the writer that a fault is given.
type end struct {
	io.Writer
	cable *Cable
}

// Fault is what happens to a reply.
type Fault func(reply string, cable io.Writer)

// Socket serves on loopback until the test ends.
func Socket(tb testing.TB, connect func() double.Device) *Cable {
	tb.Helper()
	host, err := double.Listen(0, connect)
	return newCable(tb, host, err)
}

// Web serves HTTP on loopback until the test ends.
func Web(tb testing.TB, handler http.Handler) *Cable {
	tb.Helper()
	host, err := double.ListenHTTP(0, handler)
	return newCable(tb, host, err)
}

// Serial serves on a pseudo-terminal until the test ends.
func Serial(tb testing.TB, device double.Device) *Cable {
	tb.Helper()
	if runtime.GOOS == "windows" {
		tb.Skip("no pseudo-terminals")
	}
	host, err := double.Terminal(device)
	return newCable(tb, host, err)
}

func newCable(tb testing.TB, host *double.Host, err error) *Cable {
	tb.Helper()
	if err != nil {
		tb.Fatal(err)
	}
	c := &Cable{Host: host}
	host.SetTap(c.tap)
	tb.Cleanup(host.Close)
	return c
}

func (c *Cable) tap(request, reply string, cable io.Writer) {
	c.mu.Lock()
	c.requests = append(c.requests, request)
	fault := Pass
	if c.fault != nil && strings.Contains(request, c.trigger) {
		if c.skip--; c.skip < 0 {
			fault = c.fault
		}
	}
	held := c.held
	c.held = ""
	c.mu.Unlock()
	if held != "" {
		Pass(held, cable)
	}
	fault(reply, end{cable, c})
}

// Spoil applies a fault to the replies to requests that hold trigger, after the
// first skip of them. A nil fault mends the cable.
func (c *Cable) Spoil(trigger string, skip int, fault Fault) {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.trigger, c.skip, c.fault = trigger, skip, fault
}

// Requests lists those received so far that hold the text.
func (c *Cable) Requests(holding string) []string {
	c.mu.Lock()
	defer c.mu.Unlock()
	return slices.DeleteFunc(slices.Clone(c.requests), func(request string) bool { return !strings.Contains(request, holding) })
}

// Pass is no fault.
func Pass(reply string, cable io.Writer) { _, _ = io.WriteString(cable, reply) }

// Silence drops the reply.
func Silence(string, io.Writer) {}

// Split sends the reply in pieces of three bytes.
func Split(reply string, cable io.Writer) {
	for piece := range slices.Chunk([]byte(reply), 3) {
		Pass(string(piece), cable)
		time.Sleep(100 * time.Microsecond)
	}
}

// Instead sends other text.
func Instead(text string) Fault { return func(_ string, cable io.Writer) { Pass(text, cable) } }

// Late holds the reply back.
func Late(by time.Duration) Fault {
	return func(reply string, cable io.Writer) {
		time.Sleep(by)
		Pass(reply, cable)
	}
}

// Pulled is the cable coming out in place of the reply.
func Pulled(_ string, cable io.Writer) { cable.(end).cable.Unplug() }

// Overdue holds the reply back until the client has given up and sent its next request.
func Overdue(reply string, cable io.Writer) {
	c := cable.(end).cable
	c.mu.Lock()
	defer c.mu.Unlock()
	c.held = reply
}

// Once applies a fault to the first reply alone.
func Once(fault Fault) Fault {
	var once sync.Once
	return func(reply string, cable io.Writer) {
		chosen := Pass
		once.Do(func() { chosen = fault })
		chosen(reply, cable)
	}
}
