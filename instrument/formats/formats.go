// Package formats reads the spectra that XPS instruments export, recognising
// each format by its content, and writes VAMAS and CSV.
package formats

import (
	"bytes"
	"errors"
	"fmt"
	"slices"
	"strings"

	"example.com/xpscal/instrument"
	"example.com/xpscal/instrument/internal/content"
	"example.com/xpscal/instrument/internal/xlsx"
	"example.com/xpscal/instrument/table"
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
)

// Limits on a file, far above real use.
const (
	MaxBytes   = content.MaxBytes
	MaxRegions = 100_000
	MaxPoints  = 10_000_000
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
	if err := options.check(); err != nil {
		return File{}, err
	}
	r := &reading{name: instrument.Printable(name), options: options}
	if err := r.recognise(data); err != nil {
		return File{}, err
	}
	if len(r.file.Regions) == 0 {
		return File{}, r.refuse(strings.Join(slices.Concat([]string{"it holds no region"}, r.file.Warnings), "; "))
	}
	return r.file, nil
}

// reading is one file on its way in.
type reading struct {
	name    string
	options Options
	file    File
}

func (r *reading) recognise(data []byte) error {
	switch {
	case len(data) > MaxBytes:
		return fmt.Errorf("%s: %w", r.name, content.ErrTooLarge)
	case xlsx.Is(data):
		return r.tables(data, "")
	case bytes.HasPrefix(data, []byte("SOFH")):
		return r.phi(data)
	}
	text, _, err := content.Decode(data, r.options.Table.Encoding)
	if err != nil {
		return err
	}
	start := strings.TrimSpace(text[:min(len(text), 4096)])
	switch {
	case hasPrefixFold(start, vamasMark):
		return r.vamas(r.lines(text))
	case isSpecs(start):
		return r.specs(r.lines(text))
	case strings.HasPrefix(start, "[Info]"):
		return r.scienta(r.lines(text))
	case isAvantage(start):
		return r.avantage(r.lines(text))
	case strings.TrimSpace(text) == "":
		return fmt.Errorf("%s: %w: it is empty", r.name, ErrTruncated)
	case strings.HasPrefix(vamasMark, start) && start != "":
		return fmt.Errorf("%s, line 1: %w", r.name, ErrTruncated)
	case strings.Contains(start, "Dataset filename") && strings.Contains(start, "=") && !strings.Contains(text, "Kinetic Energy(eV)"):
		return r.refuse("it is a Kratos .kal file; export it from Vision or ESCApe as VAMAS (.vms) instead")
	}
	return r.tables(data, text)
}

// tables reads the formats that are rows and columns. text is empty for a workbook.
func (r *reading) tables(data []byte, text string) error {
	sheets, err := table.Sheets(r.name, data, r.options.Table)
	switch {
	case errors.Is(err, xlsx.ErrCut):
		return fmt.Errorf("%s: %w: %w", r.name, ErrTruncated, xlsx.ErrCut)
	case errors.Is(err, xlsx.ErrNotWorkbook), errors.Is(err, table.ErrNotTable):
		return r.refuse(strings.TrimPrefix(err.Error(), r.name+": ") + "; export the spectrum as VAMAS (.vms) or as text")
	case err != nil:
		return err
	}
	unended := text != "" && !strings.ContainsAny(text[len(text)-1:], "\r\n")
	return r.columns(sheets, unended)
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
