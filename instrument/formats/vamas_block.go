package formats

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"
	"time"

	"example.com/xpscal/instrument"
	"example.com/xpscal/instrument/internal/content"
)

// block is one VAMAS block while it is read.
type block struct {
	*experiment
	region
	technique   string
	start, step float64
	// takeOff points to the analyser, and tilt along the sample's normal.
	takeOff, tilt direction
	// labels names the axis, then the signal, then any further variables.
	labels []label
}

type label struct{ name, unit string }

// block also names the variables that the region has no place for.
func (e *experiment) block() (region, []label) {
	b := block{experiment: e}
	b.Name = e.text("a block")
	if strings.EqualFold(b.Name, vamasEnd) && nextFilled(new(*e.lines)) == "" {
		e.fail("the experiment ends before the %d blocks that it declares", e.blocks)
	}
	b.place = e.place()
	b.source = &blockLines{header: e.header, first: e.number}
	b.Sample = e.text("the sample name")
	b.Acquired = b.readDate()
	comments := e.comments(&b.source.comments)
	b.readSource()
	b.readAnalyser()
	b.readLabels()
	b.readSignalMode()
	b.readValues()
	if e.err == nil {
		b.judgeAxis()
		b.readComments(comments)
	}
	b.source.last = e.number
	kept := 2
	if b.Transmission != nil {
		kept++
	}
	return b.region, b.labels[min(kept, len(b.labels)):]
}

// optional reads a real that some writers leave empty when it is not known.
func (b *block) optional(what string) float64 {
	if text := b.text(what); text != "" {
		return b.parse(text, what)
	}
	return 10 * largest
}

func (b *block) unused(count int, what string) {
	for i := 0; i < count && b.err == nil; i++ {
		b.optional(what)
	}
}

func (b *block) readDate() time.Time {
	var parts [6]int
	for i := range parts {
		parts[i] = int(max(min(b.optional("a part of the date"), 1e4), -1))
	}
	zone := time.UTC
	if ahead := b.optional("the hours ahead of GMT"); math.Abs(ahead) > 14 {
		zone = time.Local
	} else if ahead != 0 {
		zone = time.FixedZone("", int(math.Round(ahead*60))*60)
	}
	if parts[3] < 0 || parts[3] > 23 {
		return moment(parts[0], parts[1], parts[2], 0, 0, 0, time.Local)
	}
	return moment(parts[0], parts[1], parts[2], parts[3], max(parts[4], 0), max(parts[5], 0), zone)
}

func (b *block) usesIons() bool {
	first, _, _ := strings.Cut(b.technique, " ")
	return slices.Contains([]string{"ISS", "FABMS", "SIMS", "SNMS"}, first)
}

func (b *block) sputters() bool { return b.modeIs("MAPDP", "SDP", "SDPSV") }

func (b *block) readSource() {
	b.technique = strings.ToUpper(b.text("the technique"))
	if _, isNumber := number(b.technique); isNumber {
		b.fail("expected a technique such as XPS, found %s", content.Quote(b.technique))
	}
	isMap := b.modeIs("MAP", "MAPDP")
	if isMap {
		b.unused(2, "a map coordinate")
	}
	b.skip(b.variables, "the value of an experimental variable")
	b.Monochromated = monochromated(b.text("the source label"))
	if b.sputters() || b.usesIons() {
		b.unused(3, "a property of the sputtering ion")
	}
	b.PhotonEnergy = b.optional("the source energy")
	b.source.photon = b.number
	b.source.statedPhoton = b.PhotonEnergy
	b.unused(3, "the source strength or width")
	if isMap {
		b.unused(2, "the field of view")
	}
	b.unused(2, "a source angle")
}

func (b *block) readAnalyser() {
	mode := b.text("the analyser mode")
	b.setAnalyser(mode, b.optional("the pass energy"))
	if b.technique == "AES DIFF" {
		b.unused(1, "the differential width")
	}
	b.unused(1, "the magnification")
	b.WorkFunction = b.optional("the work function")
	b.unused(3, "the target bias or analysis width")
	b.takeOff = b.readDirection("a take-off angle")
	b.skip(2, "the species and transition")
	b.unused(1, "the charge of the detected particle")
}

func (b *block) readLabels() {
	if b.regular {
		b.labels = append(b.labels, label{b.text("the axis label"), b.text("the axis unit")})
		b.source.start = b.number + 1
		b.start, b.step = b.real("the start of the axis"), b.real("the step of the axis")
	}
	count := b.count("the number of variables", 1000)
	for range count {
		b.labels = append(b.labels, label{b.text("a variable's label"), b.text("a variable's unit")})
	}
	if count == 0 {
		b.fail("the block has no variables")
	}
}

