// Package sim is a simulated spectrometer with gold, silver and copper foils.
// Its energy scale has hidden faults, which show only in its spectra.
package sim

import (
	"cmp"
	"fmt"
	"math"
	"math/rand/v2"
	"sync"
	"time"

	"gonum.org/v1/gonum/stat/distuv"

	"example.com/xpscal/calc"
	"example.com/xpscal/instrument"
	"example.com/xpscal/instrument/internal/remote"
)

// Options are what a simulator takes from its surroundings.
type Options struct {
	instrument.Settings
	// Now is the clock for drift and time stamps; nil means the real one.
	Now func() time.Time
	// Epoch is when the drift was zero; the zero time means now.
	Epoch time.Time
	// Salt varies noise and jitter between sessions and resumes with one seed.
	Salt uint64
}

// Simulator is an instrument.Instrument and an instrument.Practice. It is safe
// for concurrent use, except that Retune must not run beside Info or Acquire.
type Simulator struct {
	config     Config
	options    Options
	optics     optics
	switchedOn time.Time

	mu           sync.Mutex
	noise        rand.Source
	models       map[calc.Metal]*model
	sputtered    map[calc.Metal]bool
	workFunction float64
	mounted      calc.Metal
	mounts       int
	jitter       float64
}

var (
	_ instrument.Instrument = (*Simulator)(nil)
	_ instrument.Practice   = (*Simulator)(nil)
	_ instrument.Retuner    = (*Simulator)(nil)
)

// New switches a simulator on, with the gold foil in place. The source is
// monochromated Al unless the options name another.
func New(config Config, options Options) *Simulator {
	if options.Now == nil {
		options.Now = time.Now
	}
	options.Source = cmp.Or(options.Source, calc.MonoAl)
	s := &Simulator{
		config: config, options: options, switchedOn: options.Now(),
		optics: optics{options.Settings, options.Source.PhotonEnergy()},
		models: map[calc.Metal]*model{}, sputtered: map[calc.Metal]bool{},
		workFunction: config.WorkFunction,
	}
	if options.Epoch.IsZero() {
		s.options.Epoch = s.switchedOn
	}
	if options.Source == calc.MonoAl && config.PhotonEnergy > 0 {
		s.optics.photonEnergy = config.PhotonEnergy
	}
	s.noise = s.stream(0)
	s.place(calc.Gold, 0)
	return s
}

// stream is one of many independent random sequences of this seed and salt.
func (s *Simulator) stream(n uint64) rand.Source {
	return rand.NewPCG(scramble(scramble(s.config.Seed)+n), scramble(scramble(s.options.Salt)^n))
}

// scramble is the SplitMix64 finaliser, which keeps neighbouring seeds apart.
func scramble(x uint64) uint64 {
	x += 0x9e3779b97f4a7c15
	x = (x ^ x>>30) * 0xbf58476d1ce4e5b9
	x = (x ^ x>>27) * 0x94d049bb133111eb
	return x ^ x>>31
}

// Info describes the simulator without giving its faults away.
func (s *Simulator) Info() instrument.Info {
	analyser := fmt.Sprintf("pass energy %g eV", s.optics.passEnergy(0))
	if s.options.PassEnergy <= 0 && s.options.RetardRatio > 0 {
		analyser = fmt.Sprintf("retard ratio %g", s.options.RetardRatio)
	}
	return instrument.Info{Name: fmt.Sprintf("Simulator (%s, %s)", s.options.Source.Name(), analyser), Simulated: true}
}

// Retune implements instrument.Retuner.
func (s *Simulator) Retune(settings instrument.Settings) error {
	s.mu.Lock()
	defer s.mu.Unlock()
	if _, err := remote.Retuning(settings, s.options.Source); err != nil {
		return err
	}
	s.options.Settings = settings
	s.optics = optics{settings, s.optics.photonEnergy}
	clear(s.models)
	return nil
}

// Close does nothing: there is no hardware to release.
func (s *Simulator) Close() error { return nil }

// RaiseWorkFunction moves every peak down in binding energy by change.
func (s *Simulator) RaiseWorkFunction(change float64) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.workFunction += change
}

// Sputter cleans a foil.
func (s *Simulator) Sputter(metal calc.Metal) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.sputtered[metal] = true
}

// Mount positions a foil afresh, for Count.
func (s *Simulator) Mount(metal calc.Metal) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.mounts++
	s.place(metal, -s.mounts)
}

// place draws the jitter, which is always the same for one placement of a foil.
func (s *Simulator) place(metal calc.Metal, placement int) {
	s.mounted = metal.MainLine().Metal()
	n := uint64(placement)<<16 | uint64(s.mounted[0])<<8 | uint64(s.mounted[1])
	s.jitter = s.config.Jitter * rand.New(s.stream(n)).NormFloat64()
}

// Count counts the foil in place for dwell seconds, with the analyser set to a
// binding energy on the instrument's own scale. It does not wait.
func (s *Simulator) Count(be, dwell float64) float64 {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.count(be, dwell, s.shift(s.options.Now())+s.jitter)
}

func (s *Simulator) count(be, dwell, shift float64) float64 {
	energy := be - shift
	for range 4 { // the distortion is so slight that this converges at once
		energy = be - shift - s.distortion(energy)
	}
	expected := s.rate(energy) * dwell
	if !calc.Finite(expected) || expected <= 0 {
		return 0
	}
	return distuv.Poisson{Lambda: expected, Src: s.noise}.Rand()
}

func (s *Simulator) rate(energy float64) float64 {
	if s.config.XRaysOff || energy >= s.optics.photonEnergy {
		return darkRate
	}
	if s.models[s.mounted] == nil {
		s.models[s.mounted] = newModel(s.mounted, s.optics, cmp.Or(s.config.Rate, defaultRate))
	}
	dirty := 0.0
	if s.config.Dirty > 0 && !s.sputtered[s.mounted] && cmp.Or(s.config.DirtyFoil, s.mounted) == s.mounted {
		dirty = s.config.Dirty
	}
	return darkRate + s.models[s.mounted].rate(energy, dirty)
}

// Reading is what the scale shows now for a true binding energy, jitter aside:
//
//	true + offset + scale × true + bow + drift × months + warm-up − work function
//
// It is the hidden truth, for judging a calibration and never for making one.
func (s *Simulator) Reading(trueBE float64) float64 {
	s.mu.Lock()
	defer s.mu.Unlock()
	return trueBE + s.distortion(trueBE) + s.shift(s.options.Now())
}

// distortion is the part of the error that depends on energy. The bow is a
// parabola through zero at Au 4f7/2 and Cu 2p3/2.
func (s *Simulator) distortion(energy float64) float64 {
	const gold, copper = 83.96, 932.62
	return s.config.Scale*energy + s.config.Bow*4*(energy-gold)*(copper-energy)/((copper-gold)*(copper-gold))
}

// shift is the part of the error that is the same at every energy.
func (s *Simulator) shift(now time.Time) float64 {
	const hoursPerMonth, warmUpHours = 365.25 * 24 / 12, 1.0
	months := now.Sub(s.options.Epoch).Hours() / hoursPerMonth
	warmUp := s.config.WarmUp * math.Exp(-max(now.Sub(s.switchedOn).Hours(), 0)/warmUpHours)
	return s.config.Offset + s.config.Drift*months + warmUp - s.workFunction
}
