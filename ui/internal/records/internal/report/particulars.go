package report

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"time"

	"example.com/xpscal/calc"
	"example.com/xpscal/sessions"
	"example.com/xpscal/ui/internal/describe"
	"example.com/xpscal/ui/internal/document"
)

const notRecorded = "not recorded"

// identity says whose instrument was calibrated, against what, and when.
func identity(record sessions.Record) document.Facts {
	state := record.Log.State
	facts := instrumentFacts(state.Setup.Spectrometer, record.Today.Setup().Spectrometer)
	facts = append(facts, document.Fact{Label: "Setup", Value: state.Setup.Name})
	if len(state.Scans)+len(state.Checks) > 0 {
		facts = append(facts, document.Fact{Label: "Reference energies", Value: references(state)})
	}
	return append(facts,
		document.Fact{Label: "Standard", Value: state.Header.Standard},
		document.Fact{Label: "Operator", Value: describe.Operators(state)},
		dated(state))
}

// instrumentFacts marks what was stated only after the session.
func instrumentFacts(then, today sessions.Spectrometer) document.Facts {
	if then.Name != "" && !then.Is(today) {
		today = then
	}
	facts := describe.Particulars(then)
	for i, later := range describe.Particulars(today) {
		if facts[i].Value == "" && later.Value != "" {
			facts[i].Value = later.Value + " (stated after this session)"
		}
		facts[i].Value = cmp.Or(facts[i].Value, notRecorded)
	}
	return facts
}

// references gives the energies that the session's lines were held against.
func references(state sessions.State) string {
	setup := state.Setup
	lines := []calc.Line{calc.Au4f7, calc.Cu2p3}
	if state.Header.Kind == sessions.KindCalibration {
		lines = setup.Lines()
	}
	var energies []string
	for _, line := range lines {
		if energy, ok := setup.Source.Reference(line); ok {
			energies = append(energies, fmt.Sprintf("%s %.2f eV", line.Name(), energy))
		}
	}
	return fmt.Sprintf("%s, from Table 3 of ASTM E2108-16 for %s X-rays", describe.List(energies), setup.Source.Name())
}

// dated is when the session's measurements were made, or else the date that it is about.
func dated(state sessions.State) document.Fact {
	var measured []time.Time
	for _, scan := range state.Scans {
		measured = append(measured, scan.Measured)
	}
	for _, check := range state.Checks {
		measured = append(measured, check.Measured)
	}
	if len(measured) == 0 {
		return document.Fact{Label: "Date", Value: describe.Moment(state.Measured())}
	}
	text := span(slices.MinFunc(measured, time.Time.Compare), slices.MaxFunc(measured, time.Time.Compare))
	if state.IsDatedByEntry() {
		text += ", taken as the time of entry"
	}
	return document.Fact{Label: "Measured", Value: text}
}

// conditions says how the measurements were made, and when they were logged.
func conditions(state sessions.State) document.Facts {
	recorded := document.Fact{Label: "Recorded", Value: span(state.Header.Time, state.Updated)}
	if len(state.Scans) == 0 {
		return document.Facts{recorded}
	}
	temperature := notRecorded
	if state.Temperature != nil {
		temperature = fmt.Sprintf("%g °C", *state.Temperature)
	}
	facts := document.Facts{
		{Label: "Data from", Value: feed(state)},
		recorded,
		{Label: "Room temperature", Value: temperature},
		{Label: "Pressure", Value: cmp.Or(pressure(state), notRecorded)},
	}
	if len(state.Movers) > 0 {
		facts = append(
			facts,
			document.Fact{Label: "Foils moved by", Value: "the sample changer " + describe.List(state.Movers)},
		)
	}
	if run := state.Header.Run; run != nil {
		shared := describe.List(run.Setups) + ", which shared each positioning and survey"
		facts = append(facts, document.Fact{Label: "Measured in one run", Value: shared})
	}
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
	if state.Link.Feed == sessions.FeedExports && state.Link.Name != "" {
		return state.Link.Name
	}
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
	return describe.SettingsWith(state.Setup, slices.Compact(energies))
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
