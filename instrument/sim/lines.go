package sim

import "example.com/xpscal/calc"

// line is one feature of a foil's spectrum. Positions and relative areas
// follow published tables; widths and Auger intensities are set to resemble
// measured foils. None but the reference lines is a reference value.
type line struct {
	// energy is a binding energy or, for an Auger line, a kinetic one.
	energy float64
	// area is relative to the other lines of the foil.
	area float64
	// width is the natural FWHM, before the source and the analyser add theirs.
	width   float64
	isAuger bool
	// reference names the line of Table 3 that this is.
	reference calc.Line
}

// foil is all that the model knows of a metal.
type foil struct {
	lines []line
	// brightness is the main line's rate over that of Au 4f7/2.
	brightness float64
	// asymmetry is how much wider a line is on its high binding-energy side.
	asymmetry float64
	// loss is the background that each unit of area leaves behind it, per eV.
	loss float64
}

var foils = map[calc.Metal]foil{
	calc.Gold: {brightness: 1, asymmetry: 0.03, loss: 0.016, lines: []line{
		{energy: 83.96, area: 9.58, width: 0.48, reference: calc.Au4f7},
		{energy: 87.63, area: 7.40, width: 0.48},
		{energy: 3.2, area: 0.9, width: 2}, {energy: 6.1, area: 0.8, width: 1.8}, // 5d
		{energy: 57.2, area: 1.10, width: 5},                                              // 5p3/2
		{energy: 335.1, area: 11.74, width: 4.1}, {energy: 353.2, area: 8.06, width: 4.3}, // 4d
		{energy: 546.4, area: 5.89, width: 5.5}, {energy: 643, area: 2.14, width: 7}, // 4p
		{energy: 762.1, area: 1.92, width: 9}, // 4s
	}},
	calc.Silver: {brightness: 1.25, asymmetry: 0.02, loss: 0.014, lines: []line{
		{energy: 368.21, area: 10.66, width: 0.36, reference: calc.Ag3d5},
		{energy: 374.21, area: 7.38, width: 0.38},
		{energy: 372.0, area: 0.25, width: 1.4}, {energy: 378.0, area: 0.17, width: 1.4}, // plasmons
		{energy: 5.2, area: 1.5, width: 2.6},                                         // 4d
		{energy: 58.5, area: 1.36, width: 9}, {energy: 97.2, area: 0.64, width: 4.5}, // 4p, 4s
		{energy: 573.0, area: 7.0, width: 2.6}, {energy: 603.8, area: 3.4, width: 2.7}, // 3p
		{energy: 718.9, area: 2.0, width: 7},                                                                       // 3s
		{energy: 357.9, area: 3.0, width: 2, isAuger: true}, {energy: 351.9, area: 4.6, width: 3.4, isAuger: true}, // M4,5NN
	}},
	calc.Copper: {brightness: 0.95, asymmetry: 0.03, loss: 0.018, lines: []line{
		{energy: 932.62, area: 16.73, width: 0.74, reference: calc.Cu2p3},
		{energy: 952.42, area: 8.66, width: 1.2},
		{energy: 3.0, area: 0.6, width: 2},                                           // 3d
		{energy: 75.1, area: 1.63, width: 2}, {energy: 77.4, area: 0.85, width: 2.2}, // 3p
		{energy: 122.5, area: 0.96, width: 2.1}, {energy: 1096.7, area: 3.5, width: 7}, // 3s, 2s
		{energy: 918.68, area: 8.0, width: 1.15, isAuger: true, reference: calc.CuLVV},
		{energy: 921.35, area: 2.2, width: 1.1, isAuger: true}, // the rest of L3VV
		{energy: 916.3, area: 3.4, width: 2.6, isAuger: true}, {energy: 914.1, area: 1.6, width: 2.4, isAuger: true},
		{energy: 938.5, area: 2.0, width: 1.6, isAuger: true}, {energy: 934.5, area: 1.2, width: 4, isAuger: true}, // L2VV
		{energy: 839.3, area: 4.2, width: 4.5, isAuger: true}, {energy: 847, area: 2.4, width: 4, isAuger: true}, // L3M2,3V
		{energy: 768, area: 3.4, width: 6, isAuger: true}, {energy: 775, area: 1.8, width: 5, isAuger: true}, // L3M2,3M2,3
		{energy: 718, area: 0.4, width: 8, isAuger: true}, {energy: 731, area: 0.3, width: 8, isAuger: true}, // L3M1M2,3
	}},
}

// satellite is a weaker X-ray line, which repeats each photoelectron line at a
// lower binding energy.
type satellite struct{ shift, share float64 }

// anode is what a source adds to a spectrum.
type anode struct {
	width      float64 // FWHM of the X-ray line
	satellites []satellite
	// continuum is the background from bremsstrahlung, in shares of the main line.
	continuum float64
}

var anodes = map[calc.Source]anode{
	calc.MonoAl: {width: 0.26, continuum: 0.002},
	calc.Al:     {width: 0.92, continuum: 0.03, satellites: []satellite{{9.8, 0.064}, {11.8, 0.032}}},
	calc.Mg:     {width: 0.82, continuum: 0.03, satellites: []satellite{{8.4, 0.080}, {10.2, 0.041}}},
}
