package sessions_test

import (
	"testing"

	"example.com/xpscal/calc"
	"example.com/xpscal/sessions"
)

const daysPerMonth = 30.4375

// agrees demands that the interval, Table 2 and the advice do not contradict one another.
func agrees(t *testing.T, standing sessions.Standing) {
	t.Helper()
	for _, table := range []calc.Budget{standing.Table2(), standing.Advice(nil)} {
		if table.Intervals != nil && standing.Months > table.Intervals.Longest+1e-9 {
			t.Errorf("%.2f months stand beside %+v", standing.Months, table.Intervals)
		}
	}
}

func TestJudgeShortensTheIntervalInProportion(t *testing.T) {
	l := newLab(t)
	l.check(0, 0, 0, founding, withPrecision(calc.Precision{SigmaR: 0.04, Epsilon: 0.01}), repeated(0, 0), post)
	l.setInterval(0.1, 4, 0.01)
	for i := 1.0; i <= 3; i++ {
		l.check(4*daysPerMonth*i, 0.12*i, 0.12*i, repeated(0.12*i, 0.12*i), post)
		standing := l.history().At(on(4*daysPerMonth*i + 1))
		// U95 = √(0.104² + 0.012²) = 0.10469 eV, and (0.14 − 0.10469) / 0.03 = 1.177.
		near(t, "months", standing.Months, 1.177, 0.001)
		near(t, "proposal", standing.Advice(nil).Intervals.Proposed, 1.177, 0.001)
		near(t, "forecast", daysTo(standing.Forecast), daysTo(standing.Due), 0.01)
		agrees(t, standing)
	}
}

func TestJudgeDoesNotLetOppositeDriftsCancel(t *testing.T) {
	l := newLab(t)
	l.check(0, 0, 0, founding, post)
	l.setInterval(0.1, 4, 0.01)
	for i, offset := range []float64{0.3, 0, 0.3} {
		l.check(2*daysPerMonth*float64(i+1), offset, offset, post)
	}
	standing := l.stands(6*daysPerMonth+1, green)
	near(t, "months", standing.Months, usualRoom/0.15, 1e-4)
	near(t, "proposal", standing.Proposal().Proposed, usualRoom/0.15, 1e-4)
	near(t, "rate", *standing.Rate, 0.15, 1e-4)
	agrees(t, standing)
}

func TestJudgeLetsACutIntervalGrowAgain(t *testing.T) {
	l := newLab(t)
	l.check(0, 0, 0, founding, post)
	l.setInterval(0.1, 4, 0.001)
	l.check(200, 0, 0, post)
	l.check(230, 0.13, 0.13, post)
	first := usualRoom / 0.13 * 30
	near(t, "days after the warning", l.stands(231, green).Months*daysPerMonth, first, 0.01)
	// A check on the next day shows nothing.
	l.check(231, 0.13, 0.13)
	near(t, "days after a hasty check", l.stands(232, green).Months*daysPerMonth, first, 0.01)
	// Each time that the scale holds, the interval may be twice as long.
	l.check(245, 0.13, 0.13, post)
	near(t, "days after holding for 15", l.stands(246, green).Months*daysPerMonth, 30, 0.01)
	l.check(275, 0.17, 0.17, post)
	near(t, "days after drifting 0.04 eV in 30", l.stands(276, green).Months*daysPerMonth, usualRoom/0.04*30, 0.05)
	l.check(275+62, 0.17, 0.17, post)
	if standing := l.stands(340, green); !standing.Forecast.IsZero() && !standing.Trend.Significant() {
		t.Errorf("a forecast is left: %v", standing.Forecast)
	}
}

func TestJudgeSeesAJumpAfterALongCalm(t *testing.T) {
	l := newLab(t)
	l.check(0, 0, 0, founding)
	for days := 150.0; days <= 300; days += 30 {
		l.check(days, 0, 0)
	}
	l.check(300+daysPerMonth, 0.01, -0.174, post)
	// Chance explains 0.074 eV of the jump, which leaves 0.1 eV in a month.
	near(t, "months", l.stands(331, green).Months, usualRoom/0.1, 1e-6)
}

