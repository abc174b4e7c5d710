package table_test

import (
	"archive/zip"
	"bytes"
	"context"
	"errors"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"example.com/xpscal/instrument/table"
)

func zipped(parts map[string]string) []byte {
	var data bytes.Buffer
	archive := zip.NewWriter(&data)
	for name, text := range parts {
		part, _ := archive.CreateHeader(&zip.FileHeader{Name: name})
		_, _ = io.WriteString(part, text)
	}
	_ = archive.Close()
	return data.Bytes()
}

func odsBook(rows string) []byte {
	return zipped(map[string]string{"content.xml": `<o:document-content><o:body><o:spreadsheet><t:table t:name="S">` + rows +
		`</t:table></o:spreadsheet></o:body></o:document-content>`})
}

const odsRows = `<t:table-row t:number-rows-repeated="2"><t:table-cell t:number-columns-repeated="16384"/></t:table-row>
<t:table-row>
 <t:table-cell t:number-rows-spanned="2" o:value-type="date" o:date-value="2026-03-04T09:30:00"><x:p>4 Mar</x:p></t:table-cell>
 <t:table-cell t:number-columns-repeated="2" o:value-type="float" o:value="84.062"><x:p>84,1</x:p></t:table-cell>
 <t:table-cell><o:annotation><x:p>ask Ann</x:p></o:annotation><x:p>Au<x:s/>4f<x:span>7/2</x:span></x:p><x:p>eV</x:p></t:table-cell>
</t:table-row>
<t:table-row>
 <t:covered-table-cell><x:p>hidden</x:p></t:covered-table-cell>
 <t:table-cell o:value-type="time" o:time-value="PT9H05M00S"/>
 <t:table-cell o:value-type="boolean" o:boolean-value="true"><x:p>WAHR</x:p></t:table-cell>
 <t:table-cell t:formula="of:=1/0" o:value-type="float" o:value="0"><x:p>#DIV/0!</x:p></t:table-cell>
</t:table-row>
<t:table-row t:number-rows-repeated="1048570"><t:table-cell t:number-columns-repeated="16384"/></t:table-row>`

func TestAnOpenDocumentSheetGivesWhatItStores(t *testing.T) {
	sheets, err := table.Sheets("t", odsBook(odsRows), table.Options{})
	if err != nil || len(sheets[0].Rows) != 2 {
		t.Fatal(sheets, err)
	}
	first, second := sheets[0].Rows[0], sheets[0].Rows[1]
	if got := first.Place() + ": " + first.String(); got != `t, sheet "S", row 3: 2026-03-04 09:30:00 84.062 84.062 Au 4f7/2 eV` {
		t.Error(got)
	}
	if got := second.String(); got != "09:05:00 TRUE #DIV/0!" || second.First().Letter() != "B" {
		t.Error(got)
	}
	if origin, _, isMerged := second.Merged(table.Column{Number: 1}); !isMerged || origin.Line != 3 {
		t.Errorf("the merged date is in row %d", origin.Line)
	}
}

func TestInputPastALimitIsRefused(t *testing.T) {
	const filled = `<t:table-cell t:number-columns-repeated="16000"><x:p>1</x:p></t:table-cell>`
	for want, data := range map[string][]byte{
		"limit of 10000000 cells":  odsBook(`<t:table-row t:number-rows-repeated="1000000">` + filled + `</t:table-row>`),
		"past the last row":        odsBook(`<t:table-row>` + filled + filled + `</t:table-row>`),
		"not an .xlsx or .ods":     zipped(map[string]string{"content.xml": `<text><table><table-row><table-cell/></table-row></table></text>`}),
		"limit of 20000000 lines":  bytes.Repeat([]byte("\n"), 20_000_001),
		"than the limit of 100000": bytes.Repeat([]byte("1,2\n"), 5_000_001),
	} {
		_, err := table.Sheets("t", data, table.Options{})
		says(t, err, want)
	}
}

func TestLoadingStopsWhenCancelled(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	for _, data := range [][]byte{[]byte("1,2\n"), odsBook(odsRows), bareBook(bareHeader, bareShared, "", nil)} {
		_, err := table.Load(ctx, table.Pasted(string(data)), table.Options{}, func([]table.Row) int { return 0 })
		if !errors.Is(err, context.Canceled) {
			t.Error(err)
		}
	}
}

func BenchmarkRefusingAWorkbookOfTooManyCells(b *testing.B) {
	book := bareBook(strings.Repeat("<row>"+strings.Repeat("<c><v>1</v></c>", 11)+"</row>", 1_000_000), "", "", nil)
	b.ReportAllocs()
	for b.Loop() {
		if _, err := table.Sheets("t", book, table.Options{}); err == nil {
			b.Fatal("it was read")
		}
	}
}

func FuzzOpenDocument(f *testing.F) {
	f.Add(odsRows)
	f.Fuzz(func(t *testing.T, rows string) { checkAnyInput(t, odsBook(rows)) })
}

func TestHiddenAndStruckCellsOfAnODSAreMarked(t *testing.T) {
	const cell = `<t:table-cell o:value="1" t:number-columns-repeated="3"/>`
	book := zipped(map[string]string{"content.xml": `<o:document-content><o:automatic-styles>
<s:style s:name="ce1"><s:text-properties s:text-line-through-style="solid"/></s:style></o:automatic-styles>
<o:body><o:spreadsheet><t:table t:name="S">
<t:table-column/><t:table-column t:visibility="collapse"/><t:table-column t:default-cell-style-name="ce1"/>
<t:table-row>` + cell + `</t:table-row><t:table-row t:visibility="filter">` + cell + `</t:table-row>
<t:table-row><t:table-cell o:value="1" t:style-name="ce1"/><t:table-cell/><t:table-cell o:value="1" t:style-name="Default"/></t:table-row>
</t:table></o:spreadsheet></o:body></o:document-content>`})
	sheets, err := table.Sheets("book.ods", book, table.Options{})
	if err != nil {
		t.Fatal(err)
	}
	var hidden, struck string
	digit := map[bool]string{false: "0", true: "1"}
	for _, row := range sheets[0].Rows {
		for column := range row.Filled() {
			hidden += digit[row.IsHidden(column)]
			struck += digit[row.IsStruck(column)]
		}
	}
	if hidden != "01011100" || struck != "00100110" {
		t.Errorf("hidden %s, struck %s", hidden, struck)
	}
}

func TestAWorkbookOfPositionsHasFewerCellsThanOneOfSpectra(t *testing.T) {
	const rows = `<t:table-row t:number-rows-repeated="3000"><t:table-cell t:number-columns-repeated="1000" o:value="1"/></t:table-row>`
	path := filepath.Join(t.TempDir(), "book.ods")
	if err := os.WriteFile(path, odsBook(rows), 0o600); err != nil {
		t.Fatal(err)
	}
	_, err := table.Load(t.Context(), table.File(path), table.Options{}, nil)
	if err == nil || !strings.Contains(err.Error(), "limit of 2000000 cells") {
		t.Error(err)
	}
}
