package compoundtest

import (
	"maps"
	"slices"
)

// PropertySet makes the stream of a property set ([MS-OLEPS]) whose text is
// UTF-16. Each value begins with its type.
func PropertySet(values map[uint32][]byte) []byte {
	const sectionAt = 48
	values = maps.Clone(values)
	values[1] = Pack(uint32(2), uint32(1200))
	var list, bodies []byte
	start := 8 + 8*len(values)
	for _, id := range slices.Sorted(maps.Keys(values)) {
		list = Pack(list, id, uint32(start+len(bodies)))
		bodies = Pack(bodies, values[id], make([]byte, -len(values[id])&3))
	}
	header := Pack(uint16(0xfffe), [22]byte{}, uint32(1), [16]byte{}, uint32(sectionAt))
	return Pack(header, uint32(start+len(bodies)), uint32(len(values)), list, bodies)
}

// TextProperty is a value of the type VT_BSTR.
func TextProperty(text string) []byte {
	wide := Wide(text + "\x00")
	return Pack(uint32(8), uint32(len(wide)), wide)
}