func TestJudgeKeepsAWeekAfterAWarningAndADayAfterWorse(t *testing.T) {
	for offset, days := range map[float64]float64{0.07: 7, 0.13: 1} {
		l := newLab(t)
		l.check(0, 0, 0, founding, post)
		l.check(1, offset, offset, post)
		if got := l.stands(1.01, green).Months * daysPerMonth; got > days+1e-6 || offset == 0.07 && got < days-1e-6 {
			t.Errorf("a drift of %g eV in a day leaves %g days", offset, got)
		}
	}
	// A slower excursion at most doubles what a faster one has left.
	l := newLab(t)
	l.check(0, 0, 0, founding, post)
	l.check(1, 0.07, 0.07, post)
	l.check(250, 0.14, 0.14, post)
	near(t, "days", l.stands(251, green).Months*daysPerMonth, 14, 1e-6)
}

func TestJudgeCountsUncorrectedDriftAgainstTheRoom(t *testing.T) {
	l := newLab(t)
	l.check(0, 0, 0, founding)
	l.setInterval(0.1, 0, 0.025)
	standing := l.stands(1, green)
	if near(t, "due", daysTo(standing.Due), usualRoom/0.025*daysPerMonth, 1e-4); standing.RoomUsed {
		t.Error("room is used without any drift")
	}
	l.check(77, 0.064, 0.064)
	standing = l.stands(77.5, green)
	if near(t, "due", daysTo(standing.Due), 77+(usualRoom-0.064)/0.025*daysPerMonth, 1e-3); !standing.RoomUsed {
		t.Error("the early date is not explained")
	}
	l.stands(79, sessions.Due, isLapsed)
	l.check(80, 0.064, 0.064, post)
	near(t, "due after correcting", daysTo(l.stands(81, green).Due), 80+usualRoom/0.025*daysPerMonth, 1e-3)
}

func TestJudgeAllowsTheLongestIntervalOfTable2(t *testing.T) {
	l := newLab(t)
	l.check(0, 0, 0, founding)
	longest := 0.7 * (0.2 - usualU95) / 0.025
	l.setInterval(0.1, longest+0.004, 0.025)
	near(t, "due", daysTo(l.stands(1, green).Due), longest*daysPerMonth, 1e-4)
	l.check(10, 0.025, 0.025)
	near(t, "due, with a month used", daysTo(l.stands(11, green).Due), 10+(longest-1)*daysPerMonth, 1e-3)
}

func TestJudgeSharesAProvisionalMonthByTable2(t *testing.T) {
	for offset, months := range map[float64]float64{0.03: 1, 0.06: 0.7 * (0.2 - usualU95 - 0.06) / usualRoom} {
		l := newLab(t)
		l.check(0, 0, -offset, founding)
		near(t, "due", daysTo(l.stands(1, green).Due), months*daysPerMonth, 1e-4)
	}
}

func TestJudgeHoldsTheIntervalToThePresentDelta(t *testing.T) {
	l := newLab(t)
	l.check(0, 0, 0, founding, withDelta(0.5))
	l.setInterval(0.1, 4, 0.06)
	l.check(1, 0, 0, withDelta(0.2))
	standing := l.stands(2, green)
	near(t, "months", standing.Months, usualRoom/0.06, 1e-6)
	near(t, "months before", l.stands(0.5, green).Months, 4, 0)
	agrees(t, standing)
}

func TestJudgeForecastsAClearTrend(t *testing.T) {
	l := newLab(t)
	fine := withPrecision(calc.Precision{SigmaR: 0.002})
	l.check(-200, 0.1, 0.1, founding, fine)
	for i := range 4 {
		offset := -0.09 + 0.05*float64(i)
		l.check(daysPerMonth*float64(i), offset, offset/2)
	}
	l.setInterval(92, 4, 0.01)
	standing := l.stands(93, green)
	// The first check is outside the window. Gold has 0.14 − 0.0074 − 0.06 eV to go.
	near(t, "rate", *standing.Rate, 0.05, 1e-9)
	near(t, "forecast", daysTo(standing.Forecast), (3+0.0726/0.05)*daysPerMonth, 1e-4)
	near(t, "due", daysTo(standing.Due), daysTo(standing.Forecast), 1e-4)
	near(t, "months", standing.Months, 0.1326/0.05, 1e-6)
	agrees(t, standing)
}

