package simulate

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"example.com/xpscal/calc"
)

// RateAreaUnit is the unit of an integral of a count rate over energy.
const RateAreaUnit = "counts·eV/s"

// SignalUnit is the unit of the trace's values.
func SignalUnit(trace calc.Trace) string {
	if trace.IsCounts {
		return "counts"
	}
	return "signal"
}

// AreaUnit is the unit of an integral of the trace over energy.
func AreaUnit(trace calc.Trace) string { return SignalUnit(trace) + "·eV" }

// Checked is the trace with binding energy rising, once its values are known to
// be of a size whose sums of squares cannot overflow.
func Checked(trace calc.Trace) (calc.Trace, error) {
	trace, err := trace.Ascending()
	if err == nil &&
		slices.ContainsFunc(slices.Concat(trace.BE, trace.Signal), func(x float64) bool { return math.Abs(x) > 1e30 }) {
		err = errors.New("the spectrum holds a value above 1e30, which is no measurement")
	}
	return trace, err
}

// CheckPart checks a peak's name against those before it, and its sensitivity factor.
func CheckPart(name string, earlier []string, rsf float64) error {
	switch {
	case strings.TrimSpace(name) == "":
		return errors.New("it needs a name")
	case slices.Contains(earlier, name):
		return errors.New("the name is used twice")
	case rsf != 0 && !(rsf >= 1e-9 && rsf <= 1e9):
		return fmt.Errorf("a sensitivity factor of %g is not possible: it must be a number above 0", rsf)
	}
	return nil
}
