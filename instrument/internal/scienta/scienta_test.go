package scienta

import (
	"errors"
	"math"
	"net/http"
	"slices"
	"strings"
	"testing"

	"example.com/xpscal/calc"
	"example.com/xpscal/instrument"
	"example.com/xpscal/instrument/internal/double"
	dt "example.com/xpscal/instrument/internal/double/doubletest"
	"example.com/xpscal/instrument/internal/spec"
)

var monoAl = instrument.Settings{Source: calc.MonoAl}

type station struct {
	*dt.Cable
	tb     testing.TB
	server *double.Peak
}

func newStation(tb testing.TB, speed float64, adjust ...func(*double.Peak)) station {
	server := double.NewPeak(dt.Bench(speed))
	for _, change := range adjust {
		change(server)
	}
	return station{Cable: dt.Web(tb, server), tb: tb, server: server}
}

func parse(text string) (Config, error) {
	parsed, err := spec.Parse(text)
	if err != nil {
		return Config{}, err
	}
	return ParseConfig(parsed)
}

func (s station) dial(keys string, setup instrument.Settings) (*Analyser, error) {
	config, err := parse("peak:" + s.Address + ",work-function=4.5,hv=1486.69" + keys)
	if err != nil {
		return nil, err
	}
	analyser, err := Open(s.tb.Context(), config, setup)
	if err == nil {
		s.tb.Cleanup(func() { analyser.Close() })
	}
	return analyser, err
}

func (s station) open(keys string) *Analyser {
	s.tb.Helper()
	analyser, err := s.dial(keys, monoAl)
	if err != nil {
		s.tb.Fatal(err)
	}
	return analyser
}

func acquire(tb testing.TB, a *Analyser, scan instrument.Scan) instrument.Spectrum {
	tb.Helper()
	spectrum, _ := dt.Remarks(tb, a, scan)
	return spectrum
}

func TestASweep(t *testing.T) {
	t.Parallel()
	s := newStation(t, 200)
	spectrum := acquire(t, s.open(",pass=50"), dt.Gold(1))
	dt.OnRamp(t, spectrum, 21)
	// 1486.69 − 4.5 − 85 eV.
	sent := s.Requests(`"DefineSpectrum"`)[0]
	for _, part := range []string{
		`POST /proxy/Analyser/api`, `"X":{"Offset":1397.19,"Delta":0.1,"Count":21}`, `"PassEnergy":50`,
		`"AcquisitionMode":"Event"`, `"LensModeName":"Transmission"`, `"StoreSpectrum":false`,
	} {
		if !strings.Contains(sent, part) {
			t.Errorf("no %s in %s", part, sent)
		}
	}
	if spectrum.PassEnergy != 50 || spectrum.WorkFunction != 4.5 || spectrum.BE[0] != 85 || len(spectrum.Warnings) > 0 {
		t.Errorf("%+v", spectrum)
	}
	if s.server.Live() {
		t.Error("the measurement is still open")
	}
}

func TestServersThatDiffer(t *testing.T) {
	t.Parallel()
	for name, change := range map[string]func(*double.Peak){
		"one slice":            func(p *double.Peak) { p.Slices = 1 },
		"a thousand slices":    func(p *double.Peak) { p.Slices = 1000 },
		"Events":               func(p *double.Peak) { p.EventMode = "Events" },
		"data inline":          func(p *double.Peak) { p.Inline = true },
		"rates":                func(p *double.Peak) { p.Bench.Rates = true },
		"a least dwell":        func(p *double.Peak) { p.Bench.LeastDwell = 0.3 },
		"Measuring throughout": func(p *double.Peak) { p.Discreet = true },
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			s := newStation(t, 50, change)
			a := s.open(",timeout=3")
			dt.OnRamp(t, acquire(t, a, dt.Gold(0.25)), 21)
			if err := a.Close(); err != nil || s.server.Live() {
				t.Errorf("Close: %v; still measuring: %v", err, s.server.Live())
			}
		})
	}
}

func TestAnOlderPeakIsFoundThroughItsListOfServers(t *testing.T) {
	t.Parallel()
	server := double.NewPeak(dt.Bench(0))
	own := dt.Web(t, http.HandlerFunc(server.ServeAnalyser))
	// The name is one that only PEAK's own computer would know.
	server.AnalyserAt = "http://" + strings.Replace(own.Address, "127.0.0.1", "peak-pc.invalid", 1)
	server.AttachmentsAt = server.AnalyserAt
	server.Release = "PEAK-1.1.0"
	s := station{Cable: dt.Web(t, server), tb: t, server: server}
	dt.OnRamp(t, acquire(t, s.open(""), dt.Gold(1)), 21)
}

func TestTheAxisAndTheDwellComeFromTheResult(t *testing.T) {
	t.Parallel()
	s := newStation(t, 0, func(p *double.Peak) {
		p.Adjust = func(d *double.Definition) {
			d.Start += 0.0317
			d.Step = 0.08
			d.Dwell *= 1.2
			d.Pass = 10
		}
	})
	spectrum := acquire(t, s.open(""), dt.Gold(0.25))
	dt.OnRamp(t, spectrum, 26)
	if math.Abs(spectrum.BE[0]-84.9683) > 1e-9 || spectrum.Dwell != 0.3 || spectrum.PassEnergy != 10 ||
		!slices.Equal(spectrum.Warnings, []string{"PEAK changed the pass energy from 20 to 10"}) {
		t.Errorf("%+v", spectrum)
	}
}

