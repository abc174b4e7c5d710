package table

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"example.com/xpscal/instrument/internal/content"
	"example.com/xpscal/instrument/internal/ods"
	"example.com/xpscal/instrument/internal/xls"
	"example.com/xpscal/instrument/internal/xlsx"
)

// Input is where a table comes from.
type Input struct {
	name   string
	text   string
	pasted bool
}

// File is the table in a file.
func File(path string) Input { return Input{name: path} }

// Pasted is a table given as text, such as rows copied from a spreadsheet.
func Pasted(text string) Input { return Input{name: "pasted text", text: text, pasted: true} }

// Name is what messages call the table.
func (in Input) Name() string { return printable(in.name) }

// Load gives every filled row of every sheet, for a caller that works out the
// layout itself. Text is split at the separator whose rows get the best score.
// Being made by hand, it may have two million lines and as many filled cells.
func Load(ctx context.Context, input Input, options Options, score func([]Row) int) ([]Sheet, error) {
	data := []byte(input.text)
	if !input.pasted {
		var err error
		if data, err = content.Read(input.name); err != nil {
			return nil, err
		}
	}
	rules := textRules{
		separator: func(sample string) byte { return separatorByScore(sample, score) },
		maxLines:  2_000_000,
		maxCells:  2_000_000,
	}
	sheets, err := parse(ctx, input.name, data, options, rules)
	for _, sheet := range sheets {
		sheet.dropLoneMarks()
	}
	return sheets, err
}

// separatorByScore lets spaces win only by far, since headings hold them.
func separatorByScore(text string, score func([]Row) int) byte {
	best := byte('\t')
	highest := 0
	for _, separator := range []byte("\t;|,") {
		if points := score(splitSample(text, separator)); points > highest {
			best = separator
			highest = points
		}
	}
	if score(splitSample(text, ' ')) > 2*highest {
		return ' '
	}
	return best
}

// dropLoneMarks takes away the # that stands over no column in "# Au Cu".
func (s Sheet) dropLoneMarks() {
	for i := 0; i+1 < len(s.Rows); i++ {
		row := &s.Rows[i]
		if row.Separator() != ' ' || row.cells[0].Text != "#" || row.Width() != s.Rows[i+1].Width()+1 || row.hasNumber() {
			continue
		}
		row.cells = row.cells[1:]
		row.span--
		for at := range row.cells {
			row.cells[at].Column--
		}
	}
}

func parse(
	ctx context.Context, name string, data []byte, options Options, rules textRules,
) (sheets []Sheet, err error) {
	name = printable(name)
	switch {
	case len(data) > content.MaxBytes:
		err = content.ErrTooLarge
	case isWorkbook(data):
		sheets, err = parseWorkbook(ctx, name, data, options, rules.maxCells)
	default:
		sheets, err = parseText(ctx, name, data, options, rules)
	}
	if err != nil {
		return nil, fmt.Errorf("%s: %w", name, err)
	}
	return sheets, nil
}

func isWorkbook(data []byte) bool { return xlsx.Is(data) || xls.Is(data) }

func readWorkbook(ctx context.Context, data []byte, maxCells int) ([]xlsx.Sheet, error) {
	if xls.Is(data) {
		sheets, err := xls.Read(data, maxCells)
		if errors.Is(err, xls.ErrNotWorkbook) || errors.Is(err, xls.ErrPassword) {
			err = fmt.Errorf("%w: %w", ErrNotTable, err)
		}
		return sheets, err
	}
	archive, err := xlsx.Open(data)
	if err != nil {
		return nil, err
	}
	if ods.Is(archive) {
		return ods.Read(ctx, archive, maxCells)
	}
	return xlsx.Read(ctx, archive, maxCells)
}

func parseWorkbook(ctx context.Context, name string, data []byte, options Options, maxCells int) ([]Sheet, error) {
	book, err := readWorkbook(ctx, data, maxCells)
	if err != nil {
		return nil, err
	}
	sheets := make([]Sheet, len(book))
	for i, tab := range book {
		from := &source{place: fmt.Sprintf("%s, sheet %q", name, tab.Name), options: options}
		from.merged.ranges = tab.Merged
		from.fill(tab.Cells)
		sheets[i] = Sheet{Name: tab.Name, Rows: from.data}
	}
	if options.Sheet == "" {
		return sheets, nil
	}
	return sheetCalled(options.Sheet, sheets)
}

func sheetCalled(wanted string, sheets []Sheet) ([]Sheet, error) {
	names := make([]string, len(sheets))
	for i, sheet := range sheets {
		names[i] = sheet.Name
	}
	at := slices.IndexFunc(names, func(name string) bool { return strings.EqualFold(name, wanted) })
	if number, err := strconv.Atoi(wanted); at < 0 && err == nil && number <= len(sheets) {
		at = max(number, 0) - 1
	}
	if at < 0 {
		list := content.Clip(strings.Join(names, ", "), 300)
		return nil, fmt.Errorf("no sheet is called %s: there are %s", content.Quote(wanted), list)
	}
	return sheets[at : at+1], nil
}

// fill makes rows of cells that are in order. The cells lose their row numbers,
// so that rows with equal contents are equal.
func (s *source) fill(cells []cell) {
	for len(cells) > 0 {
		line := cells[0].Row
		end := 0
		for end < len(cells) && cells[end].Row == line {
			cells[end].Row = 0
			end++
		}
		s.data = append(s.data, Row{Line: int(line), cells: cells[:end], sheet: s})
		cells = cells[end:]
	}
}

// WhichSheet is the question for a workbook with several sheets that would do.
func WhichSheet(name string, sheets []Sheet) *Ambiguity {
	const question = "Several sheets hold such a table. Which is meant?"
	ask := &Ambiguity{Place: printable(name), Question: question, Flag: FlagSheet}
	for _, sheet := range sheets {
		meaning := fmt.Sprintf("sheet %s, %d rows", sheet.Name, len(sheet.Rows))
		ask.Choices = append(ask.Choices, Choice{Value: sheet.Name, Meaning: meaning})
	}
	return ask
}
