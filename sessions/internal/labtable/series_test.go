package labtable_test

import (
	"errors"
	"fmt"
	"strings"
	"testing"
	"time"

	"example.com/xpscal/calc"
	"example.com/xpscal/instrument"
	"example.com/xpscal/instrument/table"
	"example.com/xpscal/sessions/internal/labtable"
)

// example is a table and what comes of it. In text, " / " ends a row.
//
// want is the reading. If it begins with "?", a question is asked: then comes
// its flag and each choice with the reading that it gives. If it begins with
// "!", the rest is a phrase of the error.
type example struct{ name, text, want string }

type readFunc func(*testing.T, table.Input, table.Options) (string, error)

func stamp(measured time.Time, stated instrument.Settings) string {
	var words []string
	if !measured.IsZero() {
		words = append(words, strings.TrimSuffix(measured.Format("Jan2 15:04"), " 00:00"))
	}
	if stated.Source != "" {
		words = append(words, string(stated.Source))
	}
	if stated.PassEnergy != 0 {
		words = append(words, fmt.Sprint("PE", stated.PassEnergy))
	}
	if stated.RetardRatio != 0 {
		words = append(words, fmt.Sprint("RR", stated.RetardRatio))
	}
	return strings.Join(words, " ")
}

// series writes the positions, with their date and settings wherever those change.
func series(t *testing.T, input table.Input, options table.Options) (string, error) {
	positions, account, err := labtable.ReadSeries(t.Context(), labtable.Request{Input: input, Options: options, Source: calc.MonoAl})
	checkAccount(t, account)
	var words []string
	last := ""
	for _, p := range positions {
		if now := stamp(p.Measured, p.Stated); now != last {
			words = append(words, "("+now+")")
			last = now
		}
		short := map[calc.Line]string{calc.Au4f7: "Au", calc.Cu2p3: "Cu", calc.Ag3d5: "Ag", calc.CuLVV: "LVV"}
		words = append(words, fmt.Sprint(short[p.Line], p.BE))
	}
	return strings.Join(words, " "), err
}

func checkAccount(t *testing.T, account table.Account) {
	for _, part := range append(account.Columns, account.Rows...) {
		if part.Use == "" || part.Meaning == "" {
			t.Errorf("nothing is said of %+v", part)
		}
	}
}

// outcome reads a table, and tries every answer to a question.
func outcome(t *testing.T, read readFunc, input table.Input, options table.Options, depth int) string {
	got, err := read(t, input, options)
	var ask *table.Ambiguity
	switch {
	case err == nil:
		return got
	case !errors.As(err, &ask) || depth > 3:
		return "!" + err.Error()
	}
	var answers []string
	for _, choice := range ask.Choices {
		answered := options
		if err := answered.Set(ask.Flag, choice.Value); err != nil {
			t.Fatal(err)
		}
		answers = append(answers, choice.Value+": "+outcome(t, read, input, answered, depth+1))
	}
	return "?" + ask.Flag + " " + strings.Join(answers, " | ")
}

func run(t *testing.T, read readFunc, examples []example) {
	for _, e := range examples {
		t.Run(e.name, func(t *testing.T) {
			got := outcome(t, read, table.Pasted(strings.ReplaceAll(e.text, " / ", "\n")), table.Options{}, 0)
			phrase, isError := strings.CutPrefix(e.want, "!")
			isThatError := isError && strings.HasPrefix(got, "!") && strings.Contains(got, phrase)
			if got != e.want && !isThatError {
				t.Errorf("%s\n got %s\nwant %s", e.text, got, e.want)
			}
		})
	}
}

const (
	pair        = "Au84.15 Cu932.85"
	otherPair   = "Au84.14 Cu932.83"
	twoPairs    = pair + " " + otherPair
	references  = "Au83.96 Cu932.62"
	eitherStage = "?take as-found: " + pair + " | as-left: " + references
)

