package folder

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"example.com/xpscal/calc"
	"example.com/xpscal/calc/plan"
	"example.com/xpscal/instrument"
	"example.com/xpscal/instrument/formats"
	"example.com/xpscal/instrument/internal/spec"
	"example.com/xpscal/instrument/sim"
)

var monoAl = instrument.Settings{Source: calc.MonoAl}

// desk is the vendor's software and the folder that it exports to.
type desk struct {
	t         *testing.T
	dir, keys string
	simulator *sim.Simulator
	folder    *Folder
}

func newDesk(t *testing.T) *desk {
	t.Parallel()
	return &desk{t: t, dir: t.TempDir(), keys: ",settle=0.05", simulator: sim.New(sim.Config{}, sim.Options{Settings: monoAl})}
}

func (d *desk) must(err error) {
	d.t.Helper()
	if err != nil {
		d.t.Fatal(err)
	}
}

func (d *desk) dial(since time.Time, seen ...string) (*Folder, error) {
	parsed, err := spec.Parse("folder:" + d.dir + d.keys)
	d.must(err)
	config, err := ParseConfig(parsed)
	d.must(err)
	return Open(d.t.Context(), config, monoAl, since, seen)
}

func (d *desk) open(since time.Time, seen ...string) *desk {
	d.t.Helper()
	folder, err := d.dial(since, seen...)
	d.must(err)
	d.folder = folder
	d.t.Cleanup(func() { folder.Close() })
	return d
}

func (d *desk) watch() *desk { return d.open(time.Time{}) }

func narrow(line calc.Line) instrument.Scan {
	return instrument.Scan{Window: plan.Advice(calc.MonoAl, line, true), Purpose: instrument.Measure, Line: line}
}

func survey(line calc.Line) instrument.Scan {
	return instrument.Scan{Window: calc.Window{High: 1100, Step: 0.5, Dwell: 0.1}, Purpose: instrument.Survey, Line: line}
}

var gold, copper = narrow(calc.Au4f7), narrow(calc.Cu2p3)

func (d *desk) measure(scan instrument.Scan) instrument.Spectrum {
	spectrum, err := d.simulator.Acquire(d.t.Context(), scan, nil)
	d.must(err)
	return spectrum
}

func (d *desk) vamas(spectra ...instrument.Spectrum) []byte {
	var data bytes.Buffer
	d.must(formats.WriteVAMAS(&data, formats.Header{}, spectra))
	return data.Bytes()
}

func columns(header string, spectrum instrument.Spectrum, scale float64) []byte {
	data := []byte(header)
	for i, be := range spectrum.BE {
		data = fmt.Appendf(data, "%.2f,%.7g\n", be, spectrum.Signal[i]*scale)
	}
	return data
}

const header = "Binding Energy (eV),Counts\n"

// put writes a file whole, as one step.
func (d *desk) put(name string, data []byte) {
	scratch := filepath.Join(d.dir, name+".tmp")
	d.must(errors.Join(os.WriteFile(scratch, data, 0o600), os.Rename(scratch, filepath.Join(d.dir, name))))
}

func (d *desk) date(name string, when time.Time) {
	d.must(os.Chtimes(filepath.Join(d.dir, name), when, when))
}

func (d *desk) acquire(scan instrument.Scan, until string) (spectrum instrument.Spectrum, remarks string, err error) {
	ctx, cancel := context.WithTimeout(d.t.Context(), time.Minute)
	defer cancel()
	spectrum, err = d.folder.Acquire(ctx, scan, func(p instrument.Progress) {
		if remarks += p.Remark + "\n"; until != "" && strings.Contains(remarks, until) {
			cancel()
		}
	})
	return spectrum, remarks, err
}

// takes demands that a scan gives the spectrum, and returns the remarks.
func (d *desk) takes(scan instrument.Scan, want instrument.Spectrum) string {
	d.t.Helper()
	got, remarks, err := d.acquire(scan, "")
	if err != nil || got.Fingerprint() != want.Fingerprint() {
		d.t.Fatalf("took %s with %d channels, %v, after:\n%s", got.Origin, len(got.BE), err, remarks)
	}
	return remarks
}

// waits demands that a scan makes the remark and is still waiting then.
func (d *desk) waits(scan instrument.Scan, remark string) {
	d.t.Helper()
	if got, remarks, err := d.acquire(scan, remark); !errors.Is(err, context.Canceled) {
		d.t.Fatalf("took %q, %v; want %q in:\n%s", got.Origin, err, remark, remarks)
	}
}

