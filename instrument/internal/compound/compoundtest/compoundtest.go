// Package compoundtest makes small compound files and workbooks for tests, by
// Microsoft's descriptions [MS-CFB] and [MS-XLS].
package compoundtest

import (
	"encoding/binary"
	"maps"
	"slices"
	"unicode/utf16"
)

const (
	sectorSize = 512
	miniSize   = 64
	miniCutoff = 4096
	endOfChain = 0xFFFFFFFE
	unused     = 0xFFFFFFFF
	fatMark    = 0xFFFFFFFD
)

// Pack joins values of fixed size, and strings as their bytes, in little-endian order.
func Pack(values ...any) []byte {
	var data []byte
	for _, value := range values {
		if text, ok := value.(string); ok {
			value = []byte(text)
		}
		var err error
		if data, err = binary.Append(data, binary.LittleEndian, value); err != nil {
			panic(err)
		}
	}
	return data
}

// Wide is text in UTF-16.
func Wide(text string) []byte { return Pack(utf16.Encode([]rune(text))) }

// chains is data in sectors of one size, with the table that links them.
type chains struct {
	size int
	data []byte
	next []uint32
}

func (c *chains) add(data []byte) (first uint32) {
	if len(data) == 0 {
		return endOfChain
	}
	first = uint32(len(c.next))
	for piece := range slices.Chunk(data, c.size) {
		c.data = slices.Concat(c.data, piece, make([]byte, c.size-len(piece)))
		c.next = append(c.next, uint32(len(c.next)+1))
	}
	c.next[len(c.next)-1] = endOfChain
	return first
}

func entry(name string, kind byte, right, child, first uint32, size int) []byte {
	padded := make([]byte, 64)
	length := copy(padded, Wide(name)) + 2
	return Pack(padded, uint16(length), kind, byte(1), uint32(unused), right, child, [36]byte{}, first, uint64(size))
}

// File makes a compound file of these streams.
func File(streams map[string][]byte) []byte {
	large, small := &chains{size: sectorSize}, &chains{size: miniSize}
	var entries []byte
	for i, name := range slices.Sorted(maps.Keys(streams)) {
		place, right := large, uint32(i+2)
		if len(streams[name]) < miniCutoff {
			place = small
		}
		if i == len(streams)-1 {
			right = unused
		}
		entries = append(entries, entry(name, 2, right, unused, place.add(streams[name]), len(streams[name]))...)
	}
	root := entry("Root Entry", 5, unused, 1, large.add(small.data), len(small.data))
	miniTable := large.add(Pack(small.next))
	miniTableSectors := (4*len(small.next) + sectorSize - 1) / sectorSize
	directory := large.add(slices.Concat(root, entries))

	tableSectors := len(large.next)/(sectorSize/4-1) + 1
	places := slices.Repeat([]uint32{unused}, 109)
	for i := range tableSectors {
		places[i] = uint32(len(large.next))
		large.next = append(large.next, fatMark)
	}
	free := slices.Repeat([]uint32{unused}, tableSectors*sectorSize/4-len(large.next))
	header := Pack("\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1", [16]byte{}, []uint16{0x3e, 3, 0xfffe, 9, 6}, [10]byte{},
		[]uint32{uint32(tableSectors), directory, 0, miniCutoff, miniTable, uint32(miniTableSectors), endOfChain, 0},
		places)
	return Pack(header, large.data, large.next, free)
}
