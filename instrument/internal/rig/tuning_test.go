package rig

import (
	"errors"
	"strings"
	"testing"

	"example.com/xpscal/calc"
	"example.com/xpscal/instrument"
	dt "example.com/xpscal/instrument/internal/double/doubletest"
)

// The double has no pass energy, so a harmless command stands for it.
const twoTunings = `
[[tuning]]
pass_energy = 20
steps = [{ port = "src", send = ":SOURCE:VOLT 0.2" }]

[[tuning]]
pass_energy = 50
offset_ev = 30
steps = [{ port = "src", send = ":SOURCE:VOLT 0.5" }]
`

func passEnergy(pass float64) instrument.Settings {
	return instrument.Settings{Source: calc.MonoAl, PassEnergy: pass}
}

func TestAProfileWithTuningsSetsThePassEnergy(t *testing.T) {
	t.Parallel()
	s := newStation(t, keithley, 0)
	s.profile += twoTunings
	rig := s.open()
	if first := acquire(t, rig, dt.Gold(0.1)); first.PassEnergy != 20 || len(s.source.Requests("VOLT 0.2")) != 1 {
		t.Errorf("%g eV after %q", first.PassEnergy, s.source.Requests("VOLT 0"))
	}
	if err := rig.Retune(passEnergy(50)); err != nil || !s.bench.Live() {
		t.Fatalf("%v; output on: %v", err, s.bench.Live())
	}
	dt.Says(t, rig.Retune(passEnergy(10)), "no [[tuning]] for pass energy 10 eV; it has pass energy 20 eV, pass energy 50 eV")
	acquire(t, rig, dt.Gold(0.1))
	second := acquire(t, rig, dt.Gold(0.1))
	// (1486.69 − 85 − 30) / 200 V, to the nearest 0.5 mV.
	if second.PassEnergy != 50 || len(s.source.Requests("VOLT 0.5")) != 1 || len(s.source.Requests("VOLT 6.8585")) != 2 {
		t.Errorf("%g eV after %q", second.PassEnergy, s.source.Requests("VOLT"))
	}
}

func TestAProfileWithoutTuningsCannotRetune(t *testing.T) {
	t.Parallel()
	if err := newStation(t, keithley, 0).open().Retune(passEnergy(50)); !errors.Is(err, instrument.ErrCannotRetune) {
		t.Error(err)
	}
}

func TestMistakesInTunings(t *testing.T) {
	for _, test := range []struct{ from, to, says string }{
		{"pass_energy = 50", "pass_energy = 20", ":78: an earlier [[tuning]] has the pass energy 20 eV too"},
		{"pass_energy = 50", "", ":78: a [[tuning]] needs either pass_energy or retard_ratio"},
		{"VOLT 0.5", "VOLT {setpoint}", ":81: {setpoint} belongs in the set list"},
	} {
		_, err := Parse("rig.toml", []byte(shippedText(t, keithley)+strings.Replace(twoTunings, test.from, test.to, 1)))
		dt.Says(t, err, test.says)
	}
}
