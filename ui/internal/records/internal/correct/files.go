package correct

import (
	"fmt"
	"path/filepath"
	"strings"
	"time"

	"example.com/xpscal/instrument"
	"example.com/xpscal/instrument/formats"
	"example.com/xpscal/sessions"
	"example.com/xpscal/ui/internal/describe"
	"example.com/xpscal/ui/internal/document"
	"example.com/xpscal/ui/internal/look"
)

// sources is the files that go into one corrected file, and what that lacks of them.
type sources struct {
	// Uncorrected names the regions with no binding energy that were copied as they were.
	Uncorrected []string `json:"uncorrected"`
	// NotCarried names what the new file's format has no place for.
	NotCarried []string `json:"not_carried"`

	originals []formats.Original
}

func readSources(refs []string, options formats.Options) (sources, error) {
	var read sources
	for _, ref := range refs {
		original, err := formats.LoadOriginal(ref, options)
		if err != nil {
			return sources{}, err
		}
		read.originals = append(read.originals, original)
	}
	return read, nil
}

func (s sources) measured() []instrument.Spectrum {
	var spectra []instrument.Spectrum
	for _, original := range s.originals {
		spectra = append(spectra, original.Regions...)
	}
	return spectra
}

func (f *file) write(history sessions.History, operator string, now time.Time) error {
	header := formats.Header{Operator: operator, Instrument: history.Name()}
	if history.Simulated {
		header.Comments = []string{describe.SimulatedBanner}
	}
	header.Comments = append(header.Comments,
		"Binding energies corrected by xpscal on "+describe.Moment(now)+".",
		"The comments of each region say how.")
	made, err := formats.CreateCopy(f.Out, header, f.originals, f.spectra)
	if err != nil {
		return err
	}
	f.NotCarried = append([]string{}, made.NotCarried...)
	f.Uncorrected = []string{}
	if made.Whole {
		f.Uncorrected = f.LeftOut
		f.LeftOut = []string{}
	}
	return nil
}

// numbers gives the number in the written file of each corrected region.
func (f file) numbers() []int {
	var numbers []int
	written := 0
	for _, spectrum := range f.measured() {
		if spectrum.BE != nil || len(f.Uncorrected) > 0 {
			written++
		}
		if spectrum.BE != nil {
			numbers = append(numbers, written)
		}
	}
	return numbers
}

// differences tells how the written file differs from its sources, apart from the energies.
func (f file) differences() []document.Block {
	var blocks []document.Block
	tell := func(lead, list string) {
		if list != "" {
			blocks = append(blocks, document.Verdict{Tone: look.Caution, Text: lead + list})
		}
	}
	tell("Left out, having no binding energy: ", describe.List(f.LeftOut))
	tell("Copied as they were, having no binding energy: ", describe.List(f.Uncorrected))
	tell("Keep the original. Not carried into the new file: ", strings.Join(f.NotCarried, "; "))
	return blocks
}

// outName is the name to suggest for the corrected twin of FILE or FILE#N.
func outName(ref string) string {
	path, n, _ := formats.SplitRef(ref)
	stem := strings.TrimSuffix(path, filepath.Ext(path))
	if n > 0 {
		stem += fmt.Sprintf("-%d", n)
	}
	return stem + "-corrected.vms"
}
