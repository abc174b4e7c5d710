// Package budget is the uncertainty that a calibration leaves: Table 2, the
// cases of X1, the photon and Auger energies of X2, and further tests of linearity.
package budget

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"time"

	"example.com/xpscal/calc"
	"example.com/xpscal/calc/scaleband"
	"example.com/xpscal/sessions"
	"example.com/xpscal/ui/internal/describe"
	"example.com/xpscal/ui/internal/document"
	"example.com/xpscal/ui/internal/look"
	"example.com/xpscal/ui/internal/plot"
)

// inputs are what a budget is worked out from.
type inputs struct {
	calc.Precision
	delta float64
	// m is 0 for the least that 8.10.2 allows.
	m    int
	rate *float64
	peak calc.NewPeak
	// standing is that of the setup that the figures began from, or nil.
	standing *sessions.Standing
}

// standingOf refuses a setup that has no σR and ε to rely on.
func standingOf(history sessions.History, moment time.Time) (sessions.Standing, error) {
	standing := history.At(moment)
	if standing.Precision == nil || standing.State == sessions.Damaged {
		return standing, fmt.Errorf("the setup %q has no σR and ε to rely on. %s",
			history.Name(), describe.Standing(standing).Text)
	}
	return standing, nil
}

func inputsOf(standing sessions.Standing) inputs {
	table := standing.Table2()
	in := inputs{Precision: table.Precision, delta: table.Delta, m: table.M, standing: &standing}
	if table.Intervals != nil {
		in.rate = &table.Intervals.Rate
	}
	return in
}

// supposed reports whether any figure is not the setup's own.
func (in inputs) supposed() bool {
	own := in.standing.Table2()
	return in.Precision != own.Precision || in.delta != own.Delta || in.m != own.M
}

func (in inputs) check() error {
	if err := in.CheckBudget(in.m); err != nil {
		return err
	}
	if in.rate != nil && !calc.Finite(*in.rate) {
		return errors.New("the drift rate is not a number")
	}
	return cmp.Or(calc.CheckDelta(in.delta), in.peak.Check())
}

type result struct {
	Setup     *string `json:"setup"`
	Simulated bool    `json:"simulated"`
	// State and Doubts are the setup's. State is null, and Doubts empty, for figures that are not its own.
	State  *calc.State      `json:"state"`
	Doubts []sessions.Doubt `json:"doubts"`
	calc.Budget
	// Passes is true when σR and ε are within δ/4, and HasRoom when U95 is under 0.7 δ.
	Passes        bool    `json:"passes"`
	HasRoom       bool    `json:"has_room"`
	LeastM        int     `json:"least_m"`
	SmallestDelta float64 `json:"smallest_delta"`
	Quotes        []quote `json:"quotes"`
	Band          band    `json:"band"`
}

type band struct {
	scaleband.Band
	Expanded []float64 `json:"expanded_95"`
}

func (r result) good() bool { return r.CanStayCalibrated() }

func (in inputs) table(m int) calc.Budget {
	table := in.Budget(in.delta, m, in.rate)
	if in.standing != nil {
		return in.standing.Watched(table)
	}
	return table
}

func (in inputs) work() (result, error) {
	if err := in.check(); err != nil {
		return result{}, err
	}
	least := in.Repeats(in.delta)
	table := in.table(cmp.Or(in.m, least))
	r := result{
		Budget:        table,
		Passes:        in.Passes(in.delta),
		HasRoom:       table.HasRoom(),
		LeastM:        least,
		SmallestDelta: in.SmallestDelta(),
	}
	r.Doubts = []sessions.Doubt{}
	if in.standing != nil {
		r.Setup = &in.standing.Setup.Name
		r.Simulated = in.standing.Simulated
	}
	if in.standing != nil && !in.supposed() {
		r.State = &in.standing.State
		r.Doubts = in.standing.Doubts
	}
	r.Quotes = r.quotes(in.peak)
	gold, copper := in.ends()
	spread, err := scaleband.Compute(gold, copper, table.M)
	r.Band = band{spread, spread.Expanded()}
	return r, err
}

