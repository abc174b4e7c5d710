package table

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"strings"
	"unicode"

	"example.com/xpscal/instrument/internal/content"
	"example.com/xpscal/instrument/internal/xlsx"
)

// ErrNotTable means that a file is neither text nor a workbook.
var ErrNotTable = errors.New("this is neither text nor an .xlsx, .xls or .ods workbook")

// sampleBytes is how much of a file decides its separator.
const sampleBytes = 64 << 10

// textRules say how text is split, and how much of it is too much.
type textRules struct {
	separator func(sample string) byte
	// maxLines counts blank lines too, and maxCells only filled cells.
	maxLines, maxCells int
}

// maxSeparators limits empty cells.
const maxSeparators = 4 * xlsx.MaxCells

// anySize has room for the longest spectrum.
func anySize(separator func(sample string) byte) textRules {
	return textRules{separator: separator, maxLines: 2 * xlsx.MaxCells, maxCells: xlsx.MaxCells}
}

var lineEnds = strings.NewReplacer("\r\r\n", "\n", "\r\n", "\n", "\r", "\n")

func parseText(ctx context.Context, name string, data []byte, options Options, rules textRules) ([]Sheet, error) {
	if max(bytes.Count(data, []byte("\n")), bytes.Count(data, []byte("\r"))) > rules.maxLines {
		return nil, fmt.Errorf("more than the limit of %d lines", rules.maxLines)
	}
	text, assumed, err := content.Decode(unpadded(data), options.Encoding)
	if err != nil {
		return nil, err
	}
	if content.IsBinary(text) {
		return nil, ErrNotTable
	}
	from := &source{place: name, options: options, assumed: assumed}
	sample := lineEnds.Replace(text[:min(len(text), sampleBytes)])
	// Excel's way to state the separator.
	first, _, _ := strings.Cut(sample, "\n")
	if len(first) == 5 && strings.EqualFold(first[:4], "sep=") && first[4] != '"' {
		from.separator = first[4]
		text = text[5:]
	} else {
		from.separator = rules.separator(sample)
	}
	if err := checkCells(text, from.separator, rules.maxCells); err != nil {
		return nil, err
	}
	if strings.Contains(text, "\r") {
		text = lineEnds.Replace(text)
	}
	from.data = split(ctx, text, from)
	return []Sheet{{Rows: from.data}}, ctx.Err()
}

// unpadded makes one space of each run, in a large text that is mostly padding.
// The padding would otherwise be copied with the text, and more than once.
func unpadded(data []byte) []byte {
	const large = 16 << 20
	if len(data) < large || bytes.Count(data, []byte(" ")) < len(data)/2 {
		return data
	}
	kept := make([]byte, 0, len(data))
	var before byte
	for _, c := range data {
		if c != ' ' || before != ' ' {
			kept = append(kept, c)
		}
		before = c
	}
	return kept
}

// checkCells refuses text with too many cells before any memory is spent on
// them. A separator inside quotes counts as one.
func checkCells(text string, separator byte, most int) error {
	if len(text) <= most {
		return nil
	}
	if separator != ' ' && strings.Count(text, string(rune(separator))) > maxSeparators {
		return fmt.Errorf("more than the limit of %d cells, empty ones included", maxSeparators)
	}
	cells := 0
	inCell := false
	for i := 0; i < len(text) && cells <= most; i++ {
		switch c := text[i]; {
		case c == separator || c == '\n' || c == '\r' || c == '\t' && separator == ' ':
			inCell = false
		case c > ' ' && !inCell:
			inCell = true
			cells++
		}
	}
	if cells > most {
		return fmt.Errorf("more than the limit of %d cells", most)
	}
	return nil
}

// splitSample is split for the start of a file, to try a separator.
func splitSample(text string, separator byte) []Row {
	from := &source{separator: separator}
	from.data = split(context.Background(), text, from)
	return from.data
}

// separatorByHeader picks the separator that gives the widest wanted header.
// Spaces come last, since headings hold them.
func separatorByHeader(text string, want Want) byte {
	best, widest := byte('\t'), 0
	for _, separator := range []byte("\t;|, ") {
		rows := splitSample(text, separator)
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
		rows := splitSample(text, separator)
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
// It stops early when ctx is cancelled.
func split(ctx context.Context, text string, from *source) []Row {
	rows := make([]Row, 0, min(strings.Count(text, "\n")+1, len(text)/8, 1<<20))
	var block []cell
	for line := 1; text != "" && ctx.Err() == nil; line++ {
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
			}
		}
		if len(block) > 0 {
			row.cells, block = block[:len(block):len(block)], block[len(block):]
			rows = append(rows, row)
		}
	}
	return rows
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
