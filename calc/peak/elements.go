package peak

import (
	"math"

	"example.com/xpscal/calc"
)

// feature is a stretch of a survey in which a foil has peaks of its own.
type feature struct {
	// low and high are binding energies or, for Auger lines, kinetic ones.
	low, high float64
	isAuger   bool
	// most is the greatest height that it can have, as a share of the foil's
	// strongest peak. A taller peak there is something else.
	most float64
}

// The heights allow for a coarse resolution, which favours the broad lines.
const (
	strong = math.MaxFloat64
	weak   = 0.2
	faint  = 0.08
	slight = 0.045
)

func photo(low, high, most float64) feature { return feature{low: low, high: high, most: most} }

func auger(low, high, most float64) feature {
	return feature{low: low, high: high, isAuger: true, most: most}
}

var ownFeatures = map[calc.Metal][]feature{
	calc.Gold: {
		photo(-5, 10, strong),   // valence band
		photo(54, 61, weak),     // 5p3/2
		photo(71, 77, faint),    // 5p1/2
		photo(81, 91, strong),   // 4f
		photo(105, 115, slight), // 5s, and losses from 4f
		photo(331, 339, strong), // 4d5/2
		photo(349, 357, strong), // 4d3/2
		photo(542, 551, strong), // 4p3/2
		photo(638, 648, weak),   // 4p1/2
		photo(757, 767, weak),   // 4s
		auger(230, 260, slight), // NNV
	},
	calc.Silver: {
		photo(-5, 10, strong),   // valence band
		photo(54, 66, weak),     // 4p
		photo(94, 100, faint),   // 4s
		photo(365, 377, strong), // 3d
		photo(377, 384, faint),  // plasmons
		photo(569, 577, strong), // 3p3/2
		photo(600, 608, strong), // 3p1/2
		photo(714, 724, weak),   // 3s
		auger(340, 363, strong), // M4,5NN
		auger(255, 312, slight), // M4,5N2,3N
	},
	calc.Copper: {
		photo(-5, 8, strong),    // valence band
		photo(72, 81, strong),   // 3p
		photo(119, 126, weak),   // 3s
		photo(929, 936, strong), // 2p3/2
		photo(949, 956, strong), // 2p1/2
		photo(1092, 1102, weak), // 2s
		auger(908, 925, strong), // L3VV
		auger(930, 943, weak),   // L2VV
		auger(828, 852, strong), // L3M2,3V
		auger(855, 869, faint),  // L2M2,3V
		auger(758, 780, weak),   // L3M2,3M2,3
		auger(783, 799, slight), // L2M2,3M2,3
		auger(712, 736, faint),  // L3M1M2,3
	},
}

// judgedApart are the lines of carbon and oxygen, which have limits of their own.
var judgedApart = []feature{
	photo(carbon1s.Low, carbon1s.High, strong),
	photo(oxygen1s.Low, oxygen1s.High, strong),
	auger(240, 275, slight), // C KLL
	auger(485, 515, faint),  // O KLL
}

// echo is a weaker X-ray line, which repeats every photoelectron line elsewhere.
type echo struct{ shift, most float64 }

// echoes are Kα3 and Kα4, and the ghost of the other half of a twin anode.
var echoes = map[calc.Source][]echo{
	calc.Al: {{shift: -9.8, most: 0.16}, {shift: -11.8, most: 0.16}, {shift: 233, most: 0.05}},
	calc.Mg: {{shift: -8.4, most: 0.18}, {shift: -10.2, most: 0.18}, {shift: -233, most: 0.05}},
}

// holds reports whether the feature explains a peak at a true binding energy.
func (f feature) holds(source calc.Source, energy, share float64) bool {
	if f.isAuger {
		return f.spans(source.PhotonEnergy()-energy) && share <= f.most
	}
	for _, e := range echoes[source] {
		if f.most == strong && f.spans(energy-e.shift) && share <= e.most {
			return true
		}
	}
	return f.spans(energy) && share <= f.most
}

func (f feature) spans(energy float64) bool { return f.low <= energy && energy <= f.high }

