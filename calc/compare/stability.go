package compare

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"time"

	"gonum.org/v1/gonum/stat"
)

const (
	// leastWarming is the range of temperature, in K, that a temperature coefficient needs.
	leastWarming = 2
	// leastDays is the span that a drift per year needs.
	leastDays   = 30
	daysPerYear = 365.25
)

// Observation is a reading in a test of a gauge's stability. Its other fields are optional.
type Observation struct {
	Reading
	// Event is what was done to the gauge before this cycle, such as a bake-out.
	Event string
	Date  time.Time
	// Temperature, in °C or in K, is that of the part which the test warms.
	Temperature *float64
}

// Stability is the result of testing gauges before they travel (section 2).
// Its changes and spreads are fractions, not per cents.
type Stability struct {
	Gauges []GaugeStability `json:"gauges"`
	// Limit is the largest PeakToPeak that passes, or nil when none was given.
	Limit    *float64 `json:"limit"`
	Good     bool     `json:"good"`
	Warnings []string `json:"warnings"`
}

// GaugeStability is one gauge on one pressure standard.
type GaugeStability struct {
	Gauge    string `json:"gauge"`
	Standard string `json:"standard"`
	// Targets are those that every cycle has. The cycles' ratios are means over them.
	Targets []float64 `json:"targets_pa"`
	Cycles  []Cycle   `json:"cycles"`
	// PeakToPeak is the range of the cycles' ratios over their mean (2.1.3, 2.1.5 and 2.2).
	// It is nil when there is one cycle.
	PeakToPeak *float64 `json:"peak_to_peak"`
	// Within is nil without a limit or a PeakToPeak.
	Within *bool `json:"within_limit"`
	// Days and DriftPerYear need the dates of the cycles (2.1.5).
	Days         *float64 `json:"days"`
	DriftPerYear *float64 `json:"drift_per_year"`
	// The temperature coefficients (2.1.4) need readings at several temperatures.
	BackgroundPerKelvin *float64 `json:"background_pa_per_k"`
	RatioPerKelvin      *float64 `json:"ratio_per_k"`
}

// Cycle is one calibration of a gauge in a stability test.
type Cycle struct {
	Cycle string    `json:"cycle"`
	Event string    `json:"event"`
	Date  time.Time `json:"date,omitzero"`
	Ratio float64   `json:"ratio"`
	// Step is the change from the cycle before, and Change that from the first.
	Step   float64 `json:"step"`
	Change float64 `json:"change"`
	// NonLinearity is the furthest that the ratio at any of the cycle's targets
	// lies from their mean (2.1.2). It is nil with one target.
	NonLinearity *float64 `json:"non_linearity"`
	// Repeatability is the root mean square of type A over the targets. It is nil with one run.
	Repeatability *float64 `json:"repeatability"`
	// Background is the mean reading without gas, in Pa (2.1.1).
	Background *float64 `json:"background_pa"`
}

// Follow tests the stability of each gauge over its cycles. A limit of 0 judges nothing.
func Follow(observations []Observation, limit float64) (Stability, error) {
	if !(limit >= 0 && limit < 1) {
		return Stability{}, fmt.Errorf("a limit of %g %% is not possible: it must be from 0 to 100 %%", 100*limit)
	}
	if len(observations) == 0 {
		return Stability{}, errors.New("there are no readings")
	}
	readings := make([]Reading, len(observations))
	for i, o := range observations {
		readings[i] = o.Reading
	}
	ratios, err := reduce(readings)
	if err != nil {
		return Stability{}, err
	}
	s := Stability{Good: true, Warnings: []string{}}
	if limit > 0 {
		s.Limit = &limit
	}
	for _, own := range byGaugeAndStandard(ratios) {
		gauge, err := s.follow(own, where(observations, func(o Observation) bool {
			return o.Gauge == own[0].Gauge && o.Standard() == own[0].Standard()
		}))
		if err != nil {
			return Stability{}, err
		}
		s.judge(&gauge)
		s.Gauges = append(s.Gauges, gauge)
	}
	return s, nil
}

func (s *Stability) warn(format string, args ...any) {
	s.Warnings = append(s.Warnings, fmt.Sprintf(format, args...))
}

func (s *Stability) judge(g *GaugeStability) {
	switch {
	case g.PeakToPeak == nil:
		s.warn("%s has only one cycle on %s, so its stability is not known.", g.Gauge, g.Standard)
		s.Good = s.Good && s.Limit == nil
	case s.Limit != nil:
		g.Within = new(*g.PeakToPeak <= *s.Limit+guard)
		s.Good = s.Good && *g.Within
	}
}

