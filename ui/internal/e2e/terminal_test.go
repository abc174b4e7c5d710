//go:build unix

package e2e

import (
	"bytes"
	"errors"
	"io"
	"os"
	"os/exec"
	"slices"
	"sync"
	"syscall"
	"testing"
	"time"

	"github.com/charmbracelet/x/vt"
	"github.com/creack/pty"
	"golang.org/x/sys/unix"
)

// patience bounds every wait. It is no measure of speed.
const patience = 90 * time.Second

const (
	enter = "\r"
	esc   = "\x1b"
	tab   = "\t"
	up    = "\x1b[A"
	down  = "\x1b[B"
	right = "\x1b[C"
	left  = "\x1b[D"
	ctrlC = "\x03"
)

// terminal is a program in a pseudo-terminal that answers no query.
type terminal struct {
	tb     testing.TB
	cmd    *exec.Cmd
	master *os.File
	slave  *os.File
	exited chan struct{}
	// stalled, while held, stops the terminal from reading, like a dead link.
	stalled sync.Mutex
	// stale is the screen that keys were pressed on, until their effect is awaited.
	stale string

	mu       sync.Mutex
	emulator *vt.Emulator
	frames   frameGate
	raw      bytes.Buffer
	// latest is when the last bytes came.
	latest time.Time
}

// open starts xpscal at 80×24.
func (l *lab) open(args ...string) *terminal { return openTerminal(l.tb, l.command(args...), 80, 24) }

func openTerminal(tb testing.TB, cmd *exec.Cmd, columns, rows int) *terminal {
	tb.Helper()
	master, slave, err := pty.Open()
	if err != nil {
		tb.Fatal(err)
	}
	cmd.Stdin, cmd.Stdout, cmd.Stderr, cmd.SysProcAttr = slave, slave, slave, &syscall.SysProcAttr{Setsid: true, Setctty: true}
	if err := errors.Join(pty.Setsize(master, &pty.Winsize{Cols: uint16(columns), Rows: uint16(rows)}), cmd.Start()); err != nil {
		tb.Fatal(err)
	}
	t := &terminal{tb: tb, cmd: cmd, master: master, slave: slave, exited: make(chan struct{}), emulator: vt.NewEmulator(columns, rows)}
	// The emulator blocks until its replies are read.
	go func() { _, _ = io.Copy(io.Discard, t.emulator) }()
	go func() { _, _ = io.Copy(t, master) }()
	go func() {
		_ = cmd.Wait()
		close(t.exited)
	}()
	tb.Cleanup(func() {
		t.kill()
		master.Close()
		slave.Close()
	})
	return t
}

func (t *terminal) Write(p []byte) (int, error) {
	t.stalled.Lock()
	defer t.stalled.Unlock()
	t.mu.Lock()
	defer t.mu.Unlock()
	t.raw.Write(p)
	t.latest = time.Now()
	_, err := t.emulator.Write(t.frames.pass(p))
	return len(p), err
}

// screen is the last whole frame.
func (t *terminal) screen() string {
	t.mu.Lock()
	defer t.mu.Unlock()
	return t.emulator.String()
}

// stall stops reading and fills the terminal's buffer, as a dead link does, until resume is called.
func (t *terminal) stall() (resume func()) {
	t.stalled.Lock()
	go func() {
		for chunk := make([]byte, 4096); ; {
			if _, err := t.slave.Write(chunk); err != nil {
				return
			}
		}
	}()
	time.Sleep(100 * time.Millisecond)
	return t.stalled.Unlock
}

// written is every byte that the program has sent.
func (t *terminal) written() string {
	t.mu.Lock()
	defer t.mu.Unlock()
	return t.raw.String()
}

// press sends keys, or text to type.
func (t *terminal) press(keys ...string) *terminal {
	t.tb.Helper()
	for _, key := range keys {
		before := t.screen()
		if _, err := t.master.WriteString(key); err != nil {
			t.tb.Fatal(err)
		}
		if key == esc {
			// Read together with the next key, it would mean Alt.
			t.until(func(string) bool { return t.keysRead() }, "Esc to be read")
		}
		t.stale = before
	}
	return t
}

// keysRead reports whether the program has taken every key from the terminal, or has ended.
func (t *terminal) keysRead() bool {
	select {
	case <-t.exited:
		return true
	default:
	}
	waiting, err := unix.Poll([]unix.PollFd{{Fd: int32(t.slave.Fd()), Events: unix.POLLIN}}, 0)
	return err == nil && waiting == 0
}

// sees waits until the screen shows all the phrases at once.
func (t *terminal) sees(phrases ...string) *terminal {
	t.tb.Helper()
	t.until(func(screen string) bool {
		return !slices.ContainsFunc(phrases, func(phrase string) bool { return !holds(screen, phrase) })
	}, phrases...)
	return t
}

// until waits for a screen that passes the test, and returns it.
func (t *terminal) until(test func(screen string) bool, awaited ...string) string {
	t.tb.Helper()
	for deadline := time.Now().Add(patience); ; time.Sleep(3 * time.Millisecond) {
		screen := t.screen()
		if test(screen) {
			t.stale = ""
			return screen
		}
		if time.Now().After(deadline) {
			t.tb.Fatalf("never saw %q on the screen:\n%s", awaited, screen)
		}
	}
}

// exits waits for the program to end with a status.
func (t *terminal) exits(wantStatus int) {
	t.tb.Helper()
	select {
	case <-t.exited:
	case <-time.After(patience):
		t.tb.Fatalf("still running:\n%s", t.screen())
	}
	if status := t.cmd.ProcessState.ExitCode(); status != wantStatus {
		t.tb.Fatalf("exit status %d, want %d:\n%s", status, wantStatus, t.screen())
	}
}

// kill is kill -9.
func (t *terminal) kill() {
	_ = t.cmd.Process.Kill()
	<-t.exited
}
