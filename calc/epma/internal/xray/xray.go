// Package xray holds the X-ray data of the elements H to U. README.md credits
// their sources.
package xray

import (
	"archive/zip"
	_ "embed"
	"encoding/json"
	"fmt"
	"math"
	"sort"
	"strings"
	"sync"
)

//go:generate go run generate.go

//go:embed elements.zip
var packed string

// Element is the data of one element. Callers share it and must not change it.
type Element struct {
	Symbol  string
	Z       int
	Weight  float64 // g/mol
	Density float64 // g/cm³
	// Edges and Lines are in eV, by shell ("L3") and by Siegbahn name ("La1").
	Edges, Lines map[string]float64
	// Jumps are the ratios by which the absorption rises at the K and L edges.
	Jumps map[string]float64
	// Emissions are the K and L lines that have at least 2 % of their shell's X-rays, shell by shell.
	Emissions []Emission
	// Absorption is the photoelectric coefficient in cm²/g at Energies in eV.
	Energies, Absorption []float64
}

// Emission is one line of an element.
type Emission struct {
	Shell string
	// Energy is in eV. Yield is the share of the shell's ionisations that give this line.
	Energy, Yield float64
}

// elements unpacks each element when it is first asked for.
var elements = sync.OnceValues(func() (map[string]func() (*Element, error), error) {
	archive, err := zip.NewReader(strings.NewReader(packed), int64(len(packed)))
	if err != nil {
		return nil, err
	}
	loaders := map[string]func() (*Element, error){}
	for _, file := range archive.File {
		loaders[strings.TrimSuffix(file.Name, ".json")] = sync.OnceValues(func() (*Element, error) {
			reader, err := file.Open()
			if err != nil {
				return nil, err
			}
			defer reader.Close()
			element := &Element{}
			return element, json.NewDecoder(reader).Decode(element)
		})
	}
	return loaders, nil
})

// Find looks up a symbol in any letter case.
func Find(symbol string) (*Element, error) {
	loaders, err := elements()
	if err != nil {
		return nil, err
	}
	if symbol != "" {
		if load := loaders[strings.ToUpper(symbol[:1])+strings.ToLower(symbol[1:])]; load != nil {
			return load()
		}
	}
	return nil, fmt.Errorf("unknown element %q: the tables cover H to U", symbol)
}

// MAC is the mass absorption coefficient in cm²/g at an energy from 50 eV to
// 40 keV, interpolated in the logarithms.
func (e *Element) MAC(energy float64) float64 {
	i := min(max(sort.SearchFloat64s(e.Energies, energy), 1), len(e.Energies)-1)
	along := math.Log(energy/e.Energies[i-1]) / math.Log(e.Energies[i]/e.Energies[i-1])
	return e.Absorption[i-1] * math.Pow(e.Absorption[i]/e.Absorption[i-1], along)
}

// ShellShare is the part of the absorption, at an energy above a K or L shell's
// edge, that ionises that shell. Deeper shells take their parts first.
func (e *Element) ShellShare(shell string, energy float64) float64 {
	rest := 1.0
	for _, deeper := range []string{"K", "L1", "L2", "L3"} {
		jump := max(e.Jumps[deeper], 1)
		if deeper == shell {
			return rest * (1 - 1/jump)
		}
		if energy > e.Edges[deeper] {
			rest /= jump
		}
	}
	return 0
}

// MACUncertainty is the relative standard uncertainty of MAC, by Ritchie's rule,
// which condenses Chantler's estimates. Its two ramps do rise with the energy.
func (e *Element) MACUncertainty(energy float64) float64 {
	u := 0.01
	switch {
	case energy < 200:
		u = 1.5
	case energy < 500:
		u = 0.5 + 0.5*(energy-200)/300
	case energy < 1000:
		u = 0.05 + 0.15*(energy-500)/500
	}
	for shell, edge := range e.Edges {
		u = max(u, nearEdge(shell, edge, energy))
	}
	return u
}

func nearEdge(shell string, edge, energy float64) float64 {
	d := (energy - edge) / energy
	if math.Abs(d) < 0.001 || math.Abs(energy-edge) < 5 {
		return 0.5
	}
	var near float64
	switch shell {
	case "K":
		if math.Abs(d) < 0.1 {
			return 0.15
		}
		return 0
	case "L1", "M1", "M2", "M3", "N1", "N3", "N4", "N5":
		near = 0.225
	case "L2", "L3", "M4", "M5", "N6", "N7":
		near = 0.30
	default:
		return 0
	}
	switch {
	case math.Abs(d) < 0.15:
		return near
	case d > 0 && d < 0.4:
		return 0.04
	}
	return 0
}
