package sessions_test

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"example.com/xpscal/calc"
	"example.com/xpscal/instrument"
	"example.com/xpscal/instrument/formats"
	"example.com/xpscal/instrument/serve"
	"example.com/xpscal/instrument/sim"
	"example.com/xpscal/sessions"
)

// changer is a sample changer that counts its moves, and can jam.
type changer struct {
	moves  []calc.Metal
	jamsAt int
}

var errJammed = errors.New("jammed")

func (c *changer) Name() string { return "carousel" }

func (c *changer) Move(_ context.Context, foil calc.Metal) error {
	if len(c.moves)+1 == c.jamsAt {
		c.jamsAt = 0
		return errJammed
	}
	c.moves = append(c.moves, foil)
	return nil
}

const offSim = "sim:speed=0,offset=0.3"

func passEnergies(kind sessions.Kind, spec string, energies ...float64) []sessions.Request {
	var requests []sessions.Request
	for _, energy := range energies {
		asked := request(kind, spec)
		asked.Setup.Name = fmt.Sprint("PE", energy)
		asked.Setup.PassEnergy = energy
		requests = append(requests, asked)
	}
	return requests
}

func characterised(requests []sessions.Request) []sessions.Request {
	for i := range requests {
		requests[i].Precision = &calc.Precision{SigmaR: 0.01}
	}
	return requests
}

// runAll runs one setup or several, an hour on, with a sample changer.
func (l *lab) runAll(requests []sessions.Request, mover *changer, correct *calc.Choice) ([]*sessions.Session, error) {
	l.tb.Helper()
	l.now = l.now.Add(time.Hour)
	var all []*sessions.Session
	if len(requests) == 1 {
		all = append(all, l.begin(requests[0]))
	} else {
		group, err := l.BeginGroup(l.tb.Context(), requests)
		l.must(err)
		all = group.Sessions()
	}
	defer all[0].Close()
	l.must(all[0].UseMover(mover))
	return all, all[0].Run(l.tb.Context(), sessions.Choices{Correct: correct})
}

// sampleChanges counts those of a first calibration with its confirmation, and of a routine check.
func sampleChanges(tb testing.TB, source calc.Source, energies ...float64) (calibration, check int) {
	l := newLab(tb)
	var counts []int
	for _, kind := range []sessions.Kind{sessions.KindCalibration, sessions.KindCheck} {
		requests := passEnergies(kind, offSim, energies...)
		for i := range requests {
			requests[i].Setup.Source = source
			requests[i].Setup.Delta = 0.2
		}
		var mover changer
		all, err := l.runAll(
			requests,
			&mover,
			map[sessions.Kind]*calc.Choice{sessions.KindCalibration: byWorkFunction}[kind],
		)
		l.must(err)
		for _, session := range all {
			l.isNow(session.State().Setup.Name, calc.InCalibration)
		}
		counts = append(counts, len(mover.moves))
	}
	l.allVerify()
	return counts[0], counts[1]
}

func TestThreePassEnergiesNeedTheSampleChangesOfOne(t *testing.T) {
	t.Parallel()
	// A survey of each foil, seven rounds, a pair for the error and a pair to confirm.
	for source, want := range map[calc.Source]int{calc.MonoAl: 3 + 7*3 + 2 + 2, calc.Mg: 2 + 7*2 + 2 + 2} {
		for _, energies := range [][]float64{{20}, {10, 20, 40}} {
			if calibration, check := sampleChanges(t, source, energies...); calibration != want || check != 2 {
				t.Errorf(
					"%s at %v eV: %d changes to calibrate, not %d, and %d to check",
					source,
					energies,
					calibration,
					want,
					check,
				)
			}
		}
	}
}

// BenchmarkSampleChanges reports the positionings of a foil for one and for three pass energies.
func BenchmarkSampleChanges(b *testing.B) {
	for name, energies := range map[string][]float64{"one": {20}, "three": {10, 20, 40}} {
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				calibration, check := sampleChanges(b, calc.MonoAl, energies...)
				b.ReportMetric(float64(calibration), "calibration-changes")
				b.ReportMetric(float64(check), "check-changes")
			}
		})
	}
}

// ownScans demands that a session's positions are at its own pass energy, and returns its surveys.
func ownScans(t *testing.T, state sessions.State) (surveys []string) {
	t.Helper()
	for _, scan := range state.Scans {
		if scan.Counts() && scan.Spectrum.PassEnergy != state.Setup.PassEnergy {
			t.Errorf("%s has %s at %g eV", state.Setup.Name, scan.Label(), scan.Spectrum.PassEnergy)
		}
		if scan.Cleanliness != nil {
			surveys = append(surveys, scan.Spectrum.Fingerprint())
		}
	}
	return surveys
}

