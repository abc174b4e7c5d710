package formats

import (
	"math"
	"slices"
	"strings"

	"example.com/xpscal/instrument"
	"example.com/xpscal/instrument/table"
)

// casaPairs finds the data in a header of CasaXPS's text export. The full form
// has K.E., Counts, fitted curves, B.E., CPS, fitted curves; the short form has
// B.E. and a column whose name ends in :CPS. Any other table gives none.
func casaPairs(above []table.Row) []pair {
	if len(above) == 0 {
		return nil
	}
	var pairs []pair
	var next pair
	for _, column := range above[len(above)-1].Header() {
		switch heading := column.Heading; {
		case heading == "K.E.":
			next = pair{kinetic: column}
		case heading == "B.E.":
			next.energy = column
		case heading == "Counts" && next.energy.Number == 0:
			next.signal = column
		case next.energy.Number == 0:
		case heading == "CPS" && next.signal.Number > 0 && next.kinetic.Number > 0:
			pairs = append(pairs, pair{energy: next.energy, kinetic: next.kinetic, signal: next.signal, unit: instrument.Counts})
		case strings.HasSuffix(heading, ":CPS"):
			pairs = append(pairs, pair{energy: next.energy, signal: column, unit: instrument.Rate})
		}
	}
	return pairs
}

func (r *reading) casaStretch(s stretch, pairs []pair) ([]region, error) {
	r.file.Format = CasaText
	r.warn("CasaXPS's text export includes any charge shift without saying so; for a calibration, remove the shift or use the VAMAS file")
	block := casaBlock(s.above)
	regions := make([]region, len(pairs))
	for i, p := range pairs {
		g := &regions[i]
		g.Spectrum, g.axis, g.place = block, Binding, s.data[0].Place()
		if g.Unit = p.unit; p.unit == instrument.Rate {
			g.Name = p.signal.Heading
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

// casaBlock reads a block's title and the row of settings below it.
func casaBlock(above []table.Row) (block instrument.Spectrum) {
	for at, row := range above {
		cells := row.Header()
		source := slices.IndexFunc(cells, func(cell table.Column) bool { return cell.Heading == "Characteristic Energy eV" })
		if source < 0 {
			continue
		}
		// CasaXPS never separates thousands, and a value that is missing is not known.
		block.PhotonEnergy, _ = number(row.Raw(table.Column{Number: cells[source].Number + 1}))
		if time, ok := cells.Find("Acquisition Time s"); ok {
			block.Dwell, _ = number(row.Raw(table.Column{Number: time.Number + 1}))
		}
		if at > 0 {
			block.Name = above[at-1].String()
		}
	}
	return block
}

// undoShift goes back to hν − KE when the two energy columns disagree.
func undoShift(rows []table.Row, kinetic table.Column, g *region) error {
	// The columns have seven digits.
	const rounding = 0.002
	energies, err := readColumn(rows, kinetic, 1)
	if err != nil {
		return err
	}
	if shift := g.energy[0] + energies[0] - g.PhotonEnergy; math.Abs(shift) > rounding {
		g.energy, g.axis = energies, Kinetic
		g.warn("the B.E. column has a CasaXPS charge shift of %+.3f eV; xpscal uses the kinetic energies instead", shift)
	}
	return nil
}
