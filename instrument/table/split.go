package table

import (
	"bytes"
	"errors"
	"fmt"
	"strings"
	"unicode"

	"example.com/xpscal/instrument/internal/content"
	"example.com/xpscal/instrument/internal/xlsx"
)

// ErrNotTable means that a file is neither text nor an .xlsx workbook.
var ErrNotTable = errors.New("this is neither text nor an .xlsx workbook")

// sampleBytes is how much of a file decides its separator.
const sampleBytes = 64 << 10

func parseText(name string, data []byte, options Options, separator func(string) byte) ([]Sheet, error) {
	if bytes.HasPrefix(data, []byte("\xd0\xcf\x11\xe0")) {
		return nil, fmt.Errorf("%w: it is an old .xls file or has a password; save it as .xlsx or CSV", ErrNotTable)
	}
	text, assumed, err := content.Decode(data, options.Encoding)
	if err != nil {
		return nil, err
	}
	if content.IsBinary(text) {
		return nil, ErrNotTable
	}
	text = strings.NewReplacer("\r\r\n", "\n", "\r\n", "\n", "\r", "\n").Replace(text)
	from := &source{place: name, options: options, assumed: assumed}
	// Excel's way to state the separator.
	if first, _, _ := strings.Cut(text, "\n"); len(first) == 5 && strings.EqualFold(first[:4], "sep=") && first[4] != '"' {
		from.separator, text = first[4], text[5:]
	} else {
		from.separator = separator(text[:min(len(text), sampleBytes)])
	}
	from.data, err = split(text, from)
	return []Sheet{{Rows: from.data}}, err
}

// separatorByHeader picks the separator that gives the widest wanted header.
// Spaces come last, since headings hold them.
func separatorByHeader(text string, want Want) byte {
	best, widest := byte('\t'), 0
	for _, separator := range []byte("\t;|, ") {
		rows, _ := split(text, &source{separator: separator})
		if header, _ := findHeader(rows, want); len(header) > widest && (separator != ' ' || widest == 0) {
			best, widest = separator, len(header)
		}
	}
	return best
}

// separatorByNumbers picks the separator that gives the most rows of two or
// more numbers. The comma comes last, since numbers hold it.
func separatorByNumbers(text string) byte {
	best, most := byte('\t'), 0
	for _, separator := range []byte("\t;| ,") {
		rows, _ := split(text, &source{separator: separator})
		count := 0
		for _, row := range rows {
			if row.Numbers() >= 2 {
				count++
			}
		}
		// A tenth more keeps a stray line of a heading from deciding.
		if count > most+most/10 {
			best, most = separator, count
		}
	}
	if at := strings.IndexAny(text, "\t;,"); most == 0 && at >= 0 {
		return text[at]
	}
	return best
}

// split cuts text into its filled rows. encoding/csv will not do: strict, it
// refuses a stray quote in a title, and lazy, it lets one swallow the rows below.
func split(text string, from *source) ([]Row, error) {
	rows := make([]Row, 0, min(strings.Count(text, "\n")+1, len(text)/8))
	var block []cell
	for line, total := 1, 0; text != ""; line++ {
		if cap(block) < 64 {
			block = make([]cell, 0, min(len(text), 4096))
		}
		row := Row{Line: line, sheet: from}
		for ended := false; !ended; row.span++ {
			var value string
			value, text, ended = nextCell(text, from.separator)
			line += strings.Count(value, "\n")
			if value = trim(value); value != "" {
				block = append(block, cell{Text: value, Column: row.span})
				if total++; total > xlsx.MaxCells {
					return nil, fmt.Errorf("line %d: more than the limit of %d cells", line, xlsx.MaxCells)
				}
			}
		}
		if len(block) > 0 {
			row.cells, block = block[:len(block):len(block)], block[len(block):]
			rows = append(rows, row)
		}
	}
	return rows, nil
}

func nextCell(text string, separator byte) (value, rest string, endsRow bool) {
	blanks := " \t"
	if separator == '\t' {
		blanks = " "
	}
	text = strings.TrimLeft(text, blanks)
	ends := func(c byte) bool { return c == separator || c == '\n' || separator == ' ' && c == '\t' }
	value, end := unquote(text)
	for end > 0 && end < len(text) && text[end] == ' ' && separator != ' ' {
		end++
	}
	if end == 0 || end < len(text) && !ends(text[end]) {
		for end = 0; end < len(text) && !ends(text[end]); {
			end++
		}
		value = text[:end]
	}
	if end == len(text) {
		return value, "", true
	}
	return value, text[end+1:], text[end] == '\n'
}

// unquote reads a quoted value at the start of text. Without one, end is 0.
func unquote(text string) (value string, end int) {
	if !strings.HasPrefix(text, `"`) {
		return "", 0
	}
	for end = 1; ; end++ {
		next := strings.IndexByte(text[end:], '"')
		if next < 0 {
			return "", 0
		}
		if end += next + 1; end == len(text) || text[end] != '"' {
			return strings.ReplaceAll(text[1:end-1], `""`, `"`), end
		}
	}
}

// trim also drops the invisible marks that come with pasted text.
func trim(text string) string {
	return strings.TrimFunc(text, func(r rune) bool {
		return unicode.IsSpace(r) || r == 0 || r == '\ufeff' || r >= '\u200b' && r <= '\u200f'
	})
}
