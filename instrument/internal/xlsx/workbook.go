// Package xlsx reads the cell values of an Excel workbook.
//
// It stands in for excelize 2.11, whose GetRows fills in every empty column
// before a far cell (over 600 MB for a file of 22 kB) and returns the first part
// of a damaged sheet with no error. Linking it also slows every start-up.
package xlsx

import (
	"bytes"
	"cmp"
	"context"
	"encoding/xml"
	"errors"
	"fmt"
	"path"
	"strings"

	"example.com/xpscal/instrument/internal/content"
)

// Limits on a workbook, besides content.MaxBytes on what is unpacked.
const (
	MaxCells  = 10_000_000
	MaxSheets = 10_000
	MaxMerged = 100_000
)

var (
	// ErrCut means that the zip directory, which is written last, is missing.
	ErrCut = errors.New("the workbook is cut short or damaged")
	// ErrNotWorkbook means a zip file of some other kind.
	ErrNotWorkbook = errors.New("this zip file is not an .xlsx or .ods workbook")
)

// The errors for a limit that was passed.
var (
	ErrSheets = fmt.Errorf("more than the limit of %d sheets", MaxSheets)
	ErrMerged = fmt.Errorf("more than the limit of %d merged ranges", MaxMerged)
)

// TooManyCells is the error for a workbook with more filled cells than a limit.
func TooManyCells(limit int) error { return fmt.Errorf("more than the limit of %d cells", limit) }

// Sheet holds the filled cells of a worksheet, row by row from the left.
type Sheet struct {
	Name   string
	Cells  []Cell
	Merged []Range
}

// Range is a block of merged cells, whose value is in the first. Rows count
// from 1 and columns from 0, and the last ones belong to it.
type Range struct{ FirstRow, LastRow, FirstColumn, LastColumn int32 }

// Cell is one value. A date is given as ISO 8601 text.
type Cell struct {
	Text string
	// Row counts from 1 and Column from 0.
	Row, Column int32
	IsNumber    bool
	// IsHidden is true in a hidden row or column, and IsStruck of text with a line through it.
	IsHidden, IsStruck bool
}

// Is reports whether data begins as a workbook does.
func Is(data []byte) bool { return bytes.HasPrefix(data, []byte("PK\x03\x04")) }

type workbook struct {
	*Archive
	maxCells int
	// cellsLeft is shared by all sheets.
	cellsLeft int
	strings   []string
	styles    []style
	from1904  bool
}

// style is what a cell's format says of its meaning.
type style struct{ isDate, isStruck bool }

// Read returns the worksheets in the order of their tabs.
func Read(ctx context.Context, archive *Archive, maxCells int) ([]Sheet, error) {
	if !archive.Has("xl/workbook.xml") {
		return nil, ErrNotWorkbook
	}
	book := &workbook{Archive: archive, maxCells: maxCells, cellsLeft: maxCells}
	tabs, err := book.tabs(ctx)
	if err != nil {
		return nil, err
	}
	if err := book.checkSize(ctx, tabs); err != nil {
		return nil, err
	}
	if err := cmp.Or(book.readStrings(ctx), book.readStyles(ctx)); err != nil {
		return nil, err
	}
	sheets := make([]Sheet, len(tabs))
	for i, tab := range tabs {
		if sheets[i], err = book.sheet(ctx, tab); err != nil {
			return nil, fmt.Errorf("sheet %s: %w", content.Quote(tab.name), err)
		}
	}
	return sheets, nil
}

// checkSize refuses an oversized workbook before any sheet is parsed.
func (w *workbook) checkSize(ctx context.Context, tabs []tab) error {
	parts := []string{stringsPart, stylesPart}
	for _, tab := range tabs {
		parts = append(parts, tab.part)
	}
	size, err := w.size(parts)
	if err != nil || size < uint64(w.maxCells*len("<si></si>")) {
		return err
	}
	// A value has an opening and a closing tag, which end alike.
	tags := 0
	for _, tab := range tabs {
		tags += w.Count(ctx, tab.part, "v>", "is>")
	}
	if max(tags, w.Count(ctx, stringsPart, "si>"))/2 > w.maxCells {
		return TooManyCells(w.maxCells)
	}
	return nil
}

type tab struct{ name, part string }

func (w *workbook) tabs(ctx context.Context) ([]tab, error) {
	targets := map[string]string{}
	err := w.Walk(ctx, "xl/_rels/workbook.xml.rels", func(token xml.Token) error {
		if element, ok := opens(token, "Relationship"); ok && strings.HasSuffix(Attribute(element, "Type"), "/worksheet") {
			target := Attribute(element, "Target")
			if !path.IsAbs(target) {
				target = path.Join("xl", target)
			}
			targets[Attribute(element, "Id")] = partKey(target)
		}
		return nil
	})
	if err != nil {
		return nil, err
	}
	var tabs []tab
	err = w.Walk(ctx, "xl/workbook.xml", func(token xml.Token) error {
		if element, ok := opens(token, "workbookPr"); ok {
			w.from1904 = w.from1904 || isTrue(Attribute(element, "date1904"))
		}
		if element, ok := opens(token, "sheet"); ok && targets[Attribute(element, "id")] != "" {
			tabs = append(tabs, tab{Attribute(element, "name"), targets[Attribute(element, "id")]})
		}
		if len(tabs) > MaxSheets {
			return ErrSheets
		}
		return nil
	})
	return tabs, err
}
