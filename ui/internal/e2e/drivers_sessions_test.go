//go:build unix

package e2e

import (
	"bufio"
	"fmt"
	"io"
	"net"
	"slices"
	"strings"
	"testing"
	"time"
)

func liveCheck(spec string, more ...string) []string {
	return append([]string{
		"check", "--setup", "lab", "--source", "mono-al", "--delta", "0.2", "--sigma-r", "0.02", "--epsilon", "0.01",
		"--instrument", spec, "--yes",
	}, more...)
}

// neverSafe stands before a Prodigy, and refuses SetSafeState in its name.
func neverSafe(t *testing.T, spec string) string {
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { listener.Close() })
	relay := func(client net.Conn) {
		defer client.Close()
		server, err := net.Dial("tcp", strings.TrimPrefix(spec, "prodigy:"))
		if err != nil {
			return
		}
		defer server.Close()
		go func() { _, _ = io.Copy(client, server) }()
		for requests := bufio.NewScanner(client); requests.Scan(); {
			if id, ok := strings.CutSuffix(requests.Text()[1:], " SetSafeState"); ok {
				fmt.Fprintf(client, "!%s Error: 215 Safe state not reached\n", id)
			} else {
				fmt.Fprintln(server, requests.Text())
			}
		}
	}
	go func() {
		for client, err := listener.Accept(); err == nil; client, err = listener.Accept() {
			go relay(client)
		}
	}()
	return "prodigy:" + listener.Addr().String()
}

func TestASafeStateThatIsNotConfirmedIsTold(t *testing.T) {
	t.Parallel()
	const warning = "the safe state was not confirmed"
	l := newLab(t)
	spec := neverSafe(t, l.serve("prodigy", "--port", "0", "--sim", "speed=0,offset=0").spec)
	l.run(2, liveCheck(spec)...).says("In calibration", warning, "error 215")
	l.run(0, "log", "--setup", "lab", "1").says(warning)
	l.run(2, liveCheck(spec)...).says("In calibration")
	l.run(0, "verify")
	l.run(0, "status", "--setup", "lab")

	l = newLab(t)
	screen := l.open(calibration("lab", spec)...)
	screen.walk("Survey of copper")
	screen.press(ctrlC).exits(2)
	// The last words may still be in the terminal's queue when the program has ended.
	for began := time.Now(); !strings.Contains(screen.written(), warning) && time.Since(began) < patience; {
		time.Sleep(10 * time.Millisecond)
	}
	if notes := l.onlyLog().Notes; !strings.Contains(screen.written(), warning) || !strings.Contains(strings.Join(notes, " "), warning) {
		t.Errorf("the log notes %q after:\n%s", notes, screen.screen())
	}

	screen = l.open().sees("resume").press(enter).sees("Who is at the instrument?").press(enter).sees("Survey of copper").press(enter)
	screen.walk("Survey of silver")
	screen.press("q").sees("Calibrate a new setup", "safe state was not confirmed").press("q").exits(2)
}

func TestCorrectNoticesAFileOnAnotherScale(t *testing.T) {
	t.Parallel()
	l := newLab(t)
	spec := l.serve("peak", "--port", "0", "--sim", offsetAt(0)).spec
	l.run(1, liveCheck(spec, "--correct", "post")...)
	time.Sleep(time.Second) // a file's date has whole seconds, and must be after the correction
	correct := func(status int, name, from string) outcome {
		l.run(0, acquireGold(from, "--out", name+".vms")...)
		return l.run(status, "correct", "--setup", "lab", name+".vms", "--out", name+"-corrected.vms")
	}
	if same := correct(0, "same", spec); holds(same.stdout, "may be out by") {
		t.Error(same.stdout)
	}
	correct(0, "near", spec+",hv=1486.7").says("may be out by 0.01 eV")
	correct(1, "photon", spec+",hv=1486.61").says("photon energy is 1486.61 eV", "measured with 1486.69 eV")
	correct(1, "work", strings.Replace(spec, "=4.5", "=4.3", 1)).says("work function is 4.3 eV", "out by 0.20 eV")
}

func TestTheFirstUseTestStoresWhatItLearntWithASetup(t *testing.T) {
	t.Parallel()
	l := newLab(t)
	spec := l.serve("prodigy", "--port", "0", "--sim", "speed=0,offset=0", "--rates").spec
	l.run(2, "first-use", "--setup", "lab").says("give --source")
	l.run(0, liveCheck(spec)...)
	l.run(1, "first-use", "--setup", "lab").says("signal=rate", "keeps that connection")
	l.run(0, "first-use", "--setup", "lab").says("signal=rate")
	l.run(0, "log", "--setup", "lab", "2").says("The connection was changed", "signal=rate")
	l.run(0, "status", "--setup", "lab")
	l.run(0, "verify")
}

func TestAChangeOfWorkFunctionIsMadeInPeaksConnectionToo(t *testing.T) {
	t.Parallel()
	l := newLab(t)
	spec := l.serve("peak", "--port", "0", "--sim", offsetAt(0)).spec
	args := liveCheck(spec, "--correct", "work-function")
	screen := l.open(slices.DeleteFunc(args, func(arg string) bool { return arg == "--yes" })...)
	screen.walk("Choose how to correct")
	screen.press("1").sees("Change the work function", "press c")
	screen.press("c").sees("Where do the spectra come from?").press(enter).sees("Work function, eV")
	screen.press("\t", "4.9", enter).sees("Connected to").press(enter).sees("Change the work function", "● connected")
	screen.press(enter).walk("The correction is confirmed")
}
