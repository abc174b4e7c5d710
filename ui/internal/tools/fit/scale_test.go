package fit

import (
	"strings"
	"testing"
	"time"

	"example.com/xpscal/calc"
	"example.com/xpscal/calc/fit"
	"example.com/xpscal/instrument"
	"example.com/xpscal/sessions"
)

func quoteAt(be float64, spectrum instrument.Spectrum) *calibration {
	c := newCalibration(sessions.Corrector{
		Standing:   sessions.Standing{Setup: sessions.Setup{Delta: 0.1}, State: calc.InCalibration, Precision: &calc.Precision{SigmaR: 0.01}},
		Correction: calc.Correction{Intercept: -0.25},
		Session:    1,
	}, spectrum)
	c.quote(fit.Result{Peaks: []fit.Fitted{{Name: "p1", BE: &be, UBE: new(0.001)}}})
	return c
}

func TestCorrectedSpectrumIsNotCorrectedAgain(t *testing.T) {
	if raw := quoteAt(285, instrument.Spectrum{}); raw.Peaks[0].BE != 284.75 {
		t.Errorf("raw: %+v", raw.Peaks[0])
	}
	if c := quoteAt(285, instrument.Spectrum{Correction: "post"}); c.Peaks[0].BE != 285 || !strings.Contains(c.Warnings[0], "corrected already") {
		t.Errorf("corrected: %+v", c)
	}
}

func TestSentenceAdmitsAnEnergyOutsideTheCalibration(t *testing.T) {
	c := quoteAt(1072, instrument.Spectrum{})
	if sentence := *c.Peaks[0].Sentence; !strings.HasPrefix(sentence, "p1: 1071.75 ± 0.13 eV") || !strings.Contains(sentence, "outside the calibrated range") || len(c.Warnings) != 1 {
		t.Errorf("%s, %q", sentence, c.Warnings)
	}
}

func TestFileWithoutATimeIsNotTakenAtMidnight(t *testing.T) {
	day := time.Date(2025, 3, 1, 0, 0, 0, 0, time.UTC)
	for acquired, want := range map[time.Time]string{day: "23:59:59", day.Add(15 * time.Hour): "15:00:00"} {
		at, timed, err := scaleChoice{}.moment(instrument.Spectrum{Acquired: acquired}, time.Time{})
		if err != nil || at.Format(time.DateTime) != "2025-03-01 "+want || timed == acquired.Equal(day) {
			t.Errorf("%v gave %v, %v, %v", acquired, at, timed, err)
		}
	}
}
