// Package xls reads the cell values of an Excel 5 to 2003 workbook (BIFF5 and
// BIFF8, described in Microsoft's [MS-XLS]), in the shape that package xlsx gives.
package xls

import (
	"errors"
	"fmt"
	"strconv"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"

	"example.com/xpscal/instrument/internal/compound"
	"example.com/xpscal/instrument/internal/content"
	"example.com/xpscal/instrument/internal/xlsx"
)

const (
	maxSheets = 10_000
	// The versions that begin a workbook.
	excel95 = 0x0500
	excel97 = 0x0600
)

var (
	// ErrNotWorkbook means a compound file of some other kind.
	ErrNotWorkbook = errors.New("this is a Microsoft compound file, but not an .xls workbook")
	// ErrPassword means an encrypted workbook, whether .xls or .xlsx.
	ErrPassword = errors.New("the workbook has a password; save a copy without one")

	errDamaged = errors.New("the workbook is damaged")
)

// Is reports whether data begins as a workbook does. So do other compound files.
func Is(data []byte) bool { return compound.Is(data) }

// Read returns the worksheets in the order of their tabs. A file that ends
// early gives xlsx.ErrCut.
func Read(data []byte, maxCells int) ([]Sheet, error) {
	records, err := workbookStream(data)
	switch {
	case errors.Is(err, compound.ErrCut):
		return nil, xlsx.ErrCut
	case err != nil:
		return nil, err
	}
	return readWorkbook(records, maxCells)
}

func workbookStream(data []byte) ([]byte, error) {
	file, err := compound.Open(data)
	switch {
	case err != nil:
		return nil, err
	case file.Has("Workbook"):
		return file.Stream("Workbook")
	case file.Has("Book"):
		return file.Stream("Book")
	case file.Has("EncryptedPackage"):
		return nil, ErrPassword
	}
	return nil, ErrNotWorkbook
}

// workbook is what the sheets share.
type workbook struct {
	version int
	// page is the code page of Excel 5 and 95.
	page     encoding.Encoding
	from1904 bool
	tabs     []tab
	texts    []string
	// formats holds the workbook's own number formats.
	formats     map[int]bool
	styles      []style
	struckFonts []bool
	maxCells    int
	// bytesLeft and cellsLeft are shared by all sheets, since many tabs can name one.
	bytesLeft, cellsLeft int
}

// style is the numbers of a font and of a number format.
type style struct{ font, format int }

type tab struct {
	name  string
	start int64
}

func readWorkbook(records []byte, maxCells int) ([]Sheet, error) {
	book := &workbook{
		page:      charmap.Windows1252,
		formats:   map[int]bool{},
		bytesLeft: len(records),
		maxCells:  maxCells,
		cellsLeft: maxCells,
	}
	if err := book.readGlobals(&stream{rest: records}); err != nil {
		return nil, err
	}
	sheets := make([]Sheet, len(book.tabs))
	for i, tab := range book.tabs {
		sheet, err := book.readSheet(records[min(tab.start, int64(len(records))):])
		if err != nil {
			return nil, fmt.Errorf("sheet %s: %w", content.Quote(tab.name), err)
		}
		sheet.Name = content.Clip(tab.name, 100)
		sheets[i] = sheet
	}
	return sheets, nil
}

func (w *workbook) readGlobals(s *stream) error {
	if !s.next() || s.kind != recordBegin {
		return errDamaged
	}
	w.version = s.uint16()
	if w.version != excel95 && w.version != excel97 {
		return errors.New("the workbook is older than Excel 5; save it as .xlsx or CSV")
	}
	for s.next() {
		if s.kind == recordEnd {
			return nil
		}
		if err := w.readGlobal(s); err != nil {
			return err
		}
		if s.damaged {
			return errDamaged
		}
	}
	return xlsx.ErrCut
}

func (w *workbook) readGlobal(s *stream) error {
	switch s.kind {
	case recordPassword:
		return ErrPassword
	case recordCodePage:
		if page, err := content.CodePage(strconv.Itoa(s.uint16())); err == nil {
			w.page = page
		}
	case recordDate1904:
		w.from1904 = s.uint16() != 0
	case recordFormat:
		id := s.uint16()
		w.formats[id] = xlsx.ShowsDate(w.formatCode(s))
	case recordStyle:
		font := s.uint16()
		w.styles = append(w.styles, style{font: font, format: s.uint16()})
	case recordFont:
		w.readFont(s)
	case recordTab:
		return w.readTab(s)
	case recordTexts:
		return w.readTexts(s)
	}
	return nil
}

func (w *workbook) text(s *stream, length int) string {
	if w.version == excel95 {
		return s.pagedText(length, w.page)
	}
	if length == 0 && len(s.body) == 0 {
		return ""
	}
	return s.unicodeText(length)
}

func (w *workbook) formatCode(s *stream) string {
	if w.version == excel95 {
		return w.text(s, s.uint8())
	}
	return w.text(s, s.uint16())
}

func (w *workbook) readTab(s *stream) error {
	const worksheet = 0
	start := s.uint32()
	s.take(1) // whether it is hidden
	kind := s.uint8()
	name := w.text(s, s.uint8())
	if kind == worksheet {
		w.tabs = append(w.tabs, tab{name: name, start: int64(start)})
	}
	if len(w.tabs) > maxSheets {
		return fmt.Errorf("more than the limit of %d sheets", maxSheets)
	}
	return nil
}

// readTexts reads the texts that cells share. Some writers miscount them, so
// the records decide.
func (w *workbook) readTexts(s *stream) error {
	s.take(4)
	for left := s.uint32(); left > 0 && !s.damaged; left-- {
		if len(s.body) == 0 && !s.resume() {
			break
		}
		if len(w.texts) == w.maxCells {
			return xlsx.TooManyCells(w.maxCells)
		}
		w.texts = append(w.texts, s.unicodeText(s.uint16()))
	}
	return nil
}

func (w *workbook) isDate(style int) bool {
	if style >= len(w.styles) {
		return false
	}
	id := w.styles[style].format
	if isDate, known := w.formats[id]; known {
		return isDate
	}
	return xlsx.IsDateFormat(id)
}

// readFont reads [MS-XLS] 2.4.122. No font has the number 4 (2.5.129).
func (w *workbook) readFont(s *stream) {
	const struck, unused = 0x08, 4
	if len(w.struckFonts) == unused {
		w.struckFonts = append(w.struckFonts, false)
	}
	s.take(2)
	w.struckFonts = append(w.struckFonts, s.uint16()&struck != 0)
}

func (w *workbook) isStruck(style int) bool {
	if style >= len(w.styles) {
		return false
	}
	font := w.styles[style].font
	return font < len(w.struckFonts) && w.struckFonts[font]
}
