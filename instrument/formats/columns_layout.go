package formats

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"example.com/xpscal/instrument"
	"example.com/xpscal/instrument/table"
)

// pair is the columns that make one spectrum.
type pair struct {
	energy, signal           table.Column
	energyScale, signalScale float64
	axis                     Axis
	unit                     instrument.Unit
	// kinetic and rate, when the table also has them, give hν and the dwell.
	kinetic, rate table.Column
}

func (p pair) isKratos() bool {
	return p.kinetic.Heading == "Kinetic Energy(eV)" && p.signal.Heading == "Intensity(Counts)"
}

// unitNamed tells counts from a rate by a heading and its unit, or returns "".
func unitNamed(name, unit string) instrument.Unit {
	for _, text := range []string{unit, name} {
		key, slashed := table.Key(text), strings.ToLower(strings.ReplaceAll(text, " ", ""))
		has := func(parts ...string) bool {
			return slices.ContainsFunc(parts, func(part string) bool { return strings.Contains(key, part) })
		}
		switch {
		case has("arb", "norm") && !has("carb") || key == "au" && text == unit:
			return instrument.Arbitrary
		case has("cps", "persec", "countrate") || strings.HasSuffix(slashed, "/s") || strings.HasSuffix(slashed, "/sec") || key == "hz" || key == "s1":
			return instrument.Rate
		case text == name && slices.Contains([]string{"s", "sec"}, table.Key(unit)) && has("count"):
			return instrument.Rate
		case text == unit && has("count", "cts") && unitNamed(name, "") == instrument.Arbitrary:
			return instrument.Arbitrary
		case has("count") || key == "cts":
			return instrument.Counts
		}
	}
	return ""
}

// layOut pairs each intensity with the energy column to its left.
func (r *reading) layOut(s stretch) ([]pair, error) {
	named := s.headings()
	header := s.header(named)
	if err := s.checkFirstEnergies(named); err != nil {
		return nil, err
	}
	energies, signals := r.sortColumns(header, s.data)
	if len(signals) == 0 {
		return nil, s.data[0].Errorf("%w: no column holds an intensity", ErrNotSpectrum)
	}
	if err := s.checkShape(named); err != nil {
		return nil, err
	}
	if at := slices.IndexFunc(s.data, func(row table.Row) bool { return row.Numbers() > len(header) }); at > 0 {
		r.warn("a column has a value on line %d but none on line %d, where the values begin, and was skipped", s.data[at].Line, s.data[0].Line)
	}
	pairs, toTheRight := make([]pair, len(signals)), signalsLead(energies, signals)
	for i, signal := range signals {
		if pairs[i] = newPair(energies, signal); toTheRight {
			pairs[i] = newPair(energies[i:i+1], signal)
		}
	}
	// Counts beside their own rate are one spectrum.
	if len(pairs) == 2 && pairs[0].unit != pairs[1].unit && pairs[0].energy == pairs[1].energy {
		for i, p := range pairs {
			if other := pairs[1-i]; p.unit == instrument.Counts && other.unit == instrument.Rate && other.signalScale == 1 {
				p.rate = other.signal
				return []pair{p}, nil
			}
		}
	}
	return pairs, nil
}

// signalsLead is true for Counts, BE, Counts, BE, where each intensity's energy is to its right.
func signalsLead(energies, signals table.Header) bool {
	return slices.EqualFunc(signals, energies, func(signal, energy table.Column) bool { return energy.Number == signal.Number+1 })
}

func byNumber(column table.Column, number int) int { return column.Number - number }

func newPair(energies table.Header, signal table.Column) pair {
	at, _ := slices.BinarySearchFunc(energies, signal.Number, byNumber)
	at = max(at-1, 0)
	p := pair{energy: energies[at], signal: signal, unit: unitNamed(signal.Name, signal.Unit), energyScale: 1, signalScale: 1}
	if at > 0 && energies[at-1].Number == p.energy.Number-1 {
		switch left := energies[at-1]; {
		case looseAxis(left) == Kinetic && looseAxis(p.energy) == Binding:
			p.kinetic = left
		case looseAxis(left) == Binding && looseAxis(p.energy) == Kinetic:
			p.energy, p.kinetic = left, p.energy
		}
	}
	p.axis = looseAxis(p.energy)
	if scale, ok := map[string]float64{"kev": 1e3, "mev": 1e-3}[table.Key(p.energy.Unit)]; ok {
		p.energyScale, p.kinetic = scale, table.Column{}
	}
	if slices.ContainsFunc([]string{signal.Name, signal.Unit}, func(text string) bool {
		return slices.Contains([]string{"kcps", "kcounts", "kcountss"}, table.Key(text))
	}) {
		p.signalScale = 1e3
	} else if strings.ContainsAny(signal.Unit, "023456789") || containsFold(signal.Heading, "mcps") {
		// A factor such as 10^3 can be meant either way round.
		p.unit = instrument.Arbitrary
	}
	return p
}

// deriveSettings finds hν = KE + BE and the dwell = counts / rate.
func (p pair) deriveSettings(rows []table.Row, g *region) error {
	if p.kinetic.Number > 0 {
		kinetic, err := rows[0].Number(p.kinetic)
		if err != nil {
			return err
		}
		g.PhotonEnergy = cmp.Or(g.PhotonEnergy, settle(kinetic+g.energy[0]))
	}
	if p.rate.Number > 0 {
		top := slices.Index(g.Signal, slices.Max(g.Signal))
		rate, err := rows[top].Number(p.rate)
		if err != nil {
			return err
		}
		g.Dwell = math.Round(g.Signal[top]/rate*1e6) / 1e6
	}
	return nil
}
