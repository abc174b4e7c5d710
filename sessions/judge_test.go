package sessions_test

import (
	"os"
	"slices"
	"strings"
	"testing"
	"time"

	"example.com/xpscal/calc"
	"example.com/xpscal/sessions"
)

const (
	green       = calc.InCalibration
	unconfirmed = sessions.Unconfirmed
	// The codes that recur below.
	isUnconfirmed = sessions.DoubtUnconfirmed
	isLapsed      = sessions.DoubtNotInCalibration
	isSloped      = sessions.DoubtSuspectSlope
)

func TestJudgeGivesEachStateItsTreatment(t *testing.T) {
	l := newLab(t)
	l.check(0, 0, 0, founding)
	l.check(40, 0.1, 0.1)
	l.check(50, 0.1, 0.1)
	l.check(60, 0.2, 0.2)
	for _, want := range []struct {
		day       float64
		state     calc.State
		treatment sessions.Treatment
		words     string
	}{
		{-1, sessions.Uncalibrated, sessions.Refuse, "no calibration yet"},
		{0, green, sessions.Quote, ""},
		{30.43, green, sessions.Quote, ""},
		{30.4375, sessions.Due, sessions.Refuse, "due since 2024-01-31"},
		{40, calc.Warning, sessions.Warn, "still within δ"},
		{50, sessions.InDoubt, sessions.Refuse, "the next check, on 2024-03-01"},
		{60, calc.OutOfTolerance, sessions.Refuse, "out of tolerance, as found on 2024-03-01"},
	} {
		got := l.history().At(on(want.day))
		if got.State != want.state || got.Treatment() != want.treatment {
			t.Errorf("day %g: %s, %s; want %+v", want.day, got.State, got.Treatment(), want)
		}
		if want.words != "" && (!strings.Contains(got.Doubts[0].Text, want.words) || !got.Doubts[0].Grave) {
			t.Errorf("day %g: %+v lacks %q", want.day, got.Doubts, want.words)
		}
	}
}

func TestJudgeLetsAWarningLapse(t *testing.T) {
	l := newLab(t)
	l.check(0, 0.1, 0.1, founding)
	// 0.025033 eV are left under δ, and the provisional month stands for 0.065033 eV.
	const lapse = 0.025033 / usualRoom * calc.DaysPerMonth
	l.stands(lapse-0.01, calc.Warning, sessions.DoubtWarningLimit)
	if text := l.stands(lapse+0.01, calc.Warning, isLapsed).Doubts[0].Text; !strings.Contains(text, "may have passed δ") {
		t.Error(text)
	}

	l = newLab(t)
	l.check(0, 0.125, 0.125, founding)
	l.stands(0.49, calc.Warning, sessions.DoubtWarningLimit)
	l.stands(0.51, calc.Warning, isLapsed)
}

func TestJudgeKeepsASlipOutOfTheCorrection(t *testing.T) {
	l := newLab(t)
	l.check(0, 0.1, 0.1, founding, post)
	l.raises(l.check(20, 1.01, 0.13, post), isSloped)
	standing := l.stands(21, unconfirmed, isUnconfirmed, isSloped)
	l.adds(standing, -0.1)
	if cure := standing.Doubts[0].Cure; !strings.Contains(cure, "withdraw session 2") || standing.Doubts[1].Grave {
		t.Errorf("%+v", standing.Doubts)
	}
	// Until it is settled, it also puts the time before it in doubt.
	l.stands(10, sessions.InDoubt, isLapsed)

	l.raises(l.check(20.1, 0.137, 0.13, post))
	l.adds(l.stands(21, green), -0.1335)
	near(t, "months", l.stands(21, green).Months, 1, 0)
	l.stands(10, green)
}

