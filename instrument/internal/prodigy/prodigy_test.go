package prodigy

import (
	"errors"
	"io"
	"math"
	"net"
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
	server *double.Prodigy
}

func newStation(tb testing.TB, speed float64, adjust ...func(*double.Prodigy)) station {
	server := double.NewProdigy(dt.Bench(speed))
	for _, change := range adjust {
		change(server)
	}
	return station{dt.Socket(tb, server.Connect), tb, server}
}

func (s station) dial(keys string, setup instrument.Settings) (*Prodigy, error) {
	parsed, err := spec.Parse("prodigy:" + s.Address + keys)
	if err != nil {
		return nil, err
	}
	config, err := ParseConfig(parsed)
	if err != nil {
		return nil, err
	}
	analyser, err := Open(s.tb.Context(), config, setup)
	if err == nil {
		s.tb.Cleanup(func() { analyser.Close() })
	}
	return analyser, err
}

func (s station) open(keys string) *Prodigy {
	s.tb.Helper()
	analyser, err := s.dial(keys, monoAl)
	if err != nil {
		s.tb.Fatal(err)
	}
	return analyser
}

func acquire(tb testing.TB, a *Prodigy, scan instrument.Scan) instrument.Spectrum {
	tb.Helper()
	spectrum, err := a.Acquire(tb.Context(), scan, nil)
	if err != nil {
		tb.Fatal(err)
	}
	return spectrum
}

// answer keeps a reply's id and replaces the rest.
func answer(body string) dt.Fault {
	return func(reply string, cable io.Writer) { dt.Pass(reply[:6]+body+"\n", cable) }
}

func TestPointsArriveAsTheyAreCounted(t *testing.T) {
	t.Parallel()
	s := newStation(t, 20)
	var live []float64
	stillRunning := false
	spectrum, err := s.open(",pass=10,hv=1486.69").Acquire(t.Context(), dt.Gold(1), func(p instrument.Progress) {
		live, stillRunning = append(live, p.Signal), stillRunning || s.server.Live()
	})
	if err != nil {
		t.Fatal(err)
	}
	dt.OnRamp(t, spectrum, 21)
	if !slices.Equal(live, spectrum.Signal) || !stillRunning {
		t.Errorf("progress gave %v, during the sweep: %v", live, stillRunning)
	}
	want := `DefineSpectrumFAT StartEnergy:1401.69 EndEnergy:1403.69 StepWidth:0.1 DwellTime:1.0 PassEnergy:10.0 LensMode:"MediumArea" ScanRange:"1.5kV"`
	if len(s.Requests(want)) != 1 {
		t.Errorf("sent %q", s.Requests("Define"))
	}
	if spectrum.PassEnergy != 10 || spectrum.BE[0] != 85 || !strings.Contains(spectrum.Origin, "MediumArea, 1.5kV") {
		t.Errorf("%+v", spectrum)
	}
}

func TestServersThatDiffer(t *testing.T) {
	t.Parallel()
	for name, test := range map[string]struct {
		keys   string
		server func(*double.Prodigy)
	}{
		"one channel":            {"", func(p *double.Prodigy) { p.Channels = 1 }},
		"replies of megabytes":   {"", func(p *double.Prodigy) { p.Channels = 30_000 }},
		"rates":                  {",signal=rate", func(p *double.Prodigy) { p.Bench.Rates = true }},
		"lens in the wrong case": {",lens=smallarea,range=3.5KV", func(*double.Prodigy) {}},
		"no optional command": {",safe=end", func(p *double.Prodigy) {
			p.Version, p.Lacks = "1.4", []string{"GetAnalyzerVisibleName", "GetSpectrumParameterInfo", "SetSafeState", "Samples"}
		}},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			s := newStation(t, 0, test.server)
			a := s.open(test.keys)
			dt.OnRamp(t, acquire(t, a, dt.Gold(0.25)), 21)
			if err := a.Close(); err != nil || len(s.Requests("SetSafeStateAfter")) > 0 {
				t.Errorf("Close: %v after %q", err, s.Requests("Start"))
			}
		})
	}
}

func TestTheValidatedAxisIsUsed(t *testing.T) {
	t.Parallel()
	s := newStation(t, 0, func(p *double.Prodigy) {
		p.Adjust = func(d *double.Definition) { d.Start, d.Step, d.Dwell, d.Pass = d.Start+0.03, 0.08, 0.3, 21 }
	})
	spectrum := acquire(t, s.open(""), dt.Gold(0.25))
	dt.OnRamp(t, spectrum, 26)
	if math.Abs(spectrum.BE[0]-84.97) > 1e-9 || spectrum.Dwell != 0.3 || spectrum.PassEnergy != 21 || !strings.Contains(spectrum.Warnings[0], "pass energy from 20.0 to 21.0") {
		t.Errorf("%+v", spectrum)
	}
}

