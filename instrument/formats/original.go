package formats

import (
	"errors"
	"io"
	"slices"

	"example.com/xpscal/instrument"
	"example.com/xpscal/instrument/internal/content"
	"example.com/xpscal/instrument/newfile"
)

// Original is what Load gives, together with all else that the file holds, so
// that a copy can differ from it in the energies alone.
type Original struct {
	Regions []instrument.Spectrum
	// first is the index of Regions[0] in the file.
	first int
	read  *reading
	data  []byte
}

// detail is what reading a region showed beyond its spectrum.
type detail struct {
	axis Axis
	// wasRate is true when the file gives counts per second, and the spectrum counts.
	wasRate bool
	// lines is nil unless the region is a VAMAS block.
	lines *blockLines
}

// LoadOriginal is Load for a file that is to be copied by CreateCopy.
func LoadOriginal(ref string, options Options) (Original, error) {
	path, n, err := SplitRef(ref)
	if err != nil {
		return Original{}, err
	}
	data, err := content.Read(path)
	if err != nil {
		return Original{}, err
	}
	r, err := parse(path, data, options)
	if err != nil {
		return Original{}, err
	}
	regions, err := r.file.choose(n)
	return Original{Regions: regions, first: max(n-1, 0), read: r, data: data}, err
}

// Copy says how a file that CreateCopy wrote differs from its originals, apart from the energies.
type Copy struct {
	// Whole is true when the regions with no binding energy are in it too, as they were.
	Whole bool
	// NotCarried names what the new file lacks.
	NotCarried []string
}

// copied is one region on its way into a copy.
type copied struct {
	detail
	from     *Original
	old, new instrument.Spectrum
}

// CreateCopy is Create for spectra whose energies have been changed: one for
// each region of the originals that has a binding energy, in order. From VAMAS
// to VAMAS it changes only the lines that hold energies, and adds comments.
func CreateCopy(path string, header Header, originals []Original, changed []instrument.Spectrum) (Copy, error) {
	if _, err := writerFor(path); err != nil {
		return Copy{}, err
	}
	if err := checkWritable(changed); err != nil {
		return Copy{}, err
	}
	regions, err := pairRegions(originals, changed)
	if err != nil {
		return Copy{}, err
	}
	if !isVAMASName(path) || !canPatch(regions) {
		return Copy{NotCarried: notCarried(regions)}, Create(path, header, changed)
	}
	err = newfile.Create(path, func(w io.Writer) error { return patchVAMAS(w, header, regions) })
	return Copy{Whole: true, NotCarried: notPatched(regions)}, err
}

var errNotACopy = errors.New("the spectra to write are not those of the original files")

func pairRegions(originals []Original, changed []instrument.Spectrum) ([]copied, error) {
	var regions []copied
	for i := range originals {
		from := &originals[i]
		for n, old := range from.Regions {
			if from.read == nil || from.first+n >= len(from.read.details) {
				return nil, errNotACopy
			}
			region := copied{detail: from.read.details[from.first+n], from: from, old: old, new: old}
			if old.BE != nil {
				if len(changed) == 0 || !slices.Equal(changed[0].Signal, old.Signal) {
					return nil, errNotACopy
				}
				region.new = changed[0]
				changed = changed[1:]
			}
			regions = append(regions, region)
		}
	}
	if len(changed) > 0 {
		return nil, errNotACopy
	}
	return regions, nil
}

// notCarried names what is lost when the spectra are written anew.
func notCarried(regions []copied) []string {
	var lost []string
	for i, region := range regions {
		if read := region.from.read; i == 0 || read != regions[i-1].from.read {
			lost = append(lost, read.unread...)
			if read.file.Warnings != nil {
				lost = append(lost, "the parts that xpscal does not read, which inspect lists")
			}
			if rest := restOf(read.file.Format); rest != "" {
				lost = append(lost, rest)
			}
		}
		if region.wasRate {
			lost = append(lost, "the counts per second, which are written as counts with their dwell")
		}
	}
	slices.Sort(lost)
	return slices.Compact(lost)
}

// restOf names what a format holds beside the settings of a Spectrum.
func restOf(format Format) string {
	switch format {
	case Columns, KratosASCII:
		return ""
	case VAMAS:
		return "the comments, and settings such as the source's power, the scans and each separate angle"
	case CasaText, AvantageXLS, AvantageXLSX, KherveFitting:
		return "any fitted curves, backgrounds and tables of results"
	case AvantageVGD, SpecsXML:
		return "the transmission function, the comments, and settings such as the lens mode"
	}
	return "the comments, and settings such as the lens mode and the source's power"
}
