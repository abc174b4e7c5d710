// Package xlsx reads the cell values of an Excel workbook.
//
// It stands in for excelize 2.11, whose GetRows fills in every empty column
// before a far cell (over 600 MB for a file of 22 kB) and returns the first part
// of a damaged sheet with no error. Linking it also slows every start-up.
package xlsx

import (
	"archive/zip"
	"bytes"
	"cmp"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"path"
	"strings"

	"example.com/xpscal/instrument/internal/content"
)

// Limits on a workbook, besides content.MaxBytes on what is unpacked.
const (
	MaxCells  = 10_000_000
	maxSheets = 10_000
)

var (
	// ErrCut means that the zip directory, which is written last, is missing.
	ErrCut = errors.New("the workbook is cut short or damaged")
	// ErrNotWorkbook means a zip file of some other kind.
	ErrNotWorkbook = errors.New("this zip file is not an .xlsx workbook")
)

// Sheet holds the filled cells of a worksheet, row by row from the left.
type Sheet struct {
	Name  string
	Cells []Cell
}

// Cell is one value. A date is given as ISO 8601 text.
type Cell struct {
	Text string
	// Row counts from 1 and Column from 0.
	Row, Column int32
	IsNumber    bool
}

// Is reports whether data begins as a workbook does.
func Is(data []byte) bool { return bytes.HasPrefix(data, []byte("PK\x03\x04")) }

type workbook struct {
	parts map[string]*zip.File
	// bytesLeft and cellsLeft are shared by all parts, since many sheets can name one part.
	bytesLeft  uint64
	cellsLeft  int
	strings    []string
	dateStyles []bool
	from1904   bool
}

// Read returns the worksheets in the order of their tabs.
func Read(data []byte) ([]Sheet, error) {
	archive, err := zip.NewReader(bytes.NewReader(data), int64(len(data)))
	if err != nil {
		return nil, ErrCut
	}
	book := &workbook{parts: map[string]*zip.File{}, bytesLeft: content.MaxBytes, cellsLeft: MaxCells}
	for _, file := range archive.File {
		book.parts[partKey(file.Name)] = file
	}
	if book.parts["xl/workbook.xml"] == nil {
		return nil, ErrNotWorkbook
	}
	tabs, err := book.tabs()
	if err != nil {
		return nil, err
	}
	if err := book.reserve(tabs); err != nil {
		return nil, err
	}
	if err := cmp.Or(book.readStrings(), book.readStyles()); err != nil {
		return nil, err
	}
	sheets := make([]Sheet, len(tabs))
	for i, tab := range tabs {
		sheets[i].Name = content.Clip(tab.name, 100)
		if sheets[i].Cells, err = book.cells(tab.part); err != nil {
			return nil, fmt.Errorf("sheet %s: %w", content.Quote(tab.name), err)
		}
	}
	return sheets, nil
}

func partKey(name string) string {
	return strings.ToLower(strings.TrimPrefix(strings.ReplaceAll(name, `\`, "/"), "/"))
}

var errUnpacked = fmt.Errorf("the workbook unpacks to more than the limit of %d MB", content.MaxBytes>>20)

// reserve refuses an oversized workbook before any sheet is unpacked.
func (w *workbook) reserve(tabs []tab) error {
	left := w.bytesLeft
	for _, tab := range append([]tab{{part: stringsPart}, {part: stylesPart}}, tabs...) {
		if file := w.parts[tab.part]; file != nil {
			if file.UncompressedSize64 > left {
				return errUnpacked
			}
			left -= file.UncompressedSize64
		}
	}
	return nil
}

type tab struct{ name, part string }

func (w *workbook) tabs() ([]tab, error) {
	targets := map[string]string{}
	err := w.walk("xl/_rels/workbook.xml.rels", func(token xml.Token) error {
		if element, ok := opens(token, "Relationship"); ok && strings.HasSuffix(attribute(element, "Type"), "/worksheet") {
			target := attribute(element, "Target")
			if !path.IsAbs(target) {
				target = path.Join("xl", target)
			}
			targets[attribute(element, "Id")] = partKey(target)
		}
		return nil
	})
	if err != nil {
		return nil, err
	}
	var tabs []tab
	err = w.walk("xl/workbook.xml", func(token xml.Token) error {
		if element, ok := opens(token, "workbookPr"); ok {
			setting := attribute(element, "date1904")
			w.from1904 = w.from1904 || setting == "1" || setting == "true"
		}
		if element, ok := opens(token, "sheet"); ok && targets[attribute(element, "id")] != "" {
			tabs = append(tabs, tab{attribute(element, "name"), targets[attribute(element, "id")]})
		}
		if len(tabs) > maxSheets {
			return fmt.Errorf("more than the limit of %d sheets", maxSheets)
		}
		return nil
	})
	return tabs, err
}

// walk streams a part's tokens. archive/zip holds a part to its declared size
// and checks its checksum at the end.
func (w *workbook) walk(part string, visit func(xml.Token) error) error {
	file := w.parts[part]
	if file == nil {
		return fmt.Errorf("the workbook is damaged: %s is missing", content.Quote(part))
	}
	if file.UncompressedSize64 > w.bytesLeft {
		return errUnpacked
	}
	w.bytesLeft -= file.UncompressedSize64
	reader, err := file.Open()
	if err != nil {
		return fmt.Errorf("the workbook is damaged: %w", err)
	}
	defer reader.Close()
	for decoder, depth := xml.NewDecoder(reader), 0; ; {
		token, err := decoder.Token()
		switch token.(type) {
		case xml.StartElement:
			depth++
		case xml.EndElement:
			depth--
		}
		switch {
		case errors.Is(err, io.EOF):
			return nil
		case err != nil:
			return fmt.Errorf("the workbook is damaged: %s", content.Clip(err.Error(), 100))
		case depth > 100:
			return errors.New("the workbook is damaged: its XML nests too deeply")
		}
		if err := visit(token); err != nil {
			return err
		}
	}
}

func opens(token xml.Token, name string) (xml.StartElement, bool) {
	element, ok := token.(xml.StartElement)
	return element, ok && element.Name.Local == name
}

func closes(token xml.Token, name string) bool {
	element, ok := token.(xml.EndElement)
	return ok && element.Name.Local == name
}

func attribute(element xml.StartElement, name string) string {
	for _, attr := range element.Attr {
		if attr.Name.Local == name {
			return attr.Value
		}
	}
	return ""
}
