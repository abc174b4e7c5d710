package sessions_test

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"example.com/xpscal/calc"
	"example.com/xpscal/sessions"
)

var (
	byPost         = &calc.Choice{Strategy: calc.Post}
	byWorkFunction = &calc.Choice{Strategy: calc.WorkFunction}
)

// onAxis asks for a setup of the spectrometer Axis, with σR = 0.01 and ε = 0, so U95 = 0.037.
func onAxis(name string) sessions.Request {
	asked := request(sessions.KindCheck, sessions.Manual)
	asked.Setup.Name = name
	asked.Setup.Spectrometer.Name = "Axis"
	asked.Precision = &calc.Precision{SigmaR: 0.01}
	return asked
}

func named(name string) sessions.Request {
	return sessions.Request{Operator: "tester", Setup: sessions.Setup{Name: name}}
}

// readsOff enters, an hour on, a check whose two lines both read off by an offset.
func (l *lab) readsOff(asked sessions.Request, offset float64, correct *calc.Choice) *sessions.Session {
	l.tb.Helper()
	l.now = l.now.Add(time.Hour)
	items := append(typed(calc.Au4f7, 83.96+offset), typed(calc.Cu2p3, 932.62+offset)...)
	session, err := l.RunItems(asked, items, sessions.Choices{Correct: correct})
	l.must(err)
	l.now = l.now.Add(time.Minute)
	return session
}

func (l *lab) historyOf(name string) sessions.History {
	l.tb.Helper()
	history, err := l.History(name)
	l.must(err)
	return history
}

// isNow demands a state, and that the list of all setups agrees.
func (l *lab) isNow(name string, want calc.State) sessions.Standing {
	l.tb.Helper()
	standing := l.historyOf(name).At(l.now)
	if standing.State != want {
		l.tb.Fatalf("%s is %s, not %s: %+v", name, standing.State, want, standing.Doubts)
	}
	all, err := l.Histories()
	l.must(err)
	for _, history := range all {
		if listed := history.At(l.now).State; history.Name() == name && listed != want {
			l.tb.Fatalf("%s is listed as %s, not %s", name, listed, want)
		}
	}
	return standing
}

func (l *lab) allVerify() {
	l.tb.Helper()
	all, err := l.Histories()
	l.must(err)
	for _, history := range all {
		audits, err := history.Verify()
		l.must(err)
		for _, audit := range audits {
			if len(audit.Problems) > 0 {
				l.tb.Errorf("%s, session %d: %q", history.Name(), audit.Session, audit.Problems)
			}
		}
	}
}

func (l *lab) takeBackUnderA(withdrawal sessions.Withdrawal) {
	l.tb.Helper()
	withdrawal.Reason = "a mistake"
	_, err := l.Withdraw(named("A"), withdrawal)
	l.must(err)
}

// shiftedAxis has B corrected by −0.25 eV, and then the work function raised by 0.30 eV under A.
func shiftedAxis(t *testing.T) *lab {
	l := newLab(t)
	l.readsOff(onAxis("B"), 0.25, byPost)
	l.isNow("B", calc.InCalibration)
	l.readsOff(onAxis("A"), 0.30, byWorkFunction)
	return l
}

func TestAChangeOfWorkFunctionIsCarriedOverAndMustBeConfirmed(t *testing.T) {
	l := shiftedAxis(t)
	standing := l.isNow("B", sessions.Unconfirmed)
	// A peak that is truly at 500 eV read 500.25, and now reads 0.30 lower.
	near(t, "carried over", standing.Correction.Apply(499.95), 500, 1e-9)
	before, err := l.historyOf("B").Corrector(l.now.Add(-30 * time.Minute))
	l.must(err)
	near(t, "before the change", before.Correction.Apply(500.25), 500, 1e-9)

	confirming := l.readsOff(onAxis("B"), -0.05, nil)
	near(t, "drift", confirming.State().LastCheck().Drift.Largest(), 0, 1e-9)
	l.isNow("B", calc.InCalibration)
	l.isNow("A", sessions.Unconfirmed)
	l.allVerify()
}

func TestASiblingWhosePeaksDidNotMoveIsOutOfTolerance(t *testing.T) {
	l := shiftedAxis(t)
	l.readsOff(onAxis("B"), 0.25, nil)
	l.isNow("B", calc.OutOfTolerance)
}