func TestLayouts(t *testing.T) {
	run(t, series, []example{
		{"rows copied from a spreadsheet", "Au 4f7/2\tCu 2p3/2\r\n84,150\t932,850\r\n", pair},
		{"no headings", "Au 4f7/2\t84.15 / Cu 2p3/2\t932.85", pair},
		{"no headings, and widths", "Au4f 84.15 0.62 / Cu2p 932.85 0.88", pair},
		{"commented headings", "# taken by hand / # Au Cu / 84.15 932.85", pair},
		{"units", "Round,Au 4f7/2,Cu 2p3/2 / ,BE (eV),BE (eV) / 1,84.15,932.85", pair},
		{"units of a date", "Date,Au 4f7/2,Cu 2p3/2 / dd/mm/yyyy,eV,eV / 2025-03-14,84.15,932.85", "(Mar14) " + pair},
		{"units under a long table's headings", "Peak,Position,Width / ,eV,eV / Au 4f,84.15,0.6 / Cu 2p,932.85,0.9", pair},
		{"widths under each line", "Round,Au 4f7/2,,Cu 2p3/2, / ,BE,FWHM,BE,FWHM / 1,84.15,0.6,932.85,0.9", pair},
		{"lines under each quantity", "FWHM,,Position, / Au,Cu,Au,Cu / 0.6,0.9,84.15,932.85", pair},
		{"three rows of headings", "Au,,Cu, / Reference,Measured,Reference,Measured / eV,eV,eV,eV / 83.96,84.15,932.62,932.85", pair},
		{"metal above orbital", "Au,Cu, / 4f7/2,2p3/2,LMM / 84.15,932.85,568.1", pair + " LVV568.1"},
		{"repeats under each line", "Au,,Cu, / 1,2,1,2 / 84.15,84.14,932.85,932.83", "Au84.15 Au84.14 Cu932.85 Cu932.83"},
		{"an energy in the heading", "Au 4f7/2 (83.96 eV),Cu 2p3/2 (932.62 eV) / 84.15,932.85", pair},
		{"lines as rows", "Peak,1,2 / Au 4f7/2,84.15,84.14 / Cu 2p3/2,932.85,932.83", twoPairs},
		{"lines as rows, with more", ",Ref.,Run 1,Run 2,Mean,SD / Au,83.96,84.15,84.14,84.145,0.007 / Cu,932.62,932.85,932.83,932.84,0.01", twoPairs},
		{"lines and settings as rows", "Round,1,2 / Pass energy,20,40 / Au,84.15,84.14 / Cu,932.85,932.83", "(PE20) " + pair + " (PE40) " + otherPair},
		{"a form", "Operator,Ann / Date,2025-03-14 / Pass energy,20 / Au 4f7/2,84.15 / Cu 2p3/2,932.85", "(Mar14 PE20) " + pair},
		{"a form with the date last", "Au 4f7/2,84.15 / Cu 2p3/2,932.85 / Date,2025-03-14", "(Mar14) " + pair},
		{"a form with widths", "Item,Value / Au 4f BE,84.15 / Au 4f FWHM,0.6 / Cu 2p BE,932.85 / Cu 2p FWHM,0.9", pair},
		{"element and orbital apart", "Element,Line,BE / Au,4f7/2,84.15 / Au,4f5/2,87.82 / Cu,2p3/2,932.85", pair},
		{"sample beside the line", "Sample,Peak,BE / Au,Au 4f7/2,84.15 / Cu,Cu 2p3/2,932.85 / Cu,Cu LMM,568.1", pair + " LVV568.1"},
		{"a peak table with other lines", "Name,Peak BE,Area / C 1s,284.8,10 / Au 4f7,84.15,900 / Cu 2p3,932.85,800", pair},
		{"a name written once", "Line,Run,BE / Au,1,84.15 / ,2,84.14 / Cu,1,932.85 / ,2,932.83", "Au84.15 Au84.14 Cu932.85 Cu932.83"},
		{"headings repeated", "Au,Cu / 84.15,932.85 / Cu,Au / 932.83,84.14", "?row 4=skip: " + pair + " | 2=skip: Cu932.83 Au84.14 | 4=use: " + pair + " Cu932.83 Au84.14"},
		{"the same headings repeated", "Au,Cu / 84.15,932.85 / Au,Cu / 84.14,932.83", twoPairs},
		{"a title that names the foils", "Samples,Au foil,Cu foil / Round,Au 4f,Cu 2p / 1,84.15,932.85", pair},
		{"rounds not yet measured", "Round,Au,Cu / 1,84.15,932.85 / 2,, / 3,-,-", pair},
		{"a mistyped pair", "Round,Au,Cu / 1,84.15,932.85 / 2,84..14,932..83", `!"84..14" is not a number`},
		{"a mistyped first row", "Peak,BE / Au,about 84.1 / Cu,about 932.8 / Au,84.15 / Cu,932.85", `!"about 84.1" is not a number`},
		{"a broken formula", "Au,Cu / 84.15,932.85 / #REF!,#REF!", `!"#REF!" is not a number`},
		{"a word beside a number", "Au,Cu / 84.15,later", `!"later" is not a number`},
		{"offsets", "Date,Au 4f7/2 offset,Cu 2p3/2 offset / 2025-03-14,0.05,-0.03", "!give the peak positions as measured"},
		{"offsets in a long table", "Peak,ΔBE / Au 4f,0.05 / Cu 2p,-0.03", "!give the peak positions as measured"},
		{"kinetic energies", "Au 4f KE,Cu 2p KE / 1402.6,553.9", "!as binding energies"},
		{"no table", "Dear all, / the pump is mended.", "!found no header row"},
	})
}

