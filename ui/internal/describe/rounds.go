package describe

import (
	"fmt"
	"math"
	"slices"
	"strconv"

	"example.com/xpscal/calc"
	"example.com/xpscal/sessions"
	"example.com/xpscal/ui/internal/document"
	"example.com/xpscal/ui/internal/look"
)

// Positions tabulates every position of the seven rounds (8.8.2).
func Positions(source calc.Source, rounds sessions.Rounds) document.Table {
	table := Means(source, rounds)
	var rows [][]string
	for round := range calc.Rounds {
		row := []string{"Round " + strconv.Itoa(round+1)}
		for _, series := range rounds.Series {
			row = append(row, fmt.Sprintf("%.3f", series.Positions[round]))
		}
		rows = append(rows, row)
	}
	table.Rows = append(rows, table.Rows...)
	return table
}

// Means tabulates each line's mean, offset and σ.
func Means(source calc.Source, rounds sessions.Rounds) document.Table {
	table := document.Table{Header: []string{"eV"}, Rows: [][]string{{"Mean"}, {"Reference"}, {"Offset Δ"}, {"Scatter σ"}}}
	for _, series := range rounds.Series {
		reference := source.Expected(series.Line)
		table.Header = append(table.Header, series.Line.Name())
		for i, cell := range []string{
			fmt.Sprintf("%.3f", series.Mean), fmt.Sprintf("%.3f", reference), Signed(series.Mean - reference), fmt.Sprintf("%.4f", series.Sigma),
		} {
			table.Rows[i] = append(table.Rows[i], cell)
		}
	}
	return table
}

// Repeatability gives the verdicts of 8.8: σR and the trend.
func Repeatability(rounds sessions.Rounds) []document.Block {
	verdict := document.Verdict{Tone: look.Good, Text: fmt.Sprintf("Repeatability passes: σR = %.4f eV, within the limit δ/4 = %.4f eV.",
		rounds.SigmaR, calc.GateLimit(rounds.Delta))}
	if !rounds.Repeatable {
		verdict = document.Verdict{Tone: look.Bad, Text: fmt.Sprintf("Repeatability fails: σR = %.4f eV, over the limit δ/4 = %.4f eV.",
			rounds.SigmaR, calc.GateLimit(rounds.Delta))}
	}
	blocks := []document.Block{verdict, trend(rounds)}
	if len(rounds.Unsteady) > 0 {
		blocks = append(blocks, document.Verdict{Tone: look.Caution, Text: Lines(rounds.Unsteady) + ": σ is 0.05 eV or more, which points to a fault (8.8.5)."})
	}
	return blocks
}

func trend(rounds sessions.Rounds) document.Verdict {
	if len(rounds.Trending) == 0 {
		gold, copper := rounds.Series[0], rounds.Series[1]
		return document.Verdict{Tone: look.Good, Text: fmt.Sprintf("No trend with order: Au moved %s eV and Cu %s eV, or %.1f and %.1f times the noise. A trend is over 0.01 eV and 4.03 times the noise.",
			Signed(gold.Change), Signed(copper.Change), gold.T, copper.T)}
	}
	var moves []string
	for _, series := range rounds.Series {
		if slices.Contains(rounds.Trending, series.Line) {
			moves = append(moves, fmt.Sprintf("%s moved %s eV (%.1f times the noise)", series.Line.Name(), Signed(series.Change), series.T))
		}
	}
	return document.Verdict{Tone: look.Caution, Text: "Trend with order: " + List(moves) +
		"; the limits are 0.01 eV and 4.03 times. Warm up for longer and measure again (8.8.4)."}
}

// Linearity gives the verdicts of 8.9, and says when they leave no room for drift.
func Linearity(rounds sessions.Rounds) []document.Block {
	numbers := fmt.Sprintf("|ε| = %.4f eV, %%s the limit δ/4 = %.4f eV.", math.Abs(rounds.Epsilon), calc.GateLimit(rounds.Delta))
	verdict := document.Verdict{Tone: look.Good, Text: "Linearity passes: " + fmt.Sprintf(numbers, "within")}
	if rounds.Linearity == calc.NonLinear {
		verdict = document.Verdict{Tone: look.Bad, Text: "Linearity fails: " + fmt.Sprintf(numbers, "over")}
	}
	own := fmt.Sprintf("ε = %+.4f eV is %%s its own 95 %%%% uncertainty, %.4f eV, ", rounds.Epsilon, rounds.LinearityU95)
	switch {
	case rounds.Linearity == calc.Linear:
		own = fmt.Sprintf(own, "within") + "so the scale counts as linear (8.9.3)."
	case rounds.Linearity == calc.Acceptable:
		own = fmt.Sprintf(own, "beyond") + "so the scale is not quite linear, but it is acceptable for this δ (8.9.3)."
	case rounds.WithinNoise():
		own = fmt.Sprintf(own, "within") + "so 8.9.3 would call the scale linear, but the limit of 8.9.4 decides."
	default:
		own = fmt.Sprintf(own, "beyond") + "so the scale really is not linear (8.9.3)."
	}
	blocks := []document.Block{verdict}
	if budget := rounds.Budget(rounds.Delta, 2, nil); rounds.Passed() && !budget.HasRoom() {
		blocks = append(blocks, NoRoom(budget))
	}
	return append(blocks, document.Paragraph(own))
}

// NoRoom warns that U95 alone reaches the warning limit.
func NoRoom(budget calc.Budget) document.Verdict {
	return document.Verdict{Tone: look.Caution, Text: fmt.Sprintf(
		"No room for drift: U95 = %.4f eV is not under 0.7 δ = %.4f eV, so every check will warn. The smallest δ that would work is %.3f eV.",
		budget.U95, calc.WarningLimit(budget.Delta), budget.SmallestDelta())}
}

// Remedies says what to try after a fail. It is empty after a pass.
func Remedies(rounds sessions.Rounds) document.Bullets {
	var remedies document.Bullets
	if !rounds.Repeatable {
		remedies = append(remedies, "Position each sample by exactly the same routine, check the supplies and the earth connection, and measure again.")
	}
	if rounds.Linearity == calc.NonLinear {
		remedies = append(remedies, "For ε, check the count rate and detector settings and measure again, or ask the maker to look at the scale.")
	}
	if remedies != nil {
		remedies = append(remedies, fmt.Sprintf("Or accept a wider tolerance: the smallest δ that would work is %.3f eV.", rounds.SmallestDelta))
	}
	return remedies
}