func (b *block) readSignalMode() {
	mode := b.text("the signal mode")
	dwell, scans := setting(b.optional("the time per channel")), setting(b.optional("the number of scans"))
	b.unused(1, "the dead time")
	if b.sputters() && !b.usesIons() {
		b.unused(6, "a property of the sputtering source")
		b.text("the sputtering mode")
	}
	b.tilt = b.readDirection("a sample angle")
	b.unused(1, "a sample angle")
	b.EmissionAngle = b.emissionAngle()
	b.skip(3*b.count("the number of extra parameters", mostItems), "an extra parameter")
	b.skip(b.futureEntries, "a future block entry")
	if len(b.labels) < 2 {
		return
	}
	b.Dwell = dwell * scans
	signal := b.labels[1]
	switch unit := unitNamed(signal.name, signal.unit); {
	case hasPrefixFold(mode, "analog"):
		b.Unit = instrument.Arbitrary
	case b.fromEIS && signal.name == "count rate":
		// EIS labels its summed counts c/s.
		b.Unit = instrument.Counts
	case b.fromCasa && b.Dwell == 1 && (setting(b.PassEnergy+b.RetardRatio) == 0 || !b.regular && signal.name == "Intensity"):
		// CasaXPS made the block from a table, and 1 s is its placeholder.
		b.Dwell = 0
		if unitNamed(b.Name, "") == instrument.Rate {
			b.Unit = instrument.Rate
		}
	case signal.unit == "d":
		b.Unit = cmp.Or(unit, instrument.Counts)
	default:
		b.Unit = unit
	}
}

func (b *block) readValues() {
	variables := len(b.labels)
	if b.regular {
		variables--
	}
	total := b.count("the number of values", MaxBytes/2)
	if b.err == nil && (total%variables != 0 || total/variables > MaxPoints) {
		b.fail("%d values are not a whole number of points of %d variables, up to the limit of %d points", total, variables, MaxPoints)
	}
	b.source.limits = b.number + 1
	b.source.variables = variables
	b.unused(2*variables, "a minimum or maximum")
	if b.err != nil {
		return
	}
	kept, points := []*[]float64{&b.Signal}, total/variables
	if !b.regular && variables > 1 {
		kept = []*[]float64{&b.energy, &b.Signal}
	}
	if len(b.labels) > 2 && hasPrefixFold(b.labels[2].name, "transmission") {
		kept = append(kept, &b.Transmission)
	}
	for _, values := range kept {
		*values = make([]float64, 0, b.room(points))
	}
	for point := 0; point < points && b.err == nil; point++ {
		for variable := range variables {
			if value := b.real("a value of the spectrum"); variable < len(kept) {
				*kept[variable] = append(*kept[variable], value)
			}
		}
	}
	if !isResponse(b.Transmission) {
		b.Transmission = nil
	}
	if b.regular && b.err == nil {
		b.energy = evenAxis(b.start, b.step, points)
	}
}

func (b *block) judgeAxis() {
	axis := b.labels[0]
	b.axis = axisNamed(axis.name)
	switch {
	case b.technique != "XPS" && b.technique != "UPS":
		b.notXPS(content.Quote(b.technique))
	case len(b.labels) < 2 || b.mode == "SDPSV":
		b.noBE = "the block is a profile, with no energy axis"
	case b.axis == "" && !strings.EqualFold(axis.name, "energy") || axis.unit != "" && !strings.EqualFold(axis.unit, "eV"):
		b.noBE = fmt.Sprintf("the axis is %s in %s", content.Quote(axis.name), content.Quote(axis.unit))
	case b.fromEIS && b.axis == Kinetic && b.step < 0:
		b.warn("the axis may be mirrored: Omicron EIS has been seen to write values in the opposite order to a falling kinetic-energy axis; check a known peak, or export with a binding-energy axis")
	}
}

func (b *block) readComments(comments []string) {
	for _, comment := range comments {
		if first := firstField(comment); first == "CASA" || first == "Calib" {
			b.source.hasCasaProcessing = true
		}
		if strings.HasPrefix(comment, "Calib ") {
			b.warnOfShift(comment)
		}
		if strings.HasPrefix(comment, "Sum of ") && strings.Contains(comment, " spectra") {
			b.warn("this is a sum of several spectra made in CasaXPS, not one scan")
		}
	}
	readNotes(comments, &b.region)
}

// warnOfShift reads "Calib M = 280,281 A = 284.8 BE ADD": CasaXPS shows the
// measured energy M, which may be a range, at A. The stored axis is unshifted.
func (b *block) warnOfShift(comment string) {
	size := ""
	if fields := strings.Fields(comment); len(fields) >= 7 {
		measured, isOne := content.Float(fields[3])
		if assigned, ok := content.Float(fields[6]); ok && isOne {
			if measured == assigned {
				return
			}
			size = fmt.Sprintf(" of %+.3f eV", assigned-measured)
		}
	}
	b.warn("CasaXPS shows this region with a charge shift%s (%s); xpscal uses the energies as measured", size, content.Clip(comment, 60))
}
