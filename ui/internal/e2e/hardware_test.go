//go:build unix

package e2e

import (
	"bufio"
	"bytes"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"sync"
	"syscall"
	"testing"
	"time"
)

// background is xpscal running in the background, with its messages kept.
type background struct {
	tb  testing.TB
	cmd *exec.Cmd
	// spec is set for a server.
	spec string

	mu     sync.Mutex
	stderr bytes.Buffer
}

func (p *background) Write(data []byte) (int, error) {
	p.mu.Lock()
	defer p.mu.Unlock()
	return p.stderr.Write(data)
}

func (p *background) said() string {
	p.mu.Lock()
	defer p.mu.Unlock()
	return p.stderr.String()
}

// says waits until a phrase has been said so many times.
func (p *background) says(phrase string, times int) {
	p.tb.Helper()
	for deadline := time.Now().Add(patience); strings.Count(p.said(), phrase) < times; time.Sleep(3 * time.Millisecond) {
		if time.Now().After(deadline) {
			p.tb.Fatalf("%q was not said %d times:\n%s", phrase, times, p.said())
		}
	}
}

func startBackground(tb testing.TB, cmd *exec.Cmd) *background {
	tb.Helper()
	p := &background{tb: tb, cmd: cmd}
	if cmd.Stderr == nil {
		cmd.Stderr = p
	}
	if err := cmd.Start(); err != nil {
		tb.Fatal(err)
	}
	tb.Cleanup(func() {
		_ = cmd.Process.Kill()
		_ = cmd.Wait()
	})
	return p
}

// exits waits for the process to end with a status.
func (p *background) exits(want int) {
	p.tb.Helper()
	defer time.AfterFunc(patience, func() { _ = p.cmd.Process.Kill() }).Stop()
	if err := p.cmd.Wait(); p.cmd.ProcessState.ExitCode() != want {
		p.tb.Fatalf("%v, want exit status %d:\n%s", err, want, p.said())
	}
}

func (l *lab) serve(args ...string) *background {
	l.tb.Helper()
	cmd := l.command(append([]string{"serve"}, args...)...)
	stdout, err := cmd.StdoutPipe()
	if err != nil {
		l.tb.Fatal(err)
	}
	server := startBackground(l.tb, cmd)
	if server.spec, err = bufio.NewReader(stdout).ReadString('\n'); err != nil {
		l.tb.Fatalf("no spec: %v\n%s", err, server.said())
	}
	server.spec = strings.TrimSpace(server.spec)
	return server
}

// servers holds each server's arguments, and what it says when its voltages
// go up and down.
var servers = map[string]struct {
	args       []string
	live, safe string
}{
	"prodigy":  {[]string{"prodigy", "--port", "0"}, "scanning", "safe state"},
	"peak":     {[]string{"peak", "--port", "0"}, "scanning", "measurement finished"},
	"keithley": {[]string{"rig", "keithley2400-sr400"}, "output on", "output off"},
	"fug":      {[]string{"rig", "fug-53220a"}, "output on", "output off"},
}

func acquireGold(spec string, more ...string) []string {
	return append([]string{"acquire", "--instrument", spec, "--source", "mono-al", "--line", "au4f7"}, more...)
}

// endlessScan is a scan that outlasts any test.
func endlessScan(spec string) []string {
	return acquireGold(spec, "--from", "80", "--to", "90", "--dwell", "600", "--out", "never.vms")
}

type acquired struct {
	BE        *float64
	MaxCounts float64 `json:"max_counts"`
	Points    int
	Simulated bool
}

func TestAcquireThroughEachServer(t *testing.T) {
	t.Parallel()
	for name, kind := range servers {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			l := newLab(t)
			server := l.serve(append(kind.args, "--sim", "speed=0,offset=0.4,scale=0,jitter=0")...)
			scan := decode[acquired](l.run(0, acquireGold(server.spec, "--json", "--out", "au.vms")...))
			near(t, "Au 4f7/2", *scan.BE, 83.96+0.4, 0.015)
			if scan.MaxCounts <= 40000 || !scan.Simulated {
				t.Errorf("%+v", scan)
			}
			l.run(0, "inspect", "au.vms").says("Au 4f7/2")
			server.says(kind.safe, 1)
			_ = server.cmd.Process.Signal(syscall.SIGINT)
			server.exits(0)
		})
	}
}

func TestAcquireWindowsSurveysAndRefusals(t *testing.T) {
	t.Parallel()
	l := newLab(t)
	const simulator = "sim:speed=0"
	l.run(0, acquireGold(simulator, "--out", "au.csv")...).says("SIMULATED", "Position", "binding energy", "Saved in au.csv")
	l.run(2, acquireGold(simulator, "--out", "au.csv")...).says("au.csv")
	if scan := decode[acquired](l.run(0, acquireGold(simulator, "--survey", "--json")...)); scan.BE != nil || scan.Points < 2000 {
		t.Errorf("survey: %+v", scan)
	}
	if scan := decode[acquired](l.run(0, acquireGold(simulator, "--from", "290", "--to", "280", "--step", "0.5", "--dwell", "1", "--json")...)); scan.BE != nil || scan.Points != 21 {
		t.Errorf("C 1s: %+v", scan)
	}
	l.run(2, acquireGold(simulator, "--from", "80", "--to", "83.8", "--dwell", "1", "--out", "edge.vms")...).says("saved in edge.vms")
	l.run(2, acquireGold(simulator, "--dwell", "0")...).says("--dwell must be a number above zero")
	l.run(2, acquireGold(simulator+",x-rays=off")...).says("X-rays")
	l.run(2, acquireGold("manual")...).says("nothing to connect to")
}