func TestReferenceEnergiesNeverPassForMeasurements(t *testing.T) {
	run(t, series, []example{
		{"beside actual", "Peak,BE (eV),Actual (eV) / Au 4f7/2,83.96,84.15 / Cu 2p3/2,932.62,932.85", "?column B: " + references + " | C: " + pair},
		{"beside an unknown word", "Peak,BE,Meidän / Au,83.96,84.15 / Cu,932.62,932.85", "?column B: " + references + " | C: " + pair},
		{"beside no heading", "Peak,BE, / Au,83.96,84.15 / Cu,932.62,932.85", "?column B: " + references + " | C: " + pair},
		{"older references", "Peak,BE,Measured / Au,84.00,84.15 / Cu,932.67,932.85", "?column B: Au84 Cu932.67 | C: " + pair + " | B,C: Au84 Cu932.67 " + pair},
		{"beside found", "Peak,BE,Found / Au,83.96,84.15 / Cu,932.62,932.85", pair},
		{"headed as such", "Peak,ISO 15472,Ours / Au,83.96,84.15 / Cu,932.62,932.85", pair},
		{"headings swapped", "Peak,Measured,Reference / Au,83.96,84.15 / Cu,932.62,932.85", "?column B: " + references + " | C: " + pair},
		{"beside offsets", "Peak,BE,Shift / Au,83.96,0.19 / Cu,932.62,0.23", "?column B: " + references},
		{"under each line", "Au 4f7/2,,Cu 2p3/2, / Reference,Measured,Reference,Measured / 83.96,84.15,932.62,932.85", pair},
		{"unknown words under each line", "Au,,Cu, / Tavoite,Mitattu,Tavoite,Mitattu / 83.96,84.15,932.62,932.85", "?column A,C: " + references + " | B,D: " + pair},
		{"under the line's own name", "Au 4f,Measured,Cu 2p,Measured / 83.96,84.15,932.62,932.85", pair},
		{"the same heading twice", "Au,Cu,Au,Cu / 83.96,932.62,84.15,932.85", "?column A,B: " + references + " | C,D: " + pair},
		{"above the first date", "Date,Au,Cu / ,83.96 eV,932.62 eV / 2025-03-14,84.15,932.85", "(Mar14) " + pair},
		{"a row with no label", "Au,Cu / 83.96,932.62 / 84.15,932.85", "?row 2=skip: " + pair + " | 2=use: " + references + " " + pair},
		{"rows of a long table", "line,be / Au,83.96 / Au,84.15 / Cu,932.62 / Cu,932.85", "?row 2,4=skip: " + pair + " | 2,4=use: Au83.96 Au84.15 Cu932.62 Cu932.85"},
		{"a row of the same date", "Date,Au,Cu / 2025-03-14,83.96,932.62 / 2025-03-14,84.15,932.85",
			"?row 2=skip: (Mar14) " + pair + " | 2=use: (Mar14) " + references + " " + pair},
		{"rows in an unknown language", ",Au,Cu / Tavoite,84.00,932.67 / Mitattu,84.15,932.85",
			"?row 3=skip: Au84 Cu932.67 | 2=skip: " + pair + " | 3=use: Au84 Cu932.67 " + pair},
		{"a row of a type", "Date,Type,Au,Cu / 2025-03-14,Reference,83.96,932.62 / 2025-03-14,Measured,84.15,932.85", "(Mar14) " + pair},
		{"a table of their own", "Peak,Reference / Au,83.96 / Cu,932.62 / Round,Au,Cu / 1,84.15,932.85", pair},
		{"a table under a title", "Literature values / Au,Cu / 84.00,932.67 / Today / Au,Cu / 84.15,932.85", "?row 3=skip: " + pair + " | 3=use: Au84 Cu932.67 " + pair},
		{"above the table", "Au 4f7/2,84.00 / Cu 2p3/2,932.67 / Round,Au,Cu / 1,84.15,932.85", pair},
		{"beside numbered rounds", "Peak,BE,1,2 / Au,83.96,84.15,84.14 / Cu,932.62,932.85,932.83", twoPairs},
		{"a form not filled in", "Peak,BE,Actual / Au,83.96, / Cu,932.62,", "?column B: " + references},
		{"quoted in the heading", "Au 4f7/2 (ref. 83.96),Cu 2p3/2 (ref. 932.62) / 84.15,932.85", pair},
		{"quoted under the heading", "Au 4f7/2,Cu 2p3/2 / (83.96 eV),(932.62 eV) / 84.15,932.85", pair},
		{"as round 0", "Round,Au,Cu / 0,83.96,932.62 / 1,84.15,932.85", "?row 2=skip: " + pair + " | 2=use: " + references + " " + pair},
		{"over a row of offsets", ",Au,Cu / BE,83.96,932.62 / Offset,0.19,0.23",
			"?row 2=skip: !pasted text: left out row 3 \"Offset 0.19 0.23\": offsets, not positions; so the table has no positions | 2=use: " + references},
		{"over a row not filled in", ",Au,Cu / BE,83.96,932.62 / Measured,,",
			"?row 2=skip: !pasted text: the table has no positions | 2=use: " + references},
		{"row labels swapped", ",Au,Cu / Measured,83.96,932.62 / Reference,84.15,932.85",
			"?row 2=skip: !pasted text: left out row 3 \"Reference 84.15 932.85\": reference energies; so the table has no positions | 2=use: " + references},
		{"a perfect instrument", "Au,Cu / 83.96,932.62", references},
		{"a row marked as bad", "Round,Au,Cu,Note / 1,84.15,932.85, / 2,84.14,932.83,invalid", "?row 3=skip: " + pair + " | 3=use: " + twoPairs},
		{"a remark on the foil", "Round,Au,Cu,Note / 1,84.15,932.85,new reference foil / 2,84.14,932.83,", twoPairs},
	})
}

