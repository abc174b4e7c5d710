package describe

import (
	"cmp"
	"fmt"
	"strings"

	"example.com/xpscal/calc/peak"
	"example.com/xpscal/calc/quant"
	"example.com/xpscal/instrument"
	"example.com/xpscal/sessions"
	"example.com/xpscal/ui/internal/document"
	"example.com/xpscal/ui/internal/look"
	"example.com/xpscal/ui/internal/plot"
)

// peakReach is how much of a wide scan is shown on each side of its peak, in eV.
const peakReach = 1.5

// PeakChart plots a peak with its fitted channels and its position.
func PeakChart(spectrum instrument.Spectrum, position peak.Position) plot.Chart {
	data := plot.Series{}
	fitted := plot.Series{Name: "fitted channels", Style: plot.Points, Tone: look.Accent}
	reach := max(peakReach, 2*(position.FitHigh-position.FitLow))
	for i, energy := range spectrum.BE {
		if energy >= position.BE-reach && energy <= position.BE+reach {
			data.X, data.Y = append(data.X, energy), append(data.Y, spectrum.Signal[i])
		}
		if energy >= position.FitLow && energy <= position.FitHigh {
			fitted.X, fitted.Y = append(fitted.X, energy), append(fitted.Y, spectrum.Signal[i])
		}
	}
	chart := plot.Chart{
		X: plot.BindingEnergy(), Y: plot.Axis{Label: string(spectrum.Unit)}, Series: []plot.Series{data, fitted},
		Marks: []plot.Mark{{X: position.BE, Label: fmt.Sprintf("%.3f", position.BE), Tone: look.Accent}},
	}
	if curve := position.Curve; len(curve.BE) > 0 {
		chart.Series = append(chart.Series, plot.Series{Style: plot.Dotted, Tone: look.Accent, X: curve.BE, Y: curve.Signal})
	}
	return chart
}

// SurveyChart plots a survey with C 1s and O 1s marked.
func SurveyChart(spectrum instrument.Spectrum, found peak.Cleanliness) plot.Chart {
	chart := wholeChart(spectrum)
	chart.Marks = []plot.Mark{
		{X: found.CarbonBE, Label: fmt.Sprintf("C 1s %.1f %%", found.CarbonPercent), Tone: look.Accent},
		{X: found.OxygenBE, Label: fmt.Sprintf("O 1s %.1f %%", found.OxygenPercent), Tone: look.Accent},
	}
	for _, foreign := range tallest(found.ForeignPeaks()) {
		chart.Marks = append(chart.Marks, plot.Mark{X: foreign.BE, Label: cmp.Or(foreign.Line, "?"), Tone: look.Bad})
	}
	return chart
}

// tallest is as many foreign peaks as a chart or a sentence has room for.
func tallest(peaks []peak.ForeignPeak) []peak.ForeignPeak { return peaks[:min(len(peaks), 5)] }

func wholeChart(spectrum instrument.Spectrum) plot.Chart {
	return plot.Chart{
		X:      plot.BindingEnergy(),
		Y:      plot.Axis{Label: string(spectrum.Unit)},
		Series: []plot.Series{{X: spectrum.BE, Y: spectrum.Signal}},
	}
}

// ScanChart plots a scan that has a spectrum, with whatever was read from it.
func ScanChart(scan sessions.Scan) plot.Chart {
	switch {
	case scan.Position != nil:
		return PeakChart(*scan.Spectrum, *scan.Position)
	case scan.Cleanliness != nil:
		return SurveyChart(*scan.Spectrum, *scan.Cleanliness)
	}
	return wholeChart(*scan.Spectrum)
}

// Cleanliness is the verdict on a survey of the foil named.
func Cleanliness(foil string, found peak.Cleanliness) document.Verdict {
	numbers := fmt.Sprintf("C 1s %.1f %%, O 1s %.1f %% of the main peak; limit %g %%",
		found.CarbonPercent, found.OxygenPercent, found.Limit)
	if foreign := found.ForeignPeaks(); len(foreign) > 0 {
		text := fmt.Sprintf("The %s is dirty: %s. %s.", foil, foreignPeaks(foreign), numbers)
		return document.Verdict{Tone: look.Bad, Text: text}
	}
	switch found.Verdict {
	case peak.Clean:
		return document.Verdict{Tone: look.Good, Text: fmt.Sprintf("The %s is clean: %s.", foil, numbers)}
	case peak.CountLonger:
		noise := fmt.Sprintf("noise alone could reach %.1f %%. %s.", found.NoisePercent, numbers)
		return document.Verdict{
			Tone:    look.Caution,
			Text:    "Count longer on the " + foil + ": " + noise,
			Finding: "The " + foil + " could not be judged: " + noise,
		}
	}
	return document.Verdict{Tone: look.Bad, Text: fmt.Sprintf("The %s is dirty: %s.", foil, numbers)}
}

func foreignPeaks(peaks []peak.ForeignPeak) string {
	var parts []string
	for _, foreign := range tallest(peaks) {
		name := "another element"
		if foreign.Element != "" {
			name = foreign.Element
		}
		parts = append(parts, fmt.Sprintf("%s (%.0f %% at %.0f eV)", name, foreign.Percent, foreign.BE))
	}
	if more := len(peaks) - len(parts); more > 0 {
		parts = append(parts, fmt.Sprintf("and %d more", more))
	}
	if len(peaks) == 1 {
		return "it has a peak that is not the metal's own, probably " + parts[0]
	}
	return "it has peaks that are not the metal's own, probably " + strings.Join(parts, ", ")
}

// Detection says whether C 1s and O 1s stand clear of the noise. It is empty when
// the signal is not counts, and when it would seem to contradict the verdict.
func Detection(spectrum instrument.Spectrum, found peak.Cleanliness) string {
	var sentences []string
	anyDetected := false
	for _, line := range peak.Contaminants() {
		detection, err := quant.Detect(spectrum.Trace(), line.Low+found.Offset, line.High+found.Offset)
		if err != nil {
			return ""
		}
		finding := "cannot be told from noise"
		if detection.Detected {
			finding = fmt.Sprintf("has an area of %.0f", detection.Area)
			anyDetected = true
		}
		sentences = append(sentences, fmt.Sprintf("%s %s (detection limit %.0f).", line.Name, finding, detection.Limit))
	}
	isClean := found.Verdict == peak.Clean
	switch {
	case !isClean && !anyDetected:
		return ""
	case isClean && anyDetected:
		sentences = append(sentences, "A peak can be seen and still be small enough.")
	}
	return strings.Join(sentences, " ")
}