func TestEachRegionIsTakenOnceInOrder(t *testing.T) {
	d := newDesk(t).watch()
	wide, au1, cu, au2, au3 := d.measure(survey(calc.Au4f7)), d.measure(gold), d.measure(copper), d.measure(gold), d.measure(gold)
	d.put("day.vms", d.vamas(wide, au1, cu, au2))
	if remarks := d.takes(gold, au1); !strings.Contains(remarks, "day.vms#3 is Cu 2p3/2") {
		t.Errorf("remarks: %s", remarks)
	}
	d.takes(copper, cu)
	d.put("day.vms", d.vamas(wide, au1, cu, au2, au3))
	d.takes(gold, au2)
	d.takes(gold, au3)
	d.takes(survey(calc.Au4f7), wide)
	d.put("copy.vms", d.vamas(wide, au1, cu, au2, au3))
	d.waits(gold, "copy.vms is a repeat")
}

func TestAnEarlyExportIsKeptEvenIfItsFileIsOverwritten(t *testing.T) {
	d := newDesk(t).watch()
	cu, au := d.measure(copper), d.measure(gold)
	d.put("scan.csv", columns(header, cu, 1))
	d.waits(gold, "scan.csv is Cu 2p3/2, not Au 4f7/2. Kept for a later step")
	d.put("scan.csv", columns(header, au, 1))
	d.takes(gold, au)
	if remarks := d.takes(copper, cu); !strings.Contains(remarks, "exported earlier") {
		t.Errorf("remarks: %s", remarks)
	}
}

func TestDeletingAnExportWithdrawsIt(t *testing.T) {
	d := newDesk(t).watch()
	d.put("wide.vms", d.vamas(d.measure(survey(calc.Ag3d5))))
	d.waits(survey(calc.Au4f7), "a survey of silver, not a survey of gold")
	d.must(os.Remove(filepath.Join(d.dir, "wide.vms")))
	d.waits(copper, "wide.vms has left the folder")
	fresh := d.measure(survey(calc.Ag3d5))
	d.put("again.vms", d.vamas(fresh))
	d.takes(survey(calc.Ag3d5), fresh)
}

func TestOneScanInAnotherFormIsARepeat(t *testing.T) {
	d := newDesk(t).watch()
	au := d.measure(gold)
	d.put("au.vms", d.vamas(au))
	d.takes(gold, au)
	d.put("au.csv", columns("Binding Energy (eV),CPS\n", au, 1/0.3))
	d.waits(gold, "au.csv is a repeat of the scan already taken from au.vms")
}

func TestUselessFilesAreNamedAndWaitingGoesOn(t *testing.T) {
	d := newDesk(t).watch()
	au, elsewhere := d.measure(gold), gold
	elsewhere.Low, elsewhere.High = 280, 290
	for name, test := range map[string]struct {
		data []byte
		says string
	}{
		"notes\x1b.txt": {[]byte("\x1b[2Jhello\n"), "notes?.txt cannot be read"},
		"empty.vms":     {nil, "empty.vms is still empty"},
		"bare.csv":      {columns("", au, 1), "Add axis=binding or axis=kinetic"},
		"carbon.vms":    {d.vamas(d.measure(elsewhere)), "carbon.vms (280.0 to 290.0 eV) shows no reference line"},
	} {
		d.put(name, test.data)
		d.waits(gold, test.says)
	}
	d.must(os.Mkdir(filepath.Join(d.dir, "today"), 0o700))
	d.waits(gold, "today is a folder")
	d.folder.Close()
	d.keys += ",axis=binding,signal=counts"
	d.open(time.Now().Add(-time.Hour)).takes(gold, au)
}

func TestAFileThatIsStillBeingWritten(t *testing.T) {
	d := newDesk(t)
	d.keys = ",settle=0.4"
	d.watch()
	au, cu := d.measure(gold), d.measure(copper)
	whole := d.vamas(cu)
	d.put("cu.vms", whole[:len(whole)-100])
	d.waits(copper, "cu.vms ends early")
	d.put("cu.vms", whole)
	d.takes(copper, cu)

	text := columns(header, au, 1)
	start, _, _ := bytes.Cut(text, []byte("84.90"))
	d.put("au.csv", start)
	d.waits(gold, "au.csv covers only 82.5 to 84.8 eV")
	d.put("au.csv", text)
	d.takes(gold, au)

	au = d.measure(gold)
	text = columns(header, au, 1)
	d.put("au2.csv", text[:len(text)-1])
	d.waits(gold, "au2.csv stops in the middle of a line")
	d.put("au2.csv", text)
	d.takes(gold, au)
}

