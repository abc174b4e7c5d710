package firstuse_test

import (
	"context"
	"errors"
	"math"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"testing"

	"example.com/xpscal/calc"
	"example.com/xpscal/instrument"
	"example.com/xpscal/instrument/firstuse"
	"example.com/xpscal/instrument/formats"
	"example.com/xpscal/instrument/instrumenttest"
	"example.com/xpscal/instrument/internal/double"
	dt "example.com/xpscal/instrument/internal/double/doubletest"
	"example.com/xpscal/instrument/serve"
	"example.com/xpscal/instrument/sim"
)

var monoAl = instrument.Settings{Source: calc.MonoAl}

var servers = map[string]func(int, serve.Options) (*serve.Server, error){"prodigy": serve.Prodigy, "peak": serve.Peak}

func start(t *testing.T, kind string, config sim.Config, quirks serve.Quirks) string {
	t.Helper()
	server, err := servers[kind](0, serve.Options{Config: config, Settings: monoAl, Quirks: quirks})
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(server.Close)
	return server.Spec
}

// export is the peak of a faultless instrument, as software with a photon energy
// and a work function would record it. The doubles' true values are 1486.69 and 4.5 eV.
func export(t *testing.T, photon, work float64) instrument.Spectrum {
	t.Helper()
	scan := instrument.Scan{Window: calc.Window{Low: 82, High: 90, Step: 0.05, Dwell: 1}, Line: calc.Au4f7}
	spectrum, err := sim.New(sim.Config{Seed: 9}, sim.Options{Settings: monoAl}).Acquire(t.Context(), scan, nil)
	if err != nil {
		t.Fatal(err)
	}
	for i := range spectrum.BE {
		spectrum.BE[i] += photon - 1486.69 - (work - 4.5)
	}
	spectrum.PhotonEnergy = photon
	spectrum.WorkFunction = work
	return spectrum
}

func run(t *testing.T, spec string, export ...instrument.Spectrum) firstuse.Result {
	t.Helper()
	result, err := firstuse.Run(t.Context(), firstuse.Request{Spec: spec, Settings: monoAl, Export: export})
	if err != nil {
		t.Fatal(err)
	}
	return result
}

func found(t *testing.T, result firstuse.Result, topic firstuse.Topic, want firstuse.Outcome, phrases ...string) {
	t.Helper()
	for _, check := range result.Checks {
		if check.Topic == topic {
			if check.Outcome != want {
				t.Errorf("%+v, want %s", check, want)
			}
			dt.Says(t, errors.New(check.Text), phrases...)
			return
		}
	}
	t.Errorf("no check of %s", topic)
}

func TestEachServer(t *testing.T) {
	t.Parallel()
	for name, test := range map[string]struct {
		config       sim.Config
		quirks       serve.Quirks
		photon       float64
		topic        firstuse.Topic
		outcome      firstuse.Outcome
		says, learnt string
	}{
		"sound": {
			photon: 1486.69, topic: firstuse.EnergyScale, outcome: firstuse.Passed,
			says: "one energy scale", learnt: "hv=1486.69,signal=counts",
		},
		"rates": {
			quirks: serve.Quirks{Rates: true}, topic: firstuse.Signal, outcome: firstuse.Corrected,
			says: "sends rates", learnt: "signal=rate",
		},
		"faint rates": {
			config: sim.Config{Rate: 1500}, quirks: serve.Quirks{Rates: true},
			topic: firstuse.Signal, outcome: firstuse.Corrected, learnt: "signal=rate",
		},
		"a least dwell": {
			quirks: serve.Quirks{LeastDwell: 0.05}, topic: firstuse.LeastDwell, outcome: firstuse.Passed,
			says: "50 ms", learnt: "min-dwell=0.05",
		},
		"a mirrored axis": {
			config: sim.Config{Offset: 1.2}, quirks: serve.Quirks{Mirrored: true},
			topic: firstuse.Direction, outcome: firstuse.Failed, says: "mirrored", learnt: "signal=counts",
		},
		"another photon energy": {
			photon: 1486.61, topic: firstuse.EnergyScale, outcome: firstuse.Corrected,
			says: "photon energy of 1486.61 eV, where the connection had 1486.69 eV", learnt: "hv=1486.61",
		},
		"a difference that the export does not explain": {
			config: sim.Config{Offset: 0.2}, photon: 1486.69, topic: firstuse.EnergyScale, outcome: firstuse.Failed,
			says: "A photon energy of 1486.",
		},
		"no work function, and no export": {
			config: sim.Config{Offset: 4.4}, topic: firstuse.EnergyScale, outcome: firstuse.Failed, says: "work function",
		},
		"no X-rays": {
			config: sim.Config{XRaysOff: true}, topic: firstuse.Direction, outcome: firstuse.Failed, says: "X-rays",
		},
	} {
		for kind := range servers {
			t.Run(kind+", "+name, func(t *testing.T) {
				t.Parallel()
				var exports []instrument.Spectrum
				if test.photon > 0 {
					exports = append(exports, export(t, test.photon, 4.5))
				}
				result := run(t, start(t, kind, test.config, test.quirks), exports...)
				found(t, result, test.topic, test.outcome, test.says)
				found(t, result, firstuse.SafeState, firstuse.Passed)
				if !strings.Contains(result.Spec, test.learnt) || result.Has(firstuse.Failed) != (test.outcome == firstuse.Failed) {
					t.Errorf("%s after %+v", result.Spec, result.Checks)
				}
				if test.outcome == firstuse.Corrected {
					if again := run(t, result.Spec, exports...); again.Has(firstuse.Corrected) || again.Has(firstuse.Failed) {
						t.Errorf("with %s: %+v", result.Spec, again.Checks)
					}
				}
			})
		}
	}
}

