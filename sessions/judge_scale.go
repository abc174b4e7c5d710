package sessions

import (
	"math"

	"example.com/xpscal/instrument"
	"example.com/xpscal/instrument/connect"
)

// Scale is how a spectrum's kinetic energies were turned into binding energies.
// A zero field is not known.
type Scale struct {
	PhotonEnergy float64 `json:"photon_energy,omitempty"`
	// WorkFunction is known only where xpscal itself applied it.
	WorkFunction float64 `json:"work_function,omitempty"`
}

func (s State) scaleOf(scan Scan) Scale {
	if scan.Spectrum == nil {
		return Scale{}
	}
	scale := Scale{PhotonEnergy: scan.Spectrum.PhotonEnergy}
	if s.HoldsWorkFunction() && !scan.isFromFile(s.Link.Feed) {
		scale.WorkFunction = scan.Spectrum.WorkFunction
	}
	return scale
}

// HoldsWorkFunction reports whether the work function is part of the connection,
// so that changing it in the instrument's software does not move xpscal's scans.
func (s State) HoldsWorkFunction() bool { return connect.HoldsWorkFunction(s.Link.Instrument) }

// doubtsOfScale compares a spectrum with the foils that were last measured. A
// calibration says nothing about a shift that comes from the arithmetic of one
// and not of the other.
func (c Corrector) doubtsOfScale(spectrum instrument.Spectrum) []Doubt {
	// Less than least is rounding. More than otherAnode is DoubtOtherSettings.
	const least, otherAnode = 0.005, 0.5
	latest := c.Standing.basis.latest
	if latest == nil {
		return nil
	}
	var doubts []Doubt
	compare := func(code DoubtCode, what string, file, foils, most float64) {
		shift := math.Abs(file - foils)
		if file == 0 || foils == 0 || shift < least || shift > most {
			return
		}
		doubt := code.raise("the file's %s is %g eV, but the calibration was measured with %g eV, "+
			"so its energies may be out by %.2f eV", what, file, foils, shift).about(latest.Session)
		// As in Note 27, a quarter of δ may go uncorrected.
		if shift < c.Standing.Setup.Delta/4 {
			doubt = doubt.mentioned()
		}
		doubts = append(doubts, doubt)
	}
	foils := latest.evidence().Scale
	compare(DoubtOtherPhotonEnergy, "photon energy", spectrum.PhotonEnergy, foils.PhotonEnergy, otherAnode)
	compare(DoubtOtherWorkFunction, "work function", math.Abs(spectrum.WorkFunction), foils.WorkFunction, math.Inf(1))
	return doubts
}
