package formats

import (
	"bytes"
	"errors"
	"fmt"
	"strings"

	"example.com/xpscal/instrument/internal/compound"
	"example.com/xpscal/instrument/internal/content"
	"example.com/xpscal/instrument/internal/xls"
	"example.com/xpscal/instrument/internal/xlsx"
	"example.com/xpscal/instrument/table"
)

const (
	// startBytes is how much of a text tells its format.
	startBytes = 16 << 10
	mostLines  = 25_000_000
	// longestStretch limits a line, a run of blanks, and a binary file's text header.
	longestStretch = 8 << 20
)

// textFormat is a maker's text format, which is known by the way it starts.
type textFormat struct {
	starts func(start string) bool
	read   func(*reading, *lines) error
}

var textFormats = []textFormat{
	{starts: isVAMAS, read: (*reading).vamas},
	{starts: isSpecs, read: (*reading).specs},
	{starts: isScienta, read: (*reading).scienta},
	{starts: isAvantage, read: (*reading).avantage},
	{starts: isSpecsXML, read: (*reading).specsXML},
	{starts: isEIS, read: (*reading).eis},
	{starts: isAugerScan, read: (*reading).augerScan},
	{starts: isMultiPak, read: (*reading).multiPak},
}

func (r *reading) recognise(data []byte) error {
	switch {
	case len(data) > MaxBytes:
		return fmt.Errorf("%s: %w", r.name, content.ErrTooLarge)
	case compound.Is(data):
		return r.compound(data)
	case xlsx.Is(data):
		return r.tables(data)
	case bytes.HasPrefix(data, []byte("SOFH")):
		return r.phi(data)
	case isWave(data):
		return r.loneWave(data)
	case isPacked(data):
		return r.packedWaves(data)
	}
	if kind, ok := foreignByMark(data); ok {
		return r.refuseAs(kind)
	}
	return r.textFile(data)
}

func (r *reading) textFile(data []byte) error {
	if len(bytes.TrimSpace(data)) == 0 {
		return r.empty()
	}
	if err := checkText(data); err != nil {
		return fmt.Errorf("%s: %w", r.name, err)
	}
	start, _, err := content.Decode(data[:min(len(data), startBytes)], r.options.Table.Encoding)
	if err != nil {
		return err
	}
	start = strings.TrimSpace(start)
	for _, format := range textFormats {
		if !format.starts(start) {
			continue
		}
		text, _, err := content.Decode(data, r.options.Table.Encoding)
		if err != nil {
			return err
		}
		return format.read(r, r.lines(text))
	}
	switch {
	case start == "" && len(data) <= startBytes:
		return r.empty()
	case start != "" && strings.HasPrefix(vamasMark, start):
		return fmt.Errorf("%s, line 1: %w", r.name, ErrTruncated)
	}
	if kind, ok := foreignByText(start); ok {
		return r.refuseAs(kind)
	}
	return r.tables(data)
}

// checkText refuses an outsize text before any time or memory is spent on it.
func checkText(data []byte) error {
	if max(bytes.Count(data, []byte("\n")), bytes.Count(data, []byte("\r"))) > mostLines {
		return fmt.Errorf("more than the limit of %d lines", mostLines)
	}
	for ; len(data) >= longestStretch; data = data[longestStretch:] {
		stretch := data[:longestStretch]
		switch {
		case len(bytes.TrimSpace(stretch)) == 0:
			return fmt.Errorf("more than the limit of %d MB of blanks together", longestStretch>>20)
		case bytes.IndexByte(stretch, '\n') < 0 && bytes.IndexByte(stretch, '\r') < 0:
			return fmt.Errorf("%w: it has over %d MB with no line end", ErrNotSpectrum, longestStretch>>20)
		}
	}
	return nil
}

func (r *reading) empty() error { return fmt.Errorf("%s: %w: it is empty", r.name, ErrTruncated) }

// compound reads a Microsoft compound file, which many programs use as a container.
func (r *reading) compound(data []byte) error {
	file, err := compound.Open(data)
	switch {
	case err != nil:
		return r.containerError(err)
	case file.Has(vgdValues):
		return r.vgd(file)
	case file.Has("Workbook") || file.Has("Book"):
		err := r.tables(data)
		if r.file.Format == AvantageXLSX {
			r.file.Format = AvantageXLS
		}
		return err
	}
	return r.refuseAs(foreignCompound(r.name, file))
}

func (r *reading) containerError(err error) error {
	if errors.Is(err, compound.ErrCut) {
		return fmt.Errorf("%s: %w: %w", r.name, ErrTruncated, err)
	}
	return fmt.Errorf("%s: %w", r.name, err)
}

// tables reads the formats that are rows and columns.
func (r *reading) tables(data []byte) error {
	sheets, err := table.Sheets(r.name, data, r.options.Table)
	switch {
	case errors.Is(err, xlsx.ErrCut):
		return fmt.Errorf("%s: %w: %w", r.name, ErrTruncated, xlsx.ErrCut)
	case errors.Is(err, xlsx.ErrNotWorkbook):
		return r.refuseAs(foreignByName(r.name, zipArchive))
	case errors.Is(err, xls.ErrPassword):
		return r.refuse(xls.ErrPassword.Error())
	case errors.Is(err, table.ErrNotTable):
		return r.refuseAs(foreignByName(r.name, unknownBinary))
	case err != nil:
		return err
	}
	isWorkbook := xlsx.Is(data) || compound.Is(data)
	return r.columns(sheets, !isWorkbook && lacksLineEnd(data))
}

// lacksLineEnd reports whether a text, in any encoding, stops inside a line.
func lacksLineEnd(data []byte) bool {
	data = bytes.TrimRight(data, "\x00\x1a")
	return !bytes.HasSuffix(data, []byte("\n")) && !bytes.HasSuffix(data, []byte("\r"))
}
