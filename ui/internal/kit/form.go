package kit

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	tea "github.com/charmbracelet/bubbletea"

	"example.com/xpscal/ui/internal/document"
	"example.com/xpscal/ui/internal/look"
)

// Form asks for a few values. Enter goes to the next required field that is
// empty, and submits when there is none.
type Form struct {
	// Intro and then Lead stand above the fields.
	Intro string
	Lead  []document.Block
	// Action is the footer's word for submitting.
	Action string
	// Cancel is what Esc does. By default it closes the form.
	Cancel Key
	// More holds further keys. They must not be keys that type.
	More []Key

	title   string
	fields  []*Field
	submit  func() (Next, error)
	focused *Field
	err     error
	// completions are the names that fit a path, until the next key.
	completions []string
}

// NewForm makes a form. An error from submit is shown and the entries are kept.
func NewForm(title string, fields []*Field, submit func() (Next, error)) *Form {
	form := &Form{
		Action: "continue", Cancel: Key{Press: "esc", Help: "back", Do: Pop},
		title: title, fields: fields, submit: submit,
	}
	for _, field := range fields {
		if field.Choices != nil {
			field.turn(0)
		}
	}
	form.focus(form.shown()[0])
	return form
}

// Title implements Screen.
func (f *Form) Title() string { return f.title }

// Failed reports whether the form is showing an error.
func (f *Form) Failed() bool { return f.err != nil }

// Typing reports whether the operator has begun to type into the field in focus.
func (f *Form) Typing() bool { return f.focused.entered && f.focused.Value != "" }

func (f *Form) shown() []*Field {
	return slices.DeleteFunc(slices.Clone(f.fields), (*Field).hidden)
}

func (f *Form) focus(field *Field) {
	f.focused = field
	f.completions = nil
	field.focus()
}

// Retype moves to a field and selects its value, so that typing replaces it. A
// path is too long to type again, and is left for mending.
func (f *Form) Retype(field *Field) {
	field.entered = field.Path != NoPath
	f.focus(field)
}

// tab completes a path. When that has no more to show, it goes to the next field.
func (f *Form) tab() {
	before := f.focused.Value
	listed := f.completions != nil
	names, useful := f.focused.complete()
	if !useful || listed && f.focused.Value == before {
		f.move(1)
		return
	}
	f.err = nil
	f.completions = nil
	if len(names) > 1 {
		f.completions = names
	}
}

func (f *Form) move(by int) {
	// An error about a field has been seen, and gives way to the next one's hint.
	if errors.As(f.err, new(FieldError)) {
		f.err = nil
	}
	shown := f.shown()
	f.focus(shown[(slices.Index(shown, f.focused)+by+len(shown))%len(shown)])
}

func (f *Form) missing() *Field {
	for _, field := range f.shown() {
		if field.Required && field.Text() == "" {
			return field
		}
	}
	return nil
}

func (f *Form) enter() Next {
	f.err = nil
	if field := f.missing(); field != nil {
		if field == f.focused {
			f.err = field.Fault(errors.New("this is needed"))
		}
		f.focus(field)
		return Stay()
	}
	next, err := f.submit()
	if err != nil {
		f.err = err
		var fault FieldError
		if errors.As(err, &fault) {
			f.Retype(fault.Field)
		}
		return Stay()
	}
	return next
}

// Keys implements Screen.
func (f *Form) Keys() []Key {
	keys := []Key{{Press: "enter", Help: f.Action, Do: f.enter}}
	if field := f.missing(); field != nil && len(f.shown()) > 1 {
		keys[0].Help = "next needed field"
	}
	if f.focused.Path != NoPath {
		keys = append(keys, Key{Press: "tab", Help: "complete", Do: Act(f.tab)})
	}
	if len(f.shown()) > 1 {
		keys = append(keys,
			Key{Press: "down tab", Label: "↑↓", Help: "field", Do: Act(func() { f.move(1) })},
			Key{Press: "up shift+tab", Do: Act(func() { f.move(-1) })})
	}
	if f.focused.Choices != nil {
		keys = append(keys,
			Key{Press: "right space", Label: "←→", Help: "choose", Do: Act(func() { f.focused.turn(1) })},
			Key{Press: "left", Do: Act(func() { f.focused.turn(-1) })})
	}
	return append(append(keys, f.More...), f.Cancel)
}

// Update implements Screen.
func (f *Form) Update(msg tea.Msg) Next {
	if key, ok := msg.(tea.KeyMsg); ok {
		f.focused.edit(key)
		f.completions = nil
	}
	return Stay()
}

// View implements Screen.
func (f *Form) View(c Canvas) []string {
	above := introduction(c, f.Intro, f.Lead)
	below := append([]string{""}, f.remark(c)...)
	shown, labelWidth := f.shown(), 0
	for _, field := range shown {
		labelWidth = max(labelWidth, look.Width(c.Text(field.Label)))
	}
	rows := make([]string, len(shown))
	for i, field := range shown {
		focused := field == f.focused
		label := Pointer(c.Look, focused, look.Pad(c.Text(field.Label), labelWidth))
		rows[i] = label + "  " + field.view(c.Look, focused, c.Width-labelWidth-4)
	}
	rows = Window(c.Look, rows, slices.Index(shown, f.focused), c.Height-len(above)-len(below))
	return slices.Concat(above, rows, below)
}

// remark stands below the fields.
func (f *Form) remark(c Canvas) []string {
	const mostNames = 12
	switch {
	case f.err != nil:
		return Problem(c, f.err)
	case len(f.completions) > mostNames:
		names := strings.Join(f.completions[:mostNames], "  ")
		return c.Wrap(look.Plain, fmt.Sprintf("%s  and %d more", names, len(f.completions)-mostNames), c.Width)
	case f.completions != nil:
		return c.Wrap(look.Plain, strings.Join(f.completions, "  "), c.Width)
	}
	return c.Wrap(look.Faint, f.focused.Hint, c.Width)
}
