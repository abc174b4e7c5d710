package e2e

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strings"
	"testing"
	"time"

	"example.com/xpscal/instrument/instrumenttest"
)

const (
	wineLoader = "/usr/lib/wine/wine64"
	wineServer = "/usr/lib/wine/wineserver"
)

// windowsPC is a Wine prefix with the Windows build of xpscal.
type windowsPC struct {
	prefix, program string
}

func newWindowsPC(t *testing.T) windowsPC {
	if os.Getenv("XPSCAL_TEST_WINE") == "" || runtime.GOARCH != "amd64" {
		t.Skip("set XPSCAL_TEST_WINE=1 on amd64 to run the Windows build under Wine")
	}
	l := newLab(t)
	pc := windowsPC{prefix: filepath.Join(l.dir, "prefix"), program: filepath.Join(l.dir, "xpscal.exe")}
	buildForWindows(t, instrumenttest.Root(t), pc.program, ".")
	if err := os.Mkdir(pc.prefix, 0o700); err != nil {
		t.Fatal(err)
	}
	// A server that stays keeps one program from starting while Wine shuts down after another.
	pc.tool(l, wineServer, "--persistent")
	t.Cleanup(func() {
		pc.tool(l, wineServer, "--kill")
		pc.tool(l, wineServer, "--wait")
	})
	pc.tool(l, wineLoader, "wineboot", "--init")

	// Wine 8 lacks the one function of this library that Go's runtime needs.
	library := filepath.Join(pc.prefix, "drive_c", "windows", "system32", "bcryptprimitives.dll")
	if _, err := os.Stat(library); err != nil {
		l.write("forward.def", "LIBRARY bcryptprimitives\nEXPORTS\nProcessPrng = advapi32.SystemFunction036\n")
		pc.tool(l, "x86_64-w64-mingw32-as", "-o", "empty.o", l.write("empty.s", ""))
		pc.tool(l, "x86_64-w64-mingw32-ld", "--shared", "-e", "0", "-o", library, "empty.o", "forward.def")
	}
	return pc
}

func buildForWindows(t *testing.T, dir, program, source string) {
	build := exec.Command("go", "build", "-o", program, source)
	build.Dir = dir
	build.Env = append(os.Environ(), "GOOS=windows", "GOARCH=amd64", "CGO_ENABLED=0")
	if output, err := build.CombinedOutput(); err != nil {
		t.Fatalf("go build: %v\n%s", err, output)
	}
}