func TestANarrowExportIsTakenInTheEndAndOnlyOnce(t *testing.T) {
	d := newDesk(t).watch()
	au := d.measure(gold)
	start := instrument.Spectrum{BE: au.BE[:48], Signal: au.Signal[:48]}
	d.put("au.csv", columns(header, start, 1))
	d.takes(gold, start)
	d.put("au.csv", columns(header, au, 1))
	d.waits(gold, "is a repeat")
	d.folder.Close()
	next := d.measure(gold)
	d.open(time.Now().Add(-time.Hour), start.Fingerprint()).put("next.vms", d.vamas(next))
	d.takes(gold, next)
}

func TestResuming(t *testing.T) {
	d := newDesk(t)
	old, logged, missed, fresh := d.measure(gold), d.measure(gold), d.measure(gold), d.measure(gold)
	for name, file := range map[string]struct {
		spectrum instrument.Spectrum
		age      time.Duration
	}{"old.vms": {old, 2 * time.Hour}, "logged.vms": {logged, 30 * time.Minute}, "missed.vms": {missed, time.Minute}, "future.vms": {d.measure(gold), -time.Hour}} {
		d.put(name, d.vamas(file.spectrum))
		d.date(name, time.Now().Add(-file.age))
	}
	remarks := d.open(time.Now().Add(-time.Hour), logged.Fingerprint()).takes(gold, missed)
	if !strings.Contains(remarks, "old.vms is from before this session") || !strings.Contains(remarks, "future.vms is dated in the future") || strings.Contains(remarks, "repeat") {
		t.Errorf("remarks: %s", remarks)
	}
	// The experiment is saved again with one more scan, by a clock that is days behind.
	d.put("old.vms", d.vamas(old, fresh))
	d.date("old.vms", time.Now().Add(-72*time.Hour))
	d.takes(gold, fresh)
	if left, _ := os.ReadDir(d.dir); len(left) != 4 {
		t.Errorf("the folder holds %v", left)
	}
}

func TestARenamedOldFileStaysOld(t *testing.T) {
	d := newDesk(t)
	d.put("a.vms", d.vamas(d.measure(gold)))
	d.date("a.vms", time.Now().Add(-time.Hour))
	d.watch().must(os.Rename(filepath.Join(d.dir, "a.vms"), filepath.Join(d.dir, "b.vms")))
	fresh := d.measure(gold)
	d.put("c.vms", d.vamas(fresh))
	d.takes(gold, fresh)
}

// A share that drops leaves an empty mount point, and comes back with all its files.
func TestAnOldFileThatGoesAndReturnsStaysOld(t *testing.T) {
	d := newDesk(t)
	here, away := filepath.Join(d.dir, "old.vms"), filepath.Join(t.TempDir(), "old.vms")
	d.put("old.vms", d.vamas(d.measure(gold)))
	d.date("old.vms", time.Now().Add(-time.Hour))
	d.watch().must(os.Rename(here, away))
	meanwhile := d.measure(copper)
	d.put("copper.vms", d.vamas(meanwhile))
	d.takes(copper, meanwhile)

	d.must(os.Rename(away, here))
	fresh := d.measure(gold)
	d.put("gold.vms", d.vamas(fresh))
	d.takes(gold, fresh)
}

func TestAFolderThatIsBusyOrGoes(t *testing.T) {
	d := newDesk(t).watch()
	if _, err := d.dial(time.Time{}); !errors.Is(err, instrument.ErrBusy) {
		t.Errorf("a second copy: %v", err)
	}
	d.must(os.Remove(d.dir))
	if _, _, err := d.acquire(gold, ""); err == nil || !strings.Contains(err.Error(), "check the share") {
		t.Errorf("when it has gone: %v", err)
	}
	if _, err := d.dial(time.Time{}); err == nil || !strings.Contains(err.Error(), "there is no folder") {
		t.Errorf("opening it again: %v", err)
	}
}
