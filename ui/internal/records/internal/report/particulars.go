package report

import (
	"fmt"
	"slices"
	"strings"
	"time"

	"example.com/xpscal/sessions"
	"example.com/xpscal/ui/internal/describe"
	"example.com/xpscal/ui/internal/document"
)

func particulars(state sessions.State) document.Facts {
	header := state.Header
	facts := document.Facts{{Label: "Setup", Value: state.Setup.Name}, {Label: "Standard", Value: header.Standard}, {Label: "Operator", Value: describe.Operators(state)}}
	add := func(label, value string) {
		if value != "" {
			facts = append(facts, document.Fact{Label: label, Value: value})
		}
	}
	var measured []time.Time
	for _, scan := range state.Scans {
		measured = append(measured, scan.Measured)
	}
	if len(measured) > 0 {
		add("Measured", span(slices.MinFunc(measured, time.Time.Compare), slices.MaxFunc(measured, time.Time.Compare)))
		add("Data from", feed(state))
	}
	add("Recorded", span(header.Time, state.Updated))
	if state.Temperature != nil {
		add("Room temperature", fmt.Sprintf("%g °C", *state.Temperature))
	}
	add("Pressure", pressure(state))
	return facts
}

func span(from, to time.Time) string {
	first, last := describe.Moment(from), describe.Moment(to)
	switch {
	case first == last:
		return first
	case describe.Date(from) == describe.Date(to):
		return from.Local().Format("2006-01-02 15:04") + " to " + to.Local().Format("15:04 MST")
	}
	return first + " to " + last
}

func feed(state sessions.State) string {
	if link := state.Link; link.Feed != sessions.FeedManual {
		return strings.TrimPrefix(link.Name+", "+link.Instrument, ", ")
	}
	if slices.ContainsFunc(state.Scans, func(scan sessions.Scan) bool { return scan.Spectrum != nil }) {
		return "exported files, named with each measurement below"
	}
	return "positions that were typed or read from a table, with no spectra"
}

// settings adds the pass energy that the spectra give, where the setup gives none.
func settings(state sessions.State) document.Facts {
	var energies []string
	for _, scan := range state.Scans {
		if scan.Position != nil && scan.Spectrum != nil && scan.Spectrum.PassEnergy != 0 {
			energies = append(energies, fmt.Sprintf("%g eV", scan.Spectrum.PassEnergy))
		}
	}
	slices.Sort(energies)
	facts := describe.Settings(state.Setup)
	for i, fact := range facts {
		if fact.Label == "Pass energy" && state.Setup.PassEnergy == 0 && energies != nil {
			facts[i].Value += "; the spectra give " + describe.List(slices.Compact(energies))
		}
	}
	return facts
}

// pressure is what the operator typed, or else the highest that a gauge read.
func pressure(state sessions.State) string {
	highest, text := -1.0, ""
	for _, scan := range state.Scans {
		if reading := scan.Pressure; reading != nil && reading.Pascal != nil && *reading.Pascal > highest {
			highest, text = *reading.Pascal, "at most "+reading.String()+" by the gauge"
		}
	}
	if state.Pressure != "" {
		return strings.TrimSuffix(state.Pressure+"; "+text, "; ")
	}
	return text
}
