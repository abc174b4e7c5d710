package formats

import (
	"regexp"
	"strings"
	"sync"

	"example.com/xpscal/instrument/table"
)

// mostFacts is how many rows above a table are searched.
const mostFacts = 10_000

var secondColumn = table.Column{Number: 2}

// statedEnergy matches "hv = 180 eV" or "Pass energy: 20" in running text.
var statedEnergy = sync.OnceValue(func() *regexp.Regexp {
	return regexp.MustCompile(`(?i)(?:^|[^a-z])(hv|hν|hnu|(?:photon|excitation|pass)[ _]energy)\s*(?:[(\[]eV[)\]])?\s*[=:]?\s*(\d+(?:[.,]\d+)?)(\s*keV|e[+-]?\d+)?`)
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
		case key.Is("name", "region") && row.Width() == 2:
			g.Name, err = row.Text(secondColumn)
		case key.Is("sample") && row.Width() == 2:
			g.Sample, err = row.Text(secondColumn)
		case key.Is("acquired"):
			g.Acquired, _ = row.Date(secondColumn)
		case isNote(row):
		case row.IsNumber(secondColumn) && settingNamed(key, g) != nil:
			*settingNamed(key, g), err = row.Number(secondColumn)
		default:
			readStatements(row.String(), g)
		}
		if err != nil {
			return err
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
	for _, match := range statedEnergy().FindAllStringSubmatch(text, -1) {
		// HV is a high voltage; in keV or with an exponent, better to ask.
		value, _ := number(match[2])
		switch {
		case match[1] == "HV" && !containsFold(text, "ev") || match[3] != "":
		case strings.EqualFold(match[1][:2], "pa"):
			g.PassEnergy = value
		default:
			g.PhotonEnergy = value
		}
	}
}
