package input

import (
	"cmp"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"unicode"

	tea "github.com/charmbracelet/bubbletea"
	"github.com/charmbracelet/x/ansi"

	"example.com/xpscal/ui/internal/kit"
	"example.com/xpscal/ui/internal/look"
	"example.com/xpscal/ui/internal/typed"
)

// browser lists a folder. What the operator types narrows the list, or is a path.
type browser struct {
	dir, typed string
	// listed is the folder that entries come from: dir, or that of a typed path.
	listed  string
	entries []os.DirEntry
	shown   []os.DirEntry
	// selected is an index into shown.
	selected int
	// moved is true once the operator has chosen with the arrows since typing.
	moved bool
	err   error
}

func newBrowser(dir, name string) *browser {
	b := &browser{}
	b.enter(dir, name)
	return b
}

// enter shows a folder, with the selection on a name in it.
func (b *browser) enter(dir, name string) {
	if absolute, err := filepath.Abs(dir); err == nil {
		dir = absolute
	}
	b.dir, b.typed, b.listed = dir, "", ""
	b.filter()
	b.selected = max(slices.IndexFunc(b.shown, func(entry os.DirEntry) bool { return entry.Name() == name }), 0)
}

// typedPath is the typed text as a path, without the quotes or backslashes
// that a terminal adds to a dropped file.
func (b *browser) typedPath() string {
	text := strings.Trim(strings.TrimSpace(b.typed), `"'`)
	if filepath.Separator == '/' {
		text = strings.NewReplacer(`\ `, " ", `\(`, "(", `\)`, ")", `\#`, "#", `\,`, ",", `\&`, "&").Replace(text)
	}
	text = typed.Expand(text)
	if filepath.IsAbs(text) || filepath.VolumeName(text) != "" {
		return text
	}
	return b.dir + string(filepath.Separator) + text
}

func (b *browser) filter() {
	dir, part := filepath.Split(b.typedPath())
	if dir = filepath.Clean(dir); dir != b.listed {
		b.listed = dir
		b.entries, b.err = list(dir)
	}
	part, b.shown, b.selected, b.moved = strings.ToLower(part), nil, 0, false
	for _, entry := range b.entries {
		if name := strings.ToLower(entry.Name()); strings.Contains(name, part) && (name[0] != '.' || strings.HasPrefix(part, ".")) {
			b.shown = append(b.shown, entry)
		}
	}
}

// list gives folders and then files, following links.
func list(dir string) ([]os.DirEntry, error) {
	entries, err := os.ReadDir(dir)
	for i, entry := range entries {
		if entry.Type()&fs.ModeSymlink != 0 {
			if info, err := os.Stat(filepath.Join(dir, entry.Name())); err == nil {
				entries[i] = fs.FileInfoToDirEntry(info)
			}
		}
	}
	slices.SortStableFunc(entries, func(a, b os.DirEntry) int {
		return cmp.Or(cmp.Compare(b.Type()&fs.ModeDir, a.Type()&fs.ModeDir), cmp.Compare(strings.ToLower(a.Name()), strings.ToLower(b.Name())))
	})
	return entries, err
}

// target is what Enter opens: a path typed in full, or else the selection.
func (b *browser) target() string {
	typed := b.typedPath()
	if _, err := os.Stat(typed); len(b.shown) == 0 || err == nil && b.typed != "" && !b.moved {
		return filepath.Clean(typed)
	}
	return filepath.Join(b.listed, b.shown[b.selected].Name())
}

func (b *browser) up() { b.enter(filepath.Dir(b.dir), filepath.Base(b.dir)) }

func (b *browser) retype(text string) {
	b.typed = text
	b.filter()
}

func (b *browser) complete() {
	if len(b.shown) == 0 {
		return
	}
	dir, _ := filepath.Split(b.typed)
	b.retype(dir + entryName(b.shown[b.selected]))
}

func entryName(entry os.DirEntry) string {
	if entry.IsDir() {
		return entry.Name() + string(filepath.Separator)
	}
	return entry.Name()
}

