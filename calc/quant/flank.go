package quant

import (
	"math"

	"example.com/xpscal/calc/internal/background"
)

const (
	// flankShare is the part of an area that a sloping end may cost without a warning.
	flankShare = 0.02
	// flankDeviations is how far the slope must stand out of the noise.
	flankDeviations = 5
)

// flanks lists the limits of a region that lie on the side of a peak, where the
// background is lifted by far more than noise, which is all that u covers.
func (j *job) flanks(region placed, area float64) []float64 {
	be, signal, frame := j.scans[region.scan].BE, j.scans[region.scan].Signal, region.frame
	if !j.noise.Known() {
		return nil
	}
	gradient := (frame.High.Mean(signal) - frame.Low.Mean(signal)) / (frame.High.Mean(be) - frame.Low.Mean(be))
	var limits []float64
	for i, end := range []background.Span{frame.Low, frame.High} {
		if end.Len() < 3 {
			end = background.Span{From: max(end.From-1, 0), To: min(end.To+1, len(be))}
		}
		half := end.Len() / 2
		lower, upper := background.Span{From: end.From, To: end.From + half}, background.Span{From: end.To - half, To: end.To}
		rise := upper.Mean(signal) - lower.Mean(signal)
		// A clear end is level, as beside a step, or follows the line between the ends.
		excess := min(math.Abs(rise), math.Abs(rise-gradient*(upper.Mean(be)-lower.Mean(be))))
		scatter := j.noise.Factor * math.Sqrt((upper.Mean(signal)+lower.Mean(signal))/float64(half))
		// An end that is too high by excess takes a triangle off the area.
		if excess > flankDeviations*scatter && excess*(region.High-region.Low)/2 > flankShare*math.Abs(area) {
			limits = append(limits, []float64{region.Low, region.High}[i])
		}
	}
	return limits
}