func TestAWorkFunctionIsNamed(t *testing.T) {
	t.Parallel()
	result := run(t, start(t, "peak", sim.Config{}, serve.Quirks{}), export(t, 1486.6, 4.32))
	found(t, result, firstuse.EnergyScale, firstuse.Corrected, "photon energy of 1486.6 eV", "work function of 4.32 eV")

	// A Prodigy whose kinetic energy turns out not to hold the work function.
	result = run(t, start(t, "prodigy", sim.Config{Offset: 4.5}, serve.Quirks{}), export(t, 1486.69, 4.5))
	found(t, result, firstuse.EnergyScale, firstuse.Corrected, "work function of 4.5 eV, where the connection had 0 eV")
	if again := run(t, result.Spec); math.Abs(*again.BE-83.96) > 0.02 {
		t.Errorf("%s reads %g eV", result.Spec, *again.BE)
	}

	silent := export(t, 1486.69, 4)
	silent.WorkFunction = 0
	result = run(t, start(t, "peak", sim.Config{}, serve.Quirks{}), silent)
	found(t, result, firstuse.EnergyScale, firstuse.Failed, "A work function of ")
	if !strings.HasSuffix(result.Spec, "work-function=4.5") {
		t.Errorf("a guess was stored: %s", result.Spec)
	}
}

func TestAnUnfitExportIsRefusedBeforeAnyScan(t *testing.T) {
	for says, spoil := range map[string]func(*instrument.Spectrum){
		"corrected its energies": func(s *instrument.Spectrum) { s.Correction = "+0.1 eV" },
		"1253.6":                 func(s *instrument.Spectrum) { s.PhotonEnergy = 1253.6 },
		"no binding energy":      func(s *instrument.Spectrum) { s.BE = nil },
	} {
		spectrum := export(t, 1486.69, 4.5)
		spoil(&spectrum)
		request := firstuse.Request{Spec: "sim:speed=0", Settings: monoAl, Export: []instrument.Spectrum{spectrum}}
		result, err := firstuse.Run(t.Context(), request)
		if dt.Says(t, err, says); result.Instrument != "" {
			t.Errorf("it connected to %s", result.Instrument)
		}
	}
}

func TestAnExportAtAnotherPassEnergyIsNotCompared(t *testing.T) {
	other := export(t, 1486.69, 4.5)
	other.PassEnergy = 50
	found(t, run(t, "sim:speed=0", other), firstuse.EnergyScale, firstuse.Failed, "20 eV", "50 eV")
}