func TestASetupWithNoCorrectionGetsOneOnlyIfTheChangeHarmsIt(t *testing.T) {
	l := newLab(t)
	l.readsOff(onAxis("right"), 0, nil)
	l.readsOff(onAxis("off"), 0.29, nil)
	l.readsOff(onAxis("A"), 0.30, byWorkFunction)
	corrector, err := l.historyOf("right").Corrector(l.now)
	l.must(err)
	near(t, "carried over", corrector.Correction.Apply(499.70), 500, 1e-9)
	if l.isNow("off", sessions.Unconfirmed).Correction != nil {
		t.Error("a scale that the change has put right was given a correction")
	}
	l.readsOff(onAxis("right"), -0.30, nil)
	l.readsOff(onAxis("off"), -0.01, nil)
	l.isNow("right", calc.InCalibration)
	l.isNow("off", calc.InCalibration)
	l.allVerify()
}

func TestAChangeMadeTheWrongWayIsCarriedOverAsItWasMade(t *testing.T) {
	l := shiftedAxis(t)
	l.readsOff(onAxis("A"), 0.60, byWorkFunction)
	l.readsOff(onAxis("A"), 0, nil)
	standing := l.isNow("B", sessions.Unconfirmed)
	near(t, "−0.30 and then +0.60", standing.Correction.Apply(499.95), 500, 1e-9)
	if !standing.Reversed {
		t.Error("B does not know that the instrument's field works the other way")
	}
}

func TestADoubtfulCheckThatChangedTheWorkFunctionUnconfirmsTheOthers(t *testing.T) {
	l := newLab(t)
	l.readsOff(onAxis("B"), 0.25, byPost)
	l.now = l.now.Add(time.Hour)
	slip := append(typed(calc.Au4f7, 84.97), typed(calc.Cu2p3, 932.70)...)
	session, err := l.RunItems(onAxis("A"), slip, sessions.Choices{Correct: byWorkFunction})
	l.must(err)
	if _, counts := session.Doubts(); counts {
		t.Fatal("the slip was not doubted")
	}
	l.isNow("B", sessions.Unconfirmed)
}

func TestWithdrawingAChangeFreesTheOthersOnlyIfItWasNeverMade(t *testing.T) {
	l := shiftedAxis(t)
	l.takeBackUnderA(sessions.Withdrawal{Session: 1})
	l.isNow("B", sessions.Unconfirmed)
	l.takeBackUnderA(sessions.Withdrawal{Session: 2})
	l.takeBackUnderA(sessions.Withdrawal{Session: 1, WorkFunctionUntouched: true})
	near(t, "as before", l.isNow("B", calc.InCalibration).Correction.Apply(500.25), 500, 1e-9)
}

func TestARepairAppliesToEverySetupUntilItIsWithdrawn(t *testing.T) {
	l := newLab(t)
	elsewhere := onAxis("other")
	elsewhere.Setup.Spectrometer.Name = "Nova"
	for _, asked := range []sessions.Request{onAxis("A"), onAxis("B"), elsewhere} {
		l.readsOff(asked, 0, nil)
	}
	// B is locked by a session that is running.
	running := l.begin(onAxis("B"))
	l.now = l.now.Add(time.Hour)
	_, err := l.RecordRepair(named("A"), "new detector")
	l.must(err)
	running.Close()
	if repair := l.isNow("B", sessions.Uncalibrated).Repair; repair.Repair != "new detector" {
		t.Errorf("B has the repair %+v", repair)
	}
	if open := l.historyOf("B").Open(); len(open) > 0 {
		t.Error("a check from before the repair can be resumed")
	}
	l.isNow("other", calc.InCalibration)
	l.takeBackUnderA(sessions.Withdrawal{Session: 2})
	l.isNow("B", calc.InCalibration)
}

