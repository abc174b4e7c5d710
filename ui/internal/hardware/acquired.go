package hardware

import (
	"errors"
	"fmt"
	"slices"

	"example.com/xpscal/calc"
	"example.com/xpscal/calc/peak"
	"example.com/xpscal/calc/plan"
	"example.com/xpscal/instrument"
	"example.com/xpscal/instrument/formats"
	"example.com/xpscal/ui/internal/command"
	"example.com/xpscal/ui/internal/document"
	"example.com/xpscal/ui/internal/input"
	"example.com/xpscal/ui/internal/look"
	"example.com/xpscal/ui/internal/plot"
)

// acquired is the result of acquire. A survey has no position, and nor has a
// window chosen away from the line.
type acquired struct {
	Instrument string           `json:"instrument"`
	Simulated  bool             `json:"simulated"`
	Line       calc.Line        `json:"line"`
	BE         *float64         `json:"be"`
	U          *float64         `json:"u"`
	MaxCounts  *float64         `json:"max_counts"`
	Points     int              `json:"points"`
	Dwell      *float64         `json:"dwell"`
	Deviations []peak.Deviation `json:"deviations"`
	Warnings   []string         `json:"warnings"`
	File       *string          `json:"file"`

	title  string
	source calc.Source
}

func (t *taker) judge(spectrum instrument.Spectrum) (acquired, error) {
	info := t.from.Info()
	found := acquired{
		Instrument: info.Name, Simulated: info.Simulated, Line: t.line, Points: len(spectrum.BE), Deviations: []peak.Deviation{},
		Warnings: append(append([]string{}, spectrum.Warnings...), formats.Mismatches(spectrum, t.settings)...),
		title:    "Scan of " + t.line.Metal().Name(), source: t.settings.Source,
	}
	if spectrum.Unit == instrument.Counts {
		found.MaxCounts = new(slices.Max(spectrum.Signal))
	}
	if spectrum.Dwell > 0 {
		found.Dwell = &spectrum.Dwell
	}
	if t.survey {
		found.title = "Survey of " + t.line.Metal().Name()
		return found, nil
	}
	position, err := peak.Locate(spectrum.Trace(), peak.Request{Source: found.source, Line: t.line, Seen: t.seen, Method: t.method, Reach: plan.Reach(true)})
	switch {
	case errors.Is(err, peak.ErrOutOfRange) && t.window.Low != t.window.High:
		return found, nil
	case err != nil:
		return found, err
	}
	found.title, found.BE, found.U = t.line.Name(), &position.BE, &position.U
	found.Deviations = append(found.Deviations, position.Deviations...)
	return found, nil
}

func (a *acquired) save(path string, spectrum instrument.Spectrum) error {
	if path == "" {
		return nil
	}
	header := formats.Header{Instrument: a.Instrument}
	if a.Simulated {
		spectrum.Warnings = append(spectrum.Warnings, instrument.SimulatedMark)
	}
	if err := formats.Create(path, header, []instrument.Spectrum{spectrum}); err != nil {
		return fmt.Errorf("the spectrum was not saved: %w", err)
	}
	a.File = &path
	return nil
}

func (a *acquired) describe(spectrum instrument.Spectrum) document.Document {
	doc := document.Document{Title: a.title, Subtitle: a.Instrument}
	if a.Simulated {
		doc.Banner = "SIMULATED"
	}
	chart := input.Chart(spectrum)
	var facts document.Facts
	add := func(label, format string, args ...any) {
		facts = append(facts, document.Fact{Label: label, Value: fmt.Sprintf(format, args...)})
	}
	if a.BE != nil {
		chart.Marks = []plot.Mark{{X: *a.BE, Label: fmt.Sprintf("%.3f", *a.BE)}}
		add("Position", "%.3f eV (u = %.4f eV from noise)", *a.BE, *a.U)
		if reference, ok := a.source.Reference(a.Line); ok {
			add("Reference", "%.2f eV, so it reads %+.3f eV", reference, *a.BE-reference)
		}
	}
	add("Scan", "%s, %d channels", input.Span(spectrum), a.Points)
	if a.MaxCounts != nil {
		add("Highest", "%.0f counts", *a.MaxCounts)
	}
	if a.Dwell != nil {
		add("Dwell", "%.3g s", *a.Dwell)
	}
	if a.File != nil {
		add("Saved in", "%s", *a.File)
	}
	doc.Add(document.Figure{Chart: chart}, facts)
	for _, deviation := range a.Deviations {
		doc.Add(document.Verdict{Tone: look.Caution, Text: deviation.Text + " " + deviation.Cure})
	}
	for _, warning := range a.Warnings {
		doc.Add(document.Verdict{Tone: look.Caution, Text: warning})
	}
	return doc
}

// emitText prints text as it is, for output that is meant to be piped.
func emitText[Result any](env *command.Env, result Result, text string) error {
	if env.JSON {
		return command.Emit(env, result, document.Document{})
	}
	_, err := fmt.Fprint(env.Stdout, text)
	return err
}
