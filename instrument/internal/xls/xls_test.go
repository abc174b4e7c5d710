package xls_test

import (
	"errors"
	"fmt"
	"math"
	"os"
	"slices"
	"strings"
	"testing"

	"example.com/xpscal/instrument/instrumenttest"
	ct "example.com/xpscal/instrument/internal/compound/compoundtest"
	"example.com/xpscal/instrument/internal/xls"
	"example.com/xpscal/instrument/internal/xlsx"
)

type words = []uint16

func read(data []byte) ([]xls.Sheet, error) { return xls.Read(data, xlsx.MaxCells) }

func file(stream []byte) []byte { return ct.File(map[string][]byte{"Workbook": stream}) }

// sample has a cell of every kind, and a shared text that changes width between two records.
func sample() []byte {
	globals := [][]byte{
		ct.Record(0x41e, words{164, 10}, byte(0), `dd\.mm\.yy`),
		ct.Record(0x41e, words{165, 8}, byte(0), `0.0" dy"`),
		ct.Record(0xe0, words{0, 0}), ct.Record(0xe0, words{0, 22}),
		ct.Record(0xe0, words{0, 164}), ct.Record(0xe0, words{0, 165}),
		ct.Record(0xfc, []uint32{2, 2}, uint16(4), byte(8), uint16(1), "Date", uint32(0), uint16(6), byte(0), "Au "),
		ct.Record(0x3c, byte(1), ct.Wide("4f₇")),
	}
	notNumber := func(kind, value byte) []byte { return []byte{kind, 0, value, 0, 0, 0, 0xff, 0xff} }
	return ct.Workbook(globals, ct.Sheet{Name: "Checks", Records: [][]byte{
		ct.Record(0xfd, words{0, 1, 0}, uint32(1)),
		ct.Record(0xfd, words{0, 0, 0}, uint32(0)),
		ct.Record(0x203, words{1, 0, 1}, 46085.5),
		ct.Record(0xbd, words{1, 1}, uint16(0), uint32(8396<<2|3), uint16(3), int32(-5<<2|2), uint16(2)),
		ct.Record(0x27e, words{2, 0, 2}, uint32(46085<<2|2)),
		ct.Record(0x27e, words{2, 1, 0}, uint32(math.Float64bits(84.5)>>32)),
		ct.Record(0x06, words{3, 0, 0}, 932.62),
		ct.Record(0x06, words{3, 1, 0}, notNumber(0, 0)), ct.Record(0x207, uint16(2), byte(0), "ok"),
		ct.Record(0x06, words{3, 2, 0}, notNumber(2, 7)),
		ct.Record(0x205, words{3, 3, 0}, []byte{1, 0}),
		ct.Record(0x809, words{0x600, 0x20}), ct.Number(0, 0, 99), ct.Record(0x0a),
		ct.Label(4, 0, " σ "),
		ct.Record(0xe5, words{1, 0, 0, 1, 2}),
	}}, ct.Sheet{Name: "Empty"})
}

func show(sheet xls.Sheet) string {
	var cells []string
	for _, cell := range sheet.Cells {
		text := fmt.Sprintf("%c%d=%q", 'A'+cell.Column, cell.Row, cell.Text)
		if cell.IsNumber {
			text = strings.ReplaceAll(text, `"`, "")
		}
		cells = append(cells, text)
	}
	return strings.Join(cells, " ")
}

func TestEveryKindOfCellIsRead(t *testing.T) {
	sheets, err := read(file(sample()))
	if err != nil || len(sheets) != 2 || sheets[1].Name != "Empty" {
		t.Fatal(sheets, err)
	}
	want := `A1="Date" B1="Au 4f₇" A2="2026-03-04 12:00:00" B2=83.96 C2=-5 A3="2026-03-04" B3=84.5 ` +
		`A4=932.62 B4="ok" C4="#DIV/0!" D4="TRUE" A5="σ"`
	if got := show(sheets[0]); got != want {
		t.Errorf("got  %s\nwant %s", got, want)
	}
	merged := []xls.Range{{FirstRow: 1, LastRow: 1, FirstColumn: 1, LastColumn: 2}}
	if got := sheets[0].Merged; !slices.Equal(got, merged) {
		t.Errorf("merged: %v", got)
	}
}

