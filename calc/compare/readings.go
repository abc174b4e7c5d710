package compare

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"gonum.org/v1/gonum/stat"

	"example.com/xpscal/calc"
)

// Visit is one cycle of calibration on one laboratory's pressure standard.
type Visit struct {
	Laboratory string `json:"laboratory"`
	// System names the standard, for a laboratory that has more than one.
	System string `json:"system"`
	Cycle  string `json:"cycle"`
}

// Standard names the laboratory's pressure standard: "NMIJ/XHV", or "PTB".
func (v Visit) Standard() string {
	if v.System == "" {
		return v.Laboratory
	}
	return v.Laboratory + "/" + v.System
}

func (v Visit) String() string { return v.Standard() + " cycle " + v.Cycle }

// Reading is one reading of a transfer gauge. Pressures are in Pa.
type Reading struct {
	Visit
	Run, Gauge string
	Target     float64
	// Generated is the pressure that the standard added to the background, and
	// UGenerated its standard uncertainty.
	Generated, UGenerated float64
	// Shown is what the gauge showed, and Background what it showed without gas.
	Shown, Background float64
	// NoBackground says that none was recorded, which the protocol does not allow.
	NoBackground bool
	// Resolution is the step of the gauge's display, or 0 when it is not known.
	Resolution float64
}

// Check refuses a reading that cannot be a measurement.
func (r Reading) Check() error {
	switch {
	case r.Laboratory == "" || r.Cycle == "" || r.Run == "" || r.Gauge == "":
		return errors.New("the laboratory, cycle, run and gauge must all be named")
	case !calc.Finite(r.Target + r.Generated + r.UGenerated + r.Shown + r.Background + r.Resolution):
		return errors.New("a pressure is not a finite number")
	case r.Target <= 0 || r.Generated <= 0:
		return fmt.Errorf("the target (%g Pa) and the generated pressure (%g Pa) must be above 0", r.Target, r.Generated)
	case r.UGenerated < 0 || r.UGenerated >= r.Generated:
		return fmt.Errorf("%g Pa cannot be the uncertainty of a generated pressure of %g Pa", r.UGenerated, r.Generated)
	case r.Shown <= r.Background || r.Shown <= 0:
		return fmt.Errorf("the reading (%g Pa) is not above the background (%g Pa)", r.Shown, r.Background)
	case r.Resolution < 0 || r.Resolution > r.Shown:
		return fmt.Errorf("%g Pa cannot be the display step of a reading of %g Pa", r.Resolution, r.Shown)
	}
	return nil
}

// ratio is Eq. 1.
func (r Reading) ratio() float64 { return (r.Shown - r.Background) / r.Generated }

// Ratio is the calibration ratio of one gauge at one target in one visit.
type Ratio struct {
	Visit
	Gauge  string  `json:"gauge"`
	Target float64 `json:"target_pa"`
	// Ratio is the mean of (reading − background) / generated (Eq. 1, 2 and 10).
	Ratio float64 `json:"ratio"`
	Runs  int     `json:"runs"`
	// UTypeA is the standard deviation of the runs' means, which is not divided
	// by the root of their number (Eq. A5).
	UTypeA float64 `json:"u_type_a"`
	// UScatter is the part of UTypeA that scatter within the runs explains; the
	// rest is drift between them (Eq. A9). It is nil when no run has two readings.
	UScatter *float64 `json:"u_scatter"`
	// UResolution is the display's part (Eq. A10), where that exceeds UTypeA and
	// so is not in it already (appendix 2, case c). Otherwise it is 0.
	UResolution float64 `json:"u_resolution"`

	readings []Reading
	// uStandard is the standard's uncertainty, scaled to the target, in Pa.
	uStandard float64
}

type place struct {
	Visit
	gauge  string
	target float64
}

func (p place) String() string { return fmt.Sprintf("%s, %s at %g Pa", p.Visit, p.gauge, p.target) }

func (r *Ratio) place() place { return place{r.Visit, r.Gauge, r.Target} }

// nominal makes targets equal that differ only by a conversion of units.
func nominal(target float64) float64 {
	rounded, _ := strconv.ParseFloat(strconv.FormatFloat(target, 'g', 6, 64), 64)
	return rounded
}

// reduce groups the readings, in order of first appearance.
func reduce(readings []Reading) ([]*Ratio, error) {
	var ratios []*Ratio
	byPlace := map[place]*Ratio{}
	for i, r := range readings {
		if err := r.Check(); err != nil {
			return nil, fmt.Errorf("reading %d: %w", i+1, err)
		}
		at := place{r.Visit, r.Gauge, nominal(r.Target)}
		if byPlace[at] == nil {
			byPlace[at] = &Ratio{Visit: r.Visit, Gauge: r.Gauge, Target: at.target}
			ratios = append(ratios, byPlace[at])
		}
		byPlace[at].readings = append(byPlace[at].readings, r)
	}
	for _, ratio := range ratios {
		ratio.summarise()
	}
	return ratios, nil
}

func (r *Ratio) summarise() {
	runs, count, display := map[string][]float64{}, float64(len(r.readings)), 0.0
	for _, reading := range r.readings {
		ratio := reading.ratio()
		runs[reading.Run] = append(runs[reading.Run], ratio)
		r.Ratio += ratio / count
		r.uStandard += reading.UGenerated / reading.Generated * r.Target / count
		display += reading.Resolution / (2 * math.Sqrt(3)) / reading.Generated / count
	}
	var means, scatters []float64
	for _, run := range distinct(r.readings, func(reading Reading) string { return reading.Run }) {
		mean, variance := stat.MeanVariance(runs[run], nil) // Eq. A2 and A3
		if means = append(means, mean); len(runs[run]) > 1 {
			scatters = append(scatters, max(variance, 0)/float64(len(runs[run])))
		}
	}
	if r.Runs = len(means); r.Runs > 1 {
		r.UTypeA = math.Sqrt(max(stat.Variance(means, nil), 0))
	}
	if scatters != nil {
		r.UScatter = new(math.Sqrt(stat.Mean(scatters, nil)))
	}
	if display > r.UTypeA {
		r.UResolution = display
	}
}

// distinct lists the keys of items, in order of first appearance.
func distinct[Item any, Key comparable](items []Item, key func(Item) Key) []Key {
	var keys []Key
	seen := map[Key]bool{}
	for _, item := range items {
		if k := key(item); !seen[k] {
			keys, seen[k] = append(keys, k), true
		}
	}
	return keys
}

// where keeps the items that pass.
func where[Item any](items []Item, pass func(Item) bool) []Item {
	return slices.DeleteFunc(slices.Clone(items), func(item Item) bool { return !pass(item) })
}

// byCycle puts cycle 2 before cycle 10, and ISO dates in order.
func byCycle(a, b Visit) int {
	return cmp.Or(cmp.Compare(len(a.Cycle), len(b.Cycle)), strings.Compare(a.Cycle, b.Cycle))
}
