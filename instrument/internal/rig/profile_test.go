package rig

import (
	"fmt"
	"reflect"
	"strings"
	"testing"

	"golang.org/x/text/encoding/unicode"

	"example.com/xpscal/calc"
	dt "example.com/xpscal/instrument/internal/double/doubletest"
)

func TestMistakesAreReportedByLine(t *testing.T) {
	good := shippedText(t, keithley)
	for _, test := range []struct{ from, to, says string }{
		{"version = 1", "version = 2\nnovelty = 1", "this profile has version 2 and needs a newer xpscal"},
		{"baud = 9600", `baud = "fast"`, "expected a whole number, not this string"},
		{"baud = 9600", "baud =\u00a09600", "this line holds a no-break space"},
		{`name = "K`, "name = \"\xc2\xee", "this line is not UTF-8"},
		{"baud = 9600", "buad = 9600", "a profile has no key buad"},
		{"baud = 9600", `framing = "8X1"`, `framing "8X1"`},
		{`send_end = "\r"`, `send_end = '\r'`, "send_end holds a backslash"},
		{"ev_per_unit = 200.0", "ev_per_unit = 200,0", ""},
		{"ev_per_unit = 200.0", "ev_per_unit = nan", "[energy] needs ev_per_unit"},
		{"[0.0, 10.0]", "[10.0, 0.0]", "[energy] needs limits"},
		{"[0.0, 10.0]", "10.0", "expected a [ list ]"},
		{`"ctr", send = "CS"`, `"counter", send = "CS"`, "the step needs a port, one of: ctr, src"},
		{`send = "CS"`, `sned = "CS"`, "a profile has no key sned"},
		{`send = "CS"`, `send = "CS", query = "SS"`, "a step has exactly one of"},
		{`send = "CS"`, `send = "CS", expect = "OK"`, "expect, into, timeout and fail_mask need a reply"},
		{`send = "CS"`, `send = "CS {setpoint}"`, "{setpoint} belongs in the set list"},
		{`send = "CS"`, `send = "C–S"`, "the character '–' cannot be sent"},
		{`send = "CS"`, `sleep = "soon"`, `"soon" is not a time`},
		{"{setpoint:%.4f}", "{setpoint:%.3f}", "the format %.3f has too few digits"},
		{"{setpoint:%.4f}", "{volts}", "in braces write setpoint or dwell"},
		{"done_mask = 0x04, ", "", "a poll needs done_mask or expect"},
		{`'^1$'`, `'(1'`, "error parsing regexp"},
		{`into = "counts"`, `into = "count"`, `into is "counts", "rate" or "dwell"`},
	} {
		before, _, _ := strings.Cut(good, test.from)
		line := 1 + strings.Count(before, "\n")
		_, err := Parse("rig.toml", []byte(strings.Replace(good, test.from, test.to, 1)))
		dt.Says(t, err, fmt.Sprintf("rig.toml:%d: %s", line, test.says))
	}
}

func TestWhatIsMissingIsNamed(t *testing.T) {
	_, err := Parse("empty.toml", nil)
	dt.Says(t, err, "version = 1", "[port.NAME]", "ev_per_unit", "unit_step", "limits")
	_, err = Parse("rig.toml", []byte(`version = 1
port.a.send_end = ""
energy = { ev_per_unit = 1, unit_step = 1, limits = [0, 1] }
[[steps.count]]
port = "a"
query = "X"
start_clock = true
`))
	dt.Says(t, err, "rig.toml:4: [steps] needs a set list", `into = "counts"`, "one stop_clock", "nothing sets the counting time")
}

func TestProfilesAsWindowsSavesThem(t *testing.T) {
	text := shippedText(t, fug)
	want, err := Parse("p", []byte(text))
	if err != nil {
		t.Fatal(err)
	}
	utf16, _ := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(strings.ReplaceAll(text, "\n", "\r\n"))
	for name, saved := range map[string]string{"BOM": "\ufeff" + text, "UTF-16": utf16, "code page": text + "# 5 \xb5s\n"} {
		if got, err := Parse("p", []byte(saved)); err != nil || !reflect.DeepEqual(got, want) {
			t.Errorf("%s: %v", name, err)
		}
	}
}

func TestAProfileOfVersion1StillLoads(t *testing.T) {
	profile, err := Load("testdata/version1.toml")
	if err != nil || profile.Energy.finest() != 0.1 || *profile.Ports["ctr"].SendEnd != "\r" {
		t.Fatalf("%+v, %v", profile, err)
	}
}

func TestTemplates(t *testing.T) {
	text, err := parseTemplate("{{A{setpoint:%04X} {setpoint:%+.1f} {dwell} {dwell:%.1E}}")
	if got := text.fill(255, 0.25); err != nil || got != "{A00FF +255.0 0.25 2.5E-01}" {
		t.Errorf("%q, %v", got, err)
	}
}

func FuzzProfile(f *testing.F) {
	for _, name := range ShippedNames() {
		f.Add([]byte(shippedText(f, name)))
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		profile, err := Parse("p", data)
		if err != nil {
			return
		}
		formats := formatsIn(setpointField, profile.Steps.Set)
		points, _ := profile.Energy.setpoints(calc.Window{Low: 83, High: 85, Step: 0.5}, 1486.69, formats)
		for _, point := range points {
			if sent := asSent(formats[0], point); !(sent >= profile.Energy.Limits[0] && sent <= profile.Energy.Limits[1]) {
				t.Fatalf("would send %g", sent)
			}
		}
	})
}
