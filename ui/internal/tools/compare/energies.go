package compare

import (
	"errors"
	"fmt"
	"regexp"
	"strings"
	"time"

	"example.com/xpscal/calc"
	"example.com/xpscal/calc/compare"
	"example.com/xpscal/sessions"
	"example.com/xpscal/ui/internal/describe"
	"example.com/xpscal/ui/internal/document"
	"example.com/xpscal/ui/internal/look"
	"example.com/xpscal/ui/internal/setupflags"
	"example.com/xpscal/ui/internal/tools/internal/rounded"
	"example.com/xpscal/ui/internal/tools/internal/typed"
)

// peak is a binding energy as one setup measured it.
type peak struct {
	setup    string
	measured float64
	at       time.Time
}

var freshMeans = fmt.Sprintf("both were measured within %d hours of a correction", calc.WorkingDayHours)

var peakSyntax = regexp.MustCompile(`^(.+?):([^:@]+)(?:@(\d.*|today|now))?$`)

func parsePeak(text string, now time.Time) (peak, error) {
	if match := peakSyntax.FindStringSubmatch(text); match != nil {
		if measured, err := typed.Number(match[2]); err == nil {
			at, err := parseDate(match[3], now)
			return peak{strings.TrimSpace(match[1]), measured, at}, err
		}
	}
	return peak{}, fmt.Errorf("cannot read %q: give a setup and a binding energy, as in Axis:284.78 or Axis:284.78@2026-03-31", text)
}

func parseDate(text string, now time.Time) (time.Time, error) {
	if text == "" {
		return now, nil
	}
	at, err := setupflags.ParseDate(text, now)
	if err == nil && at.After(now) {
		err = fmt.Errorf("%s is in the future", text)
	}
	return at, err
}

// side is a peak with its setup's calibration.
type side struct {
	Setup     string     `json:"setup"`
	At        time.Time  `json:"at"`
	Measured  float64    `json:"measured"`
	State     calc.State `json:"state"`
	Simulated bool       `json:"simulated"`
	// WithinTolerance is false when the uncertainty cannot be relied on.
	WithinTolerance bool `json:"within_tolerance"`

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
	standing, err := history.Calibration(p.at)
	if err != nil {
		return side{}, err
	}
	if standing.Precision == nil || standing.Check == nil {
		words, _ := describe.State(standing.State)
		return side{}, fmt.Errorf("%s had no calibration on %s (%s), so its uncertainty is not known", standing.Setup.Name, describe.Date(p.at), words)
	}
	energy := compare.Energy{
		Measured: p.measured, Precision: *standing.Precision, M: standing.Check.M, Delta: standing.Setup.Delta,
		State: standing.State, Unconfirmed: standing.Unconfirmed(), Fresh: fresh,
	}
	if adopted := standing.Correction; adopted != nil {
		energy.Correction, energy.SinceCorrection = adopted.Correction, new(p.at.Sub(adopted.Measured))
		if fresh {
			energy.M = adopted.M
		}
	}
	corrected, err := energy.Corrected()
	if err != nil {
		return side{}, fmt.Errorf("%s: %w", standing.Setup.Name, err)
	}
	return side{standing.Setup.Name, p.at, p.measured, standing.State, standing.Simulated, energy.WithinTolerance(), corrected, standing}, nil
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
	e.Good = e.Agree && first.WithinTolerance && second.WithinTolerance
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
	say := func(tone look.Tone, format string, args ...any) {
		blocks = append(blocks, document.Verdict{Tone: tone, Text: s.Setup + " " + fmt.Sprintf(format, args...)})
	}
	if s.Simulated {
		say(look.Caution, "is SIMULATED.")
	}
	switch words, _ := describe.State(s.State); {
	case !s.WithinTolerance:
		say(look.Bad, "was NOT IN CALIBRATION on %s (%s). Its uncertainty, and so En, cannot be relied on.", describe.Date(s.At), words)
	case s.State != calc.InCalibration:
		say(look.Caution, "was past its warning limit on %s, though still within δ.", describe.Date(s.At))
	}
	if adopted := s.standing.Correction; adopted != nil && adopted.TouchesInstrument() && describe.Date(adopted.Since) == describe.Date(s.At) {
		say(look.Caution, "had its work function changed at %s. If the peak was measured before that, give its time too.", describe.Moment(adopted.Since))
	}
	if s.standing.Unconfirmed() {
		say(look.Caution, "had a change of work function that no measurement had confirmed.")
	}
	return blocks
}
