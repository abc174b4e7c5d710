package guide

import (
	"fmt"
	"slices"

	"example.com/xpscal/instrument"
	"example.com/xpscal/sessions"
	"example.com/xpscal/ui/internal/describe"
	"example.com/xpscal/ui/internal/document"
	"example.com/xpscal/ui/internal/kit"
	"example.com/xpscal/ui/internal/look"
)

// news is what the last scans showed, and the driver's remarks.
func news(c kit.Canvas, state sessions.State, live sessions.Live) []string {
	const room = 4
	var lines []string
	for _, remark := range live.Remarks[max(len(live.Remarks)-2, 0):] {
		lines = append(lines, c.Hang(c.Paint(look.Caution, "! "), look.Caution, remark, c.Width)...)
	}
	scans := slices.DeleteFunc(slices.Clone(state.Scans), func(scan sessions.Scan) bool { return !viewable(scan) })
	if n := len(scans); n > 0 && scans[n-1].Problem == "" {
		// A survey and a measurement of one foil follow each other without a pause.
		if n > 1 && scans[n-2].Line.Metal() == scans[n-1].Line.Metal() && scans[n-2].Aside == "" && scans[n-2].Problem == "" &&
			(scans[n-2].Purpose != scans[n-1].Purpose || scans[n-2].Line != scans[n-1].Line) {
			lines = append(lines, findings(c, scans[n-2])[0])
		}
		lines = append(lines, findings(c, scans[n-1])...)
	}
	if len(lines) > room {
		lines = append(lines[:room-1:room-1], c.Paint(look.Faint, "  … v shows the rest"))
	}
	// A fixed height keeps the plot from jumping.
	return append(lines, make([]string, max(2-len(lines), 0))...)
}

// findings says what was read from a scan, and that it is saved.
func findings(c kit.Canvas, scan sessions.Scan) []string {
	var verdicts []document.Block
	var detection string
	switch {
	case scan.Aside != "":
		verdicts = append(verdicts, document.Verdict{Tone: look.Caution, Text: describe.Sentence(fmt.Sprintf("Set aside %s: %s", scan.Label(), scan.Aside))})
	case scan.Cleanliness != nil:
		verdicts = append(verdicts, describe.Cleanliness(scan.Line.Metal().Name(), *scan.Cleanliness))
		detection = describe.Detection(*scan.Spectrum, *scan.Cleanliness)
	case scan.Position != nil:
		text := fmt.Sprintf("Saved %s: %.3f eV", scan.Label(), scan.Position.BE)
		if scan.Spectrum != nil && scan.Spectrum.Unit == instrument.Counts {
			text += fmt.Sprintf(", %.0f counts", scan.Position.Height)
		}
		verdicts = append(verdicts, document.Verdict{Tone: look.Good, Text: text + "."})
	default:
		verdicts = append(verdicts, document.Verdict{Tone: look.Bad, Text: describe.Sentence(scan.Problem)})
	}
	for _, deviation := range scan.Deviations() {
		// The result lists typing once; whoever types need not hear of it each time.
		if scan.Spectrum != nil {
			verdicts = append(verdicts, document.Verdict{Tone: look.Caution, Text: describe.Deviation(deviation)})
		}
	}
	lines := document.Document{Blocks: verdicts}.Lines(c.Look, c.Width)
	if detection != "" {
		lines = append(lines, c.Hang("  ", look.Faint, detection, c.Width)...)
	}
	return lines
}