func TestASetupThatFailsStopsNoOtherAndEachFoilIsSurveyedOnce(t *testing.T) {
	t.Parallel()
	l := newLab(t)
	requests := passEnergies(sessions.KindCalibration, offSim+",bow=0.02", 40, 20, 10)
	requests[0].Setup.Delta = 0.04
	requests[1].Setup.Delta = 0.2
	requests[2].Setup.Delta = 0.2
	all, _ := l.runAll(requests, new(changer), byWorkFunction)
	l.isNow("PE40", sessions.Unfit)
	l.isNow("PE20", calc.InCalibration)
	l.isNow("PE10", calc.InCalibration)
	one, other := all[1].State(), all[2].State()
	if surveys := ownScans(t, one); len(surveys) != 6 || !slices.Equal(surveys, ownScans(t, other)) {
		t.Errorf("the setups do not share six surveys: %q", surveys)
	}
	asked := (one.Calibration().Offsets.Mean() + other.Calibration().Offsets.Mean()) / 2
	near(t, "one change", one.LastCorrection().WorkFunctionChange, asked, 1e-12)
	near(t, "the same change", other.LastCorrection().WorkFunctionChange, asked, 1e-12)
	near(t, "made once", other.LastCheck().Offsets.Mean(), 0, 0.04)
	l.allVerify()
}

func TestAJammedChangerStopsTheRunWhichResumesAsOne(t *testing.T) {
	t.Parallel()
	l := newLab(t)
	requests := passEnergies(sessions.KindCalibration, offSim, 10, 20)
	mover := &changer{jamsAt: 9}
	all, err := l.runAll(requests, mover, byPost)
	if !errors.Is(err, errJammed) || len(all[0].State().Measurements()) != 5 ||
		len(all[1].State().Measurements()) != 5 {
		t.Fatalf("got %v after %d scans", err, len(all[0].State().Measurements()))
	}
	group, err := l.ResumeGroupLike(requests)
	l.must(err)
	defer group.Close()
	if group.Current().State().Step().Kind != sessions.StepPlace {
		t.Error("the run goes on without positioning the foil")
	}
	l.must(group.Current().UseMover(mover))
	l.must(group.Run(t.Context(), sessions.Choices{Correct: byPost}))
	if len(mover.moves) != 28 || !slices.Equal(group.Sessions()[1].State().Movers, []string{"carousel"}) {
		t.Errorf("%d moves, by %q", len(mover.moves), group.Sessions()[1].State().Movers)
	}
	l.isNow("PE10", calc.InCalibration)
	l.isNow("PE20", calc.InCalibration)
	l.allVerify()
}

func TestACrashBetweenTwoLogsLeavesNoSetupGreenAndTurnsTheKnobOnce(t *testing.T) {
	l := newLab(t)
	requests := characterised(passEnergies(sessions.KindCheck, offSim, 10, 20))
	_, err := l.runAll(requests, new(changer), byPost)
	l.must(err)
	l.now = l.now.Add(time.Hour)
	group, err := l.BeginGroup(t.Context(), requests)
	l.must(err)
	for group.Current().State().Step().Kind != sessions.StepAdjust {
		if group.Current().State().Step().Kind == sessions.StepScan {
			l.must(group.Current().Acquire(t.Context()))
		} else {
			l.must(group.Current().Answer(sessions.Answer{Reply: sessions.Done, Choice: byWorkFunction}))
		}
	}
	l.now = l.now.Add(time.Minute)
	second := group.Sessions()[1]
	saved := map[string]string{}
	files, _ := filepath.Glob(filepath.Join(filepath.Dir(second.Path()), "*"))
	for _, file := range files {
		saved[file] = l.read(file)
	}
	l.must(group.Current().Adjusted(false))
	group.Close()
	// The second setup's folder is as if its line had never been written.
	l.must(os.RemoveAll(filepath.Dir(second.Path())))
	l.must(os.Mkdir(filepath.Dir(second.Path()), 0o700))
	for file, text := range saved {
		if filepath.Ext(file) != ".cache" {
			l.must(os.WriteFile(file, []byte(text), 0o600))
		}
	}
	l.isNow("PE20", sessions.Unconfirmed)

	l.now = l.now.Add(2 * time.Hour)
	group, err = l.ResumeGroupLike(requests)
	l.must(err)
	defer group.Close()
	if step := group.Sessions()[1].State().Step(); step.Phase != sessions.PhaseConfirm {
		t.Fatalf("the second setup stands at %s", step)
	}
	l.must(group.Run(t.Context(), sessions.Choices{}))
	near(t, "offset", l.isNow("PE20", calc.InCalibration).Check.Offsets.Mean(), 0, 0.04)
	l.isNow("PE10", calc.InCalibration)
	l.allVerify()
}