func TestJudgeDoubtsASlopeOverDeltaUntilItIsWitnessed(t *testing.T) {
	for copper, codes := range map[float64][]sessions.DoubtCode{0.21: nil, 0.211: {isSloped}, -0.191: {isSloped}} {
		l := newLab(t)
		l.raises(l.check(0, 0.01, copper, founding, post), codes...)
	}
	// A witness may differ by 6 σR = 0.12 eV, whatever the two offsets have in common.
	for copper, state := range map[float64]calc.State{0.919: green, 0.681: green, 0.921: unconfirmed, 0.679: unconfirmed} {
		l := newLab(t)
		l.check(0, 0.1, 0.7, founding, post)
		l.check(1, 0.2, copper)
		if got := l.history().At(on(0.5)); (got.Correction != nil) != (state == green) {
			t.Errorf("copper at %g: %s, %+v", copper, got.State, got.Correction)
		}
	}
	// With a small σR it may differ by δ/2, and with a large one never by more than δ.
	for _, c := range []struct {
		sigma, copper float64
		isWitness     bool
	}{{0.005, 0.699, true}, {0.005, 0.701, false}, {0.045, 0.799, true}, {0.045, 0.801, false}} {
		l := newLab(t)
		l.check(0, 0, 0.6, founding, withPrecision(calc.Precision{SigmaR: c.sigma}), repeated(0, 0.6))
		if _, counts := l.check(1, 0, c.copper, repeated(0, c.copper)).Doubts(); counts != c.isWitness {
			t.Errorf("%+v", c)
		}
	}
}

func TestJudgeTakesTheRoundsAsWitnessButNothingAcrossARepair(t *testing.T) {
	l := newLab(t)
	items := sevenRounds(0, 0.01, 0)
	for i := range items {
		items[i].BE += 0.0006 * items[i].BE
	}
	session, err := l.enter(sessions.KindCalibration, on(0), items, founding)
	l.must(err)
	l.raises(session)
	l.check(1, 0, 0)
	l.raises(l.check(2, 0.05, 0.56))

	l.repair(3)
	l.raises(l.check(4, 0.05, 0.56, founding), isSloped)
}

func TestJudgeLetsAHarmlessDoubtRenewNothing(t *testing.T) {
	l := newLab(t)
	l.check(0, 0, 0, founding)
	l.raises(l.check(20, -0.06, -0.06, repeated(0.06, 0.06)), sessions.DoubtRepeatsDisagree)
	standing := l.stands(21, green, sessions.DoubtRepeatsDisagree)
	near(t, "due", daysTo(standing.Due), calc.DaysPerMonth, 1e-6)
	if standing.Trend != nil {
		t.Errorf("it fed the trend: %+v", standing.Trend)
	}
	// It would have kept the setup in calibration for a month of its own.
	l.stands(31, unconfirmed, isUnconfirmed, isLapsed, sessions.DoubtRepeatsDisagree)
	l.stands(20+calc.DaysPerMonth, sessions.Due, isLapsed, sessions.DoubtRepeatsDisagree)
}

func TestJudgeNeverLetsADoubtMendAState(t *testing.T) {
	l := newLab(t)
	l.check(0, 0.3, 0.3, founding)
	l.check(1, -0.06, -0.06, repeated(0.06, 0.06))
	if standing := l.history().At(on(2)); standing.State != unconfirmed || standing.Treatment() != sessions.Refuse {
		t.Errorf("%s, %+v", standing.State, standing.Doubts)
	}

	l = newLab(t)
	l.check(0, 0, 0, founding)
	l.check(1, 0, 0.5)
	l.check(2, -0.06, -0.06, repeated(0.06, 0.06))
	l.stands(3, unconfirmed, isUnconfirmed, isSloped, sessions.DoubtRepeatsDisagree)
}

func TestJudgeDoubtsRepeatsOnlyBeyondChanceAndAQuarterOfDelta(t *testing.T) {
	// Chance allows 3.707 √2 σR: 0.1049 eV for the first two, and 0.0105 eV for the rest.
	for _, c := range []struct {
		sigma, apart float64
		isDoubted    bool
	}{{0.02, 0.104, false}, {0.02, 0.106, true}, {0.002, 0.049, false}, {0.002, 0.051, true}} {
		l := newLab(t)
		session := l.check(0, 0, 0, founding, withPrecision(calc.Precision{SigmaR: c.sigma}), repeated(0, c.apart))
		if _, counts := session.Doubts(); counts == c.isDoubted || session.Good() == c.isDoubted {
			t.Errorf("%+v", c)
		}
	}
}

