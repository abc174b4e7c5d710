package calc

// Photon is the effective photon energy of a monochromator (X2.5).
type Photon struct {
	// Shift is Δhν, the energy above that of plain Al Kα (Eq. X2.4).
	Shift  float64 `json:"shift"`
	Energy float64 `json:"energy"` // Eq. X2.5
	U95    float64 `json:"u95"`    // X2.5.6
}

// Photon takes the mean position of Cu L3VV, measured with this assessment.
func (a Assessment) Photon(auger float64) Photon {
	shift := (1+a.A)*auger + a.B - Al.Expected(CuLVV) // Eq. X2.3 and X2.4
	return Photon{Shift: shift, Energy: Al.PhotonEnergy() + shift, U95: a.FreshU95(a.M, NewPeak{})}
}

// NeedsService reports a shift outside 0.0 to 0.2 eV (Note X2.7).
func (p Photon) NeedsService() bool { return below(p.Shift, 0) || !atMost(p.Shift, 0.2) }

// AugerKinetic is the kinetic energy of an Auger peak from its corrected place
// on the binding-energy scale (Eq. X2.7).
func AugerKinetic(photonEnergy, auger float64) float64 { return photonEnergy - auger }

// ModifiedAugerParameter takes corrected binding energies (Eq. X2.6).
func ModifiedAugerParameter(photonEnergy, photoelectron, auger float64) float64 {
	return photoelectron - auger + photonEnergy
}
