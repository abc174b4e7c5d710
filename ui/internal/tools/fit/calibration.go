package fit

import (
	"fmt"
	"math"
	"slices"
	"time"

	"example.com/xpscal/calc"
	"example.com/xpscal/calc/fit"
	"example.com/xpscal/sessions"
	"example.com/xpscal/ui/internal/describe"
	"example.com/xpscal/ui/internal/document"
	"example.com/xpscal/ui/internal/look"
	"example.com/xpscal/ui/internal/tools/internal/rounded"
)

// calibration is the fit's positions on the scale of a setup.
type calibration struct {
	Setup string    `json:"setup"`
	Taken time.Time `json:"taken"`
	// State is the setup's when the spectrum was taken.
	State calc.State `json:"state"`
	// Holds is false when the calibration says nothing sure about this spectrum.
	Holds     bool `json:"holds"`
	Simulated bool `json:"simulated"`
	// Clause is the case of ASTM E2108-16 that gives the calibration's part.
	Clause     string           `json:"clause"`
	Confidence float64          `json:"confidence"`
	Peaks      []quoted         `json:"peaks"`
	Doubts     []sessions.Doubt `json:"doubts"`
	// Faults are why it does not hold.
	Faults   []string `json:"faults"`
	Warnings []string `json:"warnings"`

	scale fit.Calibration
}

type quoted struct {
	Name string `json:"name"`
	fit.Quote
	// Sentence is nil when there is nothing to quote.
	Sentence *string `json:"sentence"`
}

func (c *calibration) quote(found fit.Result) {
	c.Holds, c.Confidence, c.Clause, c.Peaks = len(c.Faults) == 0, 0.95, "X1.7", []quoted{}
	if c.scale.Fresh() {
		c.Clause = "X1.6"
	}
	for _, peak := range found.Peaks {
		quote, located := c.scale.Quote(peak)
		if !located {
			continue
		}
		q := quoted{Name: peak.Name, Quote: quote}
		if !c.Holds {
			q.U95, q.U95Calibration = nil, nil
		}
		if !calc.InRange(q.BE) {
			c.Warnings = append(c.Warnings, fmt.Sprintf("%s is outside 0 to %g eV, where the calibration was not tested: its uncertainty may be too small.", peak.Name, calc.HighestEnergy))
		}
		if q.U95 != nil {
			q.Sentence = new(c.sentence(q))
		}
		c.Peaks = append(c.Peaks, q)
	}
}

func (c *calibration) sentence(q quoted) string {
	// Rounding up keeps the quoted interval at 95 % or more.
	places := rounded.Decimals(*q.U95)
	unit := math.Pow(10, float64(places))
	text := fmt.Sprintf("%s: %.*f ± %.*f eV (95 %% confidence; fit and energy-scale calibration combined after ASTM E2108-16, X1.2 and %s",
		q.Name, places, q.BE, places, math.Ceil(*q.U95*unit-1e-9)/unit, c.Clause)
	if !calc.InRange(q.BE) {
		text += "; outside the calibrated range"
	}
	if c.Simulated {
		text = "SIMULATED. " + text
	}
	return text + ")."
}

func (c *calibration) blocks() []document.Block {
	var blocks []document.Block
	for _, fault := range c.Faults {
		blocks = append(blocks, document.Verdict{Tone: look.Bad, Text: fault + " No position can be quoted."})
	}
	for _, warning := range c.Warnings {
		blocks = append(blocks, document.Verdict{Tone: look.Caution, Text: warning})
	}
	table := document.Table{Header: []string{"peak", "corrected, eV", "correction", "U95 of fit", "U95 of scale", "U95"}}
	var sentences document.Bullets
	for _, q := range c.Peaks {
		table.Rows = append(table.Rows, []string{
			q.Name, fmt.Sprintf("%.3f", q.BE), fmt.Sprintf("%+.3f", q.Correction), energy(q.U95Fit), energy(q.U95Calibration), energy(q.U95),
		})
		if q.Sentence != nil {
			sentences = append(sentences, *q.Sentence)
		}
	}
	if table.Rows == nil {
		return blocks
	}
	state, _ := describe.State(c.State)
	blocks = append(blocks, document.Heading(fmt.Sprintf("On the scale of %s, as on %s (%s)", c.Setup, describe.Date(c.Taken), state)), table)
	if sentences == nil {
		return blocks
	}
	return slices.Concat(blocks, []document.Block{document.Heading("To quote"), sentences, document.Note("This makes no allowance for charging of the sample.")})
}

func energy(value *float64) string {
	if value == nil {
		return "–"
	}
	return fmt.Sprintf("%.4f", *value)
}