func TestSettingsComeFromTheSetup(t *testing.T) {
	t.Parallel()
	s := newStation(t, 0)
	_, err := s.dial(",pass=20", instrument.Settings{Source: calc.Mg, PassEnergy: 50})
	dt.Says(t, err, "pass energy 20", "pass energy 50")
	_, err = s.dial(",lens=Wide", monoAl)
	dt.Says(t, err, `no lens mode "Wide"`, "LargeArea, MediumArea")
	a, err := s.dial("", instrument.Settings{Source: calc.Mg, RetardRatio: 40})
	if err != nil {
		t.Fatal(err)
	}
	spectrum := acquire(t, a, dt.Gold(1))
	if sent := s.Requests("DefineSpectrumFRR StartEnergy:1168.6 EndEnergy:1170.6 "); len(sent) != 1 || !strings.Contains(sent[0], "RetardingRatio:40.0") {
		t.Errorf("sent %q", s.Requests("Define"))
	}
	if spectrum.RetardRatio != 40 || spectrum.PassEnergy != 0 {
		t.Errorf("%+v", spectrum)
	}
}

func TestOnlyASimulatorIsMarkedSo(t *testing.T) {
	t.Parallel()
	if !newStation(t, 0).open("").Info().Simulated {
		t.Error("the simulator passes for real")
	}
	info := newStation(t, 0, func(p *double.Prodigy) { p.Name = "SpecsLab Prodigy \x1b[2J4.86.2" }).open("").Info()
	if info.Simulated || !strings.Contains(info.Name, "SpecsLab Prodigy ?[2J4.86.2") {
		t.Errorf("%+v", info)
	}
}

func TestASecondClientIsTurnedAway(t *testing.T) {
	t.Parallel()
	s := newStation(t, 0)
	first := s.open("")
	if _, err := s.dial("", monoAl); !errors.Is(err, instrument.ErrBusy) || len(s.Requests("Connect")) != 1 {
		t.Errorf("second copy: %v after %q", err, s.Requests("Connect"))
	}
	if first.Close() != nil || len(s.Requests("Abort")) > 0 {
		t.Errorf("a connection that never scanned sent %q", s.Requests(""))
	}
	other, err := net.Dial("tcp", s.Address)
	if err != nil {
		t.Fatal(err)
	}
	defer other.Close()
	dt.Pass("?0001 Connect\n", other)
	dt.Eventually(t, "the other program connects", func() bool { return len(s.Requests("Connect")) == 2 })
	if _, err := s.dial("", monoAl); !errors.Is(err, instrument.ErrBusy) {
		t.Errorf("beside another program: %v", err)
	}
}

func TestAddresses(t *testing.T) {
	for target, want := range map[string]string{
		"lab-pc": "lab-pc:7010", "lab-pc:7011": "lab-pc:7011", "::1": "[::1]:7010", "[::1]": "[::1]:7010", "[::1]:9": "[::1]:9",
		"": "", "lab-pc:": "", "lab-pc:70000": "", "http://lab-pc": "", "lens=MediumArea": "",
	} {
		if config, err := ParseConfig(spec.Spec{Target: target}); config.Address != want || (err == nil) != (want != "") {
			t.Errorf("%q gives %q, %v", target, config.Address, err)
		}
	}
}

func TestReplySyntax(t *testing.T) {
	values, ok := parseReply(` Names:[ "Maximum Count Rate [kcps]", "a \"b\", c" ] Unit:"" State:idle None:[] Value:300`)
	if !ok || !slices.Equal(values["Names"], []string{"Maximum Count Rate [kcps]", `a "b", c`}) || values.text("State") != "idle" || values.text("Value") != "300" {
		t.Errorf("%q, %v", values, ok)
	}
	for _, torn := range []string{`Data:[1,2`, `Data:[1,`, `Name:"open`, `Data:[1 2]`, `stray`} {
		if _, ok := parseReply(torn); ok {
			t.Errorf("took %q", torn)
		}
	}
}

func BenchmarkSurveyOverLoopback(b *testing.B) {
	a := newStation(b, 0).open("")
	for b.Loop() {
		acquire(b, a, instrument.Scan{Window: calc.Window{High: 1100, Step: 0.55, Dwell: 0.1}, Purpose: instrument.Survey})
	}
}