func TestJudgeWantsAMeasurementAfterTheInstrumentIsChanged(t *testing.T) {
	l := newLab(t)
	l.check(0, 0.6, 0.6, founding, workFunction)
	if standing := l.stands(0.1, unconfirmed, isUnconfirmed); !standing.Unconfirmed() {
		t.Error("the change is taken as confirmed")
	}
	l.check(1, 0.01, 0.01)
	if standing := l.stands(2, green); standing.Unconfirmed() || standing.Check.Confirmation != calc.Confirmed {
		t.Errorf("%+v", standing.Check)
	}
}

func TestADoubtAboutTheConfirmingPairLeavesTheCorrection(t *testing.T) {
	l := newLab(t)
	session := l.typedCheck()
	l.must(session.Answer(choose(calc.WorkFunction)))
	l.must(session.Adjusted(false))
	l.must(session.SupplyAll(offsets(0.9, 0)))
	l.advance(session, func(sessions.Step) bool { return len(session.State().Checks) == 2 })
	if _, counts := session.Doubts(); counts || !session.History().CorrectionCounts(1) {
		t.Errorf("the session counts: %v; its correction counts: %v", counts, session.History().CorrectionCounts(1))
	}
	l = newLab(t)
	if l.check(0, 0.9, 0, founding, post).History().CorrectionCounts(1) {
		t.Error("a correction from a slip counts")
	}
}

func TestJudgeCatchesAChangeThatWentWrong(t *testing.T) {
	l := newLab(t)
	l.check(0, 0.3, 0.3, founding, workFunction)
	l.check(0.1, 0.6, 0.6)
	if standing := l.stands(1, calc.OutOfTolerance, isLapsed); !standing.Reversed || !standing.Unconfirmed() || standing.Trend != nil {
		t.Errorf("%+v", standing)
	}
	l.check(2, 0.6, 0.6, post)
	if standing := l.stands(3, green); standing.Unconfirmed() || !standing.Reversed {
		t.Errorf("%+v", standing)
	}

	// A small change that was never made leaves the scale within its limits.
	l = newLab(t)
	l.check(0, 0.06, 0.06, founding, withPrecision(calc.Precision{SigmaR: 0.005}), workFunction)
	l.check(2.9, 0.06, 0.06)
	if text := l.stands(3, unconfirmed, sessions.DoubtAdjusted).Doubts[0].Text; !strings.Contains(text, "not changed as asked") {
		t.Error(text)
	}
}

func TestJudgeDoesNotTakeLateDriftForAMistake(t *testing.T) {
	for _, c := range []struct {
		change, day float64
		isTelling   bool
	}{{0.06, 2.99, true}, {0.06, 3, false}, {0.19, 20, false}, {0.21, 20, true}} {
		l := newLab(t)
		l.check(0, c.change, c.change, founding, workFunction)
		if check := l.check(c.day, 0, 0).State().LastCheck(); (check.Confirmation != "") != c.isTelling {
			t.Errorf("%+v: %q", c, check.Confirmation)
		}
	}
}

func TestJudgeKeepsADoubtfulChangeOfWorkFunctionOnTheInstrument(t *testing.T) {
	l := newLab(t)
	l.check(0, 0.1, 0.1, founding, post)
	l.check(20, 0.9, 0.1, workFunction)
	l.adds(l.stands(21, unconfirmed, isUnconfirmed, isUnconfirmed, isSloped), -0.1)
	// The knob moved the peaks down by 0.5 eV, which is no drift.
	l.check(22, -0.4, -0.4, post)
	standing := l.stands(23, green)
	if l.adds(standing, 0.4); standing.Months != 1 || standing.Rate != nil {
		t.Errorf("%g months at %v", standing.Months, standing.Rate)
	}
}

func TestJudgeGoesByARepairThatIsEnteredLate(t *testing.T) {
	l := newLab(t)
	l.calibrate(0, 0.5, 0.01, founding, post)
	l.check(30, 0.5, 0.5)
	l.repair(19)
	l.stands(18, green)
	standing := l.stands(31, sessions.Uncalibrated, isLapsed, sessions.DoubtNoPrecision)
	if !strings.Contains(standing.Doubts[0].Text, "repair or move of 2024-01-20") || standing.Correction != nil || standing.Precision != nil {
		t.Errorf("%+v", standing)
	}
	// The rounds that follow do not reach back over the repair.
	l.calibrate(40, 0, 0.01)
	l.stands(31, sessions.Uncalibrated, isLapsed, sessions.DoubtNoPrecision)
	l.stands(41, green)
	// A check from before the repair can still be entered.
	l.raises(l.check(10, 0.51, 0.51))
	l.verifies()
}

