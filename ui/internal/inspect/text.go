package inspect

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"example.com/xpscal/instrument"
	"example.com/xpscal/ui/internal/document"
	"example.com/xpscal/ui/internal/input"
	"example.com/xpscal/ui/internal/look"
)

func (r result) list() document.Document {
	doc := document.Document{Title: r.File, Subtitle: fmt.Sprintf("%s · %d regions", r.Format, len(r.Regions))}
	table := document.Table{Header: []string{"#", "name", "sample", "from, eV", "to, eV", "top, eV", "counts", "pass"}}
	for _, g := range r.Regions {
		table.Rows = append(table.Rows, []string{
			strconv.Itoa(g.Region), g.Name, show("%s", g.Sample), show("%.2f", g.FirstBE), show("%.2f", g.LastBE),
			show("%.2f", g.BEAtMax), show("%.0f", g.MaxCounts), show("%g", g.PassEnergy),
		})
	}
	doc.Add(table.WithoutEmptyColumns())
	r.addWarnings(&doc)
	doc.Add(document.Note("Energies are binding energies; top and counts are those of the highest channel. Add #N to the file's name to plot region N, or to use it in another command."))
	return doc
}

func (r result) detail(spectrum instrument.Spectrum) document.Document {
	g := r.Regions[0]
	doc := document.Document{Title: spectrum.Origin, Subtitle: string(r.Format)}
	facts := document.Facts{
		{Label: "Name", Value: g.Name},
		{Label: "Sample", Value: spectrum.Sample},
		{Label: "Range", Value: fmt.Sprintf("%s, %d points", input.Span(spectrum), g.Points)},
		{Label: "Highest channel", Value: show("%.2f eV", g.BEAtMax)},
		{Label: "Counts there", Value: cmp.Or(show("%.0f", g.MaxCounts), whyNoCounts(spectrum.Unit))},
		{Label: "Photon energy", Value: show("%g eV", g.PhotonEnergy)},
		{Label: "Pass energy", Value: show("%g eV", g.PassEnergy)},
		{Label: "Retard ratio", Value: show("%g", g.RetardRatio)},
		{Label: "Work function", Value: show("%g eV, already applied by the instrument", g.WorkFunction)},
		{Label: "Emission angle", Value: show("%g° from the surface normal", g.EmissionAngle)},
		{Label: "Time per channel", Value: show("%.6g s", g.Dwell)},
		{Label: "Acquired", Value: acquired(spectrum)},
		{Label: "Corrected", Value: spectrum.Correction},
	}
	doc.Add(slices.DeleteFunc(facts, func(fact document.Fact) bool { return fact.Value == "" }))
	if spectrum.BE != nil {
		doc.Add(document.Figure{Chart: input.Chart(spectrum)})
	}
	r.addWarnings(&doc)
	doc.Add(makersCalibration(r.MakersCalibration)...)
	return doc
}

func whyNoCounts(unit instrument.Unit) string {
	if unit == instrument.Rate {
		return "not known: the file gives a rate, but no time per channel"
	}
	return "not known: the file does not say that its values are counts"
}

func acquired(spectrum instrument.Spectrum) string {
	if spectrum.Acquired.IsZero() {
		return ""
	}
	// A file with no time of day gives midnight.
	if hour, minute, second := spectrum.Acquired.Clock(); hour+minute+second == 0 {
		return spectrum.Acquired.Format("2006-01-02")
	}
	return spectrum.Acquired.Format("2006-01-02 15:04:05 MST")
}

func (r result) addWarnings(doc *document.Document) {
	for _, warning := range r.warnings() {
		doc.Add(document.Verdict{Tone: look.Caution, Text: warning})
	}
}

// warnings gives each warning once, behind the regions that it is about.
func (r result) warnings() []string {
	if len(r.Regions) == 1 {
		return slices.Concat(r.Regions[0].Warnings, r.Warnings)
	}
	var texts []string
	about := map[string][]int{}
	for _, g := range r.Regions {
		for _, text := range g.Warnings {
			if about[text] = append(about[text], g.Region); len(about[text]) == 1 {
				texts = append(texts, text)
			}
		}
	}
	for i, text := range texts {
		texts[i] = runs(about[text]) + ": " + text
	}
	return append(texts, r.Warnings...)
}

// runs writes rising numbers as "#1 to #4, #7".
func runs(numbers []int) string {
	var parts []string
	for first, last := 0, 0; first < len(numbers); first = last + 1 {
		for last = first; last+1 < len(numbers) && numbers[last+1] == numbers[last]+1; {
			last++
		}
		part := fmt.Sprint("#", numbers[first])
		if last > first {
			part += fmt.Sprint(" to #", numbers[last])
		}
		parts = append(parts, part)
	}
	return strings.Join(parts, ", ")
}

func show[Value any](format string, value *Value) string {
	if value == nil {
		return ""
	}
	return fmt.Sprintf(format, *value)
}
