package epma

import (
	"errors"
	"fmt"
	"math"
	"regexp"
	"strings"
)

// Conditions describes a measurement. The sample and each standard have the same
// nominal beam energy and take-off angle, but errors of their own.
type Conditions struct {
	// Beam is in keV and TakeOff in degrees.
	Beam  float64 `json:"kv"`
	UBeam float64 `json:"u_kv"`
	// UBeamShared is a further error of the beam energy that is the same on all specimens (section 2.4).
	UBeamShared float64 `json:"u_kv_shared"`
	TakeOff     float64 `json:"takeoff"`
	UTakeOff    float64 `json:"u_takeoff"`
	// The roughnesses are heights in nm. They add uncertainty and change no value.
	Roughness         float64 `json:"roughness_nm"`
	StandardRoughness float64 `json:"standard_roughness_nm"`
	// Density, in g/cm³, turns both roughnesses into mass thicknesses.
	Density float64 `json:"density"`
	// Coatings lie on the sample. StandardCoatings lie on all the standards.
	Coatings         []Coating `json:"coatings"`
	StandardCoatings []Coating `json:"standard_coatings"`
	// CoatedTogether puts the sample's very layers on the standards too.
	CoatedTogether bool `json:"coated_together"`
	// NoFluorescence leaves characteristic fluorescence out, as Ritchie's paper does.
	NoFluorescence bool `json:"no_fluorescence"`
	// Draws, when not 0, checks each uncertainty by Monte Carlo, with a fixed seed.
	Draws int `json:"monte_carlo_draws"`
}

// Typical gives the uncertainties of Ritchie's example, and no beam or angle.
func Typical() Conditions {
	return Conditions{UBeam: 0.1, UTakeOff: 0.5, Roughness: 10, StandardRoughness: 10, Density: 3.6}
}

func (c Conditions) check() error {
	for _, limit := range []struct {
		what, unit       string
		value, low, high float64
	}{
		{"beam energy", "keV", c.Beam, 0.1, 100},
		{"uncertainty of the beam energy", "keV", c.UBeam, 0, 10},
		{"shared uncertainty of the beam energy", "keV", c.UBeamShared, 0, 10},
		{"take-off angle", "degrees", c.TakeOff, 5, 90},
		{"uncertainty of the take-off angle", "degrees", c.UTakeOff, 0, 20},
		{"roughness", "nm", c.Roughness, 0, 1e4},
		{"roughness of the standards", "nm", c.StandardRoughness, 0, 1e4},
		{"density", "g/cm³", c.Density, 0.01, 25},
	} {
		if !(limit.value >= limit.low && limit.value <= limit.high) {
			return fmt.Errorf(
				"the %s is %g: it must be from %g to %g %s",
				limit.what,
				limit.value,
				limit.low,
				limit.high,
				limit.unit,
			)
		}
	}
	switch {
	case c.CoatedTogether && len(c.StandardCoatings) > 0:
		return errors.New("standards that were coated with the sample cannot also have a coating of their own")
	case c.CoatedTogether && len(c.Coatings) == 0:
		return errors.New("the sample and standards were coated together, but no coating is given")
	}
	return nil
}

// Coating is a layer that absorbs X-rays on their way out, and takes no energy
// from the beam. Make one with ParseCoating.
type Coating struct {
	material Material
	// thickness is in nm and density in g/cm³.
	thickness, uThickness, density, uDensity float64
}

// gramsPerNanometre turns nm × g/cm³ into g/cm².
const gramsPerNanometre = 1e-7

var layer = regexp.MustCompile(
	`^([^:]+):` + decimal + `(?:nm)?(?:(?::|±)` + decimal + `?(?:nm)?(?::` + decimal + `)?)?$`,
)

// ParseCoating reads FORMULA:NM[:U_NM[:DENSITY]], such as "C:20". The thickness
// is uncertain by 10 % unless given. Carbon has 1.5 ± 0.1 g/cm³ unless given, and
// other elements their bulk density.
func ParseCoating(text string) (Coating, error) {
	match := layer.FindStringSubmatch(strings.ReplaceAll(text, " ", ""))
	if match == nil {
		return Coating{}, fmt.Errorf("coating %q: write FORMULA:NM[:U_NM[:DENSITY]], as in C:20", text)
	}
	material, err := ParseMaterial(match[1])
	if err != nil {
		return Coating{}, fmt.Errorf("coating %q: %w", text, err)
	}
	c := Coating{material, readDecimal(match[2]), readDecimal(match[3]), readDecimal(match[4]), 0}
	if match[3] == "" {
		c.uThickness = c.thickness / 10
	}
	switch elements := material.portions(); {
	case match[4] != "":
	case len(elements) > 1:
		return Coating{}, fmt.Errorf("coating %q: a compound needs its density, as in Al2O3:5:1:3.9", text)
	case elements[0].Symbol == "C":
		c.density, c.uDensity = 1.5, 0.1
	default:
		c.density = elements[0].Density
	}
	if c.thickness <= 0 || max(c.thickness, c.uThickness) > 1000 || c.density <= 0 || c.density > 25 {
		return Coating{}, fmt.Errorf(
			"coating %q: the thickness must be above 0 and at most 1000 nm, and the density at most 25 g/cm³",
			text,
		)
	}
	return c, nil
}

// mass is the mass thickness in g/cm², with its uncertainty.
func (c Coating) mass() (t, u float64) {
	return c.thickness * c.density * gramsPerNanometre, math.Hypot(
		c.uThickness*c.density,
		c.thickness*c.uDensity,
	) * gramsPerNanometre
}

// String describes the layer.
func (c Coating) String() string {
	return fmt.Sprintf("%g ± %g nm of %s at %g g/cm³", c.thickness, c.uThickness, c.material.Name, c.density)
}

// MarshalText writes the layer as ParseCoating reads it.
func (c Coating) MarshalText() ([]byte, error) {
	text := fmt.Appendf(nil, "%s:%g:%g", c.material.Name, c.thickness, c.uThickness)
	if c.uDensity == 0 {
		text = fmt.Appendf(text, ":%g", c.density)
	}
	return text, nil
}
