package cli

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func TestWildcardsAreExpandedAsWindowsUsersExpect(t *testing.T) {
	t.Chdir(t.TempDir())
	names := []string{"scan10.vms", "scan2.VMS", "._scan2.vms", "notes.txt", "[old]/a.vms", "day1/b.vms", "day2/b.vms"}
	for _, name := range names {
		if err := os.MkdirAll(filepath.Dir(name), 0o755); err != nil {
			t.Fatal(err)
		}
		if err := os.WriteFile(name, nil, 0o644); err != nil {
			t.Fatal(err)
		}
	}
	for given, want := range map[string]string{
		"*.vms":           "scan2.VMS scan10.vms",
		"scan?.vms#3":     "scan2.VMS#3",
		"[old]/*.vms":     "[old]/a.vms",
		"day*/b.vms":      "day1/b.vms day2/b.vms",
		"*.spe notes.txt": "*.spe notes.txt",
		"moved? 284.8":    "moved? 284.8",
	} {
		got := filepath.ToSlash(strings.Join(expandAll(strings.Fields(given)), " "))
		if got != want {
			t.Errorf("%s gives %s, want %s", given, got, want)
		}
	}
}
