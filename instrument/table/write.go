package table

import (
	"encoding/csv"
	"io"
	"strconv"
	"strings"
	"time"

	"example.com/xpscal/calc"
)

// Value is a cell to write. The zero Value is an empty cell.
type Value struct{ text string }

// Text is a cell of printable text. An apostrophe goes before text that a
// spreadsheet would run as a formula; reading takes it off again.
func Text(text string) Value {
	text = strings.TrimSpace(printable(text))
	if needsGuard(text) {
		text = "'" + text
	}
	return Value{text}
}

// Texts is a row of Text, such as a header.
func Texts(texts ...string) []Value {
	row := make([]Value, len(texts))
	for i, text := range texts {
		row[i] = Text(text)
	}
	return row
}

// Number is a cell that reads back exactly. It is empty for NaN and infinity.
func Number(value float64) Value {
	switch size := max(value, -value); {
	case !calc.Finite(value):
		return Value{}
	case size != 0 && size < 1e-4 || size >= 1e15:
		return Value{strconv.FormatFloat(value, 'e', -1, 64)}
	}
	return Value{strconv.FormatFloat(value, 'f', -1, 64)}
}

// Time is a cell in RFC 3339 form. It is empty for the zero time.
func Time(moment time.Time) Value {
	if moment.IsZero() {
		return Value{}
	}
	return Value{moment.Format(time.RFC3339)}
}

func needsGuard(text string) bool {
	text = strings.TrimLeft(text, "'")
	return text != "" && strings.IndexAny(text, "=+-@＝＋－＠") == 0
}

// Write writes rows as CSV in UTF-8.
func Write(w io.Writer, rows [][]Value) error {
	writer := csv.NewWriter(w)
	// Where the separator is a semicolon, a spreadsheet starts a cell after each.
	inner := strings.NewReplacer(";=", "; =", ";+", "; +", ";-", "; -", ";@", "; @", `;"`, `; "`)
	var record []string
	for _, row := range rows {
		record = record[:0]
		for _, value := range row {
			record = append(record, inner.Replace(value.text))
		}
		if err := writer.Write(record); err != nil {
			return err
		}
	}
	writer.Flush()
	return writer.Error()
}