// follow takes the ratios and observations of one gauge on one standard.
func (s *Stability) follow(ratios []*Ratio, observations []Observation) (GaugeStability, error) {
	g := GaugeStability{Gauge: ratios[0].Gauge, Standard: ratios[0].Standard()}
	cycles := visits(ratios)
	// A mean over other targets would show the gauge's non-linearity as a change.
	g.Targets = where(targets(ratios), func(target float64) bool {
		return len(where(ratios, func(r *Ratio) bool { return r.Target == target })) == len(cycles)
	})
	if len(g.Targets) == 0 {
		return g, fmt.Errorf("%s has no target pressure that all its cycles on %s share", g.Gauge, g.Standard)
	}
	if len(g.Targets) < len(targets(ratios)) {
		s.warn("The changes of %s are taken at the %d of its %d targets that every cycle has.",
			g.Gauge, len(g.Targets), len(targets(ratios)))
	}
	var means []float64
	for _, visit := range cycles {
		cycle := newCycle(where(ratios, func(r *Ratio) bool { return r.Visit == visit }), g.Targets)
		cycle.note(where(observations, func(o Observation) bool { return o.Visit == visit }))
		means = append(means, cycle.Ratio)
		cycle.Step = cycle.Ratio/means[max(len(means)-2, 0)] - 1
		cycle.Change = cycle.Ratio/means[0] - 1
		g.Cycles = append(g.Cycles, cycle)
	}
	if len(means) > 1 {
		g.PeakToPeak = new((slices.Max(means) - slices.Min(means)) / stat.Mean(means, nil))
	}
	dated := where(g.Cycles, func(c Cycle) bool { return !c.Date.IsZero() })
	if !slices.IsSortedFunc(dated, func(a, b Cycle) int { return a.Date.Compare(b.Date) }) {
		s.warn("The cycles of %s are not numbered in the order of their dates. Check both.", g.Gauge)
	}
	g.findDrift(dated)
	g.findTemperatureCoefficients(observations)
	return g, nil
}

func newCycle(ratios []*Ratio, shared []float64) Cycle {
	cycle := Cycle{Cycle: ratios[0].Cycle}
	var all, variances []float64
	for _, r := range ratios {
		all = append(all, r.Ratio)
		if slices.Contains(shared, r.Target) {
			cycle.Ratio += r.Ratio / float64(len(shared))
		}
		if r.Runs > 1 {
			relative := r.UTypeA / r.Ratio
			variances = append(variances, relative*relative)
		}
	}
	if mean := stat.Mean(all, nil); len(all) > 1 {
		cycle.NonLinearity = new(max(slices.Max(all)-mean, mean-slices.Min(all)) / mean)
	}
	if variances != nil {
		cycle.Repeatability = new(math.Sqrt(stat.Mean(variances, nil)))
	}
	return cycle
}

// note takes the cycle's first event and date, and its mean background.
func (c *Cycle) note(observations []Observation) {
	var backgrounds []float64
	for _, o := range observations {
		if c.Event == "" {
			c.Event = o.Event
		}
		if c.Date.IsZero() {
			c.Date = o.Date
		}
		if !o.NoBackground {
			backgrounds = append(backgrounds, o.Background)
		}
	}
	if backgrounds != nil {
		c.Background = new(stat.Mean(backgrounds, nil))
	}
}

func (g *GaugeStability) findDrift(dated []Cycle) {
	if len(dated) < 2 {
		return
	}
	var days, changes []float64
	for _, cycle := range dated {
		days = append(days, cycle.Date.Sub(dated[0].Date).Hours()/24)
		changes = append(changes, cycle.Change)
	}
	g.Days = new(slices.Max(days) - slices.Min(days))
	if perDay := gradient(days, changes, leastDays); perDay != nil {
		g.DriftPerYear = new(*perDay * daysPerYear)
	}
}

// findTemperatureCoefficients pools the targets, so that a gauge's non-linearity
// is not taken for an effect of temperature.
func (g *GaugeStability) findTemperatureCoefficients(observations []Observation) {
	warmed := where(observations, func(o Observation) bool { return o.Temperature != nil })
	var temperatures, backgrounds []float64
	for _, o := range where(warmed, func(o Observation) bool { return !o.NoBackground }) {
		temperatures = append(temperatures, *o.Temperature)
		backgrounds = append(backgrounds, o.Background)
	}
	g.BackgroundPerKelvin = gradient(temperatures, backgrounds, leastWarming)

	var warming, changes []float64
	for _, target := range distinct(warmed, func(o Observation) float64 { return nominal(o.Target) }) {
		var temperatures, ratios []float64
		for _, o := range where(warmed, func(o Observation) bool { return nominal(o.Target) == target }) {
			temperatures = append(temperatures, *o.Temperature)
			ratios = append(ratios, o.ratio())
		}
		meanTemperature := stat.Mean(temperatures, nil)
		meanRatio := stat.Mean(ratios, nil)
		for i, ratio := range ratios {
			warming = append(warming, temperatures[i]-meanTemperature)
			changes = append(changes, ratio/meanRatio-1)
		}
	}
	g.RatioPerKelvin = gradient(warming, changes, leastWarming)
}

// gradient is that of the least-squares line, or nil when x spans less than least.
func gradient(x, y []float64, least float64) *float64 {
	if len(x) < 2 || slices.Max(x)-slices.Min(x) < least {
		return nil
	}
	_, slope := stat.LinearRegression(x, y, nil, false)
	return &slope
}
