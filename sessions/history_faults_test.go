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
	"example.com/xpscal/sessions/internal/journal"
)

var laterFormat = string(journal.Seal("", []byte(`{"format":99}`)).JSON) + "\n"

// With σR = 0.01 and δ = 0.1 eV, these offsets are in calibration and out of tolerance.
const (
	goodOffset = 0.0
	badOffset  = 0.15
)

// logs enters a session a day after the last, and returns the path of its log.
func (l *lab) logs(kind sessions.Kind, offset float64) string {
	l.tb.Helper()
	l.now = l.now.Add(day)
	session, err := l.pair(kind, 83.96+offset, 932.62+offset, nil)
	l.must(err)
	return session.Path()
}

func (l *lab) logsInterval() {
	l.tb.Helper()
	l.now = l.now.Add(day)
	_, err := l.RecordInterval(request("", ""), sessions.Interval{Months: 1, Rate: 0.001})
	l.must(err)
}

// addsPair adds a pair to the open drift study, a day after the last session.
func (l *lab) addsPair(offset float64) {
	l.tb.Helper()
	l.now = l.now.Add(day)
	study := l.resume()
	defer study.Close()
	items := append(typed(calc.Au4f7, 83.96+offset), typed(calc.Cu2p3, 932.62+offset)...)
	l.must(study.RunItems(items, time.Time{}, sessions.Choices{}))
}

func (l *lab) keepLines(path string, count int) {
	l.tb.Helper()
	l.swap(path, strings.Join(slices.Collect(strings.Lines(l.read(path)))[:count], ""))
}

// hasFaults demands faults with just these codes, and a cure for each that the judge shows.
func (l *lab) hasFaults(want ...sessions.DoubtCode) []sessions.Fault {
	l.tb.Helper()
	// The first reading renews the index, and the second rests on it.
	var faults []sessions.Fault
	for range 2 {
		faults = l.history().Faults()
		var codes []sessions.DoubtCode
		for _, fault := range faults {
			codes = append(codes, fault.Code)
		}
		if !slices.Equal(codes, want) {
			l.tb.Fatalf("the faults are %+v, want %q", faults, want)
		}
	}
	for _, code := range want {
		isShown := func(doubt sessions.Doubt) bool { return doubt.Is(code) && doubt.Cure != "" }
		if doubts := l.standing().Doubts; !slices.ContainsFunc(doubts, isShown) {
			l.tb.Errorf("no %s with a cure among %+v", code, doubts)
		}
	}
	return faults
}

func (l *lab) stateIs(moment time.Time, want calc.State) {
	l.tb.Helper()
	if got := l.history().At(moment); got.State != want {
		l.tb.Errorf("on %s the state is %s, want %s: %+v", moment.Format(time.DateOnly), got.State, want, got.Doubts)
	}
}

// audited joins the problems that Verify finds, and its remarks.
func (l *lab) audited() (problems, remarks string) {
	l.tb.Helper()
	audits, err := l.history().Verify()
	l.must(err)
	for _, audit := range audits {
		problems += strings.Join(audit.Problems, "\n")
		remarks += strings.Join(audit.Remarks, "\n")
	}
	return problems, remarks
}

func (l *lab) failsVerify(words string) {
	l.tb.Helper()
	if problems, _ := l.audited(); !strings.Contains(problems, words) {
		l.tb.Errorf("the problems are %q, want %q", problems, words)
	}
}

func (l *lab) verifiesWithRemark(words string) {
	l.tb.Helper()
	if problems, remarks := l.audited(); problems != "" || !strings.Contains(remarks, words) {
		l.tb.Errorf("the problems are %q and the remarks %q, want only the remark %q", problems, remarks, words)
	}
}

func (l *lab) withdraws(number int) {
	l.tb.Helper()
	_, err := l.Withdraw(request("", ""), sessions.Withdrawal{Session: number, Reason: "a slip"})
	l.must(err)
}

func TestLinesAddedToAStudyAreCoveredByTheNextLog(t *testing.T) {
	l := newLab(t)
	study := l.logs(sessions.KindStudy, goodOffset)
	firstPair := l.read(study)
	l.logs(sessions.KindCheck, goodOffset)
	l.addsPair(badOffset)
	badDay := l.now.Add(time.Hour)
	l.logs(sessions.KindCheck, goodOffset)
	l.hasFaults()
	l.stateIs(badDay, calc.OutOfTolerance)

	l.swap(study, firstPair)
	l.hasFaults(sessions.DoubtCutLog)
	l.failsVerify("session 1 has been cut short")
	l.stateIs(badDay, sessions.Damaged)
	if open := l.history().Open(); len(open) > 0 {
		t.Errorf("the cut study can be resumed: %+v", open)
	}
	l.logs(sessions.KindCheck, goodOffset)
	l.stateIs(l.now, calc.InCalibration)
}