func TestASetupThatJoinsLaterIsJudgedAsIfItHadAlwaysBelonged(t *testing.T) {
	l := newLab(t)
	alone := onAxis("B")
	alone.Setup.Spectrometer.Name = ""
	l.readsOff(alone, 0.25, byPost)
	first := onAxis("A")
	first.Setup.Spectrometer.Serial = "C332"
	l.readsOff(first, 0.30, byWorkFunction)
	l.isNow("B", calc.InCalibration)
	join := func(name string) {
		_, err := l.EditSetup(named("B"), sessions.Setup{Spectrometer: sessions.Spectrometer{Name: name}}, "a mistake")
		l.must(err)
	}
	join("axis")
	if got := l.isNow("B", sessions.Unconfirmed).Setup.Spectrometer; got != first.Setup.Spectrometer {
		t.Errorf("B has the spectrometer %+v", got)
	}
	join(sessions.NoSpectrometer)
	if got := l.isNow("B", calc.InCalibration).Setup.Spectrometer; got != (sessions.Spectrometer{}) {
		t.Errorf("B still has the spectrometer %+v", got)
	}
}

func TestParticularsAreStatedOnceForAllSetups(t *testing.T) {
	l := newLab(t)
	first := onAxis("A")
	first.Setup.Spectrometer = sessions.Spectrometer{Name: "Axis", Model: "Supra", Foils: "lot 1", Purity: 99.99}
	l.readsOff(first, 0, nil)
	if got := l.readsOff(onAxis("B"), 0, nil).State().Setup.Spectrometer; got != first.Setup.Spectrometer {
		t.Errorf("the log of B has %+v", got)
	}
	_, err := l.EditSetup(named("B"), sessions.Setup{Spectrometer: sessions.Spectrometer{Foils: "lot 2"}}, "")
	l.must(err)
	if got := l.readsOff(onAxis("A"), 0, nil).State().Setup.Spectrometer; got.Foils != "lot 2" || got.Model != "Supra" {
		t.Errorf("the next log of A has %+v", got)
	}
	first.Setup.Spectrometer = sessions.Spectrometer{Name: "Nova"}
	_, err = l.Begin(t.Context(), first)
	l.refuses(err, "has the spectrometer Axis, not Nova")
	first.Setup.Spectrometer = sessions.Spectrometer{Purity: 99.5}
	_, err = l.Begin(t.Context(), first)
	l.refuses(err, "at least 99.8 % pure")
}

func TestTheOrderOfEntryAcrossSetupsDoesNotMatter(t *testing.T) {
	type entry struct {
		setup   string
		daysAgo time.Duration
		offset  float64
		correct *calc.Choice
	}
	// B's own correction must be entered before its later check, which is not allowed to precede it.
	corrected := entry{setup: "B", daysAgo: 9, offset: 0.25, correct: byPost}
	changed := entry{setup: "A", daysAgo: 6, offset: 0.30, correct: byWorkFunction}
	confirmed := entry{setup: "B", daysAgo: 3, offset: -0.04}
	var dues []time.Time
	for _, order := range [][]entry{{corrected, changed, confirmed}, {corrected, confirmed, changed}} {
		l := newLab(t)
		start := l.now
		for _, entry := range order {
			asked := onAxis(entry.setup)
			asked.Date = start.Add(-entry.daysAgo * day)
			l.readsOff(asked, entry.offset, entry.correct)
		}
		standing := l.isNow("B", calc.InCalibration)
		near(t, "drift", standing.Check.Drift.Gold, 0.01, 1e-9)
		dues = append(dues, standing.Due)
		if between := l.historyOf("B").At(start.Add(-5 * day)).State; between != sessions.Unconfirmed {
			t.Errorf("between the change and its check B was %s", between)
		}
		l.allVerify()
	}
	if !dues[0].Equal(dues[1]) {
		t.Errorf("due on %v", dues)
	}
}

func TestACopyOfOneFolderVerifiesAndStandsByItself(t *testing.T) {
	l := shiftedAxis(t)
	l.readsOff(onAxis("B"), -0.05, nil)
	handed := filepath.Join(t.TempDir(), "B")
	l.must(os.CopyFS(handed, os.DirFS(l.historyOf("B").Dir)))
	copied, err := sessions.Copy(handed)
	l.must(err)
	record, err := copied.Record(2)
	l.must(err)
	if record.Standing.State != calc.InCalibration {
		t.Errorf("the copy is %s", record.Standing.State)
	}
	l.must(os.RemoveAll(l.historyOf("A").Dir))
	near(t, "without A", l.isNow("B", calc.InCalibration).Correction.Apply(499.95), 500, 1e-9)
}

