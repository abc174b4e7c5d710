package rig

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strings"

	"example.com/xpscal/calc"
	"example.com/xpscal/instrument"
	"example.com/xpscal/instrument/internal/remote"
)

// tuning is one pass energy or retard ratio that a profile can set.
type tuning struct {
	PassEnergy  float64 `toml:"pass_energy"`
	RetardRatio float64 `toml:"retard_ratio"`
	// Offset, when not nil, stands for the offset of the energy table.
	Offset *float64 `toml:"offset_ev"`
	Steps  []*step  `toml:"steps"`
}

func (t *tuning) setting() remote.Tuning {
	return remote.Tuning{Pass: t.PassEnergy, Ratio: t.RetardRatio}
}

func (p *Profile) checkTunings(f *faults) {
	for i, t := range p.Tunings {
		key := fmt.Sprintf("tuning.%d", i)
		isOne := min(t.PassEnergy, t.RetardRatio) == 0 && t.PassEnergy+t.RetardRatio > 0
		f.require(isOne && calc.Finite(t.PassEnergy+t.RetardRatio), key,
			"a [[tuning]] needs either pass_energy or retard_ratio, above 0")
		f.require(p.tuningFor(t.setting()) == t, key, "an earlier [[tuning]] has the %s too", t.setting())
		f.require(t.Offset == nil || calc.Finite(*t.Offset), key+".offset_ev", "offset_ev must be a number")
		f.require(len(t.Steps) > 0, key, "a [[tuning]] needs the steps that set it")
		for j, step := range t.Steps {
			step.compile(f, p, "tuning", fmt.Sprintf("%s.steps.%d", key, j))
		}
	}
}

// tuningFor is the first tuning with a setting, or nil.
func (p *Profile) tuningFor(setting remote.Tuning) *tuning {
	i := slices.IndexFunc(p.Tunings, func(t *tuning) bool { return t.setting() == setting })
	if i < 0 {
		return nil
	}
	return p.Tunings[i]
}

// choose takes a setting for the scans that follow. Without tunings in the
// profile the operator sets the analyser, and the setting is only recorded.
func (r *Rig) choose(setting remote.Tuning) error {
	tunings := r.profile.Tunings
	if len(tunings) == 0 {
		r.setting = setting
		return nil
	}
	chosen := r.profile.tuningFor(cmp.Or(setting, tunings[0].setting()))
	if chosen == nil {
		var offered []string
		for _, t := range tunings {
			offered = append(offered, t.setting().String())
		}
		return fmt.Errorf("%s has no [[tuning]] for %s; it has %s", r.profile.path, setting, strings.Join(offered, ", "))
	}
	r.setting = chosen.setting()
	r.unsent = chosen.Steps
	r.energy = r.profile.Energy
	if chosen.Offset != nil {
		r.energy.Offset = *chosen.Offset
	}
	return nil
}

// Retune implements instrument.Retuner. The steps run before the next scan.
func (r *Rig) Retune(settings instrument.Settings) error {
	setting, err := remote.Retuning(settings, r.source)
	switch {
	case err != nil:
		return err
	case len(r.profile.Tunings) == 0 && setting != r.setting:
		return fmt.Errorf("%w: %s has no [[tuning]] table", instrument.ErrCannotRetune, r.profile.path)
	}
	return r.choose(setting)
}

func (r *Rig) sendTuning(ctx context.Context) error {
	err := r.run(ctx, r.unsent, &values{})
	if err == nil {
		r.unsent = nil
	}
	return err
}