func TestJudgeGoesByACorrectionAndASigmaThatAreEnteredLate(t *testing.T) {
	l := newLab(t)
	l.check(0, 0, 0, founding)
	l.check(20, 0.05, 0.05)
	l.stands(21, green)
	l.check(10, 0, 0, withPrecision(calc.Precision{SigmaR: 0.025}))
	// U95 is 0.0925 eV now, and 0.05 + 0.0925 is over 0.14.
	near(t, "U95", l.stands(20, calc.Warning, sessions.DoubtWarningLimit).Check.U95, 0.0925, 1e-9)
	near(t, "U95 before", l.stands(5, green).Check.U95, usualU95, 1e-7)
	if logged, _ := l.history().Session(2); logged.Finding() != green {
		t.Errorf("the log now shows %s", logged.Finding())
	}
}

func TestJudgeLendsTheFirstTermsToEarlierChecks(t *testing.T) {
	l := newLab(t)
	l.calibrate(100, 0, 0.01, founding)
	l.check(200, 0, 0, withDelta(0.5), withPrecision(usualPrecision))
	l.check(0, 0.05, 0.05)
	standing := l.stands(1, green)
	near(t, "U95", standing.Check.U95, 0.037, 1e-9)
	near(t, "δ", standing.Setup.Delta, 0.2, 0)
	near(t, "δ today", l.history().Setup().Delta, 0.5, 0)
	if l.stands(101, green).Rounds == nil || l.stands(201, green).Rounds != nil {
		t.Error("the rounds are not named as the source of σR")
	}
	l.stands(-1, sessions.Uncalibrated, isLapsed)
}

func TestJudgeClearsAFailureOnlyByRoundsOrDelta(t *testing.T) {
	l := newLab(t)
	l.calibrate(0, 0, 0.06, founding)
	if text := l.stands(1, sessions.Unfit, isLapsed).Doubts[0].Text; !strings.Contains(text, "failed its seven rounds of 2024-01-01") {
		t.Error(text)
	}
	_, err := l.enter(sessions.KindCheck, on(2), offsets(0, 0), founding, post)
	l.refuses(err, "failed its last seven rounds")
	l.repair(3)
	_, err = l.enter(sessions.KindCheck, on(4), offsets(0, 0), founding, post)
	l.refuses(err, "failed its last seven rounds")
	l.withdraw(2)

	l.check(5, 0, 0, withDelta(0.5))
	near(t, "U95", l.stands(6, green).Check.U95, 3.7*0.06, 1e-9)
	l.withdraw(4)
	l.stands(6, sessions.Unfit, isLapsed)
	l.calibrate(7, 0, 0.01)
	l.stands(8, green)
}

func TestJudgeIgnoresADeclarationThatAFailureEnteredLatePrecedes(t *testing.T) {
	l := newLab(t)
	l.check(10, 0, 0, founding)
	l.check(-10, 0, 0)
	l.stands(-9, green)
	l.calibrate(0, 0, 0.06)
	l.stands(11, sessions.Unfit, isLapsed, sessions.DoubtNoPrecision)
	l.stands(-9, sessions.Uncalibrated, isLapsed, sessions.DoubtNoPrecision)
}

func TestJudgeDoubtsTheTimeBeforeRoundsThatReadBeyondDelta(t *testing.T) {
	for offset, state := range map[float64]calc.State{0.224: green, 0.226: sessions.InDoubt} {
		l := newLab(t)
		l.check(0, 0.1, 0.1, founding, post)
		l.calibrate(20, offset, 0.06)
		got := l.history().At(on(10))
		if got.State != state || state != green && !strings.Contains(got.Doubts[0].Text, "next full calibration") {
			t.Errorf("rounds at %+g: %s, %+v", offset, got.State, got.Doubts)
		}
	}
}

