package quantify

import (
	"fmt"
	"math"
	"slices"

	"example.com/xpscal/instrument"
	"example.com/xpscal/instrument/formats"
	"example.com/xpscal/ui/internal/tools/analysis"
)

// load reads one spectrum for each reference. A file that is named alone gives
// all of its spectra, if they leave no doubt about which is meant.
func load(refs []string, options formats.Options) ([]instrument.Spectrum, error) {
	if len(refs) == 1 {
		whole, err := formats.Load(refs[0], options)
		if err != nil || len(whole) == 1 || isOneAnalysis(whole) {
			return whole, err
		}
	}
	var spectra []instrument.Spectrum
	for _, ref := range refs {
		spectrum, err := formats.LoadOne(ref, options)
		if err != nil {
			return nil, err
		}
		spectra = append(spectra, spectrum)
	}
	return spectra, nil
}

// isOneAnalysis is false for several samples, and for a range that is scanned
// again, as in a depth profile.
func isOneAnalysis(spectra []instrument.Spectrum) bool {
	for i, spectrum := range spectra {
		hasRate := spectrum.Unit == instrument.Rate || spectrum.Unit == instrument.Counts && spectrum.Dwell > 0
		if len(spectrum.BE) < 2 || !hasRate || spectrum.Sample != spectra[0].Sample {
			return false
		}
		if slices.ContainsFunc(spectra[:i], func(earlier instrument.Spectrum) bool { return repeats(spectrum, earlier) }) {
			return false
		}
	}
	return true
}

// repeats reports whether two spectra share more than half of the wider one's range.
func repeats(a, b instrument.Spectrum) bool {
	span := func(s instrument.Spectrum) float64 { return math.Abs(s.BE[0] - s.BE[len(s.BE)-1]) }
	shared := min(slices.Max(a.BE), slices.Max(b.BE)) - max(slices.Min(a.BE), slices.Min(b.BE))
	return shared > max(span(a), span(b))/2
}

// used are the spectra that hold a region or a component.
func (r result) used(spectra []instrument.Spectrum) []instrument.Spectrum {
	holds := make([]bool, len(spectra))
	for _, region := range r.Regions {
		holds[region.Scan-1] = true
	}
	for _, component := range r.Components {
		holds[component.Scan-1] = true
	}
	var used []instrument.Spectrum
	for i, spectrum := range spectra {
		if holds[i] {
			used = append(used, spectrum)
		}
	}
	return used
}

// doubts are the readers' warnings, and the differences between the spectra
// that one set of sensitivity factors cannot be assumed to cover.
func doubts(spectra []instrument.Spectrum) []string {
	warnings := []string{}
	for _, spectrum := range spectra {
		warnings = append(warnings, analysis.Doubts(spectrum)...)
	}
	first := spectra[0]
	hasOtherSettings := func(s instrument.Spectrum) bool {
		return s.PassEnergy != first.PassEnergy || s.RetardRatio != first.RetardRatio || s.PhotonEnergy != first.PhotonEnergy
	}
	if i := slices.IndexFunc(spectra, hasOtherSettings); i >= 0 {
		warnings = append(warnings, fmt.Sprintf("%s and %s differ in analyser settings or photon energy. "+
			"The per cents may be wrong many times over, unless the transmission or the sensitivity factors "+
			"allow for that.", first.Origin, spectra[i].Origin))
	}
	if i := slices.IndexFunc(spectra, func(s instrument.Spectrum) bool { return s.Sample != first.Sample }); i >= 0 {
		warnings = append(warnings,
			fmt.Sprintf("The spectra name different samples: %q and %q.", first.Sample, spectra[i].Sample))
	}
	return slices.Compact(warnings)
}
