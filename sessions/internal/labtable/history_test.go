package labtable_test

import (
	"context"
	"errors"
	"fmt"
	"strings"
	"testing"
	"time"

	"example.com/xpscal/calc"
	"example.com/xpscal/instrument/table"
	"example.com/xpscal/sessions/internal/labtable"
)

func history(t *testing.T, input table.Input, options table.Options) (string, error) {
	checks, account, err := labtable.ReadHistory(t.Context(), labtable.Request{Input: input, Options: options, Source: calc.MonoAl})
	checkAccount(t, account)
	var texts []string
	for _, check := range checks {
		text := fmt.Sprint(stamp(check.Measured, check.Stated), " ", check.Gold, check.Copper)
		if check.Adjusted {
			text += " adjusted"
		}
		texts = append(texts, text)
	}
	return strings.Join(texts, "; "), err
}

const (
	march      = "Mar14 [84.15] [932.85]"
	may        = "May20 [84.14] [932.83]"
	twoChecks  = march + "; " + may
	twoRepeats = "Mar14 [84.15 84.14] [932.85 932.83]"
	adjusted   = march + " adjusted; Mar14 [83.96] [932.62]"
)

func TestLayoutsOfAHistory(t *testing.T) {
	const first, second = "2025-03-14,84.15,932.85", "2025-05-20,84.14,932.83"
	const head = "Date,Au 4f7/2,Cu 2p3/2 / "
	run(t, history, []example{
		{"long", "Date,Peak,BE / 2025-03-14,Au 4f7/2,84.15 / 2025-03-14,Cu 2p3/2,932.85", march},
		{"long, sorted by line", "Date,Peak,BE / 2025-03-14,Au,84.15 / 2025-05-20,Au,84.14 / 2025-03-14,Cu,932.85 / 2025-05-20,Cu,932.83", twoChecks},
		{"long, each date once", "Date,Peak,BE / 2025-03-14,Au,84.15 / ,Ag,368.4 / ,Cu,932.85 / 2025-05-20,Au,84.14 / ,Cu,932.83", twoChecks},
		{"long, with times", "Date,Time,Peak,BE / 2025-03-14,09:00,Au,84.15 / 2025-03-14,09:20,Cu,932.85", "Mar14 09:00 [84.15] [932.85]"},
		{"long, with repeats", "Date,Peak,BE / 2025-03-14,Au,84.15 / 2025-03-14,Au,84.14 / 2025-03-14,Cu,932.85 / 2025-03-14,Cu,932.83", twoRepeats},
		{"long, repeats side by side", "Date,Peak,Run 1,Run 2 / 2025-03-14,Au,84.15,84.14 / 2025-03-14,Cu,932.85,932.83", twoRepeats},
		{"dates as titles", "Peak,BE / 2025-03-14 / Au,84.15 / Cu,932.85 / 2025-05-20 / Au,84.14 / Cu,932.83", twoChecks},
		{"dates as headings", "Peak,Reference,2025-03-14,2025-05-20 / Au,83.96,84.15,84.14 / Cu,932.62,932.85,932.83", twoChecks},
		{"dates over groups", "2025-03-14,,2025-05-20, / Au,Cu,Au,Cu / 84.15,932.85,84.14,932.83", twoChecks},
		{"dates as a row", "Date,2025-03-14,2025-05-20,2025-09-01 / Au,84.15,84.14, / Cu,932.85,932.83, / Adjusted,yes,no,", march + " adjusted; " + may},
		{"dates still to come", head + first + " / 2025-04-14,, / 2099-01-01,,", march},
		{"a remark", head + first + " / 2025-04-01,anode replaced, / " + second, twoChecks},
		{"years as titles", head + "2024 / 2025 / " + first + " / " + second, twoChecks},
		{"references under the headings", head + ",83.96 eV,932.62 eV / " + first, march},
		{"times", "Date,Time,Au,Cu / 2025-03-14,09:00,84.15,932.85 / 2025-03-14,16:00,83.96,932.62",
			"Mar14 09:00 [84.15] [932.85]; Mar14 16:00 [83.96] [932.62]"},
		{"two pass energies", "Date,PE,Au,Cu / 2025-03-14,20,84.15,932.85 / 2025-03-14,160,84.14,932.83",
			"Mar14 PE20 [84.15] [932.85]; Mar14 PE160 [84.14] [932.83]"},
		{"two in one check", "Date,PE,Peak,BE / 2025-03-14,20,Au,84.15 / 2025-03-14,160,Cu,932.85", "!cannot have both pass energy 20 eV and pass energy 160 eV"},
		{"a change of setting", head + first + " / 2025-04-01,pass energy changed to 40, / " + second, march + "; May20 PE40 [84.14] [932.83]"},
		{"a blank date", head + first + " / ,84.14,932.83", "?blank-dates above: " + twoRepeats + " | skip: " + march},
		{"a ditto", head + first + " / 〃,84.14,932.83", twoRepeats},
		{"no copper", head + first + " / 2025-05-20,84.14,", "?row 3=skip: " + march},
		{"no dates", "Au,Cu / 84.15,932.85", "!has no dates"},
		{"two instruments", "Instrument,Date,Au,Cu / Axis," + first + " / Nova," + second, `!both "Axis" and "Nova"`},
		{"a row that says corrected", "Date,Au,Cu,Status / " + first + ",corrected / " + second + ",ok", "?row 2=skip: " + may + " | 2=use: " + twoChecks},
	})
}

