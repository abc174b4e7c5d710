package quant

import (
	"math"
	"slices"

	"example.com/xpscal/calc/internal/background"
)

// scaleTolerance is how far one peak's corrected area may differ between two
// scans. It leaves room for the wider peaks and coarser step of a survey.
const scaleTolerance = 0.15

// warnOfScales tests whether the scans in use are on one scale, wherever one of
// them also covers a region that was measured on another. A maker's transmission
// need not hold from one pass energy to the next.
func (j *job) warnOfScales(measured []Measurement) {
	for _, scan := range slices.Compact(slices.Sorted(slices.Values(j.used))) {
		var name string
		var worst float64
		var own int
		for i, region := range j.regions {
			ratio, differs := j.ratioOn(scan, region, measured[i])
			if differs && math.Abs(math.Log(ratio)) > math.Abs(worst) {
				name = region.Name
				worst = math.Log(ratio)
				own = region.scan
			}
		}
		if worst != 0 {
			j.study.Warn("Spectra %d and %d are not on one scale: the corrected area of %s is %.3g times as large on "+
				"spectrum %[1]d. The per cents may be out by as much, which their uncertainty leaves out. "+
				"Use spectra that were taken with the same settings.", scan+1, own+1, name, math.Exp(worst))
		}
	}
}

// ratioOn measures a region on another scan too. It gives that corrected area over
// the region's own, and whether they differ by more than noise and the tolerance.
func (j *job) ratioOn(scan int, region placed, own Measurement) (ratio float64, differs bool) {
	trace := j.scans[scan].Trace
	step := background.Step(trace.BE)
	isCovered := region.Low >= trace.BE[0]-step && region.High <= trace.BE[len(trace.BE)-1]+step
	if scan == region.scan || !isCovered {
		return 0, false
	}
	region.scan = scan
	if err := j.placeEndsOf(&region); err != nil {
		return 0, false
	}
	other := j.measure(region)
	ratio = j.corrected(other) / j.corrected(own)
	if !(own.Area > 0 && ratio > 0) || math.IsInf(ratio, 0) {
		return 0, false
	}
	return ratio, math.Abs(math.Log(ratio)) > max(scaleTolerance, math.Hypot(noiseShare(own), noiseShare(other)))
}

// corrected is an area on the common scale, or 0 when its scan lacks what that needs.
func (j *job) corrected(m Measurement) float64 {
	part := j.part(m.Name, nil, 0, m.Scan-1, centre(m))
	divisor, err := j.Intensity.Divisor(part.Conditions)
	if err != nil {
		return 0
	}
	if part.Dwell > 0 {
		divisor *= part.Dwell
	}
	return m.Area / divisor
}

// noiseShare is the share of an area that noise could account for, or 0 when that is not known.
func noiseShare(m Measurement) float64 {
	if m.Detection == nil {
		return 0
	}
	return m.Detection.Limit / m.Detection.Area
}