func TestAsFoundAndAsLeftAreNeverAveraged(t *testing.T) {
	run(t, series, []example{
		{"rows", ",Au,Cu / Before adjustment,84.15,932.85 / After adjustment,83.96,932.62", eitherStage},
		{"columns", "Au before,Cu before,Au after,Cu after / 84.15,932.85,83.96,932.62", eitherStage},
		{"only one is marked", "Au,Cu,Au (after),Cu (after) / 84.15,932.85,83.96,932.62", eitherStage},
		{"groups", "As found,,As left, / Au,Cu,Au,Cu / 84.15,932.85,83.96,932.62", eitherStage},
		{"long", "Peak,Reference,As found,As left / Au,83.96,84.15,83.96 / Cu,932.62,932.85,932.62", eitherStage},
		{"two tables", "Before calibration / Au,Cu / 84.15,932.85 / After calibration / Au,Cu / 83.96,932.62", eitherStage},
		{"remarks", "Au,Cu,Note / 84.15,932.85,before the engineer came / 83.96,932.62,after he had gone", eitherStage},
		{"German", ";Au;Cu / vorher;84,15;932,85 / nachher;83,96;932,62", eitherStage},
		{"marked adjusted", "No,Au,Cu,Adjusted / 1,84.15,932.85,yes / 2,83.96,932.62,", eitherStage},
		{"as found alone", "Au as found,Cu as found,Au as left,Cu as left / 84.15,932.85,,", pair},
		{"a remark on an adjustment", "Au,Cu,Note / 84.15,932.85,Ann then adjusted it / 84.14,932.83,",
			"?row 3=skip: " + pair + " | 2=skip: " + otherPair + " | 3=use: " + twoPairs},
		{"a lone remark", "Au,Cu,Note / 84.15,932.85, / 84.14,932.83,after lunch", twoPairs},
	})
}

