package sessions

import (
	"errors"
	"fmt"
	"slices"

	"example.com/xpscal/calc"
	"example.com/xpscal/calc/peak"
	"example.com/xpscal/instrument"
	"example.com/xpscal/instrument/formats"
)

// ReadItems loads FILE or FILE#N and recognises each spectrum by its energies.
// A region that is neither a reference line nor a survey of a foil is an error
// when it was named, and otherwise a notice.
func ReadItems(refs []string, source calc.Source, options formats.Options) (items []Item, notices []string, err error) {
	options.FallbackPhotonEnergy = source.PhotonEnergy()
	for _, ref := range refs {
		spectra, err := formats.Load(ref, options)
		if err != nil {
			return nil, nil, err
		}
		before := len(items)
		for _, spectrum := range spectra {
			found, err := recognise(spectrum, source)
			if err != nil && len(spectra) == 1 {
				return nil, nil, err
			} else if err != nil {
				notices = append(notices, err.Error()+"; it is left out")
			}
			items = append(items, found...)
		}
		if len(items) == before {
			return nil, nil, fmt.Errorf("%s: none of its %d regions shows a reference line; xpscal inspect lists them", ref, len(spectra))
		}
	}
	return items, notices, nil
}

// ReadPeaks is ReadItems for reference lines alone, or for the one line named.
// A single spectrum is taken to be that line.
func ReadPeaks(refs []string, source calc.Source, line calc.Line, options formats.Options) (items []Item, notices []string, err error) {
	options.FallbackPhotonEnergy = source.PhotonEnergy()
	for _, ref := range refs {
		if spectrum, err := formats.LoadOne(ref, options); err == nil && line != "" {
			items = append(items, Item{Line: line, Spectrum: &spectrum, Origin: spectrum.Origin})
			continue
		}
		found, more, err := ReadItems([]string{ref}, source, options)
		if err != nil {
			return nil, nil, err
		}
		found = slices.DeleteFunc(found, func(item Item) bool { return item.Survey || line != "" && item.Line != line })
		if len(found) == 0 {
			return nil, nil, fmt.Errorf("%s: %w", ref, ErrNoNarrowScan)
		}
		items, notices = append(items, found...), append(notices, more...)
	}
	return items, notices, nil
}

// Read locates the item's line as a session would, without storing anything.
func (i Item) Read(setup Setup) (Scan, error) {
	scan := Scan{Purpose: instrument.Measure, Line: i.Line, Spectrum: i.Spectrum, Origin: i.Origin}
	scan.noteWarnings(setup)
	position, err := scan.Locate(setup)
	if err != nil {
		return scan, fmt.Errorf("%s: %w", i.Origin, err)
	}
	scan.Position = &position
	return scan, nil
}

// Wants reports whether a spectrum shows what the current step asks for.
func (s State) Wants(spectrum instrument.Spectrum) bool {
	step := s.Step()
	items, _ := recognise(spectrum, s.Setup.Source)
	return slices.ContainsFunc(items, func(item Item) bool { return item.Line == step.Line && item.Survey == (step.Stage != "") })
}

func recognise(spectrum instrument.Spectrum, source calc.Source) (items []Item, err error) {
	trace, item := spectrum.Trace(), Item{Spectrum: &spectrum, Origin: spectrum.Origin}
	if _, err := trace.Ascending(); err != nil {
		return nil, fmt.Errorf("%s: %w", spectrum.Origin, err)
	}
	if peak.IsSurvey(trace) {
		metal, ok := peak.IdentifyFoil(trace, source)
		if !ok {
			return nil, fmt.Errorf("%s: this survey is not of gold, silver or copper", spectrum.Origin)
		}
		item.Line, item.Survey = metal.MainLine(), true
		return []Item{item}, nil
	}
	for _, item.Line = range peak.Identify(trace, source) {
		items = append(items, item)
	}
	if items == nil {
		return nil, fmt.Errorf("%s: %w", spectrum.Origin, whyNoLine(trace, source))
	}
	return items, nil
}

// whyNoLine asks the line that the scan covers what is wrong.
func whyNoLine(trace calc.Trace, source calc.Source) error {
	for _, line := range calc.Lines() {
		if _, err := peak.Locate(trace, peak.Request{Source: source, Line: line}); err != nil && !errors.Is(err, peak.ErrOutOfRange) {
			return err
		}
	}
	return fmt.Errorf("no peak of Au 4f7/2, Ag 3d5/2, Cu L3VV or Cu 2p3/2 lies between %.1f and %.1f eV",
		slices.Min(trace.BE), slices.Max(trace.BE))
}
