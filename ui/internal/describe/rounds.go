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
	header := []string{"eV"}
	means := []string{"Mean"}
	references := []string{"Reference"}
	offsets := []string{"Offset Δ"}
	scatters := []string{"Scatter σ"}
	for _, series := range rounds.Series {
		reference := source.Expected(series.Line)
		header = append(header, series.Line.Name())
		means = append(means, fmt.Sprintf("%.3f", series.Mean))
		references = append(references, fmt.Sprintf("%.3f", reference))
		offsets = append(offsets, Signed(series.Mean-reference))
		scatters = append(scatters, fmt.Sprintf("%.4f", series.Sigma))
	}
	return document.Table{Header: header, Rows: [][]string{means, references, offsets, scatters}}
}

// gate is the verdict on a figure that is held against δ/4.
func gate(test, symbol string, value, delta float64, passed bool) document.Verdict {
	figure := fmt.Sprintf("%s = %.4f eV", symbol, value)
	limit := fmt.Sprintf("the limit δ/4 = %.4f eV", calc.GateLimit(delta))
	if passed {
		return document.Verdict{Tone: look.Good, Text: fmt.Sprintf("%s passes: %s, within %s.", test, figure, limit)}
	}
	return document.Verdict{Tone: look.Bad, Text: fmt.Sprintf("%s fails: %s, over %s.", test, figure, limit)}
}

// Repeatability gives the verdicts of 8.8: σR and the trend.
func Repeatability(rounds sessions.Rounds) []document.Block {
	blocks := []document.Block{gate("Repeatability", "σR", rounds.SigmaR, rounds.Delta, rounds.Repeatable), trend(rounds)}
	if len(rounds.Unsteady) > 0 {
		text := Lines(rounds.Unsteady) + ": σ is 0.05 eV or more, which points to a fault (8.8.5)."
		blocks = append(blocks, document.Verdict{Tone: look.Caution, Text: text})
	}
	return blocks
}

func trend(rounds sessions.Rounds) document.Verdict {
	if len(rounds.Trending) == 0 {
		gold, copper := rounds.Series[0], rounds.Series[1]
		text := fmt.Sprintf("No trend with order: Au moved %s eV and Cu %s eV, or %.1f and %.1f times the noise. "+
			"A trend would be over both 0.01 eV and 4.03 times the noise.",
			Signed(gold.Change), Signed(copper.Change), gold.T, copper.T)
		return document.Verdict{Tone: look.Good, Text: text}
	}
	var moves []string
	for _, series := range rounds.Series {
		if slices.Contains(rounds.Trending, series.Line) {
			move := fmt.Sprintf("%s moved %s eV (%.1f times the noise)", series.Line.Name(), Signed(series.Change), series.T)
			moves = append(moves, move)
		}
	}
	return ordering(look.Caution, "Trend with order: "+List(moves)+"; the limits are 0.01 eV and 4.03 times.",
		"Warm up for longer and measure again (8.8.4).")
}

// Linearity gives the verdicts of 8.9, and says when they leave no room for drift.
func Linearity(rounds sessions.Rounds) []document.Block {
	passed := rounds.Linearity != calc.NonLinear
	blocks := []document.Block{gate("Linearity", "|ε|", math.Abs(rounds.Epsilon), rounds.Delta, passed)}
	if budget := rounds.Budget(rounds.Delta, 2, nil); rounds.Passed() && !budget.HasRoom() {
		blocks = append(blocks, NoRoom(budget))
	}
	return append(blocks, againstItsUncertainty(rounds))
}

// againstItsUncertainty is the test of 8.9.3.
func againstItsUncertainty(rounds sessions.Rounds) document.Paragraph {
	say := func(side, conclusion string) document.Paragraph {
		return document.Paragraph(fmt.Sprintf("ε = %+.4f eV is %s its own 95 %% uncertainty, %.4f eV, so %s.",
			rounds.Epsilon, side, rounds.LinearityU95, conclusion))
	}
	switch {
	case rounds.Linearity == calc.Linear:
		return say("within", "the scale counts as linear (8.9.3)")
	case rounds.Linearity == calc.Acceptable:
		return say("beyond", "the scale is not quite linear, but it is acceptable for this δ (8.9.3)")
	case rounds.WithinNoise():
		return say("within", "8.9.3 would call the scale linear, but the limit of 8.9.4 decides")
	}
	return say("beyond", "the scale really is not linear (8.9.3)")
}

// NoRoom warns that U95 alone reaches the warning limit.
func NoRoom(budget calc.Budget) document.Verdict {
	text := fmt.Sprintf("No room for drift: U95 = %.4f eV is not under 0.7 δ = %.4f eV, so every check will warn. "+
		"The smallest δ that would work is %.3f eV.", budget.U95, calc.WarningLimit(budget.Delta), budget.SmallestDelta())
	return document.Verdict{Tone: look.Caution, Text: text}
}

// Remedies says what to try after a fail. It is empty after a pass.
func Remedies(rounds sessions.Rounds) document.Bullets {
	var remedies document.Bullets
	if !rounds.Repeatable {
		remedies = append(remedies, "Position each sample by exactly the same routine, "+
			"check the supplies and the earth connection, and measure again.")
	}
	if rounds.Linearity == calc.NonLinear {
		remedies = append(remedies, "For ε, check the count rate and detector settings and measure again, "+
			"or ask the maker to look at the scale.")
	}
	if remedies != nil {
		remedies = append(remedies, fmt.Sprintf(
			"Or accept a wider tolerance: the smallest δ that would work is %.3f eV.", rounds.SmallestDelta))
	}
	return remedies
}
