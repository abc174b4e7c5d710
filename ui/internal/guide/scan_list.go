package guide

import (
	"fmt"
	"slices"

	"example.com/xpscal/instrument"
	"example.com/xpscal/sessions"
	"example.com/xpscal/ui/internal/describe"
	"example.com/xpscal/ui/internal/kit"
	"example.com/xpscal/ui/internal/look"
)

func viewable(scan sessions.Scan) bool { return scan.Purpose != instrument.Search }

func viewableScans(state sessions.State) []sessions.Scan {
	return slices.DeleteFunc(slices.Clone(state.Scans), func(scan sessions.Scan) bool { return !viewable(scan) })
}

func scansKey(state sessions.State) kit.Key {
	if !slices.ContainsFunc(state.Scans, viewable) {
		return kit.Key{}
	}
	return kit.Key{Press: "v", Help: "view scans", Do: func() kit.Next { return kit.Push(scanList(state)) }}
}

// scanList lets the operator look back at any scan of the session.
func scanList(state sessions.State) kit.Screen {
	list := kit.NewMenu(simulatedTitle(state, "scans so far"))
	for _, scan := range viewableScans(state) {
		item := kit.Item{
			Label: describe.Capital(scan.Label()),
			Hint:  fmt.Sprintf("By %s, from %s", scan.Operator, scan.Origin),
			Do:    func() kit.Next { return kit.Push(pastScan(state, scan)) },
		}
		switch {
		case scan.Aside != "":
			item.Detail = "set aside: " + scan.Aside
			item.Tone = look.Caution
		case scan.Position != nil:
			item.Detail = fmt.Sprintf("%7.3f eV", scan.Position.BE)
			if len(scan.Deviations()) > 0 {
				item.Detail += ", with deviations"
			}
		case scan.Cleanliness != nil:
			found := scan.Cleanliness
			item.Detail = fmt.Sprintf("C 1s %.1f %%, O 1s %.1f %%", found.CarbonPercent, found.OxygenPercent)
		default:
			item.Detail = "no result"
			item.Tone = look.Bad
		}
		list.Items = append(list.Items, item)
	}
	list.Selected = len(list.Items) - 1
	return list
}

func pastScan(state sessions.State, scan sessions.Scan) kit.Screen {
	return kit.NewReader(simulatedTitle(state, scan.Label()), func(c kit.Canvas) []string {
		lines := findings(scan, state.Link.Feed).lines(c)
		if scan.Spectrum == nil {
			return lines
		}
		return append(lines, describe.ScanChart(scan).Draw(c.Look, c.Width, max(c.Height-len(lines), 12))...)
	})
}
