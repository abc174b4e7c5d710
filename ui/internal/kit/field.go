package kit

import (
	"cmp"
	"slices"
	"strings"

	"github.com/charmbracelet/bubbles/cursor"
	"github.com/charmbracelet/bubbles/textinput"
	tea "github.com/charmbracelet/bubbletea"

	"example.com/xpscal/ui/internal/look"
	"example.com/xpscal/ui/internal/typed"
)

// Field is one line of a form: typed text, or one of a few choices.
type Field struct {
	Label string
	// Value is the default at first, and then what the operator entered.
	Value string
	// Begun means that Value is the start of an entry, so the first key adds to it.
	Begun bool
	// Hint is shown while the field has the focus.
	Hint     string
	Choices  []string
	Required bool
	// Hidden, when set and true, takes the field out of the form.
	Hidden func() bool
	// Path lets Tab complete the value.
	Path PathKind

	editor *textinput.Model
	// entered is true once the value is the operator's own. A default or a refused
	// value is shown as selected, and typing replaces it.
	entered bool
}

// FieldError is a fault in one field. The form moves the focus there.
type FieldError struct {
	Field *Field
	Err   error
}

func (e FieldError) Error() string { return e.Field.Label + ": " + e.Err.Error() }
func (e FieldError) Unwrap() error { return e.Err }

// Fault blames the field for an error. It returns nil for nil.
func (f *Field) Fault(err error) error {
	if err == nil {
		return nil
	}
	return FieldError{f, err}
}

// Text is the value without the spaces around it.
func (f *Field) Text() string { return strings.TrimSpace(f.Value) }

// Choice is the index of the chosen value.
func (f *Field) Choice() int { return max(slices.Index(f.Choices, f.Value), 0) }

// Number reads the value, with a decimal point or comma. Empty or hidden is 0.
func (f *Field) Number() (float64, error) {
	if f.Text() == "" || f.hidden() {
		return 0, nil
	}
	value, err := typed.Number(f.Text())
	return value, f.Fault(err)
}

// OptionalNumber is Number for a field in which empty and 0 differ.
func (f *Field) OptionalNumber() (*float64, error) {
	value, err := f.Number()
	if err != nil || f.Text() == "" || f.hidden() {
		return nil, err
	}
	return &value, nil
}

func (f *Field) hidden() bool { return f.Hidden != nil && f.Hidden() }

func (f *Field) focus() {
	editor := textinput.New()
	editor.Cursor.SetMode(cursor.CursorStatic)
	editor.KeyMap.Paste.SetEnabled(false)
	editor.CharLimit = 1000
	editor.SetValue(f.Value)
	editor.Focus()
	f.editor = &editor
	f.entered = f.entered || f.Begun
	f.Begun = false
}

func (f *Field) turn(by int) {
	f.Value = f.Choices[(f.Choice()+by+len(f.Choices))%len(f.Choices)]
}

func (f *Field) edit(msg tea.KeyMsg) {
	if f.Choices != nil {
		return
	}
	if !f.entered && msg.Type == tea.KeyRunes {
		f.editor.SetValue("")
	}
	*f.editor, _ = f.editor.Update(msg)
	f.Value = f.editor.Value()
	f.entered = true
}

// complete extends a path, and returns the names that fit it. It reports false
// when Tab has nothing to do here.
func (f *Field) complete() (names []string, useful bool) {
	if f.Path == NoPath || f.Text() == "" {
		return nil, false
	}
	path, names := f.Path.complete(f.Text())
	if path == f.Text() && len(names) < 2 {
		return nil, false
	}
	f.Value = path
	f.entered = true
	f.focus()
	return names, true
}

func (f *Field) view(l look.Look, focused bool, width int) string {
	switch {
	case !focused:
		return l.Text(f.Value)
	case f.Choices != nil:
		return l.Paint(look.Accent, "◀ "+cmp.Or(f.Value, "choose with ←→")+" ▶")
	}
	text, at := []rune(f.editor.Value()+" "), f.editor.Position()
	from := 0
	for look.Width(l.Text(string(text[from:at]))) > max(width-2, 0) {
		from++
	}
	before, cursor, after := l.Text(string(text[from:at])), l.Text(string(text[at])), l.Text(string(text[at+1:]))
	if !f.entered {
		return reversed(before + cursor)
	}
	return before + reversed(cursor) + after
}

// reversed is no colour, so it shows under NO_COLOR too.
func reversed(text string) string { return "\x1b[7m" + text + "\x1b[27m" }
