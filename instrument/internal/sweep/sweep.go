// Package sweep holds what the drivers do alike at the start of a scan.
package sweep

import (
	"fmt"
	"math"
	"time"

	"example.com/xpscal/calc"
	"example.com/xpscal/instrument"
)

// MostChannels bounds one sweep.
const MostChannels = 100_000

const longestDwell = 3600

// Check refuses a window that no analyser could scan with this photon energy.
func Check(w calc.Window, hv float64) error {
	switch steps := (w.High - w.Low) / w.Step; {
	case !(w.Step > 0 && steps > 0.999 && steps < MostChannels):
		return fmt.Errorf("cannot scan from %g to %g eV in steps of %g eV: a scan has 2 to %d channels", w.Low, w.High, w.Step, MostChannels)
	case !(w.Dwell > 0 && w.Dwell <= longestDwell):
		return fmt.Errorf("cannot count for %g s a channel: give more than 0 and at most %d s", w.Dwell, longestDwell)
	case w.High >= hv:
		return fmt.Errorf("photons of %g eV cannot reach a binding energy of %g eV", hv, w.High)
	}
	return nil
}

// Blank is the spectrum of a scan that starts now, without its data.
func Blank(scan instrument.Scan, from instrument.Info, hv float64) instrument.Spectrum {
	name := scan.Line.Name()
	if scan.Purpose == instrument.Survey {
		name = "Survey"
	}
	return instrument.Spectrum{Name: name, Origin: from.Name, Unit: instrument.Counts, PhotonEnergy: hv, Acquired: time.Now()}
}

// Reporter is report, or when that is nil, a function that does nothing.
func Reporter(report func(instrument.Progress)) func(instrument.Progress) {
	if report == nil {
		return func(instrument.Progress) {}
	}
	return report
}

// Tidy drops the rounding noise below 1e-9, which would only clutter the log.
func Tidy(value float64) float64 { return math.Round(value*1e9) / 1e9 }
