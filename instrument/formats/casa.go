package formats

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"example.com/xpscal/instrument"
	"example.com/xpscal/instrument/table"
)

const casaSource = "Characteristic Energy eV"

// casaPairs finds the data in a header of CasaXPS's text export. The full form
// has K.E., Counts, fitted curves, B.E., CPS, fitted curves; the short form has
// B.E. and a column whose name ends in :CPS; a third has KE_, BE_ and CPS_
// before the region's name. Any other table gives none.
func casaPairs(above []table.Row) []pair {
	if len(above) == 0 {
		return nil
	}
	// B.E. and CPS alone could head anybody's table.
	fromCasa := slices.ContainsFunc(above[max(len(above)-10, 0):], func(row table.Row) bool { return row.Header()[0].Is(casaSource, "Lineshape") })
	var pairs []pair
	var next pair
	for _, column := range above[len(above)-1].Header() {
		switch heading := strings.ToUpper(column.Heading); {
		case heading == "K.E." || strings.HasPrefix(heading, "KE_"):
			next = pair{kinetic: column}
		case heading == "B.E." || strings.HasPrefix(heading, "BE_"):
			next.energy = column
		case heading == "COUNTS" && next.energy.Number == 0:
			next.signal = column
		case next.energy.Number == 0:
		case heading == "CPS" && next.signal.Number > 0 && next.kinetic.Number > 0:
			pairs = append(pairs, pair{energy: next.energy, kinetic: next.kinetic, signal: next.signal, unit: instrument.Counts})
		case strings.HasSuffix(heading, ":CPS") || strings.HasPrefix(heading, "CPS_") || heading == "CPS" && fromCasa:
			pairs = append(pairs, pair{energy: next.energy, kinetic: next.kinetic, signal: column, unit: instrument.Rate})
		}
	}
	return pairs
}

func (r *reading) casaStretch(s stretch, pairs []pair) ([]region, error) {
	r.file.Format = CasaText
	blocks, starts := casaBlocks(s.above)
	regions := make([]region, len(pairs))
	for i, p := range pairs {
		g := &regions[i]
		after, _ := slices.BinarySearch(starts, p.signal.Number+1)
		g.Spectrum, g.axis, g.place = blocks[max(after-1, 0)], Binding, s.data[0].Place()
		g.warn("CasaXPS's text export includes any charge shift without saying so; " +
			"for a calibration, remove the shift or use the VAMAS file")
		if g.Unit = p.unit; p.unit == instrument.Rate && p.signal.Heading != "CPS" {
			g.Name = strings.TrimPrefix(p.signal.Heading, "CPS_")
		}
		p.energyScale, p.signalScale = 1, 1
		if err := s.readPair(p, g, len(pairs)); err != nil {
			return nil, err
		}
		// CasaXPS writes the Fermi level as -2.273737e-013.
		for i, energy := range g.energy {
			g.energy[i] = settle(energy)
		}
		if p.kinetic.Number > 0 {
			if err := undoShift(s.data[:len(g.energy)], p.kinetic, g); err != nil {
				return nil, err
			}
		}
	}
	return regions, nil
}

// casaBlocks reads the row of settings and the titles above it, for each block
// that stands side by side. at holds the column where each block's settings begin.
func casaBlocks(above []table.Row) (blocks []instrument.Spectrum, at []int) {
	settings := slices.IndexFunc(above, func(row table.Row) bool { return row.Header()[0].Is(casaSource) })
	if settings < 0 {
		return []instrument.Spectrum{{}}, []int{0}
	}
	for _, cell := range above[settings].Header() {
		// CasaXPS never separates thousands, and a value that is missing is not known.
		value, _ := number(above[settings].Raw(table.Column{Number: cell.Number + 1}))
		switch {
		case cell.Is(casaSource):
			block := instrument.Spectrum{PhotonEnergy: value}
			if settings > 0 {
				block.Name = cmp.Or(above[settings-1].Raw(table.Column{Number: cell.Number - 1}), above[settings-1].Raw(cell))
			}
			blocks, at = append(blocks, block), append(at, cell.Number)
		case cell.Is("Acquisition Time s"):
			blocks[len(blocks)-1].Dwell = value
		}
	}
	return blocks, at
}

// undoShift goes back to hν − KE when the two energy columns disagree.
func undoShift(rows []table.Row, kinetic table.Column, g *region) error {
	// The columns have seven digits.
	const rounding = 0.002
	energies, err := readColumn(rows, kinetic, 1)
	if err != nil {
		return err
	}
	if shift := g.energy[0] + energies[0] - g.PhotonEnergy; g.PhotonEnergy > 0 && math.Abs(shift) > rounding {
		g.energy, g.axis = energies, Kinetic
		g.warn("the B.E. column has a CasaXPS charge shift of %+.3f eV; xpscal uses the kinetic energies instead", shift)
	}
	return nil
}
