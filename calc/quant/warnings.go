package quant

import (
	"math"

	"example.com/xpscal/calc/fit"
)

func (j *job) warn(result Result) {
	for i, m := range result.Regions {
		j.warnOfAbsence(m)
		j.warnOfEnds(j.regions[i], m)
		j.warnOfStep(j.regions[i], m)
	}
	j.warnOfScales(result.Regions)
	j.warnOfOverlaps(result)
	j.warnOfDoublets()
}

func (j *job) warnOfAbsence(m Measurement) {
	switch {
	case m.Area < 0 && (m.Detection == nil || m.Detection.Area < -m.Detection.Limit):
		j.study.Warn("%s has a negative area: its background lies above the signal. Move its limits off any peak.", m.Name)
	case m.Detected != nil && !*m.Detected:
		j.study.Warn("%s is not detected: its area is no evidence of a peak, though it counts in any total.", m.Name)
	}
}

// warnOfEnds looks for ends that lift or lower the background by far more than
// noise, which is all that the uncertainty covers.
func (j *job) warnOfEnds(region placed, m Measurement) {
	const onFlank = "The limit of %s at %g eV lies on the side of a peak, so its area may be wrong by much more " +
		"than its uncertainty. Move the limit, or fit the peaks."
	g := region.ground
	narrow := g.atLimits()
	if g.onFlank(g.region.From, narrow.Low, m.Area) {
		j.study.Warn(onFlank, m.Name, m.Low)
	}
	if g.onFlank(g.region.To-1, narrow.High, m.Area) {
		j.study.Warn(onFlank, m.Name, m.High)
	}

	other := region
	other.frame = narrow
	if other.Background == Regression {
		other.Background = Linear
	}
	curve := make([]float64, len(m.Curve))
	other.draw(curve, g.BE, g.Signal)
	area := netArea(m.BE, m.Signal, curve)
	if m.Area != 0 && g.differs(region.frame, narrow, m.Area, area) {
		j.study.Warn("The area of %s depends on the averaging of its ends: with only the channels at its limits, "+
			"it changes by %+.1f %%. Its uncertainty leaves that out. Move the limits to where the spectrum is level.",
			m.Name, 100*(area-m.Area)/math.Abs(m.Area))
	}
}

// warnOfStep looks for a Shirley step that is too high for its peak. A limit on a
// satellite or a shoulder gives one, though the spectrum is level there.
func (j *job) warnOfStep(region placed, m Measurement) {
	// The step of Fe 2p, which is among the highest, is about 0.07 of its area per eV.
	const highestStep = 0.15
	if region.Background != Shirley || m.Area <= 0 || (m.Detected != nil && !*m.Detected) {
		return
	}
	g := region.ground
	step := m.Curve[len(m.Curve)-1] - m.Curve[0]
	scatter := math.Hypot(g.scatter(region.frame.Low), g.scatter(region.frame.High))
	if step-clearDeviations*scatter > highestStep*m.Area {
		j.study.Warn("The background of %s rises too far for a peak of its size, so its area may be wrong by much more "+
			"than its uncertainty. The limit at %g eV may lie on a satellite or another peak.", m.Name, m.High)
	}
}

func (j *job) warnOfOverlaps(result Result) {
	const twice = "%s and %s overlap, so the per cents count some signal twice."
	for i, m := range result.Regions {
		for _, other := range result.Regions[:i] {
			if min(m.High, other.High) > max(m.Low, other.Low) {
				j.study.Warn(twice, other.Name, m.Name)
			}
		}
		for _, c := range result.Components {
			if c.BE != nil && *c.BE > m.Low && *c.BE < m.High {
				j.study.Warn(twice, m.Name, c.Name)
			}
		}
	}
	for i, c := range result.Components {
		for _, other := range result.Components[:i] {
			located := c.BE != nil && other.BE != nil && c.FWHM != nil
			if located && c.Model != other.Model && math.Abs(*c.BE-*other.BE) < *c.FWHM {
				j.study.Warn(twice, other.Name, c.Name)
			}
		}
	}
}

// warnOfDoublets looks for lines of one doublet that each have a factor of their
// own. Each line then stands for all the element's atoms.
func (j *job) warnOfDoublets() {
	for _, model := range j.Models {
		for _, peak := range model.Peaks {
			leader := model.Index(peak.Parameters[fit.Area].Link)
			if leader >= 0 && peak.RSF > 0 && peak.RSF != model.Peaks[leader].RSF {
				j.study.Warn("%s and %s have linked areas but different sensitivity factors. If they are one doublet, "+
					"its element is counted twice: give both lines the factor of the whole doublet.",
					model.Peaks[leader].Name, peak.Name)
			}
		}
	}
}