func TestJudgeLooksAheadOnlyToTheNextSoundMeasurement(t *testing.T) {
	l := newLab(t)
	l.check(0, 0, 0, founding)
	l.setInterval(0.5, 1, 0.01)
	l.check(10, 0.01, 0.01)
	l.check(20, 0.3, 0.3)
	l.stands(0.1, green)
	l.stands(15, sessions.InDoubt, isLapsed)
	l.repair(18)
	l.check(19, 0.3, 0.3, founding)
	l.stands(15, green)

	l = newLab(t)
	l.check(0, 0, 0, founding)
	l.setInterval(5, 1, 0.01)
	l.check(10, 0.3, 0.3, withDelta(0.25))
	l.stands(1, sessions.InDoubt, isLapsed)
}

func TestJudgeDoubtsRoundsThatRiseOrAreRounded(t *testing.T) {
	rounded := sevenRounds(0.04, 0, 0)
	for i, position := range slices.Repeat([]float64{84.0, 932.6, 368.2}, 7) {
		rounded[i].BE = position
	}
	uneven := slices.Clone(rounded)
	uneven[9].BE = 84.1
	for name, c := range map[string]struct {
		items []sessions.Item
		delta float64
		codes []sessions.DoubtCode
	}{
		"rising":                 {sevenRounds(0, 0.001, 0.02), 0.2, []sessions.DoubtCode{sessions.DoubtTrendWithOrder}},
		"all alike":              {rounded, 0.5, []sessions.DoubtCode{sessions.DoubtCoarsePositions}},
		"one tenth":              {uneven, 0.2, []sessions.DoubtCode{sessions.DoubtCoarsePositions}},
		"one tenth of a large δ": {uneven, 0.4, nil},
		"two decimals":           {sevenRounds(0, 0.01, 0), 0.2, nil},
	} {
		t.Run(name, func(t *testing.T) {
			l := newLab(t)
			session, err := l.enter(sessions.KindCalibration, on(0), c.items, founding, withDelta(c.delta), post)
			l.must(err)
			l.raises(session, c.codes...)
			if standing := l.history().At(on(1)); (standing.State == unconfirmed) != (c.codes != nil) || session.State().LastCheck().U95 < 0.03 {
				t.Errorf("%s, with U95 = %g", standing.State, session.State().LastCheck().U95)
			}
		})
	}
}

func TestJudgeTakesAnAcceptedSigmaOfZeroAsThatOfRounding(t *testing.T) {
	l := newLab(t)
	_, err := l.enter(sessions.KindCalibration, on(0), sevenRounds(0, 0, 0), founding)
	l.must(err)
	_, err = l.enter(sessions.KindCheck, on(1), offsets(0, 0))
	l.refuses(err, "doubtful seven rounds of session 1")
	_, err = l.Accept(about(time.Time{}), 1, "the software shows two decimals")
	l.must(err)
	l.check(2, 0, 0)
	// 0.01 eV / √12 = 0.0028868 eV.
	near(t, "U95", l.stands(3, green).Check.U95, 3.7*0.0028868, 1e-6)
	l.verifies()

	l.repair(3.5)
	_, err = l.enter(sessions.KindCheck, on(4), offsets(0, 0), withPrecision(calc.Precision{SigmaR: 0.0004}))
	l.refuses(err, "no uncertainty of zero")
	l.check(4, 0, 0, withPrecision(calc.Precision{SigmaR: 0.0005}))
	l.stands(5, green)
}

func TestJudgeLetsAStudyPairWorsenTheStateButRenewNothing(t *testing.T) {
	l := newLab(t)
	l.check(0, 0, 0, founding)
	l.check(5, -0.005, 0, asPair)
	near(t, "due", daysTo(l.stands(6, green).Due), calc.DaysPerMonth, 1e-6)
	l.check(10, 0.07, 0, asPair)
	l.check(11, 0, 0, asPair)
	l.stands(11.1, calc.Warning, sessions.DoubtWarningLimit)
	l.check(12, 0, 0)
	l.stands(12.1, green)
	l.check(13, 0, 0.5, asPair)
	l.stands(13.1, unconfirmed, isUnconfirmed, isSloped)
}