func TestSetupsThatCannotShareARunAreRefusedAndNothingIsStored(t *testing.T) {
	for words, spoil := range map[string]func(a, b *sessions.Setup){
		"named twice":             func(a, b *sessions.Setup) { b.Name = strings.ToLower(a.Name) },
		"same pass energy":        func(a, b *sessions.Setup) { b.PassEnergy = a.PassEnergy },
		"states no pass energy":   func(_, b *sessions.Setup) { b.PassEnergy = 0 },
		"different X-ray sources": func(_, b *sessions.Setup) { b.Source = calc.Mg },
		"different lens":          func(a, b *sessions.Setup) { a.Lens, b.Lens = "slot", "110 µm" },
		"different spectrometers": func(a, b *sessions.Setup) {
			a.Spectrometer.Name = "Axis"
			b.Spectrometer.Name = "Nova"
		},
		"different ways": func(_, b *sessions.Setup) { b.Connection.Instrument = "sim" },
	} {
		l := newLab(t)
		requests := passEnergies(sessions.KindCalibration, offSim, 10, 20)
		spoil(&requests[0].Setup, &requests[1].Setup)
		_, err := l.BeginGroup(t.Context(), requests)
		l.refuses(err, words)
		if all, _ := l.Histories(); len(all) > 0 {
			t.Errorf("%s: something was stored", words)
		}
	}
}

func TestALockedSetupKeepsTheWholeRunFromBeginning(t *testing.T) {
	l := newLab(t)
	requests := passEnergies(sessions.KindCalibration, offSim, 10, 20)
	l.begin(requests[1])
	if _, err := l.BeginGroup(t.Context(), requests); !errors.Is(err, sessions.ErrLocked) {
		t.Fatalf("got %v", err)
	}
	if _, err := l.History("PE10"); !errors.Is(err, sessions.ErrNoSetup) {
		t.Errorf("the first setup was begun: %v", err)
	}
}

func TestARunKeepsTheConnectionAndTheVoltagesUpBetweenSetups(t *testing.T) {
	servers := map[string]func(int, serve.Options) (*serve.Server, error){"prodigy": serve.Prodigy, "peak": serve.Peak}
	for name, start := range servers {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			var mu sync.Mutex
			var events []string
			tell := func(event string) {
				mu.Lock()
				defer mu.Unlock()
				events = append(events, event)
			}
			options := serve.Options{
				Config:   spectrometer{keys: "speed=0"}.config(t),
				Settings: instrument.Settings{Source: calc.MonoAl},
				Tell:     tell,
				Trace:    func(request, _ string) { tell(request) },
			}
			server, err := start(0, options)
			if err != nil {
				t.Fatal(err)
			}
			defer server.Close()
			l := newLab(t)
			var mover changer
			all, err := l.runAll(
				characterised(passEnergies(sessions.KindCheck, server.Spec, 10, 20, 50)),
				&mover,
				byPost,
			)
			l.must(err)
			for _, session := range all {
				ownScans(t, session.State())
				l.isNow(session.State().Setup.Name, calc.InCalibration)
			}
			if len(mover.moves) != 4 {
				t.Errorf("moves: %v", mover.moves)
			}
			mu.Lock()
			defer mu.Unlock()
			slices.Reverse(events)
			rests := 0
			for _, event := range events[slices.Index(events, "scanning"):] {
				if event == "safe state" {
					rests++
				}
				if event == "supplies at zero" || strings.Contains(event, "Disconnect") {
					t.Errorf("before the last scan: %s", event)
				}
			}
			// Prodigy is made safe before each move but the first, and at no other time.
			if want := map[string]int{"prodigy": 3}[name]; rests != want {
				t.Errorf("the safe state was entered %d times, not %d", rests, want)
			}
		})
	}
}

