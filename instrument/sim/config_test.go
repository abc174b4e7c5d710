package sim_test

import (
	"strings"
	"testing"

	"example.com/xpscal/calc"
	"example.com/xpscal/instrument/sim"
)

func TestParseConfig(t *testing.T) {
	got, err := sim.ParseConfig("seed=7, Speed=0,offset=-0.3,scale=1e-4,bow=0.05,jitter=0.01,drift=0.025,warm_up=0.1," +
		"dirty=5,dirty-foil=Cu,work-function=0.2,photon-energy=1486.7,rate=1e4,x-rays=off,")
	want := sim.Config{Seed: 7, Offset: -0.3, Scale: 1e-4, Bow: 0.05, Jitter: 0.01, Drift: 0.025, WarmUp: 0.1,
		Dirty: 5, DirtyFoil: calc.Copper, WorkFunction: 0.2, PhotonEnergy: 1486.7, Rate: 1e4, XRaysOff: true}
	if err != nil || got != want {
		t.Errorf("got %+v, %v", got, err)
	}
	if got, err := sim.ParseConfig(""); err != nil || got != sim.Default() {
		t.Errorf("no keys: %+v, %v", got, err)
	}
}

func TestDirtyIsAPercentageOrAYes(t *testing.T) {
	for keys, want := range map[string]float64{"dirty": 10, "dirty=1": 10, "dirty=true": 10, "dirty=1%": 1, "dirty=2.5": 2.5, "dirty=0": 0, "dirty=false": 0} {
		if got, err := sim.ParseConfig(keys); err != nil || got.Dirty != want {
			t.Errorf("%s: %g, %v", keys, got.Dirty, err)
		}
	}
}

func TestBadKeysAreNamedAndTheGoodOnesListed(t *testing.T) {
	for _, keys := range []string{"ofset=1", "offset", "offset=abc", "offset=nan", "speed=-1", "seed=1.5", "jitter=-1", "dirty=101", "dirty-foil=fe", "x-rays=dim", "rate=0"} {
		_, err := sim.ParseConfig("bow=0," + keys)
		if err == nil || !strings.Contains(err.Error(), `"`+keys+`"`) || !strings.Contains(err.Error(), "seed, speed, offset") {
			t.Errorf("%s: %v", keys, err)
		}
	}
	if _, err := sim.ParseConfig("seed=1,seed=2"); err == nil {
		t.Error("a repeated key is accepted")
	}
}