func TestAResumedStudyVouchesForTheLogsBegunAfterIt(t *testing.T) {
	l := newLab(t)
	l.logs(sessions.KindCheck, goodOffset)
	l.logs(sessions.KindStudy, goodOffset)
	bad := l.logs(sessions.KindCheck, badOffset)
	l.addsPair(goodOffset)
	l.must(os.Remove(bad))
	l.hasFaults(sessions.DoubtMissingLog)
	l.failsVerify("session 3 is missing")
	l.stateIs(l.now, sessions.Damaged)
	if next := filepath.Base(l.logs(sessions.KindCheck, goodOffset)); !strings.HasPrefix(next, "0004-") {
		t.Errorf("the missing session's number went to %s", next)
	}
}

func TestAGapIsCaughtHoweverItCameAbout(t *testing.T) {
	for name, makeGap := range map[string]func(l *lab, third string){
		"emptied, followed and deleted": func(l *lab, third string) {
			l.swap(third, "")
			l.logs(sessions.KindCheck, goodOffset)
			l.must(os.Remove(third))
		},
		"renamed over": func(l *lab, third string) {
			l.must(os.Rename(l.logs(sessions.KindCheck, goodOffset), third))
		},
	} {
		t.Run(name, func(t *testing.T) {
			l := newLab(t)
			l.logs(sessions.KindCheck, goodOffset)
			l.logs(sessions.KindCheck, goodOffset)
			third := l.logs(sessions.KindCheck, badOffset)
			badDay := l.now.Add(time.Hour)
			makeGap(l, third)
			l.hasFaults(sessions.DoubtMissingLog)
			l.failsVerify("session 3")
			l.stateIs(badDay, sessions.Damaged)
			l.stateIs(l.now, calc.InCalibration)
		})
	}
}

func TestACutLogIsSeenWithoutVerifyAndNoWithdrawalHidesIt(t *testing.T) {
	l := newLab(t)
	l.logs(sessions.KindCheck, goodOffset)
	before := l.now.Add(time.Hour)
	bad := l.logs(sessions.KindCheck, badOffset)
	l.logsInterval()
	whole := l.read(bad)
	for lines := range strings.Count(whole, "\n") {
		l.swap(bad, whole)
		l.keepLines(bad, lines)
		l.stateIs(l.now, sessions.Damaged)
		if standing, err := l.history().Calibration(l.now); err == nil && standing.Treatment() != sessions.Refuse {
			t.Errorf("with %d lines left, a figure is quoted", lines)
		}
	}
	l.keepLines(bad, 2)
	l.stateIs(before, calc.InCalibration)
	l.withdraws(2)
	l.hasFaults(sessions.DoubtCutLog)
	l.stateIs(l.now, sessions.Damaged)
}

func TestACheckThatIsEnteredLateDoesNotMakeUpForALostOne(t *testing.T) {
	l := newLab(t)
	l.logs(sessions.KindCheck, goodOffset)
	late := request(sessions.KindCheck, sessions.Manual)
	late.Date = l.now.Add(time.Hour)
	bad := l.logs(sessions.KindCheck, badOffset)
	_, err := l.RunItems(late, append(typed(calc.Au4f7, 83.96), typed(calc.Cu2p3, 932.62)...), sessions.Choices{})
	l.must(err)
	l.must(os.Remove(bad))
	l.stateIs(l.now, sessions.Damaged)
}

func TestAnUnreadableLogIsNotCalledDamagedAndNothingBeginsPastIt(t *testing.T) {
	for name, spoil := range map[string]func(l *lab, path string){
		"a link to a drive that is not there": func(l *lab, path string) {
			l.must(os.Remove(path))
			if err := os.Symlink(filepath.Join(l.Dir, "offline"), path); err != nil {
				l.tb.Skip(err)
			}
		},
		"a later format": func(l *lab, path string) { l.swap(path, laterFormat) },
	} {
		t.Run(name, func(t *testing.T) {
			l := newLab(t)
			l.logs(sessions.KindStudy, goodOffset)
			l.logs(sessions.KindCheck, goodOffset)
			path := l.logs(sessions.KindCheck, badOffset)
			whole := l.read(path)
			spoil(l, path)
			l.hasFaults(sessions.DoubtUnreadableLog)
			l.stateIs(l.now, sessions.Unconfirmed)
			if problems, _ := l.audited(); problems == "" || strings.Contains(problems, "damaged") {
				t.Errorf("the problems are %q", problems)
			}
			_, err := l.pair(sessions.KindCheck, 83.96, 932.62, nil)
			l.refuses(err, "cannot be read here")
			_, err = l.Resume(l.history(), 1)
			l.refuses(err, "cannot be read here")
			l.swap(path, whole)
			l.hasFaults()
		})
	}
}

