package kit

import (
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"

	tea "github.com/charmbracelet/bubbletea"
)

// keysOf is what Bubble Tea gets when these chunks arrive and the line then falls silent.
func keysOf(chunks ...string) string {
	arriving := make(chan []byte, len(chunks))
	for _, chunk := range chunks {
		arriving <- []byte(chunk)
	}
	close(arriving)
	all, _ := io.ReadAll(&keyboard{chunks: arriving})
	return string(all)
}

func TestTheKeyboardMendsWhatWouldBeMisread(t *testing.T) {
	for _, test := range []struct {
		name   string
		chunks []string
		want   string
	}{
		{"keypad", []string{"\x1bOx\x1bOt\x1bOn\x1bOp\x1bOq\x1bOM"}, "84.01\r"},
		{"home and end", []string{"\x1bOH\x1bOF"}, "\x1b[H\x1b[F"},
		{"a key in two pieces", []string{"\x1bO", "q"}, "1"},
		{"half a key", []string{"a\x1b[1;"}, "a"},
		{"Esc", []string{"\x1b"}, "\x1b"},
		{"a paste in pieces", []string{"\x1b[20", "0~84", ".06\x1b[2", "01~"}, "\x1b[200~84.06\x1b[201~"},
		{"a paste with no end", []string{"\x1b[200~84"}, "\x1b[200~84\x1b[201~"},
		{"a paste with half an end", []string{"\x1b[200~84\x1b[20"}, "\x1b[200~84\x1b[201~"},
		{"Ctrl-C in a paste", []string{"\x1b[200~84", "\x03", "x"}, "\x1b[200~84\x1b[201~\x03x"},
	} {
		if got := keysOf(test.chunks...); got != test.want {
			t.Errorf("%s: got %q, want %q", test.name, got, test.want)
		}
	}
}

func TestReturningToAFieldAddsToIt(t *testing.T) {
	name, other := &Field{Label: "Name"}, &Field{Label: "Other"}
	opened(NewForm("", []*Field{name, other}, nil)).press("K-Alpha", "down", "x", "up", "20")
	if name.Value != "K-Alpha20" {
		t.Errorf("got %q", name.Value)
	}
}

func TestTabCompletesAPathAndThenMovesOn(t *testing.T) {
	dir := t.TempDir()
	for _, folder := range []string{"export-α", "export-β"} {
		if err := os.Mkdir(filepath.Join(dir, folder), 0o700); err != nil {
			t.Fatal(err)
		}
	}
	if err := os.WriteFile(filepath.Join(dir, "example.txt"), nil, 0o600); err != nil {
		t.Fatal(err)
	}
	folder := &Field{Label: "Folder", Path: FolderPath}
	file := &Field{Label: "File", Path: FilePath}
	s := opened(NewForm("", []*Field{folder, file}, nil))
	s.press(filepath.Join(dir, "e"), "tab")
	s.shows(t, "export-α", "export-β")
	s.press("β", "tab", "tab", filepath.Join(dir, "exa"), "tab")
	if want := filepath.Join(dir, "export-β") + string(filepath.Separator); folder.Value != want {
		t.Errorf("the folder is %q, want %q", folder.Value, want)
	}
	if want := filepath.Join(dir, "example.txt"); file.Value != want {
		t.Errorf("the file is %q, want %q", file.Value, want)
	}
}

func TestTheEndOfALongErrorCanBeReached(t *testing.T) {
	var faults []error
	for i := range 40 {
		faults = append(faults, fmt.Errorf("fault %02d", i))
	}
	s := opened(NewForm("", []*Field{{Label: "Name"}}, func() (Next, error) { return Stay(), errors.Join(faults...) }))
	s.press("enter")
	s.shows(t, "fault 00", "more below (PgDn)")
	s.press("pgdown", "pgdown")
	s.shows(t, "fault 39", "more above (PgUp)")
	s.press("x")
	s.shows(t, "▶ Name")
}

func TestARowThatIsCutIsShownWholeWhenSelected(t *testing.T) {
	opened(NewMenu("", Item{Label: "file", Detail: strings.Repeat("long ", 20) + "cure"})).shows(t, "cure")
}

func TestCtrlGTurnsTheBellOffAndOn(t *testing.T) {
	var sent strings.Builder
	s := opened(NewMenu("", Item{Label: "ring", Do: Ring}))
	s.signals.terminal = &sent
	for step, wantRings := range []int{1, 1, 3} {
		s.press("enter")
		if got := strings.Count(sent.String(), bell); got != wantRings {
			t.Errorf("step %d: %d rings, want %d", step, got, wantRings)
		}
		s.Update(tea.KeyMsg{Type: tea.KeyCtrlG})
	}
}
