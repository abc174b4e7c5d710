// Package formats reads the spectra that XPS instruments export, recognising
// each format by its content, and writes VAMAS and CSV.
package formats

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"example.com/xpscal/instrument"
	"example.com/xpscal/instrument/internal/content"
)

// Format names a kind of file.
type Format string

// The formats that are read.
const (
	VAMAS        Format = "VAMAS"
	SpecsXY      Format = "SPECS .xy"
	Scienta      Format = "Scienta SES text"
	PHI          Format = "PHI .spe"
	Avantage     Format = "Avantage .avg"
	AvantageXLSX Format = "Avantage .xlsx"
	CasaText     Format = "CasaXPS text"
	KratosASCII  Format = "Kratos ASCII"
	Columns      Format = "plain columns"

	AvantageVGD   Format = "Avantage .vgd"
	AvantageXLS   Format = "Avantage .xls"
	IgorWave      Format = "Igor .ibw"
	IgorPacked    Format = "Igor .pxt"
	SpecsXML      Format = "SpecsLab2 .xml"
	PHIProfile    Format = "PHI .pro"
	OmicronEIS    Format = "Omicron EIS text"
	AugerScan     Format = "AugerScan text"
	MultiPakText  Format = "MultiPak Exporter text"
	KherveFitting Format = "KherveFitting workbook"
)

// Limits on a file, far above real use.
const (
	MaxBytes   = content.MaxBytes
	MaxRegions = 100_000
	MaxPoints  = 10_000_000
	// mostFilePoints limits all regions together.
	mostFilePoints = 2 * MaxPoints
)

// Failures that callers tell apart with errors.Is. An unanswered question is a
// *table.Ambiguity.
var (
	// ErrTruncated means that a file ends early, as one still being written does.
	ErrTruncated = errors.New("the file ends early")
	// ErrNotSpectrum means that a file is in no format that is read.
	ErrNotSpectrum = errors.New("not a spectrum that xpscal reads")
)

// File is what a file holds.
type File struct {
	Format Format
	// Regions is never empty. A region with no binding energy has a nil BE,
	// and the reason is the first of its warnings.
	Regions []instrument.Spectrum
	// Warnings are about the file as a whole, such as what was skipped.
	Warnings []string
	// MakersCalibration is nil unless the file records one, as a .vgd does.
	MakersCalibration *MakersCalibration
}

// Read reads the file at path.
func Read(path string, options Options) (File, error) {
	data, err := content.Read(path)
	if err != nil {
		return File{}, err
	}
	return Parse(path, data, options)
}

// Parse is Read for bytes in hand. The name is for messages and origins.
func Parse(name string, data []byte, options Options) (File, error) {
	r, err := parse(name, data, options)
	if err != nil {
		return File{}, err
	}
	return r.file, nil
}

func parse(name string, data []byte, options Options) (*reading, error) {
	if err := options.check(); err != nil {
		return nil, err
	}
	r := &reading{name: instrument.Printable(name), options: options}
	if err := r.recognise(data); err != nil {
		return nil, err
	}
	if len(r.file.Regions) == 0 {
		return nil, r.refuse(strings.Join(slices.Concat([]string{"it holds no region"}, r.file.Warnings), "; "))
	}
	return r, nil
}

// reading is one file on its way in.
type reading struct {
	name    string
	options Options
	file    File
	// details has one for each region.
	details []detail
	// points counts those of all regions so far.
	points int
	// unread names what the file holds beyond its spectra, where no warning does.
	unread []string
}

// passOver notes, once, something that no spectrum carries.
func (r *reading) passOver(what string) {
	const most = 20
	if len(r.unread) < most && !slices.Contains(r.unread, what) {
		r.unread = append(r.unread, what)
	}
}

func (r *reading) refuse(why string) error {
	return fmt.Errorf("%s: %w: %s", r.name, ErrNotSpectrum, why)
}

// warn adds a warning about the whole file, once.
func (r *reading) warn(format string, args ...any) {
	const most = 20
	switch text := instrument.Printable(fmt.Sprintf(format, args...)); {
	case slices.Contains(r.file.Warnings, text):
	case len(r.file.Warnings) < most:
		r.file.Warnings = append(r.file.Warnings, text)
	case len(r.file.Warnings) == most:
		r.file.Warnings = append(r.file.Warnings, "further warnings about this file are left out")
	}
}

func hasPrefixFold(text, prefix string) bool {
	return len(text) >= len(prefix) && strings.EqualFold(text[:len(prefix)], prefix)
}

func containsFold(text, lowerCasePart string) bool {
	return strings.Contains(strings.ToLower(text), lowerCasePart)
}
