package sim

import (
	"context"
	"fmt"
	"math"
	"time"

	"example.com/xpscal/calc"
	"example.com/xpscal/instrument"
)

// Acquire sweeps the foil that gives scan.Line, from low to high binding
// energy. With no line it sweeps the foil in place.
func (s *Simulator) Acquire(ctx context.Context, scan instrument.Scan, report func(instrument.Progress)) (instrument.Spectrum, error) {
	if err := s.check(scan.Window); err != nil {
		return instrument.Spectrum{}, err
	}
	if err := ctx.Err(); err != nil {
		return instrument.Spectrum{}, err
	}
	spectrum := s.sweep(scan)
	start, perChannel := time.Now(), s.pace(scan.Window)
	for i, energy := range spectrum.BE {
		if err := waitUntil(ctx, start, float64(i+1)*perChannel); err != nil {
			return instrument.Spectrum{}, err
		}
		if report != nil {
			report(instrument.Progress{BE: energy, Signal: spectrum.Signal[i]})
		}
	}
	return spectrum, nil
}

func (s *Simulator) check(w calc.Window) error {
	const mostChannels = 1e6
	switch {
	case !calc.Finite(w.Low+w.High+w.Step+w.Dwell) || w.Step <= 0 || w.Dwell <= 0 || w.High < w.Low:
		return fmt.Errorf("cannot scan from %g to %g eV in steps of %g eV with a dwell of %g s", w.Low, w.High, w.Step, w.Dwell)
	case (w.High-w.Low)/w.Step > mostChannels:
		return fmt.Errorf("a step of %g eV from %g to %g eV makes more than a million channels", w.Step, w.Low, w.High)
	case w.High >= s.optics.photonEnergy:
		return fmt.Errorf("cannot scan to %g eV: %s X-rays reach only %.0f eV", w.High, s.options.Source.Name(), s.optics.photonEnergy)
	}
	return nil
}

// sweep counts every channel at once, so that the counts do not depend on how
// the sweep is paced.
func (s *Simulator) sweep(scan instrument.Scan) instrument.Spectrum {
	s.mu.Lock()
	defer s.mu.Unlock()
	if scan.Line != "" {
		s.place(scan.Line.Metal(), scan.Placement)
	}
	now, channels := s.options.Now(), scan.Channels()
	spectrum := instrument.Spectrum{
		Name: scan.Line.Name(), Sample: s.mounted.Name() + " foil", Origin: s.Info().Name,
		BE: make([]float64, channels), Signal: make([]float64, channels), Unit: instrument.Counts,
		PhotonEnergy: s.options.Source.PhotonEnergy(), PassEnergy: s.options.PassEnergy, RetardRatio: s.options.RetardRatio,
		WorkFunction: usualWorkFunction + s.workFunction, Dwell: scan.Dwell, Acquired: now.UTC(),
	}
	if scan.Purpose == instrument.Survey {
		spectrum.Name = "Survey"
	}
	if spectrum.RetardRatio <= 0 {
		spectrum.PassEnergy = s.optics.passEnergy(0)
	}
	shift := s.shift(now) + s.jitter
	for i := range spectrum.BE {
		spectrum.BE[i] = math.Round((scan.Low+float64(i)*scan.Step)*1e9) / 1e9
		spectrum.Signal[i] = s.count(spectrum.BE[i], scan.Dwell, shift)
	}
	return spectrum
}

// usualWorkFunction is the setting before anyone changes it, in eV.
const usualWorkFunction = 4.5

// pace is the real time that a channel takes, in seconds.
func (s *Simulator) pace(w calc.Window) float64 {
	if s.config.Speed <= 0 {
		return 0
	}
	if s.config.LongestScan > 0 {
		return min(w.Dwell/s.config.Speed, s.config.LongestScan.Seconds()/float64(w.Channels()))
	}
	return w.Dwell / s.config.Speed
}

// waitUntil sleeps until some seconds after start. Waits too short to see are
// left to add up, so a fast sweep sleeps about a hundred times a second.
func waitUntil(ctx context.Context, start time.Time, seconds float64) error {
	const shortest, longest = 0.01, 1e9 // the latter keeps a Duration from overflowing
	if seconds < shortest {
		return ctx.Err()
	}
	if left := seconds - time.Since(start).Seconds(); left >= shortest {
		select {
		case <-ctx.Done():
		case <-time.After(time.Duration(min(left, longest) * float64(time.Second))):
		}
	}
	return ctx.Err()
}
