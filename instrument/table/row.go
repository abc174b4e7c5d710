package table

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"unicode"

	"golang.org/x/text/encoding/charmap"

	"example.com/xpscal/instrument"
	"example.com/xpscal/instrument/internal/content"
	"example.com/xpscal/instrument/internal/xlsx"
)

type cell = xlsx.Cell

// source is what the rows of one sheet share.
type source struct {
	place   string
	options Options
	// separator is 0 in a workbook.
	separator byte
	// assumed is true when the code page is a guess.
	assumed bool
	// data is the rows whose habits settle a doubtful number or date.
	data   []Row
	habits habits
	// turned is true when each Row is a column of the file.
	turned bool
	merged merges
}

// Row is one row with something in it. Rows of one table are not safe for
// concurrent use.
type Row struct {
	// Line is the line of the file, or the row of the sheet, counted from 1.
	Line  int
	cells []cell
	sheet *source
	// span counts the cells of a line of text, empty ones too.
	span int32
}

func (r Row) cell(column Column) cell {
	if at := column.Number - 1; at >= 0 && at < len(r.cells) && int(r.cells[at].Column) == at {
		return r.cells[at]
	}
	at, ok := slices.BinarySearchFunc(r.cells, column.Number-1, func(c cell, wanted int) int { return cmp.Compare(int(c.Column), wanted) })
	if !ok {
		return cell{}
	}
	return r.cells[at]
}

// Width is the number of the last filled column.
func (r Row) Width() int {
	if len(r.cells) == 0 {
		return 0
	}
	return int(r.cells[len(r.cells)-1].Column) + 1
}

// First is the column of the first filled cell.
func (r Row) First() Column {
	if len(r.cells) == 0 {
		return Column{}
	}
	return Column{Number: int(r.cells[0].Column) + 1}
}

// Separator is what stands between the file's cells, or 0 in a workbook. With a
// space, each word of a heading is a cell of its own.
func (r Row) Separator() byte { return r.sheet.separator }

// Fits is an error when the row was split inside a value, which puts its cells
// under the wrong headings. width is that of the header.
func (r Row) Fits(width int) error {
	switch {
	case r.sheet.turned:
	case r.Separator() == ',' && r.Width() > width:
		return r.Errorf("the row has %d cells, not %d: put quotes round any value with a comma in it, or separate the cells with semicolons", r.Width(), width)
	case r.Separator() == ' ' && r.Width() != width:
		return r.Errorf("split at its spaces, the row has %d cells, not %d: separate the cells with commas or tabs", r.Width(), width)
	}
	return nil
}

// Empty reports whether a cell holds nothing, or a mark for nothing such as a
// dash or n/a.
func (r Row) Empty(column Column) bool {
	switch r.cell(column).Text {
	case "", "-", "--", "–", "—", "n/a", "N/A", "NA", "n.a.", "#N/A":
		return true
	}
	return false
}

// IsComment reports whether the row begins with a # that is neither a
// numbering, as in #1, nor a spreadsheet's error value.
func (r Row) IsComment() bool {
	if len(r.cells) == 0 || r.cells[0].Column != 0 {
		return false
	}
	rest, ok := strings.CutPrefix(r.cells[0].Text, "#")
	if !ok || rest == "" {
		return ok
	}
	return !unicode.IsDigit(rune(rest[0])) && !slices.Contains([]string{"N/A", "REF!", "VALUE!", "DIV/0!", "NAME?", "NUM!", "NULL!"}, rest)
}

// Raw is a cell's printable text, with no question about its code page. Use it
// to match keywords, and Text for what is kept or shown.
func (r Row) Raw(column Column) string {
	text := r.cell(column).Text
	// Undo the guard that Write puts before a formula.
	if rest, ok := strings.CutPrefix(text, "'"); ok && needsGuard(rest) {
		text = rest
	}
	return content.Clip(text, 1<<15)
}

// Text is a cell's printable text, which may be empty. The only error is an
// *Ambiguity, for text that is plainly not in the code page assumed.
func (r Row) Text(column Column) (string, error) {
	text := r.Raw(column)
	if !r.sheet.assumed || looksWestern(text) {
		return text, nil
	}
	ask := &Ambiguity{Place: r.at(column), Question: "The file is not Unicode. Which code page is it in?", Flag: FlagEncoding, Other: "Code page"}
	for _, name := range []string{"windows-1252", "windows-1250", "windows-1251", "windows-1253", "cp850", "macintosh", "shift-jis", "gbk"} {
		var original []byte
		for _, char := range text {
			code, _ := charmap.Windows1252.EncodeRune(char)
			original = append(original, code)
		}
		reading, _, _ := content.Decode(original, name)
		ask.Choices = append(ask.Choices, Choice{name, content.Clip(reading, 24)})
	}
	return "", ask
}

// looksWestern is false for what other code pages give in Windows-1252: runs
// of accented letters, and signs in the middle of a word.
func looksWestern(text string) bool {
	chars, run := []rune(" "+text+" "), 0
	for i, char := range chars {
		if char <= unicode.MaxASCII {
			run = 0
			continue
		}
		isSign := !unicode.IsLetter(char) && !strings.ContainsRune("’–—·×±°\u00a0", char)
		if run++; run > 2 || isSign && unicode.IsLetter(chars[i-1]) && unicode.IsLetter(chars[i+1]) {
			return false
		}
	}
	return true
}

// String is the row's filled cells, separated by spaces.
func (r Row) String() string {
	var text strings.Builder
	for _, cell := range r.cells {
		if text.Len() > 4096 {
			break
		}
		text.WriteString(" " + content.Clip(cell.Text, 4096))
	}
	return strings.TrimPrefix(text.String(), " ")
}

// Place names the file and the line.
func (r Row) Place() string {
	if r.sheet.turned {
		return r.sheet.place + ", column " + Column{Number: r.Line}.Letter()
	}
	if r.sheet.separator == 0 {
		return fmt.Sprintf("%s, row %d", r.sheet.place, r.Line)
	}
	return fmt.Sprintf("%s, line %d", r.sheet.place, r.Line)
}

func (r Row) at(column Column) string {
	if r.sheet.turned {
		return fmt.Sprintf("%s, row %d", r.Place(), column.Number)
	}
	if column.Heading == "" {
		return fmt.Sprintf("%s, column %d", r.Place(), column.Number)
	}
	return r.Place() + ", column " + content.Quote(column.Heading)
}

// Errorf makes an error that names the file and the line.
func (r Row) Errorf(format string, args ...any) error {
	return fmt.Errorf("%s: %w", r.Place(), fmt.Errorf(format, args...))
}

// Fault blames a cell for an error, naming the file, line and column. It
// returns nil for nil.
func (r Row) Fault(column Column, err error) error {
	if err == nil {
		return nil
	}
	return fmt.Errorf("%s: %w", r.at(column), err)
}

// isNot is the error for a cell that does not hold what is wanted.
func (r Row) isNot(column Column, wanted string) error {
	if text := r.cell(column).Text; text != "" {
		return r.Fault(column, fmt.Errorf("%s is not %s", content.Quote(text), wanted))
	}
	return r.Fault(column, fmt.Errorf("the cell is empty, but needs %s", wanted))
}

func printable(text string) string { return instrument.Printable(text) }

func isASCII(text string) bool {
	return !strings.ContainsFunc(text, func(r rune) bool { return r > unicode.MaxASCII })
}
