// Package instrumenttest gives tests real measurements and seeded properties.
package instrumenttest

import (
	"os"
	"path/filepath"
	"testing"
)

// Root is the folder that holds go.mod, found from the test's own folder.
func Root(tb testing.TB) string {
	tb.Helper()
	dir, err := os.Getwd()
	if err != nil {
		tb.Fatal(err)
	}
	for ; dir != filepath.Dir(dir); dir = filepath.Dir(dir) {
		if _, err := os.Stat(filepath.Join(dir, "go.mod")); err == nil {
			return dir
		}
	}
	tb.Fatal("no go.mod above the test's folder")
	return ""
}

// Shared is the absolute path of a file in ../shared, which holds other
// people's data and so is not part of the project. Without it the test is
// skipped, or fails when CI=true.
func Shared(tb testing.TB, name string) string {
	tb.Helper()
	path := filepath.Join(Root(tb), "..", "shared", filepath.FromSlash(name))
	if _, err := os.Stat(path); err != nil {
		if os.Getenv("CI") == "true" {
			tb.Fatalf("real data are required in CI: %v", err)
		}
		tb.Skipf("no real data: %v", err)
	}
	return path
}
