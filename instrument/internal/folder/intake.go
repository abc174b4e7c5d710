package folder

import (
	"bytes"
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"example.com/xpscal/calc"
	"example.com/xpscal/calc/peak"
	"example.com/xpscal/instrument"
	"example.com/xpscal/instrument/formats"
	"example.com/xpscal/instrument/table"
)

// export is one region of a file.
type export struct {
	instrument.Spectrum
	file, label string
	// settled is when its file was found to have stopped changing.
	settled time.Time
	// inFlux is true while its file is being written again.
	inFlux bool
	// unmarked is true when its format has no mark of the end, so that a file
	// cut short reads as a shorter spectrum. torn is a last line with no end.
	unmarked, torn bool
	// told and held are true once the operator has heard that it is kept for
	// later, and that it may be unfinished.
	told, held bool

	survey bool
	foil   calc.Metal  // of a survey, when it can be told
	lines  []calc.Line // of a narrow scan
}

func (f *Folder) absorb(e event) error {
	switch e.kind {
	case lost:
		return fmt.Errorf("the folder can no longer be read, so check the share or the drive: %s", instrument.Printable(e.text))
	case noticed:
		f.say(e.text)
	case earlier:
		if file, err := formats.Parse(e.name, e.data, f.answers); err == nil {
			f.earlier[e.name] = file.Regions
		}
	case changing:
		f.setFlux(e.name, true)
	case removed:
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
	if len(e.data) == 0 {
		f.say(e.name + " is still empty.")
		return
	}
	file, err := formats.Parse(filepath.Join(f.dir, e.name), e.data, f.answers)
	if err != nil {
		f.say(unreadable(e.name, err))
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
	if len(twins) > 0 && len(twins) == len(exports) && !e.found {
		f.say(fmt.Sprintf("%s is a repeat of %s, and does not count again. Run a new scan.", e.name, twins[len(twins)-1]))
	}
}

func unreadable(name string, err error) string {
	var question *table.Ambiguity
	switch {
	case errors.Is(err, formats.ErrTruncated):
		return name + " ends early. Waiting for the rest of it."
	case errors.As(err, &question):
		var answers []string
		for _, choice := range question.Choices {
			answers = append(answers, question.Flag+"="+choice.Value)
		}
		return fmt.Sprintf("%s cannot be read. %s Add %s to the folder's settings.", name, question.Question, strings.Join(answers, " or "))
	}
	return fmt.Sprintf("%s cannot be read: %v.", name, err)
}

func (f *Folder) unpack(e event, file formats.File) []*export {
	var exports []*export
	var failure error
	for n := 1; n <= len(file.Regions); n++ {
		spectrum, err := file.Region(n)
		if err != nil {
			failure = err
			continue
		}
		x := &export{Spectrum: spectrum, file: e.name, label: e.name, settled: time.Now()}
		if len(file.Regions) > 1 {
			x.label = fmt.Sprintf("%s#%d", e.name, n)
		}
		if slices.Contains([]formats.Format{formats.Columns, formats.CasaText, formats.KratosASCII, formats.SpecsXY, formats.Scienta, formats.Avantage}, file.Format) {
			end := bytes.TrimRight(e.data, "\x00\x1a")
			x.unmarked, x.torn = true, !bytes.HasSuffix(end, []byte("\n")) && !bytes.HasSuffix(end, []byte("\r"))
		}
		exports = append(exports, x)
	}
	if failure != nil {
		f.say(unreadable("Part of "+e.name, failure))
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
	if logged(x.Spectrum, f.seen) {
		f.taken = append(f.taken, x)
		return "a scan that is already in the log"
	}
	i := slices.IndexFunc(f.waiting, same)
	switch {
	case i < 0:
		f.waiting = append(f.waiting, x)
	case f.waiting[i].file == x.file || len(x.Signal) > len(f.waiting[i].Signal):
		f.waiting[i] = x // the file has grown
	default:
		return f.waiting[i].label
	}
	if x.survey = peak.IsSurvey(x.Trace()); !x.survey {
		x.lines = peak.Identify(x.Trace(), f.source)
	} else if foil, ok := peak.IdentifyFoil(x.Trace(), f.source); ok {
		x.foil = foil
	}
	return ""
}