func TestDatesAndSettingsAreReported(t *testing.T) {
	const values = "Au,Cu / 84.15,932.85"
	run(t, series, []example{
		{"pass energy", "Pass energy (eV),Au,Cu / 80,84.15,932.85", "(PE80) " + pair},
		{"two pass energies", "PE,Au,Cu / 20 eV,84.15,932.85 / CAE 40,84.14,932.83", "(PE20) " + pair + " (PE40) " + otherPair},
		{"one for each line", "Au,Au PE,Cu,Cu PE / 84.15,20,932.85,40", "(PE20) Au84.15 (PE40) Cu932.85"},
		{"of the survey", "Survey PE,PE,Au,Cu / 160,20,84.15,932.85", "(PE20) " + pair},
		{"two columns", "PE,Pass energy,Au,Cu / 160,20,84.15,932.85", "?column A: (PE160) " + pair + " | B: (PE20) " + pair},
		{"no figure", "PE,Au,Cu / high,84.15,932.85", `!"high" is not one pass energy`},
		{"retard ratio", "Retard ratio,Au,Cu / 4,84.15,932.85", "(RR4) " + pair},
		{"a ratio under pass energy", "Pass energy,Au,Cu / CRR 10,84.15,932.85", "(RR10) " + pair},
		{"in the headings", "Au (PE 160),Cu (PE 160) / 84.15,932.85", "(PE160) " + pair},
		{"over groups", "PE 20,,PE 40, / Au,Cu,Au,Cu / 84.15,932.85,84.14,932.83",
			"?column A,B: (PE20) " + pair + " | C,D: (PE40) " + otherPair + " | A,B,C,D: (PE20) " + pair + " (PE40) " + otherPair},
		{"in a remark", "Au,Cu,Note / 84.15,932.85,at PE 160", "(PE160) " + pair},
		{"pass or fail", "Au,Cu,Pass/Fail / 84.15,932.85,pass", pair},
		{"bare figures in the headings", "Peak,20,40 / Au,84.15,84.14 / Cu,932.85,932.83", "?column B: " + pair + " | C: " + otherPair + " | B,C: " + twoPairs},
		{"silver X-rays above", "X-ray source: Ag Lα / " + values, "!outside the standard"},
		{"magnesium", "Source,Au,Cu / Mg,84.15,932.85", "(mg) " + pair},
		{"an anode under any heading", "Target,Au,Cu / Mg,84.15,932.85", "(mg) " + pair},
		{"bare aluminium", "Anode,Au,Cu / Al Kα,84.15,932.85", "(mono-al) " + pair},
		{"plain aluminium", "X-ray source,Au,Cu / Al (non-mono),84.15,932.85", "(al) " + pair},
		{"both aluminiums", "Source,Au,Cu / Al mono,84.15,932.85 / Al,84.14,932.83", "(mono-al) " + pair + " (al) " + otherPair},
		{"a photon energy", "hν (eV),Au,Cu / 1253.6,84.15,932.85", "(mg) " + pair},
		{"another photon energy", "Photon energy,Au,Cu / 2984.3,84.15,932.85", "!outside the standard"},
		{"silver X-rays", "Source,Au,Cu / Ag Lα,84.15,932.85", "!outside the standard"},
		{"a source of data", "Source,Au,Cu / logbook,84.15,932.85", pair},
		{"a title", "Check of 14 March 2025, Mg Kα, pass energy 40 eV / " + values, "(Mar14 mg PE40) " + pair},
		{"names and values", "Date:,2025-03-14 / Source:,Mg / Pass energy (eV),40 / " + values, "(Mar14 mg PE40) " + pair},
		{"names over values", "Operator,Date,Pass energy / Ann,2025-03-14,40 / " + values, "(Mar14 PE40) " + pair},
		{"comments", "# pass energy = 160 / " + values, "(PE160) " + pair},
		{"a footer", values + " / Pass energy,160 / Date,2025-03-14", "(Mar14 PE160) " + pair},
		{"between rows", "PE 20 / " + values + " / PE 40 / 84.14,932.83", "(PE20) " + pair + " (PE40) " + otherPair},
		{"two above", "PE 20 / PE 40 / " + values, "?row 2=skip: (PE20) " + pair + " | 1=skip: (PE40) " + pair},
		{"other dates above", "Printed 2025-04-01 / Next due,2025-07-14 / " + values, pair},
		{"two dates above", "2025-03-14 / 2025-04-01 / " + values, "?row 2=skip: (Mar14) " + pair + " | 1=skip: (Apr1) " + pair},
		{"a doubtful date above", "Date: 03/04/2025 / " + values, "?date-order dmy: (Apr3) " + pair + " | mdy: (Mar4) " + pair},
		{"two dates", "Date,Au,Cu / 2025-03-14,84.15,932.85 / 2025-06-14,84.14,932.83", "(Mar14) " + pair + " (Jun14) " + otherPair},
		{"a date written once", "Date,Time,Au,Cu / 2025-03-14,9:00,84.15,932.85 / ,2:30 PM,84.14,932.83", "(Mar14 09:00) " + pair + " (Mar14 14:30) " + otherPair},
		{"dates under any heading", "Päivä,Au,Cu / 14.03.2025,84.15,932.85", "(Mar14) " + pair},
		{"a time with no colon", "Date,Time,Au,Cu / 2025-03-14,9.30,84.15,932.85", "(Mar14 09:30) " + pair},
		{"the next date", "Next due,Date,Au,Cu / 2025-07-14,2025-03-14,84.15,932.85", "(Mar14) " + pair},
		{"a time that is a dwell", "Date,Time (s),Au,Cu / 2025-03-14,120,84.15,932.85", "(Mar14) " + pair},
		{"a bad date", "Date,Au,Cu / 2025-02-30,84.15,932.85", "!is not a date"},
	})
}

func TestPicks(t *testing.T) {
	const text = "Peak,BE (eV),Actual (eV),PE,Note\nAu,83.96,84.15,20\nCu,932.62,932.85,20\nAg,368.21,368.4,20"
	for picks, want := range map[string]string{
		"column actual;row 4=skip":          "(PE20) " + pair,
		"column Actual (eV);column PE=skip": pair + " Ag368.4",
		"column b=skip;row 3-4=skip":        "(PE20) Au84.15",
		"column C;column Nominal":           `!pasted text: the table has no column "Nominal"`,
		"column B=skip;column Note":         `!pasted text: column E "Note" cannot be used: empty`,
		"column C;row 9=skip":               `!pasted text: the table has no row "9"`,
	} {
		var options table.Options
		for pick := range strings.SplitSeq(picks, ";") {
			flag, value, _ := strings.Cut(pick, " ")
			if err := options.Set(flag, value); err != nil {
				t.Fatal(err)
			}
		}
		if got := outcome(t, series, table.Pasted(text), options, 0); got != want {
			t.Errorf("%s: got %s, want %s", picks, got, want)
		}
	}
}
