//go:build unix

package e2e

import (
	"bytes"
	"encoding/json"
	"errors"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"runtime/debug"
	"slices"
	"strings"
	"sync"
	"testing"

	"example.com/xpscal/instrument/instrumenttest"
)

var built struct {
	sync.Once
	dir    string
	output []byte
	err    error
}

func TestMain(m *testing.M) {
	status := m.Run()
	os.RemoveAll(built.dir)
	os.Exit(status)
}

// binary builds xpscal once, with the race detector when the tests have it.
func binary(tb testing.TB) string {
	tb.Helper()
	root := instrumenttest.Root(tb)
	built.Do(func() {
		if built.dir, built.err = os.MkdirTemp("", "xpscal-e2e"); built.err != nil {
			return
		}
		// Reading the folders makes go test's cache notice a changed source file.
		_ = filepath.WalkDir(root, func(_ string, entry fs.DirEntry, err error) error {
			if err == nil && entry.IsDir() && entry.Name() == ".git" {
				return filepath.SkipDir
			}
			return err
		})
		args := []string{"build", "-o", filepath.Join(built.dir, "xpscal")}
		if info, ok := debug.ReadBuildInfo(); ok && slices.Contains(info.Settings, debug.BuildSetting{Key: "-race", Value: "true"}) {
			args = append(args, "-race")
		}
		build := exec.Command("go", append(args, ".")...)
		build.Dir = root
		built.output, built.err = build.CombinedOutput()
	})
	if built.err != nil {
		tb.Fatalf("go build: %v\n%s", built.err, built.output)
	}
	return filepath.Join(built.dir, "xpscal")
}

// lab is one user's computer: a working folder and an empty data folder.
type lab struct {
	tb        testing.TB
	dir, data string
	env       []string // added last, so it overrides
}

func newLab(tb testing.TB) *lab {
	dir := tb.TempDir()
	return &lab{tb: tb, dir: dir, data: filepath.Join(dir, "data")}
}

func (l *lab) command(args ...string) *exec.Cmd {
	cmd := exec.Command(binary(l.tb), args...)
	cmd.Dir = l.dir
	cmd.Env = append([]string{
		"PATH=" + os.Getenv("PATH"), "HOME=" + l.dir, "XPSCAL_DATA=" + l.data, "USER=tester", "TZ=UTC",
		"LANG=C.UTF-8", "TERM=xterm-256color", "GORACE=atexit_sleep_ms=0 halt_on_error=1",
	}, l.env...)
	return cmd
}

// write puts a file into the working folder and returns its path.
func (l *lab) write(name, content string) string {
	l.tb.Helper()
	path := filepath.Join(l.dir, name)
	if err := errors.Join(os.MkdirAll(filepath.Dir(path), 0o755), os.WriteFile(path, []byte(content), 0o644)); err != nil {
		l.tb.Fatal(err)
	}
	return path
}

type outcome struct {
	tb             testing.TB
	stdout, stderr string
}

// run runs xpscal without a terminal and demands an exit status.
func (l *lab) run(wantStatus int, args ...string) outcome {
	l.tb.Helper()
	return l.runCommand(wantStatus, l.command(args...))
}

func (l *lab) runCommand(wantStatus int, cmd *exec.Cmd) outcome {
	l.tb.Helper()
	var stdout, stderr bytes.Buffer
	cmd.Stdout, cmd.Stderr = &stdout, &stderr
	if err := cmd.Run(); cmd.ProcessState.ExitCode() != wantStatus {
		l.tb.Fatalf("xpscal %s: %v, want exit status %d\n%s%s", strings.Join(cmd.Args[1:], " "), err, wantStatus, &stdout, &stderr)
	}
	return outcome{l.tb, stdout.String(), stderr.String()}
}

// says demands each phrase on standard output or error, across line breaks.
func (o outcome) says(phrases ...string) outcome {
	o.tb.Helper()
	for _, phrase := range phrases {
		if !holds(o.stdout+"\n"+o.stderr, phrase) {
			o.tb.Errorf("no %q in:\n%s%s", phrase, o.stdout, o.stderr)
		}
	}
	return o
}

// decode reads standard output as one JSON object.
func decode[Result any](o outcome) Result {
	o.tb.Helper()
	var result Result
	if err := json.Unmarshal([]byte(o.stdout), &result); err != nil {
		o.tb.Fatalf("%v in:\n%s", err, o.stdout)
	}
	return result
}

func holds(text, phrase string) bool {
	return strings.Contains(strings.Join(strings.Fields(text), " "), strings.Join(strings.Fields(phrase), " "))
}

var near = instrumenttest.Near
