package guide

import (
	"fmt"

	"example.com/xpscal/instrument"
	"example.com/xpscal/sessions"
	"example.com/xpscal/ui/internal/describe"
	"example.com/xpscal/ui/internal/kit"
	"example.com/xpscal/ui/internal/look"
)

func viewable(scan sessions.Scan) bool { return scan.Purpose != instrument.Search }

// scanList lets the operator look back at any scan of the session.
func (r *run) scanList() kit.Screen {
	state := r.session.State()
	list := kit.NewMenu(simulatedTitle(state, "scans so far"))
	for _, scan := range state.Scans {
		if !viewable(scan) {
			continue
		}
		item := kit.Item{Label: describe.Capital(scan.Label()), Hint: scan.Origin, Do: func() kit.Next { return kit.Push(scanView(state, scan)) }}
		switch {
		case scan.Aside != "":
			item.Detail, item.Tone = "set aside: "+scan.Aside, look.Caution
		case scan.Position != nil:
			item.Detail = fmt.Sprintf("%7.3f eV", scan.Position.BE)
			if len(scan.Deviations()) > 0 {
				item.Detail += ", with deviations"
			}
		case scan.Cleanliness != nil:
			item.Detail = fmt.Sprintf("C 1s %.1f %%, O 1s %.1f %%", scan.Cleanliness.CarbonPercent, scan.Cleanliness.OxygenPercent)
		default:
			item.Detail, item.Tone = "no result", look.Bad
		}
		list.Items = append(list.Items, item)
	}
	list.Selected = len(list.Items) - 1
	return list
}

func scanView(state sessions.State, scan sessions.Scan) kit.Screen {
	return kit.NewReader(simulatedTitle(state, scan.Label()), func(c kit.Canvas) []string {
		lines := findings(c, scan)
		if scan.Spectrum == nil {
			return lines
		}
		return append(lines, describe.ScanChart(scan).Draw(c.Look, c.Width, max(c.Height-len(lines), 12))...)
	})
}
