package table_test

import (
	"errors"
	"fmt"
	"io/fs"
	"path/filepath"
	"strings"
	"testing"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/simplifiedchinese"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"

	"example.com/xpscal/instrument/table"
)

const (
	clean = "line,be,date,by\nAu 4f7/2,84.062,2026-03-04,Zoë\nCu 2p3/2,932.7,2026-03-14,Müller\n"
	// cleanRows is what every variant of clean must give.
	cleanRows = "Au 4f7/2 84.062 2026-03-04 Zoë|Cu 2p3/2 932.7 2026-03-14 Müller|"
)

var positions = table.Columns([]string{"line", "peak"}, []string{"be", "binding energy"})

func readPositions(data string, options table.Options) (string, error) {
	read, err := table.Parse("t", []byte(data), options, positions)
	if err != nil {
		return "", err
	}
	column := func(names ...string) table.Column {
		found, _ := read.Header.Find(names...)
		return found
	}
	var text strings.Builder
	for _, row := range read.Rows {
		line, err1 := row.Text(column("line", "peak"))
		energy, err2 := row.Number(column("be", "binding energy"))
		date, err3 := row.Date(column("date"))
		by, err4 := row.Text(column("by"))
		if err := errors.Join(err1, err2, err3, err4); err != nil {
			return "", err
		}
		fmt.Fprintf(&text, "%s %v %s %s|", line, energy, date.Format("2006-01-02"), by)
	}
	return text.String(), nil
}

func swap(text string, oldNew ...string) string { return strings.NewReplacer(oldNew...).Replace(text) }

func encode(page encoding.Encoding, text string) string {
	encoded, err := page.NewEncoder().String(text)
	if err != nil {
		panic(err)
	}
	return encoded
}

func says(tb testing.TB, err error, phrases ...string) {
	tb.Helper()
	for _, phrase := range phrases {
		if err == nil || !strings.Contains(err.Error(), phrase) {
			tb.Errorf("no %q in: %v", phrase, err)
		}
	}
}

// asks demands a question that the flag settles.
func asks(tb testing.TB, err error, flag string) *table.Ambiguity {
	tb.Helper()
	var doubt *table.Ambiguity
	if !errors.As(err, &doubt) || doubt.Flag != flag || len(doubt.Choices) < 2 {
		tb.Fatalf("%v, want a question about %s", err, flag)
	}
	says(tb, err, "--"+flag)
	return doubt
}

func TestEveryWayOfSavingGivesTheSameRows(t *testing.T) {
	for name, text := range map[string]string{
		"clean":             clean,
		"mark":              "\ufeff" + clean,
		"UTF-16":            encode(unicode.UTF16(unicode.LittleEndian, unicode.UseBOM), swap(clean, ",", "\t")),
		"UTF-16 unmarked":   encode(unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM), clean),
		"UTF-32":            encode(utf32.UTF32(utf32.LittleEndian, utf32.UseBOM), clean),
		"Windows-1252":      encode(charmap.Windows1252, clean),
		"CRLF":              swap(clean, "\n", "\r\n"),
		"CR":                swap(clean, "\n", "\r"),
		"no last line end":  strings.TrimSpace(clean),
		"semicolons":        swap(clean, ",", ";"),
		"decimal commas":    swap(clean, ",", ";", ".", ","),
		"tabs and commas":   swap(clean, ",", "\t", ".", ","),
		"quoted commas":     swap(clean, "84.062", `"84,062"`, "932.7", `"932,7"`),
		"stated separator":  "sep=|\n" + swap(clean, ",", "|"),
		"all quoted":        `"` + strings.TrimSuffix(swap(clean, ",", `", "`, "\n", "\"\n\""), `"`),
		"padding":           swap(clean, ",", " ,\u00a0"),
		"title":             "\"Positions; March, 5\" foils\nline\n\n" + clean,
		"stray quote":       "\"unclosed title\n" + clean,
		"empty rows":        swap(clean, "\n", ",,\n,,,\n\n"),
		"empty column":      "," + swap(clean, "\n", "\n,"),
		"case and units":    swap(clean, "line,be,date", "PEAK,Binding_Energy [eV],Date "),
		"slash unit":        swap(clean, "be,", "B.E. / eV,"),
		"units row":         swap(clean, "by\n", "by\n,(eV),,\n"),
		"units in cells":    swap(clean, "062", "062 eV", ".7", ".7eV"),
		"commented header":  "# positions\n# " + clean + "# the end\n",
		"repeated header":   swap(clean, "Cu 2p", "line,be,date,by\nCu 2p"),
		"American dates":    swap(clean, "2026-03-04", "3/4/2026", "2026-03-14", "3/14/2026"),
		"note of two lines": swap(clean, "by\n", "by,note\n", "Zoë\n", "Zoë,\"a; \"\"b\"\",\nc\"\n"),
	} {
		if got, err := readPositions(text, table.Options{}); got != cleanRows {
			t.Errorf("%s: %q, %v", name, got, err)
		}
	}
}

