package connect_test

import (
	"errors"
	"math"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"testing"

	"example.com/xpscal/calc"
	"example.com/xpscal/calc/peak"
	"example.com/xpscal/calc/plan"
	"example.com/xpscal/instrument"
	"example.com/xpscal/instrument/connect"
	"example.com/xpscal/instrument/serve"
	"example.com/xpscal/instrument/sim"
)

func TestCheck(t *testing.T) {
	for _, good := range []string{"sim", "SIM:seed=2,speed=0", "manual", "prodigy:pc,lens=A,ratio=40", `rig:C:\x.toml,src=COM3`, "folder:/no/such,axis=be"} {
		if err := connect.Check(good); err != nil {
			t.Errorf("%s: %v", good, err)
		}
	}
	for bad, says := range map[string]string{
		"": "prodigy:HOST", "kratos:pc": "peak:HOST[:PORT], rig:", "manual:x": "no settings", "peak:pc": "work function", "sim:sped=1": "sped",
		"prodigy": "give the computer", "prodigy:pc,signal=cps": "counts, rate", "prodigy:pc,pass=5,ratio=40": "not both",
		"rig:": "give the rig's profile", "rig:a,hv=x": "hv=x", "folder": "give the folder", "folder:a,axis=up": "binding or kinetic",
	} {
		if err := connect.Check(bad); err == nil || !strings.Contains(err.Error(), says) {
			t.Errorf("%s: %v", bad, err)
		}
	}
	if opened, err := connect.Open(t.Context(), "rig:no-such.toml", connect.Options{}); opened != nil || err == nil {
		t.Errorf("%v, %v", opened, err)
	}
}

func TestAbsolute(t *testing.T) {
	dir := filepath.Join(t.TempDir(), "a,b=c")
	if err := os.Mkdir(dir, 0o700); err != nil {
		t.Fatal(err)
	}
	t.Chdir(dir)
	home, _ := os.UserHomeDir()
	for text, want := range map[string]string{
		"folder:.,settle=2": dir, "rig:x.toml,src=COM3": filepath.Join(dir, "x.toml"), "folder:~/xps": filepath.Join(home, "xps"), "prodigy:pc": "pc",
	} {
		absolute, err := connect.Absolute(text)
		before, _ := connect.Split(text)
		if after, _ := connect.Split(absolute); err != nil || after.Target != want || len(after.Keys) != len(before.Keys) {
			t.Errorf("%s becomes %s, %v", text, absolute, err)
		}
	}
}

// Each server must mount the foil that a scan is for, with either anode.
func TestTheSimulatorsOffsetShowsThroughEveryDriver(t *testing.T) {
	for _, source := range []calc.Source{calc.MonoAl, calc.Mg} {
		options := serve.Options{Config: sim.Config{Offset: 0.3}, Settings: instrument.Settings{Source: source}}
		for _, kind := range append(connect.Profiles(), "prodigy", "peak") {
			t.Run(string(source)+" "+kind, func(t *testing.T) {
				t.Parallel()
				var server *serve.Server
				var err error
				switch {
				case kind == "prodigy":
					server, err = serve.Prodigy(0, options)
				case kind == "peak":
					server, err = serve.Peak(0, options)
				case runtime.GOOS == "windows":
					t.Skip("no pseudo-terminals")
				default:
					server, err = serve.Rig(kind, filepath.Join(t.TempDir(), "rig.toml"), options)
				}
				if err != nil {
					t.Fatal(err)
				}
				defer server.Close()
				measureFoils(t, server.Spec, options.Settings)
			})
		}
	}
}

func measureFoils(t *testing.T, spec string, settings instrument.Settings) {
	opened, err := connect.Open(t.Context(), spec, connect.Options{Settings: settings})
	if err != nil {
		t.Fatal(err)
	}
	defer opened.Close()
	for _, line := range []calc.Line{calc.Au4f7, calc.Cu2p3, settings.Source.MiddleLine()} {
		window := plan.Advice(settings.Source, line, true)
		window.Step, window.Dwell = 0.1, 20
		spectrum, err := opened.Acquire(t.Context(), instrument.Scan{Window: window, Line: line}, nil)
		position, unlocated := peak.Locate(spectrum.Trace(), peak.Request{Source: settings.Source, Line: line})
		if err = errors.Join(err, unlocated); err != nil || math.Abs(position.BE-settings.Source.Expected(line)-0.3) > 0.02 {
			t.Errorf("%s at %g, %v", line, position.BE, err)
		}
	}
	wide, err := opened.Acquire(t.Context(), instrument.Scan{Window: calc.Window{High: 1100, Step: 1, Dwell: 0.5}, Purpose: instrument.Survey}, nil)
	if foil, _ := peak.IdentifyFoil(wide.Trace(), settings.Source); err != nil || foil != settings.Source.MiddleLine().Metal() || !opened.Info().Simulated {
		t.Errorf("the survey shows %q, %v, on %+v", foil, err, opened.Info())
	}
}

func TestEachDriverCanBeOfferedAndAskedFor(t *testing.T) {
	for _, driver := range connect.Drivers() {
		spec := connect.Spec{Kind: driver.Kind, Keys: map[string]string{}}
		for _, question := range driver.Questions {
			if question.Key == "" {
				spec.Target = "somewhere"
			} else if question.Required {
				spec.Keys[question.Key] = "1"
			}
		}
		if err := connect.Check(spec.String()); err != nil {
			t.Errorf("the answers to its questions do not make a spec: %v", err)
		}
		if driver.Title == "" || driver.Help == "" || !strings.HasPrefix(driver.Usage, driver.Kind) {
			t.Errorf("%+v", driver)
		}
	}
}
