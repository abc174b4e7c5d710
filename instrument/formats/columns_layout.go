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

func isEnergy(column table.Column) bool {
	return len(column.Name) <= 40 && (axisOf(column) != "" || column.Is("energy", "energie", "e", "ev", "x"))
}

func axisOf(column table.Column) Axis { return cmp.Or(axisNamed(column.Name), axisNamed(column.Unit)) }

// isAside is true for a column that is no measured intensity.
func isAside(column table.Column) bool {
	key := table.Key(column.Name)
	return column.Is("#", "n", "no", "nr", "index", "point", "channel", "row", "time", "bg", "fit", "sd", "sigma", "scaling") ||
		slices.ContainsFunc([]string{"transmission", "backg", "envelope", "residual", "error", "uncertainty"}, func(part string) bool { return strings.Contains(key, part) })
}

// headings reads a row as a header, mending what splitting at spaces broke:
// "Binding", "Energy", "(eV)" is one heading.
func headings(row table.Row) table.Header {
	header := row.Header()
	if !row.SplitAtSpaces() {
		return header
	}
	var joined []string
	for _, column := range header {
		last := len(joined) - 1
		switch word := column.Heading; {
		case strings.Trim(word, "#%") == "":
		case last >= 0 && (strings.ContainsAny(word[:1], "([/") || strings.HasSuffix(joined[last], "/") || strings.Count(joined[last], "(") > strings.Count(joined[last], ")") ||
			column.Is("ev", "per", "second", "rate") || column.Is("energy") && axisNamed(joined[last]) != "") && len(joined[last]) < 100:
			joined[last] += " " + word
		default:
			joined = append(joined, word)
		}
	}
	return table.NewHeader(joined...)
}

// headerAt finds, among the last rows above some values, one that names an
// energy column and is not a fact such as "Binding energy, 84". It is -1 without one.
func headerAt(above []table.Row) int {
	for at := len(above) - 1; at >= max(len(above)-3, 0); at-- {
		if header := headings(above[at]); len(header) > 1 && slices.ContainsFunc(header, func(column table.Column) bool {
			return isEnergy(column) && !above[at].IsNumber(table.Column{Number: column.Number + 1})
		}) && !isNote(above[at]) {
			return at
		}
	}
	return -1
}

// header gives a column for each filled cell of the first row of values.
func (s stretch) header() table.Header {
	var named table.Header
	at := headerAt(s.above)
	if at < 0 && len(s.above) > 0 && len(headings(s.above[len(s.above)-1])) == s.data[0].Numbers() && s.above[len(s.above)-1].Numbers() == 0 {
		at = len(s.above) - 1
	}
	if at >= 0 {
		named = headings(s.above[at])
		if at+1 < len(s.above) {
			named.TakeUnits(s.above[at+1])
		}
		// Words that do not line up with the columns would name the wrong ones.
		if s.data[0].SplitAtSpaces() && len(named) != s.data[0].Width() {
			named = slices.DeleteFunc(named, func(column table.Column) bool { return column.Number > 1 || !isEnergy(column) })
		}
	}
	var header table.Header
	for _, cell := range s.data[0].Header() {
		column := table.Column{Number: cell.Number}
		if i, ok := slices.BinarySearchFunc(named, cell.Number, byNumber); ok {
			column = named[i]
		}
		if s.data[0].IsNumber(column) {
			header = append(header, column)
		}
	}
	return header
}

// layOut pairs each intensity with the energy column to its left.
func (r *reading) layOut(s stretch) ([]pair, error) {
	var energies, signals, skipped table.Header
	header := s.header()
	for _, column := range header {
		switch {
		case isEnergy(column):
			energies = append(energies, column)
		case isAside(column):
			skipped = append(skipped, column)
		default:
			signals = append(signals, column)
		}
	}
	if len(energies) == 0 && len(signals) > 0 {
		energies, signals = signals[:1], signals[1:]
	}
	if len(signals) == 0 {
		return nil, s.data[0].Errorf("%w: no column holds an intensity", ErrNotSpectrum)
	}
	if len(signals) > mostSignals {
		return nil, s.data[0].Errorf("more than the limit of %d spectra side by side", mostSignals)
	}
	for _, column := range skipped {
		// Kratos always writes this one.
		if column.Heading != "Transmission Value" {
			r.warn("the column %q is no spectrum and was skipped", column.Heading)
		}
	}
	var pairs []pair
	for _, signal := range signals {
		pairs = append(pairs, newPair(energies, signal))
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

const mostSignals = 1000

func byNumber(column table.Column, number int) int { return column.Number - number }

func newPair(energies table.Header, signal table.Column) pair {
	at, _ := slices.BinarySearchFunc(energies, signal.Number, byNumber)
	at = max(at-1, 0)
	p := pair{energy: energies[at], signal: signal, unit: unitNamed(signal.Name, signal.Unit), energyScale: 1, signalScale: 1}
	if at > 0 && energies[at-1].Number == p.energy.Number-1 {
		switch left := energies[at-1]; {
		case axisOf(left) == Kinetic && axisOf(p.energy) == Binding:
			p.kinetic = left
		case axisOf(left) == Binding && axisOf(p.energy) == Kinetic:
			p.energy, p.kinetic = left, p.energy
		}
	}
	p.axis = axisOf(p.energy)
	if scale, ok := map[string]float64{"kev": 1e3, "mev": 1e-3}[table.Key(p.energy.Unit)]; ok {
		p.energyScale, p.kinetic = scale, table.Column{}
	}
	if slices.ContainsFunc([]string{signal.Name, signal.Unit}, func(text string) bool {
		return slices.Contains([]string{"kcps", "kcounts", "kcountss"}, table.Key(text))
	}) {
		p.signalScale = 1e3
	} else if strings.ContainsAny(signal.Unit, "123456789") && !strings.HasSuffix(signal.Unit, "-1") || containsFold(signal.Heading, "mcps") {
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
