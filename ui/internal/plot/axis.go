package plot

import (
	"math"
	"strconv"
	"time"

	"example.com/xpscal/calc"
)

// Span is an axis fitted to its data.
type Span struct {
	Axis
}

// Tick is a labelled place on an axis.
type Tick struct {
	Value float64
	Label string
}

const (
	secondsPerDay = 86400
	latestDate    = 2e11 // Unix seconds, within four-digit years
)

// Spans fits both axes to what the chart holds.
func (c Chart) Spans() (x, y Span) {
	var xs, ys []float64
	for _, series := range c.Series {
		series = series.paired()
		xs = append(xs, series.X...)
		ys = append(ys, series.Y...)
		for i, err := range series.Err {
			ys = append(ys, series.Y[i]-err, series.Y[i]+err)
		}
		if series.Style == Bars {
			ys = append(ys, 0)
		}
	}
	for _, rule := range c.Rules {
		ys = append(ys, rule.Y)
	}
	for _, mark := range c.Marks {
		xs = append(xs, mark.X)
	}
	return fit(c.X, xs), fit(c.Y, ys)
}

// Fixed reports whether Min and Max give a range that the scale can show.
func (a Axis) Fixed() bool {
	return a.Min < a.Max && calc.Finite(a.Max-a.Min) && (a.Scale != Log || a.Min > 0)
}

func fit(axis Axis, values []float64) Span {
	if axis.Fixed() {
		return Span{axis}
	}
	axis.Min, axis.Max = math.Inf(1), math.Inf(-1)
	for _, value := range values {
		if calc.Finite(value) && (axis.Scale != Log || value > 0) {
			axis.Min, axis.Max = min(axis.Min, value), max(axis.Max, value)
		}
	}
	if axis.Min > axis.Max {
		axis.Min, axis.Max = 1, 1
	}
	if axis.Max-axis.Min <= 1e-12*math.Abs(axis.Max) {
		switch axis.Scale {
		case Log:
			axis.Min, axis.Max = axis.Min/2, axis.Max*2
		case Date:
			axis.Min, axis.Max = axis.Min-secondsPerDay, axis.Max+secondsPerDay
		default:
			margin := math.Abs(axis.Max) / 10
			if margin == 0 {
				margin = 1
			}
			axis.Min, axis.Max = axis.Min-margin, axis.Max+margin
		}
	}
	return Span{axis}
}

// Fraction places a value from 0 (left or bottom) to 1. It is outside that
// range, or not finite, for a value off the axis.
func (s Span) Fraction(value float64) float64 {
	fraction := (value - s.Min) / (s.Max - s.Min)
	if s.Scale == Log {
		fraction = math.Log(value/s.Min) / math.Log(s.Max/s.Min)
	}
	if s.Reversed {
		return 1 - fraction
	}
	return fraction
}

// Ticks gives at most about most round values, in rising order.
func (s Span) Ticks(most int) []Tick {
	most = max(most, 2)
	switch {
	case !s.Fixed():
		return nil
	case s.Scale == Date && max(-s.Min, s.Max) < latestDate:
		return s.dateTicks(most)
	case s.Scale == Log:
		if ticks := s.decadeTicks(most); len(ticks) > 1 {
			return ticks
		}
	}
	step := roundStep((s.Max - s.Min) / float64(most))
	var ticks []Tick
	first := math.Ceil(s.Min/step - 1e-9)
	for i := range most + 2 {
		if value := (first + float64(i)) * step; value <= s.Max+step*1e-9 {
			ticks = append(ticks, Tick{value, tickLabel(value, step, max(math.Abs(s.Min), math.Abs(s.Max)))})
		}
	}
	return ticks
}

// roundStep is the least of 1, 2 and 5 times a power of ten that reaches least.
func roundStep(least float64) float64 {
	power := math.Pow(10, math.Floor(math.Log10(least)))
	for _, factor := range []float64{1, 2, 5} {
		if factor*power >= least*(1-1e-9) {
			return factor * power
		}
	}
	return 10 * power
}

func tickLabel(value, step, largest float64) string {
	suffix := ""
	switch {
	case math.Abs(value) < step/2:
		return "0"
	case largest >= 1e9 || largest < 1e-4:
		digits := math.Ceil(math.Log10(largest/step)) + 1
		return strconv.FormatFloat(value, 'g', int(min(max(digits, 6), 17)), 64)
	case largest >= 1e6 && step >= 1e4:
		value, step, suffix = value/1e6, step/1e6, "M"
	case largest >= 1e4 && step >= 100:
		value, step, suffix = value/1e3, step/1e3, "k"
	}
	decimals := max(0, int(math.Ceil(-math.Log10(step)-1e-9)))
	return strconv.FormatFloat(value, 'f', decimals, 64) + suffix
}

func (s Span) decadeTicks(most int) []Tick {
	first, last := int(math.Ceil(math.Log10(s.Min)-1e-9)), int(math.Floor(math.Log10(s.Max)+1e-9))
	var ticks []Tick
	for power := first; power <= last; power += (last-first)/most + 1 {
		ticks = append(ticks, Tick{math.Pow10(power), strconv.FormatFloat(math.Pow10(power), 'g', 4, 64)})
	}
	return ticks
}

func (s Span) dateTicks(most int) []Tick {
	start := time.Unix(int64(s.Min), 0)
	days := (s.Max - s.Min) / secondsPerDay
	every := func(units float64) int { return int(math.Ceil(units / float64(most))) }
	var layout string
	var nth func(n int) time.Time
	switch year, month, day := start.Date(); {
	case days > 75:
		layout = "2006-01"
		nth = func(n int) time.Time {
			return time.Date(year, month+time.Month(1+n*every(days/30)), 1, 0, 0, 0, 0, time.Local)
		}
	case days > 2:
		layout = "2 Jan"
		nth = func(n int) time.Time { return time.Date(year, month, day+1+n*every(days), 0, 0, 0, 0, time.Local) }
	case days < 2.0/24:
		layout = "15:04"
		minutes := int(roundStep(max(float64(every(days*24*60)), 1)))
		if minutes > 20 {
			minutes = 30 * ((minutes + 10) / 30)
		}
		nth = func(n int) time.Time {
			return time.Date(year, month, day, start.Hour(), (start.Minute()/minutes+1+n)*minutes, 0, 0, time.Local)
		}
	default:
		layout = "15:04"
		nth = func(n int) time.Time {
			return time.Date(year, month, day, start.Hour()+1+n*every(days*24), 0, 0, 0, time.Local)
		}
	}
	var ticks []Tick
	for n := 0; n <= most && float64(nth(n).Unix()) <= s.Max; n++ {
		ticks = append(ticks, Tick{float64(nth(n).Unix()), nth(n).Format(layout)})
	}
	if len(ticks) == 0 {
		return []Tick{{s.Min, start.Format(layout)}}
	}
	return ticks
}
