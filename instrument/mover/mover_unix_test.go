//go:build unix

package mover_test

import (
	"context"
	"errors"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"example.com/xpscal/calc"
	"example.com/xpscal/instrument/mover"
)

// script is a sample changer whose name a shell would take apart.
func script(t *testing.T, body string, timeout time.Duration) *mover.Program {
	path := filepath.Join(t.TempDir(), "move foil; x")
	if err := os.WriteFile(path, []byte("#!/bin/sh\n"+body), 0o700); err != nil {
		t.Fatal(err)
	}
	program, err := mover.Find(path, timeout)
	if err != nil {
		t.Fatal(err)
	}
	return program
}

func TestTheProgramGetsTheFoilAsItsOnlyArgument(t *testing.T) {
	program := script(t, `echo "$# $1" >> "$0.log"`, time.Minute)
	for _, foil := range []calc.Metal{calc.Gold, calc.Silver, calc.Copper} {
		if err := program.Move(t.Context(), foil); err != nil {
			t.Fatal(err)
		}
	}
	if got, _ := os.ReadFile(program.Name() + ".log"); string(got) != "1 au\n1 ag\n1 cu\n" {
		t.Errorf("it was given %q", got)
	}
}

func TestAFailureQuotesTheProgramWithoutItsControlCodes(t *testing.T) {
	err := script(t, `printf 'limit switch\033[2J\n' >&2; exit 3`, time.Minute).Move(t.Context(), calc.Gold)
	if err == nil || !strings.Contains(err.Error(), "exit status 3; it said: limit switch") ||
		strings.Contains(err.Error(), "\x1b") {
		t.Errorf("got %q", err)
	}
}

func TestAProgramThatHangsIsStoppedWithItsChildren(t *testing.T) {
	program := script(t, `(sleep 1; touch "$0.moved") & wait`, 200*time.Millisecond)
	if err := program.Move(t.Context(), calc.Gold); !errors.Is(err, mover.ErrTimeout) {
		t.Fatalf("got %v", err)
	}
	time.Sleep(1500 * time.Millisecond)
	if _, err := os.Stat(program.Name() + ".moved"); err == nil {
		t.Error("its child went on moving")
	}
}

func TestCancellingStopsTheProgram(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	time.AfterFunc(50*time.Millisecond, cancel)
	if err := script(t, "sleep 60", time.Minute).Move(ctx, calc.Gold); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}

func TestACommandLineIsNotAProgram(t *testing.T) {
	if _, err := mover.Find(
		"echo moved",
		time.Minute,
	); err == nil ||
		!strings.Contains(err.Error(), "no shell is used") {
		t.Errorf("got %v", err)
	}
}
