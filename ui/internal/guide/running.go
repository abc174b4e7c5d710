package guide

import (
	"fmt"
	"slices"

	"example.com/xpscal/calc"
	"example.com/xpscal/sessions"
	"example.com/xpscal/ui/internal/look"
)

const (
	labelCell = 2
	valueCell = 9
)

var prospects = map[calc.Prospect]struct {
	words string
	tone  look.Tone
}{
	calc.WithinLimit:  {words: "✓ on course", tone: look.Good},
	calc.TooEarly:     {words: "· too early to tell", tone: look.Plain},
	calc.LikelyToFail: {words: "! likely to fail", tone: look.Caution},
	calc.CannotPass:   {words: "✗ cannot pass at this δ", tone: look.Bad},
}

func tableWidth(state sessions.State) int { return labelCell + valueCell*len(state.Lines()) }

// runningTable shows the positions so far, and in the rounds, σ and ε against δ/4.
// Where it does not fit, the rounds to come are left out, and then the earliest.
func runningTable(l look.Look, state sessions.State, height int) []string {
	header := tableRow(l, "", state.Running(), func(series calc.Series) string {
		return l.Paint(look.Faint, series.Line.Name())
	})
	rows := positionRows(l, state)
	summary := forecastRows(l, state)
	if room := max(height-1-len(summary), 1); len(rows) > room {
		last := min(max(state.Step().Round, room), len(rows))
		rows = rows[last-room : last]
	}
	return slices.Concat([]string{header}, rows, summary)
}

func tableRow(l look.Look, label string, running []calc.Series, cell func(calc.Series) string) string {
	row := look.Pad(l.Paint(look.Faint, label), labelCell)
	for _, series := range running {
		row += look.PadLeft(cell(series), valueCell)
	}
	return row
}

func positionRows(l look.Look, state sessions.State) []string {
	step := state.Step()
	running := state.Running()
	var rows []string
	for round := range max(step.Of, len(running[0].Positions)) {
		rows = append(rows, tableRow(l, fmt.Sprint(round+1), running, func(series calc.Series) string {
			switch {
			case round < len(series.Positions):
				return fmt.Sprintf("%.3f", series.Positions[round])
			case series.Line == step.Line && round == step.Round-1:
				return l.Paint(look.Accent, "…")
			}
			return ""
		}))
	}
	return rows
}

// forecastRows begin once the first round is complete.
func forecastRows(l look.Look, state sessions.State) []string {
	forecast := state.Forecast()
	if forecast.Linearity.Rounds == 0 {
		return nil
	}
	delta := state.Setup.Delta
	sigma := "σ"
	if l.ASCII {
		sigma = "sd"
	}
	scatter := tableRow(l, sigma, state.Running(), func(series calc.Series) string {
		if len(series.Positions) < 2 {
			return ""
		}
		return l.Paint(prospects[series.Prospect(delta)].tone, fmt.Sprintf("%.4f", series.Sigma))
	})
	epsilon := l.Paint(prospects[forecast.Linearity.Prospect].tone, fmt.Sprintf("%+.4f", forecast.Linearity.Epsilon))
	label := l.Paint(look.Faint, "ε")
	overall := prospects[forecast.Prospect()]
	return []string{
		scatter,
		label + look.PadLeft(epsilon, labelCell+valueCell-look.Width(label)) + l.Paint(look.Faint, " so far"),
		l.Paint(look.Faint, fmt.Sprintf("limit δ/4 = %.4f", calc.GateLimit(delta))),
		l.Paint(overall.tone, overall.words),
	}
}