func (pc windowsPC) command(l *lab, name string, args ...string) *exec.Cmd {
	cmd := exec.Command(name, args...)
	cmd.Dir = l.dir
	cmd.Env = l.command().Env
	cmd.Env = append(cmd.Env, "XPSCAL_DATA=Z:"+strings.ReplaceAll(l.data, "/", `\`),
		"WINEPREFIX="+pc.prefix, "WINEDEBUG=-all", "WINEDLLOVERRIDES=mscoree,mshtml=")
	return cmd
}

// windowsProcess writes to files, since Wine's own processes would keep a pipe open.
type windowsProcess struct {
	*background
	lab            *lab
	stdout, stderr string
}

func (pc windowsPC) launch(l *lab, name string, args ...string) windowsProcess {
	l.tb.Helper()
	create := func() *os.File {
		file, err := os.CreateTemp(l.dir, "output")
		if err != nil {
			l.tb.Fatal(err)
		}
		l.tb.Cleanup(func() { file.Close() })
		return file
	}
	stdout, stderr := create(), create()
	cmd := pc.command(l, name, args...)
	cmd.Stdout, cmd.Stderr = stdout, stderr
	return windowsProcess{background: startBackground(l.tb, cmd), lab: l, stdout: stdout.Name(), stderr: stderr.Name()}
}

func (pc windowsPC) tool(l *lab, name string, args ...string) { pc.launch(l, name, args...).ends(0) }

func (pc windowsPC) start(l *lab, args ...string) windowsProcess {
	return pc.launch(l, wineLoader, append([]string{pc.program}, args...)...)
}

func (pc windowsPC) run(l *lab, wantStatus int, args ...string) outcome {
	l.tb.Helper()
	return pc.start(l, args...).ends(wantStatus)
}

func (p windowsProcess) awaits(phrase string) {
	p.tb.Helper()
	deadline := time.Now().Add(patience)
	for !strings.Contains(p.lab.textOf(p.stderr), phrase) {
		if time.Now().After(deadline) {
			p.tb.Fatalf("%q was not said:\n%s", phrase, p.lab.textOf(p.stderr))
		}
		time.Sleep(5 * time.Millisecond)
	}
}

func (p windowsProcess) ends(wantStatus int) outcome {
	p.tb.Helper()
	// Making a prefix on a busy machine is slow.
	defer time.AfterFunc(5*patience, func() { _ = p.cmd.Process.Kill() }).Stop()
	err := p.cmd.Wait()
	result := outcome{p.tb, p.lab.textOf(p.stdout), p.lab.textOf(p.stderr)}
	if p.cmd.ProcessState.ExitCode() != wantStatus {
		p.tb.Fatalf("%q: %v, want exit status %d\n%s%s", p.cmd.Args, err, wantStatus, result.stdout, result.stderr)
	}
	return result
}

func TestTheWindowsBuildUnderWine(t *testing.T) {
	pc := newWindowsPC(t)
	t.Run("a calibration, its report and verify", pc.calibrates)
	t.Run("Prodigy, the lock, a kill and resuming", pc.resumesOnProdigy)
	t.Run("a watched folder", pc.watchesAFolder)
	t.Run("wildcards", pc.expandsWildcards)
	t.Run("a double click", pc.opensOnADoubleClick)
}

func (pc windowsPC) calibrates(t *testing.T) {
	l := newLab(t)
	pc.run(l, 0, calibration("lab", "sim:"+offsetAt(0), "--yes", "--correct", "post")...)
	// The Linux build reads and verifies what the Windows build wrote.
	state := l.wholeCalibration()
	pc.run(l, 0, "verify").says("1 log whole")
	pc.run(l, 0, "status", "--setup", "lab").says("In calibration")
	pc.run(l, 0, "report", "--out", "record.pdf")
	if text := l.debianTool("pdftotext", "record.pdf", "-"); !holds(text, state.Hash[:16]) {
		t.Errorf("the report lacks the log's hash:\n%s", text)
	}
	path := l.logOf("simulated", "lab", 1)
	l.replaceLog(path, strings.Replace(l.textOf(path), "mono-al", "mono-Al", 1))
	pc.run(l, 1, "verify").says("does not match its hash")
}

func (pc windowsPC) resumesOnProdigy(t *testing.T) {
	l := newLab(t)
	server := &prodigy{lab: l, port: freePort(t)}
	// At this speed the run outlasts the test, so that the kill always finds it under way.
	server.plug(0.01)
	args := calibration("lab", server.spec, "--yes", "--correct", "post")
	first := pc.start(l, args...)
	server.says("scanning", 1)
	pc.run(l, 2, args...).says("another xpscal is working on this setup")
	_ = first.cmd.Process.Kill()
	first.ends(-1)
	server.says("safe state", 1)
	server.unplug()
	server.plug(0)
	pc.run(l, 0, args...).says("resuming session 1 at")
	l.wholeCalibration()
}

func (pc windowsPC) watchesAFolder(t *testing.T) {
	v := &vendor{lab: newLab(t)}
	v.write("share/old.csv", "left alone")
	args := []string{
		"check", "--setup", "lab", "--source", "mono-al", "--delta", "2", "--sigma-r", "0.01", "--epsilon", "0",
		"--simulated", "--yes", "--json", "--instrument", `folder:.\share,settle=0.05`,
	}
	first := pc.start(v.lab, args...)
	first.awaits("old.csv is from before this session")
	v.export("au", "--survey")
	first.awaits("waiting for the export of: Au 4f7/2")
	v.export("au4f7")
	first.awaits("waiting for the export of: survey of copper")
	v.export("cu", "--survey")
	first.awaits("waiting for the export of: Cu 2p3/2")
	_ = first.cmd.Process.Kill()
	first.ends(-1)

	v.export("cu2p3")
	result := decode[calibrated](pc.run(v.lab, 0, args...).says("resuming session 1 at Cu 2p3/2"))
	near(t, "the offset of gold", result.Offsets["au4f7"], 0.4, 0.03)
	near(t, "the offset of copper", result.Offsets["cu2p3"], 0.4, 0.03)
}

func (pc windowsPC) expandsWildcards(t *testing.T) {
	l := newLab(t)
	for i, line := range []string{"au4f7", "cu2p3"} {
		l.run(0, "acquire", "--source", "mono-al", "--line", line, "--instrument", "sim:"+offsetAt(0),
			"--out", fmt.Sprintf("scan%d.vms", i+9))
	}
	peaks := decode[struct{ Peaks []struct{ Line string } }](pc.run(l, 0, "peak", "*.VMS", "--source", "mono-al", "--json")).Peaks
	if got := fmt.Sprint(peaks); got != "[{au4f7} {cu2p3}]" {
		t.Errorf("located %s", got)
	}
}

// A double click is a start without arguments by a parent that is named explorer.exe.
const explorerSource = `package main

import (
	"os"
	"os/exec"
)

func main() {
	cmd := exec.Command(os.Args[1])
	cmd.Stdin, cmd.Stdout, cmd.Stderr = os.Stdin, os.Stdout, os.Stderr
	cmd.Run()
	os.Exit(cmd.ProcessState.ExitCode())
}
`

func (pc windowsPC) opensOnADoubleClick(t *testing.T) {
	l := newLab(t)
	explorer := filepath.Join(l.dir, "explorer.exe")
	buildForWindows(t, l.dir, explorer, l.write("explorer.go", explorerSource))
	click := []string{explorer, "Z:" + pc.program}

	// Only a program that knows of the click says this, so the stand-in is seen to work.
	pc.launch(l, wineLoader, click...).ends(2).says("press Enter to close this window")

	screen := openTerminal(t, pc.command(l, wineLoader, click...), 80, 24)
	// Wine's console breaks lines inside escape codes, so its frames cannot be followed, only its text.
	const home = "Calibrate a new setup"
	screen.until(func(string) bool { return strings.Contains(screen.written(), home) }, home)
	screen.press("q").exits(0)
}
