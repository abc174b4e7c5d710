package peak

import (
	"fmt"
	"math"

	"example.com/xpscal/calc"
)

// The codes of suspicions.
const (
	// Burst is a few channels that stand off the peak: a spike, a burst or a drop-out.
	Burst = "burst"
	// Misshapen is a top that is split or flat, or has a shoulder.
	Misshapen = "misshapen_peak"
	// Lopsided is a tail that clean metal does not have.
	Lopsided = "lopsided_peak"
	// Oxide is the width or the satellites of an oxide.
	Oxide = "oxide"
	// PoorResolution is a width that needs a resolution worse than 1.5 eV, which is out of scope (1.6).
	PoorResolution = "poor_resolution"
)

// Suspicions lists the signs that a located peak is not that of clean, earthed
// metal measured steadily. The position is what Locate gave for the same trace
// and request. Each sign must be too large for noise to explain, so a scan
// with few counts raises few. Lookalike says what no peak can show.
func Suspicions(trace calc.Trace, request Request, position Position) []Deviation {
	s, found, err := find(trace, request)
	if err != nil || position.Height <= 0 {
		return nil
	}
	var list []Deviation
	if satellites := s.satelliteSuspicion(request, position); satellites != nil {
		list = append(list, *satellites)
	}
	const narrowest = 0.6 // eV; a burst on the top makes a peak seem narrower still
	fwhm := max(min(found.width(), found.Crown/CrownPerFWHM), narrowest)
	reach := max(shapeReach(request.Line)*fwhm, 5*s.stepAt(position.BE))
	m, ok := newMatch(s, request.Line, position, fwhm, reach)
	if !ok {
		return list
	}
	if suspicion := m.suspicion(request, position); suspicion != nil && (list == nil || suspicion.Code != Oxide) {
		list = append(list, *suspicion)
	}
	return list
}

// Lookalike says what could pass for a line without any suspicion, and what
// would show it. It is empty for a line that has no such double.
func Lookalike(line calc.Line) string {
	switch line {
	case calc.Cu2p3:
		return "The Cu 2p3/2 peak of Cu2O looks like that of the metal. " +
			"To rule it out, look for O 1s in a survey, or scan Cu L3VV, which Cu2O moves up by about 2 eV."
	case calc.Ag3d5:
		return "The Ag 3d5/2 peak of fully oxidised silver looks like that of the metal, about 0.3 eV lower. " +
			"To rule it out, look for O 1s in a survey."
	}
	return ""
}

// naturalWidths are the Lorentzian FWHM of the lines that stand alone, in eV.
var naturalWidths = map[calc.Line]float64{calc.Au4f7: 0.33, calc.Ag3d5: 0.3, calc.Cu2p3: 0.6}

// shapeReach is how far from the top, in FWHM, a line has the shape of a single
// peak. An Auger line, or that of another element, may have close neighbours.
func shapeReach(line calc.Line) float64 {
	if _, standsAlone := naturalWidths[line]; standsAlone {
		return 1.2
	}
	return 0.45
}

// sure is how many standard deviations a parameter must lie beyond its limit.
const sure = 3

// suspicion gives the first sign only, since each one distorts the measure of the next.
func (m *match) suspicion(request Request, position Position) *Deviation {
	// Measured foils depart from the shape by about 1 % of their height.
	const tolerance, leastScore = 0.02, 5.5
	worst := m.worstFlaw(tolerance)
	isFlawed := worst.score > leastScore
	wide := m.widthSuspicion(request)
	if wide != nil && (!isFlawed || wide.Code == Oxide) {
		return wide
	}
	if isFlawed && worst.isAbrupt {
		return burstSuspicion(position.BE + worst.centre)
	}
	if isFlawed {
		return &Deviation{
			Code: Misshapen,
			Text: fmt.Sprintf("The peak does not have the shape of one line near %.2f eV: "+
				"it is split or flat, or it has a shoulder.", position.BE+worst.centre),
			Cure: "Check that the foil is clean and earthed, and that the detector is not saturated. Then scan again.",
		}
	}
	return m.leanSuspicion(request.Line)
}

