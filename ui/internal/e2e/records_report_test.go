//go:build unix

package e2e

import (
	"encoding/csv"
	"html"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"example.com/xpscal/calc"
	"example.com/xpscal/instrument/instrumenttest"
	"example.com/xpscal/sessions"
)

// recordHolds writes a record in each format, and demands the phrases of all three.
func (l *lab) recordHolds(phrases ...string) (pages []string) {
	l.tb.Helper()
	l.run(0, "report", "--out", "r.pdf", "r.html", "r.txt")
	pdf := l.debianTool("pdftotext", "-layout", "r.pdf", "-")
	page := html.UnescapeString(regexp.MustCompile(`<[^>]*>`).ReplaceAllString(l.textOf("r.html"), " "))
	for format, text := range map[string]string{"PDF": pdf, "HTML": page, "text": l.textOf("r.txt")} {
		// The PDF sets a minus sign where the others may have a hyphen.
		text = strings.ReplaceAll(text, "−", "-")
		for _, phrase := range phrases {
			if !holds(text, phrase) {
				l.tb.Errorf("the %s record lacks %q", format, phrase)
			}
		}
	}
	return strings.Split(strings.TrimSuffix(pdf, "\f"), "\f")
}

func TestReportOfACalibrationHoldsAllThatAnAuditorAsksFor(t *testing.T) {
	l := newLab(t)
	l.simulatedCalibration(0, "S", "offset=0.3", "--correct", "work-function", "--operator", "night shift", "--temperature", "21.5")
	log := l.textOf(l.logOf("simulated", "S", 1))
	hash := log[len(log)-67 : len(log)-3]
	due := decode[statusJSON](l.run(0, "status", "--json")).Setups[0].Due
	pages := l.recordHolds("Setup S", "Operator night shift", "Measured 20", "ASTM E2108-16", "21.5 °C", "Peak method parabola",
		"The gold is clean", "Round 7", "Repeatability passes", "Linearity passes", "Strategy work function", "The correction is confirmed",
		"Table 2", "Deviations from the standard", "Scans set aside", "Control chart", "Next check due "+due, hash, "Approved by",
		"Ag 3d5/2, round 7", "Annex: spectra and fits", "Annex: surveys", "SIMULATED")
	for i, page := range pages {
		if !holds(page, "SIMULATED") || !holds(page, hash[:16]) {
			t.Errorf("page %d lacks the banner or the hash", i+1)
		}
		if holds(page, "Approved by") != holds(page, hash) {
			t.Errorf("page %d parts the signatures from the hash", i+1)
		}
	}
	if outside := regexp.MustCompile(`(src|href)=|url\(|<script`).FindString(l.textOf("r.html")); outside != "" {
		t.Errorf("the page is not self-contained: %s", outside)
	}
	l.run(2, "report", "--out", "new.txt", "r.pdf").says("never overwrites")
	l.run(0, "report", "--out", "new.txt")
}

func TestReportOfAFailureClaimsNoCalibration(t *testing.T) {
	l := newLab(t)
	l.simulatedCalibration(1, "S", "jitter=0.2")
	l.recordHolds("this session gave no calibration", "Repeatability fails", "the smallest δ that would work")
	if text := l.textOf("r.txt"); holds(text, "Next check") || holds(text, "U95 =") {
		t.Errorf("the record claims a calibration:\n%s", text)
	}
}

func TestReportOfACheckOnRealFiles(t *testing.T) {
	l, foils := newLab(t), instrumenttest.Shared(t, "spectra/vamas/specs_AuAgCu_N2.vms")
	l.run(1, append([]string{"check", foils + "#28", foils + "#11"}, declaredK...)...)
	l.recordHolds("84.0617", "932.7262", "+0.102", "+0.106", "U95 = 0.075 eV", "Warning", "specs_AuAgCu_N2.vms#28",
		"The fitted channels reach down to", "declared by the operator", "the spectra give 20 eV")
}

func TestReportDoesNotChangeWithLaterSessions(t *testing.T) {
	l, _ := driftingK(t)
	l.checkK(0, 84.01, 932.67, "--correct", "post")
	first := l.run(0, "report").says("10 checks since", "Forecast", "Effective photon energy").stdout
	l.checkK(1, 84.3, 932.9)
	l.run(0, "repair", "--setup", "K", "--date", "2024-01-01", "entered late")
	if again := l.run(0, "report", "--session", "2").stdout; again != first {
		t.Errorf("the record has changed to:\n%s", again)
	}
}