func TestJudgeOrdersOneDateByWhatWasFound(t *testing.T) {
	type step func(*lab)
	good := func(l *lab) { l.check(10, 0.01, 0.01) }
	bad := func(l *lab) { l.check(10, 0.3, 0.3) }
	corrected := func(l *lab) { l.check(10, 0.3, 0.3, post) }
	slip := func(l *lab) { l.check(10, 0.9, 0.01, post) }
	passed := func(l *lab) { l.calibrate(10, 0.3, 0.01, post) }
	coarser := func(l *lab) { l.calibrate(10, 0.3, 0.02) }
	coarserAndOff := func(l *lab) { l.calibrate(10, 0.2, 0.021) }
	failed := func(l *lab) { l.calibrate(10, 0, 0.06) }
	wide := func(l *lab) { l.check(10, 0.1, 0.1, withDelta(0.5)) }
	narrow := func(l *lab) { l.check(10, 0.1, 0.1, withDelta(0.2)) }
	below := func(l *lab) { l.check(10, -0.3, -0.3) }
	wideDeclared := func(l *lab) { l.check(10, 0.1, 0.1, founding, withDelta(0.5)) }
	narrowDeclared := func(l *lab) { l.check(10, 0.1, 0.1, founding) }
	steady := func(l *lab) { l.check(10, 0.1, 0.1, withPrecision(calc.Precision{SigmaR: 0.002})) }
	unsteady := func(l *lab) { l.check(10, 0.1, 0.1, withPrecision(usualPrecision)) }
	for name, c := range map[string]struct {
		steps [2]step
		state calc.State
		u95   float64
	}{
		"the worse stands":           {[2]step{good, bad}, calc.OutOfTolerance, usualU95},
		"whatever its sign":          {[2]step{good, below}, calc.OutOfTolerance, usualU95},
		"the smaller δ, with σR":     {[2]step{wideDeclared, narrowDeclared}, calc.Warning, usualU95},
		"a correction comes first":   {[2]step{bad, corrected}, green, usualU95},
		"and is then checked":        {[2]step{good, corrected}, calc.OutOfTolerance, usualU95},
		"a sound twin ends a doubt":  {[2]step{slip, good}, green, usualU95},
		"rounds come before a check": {[2]step{bad, passed}, green, 0.037},
		"the larger σR stands":       {[2]step{coarser, passed}, green, 0.074},
		"both rounds have a check":   {[2]step{coarser, coarserAndOff}, calc.OutOfTolerance, 3.7 * 0.021},
		"a failure stands":           {[2]step{failed, passed}, sessions.Unfit, 0},
		"the smaller δ stands":       {[2]step{wide, narrow}, calc.Warning, usualU95},
		"the larger declared σR":     {[2]step{steady, unsteady}, calc.Warning, usualU95},
	} {
		for first := range 2 {
			l := newLab(t)
			l.check(0, 0, 0, founding)
			c.steps[first](l)
			c.steps[1-first](l)
			got := l.history().At(on(10.01))
			if got.State != c.state {
				t.Errorf("%s, step %d first: %s, %+v", name, first, got.State, got.Doubts)
			} else if got.Check != nil {
				near(t, name, got.Check.U95, c.u95, 1e-7)
			}
		}
	}
}

func TestJudgeRefusesWhatOneDateLeavesOpen(t *testing.T) {
	l := newLab(t)
	l.check(0, 0.1, 0.1, founding, post)
	_, err := l.enter(sessions.KindCheck, on(0), offsets(0.2, 0.2), post)
	l.refuses(err, "session 1 has the very same date")
	_, err = l.RecordRepair(about(on(0)), "lens replaced")
	l.refuses(err, "give the time of day too")
	l.repair(5)
	l.check(5, 0, 0, founding)
	l.stands(6, green)
}

func TestJudgeKeepsTheOrderOfTheClock(t *testing.T) {
	l := newLab(t)
	for _, offset := range []float64{0.3, 0} {
		_, err := l.pair(sessions.KindCheck, 83.96+offset, 932.62+offset, nil)
		l.must(err)
	}
	if state := l.standing().State; state != green {
		t.Error(state)
	}
}