func TestExcel95TextIsInItsCodePage(t *testing.T) {
	begin := ct.Record(0x809, words{0x500, 5})
	globals := func(start int) []byte {
		tab := ct.Record(0x85, uint32(start), uint16(0), byte(1), "S")
		return ct.Pack(begin, ct.Record(0x42, uint16(1251)), tab, ct.Record(0x0a))
	}
	stream := ct.Pack(globals(len(globals(0))), begin, ct.Record(0x204, words{0, 0, 0, 2}, "\xfd\xc2"), ct.Record(0x0a))
	sheets, err := read(ct.File(map[string][]byte{"Book": stream}))
	if err != nil || show(sheets[0]) != `A1="эВ"` {
		t.Error(sheets, err)
	}
}

func TestOtherFilesAreNamed(t *testing.T) {
	for want, data := range map[error][]byte{
		xls.ErrPassword:    file(ct.Workbook([][]byte{ct.Record(0x2f, uint16(1))})),
		xls.ErrNotWorkbook: ct.File(map[string][]byte{"WordDocument": {1}}),
	} {
		if _, err := read(data); !errors.Is(err, want) {
			t.Errorf("%v, want %v", err, want)
		}
	}
}

func TestACutWorkbookIsNeverRead(t *testing.T) {
	stream := sample()
	for length := range len(stream) {
		if sheets, err := read(file(stream[:length])); err == nil {
			t.Errorf("%d bytes of records give %v", length, sheets)
		}
	}
	whole := file(stream)
	for length := 4; length < len(whole)-512; length += 37 {
		if _, err := read(whole[:length]); !errors.Is(err, xlsx.ErrCut) {
			t.Errorf("%d bytes of the file: %v", length, err)
		}
	}
}

// The figures are those that the Python package xlrd reads.
func TestARealWorkbook(t *testing.T) {
	data, err := os.ReadFile(instrumenttest.Shared(t, "more-spectra/kalpha.xls"))
	if err != nil {
		t.Fatal(err)
	}
	sheets, err := read(data)
	if err != nil || len(sheets) != 8 || sheets[5].Name != "峰位表 " {
		t.Fatal(len(sheets), err)
	}
	if want := `A17=545 C17=28968 E17=0 A18=544.9 C18=29022.4`; !strings.Contains(show(sheets[1]), want) {
		t.Errorf("no %s in %.600s", want, show(sheets[1]))
	}
}

func FuzzRead(f *testing.F) {
	f.Add(sample(), false)
	f.Add(file(sample()), true)
	f.Fuzz(func(t *testing.T, data []byte, isFile bool) {
		if !isFile {
			data = file(data[:min(len(data), 1<<20)])
		}
		sheets, _ := read(data)
		for _, sheet := range sheets {
			var last xlsx.Cell
			for _, cell := range sheet.Cells {
				inOrder := cell.Row > last.Row || cell.Row == last.Row && cell.Column > last.Column
				if !inOrder || cell.Text == "" {
					t.Fatalf("%+v follows %+v", cell, last)
				}
				last = cell
			}
		}
	})
}

func TestHiddenAndStruckCellsAreMarked(t *testing.T) {
	plain := ct.Record(0x31, words{200, 0})
	globals := [][]byte{
		plain, plain, plain, plain, ct.Record(0x31, words{200, 8}),
		ct.Record(0xe0, words{0, 0}), ct.Record(0xe0, words{5, 0}),
	}
	sheets, err := read(file(ct.Workbook(globals, ct.Sheet{Name: "S", Records: [][]byte{
		ct.Record(0x7d, words{1, 1, 2000, 0, 1, 0}),
		ct.Record(0x208, words{0, 0, 2, 255, 0, 0, 0x100, 15}),
		ct.Record(0x208, words{1, 0, 2, 255, 0, 0, 0x120, 15}),
		ct.Number(0, 0, 1), ct.Number(0, 1, 2), ct.Number(1, 0, 3),
		ct.Record(0x203, words{2, 0, 1}, 4.0),
	}})))
	if err != nil {
		t.Fatal(err)
	}
	var got []string
	for _, cell := range sheets[0].Cells {
		got = append(got, fmt.Sprint(cell.IsHidden, cell.IsStruck))
	}
	if want := []string{"false false", "true false", "true false", "false true"}; !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}
