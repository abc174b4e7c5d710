package export

import (
	"math"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"example.com/xpscal/instrument/instrumenttest"
	"example.com/xpscal/ui/internal/document/documenttest"
	"example.com/xpscal/ui/internal/look"
	"example.com/xpscal/ui/internal/plot"
)

func TestAnyChartStaysWithinItsDrawing(t *testing.T) {
	face := testFace(t)
	instrumenttest.Property(t, func(t *rapid.T) {
		small, _ := gallerySize(rapid.IntRange(1, 12).Draw(t, "figures"))
		d := layOutChart(face, documenttest.Chart(t), rapid.SampledFrom([]chartSize{small, figureSize()}).Draw(t, "size"))
		checkWithin(t, face, d, point{}, point{d.width, d.height})
	})
}

// readOff gives the shapes of the tone Bad in the chart's own units, from the
// frame alone, as a reader with a ruler would. The axes must be fixed and linear.
func readOff(t *testing.T, chart plot.Chart) (shapes [][]point) {
	d := layOutChart(testFace(t), chart, figureSize())
	from, to := d.shapes[0].points[0], d.shapes[0].points[2]
	if chart.X.Reversed {
		from.x, to.x = to.x, from.x
	}
	for _, s := range d.shapes {
		if s.pen.colour != toneColour(look.Bad) && s.fill != toneColour(look.Bad) {
			continue
		}
		var points []point
		for _, p := range s.points {
			points = append(points, point{rounded((p.x - from.x) / (to.x - from.x) * chart.X.Max), rounded((to.y - p.y) / (to.y - from.y) * chart.Y.Max)})
		}
		shapes = append(shapes, points)
	}
	return shapes
}

func tenByTen(series plot.Series) plot.Chart {
	series.Tone = look.Bad
	return plot.Chart{X: plot.Axis{Max: 10, Reversed: true}, Y: plot.Axis{Max: 10}, Series: []plot.Series{series}}
}

func TestShapesStandAtTheirValues(t *testing.T) {
	for name, c := range map[string]struct {
		series plot.Series
		want   [][]point
	}{
		"a gap":             {plot.Series{X: []float64{1, 2, 3, 4, 5}, Y: []float64{1, 2, math.NaN(), 4, 3}}, [][]point{{{1, 1}, {2, 2}}, {{4, 4}, {5, 3}}}},
		"a curve cut short": {plot.Series{X: []float64{0, 4, 8}, Y: []float64{0, 20, 0}}, [][]point{{{0, 0}, {2, 10}}, {{6, 10}, {8, 0}}}},
		"bars":              {plot.Series{Style: plot.Bars, X: []float64{3, 5}, Y: []float64{7, 0}}, [][]point{{{4, 0}, {2, 0}, {2, 7}, {4, 7}}}},
	} {
		if got := readOff(t, tenByTen(c.series)); !slices.EqualFunc(got, c.want, slices.Equal) {
			t.Errorf("%s: got %v, want %v", name, got, c.want)
		}
	}
	got := readOff(t, tenByTen(plot.Series{Style: plot.Points, X: []float64{3}, Y: []float64{5}, Err: []float64{2}}))
	if !slices.Equal(got[0], []point{{3, 3}, {3, 7}}) {
		t.Errorf("error bar: %v", got[0])
	}
}

func TestLonePointsAreSeen(t *testing.T) {
	for _, series := range []plot.Series{{X: []float64{3}, Y: []float64{5}}, {Style: plot.Points, X: []float64{3}, Y: []float64{50}}} {
		if got := readOff(t, tenByTen(series)); len(got) != 1 || got[0][0].x != 3 {
			t.Errorf("%+v was drawn as %v", series, got)
		}
	}
}

func TestThinnedCurveKeepsPeakAndDip(t *testing.T) {
	var series plot.Series
	series.X, series.Y = sampled(200001, 0, 10, func(float64) float64 { return 5 })
	series.Y[60000], series.Y[140000] = 9, 1
	if got := readOff(t, tenByTen(series))[0]; len(got) > 20000 || !slices.Contains(got, point{3, 9}) || !slices.Contains(got, point{7, 1}) {
		t.Errorf("%d points, or the peak or the dip is lost", len(got))
	}
}

func TestChartSaysWhatItLacks(t *testing.T) {
	crowded := plot.Chart{Marks: slices.Repeat([]plot.Mark{{X: 1, Label: "C 1s"}}, mostLanes+3)}
	if got := texts(layOutChart(testFace(t), crowded, figureSize())); !slices.Contains(got, "no data") || !slices.Contains(got, "(3 labels left out)") {
		t.Errorf("got %q", got)
	}
	if got := texts(layOutChart(testFace(t), plot.Chart{X: plot.Axis{Scale: plot.Date}}, figureSize())); !slices.Equal(got, []string{"no data"}) {
		t.Errorf("an empty chart reads %q", got)
	}
}