func twinOf(path, mark string) string { return strings.TrimSuffix(path, ".jsonl") + mark + ".jsonl" }

func TestACopyOfALogIsNamedAndCountedOnce(t *testing.T) {
	for name, nameOf := range map[string]func(string) string{
		"Dropbox":   func(path string) string { return twinOf(path, " (lab PC's conflicted copy 2025-01-09)") },
		"Syncthing": func(path string) string { return twinOf(path, ".sync-conflict-20250109-101500-ABCDEFG") },
		"OneDrive":  func(path string) string { return twinOf(path, "-LABPC") },
		"a prefix":  func(path string) string { return filepath.Join(filepath.Dir(path), "Copy of "+filepath.Base(path)) },
	} {
		t.Run(name, func(t *testing.T) {
			l := newLab(t)
			l.logs(sessions.KindCheck, goodOffset)
			path := l.logs(sessions.KindCheck, badOffset)
			l.logsInterval()
			whole, twin := l.read(path), nameOf(path)
			// The tool may leave the older of the two under either name.
			for _, older := range []string{"", twin, path} {
				l.swap(path, whole)
				l.swap(twin, whole)
				spare := twin
				if older != "" {
					l.keepLines(older, 2)
					spare = older
				}
				fault := l.hasFaults(sessions.DoubtCopiedLog)[0]
				if history := l.history(); len(history.Sessions) != 3 || !strings.Contains(fault.Cure, filepath.Base(spare)) {
					t.Errorf("%d sessions, and the cure %q", len(history.Sessions), fault.Cure)
				}
				l.stateIs(l.now, calc.OutOfTolerance)
				l.verifiesWithRemark("only a copy")
			}
		})
	}
}

// elsewhere is another computer with a copy of the data folder.
func (l *lab) elsewhere() *lab {
	other := newLab(l.tb)
	other.now = l.now.Add(time.Minute)
	l.must(os.CopyFS(other.Dir, os.DirFS(l.Dir)))
	return other
}

func TestTwoComputersThatWriteOneSessionMakeAFork(t *testing.T) {
	l := newLab(t)
	l.logs(sessions.KindCheck, goodOffset)
	other := l.elsewhere()
	twin := twinOf(l.logs(sessions.KindCheck, goodOffset), " (conflicted copy)")
	l.swap(twin, l.read(other.logs(sessions.KindCheck, badOffset)))

	if cure := l.hasFaults(sessions.DoubtForkedLog)[0].Cure; !strings.Contains(cure, filepath.Base(twin)) {
		t.Errorf("the cure is %q", cure)
	}
	l.failsVerify("session 2 has two logs that differ")
	_, err := l.history().Record(2)
	l.refuses(err, "two logs that differ")
	// Nothing that is measured later says which of the two is true.
	l.logs(sessions.KindCheck, goodOffset)
	l.stateIs(l.now, sessions.Damaged)

	l.must(os.Rename(twin, twin+".aside"))
	l.hasFaults()
	l.verifies()
}

func TestACopiedSetupFolderCountsOnce(t *testing.T) {
	for _, name := range []string{"% (1)", "Copy of %", "%.bak", "old-%", "backup"} {
		t.Run(name, func(t *testing.T) {
			l := newLab(t)
			folder := filepath.Dir(l.logs(sessions.KindCheck, goodOffset))
			twin := filepath.Join(filepath.Dir(folder), strings.Replace(name, "%", filepath.Base(folder), 1))
			l.must(os.CopyFS(twin, os.DirFS(folder)))
			l.logs(sessions.KindCheck, goodOffset)
			l.hasFaults(sessions.DoubtCopiedLog)
			l.stateIs(l.now, calc.InCalibration)
			l.verifiesWithRemark(filepath.Base(twin))

			bad := l.elsewhere().logs(sessions.KindCheck, badOffset)
			l.swap(filepath.Join(twin, filepath.Base(bad)), l.read(bad))
			l.now = l.now.Add(2 * day)
			l.hasFaults(sessions.DoubtForkedLog)
			l.stateIs(l.now, sessions.Damaged)
			l.failsVerify("has lines that are not here")
			if all, err := l.Histories(); err != nil || len(all) != 1 || all[0].Dir != folder {
				t.Errorf("%d setups, %v", len(all), err)
			}
		})
	}
}

