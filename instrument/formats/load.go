package formats

import (
	"fmt"
	"math"
	"os"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"example.com/xpscal/calc"
	"example.com/xpscal/instrument"
)

// SplitRef takes FILE#N apart. The region is 0 when ref is all path, as it is
// when a file has that very name.
func SplitRef(ref string) (path string, region int, err error) {
	at := strings.LastIndexByte(ref, '#')
	if at <= 0 || exists(ref) {
		return ref, 0, nil
	}
	if region, err := strconv.Atoi(ref[at+1:]); err == nil && region > 0 {
		return ref[:at], region, nil
	}
	if !exists(ref[:at]) || os.IsPathSeparator(ref[at-1]) {
		return ref, 0, nil
	}
	return "", 0, fmt.Errorf("%s: after # comes the number of a region, counted from 1", instrument.Printable(ref))
}

func exists(path string) bool {
	_, err := os.Stat(path)
	return err == nil
}

// Region returns region n, counted from 1, ready for use: it has a binding
// energy, and the file's warnings are its Remarks.
func (f File) Region(n int) (instrument.Spectrum, error) {
	if n < 1 || n > len(f.Regions) {
		return instrument.Spectrum{}, fmt.Errorf("%s has no region %d; it holds:\n%s", f.path(), n, f.list())
	}
	region := f.withRemarks(f.Regions[n-1])
	if region.BE == nil {
		return instrument.Spectrum{}, fmt.Errorf("%s: %s", region.Origin, region.Warnings[0])
	}
	return region, nil
}

func (f File) withRemarks(region instrument.Spectrum) instrument.Spectrum {
	region.Remarks = slices.Clone(f.Warnings)
	return region
}

func (f File) path() string {
	if len(f.Regions) == 0 {
		return "the file"
	}
	return strings.TrimSuffix(f.Regions[0].Origin, "#1")
}

func (f File) list() string {
	const most = 40
	var lines []string
	for i, region := range f.Regions[:min(len(f.Regions), most)] {
		parts := []string{region.Name, region.Sample, "no binding energy"}
		if region.BE != nil {
			parts[2] = fmt.Sprintf("%.1f to %.1f eV", region.BE[0], region.BE[len(region.BE)-1])
		}
		parts = slices.DeleteFunc(parts, func(part string) bool { return part == "" })
		lines = append(lines, fmt.Sprintf("  #%-2d %s", i+1, strings.Join(parts, ", ")))
	}
	if len(f.Regions) > most {
		lines = append(lines, fmt.Sprintf("  and %d more, which xpscal inspect lists", len(f.Regions)-most))
	}
	return strings.Join(lines, "\n")
}

// Load reads region N of FILE#N, or every region of FILE, each with the file's
// warnings as its Remarks. Of a whole file, some regions may have a nil BE, but
// not all.
func Load(ref string, options Options) ([]instrument.Spectrum, error) {
	original, err := LoadOriginal(ref, options)
	return original.Regions, err
}

// LoadOne is Load for one spectrum. A file of several regions needs its #N.
func LoadOne(ref string, options Options) (instrument.Spectrum, error) {
	original, err := LoadOriginal(ref, options)
	if err != nil {
		return instrument.Spectrum{}, err
	}
	first := original.Regions[0]
	if count := len(original.Regions); count > 1 {
		const text = "%s holds %d regions; choose one by its number, as in %s:\n%s"
		file := original.read.file
		return instrument.Spectrum{}, fmt.Errorf(text, file.path(), count, first.Origin, file.list())
	}
	return first, nil
}

// choose gives region n, or every region for 0.
func (f File) choose(n int) ([]instrument.Spectrum, error) {
	if n > 0 || !slices.ContainsFunc(f.Regions, func(region instrument.Spectrum) bool { return region.BE != nil }) {
		region, err := f.Region(max(n, 1))
		if err != nil {
			return nil, err
		}
		return []instrument.Spectrum{region}, nil
	}
	regions := make([]instrument.Spectrum, len(f.Regions))
	for i, region := range f.Regions {
		regions[i] = f.withRemarks(region)
	}
	return regions, nil
}

// monochromated reads a source's label. A bare "Al" may be either kind.
func monochromated(label string) *bool {
	words := strings.FieldsFunc(strings.ToLower(label), func(r rune) bool { return !unicode.IsLetter(r) })
	has := func(prefixes ...string) bool {
		return slices.ContainsFunc(words, func(word string) bool {
			return slices.ContainsFunc(prefixes, func(prefix string) bool { return strings.HasPrefix(word, prefix) })
		})
	}
	switch {
	case has("non", "unmono", "achromat"):
		return new(false)
	case has("mono"):
		return new(true)
	case has("std", "twin", "dual"):
		return new(false)
	}
	return nil
}

// Mismatches says where a spectrum was not taken with a setup's settings.
// What either side does not know is no mismatch.
func Mismatches(spectrum instrument.Spectrum, settings instrument.Settings) []string {
	// Makers give Al Kα as 1486.6 to 1486.74 eV, with or without a monochromator.
	const sameAnode = 0.5
	differs := func(a, b float64) bool { return a > 0 && b > 0 && math.Abs(a-b) > 0.005*b }
	var found []string
	if hv := spectrum.PhotonEnergy; hv > 0 && settings.Source != "" && math.Abs(hv-settings.Source.PhotonEnergy()) > sameAnode {
		found = append(found, fmt.Sprintf("the file's photon energy is %g eV, but the source is %s (%.1f eV)", hv, settings.Source.Name(), settings.Source.PhotonEnergy()))
	} else if mono := spectrum.Monochromated; mono != nil && settings.Source != "" && *mono != (settings.Source == calc.MonoAl) {
		kind := map[bool]string{true: "monochromated", false: "not monochromated"}[*mono]
		found = append(found, fmt.Sprintf("the file's X-rays are %s, but the source is %s", kind, settings.Source.Name()))
	}
	switch pass, ratio := spectrum.PassEnergy, spectrum.RetardRatio; {
	case differs(pass, settings.PassEnergy):
		found = append(found, fmt.Sprintf("the file's pass energy is %g eV, but the setup's is %g eV", pass, settings.PassEnergy))
	case differs(ratio, settings.RetardRatio):
		found = append(found, fmt.Sprintf("the file's retard ratio is %g, but the setup's is %g", ratio, settings.RetardRatio))
	case pass > 0 && ratio == 0 && settings.RetardRatio > 0:
		found = append(found, fmt.Sprintf("the file was taken at a pass energy of %g eV, but the setup has a retard ratio of %g", pass, settings.RetardRatio))
	case ratio > 0 && pass == 0 && settings.PassEnergy > 0:
		found = append(found, fmt.Sprintf("the file was taken at a retard ratio of %g, but the setup has a pass energy of %g eV", ratio, settings.PassEnergy))
	}
	return found
}
