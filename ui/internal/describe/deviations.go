package describe

import (
	"fmt"
	"slices"

	"example.com/xpscal/calc/peak"
	"example.com/xpscal/sessions"
	"example.com/xpscal/ui/internal/document"
)

// Deviation is one missed condition with its cure.
func Deviation(deviation peak.Deviation) string {
	if deviation.Cure == "" {
		return Sentence(deviation.Text)
	}
	return Sentence(deviation.Text) + " " + Sentence(deviation.Cure)
}

// Deviations lists every departure from the standard in a session, each once:
// a drift study can meet the same one daily.
func Deviations(state sessions.State) document.Bullets { return deviations(state, Deviation) }

// DeviationsFound is Deviations without their cures, for a record.
func DeviationsFound(state sessions.State) document.Bullets {
	return deviations(state, func(deviation peak.Deviation) string { return Sentence(deviation.Text) })
}

func deviations(state sessions.State, tell func(peak.Deviation) string) document.Bullets {
	var list document.Bullets
	if state.Unattended {
		list = append(list, "The prompts were not confirmed by a person.")
	}
	times := map[string]int{}
	for _, deviation := range state.Deviations {
		text := tell(deviation)
		if times[text]++; times[text] == 1 {
			list = append(list, text)
		}
	}
	for i, text := range list {
		if times[text] > 1 {
			list[i] += fmt.Sprintf(" (%d times)", times[text])
		}
	}
	for _, point := range state.Secondaries {
		for _, deviation := range point.Deviations {
			list = append(list, point.Name+": "+tell(deviation))
		}
	}
	return append(list, scanDeviations(state, tell)...)
}

// scanDeviations names together the scans that share one, with the first one's figures.
func scanDeviations(state sessions.State, tell func(peak.Deviation) string) (list document.Bullets) {
	type group struct {
		key       string
		deviation peak.Deviation
		first     string
		others    int
	}
	var groups []group
	for _, scan := range state.Scans {
		for _, deviation := range scan.Deviations() {
			key := deviation.Code + string(scan.Line)
			if scan.Spectrum == nil || slices.Contains(scan.Doubts, deviation) {
				key = deviation.Text
			}
			if i := slices.IndexFunc(groups, func(g group) bool { return g.key == key }); i >= 0 && scan.Aside == "" {
				groups[i].others++
			} else if scan.Aside == "" {
				groups = append(groups, group{key, deviation, scan.Label(), 0})
			}
		}
	}
	for _, g := range groups {
		if g.others > 0 {
			g.first += fmt.Sprintf(" and %d more", g.others)
		}
		list = append(list, Capital(g.first)+": "+tell(g.deviation))
	}
	return list
}

// SetAside lists the scans that do not count, and why.
func SetAside(state sessions.State) document.Bullets {
	var list document.Bullets
	for _, scan := range state.Scans {
		switch {
		case scan.Aside != "" && scan.Position != nil:
			list = append(list, fmt.Sprintf("%s, %.3f eV (log line %d): %s",
				Capital(scan.Label()), scan.Position.BE, scan.Seq+1, Sentence(scan.Aside)))
		case scan.Problem != "":
			list = append(list, fmt.Sprintf("%s (log line %d) gave no result: %s",
				Capital(scan.Label()), scan.Seq+1, Sentence(scan.Problem)))
		}
	}
	return list
}
