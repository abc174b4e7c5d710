package xls

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"example.com/xpscal/instrument/internal/xlsx"
)

// Sheet is the same in every kind of workbook.
type Sheet = xlsx.Sheet

// Range is a block of merged cells.
type Range = xlsx.Range

// worksheet is a sheet while it is read.
type worksheet struct {
	*workbook
	*stream
	sheet Sheet
	// formula is the cell whose text result follows in a record of its own.
	formula       xlsx.Cell
	hiddenRows    map[int32]bool
	hiddenColumns xlsx.Spans
}

func (w *workbook) readSheet(records []byte) (Sheet, error) {
	s := &worksheet{workbook: w, stream: &stream{rest: records}, hiddenRows: map[int32]bool{}}
	// A chart inside the sheet has a beginning, cells and an end of its own.
	for depth := 0; s.next(); {
		switch {
		case s.kind == recordBegin:
			depth++
		case depth == 0:
			return Sheet{}, errDamaged
		case s.kind == recordEnd:
			depth--
		case depth == 1:
			s.readRecord()
		}
		switch {
		case s.damaged:
			return Sheet{}, errDamaged
		case w.cellsLeft < 0:
			return Sheet{}, xlsx.TooManyCells(w.maxCells)
		case depth == 0:
			w.bytesLeft -= len(records) - len(s.rest)
			return s.finish()
		}
	}
	return Sheet{}, xlsx.ErrCut
}

// finish puts the cells in order, which the format does not promise.
func (s *worksheet) finish() (Sheet, error) {
	if s.bytesLeft < 0 {
		return Sheet{}, fmt.Errorf("%w: its sheets overlap", errDamaged)
	}
	byPlace := func(a, b xlsx.Cell) int {
		return cmp.Or(cmp.Compare(a.Row, b.Row), cmp.Compare(a.Column, b.Column))
	}
	cells := s.sheet.Cells
	slices.SortStableFunc(cells, byPlace)
	// Of two values for one cell, Excel shows the later.
	kept := cells[:0]
	for i, cell := range cells {
		if i == len(cells)-1 || byPlace(cell, cells[i+1]) != 0 {
			cell.IsHidden = s.hiddenRows[cell.Row] || s.hiddenColumns.Has(cell.Column)
			kept = append(kept, cell)
		}
	}
	s.sheet.Cells = kept
	return s.sheet, nil
}

func (s *worksheet) readRecord() {
	switch s.kind {
	case recordNumber:
		cell := s.place()
		style := s.uint16()
		s.addNumber(cell, style, s.float64())
	case recordShort, recordManyShort:
		const styleAndNumber = 6
		for cell := s.place(); len(s.body) >= styleAndNumber; cell.Column++ {
			style := s.uint16()
			s.addNumber(cell, style, s.shortNumber())
		}
	case recordLabel, recordRichLabel:
		cell := s.place()
		cell.IsStruck = s.isStruck(s.uint16())
		s.addText(cell, s.text(s.stream, s.uint16()))
	case recordSharedText:
		s.readSharedText()
	case recordBoolean:
		cell := s.place()
		cell.IsStruck = s.isStruck(s.uint16())
		value := s.uint8()
		s.addText(cell, truthOrError(value, s.uint8() != 0))
	case recordFormula:
		s.readFormula()
	case recordResult:
		if s.formula.Row > 0 {
			s.addText(s.formula, s.text(s.stream, s.uint16()))
		}
		s.formula = xlsx.Cell{}
	case recordMerged:
		s.readMerged()
	case recordRow:
		s.readRow()
	case recordColumns:
		s.readColumns()
	}
}

// readRow notes a hidden row ([MS-XLS] 2.4.221).
func (s *worksheet) readRow() {
	const hidden = 0x20
	row := s.uint16() + 1
	s.take(10)
	if s.uint8()&hidden != 0 {
		s.hiddenRows[int32(row)] = true
	}
}

// readColumns notes hidden columns ([MS-XLS] 2.4.53).
func (s *worksheet) readColumns() {
	const hidden = 0x01
	first := s.uint16()
	last := s.uint16()
	s.take(4)
	if s.uint8()&hidden != 0 {
		s.hiddenColumns.Add(first, last)
	}
}

func (s *worksheet) place() xlsx.Cell {
	row := s.uint16() + 1
	column := s.uint16()
	return xlsx.Cell{Row: int32(row), Column: int32(column)}
}

func (s *worksheet) readSharedText() {
	cell := s.place()
	cell.IsStruck = s.isStruck(s.uint16())
	index := s.uint32()
	if int64(index) >= int64(len(s.texts)) {
		s.damaged = true
		return
	}
	s.addText(cell, s.texts[index])
}

// readFormula takes the result that was saved with a formula ([MS-XLS] 2.5.133).
func (s *worksheet) readFormula() {
	const isText, isTruth, isError = 0, 1, 2
	cell := s.place()
	style := s.uint16()
	cell.IsStruck = s.isStruck(style)
	result := s.take(8)
	switch {
	case result[6] != 0xff || result[7] != 0xff:
		s.addNumber(cell, style, asFloat(result))
	case result[0] == isText:
		s.formula = cell
	case result[0] == isTruth || result[0] == isError:
		s.addText(cell, truthOrError(int(result[2]), result[0] == isError))
	}
}

func (s *worksheet) readMerged() {
	for left := s.uint16(); left > 0 && !s.damaged; left-- {
		var merged Range
		merged.FirstRow = int32(s.uint16() + 1)
		merged.LastRow = int32(s.uint16() + 1)
		merged.FirstColumn = int32(s.uint16())
		merged.LastColumn = int32(s.uint16())
		s.sheet.Merged = append(s.sheet.Merged, merged)
		s.cellsLeft--
	}
}

func (s *worksheet) addNumber(cell xlsx.Cell, style int, value float64) {
	cell.IsStruck = s.isStruck(style)
	s.add(cell.WithNumber(value, s.isDate(style), s.from1904))
}

func (s *worksheet) addText(cell xlsx.Cell, text string) {
	cell.Text = strings.TrimSpace(text)
	s.add(cell)
}

func (s *worksheet) add(cell xlsx.Cell) {
	if cell.Text != "" {
		s.sheet.Cells = append(s.sheet.Cells, cell)
		s.cellsLeft--
	}
}

var errorValues = map[int]string{
	0x00: "#NULL!", 0x07: "#DIV/0!", 0x0F: "#VALUE!", 0x17: "#REF!", 0x1D: "#NAME?", 0x24: "#NUM!",
}

func truthOrError(value int, isError bool) string {
	switch {
	case isError:
		return cmp.Or(errorValues[value], "#N/A")
	case value != 0:
		return "TRUE"
	}
	return "FALSE"
}
