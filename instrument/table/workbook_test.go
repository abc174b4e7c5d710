package table_test

import (
	"archive/zip"
	"bytes"
	"errors"
	"io"
	"runtime"
	"strings"
	"testing"
	"time"

	"github.com/xuri/excelize/v2"

	"example.com/xpscal/instrument/table"
)

// excelBook has the rows of clean on each named sheet, as another library writes them.
func excelBook(tb testing.TB, from1904 bool, sheets ...string) string {
	tb.Helper()
	book := excelize.NewFile()
	err := errors.Join(book.SetCellValue("Sheet1", "A1", "notes"), book.SetWorkbookProps(&excelize.WorkbookPropsOptions{Date1904: &from1904}))
	for _, sheet := range sheets {
		_, _ = book.NewSheet(sheet)
		ownFormat, _ := book.NewStyle(&excelize.Style{CustomNumFmt: new(`[$-407]dd\.mm\.yyyy`)})
		withUnit, _ := book.NewStyle(&excelize.Style{CustomNumFmt: new(`"today: "0.0`)})
		err = errors.Join(err,
			book.SetCellValue(sheet, "A1", "Positions"),
			book.SetSheetRow(sheet, "B3", &[]any{"Line", "BE (eV)", "Date", "By"}),
			book.SetSheetRow(sheet, "B4", &[]any{"Au 4f7/2", 84.062, time.Date(2026, 3, 4, 9, 30, 0, 0, time.UTC)}),
			book.SetCellRichText(sheet, "E4", []excelize.RichTextRun{{Text: "Zo"}, {Text: "ë", Font: &excelize.Font{Bold: true}}}),
			book.SetSheetRow(sheet, "B6", &[]any{"Cu 2p3/2", "932,7", time.Date(2026, 3, 14, 0, 0, 0, 0, time.UTC), "Müller"}),
			book.SetCellStyle(sheet, "C4", "C4", withUnit), book.SetCellStyle(sheet, "D6", "D6", ownFormat))
	}
	data, writeErr := book.WriteToBuffer()
	if err := errors.Join(err, writeErr); err != nil {
		tb.Fatal(err)
	}
	return data.String()
}

func TestAWorkbookGivesTheSameRows(t *testing.T) {
	for _, from1904 := range []bool{false, true} {
		if got, err := readPositions(excelBook(t, from1904, "March"), table.Options{}); got != cleanRows {
			t.Errorf("%q, %v", got, err)
		}
	}
}

func TestSeveralFittingSheetsAreAsked(t *testing.T) {
	book := excelBook(t, false, "March", "April")
	_, err := readPositions(book, table.Options{})
	for _, sheet := range []string{asks(t, err, table.FlagSheet).Choices[1].Value, "march", "3"} {
		if got, err := readPositions(book, table.Options{Sheet: sheet}); got != cleanRows {
			t.Errorf("%s: %q, %v", sheet, got, err)
		}
	}
	for _, sheet := range []string{"May", "0", "4"} {
		_, err = readPositions(book, table.Options{Sheet: sheet})
		says(t, err, "there are Sheet1, March, April")
	}
}

// bareBook packs one sheet's rows. finish may add to the archive.
func bareBook(rows, shared, styles string, finish func(*zip.Writer)) []byte {
	var data bytes.Buffer
	archive := zip.NewWriter(&data)
	for name, text := range map[string]string{
		"xl/workbook.xml":            `<workbook><sheet name="S" id="r1"/></workbook>`,
		"xl/_rels/workbook.xml.rels": `<Relationships><Relationship Id="r1" Type="x/worksheet" Target="/xl/s.xml"/></Relationships>`,
		"xl/s.xml":                   "<worksheet>" + rows + "</worksheet>",
		"xl/sharedStrings.xml":       "<sst>" + shared + "</sst>",
		"xl/styles.xml":              "<styleSheet>" + styles + "</styleSheet>",
	} {
		part, _ := archive.CreateHeader(&zip.FileHeader{Name: name})
		_, _ = io.WriteString(part, text)
	}
	if finish != nil {
		finish(archive)
	}
	_ = archive.Close()
	return data.Bytes()
}

