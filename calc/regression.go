package calc

import (
	"math"

	"gonum.org/v1/gonum/stat"
)

// largestT stands for an infinite t, which JSON cannot hold.
const largestT = 999

// straightLine is an unweighted least-squares line.
type straightLine struct {
	slope float64
	// uSlope is the slope's standard error from the residuals; 0 for two points.
	uSlope float64
}

func fitLine(x, y []float64) straightLine {
	spread := stat.Variance(x, nil) * float64(len(x)-1)
	if !(spread > 0) {
		return straightLine{}
	}
	intercept, slope := stat.LinearRegression(x, y, nil, false)
	fit := straightLine{slope: slope}
	if len(x) > 2 {
		squares := 0.0
		for i := range x {
			residual := y[i] - intercept - slope*x[i]
			squares += residual * residual
		}
		fit.uSlope = math.Sqrt(squares / float64(len(x)-2) / spread)
	}
	return fit
}

func (l straightLine) t() float64 {
	if math.Abs(l.slope) < guard {
		return 0
	}
	return min(math.Abs(l.slope)/l.uSlope, largestT)
}
