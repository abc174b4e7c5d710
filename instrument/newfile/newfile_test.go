package newfile

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"testing"
)

func TestFailureLeavesNothing(t *testing.T) {
	folder, broken := t.TempDir(), errors.New("broken")
	path := filepath.Join(folder, "a.csv")
	if err := Check(path); err != nil {
		t.Fatal(err)
	}
	err := Create(path, func(w io.Writer) error {
		fmt.Fprint(w, "half")
		return broken
	})
	if left, _ := os.ReadDir(folder); !errors.Is(err, broken) || len(left) != 0 {
		t.Errorf("got %v and left %v", err, left)
	}
}

func TestOneOfManyWritersWins(t *testing.T) {
	folder := t.TempDir()
	path, errs := filepath.Join(folder, "a.csv"), make([]error, 8)
	var writers sync.WaitGroup
	for i := range errs {
		writers.Go(func() {
			errs[i] = Create(path, func(w io.Writer) error { _, err := fmt.Fprint(w, i); return err })
		})
	}
	writers.Wait()
	data, _ := os.ReadFile(path)
	for i, err := range errs {
		if won := string(data) == fmt.Sprint(i); won && err != nil || !won && !errors.Is(err, fs.ErrExist) {
			t.Errorf("the file holds %q, and writer %d got %v", data, i, err)
		}
	}
	if left, _ := os.ReadDir(folder); len(left) != 1 {
		t.Errorf("left %v", left)
	}
}

func TestCheckNamesThePathAskedFor(t *testing.T) {
	folder := t.TempDir()
	for _, path := range []string{folder, filepath.Join(folder, "missing", "a.csv"), filepath.Join(folder, strings.Repeat("n", 300))} {
		if err := Check(path); err == nil || !strings.Contains(err.Error(), path) || strings.Contains(err.Error(), ".tmp") {
			t.Errorf("%s: %v", path, err)
		}
	}
}
