package calc

// DaysPerMonth turns days into the months of drift rates and intervals.
const DaysPerMonth = 365.25 / 12

// Intervals between calibrations, in months.
const (
	// LongestInterval may never be passed (8.13.2).
	LongestInterval = 4.0
	// ProvisionalInterval serves until one is known. It is the short end of
	// what Note 31 reports as usual.
	ProvisionalInterval = 1.0
)

// Budget is a column of Table 2: how δ is shared between the calibration and drift.
type Budget struct {
	Precision
	Delta float64 `json:"delta"`
	M     int     `json:"m"`
	Ucl95 float64 `json:"ucl95"`
	U95   float64 `json:"u95"`
	// Room is δ − U95, the drift that may be allowed.
	Room float64 `json:"drift_room"`
	// Intervals is nil when no drift rate is known.
	Intervals *Intervals `json:"intervals"`
}

// Intervals are the limits, in months, that follow from a drift rate. 0 is "none".
type Intervals struct {
	Rate float64 `json:"drift_rate"` // eV per month
	// ToTolerance is Table 2's (δ − U95)/r, and ToWarning the (0.7 δ − U95)/r
	// of 8.13.2. Both stop at 1200 months.
	ToTolerance float64 `json:"to_tolerance"`
	ToWarning   float64 `json:"to_warning"`
	// Proposed is the shorter limit, and Longest is 70 % of ToTolerance.
	// Neither passes four months.
	Proposed float64 `json:"proposed"`
	Longest  float64 `json:"longest"`
}

// Budget fills in Table 2. The rate, in eV per month, is nil when not known.
func (p Precision) Budget(delta float64, m int, rate *float64) Budget {
	budget := Budget{Precision: p, Delta: delta, M: m, Ucl95: p.Ucl95(m), U95: p.U95(m), Room: delta - p.U95(m)}
	if rate == nil {
		return budget
	}
	size := max(*rate, -*rate)
	months := func(room float64) float64 {
		if atMost(room, 0) {
			return 0
		}
		return min(room/size, 1200)
	}
	limits := Intervals{Rate: size, ToTolerance: months(budget.Room), ToWarning: months(WarningLimit(delta) - budget.U95)}
	limits.Longest = min(warningShare*limits.ToTolerance, LongestInterval)
	limits.Proposed = min(limits.ToWarning, limits.Longest)
	budget.Intervals = &limits
	return budget
}

// HasRoom reports whether U95 < 0.7 δ. Without that the scale is at the warning
// limit on the day that it is calibrated.
func (b Budget) HasRoom() bool { return Judge(b.U95, b.Delta) == InCalibration }
