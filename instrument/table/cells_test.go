package table_test

import (
	"math"
	"math/rand/v2"
	"strings"
	"testing"
	"time"

	"example.com/xpscal/calc"
	"example.com/xpscal/instrument"
	"example.com/xpscal/instrument/table"
)

var columnA = table.Column{Number: 1, Heading: "a"}

// firstRow reads a table headed a and b, and returns its first row.
func firstRow(tb testing.TB, separator, rows string, options table.Options) table.Row {
	tb.Helper()
	read, err := table.Parse("t", []byte("a"+separator+"b\n"+rows), options, table.Columns([]string{"a"}, []string{"b"}))
	if err != nil {
		tb.Fatal(err)
	}
	return read.Rows[0]
}

func TestNumbers(t *testing.T) {
	for rows, want := range map[string]float64{
		"84.062": 84.062, "+1.5E+003": 1500, "−0,5": -0.5, ".5": 0.5, "0,123": 0.123, "1234,567": 1234.567, "2,5e-9": 2.5e-9, "2×10^-9": 2e-9,
		"1,234.5": 1234.5, "1.234,5": 1234.5, "1\u202f234,5": 1234.5, "1'234.5": 1234.5, "1,234,567": 1234567, "1.234.567": 1234567, "12 345": 12345,
		"'84.5": 84.5, "８４．５": 84.5, `="84.5"`: 84.5,
		// The cells around it settle a doubtful one.
		"1,234\n1,5": 1.234, "1,234\t0.5": 1234, "1.234\t0,5": 1234, "1,234\n2,345.5": 1234, "84.062\t1,5\n84.5": 84.062,
	} {
		if got, err := firstRow(t, "\t", rows, table.Options{}).Number(columnA); got != want {
			t.Errorf("%q is %v, want %v: %v", rows, got, want, err)
		}
	}
	for _, cell := range []string{"NaN", "inf", "0x1p3", "1e999", "1_000", "1,2,3", "1.2.3", "12 34", "5 keV", "5%", "--1", "1,", ".", "3/4"} {
		_, err := firstRow(t, "\t", cell, table.Options{}).Number(columnA)
		says(t, err, "is not a number")
	}
}

func TestADoubtfulNumberIsAsked(t *testing.T) {
	for _, test := range [][2]string{{"\t", "1,234"}, {",", `"1,234"`}, {";", "1,234;5.678"}, {";", "1,234\n1.25"}} {
		_, err := firstRow(t, test[0], test[1], table.Options{}).Number(columnA)
		says(t, asks(t, err, table.FlagDecimal), "it is 1234", "it is 1.234")
		for mark, want := range map[table.Decimal]float64{table.Point: 1234, table.Comma: 1.234} {
			if got, _ := firstRow(t, test[0], test[1], table.Options{Decimal: mark}).Number(columnA); got != want {
				t.Errorf("%q with a decimal %s is %v", test[1], mark, got)
			}
		}
	}
}

func TestDates(t *testing.T) {
	day := time.Date(2026, 3, 4, 0, 0, 0, 0, time.Local)
	afternoon, utc := time.Date(2026, 3, 4, 13, 5, 0, 0, time.Local), time.Date(2026, 3, 4, 13, 5, 9, 0, time.UTC)
	for want, spellings := range map[time.Time][]string{
		day: {
			"2026-03-04", "2026/3/4", "2026.03.04", "20260304", "04.03.2026", "4.3.26", "4 March 2026", "March 4th, 2026", "04-Mar-26", "04MAR2026",
			"Wed, 4 Mar 2026", "4. März 2026", "4 mars 2026", "4 de marzo de 2026", "2026年3月4日", "2026-Mar-04", "2026-03-04 12:00 AM",
			"04/03/2026\n25/03/2026", "3/4/26\n3/25/26",
		},
		afternoon:            {"2026-03-04 13:05", "2026-03-04T13:05:00.000", "Mar 4, 2026 at 1:05 p.m.", "04.03.2026, 13:05:00"},
		utc:                  {"2026-03-04T13:05:09Z", "2026-03-04 18:35:09+05:30", "2026-03-04 09:35:09 -0330", "4 Mar 2026 13:05:09 UTC"},
		day.AddDate(0, 1, 0): {"4/4/2026"},
	} {
		for _, rows := range spellings {
			if got, err := firstRow(t, "\t", rows, table.Options{}).Date(columnA); !got.Equal(want) {
				t.Errorf("%q is %v, want %v: %v", rows, got, want, err)
			}
		}
	}
	for _, cell := range []string{"2026-02-29", "31/04/2026", "2026-03", "March 2026", "46085", "84.06", "yesterday", "2026-03-04 25:00", "2026-03-04 10:00 CET", "13:05", "4 jui 2026"} {
		_, err := firstRow(t, "\t", cell, table.Options{}).Date(columnA)
		says(t, err, "is not a date")
	}
}

