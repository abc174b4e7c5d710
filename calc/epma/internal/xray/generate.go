//go:build ignore

// Generate extracts elements.zip from XrayDB's SQLite file. It needs the sqlite3
// command and, unless a path is given, Debian's python3-xraydb.
package main

import (
	"archive/zip"
	"bytes"
	"encoding/json"
	"fmt"
	"log"
	"os"
	"os/exec"
	"sort"
	"strconv"

	"example.com/xpscal/calc/epma/internal/xray"
)

const query = `
select json_object(
  'Symbol', e.element, 'Z', e.atomic_number, 'Weight', e.molar_mass, 'Density', e.density,
  'Edges', (select json_group_object(iupac_symbol, absorption_edge) from xray_levels where element = e.element),
  'Lines', (select json_group_object(siegbahn_symbol, emission_energy) from xray_transitions
            where element = e.element and emission_energy between 50 and 40000
            and siegbahn_symbol in ('Ka1', 'Kb1', 'La1', 'Lb1', 'Ma', 'Mb')),
  'Jumps', (select json_group_object(iupac_symbol, jump_ratio) from xray_levels
            where element = e.element and iupac_symbol in ('K', 'L1', 'L2', 'L3')),
  'Emissions', (select json_group_array(json_object('Shell', initial_level, 'Energy', emission_energy, 'Yield', yield))
                from (select t.initial_level, t.emission_energy, round(t.intensity * l.fluorescence_yield, 6) as yield
                      from xray_transitions t
                      join xray_levels l on l.element = t.element and l.iupac_symbol = t.initial_level
                      where t.element = e.element and t.initial_level in ('K', 'L1', 'L2', 'L3')
                      and t.emission_energy between 50 and 40000 and t.intensity >= 0.02 and yield > 0 order by t.id)),
  'Energies', json(c.energy), 'Absorption', json(c.mu_photo))
from elements e join Chantler c on c.id = e.atomic_number order by e.atomic_number`

func main() {
	database := "/usr/lib/python3/dist-packages/xraydb/xraydb.sqlite"
	if len(os.Args) > 1 {
		database = os.Args[1]
	}
	sqlite := exec.Command("sqlite3", "-readonly", database, query)
	sqlite.Stderr = os.Stderr
	rows, err := sqlite.Output()
	check(err)
	var packed bytes.Buffer
	archive := zip.NewWriter(&packed)
	for row := range bytes.Lines(rows) {
		var element xray.Element
		check(json.Unmarshal(row, &element))
		check(trim(&element))
		file, err := archive.Create(element.Symbol + ".json")
		check(err)
		check(json.NewEncoder(file).Encode(element))
	}
	check(archive.Close())
	check(os.WriteFile("elements.zip", packed.Bytes(), 0o644))
}

// trim keeps the points that span 50 eV to 40 keV, at the digits that matter.
func trim(e *xray.Element) error {
	first := max(sort.SearchFloat64s(e.Energies, 50)-1, 0)
	end := sort.SearchFloat64s(e.Energies, 40000) + 1
	e.Energies, e.Absorption = e.Energies[first:end], e.Absorption[first:end]
	for i := range e.Energies {
		e.Energies[i], e.Absorption[i] = round(e.Energies[i], 8), round(e.Absorption[i], 5)
		if e.Absorption[i] <= 0 || i > 0 && e.Energies[i] <= e.Energies[i-1] {
			return fmt.Errorf("%s: the table cannot be interpolated at %g eV", e.Symbol, e.Energies[i])
		}
	}
	return nil
}

func round(value float64, digits int) float64 {
	rounded, err := strconv.ParseFloat(strconv.FormatFloat(value, 'g', digits, 64), 64)
	check(err)
	return rounded
}

func check(err error) {
	if err != nil {
		log.Fatal(err)
	}
}
