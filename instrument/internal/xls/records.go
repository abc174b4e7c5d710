package xls

import (
	"encoding/binary"
	"math"
	"unicode/utf16"

	"golang.org/x/text/encoding"
)

// The kinds of record that are read, as [MS-XLS] 2.3 numbers them.
const (
	recordFormula    = 0x0006
	recordEnd        = 0x000A
	recordDate1904   = 0x0022
	recordPassword   = 0x002F
	recordFont       = 0x0031
	recordContinue   = 0x003C
	recordCodePage   = 0x0042
	recordColumns    = 0x007D
	recordTab        = 0x0085
	recordManyShort  = 0x00BD
	recordRichLabel  = 0x00D6
	recordStyle      = 0x00E0
	recordMerged     = 0x00E5
	recordTexts      = 0x00FC
	recordSharedText = 0x00FD
	recordNumber     = 0x0203
	recordLabel      = 0x0204
	recordBoolean    = 0x0205
	recordResult     = 0x0207
	recordRow        = 0x0208
	recordShort      = 0x027E
	recordFormat     = 0x041E
	recordBegin      = 0x0809
)

const recordHeaderSize = 4

// stream walks through records. A read past the end of a record gives zeros and
// sets damaged, so that a caller need check only once for each record.
type stream struct {
	// rest is what follows the current record, and body what is unread of it.
	rest, body []byte
	kind       uint16
	damaged    bool
}

// next moves to the next record, and is false when there is no whole one.
func (s *stream) next() bool {
	if len(s.rest) < recordHeaderSize {
		return false
	}
	end := recordHeaderSize + int(binary.LittleEndian.Uint16(s.rest[2:]))
	if end > len(s.rest) {
		return false
	}
	s.kind = binary.LittleEndian.Uint16(s.rest)
	s.body = s.rest[recordHeaderSize:end]
	s.rest = s.rest[end:]
	return true
}

// resume moves into the record that continues a long one, if there is one.
func (s *stream) resume() bool {
	return len(s.rest) >= recordHeaderSize && binary.LittleEndian.Uint16(s.rest) == recordContinue && s.next()
}

func (s *stream) take(count int) []byte {
	if len(s.body) < count {
		s.damaged = true
		s.body = nil
		return make([]byte, count)
	}
	taken := s.body[:count]
	s.body = s.body[count:]
	return taken
}

func (s *stream) uint8() int       { return int(s.take(1)[0]) }
func (s *stream) uint16() int      { return int(binary.LittleEndian.Uint16(s.take(2))) }
func (s *stream) uint32() uint32   { return binary.LittleEndian.Uint32(s.take(4)) }
func (s *stream) float64() float64 { return asFloat(s.take(8)) }

func asFloat(data []byte) float64 { return math.Float64frombits(binary.LittleEndian.Uint64(data)) }

// shortNumber reads a number packed into 30 bits ([MS-XLS] 2.5.217).
func (s *stream) shortNumber() float64 {
	const hundredths, whole = 1, 2
	bits := s.uint32()
	value := math.Float64frombits(uint64(bits&^3) << 32)
	if bits&whole != 0 {
		value = float64(int32(bits) >> 2)
	}
	if bits&hundredths != 0 {
		value /= 100
	}
	return value
}

// skip passes over bytes that may run on into further records.
func (s *stream) skip(count int64) {
	for count > int64(len(s.body)) {
		count -= int64(len(s.body))
		if !s.resume() {
			s.damaged = true
			return
		}
	}
	s.body = s.body[count:]
}

// unicodeText reads so many characters of Excel 97 text ([MS-XLS] 2.5.293).
// Where the text runs on into a further record, that states its width anew.
func (s *stream) unicodeText(length int) string {
	const wide, phonetic, rich = 1, 4, 8
	flags := s.uint8()
	var extra int64
	if flags&rich != 0 {
		extra += 4 * int64(s.uint16())
	}
	if flags&phonetic != 0 {
		extra += int64(s.uint32())
	}
	units := make([]uint16, 0, min(length, len(s.body)))
	for len(units) < length && !s.damaged {
		switch {
		case len(s.body) == 0 && s.resume():
			flags = s.uint8()
		case flags&wide != 0:
			units = append(units, uint16(s.uint16()))
		default:
			units = append(units, uint16(s.uint8()))
		}
	}
	s.skip(extra)
	return string(utf16.Decode(units))
}

// pagedText reads so many bytes of Excel 5 or 95 text.
func (s *stream) pagedText(length int, page encoding.Encoding) string {
	text, err := page.NewDecoder().Bytes(s.take(length))
	if err != nil {
		s.damaged = true
	}
	return string(text)
}
