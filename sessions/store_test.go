package sessions_test

import (
	"errors"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"

	"example.com/xpscal/calc"
	"example.com/xpscal/calc/plan"
	"example.com/xpscal/instrument"
	"example.com/xpscal/instrument/sim"
	"example.com/xpscal/sessions"
)

func TestBadInputStoresNothing(t *testing.T) {
	rounds := func(gold, copper, silver int) []sessions.Item {
		return slices.Concat(slices.Repeat(typed(calc.Au4f7, 84), gold), slices.Repeat(typed(calc.Cu2p3, 932.7), copper), slices.Repeat(typed(calc.Ag3d5, 368.3), silver))
	}
	for words, spoil := range map[string]func(*sessions.Request, *[]sessions.Item){
		"too few rounds, with 6 of Ag 3d5/2": func(_ *sessions.Request, items *[]sessions.Item) { *items = rounds(7, 7, 6) },
		"8 of Au 4f7/2 and 7 of Cu 2p3/2":    func(_ *sessions.Request, items *[]sessions.Item) { *items = rounds(8, 7, 7) },
		"cannot be Ag 3d5/2":                 func(_ *sessions.Request, items *[]sessions.Item) { (*items)[20].BE = 284.8 },
		"must be Au 4f5/2":                   func(_ *sessions.Request, items *[]sessions.Item) { (*items)[6].BE = 87.67 },
		"δ = 0.03 eV is out of scope":        func(r *sessions.Request, _ *[]sessions.Item) { r.Setup.Delta = 0.03 },
		"pass energy of 200":                 func(r *sessions.Request, _ *[]sessions.Item) { r.Setup.PassEnergy = 200 },
		"cannot be shown":                    func(r *sessions.Request, _ *[]sessions.Item) { r.Setup.Name = "a\x1b[2Jb" },
	} {
		l, calibration, items := newLab(t), request(sessions.KindCalibration, sessions.Manual), rounds(7, 7, 7)
		spoil(&calibration, &items)
		_, err := l.RunItems(calibration, items, sessions.Choices{})
		l.refuses(err, words)
		if stored, _ := os.ReadDir(l.Dir); len(stored) > 0 {
			t.Errorf("%s: %v was stored", words, stored)
		}
	}
}

func TestACalibrationBelongsToOneSetup(t *testing.T) {
	l := newLab(t)
	_, err := l.pair(sessions.KindCheck, 83.96, 932.62, nil)
	l.must(err)
	other := request(sessions.KindCheck, sessions.Manual)
	other.Setup.Source = calc.Mg
	_, err = l.Begin(t.Context(), other)
	l.refuses(err, "has the source mono-al, not mg")
	other.Setup.Name = "another"
	_, err = l.Begin(t.Context(), other)
	l.refuses(err, "needs a full calibration")
}

func TestSimulatedSessionsNeverCountForARealSetup(t *testing.T) {
	l := newLab(t)
	l.run(request(sessions.KindCalibration, healthy), &strategies[0])
	_, err := l.Begin(t.Context(), request(sessions.KindCheck, sessions.Manual))
	l.refuses(err, "never count towards a real setup")
	session, err := l.pair(sessions.KindCheck, 84.16, 932.82, nil)
	if l.must(err); session.State().LastCheck().InForce != (calc.Correction{}) || l.history().Simulated || l.standing().State != calc.OutOfTolerance {
		t.Errorf("%+v", l.standing())
	}
}

func TestTheIndexIsOnlyACache(t *testing.T) {
	l := newLab(t)
	l.run(request(sessions.KindCalibration, healthy), &strategies[1])
	l.now = l.now.Add(month)
	l.run(request(sessions.KindCheck, healthy), &strategies[0])
	cached, index := l.history(), filepath.Join(l.history().Dir, "index.cache")
	whole := l.read(index)
	for _, spoil := range []func() error{
		func() error { return os.Remove(index) },
		func() error { return os.WriteFile(index, []byte(whole[:len(whole)/2]), 0o644) },
		func() error { return os.WriteFile(index, []byte(strings.ReplaceAll(whole, "tester", "forger")), 0o644) },
	} {
		if l.must(spoil()); !reflect.DeepEqual(l.history(), cached) {
			t.Errorf("from the logs:\n%+v\nfrom the index:\n%+v", l.history(), cached)
		}
	}
}

