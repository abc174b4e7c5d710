package calc

import "math"

// PhotonPoint is an effective photon energy at a time in months, counted from any origin.
type PhotonPoint struct {
	Months float64
	Photon
}

// PhotonBetween estimates the uncertainty of a monochromator's photon energy
// between calibrations (X2.5.7): that of the latest point, plus the furthest
// that the energy has moved from any point within one interval. A point is
// always compared with the next, however late that came. The points are in
// order of time; it reports false with fewer than two.
func PhotonBetween(points []PhotonPoint, intervalMonths float64) (float64, bool) {
	if len(points) < 2 {
		return 0, false
	}
	furthest := 0.0
	for i, start := range points {
		for j, point := range points[i+1:] {
			if j > 0 && !atMost(point.Months-start.Months, intervalMonths) {
				break
			}
			furthest = max(furthest, math.Abs(point.Energy-start.Energy))
		}
	}
	return points[len(points)-1].U95 + furthest, true
}