func TestADamagedLogOfASiblingLeavesNoSetupGreen(t *testing.T) {
	l := newLab(t)
	l.readsOff(onAxis("B"), 0, nil)
	l.readsOff(onAxis("A"), 0, nil)
	repair, err := l.RecordRepair(named("A"), "new detector")
	l.must(err)
	l.must(
		os.WriteFile(repair.Path(), []byte(strings.Replace(l.read(repair.Path()), "detector", "detectoR", 1)), 0o600),
	)
	if doubt := l.isNow("B", sessions.Unconfirmed).Doubts[0]; !doubt.Is(sessions.DoubtSiblingLog) {
		t.Errorf("the doubt is %+v", doubt)
	}
	l.readsOff(onAxis("B"), 0, nil)
	l.isNow("B", calc.InCalibration)
}

func TestACheckThatStraddlesAChangeIsDoubtful(t *testing.T) {
	l := newLab(t)
	l.readsOff(onAxis("B"), 0, nil)
	session := l.begin(onAxis("B"))
	supply := func(position float64) {
		l.advance(session, func(step sessions.Step) bool { return step.Kind == sessions.StepScan && step.Stage == "" })
		l.must(session.Supply(sessions.Item{BE: position, Origin: "typed"}))
	}
	supply(83.96)
	l.readsOff(onAxis("A"), 0.02, byWorkFunction)
	supply(932.60)
	doubts, counts := session.Doubts()
	if counts ||
		!slices.ContainsFunc(doubts, func(d sessions.Doubt) bool { return d.Is(sessions.DoubtChangedMeanwhile) }) {
		t.Errorf("the doubts are %+v", doubts)
	}
	l.isNow("B", sessions.Unconfirmed)
}

func TestTheSimulatorHasOneKnobForAllItsSetups(t *testing.T) {
	l := newLab(t)
	check := func(name string, correct *calc.Choice) sessions.State {
		asked := onAxis(name)
		asked.Setup.Connection.Instrument = "sim:speed=0,offset=0.4,scale=0,drift=0"
		l.now = l.now.Add(time.Hour)
		return l.run(asked, correct)
	}
	check("B", byPost)
	check("A", byWorkFunction)
	l.isNow("B", sessions.Unconfirmed)
	near(t, "B after the change", check("B", nil).LastCheck().Offsets.Mean(), 0, 0.03)
	near(t, "a new setup", check("C", nil).LastCheck().Offsets.Mean(), 0, 0.03)
	l.isNow("B", calc.InCalibration)
}

func TestANewSpellingDoesNotPartASetupFromItsSiblings(t *testing.T) {
	l := shiftedAxis(t)
	for name, words := range map[string]string{"Axis Supra": "cannot be changed for one alone", sessions.NoSpectrometer: "needs a reason"} {
		_, err := l.EditSetup(named("A"), sessions.Setup{Spectrometer: sessions.Spectrometer{Name: name}}, "")
		l.refuses(err, words)
	}
	l.isNow("B", sessions.Unconfirmed)
}

func TestALostLogThatASiblingHasNotedIsMissed(t *testing.T) {
	l := newLab(t)
	for _, name := range []string{"A", "B", "C"} {
		l.readsOff(onAxis(name), 0, nil)
	}
	repair, err := l.RecordRepair(named("A"), "detector replaced")
	l.must(err)
	l.now = l.now.Add(time.Hour)
	_, err = l.EditSetup(named("B"), sessions.Setup{Lens: "hybrid"}, "")
	l.must(err)
	l.must(os.Remove(repair.Path()))

	l.isNow("A", sessions.Damaged)
	l.isNow("B", sessions.Uncalibrated)
	l.isNow("C", sessions.Unconfirmed)
	audits, err := l.historyOf("A").Verify()
	if l.must(err); !slices.ContainsFunc(audits, func(audit sessions.Audit) bool { return len(audit.Problems) > 0 }) {
		t.Errorf("verify passes: %+v", audits)
	}
	_, err = l.RecordLoss(named("A"), 2, "restored from a backup")
	l.must(err)
	l.isNow("B", sessions.Uncalibrated)
	l.allVerify()
}
