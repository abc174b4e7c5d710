package journal

import (
	"bytes"
	"errors"
	"os"
	"path/filepath"
	"slices"
	"testing"
)

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// swap puts another file at a path, as sync tools and editors do.
func swap(t *testing.T, path string, data []byte) {
	t.Helper()
	must(t, os.WriteFile(path+".new", data, 0o644))
	must(t, os.Rename(path+".new", path))
}

func TestAWriterPutsBackWhatOthersDoToItsFile(t *testing.T) {
	lines := sealed("", 4)
	before := join(nil, lines[:3])
	for name, test := range map[string]struct {
		found []byte
		want  Harm
	}{
		"the same bytes":    {before, Unharmed},
		"removed":           {nil, Removed},
		"emptied":           {[]byte{}, Cut},
		"an older copy":     {join(nil, lines[:1]), Cut},
		"cut within a line": {before[:len(before)-9], Cut},
		"edited":            {bytes.Replace(before, []byte(`"n":1`), []byte(`"n":7`), 1), Changed},
		"Windows line ends": {bytes.ReplaceAll(before, []byte("\n"), []byte("\r\n")), Changed},
		"text added":        {slices.Concat(before, []byte("a remark\n")), Changed},
	} {
		t.Run(name, func(t *testing.T) {
			path := filepath.Join(t.TempDir(), "log.jsonl")
			writer, err := Create(path, lines[:3])
			must(t, err)
			spoil := func() {
				if test.found == nil {
					must(t, os.Remove(path))
				} else {
					swap(t, path, test.found)
				}
			}
			spoil()
			restored, err := writer.Restore()
			must(t, err)
			if restored.Harm != test.want {
				t.Errorf("found it %q, want %q", restored.Harm, test.want)
			}
			if kept, _ := os.ReadFile(restored.Kept); test.want == Changed && !bytes.Equal(kept, test.found) {
				t.Errorf("kept %q", kept)
			}
			spoil()
			must(t, writer.Append(lines[3:]))
			if got, _ := os.ReadFile(path); !bytes.Equal(got, join(nil, lines)) {
				t.Errorf("the file holds\n%s", got)
			}
		})
	}
}

func TestAWriterLeavesAnotherWritersLinesAloneAndKeepsItsOwn(t *testing.T) {
	lines := sealed("", 3)
	for shared, wantTwins := range map[int]int{0: 1, 1: 1, 3: 0} {
		path := filepath.Join(t.TempDir(), "log.jsonl")
		writer, err := Create(path, lines)
		must(t, err)
		theirs := Contents{Lines: slices.Clip(lines[:shared])}
		found := join(nil, append(theirs.Lines, Seal(theirs.Hash(), []byte(`{"from":"elsewhere"}`))))
		swap(t, path, found)
		if err := writer.Append(sealed(lines[2].Hash, 1)); !errors.Is(err, ErrForked) {
			t.Errorf("%d lines in common: %v", shared, err)
		}
		if got, _ := os.ReadFile(path); !bytes.Equal(got, found) {
			t.Errorf("%d lines in common: their file became\n%s", shared, got)
		}
		twins, _ := filepath.Glob(filepath.Join(filepath.Dir(path), "log (displaced *).jsonl"))
		if len(twins) != wantTwins {
			t.Fatalf("%d lines in common: kept %q", shared, twins)
		}
		for _, twin := range twins {
			if got, _ := os.ReadFile(twin); !bytes.Equal(got, join(nil, lines)) {
				t.Errorf("kept\n%s", got)
			}
		}
	}
}
