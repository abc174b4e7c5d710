package remote

import (
	"context"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"example.com/xpscal/instrument"
)

const (
	// DwellRatio is how much longer the second of two dwells should be.
	DwellRatio = 4
	// enoughCounts keeps noise to 14 %, where a wrong answer needs a factor of 2.6.
	enoughCounts = 50

	trialChannels     = 5
	firstTrialDwell   = 0.01
	longestTrialDwell = 1.0
	mostTrials        = 3
)

// Tell says what two sweeps of one window hold: counts grow with the dwell, and
// a rate does not. It is empty when they show neither beyond doubt.
func Tell(brief, long instrument.Spectrum) Signal {
	if long.Dwell < 2*brief.Dwell {
		return ""
	}
	sum := floats.Sum(brief.Signal)
	growth := floats.Sum(long.Signal) / sum * float64(len(brief.Signal)) / float64(len(long.Signal))
	// The power of the dwell that the values go by.
	power := math.Log(growth) / math.Log(long.Dwell/brief.Dwell)
	const margin = 0.3
	switch {
	case math.Abs(power-1) < margin && sum >= enoughCounts && !mayBeFaintRates(brief):
		return Counts
	case math.Abs(power) < margin && sum*brief.Dwell >= enoughCounts:
		return Rate
	}
	return ""
}

// mayBeFaintRates reports whether the values, as rates, would be a handful of
// electrons. So few can grow with the dwell by chance.
func mayBeFaintRates(spectrum instrument.Spectrum) bool {
	const handful = 20
	isLessThanOneElectron := func(value float64) bool { return value > 0 && value*spectrum.Dwell < 0.99 }
	isFaint := floats.Sum(spectrum.Signal)*spectrum.Dwell < handful
	return isFaint && !slices.ContainsFunc(spectrum.Signal, isLessThanOneElectron)
}

// settleSignal finds out what the server sends, as soon as a sweep shows where
// there is some signal. Until then no value is large enough to mislead.
func (m *Meter) settleSignal(
	ctx context.Context, scan instrument.Scan, spectrum *instrument.Spectrum, report func(instrument.Progress),
) error {
	if m.learnt.Signal != "" || slices.Max(spectrum.Signal) < enoughCounts/trialChannels {
		return nil
	}
	var found Signal
	if m.trials < mostTrials {
		m.trials++
		found = m.tryDwells(ctx, aroundTop(scan, *spectrum))
	}
	switch {
	case ctx.Err() != nil:
		return ctx.Err()
	case found == "" && m.stated.Signal == "":
		spectrum.Warnings = append(spectrum.Warnings,
			"Two dwells did not show whether "+m.software+" sends counts or rates, so counts are assumed.")
	case found == Rate && m.stated.Signal == Counts:
		return fmt.Errorf("the connection says signal=counts, but %s sends rates: "+
			"its values do not grow with the dwell. Change it to signal=rate", m.software)
	case found == Counts && m.stated.Signal == Rate:
		return fmt.Errorf("the connection says signal=rate, but %s sends counts: "+
			"its values grow with the dwell. Change it to signal=counts", m.software)
	case found == Rate && m.stated.Signal == "":
		report(instrument.Progress{Remark: m.software + " sends rates, so xpscal multiplies them by the dwell."})
	}
	m.learnt.Signal = found
	return nil
}

// aroundTop is a few of a sweep's channels, about its highest.
func aroundTop(scan instrument.Scan, spectrum instrument.Spectrum) instrument.Scan {
	from := max(min(floats.MaxIdx(spectrum.Signal)-trialChannels/2, len(spectrum.BE)-trialChannels), 0)
	energies := spectrum.BE[from:min(from+trialChannels, len(spectrum.BE))]
	scan.Low = slices.Min(energies)
	scan.High = slices.Max(energies)
	scan.Purpose = instrument.Search
	return scan
}

// tryDwells sweeps one window at growing dwells until two of them tell. A fault
// only leaves the question open: the sweep that was asked for is whole, and the
// next one will meet the fault if it lasts.
func (m *Meter) tryDwells(ctx context.Context, scan instrument.Scan) Signal {
	unseen := func(instrument.Progress) {}
	scan.Dwell = firstTrialDwell
	brief, err := m.sweep(ctx, scan, unseen)
	if err != nil {
		return ""
	}
	for {
		scan.Dwell = DwellRatio * max(brief.Dwell, scan.Dwell)
		long, err := m.sweep(ctx, scan, unseen)
		if err != nil {
			return ""
		}
		found := Tell(brief, long)
		if found != "" || DwellRatio*scan.Dwell > longestTrialDwell {
			return found
		}
		brief = long
	}
}