func TestADoubtfulDateIsAsked(t *testing.T) {
	for _, rows := range []string{"03/04/2026", "03-04-2026\n05-06-2026", "03/04/2026\n13/04/2026\n04/13/2026"} {
		_, err := firstRow(t, "\t", rows, table.Options{}).Date(columnA)
		says(t, asks(t, err, table.FlagDateOrder), "t, line 2", "3 April 2026", "4 March 2026")
		for order, want := range map[table.DateOrder]time.Month{table.DayFirst: time.April, table.MonthFirst: time.March} {
			if got, _ := firstRow(t, "\t", rows, table.Options{DateOrder: order}).Date(columnA); got.Month() != want {
				t.Errorf("%q in the order %s is %v", rows, order, got)
			}
		}
	}
	_, err := firstRow(t, "\t", "25/03/2026", table.Options{DateOrder: table.MonthFirst}).Date(columnA)
	says(t, err, "in the order mdy")
}

func TestWrittenTextIsNeverAFormula(t *testing.T) {
	for text, want := range map[string]string{
		"=1+1": "'=1+1", "+cmd": "'+cmd", "-2": "'-2", "@SUM(A1)": "'@SUM(A1)", "\t =A1": "'=A1", "'=A1": "''=A1", "a;=A1": "a; =A1", "a\n=A1": "a =A1", "it's": "it's",
	} {
		var written strings.Builder
		if err := table.Write(&written, [][]table.Value{{table.Text(text), table.Number(-2), table.Number(math.NaN()), table.Time(time.Time{})}}); err != nil || written.String() != want+",-2,,\n" {
			t.Errorf("%q is written %q, %v", text, written.String(), err)
		}
	}
}

func TestWhatIsWrittenReadsBack(t *testing.T) {
	random := rand.New(rand.NewPCG(7, 8))
	for range 500 {
		chars := []byte("x")
		for range random.IntN(8) {
			chars = append([]byte{`='",|-a`[random.IntN(7)]}, chars...)
		}
		text, number := string(chars), math.Round(random.NormFloat64()*1e5)/math.Pow10(random.IntN(30)-15)
		var written strings.Builder
		_ = table.Write(&written, [][]table.Value{{table.Number(number), table.Text(text)}})
		row := firstRow(t, ",", written.String(), table.Options{})
		gotNumber, _ := row.Number(columnA)
		if gotText, _ := row.Text(table.Column{Number: 2}); gotText != text || gotNumber != number {
			t.Fatalf("%q reads back as %v and %q", written.String(), gotNumber, gotText)
		}
	}
}

// checkAnyInput holds any bytes to what callers rely on.
func checkAnyInput(t *testing.T, data []byte) {
	printable := func(text string, err error) {
		if err != nil {
			text = err.Error()
		}
		if text != instrument.Printable(text) || err != nil && !strings.HasPrefix(text, "name") {
			t.Fatalf("%q", text)
		}
	}
	read, err := table.Parse("name", data, table.Options{}, table.Want{Match: func(table.Header) bool { return true }})
	if printable("", err); err != nil {
		return
	}
	for _, row := range read.Rows[:min(len(read.Rows), 20)] {
		for _, column := range read.Header[:min(len(read.Header), 20)] {
			printable(row.Text(column))
			_, err := row.Date(column)
			printable(column.Heading, err)
			number, err := row.Number(column)
			if printable("", err); !calc.Finite(number) {
				t.Fatal(number)
			}
		}
	}
}

func TestPaddingInALargeTextChangesNoCell(t *testing.T) {
	const lines = 20_000
	line := "84.1" + strings.Repeat(" ", 1000) + "250\r\n"
	sheets, err := table.Sheets("padded.txt", []byte(strings.Repeat(line, lines)), table.Options{})
	if err != nil {
		t.Fatal(err)
	}
	if rows := sheets[0].Rows; len(rows) != lines || rows[lines-1].String() != "84.1 250" {
		t.Errorf("%d rows, the last %q", len(rows), rows[len(rows)-1])
	}
}