// exported is a scan of a line as a vendor's program would give it, from an instrument that is off by an offset.
func exported(t *testing.T, line calc.Line, passEnergy, offset float64) instrument.Spectrum {
	config := spectrometer{keys: fmt.Sprintf("speed=0,scale=0,jitter=0,offset=%g", offset)}.config(t)
	settings := instrument.Settings{Source: calc.MonoAl, PassEnergy: passEnergy}
	centre := calc.MonoAl.Expected(line) + offset
	window := calc.Window{Low: centre - 1.5, High: centre + 1.5, Step: 0.05, Dwell: 5}
	spectrum, err := sim.New(config, sim.Options{Settings: settings}).
		Acquire(t.Context(), instrument.Scan{Window: window, Line: line}, nil)
	if err != nil {
		t.Fatal(err)
	}
	return spectrum
}

// mixedExports are out of order. PE10 reads 0.30 eV high, and PE20 0.20 eV.
func mixedExports(t *testing.T) []instrument.Spectrum {
	return []instrument.Spectrum{
		exported(t, calc.Au4f7, 20, 0.2), exported(t, calc.Cu2p3, 20, 0.2),
		exported(t, calc.Cu2p3, 10, 0.3), exported(t, calc.Au4f7, 10, 0.3),
	}
}

func TestFilesGoToTheSetupOfTheirPassEnergy(t *testing.T) {
	l := newLab(t)
	var items []sessions.Item
	for i, spectrum := range mixedExports(t) {
		line := []calc.Line{calc.Au4f7, calc.Cu2p3, calc.Cu2p3, calc.Au4f7}[i]
		items = append(items, sessions.Item{Line: line, Spectrum: &spectrum, Origin: fmt.Sprint("scan ", i)})
	}
	choices := sessions.Choices{Correct: byWorkFunction}
	_, err := l.RunGroupItems(characterised(passEnergies(sessions.KindCheck, sessions.Manual, 10, 40)), items, choices)
	l.refuses(err, "scan 0 was taken at a pass energy of 20 eV")
	requests := characterised(passEnergies(sessions.KindCheck, sessions.Manual, 10, 20))
	_, err = l.RunGroupItems(requests, items[1:], choices)
	l.refuses(err, "PE20: the wrong number")
	if all, _ := l.Histories(); len(all) > 0 {
		t.Fatal("a run that was refused has stored something")
	}
	group, err := l.RunGroupItems(requests, items, choices)
	l.must(err)
	near(t, "one change", group.Adopted().Change, 0.25, 0.01)
	near(t, "PE10 after it", l.isNow("PE10", sessions.Unconfirmed).Correction.Apply(500.05), 500, 0.01)
	near(t, "PE20 after it", l.isNow("PE20", sessions.Unconfirmed).Correction.Apply(499.95), 500, 0.01)
	l.allVerify()
}

func TestAWatchedFolderRoutesEachRegionByItsPassEnergy(t *testing.T) {
	t.Parallel()
	l := newLab(t)
	l.Now = time.Now
	share := t.TempDir()
	requests := characterised(passEnergies(sessions.KindCheck, "folder:"+share+",settle=0.05", 10, 20))
	for i := range requests {
		requests[i].Simulated = true
	}
	group, err := l.BeginGroup(t.Context(), requests)
	l.must(err)
	defer group.Close()
	var file bytes.Buffer
	l.must(formats.WriteVAMAS(&file, formats.Header{}, mixedExports(t)))
	l.must(os.WriteFile(filepath.Join(share, "foils.vms"), file.Bytes(), 0o600))
	ctx, cancel := context.WithTimeout(t.Context(), time.Minute)
	defer cancel()
	l.must(group.Run(ctx, sessions.Choices{}))
	for i, offset := range []float64{0.3, 0.2} {
		near(t, requests[i].Setup.Name, group.Sessions()[i].State().LastCheck().Offsets.Mean(), offset, 0.01)
	}
}

func TestADriftStudyWithAChangerWaitsForItsPairs(t *testing.T) {
	l := newLab(t)
	began := l.now
	session := l.begin(characterised(passEnergies(sessions.KindStudy, offSim, 20))[0])
	var mover changer
	l.must(session.UseMover(&mover))
	wait := func(_ context.Context, until time.Time) error {
		l.now = until
		return nil
	}
	l.must(session.Run(t.Context(), sessions.Choices{Span: 12 * time.Hour, Wait: wait, Temperature: new(21.0)}))
	checks := session.State().Checks
	if len(checks) != 8 || len(mover.moves) != 16 || !checks[7].Measured.Equal(began.Add(7*time.Hour)) {
		t.Fatalf("%d pairs in %d moves, until %v", len(checks), len(mover.moves), l.now)
	}
	if checks[0].Temperature == nil || checks[1].Temperature != nil {
		t.Error("the temperature of the start belongs to the first pair alone")
	}
}