func TestARigWhoseCounterSendsRates(t *testing.T) {
	t.Parallel()
	if runtime.GOOS == "windows" {
		t.Skip("no pseudo-terminals")
	}
	path := filepath.Join(t.TempDir(), "rig.toml")
	server, err := serve.Rig("fug-53220a", path, serve.Options{Settings: monoAl})
	if err != nil {
		t.Fatal(err)
	}
	defer server.Close()
	result := run(t, server.Spec, export(t, 1486.61, 4.5))
	if found(t, result, firstuse.Signal, firstuse.Passed); result.Spec != server.Spec+",hv=1486.61" {
		t.Errorf("learnt %s", result.Spec)
	}
	// A gate that is always 1 s long gives counts per second.
	text, err := os.ReadFile(path)
	fixed := strings.Replace(string(text), `"CONF:TOT:TIM {dwell:%.4f},(@1)"`,
		`"CONF:TOT:TIM {dwell:%.4f},(@1)" }, { port = "ctr", send = "CONF:TOT:TIM 1,(@1)"`, 1)
	if err := errors.Join(err, os.WriteFile(path, []byte(fixed), 0o600)); err != nil {
		t.Fatal(err)
	}
	found(t, run(t, server.Spec), firstuse.Signal, firstuse.Failed, `change into = "counts" to "rate"`)
}

func TestAFaultLeavesATraceAndASafeInstrument(t *testing.T) {
	t.Parallel()
	server := double.NewProdigy(dt.Bench(0))
	cable := dt.Socket(t, server.Connect)
	ctx, cancel := context.WithCancel(t.Context())
	result, err := firstuse.Run(ctx, firstuse.Request{
		Spec: "prodigy:" + cable.Address + ",safe=end", Settings: monoAl,
		Say: func(doing string) {
			if strings.Contains(doing, "doublet") {
				cancel()
			}
		},
	})
	if !errors.Is(err, context.Canceled) || server.Live() {
		t.Errorf("%v; still live: %v", err, server.Live())
	}
	found(t, result, firstuse.Direction, firstuse.NotChecked)
	dt.Says(t, errors.New(result.Trace), cable.Address+` > "?0001 Connect\n"`, `< "!0001 OK: ServerName`, "# stopped")

	cable.Spoil(" SetSafeState", 0, dt.Pulled)
	found(t, run(t, "prodigy:"+cable.Address), firstuse.SafeState, firstuse.Failed, "not confirmed")
}

// replay is a sample that gives a real spectrum.
type replay struct{ calc.Trace }

func (replay) Mount(calc.Metal) {}

func (r replay) Count(be, dwell float64) float64 {
	nearest := 0
	for i := range r.BE {
		if math.Abs(r.BE[i]-be) < math.Abs(r.BE[nearest]-be) {
			nearest = i
		}
	}
	return math.Round(r.Signal[nearest] * dwell)
}

func TestTheDirectionOfRealDoublets(t *testing.T) {
	t.Parallel()
	tried := 0
	_ = filepath.WalkDir(instrumenttest.Shared(t, "spectra"), func(path string, _ os.DirEntry, _ error) error {
		regions, _ := formats.Load(path, formats.Options{})
		for _, region := range regions {
			if !isGoldDoublet(region) || tried == 12 {
				continue
			}
			tried++
			for mirrored, want := range map[bool]firstuse.Outcome{false: firstuse.Passed, true: firstuse.Failed} {
				bench := &double.Bench{Sample: replay{region.Trace()}, Source: calc.MonoAl}
				bench.Mirrored = mirrored
				cable := dt.Socket(t, double.NewProdigy(bench).Connect)
				found(t, run(t, "prodigy:"+cable.Address), firstuse.Direction, want, "weaker line")
			}
		}
		return nil
	})
	if t.Logf("%d real doublets", tried); tried < 3 {
		t.Errorf("only %d real doublets were found", tried)
	}
}

func isGoldDoublet(region instrument.Spectrum) bool {
	trace, err := region.Trace().Ascending()
	if err != nil || !strings.HasPrefix(strings.ReplaceAll(region.Name, " ", ""), "Au4f") {
		return false
	}
	top := 0
	for i, value := range trace.Signal {
		if value > trace.Signal[top] {
			top = i
		}
	}
	return trace.BE[0] < 82 && trace.BE[len(trace.BE)-1] > 90 && trace.Signal[top] > 5*trace.Signal[0] && trace.Signal[top] > 1000
}
