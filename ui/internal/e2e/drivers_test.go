//go:build unix

package e2e

import (
	"fmt"
	"net"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"syscall"
	"testing"

	"example.com/xpscal/sessions"
)

// offsetAt gives the keys of a simulator that reads 0.4 eV high.
func offsetAt(speed float64) string { return fmt.Sprintf("speed=%g,offset=0.4,scale=0,bow=0", speed) }

// wholeCalibration demands a log of seven rounds that found the simulator's offset.
func (l *lab) wholeCalibration() sessions.State {
	l.tb.Helper()
	state := l.onlyLog()
	if state.Outcome != sessions.Complete || !state.Rounds.Passed() || len(state.Deviations) > 0 {
		l.tb.Fatalf("%s with %+v and %+v", state.Outcome, state.Rounds, state.Deviations)
	}
	for _, energy := range []float64{0, 1040} {
		near(l.tb, "correction", state.LastCorrection().At(energy), -0.4, 0.025)
	}
	l.run(0, "verify")
	return state
}

func TestAWholeCalibrationThroughEachServer(t *testing.T) {
	t.Parallel()
	for name, kind := range servers {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			l := newLab(t)
			server, gauge := l.serve(append(kind.args, "--sim", offsetAt(0))...), l.serve("gauge", "--mbar", "3e-10")
			screen := l.open(calibration("lab", server.spec, "--gauge", gauge.spec, "--correct", "post")...)
			screen.sees("SIMULATED", "● connected", "3.0e-10 mbar").walk("Finished, and saved")
			screen.press(enter).exits(0)
			for _, scan := range l.wholeCalibration().Scans {
				// The Keithley's 0.1 eV steps are too coarse for a monochromator's peaks.
				coarse := name == "keithley" && scan.Position != nil
				if near(t, "pressure", *scan.Pressure.Pascal, 3e-8, 1e-15); len(scan.Deviations()) > 0 != coarse {
					t.Errorf("%s: %+v", scan.Label(), scan.Deviations())
				}
			}
		})
	}
}

// vendor exports scans into a watched folder, as other software would.
type vendor struct {
	*lab
	exports int
}

func (v *vendor) export(line string, more ...string) string {
	v.exports++
	name := filepath.Join("share", strconv.Itoa(v.exports)+[]string{".vms", ".csv"}[v.exports%2])
	v.run(0, append([]string{"acquire", "--source", "mono-al", "--line", line, "--out", name, "--instrument", fmt.Sprintf("sim:%s,seed=%d", offsetAt(0), v.exports)}, more...)...)
	return name
}

func TestAWholeCalibrationThroughAFolder(t *testing.T) {
	t.Parallel()
	v := &vendor{lab: newLab(t)}
	v.write("share/old.csv", "left alone")
	screen := v.open(calibration("lab", "folder:share,settle=0.05", "--correct", "post")...)
	screen.walk("Clean the foils")
	screen.press(enter)
	feed := func(asked, line string, more ...string) string {
		screen.sees(asked, "export the scan. Waiting")
		return v.export(line, more...)
	}
	feed("Survey of gold", "au", "--survey")
	feed("Survey of copper", "cu", "--survey")
	feed("Survey of silver", "ag", "--survey")
	screen.walk("First time for these settings")
	screen.press(enter).sees("Scan 82.50 to 85.50 eV, step 0.05 eV")
	for round := 1; round <= 7; round++ {
		gold := feed(fmt.Sprintf("Round %d of 7 · Au", round), "au4f7")
		if screen.sees("Saved Au 4f7/2, round " + strconv.Itoa(round)); round == 2 {
			v.write("share/twice"+filepath.Ext(gold), v.textOf(filepath.Join(v.dir, gold)))
			screen.sees("twice.")
			feed("Round 2 of 7 · Cu", "ag3d5")
			screen.sees("Round 2 of 7 · Cu", "is Ag 3d5/2")
			feed("Round 2 of 7 · Cu", "cu2p3")
			continue
		}
		feed(fmt.Sprintf("Round %d of 7 · Cu", round), "cu2p3")
		feed(fmt.Sprintf("Round %d of 7 · Ag", round), "ag3d5")
	}
	feed("Last survey of silver", "ag", "--survey")
	screen.walk("Find the scale's offset")
	screen.press(enter)
	feed("1 of 1 · Au", "au4f7")
	feed("Last survey of gold", "au", "--survey")
	feed("1 of 1 · Cu", "cu2p3")
	feed("Last survey of copper", "cu", "--survey")
	screen.walk("Choose how to correct")
	screen.press(enter)
	feed("Confirming, 1 of 1 · Au", "au4f7")
	feed("Confirming, 1 of 1 · Cu", "cu2p3")
	screen.walk("Finished, and saved")
	// The exports are a simulator's, so the session has become a rehearsal.
	screen.sees("SIMULATED")
	if scans := v.wholeCalibration().Scans; len(scans) != v.exports {
		t.Errorf("%d scans from %d exports", len(scans), v.exports)
	}
}

