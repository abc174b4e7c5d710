package guide

import (
	"fmt"

	"example.com/xpscal/calc"
	"example.com/xpscal/sessions"
	"example.com/xpscal/ui/internal/look"
)

const (
	labelCell = 2
	valueCell = 9
)

func tableWidth(state sessions.State) int { return labelCell + valueCell*len(state.Lines()) }

// runningTable shows the positions so far, and from round two, σ against δ/4.
func runningTable(l look.Look, state sessions.State, step sessions.Step) []string {
	running := state.Running()
	row := func(label string, cell func(calc.Series) (string, look.Tone)) string {
		line := look.Pad(l.Paint(look.Faint, label), labelCell)
		for _, series := range running {
			text, tone := cell(series)
			line += look.PadLeft(l.Paint(tone, text), valueCell)
		}
		return line
	}
	lines := []string{row("", func(s calc.Series) (string, look.Tone) { return s.Line.Name(), look.Faint })}
	for round := range max(step.Of, len(running[0].Positions)) {
		lines = append(lines, row(fmt.Sprint(round+1), func(s calc.Series) (string, look.Tone) {
			if round < len(s.Positions) {
				return fmt.Sprintf("%.3f", s.Positions[round]), look.Plain
			} else if s.Line == step.Line && round == step.Round-1 {
				return "…", look.Accent
			}
			return "", look.Plain
		}))
	}
	if step.Phase != sessions.PhaseRounds || len(running[0].Positions) < 2 {
		return lines
	}
	worst, sigma := calc.OnCourse, "σ"
	if l.ASCII {
		sigma = "sd"
	}
	lines = append(lines, row(sigma, func(s calc.Series) (string, look.Tone) {
		if len(s.Positions) < 2 {
			return "", look.Plain
		}
		outlook := s.Outlook(state.Setup.Delta)
		worst = max(worst, outlook)
		return fmt.Sprintf("%.4f", s.Sigma), outlooks[outlook].tone
	}))
	lines = append(lines, l.Paint(look.Faint, fmt.Sprintf("limit δ/4 = %.4f", calc.GateLimit(state.Setup.Delta))))
	return append(lines, l.Paint(outlooks[worst].tone, outlooks[worst].words))
}

var outlooks = map[calc.Outlook]struct {
	words string
	tone  look.Tone
}{
	calc.OnCourse: {"✓ on course", look.Good},
	calc.AtRisk:   {"! over the limit so far", look.Caution},
	calc.Doomed:   {"✗ cannot pass at this δ", look.Bad},
}
