package e2e

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"example.com/xpscal/calc"
	"example.com/xpscal/sessions"
)

func milliseconds(d time.Duration) float64 { return d.Seconds() * 1000 }

// await is how long after began a phrase was written, beyond the first so many bytes.
func (t *terminal) await(phrase string, beyond int, began time.Time) time.Duration {
	for time.Since(began) < patience {
		t.mu.Lock()
		found, at := strings.Contains(string(t.raw.Bytes()[beyond:]), phrase), t.latest
		t.mu.Unlock()
		if found {
			return at.Sub(began)
		}
		time.Sleep(100 * time.Microsecond)
	}
	t.tb.Fatalf("never saw %q", phrase)
	return 0
}

func firstScreen(b *testing.B, l *lab) {
	binary(b)
	var total time.Duration
	for b.Loop() {
		began := time.Now()
		screen := l.open()
		total += screen.await("enter", 0, began)
		screen.kill()
	}
	b.ReportMetric(milliseconds(total)/float64(b.N), "ms-to-screen")
}

func BenchmarkFirstScreen(b *testing.B) { firstScreen(b, newLab(b)) }

// scanning opens a scan that takes minutes.
func scanning(b *testing.B) *terminal {
	screen := newLab(b).open(calibration("lab", "sim:speed=1,rate=30000")...)
	screen.walk("Survey of gold")
	return screen.press(enter).sees("scanning")
}

func BenchmarkKeyToFrame(b *testing.B) {
	screen := scanning(b)
	var delays []time.Duration
	for i := 0; b.Loop(); i++ {
		// An uneven pause meets every phase of the frame clock.
		time.Sleep(time.Duration(5000+i*3701%10000) * time.Microsecond)
		beyond, began := len(screen.written()), time.Now()
		delays = append(delays, screen.press("f").await([]string{"you are here", "scanning"}[i%2], beyond, began))
	}
	slices.Sort(delays)
	b.ReportMetric(milliseconds(delays[len(delays)*99/100]), "ms-p99")
}

func BenchmarkBytesToTheTerminal(b *testing.B) {
	for b.Loop() {
		screen := newLab(b).open("demo")
		screen.walk("Survey of gold")
		before := len(screen.written())
		time.Sleep(3 * time.Second)
		b.ReportMetric(float64(len(screen.written())-before), "bytes-idle")
		for _, part := range [][2]string{{"Round 1 of 7 · Au", "kB/s-surveys"}, {"Round 4 of 7 · Au", "kB/s-rounds"}} {
			before, began := len(screen.written()), time.Now()
			screen.walk(part[0])
			b.ReportMetric(float64(len(screen.written())-before)/1000/time.Since(began).Seconds(), part[1])
		}
	}
}

func BenchmarkMemoryOfACalibration(b *testing.B) {
	for b.Loop() {
		screen := newLab(b).open("demo", "--instrument", "sim:speed=100")
		screen.walk("Finished, and saved")
		screen.press("s").sees("Save a report").press(enter).sees("is saved")
		b.ReportMetric(peakMemory(b, screen.cmd.Process.Pid), "MB-peak")
	}
}

// storeChecks gives one setup a daily check for so many days. Each is made in
// an empty store and then linked to the last, which is far quicker than making them in place.
func storeChecks(b *testing.B, l *lab, count int) {
	store, now := sessions.Open(b.TempDir()), time.Now().AddDate(0, 0, -count)
	store.Now = func() time.Time { return now }
	request := sessions.Request{Kind: sessions.KindCheck, Setup: sessions.Setup{Name: "lab", Source: calc.MonoAl, Delta: 0.2}, Precision: &calc.Precision{SigmaR: 0.01}}
	link := ""
	for i := range count {
		now = now.AddDate(0, 0, 1)
		offset := 0.001 * float64(i%30)
		items := []sessions.Item{{Line: calc.Au4f7, BE: 83.96 + offset}, {Line: calc.Cu2p3, BE: 932.62 + offset}}
		session, err := store.RunItems(request, items, sessions.Choices{Correct: &calc.Choice{Strategy: calc.Post}})
		if err != nil {
			b.Fatal(err)
		}
		folder := filepath.Join(l.data, "setups", filepath.Base(filepath.Dir(session.Path())))
		log := rechained(strings.Replace(l.textOf(session.Path()), `"session":1,`, fmt.Sprintf(`"session":%d,%s`, i+1, link), 1))
		if err := errors.Join(os.MkdirAll(folder, 0o755), os.Remove(session.Path())); err != nil {
			b.Fatal(err)
		}
		l.replaceLog(filepath.Join(folder, fmt.Sprintf("%04d-check.jsonl", i+1)), log)
		hash := log[strings.LastIndex(log, ":")+1 : len(log)-len("}\n")]
		link = fmt.Sprintf(`"follows":%s,"vouches":[{"session":%d,"hash":%s,"since":%q}],`, hash, i+1, hash, now.Format(time.RFC3339))
	}
}

func BenchmarkManySessions(b *testing.B) {
	for _, count := range []int{500, 5000} {
		l := newLab(b)
		storeChecks(b, l, count)
		binary(b)
		began := time.Now()
		l.run(0, "status")
		b.Logf("%d sessions: the first status, which builds the index, took %v", count, time.Since(began))
		b.Run(fmt.Sprint("home/", count), func(b *testing.B) { firstScreen(b, &lab{tb: b, dir: l.dir, data: l.data}) })
		b.Run(fmt.Sprint("status/", count), func(b *testing.B) {
			for b.Loop() {
				(&lab{tb: b, dir: l.dir, data: l.data}).run(0, "status")
			}
		})
	}
}

// peakMemory is the most that a process has had resident, in MB.
func peakMemory(b *testing.B, pid int) float64 {
	status, err := os.ReadFile(fmt.Sprintf("/proc/%d/status", pid))
	_, after, _ := strings.Cut(string(status), "VmHWM:")
	var kibibytes float64
	if _, scanErr := fmt.Sscan(after, &kibibytes); err != nil || scanErr != nil {
		b.Fatal(err, scanErr)
	}
	return kibibytes * 1024 / 1e6
}