func TestJudgeAdvisesOnlyFromAWatchThatTells(t *testing.T) {
	l := newLab(t)
	l.check(0, 0, 0, founding)
	if standing := l.stands(1, green); standing.Advice(nil).Intervals != nil || standing.Proposal() != nil {
		t.Error("one check gives a rate")
	}
	l.check(1, 0.02, 0.02)
	standing := l.stands(2, green)
	if standing.Rate != nil || standing.Advice(nil).Intervals != nil || standing.Months != 1 {
		t.Errorf("noise over one day gives %+v", standing.Advice(nil).Intervals)
	}
	near(t, "for a given rate", standing.Advice(new(0.02)).Intervals.Proposed, usualRoom/0.02, 1e-6)

	l = newLab(t)
	l.check(0, 0, 0, founding)
	l.check(15, 0.001, 0.001)
	near(t, "as long as the watch", l.stands(16, green).Advice(nil).Intervals.Proposed, 15/daysPerMonth, 1e-9)
	l.setInterval(17, 2, 0.03)
	near(t, "the interval's own rate", l.stands(18, green).Advice(nil).Intervals.Rate, 0.03, 0)
	near(t, "vouches for the interval", l.stands(18, green).Advice(nil).Intervals.Proposed, 2, 0)
	l.check(2*daysPerMonth, 0.004, 0.004)
	standing = l.stands(62, green)
	near(t, "watched for a whole interval", standing.Advice(nil).Intervals.Rate, 0.002, 1e-4)
	near(t, "the cautious rate", *standing.Rate, 0.03, 0)
}

func TestJudgeDoesNotTakeOneLeapForSteadyDrift(t *testing.T) {
	l := newLab(t)
	l.check(0, 0, 0, founding, post)
	l.check(10, 0.5, 0.5, post)
	near(t, "days after the leap", l.stands(10.1, green).Months*daysPerMonth, usualRoom/0.05, 1e-4)
	for _, days := range []float64{11, 13, 17} {
		l.check(days, 0.5, 0.5, post)
	}
	standing := l.stands(18, green)
	near(t, "days after three good checks", standing.Months*daysPerMonth, 8, 1e-4)
	near(t, "the trend", standing.Trend.Rates.Largest(), 0, 1e-9)
}

func TestJudgeCutsAnIntervalThatTable2WouldStillAllow(t *testing.T) {
	l := newLab(t)
	l.check(0, 0, 0, founding, post)
	l.setInterval(0.1, 2, 0.01)
	l.check(2*daysPerMonth, 0.08, 0.08, workFunction)
	// At 0.04 eV a month Table 2 allows 2.19 months, but the room is filled sooner.
	standing := l.stands(61, unconfirmed, isUnconfirmed)
	near(t, "months", standing.Months, usualRoom/0.04, 1e-6)
	near(t, "forecast", daysTo(standing.Forecast), (2+usualRoom/0.04)*daysPerMonth, 1e-4)

	l.check(2*daysPerMonth+10, 0.03, 0.03)
	near(t, "forecast from 0.03 eV", daysTo(l.stands(72, green).Forecast), (2+(usualRoom-0.03)/0.04)*daysPerMonth+10, 1e-4)
}

func TestJudgeFillsTable2WithTheChecksOwnMAndTheWatchedSpan(t *testing.T) {
	l := newLab(t)
	fine := withPrecision(calc.Precision{SigmaR: 0.001})
	l.check(0, 0, 0, founding, fine)
	l.check(15, 0.01, 0.01, repeated(0.01, 0.01))
	standing := l.stands(16, green)
	table := standing.Watched(standing.Table2())
	if near(t, "proposal", table.Intervals.Proposed, 15/daysPerMonth, 1e-9); table.M != 2 {
		t.Errorf("m = %d", table.M)
	}
	near(t, "for a rate from elsewhere", standing.Watched(standing.Advice(new(0.01))).Intervals.Proposed, 4, 0)
}

func TestJudgeTakesTheShorterOfTwoIntervalsOfOneDate(t *testing.T) {
	for _, months := range [][2]float64{{2, 3}, {3, 2}} {
		l := newLab(t)
		l.check(0, 0, 0, founding)
		l.setInterval(1, months[0], 0.01)
		l.setInterval(1, months[1], 0.01)
		near(t, "months", l.stands(2, green).Months, 2, 0)
	}
}

func TestJudgeCountsHourlyPairsAsOnePoint(t *testing.T) {
	for days, hasTrend := range map[float64]bool{0.49: false, 0.5: true} {
		l := newLab(t)
		l.check(0, 0, 0, founding)
		l.check(days, 0.001, 0.001)
		if trend := l.stands(1, green).Trend; (trend != nil) != hasTrend {
			t.Errorf("%g days apart: %+v", days, trend)
		}
	}
}
