package remote

import (
	"cmp"
	"context"
	"errors"
	"math"

	"example.com/xpscal/instrument"
	"example.com/xpscal/instrument/internal/sweep"
)

// Signal says what a server's values are.
type Signal string

// The values of the key signal.
const (
	Counts Signal = "counts"
	Rate   Signal = "rate"
)

// Habits are what a server's protocol leaves unsaid. A zero one is not known.
type Habits struct {
	Signal     Signal
	LeastDwell float64
}

// Learner is an open analyser that finds out its server's habits as it scans.
type Learner interface {
	// Learnt has a Signal only once two dwells have shown it.
	Learnt() Habits
}

// Take runs one sweep, and gives the values as the server sent them. Its report
// is never nil.
type Take func(context.Context, instrument.Scan, func(instrument.Progress)) (instrument.Spectrum, error)

// RefusedError is a server turning down a sweep before it began. No protocol
// has a code that blames the dwell, so a longer one is worth a try.
type RefusedError struct{ Err error }

func (e RefusedError) Error() string { return e.Err.Error() }
func (e RefusedError) Unwrap() error { return e.Err }

// longerDwells are tried in turn after a refusal, in seconds.
var longerDwells = []float64{0.002, 0.005, 0.01, 0.02, 0.05, 0.1, 0.2, 0.5, 1}

// sameDwell is the share by which two dwells may differ and still be one.
const sameDwell = 0.01

// Meter turns a server's sweeps into counts, at a dwell that it accepts.
type Meter struct {
	software string
	take     Take
	// stated is what the spec says, and learnt what the server has shown.
	stated, learnt Habits
	// advice is said once, after the first sweep.
	advice string
	trials int
	// roundsDwell is true once the server has used another dwell than was asked for.
	roundsDwell bool
}

// NewMeter is for a connection to the named software, with its settled config.
func NewMeter(software string, config Config, take Take) *Meter {
	m := &Meter{software: software, take: take, stated: config.Habits}
	m.learnt.LeastDwell = config.LeastDwell
	m.advice = config.advice(software)
	return m
}

// Learnt implements Learner.
func (m *Meter) Learnt() Habits { return m.learnt }

// Acquire implements instrument.Instrument's method.
func (m *Meter) Acquire(
	ctx context.Context, scan instrument.Scan, report func(instrument.Progress),
) (instrument.Spectrum, error) {
	report = sweep.Reporter(report)
	spectrum, err := m.sweep(ctx, scan, func(progress instrument.Progress) {
		progress.Signal *= m.toCounts(m.dwellFor(scan.Dwell))
		report(progress)
	})
	if err != nil {
		return instrument.Spectrum{}, err
	}
	if m.advice != "" {
		report(instrument.Progress{Remark: m.advice})
		m.advice = ""
	}
	if spectrum.Unit != instrument.Counts {
		return spectrum, nil
	}
	if err := m.settleSignal(ctx, scan, &spectrum, report); err != nil {
		return instrument.Spectrum{}, err
	}
	factor := m.toCounts(spectrum.Dwell)
	for i := range spectrum.Signal {
		spectrum.Signal[i] *= factor
	}
	return spectrum, nil
}

func (m *Meter) toCounts(dwell float64) float64 {
	if cmp.Or(m.learnt.Signal, m.stated.Signal) == Rate {
		return dwell
	}
	return 1
}

// dwellFor is the dwell to ask for. A camera counts whole frames, and rounding
// down would leave every peak short of the counts that were planned.
func (m *Meter) dwellFor(wanted float64) float64 {
	frame := m.learnt.LeastDwell
	if !m.roundsDwell || frame == 0 {
		return max(wanted, frame)
	}
	return max(math.Ceil(wanted/frame-sameDwell), 1) * frame
}

// sweep lengthens the dwell until the server accepts it. If none will do, the
// cause is another, and the first refusal names it.
func (m *Meter) sweep(
	ctx context.Context, scan instrument.Scan, report func(instrument.Progress),
) (instrument.Spectrum, error) {
	asked := m.dwellFor(scan.Dwell)
	scan.Dwell = asked
	spectrum, err := m.take(ctx, scan, report)
	first := err
	for _, dwell := range longerDwells {
		if dwell > asked && errors.As(err, new(RefusedError)) {
			scan.Dwell = dwell
			spectrum, err = m.take(ctx, scan, report)
		}
	}
	switch {
	case errors.As(err, new(RefusedError)):
		return instrument.Spectrum{}, first
	case err != nil:
		return instrument.Spectrum{}, err
	}
	if math.Abs(spectrum.Dwell/scan.Dwell-1) > sameDwell {
		m.roundsDwell = true
	}
	// A server may also lengthen a dwell without a word, by more than rounding would.
	const rounding = 1.5
	if first != nil || spectrum.Dwell > rounding*asked {
		m.learnt.LeastDwell = spectrum.Dwell
	}
	return spectrum, nil
}