func TestAFileThatIsNoLogIsLeftOut(t *testing.T) {
	l := newLab(t)
	folder := filepath.Dir(l.logs(sessions.KindCheck, goodOffset))
	l.swap(filepath.Join(folder, "notes.jsonl"), "{}\n")
	l.hasFaults(sessions.DoubtStrayFile)
	l.stateIs(l.now, calc.InCalibration)
	l.verifiesWithRemark("notes.jsonl")
}

func TestALossIsRecordedAndTheLabCarriesOn(t *testing.T) {
	for name, lose := range map[string]func(l *lab, path string){
		"missing": func(l *lab, path string) { l.must(os.Remove(path)) },
		"emptied": func(l *lab, path string) { l.swap(path, "") },
		"cut":     func(l *lab, path string) { l.keepLines(path, 3) },
		"damaged": func(l *lab, path string) { l.swap(path, strings.Replace(l.read(path), "932.77", "932.62", 1)) },
	} {
		t.Run(name, func(t *testing.T) {
			l := newLab(t)
			l.logs(sessions.KindCheck, goodOffset)
			path := l.logs(sessions.KindCheck, badOffset)
			whole, badDay := l.read(path), l.now.Add(time.Hour)
			l.logsInterval()
			_, err := l.RecordLoss(request("", ""), 2, "too soon")
			l.refuses(err, "no line of session 2 is lost")

			lose(l, path)
			recorded, err := l.RecordLoss(request("", ""), 2, "the disk failed")
			l.must(err)
			if shown := recorded.Standing().Doubts; !shown[0].Is(sessions.DoubtLostLog) {
				t.Errorf("the session itself shows %+v", shown)
			}
			_, err = l.RecordLoss(request("", ""), 2, "twice")
			l.refuses(err, "on the record already")
			l.hasFaults(sessions.DoubtLostLog)
			l.verifiesWithRemark("as tester recorded on 2025-01-09: the disk failed")
			l.stateIs(l.now, sessions.Damaged)
			if next := l.history().Overview(l.now).Next(); next != sessions.TaskCheck {
				t.Errorf("the next task is to %s", next)
			}
			if _, err := l.history().Record(2); err == nil {
				t.Error("a record is made from the lost log")
			}

			l.logs(sessions.KindCheck, goodOffset)
			l.stateIs(l.now, calc.InCalibration)
			l.stateIs(badDay, sessions.Damaged)
			l.swap(path, whole)
			l.hasFaults()
			l.stateIs(badDay, calc.OutOfTolerance)
			l.verifies()
		})
	}
}

func TestALossCoversOnlyWhatWasLostByThen(t *testing.T) {
	l := newLab(t)
	var paths []string
	for range 6 {
		paths = append(paths, l.logs(sessions.KindCheck, goodOffset))
	}
	l.must(os.Remove(paths[1]))
	l.must(os.Remove(paths[2]))
	l.keepLines(paths[4], 3)
	for _, number := range []int{2, 5} {
		_, err := l.RecordLoss(request("", ""), number, "the disk failed")
		l.must(err)
	}
	l.verifiesWithRemark("sessions 2 to 3 are lost for good")
	l.must(os.Remove(paths[3]))
	l.keepLines(paths[4], 2)
	l.hasFaults(sessions.DoubtLostLog, sessions.DoubtMissingLog, sessions.DoubtCutLog)
	l.withdraws(7)
	l.hasFaults(sessions.DoubtMissingLog, sessions.DoubtCutLog)
}

func TestALabCarriesOnAfterLosingTheLogOfItsCalibration(t *testing.T) {
	l := newLab(t)
	l.run(request(sessions.KindCalibration, healthy), &strategies[0])
	first := l.history().Path(l.history().Sessions[0])
	l.now = l.now.Add(day)
	l.run(request(sessions.KindCheck, healthy), nil)
	l.must(os.Remove(first))
	_, err := l.RecordLoss(request("", ""), 1, "the disk failed")
	l.must(err)
	l.verifiesWithRemark("the disk failed")
	l.now = l.now.Add(day)
	l.run(request(sessions.KindCheck, healthy), &strategies[0])
	l.stateIs(l.now, calc.InCalibration)
}

func TestLogsOfFormat1AreCoveredByTheLogsAfterThem(t *testing.T) {
	l := format1(t)
	l.now = time.Date(2025, 5, 1, 9, 0, 0, 0, time.UTC)
	l.hasFaults()
	l.logs(sessions.KindCheck, goodOffset)
	l.hasFaults()
	l.keepLines(l.history().Path(l.history().Sessions[3]), 4)
	l.hasFaults(sessions.DoubtCutLog)
}