func TestADamagedLogCoversTheDatesThatItIsAbout(t *testing.T) {
	l := newLab(t)
	began := l.now
	_, err := l.pair(sessions.KindCheck, 83.96, 932.62, nil)
	l.must(err)
	l.now = began.Add(20 * day)
	late := request(sessions.KindCheck, sessions.Manual)
	late.Date = began.Add(10 * day)
	session, err := l.RunItems(late, append(typed(calc.Au4f7, 84.01), typed(calc.Cu2p3, 932.67)...), sessions.Choices{})
	l.must(err)
	l.must(os.WriteFile(session.Path(), []byte(strings.Replace(l.read(session.Path()), "932.67", "932.62", 1)+" "), 0o644))
	if before, after := l.history().At(began.Add(5*day)), l.history().At(began.Add(15*day)); before.State != calc.InCalibration || after.State != sessions.Damaged {
		t.Errorf("%s before it and %s after", before.State, after.State)
	}
}

func TestNoFigureIsQuotedAcrossAMissingLog(t *testing.T) {
	l := newLab(t)
	var paths []string
	for _, correct := range []*calc.Choice{nil, &strategies[0], nil} {
		l.now = l.now.Add(day)
		session, err := l.pair(sessions.KindCheck, 83.98, 932.64, correct)
		l.must(err)
		paths = append(paths, session.Path())
	}
	_, err := l.history().Calibration(l.now)
	l.must(errors.Join(err, os.Remove(paths[1])))
	_, err = l.history().Calibration(l.now)
	l.refuses(err, "a log is missing")
}

// simulatedGoldAndCopper are scans as xpscal acquire saves them.
func simulatedGoldAndCopper(l *lab, dirty float64, purpose instrument.Purpose) (items []sessions.Item) {
	simulator := sim.New(sim.Config{Dirty: dirty}, sim.Options{Now: l.Now})
	for _, line := range []calc.Line{calc.Au4f7, calc.Cu2p3} {
		window := plan.Advice(calc.MonoAl, line, true)
		if purpose == instrument.Survey {
			window = calc.Window{High: 1100, Step: 0.5, Dwell: 0.2}
		}
		spectrum, err := simulator.Acquire(l.tb.Context(), instrument.Scan{Line: line, Window: window}, func(instrument.Progress) {})
		l.must(err)
		spectrum.Warnings = []string{instrument.SimulatedMark}
		items = append(items, sessions.Item{Line: line, Survey: purpose == instrument.Survey, Spectrum: &spectrum})
	}
	return items
}

func TestASimulatorsFilesNeverMendARealSetup(t *testing.T) {
	l, check := newLab(t), request(sessions.KindCheck, sessions.Manual)
	_, err := l.pair(sessions.KindCheck, 84.26, 932.92, nil)
	l.must(err)
	l.now = l.now.Add(day)
	files := simulatedGoldAndCopper(l, 0, instrument.Measure)
	whole, err := l.RunItems(check, files, sessions.Choices{})
	l.must(err)

	picked := l.begin(check)
	l.advance(picked, inRound(1))
	l.must(picked.Supply(files[0]))
	l.must(picked.SupplyAll(files[1:]))
	picked.Close()
	for _, session := range []*sessions.Session{whole, picked} {
		if log, err := sessions.ReadLog(session.Path()); err != nil || !log.State.Header.Simulated || log.State.LastCheck().State != calc.InCalibration {
			t.Errorf("%+v, %v", log.State.Header, err)
		}
	}
	if history := l.history(); len(history.Sessions) != 1 || l.standing().State != calc.OutOfTolerance {
		t.Errorf("%+v", history)
	}

	mixed := l.begin(check)
	l.advance(mixed, inRound(1))
	l.must(mixed.Supply(typed(calc.Au4f7, 83.96)[0]))
	l.refuses(mixed.SupplyAll(files[1:]), "already has real ones")
	l.verifies()
}