// checkWithAScanSetAside plays an operator who types positions and sets the first aside.
func checkWithAScanSetAside(t *testing.T, l *lab, name, operator, reason string) {
	t.Helper()
	session, err := sessions.Open(l.data).Begin(t.Context(), sessions.Request{
		Kind: sessions.KindCheck, Operator: operator, Precision: &calc.Precision{SigmaR: 0.02, Epsilon: 0.01},
		Setup: sessions.Setup{Name: name, Source: calc.MonoAl, Delta: 0.2, Connection: sessions.Connection{Instrument: sessions.Manual}},
	})
	if err != nil {
		t.Fatal(err)
	}
	defer session.Close()
	positions := []float64{84.5, 83.97, 932.63}
	for step := session.State().Step(); err == nil && step.Kind != sessions.StepDone; step = session.State().Step() {
		switch scans := session.State().Measurements(); {
		case len(positions) == 2 && len(scans) == 1:
			err = session.SetAside(scans[0].Seq, reason)
		case step.Kind == sessions.StepScan && step.Stage == "":
			err, positions = session.Supply(sessions.Item{BE: positions[0], Origin: "typed"}), positions[1:]
		case step.Kind == sessions.StepScan || step.Kind == sessions.StepCorrect || step.Kind == sessions.StepInterval:
			err = session.Answer(sessions.Answer{Step: step.Kind, Reply: sessions.Skip})
		default:
			err = session.Answer(sessions.Answer{Step: step.Kind, Reply: sessions.Done})
		}
	}
	if err != nil {
		t.Fatal(err)
	}
}

func TestTypedTextStaysTextInEveryRecord(t *testing.T) {
	const name, operator, reason = `=1+1 <b>K</b>`, `@SUM(A1) & "co"`, `<script>alert(1)</script> (loose) \clip`
	l := newLab(t)
	checkWithAScanSetAside(t, l, name, operator, reason+" \x1b[2J\x1b]0;title\a")
	l.recordHolds(name, operator, reason, "84.500 eV", "(set aside)")
	if page := l.textOf("r.html"); strings.Contains(page, "<script") || strings.Contains(page, "<b>") {
		t.Error("typed text became markup")
	}
	rows, err := csv.NewReader(strings.NewReader(l.run(0, "history", "export").stdout)).ReadAll()
	if err != nil || !slices.Contains(rows[1], "'"+name) || !slices.Contains(rows[1], "'"+operator) {
		t.Errorf("a spreadsheet could take these for formulas: %q, %v", rows, err)
	}
	l.run(0, "repair", "--setup", name, "--operator", "a\x1b[31m", "b\x1b[2J\u009b1m")
	for _, command := range []string{"log", "log 1", "log 2", "report", "report --session 2", "verify"} {
		if text := l.run(0, strings.Fields(command)...).stdout; strings.ContainsAny(text, "\x1b\a\u009b") {
			t.Errorf("%s sends control codes to the terminal: %q", command, text)
		}
	}
}

func TestTextFromAFileStaysTextWhenItIsCorrected(t *testing.T) {
	l := newLab(t)
	l.checkK(0, 84.01, 932.67, "--correct", "post")
	l.write("c.csv", "# Name,=2+2\x1b[2J\n"+carbonScan)
	shown := l.run(0, "correct", "c.csv", "--date", "now", "--operator", "+3+3", "--out", "out.csv").stdout
	if written := l.textOf("out.csv"); strings.Contains(shown+written, "\x1b") || regexp.MustCompile(`,"?[=+]`).MatchString(written) || !strings.Contains(written, "2+2") {
		t.Errorf("shown:\n%q\nwritten:\n%q", shown, written)
	}
}

func TestReportOfADriftStudy(t *testing.T) {
	l := newLab(t)
	clock := time.Date(2024, 1, 10, 8, 0, 0, 0, time.UTC)
	store := &sessions.Store{Dir: l.data, Now: func() time.Time { return clock }}
	run := func(kind sessions.Kind, visits int, choices sessions.Choices) {
		session, err := store.Begin(t.Context(), sessions.Request{Kind: kind, Setup: sessions.Setup{
			Name: "S", Source: calc.MonoAl, Delta: 0.2, Connection: sessions.Connection{Instrument: "sim:speed=0,seed=1,drift=0.03"},
		}})
		for visit := 1; err == nil && visit <= visits; visit++ {
			choices.Finish = visit == visits
			if err = session.Run(t.Context(), choices); kind == sessions.KindStudy {
				clock = session.State().NextPair()
			}
		}
		if err != nil {
			t.Fatal(err)
		}
		session.Close()
	}
	run(sessions.KindCalibration, 1, sessions.Choices{Correct: &calc.Choice{Strategy: calc.Post}})
	run(sessions.KindStudy, 14, sessions.Choices{Temperature: new(21.0)})
	// The last pair comes 16 days and 7 hours after the first.
	l.recordHolds("Drift study (8.13)", "Room, °C", "2024-01-10 09:00", "Interval proposed, months 0.54", "set to 0.54 months", "(5 times)")
	l.run(0, "verify")
}
