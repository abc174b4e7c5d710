//go:build unix

package e2e

import (
	"crypto/sha256"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
)

// rechained makes a log's hashes anew, by the rule that the manual gives.
func rechained(log string) string {
	var all strings.Builder
	hash := ""
	for line := range strings.Lines(log) {
		body := line[:strings.LastIndex(line, `,"hash":"`)]
		hash = fmt.Sprintf("%x", sha256.Sum256([]byte(hash+body)))
		all.WriteString(body + `,"hash":"` + hash + "\"}\n")
	}
	return all.String()
}

// editLog changes the first match of a pattern in the first line that holds a marker.
func editLog(t *testing.T, log, marker, pattern, replacement string) string {
	t.Helper()
	lines, expression := slices.Collect(strings.Lines(log)), regexp.MustCompile(pattern)
	for i, line := range lines {
		if at := expression.FindStringSubmatchIndex(line); at != nil && strings.Contains(line, marker) {
			lines[i] = line[:at[0]] + string(expression.ExpandString(nil, replacement, line, at)) + line[at[1]:]
			return strings.Join(lines, "")
		}
	}
	t.Fatalf("no line with %s matches %s", marker, pattern)
	return ""
}

func (l *lab) replaceLog(path, content string) {
	l.tb.Helper()
	if err := os.WriteFile(path, []byte(content), 0o644); err != nil {
		l.tb.Fatal(err)
	}
}

func TestVerifyCatchesEditsWithOrWithoutANewChain(t *testing.T) {
	l := newLab(t)
	l.simulatedCalibration(0, "S", "offset=0.3", "--correct", "post")
	path := l.logOf("simulated", "S", 1)
	log := l.textOf(path)
	if rechained(log) != log {
		t.Fatal("the hashes do not follow the documented rule")
	}
	l.run(0, "verify").says("1 log whole", "The chain has no secret key")
	const measurement = `"purpose":"measure"`
	for name, test := range map[string]struct{ log, words string }{
		"a byte":        {strings.Replace(log, "tester", "Tester", 1), "line 1: the line does not match its hash"},
		"a line":        {strings.Join(slices.Delete(slices.Collect(strings.Lines(log)), 9, 10), ""), "line 10: the line does not match its hash"},
		"σR":            {rechained(editLog(t, log, `"rounds":`, `"sigma_r":[\d.]+`, `"sigma_r":0.001`)), "sigma_r is logged as 0.001"},
		"U95":           {rechained(editLog(t, log, `"check":`, `"u95":[\d.]+`, `"u95":0.001`)), "u95 is logged as 0.001"},
		"a verdict":     {rechained(editLog(t, log, `"check":`, `out_of_tolerance`, `in_calibration`)), "state is logged as in_calibration"},
		"a correction":  {rechained(editLog(t, log, `"correction":`, `"intercept":[-\d.]+`, `"intercept":0.5`)), "intercept is logged as 0.5"},
		"its U95":       {rechained(editLog(t, log, `"correction":`, `"u95":[\d.]+`, `"u95":0.001`)), "the correction: u95 is logged as 0.001"},
		"its date":      {rechained(editLog(t, log, `"correction":`, `"since":"\d{4}`, `"since":"2001`)), "since is logged as 2001"},
		"no verdict":    {rechained(editLog(t, log, `"check":`, `,"confirmation":"confirmed"`, ``)), "works out as confirmed"},
		"a close-up":    {rechained(editLog(t, log, `"closeups":`, `("closeups":.*?"signal":\[(\d+,){12})\d+`, `${1}9000`)), "survey of gold: carbon"},
		"a position":    {rechained(editLog(t, log, measurement, `"be":84\.\d+`, `"be":84.2`)), "be is logged as 84.2"},
		"a peak's data": {rechained(editLog(t, log, measurement, `("signal":\[[^]]*?,)4\d{4},`, `${1}39000,`)), "Au 4f7/2, round 1"},
	} {
		t.Log(name)
		l.replaceLog(path, test.log)
		l.run(1, "verify").says(filepath.Base(path), test.words)
		l.run(2, "report").says("no record is made")
	}
	l.replaceLog(path, log+`{"seq":1000,"ti`)
	l.run(0, "verify").says("cut short")
}

func TestOnlyAHashKeptElsewhereShowsARebuiltLastLog(t *testing.T) {
	l := springOfK(t)
	hash := decode[struct{ Hash string }](l.run(0, "report", "--json")).Hash
	l.run(0, "verify", "--hash", hash[:16]).says("of session 4 of K")
	l.run(2, "verify", "--hash", "abc").says("is not a log's hash")

	earlier := l.logOf("setups", "K", 2)
	log := l.textOf(earlier)
	l.replaceLog(earlier, rechained(strings.Replace(log, "tester", "other", 1)))
	l.run(1, "verify").says("the log of session 2, which this one follows, is missing, cut short or changed")
	l.replaceLog(earlier, log)

	latest := l.logOf("setups", "K", 4)
	l.replaceLog(latest, rechained(strings.Replace(l.textOf(latest), "tester", "other", 1)))
	l.run(0, "verify")
	l.run(1, "verify", "--hash", hash).says("No log here has the hash")
}

func TestARemovedLogIsNoticed(t *testing.T) {
	l := newLab(t)
	l.checkK(0, 83.97, 932.63, "--correct", "post")
	l.checkK(0, 83.98, 932.64, "--correct", "post")
	l.run(0, "interval", "--accept", "--drift", "0.01")
	if err := os.Remove(l.logOf("setups", "K", 2)); err != nil {
		t.Fatal(err)
	}
	l.run(1, "verify").says("session 2, which this one follows, is missing")
	l.run(1, "status").says("Log damaged", "The log of session 2 is missing")
	l.run(2, "correct", "284.8").says("the log of session 2 is missing")
}

func TestADamagedLogHidesNoOther(t *testing.T) {
	l := springOfK(t)
	l.simulatedCalibration(0, "S", "offset=0", "--correct", "post")
	path := l.logOf("setups", "K", 2)
	l.replaceLog(path, editLog(t, l.textOf(path), `"check":`, `in_calibration`, `warning`))

	var outcomes []string
	for _, session := range decode[struct{ Sessions []struct{ Outcome string } }](l.run(1, "log", "--json")).Sessions {
		outcomes = append(outcomes, session.Outcome)
	}
	if want := []string{"complete", "damaged", "complete", "complete", "complete"}; !slices.Equal(outcomes, want) {
		t.Errorf("the sessions are %q, want %q", outcomes, want)
	}
	l.run(1, "log", "2").says("This log is damaged after line", "84.080 eV")
	l.run(1, "verify").says(filepath.Base(path), "S (simulated): 1 log whole")
	l.run(1, "status").says("The log of session 2 is damaged", "S (simulated): In calibration")
	l.run(0, "report", "--session", "4").says("The log of session 2 fails verification")
	near(t, "after the repair", decode[correctedJSON](l.run(0, "correct", "--json", "--date", "2024-03-20", "284.8")).Energies[0].Corrected, 284.85, 1e-9)
	l.run(2, "correct", "--date", "2024-02-10", "284.8").says("not known, because the log of session 2 is damaged")
	l.run(0, "correct", "--date", "2024-01-20", "284.8").says("284.676", "The log of session 2 is damaged")
}

func TestVerifyTakesACopyOfTheLogs(t *testing.T) {
	auditor := newLab(t)
	auditor.run(0, "verify", springOfK(t).data).says("K: 4 logs whole", "6 typed positions taken on trust")
	auditor.run(2, "verify", ".").says("holds no logs")
}
