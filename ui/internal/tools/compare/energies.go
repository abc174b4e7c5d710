package compare

import (
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"
	"time"

	"example.com/xpscal/calc"
	"example.com/xpscal/calc/compare"
	"example.com/xpscal/sessions"
	"example.com/xpscal/ui/internal/describe"
	"example.com/xpscal/ui/internal/document"
	"example.com/xpscal/ui/internal/look"
	"example.com/xpscal/ui/internal/tools/internal/rounded"
	"example.com/xpscal/ui/internal/typed"
)

// peak is a binding energy as one setup measured it.
type peak struct {
	setup    string
	measured float64
	at       time.Time
	// isWholeDay is true for a date without a time.
	isWholeDay bool
}

func newPeak(setup string, measured float64, date string, now time.Time) (peak, error) {
	when, err := typed.Past(date, now)
	return peak{setup: strings.TrimSpace(setup), measured: measured, at: when.Time, isWholeDay: when.WholeDay}, err
}

var freshMeans = fmt.Sprintf("both were measured within %d hours of a correction", calc.WorkingDayHours)

var peakSyntax = regexp.MustCompile(`^(.+?):([^:@]+)(?:@(\d.*|today|now))?$`)

func parsePeak(text string, now time.Time) (peak, error) {
	if match := peakSyntax.FindStringSubmatch(text); match != nil {
		if measured, err := typed.Number(match[2]); err == nil {
			return newPeak(match[1], measured, match[3], now)
		}
	}
	return peak{}, fmt.Errorf("cannot read %q: give a setup and a binding energy, as in Axis:284.78 or Axis:284.78@2026-03-31", text)
}

// side is a peak with its setup's calibration.
type side struct {
	Setup     string     `json:"setup"`
	At        time.Time  `json:"at"`
	Measured  float64    `json:"measured"`
	State     calc.State `json:"state"`
	Simulated bool       `json:"simulated"`
	// WithinTolerance is false when the uncertainty cannot be relied on.
	WithinTolerance bool             `json:"within_tolerance"`
	Doubts          []sessions.Doubt `json:"doubts"`

	corrected compare.Value
	standing  sessions.Standing
}

type energies struct {
	// The values of Difference are the corrected energies.
	compare.Difference
	Setups [2]side `json:"setups"`
	Fresh  bool    `json:"fresh"`
	Good   bool    `json:"good"`
}

func (p peak) calibrated(store *sessions.Store, fresh bool) (side, error) {
	history, err := store.History(p.setup)
	if err != nil {
		return side{}, err
	}
	corrector, err := history.CorrectorAt(p.at, p.isWholeDay)
	if err != nil {
		return side{}, err
	}
	standing := corrector.Standing
	if standing.Precision == nil {
		return side{}, fmt.Errorf("the uncertainty of %s is not known. %s", standing.Setup.Name, describe.Standing(standing).Text)
	}
	energy := compare.Energy{
		Measured:   p.measured,
		Correction: corrector.Correction,
		Precision:  *standing.Precision,
		Delta:      standing.Setup.Delta,
		State:      standing.State,
		Fresh:      fresh,
	}
	if adopted := standing.Correction; adopted != nil && adopted.Carried == 0 {
		energy.M = adopted.M
		energy.SinceCorrection = new(p.at.Sub(adopted.Measured))
	}
	corrected, err := energy.Corrected()
	if err != nil {
		return side{}, fmt.Errorf("%s: %w", standing.Setup.Name, err)
	}
	doubts := corrector.Doubts(nil)
	return side{
		Setup:           standing.Setup.Name,
		At:              p.at,
		Measured:        p.measured,
		State:           standing.State,
		Simulated:       standing.Simulated,
		WithinTolerance: sessions.Gravest(doubts) != sessions.Refuse,
		Doubts:          doubts,
		corrected:       corrected,
		standing:        standing,
	}, nil
}

func compareEnergies(store *sessions.Store, peaks [2]peak, fresh bool) (energies, document.Document, error) {
	e := energies{Fresh: fresh}
	var err error
	for i, p := range peaks {
		if e.Setups[i], err = p.calibrated(store, fresh); err != nil {
			return e, document.Document{}, err
		}
	}
	first, second := e.Setups[0], e.Setups[1]
	if first.Setup == second.Setup {
		return e, document.Document{}, errors.New("both energies are from " + first.Setup + ", so their errors are not independent: name two setups")
	}
	if e.Difference, err = compare.Values(first.corrected, second.corrected, 0); err != nil {
		return e, document.Document{}, err
	}
	e.Good = e.Agree && sessions.Gravest(slices.Concat(first.Doubts, second.Doubts)) == sessions.Quote
	return e, describeEnergies(e), nil
}

func describeEnergies(e energies) document.Document {
	doc := document.Document{Title: "Comparison of a binding energy", Subtitle: fmt.Sprintf("d = %s − %s", e.Setups[0].Setup, e.Setups[1].Setup)}
	t := document.Table{Header: []string{""}, Rows: [][]string{{"Date"}, {"State then"}, {"Measured, eV"}, {"Corrected, eV"}, {"U95, eV"}, {"δ, eV"}, {"σR, eV"}}}
	conclusion := verdict(e.Difference)
	for _, s := range e.Setups {
		doc.Add(s.cautions()...)
		if s.Simulated {
			doc.Banner = describe.Banner(true)
		}
		if !s.WithinTolerance && e.Agree {
			conclusion.Tone = look.Caution
		}
		words, _ := describe.State(s.State)
		t.Header = append(t.Header, s.Setup)
		for i, cell := range []string{
			describe.Moment(s.At), words, fmt.Sprintf("%.3f", s.Measured), fmt.Sprintf("%.3f", s.corrected.Value),
			fmt.Sprintf("%.3f", 2*s.corrected.U), fmt.Sprintf("%.3f", s.standing.Setup.Delta), fmt.Sprintf("%.3f", s.standing.Precision.SigmaR),
		} {
			t.Rows[i] = append(t.Rows[i], cell)
		}
	}
	basis := "Each U95 is δ + 2.5 σR, which allows for drift (ASTM E2108, X1)."
	if e.Fresh {
		basis = "Each U95 is that of one peak soon after calibration (ASTM E2108, X1)."
	}
	doc.Add(conclusion, document.Facts{{Label: "d ± U(d)", Value: rounded.PlusMinus(e.D, e.ExpandedU) + " eV"}}, t,
		document.Note(basis+" Charging and peak fitting are not included."))
	return doc
}

func (s side) cautions() []document.Block {
	var blocks []document.Block
	if s.Simulated {
		blocks = append(blocks, document.Verdict{Tone: look.Caution, Text: s.Setup + " is SIMULATED."})
	}
	if words, _ := describe.State(s.State); !s.WithinTolerance {
		blocks = append(blocks, document.Verdict{Tone: look.Bad, Text: fmt.Sprintf(
			"%s was NOT IN CALIBRATION on %s (%s). Its uncertainty, and so En, cannot be relied on.", s.Setup, describe.Date(s.At), words)})
	}
	doubts := slices.Clone(s.Doubts)
	for i := range doubts {
		doubts[i].Text = "for " + s.Setup + ", " + doubts[i].Text
	}
	return append(blocks, describe.Doubts(doubts)...)
}
