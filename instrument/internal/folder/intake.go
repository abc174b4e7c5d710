package folder

import (
	"bytes"
	"fmt"
	"path/filepath"
	"slices"
	"time"

	"example.com/xpscal/calc"
	"example.com/xpscal/calc/peak"
	"example.com/xpscal/instrument"
	"example.com/xpscal/instrument/formats"
)

// export is one region of a file.
type export struct {
	instrument.Spectrum
	file, label string
	// id and fileID are the names by which it and its whole file can be dropped.
	id, fileID string
	order      int
	// settled is when its file was found to have stopped changing.
	settled time.Time
	// inFlux is true while its file is being written again.
	inFlux bool
	// unmarked is true when its format has no mark of the end, so that a file
	// cut short reads as a shorter spectrum. torn is a last line with no end.
	unmarked, torn bool
	// told is true once the operator has heard that it is kept for later.
	told bool
	// heldFor says why it may be unfinished, and flaw why it shows no reference line.
	heldFor, flaw string

	survey bool
	foil   calc.Metal  // of a survey, when it can be told
	lines  []calc.Line // of a narrow scan
}

func (f *Folder) absorb(e event) error {
	f.arrived++
	e.order = f.arrived
	switch e.kind {
	case lost:
		return fmt.Errorf("the folder can no longer be read, so check the share or the drive: %s", instrument.Printable(e.text))
	case noticed:
		if e.text != "" {
			f.say(e.text)
		}
		if e.name != "" {
			f.list(e, e.arrival)
		}
	case earlier:
		if file, err := formats.Parse(e.name, e.data, f.answers); err == nil {
			f.earlier[e.name] = file.Regions
		}
	case changing:
		f.setFlux(e.name, true)
	case removed:
		delete(f.files, e.name)
		delete(f.queries, e.name)
		f.waiting = slices.DeleteFunc(f.waiting, func(x *export) bool {
			if x.file == e.name {
				f.say(x.label + " has left the folder, and will not be used.")
			}
			return x.file == e.name
		})
	case settled:
		f.setFlux(e.name, false)
		f.admit(e)
	}
	return nil
}

func (f *Folder) setFlux(name string, inFlux bool) {
	for _, x := range f.waiting {
		if x.file == name {
			x.inFlux = inFlux
		}
	}
}

// admit queues each region of a file that is a measurement not met before.
func (f *Folder) admit(e event) {
	delete(f.files, e.name)
	if asked, ok := f.queries[e.name]; ok {
		asked.event = e
		f.queries[e.name] = asked
	}
	if len(e.data) == 0 {
		f.say(e.name + " is still empty.")
		f.list(e, instrument.Arrival{Fate: instrument.FateHeld, Reason: "it is still empty"})
		return
	}
	file, err := formats.Parse(filepath.Join(f.dir, e.name), e.data, f.answers)
	if err != nil {
		f.refuse(e, e.name, err)
		return
	}
	exports := f.unpack(e, file)
	isOld := func(x *export) bool {
		return slices.ContainsFunc(f.earlier[e.name], func(old instrument.Spectrum) bool { return sameMeasurement(old, x.Spectrum) })
	}
	// Old scans saved again beside a new one stay old. Saved again alone, they are meant.
	if slices.ContainsFunc(exports, func(x *export) bool { return !isOld(x) }) {
		exports = slices.DeleteFunc(exports, isOld)
	}
	var twins []string
	for _, x := range exports {
		if twin := f.enqueue(x); twin != "" {
			twins = append(twins, twin)
		}
	}
	if len(twins) == 0 || len(twins) < len(exports) {
		return
	}
	repeat := "a repeat of " + twins[len(twins)-1]
	if !e.found {
		f.say(fmt.Sprintf("%s is %s, and does not count again. Run a new scan.", e.name, repeat))
	}
	if !e.found || !slices.ContainsFunc(f.taken, func(x *export) bool { return x.file == e.name }) {
		f.list(e, instrument.Arrival{Fate: instrument.FateUnusable, Reason: "it is " + repeat, Cure: "Run a new scan."})
	}
}

// unmarkedTexts are the formats that have no mark of their end.
var unmarkedTexts = []formats.Format{
	formats.Columns, formats.CasaText, formats.KratosASCII, formats.SpecsXY, formats.Scienta, formats.Avantage,
	formats.OmicronEIS, formats.AugerScan, formats.MultiPakText,
}

func (f *Folder) unpack(e event, file formats.File) []*export {
	var exports []*export
	var failure error
	fileID := e.fileID()
	for n := 1; n <= len(file.Regions); n++ {
		spectrum, err := file.Region(n)
		if err != nil {
			failure = err
			continue
		}
		x := &export{
			Spectrum: spectrum,
			file:     e.name,
			label:    e.name,
			id:       f.idOf(spectrum),
			fileID:   fileID,
			order:    e.order,
			settled:  time.Now(),
		}
		if len(file.Regions) > 1 {
			x.label = fmt.Sprintf("%s#%d", e.name, n)
		}
		if slices.Contains(unmarkedTexts, file.Format) {
			end := bytes.TrimRight(e.data, "\x00\x1a")
			x.unmarked, x.torn = true, !bytes.HasSuffix(end, []byte("\n")) && !bytes.HasSuffix(end, []byte("\r"))
		}
		exports = append(exports, x)
	}
	if failure != nil {
		f.refuse(e, "Part of "+e.name, failure)
	}
	return exports
}

// enqueue adds an export to those that wait, or names what it repeats.
func (f *Folder) enqueue(x *export) (twin string) {
	same := func(other *export) bool {
		return sameMeasurement(other.Spectrum, x.Spectrum) || other.Fingerprint() == x.Fingerprint()
	}
	if i := slices.IndexFunc(f.taken, same); i >= 0 {
		return "the scan already taken from " + f.taken[i].label
	}
	x.identify(f.source)
	if logged(x.Spectrum, f.seen) {
		f.taken = append(f.taken, x)
		return "a scan that is already in the log"
	}
	i := slices.IndexFunc(f.waiting, same)
	switch {
	case i < 0:
		f.waiting = append(f.waiting, x)
	case f.waiting[i].file == x.file || len(x.Signal) > len(f.waiting[i].Signal):
		// The file has grown.
		x.order = f.waiting[i].order
		f.waiting[i] = x
	default:
		return f.waiting[i].label
	}
	return ""
}

func (x *export) identify(source calc.Source) {
	x.survey = peak.IsSurvey(x.Trace())
	if !x.survey {
		x.lines = peak.Identify(x.Trace(), source)
	} else if foil, ok := peak.IdentifyFoil(x.Trace(), source); ok {
		x.foil = foil
	}
}
