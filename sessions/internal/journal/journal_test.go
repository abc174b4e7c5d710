package journal

import (
	"bytes"
	"crypto/sha256"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func sealed(previous string, count int) (lines []Line) {
	for i := range count {
		line := Seal(previous, fmt.Appendf(nil, `{"n":%d,"text":"σ"}`, i))
		lines, previous = append(lines, line), line.Hash
	}
	return lines
}

func saved(t *testing.T, data []byte) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "log.jsonl")
	if err := os.WriteFile(path, data, 0o644); err != nil {
		t.Fatal(err)
	}
	return path
}

func TestTheChainIsAsDocumented(t *testing.T) {
	first := fmt.Sprintf("%x", sha256.Sum256([]byte(`{"n":0,"text":"σ"`)))
	second := fmt.Sprintf("%x", sha256.Sum256([]byte(first+`{"n":1,"text":"σ"`)))
	want := `{"n":0,"text":"σ","hash":"` + first + "\"}\n" + `{"n":1,"text":"σ","hash":"` + second + "\"}\n"
	if got := string(join(nil, sealed("", 2))); got != want {
		t.Errorf("got\n%swant\n%s", got, want)
	}
}

func TestAWriteCutAtAnyByteKeepsEveryWholeLine(t *testing.T) {
	data := join(nil, sealed("", 3))
	for size := bytes.IndexByte(data, '\n'); size <= len(data); size++ {
		path := saved(t, data[:size])
		contents, err := Read(path)
		whole := bytes.Count(data[:min(size+1, len(data))], []byte("\n"))
		if err != nil || len(contents.Lines) != whole {
			t.Fatalf("cut at %d: %d lines, %v; want %d", size, len(contents.Lines), err, whole)
		}
		writer, err := Open(path, contents)
		if err != nil {
			t.Fatal(err)
		}
		if err := writer.Append(sealed(contents.Hash(), 1)); err != nil {
			t.Fatal(err)
		}
		if after, err := Read(path); err != nil || after.Torn != nil || len(after.Lines) != whole+1 {
			t.Fatalf("cut at %d, then appended: %+v, %v", size, after, err)
		}
		if kept, _ := os.ReadFile(TornPath(path, contents)); !bytes.Equal(kept, contents.Torn) || !bytes.HasSuffix(data[:size], kept) {
			t.Fatalf("cut at %d: %q was set aside", size, kept)
		}
	}
}

func TestAnyChangedByteIsDamageAtItsLine(t *testing.T) {
	data := join(nil, sealed("", 3))
	// Without its last byte, a line end, the last line is merely torn.
	for i := range len(data) - 1 {
		changed := bytes.Clone(data)
		changed[i] ^= 1
		before := bytes.Count(data[:i], []byte("\n"))
		contents, err := Read(saved(t, changed))
		if !errors.Is(err, ErrDamaged) || len(contents.Lines) != before || !strings.HasPrefix(err.Error(), fmt.Sprintf("line %d:", before+1)) {
			t.Fatalf("byte %d: %d lines, %v", i, len(contents.Lines), err)
		}
	}
}

func TestLinesRemovedOrSwappedAreDamage(t *testing.T) {
	lines := sealed("", 3)
	for _, order := range [][]Line{{lines[0], lines[2]}, {lines[1], lines[2]}, {lines[0], lines[2], lines[1]}} {
		if _, err := Read(saved(t, join(nil, order))); !errors.Is(err, ErrDamaged) {
			t.Errorf("%s: %v", join(nil, order), err)
		}
	}
}

func TestWindowsLineEndsDoNoHarm(t *testing.T) {
	data := bytes.ReplaceAll(join(nil, sealed("", 3)), []byte("\n"), []byte("\r\n"))
	if contents, err := Read(saved(t, data)); err != nil || len(contents.Lines) != 3 {
		t.Errorf("%d lines, %v", len(contents.Lines), err)
	}
}