func (b *browser) keys(open func(path string) kit.Next) []kit.Key {
	leave := kit.Key{Press: "esc", Help: "back", Do: kit.Pop}
	if b.typed != "" {
		leave = kit.Key{Press: "esc", Help: "clear", Do: kit.Act(func() { b.retype("") })}
	}
	keys := []kit.Key{{Press: "enter", Help: "open", Do: func() kit.Next {
		path := b.target()
		if info, err := os.Stat(path); err == nil && info.IsDir() {
			b.enter(path, "")
			return kit.Stay()
		}
		return open(path)
	}}}
	return append(append(keys, moveKeys(len(b.shown), &b.selected, func() { b.moved = true })...),
		kit.Key{Press: "left", Label: "←", Help: "folder above", Do: kit.Act(b.up)},
		kit.Key{Press: "tab", Help: "complete", Do: kit.Act(b.complete)},
		kit.Key{Press: "ctrl+u", Do: kit.Act(func() { b.retype("") })}, leave)
}

func moveKeys(count int, selected *int, moved func()) []kit.Key {
	by := func(rows int) func() kit.Next {
		return kit.Act(func() {
			*selected = max(min(*selected+rows, count-1), 0)
			moved()
		})
	}
	return []kit.Key{
		{Press: "down", Label: "↑↓", Help: "move", Do: by(1)}, {Press: "up", Do: by(-1)},
		{Press: "pgdown", Do: by(10)}, {Press: "pgup", Do: by(-10)}, {Press: "end", Do: by(count)}, {Press: "home", Do: by(-count)},
	}
}

func (b *browser) edit(key tea.KeyMsg) {
	switch typed := []rune(b.typed); {
	case key.Type == tea.KeyRunes && !key.Alt || key.Type == tea.KeySpace:
		b.retype(b.typed + strings.TrimFunc(string(key.Runes), unicode.IsControl))
	case (key.Type == tea.KeyBackspace || key.Type == tea.KeyCtrlH) && len(typed) > 0:
		b.retype(string(typed[:len(typed)-1]))
	}
}

// view draws the list in what room is left above the lines of below.
func (b *browser) view(c kit.Canvas, below []string) []string {
	typed := tail(c.Text(b.typed), c.Width-10) + "\x1b[7m \x1b[27m"
	if b.typed == "" {
		typed += c.Paint(look.Faint, " type part of a name, or a whole path")
	}
	lines := []string{c.Paint(look.Faint, "Folder  ") + tail(c.Text(b.listed), c.Width-8), c.Paint(look.Faint, "File    ") + typed, ""}
	height := c.Height - len(lines) - len(below)
	switch {
	case b.err != nil:
		lines = append(lines, c.Wrap(look.Faint, "  This folder cannot be listed: "+b.err.Error(), c.Width)...)
	case len(b.shown) == 0 && b.typed == "":
		lines = append(lines, c.Paint(look.Faint, "  This folder is empty."))
	case len(b.shown) == 0:
		lines = append(lines, c.Paint(look.Faint, "  No name here matches. Enter opens what you typed."))
	}
	lines = append(lines, page(c, len(b.shown), b.selected, height, func(i int) string { return describe(c, b.shown[i]) })...)
	return append(lines, below...)
}

func describe(c kit.Canvas, entry os.DirEntry) string {
	name, width := c.Text(entryName(entry)), min(c.Width-31, 70)
	info, err := entry.Info()
	if err != nil || entry.IsDir() {
		return name
	}
	return fmt.Sprintf("%s %7d kB  %s", look.Pad(c.Clip(name, width), width), (info.Size()+999)/1000, info.ModTime().Format("2006-01-02 15:04"))
}

// page draws the rows around the selected one in at most height lines. Only
// those rows are made, since a folder or a file can hold thousands.
func page(c kit.Canvas, count, selected, height int, row func(int) string) []string {
	size := count
	if count > height {
		size = max(height-1, 1)
	}
	var lines []string
	first := selected / max(size, 1) * size
	last := min(first+size, count)
	for i := first; i < last; i++ {
		if i == selected {
			lines = append(lines, c.Paint(look.Accent, "▶ "+row(i)))
		} else {
			lines = append(lines, "  "+row(i))
		}
	}
	if size < count {
		lines = append(lines, make([]string, size-len(lines))...)
		lines = append(lines, c.Paint(look.Faint, fmt.Sprintf("  %d to %d of %d", first+1, last, count)))
	}
	return lines
}

// tail keeps the end of a path, which tells most.
func tail(text string, width int) string {
	if over := look.Width(text) - width; over > 0 {
		return ansi.TruncateLeft(text, over+3, "...")
	}
	return text
}
