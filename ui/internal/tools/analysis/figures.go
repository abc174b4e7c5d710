package analysis

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"example.com/xpscal/calc/montecarlo"
	"example.com/xpscal/calc/noise"
	"example.com/xpscal/ui/internal/document"
	"example.com/xpscal/ui/internal/export"
	"example.com/xpscal/ui/internal/look"
	"example.com/xpscal/ui/internal/plot"
	"example.com/xpscal/ui/internal/tools/internal/rounded"
)

const histogramBins = 24

// Extras are the further displays that a command can be asked for.
type Extras struct {
	details              bool
	histograms, scatters []string
	report               *export.Report
}

// AddFlags binds the extras to a command's flags.
func (e *Extras) AddFlags(cmd *cobra.Command) {
	e.report = export.ReportFlag(cmd)
	flags := cmd.Flags()
	flags.BoolVar(&e.details, "details", false, "also print the intervals, error matrix and principal axes")
	flags.StringArrayVar(&e.histograms, "histogram", nil, "plot the outcomes of a `quantity`, such as NAME.area (repeatable)")
	flags.StringArrayVar(&e.scatters, "scatter", nil, "plot two quantities against each other: `X,Y` (repeatable)")
}

// Save writes the report, if one was asked for.
func (e Extras) Save(doc document.Document) error { return e.report.Save(doc) }

// Add appends the extras to a document, and gives the scatter plots' figures.
func (e Extras) Add(doc *document.Document, report montecarlo.Report) ([]montecarlo.Scatter, error) {
	if e.details {
		doc.Add(Details(report)...)
	}
	scatters, names := []montecarlo.Scatter{}, namesOf(varying(report))
	if len(names) == 0 && len(e.histograms)+len(e.scatters) > 0 {
		doc.Add(document.Note("There are no simulated outcomes to plot."))
		return scatters, nil
	}
	for _, name := range e.histograms {
		if !slices.Contains(names, name) {
			return nil, fmt.Errorf("--histogram %q: choose from %s", name, strings.Join(names, ", "))
		}
		doc.Add(histogramFigure(report.Find(name)))
	}
	for _, text := range e.scatters {
		pair := split(text, ",", names)
		if len(pair) != 2 {
			return nil, fmt.Errorf("--scatter %q: give X,Y from %s", text, strings.Join(names, ", "))
		}
		scatter, err := montecarlo.NewScatter(report.Find(pair[0]), report.Find(pair[1]))
		if err != nil {
			return nil, err
		}
		doc.Add(scatterFigure(scatter))
		scatters = append(scatters, scatter)
	}
	return scatters, nil
}

func histogramFigure(q *montecarlo.Quantity) document.Figure {
	centres, counts := q.Histogram(histogramBins)
	figure := document.Figure{Caption: fmt.Sprintf("%s = %s, without an uncertainty.", q.Name, Figure(q)), Chart: plot.Chart{
		X:      plot.Axis{Label: withUnit(q.Name, q.Unit)},
		Y:      plot.Axis{Label: "outcomes", Max: 1.15 * slices.Max(counts)},
		Series: []plot.Series{{Style: plot.Bars, X: centres, Y: counts}},
	}}
	if q.U != nil {
		figure.Caption = fmt.Sprintf("%s = %s (standard deviation). 68.3 %% of the outcomes lie within ± %s.", q.Name, Figure(q), rounded.Uncertainty(q.Interval.High-q.Value))
		figure.Chart.Marks = []plot.Mark{{X: q.Interval.Low, Tone: look.Accent}, {X: q.Interval.High, Tone: look.Accent}}
	}
	return figure
}

func scatterFigure(s montecarlo.Scatter) document.Figure {
	inside := plot.Series{Name: "68.3 % ellipse", Style: plot.Points, Tone: look.Accent}
	outside := plot.Series{Name: "outside", Style: plot.Points}
	for i, within := range s.Inside {
		series := &outside
		if within {
			series = &inside
		}
		series.X, series.Y = append(series.X, s.X[i]), append(series.Y, s.Y[i])
	}
	// Each axis reaches three standard deviations either way.
	axis := func(name string, angle, sd float64) plot.Series {
		series := plot.Series{Name: name, Style: plot.Points, Tone: look.Caution}
		sin, cos := math.Sincos(angle * math.Pi / 180)
		for _, along := range []float64{-3, -2.5, -2, 2, 2.5, 3} {
			series.X, series.Y = append(series.X, s.MeanX+along*sd*cos), append(series.Y, s.MeanY+along*sd*sin)
		}
		return series
	}
	caption := fmt.Sprintf("Correlation %.2f. Principal axes at %.1f° (major) and %.1f°. Gradient %.3g by regression", s.Correlation, s.MajorAngle, s.MinorAngle, s.RegressionGradient)
	if s.AxisGradient != nil {
		caption += fmt.Sprintf(", %.3g by the major axis", *s.AxisGradient)
	}
	return document.Figure{Caption: caption + ".", Chart: plot.Chart{
		X: plot.Axis{Label: withUnit("Δ "+s.XName, s.XUnit)}, Y: plot.Axis{Label: withUnit("Δ "+s.YName, s.YUnit)},
		Series: []plot.Series{outside, inside, axis("major", s.MajorAngle, s.MajorSD), axis("minor", s.MinorAngle, s.MinorSD)},
	}}
}

// NoiseDocument shows a noise test.
func NoiseDocument(origin string, test noise.Test) document.Document {
	verdict := document.Verdict{Tone: look.Caution, Text: test.String()}
	advice := fmt.Sprintf("Given this stretch, quantify and fit simulate noise of %.3g × √signal.", test.Factor)
	switch test.Verdict {
	case noise.Poisson:
		verdict.Tone, advice = look.Good, "The simulated noise needs no scaling."
	case noise.NotFlat:
		verdict.Tone, advice = look.Bad, "It says nothing about the noise."
	}
	return document.Document{Title: "Noise test", Subtitle: origin, Blocks: []document.Block{
		verdict, document.Paragraph(advice),
		document.Figure{Chart: plot.Chart{X: plot.BindingEnergy(), Series: []plot.Series{
			{Name: fmt.Sprintf("%d channels", test.Channels), Style: plot.Points, X: test.BE, Y: test.Signal},
			{Name: "regression", Style: plot.Dotted, Tone: look.Accent, X: test.BE, Y: test.Line},
		}}},
	}}
}