const (
	bareHeader = `<row><c t="s"><v>0</v></c><c t="inlineStr"><is><t>be</t></is></c></row>`
	bareShared = `<si><t>line</t><rPh><t>rain</t></rPh></si>`
)

func TestADamagedWorkbookIsRefused(t *testing.T) {
	for rows, want := range map[string]string{
		`<row r="2"><c r="B2"><v>84`:               "damaged",
		`<row r="2"><c t="s"><v>7</v></c></row>`:   "no text number",
		`<row r="1"/>`:                             "out of order",
		`<row r="2000000000"/>`:                    "last row",
		`<row><c r="ZZZZZZ2"/></row>`:              "last column",
		strings.Repeat("<a>", 200):                 "nests",
		`<row><c/><c t="e"><v>#REF!</v></c></row>`: `t, sheet "S", row 2, column "be": "#REF!"`,
		`<row><c/><c><f>A1+1</f><v></v></c></row>`: "formula with no saved value",
		`<row><c/><c s="0"><v>46085</v></c></row>`: `"2026-03-04" is not a number`,
	} {
		_, err := readPositions(string(bareBook(bareHeader+rows, bareShared, `<cellXfs><xf numFmtId="14"/></cellXfs>`, nil)), table.Options{})
		says(t, err, want)
	}
	whole := string(bareBook(bareHeader+`<row><c/><c><v>84.06</v></c></row>`, bareShared, "", nil))
	_, err := readPositions(swap(whole, "84.06", "85.06"), table.Options{})
	says(t, err, "checksum")
	_, err = readPositions(whole[:len(whole)/2], table.Options{})
	says(t, err, "cut short")
}

func TestAWorkbookThatUnpacksPastTheLimitIsRefused(t *testing.T) {
	for size, want := range map[uint64]string{1 << 40: "limit of 256 MB", 3: "damaged"} {
		book := bareBook(bareHeader, bareShared, "", func(archive *zip.Writer) {
			part, _ := archive.CreateRaw(&zip.FileHeader{Name: "xl/s.xml", UncompressedSize64: size, CompressedSize64: 12})
			_, _ = io.WriteString(part, "<worksheet/>")
		})
		_, err := readPositions(string(book), table.Options{})
		says(t, err, want)
	}
}

func TestAFarCellCostsNoMemory(t *testing.T) {
	book := bareBook(`<dimension ref="A1:XFD1048576"/>`+bareHeader+strings.Repeat(`<row><c r="XFD"><v>1</v></c></row>`, 1000)+`<row r="1048576"><c><v>1</v></c></row>`, bareShared, "", nil)
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	read, err := table.Parse("t", book, table.Options{}, positions)
	runtime.ReadMemStats(&after)
	if used := after.TotalAlloc - before.TotalAlloc; err != nil || len(read.Rows) != 1001 || used > 200*uint64(len(book)) {
		t.Errorf("%d bytes for a file of %d: %v", used, len(book), err)
	}
}

// FuzzWorkbook varies the XML, since a change to the zip would only fail its checksum.
func FuzzWorkbook(f *testing.F) {
	f.Add(bareHeader+`<row r="3"><c r="A3" s="1"><v>46085.5</v></c><c t="b"><f>1</f><v>1</v></c></row>`, bareShared,
		`<numFmt numFmtId="164" formatCode="[h]&quot;a&quot;\ d"/><cellXfs><xf numFmtId="0"/><xf numFmtId="164"/></cellXfs>`)
	f.Add(bareHeader, "<", "&")
	f.Fuzz(func(t *testing.T, rows, shared, styles string) { checkAnyInput(t, bareBook(rows, shared, styles, nil)) })
}