func TestJudgeWeighsADamagedLogByItsDate(t *testing.T) {
	l := newLab(t)
	l.check(0, 0, 0, founding)
	path := l.check(10, 0.01, 0.01).Path()
	l.check(20, 0.02, 0.02)
	l.must(os.WriteFile(path, []byte(strings.Replace(l.read(path), `"end":"complete"`, `"end":"Complete"`, 1)), 0o644))
	l.stands(5, green, sessions.DoubtDamagedLog)
	l.stands(15, sessions.Damaged, sessions.DoubtDamagedLog)
	l.stands(25, green, sessions.DoubtDamagedLog)
	_, err := l.history().CorrectorAt(on(15), false)
	l.refuses(err, "is not known, because the log of session 2 is damaged")
}

func TestJudgeCountsTheDeviationsOfTheLastCheck(t *testing.T) {
	l := newLab(t)
	l.check(0, 0, 0, founding)
	// The positions were typed, and there was no survey.
	if count := l.stands(1, green).Deviations; count != 2 {
		t.Errorf("%d deviations", count)
	}
}

func TestJudgeTakesNoCopyForAWitness(t *testing.T) {
	l := newLab(t)
	l.check(0, 0, 0, founding)
	l.check(10, 1.01, 0.01, post)
	l.raises(l.check(11, 1.01, 0.01, post), isSloped)
	l.adds(l.stands(12, unconfirmed, isUnconfirmed, isSloped, isSloped), 0)
	if text := l.stands(5, sessions.InDoubt, isLapsed).Doubts[0].Text; !strings.Contains(text, "that check is doubtful") {
		t.Error(text)
	}

	l = newLab(t)
	l.check(0, 1.01, 0.01, founding, accepting)
	l.raises(l.check(1, 1.01, 0.01))
}

func TestJudgeWantsAWitnessForAJumpOfBothLines(t *testing.T) {
	for offset, codes := range map[float64][]sessions.DoubtCode{1.59: nil, 1.61: {sessions.DoubtLargeJump}, -1.41: {sessions.DoubtLargeJump}} {
		l := newLab(t)
		l.check(0, 0.1, 0.1, founding)
		l.raises(l.check(10, offset, offset, post), codes...)
	}
	for next, state := range map[float64]calc.State{3.67: unconfirmed, 3.86: sessions.InDoubt, 3.88: unconfirmed, 3.68: green} {
		l := newLab(t)
		l.check(0, 0, 0, founding)
		l.check(10, 3.67, 3.67, post)
		l.check(11, next, next)
		if got := l.history().At(on(10.01)).State; got != state {
			t.Errorf("followed by %g eV: %s", next, got)
		}
	}
}

func TestJudgeBelievesNoSigmaFarUnderTheMeasuredOne(t *testing.T) {
	l := newLab(t)
	l.calibrate(0, 0, 0.02, founding)
	l.check(1, 0, 0, withPrecision(calc.Precision{SigmaR: 0.0101}))
	_, err := l.enter(sessions.KindCheck, on(2), offsets(0, 0), withPrecision(calc.Precision{SigmaR: 0.0099}))
	l.refuses(err, "far under the 0.0200")
	l.calibrate(0.5, 0, 0.024)
	near(t, "U95", l.stands(3, green).Check.U95, 3.7*0.024, 1e-9)
}

func TestJudgeLetsNoDetourThroughDeltaClearAFailure(t *testing.T) {
	l := newLab(t)
	l.calibrate(0, 0, 0.06, founding)
	l.check(1, 0, 0, withDelta(2), withPrecision(calc.Precision{SigmaR: 0.035}))
	l.stands(1.5, green)
	l.must(l.edit(on(2), sessions.Setup{Delta: 0.2}))
	l.stands(3, sessions.Unfit, isLapsed)
}

func TestJudgeLetsNoCheckConfirmAChangeThatAnotherHasFollowed(t *testing.T) {
	l := newLab(t)
	l.check(0, 0.3, 0.3, founding, workFunction)
	l.check(0.1, 0.9, 0, workFunction)
	if check := l.check(0.2, -0.45, -0.45).State().LastCheck(); check.Confirmation != "" {
		t.Errorf("the first change is blamed: %s", check.Confirmation)
	}
}