func TestErrorsNameFileLineColumnAndValue(t *testing.T) {
	for text, want := range map[string]string{
		"title\n\n" + swap(clean, "932.7", "93z"):        `t, line 5, column "be": "93z" is not a number`,
		swap(clean, "Zoë", "\"Z\noë\"", "932.7", ""):     `t, line 4, column "be": the cell is empty`,
		swap(clean, "03-14", "02-30"):                    `t, line 3, column "date": "2026-02-30" is not a date`,
		swap(clean, "932.7", "932,7"):                    "t, line 3: the row has 5 cells, not 4",
		swap(clean, "932.7", "\x1b[2J"):                  `"?[2J"`,
		swap(clean, "be,", "energy,"):                    `t: found no header row: expected a header with "line", "be"`,
		"line be\nAu 4f7/2 84.0\n":                       "t, line 2: split at its spaces",
		"\n,,\n":                                         "t: ",
		"":                                               "t: the file is empty",
		"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1":               "cut short",
		"%PDF\x00\x01\x02\x00\x00\x03\x00\x00\x00\x01\n": "neither text",
	} {
		_, err := readPositions(text, table.Options{})
		says(t, err, want)
	}
	if _, err := table.Read(filepath.Join(t.TempDir(), "gone.csv"), table.Options{}, positions); !errors.Is(err, fs.ErrNotExist) {
		t.Error(err)
	}
}

func TestACodePageIsAskedOnlyWhereItMatters(t *testing.T) {
	for page, name := range map[encoding.Encoding]string{simplifiedchinese.GBK: "王伟明", charmap.Windows1251: "Иванов", charmap.Windows1250: "Wałęsa"} {
		text := swap(clean, "Zoë", "Zoe", "Müller", name)
		_, err := readPositions(encode(page, text), table.Options{})
		var options table.Options
		for _, choice := range asks(t, err, table.FlagEncoding).Choices {
			if choice.Meaning == name {
				_ = options.Set(table.FlagEncoding, choice.Value)
			}
		}
		if got, err := readPositions(encode(page, text), options); !strings.Contains(got, name) {
			t.Errorf("%q, %v", got, err)
		}
		if _, err := readPositions(encode(page, name+"\n"+swap(text, name, "x")), table.Options{}); err != nil {
			t.Errorf("a title needs no code page: %v", err)
		}
	}
}

func TestWhatWasAssumedOrLeftOutIsTold(t *testing.T) {
	for text, want := range map[string]string{
		encode(charmap.Windows1252, clean): "Windows-1252", swap(clean, "Cu", "#Cu"): "line 3 begins with #", swap(clean, "by", "BE"): `headed "BE"`, clean: "[]",
	} {
		read, err := table.Parse("t", []byte(text), table.Options{}, positions)
		if err != nil || !strings.Contains(fmt.Sprint(read.Warnings), want) {
			t.Errorf("no %q in %+v, %v", want, read, err)
		}
	}
}

func TestACallerRecognisesItsOwnHeader(t *testing.T) {
	wide := table.Want{Describe: "a column for each line", Match: func(header table.Header) bool { return header.Has("Au 4f7/2", "gold") }}
	read, err := table.Parse("t", []byte("Gold\n#;Au 4f7/2 (eV);Cu2p3/2, eV\n#1;84,062;-\n#2;;932,731\n"), table.Options{}, wide)
	if err != nil {
		t.Fatal(err)
	}
	gold, copper := read.Header[1], read.Header[2]
	if gold.Name != "Au 4f7/2" || copper.Name != "Cu2p3/2" || gold.Unit != "eV" || copper.Unit != "eV" || len(read.Above) != 1 {
		t.Errorf("%+v", read)
	}
	if got, _ := read.Rows[1].Number(copper); got != 932.731 || !read.Rows[0].Empty(copper) || !read.Rows[1].Empty(gold) || !read.Rows[0].Empty(table.Column{}) {
		t.Errorf("%v in %+v", got, read.Rows)
	}
}

func TestBadOptionsAreRefused(t *testing.T) {
	for _, flag := range []string{table.FlagDateOrder, table.FlagDecimal, table.FlagEncoding, "colour"} {
		if options := (table.Options{}); options.Set(flag, "maybe") == nil {
			t.Errorf("--%s maybe gave %+v", flag, options)
		}
	}
	for _, name := range []string{"1252", "CP1250", "latin1", "ISO-8859-2", "cp437", "cp850", "koi8-r", "MacRoman"} {
		if err := new(table.Options).Set(table.FlagEncoding, name); err != nil {
			t.Error(err)
		}
	}
}

func FuzzText(f *testing.F) {
	for _, seed := range []string{clean, "sep=;\nline;BE / eV;date\n;eV\n\"a\"\"\";1.234,5;4 Mar 26 1:02 pm +01:00\n", "# line be\na\xb3b 1,234\n"} {
		f.Add([]byte(seed))
	}
	f.Fuzz(checkAnyInput)
}
