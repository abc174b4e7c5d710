package formats

import (
	"encoding/binary"
	"strings"
	"time"
	"unicode/utf16"

	"example.com/xpscal/instrument/internal/content"
)

// properties is a property set of a compound file ([MS-OLEPS]). It keeps each
// value from its type on, and decodes it when asked. One that is missing, cut
// or of another type reads as zero.
type properties map[uint32][]byte

// The types of value ([MS-OLEPS] 2.15).
const (
	typeInt16    = 2
	typeInt32    = 3
	typeFloat32  = 4
	typeFloat64  = 5
	typeString   = 8
	typeBoolean  = 11
	typeNarrow   = 30
	typeWide     = 31
	typeFileTime = 64
)

const (
	sectionOffsetAt = 44
	codePageID      = 1
	utf16CodePage   = 1200
	mostProperties  = 10_000
	// longestProperty is in bytes.
	longestProperty = 1000
)

var little = binary.LittleEndian

// cursor reads little-endian values in turn. Past the end it gives zeros, and sets short.
type cursor struct {
	rest  []byte
	short bool
}

func (c *cursor) skip(count uint32) {
	if int64(count) > int64(len(c.rest)) {
		c.short = true
		count = uint32(len(c.rest))
	}
	c.rest = c.rest[count:]
}

func (c *cursor) take(count uint32) []byte {
	taken := make([]byte, count)
	copy(taken, c.rest)
	c.skip(count)
	return taken
}

func (c *cursor) uint32() uint32   { return little.Uint32(c.take(4)) }
func (c *cursor) float64() float64 { return float64Type.read(little, c.take(8)) }

func readProperties(data []byte) properties {
	header := cursor{rest: data}
	header.skip(sectionOffsetAt)
	section := cursor{rest: data}
	section.skip(header.uint32())
	list := section
	list.skip(4) // the size of the section
	found := properties{}
	for left := min(list.uint32(), mostProperties); left > 0 && !list.short; left-- {
		id := list.uint32()
		value := section
		value.skip(list.uint32())
		found[id] = value.rest
	}
	return found
}

func (p properties) open(id uint32) (kind uint32, value *cursor) {
	value = &cursor{rest: p[id]}
	return value.uint32(), value
}

func (p properties) number(id uint32) float64 {
	var number float64
	kind, value := p.open(id)
	switch kind {
	case typeInt16, typeBoolean:
		number = int16Type.read(little, value.take(2))
	case typeInt32:
		number = int32Type.read(little, value.take(4))
	case typeFloat32:
		number = asTyped(float32Type.read(little, value.take(4)))
	case typeFloat64:
		number = value.float64()
	}
	if value.short {
		return 0
	}
	return number
}

func (p properties) text(id uint32) string {
	kind, value := p.open(id)
	length := min(value.uint32(), longestProperty)
	var text string
	switch isString := kind == typeString || kind == typeNarrow; {
	case kind == typeWide:
		text = wideText(value.take(2 * length))
	case isString && p.number(codePageID) == utf16CodePage:
		text = wideText(value.take(length))
	case isString:
		text, _, _ = content.Decode(terminated(value.take(length)), "")
	}
	return keyValue(text)
}

func wideText(data []byte) string {
	units := make([]uint16, len(data)/2)
	for i := range units {
		units[i] = little.Uint16(data[2*i:])
	}
	text, _, _ := strings.Cut(string(utf16.Decode(units)), "\x00")
	return text
}

// time reads a count of 100 ns since 1601, in UTC.
func (p properties) time(id uint32) time.Time {
	const ticksPerSecond, secondsTo1970 = 10_000_000, 11_644_473_600
	kind, value := p.open(id)
	if kind != typeFileTime {
		return time.Time{}
	}
	return unixTime(float64(little.Uint64(value.take(8))/ticksPerSecond) - secondsTo1970)
}

// unixTime is the zero time for a number of seconds that is no likely date.
func unixTime(seconds float64) time.Time {
	const year2200 = 7_258_118_400
	if seconds <= 0 || seconds > year2200 {
		return time.Time{}
	}
	return time.Unix(int64(seconds), 0).UTC()
}