// stalledPipe is a standard error that is full and never read.
func stalledPipe(tb testing.TB) (reader, writer *os.File) {
	reader, writer, err := os.Pipe()
	if err != nil {
		tb.Fatal(err)
	}
	tb.Cleanup(func() { reader.Close(); writer.Close() })
	for _, size := range []int{1 << 20, 1} {
		for err = writer.SetWriteDeadline(time.Now().Add(50 * time.Millisecond)); err == nil; {
			_, err = writer.Write(make([]byte, size))
		}
	}
	return reader, writer
}

func TestASignalLeavesTheInstrumentSafeThoughNobodyReads(t *testing.T) {
	t.Parallel()
	for name, kind := range servers {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			l := newLab(t)
			server := l.serve(append(kind.args, "--sim", "speed=1", "--trace")...)
			for i, signal := range []syscall.Signal{syscall.SIGINT, syscall.SIGTERM, syscall.SIGHUP} {
				cmd := l.command(endlessScan(server.spec)...)
				reader, writer := stalledPipe(t)
				if cmd.Stderr = writer; signal == syscall.SIGHUP {
					reader.Close() // as when the far end of an SSH link has gone
				}
				client := startBackground(t, cmd)
				server.says(kind.live, i+1)
				_ = cmd.Process.Signal(signal)
				began := time.Now()
				server.says(kind.safe, i+1)
				t.Logf("safe %v after %v", time.Since(began), signal)
				if name == "prodigy" {
					server.says("SetSafeState", i+1)
				}
				if signal == syscall.SIGHUP {
					_ = cmd.Wait() // its last message may meet the closed pipe
				} else {
					client.exits(2)
				}
			}
			if _, err := os.Stat(filepath.Join(l.dir, "never.vms")); err == nil {
				t.Error("part of a scan was saved")
			}
		})
	}
}

func TestTwoCopiesCannotDriveOneInstrument(t *testing.T) {
	t.Parallel()
	for _, name := range []string{"prodigy", "peak", "keithley"} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			l, elsewhere, kind := newLab(t), newLab(t), servers[name]
			elsewhere.env = []string{"TMPDIR=" + elsewhere.dir}
			server := l.serve(kind.args...)
			first := startBackground(t, l.command(endlessScan(server.spec)...))
			server.says(kind.live, 1)
			elsewhere.run(2, acquireGold(strings.Replace(server.spec, "127.0.0.1", "localhost", 1))...).says("another copy of xpscal")
			if strings.Contains(server.said(), kind.safe) {
				t.Errorf("the second copy disturbed the first:\n%s", server.said())
			}
			_ = first.cmd.Process.Kill()
			first.exits(-1)
			if name == "peak" { // which goes on measuring for a client that is gone
				elsewhere.run(2, acquireGold(server.spec)...).says("stop it in PEAK")
				return
			}
			elsewhere.run(0, acquireGold(server.spec, "--from", "83", "--to", "85", "--dwell", "0.1")...)
		})
	}
}

func TestGaugeCommand(t *testing.T) {
	t.Parallel()
	l := newLab(t)
	type reading struct {
		Pressure *float64 `json:"pressure_pa"`
		Status   string
	}
	on := l.serve("gauge", "--mbar", "3e-10").spec
	near(t, "pressure", *decode[reading](l.run(0, "gauge", on, "--json")).Pressure, 3e-8, 1e-15)
	l.run(0, "gauge", on).says("3.0e-10 mbar (3.00e-08 Pa)")
	if off := decode[reading](l.run(0, "gauge", l.serve("gauge", "gp307", "--mbar", "0").spec, "--json")); off != (reading{nil, "off"}) {
		t.Errorf("%+v", off)
	}
	l.run(2, "gauge", "tpg:no-such-port").says("there is no serial port no-such-port")
	l.run(2, "gauge", "tpg:"+l.write("plain", "")).says("is not a serial port")
}

func TestProfilesCommand(t *testing.T) {
	t.Parallel()
	l := newLab(t)
	for name := range strings.FieldsSeq(l.run(0, "profiles").says("fug-53220a", "keithley2400-sr400").stdout) {
		text := l.run(0, "profiles", name).stdout
		l.run(0, "profiles", "--check", l.write("mine.toml", text)).says("No mistakes", "no address yet")
		l.write("mine.toml", strings.Replace(text, "baud", "speed", 1))
		l.run(2, acquireGold("rig:mine.toml")...).says("mine.toml:11: a profile has no key speed")
	}
	l.run(2, "profiles", "nothing").says("there are fug-53220a and")
}