// suspect is a line of an element that turns up on foils: from handling, tape,
// air, the sputter gun, the holder or another foil.
type suspect struct {
	element, line string
	// energy is a usual binding energy or, for an Auger line, a kinetic one.
	energy  float64
	isAuger bool
}

func suspects() []suspect {
	core := func(element, line string, energy float64) suspect {
		return suspect{element: element, line: line, energy: energy}
	}
	kinetic := func(element, line string, energy float64) suspect {
		return suspect{element: element, line: line, energy: energy, isAuger: true}
	}
	return []suspect{
		core("sodium", "Na 1s", 1071.5), core("sodium", "Na 2s", 63.5), kinetic("sodium", "Na KLL", 990),
		core("fluorine", "F 1s", 685.5), core("fluorine", "F 1s", 689), kinetic("fluorine", "F KLL", 655),
		core("nitrogen", "N 1s", 399.5), core("nitrogen", "N 1s", 405),
		core("chlorine", "Cl 2p", 199), core("chlorine", "Cl 2s", 270),
		core("sulfur", "S 2p", 162.5), core("sulfur", "S 2p", 168.5), core("sulfur", "S 2s", 226),
		core("silicon", "Si 2p", 101.5), core("silicon", "Si 2s", 153),
		core("argon", "Ar 2p", 242.5), core("argon", "Ar 2s", 320),
		core("potassium", "K 2p", 294), core("calcium", "Ca 2p", 348.5), core("phosphorus", "P 2p", 133),
		core("aluminium", "Al 2p", 74), core("aluminium", "Al 2s", 119),
		core("iodine", "I 3d5/2", 619), core("iodine", "I 3d3/2", 630.5),
		core("iron", "Fe 2p3/2", 707), core("iron", "Fe 2p3/2", 711), core("iron", "Fe 2p1/2", 722),
		core("chromium", "Cr 2p3/2", 576.5), core("chromium", "Cr 2p1/2", 586),
		core("nickel", "Ni 2p3/2", 854), core("nickel", "Ni 2p1/2", 871.5),
		core("zinc", "Zn 2p3/2", 1022), core("zinc", "Zn 2p1/2", 1045),
		core("titanium", "Ti 2p3/2", 458), core("titanium", "Ti 2p1/2", 464),
		core("molybdenum", "Mo 3d", 229), core("molybdenum", "Mo 3d", 233.5),
		core("tantalum", "Ta 4f", 24), core("tungsten", "W 4f", 34),
		core("indium", "In 3d5/2", 444), core("indium", "In 3d3/2", 451.5),
		core("tin", "Sn 3d5/2", 486), core("tin", "Sn 3d3/2", 494),
		core("lead", "Pb 4f7/2", 138), core("lead", "Pb 4f5/2", 143),
		core("gold", "Au 4f7/2", 84), core("gold", "Au 4f5/2", 87.6),
		core("gold", "Au 4d5/2", 335), core("gold", "Au 4d3/2", 353),
		core("silver", "Ag 3d5/2", 368.2), core("silver", "Ag 3d3/2", 374.2),
		core("silver", "Ag 3p3/2", 573), core("silver", "Ag 3p1/2", 604),
		core("copper", "Cu 2p3/2", 932.6), core("copper", "Cu 2p1/2", 952.4), kinetic("copper", "Cu L3VV", 918.7),
		core("copper oxide", "Cu 2p satellite", 942), core("copper oxide", "Cu 2p satellite", 962),
		kinetic("oxygen", "O KLL", 510),
	}
}

// likeliest is the suspect nearest to a true binding energy, or the zero value when none is near.
func likeliest(source calc.Source, metal calc.Metal, energy float64) suspect {
	var best suspect
	nearest := 3.0 // eV, which allows for the chemical state
	for _, candidate := range suspects() {
		place := candidate.energy
		if candidate.isAuger {
			place = source.PhotonEnergy() - place
		}
		if distance := math.Abs(energy - place); distance < nearest && candidate.element != metal.Name() {
			best = candidate
			nearest = distance
		}
	}
	return best
}
