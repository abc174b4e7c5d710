package content

import (
	"bytes"
	"fmt"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/japanese"
	"golang.org/x/text/encoding/korean"
	"golang.org/x/text/encoding/simplifiedchinese"
	"golang.org/x/text/encoding/traditionalchinese"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

const byteOrderMark = "\ufeff"

// CodePage finds a code page by a name such as windows-1250, cp850, latin1,
// macintosh or shift-jis.
func CodePage(name string) (encoding.Encoding, error) {
	short := strings.NewReplacer(" ", "", "-", "", "_", "", "windows", "", "ibm", "", "codepage", "", "cp", "",
		"latin1", "iso88591", "latin2", "iso88592", "latin9", "iso885915", "macroman", "macintosh")
	wanted := short.Replace(strings.ToLower(name))
	switch wanted {
	case "932", "shiftjis", "sjis":
		return japanese.ShiftJIS, nil
	case "936", "gbk", "gb2312":
		return simplifiedchinese.GBK, nil
	case "949", "euckr":
		return korean.EUCKR, nil
	case "950", "big5":
		return traditionalchinese.Big5, nil
	}
	for _, page := range charmap.All {
		if table, ok := page.(*charmap.Charmap); ok && short.Replace(strings.ReplaceAll(strings.ToLower(table.String()), "code page", "")) == wanted {
			return table, nil
		}
	}
	return nil, fmt.Errorf("unknown code page %s: use a name such as windows-1252, windows-1251, cp850, macintosh, shift-jis or gbk", Quote(name))
}

// Decode returns a file's text without any byte-order mark. Unicode is
// recognised by itself. Anything else is read in the named code page or, when
// none is named, in Windows-1252, and then assumed is true.
func Decode(data []byte, codePage string) (text string, assumed bool, err error) {
	page := wideEncoding(data)
	if page == nil {
		data = bytes.TrimPrefix(data, []byte(byteOrderMark))
		switch {
		case utf8.Valid(data):
			return tidy(string(data)), false, nil
		case codePage == "":
			page, assumed = charmap.Windows1252, true
		default:
			if page, err = CodePage(codePage); err != nil {
				return "", false, err
			}
		}
	}
	decoded, err := page.NewDecoder().Bytes(data)
	return tidy(string(decoded)), assumed, err
}

// tidy also drops the end-of-file mark of DOS programs.
func tidy(text string) string {
	return strings.TrimRight(strings.TrimLeft(text, byteOrderMark), "\x1a")
}

func wideEncoding(data []byte) encoding.Encoding {
	switch start := string(data[:min(len(data), 4)]); {
	case start == "\xff\xfe\x00\x00":
		return utf32.UTF32(utf32.LittleEndian, utf32.IgnoreBOM)
	case start == "\x00\x00\xfe\xff":
		return utf32.UTF32(utf32.BigEndian, utf32.IgnoreBOM)
	case strings.HasPrefix(start, "\xff\xfe") || zeroHalf(data, 1):
		return unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM)
	case strings.HasPrefix(start, "\xfe\xff") || zeroHalf(data, 0):
		return unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)
	}
	return nil
}

// zeroHalf reports whether most byte pairs have a zero on one side alone, as
// UTF-16 without a mark has.
func zeroHalf(data []byte, side int) bool {
	pairs, zeros := min(len(data), 1024)/2, 0
	for i := range pairs {
		if data[2*i+side] == 0 && data[2*i+1-side] != 0 {
			zeros++
		}
	}
	return zeros > pairs/2
}

// IsBinary reports whether decoded text is no text at all.
func IsBinary(text string) bool {
	start, controls := text[:min(len(text), 1024)], 0
	for i := range len(start) {
		if start[i] < '\t' || start[i] > '\r' && start[i] < ' ' {
			controls++
		}
	}
	return controls > len(start)/20+1
}
