package sessions

import (
	"example.com/xpscal/calc"
	"example.com/xpscal/instrument/table"
	"example.com/xpscal/sessions/internal/labtable"
)

// Sheet is the control chart's data, with a row for each check under a header
// that ImportHistory reads. Positions are as measured. No other heading may be
// a line's name, or it would be imported as a position.
func (h History) Sheet() [][]table.Value {
	rows := [][]table.Value{table.Texts(
		"Date", "Au 4f7/2 (first)", "Cu 2p3/2 (first)", "Cu L3VV (first)", "Au 4f7/2 (second)", "Cu 2p3/2 (second)", "Cu L3VV (second)", "Adjusted",
		"Drift of gold (eV)", "Drift of copper (eV)", "U95 (eV)", "Warning limit (eV)", "Tolerance (eV)", "State",
		"Slope in force", "Intercept in force (eV)", "Photon energy (eV)", "Phase", "Session", "Operator", "Setup", "Simulated")}
	entries := h.Entries()
	for i, entry := range entries {
		if entry.Check != nil {
			session, _ := h.Session(entry.Session)
			rows = append(rows, append(entry.Check.cells(adjustedAfter(entries[i:])),
				table.Number(float64(entry.Session)), table.Text(session.Operator), table.Text(h.Name()), yesNo(h.Simulated)))
		}
	}
	return rows
}

// adjustedAfter reports whether the instrument was changed between the check
// that entries start with and the next.
func adjustedAfter(entries []Entry) bool {
	for _, entry := range entries[1:] {
		if entry.Check != nil {
			break
		}
		turnsKnob := entry.Correction != nil && entry.Correction.TouchesInstrument()
		if entry.Repair != "" || entry.Shared != nil || turnsKnob {
			return true
		}
	}
	return entries[0].Check.Adjusted
}

func (c Check) cells(adjusted bool) []table.Value {
	cells := []table.Value{table.Time(c.Measured)}
	for repeat := range 2 {
		for _, positions := range [][]float64{c.Gold, c.Copper, c.Auger} {
			var cell table.Value
			if repeat < len(positions) {
				cell = table.Number(positions[repeat])
			}
			cells = append(cells, cell)
		}
	}
	var photon table.Value
	if c.Photon != nil {
		photon = table.Number(c.Photon.Energy)
	}
	phase := string(c.Phase)
	if c.MakersOwn {
		phase = labtable.MakersOwn
	}
	return append(cells, yesNo(adjusted),
		table.Number(c.Drift.Gold), table.Number(c.Drift.Copper), table.Number(c.U95), table.Number(calc.WarningLimit(c.Delta)), table.Number(c.Delta), table.Text(string(c.State)),
		table.Number(c.InForce.Slope), table.Number(c.InForce.Intercept), photon, table.Text(phase))
}

func yesNo(yes bool) table.Value {
	if yes {
		return table.Text("yes")
	}
	return table.Text("no")
}
