package remote

import (
	"cmp"
	"context"
	"errors"
	"fmt"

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

// Meter turns a server's sweeps into counts, at a dwell that it accepts.
type Meter struct {
	software string
	take     Take
	// stated is what the spec says, and learnt what the server has shown.
	stated, learnt Habits
	// advice is said once, after the first sweep.
	advice string
	trials int
}

// NewMeter is for a connection to the named software, with its settled config.
func NewMeter(software string, config Config, take Take) *Meter {
	m := &Meter{software: software, take: take, stated: config.Habits}
	m.learnt.LeastDwell = config.LeastDwell
	if config.assumed {
		m.advice = fmt.Sprintf("The connection gives no photon energy, so %g eV is assumed. "+
			"If %s uses another for your samples, add it to the connection as hv.", config.PhotonEnergy, software)
	}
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
		progress.Signal *= m.toCounts(max(scan.Dwell, m.learnt.LeastDwell))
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

// sweep lengthens the dwell until the server accepts it. If none will do, the
// cause is another, and the first refusal names it.
func (m *Meter) sweep(
	ctx context.Context, scan instrument.Scan, report func(instrument.Progress),
) (instrument.Spectrum, error) {
	asked := max(scan.Dwell, m.learnt.LeastDwell)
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
	// A server may also lengthen a dwell without a word, by more than rounding would.
	const rounding = 1.5
	if first != nil || spectrum.Dwell > rounding*asked {
		m.learnt.LeastDwell = spectrum.Dwell
	}
	return spectrum, nil
}
