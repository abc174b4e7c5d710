package labtable

import (
	"strings"
	"sync"
)

// role is what a column holds, when that is not an energy of a line.
type role string

const (
	roleLine      role = "line"
	roleRound     role = "round"
	roleDate      role = "date"
	roleOtherDate role = "another date"
	roleTime      role = "time"
	rolePass      role = "pass energy"
	roleRetard    role = "retard ratio"
	roleSource    role = "source"
	roleAdjusted  role = "adjusted"
	roleSetup     role = "setup"
	roleSimulated role = "simulated"
	roleOperator  role = "operator"
	roleNote      role = "remarks"
)

// kind is why a number is no position as measured. It completes "left out: ".
type kind string

const (
	kindReference kind = "reference energies"
	kindStatistic kind = "a mean or another statistic"
	kindCorrected kind = "corrected, not as measured"
	kindOffset    kind = "offsets, not positions"
	kindKinetic   kind = "kinetic energies"
	kindQuantity  kind = "not a position"
	kindRejected  kind = "marked as not valid"
)

// stage says whether a position is from before or after an adjustment.
type stage string

const (
	asFound stage = "as found"
	asLeft  stage = "as left"
)

// sense is what one word says. The zero sense is that of a filler.
type sense struct {
	role   role
	kind   kind
	stage  stage
	repeat string
	// measured words say that a value was measured, energy words that it is a
	// position, and event words name what "before" and "after" refer to.
	measured, energy, event bool
}

// vocabulary is in lower case and without accents. Phrases are in label.go.
//
//nolint:misspell // German, French and Spanish
var vocabulary = sync.OnceValue(func() map[string]sense {
	words := map[string]sense{}
	add := func(meaning sense, list string) {
		for word := range strings.FieldsSeq(list) {
			words[word] = meaning
		}
	}
	add(sense{}, "ev in of the as at on for and de du der value values wert werte valeur data result results xps "+
		"st nd rd th table dd mm yy yyyy hh ss tt jjjj aaaa local utc mode um μm")
	add(sense{energy: true}, "be eb energy energies energie energia position positions pos centre center centroid "+
		"bindungsenergie lage peaklage peakposition")
	add(sense{measured: true}, "measured meas observed obs raw uncorrected experimental exp reading gemessen "+
		"messwert ist istwert mesure mesuree medido")
	add(sense{repeat: "1"}, "first")
	add(sense{repeat: "2"}, "second")
	add(sense{stage: asFound}, "before pre found initial vor vorher avant antes")
	add(sense{stage: asLeft}, "after post left final nach nachher apres despues")
	add(sense{event: true}, "calibration calib cal recalibration recal wf change service tuning adj adjusting "+
		"kalibrierung justage justierung abgleich reglage etalonnage ajuste check")

	add(sense{role: roleLine}, "line lines peak transition region name id element orbital linie raie pic")
	add(sense{role: roleRound}, "round run repeat rep r no nr number index measurement scan cycle pair trial "+
		"replicate messung runde")
	add(sense{role: roleDate}, "date day timestamp datetime datum when fecha tag jour year month")
	add(sense{role: roleOtherDate}, "next due expiry expires until entered printed exported created revised reviewed "+
		"approved signed last previous since installed updated modified issued saved generated template version")
	add(sense{role: roleTime}, "time clock zeit uhrzeit heure hora")
	add(sense{role: rolePass}, "pe ep epass pass cae fat")
	add(sense{role: roleRetard}, "retard rr crr frr")
	add(sense{role: roleSource}, "source anode xray excitation radiation hv hν mono monochromator quelle")
	add(sense{role: roleAdjusted, kind: kindCorrected}, "adjusted corrected recalibrated justiert korrigiert")
	add(sense{role: roleAdjusted, event: true}, "adjustment adjust")
	add(sense{role: roleSetup}, "setup instrument spectrometer tool system machine gerat lens aperture slit")
	add(sense{role: roleSimulated}, "simulated")
	add(sense{role: roleOperator}, "operator user by who analyst initials bediener")
	add(sense{role: roleNote}, "note notes comment comments remark remarks bemerkung kommentar")

	add(sense{kind: kindReference}, "ref reference references referenz referenzwert referencia expected nominal lit "+
		"literature literatur target soll sollwert iso astm nist npl standard true theory theoretical certified "+
		"accepted tabulated spec")
	add(sense{kind: kindStatistic}, "mean means average averages avg median mittel mittelwert moyenne media promedio "+
		"sd std stdev stddev sigma σ σr min minimum max maximum range total sum spread")
	add(sense{kind: kindCorrected}, "corr calibrated calculated calc predicted shifted corrige corrigee")
	add(sense{kind: kindOffset, event: true}, "correction korrektur")
	add(sense{kind: kindOffset}, "offset offsets shift diff difference differenz delta δ δbe δe error err "+
		"deviation dev drift abweichung residual ecart")
	add(sense{kind: kindKinetic}, "ke ek ekin kinetic")
	add(sense{kind: kindQuantity}, "fwhm width counts cps area height intensity separation uncertainty tolerance "+
		"limit limits lower upper ucl lcl temperature temp pressure step dwell power slope intercept halbwertsbreite")
	add(sense{kind: kindRejected}, "rejected reject invalid void ignore ignored discard discarded excluded exclude "+
		"outlier bad wrong example")
	return words
})
