package guide

import (
	"slices"
	"strings"

	"example.com/xpscal/sessions"
	"example.com/xpscal/ui/internal/kit"
	"example.com/xpscal/ui/internal/look"
)

// boxes is Fig. 1. The rails on the left and right are its loop and its two short cuts.
var boxes = []struct{ left, clause, words, right string }{
	{"   ", "8.1", "Get the reference foils", ""},
	{"┌─▶", "8.2", "Mount them", ""},
	{"│  ", "8.3", "Clean them, and survey each", ""},
	{"│  ", "8.4", "Set the spectrometer", ""},
	{"│  ", "8.5", "Get the instrument ready", ""},
	{"│  ", "8.6", "First time for these settings?", "── no ──┐"},
	{"│  ", "8.7", "  Measure seven rounds", "        │"},
	{"│  ", "8.8", "  Judge the repeatability σR", "        │"},
	{"│  ", "8.9", "  Judge the linearity ε", "        │"},
	{"│  ", "8.10", "Find the scale's offset", "◀───────┘"},
	{"│  ", "8.11", "Correct the scale", ""},
	{"│  ", "8.12", "Is the interval known?", "── yes ─┐"},
	{"│  ", "8.13", "  Study the drift", "        │"},
	{"│  ", "8.14", "Look at the control chart", "◀───────┘"},
	{"└──", "8.15", "Check again within the interval", ""},
}

func flowchartKey(state sessions.State) kit.Key {
	return kit.Key{Press: "f", Help: "flowchart", Do: func() kit.Next { return kit.Push(flowchart(state.Step().Clause())) }}
}

func flowchart(clause string) kit.Screen {
	reader := kit.NewReader("The procedure (Fig. 1)", func(c kit.Canvas) []string {
		lines := []string{c.Paint(look.Faint, "It runs from top to bottom."), ""}
		for _, box := range boxes {
			tone, here := look.Plain, ""
			if box.clause == clause {
				tone, here = look.Accent, "  ◀ you are here"
			}
			inside := look.Pad(c.Text(look.Pad(box.clause, 5)+box.words), 39)
			left := c.Paint(look.Faint, box.left)
			right := c.Paint(look.Faint, look.Pad(box.right, 9))
			lines = append(lines, left+c.Paint(tone, "[ "+inside+" ]")+right+c.Paint(tone, here))
		}
		return lines
	})
	reader.More = append(reader.More, kit.Key{Press: "f", Do: kit.Pop})
	return reader
}

type stage struct {
	name    string
	clauses string
}

var stagesOf = map[sessions.Kind][]stage{
	sessions.KindCalibration: {
		{"Prepare", "8.1 8.2"}, {"Clean", "8.3"}, {"Set up", "8.4 8.5 8.6"}, {"Measure", "8.7"},
		{"Judge", "8.8 8.9"}, {"Offset", "8.10"}, {"Correct", "8.11"}, {"Chart", "8.12 8.14"},
	},
	sessions.KindCheck: {{"Prepare", "8.2"}, {"Measure", "8.3 8.10"}, {"Correct", "8.11"}, {"Chart", "8.14"}},
	sessions.KindStudy: {{"Prepare", "8.2"}, {"Pairs and interval", "8.3 8.13"}, {"Chart", "8.14"}},
}

// stages is the line that shows how far the session has come.
func stages(l look.Look, state sessions.State) string {
	if state.Outcome != "" && state.Outcome != sessions.Complete {
		return l.Paint(look.Bad, "✗ Ended without a calibration")
	}
	all := stagesOf[state.Header.Kind]
	clause := state.Step().Clause()
	current := slices.IndexFunc(all, func(s stage) bool { return slices.Contains(strings.Fields(s.clauses), clause) })
	parts := make([]string, len(all))
	for i, s := range all {
		switch {
		case i < current && s.name == "Clean" && !state.ShownClean():
			parts[i] = l.Paint(look.Caution, "! "+s.name)
		case i < current:
			parts[i] = l.Paint(look.Faint, "✓ "+s.name)
		case i == current:
			parts[i] = l.Paint(look.Accent, "▶ "+s.name)
		default:
			parts[i] = l.Paint(look.Faint, "· "+s.name)
		}
	}
	return strings.Join(parts, "  ")
}
