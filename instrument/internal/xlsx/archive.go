package xlsx

import (
	"archive/zip"
	"bytes"
	"context"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"strings"

	"example.com/xpscal/instrument/internal/content"
)

const deepestXML = 100

var errUnpacked = fmt.Errorf("the workbook unpacks to more than the limit of %d MB", content.MaxBytes>>20)

// Archive is a zip file of XML parts, as .xlsx and .ods workbooks are.
type Archive struct {
	parts map[string]*zip.File
	// bytesLeft is shared by all parts, since many sheets can name one part.
	bytesLeft uint64
}

// Open reads the zip directory.
func Open(data []byte) (*Archive, error) {
	files, err := zip.NewReader(bytes.NewReader(data), int64(len(data)))
	if err != nil {
		return nil, ErrCut
	}
	archive := &Archive{parts: map[string]*zip.File{}, bytesLeft: content.MaxBytes}
	for _, file := range files.File {
		archive.parts[partKey(file.Name)] = file
	}
	return archive, nil
}

func partKey(name string) string {
	return strings.ToLower(strings.TrimPrefix(strings.ReplaceAll(name, `\`, "/"), "/"))
}

// Has reports whether there is a part of that name, given in lower case.
func (a *Archive) Has(part string) bool { return a.parts[part] != nil }

// size is what the parts unpack to, or an error when that is past the limit.
func (a *Archive) size(parts []string) (uint64, error) {
	var total uint64
	for _, part := range parts {
		file := a.parts[part]
		if file == nil {
			continue
		}
		if file.UncompressedSize64 > a.bytesLeft-total {
			return 0, errUnpacked
		}
		total += file.UncompressedSize64
	}
	return total, nil
}

// Count says how often the marks occur in a part. It is some fifty times as
// fast as parsing it. Damage is left for Walk to report.
func (a *Archive) Count(ctx context.Context, part string, marks ...string) int {
	if !a.Has(part) {
		return 0
	}
	reader, err := a.parts[part].Open()
	if err != nil {
		return 0
	}
	defer reader.Close()
	total := 0
	buffer := make([]byte, 1<<20)
	for err == nil && ctx.Err() == nil {
		var length int
		length, err = io.ReadFull(reader, buffer)
		for _, mark := range marks {
			total += bytes.Count(buffer[:length], []byte(mark))
		}
	}
	return total
}

// Walk streams a part's tokens. archive/zip holds a part to its declared size
// and checks its checksum at the end.
func (a *Archive) Walk(ctx context.Context, part string, visit func(xml.Token) error) error {
	if !a.Has(part) {
		return fmt.Errorf("the workbook is damaged: %s is missing", content.Quote(part))
	}
	size, err := a.size([]string{part})
	if err != nil {
		return err
	}
	a.bytesLeft -= size
	reader, err := a.parts[part].Open()
	if err != nil {
		return fmt.Errorf("the workbook is damaged: %w", err)
	}
	defer reader.Close()
	decoder := xml.NewDecoder(reader)
	for depth := 0; ctx.Err() == nil; {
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
		case depth > deepestXML:
			return errors.New("the workbook is damaged: its XML nests too deeply")
		}
		if err := visit(token); err != nil {
			return err
		}
	}
	return ctx.Err()
}

// Attribute is the value of an element's attribute in any name space, or "".
func Attribute(element xml.StartElement, name string) string {
	for _, attr := range element.Attr {
		if attr.Name.Local == name {
			return attr.Value
		}
	}
	return ""
}

func opens(token xml.Token, name string) (xml.StartElement, bool) {
	element, ok := token.(xml.StartElement)
	return element, ok && element.Name.Local == name
}

func closes(token xml.Token, name string) bool {
	element, ok := token.(xml.EndElement)
	return ok && element.Name.Local == name
}
