package sessions_test

import (
	"errors"
	"os"
	"slices"
	"strings"
	"testing"
	"time"

	"example.com/xpscal/instrument"
	"example.com/xpscal/sessions"
)

func (l *lab) corrector(days float64, isWholeDay bool) sessions.Corrector {
	l.tb.Helper()
	corrector, err := l.history().CorrectorAt(on(days), isWholeDay)
	l.must(err)
	return corrector
}

func TestJudgeTellsACorrectorWhatWeighsOnASpectrum(t *testing.T) {
	l := newLab(t)
	l.check(0, 0.01, 0.01, founding, atPassEnergy(20))
	l.check(5, 0.05, 0.05, post)
	for name, c := range map[string]struct {
		day        float64
		isWholeDay bool
		spectrum   instrument.Spectrum
		codes      []sessions.DoubtCode
	}{
		"nothing":           {6, true, instrument.Spectrum{BE: []float64{0, 1040}, PassEnergy: 20}, nil},
		"no correction":     {1, false, instrument.Spectrum{}, []sessions.DoubtCode{sessions.DoubtNoCorrection}},
		"out of range":      {6, false, instrument.Spectrum{BE: []float64{1072}}, []sessions.DoubtCode{sessions.DoubtOutOfRange}},
		"other settings":    {6, false, instrument.Spectrum{PassEnergy: 40}, []sessions.DoubtCode{sessions.DoubtOtherSettings}},
		"already corrected": {6, false, instrument.Spectrum{Correction: "post"}, []sessions.DoubtCode{sessions.DoubtAlreadyCorrected}},
		"no time of day":    {5, true, instrument.Spectrum{}, []sessions.DoubtCode{sessions.DoubtChangedThatDay}},
		"a time of day":     {5, false, instrument.Spectrum{}, nil},
	} {
		doubts := l.corrector(c.day, c.isWholeDay).DoubtsAbout(c.spectrum, c.spectrum.BE)
		if !slices.Equal(codesOf(doubts), c.codes) || (sessions.Gravest(doubts) == sessions.Refuse) != (name == "other settings") {
			t.Errorf("%s: %+v", name, doubts)
		}
	}
}

func TestJudgeAllowsTheFreshUncertaintyOnlyAtAKnownGoodMoment(t *testing.T) {
	l := newLab(t)
	l.check(0, 0, 0, founding)
	l.check(5, 0.05, 0.05, post)
	if age := l.corrector(5.25, false).Age(); age == nil || *age != 6*time.Hour {
		t.Errorf("the age is %v", age)
	}
	for _, corrector := range []sessions.Corrector{l.corrector(1, false), l.corrector(5.25, true), l.corrector(90, false)} {
		if age := corrector.Age(); age != nil {
			t.Errorf("on %v the age is %v", corrector.Standing.At, *age)
		}
	}
}

func TestJudgeStampsACorrectedSpectrum(t *testing.T) {
	l := newLab(t)
	l.check(0, 0.01, 0.01, founding)
	hash := l.check(5, 0.05, 0.05, post).State().Hash
	measured := instrument.Spectrum{BE: []float64{285}}
	corrected, _, err := l.corrector(6, false).Spectrum(measured)
	l.must(err)
	near(t, "corrected", corrected.BE[0], 284.95, 1e-9)
	if stamp := corrected.Correction; !strings.Contains(stamp, "U95 0.0750 eV; strategy post from session 2, log hash "+hash) || measured.BE[0] != 285 {
		t.Error(stamp)
	}
	_, _, err = l.corrector(6, false).Spectrum(corrected)
	l.refuses(err, "never corrected twice")
	if uncorrected, _, _ := l.corrector(1, false).Spectrum(measured); strings.Contains(uncorrected.Correction, "strategy") {
		t.Error(uncorrected.Correction)
	}
}

func TestJudgeSaysWhyThereIsNoCalibration(t *testing.T) {
	l := newLab(t)
	l.check(0, 0, 0.7, founding)
	l.check(5, 0, 0)
	l.repair(10)
	l.calibrate(20, 0, 0.06)
	for days, words := range map[float64]string{-1: "its first check was on", 1: "are doubtful", 11: "repaired or moved on", 21: "failed its seven rounds"} {
		_, err := l.history().Corrector(on(days))
		if l.refuses(err, words); !errors.Is(err, sessions.ErrNoCalibration) {
			t.Errorf("day %g: %v", days, err)
		}
		if _, err := l.history().Calibration(on(days)); err != nil {
			t.Errorf("day %g: %v", days, err)
		}
	}
	if standing := l.corrector(1, false).Standing; standing.State != unconfirmed {
		t.Error(standing.State)
	}
}

func TestJudgeDoesNotFallBackOnAnOlderCorrection(t *testing.T) {
	l := newLab(t)
	l.check(0, 0.1, 0.1, founding, post)
	lost := l.check(5, 0.11, 0.11, post).Path()
	l.check(10, 0.11, 0.11)
	l.check(15, 0.11, 0.11, post)
	l.must(os.Remove(lost))
	l.stands(11, sessions.Damaged, sessions.DoubtOtherCorrection, sessions.DoubtMissingLog)
	_, err := l.history().Calibration(on(11))
	l.refuses(err, "is not known")
	l.stands(16, green, sessions.DoubtMissingLog)
}

func TestJudgeNoticesAFileWithAnotherPhotonEnergy(t *testing.T) {
	l := newLab(t)
	items := foils(t)
	for _, item := range items {
		item.Spectrum.PhotonEnergy = 1486.69
	}
	_, err := l.enter(sessions.KindCheck, on(0), items, founding, post)
	l.must(err)
	// A quarter of δ is 0.05 eV.
	for energy, want := range map[float64]sessions.Treatment{0: "", 1486.694: "", 1486.65: sessions.Quote, 1486.61: sessions.Refuse, 1253.6: ""} {
		var got sessions.Treatment
		for _, doubt := range l.corrector(1, false).DoubtsAbout(instrument.Spectrum{PhotonEnergy: energy}, nil) {
			if doubt.Is(sessions.DoubtOtherPhotonEnergy) {
				got = doubt.Treatment
			}
		}
		if got != want {
			t.Errorf("%g eV: %q, want %q", energy, got, want)
		}
	}
}
