package sessions_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat"

	"example.com/xpscal/calc"
	"example.com/xpscal/calc/peak"
	"example.com/xpscal/instrument"
	"example.com/xpscal/instrument/serve"
	"example.com/xpscal/instrument/sim"
	"example.com/xpscal/sessions"
)

// spectrometer is a simulator, reached directly or through the Prodigy double.
type spectrometer struct {
	settings instrument.Settings
	keys     string
	prodigy  bool
}

func (s spectrometer) config(tb testing.TB) sim.Config {
	config, err := sim.ParseConfig(s.keys)
	if err != nil {
		tb.Fatal(err)
	}
	return config
}

func (s spectrometer) request(tb testing.TB, kind sessions.Kind) sessions.Request {
	spec := "sim:" + s.keys
	if s.prodigy {
		server, err := serve.Prodigy(0, serve.Options{Config: s.config(tb), Settings: s.settings})
		if err != nil {
			tb.Fatal(err)
		}
		tb.Cleanup(server.Close)
		spec = server.Spec
	}
	asked := request(kind, spec)
	asked.Setup.Source = s.settings.Source
	asked.Setup.PassEnergy = s.settings.PassEnergy
	return asked
}

// leastSeconds is what the standard demands of a session's narrow scans: 40 000
// counts at the top, over ±1 eV in the first round of a series and ±0.5 eV
// after it. The rate and width come from the simulator, not from the session.
func (s spectrometer) leastSeconds(tb testing.TB, state sessions.State) float64 {
	const dwell, step = 1e5, 0.01
	simulator := sim.New(s.config(tb), sim.Options{Settings: s.settings})
	seconds := 0.0
	for _, line := range calc.Lines() {
		simulator.Mount(line.Metal())
		centre := simulator.Reading(s.settings.Source.Expected(line))
		var rates []float64
		for d := -1.0; d < 1; d += step {
			rates = append(rates, simulator.Count(centre+d, dwell)/dwell)
		}
		top := slices.Max(rates)
		half := (top + simulator.Count(centre-4, dwell)/dwell) / 2
		fwhm := step * float64(len(slices.DeleteFunc(rates, func(rate float64) bool { return rate < half })))
		perEV := 10.0
		if s.settings.Source == calc.MonoAl && fwhm < 1 {
			perEV = 20
		}
		for _, scan := range state.Scans {
			switch {
			case scan.Line != line || !scan.Counts():
			case scan.Round == 1:
				seconds += (2*perEV + 1) * 40000 / top
			default:
				seconds += (perEV + 1) * 40000 / top
			}
		}
	}
	return seconds
}

func countedSeconds(state sessions.State) (seconds float64) {
	for _, scan := range state.Scans {
		for _, spectrum := range append([]instrument.Spectrum{*scan.Spectrum}, scan.Closeups...) {
			seconds += spectrum.Dwell * float64(len(spectrum.Signal))
		}
	}
	return seconds
}

// countingRatios runs a first calibration and then a routine check, and gives
// all the counting of each over its least.
func (s spectrometer) countingRatios(tb testing.TB) (calibration, check float64) {
	l := newLab(tb)
	// The double has no work function that a session could change.
	choice := calc.Choice{Strategy: calc.WorkFunction}
	if s.prodigy {
		choice.Strategy = calc.Post
	}
	asked := s.request(tb, sessions.KindCalibration)
	first := l.run(asked, &choice)
	if first.LastCorrection() == nil {
		tb.Fatalf("%+v gave no calibration", s)
	}
	l.now = l.now.Add(7 * day)
	asked.Kind = sessions.KindCheck
	routine := l.run(asked, nil)
	l.verifies()
	return countedSeconds(first) / s.leastSeconds(tb, first), countedSeconds(routine) / s.leastSeconds(tb, routine)
}

// anySpectrometer has an offset to ±4.5 eV, and from 1e4 to 1e6 counts a second.
func anySpectrometer(seed int, source calc.Source, prodigy bool) spectrometer {
	random := rand.New(rand.NewPCG(uint64(seed), 13))
	offset, rate := 9*random.Float64()-4.5, math.Pow(10, 4+2*random.Float64())
	if prodigy { // the double mounts the foil whose true energy lies in the window
		offset /= 10
	}
	return spectrometer{
		settings: instrument.Settings{Source: source, PassEnergy: []float64{20, 10, 40}[seed%3]},
		keys:     fmt.Sprintf("speed=0,seed=%d,offset=%g,rate=%g", seed, offset, rate),
		prodigy:  prodigy,
	}
}

func TestAllCountingIsNearTheLeast(t *testing.T) {
	t.Parallel()
	for seed, source := range calc.Sources() {
		for _, prodigy := range []bool{false, true} {
			s := anySpectrometer(seed, source, prodigy)
			if calibration, check := s.countingRatios(t); calibration > 2 || check > 5 || min(calibration, check) < 1 {
				t.Errorf("%+v: a calibration counts %.2f times the least, and a check %.2f times", s, calibration, check)
			}
		}
	}
}

// BenchmarkAllCounting reports the counting time of searches, surveys and
// narrow scans together, over the least that the narrow scans need.
func BenchmarkAllCounting(b *testing.B) {
	for name, prodigy := range map[string]bool{"simulator": false, "prodigy": true} {
		for _, source := range calc.Sources() {
			b.Run(name+"/"+string(source), func(b *testing.B) {
				var calibrations, checks []float64
				for seed := 0; b.Loop(); seed++ {
					calibration, check := anySpectrometer(seed, source, prodigy).countingRatios(b)
					calibrations = append(calibrations, calibration)
					checks = append(checks, check)
				}
				b.ReportMetric(stat.Mean(calibrations, nil), "calibration-mean")
				b.ReportMetric(slices.Max(calibrations), "calibration-worst")
				b.ReportMetric(stat.Mean(checks, nil), "check-mean")
				b.ReportMetric(slices.Max(checks), "check-worst")
			})
		}
	}
}

func TestEachFoilHasAWholeSurveyWithCloseups(t *testing.T) {
	l := newLab(t)
	l.run(request(sessions.KindCalibration, "sim:speed=0,dirty=1%"), nil)
	log, err := sessions.ReadLog(l.history().Path(l.history().Sessions[0]))
	l.must(err)
	surveys := 0
	for _, scan := range log.State.Scans {
		if scan.Purpose != instrument.Survey {
			continue
		}
		surveys++
		if energies := scan.Spectrum.BE; energies[0] > 1 || energies[len(energies)-1] < 1090 || len(scan.Closeups) < 2 {
			t.Errorf("%s runs from %g eV, with %d close-ups", scan.Label(), energies[0], len(scan.Closeups))
		}
		near(t, scan.Label(), scan.Cleanliness.CarbonPercent, 1, 1)
		if scan.Cleanliness.Verdict != peak.Clean {
			t.Errorf("%s: %+v", scan.Label(), scan.Cleanliness)
		}
	}
	if surveys != 6 {
		t.Errorf("%d surveys, not two of each foil", surveys)
	}
	l.verifies()
}