func TestBrightnessIsNotCounts(t *testing.T) {
	t.Parallel()
	if spectrum := acquire(t, newStation(t, 0).open(",mode=image"), dt.Gold(1)); spectrum.Unit != instrument.Arbitrary {
		t.Errorf("image mode gives %q", spectrum.Unit)
	}
}

func TestSettingsThatTheAnalyserLacks(t *testing.T) {
	t.Parallel()
	s := newStation(t, 0)
	for keys, says := range map[string]string{
		",pass=30":                 "not calibrated for a pass energy of 30 eV; it has 5, 10, 20, 50, 100, 200 eV",
		",lens=Angular7":           `no lens mode "Angular7"; it has Angular30, Transmission`,
		",lens=angular30,pass=100": `"Angular30" takes pass energies from 5 to 50 eV`,
		",ratio=40":                "not at a retard ratio",
		",mode=adc":                "use one of event, image",
	} {
		_, err := s.dial(keys, monoAl)
		dt.Says(t, err, says)
	}
	_, err := s.dial("", instrument.Settings{Source: calc.MonoAl, RetardRatio: 40})
	dt.Says(t, err, "not at a retard ratio")
}

func TestSpecs(t *testing.T) {
	for text, says := range map[string]string{
		"peak:pc":                      "add the work function",
		"peak:work-function=4":         "give the computer that runs PEAK",
		"peak:me@pc,work-function=4":   "give the computer that runs PEAK",
		"peak:pc,work-function=-4.5":   "from 0 to 10",
		"peak:pc,workfunction=4.5":     `no setting "workfunction"`,
		"peak:pc,work-function=4,5":    "give a number",
		"peak:http://pc,work-function": "give the computer that runs PEAK",
	} {
		_, err := parse(text)
		dt.Says(t, err, says)
	}
	if config, err := parse("peak:pc,work-function=0"); err != nil || config.Address != "pc:8087" {
		t.Errorf("%+v, %v", config, err)
	}
}

func TestRetuning(t *testing.T) {
	t.Parallel()
	a := newStation(t, 0).open("")
	if err := a.Retune(instrument.Settings{Source: calc.MonoAl, PassEnergy: 100}); err != nil {
		t.Fatal(err)
	}
	dt.Says(t, a.Retune(instrument.Settings{Source: calc.MonoAl, PassEnergy: 30}), "not calibrated")
	dt.Says(t, a.Retune(instrument.Settings{Source: calc.MonoAl, RetardRatio: 30}), "not at a retard ratio")
	if spectrum := acquire(t, a, dt.Gold(1)); spectrum.PassEnergy != 100 || !strings.Contains(a.Info().Name, "100 eV") {
		t.Errorf("%g eV on %s", spectrum.PassEnergy, a.Info().Name)
	}
}

func TestOnlyASimulatorIsMarkedSo(t *testing.T) {
	t.Parallel()
	if !newStation(t, 0).open("").Info().Simulated {
		t.Error("the simulator passes for real")
	}
	info := newStation(t, 0, func(p *double.Peak) { p.Model = "DA30\x1b[2J" }).open("").Info()
	if info.Simulated || !strings.HasPrefix(info.Name, "DA30?[2J 0, PEAK-1.3.0 (Transmission") {
		t.Errorf("%+v", info)
	}
}

func TestAnothersMeasurementIsLeftAlone(t *testing.T) {
	t.Parallel()
	s := newStation(t, 0)
	first := s.open(",supplies=zero")
	if _, err := s.dial("", monoAl); !errors.Is(err, instrument.ErrBusy) {
		t.Errorf("a second copy: %v", err)
	}
	s.server.Intervene("Measuring")
	if _, err := first.Acquire(t.Context(), dt.Gold(1), nil); !errors.Is(err, instrument.ErrBusy) {
		t.Errorf("a scan during another's measurement: %v", err)
	}
	if err := first.Close(); err != nil {
		t.Error(err)
	}
	if _, err := s.dial("", monoAl); !errors.Is(err, instrument.ErrBusy) {
		t.Errorf("beside another program: %v", err)
	}
	if sent := slices.Concat(s.Requests("Cancel"), s.Requests("Finish"), s.Requests("Zero")); len(sent) > 0 {
		t.Errorf("sent %q", sent)
	}
	s.server.Intervene("Ready")
	_, err := s.dial("", monoAl)
	dt.Says(t, err, "activate them in PEAK")
}

func TestSuppliesAreZeroedOnlyWhenAsked(t *testing.T) {
	t.Parallel()
	for keys, want := range map[string]int{"": 0, ",supplies=zero": 1} {
		s := newStation(t, 0)
		a := s.open(keys)
		acquire(t, a, dt.Gold(1))
		if err := errors.Join(a.Close(), a.Close()); err != nil || len(s.Requests("ZeroAllSupplies")) != want {
			t.Errorf("%q: %v after %q", keys, err, s.Requests("Electronics"))
		}
	}
}

func BenchmarkSurveyOverLoopback(b *testing.B) {
	a := newStation(b, 0, func(p *double.Peak) { p.Slices = 1000 }).open("")
	for b.Loop() {
		acquire(b, a, instrument.Scan{Window: calc.Window{High: 1100, Step: 0.55, Dwell: 0.1}, Purpose: instrument.Survey})
	}
}
