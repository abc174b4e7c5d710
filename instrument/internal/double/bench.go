// Package double holds software stand-ins for the devices that the drivers talk
// to, on real sockets and pseudo-terminals. They are written from the makers'
// descriptions of the protocols and share no code with the drivers.
package double

import (
	"math"
	"sync"
	"sync/atomic"
	"time"

	"example.com/xpscal/calc"
)

// Sample is what the analyser looks at.
type Sample interface {
	Mount(metal calc.Metal)
	Count(be, dwell float64) float64
}

// Quirks are ways in which an analyser's server may differ from the usual reading
// of its protocol.
type Quirks struct {
	// Rates makes the data counts per second.
	Rates bool
	// Mirrored sends the points of a sweep in the opposite order.
	Mirrored bool
	// LeastDwell is the shortest dwell that is not refused, in seconds.
	LeastDwell float64
}

// Bench is the spectrometer behind a set of devices. Nothing on the wire says
// which foil is in it, so it plays the operator as well.
type Bench struct {
	Sample Sample
	Source calc.Source
	// Speed is how many times faster than life it counts; 0 is no waiting.
	Speed float64
	// Tell, when not nil, hears what an operator would see happen.
	Tell func(event string)
	Quirks

	overloaded atomic.Bool

	mu sync.Mutex
	// kinetic is the energy that a rig's source has set, while on is true.
	kinetic float64
	on      bool
	// newSweep is true from when a rig's gate is set until it first counts.
	newSweep bool
}

// A narrow scan starts on the high side of its line, at most this far from it.
const reach = 30

func (b *Bench) tell(event string) {
	if b.Tell != nil {
		b.Tell(event)
	}
}

func (b *Bench) takes(seconds float64) time.Duration {
	if b.Speed == 0 {
		return 0
	}
	return time.Duration(seconds / b.Speed * float64(time.Second))
}

// mountFor mounts the foil that has a reference line between low and high.
func (b *Bench) mountFor(low, high float64) {
	for _, line := range calc.Lines() {
		if be := b.Source.Expected(line); low <= be && be <= high {
			b.Sample.Mount(line.Metal())
			b.tell("mounted the " + line.Metal().Name() + " foil")
			return
		}
	}
}

func (b *Bench) binding(kinetic float64) float64 { return b.Source.PhotonEnergy() - kinetic }

// startSweep is a server beginning to sweep between two kinetic energies, counted
// from the Fermi level.
func (b *Bench) startSweep(start, end float64) {
	if end-start <= 2*reach {
		b.mountFor(b.binding(end)-3, b.binding(start)+3)
	}
	b.tell("scanning")
}

// countPoint counts the point of a server's sweep that it sends as number i.
func (b *Bench) countPoint(d Definition, i int, workFunction float64) float64 {
	if b.Mirrored {
		i = d.samples() - 1 - i
	}
	return b.Sample.Count(b.binding(d.Start+float64(i)*d.Step+workFunction), d.Dwell)
}

// share is what a server sends for one of a detector's channels. The shares are
// whole counts that add up to the total.
func (b *Bench) share(total float64, channel, channels int, dwell float64) float64 {
	upTo := func(n int) float64 { return math.Floor(total * float64(n) / float64(channels)) }
	counts := upTo(channel+1) - upTo(channel)
	if b.Rates {
		return counts / dwell
	}
	return counts
}

// drive is a rig's source changing its output.
func (b *Bench) drive(kinetic float64, on bool) {
	b.mu.Lock()
	defer b.mu.Unlock()
	if on != b.on {
		b.tell(map[bool]string{true: "output on", false: "output off"}[on])
	}
	b.kinetic, b.on = kinetic, on
}

// Live reports whether a rig's source has its output on.
func (b *Bench) Live() bool {
	b.mu.Lock()
	defer b.mu.Unlock()
	return b.on
}

func (b *Bench) expectSweep() {
	b.mu.Lock()
	defer b.mu.Unlock()
	b.newSweep = true
}

// pulses is what a rig's counter sees in one gate.
func (b *Bench) pulses(seconds float64) float64 {
	b.mu.Lock()
	defer b.mu.Unlock()
	if !b.on {
		return 0
	}
	be := b.binding(b.kinetic)
	if b.newSweep {
		b.newSweep = false
		b.mountFor(be-reach, be+3)
	}
	return b.Sample.Count(be, seconds)
}