func TestAnAdjustmentStandsBetweenAsFoundAndAsLeft(t *testing.T) {
	const columns = "Date,Au before,Cu before,Au after,Cu after / 2025-03-14,84.15,932.85,"
	run(t, history, []example{
		{"columns", columns + "83.96,932.62", adjusted},
		{"nothing was adjusted", columns + ", / 2025-05-20,84.14,932.83,84.14,932.83", twoChecks},
		{"left comes first", "Date,Au as left,Cu as left,Au as found,Cu as found / 2025-03-14,83.96,932.62,84.15,932.85", adjusted},
		{"rows", "Date,State,Au,Cu / 2025-03-14,as found,84.15,932.85 / ,as left,83.96,932.62", adjusted},
		{"newest first", "Date,State,Au,Cu / 2025-03-14,after,83.96,932.62 / 2025-03-14,before,84.15,932.85", adjusted},
		{"a date above", "Date: 2025-03-14 / ,Au,Cu / Before adjustment,84.15,932.85 / After adjustment,83.96,932.62", adjusted},
		{"long", "Date,Peak,Before,After / 2025-03-14,Au,84.15,83.96 / 2025-03-14,Cu,932.85,932.62", adjusted},
		{"perhaps arithmetic", "Date,Au,Cu,Au after correction,Cu after correction / 2025-03-14,84.15,932.85,83.96,932.62",
			"?take both: " + adjusted + " | as-found: " + march},
		{"before and after something else", "Date,Au,Cu,Note / 2025-03-14,84.15,932.85,before sputtering / 2025-03-14,84.14,932.83,after sputtering",
			march + "; Mar14 [84.14] [932.83]"},
		{"only a remark", "Date,Au,Cu,Action / 2025-03-14,84.15,932.85,work function adjusted / 2025-03-14,84.14,932.83,",
			march + "; Mar14 [84.14] [932.83]"},
		{"a row of its own", "Date,Au,Cu,Adjusted / 2025-03-14,84.15,932.85, / 2025-03-15,,,yes / 2025-05-20,84.14,932.83,", march + " adjusted; " + may},
	})
}

func longHistory(rows int) table.Input {
	var text strings.Builder
	text.WriteString("Date,Time,PE,Au 4f7/2,Cu 2p3/2,Adjusted,Note\n")
	for i := range rows {
		day := time.Date(1990, 1, 1+i, 0, 0, 0, 0, time.UTC).Format("02/01/2006")
		fmt.Fprintf(&text, "%s,09:00,20,84.%03d,932.%03d,no,file %d\n", day, i%100, 600+i%100, i)
	}
	return table.Pasted(text.String())
}

func TestACancelledContextStopsTheReading(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	checks, _, err := labtable.ReadHistory(ctx, labtable.Request{Input: longHistory(20)})
	if !errors.Is(err, context.Canceled) || checks != nil {
		t.Errorf("%d checks, %v", len(checks), err)
	}
}

func BenchmarkReadHistory(b *testing.B) {
	for _, rows := range []int{1000, 10_000} {
		b.Run(fmt.Sprint(rows), func(b *testing.B) {
			request := labtable.Request{Input: longHistory(rows)}
			for b.Loop() {
				if checks, _, err := labtable.ReadHistory(b.Context(), request); len(checks) != rows {
					b.Fatal(len(checks), err)
				}
			}
		})
	}
}

func FuzzTables(f *testing.F) {
	f.Add("line,be,energy\nAu,84.06,84\nCu,932,73\nmean,1,2\n")
	f.Add("Date: 1.2.25\nRound;Au 4f7/2 (1);Cu 2p (foil)\n;eV;eV\n1;84,06;932,73\nσ;0,01;-\nPE 20")
	f.Add("Date,2025-03-14,2025-05-20\nAu,84.15,84.14\nCu,932.85,932.83\nAdjusted,yes,no\n")
	f.Add(",,As found,,As left\nDate,Source,Au,Cu,Au,Cu\n2025-03-14,Mg,84.1,932.8,83.96,932.62\n,,84.2,932.9\n")
	f.Fuzz(func(t *testing.T, text string) {
		for _, read := range []readFunc{series, history} {
			got, err := read(t, table.Pasted(text), table.Options{})
			if (err == nil) == (got == "") || err != nil && !strings.HasPrefix(err.Error(), "pasted text") {
				t.Fatalf("%q, %v", got, err)
			}
			outcome(t, read, table.Pasted(text), table.Options{}, 2)
		}
	})
}