func burstSuspicion(energy float64) *Deviation {
	return &Deviation{
		Code: Burst,
		Text: fmt.Sprintf("The counts near %.2f eV jump away from the rest of the peak, far more than noise explains.",
			energy),
		Cure: "Check that the X-ray source and the detector are steady. Then scan again.",
	}
}

// widestInScope is the FWHM of a line at an analyser resolution of 1.5 eV, by
// Olivero and Longbothum's approximation to the width of a Voigt profile.
func widestInScope(source calc.Source, natural float64) float64 {
	const worstResolution = 1.5
	xRays := map[calc.Source]float64{calc.MonoAl: 0.26, calc.Al: 0.92, calc.Mg: 0.82}[source]
	return 0.5346*natural + math.Sqrt(0.2166*natural*natural+worstResolution*worstResolution+xRays*xRays)
}

func (m *match) widthSuspicion(request Request) *Deviation {
	// Cu 2p3/2 of CuO is about 3 eV wide at any resolution.
	const copperOxide = 2.5
	natural, standsAlone := naturalWidths[request.Line]
	least := m.fwhm * math.Exp(-sure*m.u[atWidth])
	switch {
	case !standsAlone || least <= widestInScope(request.Source, natural):
		return nil
	case request.Line == calc.Cu2p3 && m.fwhm > copperOxide:
		return &Deviation{
			Code: Oxide,
			Text: fmt.Sprintf("The peak is %.1f eV wide, like that of copper oxide (CuO) and unlike the metal's.",
				m.fwhm),
			Cure: "Sputter the foil until it is clean. If the gold peak is wide too, lower the pass energy.",
		}
	}
	return &Deviation{
		Code: PoorResolution,
		Text: fmt.Sprintf("The peak is %.1f eV wide. On clean metal, that means a resolution worse than 1.5 eV, "+
			"which the standard does not cover (1.6).", m.fwhm),
		Cure: "Lower the pass energy or use a smaller aperture. Check that the foil is clean and earthed.",
	}
}

func (m *match) leanSuspicion(line calc.Line) *Deviation {
	// Measured clean foils lean by −0.14 to 0.19, as the analyser adds to the metal's own tail.
	const leastLean, mostLean = -0.16, 0.21
	if _, standsAlone := naturalWidths[line]; !standsAlone {
		return nil
	}
	var side string
	switch lean, doubt := m.lean, sure*m.u[atLean]; {
	case lean-doubt > mostLean:
		side = "high"
	case lean+doubt < leastLean:
		side = "low"
	default:
		return nil
	}
	return &Deviation{
		Code: Lopsided,
		Text: fmt.Sprintf("The peak has a tail towards %s binding energy, as it does when a foil charges or is oxidised.",
			side),
		Cure: "Check that the foil is earthed and the charge neutraliser is off. Sputter the foil, and scan again.",
	}
}

// satelliteSuspicion looks for the shake-up satellites of copper(II), which
// rise out of the valley behind Cu 2p3/2.
func (s scan) satelliteSuspicion(request Request, position Position) *Deviation {
	const valleyAt, satellitesAt, half = 5.0, 9.0, 1.5 // eV from the peak
	if request.Line != calc.Cu2p3 || !s.covers(position.BE, position.BE+satellitesAt+half) {
		return nil
	}
	valley, channels := s.level(position.BE+valleyAt-half, position.BE+valleyAt+half)
	satellites, _ := s.level(position.BE+satellitesAt-half, position.BE+satellitesAt+half)
	limit := 0.04
	if request.Source != calc.MonoAl { // the X-ray satellites of Cu 2p1/2 fall here
		limit = 0.08
	}
	noise := 2 * s.sigma(satellites) / math.Sqrt(channels)
	if channels == 0 || satellites-valley-sure*noise <= limit*position.Height {
		return nil
	}
	return &Deviation{
		Code: Oxide,
		Text: fmt.Sprintf("There are satellites near %.0f eV, which copper oxide (CuO) has and the metal has not.",
			position.BE+satellitesAt),
		Cure: "Sputter the foil until it is clean, and scan again.",
	}
}
