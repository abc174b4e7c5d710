package compare

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"example.com/xpscal/calc/compare"
	"example.com/xpscal/instrument/table"
)

const labels = "laboratory,cycle,run,gauge,"

func write(t *testing.T, content string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "readings.csv")
	if err := os.WriteFile(path, []byte(content), 0o644); err != nil {
		t.Fatal(err)
	}
	return path
}

func firstReading(t *testing.T, content string, c choices) (compare.Reading, error) {
	t.Helper()
	var s sheet
	if err := s.add(write(t, content), table.Options{}); err != nil {
		return compare.Reading{}, err
	}
	if err := s.check(c); err != nil {
		return compare.Reading{}, err
	}
	return s.readings[0].complete(c)
}

func TestPressuresInAnyUnit(t *testing.T) {
	given := choices{uStandards: map[string]float64{"A": 1}, digits: map[string]float64{"G": 3}}
	for content, c := range map[string]choices{
		labels + "target,generated,u_generated,reading,background,resolution\nA,1,1,G,3e-6,3.1e-6,3.1e-8,3.25e-6,2e-9,1e-8":                                 {},
		labels + "target,generated,u(generated),reading,background,resolution\nA,1,1,G,3e-6,3.1e-6,3.1e-8,3.25e-6,2e-9,1e-8":                                {},
		labels + "target,generated,u_generated (%),reading,background,resolution,unit\nA,1,1,G,3e-8,3.1e-8,1,3.25e-8,2e-11,1e-10,mbar":                      {},
		labels + "target (Pa),generated pressure / Pa,reading [mbar],background [hPa]\nA,1,1,G,,,,2e-11\nA,1,1,G,3e-6,3.1e-6,3.25e-8,2e-11":                 given,
		"Lab;Cycle;Run;Gauge;Target;Generated;Reading;Background\n;;;;mbar;mbar;mbar;mbar\nA;1;1;G;3E-08;3,1E-08;3,25E-08;2E-11\n# A;1;1;G;3E-08;3E-08;1;1": given,
	} {
		r, err := firstReading(t, content, c)
		got := fmt.Sprintf("%.6g", []float64{r.Target, r.Generated, r.UGenerated, r.Shown, r.Background, r.Resolution})
		if err != nil || got != "[3e-06 3.1e-06 3.1e-08 3.25e-06 2e-09 1e-08]" {
			t.Errorf("%q gave %s, %v", content, got, err)
		}
	}
}

func TestFaultsInReadingsNameTheirPlace(t *testing.T) {
	const header = labels + "target,generated,reading,background\n"
	for _, c := range []struct {
		want, content string
		choices
	}{
		{`line 2, column "reading": "off" is not a number`, header + "A,1,1,G,3e-6,3e-6,off,0", choices{}},
		{"line 2: the reading (1e-09 Pa) is not above", header + "A,1,1,G,3e-6,3e-6,1e-9,2e-9", choices{}},
		{"line 2: the laboratory, cycle, run and gauge", header + "A,1,,G,3e-6,3e-6,3e-6,0", choices{}},
		{`column "cycle": "#DIV/0!" is the result of a failed`, header + "A,#DIV/0!,1,G,3e-6,3e-6,3e-6,0", choices{}},
		{"needs its unit too", labels + "target,generated,reading (mbar),background\nA,1,1,G,3e-6,3e-6,3e-8,0", choices{}},
		{`unknown unit "psi"`, labels + "target (psi),generated,reading,background\nA,1,1,G,3e-6,3e-6,3e-6,0", choices{}},
		{"has no readings", header, choices{}},
		{"--u-standard A=PERCENT", header + "A,1,1,G,3e-6,3e-6,3e-6,0", choices{}},
		{`"B", but the tables lack one for A`, header + "A,1,1,G,3e-6,3e-6,3e-6,0", choices{uStandards: map[string]float64{"B": 1}}},
		{"the gauges are G", header + "A,1,1,G,3e-6,3e-6,3e-6,0", choices{digits: map[string]float64{"H": 3}}},
		{"cannot show 2.5 digits", header + "A,1,1,G,3e-6,3e-6,3e-6,0", choices{digits: map[string]float64{"G": 2.5}}},
	} {
		if _, err := firstReading(t, c.content, c.choices); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("want %q, got %v", c.want, err)
		}
	}
}

func TestRecordingLeavesOtherFilesAlone(t *testing.T) {
	for want, content := range map[string]string{"other columns": "a,b\n1,2", "cut short": recordHeader + "\nA,,1,1,G,3e-06,3e-06,,3.1"} {
		path := write(t, content)
		_, err := openRecord(path)
		if after, _ := os.ReadFile(path); err == nil || !strings.Contains(err.Error(), want) || string(after) != content {
			t.Errorf("want %q, got %v and %q", want, err, after)
		}
	}
}

func TestAFailingEnIsNeverShownAsOne(t *testing.T) {
	if got := en(compare.Difference{En: 1.002}); got != "> 1.00" {
		t.Error(got)
	}
}

func TestSpellingsOfALabelAreOneLabel(t *testing.T) {
	var s sheet
	path := write(t, labels+"target,generated,reading,background\nCafé,1,1,ATG,1,1,1,0\ncafe\u0301,1.0,01,atg,1,1,1,0")
	if err := s.add(path, table.Options{}); err != nil || s.readings[0].Reading != s.readings[1].Reading {
		t.Error(s.readings, err)
	}
	if err := s.add(path, table.Options{}); err == nil || len(s.readings) != 2 {
		t.Errorf("one file was read twice: %v", err)
	}
}
