package compoundtest

import "slices"

// Record is one record of an .xls workbook.
func Record(kind uint16, values ...any) []byte {
	body := Pack(values...)
	return Pack(kind, uint16(len(body)), body)
}

// Number is the record of a cell that holds a number. Rows and columns count from 0.
func Number(row, column int, value float64) []byte {
	return Record(0x203, uint16(row), uint16(column), uint16(0), value)
}

// Label is the record of a cell that holds text.
func Label(row, column int, text string) []byte {
	wide := Wide(text)
	return Record(0x204, uint16(row), uint16(column), uint16(0), uint16(len(wide)/2), byte(1), wide)
}

// Sheet is a worksheet's name, in ASCII, and its records.
type Sheet struct {
	Name    string
	Records [][]byte
}

// Workbook makes the Workbook stream of an Excel 97 file.
func Workbook(globals [][]byte, sheets ...Sheet) []byte {
	begin := func(kind uint16) []byte { return Record(0x809, uint16(0x600), kind, [12]byte{}) }
	tab := func(name string, at int) []byte {
		return Record(0x85, uint32(at), uint16(0), byte(len(name)), byte(0), name)
	}
	end := Record(0x0a)
	head := slices.Concat(begin(5), slices.Concat(globals...))
	start := len(head) + len(end)
	for _, sheet := range sheets {
		start += len(tab(sheet.Name, 0))
	}
	var bodies []byte
	for _, sheet := range sheets {
		head = append(head, tab(sheet.Name, start+len(bodies))...)
		bodies = slices.Concat(bodies, begin(0x10), slices.Concat(sheet.Records...), end)
	}
	return slices.Concat(head, end, bodies)
}