func freePort(tb testing.TB) string {
	tb.Helper()
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		tb.Fatal(err)
	}
	defer listener.Close()
	return strconv.Itoa(listener.Addr().(*net.TCPAddr).Port)
}

// prodigy is a server that can go away, and come back on its port at another speed.
type prodigy struct {
	*background
	lab  *lab
	port string
}

func newProdigy(l *lab) *prodigy {
	server := &prodigy{lab: l, port: freePort(l.tb)}
	server.plug(0)
	return server
}

func (p *prodigy) plug(speed float64) {
	p.background = p.lab.serve("prodigy", "--port", p.port, "--sim", offsetAt(speed))
}

func (p *prodigy) unplug() {
	_ = p.cmd.Process.Kill()
	p.exits(-1)
}

func TestAPulledCableCostsOnlyTheScanUnderWay(t *testing.T) {
	t.Parallel()
	l := newLab(t)
	server := newProdigy(l)
	screen := l.open(calibration("lab", server.spec, "--correct", "post")...)
	screen.walk("Round 2 of 7 · Cu")
	fault := []string{"✗ Cu 2p3/2, round 2", "○ not connected", "enter reconnect and repeat"}
	server.unplug()
	screen.press(enter).sees(fault...)
	server.plug(0.2)
	screen.press(enter).sees("● connected", "scanning █")
	server.unplug()
	screen.sees(fault...)
	server.plug(0)
	screen.press(enter)
	screen.sees("Saved Cu 2p3/2, round 2").walk("Finished, and saved")
	if notes := l.wholeCalibration().Notes; len(notes) != 2 {
		t.Errorf("the log notes %q", notes)
	}
}

func TestTheScreensLeaveTheInstrumentSafeThoughTheTerminalHasStalled(t *testing.T) {
	t.Parallel()
	for _, name := range []string{"prodigy", "peak", "keithley"} {
		for how, stop := range map[string]func(*terminal){
			"Ctrl-C":  func(screen *terminal) { screen.press(ctrlC) },
			"SIGTERM": func(screen *terminal) { _ = screen.cmd.Process.Signal(syscall.SIGTERM) },
			"SIGHUP":  func(screen *terminal) { _ = screen.cmd.Process.Signal(syscall.SIGHUP) },
		} {
			t.Run(name+" "+how, func(t *testing.T) {
				t.Parallel()
				l, kind := newLab(t), servers[name]
				server := l.serve(append(kind.args, "--sim", "speed=0.02")...)
				screen := l.open(calibration("lab", server.spec)...)
				screen.walk("Survey of gold")
				screen.press(enter).sees("finding the peak")
				server.says(kind.live, 1)
				safe := strings.Count(server.said(), kind.safe)
				defer screen.stall()()
				stop(screen)
				server.says(kind.safe, safe+1)
				screen.exits(map[bool]int{true: 0, false: 2}[how == "Ctrl-C"])
				if scans := l.onlyLog().Scans; len(scans) > 0 {
					t.Errorf("part of a scan was kept: %+v", scans)
				}
			})
		}
	}
}

func TestAClosedTerminalLeavesTheInstrumentSafe(t *testing.T) {
	t.Parallel()
	l, kind := newLab(t), servers["keithley"]
	server := l.serve(append(kind.args, "--sim", "speed=0.02")...)
	screen := l.open(calibration("lab", server.spec)...)
	screen.walk("Survey of gold")
	screen.press(enter).sees("finding the peak")
	server.says(kind.live, 1)
	safe := strings.Count(server.said(), kind.safe)
	screen.master.Close()
	server.says(kind.safe, safe+1)
	screen.exits(2)
}

func TestAnUnattendedRunResumesAfterAKill(t *testing.T) {
	t.Parallel()
	l := newLab(t)
	args := calibration("lab", "sim:"+offsetAt(200), "--yes", "--correct", "post")
	first := startBackground(t, l.command(args...))
	first.says("round 3", 1)
	_ = first.cmd.Process.Signal(os.Kill)
	first.exits(-1)
	l.run(0, args...).says("resuming session 1 at", "not confirmed by a person")
	l.wholeCalibration()
}
