package plot_test

import (
	"math"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"pgregory.net/rapid"

	"example.com/xpscal/instrument/instrumenttest"
	"example.com/xpscal/ui/internal/document/documenttest"
	"example.com/xpscal/ui/internal/look"
	"example.com/xpscal/ui/internal/plot"
)

func TestAnyChartFillsExactlyItsRoom(t *testing.T) {
	instrumenttest.Property(t, func(t *rapid.T) {
		l, width, height := documenttest.Look(t), rapid.IntRange(24, 140).Draw(t, "width"), rapid.IntRange(7, 40).Draw(t, "height")
		lines := documenttest.Chart(t).Draw(l, width, height)
		if len(lines) != height {
			t.Fatalf("%d lines", len(lines))
		}
		documenttest.CheckLines(t, l, lines, width)
	})
}

// inside is what stands to the right of the y axis, top row first.
func inside(chart plot.Chart, width, height int) (rows []string) {
	for _, line := range chart.Draw(look.Look{}, width, height) {
		if edge := strings.IndexAny(line, "│┤"); edge >= 0 {
			rows = append(rows, line[edge+len("│"):])
		}
	}
	return rows
}

func TestNarrowPeakKeepsItsHeightAndPlace(t *testing.T) {
	instrumenttest.Property(t, func(t *rapid.T) {
		series := plot.Series{Style: rapid.SampledFrom([]plot.Style{plot.Line, plot.Dotted, plot.Bars}).Draw(t, "style")}
		for i := range 2001 {
			series.X, series.Y = append(series.X, float64(i)), append(series.Y, 0)
		}
		at := rapid.IntRange(0, 2000).Draw(t, "at")
		series.Y[at] = 9
		top := inside(plot.Chart{X: plot.BindingEnergy(), Series: []plot.Series{series}}, 80, 15)[0]
		column, want := len(top)-len(strings.TrimLeft(top, " ")), float64(2000-at)/2000*73
		if top == "" || math.Abs(float64(column)-want) > 1.6 {
			t.Fatalf("top row %q, want the peak at %.1f", top, want)
		}
	})
}

func TestBarsStayWithinTheirBins(t *testing.T) {
	chart := plot.Chart{X: plot.Axis{Max: 100}, Series: []plot.Series{{Style: plot.Bars, X: []float64{45, 55}, Y: []float64{1, 2}}}}
	rows := inside(chart, 107, 10)
	if low, high := strings.Count(rows[len(rows)-1], "█"), strings.Count(rows[0], "█"); low < 19 || low > 22 || high < 9 || high > 12 {
		t.Errorf("bins of 10 columns:\n%s", strings.Join(rows, "\n"))
	}
}

func TestControlChartShowsEveryPart(t *testing.T) {
	text := strings.Join(plot.Chart{
		Series: []plot.Series{
			{Name: "gold", Style: plot.Points, X: []float64{0}, Y: []float64{0}, Err: []float64{0.5}},
			{Name: "copper", Style: plot.Points, X: []float64{2}, Y: []float64{-1}},
		},
		Rules: []plot.Rule{{Y: 1, Label: "limit", Dashed: true}}, Marks: []plot.Mark{{X: 1, Label: "moved 東京"}},
	}.Draw(look.Look{}, 60, 14), "\n")
	for part, count := range map[string]int{"● gold": 1, "○ copper": 1, "●": 2, "○": 2, "limit": 1, "moved 東京": 1} {
		if strings.Count(text, part) != count {
			t.Errorf("want %d of %q in\n%s", count, part, text)
		}
	}
}

func TestTickLabelsSayTheirValues(t *testing.T) {
	instrumenttest.Property(t, func(t *rapid.T) {
		size := math.Pow10(rapid.IntRange(-12, 12).Draw(t, "size"))
		low := size * float64(rapid.IntRange(-1000, 1000).Draw(t, "low")) / 100
		width := size * math.Pow(10, rapid.Float64Range(-7, 1).Draw(t, "width"))
		ticks := plot.Span{Axis: plot.Axis{Min: low, Max: low + width}}.Ticks(rapid.IntRange(3, 12).Draw(t, "most"))
		for _, tick := range ticks {
			said, err := strconv.ParseFloat(strings.NewReplacer("k", "e3", "M", "e6").Replace(tick.Label), 64)
			if err != nil || math.Abs(said-tick.Value) > width/1000 || math.Abs(tick.Value-low-width/2) > 0.501*width {
				t.Fatalf("%v on an axis from %v to %v", tick, low, low+width)
			}
		}
		if len(ticks) == 0 {
			t.Fatal("no ticks")
		}
	})
}

func TestTicks(t *testing.T) {
	date := func(month time.Month, day, hour, minute int) float64 {
		return float64(time.Date(2026, month, day, hour, minute, 0, 0, time.Local).Unix())
	}
	for want, axis := range map[string]plot.Axis{
		"0|20k|40k":               {Max: 55000},
		"1e-09|1e-08|1e-07":       {Scale: plot.Log, Min: 1e-9, Max: 2e-7},
		"1|10|100|1000":           {Scale: plot.Log, Min: 1, Max: 1000},
		"20|40|60":                {Scale: plot.Log, Min: 2, Max: 70},
		"2026-02|2026-03|2026-04": {Scale: plot.Date, Min: date(1, 10, 0, 0), Max: date(4, 20, 0, 0)},
		"2 Jun|3 Jun|4 Jun":       {Scale: plot.Date, Min: date(6, 1, 9, 0), Max: date(6, 4, 9, 0)},
		"10:00|11:00|12:00":       {Scale: plot.Date, Min: date(6, 1, 9, 10), Max: date(6, 1, 12, 30)},
		"09:10|09:20|09:30":       {Scale: plot.Date, Min: date(6, 1, 9, 3), Max: date(6, 1, 9, 38)},
	} {
		var labels []string
		for _, tick := range (plot.Span{Axis: axis}).Ticks(4) {
			labels = append(labels, tick.Label)
		}
		if !slices.Equal(labels, strings.Split(want, "|")) {
			t.Errorf("got %q, want %s", labels, want)
		}
	}
}

func TestSpansHoldWhatIsDrawn(t *testing.T) {
	x, y := plot.Chart{
		X:      plot.Axis{Reversed: true},
		Series: []plot.Series{{X: []float64{1, 2, 99}, Y: []float64{5, math.NaN()}, Err: []float64{1, 1, 1}}},
		Rules:  []plot.Rule{{Y: 8}}, Marks: []plot.Mark{{X: 3}},
	}.Spans()
	if x.Min != 1 || x.Max != 3 || y.Min != 4 || y.Max != 8 || x.Fraction(1) != 1 || y.Fraction(5) != 0.25 {
		t.Errorf("x %+v, y %+v", x, y)
	}
	_, y = plot.Chart{Y: plot.Axis{Scale: plot.Log, Max: 100}, Series: []plot.Series{{X: []float64{1, 2}, Y: []float64{1, 100}}}}.Spans()
	if got := y.Fraction(10); !(math.Abs(got-0.5) < 1e-12) {
		t.Errorf("a log axis fixed from 0 puts 10 at %v", got)
	}
}
