package report

import (
	"fmt"
	"slices"
	"strings"

	"example.com/xpscal/calc/peak"
	"example.com/xpscal/instrument"
	"example.com/xpscal/sessions"
	"example.com/xpscal/ui/internal/describe"
	"example.com/xpscal/ui/internal/document"
	"example.com/xpscal/ui/internal/look"
	"example.com/xpscal/ui/internal/plot"
)

const fitHeading = "u, eV"

// measurements is the annex: every position with its origin, and every spectrum with its fit.
func measurements(state sessions.State) []document.Block {
	var blocks []document.Block
	if table := scanTable(state); len(table.Rows) > 0 {
		note := "Log is the scan's line in the log."
		if slices.Contains(table.Header, fitHeading) {
			note += " u is the standard uncertainty of the fit alone."
		}
		blocks = section("Annex: every position", document.Note(note), table)
	}
	var surveys, peaks document.Gallery
	for _, scan := range state.Scans {
		switch {
		case scan.Spectrum == nil || scan.Purpose == instrument.Search:
		case scan.Purpose == instrument.Survey:
			surveys = append(surveys, Figure(state.Setup, scan))
		default:
			peaks = append(peaks, Figure(state.Setup, scan))
		}
	}
	for _, point := range state.Secondaries {
		if position, err := point.Locate(state.Setup); err == nil {
			peaks = append(
				peaks,
				small(document.Figure{Caption: point.Name, Chart: describe.PeakChart(*point.Spectrum, position)}),
			)
		}
	}
	if len(peaks) > 0 {
		for i := range peaks {
			peaks[i] = small(peaks[i])
		}
		blocks = append(
			blocks,
			section("Annex: spectra and fits", peaks, document.Note("Markers are the channels that were fitted, "+
				"and the dashed curve over them is the fit. No background is subtracted."))...)
	}
	if len(surveys) > 0 {
		blocks = append(blocks, section("Annex: surveys", surveys)...)
	}
	return blocks
}

// small drops the legend, which one note gives for the whole gallery, and makes
// the fit stand out from its markers.
func small(figure document.Figure) document.Figure {
	for i := range figure.Chart.Series {
		series := &figure.Chart.Series[i]
		series.Name = ""
		if series.Style == plot.Dotted {
			series.Tone = look.Bad
		}
	}
	return figure
}

// Figure plots a scan that has a spectrum, with its fitted curve.
func Figure(setup sessions.Setup, scan sessions.Scan) document.Figure {
	if scan.Position != nil {
		// The logged position stays. Only the curve, which the log leaves out, is made again.
		if again, err := scan.Locate(setup); err == nil {
			logged := *scan.Position
			logged.Curve = again.Curve
			scan.Position = &logged
		}
	}
	return document.Figure{Caption: Caption(scan), Chart: describe.ScanChart(scan)}
}

// Caption names a scan, and says when it does not count.
func Caption(scan sessions.Scan) string {
	caption := describe.Capital(scan.Label())
	if scan.Phase == sessions.PhaseStudy && scan.Purpose == instrument.Measure {
		caption = scan.Line.Name() + ", " + scan.Measured.Local().Format("2006-01-02 15:04")
	}
	switch {
	case scan.Aside != "":
		caption += " (set aside)"
	case scan.Problem != "":
		caption += " (no result)"
	}
	return caption
}

func scanTable(state sessions.State) document.Table {
	table := document.Table{
		Header: []string{"Scan", "Log", "Measured", "Position, eV", fitHeading, "Top, counts", "From"},
	}
	for _, scan := range state.Scans {
		if scan.Position == nil {
			continue
		}
		label := describe.Capital(scan.Label())
		if scan.Aside != "" {
			label += " (set aside)"
		}
		origin := scan.Origin[strings.LastIndexAny(scan.Origin, `/\`)+1:]
		if state.Link.Feed == sessions.FeedLive {
			origin = ""
		}
		table.Rows = append(table.Rows, []string{
			label,
			fmt.Sprint(scan.Seq + 1),
			scan.Measured.Local().Format("2006-01-02 15:04"),
			fmt.Sprintf("%.4f", scan.Position.BE),
			fitError(*scan.Position),
			height(scan),
			origin,
		})
	}
	return table.WithoutEmptyColumns()
}

func fitError(position peak.Position) string {
	if position.U == 0 {
		return ""
	}
	return fmt.Sprintf("%.4f", position.U)
}

func height(scan sessions.Scan) string {
	switch {
	case scan.Spectrum == nil:
		return ""
	case scan.Spectrum.Unit == instrument.Counts:
		return fmt.Sprintf("%.0f", scan.Position.Height)
	}
	return fmt.Sprintf("%.6g (%s)", scan.Position.Height, scan.Spectrum.Unit)
}
