// Package export writes a document as PDF, as one HTML page or as text.
//
// Charts and marks are laid out once, as drawings, which the PDF paints and the
// HTML page holds as SVG. All lengths are in points, and y grows downwards.
package export

import (
	"fmt"
	"io"
	"path/filepath"
	"strings"

	"example.com/xpscal/instrument"
	"example.com/xpscal/instrument/newfile"
	"example.com/xpscal/ui/internal/document"
	"example.com/xpscal/ui/internal/look"
)

// Format is a kind of file.
type Format string

// The formats.
const (
	PDF  Format = "pdf"
	HTML Format = "html"
	Text Format = "text"
)

const textColumns = 100

// FormatOf is the format that a file's name asks for.
func FormatOf(path string) (Format, error) {
	switch strings.ToLower(filepath.Ext(path)) {
	case ".pdf":
		return PDF, nil
	case ".html", ".htm":
		return HTML, nil
	case ".txt":
		return Text, nil
	}
	return "", fmt.Errorf(`"%s": end the name in .pdf, .html or .txt`, instrument.Printable(path))
}

// Write renders a document.
func Write(w io.Writer, format Format, doc document.Document) error {
	switch format {
	case PDF:
		return writePDF(w, doc)
	case HTML:
		return writeHTML(w, doc)
	case Text:
		_, err := io.WriteString(w, doc.Text(look.Look{}, textColumns))
		return err
	}
	return fmt.Errorf("%q is not a format: use pdf, html or text", format)
}

// CheckCreate reports what would plainly stop Create, so that a caller can
// find out before slow work.
func CheckCreate(path string) error {
	if _, err := FormatOf(path); err != nil {
		return err
	}
	return newfile.Check(path)
}

// Create writes a new file in the format that its name asks for. The file
// appears whole or not at all. If it exists, the error is fs.ErrExist.
// Package newfile does the same for any other content.
func Create(path string, doc document.Document) error {
	format, err := FormatOf(path)
	if err != nil {
		return err
	}
	return newfile.Create(path, func(w io.Writer) error { return Write(w, format, doc) })
}