// ends have each line's own scatter when the seven rounds are on record, and σR otherwise.
func (in inputs) ends() (gold, copper scaleband.Line) {
	source := calc.MonoAl
	gold.Repeatability, copper.Repeatability = in.SigmaR, in.SigmaR
	if standing := in.standing; standing != nil {
		source = standing.Setup.Source
		if rounds := standing.Rounds; rounds != nil && rounds.SigmaR == in.SigmaR {
			gold.Repeatability, copper.Repeatability = rounds.Series[0].Sigma, rounds.Series[1].Sigma
		}
	}
	gold.Reference, copper.Reference = source.Ends()
	return gold, copper
}

func (in inputs) document(r result) document.Document {
	doc := document.Document{Title: "Uncertainty budget", Banner: describe.Banner(r.Simulated)}
	if standing := in.standing; standing != nil {
		doc.Title += " · " + describe.Marked(standing.Setup.Name, standing.Simulated)
		if in.supposed() {
			doc.Add(document.Verdict{
				Tone: look.Caution,
				Text: "These are supposed figures, not the setup's own. Do not quote them for it.",
			})
		} else if standing.Treatment() != sessions.Quote {
			doc.Add(describe.Standing(*standing), document.Note("For spectra that were taken while it was in calibration, "+
				"ask for the budget of their date."))
		}
		if !in.supposed() {
			doc.Add(describe.Reasons(*standing)...)
		}
	}
	doc.Add(r.verdicts()...)
	doc.Add(describe.Table2(in.table(1), in.table(2)))
	if in.rate == nil {
		doc.Add(document.Note("With a drift rate, the table also gives the interval between checks."))
	}
	doc.Add(document.Heading(fmt.Sprintf("What to quote, at 95 %%, with m = %d (X1)", r.M)))
	doc.Add(quoteBlocks(r.Quotes, in.peak)...)
	doc.Add(document.Heading("Scatter of the correction across the scale"))
	doc.Add(r.bandBlocks()...)
	return doc
}

func (r result) verdicts() []document.Block {
	var verdicts []document.Block
	if !r.Passes {
		verdicts = append(verdicts, document.Verdict{Tone: look.Bad, Text: describe.Sentence(r.Check(r.Delta).Error())})
	}
	if !r.HasEnoughRepeats() {
		verdicts = append(verdicts, document.Verdict{
			Tone: look.Bad,
			Text: fmt.Sprintf("m = 1 is not allowed here: σR = %.4f eV is over δ/8 = %.4f eV (8.10.2).", r.SigmaR, r.Delta/8),
		})
	}
	if !r.HasRoom {
		return append(verdicts, describe.NoRoom(r.Budget))
	}
	if verdicts == nil && sessions.Gravest(r.Doubts) != sessions.Refuse {
		verdicts = append(verdicts, document.Verdict{
			Tone: look.Good,
			Text: fmt.Sprintf("With m = %d, U95 = %.3f eV. That leaves %.3f eV of δ = %s eV for drift.",
				r.M, r.U95, r.Room, describe.Delta(r.Delta)),
		})
	}
	return verdicts
}

func (r result) bandBlocks() []document.Block {
	table := document.Table{
		Header: []string{"Binding energy, eV"},
		Rows:   [][]string{{"Standard uncertainty, eV"}, {"At 95 %, eV"}, {"U95, eV"}},
	}
	top := r.U95
	for i, energy := range r.Band.Energies {
		if top = max(top, r.Band.Expanded[i]); math.Mod(energy, calc.HighestEnergy/4) != 0 {
			continue
		}
		table.Header = append(table.Header, fmt.Sprintf("%.0f", energy))
		for row, value := range []float64{r.Band.U[i], r.Band.Expanded[i], r.U95} {
			table.Rows[row] = append(table.Rows[row], fmt.Sprintf("%.4f", value))
		}
	}
	return []document.Block{
		document.Paragraph("This band counts only the scatter of the gold and copper positions. " +
			"It leaves out non-linearity and drift, so it stands beside U95: quote the figures above, not this."),
		document.Figure{Chart: plot.Chart{
			X: plot.BindingEnergy(), Y: plot.Axis{Label: "uncertainty at 95 %, eV", Max: 1.2 * top},
			Series: []plot.Series{{Name: "scatter alone", Tone: look.Accent, X: r.Band.Energies, Y: r.Band.Expanded}},
			Rules:  []plot.Rule{{Y: r.U95, Label: "U95", Dashed: true}},
		}},
		table,
	}
}
