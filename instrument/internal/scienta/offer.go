package scienta

import (
	"cmp"
	"context"
	"encoding/json"
	"fmt"
	"math"
	"slices"
	"strings"

	"example.com/xpscal/instrument/internal/remote"
)

// offer is what the analyser is, and what it can be set to.
type offer struct {
	elementSet, model, serial, slit string
	lensModes                       []string
	passEnergies                    []float64
	// passLimits are those of the lens mode in use, or zero.
	passLimits limits
	// acquisitionMode is the detector's mode as this PEAK spells it.
	acquisitionMode string
}

type limits struct{ MinimumValue, MaximumValue float64 }

func (l limits) allow(value float64) bool {
	return l.MaximumValue == 0 || l.MinimumValue <= value && value <= l.MaximumValue
}

const configurationMask = `{"Configuration":{"Name":{},"Model":{},"SerialNumber":{},` +
	`"OpticsLensModes":{"{}":{"Name":{},"Enabled":{}}},"Calibration":{"CalibratedPassEnergies":{}}}}`

type configuration struct {
	Name, Model     string
	SerialNumber    json.RawMessage
	OpticsLensModes collection[struct {
		Name string
		// Enabled need not be a boolean.
		Enabled json.RawMessage
	}]
	Calibration struct{ CalibratedPassEnergies collection[float64] }
}

func (a *Analyser) readOffer(ctx context.Context) error {
	var answer struct {
		Configuration configuration
		CurrentSlit   struct{ Name string }
	}
	if err := a.analyser.query(ctx, &answer, configurationMask); err != nil {
		return err
	}
	if err := optional(a.analyser.query(ctx, &answer, `{"CurrentSlit":{"Name":{}}}`)); err != nil {
		return err
	}
	found := answer.Configuration
	a.offer = offer{
		elementSet:   found.Name,
		model:        found.Model,
		slit:         answer.CurrentSlit.Name,
		passEnergies: slices.Compact(slices.Sorted(slices.Values(found.Calibration.CalibratedPassEnergies))),
	}
	if !isNull(found.SerialNumber) {
		a.serial = strings.Trim(string(found.SerialNumber), `"`)
	}
	for _, lens := range found.OpticsLensModes {
		if string(lens.Enabled) == "true" {
			a.lensModes = append(a.lensModes, lens.Name)
		}
	}
	// PEAK keeps no order, and the first is a default.
	slices.Sort(a.lensModes)
	a.simulated = remote.IsSimulator(a.Server())
	return nil
}

func (a *Analyser) chooseSettings(ctx context.Context) (err error) {
	c := &a.config
	c.Lens, err = remote.Pick("lens mode", cmp.Or(c.Lens, remote.Usual(defaultLens, a.lensModes)), a.lensModes)
	if err != nil {
		return err
	}
	var lens struct {
		AllDomainParameters struct{ PassEnergy limits }
	}
	if err := optional(a.analyser.call(ctx, &lens, "GetLensModeLimits", c.Lens, 1)); err != nil {
		return err
	}
	a.passLimits = lens.AllDomainParameters.PassEnergy
	c.Pass = cmp.Or(c.Pass, a.usualPass())
	if err := a.checkPass(c.Pass); err != nil {
		return err
	}
	return a.spellMode(ctx)
}

// usualPass is the nearest to the usual one that the lens mode can take.
func (o offer) usualPass() float64 {
	usable := slices.DeleteFunc(slices.Clone(o.passEnergies), func(pass float64) bool { return !o.passLimits.allow(pass) })
	if len(usable) == 0 {
		return remote.UsualPass
	}
	return slices.MinFunc(usable, func(a, b float64) int {
		return cmp.Compare(math.Abs(a-remote.UsualPass), math.Abs(b-remote.UsualPass))
	})
}

func (a *Analyser) checkPass(pass float64) error {
	if len(a.passEnergies) > 0 && !slices.Contains(a.passEnergies, pass) {
		list := strings.ReplaceAll(strings.Trim(fmt.Sprint(a.passEnergies), "[]"), " ", ", ")
		return fmt.Errorf("this analyser is not calibrated for a pass energy of %g eV; it has %s eV", pass, list)
	}
	if !a.passLimits.allow(pass) {
		return fmt.Errorf("the lens mode %q takes pass energies from %g to %g eV, not %g eV",
			a.config.Lens, a.passLimits.MinimumValue, a.passLimits.MaximumValue, pass)
	}
	return nil
}

// spellMode looks the mode up, since sources write both Event and Events.
func (a *Analyser) spellMode(ctx context.Context) error {
	var api struct {
		Types collection[struct {
			Name   string
			Values collection[struct{ Name string }] `json:"enum_values"`
		}]
	}
	if err := optional(a.analyser.call(ctx, &api, "ApiTypes")); err != nil {
		return err
	}
	var offered []string
	for _, kind := range api.Types {
		for _, value := range kind.Values {
			if kind.Name == "AcquisitionMode" {
				offered = append(offered, value.Name)
			}
		}
	}
	wanted := strings.ToUpper(a.config.mode[:1]) + a.config.mode[1:]
	if slices.Contains(offered, wanted+"s") {
		wanted += "s"
	}
	var err error
	a.acquisitionMode, err = remote.Pick("detector mode", wanted, offered)
	return err
}
