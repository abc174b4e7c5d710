package formats

import (
	"math"
	"regexp"
	"slices"
	"strings"
	"sync"

	"example.com/xpscal/instrument/table"
)

// mostFacts is how many rows above a table are searched.
const mostFacts = 10_000

// leastPhoton keeps 1,487 in a title from being read as 1.487 eV.
const leastPhoton = 10

var secondColumn = table.Column{Number: 2}

// statedEnergy matches "hv = 180 eV" or "Pass energy: 20" in running text. Its
// groups are the name, the thousands if set apart, the rest of the number, and
// what casts doubt on it: keV, or more digits, as when a comma has split it.
var statedEnergy = sync.OnceValue(func() *regexp.Regexp {
	return regexp.MustCompile(`(?i)(?:^|[^a-z])(hv|hν|hnu|(?:photon|excitation|characteristic|pass)[ _]energy)\s*(?:[(\[]?eV[)\]]?)?\s*[=:]?\s*` +
		`(?:(\d)[,.'’\pZ](\d{3}[.,]\d+)|(\d+(?:[.,]\d+)?(?:e[+-]?\d+)?))(\s*keV|[,.'’\pZ]\d)?`)
})

// statedAxis matches a whole line such as "Energy axis: Kinetic Energy" or
// "Binding Energy (eV)". Its group is the kind. Prose does not settle the axis.
var statedAxis = sync.OnceValue(func() *regexp.Regexp {
	const key = `(?:(?:energy|x)[ _-]?(?:axis|scale|label|type|mode)|axis|abscissa(?: label)?)\s*[:=]?\s*`
	const unit = `(?:[\s/,]*[(\[]?eV[)\]]?)?`
	return regexp.MustCompile(`(?i)^[#%;/\s]*(?:` + key + `(binding|kinetic|be|ke)(?:[ _]?energy)?|` +
		`(binding|kinetic)[ _]?energy)` + unit + `$`)
})

// isNote is true for a row of free text, whose words are not facts or headings.
func isNote(row table.Row) bool {
	key := table.Column{Name: row.Raw(firstColumn)}
	return row.IsComment() && key.Is("comment", "operator", "instrument", "origin", "name", "sample", "xpscal correction", "xpscal warning")
}

// readFacts takes what the rows above a table say of it: those that WriteCSV
// writes, and a photon or pass energy however it is put.
func readFacts(above []table.Row, g *region) error {
	for _, row := range above[max(len(above)-mostFacts, 0):] {
		var err error
		switch key := row.Header()[0]; {
		case key.Is("xpscal correction"):
			g.Correction = row.Raw(secondColumn)
		case key.Is("xpscal warning"):
			g.warn("%s", row.Raw(secondColumn))
		case key.Is("xpscal monochromated"):
			g.Monochromated = new(strings.EqualFold(row.Raw(secondColumn), "true"))
		case key.Is("xpscal emission angle"):
			if angle, ok := number(row.Raw(secondColumn)); ok && angle >= 0 && angle < 90 {
				g.EmissionAngle = &angle
			}
		case key.Is("name", "region") && row.Width() == 2:
			g.Name, err = row.Text(secondColumn)
		case key.Is("sample") && row.Width() == 2:
			g.Sample, err = row.Text(secondColumn)
		case key.Is("acquired"):
			g.Acquired, _ = row.Date(secondColumn)
		case isNote(row):
		case row.IsNumber(secondColumn) && settingNamed(key, g) != nil:
			err = readSettings(row, g)
		default:
			readStatements(row.String(), g)
		}
		if err != nil {
			return err
		}
	}
	if axes := slices.Compact(g.statedAxes); len(axes) == 1 {
		g.axis = axes[0]
	}
	for _, stated := range []*float64{&g.PhotonEnergy, &g.PassEnergy, &g.RetardRatio, &g.Dwell} {
		if math.IsNaN(*stated) {
			*stated = 0
			g.warn("the lines above the table give two values for one setting, such as the photon or pass energy, so neither was used")
		}
	}
	return nil
}

// state notes a setting. Two values, as for spectra side by side, make it NaN.
func state(setting *float64, value float64) {
	if *setting != 0 && *setting != value {
		value = math.NaN()
	}
	*setting = value
}

// readSettings reads a row of names, each with its value to the right.
func readSettings(row table.Row, g *region) error {
	var named *float64
	for _, cell := range row.Header() {
		column := table.Column{Number: cell.Number}
		if !row.IsNumber(column) {
			named = settingNamed(cell, g)
		} else if named != nil {
			value, err := row.Number(column)
			if err != nil {
				return err
			}
			state(named, value)
		}
	}
	return nil
}

func settingNamed(key table.Column, g *region) *float64 {
	switch {
	case key.Unit != "" && key.Unit != "eV" && key.Unit != "s":
	case key.Is("photon energy", "excitation energy", "hv", "hν"):
		return &g.PhotonEnergy
	case key.Is("pass energy"):
		return &g.PassEnergy
	case key.Is("xpscal points"):
		return &g.declared
	case key.Is("retard ratio"):
		return &g.RetardRatio
	case key.Is("work function"):
		return &g.WorkFunction
	case key.Is("time per channel") && key.Unit == "s":
		return &g.Dwell
	}
	return nil
}

func readStatements(text string, g *region) {
	if match := statedAxis().FindStringSubmatch(text); match != nil {
		g.statedAxes = append(g.statedAxes, axisNamed(match[1]+match[2]))
	}
	for _, match := range statedEnergy().FindAllStringSubmatch(text, -1) {
		value, _ := number(match[2] + match[3] + match[4])
		switch isPass := strings.EqualFold(match[1][:2], "pa"); {
		case match[1] == "HV" && !containsFold(text, "ev") || match[5] != "":
			// HV is a high voltage. Where there is doubt, better to ask.
		case isPass:
			state(&g.PassEnergy, value)
		case value >= leastPhoton:
			state(&g.PhotonEnergy, value)
		}
	}
}
